//! JSON, with each element of a long list on a line of its own.

use std::borrow::Cow;
use std::io::{self, Write};

use serde_json::{Value, to_writer};

use super::format::{Format, Item, Mark};

#[derive(Debug)]
pub struct Json;

impl Format for Json {
    fn item(&self, out: &mut dyn Write, item: Item<'_>) -> io::Result<()> {
        match item {
            Item::Name(text) | Item::Word(text) => Ok(to_writer(out, text)?),
            Item::Number(number) => write!(out, "{number}"),
            Item::Null => out.write_all(b"null"),
            Item::Report(report) | Item::Page(report) => Ok(to_writer(out, &report.json())?),
            Item::Row(items) => {
                out.write_all(b"[")?;
                for (at, &item) in items.iter().enumerate() {
                    out.write_all(if at == 0 { b"" } else { b"," })?;
                    self.item(out, item)?;
                }
                out.write_all(b"]")
            }
        }
    }

    fn mark(&self, out: &mut dyn Write, mark: Mark<'_>) -> io::Result<()> {
        let signs = match mark {
            Mark::Member { key, is_first } => {
                return write!(out, "{}{}:", if is_first { '{' } else { ',' }, self.name(key));
            }
            Mark::List => "[",
            Mark::Element { is_first: true } | Mark::EndOfWhole => "\n",
            Mark::Element { is_first: false } => ",\n",
            Mark::EndOfList => "\n]",
            Mark::End => "}\n",
        };
        out.write_all(signs.as_bytes())
    }

    fn has_details(&self) -> bool {
        true
    }

    fn extension(&self) -> Option<&'static str> {
        Some("json")
    }

    fn name<'a>(&self, name: &'a str) -> Cow<'a, str> {
        Value::from(name).to_string().into()
    }

    fn row_signs(&self) -> (&'static str, u8, u8) {
        (",\n[", b',', b']')
    }
}
