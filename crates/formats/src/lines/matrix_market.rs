//! Matrix Market. Entry (i, j) is an edge from vertex i to vertex j.

use super::numbered::{self, Numbering, check_line_end, for_each_line};
use crate::Error;
use crate::account::Finding;
use crate::bytes::Blocks;
use crate::page::Page;
use crate::place::Place;
use crate::raw::Value;
use crate::reading::{Reading, Wanted, Way};
use crate::record::Records;

const BANNER: &str = "matrixmarket";

/// Where the banner is, and what follows its first word. Some programs write one `%`, a blank
/// after it, or comments above it.
fn find_banner(head: Page<'_>) -> Option<(usize, &str)> {
    super::leading_comments(head).find_map(|(offset, comment)| {
        let (word, rest) = comment.split_at_checked(BANNER.len())?;
        let is_marked = head.content[offset..].starts_with('%');
        (is_marked && word.eq_ignore_ascii_case(BANNER)).then_some((offset, rest))
    })
}

pub(crate) fn has_banner(head: Page<'_>) -> bool {
    find_banner(head).is_some()
}

struct Banner {
    /// Whether every entry is listed, column after column, without its place.
    is_dense: bool,
    /// How many numbers an entry's value has.
    value_count: usize,
    /// The sign of each entry's mirror image, if it has one.
    mirror: Option<f64>,
}

impl Banner {
    fn read(head: Page<'_>, wanted: Wanted<'_>) -> Result<Self, Error> {
        let (offset, words) = find_banner(head).unwrap_or_default();
        let fail = |message: &str| Err(head.error_at(offset, message));
        let words = words.to_ascii_lowercase();
        let ["matrix", form @ ("coordinate" | "array"), field, symmetry] =
            words.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return fail("expected `%%MatrixMarket matrix coordinate FIELD SYMMETRY`");
        };
        let is_dense = form == "array";
        let value_count = match field {
            "pattern" if !is_dense => 0,
            "integer" | "unsigned-integer" | "real" | "double" => 1,
            "complex" if matches!(wanted, Wanted::Weights) => {
                return fail("complex numbers cannot be weights");
            }
            "complex" => 2,
            _ => return fail("the field must be `pattern`, `integer`, `real` or `complex`"),
        };
        let mirror = match symmetry {
            "general" => None,
            "symmetric" | "hermitian" => Some(1.0),
            "skew-symmetric" => Some(-1.0),
            _ => return fail("the symmetry must be `general`, `symmetric` or `skew-symmetric`"),
        };
        Ok(Self { is_dense, value_count, mirror })
    }

    /// The first row of `column` that a dense matrix lists.
    fn first_row(&self, column: u64) -> u64 {
        self.mirror.map_or(0, |sign| column + u64::from(sign < 0.0))
    }
}

/// A matrix whose line of sizes has been read.
struct Matrix {
    rows: Numbering,
    columns: Numbering,
    entries: u64,
    place: Place,
    found: u64,
    /// The row and the column of a dense matrix's next entry.
    next: (u64, u64),
    /// Whether there is an entry below the diagonal, and one above.
    triangles: [bool; 2],
}

pub(crate) fn read(
    reading: &mut Reading<'_>,
    head: Page<'_>,
    blocks: &mut Blocks<'_>,
) -> Result<(), Error> {
    reading.expect_no_labels()?;
    let (banner, mut matrix) = (Banner::read(head, reading.wanted)?, None::<Matrix>);
    for_each_line(reading, head, blocks, |reading, records| match &mut matrix {
        Some(matrix) => matrix.read_entry(reading, &banner, records),
        None => Matrix::read_sizes(&banner, records).map(|sizes| matrix = Some(sizes)),
    })?;
    let matrix = matrix.ok_or_else(|| head.error("the line `ROWS COLUMNS ENTRIES` is missing"))?;
    let account = &mut reading.account;
    if banner.value_count > usize::from(reading.wanted.has_weights()) {
        account.enter(Finding::LeftOut("the values of the entries".into()), None);
    }
    if matrix.rows.count != matrix.columns.count {
        account.enter(Finding::Bipartite, matrix.place.clone());
    }
    if matrix.found != matrix.entries {
        let finding = Finding::WrongCount { stated: matrix.entries, found: matrix.found };
        account.enter(finding, matrix.place);
        return Ok(());
    }
    if matches!(reading.wanted, Wanted::Weights)
        && !banner.is_dense
        && matrix.triangles != [true; 2]
        && reading.reader.direction.is_none()
    {
        let mut entries = reading.graph.edges.clone();
        entries.sort_unstable();
        if let Some(twice) = entries.windows(2).find(|pair| pair[0] == pair[1]) {
            reading.account.enter(
                Finding::RepeatedEntry([twice[0].0, twice[0].1].map(|id| u64::from(id) + 1)),
                None,
            );
        }
    }
    Numbering { first: 1, count: matrix.rows.count.max(matrix.columns.count) }.declare(reading)
}

