//! Facts, summaries, traces and values.

use std::collections::{BTreeMap, BTreeSet};

use cflreach_dataflow::semiring::Facts;
use cflreach_dataflow::{Direction, Move, Solver};
use cflreach_testing::check_seeds;

use crate::naive::{Exploded, Valued, grow};
use crate::random::Problem;

struct Case {
    problem: Problem,
    solver: Solver,
    is_forward: bool,
    is_unbalanced: bool,
    exploded: Exploded,
    seeds: Vec<Valued>,
}

impl Case {
    fn new(seed: u64) -> Self {
        let (problem, mut rng) = (Problem::new(seed), fastrand::Rng::with_seed(!seed));
        let (is_forward, is_unbalanced) = (rng.bool(), rng.bool());
        let direction = if is_forward { Direction::Forward } else { Direction::Backward };
        let solver = Solver::new().with_direction(direction).with_unbalanced_returns(is_unbalanced);
        let seeds = problem.seeds.iter().map(|&seed| (seed, Facts::new(rng.u8(..)))).collect();
        let exploded = Exploded::new(&problem, direction);
        Self { problem, solver, is_forward, is_unbalanced, exploded, seeds }
    }

    /// A valid path has its unmatched returns before its pending calls.
    fn expected(&mut self) -> Vec<Valued> {
        let returned =
            self.exploded.spread(&self.seeds, self.is_unbalanced.then_some(Move::Return));
        let calls = returned
            .iter()
            .flat_map(|&it| self.exploded.over(Some(Move::Call), it))
            .collect::<Vec<_>>();
        let (pending, mut all) = (self.exploded.spread(&calls, Some(Move::Call)), BTreeMap::new());
        returned
            .into_iter()
            .chain(pending)
            .for_each(|(node, value)| _ = grow(&mut all, node, value));
        all.into_iter().collect()
    }
}

#[test]
fn facts_and_summaries_are_those_of_the_exploded_graph() {
    check_seeds(120, |seed| {
        let mut case = Case::new(seed);
        let expected = BTreeSet::from_iter(case.expected().into_iter().map(|(node, _)| node));
        let (problem, exploded) = (&case.problem, &mut case.exploded);
        let solution = case.solver.solve(problem, problem, problem.seeds.clone()).unwrap();
        let at = |at| {
            let zero = solution.holds(&at, None).then_some((at, None));
            solution.facts_at(&at).map(move |&fact| (at, Some(fact))).chain(zero)
        };
        assert_eq!(BTreeSet::from_iter(problem.statements().flat_map(at)), expected);
        assert_eq!(solution.count(), expected.len() as u64);
        assert_eq!(
            BTreeSet::from_iter(solution.statements()),
            expected.iter().map(|it| &it.0).collect()
        );

        let is_end = |at, is_start: bool| {
            if is_start == case.is_forward {
                problem.line(at).is_entry
            } else {
                problem.line(at).is_exit
            }
        };
        let arcs = expected.iter().filter_map(|node| exploded.arcs.get(node)).flatten();
        let called = arcs.filter(|arc| arc.by == Move::Call).map(|arc| arc.to);
        let seeded = problem.seeds.iter().copied().filter(|seed| is_end(seed.0, true));
        let mut summaries = BTreeSet::new();
        for entry in BTreeSet::from_iter(called.chain(seeded)) {
            let ends = exploded.balanced_from(entry).into_keys();
            summaries.extend(ends.filter(|end| is_end(end.0, false)).map(|end| (entry, end)));
        }
        let found = (0..problem.functions.len()).flat_map(|function| solution.summary(&function));
        let found = found.map(|it| ((*it.entry, it.from.copied()), (*it.exit, it.to.copied())));
        assert_eq!(BTreeSet::from_iter(found), summaries);
    });
}

#[test]
fn every_trace_is_a_valid_path_from_a_seed() {
    check_seeds(120, |seed| {
        let Case { problem, solver, exploded, is_unbalanced, .. } = Case::new(seed);
        let solution = solver.solve(&problem, &problem, problem.seeds.clone()).unwrap();
        let facts = || (0..problem.fact_count.min(8)).map(Some).chain([None]);
        for goal in problem.statements().flat_map(|at| facts().map(move |fact| (at, fact))) {
            let trace = solution.trace(&goal.0, goal.1.as_ref());
            assert_eq!(trace.is_some(), solution.holds(&goal.0, goal.1.as_ref()));
            let Some(trace) = trace else { continue };
            let mut steps = trace.map(|step| (step.by, (*step.statement, step.fact.copied())));
            let ((by, mut here), mut pending) = (steps.next().unwrap(), Vec::new());
            assert!(by == Move::Seed && problem.seeds.contains(&here));
            for (by, next) in steps {
                let call = if by == Move::Return { pending.pop() } else { None };
                assert!(by != Move::Return || call.is_some() || is_unbalanced);
                let mut arcs =
                    exploded.arcs[&here].iter().filter(|arc| arc.by == by && arc.to == next);
                assert!(arcs.any(|arc| call.is_none_or(|call| call == arc.call)));
                pending.extend((by == Move::Call).then_some(here.0));
                here = next;
            }
            assert_eq!(here, goal);
        }
    });
}

#[test]
fn values_are_the_join_over_all_valid_paths() {
    check_seeds(120, |seed| {
        let mut case = Case::new(seed);
        let mut expected = case.expected();
        expected.retain(|((_, fact), _)| fact.is_some());
        let (problem, seeds) =
            (&case.problem, case.seeds.iter().map(|&((at, fact), it)| (at, fact, it)));
        let values = case.solver.solve_ide(problem, problem, seeds).unwrap();
        let at = |at| values.values_at(&at).map(move |(&fact, &value)| ((at, Some(fact)), value));
        let mut found = Vec::from_iter(problem.statements().flat_map(at));
        found.sort_by_key(|&(node, _)| node);
        assert_eq!(found, expected);
        assert!(
            found.iter().all(|((at, fact), value)| values.value(at, &fact.unwrap()) == Some(value))
        );
    });
}
