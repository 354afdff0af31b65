//! Lines `A -> B`, where a name is all that stands on its side of the arrow.
//!
//! DOT without its heading begins in the same way, and for simple names the two agree. So such a
//! file is read here, and handed to the DOT reader at the first line that only DOT explains.

mod guesses;
mod statement;
mod tails;

use std::borrow::Cow;

pub(crate) use self::guesses::is_recognised;
use self::guesses::{after_id, doubtful_sign, guess_values, is_comment, is_dot, sample};
use self::statement::{Arrow, Statement, unquote};
use self::tails::Tails;
use super::lone_colon;
use crate::account::Finding;
use crate::bytes::{Block, Blocks};
use crate::comments::{Comments, is_tight};
use crate::number::{self, not_a_weight};
use crate::page::Page;
use crate::place::{Occurrences, Place};
use crate::raw::Value;
use crate::reading::{Reading, Wanted, Way};
use crate::{Error, Format, dot};

pub(super) fn is_forward_arrow(word: &str) -> bool {
    Arrow::of(word).is_some_and(|arrow| arrow.way == Way::Forward && arrow.label.is_empty())
}

pub(crate) fn read(
    reading: &mut Reading<'_>,
    head: Page<'_>,
    blocks: &mut Blocks<'_>,
) -> Result<(), Error> {
    let (may_be_dot, has_comments) = (reading.reader.format.is_none(), reading.reader.comments);
    if may_be_dot && sample(head, has_comments).any(|statement| is_dot(&statement, false)) {
        return read_as_dot(reading, head, blocks);
    }
    let mut lines = Lines {
        may_be_dot,
        are_all_ids: may_be_dot && dot::begins_with_edge(head),
        has_values: guess_values(reading, head),
        ..Lines::default()
    };
    let mut block = None::<Block<'_>>;
    loop {
        let page = block.as_ref().map_or(head, |block| block.page(head.name));
        if let Some(offset) = lines.read_page(reading, page)? {
            read_as_dot(reading, page.starting_at(offset), blocks)?;
            break;
        }
        block.take().into_iter().for_each(|block| blocks.give_back(block));
        block = blocks.next()?;
        if block.is_none() {
            break;
        }
    }
    lines.enter(reading);
    Ok(())
}

/// Reads the rest of the file, from `page` on.
fn read_as_dot(
    reading: &mut Reading<'_>,
    page: Page<'_>,
    blocks: &mut Blocks<'_>,
) -> Result<(), Error> {
    reading.account.format = Some(Format::Dot);
    if let Some(offset) = doubtful_sign(page) {
        reading.account.enter(Finding::SignsOfDot, page.place(offset));
    }
    blocks.with_rest(page, |whole| dot::read(reading, whole))
}

#[derive(Default)]
struct Lines {
    may_be_dot: bool,
    /// Whether each name so far is one of DOT's.
    are_all_ids: bool,
    /// Whether a line's last word is a label or a weight.
    has_values: bool,
    comments: Comments,
    without_arrow: Occurrences,
    mixed: Occurrences,
    unread_values: Occurrences,
    tails: Tails,
    /// The first name with a comma, a closing semicolon or a blank.
    first_sign: Option<(Finding, Place)>,
}

impl Lines {
    /// Reads up to the first line that only DOT explains, and tells where that begins.
    fn read_page(
        &mut self,
        reading: &mut Reading<'_>,
        page: Page<'_>,
    ) -> Result<Option<usize>, Error> {
        let mut statement = Statement::default();
        for (offset, line) in page.lines() {
            if is_comment(line, reading.reader.comments) {
                self.comments.add(page, offset, line, |line| {
                    statement.split(&page.content[offset..offset + line.len()]);
                    is_tight(line) && statement.has_edges()
                });
                continue;
            }
            statement.split(line);
            let has_only_ids = statement.pieces.iter().all(|piece| after_id(piece) == Some(""));
            if !has_only_ids && self.may_be_dot && is_dot(&statement, self.are_all_ids) {
                return Ok(Some(offset));
            }
            self.are_all_ids &= has_only_ids;
            if statement.has_comment {
                self.comments.add(page, offset, line, |_| false);
            }
            self.read_statement(reading, &statement, has_only_ids, || page.place(offset))?;
        }
        Ok(None)
    }

