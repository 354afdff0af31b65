//! Comma-separated values with a header, as RFC 4180 has them but for the ends of lines.

use std::borrow::Cow;
use std::io::{self, Write};

use anyhow::Result;
use cflreach::formats::is_like_formula;

use super::format::{Begin, Table};
use super::format::{Format, Item, Mark};

#[derive(Debug)]
pub struct Csv;

impl Table for Csv {
    fn row(&mut self, out: &mut dyn Write, fields: &[Item<'_>]) -> Result<()> {
        for (at, &field) in fields.iter().enumerate() {
            out.write_all(if at == 0 { b"" } else { b"," })?;
            self.item(out, field)?;
        }
        Ok(out.write_all(b"\n")?)
    }
}

impl Format for Csv {
    fn item(&self, out: &mut dyn Write, item: Item<'_>) -> io::Result<()> {
        item.text().map_or(Ok(()), |text| out.write_all(self.name(&text).as_bytes()))
    }

    fn mark(&self, _: &mut dyn Write, _: Mark<'_>) -> io::Result<()> {
        Ok(())
    }

    fn has_details(&self) -> bool {
        false
    }

    fn extension(&self) -> Option<&'static str> {
        Some("csv")
    }

    fn table(&self) -> Option<Begin> {
        Some(|out, columns| {
            Self.row(out, &Vec::from_iter(columns.iter().map(|column| Item::Name(&column.0))))?;
            Ok(Box::new(Self))
        })
    }

    /// An apostrophe keeps a spreadsheet from running a name as a formula, and our reader takes it off again.
    fn name<'a>(&self, name: &'a str) -> Cow<'a, str> {
        let guard = if is_like_formula(name) { "'" } else { "" };
        // Where semicolons part a spreadsheet's fields, a formula could begin after one.
        let needs_quotes = name.contains([',', ';', '"', '\t', '\n', '\r'])
            || name.starts_with(['#', '%', '(', '{', '\\', '\u{feff}'])
            || name.trim().len() < name.len().max(1);
        match needs_quotes || !guard.is_empty() {
            true => format!("\"{guard}{}\"", name.replace('"', "\"\"")).into(),
            false => name.into(),
        }
    }

    fn row_signs(&self) -> (&'static str, u8, u8) {
        ("", b',', b'\n')
    }
}
