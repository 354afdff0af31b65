//! A term with a star, as a graph without cycles.
//!
//! Such a term relates each vertex to itself, so it has no few classes. But its paths are those of a graph
//! whose nodes are the vertices in each state of its [layout](super::layout), and the classes of its arcs.
//! The strong components of that graph are its *parts*.

use std::sync::OnceLock;

use cflreach_fastset::RowId;
use cflreach_tc::Groups;

use super::block::{Block, Side, transposed};
use super::sets::{Account, Sets, Spread};
use crate::cycles::for_each_component;
use crate::engine::strategy::Stop;

#[derive(Debug)]
pub(super) struct Network {
    /// The part at which the paths of each vertex begin, and that at which paths end at it.
    part_of: [Vec<u32>; 2],
    /// The parts that follow each, which have smaller numbers, and those that come before it.
    neighbours: [OnceLock<Groups<u32>>; 2],
}

impl Network {
    /// An arc without blocks stays at its vertex.
    pub(super) fn new<'a>(
        vertex_count: usize,
        (state_count, exit): (u32, u32),
        arcs: impl Iterator<Item = (u32, Option<&'a Block>, u32)> + Clone,
        account: &mut Account,
    ) -> Result<Self, Stop> {
        let size: usize = arcs.clone().map(|arc| arc.1.map_or(vertex_count, Block::size)).sum();
        let size = size + state_count as usize * vertex_count;
        // Nodes must have numbers, and an account without a limit has none for that.
        account.charge(if size < 1 << 31 { 16 * size } else { usize::MAX }, 40 * size)?;
        let (width, mut edges) = (vertex_count as u32, Vec::with_capacity(size / 2));
        let mut node_count = state_count * width;
        for (from, block, to) in arcs {
            let Some(block) = block else {
                edges.extend((0..width).map(|vertex| (from * width + vertex, to * width + vertex)));
                continue;
            };
            // A class with one member needs no node of its own.
            let [rows, columns] = [(Side::Rows, from), (Side::Columns, to)].map(|(side, state)| {
                let sizes = block.class_sizes(side);
                let own_node = |&size: &u32| {
                    node_count += u32::from(size != 1);
                    node_count - 1
                };
                let mut nodes = Vec::from_iter(sizes.iter().map(own_node));
                for &(vertex, class) in block.members(side) {
                    let (member, node) = (state * width + vertex, &mut nodes[class as usize]);
                    match side {
                        _ if sizes[class as usize] == 1 => *node = member,
                        Side::Rows => edges.push((member, *node)),
                        Side::Columns => edges.push((*node, member)),
                    }
                }
                nodes
            });
            let links = block.links(Side::Rows).pairs();
            links.for_each(|(row, column)| {
                edges.push((rows[row as usize], columns[column as usize]))
            });
        }
        let graph = Groups::from_pairs(node_count as usize, edges.iter().copied());
        drop(edges);

        let (mut part_of, mut following) = (vec![0; node_count as usize], Groups::new());
        let mut last_listed_by = vec![u32::MAX; node_count as usize];
        for_each_component(&graph, |members, leaving| {
            let part = following.key_count() as u32;
            members.iter().for_each(|&member| part_of[member as usize] = part);
            let next = leaving.iter().map(|&node| part_of[node as usize]);
            following.push(
                next.filter(|&it| {
                    std::mem::replace(&mut last_listed_by[it as usize], part) != part
                }),
            );
        });
        let part_of =
            [0, exit].map(|state| part_of[(state * width) as usize..][..vertex_count].to_vec());
        Ok(Self { part_of, neighbours: [following.into(), OnceLock::new()] })
    }

    /// For each vertex on `side`, the union of the sets of the vertices that it is paired with.
    pub(super) fn across(
        &self,
        side: Side,
        at_vertices: &Spread,
        sets: &mut Sets<'_>,
    ) -> Result<Spread, Stop> {
        let far = self.part_of[side.other() as usize].iter().copied();
        self.gather(side, far.zip(at_vertices.iter().copied()), sets, |_, set, _| set)
    }

    /// For each vertex on `side`, the union of the sets that lie at the parts on its paths. `pass_on` is told
    /// the union for each part, and says what counts for those further on.
    #[inline]
    pub(super) fn gather(
        &self,
        side: Side,
        at_parts: impl Iterator<Item = (u32, RowId)>,
        sets: &mut Sets<'_>,
        mut pass_on: impl FnMut(u32, RowId, &Sets<'_>) -> RowId,
    ) -> Result<Spread, Stop> {
        let neighbours = self.neighbours(side);
        let count = neighbours.key_count() as u32;
        let mut spread = vec![RowId::EMPTY; count as usize];
        sets.add_to(&mut spread, at_parts)?;
        sets.charge(4 * (count as usize + neighbours.item_count()), 0)?;
        for turn in 0..count {
            let part = if side == Side::Rows { turn } else { count - 1 - turn };
            let theirs = neighbours[part].iter().map(|&other| spread[other as usize]);
            let union = sets.union(spread[part as usize], theirs)?;
            spread[part as usize] = pass_on(part, union, sets);
        }
        Ok(self.part_of[side as usize].iter().map(|&part| spread[part as usize]).collect())
    }

    pub(super) fn part_of(&self, side: Side) -> &[u32] {
        &self.part_of[side as usize]
    }

    fn neighbours(&self, side: Side) -> &Groups<u32> {
        self.neighbours[side as usize].get_or_init(|| {
            let known = self.neighbours(side.other());
            transposed(known, known.key_count())
        })
    }

    /// With room for both directions.
    pub(super) fn heap_bytes(&self) -> usize {
        2 * (size_of_val(&*self.part_of[0]) + self.neighbours(Side::Rows).heap_bytes())
    }
}
