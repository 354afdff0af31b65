//! The attributes of DOT that bear on the graph. The others are only listed.

use std::borrow::Cow;

use quick_xml::escape::unescape;

use super::tokens::Tokens;
use crate::number::{self, not_a_weight};
use crate::page::Page;
use crate::reading::{Reading, Way};
use crate::roles::{Role, role};
use crate::{Column, ColumnRole, DecimalMark, Error, Names};

/// The account lists no more names of attributes.
const MOST_LISTED: usize = 32;

/// What a list of attributes belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Edge,
    Vertex,
    Other,
}

/// `None` is an attribute that is not set. Texts are ids that an [`AttributeReader`] gives.
#[derive(Clone, Copy, Default)]
pub(super) struct Attributes {
    pub(super) label: Option<u32>,
    /// NaN if it is set to nothing.
    pub(super) weight: Option<f64>,
    /// `dir`, as a way and in words. `Some(None)` if it is set to nothing.
    pub(super) direction: Option<Option<Direction>>,
    pub(super) is_invisible: Option<bool>,
    pub(super) key: Option<u32>,
    pub(super) index: Option<u32>,
    pub(super) vertex_label: Option<u32>,
}

#[derive(Clone, Copy)]
pub(super) enum Direction {
    Forward,
    Back,
    Both,
    None,
}

impl Direction {
    pub(super) fn mark(self) -> (Way, &'static str) {
        match self {
            Self::Forward => (Way::Forward, "dir=forward"),
            Self::Back => (Way::Backward, "dir=back"),
            Self::Both => (Way::Both, "dir=both"),
            Self::None => (Way::Both, "dir=none"),
        }
    }
}

impl Attributes {
    #[inline]
    pub(super) fn or(self, defaults: Self) -> Self {
        Self {
            label: self.label.or(defaults.label),
            weight: self.weight.or(defaults.weight),
            direction: self.direction.or(defaults.direction),
            is_invisible: self.is_invisible.or(defaults.is_invisible),
            key: self.key.or(defaults.key),
            index: self.index.or(defaults.index),
            vertex_label: self.vertex_label.or(defaults.vertex_label),
        }
    }

    /// A key is the name of one edge, and Graphviz takes no default for it.
    pub(super) fn without_key(self) -> Self {
        Self { key: None, ..self }
    }
}

pub(super) struct AttributeReader<'a> {
    /// The attribute that holds an edge's label, if labels are read or may show weights.
    label_name: Option<String>,
    weight_name: Option<String>,
    decimal_mark: Option<DecimalMark>,
    /// The labels and keys of edges.
    texts: Names,
    /// Each label of a vertex as it is written, and the byte at which it stands.
    vertex_labels: Vec<(Cow<'a, str>, usize)>,
    /// The names of the attributes that edges have.
    names: Vec<Cow<'a, str>>,
    /// What the latest lists give to vertices, beside a label.
    pub(super) of_vertices: Vec<(Cow<'a, str>, Cow<'a, str>)>,
}

impl<'a> AttributeReader<'a> {
    pub(super) fn new(reading: &Reading<'_>) -> Self {
        let (stated, wanted) = (reading.reader.attribute.as_deref(), reading.wanted);
        // Where either may be meant, any text can be a label, and one that is a number a weight.
        let reads_label = wanted.has_labels() || wanted.has_weights() && stated.is_none();
        let reads_weight = wanted.has_weights() && !(wanted.has_labels() && stated.is_some());
        Self {
            label_name: reads_label.then(|| stated.unwrap_or("label").to_owned()),
            weight_name: reads_weight.then(|| stated.unwrap_or("weight").to_owned()),
            decimal_mark: reading.reader.decimal_mark,
            texts: Names::new(),
            vertex_labels: Vec::new(),
            names: Vec::new(),
            of_vertices: Vec::new(),
        }
    }

