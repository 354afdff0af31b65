//! Telling lines with arrows from tables, from DOT and from comments.

use cflreach_cfl::Alphabet;

use super::statement::{Arrow, Statement, quoted_length};
use crate::account::Finding;
use crate::comments::is_tight;
use crate::dot;
use crate::number::is_number;
use crate::page::Page;
use crate::reading::{Reading, Wanted};

const SAMPLED: usize = 100;
/// A file with no arrow in so many lines is taken as a table.
const MOST_TITLE_LINES: usize = 20;

/// The first lines that are no comments.
pub(super) fn sample(
    head: Page<'_>,
    has_comments: Option<bool>,
) -> impl Iterator<Item = Statement<'_>> {
    let lines = head.lines().filter(move |(_, line)| !is_comment(line, has_comments));
    lines.take(SAMPLED).map(|(_, line)| {
        let mut statement = Statement::default();
        statement.split(line);
        statement
    })
}

/// A line such as `#1 -> #2` or `//app:main -> //lib:net` is an edge, and so is `%1 -> x`.
#[inline]
pub(super) fn is_comment(line: &str, has_comments: Option<bool>) -> bool {
    let Some(mark) = ["#", "%", "//"].into_iter().find(|mark| line.starts_with(mark)) else {
        return false;
    };
    has_comments.unwrap_or_else(|| {
        let mut statement = Statement::default();
        statement.split(line);
        let is_marked = |piece: &&str| mark == "%" || piece.starts_with(mark);
        !(is_tight(line) && statement.has_edges() && statement.pieces.iter().all(is_marked))
    })
}

/// Whether most lines are names with arrows between them. `is_sheet` if the file's name says
/// that it is a table.
pub(crate) fn is_recognised(head: Page<'_>, wanted: Wanted<'_>, is_sheet: bool) -> bool {
    if !is_sheet && dot::begins_with_edge(head) {
        return true;
    }
    let is_label = |arrow: &Arrow<'_>| match wanted {
        Wanted::Terminals(Some(grammar), _) => Alphabet::accepts(grammar, arrow.text, false),
        _ => false,
    };
    let (mut lines, mut with_arrows) = (0, 0);
    for statement in sample(head, None) {
        // These would part the fields of a table, in which `p->next` is a name.
        let signs: &[char] = if statement.is_tight { &[' ', '\t', ',', ';', '|'] } else { &['\t'] };
        let is_one_field =
            |piece: &&str| !piece[quoted_length(piece).unwrap_or(0)..].contains(signs);
        let is_edge = statement.has_edges()
            && !(is_sheet && statement.line.contains(['\t', ',', ';', '|']))
            && statement.pieces.iter().all(is_one_field)
            && !statement.arrows.iter().any(is_label);
        // A statement of DOT about a vertex or the graph speaks neither for nor against.
        let is_neutral = !is_sheet && statement.arrows.is_empty() && is_dot(&statement, false);
        lines += usize::from(!is_neutral);
        with_arrows += usize::from(is_edge);
        if with_arrows == 0 && lines == MOST_TITLE_LINES {
            return false;
        }
    }
    with_arrows > 0 && 2 * with_arrows >= lines
}

/// Whether a line has attributes, braces, semicolons or the like. Commas count if `are_all_ids`,
/// that is if the file could be DOT so far.
pub(super) fn is_dot(statement: &Statement<'_>, are_all_ids: bool) -> bool {
    let is_attribute_list =
        |rest: &str| rest.starts_with('[') && (rest.contains('=') || !rest.contains(']'));
    let goes_on_as_dot = |piece: &str| match after_id(piece) {
        Some("") => false,
        Some(rest) => {
            let is_quoted = piece.starts_with('"');
            is_attribute_list(rest)
                || rest.starts_with([';', '{'])
                || rest.starts_with("/*") && piece.contains(" /*")
                || rest.starts_with(',') && are_all_ids
                || rest.starts_with('=') && statement.arrows.is_empty()
                || is_quoted
                    && (rest.starts_with('+') || rest.starts_with(':') && !rest.starts_with(": "))
        }
        None => piece.is_empty() || piece.starts_with(['{', '}', '"']) || piece.starts_with("/*"),
    };
    let last = statement.pieces.last().copied().unwrap_or_default();
    let has_attributes =
        last.ends_with([']', ';']) && last.find(" [").is_some_and(|at| last[at..].contains('='));
    let (first, later) = (statement.pieces[0], &statement.pieces[1..]);
    has_attributes
        || goes_on_as_dot(first) && (later.is_empty() || !first.ends_with(';'))
        || after_id(first) == Some("") && later.iter().any(|piece| goes_on_as_dot(piece))
        || are_all_ids && Arrow::of(first.split(' ').next().unwrap_or(first)).is_some()
}

/// The first line of `page` with a sign that DOT explains, unless the lines cannot be anything but
/// DOT. A semicolon here and there, a brace or an arrow at a line's end could belong to a name.
pub(super) fn doubtful_sign(page: Page<'_>) -> Option<usize> {
    let lines = || sample(page, None).map(|statement| statement.line);
    let is_sure = lines().any(|line| line.find('[').is_some_and(|at| line[at..].contains('=')))
        || lines().all(|line| line.ends_with([';', '{', '}']))
            && lines().any(|line| line.ends_with(';'));
    let has_sign = |line: &&str| {
        line.contains([';', '{'])
            || ["->", "--"].iter().any(|arrow| line.starts_with(arrow) || line.ends_with(arrow))
    };
    let line = lines().find(has_sign).filter(|_| !is_sure)?;
    Some(line.as_ptr().addr() - page.content.as_ptr().addr())
}

/// What follows the name that DOT would find at the start of `piece`.
#[inline]
pub(super) fn after_id(piece: &str) -> Option<&str> {
    let plain = || piece.bytes().position(|byte| !dot::is_word_byte(byte)).unwrap_or(piece.len());
    let length = quoted_length(piece).unwrap_or_else(plain);
    (length > 0).then(|| piece[length..].trim_start())
}

/// Whether the lines are `U -> V VALUE`: no source has a blank, and each target has.
pub(super) fn guess_values(reading: &mut Reading<'_>, head: Page<'_>) -> bool {
    let edges: Vec<_> =
        sample(head, reading.reader.comments).filter(Statement::has_edges).collect();
    let cut = |statement: &Statement<'_>| -> Option<(String, bool)> {
        let [source, target] = statement.pieces[..] else { return None };
        let (name, value) = target.rsplit_once([' ', '\t'])?;
        let is_plain =
            !source.contains([' ', '\t']) && !target.starts_with('"') && !target.contains(" : ");
        is_plain.then(|| (name.trim_end().trim_end_matches(':').to_owned(), is_number(value)))
    };
    let Some(targets) = edges.iter().map(cut).collect::<Option<Vec<_>>>() else { return false };
    let needs_labels = matches!(reading.wanted, Wanted::Terminals(..));
    if targets.is_empty() || reading.reader.format.is_some() {
        return needs_labels;
    }
    let do_edges_meet =
        targets.iter().any(|(name, _)| edges.iter().any(|edge| edge.pieces[0] == name));
    // A word that is not read may as well be one more target.
    let is_value_likely = needs_labels || targets.iter().all(|&(_, is_number)| is_number);
    let has_values = do_edges_meet || is_value_likely;
    if do_edges_meet != is_value_likely {
        let offset = edges[0].pieces[0].as_ptr().addr() - head.content.as_ptr().addr();
        reading.account.enter(Finding::WordAsValue, head.place(offset));
    }
    has_values
}
