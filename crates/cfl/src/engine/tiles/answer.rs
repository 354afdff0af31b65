//! From the rows of the roots to the relation that a query returns.

use cflreach_fastset::{DenseSet, Relation, RelationBuilder, RowBuilder, RowId, RowStore};
use cflreach_support::{Pool, threads};

use super::columns::Columns;
use super::equations::Equations;
use super::evaluate::Values;

/// No row is copied, unless it has marks or vertices that are not among the `targets`.
pub(super) fn relation(
    equations: &Equations,
    columns: &Columns,
    Values { mut store, rows, .. }: Values,
    targets: Option<&DenseSet>,
) -> Relation {
    let mut answer: Vec<RowId> = equations.roots.iter().map(|&(_, root)| rows[root]).collect();
    store.retain(&mut answer);
    let has_marks = |&row: &RowId| 64 * store.row(row).places().end > columns.lane_start(1);
    if targets.is_some() || answer.iter().any(has_marks) {
        let is_wanted = |&vertex: &u32| targets.is_none_or(|targets| targets.contains(vertex));
        let wanted = columns.vertices().iter().copied().filter(is_wanted);
        let mut builder = RowBuilder::new();
        builder.extend(wanted.map(|vertex| columns.of(vertex)));
        keep_only(builder.finish(&mut store), &mut answer, &mut store);
    }
    let mut relation = RelationBuilder::new();
    columns.vertices().iter().for_each(|&vertex| _ = relation.column(vertex));
    *relation.store_mut() = store;
    equations
        .roots
        .iter()
        .zip(answer)
        .for_each(|(&(source, _), row)| relation.set_row(source, row));
    relation.build()
}

/// Cuts each of `rows` down to the `wanted` columns.
fn keep_only(wanted: RowId, rows: &mut [RowId], store: &mut RowStore) {
    let mut distinct = rows.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    let (builders, work) = (Pool::<RowBuilder>::default(), store.heap_bytes() as u64 / 4);
    let cut = threads::map_with(
        work,
        distinct.clone(),
        || builders.lend(),
        |builder, row| {
            builder.insert_intersection(store.row(row), store.row(wanted));
            builder.finish_with(|row| store.prepare(row))
        },
    );
    let cut: Vec<RowId> = cut.into_iter().map(|row| store.commit(row)).collect();
    rows.iter_mut().for_each(|row| *row = cut[distinct.partition_point(|other| other < row)]);
    store.retain(rows);
}
