//! What the readers of all formats write into.

use cflreach_cfl::Grammar;

use crate::account::Finding;
use crate::advice::{Advice, Keyword, Setting};
use crate::number::{self, is_number};
use crate::place::{Occurrences, Place};
use crate::raw::{NO_LABEL, RawGraph, Value};
use crate::{Account, Direction, Error, GraphReader, VertexData, Vocabulary, Weights, quote};

/// The budget is checked once in this many edges.
const CHECK_EVERY: usize = 1 << 12;

/// What is to be read of an edge, beside its ends.
#[derive(Clone, Copy)]
pub(crate) enum Wanted<'a> {
    Nothing,
    Weights,
    /// Labels without indexes. An edge may lack one.
    Labels,
    /// Labels with their indexes, for this grammar to match, and if it says so weights too.
    Terminals(Option<&'a Grammar>, bool),
    /// In the file of one label: its indexes, which are kept as labels.
    Indexes,
    /// Labels and weights, as far as the file has them.
    Anything,
}

impl From<Weights> for Wanted<'_> {
    fn from(weights: Weights) -> Self {
        match weights {
            Weights::Ignore => Self::Nothing,
            Weights::Read => Self::Weights,
            Weights::AsLabels => Self::Labels,
        }
    }
}

impl Wanted<'_> {
    pub(crate) fn has_labels(self) -> bool {
        !matches!(self, Self::Nothing | Self::Weights)
    }

    pub(crate) fn has_weights(self) -> bool {
        matches!(self, Self::Weights | Self::Anything | Self::Terminals(_, true))
    }

    /// Whether a weight that cannot be read is an error.
    pub(crate) fn needs_weights(self, reader: &GraphReader) -> bool {
        matches!(self, Self::Weights) || self.has_weights() && reader.weight_range.is_some()
    }

    pub(crate) fn empty_graph(self) -> RawGraph {
        let (keeps_labels, keeps_weights) = (self.has_labels(), self.has_weights());
        RawGraph { keeps_labels, keeps_weights, ..RawGraph::default() }
    }
}

/// The way in which an edge goes, against the order in which its ends are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Way {
    Forward,
    Backward,
    Both,
}

/// One file or folder that is being read.
pub(crate) struct Reading<'a> {
    pub(crate) reader: &'a GraphReader,
    pub(crate) wanted: Wanted<'a>,
    /// Whether this is a file of a folder.
    pub(crate) is_member: bool,
    /// Whether it is then a part of one table, and not the file of one label.
    pub(crate) is_part: bool,
    /// What is wanted of it, if a column of labels would make it such a part.
    pub(crate) wanted_if_labelled: Option<Wanted<'a>>,
    /// It is the rows of one label from a wider table, so a column is no index for being the third.
    pub(crate) is_partition: bool,
    pub(crate) graph: RawGraph,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) data: VertexData,
    pub(crate) account: Account,
    pub(crate) gaps: Gaps,
    /// The memory that the reading holds outside `graph`.
    pub(crate) other_bytes: usize,
    /// The first mark that gives an edge another direction, and all edges with one.
    marks: Option<(String, Occurrences)>,
    edges_until_check: usize,
}

/// Where edges first lack what is wanted of them.
#[derive(Default)]
pub(crate) struct Gaps {
    pub(crate) first_unweighted: Option<Place>,
    pub(crate) first_unlabelled: Option<Place>,
    /// The first weight below 0, and the first above 1.
    first_beyond: [Option<(f64, Place)>; 2],
    /// What was left out that may hold the weights, and the option that would read it.
    pub(crate) possible_weights: Option<(String, Setting)>,
}

impl Gaps {
    /// Remembers the place of an edge with `value`, if it is the first to lack something.
    #[inline(always)]
    pub(crate) fn notice(&mut self, wanted: Wanted<'_>, value: Value, place: impl Fn() -> Place) {
        if wanted.has_weights() && value.weight.is_nan() {
            self.first_unweighted.get_or_insert_with(&place);
        } else if wanted.has_weights() && !(0.0..=1.0).contains(&value.weight) {
            self.first_beyond[usize::from(value.weight > 1.0)]
                .get_or_insert_with(|| (value.weight, place()));
        }
        if wanted.has_labels() && value.label == NO_LABEL {
            self.first_unlabelled.get_or_insert_with(&place);
        }
    }

