//! The whole exploded graph, solved by applying the definition of a valid path until nothing changes.

use std::collections::BTreeMap;

use cflreach_dataflow::semiring::{Algebra, Facts, GenKill, One, Value};
use cflreach_dataflow::{Direction, Move};

use crate::random::{At, Fact, Key, Problem};

pub(crate) type Node = (At, Option<Fact>);
pub(crate) type Valued = (Node, Facts<u8>);

#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub(crate) by: Move,
    /// The call that it makes or returns to.
    pub(crate) call: At,
    pub(crate) to: Node,
    function: GenKill<u8>,
}

pub(crate) struct Exploded {
    pub(crate) arcs: BTreeMap<Node, Vec<Arc>>,
    /// The sums of the paths on which all calls return, by their start and their end.
    balanced: BTreeMap<Node, BTreeMap<Node, GenKill<u8>>>,
}

impl Exploded {
    pub(crate) fn new(problem: &Problem, direction: Direction) -> Self {
        let is_forward = direction == Direction::Forward;
        let all = || problem.statements();
        let leads = |a: At, b: At| a.0 == b.0 && problem.line(a).next.contains(&b.1);
        let after = |a| all().filter(move |&b| if is_forward { leads(a, b) } else { leads(b, a) });
        let ends = |function, is_start: bool| {
            let is_such = move |at| {
                if is_start == is_forward {
                    problem.line(at).is_entry
                } else {
                    problem.line(at).is_exit
                }
            };
            all().filter(move |&at| at.0 == function && is_such(at))
        };
        let mut arcs = BTreeMap::<_, Vec<_>>::new();
        let mut join = |by, key, call, from: At, to: At| {
            for fact in (0..problem.fact_count).map(Some).chain([None]) {
                for next in problem.targets(key, fact) {
                    let function = problem.function(key, fact, next);
                    arcs.entry((from, fact)).or_default().push(Arc {
                        by,
                        call,
                        to: (to, next),
                        function,
                    });
                }
            }
        };
        for at in all() {
            let callees = &problem.line(at).callees;
            for next in after(at) {
                match callees.is_empty() {
                    true => join(Move::Normal, Key::Normal(at, next), at, at, next),
                    false => join(Move::CallToReturn, Key::Past(at, next), at, at, next),
                }
            }
            for &callee in callees {
                if problem.has_summary(at, callee) {
                    after(at).for_each(|site| {
                        join(Move::Summary, Key::Summary(at, callee), at, at, site)
                    });
                } else {
                    ends(callee, true)
                        .for_each(|entry| join(Move::Call, Key::Call(at, callee), at, at, entry));
                }
                for exit in ends(callee, false) {
                    after(at).for_each(|site| {
                        join(Move::Return, Key::Return(at, exit, site), at, exit, site)
                    });
                }
            }
        }
        Self { arcs, balanced: BTreeMap::new() }
    }

    fn leaving(&self, node: Node) -> impl Iterator<Item = &Arc> {
        self.arcs.get(&node).into_iter().flatten()
    }

    /// The balanced paths from `start`.
    pub(crate) fn balanced_from(&mut self, start: Node) -> BTreeMap<Node, GenKill<u8>> {
        if self.balanced.contains_key(&start) {
            return self.balanced[&start].clone();
        }
        self.balanced.insert(start, [(start, GenKill::one())].into());
        loop {
            let mut next = self.balanced.clone();
            for (&from, ends) in &self.balanced {
                for (&end, sum) in ends {
                    for arc in self.leaving(end).filter(|arc| arc.by != Move::Return) {
                        let mut paths = vec![(arc.to, sum.times(&arc.function))];
                        if arc.by == Move::Call {
                            let (entry, before) = paths.remove(0);
                            next.entry(entry).or_insert_with(|| [(entry, GenKill::one())].into());
                            for (&exit, inside) in self.balanced.get(&entry).into_iter().flatten() {
                                let back = self
                                    .leaving(exit)
                                    .filter(|it| it.by == Move::Return && it.call == arc.call);
                                paths.extend(
                                    back.map(|it| {
                                        (it.to, before.times(inside).times(&it.function))
                                    }),
                                );
                            }
                        }
                        for (to, path) in paths {
                            let ends = next.get_mut(&from).unwrap();
                            ends.entry(to).and_modify(|sum| *sum = sum.plus(&path)).or_insert(path);
                        }
                    }
                }
            }
            if std::mem::replace(&mut self.balanced, next) == self.balanced {
                return self.balanced[&start].clone();
            }
        }
    }

    /// The values over the paths from `starts` that are balanced but for moves of one kind, if one is given.
    pub(crate) fn spread(&mut self, starts: &[Valued], unmatched: Option<Move>) -> Vec<Valued> {
        let (mut begun, mut values, mut waiting) =
            (BTreeMap::new(), BTreeMap::new(), starts.to_vec());
        while let Some((start, value)) = waiting.pop() {
            if !grow(&mut begun, start, value) {
                continue;
            }
            for (end, sum) in self.balanced_from(start) {
                let value = value.apply(&sum);
                grow(&mut values, end, value);
                waiting.extend(self.over(unmatched, (end, value)));
            }
        }
        values.into_iter().collect()
    }

    /// What one move of a kind makes of a value.
    pub(crate) fn over(
        &self,
        by: Option<Move>,
        (node, value): Valued,
    ) -> impl Iterator<Item = Valued> {
        let arcs = self.leaving(node).filter(move |arc| Some(arc.by) == by);
        arcs.map(move |arc| (arc.to, value.apply(&arc.function)))
    }
}

/// Joins `value` to that of `node`, and tells whether that has changed.
pub(crate) fn grow(values: &mut BTreeMap<Node, Facts<u8>>, node: Node, value: Facts<u8>) -> bool {
    let joined = values.get(&node).map_or(value, |old| Value::<GenKill<u8>>::join(old, &value));
    values.insert(node, joined) != Some(joined)
}
