//! The rules that take part in no word.

use std::fmt;

use cflreach_tc::Groups;

use super::{Body, Grammar, Symbol, productive};

/// A rule that no derivation of a word can use. It prints as the rule.
#[derive(Clone, Copy, Debug)]
pub struct UselessRule<'a> {
    grammar: &'a Grammar,
    head: Symbol,
    body: &'a Body,
    derives_a_word: bool,
}

impl UselessRule<'_> {
    /// Whether its body derives a word. If so, the start symbol has no use for its head.
    pub fn derives_a_word(&self) -> bool {
        self.derives_a_word
    }
}

impl fmt::Display for UselessRule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.grammar.write_symbol(f, self.head)?;
        f.write_str(" -> ")?;
        self.grammar.write_body(f, self.body, 0)
    }
}

impl Grammar {
    /// The rules, one for each outermost alternative, that no word of the start symbol uses.
    ///
    /// ```
    /// let grammar: cflreach_cfl::Grammar = "S -> a | b Loop; Loop -> c Loop".parse()?;
    /// let useless: Vec<_> = grammar.useless_rules().iter().map(|rule| rule.to_string()).collect();
    /// assert_eq!(useless, ["S -> b Loop", "Loop -> c Loop"]);
    /// # Ok::<(), cflreach_cfl::GrammarError>(())
    /// ```
    pub fn useless_rules(&self) -> Vec<UselessRule<'_>> {
        let productive = productive(self, &|_| true);
        let used = self.used(&productive);
        let mut useless = Vec::new();
        for head in self.symbols() {
            let Some(Body::Choice(alternatives)) = self.body(head) else { continue };
            for body in alternatives {
                let derives_a_word = derives_a_word(body, &productive);
                if !(derives_a_word && used[head.index()]) {
                    useless.push(UselessRule { grammar: self, head, body, derives_a_word });
                }
            }
        }
        useless
    }

    /// The symbols that take part in some word of the start symbol, if only the terminals that are
    /// `usable` may. There are none if it has no such word. It takes linear time.
    ///
    /// ```
    /// let grammar: cflreach_cfl::Grammar = "S -> a | b c".parse()?;
    /// let used = grammar.used_symbols(|terminal| grammar.name(terminal) != "c");
    /// assert!(used.into_iter().map(|symbol| grammar.name(symbol)).eq(["S", "a"]));
    /// # Ok::<(), cflreach_cfl::GrammarError>(())
    /// ```
    pub fn used_symbols(&self, usable: impl Fn(Symbol) -> bool) -> Vec<Symbol> {
        let used = self.used(&productive(self, &usable));
        self.symbols().filter(|symbol| used[symbol.index()]).collect()
    }

    /// For each symbol, the numbers of those that stand in its rules.
    pub(crate) fn uses(&self) -> Groups<u32> {
        let (mut uses, mut used) = (Groups::new(), Vec::new());
        for symbol in self.symbols() {
            let mut waiting = Vec::from_iter(self.body(symbol));
            while let Some(body) = waiting.pop() {
                match body {
                    Body::Symbol(symbol) | Body::Reversed(symbol) => used.push(symbol.0),
                    Body::Sequence(parts) | Body::Choice(parts) => waiting.extend(parts),
                    Body::Repeat(inner) | Body::Scope(inner) => waiting.push(inner),
                }
            }
            uses.push(used.drain(..));
        }
        uses
    }

    fn used(&self, productive: &[bool]) -> Vec<bool> {
        let mut used = vec![false; productive.len()];
        let start = Body::Symbol(self.start);
        let mut waiting = vec![&start];
        while let Some(body) = waiting.pop() {
            match body {
                _ if !derives_a_word(body, productive) => {}
                Body::Symbol(symbol) | Body::Reversed(symbol) => {
                    if !std::mem::replace(&mut used[symbol.index()], true) {
                        waiting.extend(self.body(*symbol));
                    }
                }
                Body::Sequence(parts) | Body::Choice(parts) => waiting.extend(parts),
                Body::Repeat(inner) | Body::Scope(inner) => waiting.push(inner),
            }
        }
        used
    }
}

fn derives_a_word(body: &Body, productive: &[bool]) -> bool {
    match body {
        Body::Symbol(symbol) | Body::Reversed(symbol) => productive[symbol.index()],
        Body::Sequence(parts) => parts.iter().all(|part| derives_a_word(part, productive)),
        Body::Choice(parts) => parts.iter().any(|part| derives_a_word(part, productive)),
        Body::Repeat(inner) | Body::Scope(inner) => derives_a_word(inner, productive),
    }
}
