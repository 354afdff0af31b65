//! Drawings for Graphviz.
//!
//! DOT has two kinds of string. In a node's id every character stands for itself. In a label,
//! Graphviz goes on to read backslashes and XML's entities.

use std::collections::HashSet;
use std::io::Write;

use anyhow::Result;
use cflreach::Budget;
use cflreach::cfl::Graph;
use cflreach::fastset::internal::Meter;
use cflreach::formats::LabelledGraph;

use super::Writer;
use super::edges::{Walk, mark};

/// Writes a [`Drawing`] of `walks`, whose nodes go by their names.
pub(crate) fn edges<W: Iterator<Item = Walk>>(
    writer: &mut Writer<'_>,
    title: &str,
    file: &LabelledGraph,
    ends: [&[u32]; 2],
    is_numbered: bool,
    walks: impl Fn() -> W,
) -> Result<()> {
    writer.expect_no_table()?;
    let name = |vertex| file.vertices.name(vertex);
    let nodes = Nodes {
        id: &|vertex| id(name(vertex)),
        statement: &|vertex| label_statement(name(vertex)),
    };
    Drawing { title, graph: &file.graph, ends, is_numbered }.write(
        writer.out,
        &mut writer.meter,
        nodes,
        walks,
    )
}

/// A slice, or a path with its edges numbered.
pub struct Drawing<'a> {
    pub title: &'a str,
    pub graph: &'a Graph,
    /// The sources are bold, and the targets have two rings.
    pub ends: [&'a [u32]; 2],
    pub is_numbered: bool,
}

/// How the node of a vertex is called, and the statement that labels it if it needs one.
struct Nodes<'a> {
    id: &'a dyn Fn(u32) -> String,
    statement: &'a dyn Fn(u32) -> Option<String>,
}

impl Drawing<'_> {
    /// For vertices that may be printed alike, so that their nodes go by their numbers.
    pub fn by_numbers<W: Iterator<Item = Walk>>(
        &self,
        name: impl Fn(u32) -> String,
        walks: impl Fn() -> W,
    ) -> Result<String> {
        let statement = |vertex| Some(format!("{vertex} [label={}];", quote(&name(vertex))));
        let (nodes, mut out) =
            (Nodes { id: &|vertex| vertex.to_string(), statement: &statement }, Vec::new());
        self.write(&mut out, &mut Meter::new(&Budget::new(), "drawing"), nodes, walks)?;
        Ok(String::from_utf8(out)?)
    }

    fn write<W: Iterator<Item = Walk>>(
        &self,
        out: &mut dyn Write,
        meter: &mut Meter,
        nodes: Nodes<'_>,
        walks: impl Fn() -> W,
    ) -> Result<()> {
        let Self { title, graph, ends: [sources, targets], is_numbered } = *self;
        writeln!(out, "digraph {title} {{\n  rankdir=LR;")?;
        for (ends, style) in [(sources, "style=bold"), (targets, "peripheries=2")] {
            ends.iter().try_for_each(|&end| writeln!(out, "  {} [{style}];", (nodes.id)(end)))?;
        }
        let (mut drawn, ends) =
            (HashSet::new(), walks().flat_map(|(edge, _)| [edge.from, edge.to]));
        let vertices = sources.iter().copied().chain(ends).chain(targets.iter().copied());
        for statement in vertices.filter(|&it| drawn.insert(it)).filter_map(nodes.statement) {
            writeln!(out, "  {statement}")?;
        }
        for (number, (edge, backwards)) in (1..).zip(walks()) {
            meter.spend(1, || 0)?;
            let (label, index) = graph.label(edge.label);
            let number = if is_numbered { format!("{number}: ") } else { String::new() };
            let index = index.map_or(String::new(), |index| format!(" {index}"));
            let label = quote(&format!("{number}{}{label}{index}", mark(backwards)));
            let ([from, to], style) =
                ([edge.from, edge.to].map(nodes.id), if backwards { ", style=dashed" } else { "" });
            writeln!(out, "  {from} -> {to} [label={label}{style}];")?;
        }
        Ok(writeln!(out, "}}")?)
    }
}

/// `text` as a label that Graphviz draws unchanged.
pub fn quote(text: &str) -> String {
    let label = format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    let is_in_entity = |c: char| c == '#' || c.is_ascii_alphanumeric();
    let has_entity =
        text.split('&').skip(1).any(|rest| rest.trim_start_matches(is_in_entity).starts_with(';'));
    if has_entity { label.replace('&', "&amp;") } else { label }
}

/// The id of the node called `name`.
pub fn id(name: &str) -> String {
    if fits_in_quotes(name) {
        format!("\"{}\"", name.replace('"', "\\\""))
    } else if !name.contains(['<', '>']) {
        format!("<{name}>")
    } else {
        // DOT cannot spell this name. The tail keeps the id apart from that of the name whose
        // backslashes are doubled.
        let escaped = name.replace('\\', "\\\\").replace('"', "\\\"");
        format!("\"{escaped} (escaped)\"")
    }
}

/// An odd number of backslashes would escape the quote or the line's end that follows them.
fn fits_in_quotes(name: &str) -> bool {
    let backslashes_at_end = |part: &str| part.len() - part.trim_end_matches('\\').len();
    name.split(['"', '\n', '\r']).all(|part| backslashes_at_end(part) % 2 == 0)
}

/// The statement that makes Graphviz draw the node `name` as that text, if its id alone would
/// not. An id that begins with `%` is drawn as a number of Graphviz's own.
pub fn label_statement(name: &str) -> Option<String> {
    let (id, label) = (id(name), quote(name));
    (id != label || name.starts_with('%')).then(|| format!("{id} [label={label}];"))
}
