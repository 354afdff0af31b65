//! Regular expressions over relations, in a normal form in which equal stars are one term.

use cflreach_support::{IdVec, id_type};

use crate::grammar::Terminal;
use crate::numbering::Numbering;

id_type! {
    /// A [`Form`], by its number. Its parts have smaller numbers.
    pub(crate) struct Term;
    /// A relation that has an equation, and is stored.
    pub(crate) struct Head;
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    /// The edges of any of these terminals, with any index.
    Edges(Vec<Terminal>),
    /// A head, or if the flag is set its transpose.
    Head(Head, bool),
    /// Each start of the question with each end.
    Ends,
    /// Two edges with the same index, around a term.
    Paired {
        open: Terminal,
        inside: Term,
        close: Terminal,
    },
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    /// Any number of turns, none of which is nullable.
    Star(Term),
}

#[derive(Clone, Copy, Debug)]
struct Traits {
    /// Whether it has the empty word, taking heads as letters.
    is_nullable: bool,
    /// Whether it has a star outside of paired edges.
    has_star: bool,
    /// Its leaves, if it were a tree.
    size: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Terms {
    forms: Numbering<Term, Form>,
    traits: IdVec<Term, Traits>,
}

impl Term {
    pub(crate) const NOTHING: Self = Self(0);
    pub(crate) const EMPTY_WORD: Self = Self(1);
}

impl Terms {
    pub(crate) fn new() -> Self {
        let mut terms = Self { forms: Numbering::default(), traits: IdVec::default() };
        terms.add(Form::Choice(Vec::new()));
        terms.add(Form::Sequence(Vec::new()));
        terms
    }

    pub(crate) fn len(&self) -> usize {
        self.traits.len()
    }

    pub(crate) fn form(&self, term: Term) -> &Form {
        &self.forms[term]
    }

    pub(crate) fn is_nullable(&self, term: Term) -> bool {
        self.traits[term].is_nullable
    }

    pub(crate) fn has_star(&self, term: Term) -> bool {
        self.traits[term].has_star
    }

    pub(crate) fn size(&self, term: Term) -> u32 {
        self.traits[term].size
    }

    /// The term as a choice of one or more.
    pub(crate) fn options(&self, term: Term) -> Vec<Term> {
        if let Form::Choice(options) = self.form(term) { options.clone() } else { vec![term] }
    }

    /// The term as a sequence of one or more.
    pub(crate) fn factors(&self, term: Term) -> Vec<Term> {
        if let Form::Sequence(factors) = self.form(term) { factors.clone() } else { vec![term] }
    }

    /// The term with just this form. Sequences, choices and stars have their own constructors.
    pub(crate) fn add(&mut self, form: Form) -> Term {
        let term = self.forms.number(&form);
        if self.forms.len() > self.traits.len() {
            let parts = match &form {
                Form::Sequence(parts) | Form::Choice(parts) => &parts[..],
                Form::Star(part) | Form::Paired { inside: part, .. } => std::slice::from_ref(part),
                _ => &[],
            };
            let parts = || parts.iter().map(|&part| self.traits[part]);
            let (is_nullable, has_star) = match form {
                Form::Star(_) => (true, true),
                Form::Paired { .. } => (false, false),
                Form::Sequence(_) => {
                    (parts().all(|it| it.is_nullable), parts().any(|it| it.has_star))
                }
                _ => (parts().any(|it| it.is_nullable), parts().any(|it| it.has_star)),
            };
            let size = parts().fold(1u32, |size, part| size.saturating_add(part.size));
            self.traits.push(Traits { is_nullable, has_star, size });
        }
        term
    }

    pub(crate) fn sequence(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        let mut flat = Vec::from_iter(parts.into_iter().flat_map(|part| self.factors(part)));
        flat.dedup_by(|one, other| one == other && matches!(self.form(*one), Form::Star(_)));
        match flat[..] {
            _ if flat.contains(&Term::NOTHING) => Term::NOTHING,
            [only] => only,
            _ => self.add(Form::Sequence(flat)),
        }
    }

    pub(crate) fn choice(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        let (mut flat, mut terminals) = (Vec::new(), Vec::new());
        for option in parts.into_iter().flat_map(|part| self.options(part)) {
            match self.form(option) {
                Form::Edges(some) => terminals.extend(some),
                _ => flat.push(option),
            }
        }
        if !terminals.is_empty() {
            flat.push(self.edges(terminals));
        }
        flat.sort_unstable();
        flat.dedup();
        if flat.iter().any(|&option| self.is_nullable(option)) {
            flat.iter_mut()
                .for_each(|option| *option = self.star_of_repeat(*option).unwrap_or(*option));
            flat.sort_unstable();
            flat.dedup();
        }
        if flat.iter().any(|&option| option != Term::EMPTY_WORD && self.is_nullable(option)) {
            flat.retain(|&option| option != Term::EMPTY_WORD);
        }
        if let [only] = flat[..] { only } else { self.add(Form::Choice(flat)) }
    }

    pub(crate) fn edges(&mut self, mut terminals: Vec<Terminal>) -> Term {
        terminals.sort_unstable();
        terminals.dedup();
        self.add(Form::Edges(terminals))
    }

    /// Under a star, a nullable term is as good as the choice of its parts: (a* b?)* is (a | b)*.
    pub(crate) fn star(&mut self, inner: Term) -> Term {
        let (mut waiting, mut turns) = (vec![inner], Vec::new());
        while let Some(term) = waiting.pop() {
            let term = self.star_of_repeat(term).unwrap_or(term);
            match self.form(term) {
                _ if !self.is_nullable(term) => turns.push(term),
                Form::Sequence(parts) | Form::Choice(parts) => waiting.extend(parts),
                Form::Star(part) => waiting.push(*part),
                _ => {}
            }
        }
        let turn = self.choice(turns);
        if turn == Term::NOTHING { Term::EMPTY_WORD } else { self.add(Form::Star(turn)) }
    }

    /// `a*`, if `term` is `a a*`.
    fn star_of_repeat(&self, term: Term) -> Option<Term> {
        let Form::Sequence(factors) = self.form(term) else { return None };
        let (&last, once) = factors.split_last()?;
        matches!(*self.form(last), Form::Star(turn) if self.factors(turn) == once).then_some(last)
    }

    /// The term for the transposed relation.
    pub(crate) fn transposed(&mut self, term: Term) -> Term {
        let back = |terminal: Terminal| Terminal { reversed: !terminal.reversed, ..terminal };
        match self.forms[term].clone() {
            Form::Edges(terminals) => self.edges(terminals.into_iter().map(back).collect()),
            Form::Head(head, is_transposed) => self.add(Form::Head(head, !is_transposed)),
            Form::Ends => unreachable!("only the terms of a grammar are transposed"),
            Form::Paired { open, inside, close } => {
                let inside = self.transposed(inside);
                self.add(Form::Paired { open: back(close), inside, close: back(open) })
            }
            Form::Sequence(parts) => {
                let parts = Vec::from_iter(parts.into_iter().rev().map(|it| self.transposed(it)));
                self.sequence(parts)
            }
            Form::Choice(parts) => {
                let parts = Vec::from_iter(parts.into_iter().map(|it| self.transposed(it)));
                self.choice(parts)
            }
            Form::Star(turn) => {
                let turn = self.transposed(turn);
                self.star(turn)
            }
        }
    }
}
