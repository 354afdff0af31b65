//! Recursive state machines, against the fixed point of the definition and against a search of
//! explicit configurations.

mod random;
#[cfg(feature = "weights")]
#[path = "weighted/machines.rs"]
mod weighted;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use cflreach_summarize::*;
use cflreach_tc::UnionCache;
use cflreach_testing::check_seeds;
use random::random_machine;

const ALGORITHMS: [(Algorithm, Class); 4] = [
    (Algorithm::Auto, Class::General),
    (Algorithm::General, Class::General),
    (Algorithm::BoundedStack, Class::BoundedStack),
    (Algorithm::Hierarchical, Class::Hierarchical),
];

/// The least (weight, length) of a run between each pair, by applying the rules until none helps.
fn least_costs(rsm: &Rsm, context: Context) -> Vec<Vec<Option<(u128, u128)>>> {
    let same = (context == Context::Any).then(|| least_costs(rsm, Context::Same));
    let start = |u| rsm.vertices().map(|v| (u == v).then_some((0, 0))).collect::<Vec<_>>();
    let mut costs: Vec<_> = rsm.vertices().map(start).collect();
    loop {
        let before = costs.clone();
        for via in rsm.vertices() {
            let mut steps: Vec<_> = rsm.edges_from(via).map(|(v, w)| (v, w.into(), 1)).collect();
            if let VertexKind::Call { call_box, entry } = rsm.kind(via) {
                steps.extend((context == Context::Any).then_some((entry, 0, 1)));
                for port in rsm.vertices() {
                    if let VertexKind::Return { call_box: other, exit } = rsm.kind(port)
                        && other == call_box
                    {
                        let inside =
                            same.as_ref().unwrap_or(&before)[entry as usize][exit as usize];
                        steps.extend(inside.map(|(weight, length)| (port, weight, length + 2)));
                    }
                }
            }
            for row in &mut costs {
                let Some((weight, length)) = row[via as usize] else { continue };
                for &(next, more_weight, more_length) in &steps {
                    let cost = (weight + more_weight, length + more_length);
                    row[next as usize] = Some(row[next as usize].map_or(cost, |old| old.min(cost)));
                }
            }
        }
        if costs == before {
            return costs;
        }
    }
}

type Configuration = (u32, Vec<CallBox>);

/// Each next configuration, with the weight of the step.
fn moves(rsm: &Rsm, (vertex, stack): &Configuration) -> Vec<(Configuration, u64)> {
    let mut next: Vec<_> = rsm.edges_from(*vertex).map(|(v, w)| ((v, stack.clone()), w)).collect();
    if let VertexKind::Call { call_box, entry } = rsm.kind(*vertex) {
        next.push(((entry, [&stack[..], &[call_box]].concat()), 0));
    }
    if let Some((&call_box, rest)) = stack.split_last() {
        let wanted = VertexKind::Return { call_box, exit: *vertex };
        let ports = rsm.vertices().filter(|&port| rsm.kind(port) == wanted);
        next.extend(ports.map(|port| ((port, rest.to_vec()), 0)));
    }
    next
}

#[test]
fn every_algorithm_that_applies_agrees_with_the_definition() {
    check_seeds(500, |seed| {
        let rsm = random_machine(seed);
        let class = Solver::new().classify(&rsm).unwrap();
        for context in [Context::Same, Context::Any] {
            let costs = least_costs(&rsm, context);
            let joined = |u: u32, v: u32| costs[u as usize][v as usize].is_some();
            let those = |keep: &dyn Fn(u32) -> bool| {
                rsm.vertices().filter(|&v| keep(v)).collect::<Vec<_>>()
            };
            for (algorithm, _) in ALGORITHMS.into_iter().filter(|&(_, widest)| class <= widest) {
                let cache = [UnionCache::Auto, UnionCache::Always][seed as usize % 2];
                let solver = Solver::new().with_algorithm(algorithm).with_union_cache(cache);
                let summaries = solver.summarize(&rsm).unwrap();
                let closure = summaries.all_pairs(context).unwrap();
                for u in rsm.vertices() {
                    assert_eq!(summaries.reachable_from(u, context), those(&|v| joined(u, v)));
                    assert_eq!(summaries.reaching(u, context), those(&|v| joined(v, u)));
                    assert_eq!(those(&|v| closure.reaches(u, v)), those(&|v| joined(u, v)));
                    if context == Context::Same {
                        let exits = those(&|v| rsm.is_entry(u) && rsm.is_exit(v) && joined(u, v));
                        assert_eq!(summaries.exits_from(u), exits, "{algorithm}");
                        let listed = summaries.of_component(rsm.component_of(u));
                        assert!(listed.filter(|pair| pair.0 == u).map(|pair| pair.1).eq(exits));
                    }
                }
            }
        }
    });
}

