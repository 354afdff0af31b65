//! A grammar, ready to be run on any part of one graph.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::machine::{Action, Terminal};
use crate::problem::Fitted;
use crate::product::{Bracket, Product};
use crate::{Graph, Label};

#[derive(Clone, Debug)]
pub(super) struct Language {
    pub(super) fitted: Arc<Fitted>,
    /// With a graph of one vertex and no edge, which leaves the machine alone.
    machine: Product<'static>,
    /// The states in which a call can go on, by the terminal that closes it. `None` is for calls
    /// that walk no edge.
    resumes: FxHashMap<Option<Terminal>, Vec<u32>>,
}

impl Language {
    pub(super) fn new(fitted: Arc<Fitted>) -> Self {
        let machine = fitted.machine(false);
        let mut resumes = FxHashMap::<_, Vec<u32>>::default();
        for &(action, to) in machine.states.iter().flat_map(|state| &state.moves) {
            match action {
                Action::Bracket { close, .. } => resumes.entry(Some(close)).or_default().push(to),
                Action::Call { .. } => resumes.entry(None).or_default().push(to),
                _ => {}
            }
        }
        for states in resumes.values_mut() {
            states.sort_unstable();
            states.dedup();
        }
        let point = Cow::Owned(Graph::of_edges(1, std::iter::empty()));
        Self { machine: fitted.product(point, false), fitted, resumes }
    }

    /// Its product with `part`, which has the labels of the whole graph.
    pub(super) fn on<'a>(&self, part: &'a Graph) -> Product<'a> {
        self.fitted.product(Cow::Borrowed(part), false)
    }

    /// Its machine, as a product whose only vertex is 0.
    pub(super) fn alone(&self) -> Product<'static> {
        self.machine.clone()
    }

    /// The brackets that edges of `part` close, each once.
    pub(super) fn brackets_in(&self, part: &Graph) -> Vec<Bracket> {
        let walks = part.edges().flat_map(|edge| [(edge.label, false), (edge.label, true)]);
        let closed =
            walks.flat_map(|(label, backwards)| self.machine.closed_brackets(label, backwards));
        Vec::from_iter(closed.collect::<BTreeSet<_>>())
    }

    /// The states in which some call goes on after it returns by such an edge, or by none.
    pub(super) fn resumes_after(&self, walk: Option<(Label, bool)>) -> Vec<u32> {
        let closers = match walk {
            None => vec![None],
            Some((label, backwards)) => {
                let matches = self.machine.alphabet().of(label).0.iter();
                let terminal =
                    |&(symbol, against)| Terminal { symbol, reversed: against != backwards };
                matches.map(terminal).map(Some).collect()
            }
        };
        closers.iter().filter_map(|closer| self.resumes.get(closer)).flatten().copied().collect()
    }
}
