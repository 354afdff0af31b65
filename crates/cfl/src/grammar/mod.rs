//! Grammars as their authors wrote them.

mod columns;
mod error;
mod notation;
mod tokens;
mod useless;

use std::fmt;
use std::str::FromStr;

use rustc_hash::FxHashMap;

pub use error::GrammarError;
pub use useless::UselessRule;

/// A terminal or nonterminal of one [`Grammar`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub(crate) u32);

impl Symbol {
    /// Its position among [`Grammar::symbols`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The right-hand side of a nonterminal: a regular expression over symbols. The parser
/// bounds its depth, so it is safe to walk by recursion.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Body {
    /// A symbol, walked forwards.
    Symbol(Symbol),
    /// A symbol, walked backwards.
    Reversed(Symbol),
    /// One after the other. With no parts, the empty word.
    Sequence(Vec<Body>),
    /// Any one.
    Choice(Vec<Body>),
    /// Once or more.
    Repeat(Box<Body>),
    /// With any one index for all indexed symbols inside.
    Scope(Box<Body>),
}

impl Body {
    const EMPTY: Self = Self::Sequence(Vec::new());

    fn symbol(&self) -> Option<Symbol> {
        match *self {
            Self::Symbol(symbol) | Self::Reversed(symbol) => Some(symbol),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
struct Definition {
    name: String,
    indexed: bool,
    body: Option<Body>,
}

/// A context-free grammar with regular bodies, indexed symbols and reversed symbols.
///
/// A rule is `HEAD -> BODY`, with `|`, `*`, `+`, `?`, parentheses and `eps`. The first head is
/// the start symbol, and a symbol without a rule is a terminal. `^x` walks `x` backwards. A
/// symbol that ends in `_i` is indexed: an indexed head, or else the outermost sequence that
/// itself holds an indexed symbol, fixes one index for all that is inside it. Quotes hold an odd
/// label, as in `"("` or the indexed `"("_i`, and `#` or `//` begins a comment. The normal-form
/// files of POCR and FastMatrixCFPQ, with a rule `A B C` a line, are read too.
///
/// ```
/// use cflreach_cfl::Grammar;
///
/// let grammar: Grammar = "Flow -> (assign | call_i Flow ret_i)*".parse()?;
/// assert_eq!(grammar.name(grammar.start()), "Flow");
/// assert_eq!(grammar.terminals().count(), 3);
/// # Ok::<(), cflreach_cfl::GrammarError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Grammar {
    definitions: Vec<Definition>,
    by_name: FxHashMap<(String, bool), Symbol>,
    start: Symbol,
}

impl Grammar {
    /// The start symbol.
    pub fn start(&self) -> Symbol {
        self.start
    }

    /// The same grammar with another start symbol.
    ///
    /// # Errors
    /// No nonterminal has this name.
    pub fn with_start(mut self, name: &str) -> Result<Self, GrammarError> {
        let heads = || self.symbols().filter(|&symbol| self.body(symbol).is_some());
        let found = heads().find(|&symbol| self.name(symbol) == name);
        self.start = found.ok_or_else(|| {
            let names: Vec<_> = heads().take(20).map(|symbol| self.name(symbol)).collect();
            GrammarError::new(format!("`{name}` has no rule; the heads are {}", names.join(", ")))
        })?;
        Ok(self)
    }

    /// All symbols, in the order in which they first appear.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> + use<> {
        (0..self.definitions.len() as u32).map(Symbol)
    }

    /// The symbols that have no rule.
    pub fn terminals(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.symbols().filter(|&symbol| self.body(symbol).is_none())
    }

    /// The name of `symbol`. Like the next two, it may panic on a symbol of another grammar.
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.definitions[symbol.index()].name
    }

    /// Whether `symbol` carries an index.
    pub fn is_indexed(&self, symbol: Symbol) -> bool {
        self.definitions[symbol.index()].indexed
    }

    /// All rules of `symbol` as one choice, or `None` for a terminal.
    pub fn body(&self, symbol: Symbol) -> Option<&Body> {
        self.definitions[symbol.index()].body.as_ref()
    }

    pub(crate) fn terminal(&self, name: &str, indexed: bool) -> Option<Symbol> {
        let symbol = self.by_name.get(&(name.to_owned(), indexed)).copied();
        symbol.filter(|&symbol| self.body(symbol).is_none())
    }

    fn empty() -> Self {
        Self { definitions: Vec::new(), by_name: FxHashMap::default(), start: Symbol(0) }
    }

