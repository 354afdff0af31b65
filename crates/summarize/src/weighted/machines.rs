//! Recursive state machines and pushdown systems as weighted graphs.

use cflreach_fastset::Budget;
use cflreach_paths::semiring::StarSemiring;

use super::flatten;
use super::frames::WeightedGraph;
use crate::nested::{Call, Step};
use crate::pushdown::Between;
use crate::{CallBox, Configurations, Context, Error, Pushdown, Rsm};

struct Machine<'a, F> {
    rsm: &'a Rsm,
    weight: F,
}

impl<A: StarSemiring + 'static, F: Fn(u32, u32, u64) -> A> WeightedGraph for Machine<'_, F> {
    type Weight = A;
    type Error = Error;

    fn steps(&mut self, from: u32, steps: &mut Vec<(Step, A)>) -> Result<(), Error> {
        let edges = self.rsm.edges_from(from);
        steps.extend(edges.map(|(to, key)| (Step::Local(to), (self.weight)(from, to, key))));
        let call = self.rsm.call_at(from).map(|(call_box, entry)| Call::new(entry, call_box.0, 0));
        steps.extend(call.map(|call| (Step::Call(call), A::one())));
        Ok(())
    }

    fn is_exit(&self, vertex: u32) -> bool {
        self.rsm.is_exit(vertex)
    }

    fn returns(&mut self, call: Call, exit: u32, ends: &mut Vec<(u32, A)>) -> Result<(), Error> {
        ends.extend(self.rsm.return_port(CallBox(call.bracket), exit).map(|port| (port, A::one())));
        Ok(())
    }
}

pub(super) fn sums<A: StarSemiring + 'static>(
    rsm: &Rsm,
    source: u32,
    context: Context,
    weight: impl Fn(u32, u32, u64) -> A,
    budget: &Budget,
) -> Result<Vec<A>, Error> {
    if source as usize >= rsm.vertex_count() {
        return Err(Error::invalid(format!("there is no vertex {source}")));
    }
    let summaries = flatten::summarize(&mut Machine { rsm, weight }, &[source], context, budget)?;
    let node = |vertex: u32| summaries.nodes()[vertex as usize];
    let mut search =
        cflreach_paths::Solver::new().with_budget(budget.clone()).search(summaries.graph());
    let reached = search.reached_from(0).map_err(|error| {
        Error::unsettled_between(source, node(error.vertex().unwrap_or(0)), Some(error))
    })?;
    let mut sums = vec![A::zero(); rsm.vertex_count()];
    reached.for_each(|(vertex, sum)| sums[node(vertex) as usize] = sum.clone());
    Ok(sums)
}

pub(super) fn pushdown_sum<A: StarSemiring + 'static>(
    system: &Pushdown,
    sets: [&Configurations; 2],
    weight: impl Fn(usize) -> A,
    budget: &Budget,
) -> Result<A, Error> {
    // An edge knows its rule by its whole weight, which is 0 on all that were added.
    let system = system.with_rule_weights(|rule| rule as u64 + 1);
    let is_idempotent = A::ITERABLE || A::one().rank().is_some();
    let between = if is_idempotent {
        Between::new(&system, sets, budget)?
    } else {
        let [from, to] = [sets[0].determinised(budget)?, sets[1].determinised(budget)?];
        Between::new(&system, [&from, &to], budget)?
    };
    let Some((source, target)) = between.ends else { return Ok(A::zero()) };
    let weight =
        |_, _, key: u64| key.checked_sub(1).map_or_else(A::one, |rule| weight(rule as usize));
    Ok(sums(&between.machine, source, Context::Same, weight, budget)?.swap_remove(target as usize))
}
