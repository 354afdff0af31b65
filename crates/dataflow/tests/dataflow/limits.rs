//! Deep programs, budgets, and callbacks that fail.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cflreach_dataflow::semiring::{Facts, GenKill};
use cflreach_dataflow::*;
use cflreach_testing::check_seeds;

use crate::random::{OutOfFuel, Problem};

/// Each function calls the one below so many times in a row, and returns. A fact gets past a call only through it.
struct Tower {
    calls: u32,
}

type At = (u32, u32);

impl Program for Tower {
    type Statement = At;
    type Function = u32;
    type Error = Infallible;

    fn function_of(&self, at: &At) -> Result<u32, Infallible> {
        Ok(at.0)
    }

    fn entries(&self, &level: &u32) -> Result<impl IntoIterator<Item = At>, Infallible> {
        Ok([(level, 0)])
    }

    fn successors(&self, &(level, line): &At) -> Result<impl IntoIterator<Item = At>, Infallible> {
        Ok((line < self.calls).then_some((level, line + 1)))
    }

    fn callees(&self, &(level, line): &At) -> Result<impl IntoIterator<Item = u32>, Infallible> {
        Ok(level.checked_sub(1).filter(|_| line < self.calls))
    }

    fn is_exit(&self, at: &At) -> Result<bool, Infallible> {
        Ok(at.1 == self.calls)
    }

    fn callers(&self, _: &u32) -> Result<impl IntoIterator<Item = At>, Infallible> {
        Ok([])
    }
}

impl Analysis<Self> for Tower {
    type Fact = ();
    type Error = Infallible;

    fn normal(&self, _: &At, _: &At) -> FlowResult<'_, Self, Self> {
        Ok(Flow::identity())
    }

    fn call(&self, _: &At, _: &u32) -> FlowResult<'_, Self, Self> {
        Ok(Flow::identity())
    }

    fn returning(&self, _: &At, _: &u32, _: &At, _: &At) -> FlowResult<'_, Self, Self> {
        Ok(Flow::identity())
    }

    fn call_to_return(&self, _: &At, _: &At) -> FlowResult<'_, Self, Self> {
        Ok(Flow::kill_all())
    }
}

impl Ide<Self> for Tower {
    type EdgeFunction = GenKill<u8>;
    type Value = Facts<u8>;

    fn edge_function(
        &self,
        edge: Edge<'_, At, u32>,
        _: Option<&()>,
        (): &(),
    ) -> Result<GenKill<u8>, Infallible> {
        Ok(GenKill::new(u8::from(matches!(edge, Edge::Normal { .. })), 0))
    }
}

#[test]
fn a_million_nested_calls_need_no_deep_stack() {
    let (tower, top) = (Tower { calls: 1 }, 1_000_000);
    let solution = Solver::new().solve(&tower, &tower, [((top, 0), Some(()))]).unwrap();
    assert_eq!(solution.trace(&(top, 1), Some(&())).unwrap().count(), 2_000_002);
}

#[test]
fn values_pass_deep_calls_without_a_deep_stack() {
    let (tower, top) = (Tower { calls: 1 }, 100_000);
    let values = Solver::new().solve_ide(&tower, &tower, [((top, 0), Some(()), Facts::new(2))]);
    assert_eq!(values.unwrap().value(&(top, 1), &()), Some(&Facts::new(3)));
}

#[test]
fn an_exponentially_long_trace_is_streamed() {
    let tower = Tower { calls: 2 };
    let solution = Solver::new().solve(&tower, &tower, [((80, 0), Some(()))]).unwrap();
    assert_eq!(solution.trace(&(80, 2), Some(&())).unwrap().take(1000).count(), 1000);
}

#[test]
fn a_budget_stops_a_program_without_end() {
    let stop = |tower: Tower, top, budget| match Solver::new().with_budget(budget).solve(
        &tower,
        &tower,
        [((top, 0), None)],
    ) {
        Err(Error::Exhausted(exhausted)) => exhausted.limit(),
        other => panic!("{:?}", other.err()),
    };
    for (calls, top) in [(1, u32::MAX), (u32::MAX, 0)] {
        assert_eq!(stop(Tower { calls }, top, Budget::new().with_memory(1 << 20)), Limit::Memory);
        let flag = Arc::new(AtomicBool::new(false));
        let budget = Budget::new().with_cancel_flag(Arc::clone(&flag));
        let budget =
            budget.with_progress(move |it| flag.store(it.steps > 10_000, Ordering::Relaxed));
        assert_eq!(stop(Tower { calls }, top, budget), Limit::Cancelled);
    }
}

#[test]
fn the_error_of_any_callback_comes_back() {
    check_seeds(100, |seed| {
        let solve = |fuel| {
            let problem = Problem::new(seed);
            problem.fuel.set(fuel);
            let seeds = problem.seeds.iter().map(|&(at, fact)| (at, fact, Facts::new(0)));
            let error = Solver::new()
                .with_unbalanced_returns(true)
                .solve_ide(&problem, &problem, seeds)
                .err();
            (error, fuel - problem.fuel.get())
        };
        let (error, needed) = solve(u64::MAX);
        assert_eq!(error, None);
        assert!(matches!(solve(seed % needed).0, Some(Error::Callback(OutOfFuel(_)))));
    });
}
