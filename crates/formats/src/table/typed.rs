//! Edges from a table with typed columns. Its names and first rows choose the layout as those of a text would.

use std::borrow::Cow;

use cflreach_support::threads;

use super::header::{self, Header};
use super::layout::{Basis, Layout};
use super::{Row, SAMPLED, Table, choice, declarations::Declarations, ids};
use crate::account::Finding;
use crate::advice::{Advice, Keyword};
use crate::labels::Labels;
use crate::names::Key;
use crate::number::{self, not_a_weight};
use crate::page::Page;
use crate::place::{Occurrences, Place};
use crate::raw::{NO_LABEL, RawGraph};
use crate::reading::{Reading, Wanted, Way};
use crate::record::Dialect;
use crate::roles::role;
use crate::typed::{Batch, Cell, Cells, Selection, TypedTable};
use crate::{Column, ColumnRole, Columns, Direction, Error, Format, Names};

/// Of the columns whose names say nothing, the first rows of at most so many are looked at.
const MOST_UNKNOWN: usize = 16;
/// How many of the latest labels are remembered by their cells' tokens.
const RECALLED_BITS: u32 = 10;
/// In the steps by which it is judged whether a second thread repays.
const WORK_PER_ROW: u64 = 16;

/// In place of a vertex's id: the cell is null, or its name has no id yet.
const NULL: u32 = u32::MAX;
const NEW: u32 = u32::MAX - 1;

/// Reads `typed`, whose edges go this `way`.
pub(crate) fn read(
    reading: &mut Reading<'_>,
    typed: &dyn TypedTable,
    way: Way,
) -> Result<(), Error> {
    reading.account.has_no_lines = true;
    // pandas keeps the numbers of its rows under such a name.
    let columns = typed.columns();
    let places = Vec::from_iter(
        (0..columns.len()).filter(|&at| !columns[at].0.starts_with("__index_level_")),
    );
    if places.is_empty() {
        return Ok(());
    }
    let mut layout = choose(reading, typed, &columns, &places).map_err(|error| error.at(None))?;
    let name = reading.account.file().to_owned();
    let fail = |message: String| Error::new(&name, message);
    for column in [&mut layout.label, &mut layout.index, &mut layout.weight] {
        column.take_if(|column| *column >= places.len());
    }
    if layout.from.max(layout.to) >= places.len()
        || matches!(reading.wanted, Wanted::Terminals(..)) && layout.label.is_none()
    {
        return Err(fail(format!(
            "expected {}, but found {} columns",
            layout.shape(reading.wanted),
            places.len()
        )));
    }
    let column =
        |at: usize| Column { name: Some(columns[places[at]].0.clone()), role: layout.role(at) };
    reading.account.columns = (0..places.len()).map(column).collect();
    let needed =
        Vec::from_iter((0..places.len()).filter(|&at| layout.role(at) != ColumnRole::LeftOut));
    for &at in &needed {
        if let (name, Some(kind)) = &columns[places[at]] {
            let remedy = Advice::new(
                "convert it to text or numbers, or name other `{}`",
                [Keyword::Columns.alone()],
            );
            return Err(fail(format!(
                "the column `{name}` holds {kind}, which cannot be the {}",
                layout.role(at)
            ))
            .with_remedy(remedy));
        }
    }
    let selected = Vec::from_iter(needed.iter().map(|&at| places[at]));
    let repetitive =
        Vec::from_iter([layout.label, layout.index].into_iter().flatten().map(|at| places[at]));
    let mut batches = typed
        .batches(Selection { columns: &selected, repetitive: &repetitive, sampled: None })
        .map_err(fail)?;
    let mut rows =
        Rows { layout: &layout, needed: &needed, done: 0, without_ends: Occurrences::default() };
    let mut next = batches.next();
    while let Some(found) = next {
        let (batch, added);
        batch = found.map_err(fail)?;
        (added, next) = threads::join(
            WORK_PER_ROW * batch.len as u64,
            || rows.add(reading, &batch),
            || batches.next(),
        );
        added.and_then(|()| reading.check_limits())?;
    }
    reading.account.enter_all(Finding::RowWithoutEnds, rows.without_ends);
    ids::settle(reading);
    if way == Way::Both || reading.reader.direction == Some(Direction::Both) {
        reading.graph.mirror();
    }
    Ok(())
}

