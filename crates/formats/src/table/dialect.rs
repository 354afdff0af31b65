//! Telling what separates a table's fields.

use super::{Row, header, sample};
use crate::number::is_number;
use crate::record::{Dialect, is_printed_pair};
use crate::{Error, Format, Text};

/// The dialect of a table whose rows need `width` fields, and the byte at which it begins.
pub(super) fn detect(
    text: &Text,
    format: Option<Format>,
    width: usize,
) -> Result<(Dialect, usize), Error> {
    // Excel's own way to name the separator.
    if let [b's', b'e', b'p', b'=', separator @ (b',' | b';' | b'|' | b'\t'), b'\n' | b'\r', ..] =
        *text.as_str().as_bytes()
    {
        return Ok((Dialect::Sheet(separator), "sep=,\n".len()));
    }
    let trial = |dialect| Trial::new(text, dialect, width);
    // The last of the best wins: a comma may be a decimal mark, and the others may not.
    let best_sheet = |separators: &[u8]| {
        let trials = separators.iter().map(|&separator| trial(Dialect::Sheet(separator)));
        trials.max_by_key(|trial| trial.wide_rows).filter(Trial::fits)
    };
    let dialect = match (format, text.stem_and_extension().1.as_str()) {
        (Some(Format::Edges), _) => Dialect::Blanks,
        (Some(Format::Facts), _) => Dialect::Facts,
        (Some(Format::Tsv), _) => Dialect::Sheet(b'\t'),
        (Some(_), _) => best_sheet(b"|,;").map_or(Dialect::Sheet(b','), |sheet| sheet.dialect),
        (None, "tsv") if is_printed_pair(text, 0) && trial(Dialect::Sheet(b'\t')).fits() => {
            Dialect::Sheet(b'\t')
        }
        (None, "csv" | "tsv" | "tab") if let Some(sheet) = best_sheet(b"|,;\t") => sheet.dialect,
        (None, _) => {
            let tabs = trial(Dialect::Sheet(b'\t'));
            let is_mixed = |row: &Row<'_>| {
                mixes_tabs_and_spaces(row) && !is_printed_pair(text, row.span.start)
            };
            if tabs.fits() && !tabs.rows.iter().any(is_mixed) {
                Dialect::TabsOrBlanks(width)
            } else if let Some(sheet) = best_sheet(b"|,;") {
                choose(text, &sheet, &trial(Dialect::Blanks))?
            } else {
                Dialect::Blanks
            }
        }
    };
    Ok((dialect, 0))
}

/// The first rows, as one dialect reads them.
struct Trial<'a> {
    dialect: Dialect,
    rows: Vec<Row<'a>>,
    /// How many have enough fields for an edge.
    wide_rows: usize,
}

impl<'a> Trial<'a> {
    fn new(text: &'a Text, dialect: Dialect, width: usize) -> Self {
        let rows = sample(text, dialect, 0);
        let wide_rows = rows.iter().filter(|row| row.fields.len() >= width).count();
        Self { dialect, rows, wide_rows }
    }

    /// Titles and broken lines may be among the rows.
    fn fits(&self) -> bool {
        self.wide_rows > 0 && 2 * self.wide_rows >= self.rows.len()
    }

    fn is_even(&self) -> bool {
        self.rows.windows(2).all(|pair| pair[0].fields.len() == pair[1].fields.len())
    }

    fn fields(&self) -> impl Iterator<Item = &str> {
        self.rows.iter().flat_map(|row| &row.fields).map(|field| &**field)
    }
}

/// Whether tabs only align this row, or stand beside spaces that part numbers.
fn mixes_tabs_and_spaces(row: &Row<'_>) -> bool {
    let has_number = |field: &str| field.contains(' ') && field.split(' ').any(is_number);
    !header::has_known_names(row)
        && (row.fields.iter().any(|field| field.is_empty())
            || row.fields[0].split(' ').all(is_number)
                && row.fields.iter().any(|field| has_number(field)))
}

/// Chooses between a separator that fits and blanks, which may fit too.
fn choose(text: &Text, sheet: &Trial<'_>, blanks: &Trial<'_>) -> Result<Dialect, Error> {
    let separator = char::from(sheet.dialect.separator().unwrap_or_default());
    let is_inside_a_name = |field: &str| {
        let count = |marks: [char; 3]| field.matches(marks).count();
        count(['(', '[', '{']) != count([')', ']', '}'])
    };
    let only_pads = sheet.fields().all(|field| !field.contains(' '));
    let is_decimal_mark = |row: &Row<'_>| {
        let is_weight = |(column, field): (usize, &str)| {
            !field.contains(separator) || column >= 2 && is_number(field)
        };
        row.fields.iter().map(|field| &**field).enumerate().all(is_weight)
    };
    if sheet.wide_rows > blanks.wide_rows
        || only_pads && sheet.wide_rows == blanks.wide_rows
        || sheet.rows.iter().any(header::has_known_names)
    {
        Ok(sheet.dialect)
    } else if blanks.rows.iter().all(is_decimal_mark) || sheet.fields().any(is_inside_a_name) {
        Ok(Dialect::Blanks)
    } else if sheet.is_even() != blanks.is_even() {
        Ok(if sheet.is_even() { sheet.dialect } else { Dialect::Blanks })
    } else {
        let message = format!(
            "either `{separator}` or blanks could part these fields; say which with `--format csv` or `--format edges`"
        );
        Err(text.error_at(sheet.rows[0].span.start, message))
    }
}
