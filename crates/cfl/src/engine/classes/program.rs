//! The equations as steps, each of which makes one value from those of earlier steps.

use cflreach_support::{IdVec, id_type};
use rustc_hash::FxHashMap;

use super::layout::Layout;
use super::product::Factor;
use crate::grammar::Terminal;
use crate::machine::{Equations, Form, Head, Term, Terms};
use crate::numbering::Numbering;

id_type! {
    /// An [`Operation`], by its number. Its operands have smaller numbers.
    pub(super) struct Step;
}

pub(super) type StepFactor = Factor<Step, Step>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    /// The edges of some terminals, as a list. They ascend by their index if the flag is set, and else all
    /// have the index 0.
    Walks(Vec<Terminal>, bool),
    /// A walk from each vertex to itself.
    Stays,
    /// Walks, as a quotient.
    Edges(Step),
    Ends,
    /// What the last round has found for a head.
    Head(Head),
    Transposed(Step),
    Union(Vec<Step>),
    /// Walks, quotients, and walks.
    Bracket([Step; 3]),
    Product(Vec<StepFactor>),
    /// Of the pairs of the first step, at least those that a head lacks.
    News(Step, Step),
    /// Its own last value and the news that have come since, between two networks.
    Close {
        head: Head,
        before: Option<Step>,
        news: Vec<Step>,
        after: Option<Step>,
    },
    Network(Layout<Step>),
    /// The pairs of a network, as quotients. With walks, only those that lie between them.
    Paths(Step, Option<[Step; 2]>),
}

impl Operation {
    pub(super) fn operands(&self) -> Vec<Step> {
        match self {
            Self::Walks(..) | Self::Stays | Self::Ends | Self::Head(_) => Vec::new(),
            Self::Edges(step) | Self::Transposed(step) | Self::News(step, _) => vec![*step],
            Self::Union(steps) => steps.clone(),
            Self::Close { before, news, after, .. } => {
                news.iter().chain(before).chain(after).copied().collect()
            }
            Self::Bracket(steps) => steps.to_vec(),
            Self::Product(factors) => factors.iter().flat_map(steps_of).collect(),
            Self::Network(layout) => layout.arcs.iter().filter_map(|arc| arc.1).collect(),
            Self::Paths(network, walks) => {
                walks.iter().flatten().chain([network]).copied().collect()
            }
        }
    }
}

pub(super) fn steps_of(factor: &StepFactor) -> Vec<Step> {
    match factor {
        Factor::Blocks(step) | Factor::Star(step) => vec![*step],
        Factor::Sequence(parts) | Factor::Choice(parts) => {
            parts.iter().flat_map(steps_of).collect()
        }
    }
}

/// The steps of one equation.
#[derive(Clone, Debug)]
pub(super) struct Recipe {
    /// The step that tells the others of the head's value.
    pub(super) published: Step,
    pub(super) alternatives: Vec<Step>,
    /// The union of all that the alternatives have found, with what stands before and after it.
    pub(super) whole: Step,
}

pub(super) struct Program<'a> {
    pub(super) terms: &'a Terms,
    pub(super) operations: Numbering<Step, Operation>,
    pub(super) recipes: IdVec<Head, Recipe>,
    /// The step that has the pairs of a term.
    pub(super) of_term: FxHashMap<Term, Step>,
}

impl<'a> Program<'a> {
    pub(super) fn new(equations: &'a Equations) -> Self {
        let (operations, recipes, of_term) = Default::default();
        let mut program = Self { terms: &equations.terms, operations, recipes, of_term };
        for (head, equation) in equations.of.iter() {
            let published = program.add(Operation::Head(head));
            let news = |&alternative: &Term| {
                let all = program.value(alternative);
                program.add(Operation::News(all, published))
            };
            let alternatives = Vec::from_iter(equation.alternatives.iter().map(news));
            let [before, after] = [equation.before, equation.after]
                .map(|side| (side != Term::EMPTY_WORD).then(|| program.network(side)));
            let whole =
                program.add(Operation::Close { head, before, news: alternatives.clone(), after });
            program.recipes.push(Recipe { published, alternatives, whole });
        }
        program
    }

