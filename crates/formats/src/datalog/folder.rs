//! Which file of a folder each input is, and who reads it.
//!
//! The readers of graphs tell a layout themselves, but know only two vertices and an index. A file that
//! is laid out as its `.input` says is a *sheet*, and is read so.

use std::path::Path;

use cflreach_datalog::{Directive, Sheet};

use super::program::{Program, file_of, label_of};
use crate::file_name::split_name;
use crate::{Error, GraphReader, Source, Text};

#[derive(Default)]
pub(super) struct Folder<'a, 'p> {
    /// In the order of their files.
    pub(super) sheets: Vec<(&'p Directive, Sheet)>,
    /// The inputs that the readers of graphs give, from `members` and `opened`.
    pub(super) labelled: Vec<&'p Directive>,
    pub(super) members: Vec<Source<'a>>,
    pub(super) opened: Vec<Text>,
    pub(super) warnings: Vec<String>,
}

impl<'a, 'p> Folder<'a, 'p> {
    pub(super) fn sort(
        program: &'p Program,
        reader: &GraphReader,
        name: &str,
        files: Vec<Source<'a>>,
    ) -> Result<Self, Error> {
        let (rules, mut folder) = (&program.rules, Self::default());
        // Without `.input`, and for the empty path, every vertex and label of the folder counts.
        let needs_all = !rules.names_inputs() || rules.has_empty_path();
        let is_elsewhere =
            |file: &Source<'_>| rules.inputs().iter().any(|input| is_by_path(input, file));
        let is_member =
            |file: &Source<'_>| GraphReader::is_folder_member(&file.name) && !is_elsewhere(file);
        let (mut readers, mut is_graph) = (vec![Vec::new(); files.len()], vec![false; files.len()]);
        for input in rules.inputs() {
            let is_alike = |&at: &usize| {
                is_member(&files[at]) && split_name(&files[at].name).0 == label_of(input)
            };
            let alike = Vec::from_iter((0..files.len()).filter(is_alike));
            let is_edges =
                input.is_plain() && (2..=3).contains(&program.rules.arity(input.relation()));
            match find_named(input, &files, &alike).or(alike.first().copied().filter(|_| !is_edges))
            {
                Some(at) if !is_edges || alike != [at] => readers[at].push((input, true)),
                Some(at) if !needs_all && !is_told_a_layout(reader) => {
                    readers[at].push((input, false))
                }
                _ if alike.is_empty() && rules.names_inputs() && !input.may_be_missing() => {
                    let message = format!(
                        "{name} has no file `{}` for the input `{}`",
                        file_of(input),
                        program.rules.name(input.relation())
                    );
                    return Err(rules.error_at(input, &message).into());
                }
                _ => {
                    alike.into_iter().for_each(|at| is_graph[at] = true);
                    folder.labelled.push(input);
                }
            }
        }
        for ((file, inputs), mut is_graph) in files.into_iter().zip(readers).zip(is_graph) {
            if inputs.is_empty() {
                folder.members.extend((is_graph || needs_all).then_some(file));
                continue;
            }
            let (text, account) = file.into_text(&reader.budget)?;
            folder.warnings.extend(account.warning_lines());
            for (input, must_be_sheet) in inputs {
                if must_be_sheet || is_sheet(&text, program, input) {
                    let sheet = Sheet::read(
                        rules,
                        input,
                        text.name(),
                        text.as_str().as_bytes(),
                        &reader.budget,
                    )?;
                    folder.sheets.push((input, sheet));
                } else {
                    folder.labelled.push(input);
                    is_graph = true;
                }
            }
            folder.opened.extend(is_graph.then_some(text));
        }
        Ok(folder)
    }
}

fn is_told_a_layout(reader: &GraphReader) -> bool {
    let GraphReader { format, columns, header, separator, comments, direction, .. } = reader;
    format.is_some()
        || columns.is_some()
        || header.or(*comments).is_some()
        || separator.is_some()
        || direction.is_some()
}

/// Whether a file that could be a list of edges has tabs, and neither comments nor a header of words over
/// its numbers.
fn is_sheet(text: &Text, program: &Program, input: &Directive) -> bool {
    let (relation, content) = (input.relation(), text.as_str());
    let first = content
        .split(['\n', '\r'])
        .find(|line| !line.trim_matches(' ').is_empty())
        .unwrap_or_default();
    let fields = Vec::from_iter(first.split('\t').take(program.rules.arity(relation)));
    let is_word = |(at, field): (usize, &&str)| {
        program.rules.is_numeric(relation, at)
            && field.chars().all(char::is_alphabetic)
            && field.parse::<f64>().is_err()
    };
    let is_comment = |at: usize| {
        let line = || content[at..].split(['\n', '\r']).next().unwrap_or_default();
        (at == 0 || content[..at].ends_with(['\n', '\r'])) && !line().contains('\t')
    };
    fields.len() == program.rules.arity(relation)
        && !fields.iter().enumerate().any(is_word)
        && !memchr::memchr2_iter(b'#', b'%', content.as_bytes()).any(is_comment)
}

fn path_of(name: &str) -> &Path {
    Path::new(name.strip_prefix("./").unwrap_or(name).trim_end_matches(".gz"))
}

/// Whether `input` names `file` with its folder.
fn is_by_path(input: &Directive, file: &Source<'_>) -> bool {
    path_of(file_of(input)).components().count() > 1
        && path_of(&file.name).ends_with(path_of(file_of(input)))
}

/// The file that `input` names, at best to the letter. `alike` are those that are named as it is, but
/// for their extension.
fn find_named(input: &Directive, files: &[Source<'_>], alike: &[usize]) -> Option<usize> {
    let is_named =
        |at: &usize| path_of(&files[*at].name).file_name() == path_of(file_of(input)).file_name();
    let mut named = Vec::from_iter((0..files.len()).filter(|&at| is_by_path(input, &files[at])));
    if named.is_empty() {
        named.extend(alike.iter().copied().chain(0..files.len()).filter(is_named));
    }
    named
        .into_iter()
        .min_by_key(|&at| files[at].name.ends_with(".gz") != file_of(input).ends_with(".gz"))
}
