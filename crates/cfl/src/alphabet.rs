//! Which labels of a graph each terminal of a grammar matches.

use cflreach_support::{Id, IdVec, id_type};
use rustc_hash::FxHashMap;

use crate::grammar::Terminal;
use crate::graph::{IndexText, Labels, Name, split_suffix, stem_and_index};
use crate::numbering::Numbering;
use crate::{Edge, Grammar, Graph, Label, Symbol};

/// Begins the labels that this crate adds to a graph for its own ends. No wildcard matches them.
pub(crate) const PRIVATE_MARK: char = '\0';

/// A terminal that a label matches, and whether its edges are then walked backwards.
pub(crate) type Match = (Symbol, bool);

id_type! {
    /// Labels that match the same terminals in the same way. The default matches none.
    pub(crate) struct LabelKind;
}

/// The terminals of a grammar, matched with the labels of a graph.
///
/// - `x` matches the label `x`, whatever its index.
/// - `x_i` matches `x_i`, `x` with an index, and labels such as `x_7`, `x_i_7` and `x--7`.
/// - If `x_r` or `x_r_i` matches nothing, it matches what `x` or `x_i` would, backwards.
/// - If `x_7` matches nothing, it matches what `x_i` would with the index 7.
/// - `!(x | y)` matches every label that neither `x` nor `y` matches forwards.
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
    kinds: Numbering<LabelKind, Vec<Match>>,
    /// The kind and index of each label.
    labels: Vec<(LabelKind, u32)>,
    /// For each terminal, whether some label matches it forwards by name, and whether one does at all.
    matched_forwards: Vec<bool>,
    matched: Vec<bool>,
    indexes: Indexes,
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
        let (labels, mut indexes) = (graph.labels(), Indexes::default());
        // Each name is matched once without an index column, and once with one.
        let mut spelling_of = IdVec::<Name, _>::filled(labels.names().len(), [None; 2]);
        let mut spellings = Vec::new();
        let mut spelled_labels = Vec::with_capacity(labels.len());
        for label in (0..labels.len() as u32).map(Label) {
            let (name, column) = labels.parts(label);
            let spelling =
                *spelling_of[name][usize::from(column.is_some())].get_or_insert_with(|| {
                    spellings.push(matches(grammar, labels.name(name), column.is_some()));
                    spellings.len() - 1
                });
            spelled_labels.push((spelling, indexes.number(label, labels)));
        }

        let mut matched_forwards = vec![false; grammar.symbols().len()];
        for &(terminal, backwards) in spellings.iter().flatten() {
            matched_forwards[terminal.index()] |= !backwards;
        }
        spellings.iter_mut().for_each(|found| drop_needless_reversals(found, &matched_forwards));
        let may_be_fixed = |terminal: Symbol| {
            !matched_forwards[terminal.index()] && split_suffix(grammar.name(terminal)).is_some()
        };
        if grammar.terminals().any(may_be_fixed) {
            for (label, (spelling, _)) in (0..).map(Label).zip(&mut spelled_labels) {
                let fixed = with_fixed_index(grammar, graph.label(label), &matched_forwards);
                if !fixed.is_empty() {
                    spellings.push([&spellings[*spelling][..], &fixed].concat());
                    *spelling = spellings.len() - 1;
                }
            }
        }
        let (mut matched, mut is_done) = (matched_forwards.clone(), vec![false; spellings.len()]);
        for (label, &(spelling, _)) in (0..).map(Label).zip(&spelled_labels) {
            if !std::mem::replace(&mut is_done[spelling], true) {
                add_wildcards(&mut spellings[spelling], grammar, graph.label(label).0);
                spellings[spelling]
                    .iter()
                    .for_each(|(terminal, _)| matched[terminal.index()] = true);
            }
        }

        let mut kinds = Numbering::default();
        kinds.number(&Vec::new());
        let kind =
            |(found, is_used)| if is_used { kinds.number(found) } else { LabelKind::default() };
        let kind_of: Vec<LabelKind> = spellings.iter().zip(is_done).map(kind).collect();
        let labels = spelled_labels.into_iter().map(|(spelling, index)| (kind_of[spelling], index));
        Self { kinds, labels: labels.collect(), matched_forwards, matched, indexes }
    }

    /// The alphabet in which each label in turn matches one given terminal, with a given index.
    pub(crate) fn of_terminals(
        grammar: &Grammar,
        terminals: impl Iterator<Item = (Symbol, u32)>,
    ) -> Self {
        let (mut kinds, mut indexes) = (Numbering::default(), Indexes::default());
        kinds.number(&Vec::new());
        let mut matched = vec![false; grammar.symbols().len()];
        let labels = terminals.map(|(terminal, index)| {
            matched[terminal.index()] = true;
            indexes.count = indexes.count.max(index + 1);
            (kinds.number(&vec![(terminal, false)]), index)
        });
        let labels = labels.collect();
        Self { kinds, labels, matched_forwards: matched.clone(), matched, indexes }
    }

    /// Takes in the newest label of `graph`, in O(1). It says no, and must be made afresh, if that
    /// label is the first of its kind. Such a label may change what the others mean.
    pub(crate) fn add_label(&mut self, graph: &Graph, grammar: &Grammar) -> bool {
        let label = Label(self.labels.len() as u32);
        let (name, index) = graph.label(label);
        let mut found = matches(grammar, name, index.is_some());
        drop_needless_reversals(&mut found, &self.matched_forwards);
        if found.iter().any(|&(it, backwards)| !backwards && !self.matched_forwards[it.index()]) {
            return false;
        }
        found.extend(with_fixed_index(grammar, (name, index), &self.matched_forwards));
        add_wildcards(&mut found, grammar, name);
        let Some(kind) = self.kinds.find(&found) else { return false };
        self.labels.push((kind, self.indexes.number(label, graph.labels())));
        true
    }

    /// Whether a label with this name may match some terminal of `grammar` that is no wildcard.
    pub fn accepts(grammar: &Grammar, name: &str, has_index: bool) -> bool {
        let stem = name.strip_suffix("_i").or(has_index.then_some(name));
        !matches(grammar, name, has_index).is_empty()
            || stem.is_some_and(|stem| grammar.numbered(stem).next().is_some())
    }

    /// Whether some label matches `terminal`.
    pub fn is_matched(&self, terminal: Symbol) -> bool {
        self.matched.get(terminal.index()) == Some(&true)
    }

    /// The names of the labels of `graph` that match no terminal.
    pub fn unused_labels<'a>(&self, graph: &'a Graph) -> impl Iterator<Item = &'a str> + use<'a> {
        let mut used = vec![false; graph.label_names().len()];
        for (label, &(kind, _)) in (0..graph.labels().len() as u32).map(Label).zip(&self.labels) {
            used[graph.labels().parts(label).0.index()] |= kind != LabelKind::default();
        }
        graph.label_names().zip(used).filter(|&(_, used)| !used).map(|(name, _)| name)
    }

    /// How many indexes there are. Labels without one share an index, so never 0.
    pub fn index_count(&self) -> u32 {
        self.indexes.count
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

    /// The terminals that `label` matches, and its index.
    #[inline]
    pub(crate) fn of(&self, label: Label) -> (&[Match], u32) {
        let (kind, index) = self.kind_and_index(label);
        (&self.kinds[kind], index)
    }

    #[inline]
    pub(crate) fn kind_and_index(&self, label: Label) -> (LabelKind, u32) {
        self.labels[label.0 as usize]
    }

    /// The kind and index of each label.
    pub(crate) fn labels(&self) -> &[(LabelKind, u32)] {
        &self.labels
    }

    pub(crate) fn kind_count(&self) -> usize {
        self.kinds.len()
    }

    /// For each terminal, forwards or reversed, the kinds of label that it walks, each with whether
    /// the walk goes against the edge.
    pub(crate) fn walks(&self) -> impl Iterator<Item = (Terminal, LabelKind, bool)> + '_ {
        self.kinds.iter().flat_map(|(kind, matches)| {
            matches.iter().flat_map(move |&(symbol, backwards)| {
                [false, true]
                    .map(|reversed| (Terminal { symbol, reversed }, kind, backwards != reversed))
            })
        })
    }
}

