//! Tables with an edge a line: edge lists, CSV, TSV and Soufflé's facts.

mod dialect;
mod header;
mod labelled;
mod list;

use std::borrow::Cow;
use std::ops::Range;

pub(crate) use labelled::read_labelled;
pub(crate) use list::{read_list, read_relation};

use self::header::Header;
use crate::record::{Dialect, Records};
use crate::{Error, Format, GraphReader, Names, Text};

/// How many rows are looked at to tell the separator and the header.
const SAMPLED: usize = 100;
/// A thread is given at least this many bytes.
#[cfg(feature = "rayon")]
const LEAST_SHARE: usize = if cfg!(test) { 16 } else { 1 << 20 };
/// About what a row adds to the graph.
const BYTES_PER_ROW: usize = 24;

struct Row<'a> {
    fields: Vec<Cow<'a, str>>,
    span: Range<usize>,
}

/// The first rows of `text` from byte `start` on, up to any that is malformed.
fn sample(text: &Text, dialect: Dialect, start: usize) -> Vec<Row<'_>> {
    let mut records = Records::within(text, dialect, start..text.as_str().len());
    let next = || {
        records
            .advance()
            .ok()?
            .then(|| Row { fields: records.fields().to_vec(), span: records.span() })
    };
    std::iter::from_fn(next).take(SAMPLED).collect()
}

/// Where a row has the parts of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Layout {
    from: usize,
    to: usize,
    /// The label or the weight.
    value: Option<usize>,
    index: Option<usize>,
    least_fields: usize,
    most_fields: usize,
    /// The row, as a message describes it.
    shape: &'static str,
}

impl Layout {
    const fn by_place(to: usize, value: usize, fields: [usize; 2], shape: &'static str) -> Self {
        let [least_fields, most_fields] = fields;
        Self { from: 0, to, value: Some(value), index: Some(3), least_fields, most_fields, shape }
    }

    /// The two vertices of a row that has the right number of fields.
    #[inline]
    fn ends<'r>(&self, records: &'r Records<'_>) -> Result<[&'r str; 2], Error> {
        let count = records.fields().len();
        if count < self.least_fields || count > self.most_fields {
            let (shape, plural) = (self.shape, if count == 1 { "" } else { "s" });
            return Err(
                records.error(format_args!("expected {shape}, but found {count} field{plural}"))
            );
        }
        Ok([filled(records, self.from)?, filled(records, self.to)?])
    }
}

#[inline]
fn filled<'r>(records: &'r Records<'_>, column: usize) -> Result<&'r str, Error> {
    optional(records, Some(column))
        .ok_or_else(|| records.error(format_args!("field {} is empty", column + 1)))
}

#[inline]
fn optional<'r>(records: &'r Records<'_>, column: Option<usize>) -> Option<&'r str> {
    records.fields().get(column?).map(|field| &**field).filter(|field| !field.is_empty())
}

/// What the rows of a table, or of a part of it, are read into.
trait Part: Default + Send {
    #[cfg_attr(not(feature = "rayon"), expect(dead_code))]
    fn append(&mut self, later: Self);
    fn vertices(&self) -> &Names;
    fn warnings(&mut self) -> &mut Vec<String>;
}

struct Table<'a> {
    reader: &'a GraphReader,
    text: &'a Text,
    dialect: Dialect,
    header: Option<Header<'a>>,
    /// The first rows below the header.
    sample: Vec<Row<'a>>,
    body: Range<usize>,
}

impl<'a> Table<'a> {
    /// Finds the separator and the header of a table whose rows need `width` fields.
    fn open(
        reader: &'a GraphReader,
        text: &'a Text,
        format: Option<Format>,
        width: usize,
    ) -> Result<Self, Error> {
        let (dialect, start) = dialect::detect(text, format, width)?;
        let mut sample = sample(text, dialect, start);
        let header = Header::take(reader, text, dialect, &mut sample)?;
        let body = header.as_ref().map_or(start, Header::end)..text.as_str().len();
        Ok(Self { reader, text, dialect, header, sample, body })
    }

