//! How the words of a grammar begin.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Body, Grammar, Symbol};

impl Grammar {
    /// A grammar of the prefixes of its words. It may lack the empty one.
    pub(crate) fn prefixes(&self) -> Self {
        let mut maker =
            Maker { grammar: self.clone(), made: FxHashMap::default(), waiting: Vec::new() };
        maker.grammar.start = maker.symbol(self.start, End::First);
        while let Some((original, end, made)) = maker.waiting.pop() {
            let body = maker.part_at(end, self.body(original).expect("a nonterminal"));
            maker.grammar.definitions[made.index()].body = Some(body);
        }
        maker.grammar
    }

    /// Each symbol that the start symbol uses, with whether it is then reversed.
    pub(crate) fn directions(&self) -> FxHashSet<(Symbol, bool)> {
        let (mut used, start) = (FxHashSet::default(), Body::Symbol(self.start));
        let mut waiting = vec![(&start, false)];
        while let Some((body, reversed)) = waiting.pop() {
            match body {
                Body::Symbol(symbol) | Body::Reversed(symbol) => {
                    let reversed = reversed != matches!(body, Body::Reversed(_));
                    let own = self.body(*symbol).map(|own| (own, reversed));
                    let is_new = used.insert((*symbol, reversed));
                    waiting.extend(own.filter(|_| is_new));
                }
                Body::Sequence(parts) | Body::Choice(parts) => {
                    waiting.extend(parts.iter().map(|part| (part, reversed)));
                }
                Body::Repeat(inner) | Body::Scope(inner) => waiting.push((inner, reversed)),
            }
        }
        used
    }
}

/// Which end of a word is kept. A reversed symbol begins with its last part.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum End {
    First,
    Last,
}

struct Maker {
    grammar: Grammar,
    made: FxHashMap<(Symbol, End), Symbol>,
    /// New symbols that have no body yet, each after what it was made for.
    waiting: Vec<(Symbol, End, Symbol)>,
}

impl Maker {
    /// The symbol for the parts at one `end` of the words of `original`.
    fn symbol(&mut self, original: Symbol, end: End) -> Symbol {
        if self.grammar.body(original).is_none() {
            return original;
        }
        *self.made.entry((original, end)).or_insert_with(|| {
            let name = format!("part of {}", self.grammar.name(original));
            let made = self.grammar.define(name, self.grammar.is_indexed(original));
            self.waiting.push((original, end, made));
            made
        })
    }

    fn part_at(&mut self, end: End, body: &Body) -> Body {
        match body {
            Body::Symbol(symbol) => Body::Symbol(self.symbol(*symbol, end)),
            Body::Reversed(symbol) => Body::Reversed(
                self.symbol(*symbol, if end == End::First { End::Last } else { End::First }),
            ),
            Body::Choice(options) => {
                Body::Choice(options.iter().map(|it| self.part_at(end, it)).collect())
            }
            Body::Sequence(parts) => self.part_of_sequence(end, parts),
            Body::Repeat(inner) => {
                let rounds = Body::Choice(vec![Body::EMPTY, body.clone()]);
                in_order(end, rounds, self.part_at(end, inner))
            }
            Body::Scope(inner) => Body::Scope(self.part_at(end, inner).into()),
        }
    }

    /// By halves, which keeps the result small and shallow.
    fn part_of_sequence(&mut self, end: End, parts: &[Body]) -> Body {
        let (first, last) = match parts {
            [] => return Body::EMPTY,
            [only] => return self.part_at(end, only),
            _ => parts.split_at(parts.len() / 2),
        };
        let (near, far) = if end == End::First { (first, last) } else { (last, first) };
        let beyond = in_order(end, Body::Sequence(near.to_vec()), self.part_of_sequence(end, far));
        Body::Choice(vec![self.part_of_sequence(end, near), beyond])
    }
}

/// `whole` at this `end`, and `part` beside it.
fn in_order(end: End, whole: Body, part: Body) -> Body {
    Body::Sequence(if end == End::First { vec![whole, part] } else { vec![part, whole] })
}
