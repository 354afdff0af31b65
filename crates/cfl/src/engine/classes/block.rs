//! A relation as classes of rows and of columns, with a sparse matrix between them.

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use cflreach_tc::Groups;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The class of a vertex that is in no pair.
pub(super) const NO_CLASS: u32 = u32::MAX;

/// The union of its blocks.
pub(super) type Value = Vec<Arc<Block>>;

/// The sources of a relation, or its targets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Rows,
    Columns,
}

impl Side {
    pub(super) fn other(self) -> Self {
        if self == Self::Rows { Self::Columns } else { Self::Rows }
    }
}

/// It has the pair (u, v) if a row class of u is linked to a column class of v.
#[derive(Clone, Debug)]
pub(super) struct Block {
    /// For each side, each vertex with a class that it is in.
    members: [Vec<(u32, u32)>; 2],
    counts: [usize; 2],
    /// The links from each row class, and from each column class. The second are made when first needed.
    links: [OnceLock<Groups<u32>>; 2],
    /// In a *quotient*, each vertex has at most one class on each side, which this tells. Else it is empty.
    class_of: [Vec<u32>; 2],
}

impl Block {
    pub(super) fn new(
        members: [Vec<(u32, u32)>; 2],
        links: Groups<u32>,
        column_count: usize,
    ) -> Self {
        let counts = [links.key_count(), column_count];
        Self {
            members,
            counts,
            links: [links.into(), OnceLock::new()],
            class_of: Default::default(),
        }
    }

    /// The links of each row class must ascend.
    pub(super) fn quotient(
        class_of: [Vec<u32>; 2],
        links: Groups<u32>,
        column_count: usize,
    ) -> Self {
        let members = [&class_of[0], &class_of[1]].map(|classes| {
            let (mut members, mut count) = (vec![(0, 0); classes.len()], 0);
            for (vertex, &class) in (0..).zip(classes) {
                members[count] = (vertex, class);
                count += usize::from(class != NO_CLASS);
            }
            members.truncate(count);
            members.shrink_to_fit();
            members
        });
        Self { class_of, ..Self::new(members, links, column_count) }
    }

    /// The quotient with the links `by_column`, in which row classes with equal links are one.
    pub(super) fn merging_rows(
        [mut rows, columns]: [Vec<u32>; 2],
        by_column: &Groups<u32>,
        row_count: usize,
    ) -> Self {
        let by_row = transposed(by_column, row_count);
        let (mut links, mut first_with) = (Groups::new(), FxHashMap::default());
        first_with.reserve(row_count);
        let merge = |row: u32| {
            let (own, next) = (&by_row[row], links.key_count() as u32);
            let class = *first_with.entry(FxBuildHasher.hash_one(own)).or_insert(next);
            if class != next && links[class] == *own {
                return class;
            }
            links.push(own.iter().copied());
            next
        };
        let merged = Vec::from_iter((0..row_count as u32).map(merge));
        let is_linked = |row: u32| by_row.get(row).is_some_and(|links| !links.is_empty());
        rows.iter_mut()
            .for_each(|row| *row = if is_linked(*row) { merged[*row as usize] } else { NO_CLASS });
        Self::quotient([rows, columns], links, by_column.key_count())
    }

    /// A quotient with a class for each end of an edge.
    pub(super) fn of_edges(vertex_count: usize, edges: impl Iterator<Item = (u32, u32)>) -> Self {
        let (mut class_of, mut counts) = ([(); 2].map(|()| vec![NO_CLASS; vertex_count]), [0; 2]);
        let mut class = |side: usize, vertex: u32| {
            let class = &mut class_of[side][vertex as usize];
            if *class == NO_CLASS {
                (*class, counts[side]) = (counts[side], counts[side] + 1);
            }
            *class
        };
        let links = Vec::from_iter(edges.map(|(from, to)| (class(0, from), class(1, to))));
        let links = Groups::from_pairs(counts[0] as usize, links.iter().copied()).sorted();
        Self::quotient(class_of, links, counts[1] as usize)
    }

    pub(super) fn transposed(&self) -> Self {
        let (links, [rows, columns]) = (self.links(Side::Columns).clone(), self.members.clone());
        let class_of = [self.class_of[1].clone(), self.class_of[0].clone()];
        Self { class_of, ..Self::new([columns, rows], links, self.counts[0]) }
    }

    pub(super) fn members(&self, side: Side) -> &[(u32, u32)] {
        &self.members[side as usize]
    }

