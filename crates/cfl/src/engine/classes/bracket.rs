//! A quotient between two edges. That unites no sets: it only gives its classes other members.

use cflreach_tc::Groups;

use super::block::{Block, NO_CLASS, Side};
use super::sets::Account;
use crate::Edge;
use crate::engine::strategy::Stop;
use crate::grammar::Terminal;
use crate::problem::Problem;

/// An edge as a terminal walks it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Walk {
    pub(super) index: u32,
    pub(super) from: u32,
    pub(super) to: u32,
}

/// Each way in which one of `terminals` walks an edge.
pub(super) fn walks<'a>(
    problem: &'a Problem<'_>,
    terminals: &'a [Terminal],
) -> impl Iterator<Item = (Walk, Edge)> + 'a {
    problem.alphabet().terminal_edges(problem.graph).flat_map(move |walk| {
        terminals.iter().filter(move |terminal| terminal.symbol == walk.symbol).map(
            move |terminal| {
                let (from, to) =
                    if terminal.reversed { (walk.to, walk.from) } else { (walk.from, walk.to) };
                (Walk { index: walk.index, from, to }, walk.edge)
            },
        )
    })
}

/// The lists of `opening` and `closing` that have the same index. Both must ascend by it.
pub(super) fn with_same_index<'a, T>(
    opening: &'a [T],
    closing: &'a [T],
    index: impl Fn(&T) -> u32 + Copy + 'a,
) -> impl Iterator<Item = (&'a [T], &'a [T])> {
    opening.chunk_by(move |a, b| index(a) == index(b)).map(move |some| {
        let [start, end] =
            [0, 1].map(|past| closing.partition_point(|it| index(it) < index(&some[0]) + past));
        (some, &closing[start..end])
    })
}

/// The pairs of an opening edge, `inside`, and a closing edge with the same index. Each index has its own copy of
/// the classes that its edges touch.
pub(super) fn bracket(
    opening: &[Walk],
    inside: &Block,
    closing: &[Walk],
    account: &mut Account,
) -> Result<Block, Stop> {
    let (row_of, column_of) = (inside.class_of(Side::Rows), inside.class_of(Side::Columns));
    let (mut rows, mut columns) =
        (Vec::with_capacity(opening.len()), Vec::with_capacity(closing.len()));
    let (mut links, mut column_count) = (Groups::new(), 0);
    // For each class of the inside, one more than its latest copy.
    let [mut row_copies, mut column_copies] =
        [Side::Rows, Side::Columns].map(|side| vec![0; inside.class_count(side)]);
    let fixed_bytes = 24 * (opening.len() + closing.len()) + inside.heap_bytes();
    for (opening, closing) in with_same_index(opening, closing, |walk| walk.index) {
        let (first_row, first_column) = (links.key_count() as u32, column_count);
        account
            .charge(4 * (opening.len() + closing.len()), fixed_bytes + 2 * links.heap_bytes())?;
        for walk in closing {
            let Some(copy) = column_copies.get_mut(column_of[walk.from as usize] as usize) else {
                continue;
            };
            if *copy <= first_column {
                column_count += 1;
                *copy = column_count;
            }
            columns.push((walk.to, *copy - 1));
        }
        for walk in opening.iter().take_while(|_| column_count > first_column) {
            let row = row_of[walk.to as usize];
            if row == NO_CLASS {
                continue;
            }
            if row_copies[row as usize] <= first_row {
                let own = &inside.links(Side::Rows)[row];
                account.charge(own.len(), fixed_bytes + 8 * links.item_count())?;
                let copies = own.iter().map(|&column| column_copies[column as usize]);
                links.push(copies.filter(|&copy| copy > first_column).map(|copy| copy - 1));
                row_copies[row as usize] = links.key_count() as u32;
            }
            let copy = row_copies[row as usize] - 1;
            rows.extend((!links[copy].is_empty()).then_some((walk.from, copy)));
        }
    }
    Ok(Block::new([rows, columns], links, column_count as usize))
}
