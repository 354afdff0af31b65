//! The pairs of a saved file, in the shared rows that they were found in.

use std::io::{self, Write};
use std::ops::Range;

use cflreach_cfl::Relation;
use cflreach_fastset::{DenseSet, RelationBuilder, RowBuilder};
use rustc_hash::FxHashMap;

use super::Saved;
use super::pages::{PageWriter, Section, numbers};
use crate::Error;

const WORD_BYTES: u64 = 12;
const ROW_BYTES: u64 = 28;

/// The row of one source.
struct Row {
    part: u32,
    /// Its columns are those of these words, and those of `range`.
    words: Range<u64>,
    range: Range<u32>,
    hides_loop: bool,
}

impl Row {
    fn of(bytes: &[u8]) -> Self {
        let fields = Vec::from_iter(numbers(bytes));
        let first = u64::from(fields[0]) | u64::from(fields[1]) << 32;
        let words = first..first.saturating_add(fields[2].into());
        Self { words, range: fields[3]..fields[4], part: fields[5], hides_loop: fields[6] != 0 }
    }
}

pub(super) fn write(
    pages: &mut PageWriter<impl Write>,
    pairs: &Relation,
    vertex_count: u32,
) -> io::Result<()> {
    let parts = Vec::from_iter(pairs.parts());
    pages.section(Section::Columns, |out| {
        out.write_numbers(parts.iter().flat_map(|part| part.1).copied())
    })?;
    let (mut written, mut word_count) = (FxHashMap::default(), 0u64);
    pages.section(Section::Words, |out| {
        for (part, row, _) in (0..vertex_count).map(|from| pairs.row_in_part(from)) {
            if row.is_empty() || written.contains_key(&(part, row.stored())) {
                continue;
            }
            let first = word_count;
            for (place, word) in
                parts[part as usize].0.row(row.stored()).words().filter(|it| it.1 != 0)
            {
                out.write_numbers([place, word as u32, (word >> 32) as u32])?;
                word_count += 1;
            }
            written.insert((part, row.stored()), (first, (word_count - first) as u32));
        }
        Ok(())
    })?;
    pages.section(Section::Rows, |out| {
        (0..vertex_count).map(|from| pairs.row_in_part(from)).try_for_each(
            |(part, row, hides_loop)| {
                let (first, count) =
                    written.get(&(part, row.stored())).copied().unwrap_or_default();
                let range = Some(row.range()).filter(|range| !range.is_empty()).unwrap_or_default();
                out.write_numbers([
                    first as u32,
                    (first >> 32) as u32,
                    count,
                    range.start,
                    range.end,
                    part,
                    hides_loop.into(),
                ])
            },
        )
    })
}

impl<A> Saved<A> {
    /// The vertices that its answer pairs with `source`, in time linear in them.
    pub fn successors(&mut self, source: u32) -> Result<Vec<u32>, Error> {
        let start = ROW_BYTES * u64::from(source);
        let row = Row::of(&self.pages.read(Section::Rows, start..start + ROW_BYTES)?);
        if row.words.is_empty() && row.range.is_empty() {
            return Ok(Vec::new());
        }
        let part = self.part(row.part)?;
        let mut columns = self.columns_of(&row, &part)?;
        columns.extend(row.range);
        columns.sort_unstable();
        let mut targets = Vec::with_capacity(columns.len());
        for run in columns.chunk_by(|one, next| one + 1 == *next) {
            let first = part.start + u64::from(run[0]);
            targets.extend(numbers(
                &self.pages.read(Section::Columns, 4 * first..4 * (first + run.len() as u64))?,
            ));
        }
        targets.retain(|&target| !row.hides_loop || target != source);
        Ok(targets)
    }

    /// The pairs of its answer from one of `sources` to one of `targets`, where `None` is all vertices. It takes time
    /// linear in the vertices, and in the distinct rows of those sources.
    pub fn pairs(
        &mut self,
        sources: Option<&[u32]>,
        targets: Option<&[u32]>,
    ) -> Result<Relation, Error> {
        let count = self.description.vertices;
        self.check_room(2 * ROW_BYTES * u64::from(count))?;
        let rows = self.pages.read(Section::Rows, 0..ROW_BYTES * u64::from(count))?;
        let [sources, targets] = [sources, targets]
            .map(|ends| ends.map(|ends| DenseSet::from_iter(ends.iter().copied())));
        let mut rows = Vec::from_iter((0..).zip(rows.chunks(ROW_BYTES as usize).map(Row::of)));
        let kept_loops = rows
            .iter()
            .any(|it| it.1.hides_loop)
            .then(|| rows.iter().filter(|it| !it.1.hides_loop).map(|it| it.0).collect());
        rows.retain(|(from, row)| {
            !(row.words.is_empty() && row.range.is_empty())
                && sources.as_ref().is_none_or(|it| it.contains(*from))
        });
        rows.sort_by_key(|(_, row)| row.part);
        let mut pairs = Relation::default();
        for rows in rows.chunk_by(|one, other| one.1.part == other.1.part) {
            self.append_part(&mut pairs, rows, targets.as_ref())?;
        }
        Ok(kept_loops.into_iter().fold(pairs, Relation::distinct_except))
    }