    fn add(&mut self, operation: Operation) -> Step {
        self.operations.number(&operation)
    }

    /// A step that has the pairs of `term`.
    pub(super) fn value(&mut self, term: Term) -> Step {
        if let Some(&known) = self.of_term.get(&term) {
            return known;
        }
        let terms = self.terms;
        let operation = match terms.form(term) {
            _ if terms.is_nullable(term) => Operation::Paths(self.network(term), None),
            Form::Edges(terminals) => {
                Operation::Edges(self.add(Operation::Walks(terminals.clone(), false)))
            }
            Form::Head(head, false) => Operation::Head(*head),
            Form::Head(head, true) => Operation::Transposed(self.add(Operation::Head(*head))),
            Form::Paired { open, inside, close } => {
                let [opening, closing] =
                    [open, close].map(|&it| self.add(Operation::Walks(vec![it], true)));
                Operation::Bracket([
                    opening,
                    self.quotients(*inside, Some([opening, closing])),
                    closing,
                ])
            }
            Form::Choice(options) => {
                Operation::Union(options.iter().map(|&it| self.value(it)).collect())
            }
            Form::Sequence(factors) => {
                self.bracket(factors).unwrap_or_else(|| self.product(factors))
            }
            Form::Ends | Form::Star(_) => Operation::Ends,
        };
        let step = self.add(operation);
        self.of_term.insert(term, step);
        step
    }

    /// A step that has the pairs of `term` as quotients, or at least those that lie `between` two walks.
    pub(super) fn quotients(&mut self, term: Term, between: Option<[Step; 2]>) -> Step {
        if self.terms.is_nullable(term) {
            let network = self.network(term);
            return self.add(Operation::Paths(network, between));
        }
        let step = self.value(term);
        match self.operations[step] {
            Operation::Union(_) | Operation::Bracket(_) => {
                self.add(Operation::Product(vec![Factor::Blocks(step)]))
            }
            _ => step,
        }
    }

    /// The operation for a head with an edge before it, after it, or both.
    fn bracket(&mut self, factors: &[Term]) -> Option<Operation> {
        let terms = self.terms;
        let at = factors.iter().position(|&it| matches!(terms.form(it), Form::Head(..)))?;
        let walks =
            |side: &[Term]| match side.iter().map(|&it| terms.form(it)).collect::<Vec<_>>()[..] {
                [] => Some(Operation::Stays),
                [Form::Edges(terminals)] => Some(Operation::Walks(terminals.clone(), false)),
                _ => None,
            };
        let (opening, closing) = (walks(&factors[..at])?, walks(&factors[at + 1..])?);
        Some(Operation::Bracket([self.add(opening), self.value(factors[at]), self.add(closing)]))
    }

    fn product(&mut self, terms: &[Term]) -> Operation {
        let mut factors = Vec::from_iter(terms.iter().map(|&term| self.factor(term)));
        if !factors.iter().any(|factor| matches!(factor, Factor::Blocks(_))) {
            let solid = terms.iter().position(|&term| !self.terms.is_nullable(term)).unwrap_or(0);
            factors[solid] = Factor::Blocks(self.value(terms[solid]));
        }
        Operation::Product(factors)
    }

    pub(super) fn factor(&mut self, term: Term) -> StepFactor {
        let terms = self.terms;
        match terms.form(term) {
            Form::Star(_) => Factor::Star(self.network(term)),
            Form::Sequence(parts) if !is_plain(terms, term) => {
                Factor::Sequence(parts.iter().map(|&part| self.factor(part)).collect())
            }
            Form::Choice(parts) if !is_plain(terms, term) => {
                Factor::Choice(parts.iter().map(|&part| self.factor(part)).collect())
            }
            _ => Factor::Blocks(self.value(term)),
        }
    }

    fn network(&mut self, term: Term) -> Step {
        let layout = Layout::of(term, self.terms, is_plain).map(|arc| self.value(arc));
        self.add(Operation::Network(layout))
    }
}

/// Whether `term` is likely to have few classes.
fn is_plain(terms: &Terms, term: Term) -> bool {
    !terms.is_nullable(term) && !terms.has_star(term)
}
