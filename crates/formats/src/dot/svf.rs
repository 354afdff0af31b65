//! SVF's drawing of a value-flow graph.
//!
//! A node is a record, whose first field describes it and whose ports are labelled with call sites. A red edge is
//! a call and a blue one a return, at the site of the port that it leaves. SVF labels only 64 ports of a node.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::tokens::{Token, Tokens};
use crate::Error;
use crate::account::Finding;
use crate::page::Page;
use crate::place::Occurrences;
use crate::raw::Value;
use crate::reading::{Reading, Way};

/// The index that all lost calls and returns have, so that they match each other too.
const LOST_SITE: &str = "?";
const CALL: &str = "call_i";
const RETURN: &str = "ret_i";

struct Node<'a> {
    vertex: u32,
    record: Cow<'a, str>,
}

struct Edge<'a> {
    ends: [Cow<'a, str>; 2],
    port: Option<Cow<'a, str>>,
    label: &'static str,
    offset: usize,
}

pub(crate) fn read(reading: &mut Reading<'_>, page: Page<'_>) -> Result<(), Error> {
    let mut tokens = Tokens::new(page)?;
    if super::take_heading(&mut tokens)?.is_none() {
        return Err(page.error_at(0, "expected `digraph`, with which SVF's drawings begin"));
    }
    let (mut nodes, mut edges) = (FxHashMap::default(), Vec::new());
    while !tokens.take_if(&Token::Sign('}'))? {
        let (offset, name) = (tokens.offset, tokens.expect_id("a node, an edge or `}`")?);
        if tokens.take_if(&Token::Sign('='))? {
            tokens.expect_id("a value")?;
        } else if let Token::Sign('[') = tokens.next {
            let record = take_attribute(&mut tokens, "label")?.unwrap_or_default();
            let vertex = add_node(reading, &record)?.ok_or_else(|| {
                page.error_at(offset, "this node has no `ID:` in its label, as those of SVF do")
            })?;
            nodes.insert(name, Node { vertex, record });
        } else {
            edges.push(take_edge(&mut tokens, name, offset)?);
            reading.other_bytes += size_of::<Edge<'_>>();
        }
        tokens.take_if(&Token::Sign(';'))?;
    }
    if tokens.next != Token::End {
        return Err(tokens.expected("one graph in a file"));
    }
    add_edges(reading, page, &nodes, &edges)
}

fn take_edge<'a>(
    tokens: &mut Tokens<'a>,
    from: Cow<'a, str>,
    offset: usize,
) -> Result<Edge<'a>, Error> {
    let port = take_port(tokens)?;
    if !tokens.take_if(&Token::Edge { is_directed: true })? {
        return Err(tokens.expected("`->`"));
    }
    let to = tokens.expect_id("a node")?;
    take_port(tokens)?;
    let label = match take_attribute(tokens, "color")?.as_deref() {
        Some("red") => CALL,
        Some("blue") => RETURN,
        _ => "a",
    };
    Ok(Edge { ends: [from, to], port, label, offset })
}

fn take_port<'a>(tokens: &mut Tokens<'a>) -> Result<Option<Cow<'a, str>>, Error> {
    tokens.take_if(&Token::Sign(':'))?.then(|| tokens.expect_id("a port")).transpose()
}

/// Takes any list of attributes, and gives the one that is `wanted`.
fn take_attribute<'a>(
    tokens: &mut Tokens<'a>,
    wanted: &str,
) -> Result<Option<Cow<'a, str>>, Error> {
    let mut found = None;
    tokens.take_attributes(|name, value, _| {
        found = (name == wanted).then_some(value).or(found.take());
        Ok(())
    })?;
    Ok(found)
}

/// The word or number in `text` after the first `mark`.
fn word_after<'t>(text: &'t str, mark: &str) -> Option<&'t str> {
    let (_, rest) = text.split_once(mark)?;
    // SVF cuts a long label short, and a word that has no end may be a part of one.
    let (word, _) = rest.split_once(['"', ',', ']', '\\', '|', '}', ' '])?;
    (!word.is_empty() && !word.ends_with("...")).then_some(word)
}

fn function(record: &str) -> Option<&str> {
    word_after(record, "{fun: ").or_else(|| word_after(record, " Fun["))
}

fn add_node(reading: &mut Reading<'_>, record: &str) -> Result<Option<u32>, Error> {
    let Some(number) = word_after(record, " ID: ") else { return Ok(None) };
    let vertex = reading.add_vertex(number)?;
    let file = ["\"fl\": \"", "\"file\": \""]
        .into_iter()
        .find_map(|mark| Some(record.split_once(mark)?.1.split_once('"')?.0));
    let cells = [
        ("kind", word_after(record, "{")),
        ("function", function(record)),
        ("file", file),
        ("line", word_after(record, "\"ln\": ").filter(|&line| line != "0")),
        ("column", word_after(record, "\"cl\": ").filter(|&column| column != "0")),
    ];
    cells
        .into_iter()
        .for_each(|(column, value)| reading.data.set(vertex, column, value.unwrap_or_default()));
    Ok(Some(vertex))
}

fn add_edges(
    reading: &mut Reading<'_>,
    page: Page<'_>,
    nodes: &FxHashMap<Cow<'_, str>, Node<'_>>,
    edges: &[Edge<'_>],
) -> Result<(), Error> {
    let mut resolved = Vec::with_capacity(edges.len());
    // The sites of the calls and of the returns of each function, or of one that is not named.
    let mut sites = BTreeMap::<_, BTreeSet<_>>::new();
    for edge in edges {
        let [Some(from), Some(to)] = edge.ends.each_ref().map(|end| nodes.get(end)) else {
            return Err(page.error_at(edge.offset, "an end of this edge is no node of the drawing"));
        };
        let site =
            edge.port.as_ref().and_then(|port| word_after(&from.record, &format!("<{port}>")));
        let site = site.filter(|site| site.bytes().all(|byte| byte.is_ascii_digit()));
        let callee = (edge.label != "a")
            .then(|| function(&(if edge.label == CALL { to } else { from }).record));
        if let Some(callee) = callee {
            sites.entry((edge.label, callee)).or_default().extend(site);
        }
        resolved.push(((from.vertex, to.vertex), site, callee));
    }
    let mut lost = Occurrences::default();
    for (edge, (ends, site, callee)) in edges.iter().zip(resolved) {
        let indexes = match (site, callee) {
            (_, None) => vec![None],
            (Some(_), _) => vec![site],
            (None, Some(callee)) => {
                lost.add(|| page.place(edge.offset));
                let may_match = |(label, other): &(&str, Option<&str>)| {
                    *label != edge.label
                        && (*other == callee || other.is_none() || callee.is_none())
                };
                let partners =
                    sites.iter().filter(|(key, _)| may_match(key)).flat_map(|(_, sites)| sites);
                BTreeSet::from_iter(partners.copied().chain([LOST_SITE]).map(Some))
                    .into_iter()
                    .collect()
            }
        };
        for index in indexes {
            let value = Value { label: reading.indexed_label(edge.label, index), ..Value::NONE };
            reading.add_edge(ends, Way::Forward, value, || page.place(edge.offset))?;
        }
    }
    reading.account.enter_all(Finding::LostCallSite, lost);
    Ok(())
}
