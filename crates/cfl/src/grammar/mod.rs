//! Grammars as their authors wrote them.

mod builder;
mod columns;
mod error;
mod fitting;
mod notation;
mod path;
mod prefixes;
mod productive;
mod repetition;
mod sections;
mod tokens;
mod useless;

use std::fmt;
use std::str::FromStr;

use rustc_hash::FxHashMap;

pub use self::builder::GrammarBuilder;
pub use self::error::GrammarError;
use self::fitting::Literals;
pub(crate) use self::productive::productive;
pub use self::useless::UselessRule;
use crate::graph::split_suffix;

/// How deep bodies may nest, which bounds every recursion over one.
const MAX_NESTING: usize = 100;

/// A terminal or nonterminal of one [`Grammar`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub(crate) u32);

impl Symbol {
    /// Its position among [`Grammar::symbols`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A terminal of the grammar, walked forwards or backwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Terminal {
    pub(crate) symbol: Symbol,
    pub(crate) reversed: bool,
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

/// How a [`Grammar`] was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// Rules `HEAD -> BODY`, or one body alone.
    Rules,
    /// A head and at most two symbols a line, as POCR, FastMatrixCFPQ and Graspan take them.
    NormalForm,
    /// SVF's sections `Start:`, `Terminal:` and `Productions:`.
    Sections,
    /// A property path of SPARQL.
    Path,
}

#[derive(Clone, Debug)]
struct Definition {
    name: String,
    indexed: bool,
    body: Option<Body>,
}

/// A terminal that matches every label which none of `excluded` matches.
#[derive(Clone, Debug)]
pub(crate) struct Wildcard {
    pub(crate) symbol: Symbol,
    pub(crate) excluded: Vec<Symbol>,
}

/// A context-free grammar with regular bodies, indexed symbols and reversed symbols.
///
/// A rule is `HEAD -> BODY`, with `|`, `*`, `+`, `?`, `{m,n}`, parentheses and `eps`. The first
/// head is the start symbol, and a symbol without a rule is a terminal. `^x` walks `x` backwards.
/// `!(a | b)` is any label but these, and `!()` any label at all. A
/// symbol that ends in `_i` is indexed: an indexed head, or else the outermost sequence that
/// itself holds an indexed symbol, fixes one index for all that is inside it. Quotes hold an odd
/// label, as in `"("` or the indexed `"("_i`, and `#` or `//` begins a comment. The normal-form
/// files of POCR and FastMatrixCFPQ, with a rule `A B C` a line, are read too, and so are SVF's.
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
    /// The symbols such as `gep_0`, by their stem.
    numbered: FxHashMap<String, Vec<Symbol>>,
    wildcards: Vec<Wildcard>,
    /// The other names by which terminals know a label.
    aliases: FxHashMap<String, Vec<String>>,
    start: Symbol,
    is_start_named: bool,
    notation: Notation,
    doubts: Vec<String>,
    literals: Literals,
    /// Terminals, each with the one whose edges it walks backwards if it has none of its own.
    mirrors: Vec<(Symbol, Symbol)>,
    /// Whether edges that carry a head's label are still to be made facts of that head.
    takes_facts: bool,
    /// Whether `x_r` may walk `x` backwards.
    pub(crate) has_reversals: bool,
}

