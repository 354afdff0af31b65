//! Matrix Market's coordinate format. Entry (i, j) is an edge from vertex i to vertex j.

use crate::number::parse_weight;
use crate::record::Records;
use crate::{EdgeList, Error, GraphReader, Text, Weights};

const BANNER: &str = "%%matrixmarket";
/// Every row is a vertex with a name, so a header must not claim any number of them.
const MAX_ROWS: u64 = 100_000_000;
const BYTES_PER_NAME: usize = 20;

pub(crate) fn has_banner(text: &Text) -> bool {
    let start = text.as_str().trim_start().get(..BANNER.len());
    start.is_some_and(|start| start.eq_ignore_ascii_case(BANNER))
}

pub(crate) fn read(reader: &GraphReader, text: &Text, weights: Weights) -> Result<EdgeList, Error> {
    let (has_values, mirror) = read_banner(text)?;
    let mut records = Records::new(text);
    if !records.advance()? {
        return Err(text.error("the line `ROWS COLUMNS ENTRIES` is missing"));
    }
    let sizes: Result<Vec<u64>, _> = records.fields().iter().map(|field| field.parse()).collect();
    let Ok(&[rows, columns, entries]) = sizes.as_deref() else {
        return Err(records.error("expected `ROWS COLUMNS ENTRIES`"));
    };
    if rows.max(columns) > MAX_ROWS {
        return Err(records
            .error(format_args!("a matrix may have at most {MAX_ROWS} rows and columns"))
            .limit());
    }
    if mirror.is_some() && rows != columns {
        return Err(records.error("a symmetric matrix must be square"));
    }
    let mut graph = EdgeList::default();
    let mut found = 0;
    while records.advance()? {
        let (row, column, weight) = match (records.fields(), has_values) {
            ([row, column], false) => (row, column, 1.0),
            ([row, column, value], true) => (row, column, parse_weight(&records, value, None)?),
            (_, false) => return Err(records.error("expected `ROW COLUMN`")),
            (_, true) => return Err(records.error("expected `ROW COLUMN VALUE`")),
        };
        let vertex = |field: &str, count| match field.parse::<u64>() {
            Ok(index) if (1..=count).contains(&index) => Ok(index as u32 - 1),
            _ => Err(records
                .error_in(field, format_args!("`{field}` is not an index from 1 to {count}"))),
        };
        let (from, to) = (vertex(row, rows)?, vertex(column, columns)?);
        let mirrored = mirror.filter(|_| from != to).map(|sign| (to, from, sign * weight));
        for (from, to, weight) in std::iter::once((from, to, weight)).chain(mirrored) {
            graph.edges.push((from, to));
            if weights == Weights::Read {
                graph.weights.push(weight);
            }
        }
        found += 1;
    }
    if found != entries {
        return Err(text
            .error(format_args!("the header announces {entries} entries, but there are {found}")));
    }
    let count = rows.max(columns) as usize;
    for vertex in 0..count {
        reader.check_budget(text, vertex, count * BYTES_PER_NAME)?;
        graph.vertices.insert(&(vertex + 1).to_string());
    }
    Ok(graph)
}

/// Whether entries have values, and the sign of each one's mirror image if it has one.
fn read_banner(text: &Text) -> Result<(bool, Option<f64>), Error> {
    let content = text.as_str().trim_start();
    let fail = |message: &str| Err(text.error_at(text.as_str().len() - content.len(), message));
    let banner = content.split(['\n', '\r']).next().unwrap_or_default().to_ascii_lowercase();
    let [_, "matrix", "coordinate", field, symmetry] =
        banner.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return fail("expected `%%MatrixMarket matrix coordinate FIELD SYMMETRY`");
    };
    let has_values = match field {
        "pattern" => false,
        "integer" | "real" | "double" => true,
        _ => return fail("the field must be `pattern`, `integer` or `real`"),
    };
    match symmetry {
        "general" => Ok((has_values, None)),
        "symmetric" => Ok((has_values, Some(1.0))),
        "skew-symmetric" => Ok((has_values, Some(-1.0))),
        _ => fail("the symmetry must be `general`, `symmetric` or `skew-symmetric`"),
    }
}
