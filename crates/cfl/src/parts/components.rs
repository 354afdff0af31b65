//! Parts that no edge joins.

use cflreach_fastset::Partition;
use cflreach_support::threads;

use super::Part;
use crate::Graph;

/// The components of `graph`, unless one has more than `largest` vertices. Those with fewer than
/// `smallest` are gathered.
pub(super) fn split(graph: &Graph, smallest: usize, largest: usize) -> Option<Vec<Part>> {
    let count = graph.vertex_count();
    let mut partition = components(graph);
    let mut sizes = vec![0u32; count];
    for vertex in graph.vertices() {
        let size = &mut sizes[partition.find(vertex) as usize];
        *size += 1;
        if *size as usize > largest {
            return None;
        }
    }

    // A leader is the least vertex of its component, so it is met before the others.
    let (mut parts, mut part_of) = (vec![Vec::new()], vec![0; count]);
    let (mut gathering, mut gathered) = (0, 0);
    for vertex in 0..count {
        let leader = partition.find(vertex as u32) as usize;
        if leader == vertex && sizes[leader] as usize >= smallest {
            part_of[leader] = parts.len();
            parts.push(Vec::new());
        } else if leader == vertex {
            if gathered >= smallest {
                (gathering, gathered) = (parts.len(), 0);
                parts.push(Vec::new());
            }
            (part_of[leader], gathered) = (gathering, gathered + sizes[leader] as usize);
        }
        parts[part_of[leader]].push(vertex as u32);
    }
    parts.retain(|vertices| !vertices.is_empty());
    Some(parts.into_iter().map(|vertices| Part { own_count: vertices.len(), vertices }).collect())
}

/// Each thread joins the edges within a range of vertices, and leaves those between ranges for the end.
fn components(graph: &Graph) -> Partition {
    let count = graph.vertex_count() as u32;
    let step = count.div_ceil(threads::count() as u32).max(1);
    let within = |first: u32| {
        let len = step.min(count - first);
        let (mut partition, mut leaving) = (Partition::new(len as usize), Vec::new());
        for place in 0..len {
            let mut leader = place;
            for end in graph.neighbours(first + place, false) {
                match end.vertex.wrapping_sub(first) {
                    other if other < len => leader = partition.unite(leader, other),
                    _ => leaving.push((first + place, end.vertex)),
                }
            }
        }
        (partition, leaving)
    };
    let (partitions, leaving): (Vec<_>, Vec<_>) =
        threads::map(graph.size(), (0..count).step_by(step as usize).collect(), within)
            .into_iter()
            .unzip();
    let mut all = partitions.into_iter().reduce(Partition::beside).unwrap_or_default();
    leaving.into_iter().flatten().for_each(|(from, to)| _ = all.unite(from, to));
    all
}