#[test]
fn classes_follow_their_definitions_and_refusals_name_a_cycle() {
    let mut seen = BTreeSet::new();
    for seed in 0..600 {
        let rsm = random_machine(seed);
        let (class, costs) =
            (Solver::new().classify(&rsm).unwrap(), least_costs(&rsm, Context::Any));
        seen.insert(class);
        let reaches_itself = |port: u32| {
            matches!(rsm.kind(port), VertexKind::Call { entry, .. }
                if costs[entry as usize][port as usize].is_some())
        };
        assert_eq!(class == Class::General, rsm.vertices().any(reaches_itself));
        for (algorithm, _) in ALGORITHMS.into_iter().filter(|&(_, widest)| class > widest) {
            let error = Solver::new().with_algorithm(algorithm).summarize(&rsm).unwrap_err();
            let cycle = error.cycle().unwrap();
            assert!(error.to_string().starts_with(&format!("the machine is not {algorithm}: `")));
            for (&call, &next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                assert_eq!(rsm.callee(call), rsm.caller(next));
            }
        }
    }
    assert_eq!(seen.len(), 3);
}

#[test]
fn bounded_machines_agree_with_a_search_of_configurations() {
    check_seeds(500, |seed| {
        let rsm = random_machine(seed);
        if Solver::new().classify(&rsm).unwrap() == Class::General {
            return;
        }
        let summaries = Solver::new().summarize(&rsm).unwrap();
        for source in rsm.vertices() {
            let mut waiting = vec![(source, Vec::new())];
            let mut seen = BTreeSet::from_iter(waiting.clone());
            while let Some(here) = waiting.pop() {
                let next = moves(&rsm, &here).into_iter().map(|(next, _)| next);
                waiting.extend(next.filter(|next| seen.insert(next.clone())));
            }
            for context in [Context::Same, Context::Any] {
                let ends = seen.iter().filter(|end| context == Context::Any || end.1.is_empty());
                let ends: BTreeSet<u32> = ends.map(|end| end.0).collect();
                assert_eq!(summaries.reachable_from(source, context), Vec::from_iter(ends));
            }
        }
    });
}

#[test]
fn every_witness_is_least_and_replays() {
    check_seeds(200, |seed| {
        let rsm = random_machine(seed);
        for context in [Context::Same, Context::Any] {
            let costs = least_costs(&rsm, context);
            for (u, v) in rsm.vertices().flat_map(|u| rsm.vertices().map(move |v| (u, v))) {
                let run = Solver::new().least_run(&rsm, u, v, context).unwrap();
                let claimed = run.as_ref().and_then(|run| run.weight().zip(run.length()));
                assert_eq!(claimed, costs[u as usize][v as usize]);
                let Some(run) = run else { continue };
                let (mut here, mut spent, mut steps) = ((u, Vec::new()), (0, 0), run.steps());
                while let Some(step) = steps.next() {
                    let next = (step.vertex, steps.stack().to_vec());
                    let ways = moves(&rsm, &here).into_iter().filter(|way| way.0 == next);
                    spent =
                        (spent.0 + u128::from(ways.map(|way| way.1).min().unwrap()), spent.1 + 1);
                    here = next;
                }
                assert_eq!((here.0, Some(spent)), (v, claimed));
                assert!(context == Context::Any || here.1.is_empty());
            }
        }
    });
}

#[test]
fn the_equivalent_pushdown_system_reaches_the_same_vertices() {
    check_seeds(200, |seed| {
        let rsm = random_machine(seed);
        let system = rsm.to_pushdown();
        let (ours, theirs) =
            (Solver::new().summarize(&rsm), Solver::new().summarize_pushdown(&system));
        let (ours, theirs, run) = (ours.unwrap(), theirs.unwrap(), system.states().next().unwrap());
        for (source, symbol) in rsm.vertices().zip(system.symbols()) {
            let after = theirs.post_star(&Configurations::single(&system, run, &[symbol])).unwrap();
            let heads = after.heads().into_iter().filter(|head| head.0 == run);
            let tops: Vec<u32> = heads.map(|head| head.1.unwrap().index() as u32).collect();
            assert_eq!(tops, ours.reachable_from(source, Context::Any));
        }
    });
}

