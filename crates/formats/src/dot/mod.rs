//! Graphviz's DOT language. Of the attributes, only an edge's `label` and `weight` count.

mod tokens;

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use self::tokens::{Token, Tokens};
use crate::{EdgeList, Error, GraphReader, Text, Weights, number};

const MAX_NESTING: usize = 1000;
/// An edge between two subgraphs stands for the product of their sizes.
const MAX_EDGES: usize = 1 << 30;
const BYTES_PER_EDGE: usize = 32;

/// Whether `text` begins as a DOT graph does, or with a line that is a whole edge statement.
pub(crate) fn is_recognised(text: &Text) -> bool {
    let start = || {
        let mut tokens = Tokens::new(text)?;
        if take_heading(&mut tokens)?.is_some() {
            return Ok(true);
        }
        let is_edge = tokens.take_id()?.is_some() && matches!(tokens.take()?, Token::Edge { .. });
        let target = tokens.offset;
        Ok::<_, Error>(
            is_edge
                && tokens.take_id()?.is_some()
                && match tokens.next {
                    Token::Sign('[' | ';') | Token::Edge { .. } | Token::End => {
                        let is_blank_before = |at| text.as_str()[..at].ends_with([' ', '\t']);
                        let rest = text.as_str()[tokens.offset..]
                            .split(['\n', '\r'])
                            .next()
                            .unwrap_or_default();
                        // `p->a[0] q assign` is an edge list.
                        rest.contains('=') || !rest.contains([' ', '\t']) || is_blank_before(target)
                    }
                    _ => text.as_str()[target..tokens.offset].contains(['\n', '\r']),
                },
        )
    };
    start().unwrap_or(false)
}

#[derive(Clone, Copy)]
struct Heading {
    is_strict: bool,
    is_directed: bool,
}

/// Takes `[strict] (graph | digraph) [ID] {`.
fn take_heading(tokens: &mut Tokens<'_>) -> Result<Option<Heading>, Error> {
    let is_strict = tokens.take_if(&Token::Keyword("strict"))?;
    let is_directed = tokens.take_if(&Token::Keyword("digraph"))?;
    if !is_directed && !tokens.take_if(&Token::Keyword("graph"))? && !is_strict {
        return Ok(None);
    }
    tokens.take_id()?;
    if !tokens.take_if(&Token::Sign('{'))? {
        return Err(tokens.expected("`{`"));
    }
    Ok(Some(Heading { is_strict, is_directed }))
}

pub(crate) fn read(reader: &GraphReader, text: &Text, weights: Weights) -> Result<EdgeList, Error> {
    let mut tokens = Tokens::new(text)?;
    let heading = take_heading(&mut tokens)?;
    let mut parser = Parser {
        reader,
        text,
        tokens,
        heading,
        weights,
        list: EdgeList::default(),
        attributes: Vec::new(),
        strict_edges: FxHashMap::default(),
        mentioned: Vec::new(),
        subgraph_names: FxHashSet::default(),
        scope: Scope::default(),
        outer_scopes: Vec::new(),
    };
    parser.statements()?;
    Ok(parser.finish())
}

#[derive(Clone, Copy, Default)]
struct Attributes {
    label: Option<u32>,
    weight: Option<f64>,
}

impl Attributes {
    fn or(self, defaults: Self) -> Self {
        Self { label: self.label.or(defaults.label), weight: self.weight.or(defaults.weight) }
    }
}

/// The graph or a subgraph, while it is open.
#[derive(Default)]
struct Scope {
    defaults: Attributes,
    /// Where its vertices begin in `mentioned`.
    first_mention: usize,
    /// Whether an earlier subgraph had its name, and so has more of its vertices.
    is_reopened: bool,
    /// The ends of the current statement so far, as ranges of `mentioned`.
    operands: Vec<Range<usize>>,
    /// Whether each edge between them is directed.
    operators: Vec<bool>,
}

struct Parser<'a> {
    reader: &'a GraphReader,
    text: &'a Text,
    tokens: Tokens<'a>,
    /// `None` for bare statements.
    heading: Option<Heading>,
    weights: Weights,
    list: EdgeList,
    /// Of each edge.
    attributes: Vec<Attributes>,
    strict_edges: FxHashMap<(u32, u32), usize>,
    /// The vertices that the current statement of the outermost scope has named.
    mentioned: Vec<u32>,
    subgraph_names: FxHashSet<Cow<'a, str>>,
    scope: Scope,
    outer_scopes: Vec<Scope>,
}

