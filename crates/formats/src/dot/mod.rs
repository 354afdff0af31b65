//! Graphviz's DOT language.

mod attributes;
mod edges;
mod parser;
pub(crate) mod svf;
mod tokens;

pub(crate) use self::tokens::is_word_byte;
use self::tokens::{Token, Tokens};
use crate::Error;
use crate::page::Page;
use crate::reading::Reading;

/// Whether `page` begins as a DOT graph does, or is a heading that was cut short.
pub(crate) fn has_heading(page: Page<'_>) -> bool {
    let Ok(mut tokens) = Tokens::new(page) else { return false };
    let is_surely_dot = matches!(tokens.next, Token::Keyword("digraph" | "strict"));
    take_heading(&mut tokens).map_or(is_surely_dot && tokens.next == Token::End, |it| it.is_some())
}

/// Whether `page` begins with a line that is a whole edge statement.
pub(crate) fn begins_with_edge(page: Page<'_>) -> bool {
    let start = || {
        let mut tokens = Tokens::new(page)?;
        let is_edge = tokens.take_id()?.is_some() && matches!(tokens.take()?, Token::Edge { .. });
        let target = tokens.offset;
        Ok::<_, Error>(
            is_edge
                && tokens.take_id()?.is_some()
                && match tokens.next {
                    Token::Sign('[' | ';') | Token::Edge { .. } | Token::End => {
                        let is_blank_before = |at| page.content[..at].ends_with([' ', '\t']);
                        let rest = page.content[tokens.offset..]
                            .split(['\n', '\r'])
                            .next()
                            .unwrap_or_default();
                        // `p->a[0] q assign` is an edge list.
                        rest.contains('=') || !rest.contains([' ', '\t']) || is_blank_before(target)
                    }
                    _ => page.content[target..tokens.offset].contains(['\n', '\r']),
                },
        )
    };
    start().unwrap_or(false)
}

#[derive(Clone, Copy)]
struct Heading {
    is_strict: bool,
    is_directed: bool,
}

/// Takes `[strict] (graph | digraph) [ID] {`.
fn take_heading(tokens: &mut Tokens<'_>) -> Result<Option<Heading>, Error> {
    let is_strict = tokens.take_if(&Token::Keyword("strict"))?;
    let is_directed = tokens.take_if(&Token::Keyword("digraph"))?;
    if !is_directed && !tokens.take_if(&Token::Keyword("graph"))? && !is_strict {
        return Ok(None);
    }
    tokens.take_id()?;
    if !tokens.take_if(&Token::Sign('{'))? {
        return Err(tokens.expected("`{`"));
    }
    Ok(Some(Heading { is_strict, is_directed }))
}

/// Reads a graph, or statements without a heading and braces around them.
pub(crate) fn read(reading: &mut Reading<'_>, page: Page<'_>) -> Result<(), Error> {
    let mut tokens = Tokens::new(page)?;
    let heading = take_heading(&mut tokens)?;
    parser::read(reading, page, tokens, heading)
}