    /// Takes any number of `[NAME = VALUE, ...]`.
    pub(super) fn take_lists(
        &mut self,
        tokens: &mut Tokens<'a>,
        page: Page<'a>,
        owner: Owner,
    ) -> Result<Attributes, Error> {
        let mut found = Attributes::default();
        self.of_vertices.clear();
        tokens.take_attributes(|name, value, offset| {
            if owner == Owner::Edge {
                let is_set = self.set_on_edge(&mut found, &name, &value);
                is_set.map_err(|message| page.error_at(offset, message))?;
                if self.names.len() < MOST_LISTED && !self.names.contains(&name) {
                    self.names.push(name);
                }
            } else if owner == Owner::Vertex && name == "label" {
                found.vertex_label = Some(self.vertex_labels.len() as u32);
                self.vertex_labels.push((value, offset));
            } else if owner == Owner::Vertex {
                self.of_vertices.push((name, value));
            }
            Ok(())
        })?;
        Ok(found)
    }

    #[inline]
    fn set_on_edge(
        &mut self,
        edge: &mut Attributes,
        name: &str,
        value: &str,
    ) -> Result<(), String> {
        if self.label_name.as_deref() == Some(name) {
            edge.label = Some(self.texts.insert(value.trim()));
        } else if self.weight_name.as_deref() == Some(name) {
            let (value, mark) = (value.trim(), self.decimal_mark);
            let weight = number::parse(value, mark).or(value.is_empty().then_some(f64::NAN));
            edge.weight = Some(weight.ok_or_else(|| not_a_weight(value, mark))?);
        }
        match name {
            "style" => edge.is_invisible = Some(value.contains("invis")),
            "key" => edge.key = Some(self.texts.insert(value)),
            "index" if self.label_name.as_deref() != Some(name) => {
                edge.index = Some(self.texts.insert(value.trim()))
            }
            "dir" => {
                edge.direction = Some(match value {
                    "forward" => Some(Direction::Forward),
                    "back" => Some(Direction::Back),
                    "both" => Some(Direction::Both),
                    "none" => Some(Direction::None),
                    _ => None,
                });
            }
            _ => {}
        }
        Ok(())
    }

    #[inline]
    pub(super) fn text(&self, id: u32) -> &str {
        self.texts.name(id)
    }

    /// A vertex's label as Graphviz draws it, but on one line, and the byte at which it stands.
    pub(super) fn vertex_label(&self, label: u32, id: &str) -> (Cow<'_, str>, usize) {
        let (written, offset) = &self.vertex_labels[label as usize];
        // LLVM draws each function as a record of one field.
        let field = written.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        let written = field.filter(|field| !field.contains('|')).unwrap_or(written);
        if memchr::memchr2(b'\\', b'&', written.as_bytes()).is_none() {
            return (written.trim().into(), *offset);
        }
        let (mut drawn, mut parts) = (String::with_capacity(written.len()), written.split('\\'));
        drawn.extend(parts.next());
        let mut has_id = false;
        while let Some(part) = parts.next() {
            match part.as_bytes().first() {
                None => drawn.extend(["\\", parts.next().unwrap_or_default()]),
                Some(b'n' | b'l' | b'r') => drawn.extend([" ", &part[1..]]),
                // Once is enough, and keeps a label from growing without bound.
                Some(b'N') if !std::mem::replace(&mut has_id, true) => {
                    drawn.extend([id, &part[1..]])
                }
                Some(_) => drawn.push_str(part),
            }
        }
        let drawn = drawn.trim();
        (unescape(drawn).unwrap_or(drawn.into()).into_owned().into(), *offset)
    }

    /// Lists the attributes of edges in the account.
    pub(super) fn enter_names(&self, reading: &mut Reading<'_>) {
        for name in &self.names {
            let is = |known: &Option<String>| known.as_deref() == Some(name);
            let column_role = match &**name {
                _ if is(&self.label_name) && reading.wanted.has_labels() => ColumnRole::Label,
                _ if is(&self.label_name) || is(&self.weight_name) => ColumnRole::Weight,
                "dir" => ColumnRole::Direction,
                "index" if reading.wanted.has_labels() => ColumnRole::Index,
                _ => ColumnRole::LeftOut,
            };
            let may_weigh = role(name) == Some(Role::Weight)
                || ["len", "xlabel", "headlabel", "taillabel"].contains(&&**name);
            if column_role == ColumnRole::LeftOut && may_weigh {
                reading.gaps.suggest_attribute(name);
            }
            reading
                .account
                .columns
                .push(Column { name: Some(name.to_string()), role: column_role });
        }
    }
}
