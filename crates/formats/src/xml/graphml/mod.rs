//! GraphML, with the labels and arrows that yEd draws.

mod keys;

use std::borrow::Cow;

use cflreach_fastset::DenseSet;
use rustc_hash::FxHashMap;

use self::keys::{Attribute, Key, Keys};
use super::document::{Document, Item, Tag};
use crate::account::Finding;
use crate::number::{self, not_a_weight};
use crate::page::Page;
use crate::raw::Value;
use crate::reading::{Reading, Way};
use crate::{Error, vertex_labels};

pub(crate) fn read(reading: &mut Reading<'_>, page: Page<'_>) -> Result<(), Error> {
    let mut parser = Parser {
        reading,
        page,
        document: Document::new(page),
        declared: Vec::new(),
        keys: None,
        open: Vec::new(),
        items: Vec::new(),
        ways: Vec::new(),
        text: String::new(),
        column: None,
        declared_vertices: DenseSet::new(),
        first_repeated: None,
        vertex_labels: FxHashMap::default(),
    };
    while let Some(item) = parser.document.next()? {
        match item {
            Item::Start(tag) => parser.start(&tag)?,
            Item::Text(text, has_references) => parser.add_text(text, has_references)?,
            Item::End => parser.end()?,
        }
    }
    if parser.keys.is_none() {
        return Err(page.error("this GraphML file has no graph"));
    }
    if let Some((vertex, offset)) = parser.first_repeated {
        let name = parser.reading.graph.vertices.name(vertex).to_owned();
        parser.reading.account.enter(Finding::RepeatedVertex(name), page.place(offset));
    }
    let label_of =
        |vertex, _: &str| parser.vertex_labels.get(&vertex).map(|(label, at)| (label, *at));
    vertex_labels::apply(parser.reading, label_of, |offset| page.place(offset))
}

/// An element whose end has not come yet.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Element {
    Root,
    Key,
    Default,
    Graph,
    /// A vertex or an edge.
    Item,
    /// Data of an item, or an element in it.
    Data(Meaning),
    Other,
}

/// What the text of some data is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Label,
    Index,
    Weight,
    /// The label that yEd draws.
    DrawnLabel,
    /// Any other attribute of a vertex.
    Other,
    Nothing,
}

/// A vertex or an edge whose data is still being read.
struct OpenItem {
    kind: ItemKind,
    offset: usize,
    label: Option<String>,
    drawn_label: Option<String>,
    index: Option<String>,
    weight: Option<String>,
}

#[derive(Clone, Copy)]
enum ItemKind {
    Vertex(u32),
    Edge((u32, u32), Way),
}

struct Parser<'a, 'p, 'r> {
    reading: &'p mut Reading<'r>,
    page: Page<'a>,
    document: Document<'a>,
    declared: Vec<Key>,
    /// `None` until the graph begins.
    keys: Option<Keys>,
    open: Vec<Element>,
    items: Vec<OpenItem>,
    /// The `edgedefault` of each open graph.
    ways: Vec<Way>,
    /// The text so far of the open element, if that is read.
    text: String,
    /// A vertex, and the name of its attribute that is open.
    column: Option<(u32, String)>,
    declared_vertices: DenseSet,
    /// A vertex that is declared again, and the byte at which it is.
    first_repeated: Option<(u32, usize)>,
    /// Each vertex's label, and the byte at which the vertex stands.
    vertex_labels: FxHashMap<u32, (String, usize)>,
}

