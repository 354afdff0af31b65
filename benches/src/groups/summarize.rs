//! All-pairs same-context reachability on dense machines of each class: each algorithm, against
//! the classic cubic summarisation. An argument after `--` names PDAAAL's program, to be
//! timed too.

use std::process::Command;

use anyhow::{Context as _, Result, ensure};
use cflreach_summarize::{
    Algorithm, Class, Configurations, Context, Rsm, RsmBuilder, Solver, VertexKind,
};
use serde_json::{Value, json};

use crate::options::Options;
use crate::table::{Table, row};
use crate::timing::{fastest, runs, timed};

type Sizes = [usize; 4];

const ROUNDS: usize = 12;
const COMPONENTS: usize = 4;
const EDGE_PROBABILITY: f64 = 0.25;

pub(super) fn run(options: &Options) -> Result<()> {
    let sizes = options.size([384, 768, 1536, 3072], [96, 128, 160, 192]);
    let times = sizes.map(|size| format!("n = {size}, s"));
    let columns = ["Machines", "Algorithm"].into_iter().chain(times.iter().map(String::as_str));
    let table = &Table::new(columns.chain(["Exponent", "Classic ÷ this", "This ÷ best"]));
    for class in [Class::General, Class::BoundedStack, Class::Hierarchical] {
        compare_algorithms(table, &class.to_string(), class, sizes, |size| {
            dense_machine(class, size)
        })?;
    }
    compare_algorithms(
        table,
        "hierarchical, acyclic",
        Class::Hierarchical,
        sizes,
        acyclic_machine,
    )?;
    options.rest.first().map_or(Ok(()), |program| compare_with_pdaaal(program, &sizes[..2]))
}

fn compare_algorithms(
    table: &Table,
    family: &str,
    class: Class,
    sizes: Sizes,
    machine: impl Fn(usize) -> Rsm,
) -> Result<()> {
    let machines = sizes.map(machine);
    ensure!(machines.iter().all(|rsm| Solver::new().classify(rsm) == Ok(class)));
    let classic = machines.each_ref().map(|rsm| fastest(|| classic_summarisation(rsm)));
    let mut rows = vec![("classic".to_owned(), classic.map(|(_, seconds)| seconds))];
    let special = [
        (Algorithm::BoundedStack, Class::BoundedStack),
        (Algorithm::Hierarchical, Class::Hierarchical),
    ];
    let special =
        special.into_iter().filter(|&(_, widest)| class <= widest).map(|(algorithm, _)| algorithm);
    let algorithms: Vec<_> =
        [Algorithm::General].into_iter().chain(special).chain([Algorithm::Auto]).collect();
    let chosen = Solver::new().summarize(&machines[3])?.choice().algorithm();
    rows.extend(algorithms.iter().map(|algorithm| match algorithm {
        Algorithm::Auto => (format!("auto ({chosen})"), sizes.map(|_| f64::INFINITY)),
        _ => (algorithm.to_string(), sizes.map(|_| f64::INFINITY)),
    }));
    // The algorithms take turns, so that a slow spell of the machine does not fall on one alone.
    for _ in 0..runs(ROUNDS) {
        for (&algorithm, (_, times)) in algorithms.iter().zip(&mut rows[1..]) {
            let solver = Solver::new().with_algorithm(algorithm);
            for ((rsm, time), (expected, _)) in machines.iter().zip(times).zip(classic) {
                let (pairs, seconds) = timed(|| solver.summarize(rsm)?.all_pairs(Context::Same));
                ensure!(
                    pairs?.count() == expected,
                    "{algorithm} disagrees with the classic algorithm"
                );
                *time = time.min(seconds);
            }
        }
    }
    let best = rows.iter().map(|(_, times)| times[3]).fold(f64::INFINITY, f64::min);
    for (name, times) in &rows {
        let cells =
            [family.to_owned(), name.clone()].into_iter().chain(times.map(|it| format!("{it:.5}")));
        let (slope, gain, loss) =
            (exponent(sizes, times), rows[0].1[3] / times[3], times[3] / best);
        table.row(cells.chain([format!("{slope:.2}"), format!("{gain:.0}"), format!("{loss:.2}")]));
    }
    Ok(())
}

