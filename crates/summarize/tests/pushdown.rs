//! Pushdown systems, against the textbook saturation for `pre*` with weights.

use std::collections::BTreeMap;

use cflreach_summarize::*;
use cflreach_testing::check_seeds;
use fastrand::Rng;

fn pick<T>(rng: &mut Rng, items: impl ExactSizeIterator<Item = T>) -> T {
    rng.choice(items).unwrap()
}

/// An automaton has a bottom symbol, an initial and a final state, and labels 0 and 1.
fn random_system(rng: &mut Rng, is_automaton: bool) -> Pushdown {
    let mut builder = PushdownBuilder::new();
    let states: Vec<_> = (0..rng.usize(1..4)).map(|n| builder.state(&format!("p{n}"))).collect();
    let symbols: Vec<_> = (0..rng.usize(1..5)).map(|n| builder.symbol(&format!("s{n}"))).collect();
    let bottom = is_automaton.then(|| builder.symbol("bottom"));
    for _ in 0..rng.usize(..11) {
        let (from, to) = (*pick(rng, states.iter()), *pick(rng, states.iter()));
        let (top, length) =
            (pick(rng, builder.symbols()), pick(rng, [0, 0, 0, 1, 1, 2, 2, 3, 4].into_iter()));
        let mut word: Vec<_> = (0..length).map(|_| *pick(rng, symbols.iter())).collect();
        if let (Some(last), true) = (word.last_mut(), Some(top) == bottom) {
            *last = top;
        }
        let rule = Rule::replace(from, top, to, word).with_weight(rng.u64(..4));
        builder.rule(if rng.u8(..4) > 0 { rule.with_label(rng.u32(..2)) } else { rule });
    }
    if let Some(bottom) = bottom {
        builder.set_bottom(bottom).set_initial(states[0]).add_final(*pick(rng, states.iter()));
    }
    builder.build().unwrap()
}

/// Transitions may lead to start vertices, and those may accept.
fn random_set(rng: &mut Rng, system: &Pushdown) -> Configurations {
    let mut set = Configurations::new(system);
    (0..rng.usize(..3)).for_each(|_| _ = set.add_vertex());
    let count = set.vertex_count() as u32;
    for _ in 0..rng.usize(..7) {
        set.add_transition(rng.u32(..count), pick(rng, system.symbols()), rng.u32(..count));
    }
    set.accept(rng.u32(..count));
    set
}

fn short_configurations(system: &Pushdown) -> Vec<(State, Vec<Symbol>)> {
    let mut stacks = vec![Vec::new()];
    for index in 0..=system.symbols().len() {
        let stack = stacks[index].clone();
        stacks.extend(system.symbols().map(|symbol| [&stack[..], &[symbol]].concat()));
    }
    system
        .states()
        .flat_map(|state| stacks.iter().map(move |stack| (state, stack.clone())))
        .collect()
}

/// A weighted automaton for `pre*`. Its vertices are the states, and then those of the given set.
struct Saturated {
    transitions: BTreeMap<(usize, Symbol, usize), u64>,
    accepting: Vec<bool>,
}

impl Saturated {
    fn new(
        states: usize,
        rules: &[(usize, &Rule, usize)],
        set: (&[(usize, Symbol, usize)], &[bool]),
    ) -> Self {
        let mut this =
            Self { transitions: BTreeMap::new(), accepting: [&set.1[..states], set.1].concat() };
        for &(from, symbol, to) in set.0 {
            this.transitions.insert((states + from, symbol, states + to), 0);
            this.transitions.extend((from < states).then_some(((from, symbol, states + to), 0)));
        }
        loop {
            let before = this.transitions.clone();
            for &(from, rule, to) in rules {
                for (end, weight) in this.read(to, rule.word()) {
                    let known = this.transitions.entry((from, rule.top(), end)).or_insert(u64::MAX);
                    *known = (*known).min(weight + rule.weight());
                }
            }
            if this.transitions == before {
                return this;
            }
        }
    }