    /// The symbol called `name`. A quoted name is never indexed.
    fn intern(&mut self, name: &str, quoted: bool) -> Symbol {
        let indexed = !quoted && name.len() > 2 && name.ends_with("_i");
        *self.by_name.entry((name.to_owned(), indexed)).or_insert_with(|| {
            self.definitions.push(Definition { name: name.to_owned(), indexed, body: None });
            Symbol(self.definitions.len() as u32 - 1)
        })
    }

    fn add_rule(&mut self, head: Symbol, mut body: Body) {
        if !self.is_indexed(head) {
            self.mark_scopes(&mut body);
        }
        match &mut self.definitions[head.index()].body {
            Some(Body::Choice(known)) => known.push(body),
            known => *known = Some(Body::Choice(vec![body])),
        }
    }

    /// Wraps each outermost sequence that itself holds an indexed symbol.
    fn mark_scopes(&self, body: &mut Body) {
        let is_indexed = |part: &Body| part.symbol().is_some_and(|symbol| self.is_indexed(symbol));
        if is_indexed(body) || matches!(body, Body::Sequence(parts) if parts.iter().any(is_indexed))
        {
            *body = Body::Scope(Box::new(std::mem::replace(body, Body::EMPTY)));
            return;
        }
        match body {
            Body::Sequence(parts) | Body::Choice(parts) => {
                parts.iter_mut().for_each(|part| self.mark_scopes(part))
            }
            Body::Repeat(inner) => self.mark_scopes(inner),
            _ => {}
        }
    }

    /// `tightness` is what the context needs: 0 for anything, 1 in a sequence, 2 under a sign.
    fn write_body(&self, f: &mut fmt::Formatter<'_>, body: &Body, tightness: u8) -> fmt::Result {
        let (parts, separator, own) = match body {
            Body::Symbol(symbol) => return self.write_symbol(f, *symbol),
            Body::Reversed(symbol) => {
                return f.write_str("^").and_then(|()| self.write_symbol(f, *symbol));
            }
            Body::Scope(inner) => return self.write_body(f, inner, tightness),
            Body::Repeat(inner) => {
                return self.write_body(f, inner, 2).and_then(|()| f.write_str("+"));
            }
            Body::Sequence(parts) if parts.is_empty() => return f.write_str("eps"),
            Body::Sequence(parts) => (parts, " ", 1),
            Body::Choice(parts) => match &parts[..] {
                [only] => return self.write_body(f, only, tightness),
                [Body::Repeat(inner), last] if *last == Body::EMPTY => {
                    return self.write_body(f, inner, 2).and_then(|()| f.write_str("*"));
                }
                [inner, last] if *last == Body::EMPTY && tightness > 0 => {
                    return self.write_body(f, inner, 2).and_then(|()| f.write_str("?"));
                }
                _ => (parts, " | ", 0),
            },
        };
        let bracketed = tightness > 0;
        f.write_str(if bracketed { "(" } else { "" })?;
        for (at, part) in parts.iter().enumerate() {
            f.write_str(if at > 0 { separator } else { "" })?;
            self.write_body(f, part, own)?;
        }
        f.write_str(if bracketed { ")" } else { "" })
    }

    fn write_symbol(&self, f: &mut fmt::Formatter<'_>, symbol: Symbol) -> fmt::Result {
        let name = self.name(symbol);
        let mark = if self.is_indexed(symbol) { "_i" } else { "" };
        if tokens::is_plain(name) && name.ends_with("_i") == self.is_indexed(symbol) {
            return f.write_str(name);
        }
        let stem = &name[..name.len() - mark.len()];
        write!(f, "\"{}\"{mark}", stem.replace('\\', "\\\\").replace('"', "\\\""))
    }
}

impl FromStr for Grammar {
    type Err = GrammarError;

    fn from_str(text: &str) -> Result<Self, GrammarError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let grammar =
            if tokens::has_arrow(text) { notation::parse(text) } else { columns::parse(text) }?;
        if grammar.definitions.is_empty() {
            return Err(GrammarError::new("the grammar has no rules"));
        }
        Ok(grammar)
    }
}

/// The rules in our notation, one nonterminal a line, the start symbol first.
impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let others = self.symbols().filter(|&symbol| symbol != self.start);
        for head in std::iter::once(self.start).chain(others) {
            let Some(body) = self.body(head) else { continue };
            self.write_symbol(f, head)?;
            f.write_str(" -> ")?;
            self.write_body(f, body, 0)?;
            writeln!(f)?;
        }
        Ok(())
    }
}
