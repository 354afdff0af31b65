//! The tables of all relations, in each shape that a plan asks for.

use std::borrow::Cow;

use cflreach_support::{IdVec, id_type};
use rustc_hash::FxHashMap;

use super::table::{Shape, Table};
use crate::rows::{RowId, Rows};
use crate::rules::RelationId;
use crate::tuples::Tuples;

id_type! {
    pub(super) struct TableId;
}

/// Which tuples of a relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    All,
    /// Those that the last round has added.
    Gains,
    /// Those of a list of facts, each with a cell of its own. That is quick to make, and can only be
    /// scanned.
    Listed,
}

/// What a table holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct View {
    pub(super) relation: RelationId,
    pub(super) part: Part,
    pub(super) shape: Shape,
}

/// What the views of a relation are made from.
#[derive(Debug)]
enum Origin<'a> {
    /// It has not been computed, or is no longer needed.
    Nothing,
    Facts(Cow<'a, Tuples>),
    /// The *main* table, which has all columns, and the one for its gains.
    Tables([TableId; 2]),
}

/// How large a relation, or a part of it, is.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    pub(super) tuples: f64,
    pub(super) cells: f64,
}

#[derive(Debug)]
pub(crate) struct Database<'a> {
    pub(crate) rows: Rows<'static>,
    origins: IdVec<RelationId, Origin<'a>>,
    ids: FxHashMap<View, TableId>,
    views: IdVec<TableId, View>,
    /// A table is there only from its first use until no plan needs it.
    tables: IdVec<TableId, Option<Table>>,
    /// The ids of all tables that are there.
    present: Vec<TableId>,
}

impl<'a> Database<'a> {
    pub(crate) fn new(relation_count: usize) -> Self {
        let origins = (0..relation_count).map(|_| Origin::Nothing).collect();
        let (ids, views, tables, present) = Default::default();
        Self { rows: Rows::new(), origins, ids, views, tables, present }
    }

    pub(crate) fn set_facts(&mut self, relation: RelationId, facts: Cow<'a, Tuples>) {
        self.forget(relation);
        self.origins[relation] = Origin::Facts(facts);
    }

    /// The tuples of a relation, one by one.
    pub(crate) fn for_each(&self, relation: RelationId, mut visit: impl FnMut(&[u32])) {
        if let Origin::Facts(facts) = &self.origins[relation] {
            facts.iter().for_each(visit);
        } else if let Some(table) = self.main_table(relation) {
            let Ok(()) =
                table.try_for_each::<std::convert::Infallible>(&self.rows.store, |tuple| {
                    visit(tuple);
                    Ok(())
                });
        }
    }

    pub(crate) fn tuple_count(&self, relation: RelationId) -> u64 {
        self.size(relation, Part::All).tuples as u64
    }

    /// Gives `relation` a main table, which `prepare` may set up before it gets the facts.
    pub(super) fn open(
        &mut self,
        relation: RelationId,
        shape: Shape,
        prepare: impl FnOnce(&mut Table),
    ) -> TableId {
        let mut table = Table::new(shape.clone());
        prepare(&mut table);
        if let Origin::Facts(facts) = &self.origins[relation] {
            table.add_tuples(facts.iter(), &mut self.rows);
        }
        self.forget(relation);
        let ids = [Part::All, Part::Gains]
            .map(|part| self.id(View { relation, part, shape: shape.clone() }));
        self.origins[relation] = Origin::Tables(ids);
        self.put(ids[0], table);
        ids[0]
    }

    fn put(&mut self, id: TableId, table: Table) {
        if self.tables[id].replace(table).is_none() {
            self.present.push(id);
        }
    }

    pub(super) fn id(&mut self, view: View) -> TableId {
        *self.ids.entry(view).or_insert_with_key(|view| {
            self.views.push(view.clone());
            self.tables.push(None)
        })
    }

    pub(super) fn has(&self, view: &View) -> bool {
        self.ids.get(view).is_some_and(|&id| self.tables[id].is_some())
    }

    /// The view of a table that is there, and differs from `view` at most in the order of its key.
    pub(super) fn like(&self, view: &View) -> Option<&View> {
        let (View { relation, part, shape }, width) = (view, view.shape.key.len());
        let is_like = |other: &&View| {
            (other.relation, other.part, other.shape.row, other.shape.key.len())
                == (*relation, *part, shape.row, width)
                && shape.key.iter().all(|column| other.shape.key.contains(column))
        };
        self.present.iter().map(|&id| &self.views[id]).find(is_like)
    }

    #[inline]
    pub(super) fn table(&self, id: TableId) -> &Table {
        self.tables[id].as_ref().expect("a table is made before it is used")
    }

    #[inline]
    pub(super) fn table_mut(&mut self, id: TableId) -> (&mut Table, &mut Rows<'static>) {
        (self.tables[id].as_mut().expect("a table is made before it is used"), &mut self.rows)
    }

