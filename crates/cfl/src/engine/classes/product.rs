//! Products of relations, as quotients.
//!
//! One factor is the *core*. Its rows move through the factors on its left, and the distinct unions are the
//! row classes. The matrix is then transposed, its columns move through the factors on the right, and the
//! distinct unions are the column classes.

use std::sync::Arc;

use cflreach_fastset::RowId;

use super::block::{Block, NO_CLASS, Side, Value, transposed};
use super::network::Network;
use super::sets::{Account, Sets, Spread};
use crate::engine::strategy::Stop;

/// A part of a network that reaches more ends than this is a pivot. On constraint graphs of C programs,
/// 16 to 64 do about as well.
const PIVOT_FROM: usize = 32;
/// What a product holds for each vertex beside its sets.
const BYTES_PER_VERTEX: usize = 48;

/// A term whose stars and other relations are known.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Factor<Blocks, Star> {
    Blocks(Blocks),
    Star(Star),
    Sequence(Vec<Self>),
    Choice(Vec<Self>),
}

pub(super) type KnownFactor<'a> = Factor<&'a [Arc<Block>], &'a Network>;

impl KnownFactor<'_> {
    /// For each vertex on `side`, the union of the sets of the vertices that it is paired with.
    pub(super) fn across(
        &self,
        side: Side,
        at_vertices: &Spread,
        sets: &mut Sets<'_>,
    ) -> Result<Spread, Stop> {
        let empty = || vec![RowId::EMPTY; at_vertices.len()];
        match self {
            Self::Star(network) => network.across(side, at_vertices, sets),
            Self::Sequence(factors) => across_all(factors, side, at_vertices.clone(), sets),
            Self::Blocks(blocks) => {
                let at_classes = blocks.iter().map(|block| sets.across(block, side, at_vertices));
                let at_classes = at_classes.collect::<Result<Vec<_>, _>>()?;
                at_members(blocks, side, at_classes.iter().map(|it| &it[..]), empty(), sets)
            }
            Self::Choice(options) => options.iter().try_fold(empty(), |mut all, option| {
                let more = option.across(side, at_vertices, sets)?;
                sets.add_to(&mut all, (0..).zip(more)).map(|()| all)
            }),
        }
    }
}

fn across_all(
    factors: &[KnownFactor<'_>],
    side: Side,
    spread: Spread,
    sets: &mut Sets<'_>,
) -> Result<Spread, Stop> {
    let step = |spread, factor: &KnownFactor<'_>| factor.across(side, &spread, sets);
    match side {
        Side::Rows => factors.iter().rev().try_fold(spread, step),
        Side::Columns => factors.iter().try_fold(spread, step),
    }
}

/// `spread`, with the set of each class of each block given to its members.
fn at_members<'a>(
    blocks: &[Arc<Block>],
    side: Side,
    at_classes: impl Iterator<Item = &'a [RowId]>,
    mut spread: Spread,
    sets: &mut Sets<'_>,
) -> Result<Spread, Stop> {
    let arrivals = blocks.iter().zip(at_classes).flat_map(|(block, of_class)| {
        block.members(side).iter().map(|&(vertex, class)| (vertex, of_class[class as usize]))
    });
    sets.add_to(&mut spread, arrivals).map(|()| spread)
}

/// The product of `factors`, of which at least one is blocks. Those with the fewest classes are the core, since
/// the sets on the way are sets of those.
pub(super) fn product(
    factors: &[KnownFactor<'_>],
    vertex_count: usize,
    account: &mut Account,
) -> Result<Block, Stop> {
    let width = |blocks: &[Arc<Block>]| {
        blocks.iter().map(|it| it.class_count(Side::Columns)).sum::<usize>()
    };
    let candidates = factors.iter().enumerate().filter_map(|(at, factor)| match factor {
        Factor::Blocks(blocks) => Some((at, *blocks)),
        _ => None,
    });
    let (at, core) =
        candidates.min_by_key(|&(_, blocks)| width(blocks)).expect("a product has a core");
    let empty = || vec![RowId::EMPTY; vertex_count];
    let rows = |sets: &mut Sets<'_>| {
        let (mut at_classes, mut first) = (Vec::new(), 0);
        for block in core {
            sets.charge(40 * block.class_count(Side::Rows) + 2 * block.size(), block.heap_bytes())?;
            let links = block.links(Side::Rows);
            let row = |class| sets.of(links[class].iter().map(|column| first + column));
            at_classes.push(Vec::from_iter((0..links.key_count() as u32).map(row)));
            first += block.class_count(Side::Columns) as u32;
        }
        let spread =
            at_members(core, Side::Rows, at_classes.iter().map(|it| &it[..]), empty(), sets)?;
        across_all(&factors[..at], Side::Rows, spread, sets)
    };
    let columns = |mut at_classes: &[RowId], sets: &mut Sets<'_>| {
        let own = core
            .iter()
            .map(|it| at_classes.split_off(..it.class_count(Side::Columns)).unwrap_or_default());
        let spread = at_members(core, Side::Columns, own, empty(), sets)?;
        across_all(&factors[at + 1..], Side::Columns, spread, sets)
    };
    through_core(width(core), rows, columns, vertex_count, account)
}

