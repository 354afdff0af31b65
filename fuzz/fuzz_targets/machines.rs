//! The readers of recursive state machines and pushdown systems, and the algorithms for what
//! they accept.
#![no_main]

use cflreach::formats::{PushdownFile, Text};
use cflreach::summarize::{Algorithm, Configurations, Context, Pushdown, Solver};
use cflreach_fuzz::budget;

libfuzzer_sys::fuzz_target!(|content: &str| {
    match PushdownFile::read(&Text::new("machine", content), &budget()) {
        Ok(PushdownFile::Machine { rsm, initial }) => assert_agree(|solver| {
            let mut reached = solver.summarize(&rsm).ok()?.reachable_from(initial, Context::Any);
            reached.sort_unstable();
            Some(reached)
        }),
        Ok(PushdownFile::System { system, initial: Some((state, stack)), .. }) => {
            let initial = Configurations::single(&system, state, &stack);
            assert_agree(|solver| Some(reached(solver, &system, &initial)?.heads()));
        }
        Ok(PushdownFile::Instance { system, initial, target, .. }) => assert_agree(|solver| {
            let is_reached =
                reached(solver, &system, &initial)?.intersects(&target, &budget()).ok()?;
            let run = solver.least_pushdown_run(&system, &initial, &target).ok()?;
            assert_eq!(run.is_some(), is_reached);
            Some(is_reached)
        }),
        _ => {}
    }
});

fn reached(solver: &Solver, system: &Pushdown, initial: &Configurations) -> Option<Configurations> {
    solver.summarize_pushdown(system).ok()?.post_star(initial).ok()
}

/// An algorithm may refuse a machine that is not of its class.
fn assert_agree<T: PartialEq>(answer: impl Fn(&Solver) -> Option<T>) {
    let algorithms = [Algorithm::General, Algorithm::BoundedStack, Algorithm::Hierarchical];
    let solvers = algorithms.map(|name| Solver::new().with_algorithm(name).with_budget(budget()));
    let answers: Vec<_> = solvers.iter().filter_map(answer).collect();
    assert!(answers.windows(2).all(|pair| pair[0] == pair[1]));
}
