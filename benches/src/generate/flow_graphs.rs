//! Control-flow graphs, whose entry is vertex 0.

use std::fs::File;

use anyhow::{Context, Result};
use cflreach_formats::{GraphReader, Source, Weights};
use cflreach_paths::Graph;
use fastrand::Rng;

use crate::options::Options;

/// The file of `--graph`, whose first vertex is its entry, or else a generated graph. With its name.
pub(crate) fn chosen(options: &Options) -> Result<(String, Graph<f64>)> {
    let Some(path) = &options.graph else {
        let vertices = options.size(50_000, 50);
        return Ok((format!("flow graph of {vertices}"), structured(vertices)));
    };
    let name = path.file_name().unwrap_or_default().display().to_string();
    let file = File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
    let list = GraphReader::new().read_edge_list(Source::new(&name, file), Weights::Ignore)?;
    let edges = list.edges.iter().map(|&(tail, head)| (tail, head, 1.0));
    Ok((name, Graph::from_edges(list.vertices.len(), edges)))
}

/// The length of an edge.
pub(crate) fn length(random: &mut Rng) -> f64 {
    f64::from(random.u32(1..=100))
}

/// A random program of sequences, branches, loops and breaks. It is all inside one loop, so that
/// strong components alone cannot split it.
pub(crate) fn structured(vertices: u32) -> Graph<f64> {
    let mut random = Rng::with_seed(3);
    let mut edges = vec![(vertices - 1, 0)];
    // A statement has the vertices from `first` up to `end`, and goes on to `next`.
    let mut statements = vec![(0, vertices - 1, vertices - 1, vertices - 1)];
    while let Some((first, end, next, loop_exit)) = statements.pop() {
        if end - first < 3 {
            edges.extend((first + 1..end).map(|v| (v - 1, v)).chain([(end - 1, next)]));
            edges.extend((random.u32(..10) == 0).then_some((first, loop_exit)));
            continue;
        }
        let (body, middle) = (first + 1, random.u32(first + 2..end));
        match random.u32(..5) {
            0 => {
                edges.extend([(first, body), (first, next)]);
                statements.push((body, end, first, next));
            }
            1 | 2 => {
                edges.extend([(first, body), (first, middle)]);
                statements
                    .extend([(body, middle, next, loop_exit), (middle, end, next, loop_exit)]);
            }
            _ => statements
                .extend([(first, middle, middle, loop_exit), (middle, end, next, loop_exit)]),
        }
    }
    let labelled = edges.into_iter().map(|(u, v)| (u, v, length(&mut random)));
    Graph::from_edges(vertices as usize, labelled)
}
