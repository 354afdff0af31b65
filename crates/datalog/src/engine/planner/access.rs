//! Choosing the table that an atom is read from.

use cflreach_support::Id;

use super::costs::{INSERTION, KEPT, RAMP, THIN, matching};
use super::draft::{Context, Draft, Limit, Purpose};
use crate::engine::database::{Part, Size, TableId, View};
use crate::engine::plan::{Scan, Step, slot_of};
use crate::engine::table::Shape;
use crate::rules::{Atom, Var};

/// One way to read an atom.
pub(super) struct Access {
    pub(super) view: View,
    /// How many cells each match so far meets, and how many members a row has.
    pub(super) cells: f64,
    pub(super) members: f64,
    /// Of making the table.
    pub(super) cost: f64,
}

impl Draft<'_> {
    /// Limits `variable` to the values that it has in the keys of the open atoms, so that the loop over
    /// a large row meets no member that leads nowhere. Returns about how many each allows.
    pub(super) fn narrow(&mut self, variable: Var) -> Vec<f64> {
        let Context { program, database, rule, .. } = *self.context;
        let mut counts = Vec::new();
        for (literal, part) in self.open.clone() {
            let Some(atom) = literal.positive_atom() else { continue };
            let main = database.main_table(atom.relation).map(|table| &table.shape);
            let is_in_key = |at: &usize| main.is_none_or(|shape| shape.row != Some(*at));
            let columns = || (0..atom.arguments.len()).filter(is_in_key);
            let Some(column) = columns().find(|&at| atom.arguments[at] == variable) else {
                continue;
            };
            if part == Part::All && program.are_in_one_stratum(atom.relation, rule.head.relation) {
                continue;
            }
            let key = Vec::from_iter(columns().filter(|&at| self.is_bound[atom.arguments[at]]));
            let members =
                matching(database.size(atom.relation, part).cells, columns().count(), key.len());
            let view =
                View { relation: atom.relation, part, shape: Shape { key, row: Some(column) } };
            self.read(atom, Access { view, cells: 1.0, members, cost: 0.0 }, false);
            counts.push(members);
        }
        counts
    }

    /// The cheapest way to read `atom` now.
    pub(super) fn access(&self, atom: &Atom, part: Part) -> Access {
        let is_needed = |at: &usize| self.is_needed(atom.arguments[*at], atom);
        let columns = Vec::from_iter((0..atom.arguments.len()).filter(is_needed));
        let with_row = |row: Option<usize>| {
            let key = columns.iter().copied().filter(|&at| Some(at) != row).collect();
            self.estimate(atom, View { relation: atom.relation, part, shape: Shape { key, row } })
        };
        let carried = columns.iter().copied().find(|&at| Some(atom.arguments[at]) == self.carried);
        let stored = self
            .context
            .database
            .main_table(atom.relation)
            .and_then(|table| table.shape.row)
            .filter(is_needed);
        let as_stored = with_row(carried.or(stored));
        if carried.is_some() || stored.is_none_or(|at| !self.is_bound[atom.arguments[at]]) {
            return as_stored;
        }
        // The value in the row column is known, so a key with it would find the cells sooner.
        let (flat, total) = (with_row(None), |it: &Access| self.matches * it.cells + it.cost);
        if !atom.is_negated && total(&flat) < KEPT * total(&as_stored) { flat } else { as_stored }
    }

    fn estimate(&self, atom: &Atom, view: View) -> Access {
        let Context { program, database, rule, patience, .. } = *self.context;
        let Size { tuples, cells: stored_cells } = database.size(atom.relation, view.part);
        let main = database.main_table(atom.relation).map(|table| &table.shape);
        let width = view.shape.key.len();
        let cells = match (main, view.shape.row) {
            (Some(main), _) if !view.shape.takes_apart(main) => stored_cells,
            (_, None) => tuples,
            // Rows are taken to be short, until they are known to be long.
            (_, Some(_)) => (tuples * KEPT).ceil(),
        };
        let cells = if width == 0 { cells.min(1.0) } else { cells };
        let is_growing = program.are_in_one_stratum(atom.relation, rule.head.relation);
        let cost = match main {
            Some(main) if view.shape.takes_apart(main) && (is_growing || !database.has(&view)) => {
                let paid_for = (RAMP * (tuples - THIN * stored_cells)).min(tuples);
                (INSERTION * paid_for - patience).max(0.0)
            }
            _ => 0.0,
        };
        let known = view.shape.key.iter().filter(|&&at| self.is_bound[atom.arguments[at]]).count();
        Access {
            view,
            cells: matching(cells, width, known),
            members: tuples / cells.max(1.0),
            cost,
        }
    }

    /// Keys that differ only in their last column lie side by side. So a table of facts that is still to be made
    /// for lookups gets that column last which changes most often.
    fn order_key(&self, atom: &Atom, view: &mut View) {
        let database = self.context.database;
        let is_lookup = view.shape.key.iter().all(|&column| self.is_bound[atom.arguments[column]]);
        if is_lookup && database.main_id(atom.relation).is_none() {
            view.shape.key.sort_by_key(|&column| self.set_after[slot_of(atom.arguments[column])]);
            *view = database.like(view).unwrap_or(view).clone();
        }
    }

    /// Adds the step that finds the cells of `atom`. The row of the source of edges limits nothing.
    pub(super) fn read(
        &mut self,
        atom: &Atom,
        Access { mut view, cells, members, cost }: Access,
        is_source: bool,
    ) {
        let Context { database, rule, purpose, .. } = *self.context;
        self.order_key(atom, &mut view);
        let key = Vec::from_iter(view.shape.key.iter().map(|&column| atom.arguments[column]));
        let known =
            Vec::from_iter((0..key.len()).filter(|&at| self.is_bound[key[at]] && !is_source));
        let (limited, row) = (view.shape.row.map(|column| atom.arguments[column]), self.new_slot());
        let is_lookup = known.len() == key.len() && !is_source;
        if self.steps.is_empty()
            && known.is_empty()
            && !is_lookup
            && !self.is_counting
            && purpose != Purpose::Matches
        {
            let is_plain = key.len() == atom.arguments.len() || rule.body.len() == 1;
            if is_plain && database.main_id(atom.relation).is_none() {
                view.part = Part::Listed;
            }
        }
        let table = TableId::from_u32(self.views.len() as u32);
        self.views.push(view);
        self.cost += cost;
        if is_lookup {
            let wanted = (!atom.is_negated || limited.is_none()).then_some(!atom.is_negated);
            let key = key.iter().copied().map(slot_of).collect();
            self.push(
                Step::Lookup { table, key, row, wanted },
                if limited.is_some() { 1.0 } else { KEPT },
            );
        } else {
            let pattern =
                self.pattern(key.iter().copied().enumerate().filter(|it| !known.contains(&it.0)));
            let slots = known.iter().map(|&at| slot_of(key[at])).collect();
            self.push(
                Step::Scan(Scan { table, known: (known, slots), index: 0, pattern, row }),
                cells,
            );
        }
        let limit = |variable| Limit { variable, row, is_negated: atom.is_negated, members };
        self.limits.extend(limited.filter(|_| !is_source).map(limit));
        self.bind(key);
    }
}