impl Grammar {
    /// The grammar of the single edges with any of `labels`, each given by its name and whether it has an
    /// index. It tells a reader which labels to look for.
    ///
    /// ```
    /// let grammar = cflreach_cfl::Grammar::of_labels([("assign", false), ("load", true)]);
    /// assert_eq!(grammar.to_string(), "S -> assign | load_i\n");
    /// ```
    pub fn of_labels<'a>(labels: impl IntoIterator<Item = (&'a str, bool)>) -> Self {
        let mut grammar = Self::empty(Notation::Rules);
        grammar.define(String::new(), false);
        let terminal = |(name, is_indexed): (&str, bool)| {
            let mark = if is_indexed { "_i" } else { "" };
            Body::Symbol(grammar.intern(&format!("{name}{mark}"), !is_indexed))
        };
        let body = Body::Choice(labels.into_iter().map(terminal).collect());
        grammar.set_only_rule(body);
        grammar
    }

    /// The start symbol.
    pub fn start(&self) -> Symbol {
        self.start
    }

    /// The same grammar with another start symbol.
    ///
    /// # Errors
    /// No nonterminal has this name.
    pub fn with_start(mut self, name: &str) -> Result<Self, GrammarError> {
        (self.start, self.is_start_named) = (self.head(name)?, true);
        Ok(self)
    }

    /// The nonterminal called `name`.
    ///
    /// # Errors
    /// There is none.
    pub fn head(&self, name: &str) -> Result<Symbol, GrammarError> {
        let heads = || self.symbols().filter(|&symbol| self.body(symbol).is_some());
        let found = heads().find(|&symbol| self.name(symbol) == name);
        found.ok_or_else(|| {
            let names: Vec<_> = heads().take(20).map(|symbol| self.name(symbol)).collect();
            GrammarError::new(format!("`{name}` has no rule; the heads are {}", names.join(", ")))
        })
    }

    /// Whether the text or the caller named the start symbol. If not, it is the first head.
    pub fn is_start_named(&self) -> bool {
        self.is_start_named
    }

    /// How it was written.
    pub fn notation(&self) -> Notation {
        self.notation
    }

    /// What its text may have meant otherwise than it was read, whatever the graph: a sentence for each.
    pub fn doubts(&self) -> impl Iterator<Item = &str> {
        self.doubts.iter().map(String::as_str)
    }

    /// If `symbol` stands for any label but some, as `!(a | b)` does, the terminals that it leaves out.
    pub fn excluded(&self, symbol: Symbol) -> Option<&[Symbol]> {
        let at = self.wildcards.binary_search_by_key(&symbol, |wildcard| wildcard.symbol).ok()?;
        Some(&self.wildcards[at].excluded)
    }

    /// The same grammar, whose terminals also know the edges labelled `label` by the name `alias`.
    ///
    /// ```
    /// use cflreach_cfl::{Grammar, Graph, Query};
    ///
    /// let graph: Graph = [(0, 1, "urn:zoo:eats")].into_iter().collect();
    /// let grammar = Grammar::from_path("eats+")?.with_alias("urn:zoo:eats", "eats");
    /// assert_eq!(Query::new(&graph, &grammar).solve()?.relation().count(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_alias(mut self, label: &str, alias: &str) -> Self {
        let known = self.aliases.entry(label.to_owned()).or_default();
        if label != alias && !known.iter().any(|known| known == alias) {
            known.push(alias.to_owned());
        }
        self
    }

    /// Says whether a terminal `x_r` that matches no label walks `x` backwards. It does so by default,
    /// except in a property path.
    #[must_use]
    pub fn with_reversals(self, has_reversals: bool) -> Self {
        Self { has_reversals, ..self }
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

    /// The terminals that are `stem` with a fixed index, such as `gep_0`, each with that index.
    pub(crate) fn numbered(&self, stem: &str) -> impl Iterator<Item = (Symbol, &str)> {
        let symbols = self.numbered.get(stem).into_iter().flatten().copied();
        let terminals = symbols.filter(|&symbol| self.body(symbol).is_none());
        terminals.filter_map(|symbol| Some((symbol, split_suffix(self.name(symbol))?.1)))
    }

    pub(crate) fn wildcards(&self) -> &[Wildcard] {
        &self.wildcards
    }

    pub(crate) fn aliases(&self, label: &str) -> &[String] {
        self.aliases.get(label).map_or(&[], Vec::as_slice)
    }

    /// The grammar of the words of each of `starts`, led by the terminal that `mark` names for its position.
    pub(crate) fn with_marked_starts(&self, starts: &[Symbol], mark: fn(usize) -> String) -> Self {
        let mut all = self.clone();
        all.start = all.define(mark(starts.len()), false);
        for (at, &start) in starts.iter().enumerate() {
            let parts = [all.intern(&mark(at), true), start].map(Body::Symbol);
            all.add_rule(all.start, Body::Sequence(parts.into()));
        }
        all
    }

    fn empty(notation: Notation) -> Self {
        Self {
            definitions: Vec::new(),
            by_name: FxHashMap::default(),
            numbered: FxHashMap::default(),
            wildcards: Vec::new(),
            aliases: FxHashMap::default(),
            start: Symbol(0),
            is_start_named: false,
            notation,
            doubts: Vec::new(),
            literals: Literals::default(),
            mirrors: Vec::new(),
            has_reversals: notation != Notation::Path,
            takes_facts: matches!(notation, Notation::NormalForm | Notation::Sections),
        }
    }

    /// A new symbol, which cannot be found by its name.
    fn define(&mut self, name: String, indexed: bool) -> Symbol {
        self.definitions.push(Definition { name, indexed, body: None });
        Symbol(self.definitions.len() as u32 - 1)
    }

    /// Any label but those of `excluded`.
    fn wildcard(&mut self, excluded: Vec<Symbol>) -> Body {
        let names: Vec<_> = excluded.iter().map(|&symbol| self.spelled(symbol)).collect();
        let symbol = self.define(format!("!({})", names.join(" | ")), false);
        self.wildcards.push(Wildcard { symbol, excluded });
        Body::Symbol(symbol)
    }

    /// Makes `body` all that the start symbol derives. That is the first symbol, and has no name yet.
    fn set_only_rule(&mut self, body: Body) {
        let mut name = "S".to_owned();
        while self.by_name.contains_key(&(name.clone(), false)) {
            name.push('\'');
        }
        self.definitions[0].name = name;
        self.add_rule(Symbol(0), body);
    }

    /// The symbol called `name`. A quoted name is never indexed.
    fn intern(&mut self, name: &str, quoted: bool) -> Symbol {
        let indexed = !quoted && name.len() > 2 && name.ends_with("_i");
        let (symbol, is_new) = self.named(name, indexed);
        if let Some((stem, _)) = split_suffix(name).filter(|_| is_new && !indexed) {
            self.numbered.entry(stem.to_owned()).or_default().push(symbol);
        }
        symbol
    }

    /// The symbol with just this name, and whether it is new.
    fn named(&mut self, name: &str, indexed: bool) -> (Symbol, bool) {
        let key = (name.to_owned(), indexed);
        if let Some(&known) = self.by_name.get(&key) {
            return (known, false);
        }
        let symbol = self.define(name.to_owned(), indexed);
        self.by_name.insert(key, symbol);
        (symbol, true)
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
        f.write_str(&self.spelled(symbol))
    }

    /// The name of `symbol`, in quotes if it needs them.
    fn spelled(&self, symbol: Symbol) -> String {
        let name = self.name(symbol);
        let mark = if self.is_indexed(symbol) { "_i" } else { "" };
        if tokens::is_plain(name) && name.ends_with("_i") == self.is_indexed(symbol)
            || self.excluded(symbol).is_some()
        {
            return name.to_owned();
        }
        let stem = &name[..name.len() - mark.len()];
        format!("\"{}\"{mark}", stem.replace('\\', "\\\\").replace('"', "\\\""))
    }

    /// `is_label` tells which words are labels, though they look like notation.
    fn parse(text: &str, is_label: &dyn Fn(&str) -> bool) -> Result<Self, GrammarError> {
        let mut grammar = if tokens::has_arrow(text) {
            notation::parse(text, is_label)?
        } else if !columns::is_expression(text) {
            columns::parse(text, is_label)?
        } else if text.contains(['/', '<', ':']) {
            path::parse(text)?
        } else {
            path::parse(text).or_else(|_| notation::parse_body(text, is_label))?
        };
        if grammar.definitions.is_empty() {
            return Err(GrammarError::new("the grammar has no rules"));
        }
        grammar.literals.keep_text(text);
        Ok(grammar)
    }
}

impl FromStr for Grammar {
    type Err = GrammarError;

    fn from_str(text: &str) -> Result<Self, GrammarError> {
        Self::parse(text.strip_prefix('\u{feff}').unwrap_or(text), &|_| false)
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
