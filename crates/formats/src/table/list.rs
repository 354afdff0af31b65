//! Tables whose edges have a weight, or nothing that matters.

use super::body::Part;
use super::header::Role;
use super::{Layout, Row, Table, optional};
use crate::number::{self, DecimalMark, is_number, parse_weight};
use crate::record::Dialect;
use crate::{Columns, EdgeList, Error, Format, GraphReader, Names, Text, Weights};

const ANY_AFTER: Layout = Layout::by_place(1, 2, [2, usize::MAX], "two vertices");
const WEIGHT_LAST: Layout = Layout::by_place(1, 2, [2, 3], "`U V [WEIGHT]`");
const LABEL_LAST: Layout = Layout::by_place(1, 2, [2, 3], "`U V [LABEL]`");
const INDEX_LAST: Layout = Layout::by_place(1, 2, [2, 3], "`U V [INDEX]`");
const BETWEEN: Layout = Layout::by_place(2, 1, [3, 3], "`U LABEL V`");

#[derive(Clone, Copy)]
pub(super) enum Value {
    Ignored,
    Weight(f64),
    Label(Option<u32>),
}

impl Part for EdgeList {
    type Value = Value;

    #[inline]
    fn push(&mut self, from: u32, to: u32, value: Value) {
        self.edges.push((from, to));
        match value {
            Value::Ignored => {}
            Value::Weight(weight) => self.weights.push(weight),
            Value::Label(label) => self.edge_labels.push(label),
        }
    }

    fn append(&mut self, later: Self) {
        self.append(later);
    }

    fn vertices(&mut self) -> &mut Names {
        &mut self.vertices
    }

    fn warnings(&mut self) -> &mut Vec<String> {
        &mut self.warnings
    }
}

pub(crate) fn read_list(
    reader: &GraphReader,
    text: &Text,
    format: Option<Format>,
    weights: Weights,
) -> Result<EdgeList, Error> {
    let table = Table::open(reader, text, format, 2)?;
    if reader.columns.is_none() && table.header.is_none() && has_labels_between(&table.sample) {
        let message = "the second column looks like labels; say `--columns ulv` if the lines are `U LABEL V`, or else `--columns uvl`";
        return Err(text.error_at(table.sample[0].span.start, message));
    }
    let mut list = read_edges(&table, weights, Role::Label, LABEL_LAST)?;
    list.warnings.extend(doubt_words(&table).filter(|_| weights == Weights::Ignore));
    list.warnings.extend(doubt_counts(&table, &list));
    Ok(list)
}

/// Many programs write the numbers of vertices and edges on the first line.
fn doubt_counts(table: &Table<'_>, list: &EdgeList) -> Option<String> {
    const FEWEST_EDGES: usize = 4;
    let row =
        table.sample.first().filter(|_| table.header.is_none() && table.reader.header.is_none())?;
    let [vertices, edges] = &row.fields[..] else { return None };
    let (vertices, edges): (usize, usize) = (vertices.parse().ok()?, edges.parse().ok()?);
    if edges < FEWEST_EDGES
        || edges != list.edges.len() - 1
        || vertices < list.vertices.len().saturating_sub(2)
    {
        return None;
    }
    let message = "this line is taken as an edge, but may count the vertices and edges; `--header yes` or `--header no` settles it";
    Some(table.text.warning_at(row.span.start, message))
}

/// Among lines of two fields, one with more words may be a title, or have a name with a space.
fn doubt_words(table: &Table<'_>) -> Option<String> {
    let pairs = table.sample.iter().filter(|row| row.fields.len() == 2).count();
    if table.dialect != Dialect::Blanks
        || table.reader.columns.is_some()
        || 2 * pairs <= table.sample.len()
    {
        return None;
    }
    let has_more = |row: &&Row<'_>| row.fields.iter().skip(2).any(|field| !is_number(field));
    let message = "only the first two words are read; a name with a space needs double quotes, and a title needs `#`";
    table.sample.iter().find(has_more).map(|row| table.text.warning_at(row.span.start, message))
}