    fn records(&self) -> Records<'a> {
        Records::within(self.text, self.dialect, self.body.clone())
    }

    /// Lets `add` put each row into the result.
    fn read<P: Part>(
        &self,
        layout: &Layout,
        add: impl Fn(&mut P, &Records<'_>) -> Result<(), Error> + Sync,
    ) -> Result<P, Error> {
        let read_part = |bytes| {
            let (mut part, mut rows) = (P::default(), 0);
            let mut records = Records::within(self.text, self.dialect, bytes);
            while records.advance()? {
                self.reader.check_budget(self.text, rows, rows * BYTES_PER_ROW)?;
                add(&mut part, &records)?;
                rows += 1;
            }
            Ok((part, records.tight_comments().to_vec()))
        };
        #[cfg(feature = "rayon")]
        let shared = self.read_in_parallel(read_part);
        #[cfg(not(feature = "rayon"))]
        let shared = None;
        let (mut whole, comments) = shared.map_or_else(|| read_part(self.body.clone()), Ok)?;
        let doubts =
            [self.doubt_header(layout, whole.vertices()), self.doubt_comments(layout, &comments)];
        whole.warnings().extend(doubts.into_iter().flatten());
        Ok(whole)
    }

    /// `None` if the table is small or a part fails. A cut inside a quoted field fails the
    /// part before it, so only a reading of the whole can tell whether there is an error.
    #[cfg(feature = "rayon")]
    fn read_in_parallel<P: Part>(
        &self,
        read_part: impl Fn(Range<usize>) -> Result<(P, Vec<usize>), Error> + Sync,
    ) -> Option<(P, Vec<usize>)> {
        use rayon::prelude::*;

        let (bytes, Range { start, end }) = (self.text.as_str().as_bytes(), self.body.clone());
        let count = rayon::current_num_threads().min((end - start) / LEAST_SHARE);
        if count < 2 {
            return None;
        }
        let cut = |part: usize| {
            let near = start + (end - start) / count * part;
            memchr::memchr(b'\n', &bytes[near..]).map_or(end, |at| near + at + 1)
        };
        let cuts: Vec<_> = [start].into_iter().chain((1..count).map(cut)).chain([end]).collect();
        let parts = cuts.par_windows(2).map(|cuts| read_part(cuts[0]..cuts[1]).ok());
        parts.try_reduce_with(|(mut part, mut comments), (later, later_comments)| {
            part.append(later);
            comments.extend(later_comments);
            Some((part, comments))
        })?
    }

    fn doubt_header(&self, layout: &Layout, vertices: &Names) -> Option<String> {
        match &self.header {
            Some(header) => header.doubt(self.text, layout, vertices),
            None if self.reader.header.is_some() => None,
            None => header::doubt_absence(self.text, self.dialect, &self.sample),
        }
    }

    /// A line such as `#1 #2 a` may be an edge.
    fn doubt_comments(&self, layout: &Layout, comments: &[usize]) -> Option<String> {
        let width = self.sample.first().map_or(layout.least_fields, |row| row.fields.len());
        let is_like_a_row = |&&start: &&usize| {
            let line = self.text.as_str()[start..].split(['\n', '\r']).next();
            line.is_some_and(|line| line.split_whitespace().count() == width)
        };
        let message = "this line is taken as a comment; if it is an edge, put its first name in double quotes";
        comments.iter().find(is_like_a_row).map(|&start| self.text.warning_at(start, message))
    }
}

#[cfg(all(test, feature = "rayon"))]
mod tests {
    use quickcheck::{Gen, QuickCheck};

    use crate::{EdgeList, LabelledGraph, Text, Weights};

    #[test]
    fn threads_change_nothing() {
        fn property(rows: Vec<(u8, u8, u8)>) -> bool {
            let name = |id: u8| match id % 16 {
                0 => "\"x\n1,2,a\ny\"".to_owned(),
                1..8 => format!("v{}", id % 20),
                _ => (id % 30).to_string(),
            };
            let line = |&(from, to, label): &(u8, u8, u8)| {
                format!(
                    "{},{},{}\n",
                    name(from),
                    name(to),
                    ["a", "b,1", "b,2", "c"][label as usize % 4]
                )
            };
            let text = Text::new("g.csv", rows.iter().map(line).collect::<String>());
            let read = || {
                let file = LabelledGraph::read(&text, &"S -> a".parse().unwrap(), None).unwrap();
                let list = EdgeList::read(&text, Weights::Ignore).unwrap();
                let edges: Vec<_> =
                    file.graph.edges().map(|edge| (edge, file.graph.label(edge.label))).collect();
                format!("{:?} {edges:?} {:?}", file.vertices.iter().collect::<Vec<_>>(), list.edges)
            };
            let [one, four] = [1, 4].map(|threads| {
                rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(read)
            });
            one == four
        }
        QuickCheck::new()
            .rng(Gen::from_size_and_seed(30, 1))
            .tests(200)
            .quickcheck(property as fn(_) -> _);
    }
}
