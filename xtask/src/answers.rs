//! The command against the known answers of the corpus.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use xtask::corpus::{cases_in, file, grammar, networks, shapes, table};

use crate::checker::{Checker, same};

pub(crate) fn check() -> Result<()> {
    if !file("").is_dir() {
        println!(
            "notice: there is no corpus at {}, so the corpus check is skipped",
            file("").display()
        );
        return Ok(());
    }
    let mut checker = Checker::new()?;
    for case in cases_in("cases.tsv")? {
        // The other engines pay for each pair, so they get the cases that they finish at once.
        let engines: &[_] = match case.pairs {
            _ if case.graph.starts_with("dyck") => &["auto", "closure", "tiles"],
            0..30_000 => &["auto", "closure", "tiles", "fastset", "naive", "classes"],
            30_000..1_000_000 => &["auto", "closure", "tiles", "fastset"],
            1_000_000..30_000_000 => &["auto", "tiles"],
            _ => &["auto"],
        };
        for (name, engine) in
            case.grammars.iter().flat_map(|name| engines.iter().map(move |engine| (name, engine)))
        {
            let options = format!("--count --engine {engine}");
            checker.expect("query", &[&file(&case.graph), &grammar(name)], &options, |printed| {
                same(printed.trim(), &case.pairs.to_string())
            });
        }
    }
    for small in small_cases()? {
        for engine in ["auto", "closure", "tiles", "fastset", "naive", "classes", "search"] {
            checker.expect(
                "query",
                &[&small.graph, &small.grammar],
                &format!("--engine {engine}"),
                |printed| small.judge(printed),
            );
        }
    }
    // Those that are compressed are too large for the build of the tests.
    for case in cases_in("heavy.tsv")?.into_iter().filter(|case| !case.graph.ends_with(".gz")) {
        let files = [&*file(&case.graph), &grammar(&case.grammars[0])];
        checker.expect("query", &files, "--count", |printed| {
            same(printed.trim(), &case.pairs.to_string())
        });
    }
    check_networks_and_shapes(&mut checker)?;
    crate::interleaved::check(&mut checker)?;
    crate::datalog::check(&mut checker)?;
    check_circuit(&mut checker)?;
    check_longest_witness(&mut checker);
    for [subcommand, name, options, measure, value, _] in table("values.tsv")? {
        checker.expect(&subcommand, &[&file(&name)], &options, |printed| {
            judge_value(printed, &measure, &value)
        });
    }
    checker.finish()
}

fn check_networks_and_shapes(checker: &mut Checker) -> Result<()> {
    let counts = |count: u64| move |printed: &str| same(printed.trim(), &count.to_string());
    for network in networks()? {
        let (graph, generation) = (file(&network.graph), grammar("generation.grammar"));
        checker.expect("query", &[&graph, &generation], "--count", counts(network.generation));
        checker.expect("closure", &[&graph], "--strict --count", counts(network.closure));
        // A search pays for each pair.
        let engines =
            if network.closure < 100_000_000 { &["auto", "search"][..] } else { &["auto"] };
        for engine in engines {
            let options = format!("-e e+ --count --engine {engine}");
            checker.expect("query", &[&graph], &options, counts(network.closure));
        }
    }
    for shape in shapes()? {
        let (graph, grammar) = (shape.generate()?, shape.grammar_file());
        for options in ["--count", "--count --engine tiles"] {
            checker.expect("query", &[&graph, &grammar], options, counts(shape.pairs));
        }
    }
    Ok(())
}

fn check_circuit(checker: &mut Checker) -> Result<()> {
    for small in small_cases()? {
        let edges = fs::read_to_string(&small.graph)?.lines().count();
        for (options, _) in [("", 100), ("--gates", 6)].iter().filter(|size| edges <= size.1) {
            let files = [&*small.graph, &small.grammar];
            checker.expect("circuit", &files, options, |printed| small.judge(printed));
        }
    }
    let (graph, brackets) = (file("worst-case/worstcase_64.txt"), grammar("brackets.grammar"));
    checker.expect("circuit", &[&graph, &brackets], "--count", |count| same(count.trim(), "1056"));
    Ok(())
}

