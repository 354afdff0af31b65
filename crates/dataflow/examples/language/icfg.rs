//! Files of numbers, as a compiler would write them.
//!
//! `F NAME ENTRY PARAMETERS` begins a function, and `N KIND ASSIGNED CALLEE READ NEXT` is one of its statements. Both
//! are numbered from 0 through the whole file. KIND is `gen` for a declaration, `asg`, `call` or `ret`. ASSIGNED is
//! 0 for no variable. READ and NEXT are lists with commas, or `-`.

use super::{Code, Function, Kind};

impl Code {
    /// The error gives the line.
    pub(crate) fn from_icfg(text: &[u8]) -> Result<Self, String> {
        let (mut code, mut next, mut lines) = (Self::default(), Vec::new(), Vec::new());
        let mut fields = Fields { rest: text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text) };
        for line in 1_u32.. {
            let is_sound = match fields.word() {
                b"" if fields.rest.is_empty() => break,
                b"" => Some(()),
                b"F" => code.add_function(&mut fields),
                b"N" => {
                    lines.push(line);
                    code.add_statement(&mut fields, &mut next)
                }
                _ => None,
            };
            is_sound.and_then(|()| fields.end_line()).ok_or_else(|| {
                format!("{line}: expected `F NAME ENTRY PARAMETERS`, or after it `N KIND ASSIGNED CALLEE READ NEXT`")
            })?;
        }
        let ends = code.owners.iter().skip(1).map(|it| it.0).chain([code.statements().end]);
        for (&(first, number), end) in code.owners.iter().zip(ends) {
            let (function, own) = (&code.functions[number as usize], first..end);
            let calls_unknown = |at| matches!(code.kind(at), Kind::Call { callee } if callee as usize >= code.functions.len());
            let leaves = |at| !code.next(at).iter().all(|next| own.contains(next));
            if let Some(at) = own.clone().find(|&at| calls_unknown(at) || leaves(at)) {
                return Err(format!(
                    "{}: no such callee, or a successor outside the function",
                    lines[at as usize]
                ));
            }
            if !function.entry.is_some_and(|entry| own.contains(&entry)) {
                return Err(format!(" the entry of `{}` is none of its statements", function.name));
            }
        }
        Ok(code)
    }

    fn add_function(&mut self, fields: &mut Fields<'_>) -> Option<()> {
        let name = String::from_utf8_lossy(fields.word()).into_owned();
        let (entry, parameters) = (Some(fields.number()?), fields.number()?);
        self.owners.push((self.statements().end, self.functions.len() as u32));
        self.functions.push(Function { name, entry, parameters, variables: Vec::new() });
        Some(())
    }

    fn add_statement(&mut self, fields: &mut Fields<'_>, next: &mut Vec<u32>) -> Option<()> {
        self.owners.last()?;
        let (word, assigned, callee) = (fields.word(), fields.number()?, fields.number()?);
        let kind = match word {
            b"gen" => Kind::Declare,
            b"asg" => Kind::Assign,
            b"call" => Kind::Call { callee },
            b"ret" => Kind::Return,
            _ => return None,
        };
        let start = self.lists.len();
        next.clear();
        fields.list(&mut self.lists)?;
        fields.list(next)?;
        self.push(kind, assigned, start, next);
        Some(())
    }
}

struct Fields<'a> {
    rest: &'a [u8],
}

impl<'a> Fields<'a> {
    fn take(&mut self, byte: u8) -> bool {
        self.rest.strip_prefix(&[byte]).map(|rest| self.rest = rest).is_some()
    }

    fn skip_blanks(&mut self) {
        while let [b' ' | b'\t' | b'\r', rest @ ..] = self.rest {
            self.rest = rest;
        }
    }

    /// Empty at the end of a line.
    fn word(&mut self) -> &'a [u8] {
        self.skip_blanks();
        let length = self.rest.iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
        self.rest.split_off(..length).unwrap_or_default()
    }

    fn number(&mut self) -> Option<u32> {
        self.skip_blanks();
        let mut number = None;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest {
            number =
                Some(number.unwrap_or(0_u32).checked_mul(10)?.checked_add((digit - b'0').into())?);
            self.rest = rest;
        }
        number
    }

    fn list(&mut self, into: &mut Vec<u32>) -> Option<()> {
        self.skip_blanks();
        let mut has_more = !self.take(b'-');
        while has_more {
            into.push(self.number()?);
            has_more = self.take(b',');
        }
        Some(())
    }

    fn end_line(&mut self) -> Option<()> {
        self.skip_blanks();
        (self.take(b'\n') || self.rest.is_empty()).then_some(())
    }
}
