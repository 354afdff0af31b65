//! The parser of SPARQL's property paths.

use rustc_hash::FxHashMap;

use super::MAX_NESTING;
use super::notation::reverse;
use super::repetition::{Bounds, Copies};
use super::tokens::unquote;
use super::{Body, Grammar, GrammarError, Notation, Symbol};

/// What ends a name, as a blank does.
const SIGNS: &str = "/|^*+?!(){}<>\"#";

impl Grammar {
    /// The grammar of a property path of SPARQL 1.1: `/`, `|`, `^`, `*`, `+`, `?`, `!( )` and
    /// parentheses, and also `{n}`, `{m,n}` and `{m,}`. `PREFIX` declarations may come first.
    ///
    /// Each IRI, prefixed name, plain label or `"quoted label"` is a terminal of that name. The crate
    /// cflreach-formats resolves them, and `a`, for a graph in RDF.
    ///
    /// ```
    /// use cflreach_cfl::{Grammar, Graph, Query};
    ///
    /// let graph: Graph = [(0, 1, "calls"), (1, 2, "calls"), (3, 2, "reads")].into_iter().collect();
    /// let grammar = Grammar::from_path("calls{2,}/^!calls")?;
    /// assert!(Query::new(&graph, &grammar).solve()?.relation().iter().eq([(0, 3)]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The text is no path, nests over 100 deep, or has a bound over 1000.
    pub fn from_path(text: &str) -> Result<Self, GrammarError> {
        parse(text.strip_prefix('\u{feff}').unwrap_or(text))
    }

    /// As in SPARQL, the members that are reversed bar edges that are walked backwards, and without any
    /// such member no edge is.
    pub(super) fn negated_set(&mut self, members: &[(Symbol, bool)]) -> Body {
        let side = |wanted| members.iter().filter(move |it| it.1 == wanted).map(|it| it.0);
        let [forwards, backwards] = [false, true].map(|wanted| Vec::from_iter(side(wanted)));
        if backwards.is_empty() {
            return self.wildcard(forwards);
        }
        let mut against = self.wildcard(backwards);
        reverse(&mut against);
        if forwards.is_empty() {
            against
        } else {
            Body::Choice(vec![self.wildcard(forwards), against])
        }
    }
}

pub(super) fn parse(text: &str) -> Result<Grammar, GrammarError> {
    let mut parser = Parser {
        text,
        rest: text,
        grammar: Grammar::empty(Notation::Path),
        prefixes: FxHashMap::default(),
        copies: Copies::default(),
    };
    parser.grammar.define(String::new(), false);
    parser.prologue()?;
    let body = parser.alternatives(0)?;
    match parser.peek() {
        None => parser.grammar.set_only_rule(body),
        Some(')') => return Err(parser.error("this `)` closes nothing")),
        Some(_) => return Err(parser.missing_sign()),
    }
    Ok(parser.grammar)
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    grammar: Grammar,
    prefixes: FxHashMap<String, &'a str>,
    copies: Copies,
}

impl<'a> Parser<'a> {
    fn prologue(&mut self) -> Result<(), GrammarError> {
        loop {
            let before = self.rest;
            let (keyword, prefix) = (self.word(), self.word());
            let (true, Some(prefix)) =
                (keyword.eq_ignore_ascii_case("prefix"), prefix.strip_suffix(':'))
            else {
                self.rest = before;
                return Ok(());
            };
            let iri = self.iri()?;
            self.prefixes.insert(prefix.to_owned(), iri);
        }
    }

    fn alternatives(&mut self, nesting: usize) -> Result<Body, GrammarError> {
        let sequence =
            |parser: &mut Self| parser.joined('/', Body::Sequence, |it| it.step(nesting));
        self.joined('|', Body::Choice, sequence)
    }

