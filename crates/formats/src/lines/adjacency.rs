//! A vertex and all its successors a line: adjacency lists, and the dependencies that compilers
//! write for make.

use super::arrows::is_forward_arrow;
use super::lone_colon;
use crate::account::Finding;
use crate::bytes::Blocks;
use crate::page::Page;
use crate::place::{Occurrences, Place};
use crate::raw::Value;
use crate::reading::{Reading, Way};
use crate::record::Records;
use crate::{Error, python};

/// Whether the first line that is no comment is a rule of make, or the beginning of one.
pub(crate) fn has_rules(head: Page<'_>) -> bool {
    let (_, line) = head.lines().find(|(_, line)| !line.starts_with('#')).unwrap_or_default();
    line.split_whitespace()
        .any(|word| word.ends_with(':') || word == "\\" || rule_colon(word).is_some())
}

/// Where make takes a colon in `word` for the end of the targets: not after a drive's letter or a backslash.
fn rule_colon(word: &str) -> Option<usize> {
    let is_in_name =
        |at: usize| word[..at].ends_with('\\') || at == 1 && word[2..].starts_with(['/', '\\']);
    lone_colon(word).filter(|&at| !is_in_name(at))
}

/// The words of a rule as make parts them: it needs no blanks around `#`, the colon and the bar.
fn as_make_parts(words: Vec<String>) -> Vec<String> {
    let (mut parts, mut has_colon) = (Vec::new(), false);
    for word in &words {
        let comment =
            word.match_indices('#').map(|it| it.0).find(|&at| !word[..at].ends_with('\\'));
        let code = &word[..comment.unwrap_or(word.len())];
        let (target, rest) =
            code.split_at(rule_colon(code).filter(|_| !has_colon).map_or(0, |colon| colon + 1));
        has_colon |= !target.is_empty() || code.ends_with(':');
        let names = [target].into_iter().chain(rest.split('|')).filter(|name| !name.is_empty());
        parts.extend(names.map(|name| {
            Some(name.trim_start_matches("./"))
                .filter(|it| !["", ":"].contains(it))
                .unwrap_or(name)
                .to_owned()
        }));
        if comment.is_some() {
            break;
        }
    }
    parts
}

#[derive(Default)]
struct Lists {
    /// Whether the file's name says that it is for make.
    is_for_make: bool,
    /// The words so far of a line and the lines that continue it.
    words: Vec<String>,
    /// Where the line that continues them must begin.
    continuation: Option<Continuation>,
    has_rules: bool,
    without_colon: Occurrences,
    first_sign: Option<(char, Place)>,
    /// The first source such as `app:main.o`. Unless successors have colons too, it may be a rule.
    first_inner_colon: Option<(String, Place)>,
    do_successors_have_colons: bool,
}

/// An empty line or a comment ends a list, even after a backslash.
#[derive(PartialEq)]
enum Continuation {
    OnNextPage,
    At { page_line: usize, offset: usize },
}

pub(crate) fn read(
    reading: &mut Reading<'_>,
    head: Page<'_>,
    blocks: &mut Blocks<'_>,
) -> Result<(), Error> {
    let mut lists = Lists {
        is_for_make: ["d", "mk", "dep"].contains(&&*crate::file_name::split_name(head.name).1),
        ..Lists::default()
    };
    super::for_each_list(reading, head, blocks, |reading, records| {
        lists.read_line(reading, records)
    })?;
    if lists.continuation.is_some() {
        lists.end_list(reading, || head.place(0))?;
    }
    if lists.has_rules {
        reading.account.enter_all(Finding::LineWithoutColon, lists.without_colon);
    }
    if let Some((sign, place)) = lists.first_sign {
        reading.account.enter(Finding::SignInNames(sign), place);
    }
    if let Some((name, place)) =
        lists.first_inner_colon.filter(|_| !lists.do_successors_have_colons)
    {
        reading.account.enter(Finding::ColonInName(name), place);
    }
    Ok(())
}