    /// Remembers an attribute that was left out and may hold the weights.
    pub(crate) fn suggest_attribute(&mut self, name: &str) {
        self.possible_weights.get_or_insert_with(|| (name.into(), Keyword::Attribute.is(name)));
    }

    pub(crate) fn append(&mut self, later: Self) {
        self.first_unweighted = self.first_unweighted.take().or(later.first_unweighted);
        self.first_unlabelled = self.first_unlabelled.take().or(later.first_unlabelled);
        for (first, later) in self.first_beyond.iter_mut().zip(later.first_beyond) {
            *first = first.take().or(later);
        }
        self.possible_weights = self.possible_weights.take().or(later.possible_weights);
    }
}

impl<'a> Reading<'a> {
    pub(crate) fn new(reader: &'a GraphReader, wanted: Wanted<'a>, name: &str) -> Self {
        Self {
            reader,
            wanted,
            is_member: false,
            is_part: false,
            wanted_if_labelled: None,
            is_partition: false,
            graph: wanted.empty_graph(),
            vocabulary: Vocabulary::default(),
            data: VertexData::default(),
            account: Account::new(name),
            gaps: Gaps::default(),
            other_bytes: 0,
            marks: None,
            edges_until_check: 0,
        }
    }

    /// To be called before anything is read.
    pub(crate) fn become_part(&mut self, wanted: Wanted<'a>) {
        (self.is_part, self.wanted, self.graph) = (true, wanted, wanted.empty_graph());
    }

    /// Adds an edge. It is two if it goes both ways, or all are to.
    #[inline]
    pub(crate) fn add_edge(
        &mut self,
        (from, to): (u32, u32),
        way: Way,
        value: Value,
        place: impl Fn() -> Place,
    ) -> Result<(), Error> {
        self.gaps.notice(self.wanted, value, place);
        let (from, to) = if way == Way::Backward { (to, from) } else { (from, to) };
        self.graph.push(from, to, value);
        if from != to && (way == Way::Both || self.reader.direction == Some(Direction::Both)) {
            self.graph.push(to, from, value);
        }
        self.step()
    }

    /// The way of an edge that is `written` one way, and that a `mark` gives another.
    pub(crate) fn follow_mark(
        &mut self,
        written: Way,
        (marked, mark): (Way, &str),
        place: impl FnOnce() -> Place,
    ) -> Way {
        if marked != written {
            self.marks
                .get_or_insert_with(|| (mark.to_owned(), Occurrences::default()))
                .1
                .add(place);
        }
        if self.reader.direction == Some(Direction::Marked) { marked } else { written }
    }

    /// The weight that a drawing shows as an edge's label, or NaN.
    pub(crate) fn weight_in_label(&mut self, label: &str) -> f64 {
        number::parse(label, self.reader.decimal_mark).unwrap_or_else(|| {
            let is_amount = |word: &str| {
                word.trim_start_matches(['-', '$', '€', '£'])
                    .starts_with(|c: char| c.is_ascii_digit())
            };
            if self.gaps.possible_weights.is_none()
                && label.split([' ', '=', ':', '(']).any(is_amount)
            {
                let option = || {
                    if is_number(label) {
                        Keyword::Decimal.is("comma")
                    } else {
                        Keyword::Attribute.is("label")
                    }
                };
                self.gaps.possible_weights.get_or_insert_with(|| (label.into(), option()));
            }
            f64::NAN
        })
    }

    /// The id of a vertex, which may be in no edge.
    #[inline]
    pub(crate) fn add_vertex(&mut self, name: &str) -> Result<u32, Error> {
        self.step()?;
        // A table could not hold an empty name.
        Ok(self.graph.vertices.insert(if name.is_empty() { "\"\"" } else { name }))
    }

    /// The id of a label without an index. An empty one is none.
    pub(crate) fn label(&mut self, name: &str) -> u32 {
        self.indexed_label(name, None)
    }

    /// The same with an `index`, where indexes are wanted.
    pub(crate) fn indexed_label(&mut self, name: &str, index: Option<&str>) -> u32 {
        if name.is_empty() || !self.wanted.has_labels() {
            return NO_LABEL;
        }
        let has_indexes = matches!(self.wanted, Wanted::Terminals(..) | Wanted::Anything);
        self.graph.labels.insert(name, index.filter(|index| has_indexes && !index.is_empty()))
    }

