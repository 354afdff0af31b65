//! A term as a small automaton, whose arcs are simpler terms.

use crate::machine::{Form, Term, Terms};

/// It starts in state 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Layout<Label> {
    pub(super) state_count: u32,
    pub(super) exit: u32,
    /// From a state to a state. One without a label stays at its vertex.
    pub(super) arcs: Vec<(u32, Option<Label>, u32)>,
}

impl Layout<Term> {
    /// `is_arc` tells the sequences and choices that need not be taken apart.
    pub(super) fn of(term: Term, terms: &Terms, is_arc: fn(&Terms, Term) -> bool) -> Self {
        let mut drawing =
            Drawing { terms, is_arc, layout: Self { state_count: 1, exit: 0, arcs: Vec::new() } };
        drawing.layout.exit = drawing.append(0, true, &terms.factors(term));
        drawing.layout
    }

    pub(super) fn map<Label>(self, mut label: impl FnMut(Term) -> Label) -> Layout<Label> {
        let arcs = self.arcs.into_iter().map(|(from, term, to)| (from, term.map(&mut label), to));
        Layout { state_count: self.state_count, exit: self.exit, arcs: arcs.collect() }
    }
}

struct Drawing<'a> {
    terms: &'a Terms,
    is_arc: fn(&Terms, Term) -> bool,
    layout: Layout<Term>,
}

impl Drawing<'_> {
    /// Draws `factors` from `state` on, and returns where they end. A state that `is_bare` has no arc
    /// leaving it yet, and will get none from elsewhere, so a star can loop there.
    fn append(&mut self, mut state: u32, mut is_bare: bool, factors: &[Term]) -> u32 {
        for &factor in factors {
            let turn =
                if let Form::Star(turn) = self.terms.form(factor) { Some(*turn) } else { None };
            if turn.is_none() || !is_bare {
                let next = self.layout.state_count;
                self.layout.state_count += 1;
                self.connect(state, if turn.is_some() { Term::EMPTY_WORD } else { factor }, next);
                state = next;
            }
            turn.into_iter().for_each(|turn| self.connect(state, turn, state));
            is_bare = turn.is_none();
        }
        state
    }

    fn connect(&mut self, from: u32, term: Term, to: u32) {
        match self.terms.form(term) {
            _ if term == Term::EMPTY_WORD => self.layout.arcs.push((from, None, to)),
            Form::Choice(options) => {
                options.iter().for_each(|&option| self.connect(from, option, to))
            }
            Form::Sequence(_) | Form::Star(_) if !(self.is_arc)(self.terms, term) => {
                let mut factors = self.terms.factors(term);
                let last = factors.pop_if(|last| !matches!(self.terms.form(*last), Form::Star(_)));
                let state = self.append(from, false, &factors);
                self.connect(state, last.unwrap_or(Term::EMPTY_WORD), to);
            }
            _ => self.layout.arcs.push((from, Some(term), to)),
        }
    }
}
