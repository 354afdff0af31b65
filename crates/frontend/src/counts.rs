//! How many pairs each source or each target has.

use std::borrow::Borrow;
use std::collections::HashMap;

use anyhow::Result;
use cflreach::cfl::Relation;
use cflreach::fastset::internal::Meter;
use cflreach::formats::Names;
use cflreach::{Budget, Exhausted};

use crate::write::{Item, Kind, Writer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Per {
    Source,
    Target,
}

/// Each vertex that is such an end of some pair of `blocks`, with the number of those. No shared row is
/// read twice.
pub fn per(
    end: Per,
    blocks: impl Iterator<Item = Result<impl Borrow<Relation>, Exhausted>>,
    budget: &Budget,
) -> Result<Vec<(u32, u64)>> {
    let (mut counts, mut meter) = (Vec::new(), Meter::new(budget, "counting"));
    let mut add = |vertex: u32, count: i64| {
        counts.resize(counts.len().max(vertex as usize + 1), 0);
        counts[vertex as usize] += count;
    };
    for block in blocks {
        let block = block?;
        let pairs: &Relation = block.borrow();
        match end {
            Per::Source => {
                pairs.sources().for_each(|from| add(from, pairs.successor_count(from) as i64))
            }
            Per::Target => add_targets(pairs, &mut add, &mut meter)?,
        }
    }
    Ok((0..)
        .zip(counts)
        .filter(|it| it.1 > 0)
        .map(|(vertex, count)| (vertex, count as u64))
        .collect())
}

fn add_targets(pairs: &Relation, add: &mut impl FnMut(u32, i64), meter: &mut Meter) -> Result<()> {
    let parts = Vec::from_iter(pairs.parts());
    // For each column, how many more ranges have it than the column before.
    let mut steps = Vec::from_iter(parts.iter().map(|part| vec![0; part.1.len() + 1]));
    let mut uses = HashMap::<_, i64>::new();
    for from in pairs.sources() {
        let (part, row, _) = pairs.row_in_part(from);
        *uses.entry((part as usize, row.stored())).or_default() += 1;
        if !row.range().is_empty() {
            steps[part as usize][row.range().start as usize] += 1;
            steps[part as usize][row.range().end as usize] -= 1;
        }
        add(from, pairs.successor_count(from) as i64 - row.len(parts[part as usize].0) as i64);
    }
    for counts in &mut steps {
        (1..counts.len()).for_each(|column| counts[column] += counts[column - 1]);
    }
    for ((part, row), count) in uses {
        let row = parts[part].0.row(row);
        row.iter().for_each(|column| steps[part][column as usize] += count);
        meter.spend(row.len() as u64, || 0)?;
    }
    for (part, counts) in parts.iter().zip(steps) {
        part.1.iter().zip(counts).for_each(|(&vertex, count)| add(vertex, count));
    }
    Ok(())
}

pub fn write(counts: &[(u32, u64)], vertices: &Names, writer: &mut Writer<'_>) -> Result<()> {
    writer.table("counts", &[("vertex", Kind::Vertex), ("count", Kind::Integer)], |writer| {
        counts.iter().try_for_each(|(vertex, count)| {
            writer.element(Item::Row(&[Item::Name(vertices.name(*vertex)), Item::Number(count)]))
        })
    })
}
