//! Set operations on relations whose columns need not agree.
//!
//! To renumber each row would cost all pairs. But a large relation has rows that are much alike, so
//! they are visited in an order that keeps such rows together, and only what changes is renumbered.

use rustc_hash::FxHashMap;

use super::{Entry, Relation, RelationBuilder};
use crate::bits::{elements, locate};
use crate::internal::{Combination, Meter, RangedRow};
use crate::{Budget, DenseSet, Exhausted, RowBuilder};

impl Relation {
    /// Its combination with `other`. It is no part of the stable API.
    ///
    /// A source costs the pairs in which its rows differ from the ones before. If its row is not
    /// kept or dropped whole, it also costs its pairs or a word for 64 vertices, whichever is less.
    ///
    /// # Errors
    /// The budget runs out.
    #[doc(hidden)]
    pub fn combined(
        &self,
        combination: Combination,
        other: &Self,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut result = RelationBuilder::new();
        let columns = [self, other]
            .map(|part| Vec::from_iter(part.vertex_at.iter().map(|&to| result.column(to))));
        let mut sources = Vec::from_iter(self.sources());
        if combination == Combination::Union {
            sources.extend(other.sources().filter(|&from| self.successor_count(from) == 0));
        }
        sources.sort_by_cached_key(|&from| {
            // A long row on either side must not alternate with short ones, and the longer costs more.
            let [ours, theirs] = [self, other].map(|part| part.likeness(from));
            ([ours, theirs].map(|key| key.map(|(magnitude, ..)| magnitude)), ours.max(theirs))
        });

        let mut rows = RowPair::new(result.column_count());
        let mut cursors = [self, other].map(Cursor::new);
        let (mut builder, mut meter) = (RowBuilder::new(), Meter::new(budget, "comparing pairs"));
        let (mut copies, mut row) = (FxHashMap::default(), None);
        let (mut kept_loops, mut hides_loops) = (DenseSet::new(), false);
        for from in sources {
            let mut steps = 1;
            for (side, cursor) in cursors.iter_mut().enumerate() {
                cursor.go_to(from, |place| {
                    rows.flip(side, columns[side][place as usize]);
                    (row, steps) = (None, steps + 1);
                });
            }
            let [ours, theirs] = [self, other].map(|part| u64::from(part.contains(from, from)));
            let has_loop = combination.of_words(ours, theirs) != 0;
            let Entry { store, row: own } = cursors[0].entry;
            let mut new = *row.get_or_insert_with(|| match rows.len_of(combination) {
                0 => RangedRow::default(),
                // The result numbers the columns of the first store as that store does.
                len if len == rows.lens[0] && store == 0 => {
                    let copy = || result.store.insert(self.stores[0].0.row(own.stored()));
                    RangedRow::new(*copies.entry(own.stored()).or_insert_with(copy), own.range())
                }
                _ => {
                    let listed = (0..2).flat_map(|side| {
                        let columns = &columns[side];
                        cursors[side].places().map(move |place| columns[place as usize])
                    });
                    steps += rows.add_to(&mut builder, combination, listed) as u64;
                    RangedRow::new(builder.finish(&mut result.store), 0..0)
                }
            });
            result.set_row_and_range(from, new.stored(), new.range());
            // The rows were combined with their hidden pairs (v, v).
            let column = result.tables.column_of.get(from as usize).and_then(|c| c.checked_sub(1));
            match column.map(|column| (column, new.contains(column, &result.store))) {
                Some((column, false)) if has_loop => {
                    new.add_to(&mut builder, &result.store);
                    builder.insert(column);
                    new = RangedRow::new(builder.finish(&mut result.store), 0..0);
                    result.set_row(from, new.stored());
                }
                Some((_, true)) => hides_loops |= !has_loop,
                _ => {}
            }
            kept_loops.extend(has_loop.then_some(from));
            meter.spend(steps, || result.heap_bytes())?;
        }
        let result = result.build();
        Ok(if hides_loops { result.distinct_except(kept_loops) } else { result })
    }

    /// The vertices that end a pair, at the cost of the pairs in which each row differs from the one
    /// before. It is no part of the stable API.
    #[doc(hidden)]
    pub fn targets(&self) -> DenseSet {
        let mut sources = Vec::from_iter(self.sources());
        sources.sort_by_cached_key(|&from| self.likeness(from));
        let (mut cursor, mut targets) = (Cursor::new(self), DenseSet::new());
        let (mut is_in_row, mut changed) = (vec![false; self.vertex_at.len()], Vec::new());
        for from in sources {
            cursor.go_to(from, |place| {
                is_in_row[place as usize] ^= true;
                changed.push(place as usize);
            });
            // The end of a hidden pair waits for the next source.
            changed.retain(|&place| {
                let to = self.vertex_at[place];
                let is_hidden = to == from && self.hides_loop(from);
                targets.extend((is_in_row[place] && !is_hidden).then_some(to));
                is_in_row[place] && is_hidden
            });
        }
        targets
    }