/// The quotient of a relation whose paths all pass one of `width` columns. `rows` gives each vertex the columns
/// that it reaches. `columns` is given a set for each column, and unites for each vertex those that reach it.
fn through_core(
    width: usize,
    rows: impl FnOnce(&mut Sets<'_>) -> Result<Spread, Stop>,
    columns: impl FnOnce(&[RowId], &mut Sets<'_>) -> Result<Spread, Stop>,
    vertex_count: usize,
    account: &mut Account,
) -> Result<Block, Stop> {
    let mut sets = Sets::new(account, BYTES_PER_VERTEX * vertex_count);
    sets.charge(8 * vertex_count + 40 * width, 0)?;
    let spread = rows(&mut sets)?;
    let (row_of, row_sets) = sets.classes(&spread)?;
    let by_column = transposed(&sets.listed(&row_sets)?, width);

    let mut sets = Sets::new(account, BYTES_PER_VERTEX * vertex_count + by_column.heap_bytes());
    let at_columns =
        Vec::from_iter((0..width as u32).map(|column| sets.of(by_column[column].iter().copied())));
    let spread = columns(&at_columns, &mut sets)?;
    let (column_of, column_sets) = sets.classes(&spread)?;
    Ok(Block::merging_rows([row_of, column_of], &sets.listed(&column_sets)?, row_sets.len()))
}

/// The pairs of `network` between the vertices that are wanted on each side, as two quotients. One has the paths
/// that pass a *pivot*, which is a part that reaches many ends. The rows of the other are short.
pub(super) fn paths(
    network: &Network,
    is_wanted: impl Fn(Side, u32) -> bool,
    account: &mut Account,
) -> Result<Value, Stop> {
    let vertex_count = network.part_of(Side::Rows).len();
    let only_wanted = |side: Side, mut spread: Spread| {
        (0..)
            .zip(&mut spread)
            .filter(|it| !is_wanted(side, it.0))
            .for_each(|(_, set)| *set = RowId::EMPTY);
        spread
    };
    let (mut sets, mut pivots) = (Sets::new(account, BYTES_PER_VERTEX * vertex_count), Vec::new());
    sets.charge(40 * vertex_count, 0)?;
    let (mut column_of, mut ends) = (vec![NO_CLASS; vertex_count], Vec::new());
    for (vertex, &part) in
        (0..).zip(network.part_of(Side::Columns)).filter(|it| is_wanted(Side::Columns, it.0))
    {
        column_of[vertex as usize] = ends.len() as u32;
        ends.push((part, sets.of([ends.len() as u32])));
    }
    let spread =
        network.gather(Side::Rows, ends.iter().copied(), &mut sets, |part, set, sets| {
            let is_pivot = sets.store.row_len(set) > PIVOT_FROM;
            pivots.extend(is_pivot.then_some(part));
            if is_pivot { RowId::EMPTY } else { set }
        })?;
    let (row_of, row_sets) = sets.classes(&only_wanted(Side::Rows, spread))?;
    let short = Block::quotient([row_of, column_of], sets.listed(&row_sets)?, ends.len());

    let from_pivots = |side, at_pivots: &[RowId], sets: &mut Sets<'_>| {
        let at_parts = pivots.iter().copied().zip(at_pivots.iter().copied());
        network
            .gather(side, at_parts, sets, |_, set, _| set)
            .map(|spread| only_wanted(side, spread))
    };
    let to_pivots = |sets: &mut Sets<'_>| {
        let singles = Vec::from_iter((0..pivots.len() as u32).map(|pivot| sets.of([pivot])));
        from_pivots(Side::Rows, &singles, sets)
    };
    let onwards =
        |at_pivots: &[RowId], sets: &mut Sets<'_>| from_pivots(Side::Columns, at_pivots, sets);
    Ok(vec![
        short.into(),
        through_core(pivots.len(), to_pivots, onwards, vertex_count, account)?.into(),
    ])
}
