//! From DOT's edge statements to edges.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::attributes::{AttributeReader, Attributes};
use crate::account::Finding;
use crate::page::Page;
use crate::place::Occurrences;
use crate::raw::{NO_LABEL, Value};
use crate::reading::{Reading, Way};
use crate::{ColumnRole, Error};

/// What a held edge and its entry in the index take.
const BYTES_PER_HELD_EDGE: usize = size_of::<Edge>() + 24;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) ends: (u32, u32),
    pub(super) is_directed: bool,
    /// The byte at which its operator stands.
    pub(super) offset: usize,
    pub(super) attributes: Attributes,
}

/// An edge with a key, and any edge of a strict graph, may be named again by a later statement,
/// which then only changes its attributes. Those edges are held until the end.
pub(super) struct Edges<'a> {
    page: Page<'a>,
    is_strict: bool,
    held: Vec<Edge>,
    /// The place in `held` of the edge with these ends and this key.
    places: FxHashMap<(u32, u32, u32), u32>,
    /// The graph's label for each of the attributes' texts, once an edge has it.
    labels: Vec<u32>,
    invisible: Occurrences,
    /// The first edge whose label shows another number than its `weight`.
    first_with_two_weights: Option<usize>,
}

impl<'a> Edges<'a> {
    pub(super) fn new(page: Page<'a>, is_strict: bool) -> Self {
        let (held, places, labels, invisible) = Default::default();
        Self { page, is_strict, held, places, labels, invisible, first_with_two_weights: None }
    }

    pub(super) fn held(&self) -> usize {
        self.held.len()
    }

    #[inline]
    pub(super) fn add(
        &mut self,
        reading: &mut Reading<'_>,
        texts: &AttributeReader<'_>,
        edge: Edge,
        defaults: &Attributes,
    ) -> Result<(), Error> {
        let new = Edge { attributes: edge.attributes.or(*defaults), ..edge };
        let Some(key) = self.is_strict.then_some(0).or(edge.attributes.key) else {
            return self.emit(reading, texts, new);
        };
        let (from, to) = edge.ends;
        let (from, to) = if edge.is_directed { (from, to) } else { (from.min(to), from.max(to)) };
        match self.places.entry((from, to, key)) {
            Entry::Occupied(place) => {
                let old = &mut self.held[*place.get() as usize].attributes;
                // In a strict graph Graphviz makes no edge for a second key, and changes none.
                if edge.attributes.key.is_none_or(|key| old.key == Some(key)) {
                    *old = edge.attributes.or(*old);
                }
            }
            Entry::Vacant(place) => {
                place.insert(self.held.len() as u32);
                self.held.push(new);
                reading.other_bytes += BYTES_PER_HELD_EDGE;
            }
        }
        reading.step()
    }

    #[inline]
    fn emit(
        &mut self,
        reading: &mut Reading<'_>,
        texts: &AttributeReader<'_>,
        edge: Edge,
    ) -> Result<(), Error> {
        let (Edge { attributes, offset, .. }, page) = (edge, self.page);
        let place = || page.place(offset);
        if attributes.is_invisible == Some(true) {
            self.invisible.add(place);
            if reading.reader.keeps_invisible == Some(false) {
                return reading.step();
            }
        }
        let mut way = if edge.is_directed { Way::Forward } else { Way::Both };
        if let Some(direction) = attributes.direction.flatten() {
            way = reading.follow_mark(way, direction.mark(), place);
        }
        let mut value = Value::weighing(attributes.weight.unwrap_or(f64::NAN));
        if let Some(text) = attributes.label {
            value.label = match attributes.index {
                Some(index) => reading.indexed_label(texts.text(text), Some(texts.text(index))),
                None => self.label(reading, texts, text),
            };
            if reading.wanted.has_weights() {
                let shown = reading.weight_in_label(texts.text(text));
                if value.weight.is_nan() {
                    value.weight = shown;
                } else if !shown.is_nan() && shown != value.weight {
                    self.first_with_two_weights.get_or_insert(offset);
                }
            }
        }
        reading.add_edge(edge.ends, way, value, place)
    }

    #[inline]
    fn label(&mut self, reading: &mut Reading<'_>, texts: &AttributeReader<'_>, text: u32) -> u32 {
        self.labels.resize(self.labels.len().max(text as usize + 1), NO_LABEL);
        let label = &mut self.labels[text as usize];
        if *label == NO_LABEL && reading.wanted.has_labels() {
            *label = reading.label(texts.text(text));
        }
        *label
    }

    pub(super) fn finish(
        mut self,
        reading: &mut Reading<'_>,
        texts: &AttributeReader<'_>,
    ) -> Result<(), Error> {
        self.places = FxHashMap::default();
        for edge in std::mem::take(&mut self.held) {
            self.emit(reading, texts, edge)?;
        }
        reading.account.enter_all(Finding::Invisible, self.invisible);
        if let Some(offset) = self.first_with_two_weights {
            let (role, chosen, rival) = (ColumnRole::Weight, "weight".into(), "label".into());
            reading
                .account
                .enter(Finding::RivalAttribute { role, chosen, rival }, self.page.place(offset));
        }
        Ok(())
    }
}
