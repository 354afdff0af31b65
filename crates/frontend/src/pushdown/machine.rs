//! The answers about a recursive state machine.

use anyhow::{Context as _, Result, bail};
use cflreach::formats::Names;
use cflreach::summarize::{Rsm, Summaries, VertexKind};

use super::{Answer, Job};
use crate::timed;

pub(super) fn answer<T>(
    job: &Job,
    receiver: impl FnOnce(Answer<'_, '_>) -> Result<T>,
    rsm: &Rsm,
    initial: u32,
) -> Result<T> {
    let source = job.question.from.as_ref().map(|name| named(rsm, name)).transpose()?;
    let source = source.map_or(initial, |vertices| vertices[0]);
    let targets = job.question.to.as_ref().map(|name| named(rsm, name)).transpose()?;
    let mut reached = summaries(job, rsm)?.reachable_from(source, job.context);

    let Some(targets) = targets else {
        reached.retain(|&vertex| is_node(rsm, vertex));
        return receiver(Answer::Reached(
            reached.len(),
            &mut reached.iter().map(|&vertex| vec![rsm.vertex_name(vertex)]),
        ));
    };
    let target = targets.into_iter().find(|target| reached.contains(target));
    let Some(target) = target.filter(|_| job.wants_run()) else {
        return receiver(Answer::plain(target.is_some()));
    };
    let run =
        job.solver.least_run(rsm, source, target, job.context)?.context("no run was found")?;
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

pub(super) fn is_node(rsm: &Rsm, vertex: u32) -> bool {
    matches!(rsm.kind(vertex), VertexKind::Node { .. })
}

pub(super) fn summaries<'a>(job: &Job, rsm: &'a Rsm) -> Result<Summaries<'a>> {
    job.listener.stat("vertices", &rsm.vertex_count());
    job.listener.stat("edges", &rsm.edge_count());
    let summaries = timed(job.listener, "solve", || job.solver.summarize(rsm))?;
    job.report_choice(summaries.choice());
    Ok(summaries)
}

/// The node `NODE` or the port `BOX:NODE`, with `COMPONENT/` before it or not. A node that is both an
/// entry and an exit gives a box two ports of one name. The call port is then first, and reaches the other.
pub(super) fn named(rsm: &Rsm, name: &str) -> Result<Vec<u32>> {
    let component = |vertex| rsm.component_name(rsm.component_of(vertex));
    let fits = |&vertex: &u32| {
        let own = rsm.vertex_name(vertex);
        let qualified =
            name.strip_prefix(component(vertex)).and_then(|rest| rest.strip_prefix('/'));
        name == own || qualified == Some(&own)
    };
    let mut found = Vec::from_iter(rsm.vertices().filter(fits));
    if found.iter().any(|&vertex| is_node(rsm, vertex)) {
        found.retain(|&vertex| is_node(rsm, vertex));
    }
    found.sort_by_key(|&vertex| matches!(rsm.kind(vertex), VertexKind::Return { .. }));
    let Some(&first) = found.first() else { bail!("the machine has no node `{name}`") };
    if found.iter().any(|&other| rsm.component_of(other) != rsm.component_of(first)) {
        bail!("several nodes are `{name}`: say which, as in `{}/{name}`", component(first))
    }
    Ok(found)
}

/// A name for each vertex, which has its component's before it if another component has it too.
pub(super) fn distinct_names(rsm: &Rsm) -> Names {
    let (mut plain, mut owners) = (Names::new(), Vec::new());
    let ids = Vec::from_iter(rsm.vertices().map(|vertex| {
        let (id, own) = (plain.insert(&rsm.vertex_name(vertex)), Some(rsm.component_of(vertex)));
        match owners.get_mut(id as usize) {
            None => owners.push(own),
            Some(owner) => *owner = owner.filter(|_| *owner == own),
        }
        id
    }));
    let mut names = Names::new();
    for (vertex, id) in rsm.vertices().zip(ids) {
        let mut name = plain.name(id).to_owned();
        if owners[id as usize].is_none() {
            name = format!("{}/{name}", rsm.component_name(rsm.component_of(vertex)));
        }
        // The second port of one name.
        while names.insert(&name) != vertex {
            name.push('\'');
        }
    }
    names
}