impl Matrix {
    fn read_sizes(banner: &Banner, records: &Records<'_>) -> Result<Self, Error> {
        let sizes = numbered::whole_numbers(records.fields());
        let (rows, columns, stated) = match (sizes.as_deref(), banner.is_dense) {
            (Some(&[rows, columns, entries]), false) => (rows, columns, Some(entries)),
            (Some(&[rows, columns]), true) => (rows, columns, None),
            (_, false) => return Err(records.error("expected `ROWS COLUMNS ENTRIES`")),
            (_, true) => return Err(records.error("expected `ROWS COLUMNS`")),
        };
        numbered::check_vertex_count(records, rows.max(columns))?;
        if banner.mirror.is_some() && rows != columns {
            return Err(records.error("a symmetric matrix must be square"));
        }
        let entries = stated.unwrap_or_else(|| match banner.mirror {
            None => rows * columns,
            Some(_) => rows * (rows + 1) / 2 - rows * banner.first_row(0),
        });
        let [rows, columns] = [rows, columns].map(|count| Numbering { first: 1, count });
        let (place, next) = (records.place(), (banner.first_row(0), 0));
        Ok(Self { rows, columns, entries, place, found: 0, next, triangles: [false; 2] })
    }

    #[inline]
    fn read_entry(
        &mut self,
        reading: &mut Reading<'_>,
        banner: &Banner,
        records: &Records<'_>,
    ) -> Result<(), Error> {
        self.found += 1;
        let (from, to, values) = match records.fields() {
            values if banner.is_dense && values.len() == banner.value_count => {
                let (row, column) = self.next;
                let is_last_row = row + 1 >= self.rows.count;
                self.next = if is_last_row {
                    (banner.first_row(column + 1), column + 1)
                } else {
                    (row + 1, column)
                };
                (row as u32, column as u32, values)
            }
            [row, column, values @ ..]
                if !banner.is_dense && values.len() == banner.value_count =>
            {
                (self.rows.vertex(records, row)?, self.columns.vertex(records, column)?, values)
            }
            _ => {
                let place = ["ROW", "COLUMN"].into_iter().filter(|_| !banner.is_dense);
                let value = [&[][..], &["VALUE"], &["REAL", "IMAGINARY"]][banner.value_count];
                let shape: Vec<_> = place.chain(value.iter().copied()).collect();
                return Err(records.error(format_args!("expected `{}`", shape.join(" "))));
            }
        };
        let (mut weight, mut is_zero) = (f64::NAN, true);
        for value in values {
            let is_unused_nan = |_: &Error| {
                !reading.wanted.needs_weights(reading.reader)
                    && value.parse().is_ok_and(f64::is_nan)
            };
            let number = numbered::weight(reading, records, value)
                .or_else(|it| if is_unused_nan(&it) { Ok(f64::NAN) } else { Err(it) })?;
            is_zero &= number == 0.0;
            weight = if values.len() == 1 { number } else { f64::NAN };
        }
        let needs_values = banner.is_dense || reading.wanted.has_weights();
        check_line_end(reading, records, || {
            if values.is_empty() { self.columns.may_be_cut(to) } else { needs_values }
        });
        if banner.is_dense && is_zero {
            return Ok(());
        }
        let Some(sign) = banner.mirror.filter(|_| from != to) else {
            return reading
                .add_edge((from, to), Way::Forward, Value::weighing(weight), || records.place());
        };
        let side = usize::from(from < to);
        if !std::mem::replace(&mut self.triangles[side], true) && self.triangles[1 - side] {
            reading.account.enter(Finding::BothTriangles, records.place());
        }
        if sign > 0.0 || !reading.wanted.has_weights() {
            return reading
                .add_edge((from, to), Way::Both, Value::weighing(weight), || records.place());
        }
        reading.add_edge((from, to), Way::Forward, Value::weighing(weight), || records.place())?;
        reading.add_edge((from, to), Way::Backward, Value::weighing(-weight), || records.place())
    }
}