impl Lists {
    fn read_line(&mut self, reading: &mut Reading<'_>, records: &Records<'_>) -> Result<(), Error> {
        let (page, span) = (records.page(), records.span());
        let at = |offset| Continuation::At { page_line: page.first_line, offset };
        let start = if span.start == 0 { Continuation::OnNextPage } else { at(span.start) };
        if self.continuation.take().is_some_and(|expected| expected != start) {
            self.end_list(reading, || records.place())?;
        }
        if records.fields().get(1).is_some_and(|field| python::is_dictionary(field)) {
            let kind = "networkx's multiline adjacency list".into();
            let advice = "write the graph with `write_edgelist` or `write_adjlist`";
            reading.account.enter(Finding::ForeignFormat { kind, advice }, records.place());
            return reading.account.close(reading.reader);
        }
        let mut fields =
            records.fields().iter().map(|field| &**field).filter(|field| !field.is_empty());
        // With a separator, as in `a: b, c`, the first field has two words.
        if reading.reader.separator.is_some_and(|separator| separator != ' ')
            && let Some(first) = fields.next()
        {
            let cut = first.find(": ").map_or(first.len(), |colon| colon + 1);
            let words = [&first[..cut], first[cut..].trim_start()];
            self.words.extend(words.into_iter().filter(|word| !word.is_empty()).map(String::from));
        }
        self.words.extend(fields.map(String::from));

        if !page.content[span.clone()].trim_end().ends_with('\\') {
            return self.end_list(reading, || records.place());
        }
        if let Some(mut last) = self.words.pop().filter(|last| last != "\\") {
            last.pop();
            self.words.push(last);
        }
        let is_last = span.end == page.content.len();
        self.continuation = Some(if is_last { Continuation::OnNextPage } else { at(span.end) });
        Ok(())
    }

    fn end_list(
        &mut self,
        reading: &mut Reading<'_>,
        place: impl Fn() -> Place,
    ) -> Result<(), Error> {
        let mut words = std::mem::take(&mut self.words);
        if self.is_for_make {
            words = as_make_parts(words);
        }
        let is_colon = |word: &String| word.ends_with(':');
        let source_count = if words.iter().any(is_colon) {
            self.has_rules = true;
            words = unescape_rule(words);
            cut_colon(&mut words)
        } else {
            if words.get(1).is_some_and(|word| is_forward_arrow(word)) {
                words.remove(1);
            }
            if words.len() > 1 {
                self.without_colon.add(&place);
            }
            if let Some(source) = words.first().filter(|source| lone_colon(source).is_some()) {
                self.first_inner_colon.get_or_insert_with(|| (source.clone(), place()));
            }
            words.len().min(1)
        };
        self.do_successors_have_colons |=
            words[source_count..].iter().any(|word| word.contains(':'));
        if self.first_sign.is_none() {
            let signs = words.iter().filter_map(|word| word.chars().next_back());
            self.first_sign =
                signs.into_iter().find(|sign| ",;".contains(*sign)).map(|sign| (sign, place()));
        }
        let vertices: Vec<_> =
            words.iter().map(|word| reading.add_vertex(word)).collect::<Result<_, _>>()?;
        let (sources, targets) = vertices.split_at(source_count);
        for &from in sources {
            for &to in targets {
                reading.add_edge((from, to), Way::Forward, Value::NONE, &place)?;
            }
        }
        Ok(())
    }
}

/// Undoes make's `\ `, `\#` and `$$`, and drops the bar before order-only prerequisites.
fn unescape_rule(words: Vec<String>) -> Vec<String> {
    let mut names: Vec<String> = Vec::with_capacity(words.len());
    for mut word in words.into_iter().filter(|word| word != "|") {
        if word.contains(['#', '$']) {
            word = word.replace("\\#", "#").replace("$$", "$");
        }
        match names.last_mut().filter(|name| name.ends_with('\\')) {
            Some(name) => {
                name.pop();
                name.extend([" ", &word]);
            }
            None => names.push(word),
        }
    }
    names
}

/// Removes the colon from the words of a rule, and tells how many stand before it.
fn cut_colon(words: &mut Vec<String>) -> usize {
    let last = words.iter().position(|word| word.ends_with(':')).unwrap_or_default();
    let length = words[last].trim_end_matches(':').len();
    words[last].truncate(length);
    if length > 0 {
        return last + 1;
    }
    words.remove(last);
    // A line that begins with a colon still has its first vertex.
    last.max(1).min(words.len())
}
