//! Names as the command prints them.

use std::borrow::Cow;

use super::{Dialect, Records};
use crate::page::Page;

/// `name` as a field of an edge list: in quotes, if it would not read back without them.
///
/// ```
/// assert_eq!(cflreach_formats::quote("main"), "main");
/// assert_eq!(cflreach_formats::quote("New York"), "\"New York\"");
/// ```
pub fn quote(name: &str) -> Cow<'_, str> {
    let is_blank = |c: char| c <= ' ' || c.is_whitespace();
    let is_like_dot_attributes = name.starts_with('[') && name.contains('=');
    if name.is_empty()
        || is_like_dot_attributes
        || name == "\\N"
        || name.starts_with(['"', '#', '%', '\u{feff}'])
        || name.contains(is_blank)
    {
        format!("\"{}\"", name.replace('"', "\"\"")).into()
    } else {
        name.into()
    }
}

/// Whether a spreadsheet would run `name`, or would once its leading apostrophes were gone. A number is no formula.
#[doc(hidden)]
pub fn is_like_formula(name: &str) -> bool {
    let rest = name.trim_start_matches('\'');
    let is_number = rest.parse::<f64>().is_ok_and(f64::is_finite) || rest == "-inf";
    rest.starts_with(['\t', '\r'])
        || rest.trim_start().starts_with(['=', '+', '-', '@']) && !is_number
}

/// Whether the line at byte `start` is two names as [`quote`] gives them, with a tab between.
/// That is how pairs are printed, and they must read back whatever else they look like.
pub(crate) fn is_printed_pair(page: Page<'_>, start: usize) -> bool {
    let mut records = Records::new(page, Dialect::Sheet('\t').into());
    records.seek(start);
    records.advance().is_ok()
        && matches!(records.fields(), [from, to]
            if page.content[start..].starts_with(&format!("{}\t{}\n", quote(from), quote(to))))
}
