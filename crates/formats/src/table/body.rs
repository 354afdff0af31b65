//! Reading the rows of a table, on one thread or several.

use std::ops::Range;

use super::frames::{Frames, Line};
use super::{Layout, Table};
use crate::record::Records;
use crate::{Error, Names};

/// A thread is given at least this many bytes.
#[cfg(feature = "rayon")]
const LEAST_SHARE: usize = if cfg!(test) { 256 } else { 1 << 20 };
/// About what a row adds to the graph.
const BYTES_PER_ROW: usize = 24;

/// What the rows of a table, or of a part of it, are read into.
pub(super) trait Part: Default + Send {
    /// What an edge has beside its ends.
    type Value: Copy;

    fn push(&mut self, from: u32, to: u32, value: Self::Value);
    #[cfg_attr(not(feature = "rayon"), expect(dead_code))]
    fn append(&mut self, later: Self);
    fn vertices(&mut self) -> &mut Names;
    fn warnings(&mut self) -> &mut Vec<String>;
}

/// A part, and where its comments begin that may be rows.
type Read<P> = (P, Vec<usize>);

impl Table<'_> {
    /// Reads an edge from each row. `value` must not look at the row's vertices.
    pub(super) fn read<P: Part>(
        &self,
        layout: &Layout,
        value: impl Fn(&mut P, &Records<'_>) -> Result<P::Value, Error> + Sync,
    ) -> Result<P, Error> {
        let read_part = |bytes| self.read_part(bytes, layout, &value);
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

    fn read_part<P: Part>(
        &self,
        bytes: Range<usize>,
        layout: &Layout,
        value: impl Fn(&mut P, &Records<'_>) -> Result<P::Value, Error>,
    ) -> Result<Read<P>, Error> {
        let (content, mut at) = (&self.text.as_str()[..bytes.end], bytes.start);
        let (mut part, mut frames) = (P::default(), Frames::new());
        let mut records = Records::within(self.text, self.dialect, bytes);
        // `--columns` may name one column twice.
        let is_apart = |end| ![layout.value, layout.index].contains(&Some(end));
        let may_learn = is_apart(layout.from) && is_apart(layout.to);
        for rows in 0.. {
            self.reader.check_budget(self.text, rows, rows * BYTES_PER_ROW)?;
            let line = Line::at(content.as_bytes(), at);
            if let Some(line) = &line
                && let Some(value) = frames.value(line)
            {
                let name = |end: usize| &content[line.spans[end].clone()];
                let from = part.vertices().insert_number(line.numbers[0], || name(0));
                let to = part.vertices().insert_number(line.numbers[1], || name(1));
                part.push(from, to, value);
                at = line.end;
                continue;
            }
            records.seek(at);
            if !records.advance()? {
                break;
            }
            let (ends, value) = (layout.ends(&records)?, value(&mut part, &records)?);
            let [from, to] = ends.map(|name| part.vertices().insert(name));
            part.push(from, to, value);
            if let Some(line) = &line
                && may_learn
                && records.span() == (at..line.end)
                && (0..2).all(|end| std::ptr::eq(ends[end], &content[line.spans[end].clone()]))
            {
                frames.learn(line, value);
            }
            at = records.span().end;
        }
        Ok((part, records.tight_comments().to_vec()))
    }

    /// `None` if the table is small or a part fails. A cut inside a quoted field fails the
    /// part before it, so only a reading of the whole can tell whether there is an error.
    #[cfg(feature = "rayon")]
    fn read_in_parallel<P: Part>(
        &self,
        read_part: impl Fn(Range<usize>) -> Result<Read<P>, Error> + Sync,
    ) -> Option<Read<P>> {
        use rayon::prelude::*;

        let (bytes, Range { start, end }) = (self.text.as_str().as_bytes(), self.body.clone());
        let most = (end - start) / LEAST_SHARE;
        // Asking for the number of threads starts them.
        let count = if most < 2 { most } else { most.min(rayon::current_num_threads()) };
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
}

#[cfg(test)]
mod tests {
    use quickcheck::{Gen, QuickCheck};

    use crate::record::{Dialect, Records};
    use crate::{Columns, Format, GraphReader, Text, Weights};

    const NAMES: [&str; 12] = [
        "0",
        "7",
        "42",
        "1000",
        "5",
        "61",
        "07",
        "12345678",
        "99999999",
        "123456789",
        "v1",
        "\"x\n1,2,a\ny\"",
    ];
    const LABELS: [&str; 6] = ["a", "b", "call_7", "\"c\"", "5", "a_rather_long_label"];
    const ENDS: [&str; 5] = ["\n", "\n", "\r\n", " \n", "\n# note\n"];

    /// Frames and threads, against one record after the other.
    #[test]
    fn the_fast_ways_read_what_the_plain_way_does() {
        fn property(rows: Vec<(u8, u8, u8, u8)>, is_label_last: bool) {
            let pick = |options: &[&'static str], at: u8| options[at as usize % options.len()];
            let line = |&(from, to, label, end): &(u8, u8, u8, u8)| {
                let (to, label) = (pick(&NAMES, to), pick(&LABELS, label));
                let [second, third] = if is_label_last { [to, label] } else { [label, to] };
                format!("{},{second},{third}{}", pick(&NAMES, from), pick(&ENDS, end))
            };
            let text = Text::new("", rows.iter().map(line).collect::<String>());
            let order = if is_label_last { [0, 1, 2] } else { [0, 2, 1] };
            let mut records = Records::within(&text, Dialect::Sheet(b','), 0..text.as_str().len());
            let (mut expected, mut names) = (Vec::new(), Vec::new());
            while records.advance().unwrap() {
                expected.push(order.map(|column| records.fields()[column].to_string()));
            }
            for name in expected.iter().flat_map(|edge| &edge[..2]) {
                names.extend((!names.contains(&name)).then_some(name));
            }

            let columns = if is_label_last { Columns::LabelLast } else { Columns::LabelBetween };
            let reader = GraphReader::new()
                .with_format(Format::Csv)
                .with_header(false)
                .with_columns(columns);
            let read = || {
                let list = reader.edge_list(&text, Weights::AsLabels).unwrap();
                (list, reader.labelled(&text, &"S -> a".parse().unwrap()).unwrap())
            };
            #[cfg(feature = "rayon")]
            let pool =
                rayon::ThreadPoolBuilder::new().num_threads(1 + rows.len() % 4).build().unwrap();
            #[cfg(feature = "rayon")]
            let read = || pool.install(read);
            let (list, file) = read();

            assert!(
                list.vertices.iter().eq(names.iter().copied()) && file.vertices.iter().eq(names)
            );
            let name = |id| list.vertices.name(id);
            let listed = list.edges.iter().zip(&list.edge_labels);
            let listed = listed.map(|(&(from, to), label)| {
                [name(from), name(to), list.labels.name(label.unwrap())]
            });
            assert_eq!(listed.collect::<Vec<_>>(), expected);
            expected.sort_by_key(|edge| list.vertices.id(&edge[0]));
            let edges = file
                .graph
                .edges()
                .map(|edge| [name(edge.from), name(edge.to), file.graph.label(edge.label).0]);
            assert_eq!(edges.collect::<Vec<_>>(), expected);
        }
        QuickCheck::new()
            .rng(Gen::from_size_and_seed(250, 1))
            .tests(200)
            .quickcheck(property as fn(_, _));
    }
}
