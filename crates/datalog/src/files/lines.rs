//! Cutting a file into rows and fields.

use std::borrow::Cow;

use memchr::{memchr, memchr2, memmem};

use crate::directive::Directive;
use crate::numbers::Dialect;

/// The byte at which a fault is, and what it is.
pub(super) type Fault = (usize, String);

pub(super) struct Rows<'a> {
    text: &'a [u8],
    /// Where the next row begins.
    pub(super) at: usize,
    delimiter: &'a [u8],
    has_quotes: bool,
    /// Whether a delimiter between `[` and `]` is part of its field.
    has_brackets: bool,
    is_forgiving: bool,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a [u8], at: usize, input: &'a Directive, dialect: Dialect) -> Self {
        let (delimiter, has_quotes) = (input.delimiter().as_bytes(), input.has_quotes);
        let has_brackets = !has_quotes && delimiter.contains(&b',');
        Self {
            text,
            at,
            delimiter,
            has_quotes,
            has_brackets,
            is_forgiving: dialect == Dialect::Forgiving,
        }
    }

    /// Where the line ends that byte `from` is on, and where the next begins.
    #[inline]
    pub(super) fn line_end(&self, from: usize) -> (usize, usize) {
        let rest = &self.text[from..];
        let found =
            if self.is_forgiving { memchr2(b'\n', b'\r', rest) } else { memchr(b'\n', rest) };
        let end = found.unwrap_or(rest.len());
        let next = end + if rest[end..].starts_with(b"\r\n") { 2 } else { found.is_some().into() };
        (from + end - usize::from(rest[..end].ends_with(b"\r")), from + next)
    }

    /// Puts the first `width` fields of the next row into `fields`, each with the byte that it begins at.
    /// Returns whether there was a row, and no line to pass over.
    #[inline]
    pub(super) fn next(
        &mut self,
        width: usize,
        fields: &mut Vec<(usize, Cow<'a, [u8]>)>,
    ) -> Result<bool, Fault> {
        fields.clear();
        if self.next_short(width, fields) {
            return Ok(true);
        }
        let (mut start, (mut end, next)) = (self.at, self.line_end(self.at));
        self.at = next;
        fields.clear();
        if self.is_forgiving && self.text[start..end].iter().all(|&byte| byte == b' ') {
            return Ok(false);
        }
        while fields.len() < width {
            if start > end {
                let (found, delimiter) = (fields.len(), self.delimiter.escape_ascii());
                let message = format!(
                    "expected {width} fields with `{delimiter}` between them, but this line has {found}; \
                    an `.input` says otherwise with `delimiter`, `columns` or `rfc4180`"
                );
                return Err((end, message));
            }
            let line = &self.text[start..end];
            let (field, after) = if self.has_quotes && line.starts_with(b"\"") {
                let (field, after) = self.quoted(start)?;
                (end, self.at) = self.line_end(after);
                if after < end && !self.text[after..].starts_with(self.delimiter) {
                    return Err((after, "expected the delimiter after this quote".into()));
                }
                (field.into(), after)
            } else {
                let length = self
                    .field_length(line)
                    .ok_or_else(|| (start, "the brackets of this field do not match".into()))?;
                (line[..length].into(), start + length)
            };
            fields.push((start, field));
            start = after + self.delimiter.len();
        }
        Ok(true)
    }

    /// Takes the next row if it has just `width` fields, each short and plain. A call to `memchr` for each would
    /// cost more than all else that is done with them.
    #[inline]
    fn next_short(&mut self, width: usize, fields: &mut Vec<(usize, Cow<'a, [u8]>)>) -> bool {
        const ONES: u128 = u128::MAX / 0xff;
        if self.delimiter != b"\t" || self.has_quotes {
            return false;
        }
        let mut start = self.at;
        for left in (0..width).rev() {
            let Some(&bytes) = self.text[start..].first_chunk() else { return false };
            // The lowest mark is at the first byte up to a blank. Those above it may be false.
            let word = u128::from_le_bytes(bytes);
            let marks = word.wrapping_sub(ONES * u128::from(b' ' + 1)) & !word & ONES << 7;
            let length = marks.trailing_zeros() as usize / 8;
            if length == 0 || bytes.get(length) != Some(if left == 0 { &b'\n' } else { &b'\t' }) {
                return false;
            }
            fields.push((start, self.text[start..][..length].into()));
            start += length + 1;
        }
        std::mem::replace(&mut self.at, start) < start
    }

    #[inline]
    fn field_length(&self, line: &[u8]) -> Option<usize> {
        let plain = || match *self.delimiter {
            [byte] => memchr(byte, line),
            _ => memmem::find(line, self.delimiter),
        };
        if !self.has_brackets {
            return Some(plain().unwrap_or(line.len()));
        }
        let mut depth = 0isize;
        let end = (0..line.len()).find(|&at| {
            let is_end = depth == 0 && line[at..].starts_with(self.delimiter);
            depth += if is_end {
                0
            } else {
                isize::from(line[at] == b'[') - isize::from(line[at] == b']')
            };
            is_end || depth < 0
        });
        match depth {
            0 => Some(end.unwrap_or(line.len())),
            _ => self.is_forgiving.then(|| plain().unwrap_or(line.len())),
        }
    }

    /// The field whose quote is at `start`, and the byte after its closing quote.
    fn quoted(&self, start: usize) -> Result<(Vec<u8>, usize), Fault> {
        let (mut field, mut at) = (Vec::new(), start + 1);
        loop {
            let length =
                memchr(b'"', &self.text[at..]).ok_or((start, "this quote is not closed".into()))?;
            field.extend_from_slice(&self.text[at..][..length]);
            at += length + 1;
            if self.text.get(at) != Some(&b'"') {
                return Ok((field, at));
            }
            field.push(b'"');
            at += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_fields_and_long_ones_are_cut_at_their_tabs() {
        cflreach_testing::check_seeds(60, |seed| {
            let mut random = fastrand::Rng::with_seed(seed);
            let (width, longest) = (random.usize(1..4), random.usize(2..20));
            let mut field = || {
                String::from_iter(
                    (0..random.usize(..longest))
                        .map(|_| ['a', '!', 'é', ' ', 'a', '7'][random.usize(..6)]),
                )
            };
            let table = Vec::from_iter(
                (0..20).map(|row| Vec::from_iter((0..width + row % 5 / 4).map(|_| field()))),
            );
            let text = String::from_iter(table.iter().map(|row| row.join("\t") + "\n"));
            let (text, delimiter) = (text.as_bytes(), b"\t");
            let mut rows = Rows {
                text,
                at: 0,
                delimiter,
                has_quotes: false,
                has_brackets: false,
                is_forgiving: false,
            };
            for row in table {
                let mut fields = Vec::new();
                assert_eq!(rows.next(width, &mut fields), Ok(true));
                assert!(
                    fields.iter().map(|it| &*it.1).eq(row[..width].iter().map(String::as_bytes))
                );
            }
        });
    }
}
