//! The answers about a pushdown system.

use anyhow::{Context as _, Result};
use cflreach::summarize::{Configurations, Pushdown, State, Symbol};

use super::{Answer, Job, Line};
use crate::{Advice, Keyword, LimitReached, timed};

/// The file's initial configuration, or else the head of its first rule.
pub(super) fn start(
    job: &Job,
    system: &Pushdown,
    in_file: Option<(State, Vec<Symbol>)>,
) -> Result<Configurations> {
    if let Some((state, stack)) = in_file {
        return Ok(Configurations::single(system, state, &stack));
    }
    if job.question.from.is_some() {
        return Ok(Configurations::new(system));
    }
    let rule = system.rules().first().context("the system has no rules and no initial state")?;
    let (state, top) = (system.state_name(rule.source()), system.symbol_name(rule.top()));
    let guess =
        Advice::from(format!("the file has no initial configuration, so it is `{state} {top}`"));
    job.listener.advise(&guess.then(Advice::new("; {} gives another", [Keyword::From.alone()])));
    Ok(Configurations::single(system, rule.source(), &[rule.top()]))
}

pub(super) fn answer<T>(
    job: &Job,
    receiver: impl FnOnce(Answer<'_, '_>) -> Result<T>,
    system: &Pushdown,
    mut initial: Configurations,
    mut target: Option<Configurations>,
    weighted: bool,
) -> Result<T> {
    if let Some(text) = &job.question.from {
        let (state, stack) = configuration(system, text)?;
        initial = Configurations::single(system, state, &stack);
    }
    if let Some(text) = &job.question.to {
        let (state, top) = configuration(system, text)?;
        target = Some(Configurations::with_top(system, state, &top));
    }
    job.listener.stat("rules", &system.rules().len());
    let reached = timed(job.listener, "solve", || {
        let summaries = job.solver.summarize_pushdown(system)?;
        job.report_choice(summaries.rsm_summaries().choice());
        summaries.post_star(&initial)
    })?;

    let Some(target) = target else {
        let heads = reached.heads().into_iter();
        return receiver(Answer::Reached(
            heads.len(),
            &mut heads.map(|(state, top)| line(system, state, top)),
        ));
    };
    let is_reachable = reached.intersects(&target, job.budget)?;
    if !(is_reachable && (weighted || job.wants_run())) {
        return receiver(Answer::plain(is_reachable));
    }
    let run =
        job.solver.least_pushdown_run(system, &initial, &target)?.context("no run was found")?;
    let too_heavy =
        || LimitReached("it is reachable, but the least weight is over 128 bits".into());
    let weight = weighted.then(|| run.weight().ok_or_else(too_heavy)).transpose()?;
    job.check_length(run.length())?;
    let mut steps = run.steps();
    let first = line(system, steps.state(), steps.stack());
    let later =
        std::iter::from_fn(|| steps.next().map(|_| line(system, steps.state(), steps.stack())));
    let lines = &mut [first].into_iter().chain(later);
    receiver(Answer::Verdict { is_reachable: true, weight, run: job.wants_run().then_some(lines) })
}

fn line(system: &Pushdown, state: State, stack: impl IntoIterator<Item = Symbol>) -> Line<'_> {
    let symbols = stack.into_iter().map(|symbol| system.symbol_name(symbol).into());
    [system.state_name(state).into()].into_iter().chain(symbols).collect()
}

/// A state and symbols. Tabs separate them if there are any, so that names may have spaces.
fn configuration(system: &Pushdown, text: &str) -> Result<(State, Vec<Symbol>)> {
    let separator = if text.contains('\t') { '\t' } else { ' ' };
    let mut names = text.split(separator).filter(|name| !name.is_empty());
    let name = names.next().context("expected a state, and then any stack symbols")?;
    let state =
        system.find_state(name).with_context(|| format!("the system has no state `{name}`"))?;
    let symbol = |name| {
        system.find_symbol(name).with_context(|| format!("the system has no symbol `{name}`"))
    };
    Ok((state, names.map(symbol).collect::<Result<_>>()?))
}
