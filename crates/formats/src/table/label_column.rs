//! Telling `U V LABEL` from `U LABEL V`.
//!
//! The labels are in whichever column holds those of the grammar, or in the third if neither does.
//! The first such label decides how the rows are read. Nothing is lost if that was wrong, so the
//! two columns are then exchanged in the graph.

use cflreach_cfl::{Alphabet, Grammar};

use super::facts::bare;
use super::layout::{Basis, Layout};
use super::tally::Tally;
use super::{Row, Table};
use crate::account::Finding;
use crate::raw::RawGraph;
use crate::reading::{Reading, Wanted};
use crate::record::Dialect;
use crate::{Error, Names};

/// What the first rows suggest.
pub(super) fn guess_is_between(
    reading: &mut Reading<'_>,
    table: &Table<'_>,
) -> Result<bool, Error> {
    let has_words_between = table.header.is_none() && has_words_between_numbers(&table.sample);
    match reading.wanted {
        Wanted::Terminals(Some(grammar), _) => {
            let is_label = |field: &str| Alphabet::accepts(grammar, bare(field), false);
            let evidence = |row: &Row<'_>| match &row.fields[..] {
                [_, _, third] if is_label(third) => Some(false),
                [_, second, _] => is_label(second).then_some(true),
                _ => Some(false),
            };
            Ok(table.even_width() == Some(3)
                && table.sample.iter().find_map(evidence).unwrap_or(false))
        }
        Wanted::Terminals(None, _) | Wanted::Anything => Ok(has_words_between),
        _ if has_words_between && !reading.is_member => {
            reading
                .account
                .enter(Finding::LabelsBetween { is_sure: true }, table.place(&table.sample[0]));
            reading.account.close(reading.reader).map(|()| false)
        }
        _ => Ok(false),
    }
}

/// Whether words stand between two columns that share their numbers.
fn has_words_between_numbers(rows: &[Row<'_>]) -> bool {
    let is_id = |field: &str| field.parse::<u64>().is_ok();
    rows.iter().all(|row| matches!(&row.fields[..], [from, label, to] if is_id(from) && !is_id(label) && is_id(to)))
        && rows.iter().any(|row| rows.iter().any(|other| other.fields[0] == row.fields[2]))
}

/// Weighs the guess against all rows.
pub(super) fn settle(
    reading: &mut Reading<'_>,
    table: &Table<'_>,
    layout: &mut Layout,
    tally: &Tally,
) {
    let (Wanted::Terminals(Some(grammar), _), Basis::Order) = (reading.wanted, layout.basis) else {
        return;
    };
    let Some(first) = table.sample.first().filter(|_| layout.keys.is_none()) else { return };
    if tally.widths().eq([layout.from + 3])
        && has_label_among_vertices(&reading.graph.vertices, grammar)
    {
        match is_other_column_right(&reading.graph, grammar, layout.label < Some(layout.to)) {
            Some(false) => {}
            Some(true) => {
                exchange_columns(&mut reading.graph, table.syntax.dialect == Dialect::Facts);
                (layout.to, layout.label, layout.index) =
                    (layout.label.unwrap_or_default(), Some(layout.to), None);
            }
            None => reading.account.enter(Finding::LabelsInBothColumns, None),
        }
    }
    if table.header.is_none()
        && let Some(finding) = doubt(&reading.graph, grammar, table)
    {
        let row = match &finding {
            Finding::ShiftedLabel { label, .. } => {
                table.sample.iter().find(|row| row.field(2) == Some(label))
            }
            _ => Some(first),
        };
        let place = row.map(|row| table.place(row)).or_else(|| tally.first_place(4));
        reading.account.enter(finding, place);
    }
}

pub(crate) fn has_label_among_vertices(vertices: &Names, grammar: &Grammar) -> bool {
    let is_label = |name: &str| Alphabet::accepts(grammar, bare(name), false);
    let begins_with_digit = |name: &str| name.starts_with(|c: char| c.is_ascii_digit());
    if grammar.terminals().any(|terminal| begins_with_digit(grammar.name(terminal))) {
        return vertices.iter().any(is_label);
    }
    // Matching is slow, and a label begins as the terminal does that it matches.
    let mut first_bytes = [false; 256];
    for name in grammar.terminals().map(|terminal| grammar.name(terminal)) {
        first_bytes[usize::from(name.bytes().next().unwrap_or_default())] = true;
    }
    let may_be_label =
        |name: &str| bare(name).bytes().next().is_some_and(|byte| first_bytes[usize::from(byte)]);
    vertices.words().any(|(_, name)| may_be_label(name) && is_label(name))
}

/// The right column alone holds labels of `grammar`, or alone holds nothing else. `None` if
/// neither is right in that sense.
fn is_other_column_right(graph: &RawGraph, grammar: &Grammar, is_between: bool) -> Option<bool> {
    let is_label = |name: &str| Alphabet::accepts(grammar, bare(name), false);
    let vertices: Vec<_> = graph.vertices.iter().map(is_label).collect();
    let labels: Vec<_> = graph.labels.iter().map(|(name, _)| is_label(name)).collect();
    let in_targets = graph.edges.iter().filter(|&&(_, to)| vertices[to as usize]).count();
    let in_labels = graph.edge_labels.iter().filter(|&&label| labels[label as usize]).count();
    let (second, third) =
        if is_between { (in_labels, in_targets) } else { (in_targets, in_labels) };
    let rows = graph.edges.len();
    if second == 0 || third == rows && second < rows {
        Some(is_between)
    } else if third == 0 || second == rows && third < rows {
        Some(!is_between)
    } else {
        None
    }
}

/// Makes each edge's label its target, and its target its label. All is numbered anew.
fn exchange_columns(graph: &mut RawGraph, are_facts: bool) {
    let (vertices, labels) =
        (std::mem::take(&mut graph.vertices), std::mem::take(&mut graph.labels));
    for ((from, to), label) in graph.edges.iter_mut().zip(&mut graph.edge_labels) {
        let (source, target, name) =
            (vertices.key(*from), labels.get(*label).0, vertices.name(*to));
        (*from, *to) = (graph.vertices.insert_key(source), graph.vertices.insert(target));
        *label = graph.labels.insert(if are_facts { bare(name) } else { name }, None);
    }
}

/// Tells of labels that stand where none were read.
fn doubt(graph: &RawGraph, grammar: &Grammar, table: &Table<'_>) -> Option<Finding> {
    let is_word = |field: &str| !field.starts_with(|c: char| c.is_ascii_digit());
    let is_shifted = |&(label, index): &(&str, &str)| {
        is_word(index)
            && Alphabet::accepts(grammar, index, true)
            && !Alphabet::accepts(grammar, label, true)
    };
    let mut indexed = graph.labels.iter().filter_map(|(label, index)| Some((label, index?)));
    if let Some((label, index)) = indexed.find(is_shifted) {
        return Some(Finding::ShiftedLabel { label: label.into(), index: index.into() });
    }
    let are_numbers = !graph.labels.names().iter().any(is_word);
    (are_numbers && has_words_between_numbers(&table.sample))
        .then_some(Finding::LabelsBetween { is_sure: false })
}
