//! Cutting a program and the files that it includes into tokens.

use std::fs;
use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::preprocessor::Files;
use crate::error::Error;
use crate::sources::{Place, Sources};

/// The deepest nesting of `.include`, and how many files a program may have.
const DEEPEST_INCLUDE: usize = 100;
const MOST_FILES: usize = 10_000;
const DIRECTIVES: [&str; 17] = [
    "comp",
    "decl",
    "functor",
    "include",
    "init",
    "input",
    "lattice",
    "limitsize",
    "number_type",
    "once",
    "output",
    "override",
    "plan",
    "pragma",
    "printsize",
    "symbol_type",
    "type",
];
const LONG_SIGNS: [&str; 5] = [":-", "<:", "<=", ">=", "!="];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    /// With its quotes.
    String,
    /// With its dot.
    Directive,
    Sign,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(super) kind: Kind,
    pub(super) place: Place,
    pub(super) length: u32,
}

impl Token {
    pub(super) fn text(self, sources: &Sources) -> &str {
        let text = &sources.texts[self.place.text as usize];
        &text[self.place.offset as usize..][..self.length as usize]
    }
}

/// The tokens of a program, of which the last is its end. Without `files` it reads no other file.
pub(crate) fn tokenize(
    name: &str,
    text: &str,
    files: Option<&Files>,
) -> Result<(Sources, Vec<Token>), Error> {
    let (sources, tokens, seen_once) = Default::default();
    let mut reader = Reader { files, sources, tokens, seen_once };
    let end = reader.add_file(name, text.to_owned(), 0)?;
    reader.tokens.push(end);
    Ok((reader.sources, reader.tokens))
}

struct Reader<'a> {
    files: Option<&'a Files>,
    sources: Sources,
    tokens: Vec<Token>,
    /// The files that have said `.once`.
    seen_once: FxHashSet<PathBuf>,
}

impl Reader<'_> {
    /// Returns the end of the file.
    fn add_file(&mut self, name: &str, text: String, depth: usize) -> Result<Token, Error> {
        let mut tokens = self.scan(name, text, false)?;
        let sources = &self.sources;
        let hash = tokens.iter().find(|token| token.text(sources) == "#").map(|token| token.place);
        match (self.files, hash) {
            (Some(files), _) if hash.is_some() || !files.macros.is_empty() => {
                let text = files.preprocess(name, &sources.texts[sources.texts.len() - 1])?;
                tokens = self.scan(name, text, true)?;
            }
            (None, Some(place)) => {
                let message = "the preprocessor is not run here; comments begin with `//`";
                return Err(sources.error(place, message));
            }
            _ => {}
        }
        let end = tokens.pop().expect("a scan ends with the end");
        let mut tokens = tokens.into_iter();
        while let Some(token) = tokens.next() {
            match (token.kind, token.text(&self.sources)) {
                (Kind::Directive, ".include") => {
                    self.include(tokens.next().unwrap_or(end), depth)?
                }
                (Kind::Directive, ".once") => {
                    let path = fs::canonicalize(name).unwrap_or_else(|_| name.into());
                    if !self.seen_once.insert(path) {
                        break;
                    }
                }
                _ => self.tokens.push(token),
            }
        }
        Ok(end)
    }

    fn include(&mut self, file: Token, depth: usize) -> Result<(), Error> {
        let error = |message: &str| self.sources.error(file.place, message);
        if file.kind != Kind::String {
            return Err(error("expected the name of a file, in quotes"));
        } else if depth == DEEPEST_INCLUDE || self.sources.texts.len() > MOST_FILES {
            let limits = format!("at most {MOST_FILES} files, and {DEEPEST_INCLUDE} deep");
            return Err(error(&format!("a program may include {limits}")).limit());
        }
        let files = self.files.ok_or_else(|| error("`.include` reads no files here"))?;
        let name = unquoted(file.text(&self.sources));
        let path = files.find(self.sources.name(file.place), &name);
        let path = path.ok_or_else(|| error(&format!("cannot find `{name}`")))?;
        let bytes = fs::read(&path).map_err(|it| error(&format!("cannot read `{name}`: {it}")))?;
        let text = String::from_utf8_lossy(&bytes).into_owned();
        self.add_file(&path.to_string_lossy(), text, depth + 1).map(drop)
    }

    /// `has_markers` says that lines which begin with `#` are the preprocessor's notes.
    fn scan(&mut self, name: &str, text: String, has_markers: bool) -> Result<Vec<Token>, Error> {
        if u32::try_from(text.len()).is_err() {
            return Err(Error::new(name, "a program may have at most 4 GiB").limit());
        }
        let sources = &mut self.sources;
        let (text_at, name_at) = (sources.texts.len() as u32, sources.names.len() as u32);
        let mut place = Place { text: text_at, offset: 0, name: name_at, line: 1 };
        sources.texts.push(text);
        sources.names.push(name.to_owned());
        let mut tokens = Vec::new();
        loop {
            let rest = &sources.texts[text_at as usize][place.offset as usize..];
            let line_length = || rest.find(['\n', '\r']).unwrap_or(rest.len());
            let (kind, length) = if rest.is_empty() {
                tokens.push(Token { kind: Kind::End, place, length: 0 });
                return Ok(tokens);
            } else if rest.starts_with("//") {
                (None, line_length())
            } else if has_markers && rest.starts_with('#') {
                if let Some((line, file)) = marker(&rest[..line_length()]) {
                    (place.line, place.name) = (line.wrapping_sub(1), sources.names.len() as u32);
                    sources.names.push(file);
                }
                (None, line_length())
            } else if rest.starts_with('#') {
                // Only the preprocessor can tell the tokens from here on.
                tokens.push(Token { kind: Kind::Sign, place, length: 1 });
                (None, rest.len())
            } else {
                next_token(rest).map_err(|message| sources.error(place, message))?
            };
            tokens.extend(kind.map(|kind| Token { kind, place, length: length as u32 }));
            let taken = &rest[..length];
            let ends = taken.matches(['\n', '\r']).count() - taken.matches("\r\n").count();
            place.line = place.line.wrapping_add(ends as u32);
            place.offset += length as u32;
        }
    }
}

