//! The answers about a recursive state machine.

use anyhow::{Context as _, Result, bail};
use cflreach::summarize::{Context, Rsm, VertexKind};

use super::{Answer, Job};
use crate::timed;

pub(super) fn answer<T>(
    job: &Job,
    receiver: impl FnOnce(Answer<'_, '_>) -> Result<T>,
    rsm: &Rsm,
    initial: u32,
) -> Result<T> {
    let source = job.question.from.as_ref().map_or(Ok(initial), |name| node(rsm, name))?;
    let target = job.question.to.as_ref().map(|name| node(rsm, name)).transpose()?;
    job.listener.stat("vertices", &rsm.vertex_count());
    job.listener.stat("edges", &rsm.edge_count());
    let summaries = timed(job.listener, "solve", || job.solver.summarize(rsm))?;
    job.report_choice(summaries.choice());
    let mut reached = summaries.reachable_from(source, Context::Any);

    let Some(target) = target else {
        reached.retain(|&vertex| is_node(rsm, vertex));
        return receiver(Answer::Reached(
            reached.len(),
            &mut reached.iter().map(|&vertex| vec![rsm.vertex_name(vertex)]),
        ));
    };
    let is_reachable = reached.contains(&target);
    if !(is_reachable && job.wants_run()) {
        return receiver(Answer::plain(is_reachable));
    }
    let run =
        job.solver.least_run(rsm, source, target, Context::Any)?.context("no run was found")?;
    job.check_length(run.length())?;
    let mut steps = run.steps();
    let later = std::iter::from_fn(|| {
        let vertex = rsm.vertex_name(steps.next()?.vertex);
        let stack = steps.stack().iter().rev().map(|&call_box| rsm.box_name(call_box).into());
        Some([vertex].into_iter().chain(stack).collect())
    });
    let lines = &mut [vec![rsm.vertex_name(source)]].into_iter().chain(later);
    receiver(Answer::Verdict { is_reachable: true, weight: None, run: Some(lines) })
}

fn is_node(rsm: &Rsm, vertex: u32) -> bool {
    matches!(rsm.kind(vertex), VertexKind::Node { .. })
}

/// The node called `NODE`, or `COMPONENT/NODE`.
fn node(rsm: &Rsm, name: &str) -> Result<u32> {
    let component = |vertex| rsm.component_name(rsm.component_of(vertex));
    let fits = |&vertex: &u32| {
        let own = rsm.vertex_name(vertex);
        let qualified =
            name.strip_prefix(component(vertex)).and_then(|rest| rest.strip_prefix('/'));
        is_node(rsm, vertex) && (name == own || qualified == Some(&own))
    };
    match rsm.vertices().filter(fits).collect::<Vec<_>>()[..] {
        [] => bail!("the machine has no node `{name}`"),
        [vertex] => Ok(vertex),
        [first, ..] => {
            bail!("several nodes are `{name}`: say which, as in `{}/{name}`", component(first))
        }
    }
}
