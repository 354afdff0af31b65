//! A grammar as equations `X = before (a | b | ...) after` between relations, for the classes engine.
//!
//! A nullable nonterminal relates each vertex to itself, so no two of its rows are equal. It is therefore
//! written into its users, as a star if it is recursive. The others become *heads*.

use cflreach_support::IdVec;
use rustc_hash::FxHashMap;

use super::expr::{Expr, Node, Rules};
use super::lower::lower;
use super::terms::{Form, Head, Term, Terms};
use crate::{Grammar, Symbol};

/// A grammar with more symbols has no equations. Each takes a pass over all vertices in every round.
const MOST_SYMBOLS: usize = 4000;
/// Nor has one that needs more terms.
const MOST_TERMS: usize = 1 << 16;
/// How many nonterminals may be written into each other, and up to what size. The first also bounds the
/// recursion over terms.
const DEEPEST_INLINING: usize = 8;
const LARGEST_INLINED: u32 = 256;
/// The size of a rule with two symbols, such as a normal form has for its helpers.
const HELPER_SIZE: u32 = 3;

#[derive(Clone, Debug, Default)]
pub(crate) struct Equation {
    /// A star or the empty word, and so is `after`.
    pub(crate) before: Term,
    pub(crate) alternatives: Vec<Term>,
    pub(crate) after: Term,
    /// All three together.
    pub(crate) whole: Term,
}

#[derive(Clone, Debug)]
pub(crate) struct Equations {
    pub(crate) terms: Terms,
    pub(crate) of: IdVec<Head, Equation>,
    /// The relation of the start symbol.
    pub(crate) root: Term,
}

impl Equations {
    /// `None` if the grammar is too large, or uses an index otherwise than to pair two edges.
    pub(crate) fn compile(
        grammar: &Grammar,
        reversed: bool,
        is_matched: &dyn Fn(Symbol) -> bool,
    ) -> Option<Self> {
        if grammar.symbols().len() > MOST_SYMBOLS {
            return None;
        }
        let (rules, indexed) = lower(grammar, reversed, is_matched);
        let mut translator = Translator::new(rules, indexed);
        translator.equations.root = translator.nonterminal(0)?;
        while let Some((head, expr)) = translator.unsolved.pop() {
            let body = translator.parts_of(expr)?;
            translator.equations.define(head, body);
        }
        Some(translator.equations)
    }

    /// A new head, which has no pairs until it is [defined](Self::define).
    pub(crate) fn add_head(&mut self) -> (Head, Term) {
        let head = self.of.push(Equation::default());
        (head, self.terms.add(Form::Head(head, false)))
    }