/// The least-squares slope of log time against log size.
fn exponent(sizes: Sizes, times: &[f64]) -> f64 {
    let logs = sizes.map(|size| (size as f64).ln());
    let mean = logs.iter().sum::<f64>() / logs.len() as f64;
    let rise: f64 = logs.iter().zip(times).map(|(x, time)| (x - mean) * time.ln()).sum();
    rise / logs.iter().map(|x| (x - mean).powi(2)).sum::<f64>()
}

/// Each component calls the next through two boxes. An eighth of its vertices are entries, as
/// many are exits, and half are ports. The class decides how the last one calls the first.
fn dense_machine(class: Class, size: usize) -> Rsm {
    let (mut rng, mut builder) = (fastrand::Rng::with_seed(1), RsmBuilder::new());
    let eighth = size / COMPONENTS / 8;
    let components: Vec<_> = (0..COMPONENTS).map(|name| builder.component(name)).collect();
    let mut nodes = |add: fn(&mut RsmBuilder, _, usize) -> u32, count| -> Vec<Vec<u32>> {
        components
            .iter()
            .map(|&c| (0..count).map(|name| add(&mut builder, c, name)).collect())
            .collect()
    };
    let entries = nodes(RsmBuilder::entry, eighth);
    let (exits, inner) = (nodes(RsmBuilder::exit, eighth), nodes(RsmBuilder::node, 2 * eighth));
    // Calls to these make the first component recursive, but they lead straight to its exits.
    let base_cases: Vec<u32> = (0..eighth).map(|name| builder.entry(components[0], name)).collect();
    base_cases.iter().zip(&exits[0]).for_each(|(&entry, &exit)| _ = builder.edge(entry, exit));

    for here in 0..COMPONENTS {
        let next = (here + 1) % COMPONENTS;
        let mut sources = [&entries[here][..], &inner[here]].concat();
        let mut targets = [&exits[here][..], &inner[here]].concat();
        for name in 0..2 {
            let called = match (next, class) {
                (0, Class::Hierarchical) => break,
                (0, Class::BoundedStack) => &base_cases,
                _ => &entries[next],
            };
            let call_box = builder.call_box(components[here], components[next], name);
            targets.extend(called.iter().map(|&entry| builder.call_port(call_box, entry)));
            sources.extend(exits[next].iter().map(|&exit| builder.return_port(call_box, exit)));
        }
        for &from in &sources {
            for &to in targets.iter().filter(|_| rng.f64() < EDGE_PROBABILITY) {
                builder.edge(from, to);
            }
        }
    }
    builder.build().expect("the machine is well formed")
}

/// The hierarchical algorithm's best case: dense components without cycles or calls, in which
/// every node is an exit.
fn acyclic_machine(size: usize) -> Rsm {
    let (mut rng, mut builder) = (fastrand::Rng::with_seed(1), RsmBuilder::new());
    for name in 0..COMPONENTS {
        let component = builder.component(name);
        let nodes: Vec<u32> = (0..size / COMPONENTS).map(|n| builder.exit(component, n)).collect();
        builder.mark_entry(nodes[0]);
        for (rank, &from) in nodes.iter().enumerate() {
            for &to in nodes[rank + 1..].iter().filter(|_| rng.f64() < 0.75) {
                builder.edge(from, to);
            }
        }
    }
    builder.build().expect("the machine is well formed")
}