    fn before(system: &Pushdown, set: &Configurations) -> Self {
        let rules: Vec<_> =
            system.rules().iter().map(|r| (r.source().index(), r, r.target().index())).collect();
        let edges: Vec<_> =
            set.transitions().map(|(u, s, v)| (u as usize, s, v as usize)).collect();
        let accepting: Vec<_> =
            (0..set.vertex_count() as u32).map(|v| set.is_accepting(v)).collect();
        Self::new(system.states().len(), &rules, (&edges, &accepting))
    }

    fn read(&self, start: usize, word: &[Symbol]) -> Vec<(usize, u64)> {
        word.iter().fold(vec![(start, 0)], |current, &symbol| {
            let onward = current.iter().flat_map(|&(from, spent)| {
                let matching =
                    self.transitions.range((from, symbol, 0)..(from, symbol, usize::MAX));
                matching.map(move |(key, weight)| (key.2, spent + weight))
            });
            let mut next: Vec<_> = onward.collect();
            next.sort_unstable();
            next.dedup_by_key(|pair| pair.0);
            next
        })
    }

    fn contains(&self, state: usize, stack: &[Symbol]) -> bool {
        self.read(state, stack).iter().any(|&(end, _)| self.accepting[end])
    }

    /// The least weight of any configuration of `set`, by Dijkstra's search of the product.
    fn least_weight(&self, system: &Pushdown, set: &Configurations) -> Option<u64> {
        let starts = system.states().map(|state| (0, state.index(), set.start(state)));
        let (mut queue, mut settled) = (std::collections::BTreeSet::from_iter(starts), Vec::new());
        while let Some((spent, ours, theirs)) = queue.pop_first() {
            if self.accepting[ours] && set.is_accepting(theirs) {
                return Some(spent);
            }
            if !settled.contains(&(ours, theirs)) {
                settled.push((ours, theirs));
                for (_, symbol, next) in set.transitions().filter(|t| t.0 == theirs) {
                    queue.extend(
                        self.read(ours, &[symbol]).iter().map(|&(to, w)| (spent + w, to, next)),
                    );
                }
            }
        }
        None
    }
}

fn solvers_for(system: &Pushdown) -> impl Iterator<Item = Solver> {
    let class = Solver::new().classify(&system.to_rsm(&Budget::new()).unwrap().0).unwrap();
    let algorithms = [Algorithm::Hierarchical, Algorithm::BoundedStack, Algorithm::General];
    algorithms
        .into_iter()
        .skip(class as usize)
        .map(|algorithm| Solver::new().with_algorithm(algorithm))
}

#[test]
fn pre_star_and_post_star_agree_with_saturation() {
    check_seeds(400, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let system = random_system(rng, false);
        let set = random_set(rng, &system);
        let before = Saturated::before(&system, &set);
        let stars = |solver: Solver| {
            let summaries = solver.summarize_pushdown(&system).unwrap();
            (summaries.pre_star(&set).unwrap(), summaries.post_star(&set).unwrap())
        };
        let answers: Vec<_> = solvers_for(&system).map(stars).collect();
        let follows =
            |goal| Saturated::before(&system, &goal).least_weight(&system, &set).is_some();
        for (state, stack) in short_configurations(&system) {
            let is_after = follows(Configurations::single(&system, state, &stack));
            let is_head =
                stack.len() == 1 && follows(Configurations::with_top(&system, state, &stack));
            for (pre, post) in &answers {
                assert_eq!(pre.contains(state, &stack), before.contains(state.index(), &stack));
                assert_eq!(post.contains(state, &stack), is_after);
                assert_eq!(post.is_empty(), set.is_empty());
                if stack.len() <= 1 {
                    let head = (state, stack.first().copied());
                    assert_eq!(post.heads().contains(&head), is_head || is_after);
                }
            }
        }
    });
}

