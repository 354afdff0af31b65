//! What the formats share whose header counts their vertices and their edges.

use crate::Error;
use crate::account::Finding;
use crate::bytes::Blocks;
use crate::names::Key;
use crate::number::{self, not_a_weight};
use crate::page::Page;
use crate::reading::Reading;
use crate::record::{Dialect, Records};

/// A header must not claim any number of vertices, for each gets a name.
const MOST_VERTICES: u64 = 100_000_000;

/// Calls `read` for each line that has fields. Comments are never edges here, as no vertex's name
/// begins with their marks.
pub(super) fn for_each_line(
    reading: &mut Reading<'_>,
    head: Page<'_>,
    blocks: &mut Blocks<'_>,
    mut read: impl FnMut(&mut Reading<'_>, &Records<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let syntax = Dialect::Blanks.into();
    let comments = super::for_each_record(head, blocks, syntax, |records| read(reading, records))?;
    comments.enter(reading, |_, _| false);
    Ok(())
}

/// The numbers from `first` on that name `count` vertices.
#[derive(Clone, Copy)]
pub(super) struct Numbering {
    pub(super) first: u64,
    pub(super) count: u64,
}

impl Numbering {
    /// The id of the vertex that `field` names.
    #[inline]
    pub(super) fn vertex(self, records: &Records<'_>, field: &str) -> Result<u32, Error> {
        let id = field.parse::<u64>().ok().and_then(|number| number.checked_sub(self.first));
        id.filter(|&id| id < self.count).map(|id| id as u32).ok_or_else(|| {
            let (first, last) = (self.first, i128::from(self.count + self.first) - 1);
            records
                .error_in(field, format_args!("`{field}` is not an index from {first} to {last}"))
        })
    }

    /// Adds all the vertices to a graph that has no others, so that each has its id.
    pub(super) fn declare(self, reading: &mut Reading<'_>) -> Result<(), Error> {
        (self.first..self.first + self.count).try_for_each(|number| {
            reading.graph.vertices.insert_key(Key::Number(number as u32));
            reading.step()
        })
    }

    /// Whether `id`'s number with one more digit would name a vertex too.
    pub(super) fn may_be_cut(self, id: u32) -> bool {
        (1..self.first + self.count).contains(&((u64::from(id) + self.first) * 10))
    }
}

/// The fields as whole numbers, if all are.
pub(super) fn whole_numbers<S: AsRef<str>>(fields: &[S]) -> Option<Vec<u64>> {
    fields.iter().map(|field| field.as_ref().parse().ok()).collect()
}

#[inline]
pub(super) fn weight(
    reading: &Reading<'_>,
    records: &Records<'_>,
    field: &str,
) -> Result<f64, Error> {
    let mark = reading.reader.decimal_mark;
    number::parse(field, mark).ok_or_else(|| records.error_in(field, not_a_weight(field, mark)))
}

/// A count of lines does not show a cut within the last. This does, if `last_field_matters`.
#[inline]
pub(super) fn check_line_end(
    reading: &mut Reading<'_>,
    records: &Records<'_>,
    last_field_matters: impl FnOnce() -> bool,
) {
    let content = records.page().content;
    let is_open = records.span().end == content.len() && !content.ends_with(['\n', '\r']);
    if is_open && last_field_matters() {
        reading.account.enter(Finding::MayBeCutShort, records.place());
    }
}

/// Fails if the header on the current line declares more vertices than it may.
pub(super) fn check_vertex_count(records: &Records<'_>, count: u64) -> Result<(), Error> {
    if count <= MOST_VERTICES {
        return Ok(());
    }
    Err(records
        .error(format_args!("a header may declare at most {MOST_VERTICES} vertices"))
        .limit())
}
