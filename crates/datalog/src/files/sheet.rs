//! The facts of one file.

use std::borrow::Cow;
use std::ops::Range;

use cflreach_fastset::Budget;
use cflreach_fastset::internal::Meter;
use cflreach_support::threads;

use super::field::parse_field;
use super::lines::{Fault, Rows};
use crate::checked::Checked;
use crate::directive::Directive;
use crate::error::Error;
use crate::program::Program;
use crate::rules::RelationId;
use crate::values::Values;

/// A thread gets at least this many bytes. Each part numbers its values anew, so few parts are best.
const SMALLEST_PART: usize = 1 << 19;
/// A field of up to this many bytes is looked up as quickly as it is compared.
const SHORT_FIELD: usize = 7;
/// About how long a byte takes to read, in nanoseconds.
const BYTE_NANOS: u64 = 3;

/// The facts of one file, on their way into [`Facts`](crate::Facts). Several can be read side by side.
///
/// ```
/// use cflreach_datalog::{Facts, Program, Sheet};
///
/// let program = Program::parse("p.dl", ".decl e(x: symbol, y: number) .input e(delimiter=\";\")")?;
/// let sheet = Sheet::read(&program, &program.inputs()[0], "e.facts", b"a;1\nb;02\n", &Default::default())?;
/// let mut facts = Facts::new(&program);
/// facts.add(sheet);
/// assert_eq!((facts.len(), facts.values().name(3)), (2, "2".into()));
/// # Ok::<(), cflreach_datalog::Error>(())
/// ```
#[derive(Debug)]
pub struct Sheet {
    pub(crate) relation: RelationId,
    pub(crate) parts: Vec<Part>,
}

/// Some lines of a file, in ids of their own.
#[derive(Debug, Default)]
pub(crate) struct Part {
    pub(crate) values: Values,
    pub(crate) tuples: Vec<u32>,
    pub(crate) count: usize,
}

impl Sheet {
    /// Reads `text` as one of the program's inputs says, in linear time. Errors call it `name`. Fields
    /// after the last that the relation has are passed over.
    ///
    /// # Errors
    /// A line has too few fields, a field is no value of its type, or the budget runs out.
    pub fn read(
        program: &Program,
        input: &Directive,
        name: &str,
        text: &[u8],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let file = File { program: &program.0, input, name, text };
        let rows = Rows::new(text, 0, input, program.0.dialect);
        let mut start = if input.has_header { rows.line_end(0).1 } else { 0 };
        // A quoted field may have a line's end in it.
        let count = if input.has_quotes { 1 } else { threads::count() };
        let (size, mut ranges) = ((text.len() / count).max(SMALLEST_PART), Vec::new());
        while start < text.len() {
            let end = rows.line_end(text.len().min(start + size)).1;
            ranges.push(std::mem::replace(&mut start, end)..end);
        }
        let parts =
            threads::map(text.len() as u64 * BYTE_NANOS, ranges, |range| file.part(range, budget));
        Ok(Self { relation: input.relation, parts: parts.into_iter().collect::<Result<_, _>>()? })
    }

    /// The text of each symbol and number that it has. Some may come more than once.
    pub fn names(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.parts.iter().flat_map(|Part { values, .. }| {
            (0..values.len() as u32).filter(|&id| !values.is_compound(id)).map(|id| values.name(id))
        })
    }
}

struct File<'a> {
    program: &'a Checked,
    input: &'a Directive,
    name: &'a str,
    text: &'a [u8],
}

impl File<'_> {
    fn part(&self, range: Range<usize>, budget: &Budget) -> Result<Part, Error> {
        let types = &self.program.relations[self.input.relation].columns;
        let columns = self.input.columns.clone().unwrap_or_else(|| (0..types.len()).collect());
        let width = columns.iter().max().map_or(0, |last| last.saturating_add(1));
        let mut rows =
            Rows::new(&self.text[..range.end], range.start, self.input, self.program.dialect);
        let (mut part, mut meter) = (Part::default(), Meter::new(budget, "reading"));
        let (mut fields, mut above) = (Vec::new(), Vec::<(usize, Cow<'_, [u8]>)>::new());
        while rows.at < range.end {
            meter.spend(1, || size_of_val(&part.tuples[..]) + part.values.heap_bytes())?;
            if !rows.next(width, &mut fields).map_err(|fault| self.error(fault))? {
                continue;
            }
            for (&column, &of) in columns.iter().zip(types) {
                let (start, field) = &fields[column];
                // Files are often sorted, and comparing is quicker than looking up.
                let id = if field.len() > SHORT_FIELD
                    && above.get(column).is_some_and(|above| above.1 == *field)
                {
                    Some(part.tuples[part.tuples.len() - types.len()])
                } else {
                    parse_field(self.program, of, field, &mut part.values)
                };
                part.tuples.push(id.ok_or_else(|| {
                    let (field, of) = (String::from_utf8_lossy(field), self.program.types.name(of));
                    let advice =
                        if part.count == 0 { "; `headers=true` skips a first line" } else { "" };
                    self.error((
                        *start,
                        format!("`{field}` is no value of the type `{of}`{advice}"),
                    ))
                })?);
            }
            part.count += 1;
            std::mem::swap(&mut fields, &mut above);
        }
        Ok(part)
    }

    #[cold]
    fn error(&self, (offset, message): Fault) -> Error {
        let rows = Rows::new(self.text, 0, self.input, self.program.dialect);
        let next = |&start: &usize| {
            Some(rows.line_end(start)).filter(|&(end, next)| end < next).map(|it| it.1)
        };
        let line =
            std::iter::successors(Some(0), next).take_while(|&start| start <= offset).count();
        Error::new(self.name, message).at(self.text, offset, line)
    }
}