    /// Adds `rows`, which are of one part. Its columns that are `targets` are numbered anew, in their order.
    fn append_part(
        &mut self,
        pairs: &mut Relation,
        rows: &[(u32, Row)],
        targets: Option<&DenseSet>,
    ) -> Result<(), Error> {
        let part = self.part(rows[0].1.part)?;
        let columns = self.pages.read(Section::Columns, 4 * part.start..4 * part.end)?;
        let (mut builder, mut vertices, mut kept_before) =
            (RelationBuilder::new(), Vec::new(), vec![0]);
        for vertex in numbers(&columns) {
            if vertex >= self.description.vertices {
                return Err(self.pages.damaged());
            } else if targets.is_none_or(|it| it.contains(vertex)) {
                builder.column(vertices.len() as u32);
                vertices.push(vertex);
            }
            kept_before.push(vertices.len() as u32);
        }
        let (mut made, mut new) = (FxHashMap::default(), RowBuilder::new());
        let held = pairs.heap_bytes();
        for (from, row) in rows {
            let words = self.words_of(row, &part, made.contains_key(&row.words))?;
            for (place, word) in words {
                match targets {
                    None => new.insert_words(place, &[word]),
                    Some(_) => new.extend(columns_in(place, word).filter_map(|column| {
                        let [before, after] =
                            [0, 1].map(|step| kept_before[column as usize + step]);
                        (before < after).then_some(before)
                    })),
                }
            }
            let stored =
                *made.entry(row.words.clone()).or_insert_with(|| new.finish(builder.store_mut()));
            let [start, end] =
                [row.range.start, row.range.end].map(|column| kept_before[column as usize]);
            builder.set_row_and_range(vertices.len() as u32, stored, start..end);
            vertices.push(*from);
            if vertices.len().is_multiple_of(1 << 8) {
                self.check_room((held + builder.heap_bytes()) as u64)?;
            }
        }
        pairs.append(builder.build(), &vertices);
        Ok(())
    }

    /// Where the columns of a part are among all.
    fn part(&self, part: u32) -> Result<Range<u64>, Error> {
        let (before, rest) =
            self.description.parts.split_at_checked(part as usize).unwrap_or_default();
        let start: u64 = before.iter().copied().map(u64::from).sum();
        let end = rest.first().map(|&count| start + u64::from(count));
        Ok(start
            ..end
                .filter(|end| 4 * end <= self.pages.len(Section::Columns))
                .ok_or_else(|| self.pages.damaged())?)
    }

    fn columns_of(&mut self, row: &Row, part: &Range<u64>) -> Result<Vec<u32>, Error> {
        Ok(self
            .words_of(row, part, false)?
            .into_iter()
            .flat_map(|(place, word)| columns_in(place, word))
            .collect())
    }

    /// The words of `row`, unless they `are_known`. It fails unless all columns of the row are in `part`.
    fn words_of(
        &mut self,
        row: &Row,
        part: &Range<u64>,
        are_known: bool,
    ) -> Result<Vec<(u32, u64)>, Error> {
        let [start, end] = [row.words.start, row.words.end].map(|at| at.saturating_mul(WORD_BYTES));
        let bytes =
            if are_known { Vec::new() } else { self.pages.read(Section::Words, start..end)? };
        let word = |fields: &[[u8; 4]; 3]| {
            let [place, low, high] = fields.map(u32::from_le_bytes);
            (place, u64::from(low) | u64::from(high) << 32)
        };
        let (words, count) = (
            Vec::from_iter(bytes.as_chunks().0.as_chunks().0.iter().map(word)),
            part.end - part.start,
        );
        let is_inside = |&(place, word): &(u32, u64)| {
            word.checked_ilog2().is_some_and(|last| 64 * u64::from(place) + u64::from(last) < count)
        };
        let is_sound = row.range.start <= row.range.end
            && u64::from(row.range.end) <= count
            && words.iter().all(is_inside);
        if is_sound { Ok(words) } else { Err(self.pages.damaged()) }
    }
}

fn columns_in(place: u32, word: u64) -> impl Iterator<Item = u32> {
    let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(move |rest| 64 * place + rest.trailing_zeros())
}
