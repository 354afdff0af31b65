//! Taking a draft from its first atom to the step that gives the head its tuples.

use super::costs::INSERTION;
use super::draft::{Context, Draft, Purpose};
use crate::engine::plan::{Slot, Step, Yield, slot_of};
use crate::engine::table::Shape;
use crate::rules::Literal;

impl Draft<'_> {
    pub(super) fn finish(mut self, start: Option<usize>, head_shape: &Shape) -> Self {
        let Context { rule, purpose, database, .. } = *self.context;
        if let Some((Literal::Atom(atom), part)) = start.map(|at| self.open.remove(at)) {
            let mut access = self.access(atom, part);
            if let (Purpose::Edges(_), Some(source)) = (purpose, database.main_table(atom.relation))
            {
                (access.view.shape, access.cells) = (source.shape.clone(), access.cells.max(1.0));
            }
            self.read(atom, access, matches!(purpose, Purpose::Edges(_)));
        }
        self.add_open_literals();
        let key = Vec::from_iter(
            head_shape.key.iter().map(|&column| slot_of(rule.head.arguments[column])),
        );
        let row = match (self.carried, head_shape.row) {
            (Some(carried), _) => Yield::Carried(self.take_limits(carried)),
            (None, Some(column)) => Yield::Single(slot_of(rule.head.arguments[column])),
            (None, None) => Yield::Present,
        };
        self.cost += self.matches * if self.carried.is_some() { 1.0 } else { INSERTION };
        match (purpose, row) {
            (Purpose::Matches, _) => self.steps.push(Step::Report),
            (Purpose::Edges(_), Yield::Carried(mask)) => self.steps.push(Step::Edge { key, mask }),
            (_, row) => self.add_head(key, row),
        }
        self
    }

    /// Puts the head where its key is known, so that all later steps only gather its row.
    fn add_head(&mut self, key: Vec<Slot>, row: Yield) {
        let first_scan = usize::from(matches!(self.steps.first(), Some(Step::Scan(_))));
        let at = key.iter().map(|&slot| self.set_after[slot]).fold(first_scan, usize::max);
        let has_rows = !matches!(row, Yield::Present);
        if let [Step::Members { value, meet, .. }] = &self.steps[at.saturating_sub(1)..]
            && let [position] = Vec::from_iter((0..key.len()).filter(|&it| key[it] == *value))[..]
            && matches!(row, Yield::Carried(_))
        {
            self.steps[at - 1] = Step::Scatter { meet: meet.clone(), key, at: position, row };
            return;
        }
        self.steps.push(Step::Yield(row));
        for position in (at..self.steps.len()).filter(|_| has_rows) {
            if let [Step::Members { context, .. }, later @ ..] = &mut self.steps[position..] {
                let mut slots = Vec::from_iter(later.iter().flat_map(Step::reads));
                slots.retain(|&slot| (1..=position).contains(&self.set_after[slot]));
                slots.sort_unstable();
                slots.dedup();
                *context = Some(slots);
            }
        }
        self.steps.insert(at, Step::Head(key));
    }
}
