//! Writing tuples as lines.

use crate::checked::Checked;
use crate::directive::Directive;
use crate::numbers::nine_digits;
use crate::types::Type;
use crate::values::{Value, Values};

pub(crate) struct Writer<'a> {
    pub(crate) program: &'a Checked,
    pub(crate) values: &'a Values,
    pub(crate) output: &'a Directive,
}

/// What is still to be written of a record.
enum Piece {
    Value(u32, Type),
    Sign(&'static str),
}

impl Writer<'_> {
    /// Soufflé parts the names by tabs unless a delimiter is given, even with `rfc4180`.
    pub(crate) fn header(&self) -> Option<String> {
        let names = &self.program.relations[self.output.relation].column_names;
        let joined = || names.join(self.output.delimiter.as_deref().unwrap_or("\t"));
        self.output.has_header.then(|| self.output.header.clone().unwrap_or_else(joined))
    }

    pub(crate) fn line(&self, tuple: &[u32], out: &mut Vec<u8>) {
        let columns = &self.program.relations[self.output.relation].columns;
        for (at, (&value, &of)) in tuple.iter().zip(columns).enumerate() {
            if at > 0 {
                out.extend_from_slice(self.output.delimiter().as_bytes());
            }
            let is_quoted = self.output.has_quotes && !of.is_numeric();
            out.extend(is_quoted.then_some(b'"'));
            if of.is_compound() {
                self.compound(value, of, out)
            } else {
                self.plain(value, of, out)
            }
            out.extend(is_quoted.then_some(b'"'));
        }
        out.extend_from_slice(if tuple.is_empty() { b"()\n" } else { b"\n" });
    }

    #[inline]
    fn plain(&self, value: u32, of: Type, out: &mut Vec<u8>) {
        match self.values.get(value) {
            _ if of == Type::Float => {
                out.extend(nine_digits(self.values.float(value).unwrap_or(f32::NAN)).as_bytes());
            }
            Value::Integer(number) => {
                out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes())
            }
            Value::Text(text) if !self.output.has_quotes => out.extend_from_slice(text),
            // Soufflé puts a backslash before the doubled quote, in a record or not.
            _ => self.values.text(value).iter().for_each(|&byte| match byte {
                b'"' => out.extend_from_slice(b"\\\"\""),
                _ => out.push(byte),
            }),
        }
    }

    fn compound(&self, value: u32, of: Type, out: &mut Vec<u8>) {
        let (types, mut waiting) = (&self.program.types, vec![Piece::Value(value, of)]);
        while let Some(piece) = waiting.pop() {
            let (value, of) = match piece {
                Piece::Value(value, of) => (value, of),
                Piece::Sign(sign) => {
                    out.extend_from_slice(sign.as_bytes());
                    continue;
                }
            };
            let ([open, close], fields, declared) = match (self.values.get(value), of) {
                (Value::Record(fields), Type::Record(record)) => {
                    (["[", "]"], fields, &types.records[record].1)
                }
                (Value::Branch(fields), _) => {
                    let name = self.values.name(fields[0]);
                    out.extend(format!("${name}").as_bytes());
                    (
                        if fields.len() > 1 { ["(", ")"] } else { [""; 2] },
                        &fields[1..],
                        &types.branches[&*name].1,
                    )
                }
                _ => {
                    let quotes = if self.output.has_quotes && of == Type::Symbol {
                        &b"\"\""[..]
                    } else {
                        b""
                    };
                    out.extend_from_slice(quotes);
                    self.plain(value, of, out);
                    out.extend_from_slice(quotes);
                    continue;
                }
            };
            waiting.push(Piece::Sign(close));
            for (at, (&field, &of)) in fields.iter().zip(declared).enumerate().rev() {
                waiting.push(Piece::Value(field, of));
                waiting.extend((at > 0).then_some(Piece::Sign(", ")));
            }
            waiting.push(Piece::Sign(open));
        }
    }
}
