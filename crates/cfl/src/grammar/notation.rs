//! The parser of `HEAD -> BODY` rules.

use super::repetition::{Bounds, Copies};
use super::tokens::{self, Kind, Token};
use super::{Body, Grammar, GrammarError, MAX_NESTING, Notation, sections};

pub(super) fn parse(text: &str, is_label: &dyn Fn(&str) -> bool) -> Result<Grammar, GrammarError> {
    let (tokens, words) = tokens::split_names(text, tokens::split(text)?, is_label);
    let sections = sections::read(text, &tokens)?;
    let mut parser = match &sections {
        Some(sections) => Parser::new(text, &sections.rules, Notation::Sections, words),
        None => Parser::new(text, &tokens, Notation::Rules, words),
    };
    while !parser.rest.is_empty() {
        if !parser.take(';') {
            parser.rule()?;
        }
    }
    let grammar = parser.finish()?;
    let Some((start, offset)) = sections.as_ref().map(|sections| sections.start) else {
        return Ok(grammar);
    };
    grammar.with_start(start).map_err(|error| GrammarError::at(text, offset, error.message()))
}

/// A body without its head.
pub(super) fn parse_body(
    text: &str,
    is_label: &dyn Fn(&str) -> bool,
) -> Result<Grammar, GrammarError> {
    let (tokens, words) = tokens::split_names(text, tokens::split(text)?, is_label);
    let mut parser = Parser::new(text, &tokens, Notation::Rules, words);
    parser.grammar.define(String::new(), false);
    let alternatives = parser.alternatives(0)?;
    if !parser.rest.is_empty() {
        return Err(parser.error("expected the end, or a rule such as `S -> a S b | eps`"));
    }
    parser.grammar.set_only_rule(Body::Choice(alternatives));
    parser.finish()
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a [Token],
    grammar: Grammar,
    copies: Copies,
    /// Where each of the grammar's wildcards stands.
    wildcard_offsets: Vec<usize>,
}

impl<'a> Parser<'a> {
    /// `words` are those that were read as notation.
    fn new(text: &'a str, rest: &'a [Token], notation: Notation, words: Vec<String>) -> Self {
        let mut grammar = Grammar::empty(notation);
        grammar.literals.words = words;
        Self { text, rest, grammar, copies: Copies::default(), wildcard_offsets: Vec::new() }
    }

    fn finish(self) -> Result<Grammar, GrammarError> {
        let Self { text, grammar, .. } = self;
        for (wildcard, &offset) in grammar.wildcards.iter().zip(&self.wildcard_offsets) {
            if let Some(&head) = wildcard.excluded.iter().find(|&&it| grammar.body(it).is_some()) {
                let name = grammar.name(head);
                let message = format!("`!( )` leaves out labels, but `{name}` has a rule");
                return Err(GrammarError::at(text, offset, message));
            }
        }
        Ok(grammar)
    }

    fn rule(&mut self) -> Result<(), GrammarError> {
        let [
            Token { kind: Kind::Name { text, quoted }, .. },
            Token { kind: Kind::Arrow, .. },
            rest @ ..,
        ] = self.rest
        else {
            return Err(self.error("expected a rule, such as `S -> a S b | eps`"));
        };
        let head = self.grammar.intern(text, *quoted);
        self.rest = rest;
        for body in self.alternatives(0)? {
            self.grammar.add_rule(head, body);
        }
        match self.rest.first() {
            Some(Token { kind: Kind::Sign(')'), .. }) => Err(self.error("this `)` closes nothing")),
            Some(Token { kind: Kind::Arrow, .. }) => Err(self
                .error("a rule has one head and one arrow; put a new line or `;` between rules")),
            _ => Ok(()),
        }
    }

    fn alternatives(&mut self, nesting: usize) -> Result<Vec<Body>, GrammarError> {
        // A bar may lead the first alternative on a line of its own, as in BNF.
        if self.rest.first().is_some_and(|token| token.begins_line) {
            self.take('|');
        }
        let mut alternatives = vec![self.sequence(nesting)?];
        while self.take('|') {
            alternatives.push(self.sequence(nesting)?);
        }
        Ok(alternatives)
    }

    fn sequence(&mut self, nesting: usize) -> Result<Body, GrammarError> {
        let mut parts = Vec::new();
        while let Some(token) = self.rest.first() {
            let is_head = self.rest.get(1).is_some_and(|next| next.kind == Kind::Arrow);
            if matches!(token.kind, Kind::Sign('|' | ')' | ';') | Kind::Arrow)
                || token.begins_line && is_head
            {
                break;
            }
            // A line that lost its arrow must not slip into the rule above it.
            let is_indented = self.text[..token.offset].ends_with([' ', '\t']);
            if token.begins_line && nesting == 0 && !parts.is_empty() && !is_indented {
                return Err(
                    self.error("this line has no `->`; indent it if it continues the rule above")
                );
            }
            parts.push(self.part(nesting)?);
        }
        Ok(match <[Body; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => Body::Sequence(parts),
        })
    }

