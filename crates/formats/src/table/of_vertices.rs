//! Tables with a vertex a row.

use super::header::SOUGHT;
use super::{Row, is_null, sample};
use crate::account::Finding;
use crate::bytes::Blocks;
use crate::page::Page;
use crate::record::{Dialect, Records};
use crate::typed::{self, Selection, TypedTable};
use crate::{Account, Error, Format, GraphReader, Names, Source, VertexData, Vocabulary};

/// Of those that fit equally well, the last wins.
const DIALECTS: [Dialect; 5] = [
    Dialect::Blanks,
    Dialect::Sheet('|'),
    Dialect::Sheet(','),
    Dialect::Sheet(';'),
    Dialect::Sheet('\t'),
];

impl GraphReader {
    /// Reads a table with a header, whose first column names some of `vertices`. Rows for others are passed over.
    /// Of the reader's settings only the budget counts. It takes linear time.
    ///
    /// ```
    /// use cflreach_formats::{GraphReader, Source};
    ///
    /// let file = GraphReader::new().read_labelled(Source::new("flow", "a b x\n".as_bytes()), None)?;
    /// let table = Source::new("places.csv", "vertex,line\nb,12\nc,13\n".as_bytes());
    /// let (data, _) = GraphReader::new().read_vertex_data(table, &file.vertices, &file.vocabulary)?;
    /// assert_eq!(data.columns()[1].value(1), Some("12"));
    /// # Ok::<(), cflreach_formats::Error>(())
    /// ```
    ///
    /// # Errors
    /// The table is malformed, or a limit is reached.
    pub fn read_vertex_data(
        &self,
        mut source: Source<'_>,
        vertices: &Names,
        vocabulary: &Vocabulary,
    ) -> Result<(VertexData, Account), Error> {
        let reader = Self::new().with_budget(self.budget.clone());
        let mut rows = Rows {
            vertices,
            vocabulary,
            data: VertexData::default(),
            positions: Vec::new(),
            counts: [0; 2],
        };
        let mut account = Account::new(&source.name);
        if let Some(format @ (Format::Parquet | Format::Arrow)) = source.binary_format()? {
            rows.read_typed(&reader, &*typed::open(&reader, source, format)?, account.file())?;
        } else {
            let text;
            (text, account) = source.into_text(&reader.budget)?;
            let (page, mut nothing) = (text.page(), Blocks::of_text("", 1));
            match crate::detect::json_format(page) {
                Some(Format::JsonLines) => rows.read_typed(
                    &reader,
                    &typed::json::of_lines(&reader, page, &mut nothing)?,
                    page.name,
                )?,
                Some(_) => rows.read_typed(
                    &reader,
                    &typed::json::of_list(&reader, page, page.content, "")?,
                    page.name,
                )?,
                None => rows.read_text(&reader, page)?,
            }
        }
        if rows.counts[0] > 0 && rows.counts[1] == 0 {
            account.enter(Finding::NoKnownVertex, None);
        }
        account.close(&reader)?;
        Ok((rows.data, account))
    }
}

struct Rows<'a> {
    vertices: &'a Names,
    vocabulary: &'a Vocabulary,
    data: VertexData,
    /// Where `data` has each column of the table.
    positions: Vec<Option<usize>>,
    /// Of all rows, and of those that name a vertex.
    counts: [usize; 2],
}

impl Rows<'_> {
    fn read_text(&mut self, reader: &GraphReader, page: Page<'_>) -> Result<(), Error> {
        let trial = |dialect: Dialect| {
            let rows = sample(page, dialect.into(), 0);
            let header = header(&rows)?;
            let width = rows[header].width;
            let fitting =
                rows[header..].iter().filter(|row| (2..=width).contains(&row.width)).count();
            Some((fitting, dialect, rows[header].span.start))
        };
        let Some((_, dialect, start)) =
            DIALECTS.into_iter().filter_map(trial).max_by_key(|it| it.0)
        else {
            return Err(page
                .error_at(0, "expected a header with a column of vertices, and others beside it"));
        };
        let mut records = Records::new(page, dialect.into());
        records.seek(start);
        records.advance()?;
        self.name_columns(records.fields());
        while records.advance()? {
            if records.fields().len() > self.positions.len() {
                return Err(records.error("this row has more fields than the header"));
            }
            let field = |at: usize| {
                records.fields().get(at).map(|it| &**it).filter(|it| !is_null(&records, it))
            };
            self.add_row(field);
            if self.counts[0].is_multiple_of(1 << 12) {
                reader.check_limits(page.name, 0, page.content.len() + self.data.heap_bytes())?;
            }
        }
        Ok(())
    }

    /// Columns of lists, dates and the like are passed over.
    fn read_typed(
        &mut self,
        reader: &GraphReader,
        table: &dyn TypedTable,
        file: &str,
    ) -> Result<(), Error> {
        let columns = table.columns();
        let read = Vec::from_iter((0..columns.len()).filter(|&at| columns[at].1.is_none()));
        if read.first() != Some(&0) {
            return Err(Error::new(file, "the first column must have the names of vertices"));
        }
        self.name_columns(&Vec::from_iter(read.iter().map(|&at| &columns[at].0)));
        let fail = |message| Error::new(file, message);
        for batch in table
            .batches(Selection { columns: &read, repetitive: &[], sampled: None })
            .map_err(fail)?
        {
            let batch = batch.map_err(fail)?;
            (0..batch.len).for_each(|row| self.add_row(|at| batch.columns[at].get(row).text()));
            reader.check_limits(file, 0, self.data.heap_bytes())?;
        }
        Ok(())
    }

    fn name_columns(&mut self, names: &[impl AsRef<str>]) {
        self.positions = names.iter().map(|name| self.data.position(name.as_ref())).collect();
    }

    fn add_row<S: AsRef<str>>(&mut self, field: impl Fn(usize) -> Option<S>) {
        self.counts[0] += 1;
        let find = |name: &str| {
            let whole = || self.vertices.id(super::ids::without_fraction(name)?);
            self.vocabulary.vertex(self.vertices, name).or_else(whole)
        };
        let Some(vertex) = field(0).and_then(|name| find(name.as_ref())) else { return };
        self.counts[1] += 1;
        for (at, &position) in self.positions.iter().enumerate() {
            if let (Some(position), Some(value)) = (position, field(at)) {
                self.data.add(vertex, position, value.as_ref());
            }
        }
    }
}

/// The first row with several fields, unless that is a title above one with more, as most rows have.
fn header(rows: &[Row<'_>]) -> Option<usize> {
    let mut widths = Vec::from_iter(rows.iter().map(|row| row.fields.len()));
    widths.sort_unstable();
    let usual = *widths.get(widths.len() / 2)?;
    rows.iter().take(SOUGHT).position(|row| row.fields.len() >= usual.max(2))
}
