//! DOT's statements and subgraphs.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Heading;
use super::attributes::{AttributeReader, Attributes, Owner};
use super::edges::{Edge, Edges};
use super::tokens::{Token, Tokens};
use crate::account::Finding;
use crate::page::Page;
use crate::place::{Occurrences, Place};
use crate::reading::Reading;
use crate::{Error, vertex_labels};

const MAX_NESTING: usize = 1000;
/// An edge between two subgraphs stands for the product of their sizes.
const MAX_EDGES: usize = 1 << 30;

pub(super) fn read<'a>(
    reading: &mut Reading<'_>,
    page: Page<'a>,
    tokens: Tokens<'a>,
    heading: Option<Heading>,
) -> Result<(), Error> {
    let mut parser = Parser {
        attributes: AttributeReader::new(reading),
        edges: Edges::new(page, heading.is_some_and(|heading| heading.is_strict)),
        reading,
        page,
        tokens,
        heading,
        vertex_labels: Vec::new(),
        mentioned: Vec::new(),
        subgraph_ids: FxHashMap::default(),
        subgraph_defaults: vec![Default::default()],
        scope: Scope::default(),
        outer_scopes: Vec::new(),
        first_stray_word: None,
        commas: Occurrences::default(),
        further_graphs: Occurrences::default(),
    };
    parser.statements()?;
    parser.finish()
}

/// The values that new vertices get, by the position of their column in the vertices' data.
type DataDefaults = Rc<BTreeMap<usize, Rc<str>>>;

/// The graph or a subgraph, while it is open.
#[derive(Default)]
struct Scope {
    /// Its place in `subgraph_defaults`.
    id: usize,
    /// The defaults that its own statements have set.
    own_defaults: Attributes,
    /// Those, and the ones that it inherits.
    defaults: Attributes,
    /// The same two for the data of vertices.
    own_data: DataDefaults,
    data: DataDefaults,
    /// Where its vertices begin in `mentioned`.
    first_mention: usize,
    /// Whether an earlier subgraph had its name, and so has more of its vertices.
    is_reopened: bool,
    /// The ends of the current statement so far, as ranges of `mentioned`.
    operands: Vec<Range<usize>>,
    /// For each edge between them, whether it is directed and the byte at which it stands.
    operators: Vec<(bool, usize)>,
}

struct Parser<'a, 'p, 'r> {
    reading: &'p mut Reading<'r>,
    page: Page<'a>,
    tokens: Tokens<'a>,
    /// `None` for bare statements.
    heading: Option<Heading>,
    attributes: AttributeReader<'a>,
    edges: Edges<'a>,
    /// By vertex, as far as any has one.
    vertex_labels: Vec<Option<u32>>,
    /// The vertices that the current statement of the outermost scope has named.
    mentioned: Vec<u32>,
    /// By the id of the parent and the name: Graphviz seeks a name only among siblings.
    subgraph_ids: FxHashMap<(usize, Cow<'a, str>), usize>,
    /// The own defaults of each subgraph when it was last closed.
    subgraph_defaults: Vec<(Attributes, DataDefaults)>,
    scope: Scope,
    outer_scopes: Vec<Scope>,
    /// Bare statements may be lines `A -> B` whose names have blanks or commas.
    first_stray_word: Option<(String, Place)>,
    commas: Occurrences,
    further_graphs: Occurrences,
}

