//! The languages of paths that are balanced in some kinds of bracket.

use cflreach_support::{Id, id_type};

use super::language::Language;
use crate::graph::stem_and_index;
use crate::numbering::Numbering;
use crate::problem::Fitted;
use crate::{Alphabet, Grammar, GrammarError, Graph, Label};

/// Each language here is this one. They differ in which labels they take for its terminals.
const BALANCED: &str = "S -> (open_i S close_i | other)*";

id_type! {
    /// A kind of bracket together with an index.
    struct Pairing;
}

/// Kinds of bracket, for an [`Intersection`](crate::Intersection). A path must be balanced in each
/// kind, and may have any other labels anywhere.
///
/// The name `call` stands for the labels `call_7`, `call--7` and `call` with the index 7, which only
/// a closing label with the same index matches. Labels without an index match each other.
///
/// ```
/// use cflreach_cfl::{Brackets, Graph};
///
/// let graph: Graph = [(0, 1, "call_7"), (1, 2, "ret_7")].into_iter().collect();
/// let brackets = Brackets::new().with_kind("call", "ret")?.with_kind("store", "load")?;
/// assert_eq!(brackets.unmatched(&graph), ["store", "load"]);
/// # Ok::<(), cflreach_cfl::GrammarError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Brackets {
    /// For each kind, its opening and then its closing name.
    names: Vec<String>,
}

/// What a label is to the brackets.
#[derive(Clone, Copy)]
struct Role<'a> {
    kind: usize,
    opens: bool,
    index: Option<&'a str>,
}

impl Brackets {
    /// No kinds.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a kind. Its names may end in `_i`, as they would in a grammar.
    ///
    /// # Errors
    /// A name is empty, or is used twice.
    pub fn with_kind(mut self, open: &str, close: &str) -> Result<Self, GrammarError> {
        for name in [open, close].map(|name| name.strip_suffix("_i").unwrap_or(name)) {
            if name.is_empty() {
                return Err(GrammarError::new("a bracket needs a name"));
            }
            if self.names.iter().any(|known| known == name) {
                let message = format!("`{name}` names two brackets; only grammars can say that");
                return Err(GrammarError::new(message));
            }
            self.names.push(name.to_owned());
        }
        Ok(self)
    }

    /// The names that stand for no label of `graph`.
    pub fn unmatched(&self, graph: &Graph) -> Vec<&str> {
        let mut is_matched = vec![false; self.names.len()];
        self.roles(graph)
            .flatten()
            .for_each(|role| is_matched[2 * role.kind + usize::from(!role.opens)] = true);
        let names = self.names.iter().zip(is_matched);
        names.filter(|&(_, is_matched)| !is_matched).map(|(name, _)| name.as_str()).collect()
    }

    pub(super) fn kind_count(&self) -> usize {
        self.names.len() / 2
    }

    /// The language of each kind.
    pub(super) fn languages(&self, graph: &Graph) -> Vec<Language> {
        (0..self.kind_count()).map(|only| self.language(graph, |kind| kind == only)).collect()
    }

    /// The paths on which all kinds nest in each other. They are balanced in each.
    pub(super) fn nested_language(&self, graph: &Graph) -> Language {
        self.language(graph, |_| true)
    }

    fn language(&self, graph: &Graph, matches_kind: impl Fn(usize) -> bool) -> Language {
        let grammar: Grammar = BALANCED.parse().expect("a valid grammar");
        let [open, close, other] = [("open_i", true), ("close_i", true), ("other", false)]
            .map(|(name, indexed)| grammar.terminal(name, indexed).expect("one of its terminals"));
        let mut pairings = Numbering::<Pairing, _>::default();
        let terminals = self.roles(graph).map(|role| match role {
            Some(Role { kind, opens, index }) if matches_kind(kind) => {
                (if opens { open } else { close }, pairings.number(&(kind, index)).to_u32())
            }
            _ => (other, 0),
        });
        let alphabet = Alphabet::of_terminals(&grammar, terminals);
        Language::new(Fitted::new(grammar, alphabet.into()))
    }

    /// The role of each label of `graph`.
    fn roles<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = Option<Role<'a>>> {
        (0..graph.labels().len() as u32).map(|label| {
            let whole = graph.label(Label(label));
            [whole, stem_and_index(whole)].into_iter().find_map(|(name, index)| {
                let at = self.names.iter().position(|known| known == name)?;
                Some(Role { kind: at / 2, opens: at % 2 == 0, index })
            })
        })
    }
}
