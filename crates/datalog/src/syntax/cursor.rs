//! The parser's place among the tokens.

use std::fmt::Display;

use super::tokens::{Kind, Token, unquoted};
use crate::error::Error;
use crate::sources::{Place, Sources};

/// The deepest nesting of brackets, signs and components. It bounds every recursion over the tree.
const DEEPEST_NESTING: usize = 100;

pub(super) struct Cursor<'a> {
    pub(super) sources: &'a Sources,
    tokens: &'a [Token],
    at: usize,
    /// For each `(`, the position of its `)`, and whether a comma stands directly between them.
    groups: Vec<(usize, bool)>,
    nesting: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(sources: &'a Sources, tokens: &'a [Token]) -> Self {
        let (mut groups, mut open) = (vec![(tokens.len(), false); tokens.len()], Vec::new());
        for (at, token) in tokens.iter().enumerate() {
            match (token.text(sources), open.last().copied()) {
                ("(" | "[" | "{", _) => open.push(at),
                (",", Some(start)) => groups[start].1 = true,
                (")" | "]" | "}", Some(start)) => {
                    groups[start].0 = at;
                    open.pop();
                }
                _ => {}
            }
        }
        Self { sources, tokens, at: 0, groups, nesting: 0 }
    }

    fn token(&self, ahead: usize) -> Token {
        self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    pub(super) fn kind(&self, ahead: usize) -> Kind {
        self.token(ahead).kind
    }

    pub(super) fn peek(&self, ahead: usize) -> &'a str {
        self.token(ahead).text(self.sources)
    }

    pub(super) fn place(&self) -> Place {
        self.token(0).place
    }

    /// For the bracket that stands `ahead`: how far ahead the token after its partner is, and whether
    /// it holds a list.
    pub(super) fn group(&self, ahead: usize) -> (usize, bool) {
        let (end, is_list) = self.groups[(self.at + ahead).min(self.tokens.len() - 1)];
        (end + 1 - self.at, is_list)
    }

    pub(super) fn skip(&mut self, count: usize) {
        self.at = (self.at + count).min(self.tokens.len() - 1);
    }

    pub(super) fn take(&mut self) -> &'a str {
        let text = self.peek(0);
        self.skip(1);
        text
    }

    pub(super) fn take_if(&mut self, text: &str) -> bool {
        let is_there = self.peek(0) == text;
        self.skip(is_there.into());
        is_there
    }

    pub(super) fn expect(&mut self, text: &str) -> Result<(), Error> {
        if self.take_if(text) { Ok(()) } else { Err(self.expected(format_args!("`{text}`"))) }
    }

    pub(super) fn error(&self, message: impl Display) -> Error {
        self.sources.error(self.place(), message)
    }

    pub(super) fn expected(&self, what: impl Display) -> Error {
        self.error(format_args!("expected {what}"))
    }

    pub(super) fn unsupported(&self, feature: impl Display) -> Error {
        self.sources.unsupported(self.place(), feature)
    }

    pub(super) fn name(&mut self, what: &str) -> Result<String, Error> {
        if self.kind(0) == Kind::Name { Ok(self.take().into()) } else { Err(self.expected(what)) }
    }

    /// How many tokens the name with dots has that begins here.
    pub(super) fn qualified_length(&self) -> usize {
        let mut length = 1;
        while self.peek(length) == "." && self.kind(length + 1) == Kind::Name {
            length += 2;
        }
        length
    }

    pub(super) fn qualified_name(&mut self, what: &str) -> Result<String, Error> {
        let length = self.qualified_length();
        let mut name = self.name(what)?;
        (1..length).for_each(|_| name.push_str(self.take()));
        Ok(name)
    }

    pub(super) fn string(&mut self) -> Option<String> {
        (self.kind(0) == Kind::String).then(|| unquoted(self.take()))
    }

    /// One or more items with `sign` between them.
    pub(super) fn separated<T>(
        &mut self,
        sign: &str,
        mut item: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let mut items = vec![item(self)?];
        while self.take_if(sign) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Any number of items with commas between them, in `brackets`.
    pub(super) fn list<T>(
        &mut self,
        [open, close]: [&str; 2],
        item: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        self.expect(open)?;
        let items = if self.peek(0) == close { Vec::new() } else { self.separated(",", item)? };
        if self.take_if(close) {
            Ok(items)
        } else {
            Err(self.expected(format!("`,` or `{close}`")))
        }
    }

    /// Runs `parse` one level deeper.
    pub(super) fn nested<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if self.nesting == DEEPEST_NESTING {
            let message = format!("parentheses may nest at most {DEEPEST_NESTING} deep");
            return Err(self.error(message).limit());
        }
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }

    /// Passes over `@[…]` and `@![…]`, which are notes for other tools.
    pub(super) fn skip_annotations(&mut self) {
        while self.peek(0) == "@"
            && let bracket = 1 + usize::from(self.peek(1) == "!")
            && self.peek(bracket) == "["
        {
            self.skip(self.group(bracket).0);
        }
    }
}