#[test]
fn post_star_is_the_automaton_that_it_lists() {
    check_seeds(600, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let system = random_system(rng, false);
        let summaries = Solver::new().summarize_pushdown(&system).unwrap();
        let [mut post, other] =
            [(); 2].map(|()| summaries.post_star(&random_set(rng, &system)).unwrap());
        if rng.bool() {
            let (from, to) = (rng.u32(..post.vertex_count() as u32), post.add_vertex());
            post.add_transition(from, pick(rng, system.symbols()), to).accept(to);
        }
        let [plain, plain_other] = [&post, &other].map(|set| {
            let mut plain = Configurations::new(&system);
            (plain.vertex_count()..set.vertex_count()).for_each(|_| _ = plain.add_vertex());
            let accepting = (0..set.vertex_count() as u32).filter(|&v| set.is_accepting(v));
            accepting.for_each(|vertex| _ = plain.accept(vertex));
            set.transitions().for_each(|(u, symbol, v)| _ = plain.add_transition(u, symbol, v));
            plain
        });
        assert_eq!(post.heads(), plain.heads());
        let budget = Budget::new();
        assert_eq!(post.intersects(&other, &budget), plain.intersects(&plain_other, &budget));
        let (before, expected) =
            (summaries.pre_star(&post).unwrap(), Saturated::before(&system, &plain));
        for (state, stack) in short_configurations(&system) {
            assert_eq!(post.contains(state, &stack), plain.contains(state, &stack));
            assert_eq!(before.contains(state, &stack), expected.contains(state.index(), &stack));
        }
    });
}

#[test]
fn runs_between_sets_are_least_and_replay() {
    check_seeds(4000, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let system = random_system(rng, false);
        let (from, to) = (random_set(rng, &system), random_set(rng, &system));
        let least = Saturated::before(&system, &to).least_weight(&system, &from);
        let summaries = Solver::new().summarize_pushdown(&system).unwrap();
        let budget = Budget::new();
        assert_eq!(
            summaries.post_star(&from).unwrap().intersects(&to, &budget),
            Ok(least.is_some())
        );
        assert_eq!(
            summaries.pre_star(&to).unwrap().intersects(&from, &budget),
            Ok(least.is_some())
        );

        let run = Solver::new().least_pushdown_run(&system, &from, &to).unwrap();
        assert_eq!(run.as_ref().and_then(PushdownRun::weight), least.map(u128::from));
        let Some(run) = run else { return };
        let mut steps = run.steps();
        let (mut state, mut stack) = (steps.state(), steps.stack().collect::<Vec<_>>());
        assert!(from.contains(state, &stack));
        let (mut weight, mut length) = (0, 0);
        while let Some(index) = steps.next() {
            let rule = &system.rules()[index];
            assert_eq!((rule.source(), rule.top()), (state, stack[0]));
            (state, stack) = (rule.target(), [rule.word(), &stack[1..]].concat());
            assert!(steps.state() == state && steps.stack().eq(stack.iter().copied()));
            (weight, length) = (weight + rule.weight(), length + 1);
        }
        assert!(to.contains(state, &stack));
        assert_eq!((Some(weight), Some(length)), (least, run.length()));
    });
}

/// Whether the automaton, run along `edges`, gets from `from` to `to` with any stack.
fn gets_there(
    automaton: &Pushdown,
    edges: &[(u32, u32, u32)],
    from: (u32, State),
    to: (u32, State),
) -> bool {
    let at = |(vertex, state): (u32, State)| state.index() * 4 + vertex as usize;
    let mut rules = Vec::new();
    for rule in automaton.rules() {
        let stay = (0..4).map(|v| (v, v)).filter(|_| rule.label().is_none());
        let walk = edges.iter().filter(|edge| Some(edge.2) == rule.label()).map(|e| (e.0, e.1));
        rules.extend(
            stay.chain(walk).map(|(u, v)| (at((u, rule.source())), rule, at((v, rule.target())))),
        );
    }
    let count = automaton.states().len() * 4;
    let anything: Vec<_> =
        automaton.symbols().flat_map(|s| [(at(to), s, count), (count, s, count)]).collect();
    let accepting: Vec<_> = (0..=count).map(|vertex| vertex == count).collect();
    Saturated::new(count, &rules, (&anything, &accepting))
        .contains(at(from), &[automaton.bottom().unwrap()])
}

