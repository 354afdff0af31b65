//! Ways to take a nonterminal out of its own body.

use super::expr::{Expr, Node, Rules};

/// Sequences longer than this are not split, since that is quadratic in their length.
const LONGEST_SPLIT: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Front,
    Back,
}

/// An expression without its empty word, parted by what its words have at one end.
#[derive(Clone, Copy)]
struct Split {
    /// The words that have the nonterminal there, without it.
    beside: Expr,
    others: Expr,
}

impl Rules {
    /// Turns left and right recursion into loops, by Arden's rule for both sides at once:
    /// the least solution of `X = α X | X β | X δ X | γ` is `U (δ U)*` with `U = α* γ β*`.
    pub(super) fn loop_recursion(&mut self, id: u32, body: Expr) -> Expr {
        if ![End::Front, End::Back].into_iter().any(|end| self.can_end_with(body, id, end)) {
            return body;
        }
        // `X = e+` has the least solution of `X = X X | e`, and `X = e*` that with `| eps`.
        let (once, repeats) = match *self.node(body) {
            Node::Repeat(inner) => (inner, true),
            Node::Choice(ref parts) => {
                match (&parts[..], parts.last().map(|&last| self.node(last))) {
                    ([Expr::EMPTY_WORD, _], Some(&Node::Repeat(inner))) => (inner, true),
                    _ => (body, false),
                }
            }
            _ => (body, false),
        };
        let front = self.split(once, id, End::Front);
        let Split { beside: delta, others: beta } = self.split(front.beside, id, End::Back);
        let Split { beside: alpha, others: gamma } = self.split(front.others, id, End::Back);
        let when = |holds| if holds { Expr::EMPTY_WORD } else { Expr::NOTHING };
        let gamma = self.choice([gamma, when(self.measures(body).nullable)]);
        let delta = self.choice([delta, when(repeats)]);
        let (before, after) = (self.star(alpha), self.star(beta));
        let unit = self.sequence([before, gamma, after]);
        if delta == Expr::EMPTY_WORD {
            return self.repeat(unit);
        }
        let again = self.sequence([delta, unit]);
        let more = self.star(again);
        self.sequence([unit, more])
    }

    /// The parts of a sequence that can stand at its `end`, outermost first, by position.
    fn exposed(&self, parts: &[Expr], end: End) -> Vec<usize> {
        let mut places: Vec<_> = (0..parts.len()).collect();
        if end == End::Back {
            places.reverse();
        }
        let solid = places.iter().position(|&at| !self.measures(parts[at]).nullable);
        places.truncate(solid.map_or(parts.len(), |at| at + 1));
        places
    }

    fn can_end_with(&self, expr: Expr, id: u32, end: End) -> bool {
        match self.node(expr) {
            _ if self.measures(expr).nonterminals == 0 => false,
            Node::Nonterminal { id: found, .. } => *found == id,
            Node::Sequence(parts) => {
                self.exposed(parts, end).into_iter().any(|at| self.can_end_with(parts[at], id, end))
            }
            Node::Scope(_) => false,
            node => node.parts().iter().any(|&part| self.can_end_with(part, id, end)),
        }
    }

    /// `others` may keep the empty word, or the nonterminal at its end, where taking it out
    /// would cost too much. That leaves some recursion, and the language as it was.
    fn split(&mut self, expr: Expr, id: u32, end: End) -> Split {
        let whole = Split { beside: Expr::NOTHING, others: expr };
        if !self.measures(expr).nullable && !self.can_end_with(expr, id, end) {
            return whole;
        }
        // Each part that can stand at the end, with what must then follow it inwards.
        let options: Vec<(Expr, Expr)> = match self.node(expr).clone() {
            Node::Nonterminal { .. } => {
                return Split { beside: Expr::EMPTY_WORD, others: Expr::NOTHING };
            }
            Node::Choice(parts) => parts.into_iter().map(|part| (part, Expr::EMPTY_WORD)).collect(),
            Node::Repeat(inner) => vec![(inner, self.star(inner))],
            Node::Sequence(parts) if self.exposed(&parts, end).len() <= LONGEST_SPLIT => {
                let inwards =
                    |at: usize| if end == End::Front { &parts[at + 1..] } else { &parts[..at] };
                let exposed = self.exposed(&parts, end).into_iter();
                exposed.map(|at| (parts[at], self.sequence(inwards(at).iter().copied()))).collect()
            }
            _ => return whole,
        };
        let (mut beside, mut others) = (Vec::new(), Vec::new());
        for (part, inwards) in options {
            let split = self.split(part, id, end);
            let mut join = |outer| {
                self.sequence(if end == End::Front { [outer, inwards] } else { [inwards, outer] })
            };
            beside.push(join(split.beside));
            others.push(join(split.others));
        }
        Split { beside: self.choice(beside), others: self.choice(others) }
    }

    /// Turns what holds the nonterminal and stands between two edges into a call, so that
    /// only the sources of the closing edge need be followed from the entry.
    pub(super) fn bracket_recursion(&mut self, id: u32, expr: Expr) -> Expr {
        if self.occurrences(expr, id) == 0 {
            return expr;
        }
        let mut expr = expr;
        if let Node::Sequence(parts) = self.node(expr).clone() {
            let holders: Vec<_> =
                (0..parts.len()).filter(|&at| self.occurrences(parts[at], id) > 0).collect();
            let edge = |at: usize| match *self.node(parts[at]) {
                Node::Edge(terminal) => Some((at, terminal)),
                _ => None,
            };
            // One call around all the holders that have an edge on both sides.
            let open = holders.iter().find_map(|&holder| (0..holder).rev().find_map(edge));
            let close =
                holders.iter().rev().find_map(|&holder| (holder + 1..parts.len()).find_map(edge));
            if let (Some((first, open)), Some((last, close))) = (open, close)
                && first < last
                && parts[first + 1..last].iter().all(|&part| !self.measures(part).indexed)
            {
                let inside = self.sequence(parts[first + 1..last].iter().copied());
                let call = self.call(open, inside, close, false);
                expr = self.sequence([&parts[..first], &[call], &parts[last + 1..]].concat());
            }
        }
        self.map_parts(expr, |rules, part| rules.bracket_recursion(id, part))
    }
}
