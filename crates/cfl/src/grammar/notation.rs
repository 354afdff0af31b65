//! The parser of `HEAD -> BODY` rules.

use super::tokens::{self, Kind, Token};
use super::{Body, Grammar, GrammarError};

/// The deepest nesting of parentheses. It bounds every recursion over a body.
const MAX_NESTING: usize = 100;

pub(super) fn parse(text: &str) -> Result<Grammar, GrammarError> {
    let tokens = tokens::split(text)?;
    let mut parser = Parser { text, rest: &tokens, grammar: Grammar::empty() };
    while !parser.rest.is_empty() {
        if !parser.take(';') {
            parser.rule()?;
        }
    }
    Ok(parser.grammar)
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a [Token],
    grammar: Grammar,
}

impl Parser<'_> {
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
        let (mut repeats, mut optional) = (false, false);
        while let Some(sign) = ['*', '+', '?'].into_iter().find(|&sign| self.take(sign)) {
            repeats |= sign != '?';
            optional |= sign != '+';
        }
        if repeats {
            body = Body::Repeat(Box::new(body));
        }
        Ok(if optional { Body::Choice(vec![body, Body::EMPTY]) } else { body })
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

fn reverse(body: &mut Body) {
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