/// The line and the file of `# 12 "file"` or `#line 12 "file"`.
fn marker(line: &str) -> Option<(u32, String)> {
    let (number, rest) = line[1..].trim_start_matches("line").trim_start().split_once(' ')?;
    let file = rest.get(..string_length(rest).filter(|_| rest.starts_with('"'))?)?;
    Some((number.parse().ok()?, unquoted(file)))
}

/// The kind and the length of what `rest` begins with. Blanks and comments have no kind.
fn next_token(rest: &str) -> Result<(Option<Kind>, usize), &'static str> {
    let run = |text: &str, is_inside: fn(char) -> bool| {
        text.find(|c: char| !is_inside(c)).unwrap_or(text.len())
    };
    let is_in_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '?');
    let is_blank = |c: char| c.is_whitespace() || c == '\u{feff}';
    let first = rest.chars().next().unwrap_or_default();
    let (kind, length) = if is_blank(first) {
        return Ok((None, run(rest, is_blank)));
    } else if let Some(comment) = rest.strip_prefix("/*") {
        return Ok((None, comment.find("*/").ok_or("this comment is not closed")? + 4));
    } else if first == '"' {
        (Kind::String, string_length(rest).ok_or("this quote is not closed")?)
    } else if first.is_ascii_digit() {
        let mut length = run(rest, is_in_name);
        while matches!(rest.as_bytes()[length..], [b'.', b'0'..=b'9', ..]) {
            length += 1 + run(&rest[length + 1..], is_in_name);
        }
        (Kind::Number, length)
    } else if is_in_name(first) {
        (Kind::Name, run(rest, is_in_name))
    } else if let Some(after) = rest.strip_prefix('.')
        && let (word, later) = after.split_at(run(after, is_in_name))
        && DIRECTIVES.contains(&word)
        && later.chars().next().is_none_or(|c| is_blank(c) || matches!(c, '"' | '/'))
    {
        (Kind::Directive, 1 + word.len())
    } else {
        let is_long = LONG_SIGNS.iter().any(|sign| rest.starts_with(sign));
        (Kind::Sign, if is_long { 2 } else { first.len_utf8() })
    };
    Ok((Some(kind), length))
}

fn string_length(rest: &str) -> Option<usize> {
    let mut bytes = rest.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (at, b'"') => return Some(at + 1),
            (_, b'\\') => _ = bytes.next(),
            _ => {}
        }
    }
}

/// The text of a string. A backslash that begins no escape of C stays, as a pattern needs it.
pub(super) fn unquoted(written: &str) -> String {
    let (mut text, mut rest) = (String::new(), written[1..written.len() - 1].chars());
    while let Some(next) = rest.next() {
        match if next == '\\' { rest.next() } else { None } {
            None => text.push(next),
            Some('a') => text.push('\x07'),
            Some('b') => text.push('\x08'),
            Some('f') => text.push('\x0c'),
            Some('n') => text.push('\n'),
            Some('r') => text.push('\r'),
            Some('t') => text.push('\t'),
            Some('v') => text.push('\x0b'),
            Some(escaped @ ('"' | '\'' | '\\')) => text.push(escaped),
            Some(other) => text.extend([next, other]),
        }
    }
    text
}