impl Parser<'_, '_, '_> {
    fn statements(&mut self) -> Result<(), Error> {
        loop {
            let is_nested = !self.outer_scopes.is_empty();
            match self.tokens.next {
                Token::Id(_) => self.vertices()?,
                Token::Keyword("subgraph") | Token::Sign('{') => self.open_subgraph()?,
                _ if !self.scope.operands.is_empty() => {
                    return Err(self.tokens.expected("a vertex"));
                }
                Token::Sign(';') => drop(self.tokens.take()?),
                Token::Keyword(kind @ ("graph" | "node" | "edge")) => {
                    self.tokens.take()?;
                    if self.tokens.next != Token::Sign('[') {
                        return Err(self
                            .tokens
                            .expected("`[`; a vertex of this name needs double quotes"));
                    }
                    let owner = match kind {
                        "edge" => Owner::Edge,
                        "node" => Owner::Vertex,
                        _ => Owner::Other,
                    };
                    let set = self.attribute_lists(owner)?.without_key();
                    self.scope.own_defaults = set.or(self.scope.own_defaults);
                    self.scope.defaults = set.or(self.scope.defaults);
                    for (name, value) in &self.attributes.of_vertices {
                        let default =
                            self.reading.data.position(name).map(|at| (at, Rc::from(&**value)));
                        Rc::make_mut(&mut self.scope.own_data).extend(default.clone());
                        Rc::make_mut(&mut self.scope.data).extend(default);
                    }
                }
                Token::Sign('}') if is_nested => self.close_subgraph()?,
                Token::Sign('}') if self.heading.is_some() => {
                    self.tokens.take()?;
                    self.tokens.take_if(&Token::Sign(';'))?;
                    if self.tokens.next == Token::End {
                        return Ok(());
                    }
                    self.further_graphs.add(|| self.page.place(self.tokens.offset));
                    let (offset, heading) =
                        (self.tokens.offset, super::take_heading(&mut self.tokens)?);
                    if heading.is_none()
                        || [heading, self.heading].into_iter().flatten().any(|it| it.is_strict)
                    {
                        return Err(self.page.error_at(
                            offset,
                            "expected one graph in a file, or several that are not strict",
                        ));
                    }
                    (self.heading, self.scope, self.subgraph_ids) =
                        (heading, Scope::default(), FxHashMap::default());
                }
                Token::End if is_nested || self.heading.is_some() => {
                    return Err(self.tokens.expected("`}`"));
                }
                Token::End => return Ok(()),
                _ => return Err(self.tokens.expected("a vertex, an edge or an attribute")),
            }
        }
    }

    /// Takes `ID = ID`, or vertices with commas between them.
    fn vertices(&mut self) -> Result<(), Error> {
        let (first, is_bare) =
            (self.mentioned.len(), self.heading.is_none() && self.outer_scopes.is_empty());
        loop {
            let (offset, name) = (self.tokens.offset, self.tokens.expect_id("a vertex")?);
            if self.scope.operands.is_empty() && self.tokens.take_if(&Token::Sign('='))? {
                return self.tokens.expect_id("a value").map(drop);
            }
            if is_bare && self.scope.operands.is_empty() {
                self.notice_stray_word(&name, offset);
            }
            let count = self.reading.graph.vertices.len();
            let vertex = self.reading.add_vertex(&name)?;
            if let Some(label) =
                self.scope.defaults.vertex_label.filter(|_| vertex as usize == count)
            {
                self.set_label(vertex, label);
            }
            for (&position, value) in self.scope.data.iter().filter(|_| vertex as usize == count) {
                self.reading.data.add(vertex, position, value);
            }
            self.mentioned.push(vertex);
            while self.tokens.take_if(&Token::Sign(':'))? {
                self.tokens.expect_id("a port")?;
            }
            let comma = self.tokens.offset;
            if !self.tokens.take_if(&Token::Sign(','))? {
                return self.after_operand(first, Owner::Vertex);
            }
            if is_bare {
                self.commas.add(|| self.page.place(comma));
            }
        }
    }

    /// Remembers a statement that begins at byte `offset`, if a name stands before it on its line.
    #[inline]
    fn notice_stray_word(&mut self, word: &str, offset: usize) {
        let before =
            self.page.content.as_bytes()[..offset].iter().rfind(|byte| !b" \t".contains(byte));
        if before.is_some_and(|&byte| super::is_word_byte(byte)) {
            self.first_stray_word.get_or_insert_with(|| (word.to_owned(), self.page.place(offset)));
        }
    }

    fn set_label(&mut self, vertex: u32, label: u32) {
        self.vertex_labels.resize(self.vertex_labels.len().max(vertex as usize + 1), None);
        self.vertex_labels[vertex as usize] = Some(label);
    }

    fn open_subgraph(&mut self) -> Result<(), Error> {
        if self.outer_scopes.len() == MAX_NESTING {
            let message = format!("subgraphs may nest at most {MAX_NESTING} deep");
            return Err(self.page.error_at(self.tokens.offset, message).limit());
        }
        self.tokens.take_if(&Token::Keyword("subgraph"))?;
        let new_id = self.subgraph_defaults.len();
        let id = match self.tokens.take_id()? {
            Some(name) => *self.subgraph_ids.entry((self.scope.id, name)).or_insert(new_id),
            None => new_id,
        };
        if !self.tokens.take_if(&Token::Sign('{'))? {
            return Err(self.tokens.expected("`{`"));
        }
        self.subgraph_defaults.extend((id == new_id).then(Default::default));
        let (own_defaults, own_data) = self.subgraph_defaults[id].clone();
        let mut data = Rc::clone(&self.scope.data);
        own_data
            .iter()
            .for_each(|(&at, value)| _ = Rc::make_mut(&mut data).insert(at, Rc::clone(value)));
        let inner = Scope {
            id,
            own_defaults,
            defaults: own_defaults.or(self.scope.defaults),
            own_data,
            data,
            first_mention: self.mentioned.len(),
            is_reopened: id != new_id,
            ..Scope::default()
        };
        self.outer_scopes.push(std::mem::replace(&mut self.scope, inner));
        Ok(())
    }

    fn close_subgraph(&mut self) -> Result<(), Error> {
        self.tokens.take()?;
        let inner = std::mem::replace(&mut self.scope, self.outer_scopes.pop().unwrap_or_default());
        self.subgraph_defaults[inner.id] = (inner.own_defaults, inner.own_data);
        let has_edges =
            !self.scope.operands.is_empty() || matches!(self.tokens.next, Token::Edge { .. });
        if has_edges && inner.is_reopened {
            return Err(self
                .tokens
                .expected("a new name for a subgraph that is the end of an edge"));
        }
        if has_edges {
            let (mut members, mut seen) =
                (self.mentioned.split_off(inner.first_mention), FxHashSet::default());
            members.retain(|&vertex| seen.insert(vertex));
            self.mentioned.extend(members);
        }
        self.after_operand(inner.first_mention, Owner::Other)
    }

    /// Goes on after the vertices from `mentioned[first]` on: to an edge, or to the end of
    /// the statement. Without an edge, its attributes are `owner`'s.
    fn after_operand(&mut self, first: usize, owner: Owner) -> Result<(), Error> {
        self.scope.operands.push(first..self.mentioned.len());
        if let Token::Edge { is_directed } = self.tokens.next {
            if self.heading.is_some_and(|heading| heading.is_directed != is_directed) {
                return Err(self.tokens.expected("`->` in a digraph, and `--` in a graph"));
            }
            self.scope.operators.push((is_directed, self.tokens.offset));
            return self.tokens.take().map(drop);
        }
        let attributes = self.attribute_lists(if self.scope.operators.is_empty() {
            owner
        } else {
            Owner::Edge
        })?;
        if let Some(label) = attributes.vertex_label {
            (first..self.mentioned.len()).for_each(|at| self.set_label(self.mentioned[at], label));
        }
        for (name, value) in &self.attributes.of_vertices {
            self.mentioned[first..]
                .iter()
                .for_each(|&vertex| self.reading.data.set(vertex, name, value));
        }
        for (at, &(is_directed, offset)) in self.scope.operators.iter().enumerate() {
            let [sources, targets] =
                [at, at + 1].map(|at| &self.mentioned[self.scope.operands[at].clone()]);
            let count = self.reading.graph.edges.len() + self.edges.held();
            if sources.len().saturating_mul(targets.len()) > MAX_EDGES.saturating_sub(count) {
                let message = format!("a DOT graph may have at most {MAX_EDGES} edges");
                return Err(self.page.error_at(offset, message).limit());
            }
            for &from in sources {
                for &to in targets {
                    let edge = Edge { ends: (from, to), is_directed, offset, attributes };
                    self.edges.add(self.reading, &self.attributes, edge, &self.scope.defaults)?;
                }
            }
        }
        self.scope.operands.clear();
        self.scope.operators.clear();
        if self.outer_scopes.is_empty() {
            self.mentioned.clear();
        }
        Ok(())
    }

    fn attribute_lists(&mut self, owner: Owner) -> Result<Attributes, Error> {
        self.attributes.take_lists(&mut self.tokens, self.page, owner)
    }

    fn finish(self) -> Result<(), Error> {
        let Self { reading, page, attributes, vertex_labels, .. } = self;
        self.edges.finish(reading, &attributes)?;
        attributes.enter_names(reading);
        if let Some((word, place)) = self.first_stray_word {
            reading.account.enter(Finding::WordAfterEdge(word), place);
        }
        reading.account.enter_all(Finding::CommaBetweenVertices, self.commas);
        reading.account.enter_all(Finding::SeveralGraphs, self.further_graphs);
        if vertex_labels.is_empty() {
            return Ok(());
        }
        let label_of = |vertex: u32, id: &str| {
            Some(attributes.vertex_label((*vertex_labels.get(vertex as usize)?)?, id))
        };
        vertex_labels::apply(reading, label_of, |offset| page.place(offset))
    }
}
