//! Rounds, gates and depth of the circuit for `S -> a S b | a b` on two cycles. With
//! `--chart`, it also draws them.

use std::path::Path;

use anyhow::{Result, ensure};
use cflreach_bmm::BitMatrix;
use cflreach_cfl::{Budget, Grammar, Graph, Query};
use cflreach_circuit::{Design, saturate, two_cycles};
use plotters::prelude::*;

use crate::options::Options;
use crate::table::{Table, row};
use crate::timing::timed;

const SATURATED: [u32; 6] = [4, 8, 16, 32, 64, 128];
const BUILT: [u32; 4] = [4, 6, 8, 10];
const FORECAST: [u32; 4] = [16, 32, 64, 128];

/// A measure for each number of vertices.
type Series = Vec<(u32, u64)>;

pub(super) fn run(options: &Options) -> Result<()> {
    let grammar = "S -> a S b | a b".parse()?;
    let (plain, rounds) = measure_rounds(&grammar, options.size(&SATURATED[..], &SATURATED[..2]))?;
    let (built, forecast) = measure_gates(&grammar, options.size(&BUILT[..], &BUILT[..1]))?;
    if let Some(path) = &options.chart {
        let lines = [
            ("rounds of plain bottom-up evaluation", plain, false),
            ("gate depth, built", built, false),
            ("gate depth, by formula", forecast, true),
            ("rounds of the circuit's rules", rounds, false),
        ];
        draw(path, &lines)?;
    }
    Ok(())
}

fn graph(vertices: u32) -> Graph {
    two_cycles(vertices / 2 + 1, vertices / 2)
}

fn measure_rounds(grammar: &Grammar, sizes: &[u32]) -> Result<(Series, Series)> {
    let table = Table::new([
        "Vertices",
        "Pairs",
        "L",
        "Plain rounds",
        "Circuit's rounds",
        "MiB",
        "Seconds",
    ]);
    let (mut plain, mut rounds) = (Series::new(), Series::new());
    for &vertices in sizes {
        let graph = graph(vertices);
        let longest = Query::new(&graph, grammar).longest_shortest_witness()?;
        let longest = longest.and_then(|witness| witness.length()).unwrap_or(0);
        let (found, seconds) = timed(|| saturate(&graph, grammar, &Budget::new()));
        let (found, (pairs, plain_rounds)) = (found?, bottom_up(&graph)?);
        ensure!(found.pairs().len() as u64 == pairs, "the two evaluations differ");
        let mebibytes = found.predicted_bytes() as f64 / f64::from(1 << 20);
        let own = found.rounds();
        row!(
            table,
            "{vertices}",
            "{pairs}",
            "{longest}",
            "{plain_rounds}",
            "{own}",
            "{mebibytes:.1}",
            "{seconds:.3}"
        );
        plain.push((vertices, plain_rounds));
        rounds.push((vertices, found.rounds() as u64));
    }
    Ok((plain, rounds))
}

/// The pairs, and the rounds that find something if each applies all rules of the Chomsky form
/// `S -> a b | P b; P -> a S` at once. As in the circuit, `a b` is known before the first.
fn bottom_up(graph: &Graph) -> Result<(u64, u64)> {
    let size = graph.vertex_count();
    let matrix = |label: &str| {
        let edges = graph.edges().filter(|edge| graph.label(edge.label).0 == label);
        BitMatrix::from_pairs(size, size, edges.map(|edge| (edge.from as usize, edge.to as usize)))
    };
    let (a, b) = (matrix("a")?, matrix("b")?);
    let (mut whole, mut prefix, mut rounds) = (a.multiply(&b)?, BitMatrix::new(size, size), 0);
    loop {
        let (wholes, prefixes) = (prefix.multiply(&b)?, a.multiply(&whole)?);
        if !(whole.union_with(&wholes)? | prefix.union_with(&prefixes)?) {
            return Ok((whole.count_ones(), rounds));
        }
        rounds += 1;
    }
}

fn measure_gates(grammar: &Grammar, sizes: &[u32]) -> Result<(Series, Series)> {
    let table = Table::new([
        "Vertices",
        "Rounds",
        "Gates",
        "Depth",
        "Gates, formula",
        "Depth, formula",
        "Seconds",
    ]);
    let (mut built, mut by_formula) = (Series::new(), Series::new());
    for &vertices in sizes.iter().chain(&FORECAST) {
        let design = Design::new(grammar, vertices);
        let forecast = design.forecast()?;
        let mut cells = [(); 3].map(|()| "-".to_owned());
        if sizes.contains(&vertices) {
            let (circuit, seconds) = timed(|| design.build());
            let (circuit, graph) = (circuit?, graph(vertices));
            let expected = saturate(&graph, grammar, &Budget::new())?;
            ensure!(circuit.evaluate([&graph])?[0] == expected.pairs(), "the gates are wrong");
            let (gates, depth) = (circuit.gate_count(), circuit.depth());
            cells = [gates.to_string(), depth.to_string(), format!("{seconds:.3}")];
            built.push((vertices, depth as u64));
        }
        let ([gates, depth, seconds], most_gates) = (cells, forecast.gates as f64);
        let (rounds, most_depth) = (forecast.rounds, forecast.depth);
        row!(
            table,
            "{vertices}",
            "{rounds}",
            "{gates}",
            "{depth}",
            "{most_gates:.1e}",
            "{most_depth}",
            "{seconds}"
        );
        by_formula.push((vertices, forecast.depth));
    }
    Ok((built, by_formula))
}

/// Each line has a name, and is dashed if it comes from a formula.
fn draw(path: &Path, lines: &[(&str, Series, bool)]) -> Result<()> {
    const COLOURS: [RGBColor; 4] = [
        RGBColor(213, 94, 0),
        RGBColor(0, 158, 115),
        RGBColor(119, 119, 119),
        RGBColor(0, 114, 178),
    ];
    let area = SVGBackend::new(path, (760, 460)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption("Parallel steps for S -> a S b | a b on two cycles", ("sans-serif", 20))
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(64)
        .build_cartesian_2d((4..128u32).log_scale().base(2.0), (1..10_000u64).log_scale())?;
    let font = ("sans-serif", 16);
    chart.configure_mesh().max_light_lines(0).label_style(font).x_desc("vertices").draw()?;
    for ((name, points, is_formula), colour) in lines.iter().zip(COLOURS) {
        let (points, style) = (points.iter().copied(), colour.stroke_width(2));
        let drawn = if *is_formula {
            chart.draw_series(DashedLineSeries::new(points, 8, 6, style))?
        } else {
            chart.draw_series(LineSeries::new(points, style.filled()).point_size(4))?
        };
        drawn.label(*name).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::UpperLeft)
        .background_style(WHITE)
        .label_font(font)
        .draw()?;
    Ok(area.present()?)
}