#[test]
fn matrices_are_chosen_for_a_dense_component_unless_it_has_cycles() {
    for (backwards, expected) in [(false, Algorithm::Hierarchical), (true, Algorithm::BoundedStack)]
    {
        let mut builder = RsmBuilder::new();
        let component = builder.component("dense");
        let nodes: Vec<u32> = (0..300).map(|name| builder.exit(component, name)).collect();
        for (&from, &to) in nodes.iter().flat_map(|u| nodes.iter().map(move |v| (u, v))) {
            if from < to || backwards {
                builder.edge(from, to);
            }
        }
        builder.mark_entry(nodes[100]);
        let rsm = builder.build().unwrap();
        let summaries = Solver::new().summarize(&rsm).unwrap();
        assert_eq!(summaries.choice().algorithm(), expected);
        assert_eq!(summaries.exits_from(nodes[100]), &nodes[if backwards { 0 } else { 100 }..]);
    }
}

#[test]
fn the_union_cache_saves_the_bounded_stack_search_work() {
    let (mut rng, mut builder) = (fastrand::Rng::with_seed(1), RsmBuilder::new());
    let only = builder.component("layers");
    let exits = Vec::from_iter((0..2500).map(|name| builder.exit(only, name)));
    // The rows of the exits are then made first, and those of the middle lie together.
    let first = builder.entry(only, "first");
    exits.iter().for_each(|&exit| _ = builder.edge(first, exit));
    let middle = Vec::from_iter((0..100).map(|name| builder.entry(only, name)));
    let top = Vec::from_iter((0..1200).map(|name| builder.entry(only, name)));
    for (sources, targets, share) in [(&middle, &exits, 0.1), (&top, &middle, 0.8)] {
        for &from in sources {
            targets.iter().filter(|_| rng.f64() < share).for_each(|&to| _ = builder.edge(from, to));
        }
    }
    let rsm = builder.build().unwrap();
    let solve = |cache, budget: Budget| {
        let work = Arc::new(AtomicU64::new(0));
        let seen = Arc::clone(&work);
        let budget = budget.with_progress(move |it| _ = seen.fetch_max(it.steps, Relaxed));
        let solver = Solver::new().with_algorithm(Algorithm::BoundedStack).with_budget(budget);
        let summaries = solver.with_union_cache(cache).summarize(&rsm).unwrap();
        (
            Vec::from_iter(top.iter().map(|&it| summaries.exits_from(it).to_vec())),
            work.load(Relaxed),
        )
    };
    let (expected, plain_work) = solve(UnionCache::Never, Budget::new());
    let (found, work) = solve(UnionCache::Auto, Budget::new());
    assert!(found == expected && work < plain_work * 4 / 5, "{work} of {plain_work}");
}

/// Each level calls the one below `calls` times in a row. Returns the top's entry and exit.
fn tower(levels: usize, calls: usize) -> (Rsm, u32, u32) {
    let mut builder = RsmBuilder::new();
    let components: Vec<_> = (0..=levels).map(|_| builder.component("level")).collect();
    let ends: Vec<_> =
        components.iter().map(|&c| (builder.entry(c, ""), builder.exit(c, ""))).collect();
    for level in 0..levels {
        let mut last = ends[level].0;
        for _ in 0..calls {
            let call_box = builder.call_box(components[level], components[level + 1], "");
            let call = builder.call_port(call_box, ends[level + 1].0);
            last = builder.edge(last, call).return_port(call_box, ends[level + 1].1);
        }
        builder.edge(last, ends[level].1);
    }
    builder.weighted_edge(ends[levels].0, ends[levels].1, 1);
    (builder.build().unwrap(), ends[0].0, ends[0].1)
}

#[test]
fn a_million_nested_calls_need_no_deep_stack() {
    let (rsm, entry, exit) = tower(1_000_000, 1);
    for (algorithm, _) in &ALGORITHMS[1..] {
        let summaries = Solver::new().with_algorithm(*algorithm).summarize(&rsm).unwrap();
        assert_eq!(summaries.exits_from(entry), [exit]);
    }
    let run = Solver::new().least_run(&rsm, entry, exit, Context::Same).unwrap().unwrap();
    assert_eq!(run.steps().count(), 4_000_001);
}

#[test]
fn an_exponential_unfolding_is_answered_and_its_witness_is_streamed() {
    let (rsm, entry, exit) = tower(60, 2);
    assert_eq!(Solver::new().classify(&rsm), Ok(Class::Hierarchical));
    assert_eq!(Solver::new().summarize(&rsm).unwrap().exits_from(entry), [exit]);
    let run = Solver::new().least_run(&rsm, entry, exit, Context::Same).unwrap().unwrap();
    assert_eq!((run.weight(), run.length()), (Some(1 << 60), Some((8 << 60) - 7)));
    let mut steps = run.steps();
    assert_eq!(steps.nth(119).map(|_| steps.stack().len()), Some(60));

    let (rsm, entry, exit) = tower(130, 2);
    let run = Solver::new().least_run(&rsm, entry, exit, Context::Same).unwrap().unwrap();
    assert_eq!((run.weight(), run.length()), (None, None));
}