impl Parser<'_, '_, '_> {
    fn start(&mut self, tag: &Tag<'_>) -> Result<(), Error> {
        let page = self.page;
        let refuse = |message: &str| Err(page.error_at(tag.offset, message));
        let element = match (self.open.last().copied(), tag.name()) {
            (None, "graphml") => Element::Root,
            (None, _) => return refuse("expected the root `graphml`"),
            (Some(Element::Root), "key") if self.keys.is_some() => {
                return refuse("keys must come before the graph");
            }
            (Some(Element::Root), "key") => self.start_key(tag)?,
            (Some(Element::Key), "default") => Element::Default,
            (Some(Element::Root), "graph") if self.keys.is_some() => {
                return refuse("expected one graph in a file");
            }
            (Some(Element::Root | Element::Item), "graph") => self.start_graph(tag)?,
            (Some(Element::Graph), "node") => self.start_vertex(tag)?,
            (Some(Element::Graph), "edge") => self.start_edge(tag)?,
            (Some(Element::Item), "data") => self.start_data(tag)?,
            (Some(Element::Data(_)), "NodeLabel" | "EdgeLabel") => {
                Element::Data(Meaning::DrawnLabel)
            }
            (Some(Element::Data(_)), "Arrows") => self.read_arrows(tag)?,
            (Some(Element::Data(_)), _) => Element::Data(Meaning::Nothing),
            (Some(Element::Graph), "hyperedge") => {
                return refuse("a hyperedge has no one source and target, and is not read");
            }
            (Some(Element::Graph | Element::Item), "locator") => {
                return refuse("a graph in another file is not read");
            }
            (
                Some(Element::Root | Element::Graph | Element::Item),
                name @ ("graph" | "node" | "edge"),
            ) => {
                return refuse(&format!("`{name}` cannot stand in this element"));
            }
            _ => Element::Other,
        };
        self.open.push(element);
        Ok(())
    }

    /// The values of the attributes of `tag` that have these names.
    fn values<'t, const N: usize>(
        &self,
        tag: &'t Tag<'_>,
        names: [&str; N],
    ) -> Result<[Option<Cow<'t, str>>; N], Error> {
        let mut values = [const { None }; N];
        self.document.attributes(tag, |name, value| {
            if let Some(at) = names.iter().position(|&wanted| wanted == name) {
                values[at] = Some(value);
            }
        })?;
        Ok(values)
    }

    fn vertex(
        &mut self,
        tag: &Tag<'_>,
        attribute: &str,
        id: Option<Cow<'_, str>>,
    ) -> Result<u32, Error> {
        let missing = || {
            self.page.error_at(tag.offset, format_args!("this {} has no `{attribute}`", tag.name()))
        };
        self.reading.add_vertex(&id.ok_or_else(missing)?)
    }

    fn start_key(&mut self, tag: &Tag<'_>) -> Result<Element, Error> {
        let [id, name, owner, kind, drawing] =
            self.values(tag, ["id", "attr.name", "for", "attr.type", "yfiles.type"])?;
        let id = id.unwrap_or_default().into_owned();
        self.declared.push(Key {
            name: name.map_or_else(|| id.clone(), Cow::into_owned),
            id,
            owner: owner.map_or("all".into(), Cow::into_owned),
            is_number: matches!(kind.as_deref(), Some("int" | "long" | "float" | "double")),
            is_drawing: drawing.is_some(),
            default: None,
        });
        Ok(Element::Key)
    }

    fn start_graph(&mut self, tag: &Tag<'_>) -> Result<Element, Error> {
        if self.keys.is_none() {
            self.keys = Some(Keys::choose(self.reading, std::mem::take(&mut self.declared)));
        }
        let [default] = self.values(tag, ["edgedefault"])?;
        let way = match (default.as_deref(), self.ways.last()) {
            (Some("directed"), _) => Way::Forward,
            (Some("undirected"), _) => Way::Both,
            (Some(_), _) => {
                return Err(self
                    .page
                    .error_at(tag.offset, "`edgedefault` must be `directed` or `undirected`"));
            }
            (None, Some(&outer)) => outer,
            (None, None) => {
                self.reading
                    .account
                    .enter(Finding::UnstatedDirection("edgedefault"), self.page.place(tag.offset));
                Way::Forward
            }
        };
        self.ways.push(way);
        Ok(Element::Graph)
    }

    fn start_vertex(&mut self, tag: &Tag<'_>) -> Result<Element, Error> {
        let [id, label] = self.values(tag, ["id", "label"])?;
        let vertex = self.vertex(tag, "id", id)?;
        if !self.declared_vertices.insert(vertex) {
            self.first_repeated.get_or_insert((vertex, tag.offset));
        }
        for Attribute { name, default } in self.keys.iter().flat_map(|keys| &keys.vertex_defaults) {
            self.reading.data.set(vertex, name, default.as_deref().unwrap_or_default());
        }
        Ok(self.start_item(ItemKind::Vertex(vertex), tag, label))
    }

    fn start_edge(&mut self, tag: &Tag<'_>) -> Result<Element, Error> {
        let [source, target, directed, label] =
            self.values(tag, ["source", "target", "directed", "label"])?;
        let ends = (self.vertex(tag, "source", source)?, self.vertex(tag, "target", target)?);
        let way = match directed.as_deref() {
            None => self.ways.last().copied().unwrap_or(Way::Forward),
            Some("true" | "1") => Way::Forward,
            Some("false" | "0") => Way::Both,
            Some(_) => {
                return Err(self.page.error_at(tag.offset, "`directed` must be `true` or `false`"));
            }
        };
        Ok(self.start_item(ItemKind::Edge(ends, way), tag, label))
    }

    /// Neo4j writes a label into the tag itself.
    fn start_item(
        &mut self,
        kind: ItemKind,
        tag: &Tag<'_>,
        label: Option<Cow<'_, str>>,
    ) -> Element {
        let drawn_label = label.map(Cow::into_owned);
        self.items.push(OpenItem {
            kind,
            offset: tag.offset,
            label: None,
            drawn_label,
            index: None,
            weight: None,
        });
        Element::Item
    }

    fn start_data(&mut self, tag: &Tag<'_>) -> Result<Element, Error> {
        let [key] = self.values(tag, ["key"])?;
        let (Some(key), Some(keys), Some(item)) = (key, &self.keys, self.items.last()) else {
            return Err(self.page.error_at(tag.offset, "this data has no `key`"));
        };
        if let ItemKind::Vertex(vertex) = item.kind {
            self.column = keys.name(&key).map(|name| (vertex, name.to_owned()));
        }
        Ok(Element::Data(match item.kind {
            ItemKind::Vertex(_) if keys.holds(&key, &keys.vertex_label) => Meaning::Label,
            ItemKind::Vertex(_) if self.column.is_some() => Meaning::Other,
            ItemKind::Edge(..) if keys.holds(&key, &keys.weight) => Meaning::Weight,
            ItemKind::Edge(..) if keys.holds(&key, &keys.label) => Meaning::Label,
            ItemKind::Edge(..) if keys.holds(&key, &keys.index) => Meaning::Index,
            _ => Meaning::Nothing,
        }))
    }

    /// yEd calls every graph directed, and draws its edges with any arrowheads.
    fn read_arrows(&mut self, tag: &Tag<'_>) -> Result<Element, Error> {
        let heads = self.values(tag, ["source", "target"])?;
        let mark = match heads.map(|head| head.is_some_and(|head| head != "none")) {
            [false, true] => (Way::Forward, "an arrowhead at the target"),
            [true, false] => (Way::Backward, "an arrowhead at the source"),
            [true, true] => (Way::Both, "two arrowheads"),
            [false, false] => (Way::Both, "no arrowhead"),
        };
        if let Some(OpenItem { kind: ItemKind::Edge(_, way), .. }) = self.items.last_mut() {
            *way = self.reading.follow_mark(*way, mark, || self.page.place(tag.offset));
        }
        Ok(Element::Data(Meaning::Nothing))
    }

    fn add_text(&mut self, text: &str, has_references: bool) -> Result<(), Error> {
        let is_read = matches!(
            self.open.last(),
            Some(
                Element::Default
                    | Element::Data(
                        Meaning::Label
                            | Meaning::Index
                            | Meaning::Weight
                            | Meaning::DrawnLabel
                            | Meaning::Other
                    )
            )
        );
        if is_read && has_references {
            self.text += &self.document.expand(text, self.document.offset())?;
        } else if is_read {
            self.text += text;
        }
        Ok(())
    }

    fn end(&mut self) -> Result<(), Error> {
        if let Some(Element::Data(Meaning::Label | Meaning::Other)) = self.open.last()
            && let Some((vertex, column)) = self.column.take()
        {
            self.reading.data.set(vertex, &column, self.text.trim());
        }
        let slot = match (self.open.pop(), self.items.last_mut(), self.declared.last_mut()) {
            (Some(Element::Default), _, Some(key)) => &mut key.default,
            (Some(Element::Data(Meaning::Label)), Some(item), _) => &mut item.label,
            (Some(Element::Data(Meaning::Index)), Some(item), _) => &mut item.index,
            (Some(Element::Data(Meaning::Weight)), Some(item), _) => &mut item.weight,
            (Some(Element::Data(Meaning::DrawnLabel)), Some(item), _) => &mut item.drawn_label,
            (Some(Element::Data(Meaning::Other)), ..) => &mut None,
            (Some(Element::Graph), ..) => {
                self.ways.pop();
                return Ok(());
            }
            (Some(Element::Item), ..) => return self.end_item(),
            _ => return Ok(()),
        };
        // yEd may draw several labels, of which the first that has text counts.
        if slot.as_deref().is_none_or(str::is_empty) {
            *slot = Some(self.text.trim().to_owned());
        }
        self.text.clear();
        Ok(())
    }

    fn end_item(&mut self) -> Result<(), Error> {
        let (Some(item), Some(keys)) = (self.items.pop(), &self.keys) else { return Ok(()) };
        let (reading, page) = (&mut *self.reading, self.page);
        let (ends, way) = match item.kind {
            ItemKind::Edge(ends, way) => (ends, way),
            ItemKind::Vertex(vertex) => {
                if let Some(label) =
                    item.label.or(item.drawn_label).or_else(|| keys.vertex_label.default.clone())
                {
                    reading.other_bytes += label.len();
                    self.vertex_labels.insert(vertex, (label, item.offset));
                }
                return Ok(());
            }
        };
        let drawn_label = item
            .drawn_label
            .as_ref()
            .filter(|_| keys.label.name == "label" || reading.reader.attribute.is_none());
        let label = item.label.as_ref().or(drawn_label).or(keys.label.default.as_ref());
        let label = label.map_or("", String::as_str);
        let mark = reading.reader.decimal_mark;
        let weight = match item.weight.as_deref().or(keys.weight.default.as_deref()) {
            // igraph writes NaN for an edge without a weight.
            None | Some("" | "NaN") if reading.wanted.has_weights() => {
                reading.weight_in_label(label)
            }
            None | Some("") => f64::NAN,
            Some(text) => number::parse(text, mark)
                .ok_or_else(|| page.error_at(item.offset, not_a_weight(text, mark)))?,
        };
        let value = Value {
            label: reading
                .indexed_label(label, item.index.as_deref().or(keys.index.default.as_deref())),
            weight,
        };
        reading.add_edge(ends, way, value, || page.place(item.offset))
    }
}
