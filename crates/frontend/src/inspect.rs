//! How a graph file is read, what is left out of it, and what the graph then has.

use std::fmt::{self, Formatter};

use cflreach::formats::{Account, Inspection, NamedEdge, Note, quote};
use serde_json::{Value, json};

use crate::write::Report;

/// What was found, and how many of the first edges to show.
pub struct Summary(pub Inspection, pub usize);

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self(found, edge_count) = self;
        write_account(out, found.account())?;
        for member in found.account().members() {
            writeln!(out, "file\t{}", quote(member.file()))?;
            write_account(out, member)?;
        }
        for (prefix, iri) in found.vocabulary().prefixes() {
            writeln!(out, "prefix\t{prefix}:\t{}", quote(iri))?;
        }
        writeln!(out, "vertices\t{}", found.vertices().len())?;
        writeln!(out, "edges\t{}", found.edges().len())?;
        writeln!(out, "distinct edges\t{}", distinct_edges(found))?;
        for (label, count) in found.distinct_edges() {
            match label {
                Some(label) => writeln!(out, "label\t{}\t{count}", quote(label))?,
                None => writeln!(out, "no label\t{count}")?,
            }
        }
        for NamedEdge { from, to, label, index, weight, .. } in found.edges().take(*edge_count) {
            let names = [Some(from), Some(to), label, index].into_iter().flatten().map(quote);
            let fields: Vec<_> =
                names.chain(weight.map(|weight| weight.to_string().into())).collect();
            writeln!(out, "edge\t{}", fields.join("\t"))?;
        }
        Ok(())
    }
}

impl Report for Summary {
    fn json(&self) -> Value {
        let Self(found, edge_count) = self;
        let edge = |edge: NamedEdge<'_>| {
            // JSON has no infinite numbers.
            let weight = edge
                .weight
                .map(|it| if it.is_finite() { json!(it) } else { json!(it.to_string()) });
            json!({"from": edge.from, "to": edge.to, "label": edge.label, "index": edge.index, "weight": weight})
        };
        let label = |(label, count)| json!({"label": label, "distinct_edges": count});
        let prefixes = found.vocabulary().prefixes().map(|(prefix, iri)| (prefix, json!(iri)));
        let mut object = account_json(found.account());
        object["files"] = found.account().members().iter().map(account_json).collect();
        object["prefixes"] = prefixes.collect();
        object["vertices"] = found.vertices().len().into();
        object["edges"] = found.edges().len().into();
        object["distinct_edges"] = distinct_edges(found).into();
        object["labels"] = found.distinct_edges().map(label).collect();
        object["first_edges"] = found.edges().take(*edge_count).map(edge).collect();
        object
    }
}

fn write_account(out: &mut Formatter<'_>, account: &Account) -> fmt::Result {
    if let Some(format) = format_name(account) {
        writeln!(out, "format\t{format}")?;
    }
    if let Some(encoding) = account.encoding() {
        writeln!(
            out,
            "encoding\t{encoding}{}",
            if account.is_gzipped() { ", gzipped" } else { "" }
        )?;
    }
    if let Some(separator) = account.separator() {
        match separator {
            '\t' => writeln!(out, "separator\ttab")?,
            ' ' => writeln!(out, "separator\tspace")?,
            _ => writeln!(out, "separator\t{separator}")?,
        }
        match account.header_line() {
            Some(line) => writeln!(out, "header\tline {line}")?,
            None => writeln!(out, "header\tnone")?,
        }
    }
    for (number, column) in (1..).zip(account.columns()) {
        let name = column.name().map(quote);
        match (account.separator(), name) {
            (Some(_), Some(name)) => writeln!(out, "column\t{number}\t{}\t{name}", column.role())?,
            (None, Some(name)) => writeln!(out, "attribute\t{name}\t{}", column.role())?,
            (_, None) => writeln!(out, "column\t{number}\t{}", column.role())?,
        }
    }
    for note in account.notes() {
        let kind = if note.is_warning() { "warning" } else { "note" };
        let place = match (note.line(), note.count()) {
            (Some(line), 1) => format!("line {line}"),
            (Some(line), count) => format!("line {line} and {} more", count - 1),
            (None, 1) => "file".to_owned(),
            (None, count) => format!("{count} times"),
        };
        writeln!(out, "{kind}\t{place}\t{}", note.message())?;
    }
    Ok(())
}

/// A folder's file that was left out has none.
fn format_name(account: &Account) -> Option<&'static str> {
    let folder = (!account.members().is_empty()).then_some("folder");
    account.format().map(|format| format.name()).or(folder)
}

fn distinct_edges(found: &Inspection) -> usize {
    found.distinct_edges().map(|(_, count)| count).sum()
}

fn account_json(account: &Account) -> Value {
    let columns = account.columns().iter();
    let note = |note: &Note| {
        json!({
            "line": note.line(),
            "count": note.count(),
            "message": note.message(),
            "remedy": note.remedy(),
            "is_warning": note.is_warning(),
        })
    };
    json!({
        "file": account.file(),
        "format": format_name(account),
        "encoding": account.encoding(),
        "is_gzipped": account.is_gzipped(),
        "separator": account.separator(),
        "header_line": account.header_line(),
        "columns": Value::from_iter(columns.map(|it| json!({"name": it.name(), "role": it.role().to_string()}))),
        "notes": Value::from_iter(account.notes().iter().map(note)),
    })
}