    fn part(&mut self, nesting: usize) -> Result<Body, GrammarError> {
        let mut reversed = false;
        while self.take('^') {
            reversed = !reversed;
        }
        let (mut body, is_group) = match self.rest.first().map(|token| &token.kind) {
            Some(Kind::Name { text, quoted }) => {
                (Body::Symbol(self.grammar.intern(text, *quoted)), false)
            }
            Some(Kind::Empty) => (Body::EMPTY, false),
            Some(Kind::Sign('!')) => (self.negation()?, false),
            Some(Kind::Sign('(')) if nesting == MAX_NESTING => {
                let message = format!("parentheses may nest at most {MAX_NESTING} deep");
                return Err(self.error(message).limit());
            }
            Some(Kind::Sign('(')) => {
                let opening = self.rest;
                self.rest = &opening[1..];
                let alternatives = self.alternatives(nesting + 1)?;
                if self.rest.first().is_none_or(|token| token.kind != Kind::Sign(')')) {
                    self.rest = opening;
                    return Err(self.error("this `(` is not closed"));
                }
                (Body::Choice(alternatives), true)
            }
            _ => {
                return Err(self.error(
                    "expected a symbol or `(`; put quotes around a label with signs in it",
                ));
            }
        };
        self.rest = &self.rest[1..];
        // Brackets around one symbol do not make it a sequence of its own.
        if is_group
            && let Body::Choice(alternatives) = &mut body
            && alternatives.len() == 1
        {
            body = alternatives.remove(0);
        }
        if reversed {
            reverse(&mut body);
        }
        body = self.signs(body);
        if let Some(&Token { kind: Kind::Bounds(bounds), .. }) = self.rest.first() {
            body = self.repeated(body, bounds)?;
            body = self.signs(body);
        }
        if let Some(Token { kind: Kind::Bounds(_), .. }) = self.rest.first() {
            return Err(self.error("put parentheses around what these bounds repeat"));
        }
        Ok(body)
    }

    /// `body` under the `*`, `+` and `?` that follow it.
    fn signs(&mut self, mut body: Body) -> Body {
        let (mut repeats, mut optional) = (false, false);
        self.doubt_a_plus();
        while let Some(sign) = ['*', '+', '?'].into_iter().find(|&sign| self.take(sign)) {
            repeats |= sign != '?';
            optional |= sign != '+';
        }
        if repeats {
            body = Body::Repeat(Box::new(body));
        }
        if optional { Body::Choice(vec![body, Body::EMPTY]) } else { body }
    }

    /// Textbooks write a choice as `a+b` or `a + b`.
    fn doubt_a_plus(&mut self) {
        let [Token { kind: Kind::Sign('+'), offset, .. }, next, ..] = self.rest else { return };
        let is_between = self.text[..*offset].ends_with(' ') == (next.offset > offset + 1);
        let is_choice = match next.kind {
            Kind::Empty => true,
            Kind::Name { .. } | Kind::Sign('(' | '^') => is_between,
            _ => false,
        };
        if is_choice && !next.begins_line && self.grammar.doubts.is_empty() {
            let doubt =
                "`+` is read as \"once or more\"; write `a | b` for a choice, and `a+ b` for this";
            self.grammar.doubts.push(GrammarError::at(self.text, *offset, doubt).to_string());
        }
    }

    fn repeated(&mut self, body: Body, bounds: Bounds) -> Result<Body, GrammarError> {
        let repeated = self.copies.repeat(body, bounds, self.text, self.rest[0].offset);
        self.rest = &self.rest[1..];
        repeated
    }

    /// `!(a | ^b)`, up to its `)`.
    fn negation(&mut self) -> Result<Body, GrammarError> {
        let (offset, mut members) = (self.rest[0].offset, Vec::new());
        self.rest = &self.rest[2..];
        while self.rest.first().is_none_or(|token| token.kind != Kind::Sign(')')) {
            let is_parted = members.is_empty() || self.take('|');
            let is_reversed = self.take('^');
            let (true, Some(Kind::Name { text, quoted })) =
                (is_parted, self.rest.first().map(|token| &token.kind))
            else {
                return Err(self.error("`!( )` holds labels with `|` between them"));
            };
            members.push((self.grammar.intern(text, *quoted), is_reversed));
            self.rest = &self.rest[1..];
        }
        let body = self.grammar.negated_set(&members);
        self.wildcard_offsets.resize(self.grammar.wildcards.len(), offset);
        Ok(body)
    }

    fn take(&mut self, sign: char) -> bool {
        let found = self.rest.first().is_some_and(|token| token.kind == Kind::Sign(sign));
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn error(&self, message: impl Into<String>) -> GrammarError {
        let offset = self.rest.first().map_or(self.text.trim_end().len(), |token| token.offset);
        GrammarError::at(self.text, offset, message)
    }
}

pub(super) fn reverse(body: &mut Body) {
    match body {
        Body::Symbol(symbol) => *body = Body::Reversed(*symbol),
        Body::Reversed(symbol) => *body = Body::Symbol(*symbol),
        Body::Sequence(parts) => {
            parts.reverse();
            parts.iter_mut().for_each(reverse);
        }
        Body::Choice(parts) => parts.iter_mut().for_each(reverse),
        Body::Repeat(inner) | Body::Scope(inner) => reverse(inner),
    }
}
