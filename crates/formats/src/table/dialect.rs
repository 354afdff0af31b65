//! Telling what separates a table's fields.

use super::{Row, header, sample};
use crate::account::Finding;
use crate::file_name::split_name;
use crate::number::is_number;
use crate::page::Page;
use crate::reading::Reading;
use crate::record::{Dialect, is_printed_pair};
use crate::{Error, Format, GraphReader, python};

/// Of separators that fit equally well, the last wins: a comma may be a decimal mark, and those
/// after it may not.
const SEPARATORS: [char; 3] = ['|', ',', ';'];
const SEPARATORS_AND_TAB: [char; 4] = ['|', ',', ';', '\t'];

/// The dialect of a table whose rows need `least_width` fields, and the byte at which it begins.
pub(super) fn choose(
    reading: &mut Reading<'_>,
    head: Page<'_>,
    format: Option<Format>,
    least_width: usize,
) -> Result<(Dialect, usize), Error> {
    let (declared, start) = declared_by_excel(head.content).unzip();
    if let Some(dialect) = reading.reader.stated_dialect().or(declared.map(Dialect::Sheet)) {
        let is_facts = format == Some(Format::Facts) && dialect == Dialect::Sheet('\t');
        return Ok((if is_facts { Dialect::Facts } else { dialect }, start.unwrap_or(0)));
    }
    let trials = Trials { reader: reading.reader, head, least_width };
    let (dialect, doubt) = match (format, split_name(head.name).1.as_str()) {
        (Some(Format::Edges), _) => (Dialect::Blanks, None),
        (Some(Format::Facts), _) => (Dialect::Facts, None),
        (Some(Format::Tsv), _) => (Dialect::Sheet('\t'), None),
        (Some(_), _) => {
            trials.best_sheet(&SEPARATORS).map_or((Dialect::Sheet(','), None), Choice::take)
        }
        (None, "tsv" | "tab") if trials.run(Dialect::Sheet('\t')).is_flawless() => {
            (Dialect::Sheet('\t'), None)
        }
        (None, "tsv") if is_printed_pair(head, 0) && trials.run(Dialect::Sheet('\t')).fits() => {
            (Dialect::Sheet('\t'), None)
        }
        (None, "csv" | "tsv" | "tab")
            if let Some(sheet) = trials.best_sheet(&SEPARATORS_AND_TAB) =>
        {
            sheet.take()
        }
        (None, _) => trials.any_dialect(),
    };
    if let Some(finding) = doubt {
        let first =
            sample(head, reading.reader.syntax(dialect), 0).first().map(|row| row.span.start);
        reading.account.enter(finding, first.map(|start| head.place(start)));
        reading.account.close(reading.reader)?;
    }
    Ok((dialect, 0))
}

/// The separator that a first line such as `sep=;` names, and where that line ends.
fn declared_by_excel(content: &str) -> Option<(char, usize)> {
    let rest = content.strip_prefix("sep=")?;
    let separator =
        rest.chars().next().filter(|sign| !sign.is_alphanumeric() && !" \"\n\r".contains(*sign))?;
    let end = "sep=".len() + separator.len_utf8();
    content[end..].starts_with(['\n', '\r']).then_some((separator, end + 1))
}

struct Trials<'a> {
    reader: &'a GraphReader,
    head: Page<'a>,
    least_width: usize,
}

/// The separator that fits best, and the doubt that another leaves.
struct Choice<'a> {
    trial: Trial<'a>,
    doubt: Option<Finding>,
}

impl Choice<'_> {
    fn take(self) -> (Dialect, Option<Finding>) {
        (self.trial.dialect, self.doubt)
    }
}

impl<'a> Trials<'a> {
    fn run(&self, dialect: Dialect) -> Trial<'a> {
        let occurs =
            dialect.separator().is_none_or(|separator| self.head.content.contains(separator));
        let rows =
            if occurs { sample(self.head, self.reader.syntax(dialect), 0) } else { Vec::new() };
        // A row whose last field is empty still shows the separator.
        let is_wide = |row: &&Row<'_>| row.fields.len() >= 2 && row.width >= self.least_width;
        Trial { dialect, wide_rows: rows.iter().filter(is_wide).count(), rows }
    }

    fn best_sheet(&self, separators: &[char]) -> Option<Choice<'a>> {
        let mut trials: Vec<_> =
            separators.iter().map(|&sign| self.run(Dialect::Sheet(sign))).collect();
        trials.retain(Trial::fits);
        if trials.len() > 1 {
            trials.sort_by_cached_key(|trial| {
                (trial.has_known_names(), trial.wide_rows, trial.is_even(), !trial.cuts_brackets())
            });
        }
        let trial = trials.pop()?;
        let rival = trials.iter().rfind(|rival| trial.is_rivalled_by(rival));
        let doubt = rival.map(|rival| Finding::RivalSeparator {
            chosen: trial.separator(),
            rival: rival.separator(),
        });
        Some(Choice { trial, doubt })
    }

    /// For a file whose name says nothing.
    fn any_dialect(&self) -> (Dialect, Option<Finding>) {
        let tabs = self.run(Dialect::Sheet('\t'));
        let is_mixed = |row: &Row<'_>| {
            mixes_tabs_and_spaces(row) && !is_printed_pair(self.head, row.span.start)
        };
        if tabs.fits() && !tabs.rows.iter().any(is_mixed) && tabs.wide_rows == tabs.rows.len() {
            return (Dialect::TabsOrBlanks(self.least_width), None);
        }
        let sheet = self.best_sheet(&SEPARATORS);
        let has_tabs = tabs.fits() && !tabs.rows.iter().any(is_mixed);
        match sheet {
            Some(sheet) if !has_tabs || sheet.trial.wide_rows > tabs.wide_rows => {
                match sheet.trial.beats_blanks(&self.run(Dialect::Blanks)) {
                    Some(true) => sheet.take(),
                    Some(false) if has_tabs => (Dialect::TabsOrBlanks(self.least_width), None),
                    Some(false) => (Dialect::Blanks, None),
                    None => (
                        sheet.trial.dialect,
                        Some(Finding::SeparatorOrBlanks(sheet.trial.separator())),
                    ),
                }
            }
            _ if has_tabs => (Dialect::TabsOrBlanks(self.least_width), None),
            _ => (Dialect::Blanks, None),
        }
    }
}