    /// Fails if labels are needed, in a format that has none.
    pub(crate) fn expect_no_labels(&self) -> Result<(), Error> {
        match self.wanted {
            Wanted::Terminals(..) => Err(Error::new(
                self.account.file(),
                "this format has no labels; give a folder with a file for each label",
            )),
            _ => Ok(()),
        }
    }

    /// To be called for each small piece of work.
    #[inline]
    pub(crate) fn step(&mut self) -> Result<(), Error> {
        self.edges_until_check = self.edges_until_check.checked_sub(1).unwrap_or(CHECK_EVERY);
        if self.edges_until_check == CHECK_EVERY { self.check_limits() } else { Ok(()) }
    }

    pub(crate) fn check_limits(&self) -> Result<(), Error> {
        let count = self.graph.edges.len().max(self.graph.vertices.len());
        self.reader.check_limits(
            self.account.file(),
            count,
            self.graph.heap_bytes() + self.data.heap_bytes() + self.other_bytes,
        )
    }

    /// Fills the gaps, and rules on all that was found.
    pub(crate) fn close(&mut self) -> Result<(), Error> {
        self.check_limits()?;
        if let Some((mark, edges)) = self.marks.take() {
            self.account.enter_all(Finding::DirectionMark(mark), edges);
        }
        let gaps = std::mem::take(&mut self.gaps);
        let beyond = gaps.first_beyond.into_iter().flatten();
        let refused = beyond.filter_map(|(weight, place)| Some((self.refusal(weight)?, place)));
        if let Some((message, place)) = refused.min_by_key(|it| it.1.line) {
            return Err(Error::new(self.account.file(), message).at(place));
        }
        if let Some(first) = gaps.first_unweighted.filter(|_| !self.reader.keeps_any_weights) {
            if matches!(self.wanted, Wanted::Terminals(..)) && self.reader.default_weight.is_none()
            {
                let remedy = Advice::new(
                    "it is read from a column or attribute called `weight`, and `{}` stands in for it",
                    [Keyword::DefaultWeight.is("NUMBER")],
                );
                return Err(Error::new(self.account.file(), "this edge has no weight")
                    .at(first)
                    .with_remedy(remedy));
            }
            self.fill_weights(first, gaps.possible_weights);
        }
        if let (Wanted::Terminals(..), Some(first)) = (self.wanted, gaps.first_unlabelled) {
            // Only a wildcard matches the empty label.
            let empty = self.graph.labels.insert("", None);
            let lacking = self.graph.edge_labels.iter_mut().filter(|label| **label == NO_LABEL);
            let count = lacking.map(|label| *label = empty).count() as u64;
            self.account.enter_all(Finding::Unlabelled, Occurrences { count, first: Some(first) });
        }
        self.account.close(self.reader)
    }

    /// What is wrong with the first edge that has `weight`. A decimal mark that was settled later may have left none.
    fn refusal(&self, weight: f64) -> Option<String> {
        let expected = self.reader.weight_range?.missed_by(weight)?;
        let RawGraph { vertices, edges, weights, .. } = &self.graph;
        let (from, to) = edges[weights.iter().position(|&own| own == weight)?];
        let [from, to] = [from, to].map(|vertex| quote(vertices.name(vertex)));
        Some(format!("the edge {from} -> {to} has weight {weight}: the weight must be {expected}"))
    }

    fn fill_weights(&mut self, first: Place, possible_weights: Option<(String, Setting)>) {
        let (weights, default) = (&mut self.graph.weights, self.reader.default_weight);
        let count = weights.iter().filter(|weight| weight.is_nan()).count();
        let is_needed = self.wanted.needs_weights(self.reader);
        if is_needed {
            let lacking = weights.iter_mut().filter(|weight| weight.is_nan());
            lacking.for_each(|weight| *weight = default.unwrap_or(1.0));
        }
        if count < weights.len() {
            let occurrences = Occurrences { count: count as u64, first: Some(first) };
            self.account.enter_all(Finding::SomeWithoutWeight, occurrences);
        } else if let Some((name, option)) = possible_weights.filter(|_| is_needed) {
            self.account.enter(Finding::WeightsLeftOut { name, option }, first);
        } else {
            self.account.enter(Finding::NoWeights, None);
        }
    }
}
