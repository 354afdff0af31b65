//! RDF: each triple is an edge from its subject to its object, labelled with its predicate.

mod syntaxes;
mod triples;

use std::borrow::Cow;

use self::triples::Triples;
use crate::account::Finding;
use crate::page::Page;
use crate::place::Occurrences;
use crate::raw::Value;
use crate::reading::{Reading, Wanted, Way};
use crate::{Error, Format, predicates};

/// Relative IRIs are resolved against this, which is then taken off again. It is deep, so that `a`, `../a` and `/a`
/// stay apart.
const BASE: &str = "relative://_/_/_/_/_/_/_/_/_/";

pub(crate) fn read(reading: &mut Reading<'_>, page: Page<'_>) -> Result<(), Error> {
    let triples = parse(reading, page)?;
    let spellings = match reading.wanted {
        Wanted::Terminals(Some(grammar), _) => {
            predicates::spell(page.name, &triples.predicates, &triples.prefixes, grammar)?
        }
        _ => triples.predicates.iter().map(|iri| vec![iri.to_owned()]).collect(),
    };
    let mut labels = Vec::with_capacity(spellings.len());
    for (names, iri) in spellings.into_iter().zip(triples.predicates.iter()) {
        labels.push(names.iter().map(|name| reading.label(name)).collect::<Vec<_>>());
        reading.vocabulary.predicates.extend(names.into_iter().map(|name| (name, iri.to_owned())));
    }
    for (prefix, iri) in triples.prefixes {
        reading.vocabulary.prefixes.entry(prefix).or_insert(iri);
    }
    reading.graph.vertices = triples.vertices;
    for [from, to, predicate] in triples.edges {
        for &label in &labels[predicate as usize] {
            reading.add_edge((from, to), Way::Forward, Value { label, ..Value::NONE }, || {
                page.place(0)
            })?;
        }
    }
    for (what, count) in
        [("repeated triples", triples.repeats), ("the graph names of quads", triples.quads)]
    {
        reading
            .account
            .enter_all(Finding::LeftOut(what.into()), Occurrences { count, first: None });
    }
    Ok(())
}

/// N-Quads and TriG may begin with any amount of Turtle. Where only that was seen, they are tried
/// next, and the error that counts is that of the syntax that got furthest.
fn parse(reading: &mut Reading<'_>, page: Page<'_>) -> Result<Triples, Error> {
    let format = reading.account.format.unwrap_or(Format::Turtle);
    let mut error = match syntaxes::parse(reading.reader, page, format) {
        Err(error)
            if reading.reader.format.is_none()
                && matches!(format, Format::Turtle | Format::NTriples) =>
        {
            error
        }
        outcome => return outcome,
    };
    for format in [Format::NQuads, Format::TriG] {
        if error.is_limit() {
            break;
        }
        match syntaxes::parse(reading.reader, page, format) {
            Ok(triples) => {
                reading.account.format = Some(format);
                return Ok(triples);
            }
            Err(later) if later.is_limit() || later.line() > error.line() => error = later,
            Err(_) => {}
        }
    }
    Err(error)
}

/// `iri` as a relative one again, if it was.
fn without_base(iri: &str) -> Cow<'_, str> {
    let Some(elsewhere) = iri.strip_prefix("relative:") else { return iri.into() };
    let Some(path) = elsewhere.strip_prefix("//_/") else { return elsewhere.into() };
    let (depth, rest) = (BASE.matches("_/").count() - 1, path.trim_start_matches("_/"));
    match ((path.len() - rest.len()) / 2).min(depth) {
        0 => format!("/{path}").into(),
        left if left == depth => path[2 * depth..].into(),
        left => ("../".repeat(depth - left) + rest).into(),
    }
}