/// Numbers for the indexes of labels, whether those stand in a column or at the end of the name.
#[derive(Clone, Debug)]
struct Indexes {
    /// 0 for a column that has no number yet.
    of_column: IdVec<IndexText, u32>,
    of_suffix: FxHashMap<String, u32>,
    /// Labels without an index share the number 0.
    count: u32,
}

impl Default for Indexes {
    fn default() -> Self {
        Self { of_column: IdVec::default(), of_suffix: FxHashMap::default(), count: 1 }
    }
}

impl Indexes {
    fn number(&mut self, label: Label, labels: &Labels) -> u32 {
        let (name, column) = labels.parts(label);
        let suffix = || split_suffix(labels.name(name)).map(|(_, suffix)| suffix);
        let Some(text) = column.map(|column| labels.index(column)).or_else(suffix) else {
            return 0;
        };
        let Self { of_column, of_suffix, count } = self;
        let known = of_suffix.get(text).copied();
        let mut next = || std::mem::replace(count, *count + 1);
        match column.or_else(|| labels.find_index(text)).map(|column| of_column.grown(column)) {
            Some(number) if *number != 0 => *number,
            Some(number) => {
                *number = known.unwrap_or_else(next);
                *number
            }
            None => known.unwrap_or_else(|| *of_suffix.entry(text.to_owned()).or_insert(next())),
        }
    }
}