impl Parser<'_> {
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
                    self.scope.defaults =
                        self.attribute_lists(kind == "edge")?.or(self.scope.defaults);
                }
                Token::Sign('}') if is_nested => self.close_subgraph()?,
                Token::Sign('}') if self.heading.is_some() => {
                    self.tokens.take()?;
                    self.tokens.take_if(&Token::Sign(';'))?;
                    let is_last = self.tokens.next == Token::End;
                    return if is_last {
                        Ok(())
                    } else {
                        Err(self.tokens.expected("one graph in a file"))
                    };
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
        let first = self.mentioned.len();
        loop {
            let name = self.tokens.expect_id("a vertex")?;
            if self.scope.operands.is_empty() && self.tokens.take_if(&Token::Sign('='))? {
                return self.tokens.expect_id("a value").map(drop);
            }
            // A table could not hold an empty name.
            self.mentioned.push(self.list.vertices.insert(if name.is_empty() {
                "\"\""
            } else {
                &name
            }));
            while self.tokens.take_if(&Token::Sign(':'))? {
                self.tokens.expect_id("a port")?;
            }
            if !self.tokens.take_if(&Token::Sign(','))? {
                return self.after_operand(first);
            }
        }
    }

    fn open_subgraph(&mut self) -> Result<(), Error> {
        if self.outer_scopes.len() == MAX_NESTING {
            let message = format!("subgraphs may nest at most {MAX_NESTING} deep");
            return Err(self.text.error_at(self.tokens.offset, message).limit());
        }
        self.tokens.take_if(&Token::Keyword("subgraph"))?;
        let is_reopened =
            self.tokens.take_id()?.is_some_and(|name| !self.subgraph_names.insert(name));
        if !self.tokens.take_if(&Token::Sign('{'))? {
            return Err(self.tokens.expected("`{`"));
        }
        let (defaults, first_mention) = (self.scope.defaults, self.mentioned.len());
        let inner = Scope { defaults, first_mention, is_reopened, ..Scope::default() };
        self.outer_scopes.push(std::mem::replace(&mut self.scope, inner));
        Ok(())
    }

    fn close_subgraph(&mut self) -> Result<(), Error> {
        self.tokens.take()?;
        let inner = std::mem::replace(&mut self.scope, self.outer_scopes.pop().unwrap_or_default());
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
        self.after_operand(inner.first_mention)
    }

    /// Goes on after the vertices from `mentioned[first]` on: to an edge, or to the end of
    /// the statement.
    fn after_operand(&mut self, first: usize) -> Result<(), Error> {
        self.scope.operands.push(first..self.mentioned.len());
        if let Token::Edge { is_directed } = self.tokens.next {
            if self.heading.is_some_and(|heading| heading.is_directed != is_directed) {
                return Err(self.tokens.expected("`->` in a digraph, and `--` in a graph"));
            }
            self.scope.operators.push(is_directed);
            return self.tokens.take().map(drop);
        }
        let attributes = self.attribute_lists(!self.scope.operators.is_empty())?;
        for at in 0..self.scope.operators.len() {
            let (sources, targets) =
                (self.scope.operands[at].clone(), self.scope.operands[at + 1].clone());
            if sources.len().saturating_mul(targets.len())
                > MAX_EDGES.saturating_sub(self.list.edges.len())
            {
                let message = format!("a DOT graph may have at most {MAX_EDGES} edges");
                return Err(self.text.error_at(self.tokens.offset, message).limit());
            }
            for (source, target) in
                sources.flat_map(|source| targets.clone().map(move |target| (source, target)))
            {
                let (from, to) = (self.mentioned[source], self.mentioned[target]);
                self.add_edge(from, to, attributes)?;
                if !self.scope.operators[at] && from != to {
                    self.add_edge(to, from, attributes)?;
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

    fn add_edge(&mut self, from: u32, to: u32, attributes: Attributes) -> Result<(), Error> {
        let count = self.list.edges.len();
        // In a strict graph, a second edge between two vertices only changes the first.
        let is_strict = self.heading.is_some_and(|heading| heading.is_strict);
        let edge =
            if is_strict { *self.strict_edges.entry((from, to)).or_insert(count) } else { count };
        if edge == count {
            self.list.edges.push((from, to));
            self.attributes.push(self.scope.defaults);
        }
        self.attributes[edge] = attributes.or(self.attributes[edge]);
        self.reader.check_budget(self.text, count, count * BYTES_PER_EDGE)
    }

    /// Takes any number of `[NAME = VALUE, ...]`.
    fn attribute_lists(&mut self, are_of_edges: bool) -> Result<Attributes, Error> {
        let mut found = Attributes::default();
        while self.tokens.take_if(&Token::Sign('['))? {
            while !self.tokens.take_if(&Token::Sign(']'))? {
                let name = self.tokens.expect_id("an attribute or `]`")?;
                if !self.tokens.take_if(&Token::Sign('='))? {
                    return Err(self.tokens.expected("`=`"));
                }
                let (offset, value) = (self.tokens.offset, self.tokens.expect_id("a value")?);
                match (&*name, self.weights) {
                    _ if !are_of_edges => {}
                    ("label", Weights::AsLabels | Weights::Read) => {
                        found.label = Some(self.list.labels.insert(value.trim()))
                    }
                    ("weight", Weights::Read) => {
                        let bad = || {
                            self.text.error_at(
                                offset,
                                format_args!("the weight `{value}` is not a number"),
                            )
                        };
                        found.weight = Some(number::parse(&value, None).ok_or_else(bad)?);
                    }
                    _ => {}
                }
                if matches!(self.tokens.next, Token::Sign(',' | ';')) {
                    self.tokens.take()?;
                }
            }
        }
        Ok(found)
    }

    fn finish(self) -> EdgeList {
        let mut list = self.list;
        if self.weights == Weights::Read {
            let labels = std::mem::take(&mut list.labels);
            let shown = |label| number::parse(labels.name(label), None);
            let weight =
                |edge: &Attributes| edge.weight.or_else(|| shown(edge.label?)).unwrap_or(1.0);
            list.weights = self.attributes.iter().map(weight).collect();
        } else if self.weights == Weights::AsLabels {
            let is_shown = |label: &u32| !list.labels.name(*label).is_empty();
            list.edge_labels =
                self.attributes.iter().map(|edge| edge.label.filter(is_shown)).collect();
        }
        list
    }
}