/// The number of same-context pairs, by figure 3 of Chaudhuri (2008). It keeps the table by rows
/// and by columns, and scans only the vertices of one component.
fn classic_summarisation(rsm: &Rsm) -> u64 {
    let n = rsm.vertex_count();
    let (mut rows, mut columns) = (vec![false; n * n], vec![false; n * n]);
    let mut calls = vec![Vec::new(); n];
    let mut found = Vec::new();
    for u in rsm.vertices() {
        found.extend(rsm.edges_from(u).map(|(v, _)| (u, v)).chain([(u, u)]));
        if let VertexKind::Call { call_box, entry } = rsm.kind(u) {
            calls[entry as usize].push((call_box, u));
        }
    }
    let (mut waiting, mut pairs) = (Vec::new(), 0);
    loop {
        for (u, v) in found.drain(..) {
            if !std::mem::replace(&mut rows[u as usize * n + v as usize], true) {
                columns[v as usize * n + u as usize] = true;
                waiting.push((u, v));
            }
        }
        let Some((u, v)) = waiting.pop() else { return pairs };
        pairs += 1;
        let summary = |&(call_box, call)| Some((call, rsm.return_port(call_box, v)?));
        found.extend(calls[u as usize].iter().filter_map(summary));
        let [row_u, row_v] = [u, v].map(|vertex| &rows[vertex as usize * n..][..n]);
        let [column_u, column_v] = [u, v].map(|vertex| &columns[vertex as usize * n..][..n]);
        for &other in rsm.members(rsm.component_of(u)) {
            if column_u[other as usize] & !column_v[other as usize] {
                found.push((other, v));
            }
            if row_v[other as usize] & !row_u[other as usize] {
                found.push((u, other));
            }
        }
    }
}

/// Both tools compute all of `post*` from one entry, on the machine as a pushdown system.
/// Neither time includes reading.
fn compare_with_pdaaal(program: &str, sizes: &[usize]) -> Result<()> {
    let table = Table::new(["n", "Rules", "Our `post*`, s", "PDAAAL's `post*`, s", "Ratio"]);
    for size in sizes {
        let system = dense_machine(Class::General, *size).to_pushdown();
        let (state, symbol) = system.states().zip(system.symbols()).next().context("no state")?;
        let start = Configurations::single(&system, state, &[symbol]);
        let (after, ours) =
            fastest(|| Solver::new().summarize_pushdown(&system)?.post_star(&start));
        ensure!(!after?.is_empty());

        // PDAAAL cannot replace the top and push at once, so such a rule takes two steps.
        let mut states = json!({ "unreachable": {} });
        let mut add = |from: &str, top: usize, rule: Value| match &mut states[from][top.to_string()]
        {
            Value::Array(rules) => rules.push(rule),
            missing => *missing = json!([rule]),
        };
        for rule in system.rules() {
            let [from, to] = [rule.source(), rule.target()].map(|state| system.state_name(state));
            let word: Vec<String> = rule.word().iter().map(|s| s.index().to_string()).collect();
            let action = match &word[..] {
                [] => json!({ "to": to, "pop": "" }),
                [top] => json!({ "to": to, "swap": top }),
                [top, .., below] => {
                    let between = format!("pushing{top}");
                    add(&between, below.parse()?, json!({ "to": to, "push": top }));
                    json!({ "to": between, "swap": below })
                }
            };
            add(from, rule.top().index(), action);
        }
        let only = |state| json!({ "accepting": [0], "edges": [[state, "0", 0]] });
        let header = json!({ "state-names": true, "weight-type": "none" });
        let parts = json!([header, { "states": states }, only(system.state_name(state)), only("unreachable")]);
        let file = tempfile::NamedTempFile::new()?;
        std::fs::write(&file, json!({ "instance": parts }).to_string())?;
        let output = Command::new(program)
            .args(["-e", "1", "-t", "0", "--input"])
            .arg(file.path())
            .output()?;
        let report: Value =
            serde_json::from_slice(&output.stdout).context("PDAAAL gave no JSON")?;
        let theirs = report["rtime"].as_f64().context("PDAAAL gave no time")?;
        let (rules, ratio) = (system.rules().len(), theirs / ours);
        row!(table, "{size}", "{rules}", "{ours:.4}", "{theirs:.4}", "{ratio:.1}");
    }
    Ok(())
}
