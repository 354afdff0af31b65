//! Which labels of a graph each terminal of a grammar matches.

use rustc_hash::FxHashMap;

use crate::graph::Texts;
use crate::{Edge, Grammar, Graph, Label, Symbol};

/// A terminal that a label matches, and whether its edges are then walked backwards.
pub(crate) type Match = (Symbol, bool);

/// The terminals of a grammar, matched with the labels of a graph.
///
/// - `x` matches the label `x`, whatever its index.
/// - `x_i` matches `x_i`, `x` with an index, and labels such as `x_7`, `x_i_7` and `x--7`.
/// - If `x_r` or `x_r_i` matches nothing, it matches what `x` or `x_i` would, backwards.
///
/// ```
/// use cflreach_cfl::{Alphabet, Grammar, Graph};
///
/// let graph: Graph = [(0, 1, "open--3"), (1, 2, "other")].into_iter().collect();
/// let grammar: Grammar = "S -> open_i close_i".parse()?;
/// let alphabet = Alphabet::new(&graph, &grammar);
/// let unmatched: Vec<_> = grammar.terminals().filter(|&t| !alphabet.is_matched(t)).collect();
/// assert_eq!(grammar.name(unmatched[0]), "close_i");
/// assert!(alphabet.unused_labels(&graph).eq(["other"]));
/// # Ok::<(), cflreach_cfl::GrammarError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Alphabet {
    /// The distinct lists of matches. The first is empty.
    pub(crate) classes: Vec<Vec<Match>>,
    /// The class and index of each label.
    pub(crate) labels: Vec<(u32, u32)>,
    matched: Vec<bool>,
    index_count: u32,
}

/// An edge as a terminal walks it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TerminalEdge {
    /// The terminal.
    pub symbol: Symbol,
    /// Where the walk begins.
    pub from: u32,
    /// Where it ends.
    pub to: u32,
    /// The label's index as a number below [`Alphabet::index_count`].
    pub index: u32,
    /// The edge as it is in the graph.
    pub edge: Edge,
    /// Whether the walk goes against the edge.
    pub backwards: bool,
}

impl Alphabet {
    /// Matches them, in time linear in the labels and terminals.
    pub fn new(graph: &Graph, grammar: &Grammar) -> Self {
        let labels = &graph.labels;
        // Labels without an index share number 0. Then come the index columns, then suffixes.
        let mut suffixes = Texts::default();
        let columns = labels.indexes.list.len() as u32;
        let mut suffix_number = |suffix: &str| {
            1 + labels
                .indexes
                .ids
                .get(suffix)
                .copied()
                .unwrap_or_else(|| columns + suffixes.intern(suffix))
        };
        let mut kinds = vec![[None; 2]; labels.names.list.len()];
        let mut spelled = Vec::new();
        let mut numbered: Vec<(u32, u32)> = Vec::with_capacity(labels.parts.len());
        for &(name, column) in &labels.parts {
            let (kind, suffix) = *kinds[name as usize][usize::from(column.is_some())]
                .get_or_insert_with(|| {
                    let name = &*labels.names.list[name as usize];
                    spelled.push(matches(grammar, name, column.is_some()));
                    (
                        spelled.len() as u32 - 1,
                        split_suffix(name).map_or(0, |(_, suffix)| suffix_number(suffix)),
                    )
                });
            numbered.push((kind, column.map_or(suffix, |column| column + 1)));
        }

        let mut matched = vec![false; grammar.symbols().len()];
        spelled
            .iter()
            .flatten()
            .filter(|found| !found.1)
            .for_each(|found| matched[found.0.index()] = true);
        spelled
            .iter_mut()
            .for_each(|list| list.retain(|found| !(found.1 && matched[found.0.index()])));
        spelled.iter().flatten().for_each(|found| matched[found.0.index()] = true);

        let (mut classes, mut class_ids) =
            (vec![Vec::new()], FxHashMap::from_iter([(Vec::new(), 0)]));
        let mut class_of = |list: Vec<Match>| {
            *class_ids.entry(list).or_insert_with_key(|list| {
                classes.push(list.clone());
                classes.len() as u32 - 1
            })
        };
        let class_of_kind: Vec<u32> = spelled.into_iter().map(&mut class_of).collect();
        numbered.iter_mut().for_each(|(kind, _)| *kind = class_of_kind[*kind as usize]);
        Self {
            classes,
            labels: numbered,
            matched,
            index_count: 1 + columns + suffixes.list.len() as u32,
        }
    }

    /// Whether a label with this name would match some terminal of `grammar`.
    pub fn accepts(grammar: &Grammar, name: &str, has_index: bool) -> bool {
        !matches(grammar, name, has_index).is_empty()
    }

    /// Whether some label matches `terminal`.
    pub fn is_matched(&self, terminal: Symbol) -> bool {
        self.matched.get(terminal.index()) == Some(&true)
    }

    /// The names of the labels of `graph` that match no terminal.
    pub fn unused_labels<'a>(&self, graph: &'a Graph) -> impl Iterator<Item = &'a str> + use<'a> {
        let mut used = vec![false; graph.label_names().len()];
        for (&(name, _), &(class, _)) in graph.labels.parts.iter().zip(&self.labels) {
            used[name as usize] |= class != 0;
        }
        graph.label_names().zip(used).filter(|&(_, used)| !used).map(|(name, _)| name)
    }

    /// How many indexes there are. Labels without one share an index, so never 0.
    pub fn index_count(&self) -> u32 {
        self.index_count
    }

    /// Each way in which a terminal walks an edge of `graph`, the graph that was matched.
    pub fn terminal_edges<'a>(
        &'a self,
        graph: &'a Graph,
    ) -> impl Iterator<Item = TerminalEdge> + 'a {
        graph.edges().flat_map(|edge| {
            let (matches, index) = self.of(edge.label);
            matches.iter().map(move |&(symbol, backwards)| {
                let (from, to) =
                    if backwards { (edge.to, edge.from) } else { (edge.from, edge.to) };
                TerminalEdge { symbol, from, to, index, edge, backwards }
            })
        })
    }

    #[inline]
    pub(crate) fn of(&self, label: Label) -> (&[Match], u32) {
        let (class, index) = self.labels[label.0 as usize];
        (&self.classes[class as usize], index)
    }
}

/// The stem and the index of `x--7`, `x_7` or `x_i_7`.
fn split_suffix(name: &str) -> Option<(&str, &str)> {
    let is_number = |(_, suffix): &(&str, &str)| suffix.bytes().all(|byte| byte.is_ascii_digit());
    let (stem, suffix) =
        name.rsplit_once("--").or_else(|| name.rsplit_once('_').filter(is_number))?;
    (!suffix.is_empty()).then(|| (stem.strip_suffix("_i").unwrap_or(stem), suffix))
}

/// The terminals that `name` matches, and those that it would match backwards.
fn matches(grammar: &Grammar, name: &str, has_index: bool) -> Vec<Match> {
    let own_stem = if has_index { Some(name) } else { split_suffix(name).map(|(stem, _)| stem) };
    let stem = name.strip_suffix("_i").or(own_stem);
    let mut found = Vec::new();
    for (mark, backwards) in [("", false), ("_r", true)] {
        let plain = grammar.terminal(&format!("{name}{mark}"), false);
        let indexed = stem.and_then(|stem| grammar.terminal(&format!("{stem}{mark}_i"), true));
        found.extend(plain.into_iter().chain(indexed).map(|symbol| (symbol, backwards)));
    }
    found
}
