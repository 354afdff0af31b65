//! The four analyses as a Rust user would write them in ascent and in datafrog.
//!
//! `datalog ascent|datafrog alias|valueflow|taint|java GRAPH` prints the number of pairs, for
//! `cargo xtask bench --peer`.

mod with_ascent;
mod with_datafrog;

use std::collections::HashMap;

use anyhow::{Context, Result, bail};
use cflreach_formats::Names;

/// The edges `(from, to, index)` of each label.
struct Facts {
    vertex_count: u32,
    edges: HashMap<String, Vec<(u32, u32, u32)>>,
}

impl Facts {
    fn read(text: &str) -> Self {
        let (mut vertices, mut indexes, mut edges) =
            (Names::new(), Names::new(), HashMap::<_, Vec<_>>::new());
        for line in text.lines() {
            let mut fields = line.split_ascii_whitespace();
            if let (Some(from), Some(to), Some(label)) =
                (fields.next(), fields.next(), fields.next())
            {
                let edge = (
                    vertices.insert(from),
                    vertices.insert(to),
                    indexes.insert(fields.next().unwrap_or("")),
                );
                edges.entry(label.to_owned()).or_default().push(edge);
            }
        }
        Self { vertex_count: vertices.len() as u32, edges }
    }

    fn indexed(&self, label: &str) -> Vec<(u32, u32, u32)> {
        self.edges.get(label).cloned().unwrap_or_default()
    }

    fn plain(&self, label: &str) -> Vec<(u32, u32)> {
        self.indexed(label).into_iter().map(|(from, to, _)| (from, to)).collect()
    }

    fn identity(&self) -> Vec<(u32, u32)> {
        (0..self.vertex_count).map(|vertex| (vertex, vertex)).collect()
    }
}

fn main() -> Result<()> {
    let [engine, analysis, graph] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        bail!("usage: datalog ascent|datafrog alias|valueflow|taint|java GRAPH");
    };
    let facts = Facts::read(
        &std::fs::read_to_string(graph).with_context(|| format!("cannot read {graph}"))?,
    );
    let count = match (&**engine, &**analysis) {
        ("ascent", "alias") => with_ascent::alias(&facts),
        ("ascent", "valueflow" | "taint") => with_ascent::flow(&facts, analysis == "taint"),
        ("ascent", "java") => with_ascent::java(&facts),
        ("datafrog", "alias") => with_datafrog::alias(&facts),
        ("datafrog", "valueflow" | "taint") => with_datafrog::flow(&facts, analysis == "taint"),
        ("datafrog", "java") => with_datafrog::java(&facts),
        _ => bail!("there is no `{analysis}` in `{engine}`"),
    };
    println!("{count}");
    Ok(())
}