/// On cycles of 257 and 256 edges, one pair needs 257 · 256 opening brackets.
fn check_longest_witness(checker: &mut Checker) {
    const DEPTH: usize = 257 * 256;
    let (graph, brackets) = (file("worst-case/worstcase_512.txt"), grammar("brackets.grammar"));
    let mut ends = [String::new(), String::new()];
    checker.expect("explain", &[&brackets, &graph], "--measure --json", |printed| {
        let longest = &serde_json::from_str::<serde_json::Value>(printed)?["graph"]["measured"];
        ends = ["from", "to"].map(|end| longest[end].as_str().unwrap_or_default().to_owned());
        same(&longest["length"].to_string(), &(2 * DEPTH).to_string())
    });
    let [from, to] = &ends;
    let options = format!("--shortest --from {from} --to {to}");
    checker.expect("path", &[&graph, &brackets], &options, |printed| {
        let text = fs::read_to_string(&graph)?;
        let edges: BTreeSet<Vec<_>> =
            text.lines().map(|line| line.split_whitespace().collect()).collect();
        let mut at = from.as_str();
        for (step, line) in printed.lines().enumerate() {
            let label = if step < DEPTH { "A" } else { "B" };
            let next = line.split('\t').nth(1).unwrap_or_default();
            same(line, &format!("{at}\t{next}\t{label}"))?;
            ensure!(edges.contains(&vec![at, label, next]), "{line} is no edge");
            at = next;
        }
        same(at, to)?;
        same(&printed.lines().count().to_string(), &(2 * DEPTH).to_string())
    });
}

/// A graph and a grammar with their exact pairs.
pub(crate) struct SmallCase {
    pub(crate) graph: PathBuf,
    pub(crate) grammar: PathBuf,
    expected: String,
}

impl SmallCase {
    pub(crate) fn judge(&self, printed: &str) -> Result<()> {
        fn pairs(text: &str) -> BTreeSet<Vec<&str>> {
            text.lines()
                .map(|line| line.split_whitespace().collect())
                .filter(|pair: &Vec<_>| !pair.is_empty())
                .collect()
        }
        let (found, expected) = (pairs(printed), pairs(&self.expected));
        ensure!(found == expected, "these pairs differ: {:?}", &found ^ &expected);
        ensure!(printed.lines().count() == expected.len(), "a pair is printed twice");
        Ok(())
    }
}

pub(crate) fn small_cases() -> Result<Vec<SmallCase>> {
    let entries = |folder: &Path| -> Result<BTreeSet<_>> {
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect()
    };
    let case = |folder: PathBuf| {
        let files = entries(&folder)?;
        let with = |extension| {
            let found =
                files.iter().find(|path| path.extension().is_some_and(|own| own == extension));
            found.cloned().with_context(|| format!("{} has no .{extension} file", folder.display()))
        };
        Ok(SmallCase {
            graph: with("g")?,
            grammar: with("cnf")?,
            expected: fs::read_to_string(with("txt")?)?,
        })
    };
    entries(&file("small"))?.into_iter().filter(|path| path.is_dir()).map(case).collect()
}

fn judge_value(printed: &str, measure: &str, expected: &str) -> Result<()> {
    let rows = || printed.lines().map(|line| line.split_once('\t').context("expected two columns"));
    match measure {
        "number" => same(printed.trim(), expected),
        "word" => same(printed.lines().next().unwrap_or_default(), expected),
        "lines" => same(&printed.lines().count().to_string(), expected),
        "sum" => {
            let sum = rows().map(|row| Ok(row?.1.parse::<f64>()?)).sum::<Result<f64>>()?;
            let expected: f64 = expected.parse()?;
            let is_close = expected.is_finite() && (sum - expected).abs() <= 1e-9 * expected.abs();
            ensure!(sum == expected || is_close, "expected {expected}, found {sum}");
            Ok(())
        }
        "depths" => same(&total_depth(&rows().collect::<Result<_>>()?)?.to_string(), expected),
        _ => bail!("unknown measure `{measure}`"),
    }
}

/// The sum of the depths in a tree whose root is its own parent.
fn total_depth(parents: &HashMap<&str, &str>) -> Result<usize> {
    let mut children = HashMap::<_, Vec<_>>::new();
    let mut level = Vec::new();
    for (&vertex, &parent) in parents {
        if vertex == parent { &mut level } else { children.entry(parent).or_default() }
            .push(vertex);
    }
    let (mut depth, mut total) = (0, 0);
    while !level.is_empty() {
        total += depth * level.len();
        level = level.iter().filter_map(|vertex| children.remove(vertex)).flatten().collect();
        depth += 1;
    }
    ensure!(children.is_empty(), "the dominators are not a tree");
    Ok(total)
}
