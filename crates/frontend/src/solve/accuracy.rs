//! Says how far the values of `visits` and `linear` can be trusted.

use cflreach::formats::Names;
use cflreach::paths::Estimate;

use crate::{Advice, Keyword, Listener};

/// A linear solution is suspect if it misses its equations by more than this, relatively.
const TOLERATED_RESIDUAL: f64 = 1e-9;

pub(super) fn report_residual(listener: &dyn Listener, estimate: &Estimate) {
    let residual = estimate.relative_residual();
    listener.stat("relative residual", &format_args!("{residual:.1e}"));
    if residual > TOLERATED_RESIDUAL {
        let loss = Advice::from(format!(
            "a small pivot cost accuracy: the relative residual is {residual:.1e}"
        ));
        listener.advise(
            &loss.then(Advice::new("; another {} may do better", [Keyword::Method.alone()])),
        );
    }
}

/// Warns if iteration has left a `wanted` value without a small bound on its error.
pub(super) fn report_bounds(
    listener: &dyn Listener,
    estimate: &Estimate,
    wanted: &[u32],
    names: &Names,
) {
    if estimate.iterated_count() == 0 {
        return;
    }
    listener.stat("iterated vertices", &estimate.iterated_count());
    let value = |vertex: u32| estimate.values()[vertex as usize];
    let share = |vertex: u32| match estimate.error_bound(vertex) {
        None => f64::INFINITY,
        Some(_) if value(vertex) == 0.0 => 0.0,
        Some(bound) => bound / value(vertex).abs(),
    };
    match wanted.iter().map(|&vertex| share(vertex)).fold(0.0, f64::max) {
        f64::INFINITY => listener.stat("relative error bound", &"none"),
        worst => listener.stat("relative error bound", &format_args!("{worst:.1e}")),
    }

    let doubtful = || wanted.iter().copied().filter(|&vertex| !estimate.is_accurate(vertex));
    let Some(worst) = doubtful().max_by(|&a, &b| share(a).total_cmp(&share(b))) else { return };
    let (name, residual) = (names.name(worst), estimate.relative_residual());
    let detail = match estimate.error_bound(worst) {
        Some(bound) => format!("that of `{name}`, {:e}, may be off by {bound:.1e}", value(worst)),
        None => format!(
            "it has no bound for the error of `{name}`, though the relative residual is {residual:.1e}"
        ),
    };
    let doubt = format!("iteration leaves {} of the values in doubt: {detail}", doubtful().count());
    let remedy = Advice::new(
        "; {} eliminates instead, which may take long",
        [Keyword::Method.is("components")],
    );
    listener.advise(&Advice::from(doubt).then(remedy));
}
