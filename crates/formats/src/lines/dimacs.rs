//! The graphs of the DIMACS challenges, and of the PACE challenges that follow them.

use super::numbered::{self, Numbering, check_line_end};
use crate::account::Finding;
use crate::bytes::Blocks;
use crate::page::Page;
use crate::place::{Occurrences, Place};
use crate::raw::Value;
use crate::reading::{Reading, Way};
use crate::record::{Dialect, Records, Syntax};
use crate::{ColumnRole, Error};

const NO_PROBLEM: &str = "expected the line `p KIND VERTICES EDGES`";
/// Problems whose lines are no edges.
const FORMULAS: [&str; 4] = ["cnf", "wcnf", "sat", "dnf"];
const HYPERGRAPHS: [&str; 3] = ["hs", "htd", "sc"];

fn is_comment(line: &str) -> bool {
    line.starts_with(['c', '#', '%'])
}

/// Whether the first line that is no comment states a problem.
pub(crate) fn is_recognised(head: Page<'_>) -> bool {
    let (_, problem) = head.lines().find(|(_, line)| !is_comment(line)).unwrap_or_default();
    let is_count = |word: &str| word.parse::<u64>().is_ok();
    matches!(problem.split_whitespace().take(5).collect::<Vec<_>>()[..], ["p", kind, n, m, ref more @ ..]
        if !is_count(kind) && kind.len() > 1 && is_count(n) && is_count(m) && more.iter().all(|it| is_count(it)))
}

/// Whether one of the first lines states a problem.
pub(crate) fn has_problem(head: Page<'_>) -> bool {
    head.lines().take(200).any(|(_, line)| is_recognised(Page { content: line, ..head }))
}

/// Whether the file may have been cut before the end of its problem line.
pub(crate) fn has_only_comments(head: Page<'_>) -> bool {
    let mut others = head.lines().filter(|(_, line)| !is_comment(line));
    others.next().is_none_or(|(_, line)| {
        line.starts_with('p') && line.split_whitespace().count() < 4 && others.next().is_none()
    })
}

/// A graph whose problem line has been read.
struct Problem {
    vertices: Numbering,
    /// How many edges the line at `place` announces.
    stated: u64,
    place: Place,
    found: u64,
    /// Lines that name a flow's source, or give a vertex a weight.
    descriptors: Occurrences,
    has_undirected_edges: bool,
    has_costs: bool,
    has_weights: bool,
}

pub(crate) fn read(
    reading: &mut Reading<'_>,
    head: Page<'_>,
    blocks: &mut Blocks<'_>,
) -> Result<(), Error> {
    reading.expect_no_labels()?;
    let (mut problem, mut comments) = (None::<Problem>, Occurrences::default());
    // A comment is any text, in which a quote need not be closed.
    let syntax = Syntax { keeps_quotes: true, ..Dialect::Blanks.into() };
    let marked = super::for_each_record(head, blocks, syntax, |records| match &mut problem {
        _ if records.fields()[0].starts_with('c') => {
            comments.add(|| records.place());
            Ok(())
        }
        Some(problem) => problem.read_line(reading, records),
        None => Problem::read(records).map(|read| problem = Some(read)),
    })?;
    marked.enter(reading, |_, _| false);
    reading.account.enter_all(Finding::LeftOut("comments".into()), comments);
    problem.ok_or_else(|| head.error(NO_PROBLEM))?.finish(reading)
}

impl Problem {
    fn read(records: &Records<'_>) -> Result<Self, Error> {
        let (kind, counts) = match records.fields() {
            [p, kind, counts @ ..] if p == "p" => (kind, numbered::whole_numbers(counts)),
            _ => return Err(records.error(NO_PROBLEM)),
        };
        if FORMULAS.contains(&&**kind) {
            return Err(records.error("this DIMACS file is a formula, not a graph"));
        } else if HYPERGRAPHS.contains(&&**kind) {
            return Err(records.error(
                "this file of PACE is a hypergraph, whose edges have no one source and target",
            ));
        }
        let Some(&[count, stated]) = counts.as_deref() else {
            return Err(records.error(NO_PROBLEM));
        };
        numbered::check_vertex_count(records, count)?;
        Ok(Self {
            vertices: Numbering { first: 1, count },
            stated,
            place: records.place(),
            found: 0,
            descriptors: Occurrences::default(),
            has_undirected_edges: false,
            has_costs: false,
            has_weights: false,
        })
    }

    fn read_line(&mut self, reading: &mut Reading<'_>, records: &Records<'_>) -> Result<(), Error> {
        let (way, edge) = match (&*records.fields()[0], records.fields()) {
            ("a", [_, edge @ ..]) => (Way::Forward, edge),
            ("e", [_, edge @ ..]) => (Way::Both, edge),
            ("n" | "v" | "d" | "x", _) => {
                self.descriptors.add(|| records.place());
                return Ok(());
            }
            // PACE leaves out the `e`.
            (first, edge) if first.starts_with(|c: char| c.is_ascii_digit()) => (Way::Both, edge),
            _ => return Err(records.error("expected a line that begins with `a`, `e`, `n` or `c`")),
        };
        let (from, to, weight) = match edge {
            [from, to] => (from, to, None),
            [from, to, weight] => (from, to, Some(weight)),
            [from, to, _least, capacity, cost] => {
                self.has_costs = true;
                match reading.reader.attribute.as_deref() {
                    None | Some("cost") => (from, to, Some(cost)),
                    Some("capacity") => (from, to, Some(capacity)),
                    Some(_) => {
                        return Err(
                            records.error("the attributes of an arc are `cost` and `capacity`")
                        );
                    }
                }
            }
            _ => {
                return Err(records.error(
                    "expected `a U V [WEIGHT]`, `e U V [WEIGHT]` or `a U V LOW CAPACITY COST`",
                ));
            }
        };
        let ends = (self.vertices.vertex(records, from)?, self.vertices.vertex(records, to)?);
        let weight = weight.map(|field| numbered::weight(reading, records, field)).transpose()?;
        self.found += 1;
        self.has_undirected_edges |= way == Way::Both;
        self.has_weights |= weight.is_some();
        let needs_weights =
            reading.wanted.has_weights() && (self.has_weights || way == Way::Forward);
        check_line_end(reading, records, || {
            needs_weights || weight.is_none() && self.vertices.may_be_cut(ends.1)
        });
        let value = weight.map_or(Value::NONE, Value::weighing);
        reading.add_edge(ends, way, value, || records.place())
    }

    fn finish(self, reading: &mut Reading<'_>) -> Result<(), Error> {
        let Self { stated, found, place, .. } = self;
        let account = &mut reading.account;
        account
            .enter_all(Finding::LeftOut("lines that describe vertices".into()), self.descriptors);
        if self.has_weights && !reading.wanted.has_weights() {
            account.enter(Finding::LeftOut("weights".into()), None);
        } else if self.has_costs && reading.reader.attribute.is_none() {
            let (chosen, rival) = ("cost".into(), "capacity".into());
            account.enter(
                Finding::RivalAttribute { role: ColumnRole::Weight, chosen, rival },
                place.clone(),
            );
        }
        if found != stated && self.has_undirected_edges && found * 2 == stated {
            account.enter(Finding::DoubledCount { stated }, place);
        } else if found != stated {
            account.enter(Finding::WrongCount { stated, found }, place);
            return Ok(());
        }
        self.vertices.declare(reading)
    }
}
