//! Lines with tabs between their fields.

use std::borrow::Cow;
use std::io::{self, Write};

use cflreach::formats::quote;

use super::format::{Format, Item, Mark};

#[derive(Debug)]
pub struct Text;

impl Format for Text {
    fn item(&self, out: &mut dyn Write, item: Item<'_>) -> io::Result<()> {
        fields(out, item)?;
        if let Item::Page(_) = item { Ok(()) } else { out.write_all(b"\n") }
    }

    fn mark(&self, _: &mut dyn Write, _: Mark<'_>) -> io::Result<()> {
        Ok(())
    }

    fn has_details(&self) -> bool {
        false
    }

    fn extension(&self) -> Option<&'static str> {
        None
    }

    fn name<'a>(&self, name: &'a str) -> Cow<'a, str> {
        quote(name)
    }

    fn row_signs(&self) -> (&'static str, u8, u8) {
        ("", b'\t', b'\n')
    }
}

fn fields(out: &mut dyn Write, item: Item<'_>) -> io::Result<()> {
    match item {
        Item::Name(name) => out.write_all(quote(name).as_bytes()),
        Item::Word(text) => out.write_all(text.as_bytes()),
        Item::Number(number) => write!(out, "{number}"),
        Item::Null => Ok(()),
        Item::Report(report) | Item::Page(report) => write!(out, "{report}"),
        Item::Row([]) => out.write_all(b"()"),
        Item::Row([first, rest @ ..]) => {
            fields(out, *first)?;
            rest.iter().try_for_each(|&item| out.write_all(b"\t").and_then(|()| fields(out, item)))
        }
    }
}