#[test]
fn a_spent_budget_stops_every_algorithm() {
    let (rsm, entry, exit) = tower(3000, 1);
    let solver = Solver::new().with_budget(Budget::new().with_memory(5000));
    for (algorithm, _) in ALGORITHMS {
        let error = solver.clone().with_algorithm(algorithm).summarize(&rsm).unwrap_err();
        assert!(error.exhausted().is_some());
    }
    assert!(solver.least_run(&rsm, entry, exit, Context::Any).unwrap_err().exhausted().is_some());
}

#[test]
fn ill_formed_machines_are_refused_by_name() {
    let mut builder = RsmBuilder::new();
    let (f, g) = (builder.component("f"), builder.component("g"));
    let (a, b, site) =
        (builder.node(f, "a"), builder.entry(g, "b"), builder.call_box(f, g, "site"));
    let call = builder.call_port(site, b);
    let refusal = |change: &dyn Fn(&mut RsmBuilder)| {
        let mut changed = builder.clone();
        change(&mut changed);
        changed.build().unwrap_err().to_string()
    };
    assert_eq!(refusal(&|m| _ = m.edge(a, b)), "the edge from `a` to `b` joins two components");
    assert_eq!(
        refusal(&|m| _ = m.edge(call, a)),
        "the edge from `site:b` to `a` leaves a call port"
    );
    assert_eq!(refusal(&|m| _ = m.edge(a, 9)), "there is no vertex 9");
    assert_eq!(
        refusal(&|m| _ = m.return_port(site, b)),
        "box `site` has a port for `b`, which is not an exit of `g`"
    );
}

/// A machine whose calls return straight to all successors of their return ports, and to the ports too.
struct Branching<'a>(&'a Rsm);

impl nested::NestedGraph for Branching<'_> {
    fn node_count(&self) -> usize {
        self.0.vertex_count()
    }

    fn steps(&mut self, node: u32, steps: &mut Vec<nested::Step>) {
        match self.0.kind(node) {
            VertexKind::Call { call_box, entry } => {
                steps.push(nested::Step::Call(nested::Call::new(
                    entry,
                    call_box.index() as u32,
                    0,
                )));
            }
            VertexKind::Return { .. } => {}
            _ => steps.extend(self.0.edges_from(node).map(|edge| nested::Step::Local(edge.0))),
        }
    }

    fn exit(&self, node: u32) -> Option<u32> {
        self.0.is_exit(node).then_some(node)
    }

    fn returns(&self, exit: u32, returns: &mut Vec<(u32, u32)>) {
        let port = |it: CallBox| Some((it.index() as u32, self.0.return_port(it, exit)?));
        returns.extend(self.0.boxes().filter_map(port));
    }

    fn resume(&mut self, port: u32, _: u32) -> u32 {
        port
    }

    fn resume_also(&mut self, port: u32, _: u32, nodes: &mut Vec<u32>) {
        nodes.extend(self.0.edges_from(port).map(|edge| edge.0));
    }

    fn output(&self, node: u32) -> Option<u32> {
        Some(node)
    }
}

#[test]
fn a_nested_graph_has_pending_calls_several_returns_and_ordered_traces() {
    use nested::{Hop, Method, Pending};
    check_seeds(200, |seed| {
        let (rsm, budget) = (random_machine(seed), Budget::new());
        let costs = least_costs(&rsm, Context::Any);
        let sources = rsm.vertices().filter(|&v| !matches!(rsm.kind(v), VertexKind::Return { .. }));
        let mut solver =
            nested::Solver::new(Pending::new(Branching(&rsm)), Method::Adaptive, budget.clone());
        let pairs = solver.relation(sources.clone().map(|v| (v, Pending::root(v)))).unwrap();
        for (u, v) in sources.flat_map(|u| rsm.vertices().map(move |v| (u, v))) {
            let graph = Pending::new(Branching(&rsm));
            let trace = nested::ordered_trace(graph, Pending::root(u), v, &budget).unwrap();
            let is_joined = costs[u as usize][v as usize].is_some();
            assert_eq!((pairs.contains(u, v), trace.is_some()), (is_joined, is_joined));
            let (mut here, mut open) = (Pending::root(u), Vec::new());
            for hop in trace.iter().flat_map(|trace| trace.hops()) {
                let (from, to) = match hop {
                    Hop::Local(from, to) => (from, to),
                    Hop::Enter(from, call) => (from, open.push_mut(call).entry),
                    Hop::Return(from, call, to) => {
                        assert_eq!(open.pop(), Some(call));
                        (from, to)
                    }
                };
                assert_eq!(std::mem::replace(&mut here, to), from);
            }
            assert!(!is_joined || Pending::original(here) == v && open.is_empty());
        }
    });
}