    /// `None` for a list of facts.
    pub(super) fn main_id(&self, relation: RelationId) -> Option<TableId> {
        if let Origin::Tables([main, _]) = self.origins[relation] { Some(main) } else { None }
    }

    pub(crate) fn main_table(&self, relation: RelationId) -> Option<&Table> {
        self.main_id(relation).map(|id| self.table(id))
    }

    pub(super) fn size(&self, relation: RelationId, part: Part) -> Size {
        let table = match &self.origins[relation] {
            Origin::Nothing => None,
            Origin::Facts(facts) => {
                return Size { tuples: facts.count as f64, cells: facts.count as f64 };
            }
            Origin::Tables(ids) => self.tables[ids[usize::from(part == Part::Gains)]].as_ref(),
        };
        table.map_or(Size::default(), |it| Size {
            tuples: it.tuple_count() as f64,
            cells: it.filled_count() as f64,
        })
    }

    /// Makes the table, if it is not there.
    pub(super) fn make(&mut self, id: TableId) -> &mut Table {
        if self.tables[id].is_none() {
            let View { relation, part, shape } = &self.views[id];
            let mut table = Table::new(shape.clone());
            match &self.origins[*relation] {
                Origin::Nothing => {}
                Origin::Facts(facts) if *part == Part::Listed => {
                    let mut key = vec![0; shape.key.len()];
                    for fact in facts.iter() {
                        let row = shape.split(fact, &mut key);
                        table.push(&key, row, &self.rows.store);
                    }
                }
                Origin::Facts(facts) => table.add_tuples(facts.iter(), &mut self.rows),
                Origin::Tables(ids) => {
                    if let Some(source) = &self.tables[ids[usize::from(*part == Part::Gains)]] {
                        table.add_table(source, &mut self.rows);
                    }
                }
            }
            self.put(id, table);
        }
        self.table_mut(id).0
    }

    /// Ends a round for `relation`: what it has gained becomes its part [`Part::Gains`].
    pub(super) fn take_gains(&mut self, relation: RelationId) {
        let Origin::Tables([main, gains]) = self.origins[relation] else { return };
        let (table, rows) = self.table_mut(main);
        let table = table.take_gains(rows);
        self.put(gains, table);
    }

    /// Brings the other views of the relations that `have_grown` up to date if they are `wanted`, and
    /// drops them if not.
    pub(super) fn pass_gains_on(
        &mut self,
        have_grown: impl Fn(RelationId) -> bool,
        wanted: impl Fn(TableId) -> bool,
    ) {
        self.present.retain(|&id| {
            let View { relation, part, .. } = self.views[id];
            let Origin::Tables(own @ [_, gains]) = self.origins[relation] else { return true };
            if own.contains(&id) || !have_grown(relation) {
                return true;
            }
            let table = self.tables[id].take().filter(|_| part == Part::All && wanted(id));
            if let (Some(mut table), Some(gains)) = (table, &self.tables[gains]) {
                table.add_table(gains, &mut self.rows);
                self.tables[id] = Some(table);
            }
            self.tables[id].is_some()
        });
    }

    fn drop_views(&mut self, is_dropped: impl Fn(TableId, &View) -> bool) {
        self.present
            .retain(|&id| self.tables[id].take_if(|_| is_dropped(id, &self.views[id])).is_none());
    }

    /// Drops what only the rounds of a stratum needed.
    pub(super) fn close(&mut self, relations: &[RelationId]) {
        let mains = Vec::from_iter(relations.iter().filter_map(|&relation| self.main_id(relation)));
        mains.iter().for_each(|&id| self.table_mut(id).0.changes = None);
        self.drop_views(|id, view| {
            view.part != Part::All || relations.contains(&view.relation) && !mains.contains(&id)
        });
    }

    /// Frees a relation that no later stratum needs.
    pub(crate) fn forget(&mut self, relation: RelationId) {
        self.drop_views(|_, view| view.relation == relation);
        self.origins[relation] = Origin::Nothing;
    }

    /// Takes the main table of a relation away. A list of facts gets one first.
    pub(crate) fn take(&mut self, relation: RelationId, arity: usize) -> Table {
        let shape = Shape::whole(arity, arity.checked_sub(1));
        let id = self.main_id(relation).unwrap_or_else(|| self.open(relation, shape, |_| {}));
        let mut table = std::mem::take(self.table_mut(id).0);
        table.indexes.clear();
        self.forget(relation);
        table
    }

    /// Frees the rows that neither a table nor `others` has, if there may be enough of them.
    #[inline]
    pub(super) fn collect_rows<I: Iterator<Item = RowId>>(&mut self, others: impl FnOnce() -> I) {
        if self.rows.store.is_crowded() {
            let tables = self.present.iter().flat_map(|&id| &self.tables[id]);
            self.rows.retain(tables.flat_map(Table::live_rows).chain(others()));
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let tables = self.present.iter().flat_map(|&id| &self.tables[id]).map(Table::heap_bytes);
        tables.sum::<usize>() + self.rows.store.heap_bytes()
    }
}
