//! The words and signs of DOT.

use std::borrow::Cow;

use crate::Error;
use crate::page::Page;
use crate::scanner::Scanner;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Id(Cow<'a, str>),
    /// In lower case.
    Keyword(&'static str),
    /// `->`, or `--` which goes both ways.
    Edge {
        is_directed: bool,
    },
    Sign(char),
    End,
}

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];

/// The tokens of a text, with one of look-ahead.
pub(super) struct Tokens<'a> {
    scanner: Scanner<'a>,
    pub(super) next: Token<'a>,
    /// Where `next` begins.
    pub(super) offset: usize,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(page: Page<'a>) -> Result<Self, Error> {
        let mut tokens =
            Self { scanner: Scanner::new(page, &["//", "#"]), next: Token::End, offset: 0 };
        tokens.take()?;
        Ok(tokens)
    }

    pub(super) fn take(&mut self) -> Result<Token<'a>, Error> {
        self.scanner.skip_blanks()?;
        self.offset = self.scanner.offset();
        let following = self.scan()?;
        Ok(std::mem::replace(&mut self.next, following))
    }

    /// Takes the next token if it is `wanted`.
    pub(super) fn take_if(&mut self, wanted: &Token<'_>) -> Result<bool, Error> {
        Ok(self.next == *wanted && self.take().map(|_| true)?)
    }

    pub(super) fn take_id(&mut self) -> Result<Option<Cow<'a, str>>, Error> {
        let Token::Id(id) = &mut self.next else { return Ok(None) };
        let id = std::mem::take(id);
        self.take().map(|_| Some(id))
    }

    pub(super) fn expect_id(&mut self, what: &str) -> Result<Cow<'a, str>, Error> {
        self.take_id()?.ok_or_else(|| self.expected(what))
    }

    /// Takes any number of `[NAME = VALUE, ...]`, and gives `visit` each name and value, and the byte of that.
    #[inline]
    pub(super) fn take_attributes(
        &mut self,
        mut visit: impl FnMut(Cow<'a, str>, Cow<'a, str>, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        while self.take_if(&Token::Sign('['))? {
            while !self.take_if(&Token::Sign(']'))? {
                let name = self.expect_id("an attribute or `]`")?;
                if !self.take_if(&Token::Sign('='))? {
                    return Err(self.expected("`=`"));
                }
                let offset = self.offset;
                visit(name, self.expect_id("a value")?, offset)?;
                if matches!(self.next, Token::Sign(',' | ';')) {
                    self.take()?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        self.scanner.page().error_at(self.offset, format_args!("expected {what}"))
    }

    fn scan(&mut self) -> Result<Token<'a>, Error> {
        let rest = self.scanner.rest();
        Ok(match rest.as_bytes() {
            [] => Token::End,
            [b'-', b'>' | b'-', ..] => Token::Edge { is_directed: self.scanner.take(2) == "->" },
            [b'"', ..] => Token::Id(self.joined_strings()?),
            [b'<', ..] => Token::Id(self.html()?.into()),
            [first, ..] if *first == b'-' || is_word_byte(*first) => {
                let length =
                    1 + rest.bytes().skip(1).take_while(|&byte| is_word_byte(byte)).count();
                let word = self.scanner.take(length);
                let keyword =
                    KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word));
                if word.starts_with('-') && word.parse::<f64>().is_err() {
                    return Err(self.expected("double quotes around a name with `-` in it"));
                }
                keyword.map_or(Token::Id(word.into()), Token::Keyword)
            }
            [sign, ..] => {
                self.scanner.take(1);
                Token::Sign(char::from(*sign))
            }
        })
    }

    /// Quoted strings with `+` between them. Only a quote and a line's end can be escaped.
    fn joined_strings(&mut self) -> Result<Cow<'a, str>, Error> {
        let mut joined = Cow::Borrowed("");
        loop {
            let raw = self.scanner.quoted()?;
            joined += if raw.contains('\\') {
                Cow::from(raw.replace("\\\"", "\"").replace("\\\r\n", "").replace("\\\n", ""))
            } else {
                raw.into()
            };
            if !self.scanner.take_if("+")? {
                return Ok(joined);
            }
            self.scanner.skip_blanks()?;
        }
    }

    fn html(&mut self) -> Result<&'a str, Error> {
        let mut depth = 0;
        let closes = |byte| {
            depth += i64::from(byte == b'<') - i64::from(byte == b'>');
            depth == 0
        };
        let last = self.scanner.rest().bytes().position(closes);
        let last = last.ok_or_else(|| self.scanner.error("this `<` is not closed"))?;
        Ok(&self.scanner.take(last + 1)[1..last])
    }
}

/// Whether DOT takes `byte` in a name without quotes.
#[inline]
pub(crate) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | 0x80..)
}