/// The layout among the columns at `places`.
fn choose(
    reading: &mut Reading<'_>,
    typed: &dyn TypedTable,
    columns: &[(String, Option<String>)],
    places: &[usize],
) -> Result<Layout, Error> {
    let (name, reader) =
        (reading.account.file().to_owned(), reading.reader.clone().with_header(None));
    let head = Page { name: &name, content: "", first_line: 1 };
    let row = |fields: Vec<Cow<'static, str>>| Row { width: fields.len(), fields, span: 0..0 };
    let mut names = vec![row(places.iter().map(|&at| columns[at].0.clone().into()).collect())];
    let numbered_columns = header::numbered_columns(&reader, &names);
    let header = Header::take(
        &reader.with_header(true),
        head,
        Dialect::Sheet(','),
        numbered_columns.is_some(),
        &mut names,
    )?;

    let (mut unknown, is_stated) =
        (0..MOST_UNKNOWN, matches!(reading.reader.columns, Some(Columns::Named(_))));
    let is_telling = |&at: &usize| {
        columns[at].1.is_none() && (role(&columns[at].0).is_some() || unknown.next().is_some())
    };
    let sampled = match reading.wanted {
        Wanted::Nothing | Wanted::Terminals(..) if is_stated => Vec::new(),
        _ => Vec::from_iter(places.iter().copied().filter(is_telling)),
    };
    let mut sample = Vec::new();
    let selection = Selection { columns: &sampled, repetitive: &[], sampled: Some(SAMPLED) };
    for batch in (!sampled.is_empty())
        .then(|| typed.batches(selection))
        .transpose()
        .map_err(|it| head.error(it))?
        .into_iter()
        .flatten()
    {
        let batch = batch.map_err(|message| head.error(message))?;
        let field = |at, place| {
            batch.columns[sampled.binary_search(place).ok()?].get(at).text().map(Cow::into_owned)
        };
        let fields =
            |at| places.iter().map(|place| field(at, place).unwrap_or_default().into()).collect();
        sample.extend((0..batch.len.min(SAMPLED - sample.len())).map(|at| row(fields(at))));
        if sample.len() == SAMPLED {
            break;
        }
    }
    let table = Table {
        head,
        syntax: Dialect::Sheet(',').into(),
        header,
        numbered_columns,
        sample,
        body_start: 0,
    };
    if table.settle_membership(reading) {
        return Ok(Layout { lists_vertices: true, ..Layout::default() });
    }
    let layout = choice::choose(reading, &table, &Declarations::default())?;
    // The keys of an object have no order.
    let is_json = matches!(reading.account.format, Some(Format::JsonLines | Format::NodeLink));
    if layout.basis == Basis::Order && (places.len() > 2 || is_json) {
        reading.account.enter(Finding::ColumnsByOrder, None);
    }
    reading.account.close(reading.reader).map(|()| layout)
}

struct Rows<'a> {
    layout: &'a Layout,
    /// The columns that a batch has.
    needed: &'a [usize],
    done: usize,
    without_ends: Occurrences,
}

impl Rows<'_> {
    fn add(&mut self, reading: &mut Reading<'_>, batch: &Batch<'_>) -> Result<(), Error> {
        let (layout, len) = (self.layout, batch.len);
        let column = |column: Option<usize>| {
            Some(&*batch.columns[self.needed.binary_search(&column?).ok()?])
        };
        let ends = [layout.from, layout.to].map(|end| column(Some(end)).expect("a needed column"));
        // In the file of one label, the index is kept as a label.
        let (label, index) = if layout.label.is_some() {
            (layout.label, layout.index)
        } else {
            (layout.index, None)
        };
        let RawGraph { vertices, labels, .. } = &mut reading.graph;
        let (ids, labels) = threads::join(
            WORK_PER_ROW * len as u64,
            || vertex_ids(vertices, ends, len),
            || column(label).map(|label| label_ids(labels, label, column(index), len)),
        );
        let (weights, direction) = (column(layout.weight), column(layout.direction.map(|it| it.0)));
        for (row, (from, to)) in ids.into_iter().enumerate().filter(|_| !layout.lists_vertices) {
            if from.max(to) == NULL {
                match column(layout.vertex)
                    .and_then(|cells| cells.get(row).text())
                    .filter(|_| from == to)
                {
                    Some(name) => _ = reading.add_vertex(&name)?,
                    None => self.without_ends.add(Place::default),
                }
                continue;
            }
            let mut value = crate::raw::Value::NONE;
            value.label = labels.as_ref().map_or(NO_LABEL, |labels| labels[row]);
            if let Some(cells) = weights {
                value.weight = self.weight(reading, cells.get(row), row)?;
            }
            reading.gaps.notice(reading.wanted, value, Place::default);
            let way = match direction.and_then(|cells| cells.get(row).text()).zip(layout.direction)
            {
                Some((mark, (_, words))) => {
                    reading.follow_mark(Way::Forward, (words.way(&mark), &mark), Place::default)
                }
                None => Way::Forward,
            };
            if way != Way::Forward {
                reading.graph.push(to, from, value);
            }
            if way == Way::Forward || way == Way::Both && from != to {
                reading.graph.push(from, to, value);
            }
        }
        self.done += len;
        Ok(())
    }

    /// NaN is none.
    fn weight(&self, reading: &Reading<'_>, cell: Cell<'_>, row: usize) -> Result<f64, Error> {
        let fail = |message: &str| {
            Error::new(
                reading.account.file(),
                format_args!("row {}: {message}", self.done + row + 1),
            )
        };
        let weight = match cell {
            Cell::Null | Cell::Text("") => f64::NAN,
            Cell::Integer(number) => number as f64,
            Cell::Real(number) => number,
            Cell::Text(text) => match number::parse(text, reading.reader.decimal_mark) {
                None if reading.wanted.needs_weights(reading.reader) => {
                    return Err(fail(&not_a_weight(text, reading.reader.decimal_mark)));
                }
                weight => weight.unwrap_or(f64::NAN),
            },
        };
        if weight.is_nan() && self.layout.needs_weights {
            return Err(fail("the weight is null").with_remedy(Advice::new(
                "`{}` stands in for it",
                [Keyword::DefaultWeight.is("NUMBER")],
            )));
        }
        Ok(weight)
    }
}