    pub(super) fn class_count(&self, side: Side) -> usize {
        self.counts[side as usize]
    }

    /// For each class of `side`, those of the other side that it is linked to.
    pub(super) fn links(&self, side: Side) -> &Groups<u32> {
        self.links[side as usize]
            .get_or_init(|| transposed(self.links(side.other()), self.class_count(side)))
    }

    /// Only a quotient has this.
    pub(super) fn class_of(&self, side: Side) -> &[u32] {
        &self.class_of[side as usize]
    }

    /// Whether two classes of a quotient are linked. Either may be [`NO_CLASS`].
    pub(super) fn is_linked(&self, row: u32, column: u32) -> bool {
        self.links(Side::Rows).get(row).is_some_and(|links| links.binary_search(&column).is_ok())
    }

    /// Whether a quotient has the pair.
    pub(super) fn contains(&self, from: u32, to: u32) -> bool {
        self.is_linked(self.class_of[0][from as usize], self.class_of[1][to as usize])
    }

    /// The same block with only those links that give a pair which the quotient `known` lacks, if there are any.
    pub(super) fn without(&self, known: &Self) -> Option<Self> {
        let [rows, columns] = [Side::Rows, Side::Columns].map(|side| {
            // Most classes lie inside one of `known`, which is then the first and the only.
            let (theirs, mut first, mut others) =
                (known.class_of(side), vec![None; self.class_count(side)], Vec::new());
            for &(vertex, class) in self.members(side) {
                let its = theirs[vertex as usize];
                if *first[class as usize].get_or_insert(its) != its {
                    others.push((class, its));
                }
            }
            others.sort_unstable();
            others.dedup();
            (first, Groups::from_pairs(self.class_count(side), others.iter().copied()))
        });
        let is_known = |row: u32, column: u32| {
            let mut theirs = rows.0[row as usize].iter().chain(&rows.1[row]);
            theirs.all(|&it| {
                columns.0[column as usize]
                    .iter()
                    .chain(&columns.1[column])
                    .all(|&other| known.is_linked(it, other))
            })
        };
        let (mut links, mut kept) = (Groups::new(), self.counts.map(|it| vec![NO_CLASS; it]));
        let (mut column_count, mut new) = (0, Vec::new());
        for row in 0..self.counts[0] as u32 {
            for &column in
                self.links(Side::Rows)[row].iter().filter(|&&column| !is_known(row, column))
            {
                let number = &mut kept[1][column as usize];
                if *number == NO_CLASS {
                    (*number, column_count) = (column_count, column_count + 1);
                }
                new.push(*number);
            }
            if !new.is_empty() {
                kept[0][row as usize] = links.key_count() as u32;
                links.push(new.drain(..));
            }
        }
        let members = |side: usize| {
            let renamed = self.members[side]
                .iter()
                .map(|&(vertex, class)| (vertex, kept[side][class as usize]));
            renamed.filter(|member| member.1 != NO_CLASS).collect()
        };
        (column_count > 0)
            .then(|| Self::new([members(0), members(1)], links, column_count as usize))
    }

    /// The number of pairs. Only a quotient counts none twice.
    pub(super) fn pair_count(&self) -> u64 {
        let [rows, columns] = [Side::Rows, Side::Columns].map(|side| self.class_sizes(side));
        let width = |row| {
            self.links(Side::Rows)[row]
                .iter()
                .map(|&it| u64::from(columns[it as usize]))
                .sum::<u64>()
        };
        (0..).zip(rows).map(|(row, size)| u64::from(size) * width(row)).sum()
    }

    pub(super) fn class_sizes(&self, side: Side) -> Vec<u32> {
        let mut sizes = vec![0; self.class_count(side)];
        self.members(side).iter().for_each(|&(_, class)| sizes[class as usize] += 1);
        sizes
    }

    /// Its members and links: what it costs to read it once.
    pub(super) fn size(&self) -> usize {
        self.members[0].len() + self.members[1].len() + self.links(Side::Rows).item_count()
    }

    /// With room for the links from the columns, so that it does not change.
    pub(super) fn heap_bytes(&self) -> usize {
        8 * (self.size() + self.counts[0] + self.counts[1] + self.class_of[0].len())
    }
}

/// For each of `count` items, the keys of `lists` that have it, in ascending order.
pub(super) fn transposed(lists: &Groups<u32>, count: usize) -> Groups<u32> {
    Groups::from_pairs(count, lists.pairs().map(|(key, item)| (item, key)))
}