/// The first rows, as one dialect reads them.
struct Trial<'a> {
    dialect: Dialect,
    rows: Vec<Row<'a>>,
    /// How many have enough fields for an edge.
    wide_rows: usize,
}

impl Trial<'_> {
    fn separator(&self) -> char {
        self.dialect.separator().unwrap_or(' ')
    }

    /// Titles and broken lines may be among the rows.
    fn fits(&self) -> bool {
        self.wide_rows > 0 && 2 * self.wide_rows >= self.rows.len()
    }

    fn is_flawless(&self) -> bool {
        self.wide_rows > 0 && self.wide_rows == self.rows.len()
    }

    fn is_even(&self) -> bool {
        self.rows.windows(2).all(|pair| pair[0].width == pair[1].width)
    }

    fn has_known_names(&self) -> bool {
        self.rows.iter().take(header::SOUGHT).any(header::has_known_names)
    }

    fn fields(&self) -> impl Iterator<Item = &str> {
        self.rows.iter().flat_map(|row| &row.fields).map(|field| &**field)
    }

    /// Whether some name of the first column is in the second or the third too.
    fn do_edges_meet(&self) -> bool {
        let is_source = |name| self.rows.iter().any(|row| row.fields[0] == name);
        self.rows.iter().flat_map(|row| row.field(1).into_iter().chain(row.field(2))).any(is_source)
    }

    /// Whether it cuts between brackets, as the wrong separator does.
    fn cuts_brackets(&self) -> bool {
        self.fields().any(is_unbalanced)
    }

    /// Whether `rival` reads the rows as well, for no reason that this trial explains.
    fn is_rivalled_by(&self, rival: &Self) -> bool {
        let sign = rival.separator();
        // As in `2,5` and `Smith, Ann`.
        let is_explained = |field: &str| {
            is_number(field)
                || field.split(sign).skip(1).all(|after| after.starts_with(' ') && sign == ',')
        };
        rival.wide_rows >= self.wide_rows
            && (rival.is_even() || !self.is_even())
            && (rival.has_known_names() || !self.has_known_names())
            && (self.cuts_brackets() || !rival.cuts_brackets())
            && !self.rows.iter().all(|row| {
                row.fields.iter().enumerate().all(|(column, field)| {
                    is_explained(field)
                        && (column >= 2 || !field.contains(sign) || !is_number(field))
                })
            })
    }

    /// Whether this separator, and not blanks, parts the fields. `None` if either could.
    fn beats_blanks(&self, blanks: &Self) -> Option<bool> {
        let only_pads =
            self.fields().all(|field| !field.contains(' ') || python::is_dictionary(field));
        let is_decimal_mark = |row: &Row<'_>| {
            let is_weight = |(column, field): (usize, &str)| {
                !field.contains(self.separator()) || column >= 2 && is_number(field)
            };
            row.fields.iter().map(|field| &**field).enumerate().all(is_weight)
        };
        if self.wide_rows > blanks.wide_rows
            || only_pads && self.wide_rows == blanks.wide_rows
            || self.has_known_names()
        {
            Some(true)
        } else if blanks.rows.iter().all(is_decimal_mark) || self.cuts_brackets() {
            Some(false)
        } else if self.is_even() != blanks.is_even() {
            Some(self.is_even())
        } else {
            (blanks.cuts_brackets() || self.do_edges_meet() && !blanks.do_edges_meet())
                .then_some(true)
        }
    }
}

fn is_unbalanced(field: &str) -> bool {
    let count = |marks: [char; 3]| field.matches(marks).count();
    count(['(', '[', '{']) != count([')', ']', '}'])
}

/// Whether tabs only align this row, stand beside spaces that part numbers, or are inside a quoted
/// name between spaces.
fn mixes_tabs_and_spaces(row: &Row<'_>) -> bool {
    let has_number = |field: &str| {
        field.contains(' ') && !python::is_dictionary(field) && field.split(' ').any(is_number)
    };
    let opens_quote = |field: &str| field.contains(" \"") && field.matches('"').count() % 2 == 1;
    (row.fields.iter().any(|field| field.is_empty() || opens_quote(field))
        || row.fields.iter().any(|field| has_number(field))
            && row.fields[0].split(' ').all(is_number))
        && !header::has_known_names(row)
}