    fn read_statement(
        &mut self,
        reading: &mut Reading<'_>,
        statement: &Statement<'_>,
        has_only_ids: bool,
        place: impl Fn() -> Place,
    ) -> Result<(), Error> {
        let Statement { pieces, arrows, .. } = statement;
        if arrows.is_empty() && !self.are_all_ids {
            self.without_arrow.add(&place);
        } else if arrows
            .windows(2)
            .any(|pair| pair[0].text != pair[1].text && pair[0].label.is_empty())
        {
            self.mixed.add(&place);
        }
        let (last, value) = self.name_and_value(pieces[arrows.len()], !arrows.is_empty());
        let mut before = 0;
        for (at, piece) in pieces.iter().enumerate() {
            let (name, rest) = if at == arrows.len() {
                (last.clone(), "")
            } else {
                self.name_and_value(piece, false)
            };
            if name.is_empty() || !rest.is_empty() || arrows.is_empty() && !value.is_empty() {
                let message = "expected one name on each side of an arrow";
                return Err(Error::new(reading.account.file(), message).at(place()));
            }
            if !has_only_ids && !piece.starts_with('"') {
                self.doubt_name(&name, at > 0 && at == arrows.len(), pieces[0], &place);
            }
            let vertex = reading.add_vertex(&name)?;
            if let Some(arrow) = at.checked_sub(1).map(|at| arrows[at]) {
                let value = self.value(
                    reading,
                    if value.is_empty() { arrow.label } else { value },
                    &place,
                )?;
                reading.add_edge((before, vertex), arrow.way, value, &place)?;
            }
            before = vertex;
        }
        Ok(())
    }

    /// The name in `piece`, and what follows its closing quote. A piece that `ends_edge` may also
    /// have a value after ` : `.
    #[inline]
    fn name_and_value<'a>(&self, piece: &'a str, ends_edge: bool) -> (Cow<'a, str>, &'a str) {
        let (name, value) = unquote(piece).unwrap_or_else(|| {
            let blank = memchr::memrchr2(b' ', b'\t', piece.as_bytes()).filter(|_| ends_edge);
            match blank.map(|blank| (piece.split_once(" : "), piece.split_at(blank))) {
                Some((Some((name, value)), _)) => (name.trim_end().into(), value),
                Some((None, (name, value))) if self.has_values => {
                    (name.trim_end().trim_end_matches(':').into(), value)
                }
                _ => (piece.into(), ""),
            }
        });
        if value.is_empty() {
            return (name, value);
        }
        (name, value.trim_start().trim_start_matches(':').trim_start())
    }

    #[inline]
    fn value(
        &mut self,
        reading: &mut Reading<'_>,
        text: &str,
        place: impl Fn() -> Place,
    ) -> Result<Value, Error> {
        if text.is_empty() {
            return Ok(Value::NONE);
        }
        let text =
            unquote(text).filter(|(_, rest)| rest.is_empty()).map_or(text.into(), |(text, _)| text);
        let mark = reading.reader.decimal_mark;
        match (reading.wanted, number::parse(&text, mark)) {
            (Wanted::Weights | Wanted::Anything, Some(weight)) => Ok(Value::weighing(weight)),
            (Wanted::Weights, None) => {
                Err(Error::new(reading.account.file(), not_a_weight(&text, mark)).at(place()))
            }
            (Wanted::Nothing, _) => {
                self.unread_values.add(place);
                Ok(Value::NONE)
            }
            _ => Ok(Value { label: reading.label(&text), ..Value::NONE }),
        }
    }

    /// Remembers a name without quotes that may be more than a name.
    fn doubt_name(&mut self, name: &str, is_last: bool, source: &str, place: impl Fn() -> Place) {
        if !self.tails.is_full()
            && let Some(cut) = lone_colon(name).or_else(|| name.find("->"))
        {
            self.tails.add(name, cut, &place);
        }
        if self.first_sign.is_some() {
            return;
        }
        if name.find(',').is_some_and(|comma| !name[..comma].contains(['(', '[', '<', '{'])) {
            self.first_sign = Some((Finding::NameWithComma(name.to_owned()), place()));
        } else if name.ends_with(';') && !source.contains(';') {
            self.first_sign = Some((Finding::ClosingSemicolon, place()));
        } else if is_last && name.contains([' ', '\t']) {
            self.first_sign = Some((Finding::NameWithBlank(name.to_owned()), place()));
        }
    }

    fn enter(self, reading: &mut Reading<'_>) {
        self.comments.enter(reading, |_, _| true);
        self.tails.enter(reading);
        let account = &mut reading.account;
        account.enter_all(Finding::LineWithoutArrow, self.without_arrow);
        account.enter_all(Finding::MixedArrows, self.mixed);
        account.enter_all(Finding::LeftOut("labels and weights".into()), self.unread_values);
        if let Some((finding, place)) = self.first_sign {
            account.enter(finding, place);
        }
    }
}
