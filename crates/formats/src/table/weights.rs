//! Reading weights before their decimal mark is known.
//!
//! Most weights are one number under either mark, or a number under only one, which settles the
//! mark. `1,234` and `1.234` are two numbers. They are read with a decimal point, and put right
//! at the end if need be.

use crate::Error;
use crate::account::Finding;
use crate::number::{self, DecimalMark, not_a_weight};
use crate::place::Place;
use crate::reading::Reading;
use crate::record::{Dialect, Records};

/// What the weights so far tell of the decimal mark.
#[derive(Default)]
pub(super) struct Decimals {
    /// The first weight that is a number only with a decimal point.
    only_with_point: Option<(String, Place)>,
    only_with_comma: Option<(String, Place)>,
    /// The first weight with two readings that has a point, and the first that has a comma.
    ambiguous: [Option<(String, Place)>; 2],
    /// Whether such a weight ends with 0, and whether some weight has no mark. Whoever writes `900`
    /// does not write `1.200` for 1.2.
    has_closing_zero: bool,
    has_whole_number: bool,
    /// Each edge whose weight is such as `1.234`.
    thousandfold: Vec<u32>,
    /// Each other edge whose weight has two readings, and the one with a decimal comma.
    comma_readings: Vec<(usize, f64)>,
}

impl Decimals {
    /// The weight `field` of edge number `edge`, and whether that reading is final.
    #[inline]
    pub(super) fn read(
        &mut self,
        records: &Records<'_>,
        field: &str,
        edge: usize,
    ) -> Option<(f64, bool)> {
        let example = || (field.to_owned(), records.place_of(field));
        match number::parse(field, None) {
            Some(plain) if self.only_with_point.is_some() => return Some((plain, true)),
            // A whole file may be like this, so it is worth not parsing again.
            Some(plain) if has_one_group(field) => {
                self.ambiguous[0].get_or_insert_with(example);
                self.has_closing_zero |= field.ends_with('0');
                self.thousandfold.push(edge as u32);
                return Some((plain, false));
            }
            Some(plain) if !field.bytes().any(|byte| byte == b'.') => {
                self.has_whole_number = true;
                return Some((plain, true));
            }
            _ => {}
        }
        match [DecimalMark::Point, DecimalMark::Comma].map(|mark| number::parse(field, Some(mark)))
        {
            [Some(point), Some(comma)] if point != comma && self.only_with_point.is_none() => {
                self.ambiguous[usize::from(field.contains(','))].get_or_insert_with(example);
                self.has_closing_zero |= field.ends_with('0');
                self.comma_readings.push((edge, comma));
                Some((point, false))
            }
            [Some(point), Some(_)] => Some((point, true)),
            [Some(point), None] => {
                self.only_with_point.get_or_insert_with(example);
                Some((point, true))
            }
            [None, Some(comma)] => {
                self.only_with_comma.get_or_insert_with(example);
                Some((comma, true))
            }
            [None, None] => None,
        }
    }

    /// Adds what was found in later rows, which have `earlier_edges` before them.
    #[cfg(feature = "rayon")]
    pub(super) fn append(&mut self, later: Self, earlier_edges: usize) {
        self.only_with_point = self.only_with_point.take().or(later.only_with_point);
        self.only_with_comma = self.only_with_comma.take().or(later.only_with_comma);
        for (first, later) in self.ambiguous.iter_mut().zip(later.ambiguous) {
            *first = first.take().or(later);
        }
        self.has_closing_zero |= later.has_closing_zero;
        self.has_whole_number |= later.has_whole_number;
        if self.only_with_point.is_none() {
            self.thousandfold
                .extend(later.thousandfold.iter().map(|edge| earlier_edges as u32 + edge));
            let readings = later.comma_readings.into_iter();
            self.comma_readings
                .extend(readings.map(|(edge, weight)| (earlier_edges + edge, weight)));
        }
    }

    /// Decides on the mark, and corrects the weights that were read with the other.
    pub(super) fn settle(self, reading: &mut Reading<'_>, dialect: Dialect) -> Result<(), Error> {
        let is_needed = reading.wanted.needs_weights(reading.reader);
        let mark = match (self.only_with_point, self.only_with_comma) {
            (Some(point), Some(comma)) => {
                let (mark, (field, place)) = if point.1.line < comma.1.line {
                    (DecimalMark::Point, comma)
                } else {
                    (DecimalMark::Comma, point)
                };
                let message = not_a_weight(&field, Some(mark));
                if is_needed {
                    return Err(Error::new(reading.account.file(), message).at(place));
                }
                reading.account.enter(Finding::BadWeight(message), place);
                DecimalMark::Point
            }
            (Some(_), None) => DecimalMark::Point,
            (None, Some(_)) => DecimalMark::Comma,
            (None, None) => {
                let [with_point, with_comma] = self.ambiguous;
                let has_comma = with_comma.is_some();
                let Some((field, place)) = with_comma.or(with_point) else { return Ok(()) };
                // Spreadsheets write semicolons because the comma is their decimal mark.
                let expects_comma = dialect == Dialect::Sheet(';');
                let mark = if has_comma && expects_comma {
                    DecimalMark::Comma
                } else {
                    DecimalMark::Point
                };
                if has_comma != expects_comma || self.has_closing_zero && self.has_whole_number {
                    let [point, comma] = [DecimalMark::Point, DecimalMark::Comma]
                        .map(|mark| number::parse(&field, Some(mark)).unwrap_or_default());
                    let taken = (!has_comma || expects_comma || !is_needed).then_some(mark);
                    reading
                        .account
                        .enter(Finding::AmbiguousNumber { field, point, comma, taken }, place);
                }
                mark
            }
        };
        if mark == DecimalMark::Comma {
            for edge in self.thousandfold {
                let weight = &mut reading.graph.weights[edge as usize];
                *weight = (*weight * 1000.0).round();
            }
            for (edge, weight) in self.comma_readings {
                reading.graph.weights[edge] = weight;
            }
        }
        Ok(())
    }
}

/// Whether a number in the notation of programs is such as `1.234` or `123.456`.
#[inline]
fn has_one_group(number: &str) -> bool {
    let [b'1'..=b'9', whole @ .., b'.', a, b, c] = number.as_bytes() else { return false };
    whole.len() < 3 && [a, b, c].into_iter().all(u8::is_ascii_digit)
}