/// A terminal such as `x_r` walks edges backwards only if no label matches it forwards.
fn drop_needless_reversals(found: &mut Vec<Match>, matched_forwards: &[bool]) {
    found.retain(|&(terminal, backwards)| !(backwards && matched_forwards[terminal.index()]));
}

/// The terminals such as `gep_0` that match a label by its stem and index, and none by name.
fn with_fixed_index(
    grammar: &Grammar,
    label: (&str, Option<&str>),
    matched_forwards: &[bool],
) -> Vec<Match> {
    let (stem, index) = stem_and_index(label);
    let fits = |&(it, own): &(Symbol, &str)| Some(own) == index && !matched_forwards[it.index()];
    grammar.numbered(stem).filter(fits).map(|(terminal, _)| (terminal, false)).collect()
}

/// Adds the wildcards that match the label `name`, which has `found` its other terminals.
fn add_wildcards(found: &mut Vec<Match>, grammar: &Grammar, name: &str) {
    let named = found.len();
    for wildcard in grammar.wildcards().iter().filter(|_| !name.starts_with(PRIVATE_MARK)) {
        if !wildcard.excluded.iter().any(|&terminal| found[..named].contains(&(terminal, false))) {
            found.push((wildcard.symbol, false));
        }
    }
}

/// The terminals that `name` matches, and those that it would match backwards.
fn matches(grammar: &Grammar, name: &str, has_index: bool) -> Vec<Match> {
    let marks = [("", false), ("_r", true)];
    let marks = if grammar.has_reversals { &marks } else { &marks[..1] };
    let mut found = Vec::new();
    for name in std::iter::once(name).chain(grammar.aliases(name).iter().map(String::as_str)) {
        let own_stem =
            if has_index { Some(name) } else { split_suffix(name).map(|(stem, _)| stem) };
        let stem = name.strip_suffix("_i").or(own_stem);
        for &(mark, backwards) in marks {
            let plain = grammar.terminal(&format!("{name}{mark}"), false);
            let indexed = stem.and_then(|stem| grammar.terminal(&format!("{stem}{mark}_i"), true));
            for symbol in plain.into_iter().chain(indexed) {
                if !found.contains(&(symbol, backwards)) {
                    found.push((symbol, backwards));
                }
            }
        }
    }
    found
}
