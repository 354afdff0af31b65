//! The value that a field spells.

use crate::checked::Checked;
use crate::numbers::{Dialect, spell};
use crate::types::Type;
use crate::values::{Value, Values};

/// `None` if `text` is no value of the type.
#[inline]
pub(crate) fn parse_field(
    program: &Checked,
    of: Type,
    text: &[u8],
    values: &mut Values,
) -> Option<u32> {
    match (of, Value::of_text(text)) {
        (Type::Record(_) | Type::Sum(_), _) => Nested { program, rest: text, values }.parse(of),
        (Type::Symbol | Type::Unknown, value) => Some(values.intern(value)),
        (Type::Number | Type::Unsigned, value @ Value::Integer(0..=0x7fff_ffff)) => {
            Some(values.intern(value))
        }
        _ => {
            let mut text = str::from_utf8(text).ok()?;
            if program.dialect == Dialect::Forgiving {
                text = text.trim().trim_matches('"');
            }
            Some(values.insert(&spell(text, of, program.dialect)?))
        }
    }
}

/// Reads a record or a branch.
struct Nested<'a> {
    program: &'a Checked,
    rest: &'a [u8],
    values: &'a mut Values,
}

/// A record or a branch whose fields are being read.
struct Open<'a> {
    /// Of the fields that are still to come.
    types: &'a [Type],
    fields: Vec<u32>,
    is_branch: bool,
}

impl<'a> Nested<'a> {
    fn take(&mut self, sign: &[u8]) -> Option<()> {
        self.rest = self.rest.trim_ascii_start().strip_prefix(sign)?;
        Some(())
    }

    fn take_until(&mut self, is_end: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = self.rest.trim_ascii_start();
        let (taken, rest) =
            rest.split_at(rest.iter().position(|&it| is_end(it)).unwrap_or(rest.len()));
        self.rest = rest;
        taken
    }

    /// Lists nest as deeply as they are long, so the open records are kept on a stack.
    fn parse(mut self, mut of: Type) -> Option<u32> {
        let mut stack: Vec<Open<'a>> = Vec::new();
        loop {
            let is_in_branch = stack.last().is_some_and(|open| open.is_branch);
            let mut finished = self.begin(of, is_in_branch, &mut stack)?;
            loop {
                let Some(open) = stack.last_mut() else {
                    return finished.filter(|_| self.rest.trim_ascii().is_empty());
                };
                open.fields.extend(finished);
                if let Some((&next, later)) = open.types.split_first() {
                    (of, open.types) = (next, later);
                    finished.map_or(Some(()), |_| self.take(b","))?;
                    break;
                }
                let Open { fields, is_branch, .. } = stack.pop()?;
                self.take(if is_branch { b")" } else { b"]" })?;
                finished = Some(self.values.intern(if is_branch {
                    Value::Branch(&fields)
                } else {
                    Value::Record(&fields)
                }));
            }
        }
    }

    /// Reads a value without parts, or else opens one on `stack`.
    fn begin(
        &mut self,
        of: Type,
        is_in_branch: bool,
        stack: &mut Vec<Open<'a>>,
    ) -> Option<Option<u32>> {
        let types = &self.program.types;
        match of {
            Type::Record(_) if self.take(b"nil").is_some() => {
                return Some(Some(self.values.insert("nil")));
            }
            Type::Record(record) => {
                self.take(b"[")?;
                stack.push(Open {
                    types: &types.records[record].1,
                    fields: Vec::new(),
                    is_branch: false,
                });
            }
            Type::Sum(sum) => {
                self.take(b"$")?;
                let name = self
                    .take_until(|byte| !byte.is_ascii_alphanumeric() && !b"_?.".contains(&byte));
                let name = str::from_utf8(name).ok()?;
                let (_, types) = types.branches.get(name).filter(|branch| branch.0 == sum)?;
                let fields = vec![self.values.insert(name)];
                if self.take(b"(").is_none() {
                    return types
                        .is_empty()
                        .then(|| Some(self.values.intern(Value::Branch(&fields))));
                }
                stack.push(Open { types, fields, is_branch: true });
            }
            Type::Symbol if self.take(b"\"").is_some() => {
                let (mut text, mut rest) = (Vec::new(), self.rest.iter());
                while let Some(&byte) = Some(rest.next()?).filter(|&&byte| byte != b'"') {
                    text.push(if byte == b'\\' { *rest.next()? } else { byte });
                }
                self.rest = rest.as_slice();
                return Some(Some(self.values.intern(Value::of_text(&text))));
            }
            _ => {
                let close = if is_in_branch { b')' } else { b']' };
                let text = self.take_until(|byte| byte == b',' || byte == close);
                return parse_field(self.program, of, text, self.values).map(Some);
            }
        }
        Some(None)
    }
}