/// Reads one file of a folder. It lists edges, whose indexes are read as their labels, or else
/// vertices.
pub(crate) fn read_relation(
    reader: &GraphReader,
    text: &Text,
    format: Option<Format>,
    weights: Weights,
) -> Result<EdgeList, Error> {
    let table = Table::open(reader, text, format, 2)?;
    if table.sample.iter().any(|row| row.fields.len() > 1) {
        return read_edges(&table, weights, Role::Index, INDEX_LAST);
    }
    let (mut list, mut records) = (EdgeList::default(), table.records());
    while records.advance()? {
        let [name] = records.fields() else { return Err(records.error("expected one vertex")) };
        list.vertices.insert(name);
    }
    Ok(list)
}

/// Whether words stand between two columns that share their numbers.
pub(super) fn has_labels_between(rows: &[Row<'_>]) -> bool {
    let is_id = |field: &str| field.parse::<u64>().is_ok();
    rows.iter().all(|row| matches!(&row.fields[..], [from, label, to] if is_id(from) && !is_id(label) && is_id(to)))
        && rows.iter().any(|row| rows.iter().any(|other| other.fields[0] == row.fields[2]))
}

/// `label_role` and `label_layout` say where to find what [`Weights::AsLabels`] asks for.
fn read_edges(
    table: &Table<'_>,
    weights: Weights,
    label_role: Role,
    label_layout: Layout,
) -> Result<EdgeList, Error> {
    let (role, by_place) = match weights {
        Weights::Ignore => (None, ANY_AFTER),
        Weights::Read => (Some(Role::Weight), WEIGHT_LAST),
        Weights::AsLabels => (Some(label_role), label_layout),
    };
    let columns = table.reader.columns.as_ref();
    let could_be_value = |column: usize| {
        weights != Weights::Read
            || table
                .sample
                .iter()
                .filter_map(|row| row.fields.get(column))
                .any(|field| is_number(field))
    };
    let layout = match (table.named_layout(role, could_be_value)?, columns) {
        (Some(layout), _) => layout,
        (None, Some(Columns::LabelBetween)) => BETWEEN,
        (None, _) => by_place,
    };
    let mark = table.reader.decimal_mark;
    read(table, &layout, weights, mark).or_else(|error| {
        if weights != Weights::Read || mark.is_some() || error.is_limit() {
            return Err(error);
        }
        read(table, &layout, weights, Some(find_decimal_mark(table, &layout)?))
    })
}

fn read(
    table: &Table<'_>,
    layout: &Layout,
    weights: Weights,
    mark: Option<DecimalMark>,
) -> Result<EdgeList, Error> {
    // In a spreadsheet, a weight that is missing among others was forgotten.
    let has_weight = |row: &Row<'_>| layout.value.is_some_and(|at| at < row.fields.len());
    let needs_weights =
        matches!(table.dialect, Dialect::Sheet(_)) && table.sample.iter().any(has_weight);
    table.read(layout, |list: &mut EdgeList, records| {
        Ok(match (weights, optional(records, layout.value)) {
            (Weights::Ignore, _) => Value::Ignored,
            (Weights::Read, Some(weight)) => Value::Weight(parse_weight(records, weight, mark)?),
            (Weights::Read, None)
                if needs_weights || layout.value.is_some_and(|at| at < records.fields().len()) =>
            {
                return Err(records.error("the weight is empty"));
            }
            (Weights::Read, None) => Value::Weight(1.0),
            (Weights::AsLabels, label) => {
                Value::Label(label.map(|label| list.labels.insert(label)))
            }
        })
    })
}

/// The mark of the first weight that is a number under only one.
fn find_decimal_mark(table: &Table<'_>, layout: &Layout) -> Result<DecimalMark, Error> {
    let (mut records, mut doubt) = (table.records(), None);
    while let Ok(true) = records.advance() {
        let Some(field) = optional(&records, layout.value) else { continue };
        match [DecimalMark::Point, DecimalMark::Comma].map(|mark| number::parse(field, Some(mark)))
        {
            [Some(_), None] => return Ok(DecimalMark::Point),
            [None, Some(_)] => return Ok(DecimalMark::Comma),
            [Some(point), Some(comma)] if doubt.is_none() && field.contains(',') => {
                let message = format!(
                    "`{field}` could be {point} or {comma}; say which with `--decimal point` or `--decimal comma`"
                );
                doubt = Some(records.error_in(field, message));
            }
            _ => {}
        }
    }
    match doubt {
        // Spreadsheets write semicolons because the comma is their decimal mark.
        Some(_) if table.dialect == Dialect::Sheet(b';') => Ok(DecimalMark::Comma),
        Some(error) => Err(error),
        None => Ok(DecimalMark::Point),
    }
}
