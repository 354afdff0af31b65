//! Runs the plan of a query.

use std::sync::{Mutex, PoisonError};

use cflreach_fastset::{Budget, DenseSet, Exhausted, Relation};
use cflreach_summarize::nested::{Method, Solver};
use cflreach_support::{Id, threads};

use super::{Answer, Engine, Statistics};
use crate::attempt::{Stop, closure_solver, first_to_finish};
use crate::parts::{Part, Parts};
use crate::plan::{Attempt, Question};
use crate::product::Product;
use crate::rows::Rows;
use crate::solver::targets;
use crate::{Plan, bidirected, naive, tiles};

/// Up to this many sources are searched from one by one, which needs no rows.
pub(super) const SEARCH_UP_TO: usize = 4;

pub(super) fn solve(question: &Question<'_, '_>, budget: &Budget) -> Result<Answer, Exhausted> {
    let (plan, product) = question.plan();
    solve_as_planned(question, &plan, &product, budget)
}

pub(super) fn solve_as_planned(
    question: &Question<'_, '_>,
    plan: &Plan,
    product: &Product<'_>,
    budget: &Budget,
) -> Result<Answer, Exhausted> {
    let starts_with_closure = matches!(plan.attempts(), [Attempt::Closure { .. }, ..]);
    // Margins change the order of the targets. Without calls, it must be that of a condensation.
    let may_have_margins = plan.machine().calls().next().is_some();
    let parts = (question.is_whole() && starts_with_closure)
        .then(|| Parts::of(product, question.tuning.smallest_part, may_have_margins))
        .flatten();
    let (mut relation, statistics) = match parts {
        Some(parts) => solve_parts(&parts, question, plan, product, budget)?,
        None => solve_whole(question, plan, product, budget)?,
    };
    if plan.is_backwards() {
        relation = transposed(&relation, question.graph.vertex_count(), budget)?;
    }
    Ok(Answer::new(relation, plan, statistics))
}

fn solve_parts(
    parts: &Parts,
    question: &Question<'_, '_>,
    plan: &Plan,
    whole: &Product<'_>,
    budget: &Budget,
) -> Result<(Relation, Statistics), Exhausted> {
    // Each thread adds its part at once. The order of that shows in no answer.
    let all = Mutex::new(Relation::default());
    let jobs = parts.parts.iter().zip(budget.shares()).collect();
    let solved = threads::map(u64::MAX, jobs, |(part, share): (&Part, Budget)| {
        let graph = parts.graph_of(part, whole.graph());
        let has_margin = part.own_count < part.vertices.len();
        let own = has_margin.then(|| DenseSet::from_iter(0..part.own_count as u32));
        let question = Question { sources: own.as_ref(), ..*question };
        let (relation, done) = solve_whole(&question, plan, &whole.of_part(&graph), &share)?;
        share.check(relation.heap_bytes())?;
        all.lock().unwrap_or_else(PoisonError::into_inner).append(relation, &part.vertices);
        Ok(done)
    });
    let mut statistics = Statistics { parts: parts.parts.len(), ..Statistics::default() };
    for done in solved {
        statistics.add_part(done?);
    }
    Ok((all.into_inner().unwrap_or_else(PoisonError::into_inner), statistics))
}

/// The pairs of `product`, from the side on which the plan begins.
fn solve_whole(
    question: &Question<'_, '_>,
    plan: &Plan,
    product: &Product<'_>,
    budget: &Budget,
) -> Result<(Relation, Statistics), Exhausted> {
    let Question { sources, targets, tuning, .. } = *question;
    let (starts, ends) = if plan.is_backwards() { (targets, sources) } else { (sources, targets) };
    let mut statistics = Statistics { parts: 1, ..Statistics::default() };
    let relation = first_to_finish(plan.attempts(), |attempt| match *attempt {
        Attempt::UnionFind(ref edges) => {
            Ok(bidirected::solve(product.graph().vertex_count(), edges, budget)?)
        }
        Attempt::Closure { method, summaries_per_size } => {
            let is_worklist = method == Method::Worklist;
            statistics.add_engine(if is_worklist { Engine::FastSet } else { Engine::Closure });
            let product = product.clone().with_targets(ends.cloned());
            let mut solver = closure_solver(product, (method, summaries_per_size), tuning, budget);
            let relation =
                by_closure(&mut solver, starts, ends.map_or(usize::MAX, DenseSet::len), budget);
            statistics.add_closure(solver.statistics());
            Ok(relation?)
        }
        Attempt::Tiles { may_give_up } => {
            statistics.add_engine(Engine::Tiles);
            let problem =
                tiles::Problem { product, machine: plan.machine(), may_give_up, tuning, budget };
            problem.solve(starts, ends, &mut statistics)
        }
        Attempt::Naive => {
            statistics.add_engine(Engine::Naive);
            by_naive_engine(question, budget)
        }
    })?;
    Ok((relation, statistics))
}

/// `wanted` is how many targets there are. A search from one source stops when it has them all.
fn by_closure(
    solver: &mut Solver<Product<'_>>,
    sources: Option<&DenseSet>,
    wanted: usize,
    budget: &Budget,
) -> Result<Relation, Exhausted> {
    let roots = solver.graph_mut().roots_of(sources);
    if roots.len() > SEARCH_UP_TO {
        return solver.relation(roots);
    }
    let mut rows = Rows::default();
    for &(source, root) in roots.iter().filter(|_| wanted > 0) {
        let mut count = 0;
        let found = targets(solver, Id::from_u32(root), |_| {
            count += 1;
            count == wanted
        })?;
        rows.set(source, found.iter());
        budget.check(rows.heap_bytes())?;
    }
    Ok(rows.build())
}

fn by_naive_engine(question: &Question<'_, '_>, budget: &Budget) -> Result<Relation, Stop> {
    let mut pairs = naive::solve(question.graph, question.grammar, budget)?;
    let allows = |set: Option<&DenseSet>, vertex| set.is_none_or(|set| set.contains(vertex));
    pairs.retain(|&(from, to)| allows(question.sources, from) && allows(question.targets, to));
    let mut rows = Rows::default();
    for row in pairs.chunk_by(|a, b| a.0 == b.0) {
        rows.set(row[0].0, row.iter().map(|&(_, to)| to));
    }
    Ok(rows.build())
}

/// The transpose of `relation`, which has at most 64 sources. No list of its pairs is made.
fn transposed(
    relation: &Relation,
    vertex_count: usize,
    budget: &Budget,
) -> Result<Relation, Exhausted> {
    let held = relation.heap_bytes() + vertex_count * size_of::<u64>();
    let targets: Vec<u32> = relation.sources().collect();
    let mut targets_of = vec![0u64; vertex_count];
    for (bit, &target) in targets.iter().enumerate() {
        budget.check(held)?;
        relation.successors(target).for_each(|source| targets_of[source as usize] |= 1 << bit);
    }
    let mut rows = Rows::default();
    for (source, &word) in (0..).zip(&targets_of).filter(|(_, word)| **word != 0) {
        rows.set(
            source,
            cflreach_fastset::elements_of_word(0, word).map(|bit| targets[bit as usize]),
        );
    }
    budget.check(held + rows.heap_bytes())?;
    Ok(rows.build())
}
