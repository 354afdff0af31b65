//! A graph as a folder with one file for each label, or with the parts of one table.

use cflreach_cfl::Alphabet;

use crate::account::Finding;
use crate::file;
use crate::file_name::split_name;
use crate::raw::{NO_LABEL, RawGraph, Value};
use crate::reading::{Reading, Wanted};
use crate::roles::{Role, role};
use crate::table::FactNames;
use crate::{Account, Error, Format, GraphReader, Source};

impl GraphReader {
    /// Whether a file of this name belongs to the graph in its folder: one that is not hidden
    /// and ends in `.csv`, `.tsv`, `.facts`, `.mtx`, `.parquet`, `.arrow`, `.feather` or `.jsonl`, compressed or not.
    pub fn is_folder_member(name: &str) -> bool {
        let (stem, extension) = split_name(name);
        let is_table =
            ["csv", "tsv", "facts", "mtx"].contains(&&*extension) || TYPED.contains(&&*extension);
        !stem.starts_with('.') && (is_table || extension == "json" && is_numbered(stem, "part"))
    }
}

const TYPED: [&str; 5] = ["parquet", "arrow", "feather", "jsonl", "ndjson"];

/// Whether `stem` is such as Spark's `part-00000-c000`.
fn is_numbered(stem: &str, word: &str) -> bool {
    let rest = stem.strip_prefix(word).and_then(|rest| rest.strip_prefix(['-', '.', '_']));
    rest.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// The label that a folder such as Hive's `label=call` gives to the `file` below it in `folder`.
fn partition_label<'n>(folder: &str, file: &'n str) -> Result<Option<&'n str>, Error> {
    let folders = file.strip_prefix(folder).unwrap_or_default().rsplit(['/', '\\']).skip(1);
    let mut label = None;
    for (column, value) in folders.filter_map(|folder| folder.split_once('=')) {
        match role(column) {
            Some(Role::Label) if !value.contains('%') => label = Some(value),
            None | Some(Role::Id) => {}
            _ => {
                return Err(Error::new(
                    file,
                    format_args!(
                        "the column `{column}` is not read from the name of this folder; write the table without that partition"
                    ),
                ));
            }
        }
    }
    Ok(label)
}

/// Reads `files` into `whole`. If `are_all_members`, their names need not say so.
pub(crate) fn read(
    whole: &mut Reading<'_>,
    files: Vec<Source<'_>>,
    are_all_members: bool,
) -> Result<(), Error> {
    let mut fact_names = FactNames::default();
    for source in files {
        let name = source.name.clone();
        let ((stem, extension), partition) =
            (split_name(&name), partition_label(whole.account.file(), &name)?);
        let (label, is_part) =
            (partition.unwrap_or(stem), partition.is_none() && is_numbered(stem, "part"));
        // DuckDB numbers its parts so.
        let may_be_part =
            partition.is_some() || TYPED.contains(&&*extension) || is_numbered(stem, "data");
        let is_needed = match whole.wanted {
            Wanted::Terminals(Some(grammar), _) => Alphabet::accepts(grammar, label, true),
            _ => false,
        };
        if !are_all_members && !GraphReader::is_folder_member(&name) {
            leave_out(whole, &name, Finding::NoMember { is_needed }, None)?;
            continue;
        }
        let may_be_left_out = !is_needed
            && !is_part
            && !may_be_part
            && matches!(whole.wanted, Wanted::Terminals(Some(_), _) | Wanted::Anything);
        match read_member(whole, source, partition, is_part, may_be_part) {
            Err(error) if may_be_left_out && !error.is_limit() => {
                let finding = Finding::UnreadableMember(error.message().to_owned());
                leave_out(whole, &name, finding, Some(&error))?;
            }
            member => {
                let Reading { graph, account, is_part, .. } = member?;
                let vertices = whole.graph.vertices.merge(&graph.vertices);
                if account.format == Some(Format::Facts) {
                    fact_names.extend(&vertices);
                }
                add_edges(whole, &graph, &vertices, (!is_part).then_some(label));
                whole.account.members.push(account);
                whole.check_limits()?;
            }
        }
    }
    fact_names.strip_quotes(whole);
    Ok(())
}

fn read_member<'r>(
    whole: &Reading<'r>,
    source: Source<'_>,
    partition: Option<&str>,
    is_part: bool,
    may_be_part: bool,
) -> Result<Reading<'r>, Error> {
    let wanted = match whole.wanted {
        // The third column of a label that has no index is its weight.
        Wanted::Terminals(Some(grammar), true)
            if whole.reader.weight_range.is_some()
                && Alphabet::accepts(
                    grammar,
                    partition.unwrap_or(split_name(&source.name).0),
                    false,
                ) =>
        {
            Wanted::Weights
        }
        Wanted::Terminals(..) | Wanted::Anything => Wanted::Indexes,
        Wanted::Weights => Wanted::Weights,
        _ => Wanted::Nothing,
    };
    let mut member = Reading::new(whole.reader, wanted, &source.name);
    (member.is_member, member.other_bytes) = (true, whole.graph.heap_bytes());
    member.wanted_if_labelled = may_be_part.then_some(whole.wanted);
    member.is_partition = partition.is_some();
    if is_part {
        member.become_part(whole.wanted);
    }
    file::read(&mut member, source)?;
    member.close()?;
    Ok(member)
}

/// `vertices` has the id in `whole` of each vertex of `member`. Its labels are indexes of `name`, if there is one.
fn add_edges(whole: &mut Reading<'_>, member: &RawGraph, vertices: &[u32], name: Option<&str>) {
    let needs_weights = whole.wanted.needs_weights(whole.reader);
    let (graph, default_weight) = (&mut whole.graph, whole.reader.default_weight.unwrap_or(1.0));
    // An empty file says that its label has no edges, so `x_r` is then not `^x`.
    let is_plain =
        vertices.is_empty() || !member.keeps_labels || member.edge_labels.contains(&NO_LABEL);
    let plain =
        name.filter(|_| is_plain && graph.keeps_labels).map(|name| graph.labels.insert(name, None));
    let indexed = Vec::from_iter(member.labels.iter().map(|(own, index)| match name {
        Some(name) => graph.labels.insert(name, Some(own)),
        None => graph.labels.insert(own, index),
    }));
    for (edge, &(from, to)) in member.edges.iter().enumerate() {
        let Value { label: index, weight } = member.value(edge);
        let weight = if weight.is_nan() && needs_weights { default_weight } else { weight };
        let label = indexed.get(index as usize).copied().or(plain).unwrap_or(NO_LABEL);
        graph.push(vertices[from as usize], vertices[to as usize], Value { label, weight });
    }
}

fn leave_out(
    whole: &mut Reading<'_>,
    name: &str,
    finding: Finding,
    cause: Option<&Error>,
) -> Result<(), Error> {
    let mut account = Account::new(name);
    account.enter(finding, cause.and_then(Error::place));
    account.close(whole.reader)?;
    whole.account.members.push(account);
    Ok(())
}
