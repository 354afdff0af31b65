//! What weights cost: hops beside the query, and a property path beside Dijkstra's algorithm on the product graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use anyhow::{Result, ensure};
use cflreach_cfl::semiring::Distance;
use cflreach_cfl::{Grammar, Graph, Query};
use cflreach_tc::Groups;
use fastrand::Rng;

use crate::cases::{self, Case};
use crate::options::Options;
use crate::process::{Program, race_of};
use crate::table::{Table, row};
use crate::timing::fastest;

pub(super) fn run(options: &Options) -> Result<()> {
    let product = options.product()?;
    let table = Table::new(["Case", "`query`", "`solve --algebra hops`"]);
    for case in cases::chosen(options)?.into_iter().filter(Case::is_query) {
        let ask =
            |command| Program::new(&product).arg(command).arg(&case.graph).arg(&case.grammars[0]);
        let programs = [ask("query"), ask("solve").arg("--algebra").arg("hops")];
        let [query, hops] =
            race_of(programs.map(|it| it.arg("-o").arg("/dev/null").limited(options.timeout())))?;
        table.row([case.name, query.to_string(), hops.beside(query)]);
    }
    one_toll(options.size(700, 20))
}

/// From, to, whether it is a toll road, and its length.
type Street = (u32, u32, bool, u32);

/// The shortest routes from a corner of a grid that take at most one toll road.
fn one_toll(side: u32) -> Result<()> {
    let (mut random, count) = (Rng::with_seed(2), side * side);
    let across = (0..count).filter(|v| v % side > 0).map(|v| (v - 1, v));
    let ends =
        across.chain((side..count).map(|v| (v - side, v))).flat_map(|(u, v)| [(u, v), (v, u)]);
    let streets: Vec<Street> =
        ends.map(|(u, v)| (u, v, random.u8(..20) == 0, random.u32(1..1000))).collect();
    let graph: Graph = streets
        .iter()
        .map(|&(u, v, is_toll, _)| (u, v, if is_toll { "toll" } else { "road" }))
        .collect();
    let grammar: Grammar = "S -> road* (toll road*)?".parse()?;

    let (found, ours) = fastest(|| {
        let query = Query::new(&graph, &grammar).with_sources([0]);
        let sums = query.sums(|edge| Distance::new(streets[edge.index()].3.into()))?;
        anyhow::Ok(sums.rows().of(0)?.to_vec())
    });
    let (expected, with_building) = fastest(|| dijkstra(&product_graph(count, &streets)));
    let built = product_graph(count, &streets);
    let (_, search_alone) = fastest(|| dijkstra(&built));
    let best =
        (0..).zip(expected.chunks(2)).map(|(vertex, both)| (vertex, Some(both[0].min(both[1]))));
    ensure!(
        found?
            .into_iter()
            .map(|(to, sum)| (to, sum.get()))
            .eq(best.filter(|it| it.1 != Some(u64::MAX)))
    );

    let table = Table::new([
        "One toll on a grid, from one source",
        "Milliseconds",
        "Our time divided by it",
    ]);
    let rivals = [
        ("Dijkstra, with building the product graph", with_building),
        ("Dijkstra alone", search_alone),
    ];
    for (name, seconds) in [("`Query::sums`", ours)].into_iter().chain(rivals) {
        let (millis, ratio) = (seconds * 1e3, ours / seconds);
        row!(table, "{name}", "{millis:.1}", "{ratio:.2}");
    }
    Ok(())
}

/// Vertex v is the node 2v before the toll, and 2v + 1 after it.
fn product_graph(count: u32, streets: &[Street]) -> Groups<(u32, u32)> {
    let edges = streets.iter().flat_map(|&(u, v, is_toll, length)| {
        let before = (2 * u, (2 * v + u32::from(is_toll), length));
        [before].into_iter().chain((!is_toll).then_some((2 * u + 1, (2 * v + 1, length))))
    });
    Groups::from_pairs(2 * count as usize, edges)
}

fn dijkstra(graph: &Groups<(u32, u32)>) -> Vec<u64> {
    let (mut lengths, mut queue) =
        (vec![u64::MAX; graph.key_count()], BinaryHeap::from([Reverse((0, 0))]));
    lengths[0] = 0;
    while let Some(Reverse((length, from))) = queue.pop() {
        if length > lengths[from as usize] {
            continue;
        }
        for &(to, more) in &graph[from] {
            let offered = length + u64::from(more);
            if offered < lengths[to as usize] {
                lengths[to as usize] = offered;
                queue.push(Reverse((offered, to)));
            }
        }
    }
    lengths
}
