//! The least run, as a search of the [chart](crate::chart).

use cflreach_fastset::{Budget, Exhausted};
use cflreach_support::Id;

use super::run::{Cost, Fact, Reason, Run};
use super::{Context, Rsm};
use crate::CallBox;
use crate::chart::{Chart, Item, Leg, LegOf, Space, Way};

/// `counts(from, to)` says whether the step from one vertex to another adds to the length.
pub(crate) fn least_run(
    rsm: &Rsm,
    (source, target): (u32, u32),
    context: Context,
    counts: impl Fn(u32, u32) -> bool,
    budget: &Budget,
) -> Result<Option<Run>, Exhausted> {
    let mut chart = Chart::new(Runs { rsm, context, counts }, budget, "searching for a run");
    chart.open(Place { vertex: source, is_outermost: true }, Cost::default());
    while let Some(last) = chart.follow_next()? {
        let Item { node, cost, .. } = chart.items()[last];
        if node == (Place { vertex: target, is_outermost: true }) {
            let call_of = |item| rsm.call_at(chart.items()[item].node.vertex).expect("a call port");
            let facts = chart.items().values().iter().map(|item| {
                let reason = match item.way {
                    Way::Entry => Reason::Start,
                    Way::Step(before, None) => Reason::Edge { before: before.to_u32() },
                    Way::Step(call, Some(call_box)) => {
                        Reason::PendingCall { call: call.to_u32(), call_box }
                    }
                    Way::Call(call, _, exit, _) => {
                        let (call_box, entry) = call_of(call);
                        Reason::FinishedCall {
                            call: call.to_u32(),
                            call_box,
                            entry,
                            exit: exit.to_u32(),
                        }
                    }
                };
                Fact { vertex: item.node.vertex, reason }
            });
            return Ok(Some(Run { source, facts: facts.collect(), last: last.to_u32(), cost }));
        }
    }
    Ok(None)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    vertex: u32,
    /// Whether it is in the frame of the whole run, whose calls need not return.
    is_outermost: bool,
}

struct Runs<'a, F> {
    rsm: &'a Rsm,
    context: Context,
    counts: F,
}

impl<F: Fn(u32, u32) -> bool> Runs<'_, F> {
    fn leg(&self, from: u32, to: Place, weight: u64) -> LegOf<Self> {
        let cost = Cost { weight: weight.into(), length: (self.counts)(from, to.vertex).into() };
        Leg { to, cost, mark: None }
    }
}

impl<F: Fn(u32, u32) -> bool> Space for Runs<'_, F> {
    type Node = Place;
    /// The box, and whether the caller is outermost.
    type Call = (CallBox, bool);
    type Cost = Cost;
    /// The box of a call that stays pending.
    type Mark = Option<CallBox>;
    type Error = Exhausted;

    fn steps(
        &mut self,
        Place { vertex: from, is_outermost }: Place,
        steps: &mut Vec<(LegOf<Self>, Option<Self::Call>)>,
    ) -> Result<(), Exhausted> {
        for (vertex, weight) in self.rsm.edges_from(from) {
            steps.push((self.leg(from, Place { vertex, is_outermost }, weight), None));
        }
        if let Some((call_box, vertex)) = self.rsm.call_at(from) {
            if is_outermost && self.context == Context::Any {
                let leg = self.leg(from, Place { vertex, is_outermost }, 0);
                steps.push((Leg { mark: Some(call_box), ..leg }, None));
            }
            let leg = self.leg(from, Place { vertex, is_outermost: false }, 0);
            steps.push((leg, Some((call_box, is_outermost))));
        }
        Ok(())
    }

    fn is_exit(&self, place: Place) -> bool {
        !place.is_outermost && self.rsm.is_exit(place.vertex)
    }

    fn returns(
        &mut self,
        (call_box, is_outermost): Self::Call,
        exit: Place,
        returns: &mut Vec<LegOf<Self>>,
    ) -> Result<(), Exhausted> {
        let port = self.rsm.return_port(call_box, exit.vertex);
        returns.extend(port.map(|vertex| self.leg(exit.vertex, Place { vertex, is_outermost }, 0)));
        Ok(())
    }
}
