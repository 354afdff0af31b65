//! Single-source queries, witnesses and added edges, against solving all pairs. Reading is not
//! timed, and each question starts from nothing.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use cflreach_cfl::{Budget, Edge, Grammar, Graph, GraphBuilder, Query, Solution};
use cflreach_formats::{LabelledGraph, Text, read_grammar};

use crate::cases::{self, Case};
use crate::options::Options;
use crate::table::{Table, row};
use crate::timing::{fastest, timed};

pub(super) fn run(options: &Options) -> Result<()> {
    let choices = options.size(100, 3);
    let table = Table::new([
        "Graph",
        "All pairs",
        "Question",
        "Median",
        "Worst",
        "All pairs / median",
        "All pairs / worst",
    ]);
    let read = |path: &Path| {
        anyhow::Ok(Text::read(&path.display().to_string(), File::open(path)?, &Default::default())?)
    };
    for Case { name, graph, grammars, .. } in
        cases::chosen(options)?.into_iter().filter(Case::has_preset)
    {
        let grammar = read_grammar(&read(&grammars[0])?)?;
        let graph = LabelledGraph::read(&read(&graph)?, &grammar, None)?.graph;
        let (all, full) = fastest(|| Query::new(&graph, &grammar).solve());
        let all = all?.into_relation();
        let report = |question: &str, mut times: Vec<f64>| {
            times.sort_by(f64::total_cmp);
            let (median, worst) = (times[times.len() / 2], times[times.len() - 1]);
            let [all, middle, last] =
                [full, median, worst].map(|seconds| format!("{:.2} ms", seconds * 1e3));
            let (usually, at_worst) = (full / median, full / worst);
            row!(
                table,
                "{name}",
                "{all}",
                "{question}",
                "{middle}",
                "{last}",
                "{usually:.1}×",
                "{at_worst:.1}×"
            );
        };
        let mut random = fastrand::Rng::with_seed(1);

        let one_source = |_| {
            let source = random.u32(..graph.vertex_count() as u32);
            let (answer, seconds) =
                timed(|| Query::new(&graph, &grammar).with_sources([source]).solve());
            ensure!(
                answer?.relation().count() == all.successor_count(source) as u64,
                "the pairs of {source} differ"
            );
            Ok(seconds)
        };
        report("one source", (0..choices).map(one_source).collect::<Result<_>>()?);

        let witness = |_| {
            // Each pair is as likely as any other.
            let mut rest = random.u64(..all.count()) as usize;
            let mut is_at = |&from: &u32| {
                rest.checked_sub(all.successor_count(from)).map(|left| rest = left).is_none()
            };
            let from = all.sources().find(&mut is_at).context("no such pair")?;
            let to = all.successors(from).nth(rest).context("no such pair")?;
            let (witness, seconds) = timed(|| Query::new(&graph, &grammar).witness(from, to));
            witness?.with_context(|| format!("({from}, {to}) has no witness"))?;
            Ok(seconds)
        };
        report("a witness", (0..choices).map(witness).collect::<Result<_>>()?);
        report("one more edge", additions(&graph, &grammar, all.count(), choices, &mut random)?);
    }
    Ok(())
}

/// Solves the graph without some of its edges, and times putting them back one by one.
fn additions(
    graph: &Graph,
    grammar: &Grammar,
    pairs: u64,
    choices: usize,
    random: &mut fastrand::Rng,
) -> Result<Vec<f64>> {
    let mut edges: Vec<Edge> = graph.edges().collect();
    random.shuffle(&mut edges);
    let mut rest = GraphBuilder::new();
    rest.add_vertex(graph.vertex_count() as u32 - 1);
    for edge in &edges[choices..] {
        let (name, index) = graph.label(edge.label);
        let label = rest.label(name, index);
        rest.add_edge(edge.from, edge.to, label);
    }
    let mut solution = Solution::new(rest.build(), grammar.clone(), Budget::new())?;
    solution.prepare()?;
    let (mut count, mut times) = (solution.relation().count(), Vec::new());
    for edge in &edges[..choices] {
        let (name, index) = graph.label(edge.label);
        let (new, seconds) = timed(|| solution.add_edge(edge.from, edge.to, name, index));
        count += new?.count();
        times.push(seconds);
    }
    ensure!(count == pairs, "the additions give {count} pairs, not {pairs}");
    Ok(times)
}