#[test]
fn questions_about_automata_agree_with_saturation() {
    check_seeds(300, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let automaton = random_system(rng, true);
        let (initial, last) = (automaton.initial().unwrap(), automaton.finals()[0]);
        let any_word = |p, q| gets_there(&automaton, &[(0, 0, 0), (0, 0, 1)], (0, p), (0, q));
        let mut states: Vec<_> =
            automaton.states().flat_map(|p| automaton.states().map(move |q| (p, q))).collect();
        states.retain(|&(p, q)| any_word(p, q));
        for solver in solvers_for(&automaton) {
            assert_eq!(solver.is_language_empty(&automaton), Ok(!any_word(initial, last)));
            assert_eq!(solver.state_pairs(&automaton).unwrap(), states);
        }

        let edges: Vec<_> =
            (0..rng.usize(..9)).map(|_| (rng.u32(..4), rng.u32(..4), rng.u32(..2))).collect();
        let mut pairs: Vec<_> = (0..16).map(|pair| (pair / 4, pair % 4)).collect();
        pairs.retain(|&(u, v)| gets_there(&automaton, &edges, (u, initial), (v, last)));
        assert_eq!(Solver::new().matching_pairs(&automaton, 4, &edges).unwrap(), pairs);
    });
}

#[test]
fn the_bottom_symbol_is_read_but_never_moved() {
    let mut builder = PushdownBuilder::new();
    let (p, bottom, a) = (builder.state("p"), builder.symbol("⊥"), builder.symbol("a"));
    builder.set_bottom(bottom);
    let with = |rule| {
        let mut builder = builder.clone();
        builder.rule(rule);
        builder.build()
    };
    assert_eq!(with(Rule::pop(p, bottom, p)).unwrap().rules()[0].word(), [bottom]);
    for rule in
        [Rule::swap(p, bottom, p, a), Rule::push(p, a, p, bottom), Rule::push(p, bottom, p, bottom)]
    {
        assert!(
            with(rule).unwrap_err().to_string().ends_with("does not keep `⊥` at the bottom alone")
        );
    }
    let system = builder.build().unwrap();
    assert!(Solver::new().is_language_empty(&system).is_err());
    let foreign = Configurations::new(&Pushdown::default());
    assert!(Solver::new().summarize_pushdown(&system).unwrap().post_star(&foreign).is_err());
}

/// Counts the runs of up to `most` steps by applying rules to whole configurations. It also says whether no run is longer.
#[cfg(feature = "weights")]
fn listed_runs(
    system: &Pushdown,
    start: (State, Vec<Symbol>),
    to: &Configurations,
    most: usize,
) -> (u64, bool) {
    let (mut current, mut count) = (BTreeMap::from([(start, 1_u64)]), 0);
    for _ in 0..most {
        let mut next = BTreeMap::new();
        for ((state, stack), runs) in current {
            count += if to.contains(state, &stack) { runs } else { 0 };
            for rule in system
                .rules()
                .iter()
                .filter(|rule| (rule.source(), Some(&rule.top())) == (state, stack.first()))
            {
                *next.entry((rule.target(), [rule.word(), &stack[1..]].concat())).or_insert(0) +=
                    runs;
            }
        }
        current = next;
    }
    (count, current.is_empty())
}

#[cfg(feature = "weights")]
#[test]
fn sums_count_each_run_once_and_agree_with_least_runs() {
    use cflreach_summarize::weighted::semiring::{Count, Distance};

    check_seeds(300, |seed| {
        let (rng, solver) = (&mut Rng::with_seed(seed), Solver::new());
        let system = random_system(rng, false);
        let (from, to) = (random_set(rng, &system), random_set(rng, &system));
        let least = solver.least_pushdown_run(&system, &from, &to).unwrap();
        let sum = solver
            .pushdown_sum(&system, &from, &to, |rule| Distance::new(system.rules()[rule].weight()));
        assert_eq!(sum.unwrap().get().map(u128::from), least.and_then(|run| run.weight()));

        let starts = short_configurations(&system);
        let start = pick(rng, starts.iter());
        // The automaton has two ways to accept the start, unless its stack is empty.
        let mut from = Configurations::single(&system, start.0, &start.1);
        let end = start.1.iter().fold(from.start(start.0), |vertex, &symbol| {
            let next = from.add_vertex();
            from.add_transition(vertex, symbol, next);
            next
        });
        from.accept(end);
        let (listed, are_all) = listed_runs(&system, start.clone(), &to, 7);
        let count = solver.pushdown_sum(&system, &from, &to, |_| Count::Exactly(1_u64)).unwrap();
        assert!(count == Count::Exactly(listed) || !are_all && count > Count::Exactly(listed));
    });
}