    /// Makes `head` the least solution of `head = body`. Recursion that nests nothing becomes a star: that
    /// of `a X`, of `X b`, and of `a X b` where both are nullable.
    pub(crate) fn define(&mut self, head: Head, body: Term) {
        let terms = &mut self.terms;
        let own = terms.add(Form::Head(head, false));
        let (mut befores, mut afters, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for option in terms.options(body) {
            let factors = terms.factors(option);
            let is_free = |side: &[Term]| side.iter().all(|&factor| terms.is_nullable(factor));
            let sides = |at: usize| (&factors[..at], &factors[at + 1..]);
            let mut places = (0..factors.len()).filter(|&at| factors[at] == own).map(sides);
            match places.find(|(a, b)| a.is_empty() || b.is_empty() || is_free(a) && is_free(b)) {
                Some((before, after)) => {
                    befores.push(terms.sequence(before.iter().copied()));
                    afters.push(terms.sequence(after.iter().copied()));
                }
                None => others.push(option),
            }
        }
        let [mut before, mut after] = [befores, afters].map(|turns| {
            let turn = terms.choice(turns);
            terms.star(turn)
        });
        let mut core = terms.choice(others);
        // The same, if the stars are written out.
        let mut factors = terms.factors(core);
        let is_star = |term: &mut Term| matches!(terms.form(*term), Form::Star(_));
        if after == Term::EMPTY_WORD && factors.len() > 1 {
            after = factors.pop_if(is_star).unwrap_or(after);
        }
        if before == Term::EMPTY_WORD && factors.len() > 1 && is_star(&mut factors[0]) {
            before = factors.remove(0);
        }
        core = terms.sequence(factors);
        let whole = terms.sequence([before, core, after]);
        self.of[head] = Equation { before, alternatives: terms.options(core), after, whole };
    }
}

struct Translator {
    rules: Rules,
    /// For each nonterminal of the grammar. The callees that rewriting makes come after those.
    indexed: Vec<bool>,
    uses: Vec<u32>,
    is_nullable: Vec<bool>,
    equations: Equations,
    of_nonterminal: FxHashMap<u32, Term>,
    of_expr: FxHashMap<Expr, Term>,
    /// The heads that have no equation yet, each with its body.
    unsolved: Vec<(Head, Expr)>,
    /// The nonterminals that are being written in.
    open: Vec<u32>,
}

impl Translator {
    fn new(rules: Rules, indexed: Vec<bool>) -> Self {
        let count = indexed.len();
        let mut uses = vec![0; rules.bodies.len()];
        let mut waiting = rules.bodies.clone();
        while let Some(expr) = waiting.pop() {
            match *rules.node(expr) {
                Node::Nonterminal { id, .. } | Node::Call { callee: id, .. } => {
                    uses[id as usize] += 1
                }
                ref node => waiting.extend(node.parts()),
            }
        }
        let mut translator = Self {
            rules,
            indexed,
            uses,
            is_nullable: vec![false; count],
            equations: Equations { terms: Terms::new(), of: IdVec::default(), root: Term::NOTHING },
            of_nonterminal: FxHashMap::default(),
            of_expr: FxHashMap::default(),
            unsolved: Vec::new(),
            open: Vec::new(),
        };
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            // Nonterminals are numbered as they are first used, so this order needs few passes.
            for id in (0..count).rev() {
                if !translator.is_nullable[id]
                    && translator.derives_empty_word(translator.rules.bodies[id])
                {
                    (translator.is_nullable[id], has_grown) = (true, true);
                }
            }
        }
        translator
    }

    fn derives_empty_word(&self, expr: Expr) -> bool {
        match self.rules.node(expr) {
            Node::Nonterminal { id, .. } => self.is_nullable[*id as usize],
            Node::Sequence(parts) => parts.iter().all(|&part| self.derives_empty_word(part)),
            node => node.parts().iter().any(|&part| self.derives_empty_word(part)),
        }
    }

    /// The body of `id`, with the helpers written in that a normal form has cut from it.
    fn body(&mut self, id: u32) -> Expr {
        self.without_helpers(self.rules.bodies[id as usize], &mut vec![id])
    }

    fn without_helpers(&mut self, expr: Expr, open: &mut Vec<u32>) -> Expr {
        let mut rules = std::mem::replace(&mut self.rules, Rules::new(0));
        let is_helper = |rules: &Rules, id: u32| {
            let (at, body) = (id as usize, rules.bodies[id as usize]);
            let is_short = rules.measures(body).size <= HELPER_SIZE
                && !matches!(rules.node(body), Node::Choice(_));
            self.indexed[at] || (self.uses[at] == 1 || is_short) && rules.occurrences(body, id) == 0
        };
        let expr = write_in(&mut rules, expr, &is_helper, open);
        self.rules = rules;
        expr
    }

    fn nonterminal(&mut self, id: u32) -> Option<Term> {
        if let Some(&known) = self.of_nonterminal.get(&id) {
            return Some(known);
        }
        let body = self.body(id);
        let is_inlined = self.is_nullable.get(id as usize).is_none_or(|&is_nullable| {
            is_nullable
                || id == 0 && !matches!(self.rules.node(body), Node::Choice(_))
                || self.is_edges(body)
        });
        let mut term = None;
        if is_inlined && !self.open.contains(&id) && self.open.len() < DEEPEST_INLINING {
            let looped = self.rules.loop_recursion(id, body);
            self.open.push(id);
            term = Some(self.parts_of(looped)?)
                .filter(|&it| self.equations.terms.size(it) <= LARGEST_INLINED);
            self.open.pop();
        }
        let term = term.unwrap_or_else(|| self.head_for(body));
        self.of_nonterminal.insert(id, term);
        Some(term)
    }

