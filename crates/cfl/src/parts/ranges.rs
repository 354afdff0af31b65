//! Parts that only a few edges join.
//!
//! Files list a program module by module, so vertices with close numbers belong together. A *cut*
//! parts the vertices below some number from the others. It is good if few edges cross it, and paths
//! that cross it cannot go far. The ranges between good cuts are the parts.

use std::collections::BTreeSet;

use cflreach_support::threads;

use super::Part;
use crate::Graph;
use crate::product::Product;

/// A cut that more edges cross is not tried. This bounds the list of crossing edges.
const MOST_CROSSING: u32 = 256;
/// The paths across a cut may read one edge for this many vertices of the smallest part. That bounds
/// the search, and the work that two parts both do.
const VERTICES_PER_MARGIN_EDGE: usize = 4;

/// A way that a machine can go: from the first vertex to the second.
type Walk = (u32, u32);

/// The parts, unless one would have more than `largest` vertices of its own.
pub(super) fn split(product: &Product<'_>, smallest: usize, largest: usize) -> Option<Vec<Part>> {
    let count = product.graph().vertex_count() as u32;
    let are_close =
        |cuts: &[u32]| cuts.windows(2).all(|ends| (ends[1] - ends[0]) as usize <= largest);
    let mut cuts = [&[0], &*thinnest_cuts(product.graph(), smallest), &[count]].concat();
    if !are_close(&cuts) {
        return None;
    }
    let walks = crossing_walks(product, &cuts);
    // In tests the parts are tiny, and should have margins all the same.
    let limit = (smallest / VERTICES_PER_MARGIN_EDGE).max(8);
    let beyond_cuts = threads::map((cuts.len() * limit) as u64 * 50, cuts.clone(), |cut| {
        let crossing = walks.iter().filter(|&&(from, to)| (from < cut) != (to < cut));
        reached(product, crossing.map(|walk| walk.1).collect(), limit)
    });
    let beyond: Vec<BTreeSet<u32>>;
    (cuts, beyond) =
        cuts.into_iter().zip(beyond_cuts).filter_map(|(cut, set)| Some((cut, set?))).unzip();
    let part = |(ends, beyond): (&[u32], &[BTreeSet<u32>])| {
        let own = ends[0]..ends[1];
        let margin = beyond[0].union(&beyond[1]).copied().filter(|vertex| !own.contains(vertex));
        Part { vertices: own.clone().chain(margin).collect(), own_count: own.len() }
    };
    are_close(&cuts).then(|| cuts.windows(2).zip(beyond.windows(2)).map(part).collect())
}

/// Of each `spacing` cuts in a row, the one that the fewest edges cross, if those are few.
fn thinnest_cuts(graph: &Graph, spacing: usize) -> Vec<u32> {
    let crossing = crossing_counts(graph);
    let thinnest = |(window, first): (&[u32], u32)| {
        let (&edges, cut) = window.iter().zip(first..).min()?;
        (edges <= MOST_CROSSING).then_some(cut)
    };
    // Near either end every cut is thin, and parts off next to nothing.
    let inner = &crossing[spacing / 2..crossing.len() - spacing / 2];
    inner
        .chunks(spacing)
        .zip((spacing as u32 / 2..).step_by(spacing))
        .filter_map(thinnest)
        .collect()
}

/// For each vertex, how many edges cross the cut below it.
fn crossing_counts(graph: &Graph) -> Vec<u32> {
    // First how many more edges cross above each vertex than below it. Each thread changes that for
    // its own vertices, and lists the changes for those of others.
    let mut counts = vec![0u32; graph.vertex_count()];
    let len = counts.len().div_ceil(threads::count());
    let jobs = counts.chunks_mut(len).zip((0..).step_by(len)).collect();
    let elsewhere = threads::map(graph.size(), jobs, |(own, first): (&mut [u32], u32)| {
        let mut elsewhere = Vec::new();
        threads::claim(own);
        for (at, from) in (0..own.len()).zip(first..) {
            for end in graph.neighbours(from, false) {
                let change = end.vertex.cmp(&from) as i32;
                own[at] = own[at].wrapping_add_signed(change);
                match own.get_mut(end.vertex.wrapping_sub(first) as usize) {
                    Some(count) => *count = count.wrapping_add_signed(-change),
                    None => elsewhere.push((end.vertex, -change)),
                }
            }
        }
        elsewhere
    });
    for (vertex, change) in elsewhere.into_iter().flatten() {
        counts[vertex as usize] = counts[vertex as usize].wrapping_add_signed(change);
    }
    let mut below = 0u32;
    for here in &mut counts {
        below = below.wrapping_add(std::mem::replace(here, below));
    }
    counts
}

/// The walks of one edge that cross some of `cuts`.
fn crossing_walks(product: &Product<'_>, cuts: &[u32]) -> Vec<Walk> {
    let graph = product.graph();
    let leaving = |ends: &[u32]| {
        let (own, mut walks) = (ends[0]..ends[1], Vec::new());
        for from in own.clone() {
            for end in graph.neighbours(from, false).iter().filter(|end| !own.contains(&end.vertex))
            {
                walks.extend(product.walks(end.label, false).then_some((from, end.vertex)));
                walks.extend(product.walks(end.label, true).then_some((end.vertex, from)));
            }
        }
        walks
    };
    threads::map(graph.size(), cuts.windows(2).collect(), leaving).concat()
}

/// The vertices that walks lead to from those `waiting`, unless that reads more than `limit` edges.
fn reached(
    product: &Product<'_>,
    mut waiting: Vec<u32>,
    mut limit: usize,
) -> Option<BTreeSet<u32>> {
    let mut found = BTreeSet::new();
    while let Some(vertex) = waiting.pop() {
        if found.insert(vertex) {
            for backwards in product.directions() {
                let ends = product.graph().neighbours(vertex, backwards);
                limit = limit.checked_sub(ends.len())?;
                let walked = ends.iter().filter(|end| product.walks(end.label, backwards));
                waiting.extend(walked.map(|end| end.vertex));
            }
        }
    }
    Some(found)
}
