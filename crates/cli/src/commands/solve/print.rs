//! Lines `VERTEX VALUE`, or their JSON.

use std::io::{self, Write};

use anyhow::Result;
use cflreach::formats::quote;
use num_bigint::BigUint;

use crate::context::Context;

pub(super) enum Cell<'a> {
    Real(f64),
    Integer(&'a BigUint),
    Vertex(&'a str),
    Expression(String),
}

impl Cell<'_> {
    fn write(&self, out: &mut dyn Write, json: bool) -> io::Result<()> {
        match *self {
            Self::Real(number) if json && number.is_infinite() => write!(out, "\"{number}\""),
            Self::Real(0.0) => write!(out, "0"),
            Self::Real(number) if (1e-5..1e16).contains(&number.abs()) => write!(out, "{number}"),
            Self::Real(number) => write!(out, "{number:e}"),
            Self::Integer(number) => write!(out, "{number}"),
            Self::Vertex(name) if json => Ok(serde_json::to_writer(out, name)?),
            Self::Vertex(name) => write!(out, "{}", quote(name)),
            Self::Expression(ref text) if json => Ok(serde_json::to_writer(out, text)?),
            Self::Expression(ref text) => write!(out, "{text}"),
        }
    }
}

pub(super) fn values<'a, 'b>(
    context: &Context,
    rows: impl Iterator<Item = (&'a str, Cell<'b>)>,
) -> Result<()> {
    let json = context.json();
    let [open, first, before, between, after, close] = if json {
        ["{\"values\":[", "\n[", ",\n[", ",", "]", "\n]}\n"]
    } else {
        ["", "", "", "\t", "\n", ""]
    };
    context.print(|out| {
        out.write_all(open.as_bytes())?;
        for (index, (name, value)) in rows.enumerate() {
            out.write_all(if index == 0 { first } else { before }.as_bytes())?;
            Cell::Vertex(name).write(out, json)?;
            out.write_all(between.as_bytes())?;
            value.write(out, json)?;
            out.write_all(after.as_bytes())?;
            context.budget().check(0)?;
        }
        Ok(out.write_all(close.as_bytes())?)
    })
}

/// `name` as a symbol of an expression: in quotes, if it could be taken for notation.
pub(super) fn symbol(name: String) -> String {
    let is_notation = |c: char| c.is_whitespace() || "()|*+?#=∅\"'".contains(c);
    if name.is_empty() || name == "eps" || name.contains(is_notation) {
        format!("\"{}\"", name.replace('"', "\"\""))
    } else {
        name
    }
}