    fn is_edges(&self, expr: Expr) -> bool {
        match self.rules.node(expr) {
            Node::Choice(parts) => parts.iter().all(|&part| self.is_edges(part)),
            node => matches!(node, Node::Edge(_)),
        }
    }

    fn head_for(&mut self, expr: Expr) -> Term {
        *self.of_expr.entry(expr).or_insert_with(|| {
            let (head, term) = self.equations.add_head();
            self.unsolved.push((head, expr));
            term
        })
    }

    /// Where a nonterminal that is being written in nests in itself, the part that nests becomes a head.
    fn term(&mut self, expr: Expr) -> Option<Term> {
        let nests = match *self.rules.node(expr) {
            Node::Call { .. } | Node::Sequence(_) => {
                !self.derives_empty_word(expr) && self.mentions_open(expr, 0)
            }
            _ => false,
        };
        if nests { Some(self.head_for(expr)) } else { self.parts_of(expr) }
    }

    fn mentions_open(&self, expr: Expr, depth: usize) -> bool {
        match *self.rules.node(expr) {
            Node::Nonterminal { id, .. } | Node::Call { callee: id, .. } => {
                let is_inside = id as usize >= self.indexed.len() && depth < DEEPEST_INLINING;
                self.open.contains(&id)
                    || is_inside && self.mentions_open(self.rules.bodies[id as usize], depth + 1)
            }
            ref node => node.parts().iter().any(|&part| self.mentions_open(part, depth)),
        }
    }

    /// `expr`, with each part translated.
    fn parts_of(&mut self, expr: Expr) -> Option<Term> {
        let node = self.rules.node(expr).clone();
        let parts: Vec<Term> =
            node.parts().iter().map(|&part| self.term(part)).collect::<Option<_>>()?;
        let terms = &mut self.equations.terms;
        Some(match node {
            _ if terms.len() > MOST_TERMS => return None,
            Node::IndexedEdge(_) | Node::Scope(_) | Node::Nonterminal { indexed: true, .. } => {
                return None;
            }
            Node::Edge(terminal) => terms.edges(vec![terminal]),
            Node::Nonterminal { id, .. } => self.nonterminal(id)?,
            Node::Call { open, callee, close, paired } => {
                let inside = self.nonterminal(callee)?;
                let terms = &mut self.equations.terms;
                let [first, last] = [open, close].map(|terminal| terms.edges(vec![terminal]));
                if paired {
                    terms.add(Form::Paired { open, inside, close })
                } else {
                    terms.sequence([first, inside, last])
                }
            }
            Node::Sequence(_) => terms.sequence(parts),
            Node::Choice(_) => terms.choice(parts),
            Node::Repeat(_) => {
                let star = terms.star(parts[0]);
                if terms.is_nullable(parts[0]) { star } else { terms.sequence([parts[0], star]) }
            }
        })
    }
}

/// `expr` with each helper replaced by its body, unless that is one of those that are `open`.
fn write_in(
    rules: &mut Rules,
    expr: Expr,
    is_helper: &dyn Fn(&Rules, u32) -> bool,
    open: &mut Vec<u32>,
) -> Expr {
    match *rules.node(expr) {
        Node::Nonterminal { id, .. }
            if is_helper(rules, id) && !open.contains(&id) && open.len() < DEEPEST_INLINING =>
        {
            open.push(id);
            let body = write_in(rules, rules.bodies[id as usize], is_helper, open);
            open.pop();
            if rules.measures(body).size <= LARGEST_INLINED { body } else { expr }
        }
        _ => rules.map_parts(expr, |rules, part| write_in(rules, part, is_helper, open)),
    }
}