/// The ends of each row, or [`NULL`]. Known names are looked up side by side, and new ones get their ids in the order
/// of the rows.
fn vertex_ids(names: &mut Names, ends: [&dyn Cells; 2], len: usize) -> Vec<(u32, u32)> {
    let known = &*names;
    let (sources, targets) = threads::join(
        WORK_PER_ROW * len as u64,
        || find_all(known, ends[0], len),
        || find_all(known, ends[1], len),
    );
    let mut ids = Vec::from_iter(sources.into_iter().zip(targets));
    for (row, (from, to)) in ids.iter_mut().enumerate() {
        if *from == NEW {
            *from = with_key(ends[0].get(row), |key| names.insert_key(key));
        }
        if *to == NEW {
            *to = with_key(ends[1].get(row), |key| names.insert_key(key));
        }
    }
    ids
}

/// For each row its id or [`NULL`], or [`NEW`] if it may have none yet. The loops that look up are short, so that their
/// waits for memory overlap.
fn find_all(names: &Names, cells: &dyn Cells, len: usize) -> Vec<u32> {
    let find = |key: Key<'_>| names.find(key).unwrap_or(NEW);
    let Some(numbers) = cells.small_numbers() else {
        let texts = Vec::from_iter((0..len).map(|row| cells.get(row).text()));
        let keys = Vec::from_iter(texts.iter().map(|text| text.as_deref().map(Key::of)));
        return keys.into_iter().map(|key| key.map_or(NULL, find)).collect();
    };
    let mut ids = Vec::from_iter(numbers.iter().map(|&it| names.find_paged(it).unwrap_or(NEW)));
    for (row, _) in numbers.iter().enumerate().filter(|it| *it.1 == u32::MAX) {
        ids[row] = with_key(cells.get(row), find);
    }
    ids
}

#[inline(always)]
fn with_key(cell: Cell<'_>, id: impl FnOnce(Key<'_>) -> u32) -> u32 {
    match cell {
        Cell::Integer(number @ 0..1_000_000_000) => id(Key::Number(number as u32)),
        Cell::Integer(number) => id(Key::of(itoa::Buffer::new().format(number))),
        _ => cell.text().map_or(NULL, |text| id(Key::of(&text))),
    }
}

fn label_ids(
    labels: &mut Labels,
    names: &dyn Cells,
    indexes: Option<&dyn Cells>,
    len: usize,
) -> Vec<u32> {
    let mut recalled = vec![None; 1 << RECALLED_BITS];
    let mut look_up = |row| {
        let index = indexes.and_then(|indexes| indexes.get(row).text());
        names.get(row).text().map_or(NO_LABEL, |name| labels.insert(&name, index.as_deref()))
    };
    let id = |row| {
        let Some(tokens) = names.token(row).zip(indexes.map_or(Some(0), |it| it.token(row))) else {
            return look_up(row);
        };
        let mixed = tokens.0 ^ tokens.1.rotate_left(41);
        let slot = (mixed as u64 ^ (mixed >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
            >> (64 - RECALLED_BITS);
        match &mut recalled[slot as usize] {
            Some((known, id)) if *known == tokens => *id,
            slot => slot.insert((tokens, look_up(row))).1,
        }
    };
    (0..len).map(id).collect()
}