    fn joined(
        &mut self,
        sign: char,
        join: fn(Vec<Body>) -> Body,
        part: impl Fn(&mut Self) -> Result<Body, GrammarError>,
    ) -> Result<Body, GrammarError> {
        let mut parts = vec![part(self)?];
        while self.take(sign) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn step(&mut self, nesting: usize) -> Result<Body, GrammarError> {
        let is_reversed = self.take('^');
        let mut body = if self.take('!') {
            self.negation()?
        } else if self.peek() == Some('(') {
            self.group(nesting)?
        } else {
            Body::Symbol(self.predicate()?)
        };
        if is_reversed {
            reverse(&mut body);
        }
        let optional = |body| Body::Choice(vec![body, Body::EMPTY]);
        Ok(if self.take('*') {
            optional(Body::Repeat(Box::new(body)))
        } else if self.take('+') {
            Body::Repeat(Box::new(body))
        } else if self.take('?') {
            optional(body)
        } else if self.peek() == Some('{') {
            let (offset, inside) = (self.offset(), self.rest[1..].split_once('}'));
            let bounds = inside.and_then(|(inside, rest)| Some((Bounds::parse(inside)?, rest)));
            let (bounds, rest) =
                bounds.ok_or_else(|| self.error("expected `{n}`, `{m,n}` or `{m,}`"))?;
            self.rest = rest;
            self.copies.repeat(body, bounds, self.text, offset)?
        } else {
            body
        })
    }

    fn group(&mut self, nesting: usize) -> Result<Body, GrammarError> {
        if nesting == MAX_NESTING {
            let message = format!("parentheses may nest at most {MAX_NESTING} deep");
            return Err(self.error(message).limit());
        }
        let opening = self.rest;
        self.take('(');
        let body = self.alternatives(nesting + 1)?;
        if self.peek().is_none() {
            self.rest = opening;
            return Err(self.error("this `(` is not closed"));
        }
        if self.take(')') { Ok(body) } else { Err(self.missing_sign()) }
    }

    /// What follows `!`.
    fn negation(&mut self) -> Result<Body, GrammarError> {
        let (is_list, mut members) = (self.take('('), Vec::new());
        while if is_list { !self.take(')') } else { members.is_empty() } {
            if !members.is_empty() && !self.take('|') {
                return Err(self.error("`!( )` holds predicates with `|` between them"));
            }
            let is_reversed = self.take('^');
            members.push((self.predicate()?, is_reversed));
        }
        Ok(self.grammar.negated_set(&members))
    }

    fn predicate(&mut self) -> Result<Symbol, GrammarError> {
        let name = match self.peek() {
            Some('<') => format!("<{}>", self.iri()?),
            Some(quote @ ('"' | '\'')) => {
                let (name, length) = unquote(self.rest, quote)
                    .ok_or_else(|| self.error("this quote is not closed"))?;
                self.rest = &self.rest[length..];
                name
            }
            _ => {
                let word = self.word();
                let expand =
                    |(prefix, local)| Some(format!("<{}{local}>", self.prefixes.get(prefix)?));
                word.split_once(':').and_then(expand).unwrap_or(word)
            }
        };
        if name.is_empty() {
            return Err(self.error("expected a predicate, `!` or `(`"));
        }
        Ok(self.grammar.intern(&name, true))
    }

    /// What stands between `<` and `>`.
    fn iri(&mut self) -> Result<&'a str, GrammarError> {
        self.peek();
        let parts = self.rest.strip_prefix('<').and_then(|rest| rest.split_once('>'));
        let (iri, rest) = parts.ok_or_else(|| self.error("expected an IRI between `<` and `>`"))?;
        self.rest = rest;
        Ok(iri)
    }

    /// A name, in which a backslash makes the next character plain. It is empty if none follows.
    fn word(&mut self) -> String {
        self.peek();
        let (mut word, mut rest) = (String::new(), self.rest.chars());
        while let Some(next) = rest.next().filter(|&c| !c.is_whitespace() && !SIGNS.contains(c)) {
            word.push(if next == '\\' { rest.next().unwrap_or(next) } else { next });
            self.rest = rest.as_str();
        }
        word
    }

    /// Skips blanks and comments.
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.trim_start_matches(|c| !matches!(c, '\n' | '\r')).trim_start();
        }
        self.rest.chars().next()
    }

    fn take(&mut self, sign: char) -> bool {
        let found = self.peek() == Some(sign);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn missing_sign(&self) -> GrammarError {
        self.error(if self.rest.starts_with(['*', '+', '?', '{']) {
            "put parentheses around what is repeated twice, as in `(a+)?`"
        } else if self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            "expected `/` or `|`; bounds are written `a{m,n}`"
        } else if self.text.contains("->") {
            "expected `/` or `|`; a path has no rules, which `-e` takes"
        } else {
            "expected `/` or `|`"
        })
    }

    fn offset(&self) -> usize {
        (self.text.len() - self.rest.len()).min(self.text.trim_end().len())
    }

    fn error(&self, message: impl Into<String>) -> GrammarError {
        GrammarError::at(self.text, self.offset(), message)
    }
}
