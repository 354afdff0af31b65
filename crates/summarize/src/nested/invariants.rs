//! What holds after every round, as a function that tests have called there.

use std::collections::BTreeSet;

use cflreach_support::Id;

use super::NestedGraph;
use super::explored::Explored;
use super::graph::NodeStep;
use super::ids::{Class, Column, Hub, Occupant, Target};
use super::waves::Waves;
use super::worklist::Worklist;

/// Panics unless the structures agree. It takes quadratic time or more.
pub(super) fn check<G: NestedGraph>(
    explored: &mut Explored<G>,
    waves: &Waves,
    worklist: Option<&Worklist>,
) {
    let row = |leader: Class| -> BTreeSet<u32> {
        match worklist {
            Some(worklist) => worklist.row(leader).collect(),
            None if leader.index() < waves.rows().len() => {
                waves.rows().row(leader).iter().collect()
            }
            None => BTreeSet::new(),
        }
    };
    if worklist.is_none() {
        check_waves(explored, waves);
    }
    check_hubs(explored, &row);
    if explored.is_settled() {
        check_rows(explored, &row);
    }
}

/// The leaders of the classes that are not dropped.
fn leaders<G>(explored: &Explored<G>) -> impl Iterator<Item = Class> + '_ {
    let classes = explored.classes();
    classes.ids().filter(|&class| classes.leader(class) == class && !classes.is_dropped(class))
}

fn check_waves<G>(explored: &Explored<G>, waves: &Waves) {
    let (classes, rows) = (explored.classes(), waves.rows());
    assert!(waves.is_at_rest(), "a wave uses up all inputs");
    for class in leaders(explored).filter(|class| class.index() < rows.len()) {
        for &predecessor in waves.predecessors(class).iter().filter(|&&id| !classes.is_dropped(id))
        {
            let larger = rows.row(classes.leader(predecessor));
            assert!(rows.row(class).is_subset(larger), "a row has the rows of its successors");
        }
        let bases = std::iter::successors(Some(class), |&above| {
            Some(classes.leader(rows.base(above))).filter(|&base| base != above)
        });
        for (steps, base) in bases.enumerate() {
            assert!(rows.row(base).is_subset(rows.row(class)), "a row has the row of its base");
            assert!(steps < classes.len(), "bases do not go round in a circle");
        }
    }
}

/// A hub leads, by itself or by links, to exactly the returns of the exits in its entry's row.
fn check_hubs<G>(explored: &Explored<G>, row: &impl Fn(Class) -> BTreeSet<u32>) {
    for class in leaders(explored) {
        for &hub in explored.hubs().fed_by(class) {
            let key = explored.hubs().key(hub);
            assert_eq!(key.entry, class, "a hub is fed by the leader of its entry");
            let returns = |column| explored.exits().targets(Column::from_u32(column), key.bracket);
            let expected: BTreeSet<Target> = row(class).into_iter().flat_map(returns).collect();
            assert_eq!(targets_with_links(hub, explored), expected, "a hub has its returns");
        }
    }
}

fn targets_with_links<G>(hub: Hub, explored: &Explored<G>) -> BTreeSet<Target> {
    let (mut met, mut waiting) = (BTreeSet::from([hub]), vec![hub]);
    while let Some(hub) = waiting.pop() {
        waiting.extend(explored.hubs().links(hub).iter().filter(|&&link| met.insert(link)));
    }
    met.into_iter().flat_map(|hub| explored.hubs().targets(hub)).collect()
}

/// Once all is settled, the row of each slot has its own exit and the rows of its successors.
fn check_rows<G: NestedGraph>(explored: &mut Explored<G>, row: &impl Fn(Class) -> BTreeSet<u32>) {
    let slots = explored.slots();
    for slot in explored.classes().slots().collect::<Vec<_>>() {
        let (mut successors, mut steps) = (Vec::new(), Vec::new());
        match slots.occupant(slot) {
            Occupant::Node(node) => explored.graph_mut().read_steps(node, &mut steps),
            Occupant::Hub(_) => explored.for_each_successor(slot, |next| successors.push(next)),
        }
        // Following a call could make a hub, which a check must not, so calls are left out.
        successors.extend(steps.into_iter().filter_map(|step| match step.into() {
            NodeStep::Local(next) => Some(slots.of_node(next)),
            NodeStep::Call(_) => None,
        }));
        successors.retain(|&next| !explored.is_plain(next));
        let classes = explored.classes();
        let row_at = |slot| row(classes.leader(classes.of(slot).expect("a successor has a class")));
        let own = row_at(slot);
        assert!(successors.into_iter().all(|next| row_at(next).is_subset(&own)), "rows are closed");
        if let Occupant::Node(node) = slots.occupant(slot) {
            let column = explored.column_at(node).map(Id::to_u32);
            assert!(column.is_none_or(|column| own.contains(&column)), "a row has its own exit");
        }
    }
}
