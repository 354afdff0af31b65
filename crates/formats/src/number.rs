//! Weights as people write them.

use crate::Error;
use crate::record::Records;

/// What stands between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// Without a mark, only the notation of programs is a number.
#[inline]
pub(crate) fn parse(field: &str, mark: Option<DecimalMark>) -> Option<f64> {
    let number = match mark {
        None => field.parse().ok(),
        Some(DecimalMark::Point) => parse_grouped(field, '.', ','),
        Some(DecimalMark::Comma) => parse_grouped(field, ',', '.'),
    };
    number.filter(|number: &f64| !number.is_nan())
}

/// Whether `field` is a finite number under either mark.
pub(crate) fn is_number(field: &str) -> bool {
    [DecimalMark::Point, DecimalMark::Comma]
        .into_iter()
        .any(|mark| parse(field, Some(mark)).is_some_and(f64::is_finite))
}

fn parse_grouped(field: &str, point: char, group_mark: char) -> Option<f64> {
    let digits = field.strip_prefix(['-', '−']);
    let sign = if digits.is_some() { "-" } else { "" };
    let digits = digits.unwrap_or(field);
    let (whole, fraction) = digits.split_at(digits.find(point).unwrap_or(digits.len()));
    let groups: Vec<_> = whole.split([group_mark, '\'', '’', ' ', '\u{a0}', '\u{202f}']).collect();
    if let [first, rest @ ..] = &groups[..]
        && !rest.is_empty()
        && (!(1..=3).contains(&first.len())
            || first.starts_with('0')
            || rest.iter().any(|group| group.len() != 3 || group.parse::<u16>().is_err()))
    {
        return None;
    }
    format!("{sign}{}{}", groups.concat(), fraction.replacen(point, ".", 1)).parse().ok()
}

#[inline]
pub(crate) fn parse_weight(
    records: &Records<'_>,
    field: &str,
    mark: Option<DecimalMark>,
) -> Result<f64, Error> {
    parse(field, mark).ok_or_else(|| {
        let reading = match mark.filter(|_| is_number(field)) {
            Some(DecimalMark::Point) => " with a decimal point",
            Some(DecimalMark::Comma) => " with a decimal comma",
            None => "",
        };
        records.error_in(field, format_args!("the weight `{field}` is not a number{reading}"))
    })
}