    /// A key that sorts like rows together: the magnitude of its size, its first column and its size.
    /// Columns are numbered as a search finishes them, so nested rows tend to begin alike.
    fn likeness(&self, from: u32) -> Option<(u32, u32, usize)> {
        let (row, store, first) = self.row(from)?;
        let len = row.len(store);
        Some((len.checked_ilog2()?, first + row.iter(store).next()?, len))
    }
}

/// Goes from row to row of a relation. A *place* is a position in its `vertex_at`.
struct Cursor<'a> {
    relation: &'a Relation,
    entry: Entry,
}

impl<'a> Cursor<'a> {
    fn new(relation: &'a Relation) -> Self {
        Self { relation, entry: Entry::default() }
    }

    fn places(&self) -> impl Iterator<Item = u32> + use<'a> {
        let Entry { store, row } = self.entry;
        let store = self.relation.stores.get(store as usize);
        store.into_iter().flat_map(move |(store, first)| row.iter(store).map(move |c| first + c))
    }

    /// Goes to the row of `from`, and calls `flip` an odd number of times for just those places that
    /// enter or leave.
    fn go_to(&mut self, from: u32, mut flip: impl FnMut(u32)) {
        let entry = self.relation.entries.get(from as usize).copied().unwrap_or_default();
        let (old, new) = (self.entry.row, entry.row);
        if entry.store != self.entry.store {
            self.places().for_each(&mut flip);
            self.entry = entry;
            return self.places().for_each(flip);
        }
        self.entry = entry;
        let Some((store, first)) = self.relation.stores.get(entry.store as usize) else { return };
        let mut flip = |column| flip(first + column);
        if old.stored() != new.stored() {
            let [old, new] = [old, new].map(|row| store.row(row.stored()));
            elements(old.words_without(new).chain(new.words_without(old))).for_each(&mut flip);
        }
        let [old, new] = [old, new].map(|row| Some(row.range()).filter(|range| !range.is_empty()));
        let [old, new] = [old, new].map(Option::unwrap_or_default);
        let mut ends = [old.start, old.end, new.start, new.end];
        ends.sort_unstable();
        (ends[0]..ends[1]).chain(ends[2]..ends[3]).for_each(flip);
    }
}

/// Two rows as plain words, with their sizes and that of their intersection.
struct RowPair {
    words: [Vec<u64>; 2],
    lens: [usize; 2],
    common: usize,
}

impl RowPair {
    fn new(columns: usize) -> Self {
        Self { words: [(); 2].map(|()| vec![0; columns.div_ceil(64)]), lens: [0; 2], common: 0 }
    }

    #[inline]
    fn flip(&mut self, side: usize, column: u32) {
        let (place, bit) = locate(column);
        let is_common = usize::from(self.words[1 - side][place as usize] & bit != 0);
        let word = &mut self.words[side][place as usize];
        *word ^= bit;
        (self.lens[side], self.common) = match *word & bit {
            0 => (self.lens[side] - 1, self.common - is_common),
            _ => (self.lens[side] + 1, self.common + is_common),
        };
    }

    fn len_of(&self, combination: Combination) -> usize {
        match combination {
            Combination::Union => self.lens[0] + self.lens[1] - self.common,
            Combination::Intersection => self.common,
            Combination::Difference => self.lens[0] - self.common,
        }
    }

    /// Adds their combination to `builder`, and returns the steps that this took. `listed` has the
    /// columns of both rows.
    fn add_to(
        &self,
        builder: &mut RowBuilder,
        combination: Combination,
        listed: impl Iterator<Item = u32>,
    ) -> usize {
        let [ours, theirs] = &self.words;
        let word = |place: usize| combination.of_words(ours[place], theirs[place]);
        let columns = self.lens[0] + self.lens[1];
        if columns < ours.len() {
            builder.extend(listed.filter(|&column| {
                let (place, bit) = locate(column);
                word(place as usize) & bit != 0
            }));
        } else {
            builder.insert_words(0, &Vec::from_iter((0..ours.len()).map(word)));
        }
        columns.min(ours.len())
    }
}
