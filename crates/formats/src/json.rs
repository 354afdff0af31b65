//! Graphs in JSON: an edge a line, an array of edges, or networkx's node-link form.

use serde_json::value::RawValue;

use crate::account::Finding;
use crate::bytes::Blocks;
use crate::page::Page;
use crate::reading::{Reading, Way};
use crate::typed::json::{LISTS, Row, of_lines, of_list, parse, text};
use crate::{Error, table};

pub(crate) fn read_lines(
    reading: &mut Reading<'_>,
    head: Page<'_>,
    blocks: &mut Blocks<'_>,
) -> Result<(), Error> {
    let table = of_lines(reading.reader, head, blocks)?;
    reading.other_bytes += table.heap_bytes();
    table::read_typed(reading, &table, Way::Forward)
}

/// Reads an array of edges, or an object with one.
pub(crate) fn read_document(reading: &mut Reading<'_>, page: Page<'_>) -> Result<(), Error> {
    let (reader, is_array) = (reading.reader, page.content.trim_start().starts_with('['));
    let members = if is_array { Vec::new() } else { parse::<Row<'_>>(page, page.content)?.0 };
    let member = |name: &str| {
        members.iter().find(|(key, _)| key.text() == name).map(|(_, value)| value.get())
    };
    let Some(edges) = is_array.then_some(page.content).or(LISTS.into_iter().find_map(member))
    else {
        let kind = "JSON without a list `edges` or `links`".into();
        let advice = "write it as networkx's `node_link_data` does, or with an edge a line";
        reading.account.enter(Finding::ForeignFormat { kind, advice }, None);
        return reading.account.close(reader);
    };
    if let Some(nodes) = member("nodes") {
        add_nodes(reading, page, nodes)?;
    }
    let declared = reading.graph.vertices.len();
    if member("nodes").is_some() && member("directed").is_none() {
        reading.account.enter(Finding::UnstatedDirection("directed"), None);
    }
    // A key only tells parallel edges apart.
    let table = of_list(
        reader,
        page,
        edges,
        if member("multigraph") == Some("true") { "key" } else { "" },
    )?;
    reading.other_bytes += page.content.len() + table.heap_bytes();
    table::read_typed(
        reading,
        &table,
        if member("directed") == Some("false") { Way::Both } else { Way::Forward },
    )?;
    if declared > 0 && reading.graph.vertices.len() > declared {
        reading.account.enter(
            Finding::UndeclaredVertex(reading.graph.vertices.name(declared as u32).into()),
            None,
        );
    }
    Ok(())
}

/// A node without an id is known by its position.
fn add_nodes(reading: &mut Reading<'_>, page: Page<'_>, nodes: &str) -> Result<(), Error> {
    for (position, node) in parse::<Vec<&RawValue>>(page, nodes)?.into_iter().enumerate() {
        let entries = if node.get().starts_with('{') {
            parse::<Row<'_>>(page, node.get())?.0
        } else {
            Vec::new()
        };
        let id = entries.iter().find(|(key, _)| key.text() == "id").map(|entry| entry.1);
        let id = id.or((!node.get().starts_with('{')).then_some(node)).map(|id| text(page, id));
        let vertex = reading.add_vertex(&id.unwrap_or_else(|| Ok(position.to_string().into()))?)?;
        for (key, value) in entries {
            reading.data.set(vertex, &key.text(), &text(page, value)?);
        }
    }
    Ok(())
}
