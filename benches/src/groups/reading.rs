//! How fast graphs are read: from the bytes of a file in memory to a graph ready to query.
//!
//! With `--graph`, it prints the seconds and the peak of memory for that file
//! alone, on one thread and on all.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use cflreach_cfl::Grammar;
use cflreach_formats::{GraphReader, Source};

use crate::cases::{self, Case};
use crate::options::Options;
use crate::process::Program;
use crate::table::{Table, row};
use crate::timing::{fastest, runs, timed};

const STYLES: [(&str, &str); 5] = [
    ("numbers", "{u}\t{v}\t{label}\n"),
    ("numbers, label between", "{u} {label} {v}\n"),
    ("names, CSV", "node_{u},node_{v},{label}\n"),
    ("arrows", "src/{u}.rs => src/{v}.rs : {label}\n"),
    ("DOT", "{u} -> {v} [label=\"{label}\"]\n"),
];

pub(super) fn run(options: &Options) -> Result<()> {
    let grammar: Grammar = "S -> a | alloc | call_i".parse()?;
    match (&options.rest[..], &options.graph) {
        ([path, threads], _) if options.worker => {
            return measure_alone(path, threads.parse()?, &grammar);
        }
        (_, Some(path)) => return report_file(path),
        _ => {}
    }
    let edges = options.size(500_000, 500);
    let table = Table::new(["File", "MB", "MB/s, one thread", "MB/s, all threads"]);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let report = |name: &str, content: &str| -> Result<()> {
        let read =
            || GraphReader::new().read_labelled(Source::new("graph", content.as_bytes()), &grammar);
        let ((graph, alone), (_, shared)) = (one_thread.install(|| fastest(read)), fastest(read));
        ensure!(graph?.graph.edge_count() == content.lines().count(), "{name} is misread");
        let size = content.len() as f64 / 1e6;
        let (alone, shared) = (size / alone, size / shared);
        row!(table, "{name}", "{size:.1}", "{alone:.0}", "{shared:.0}");
        Ok(())
    };
    for (name, pattern) in STYLES {
        report(name, &generated(pattern, edges))?;
    }
    for case in cases::chosen(options)?.into_iter().filter(Case::has_preset) {
        report(&case.name, &std::fs::read_to_string(&case.graph)?)?;
    }

    let table = Table::new(["File", "Ten times the edges: bytes", "Time", "Peak memory"]);
    for (name, pattern) in STYLES {
        let (small, large) =
            (in_own_process(pattern, edges)?, in_own_process(pattern, 10 * edges)?);
        let [bytes, time, memory] = [0, 1, 2].map(|at| large[at] / small[at]);
        row!(table, "{name}", "{bytes:.1}×", "{time:.1}×", "{memory:.1}×");
    }
    Ok(())
}

/// As in a program's graph, most edges join vertices that were numbered close together.
fn generated(pattern: &str, edges: usize) -> String {
    let (mut random, mut text) = (fastrand::Rng::with_seed(1), String::new());
    for edge in 0..edges {
        let u = edge / 3;
        let v =
            if random.u8(..10) == 0 { random.usize(..=edges / 3) } else { u + random.usize(..50) };
        let label = ["a", "a", "alloc", "call_1", "call_2"][random.usize(..5)];
        for piece in pattern.split(['{', '}']) {
            let _ = match piece {
                "u" => write!(text, "{u}"),
                "v" => write!(text, "{v}"),
                "label" => write!(text, "{label}"),
                _ => write!(text, "{piece}"),
            };
        }
    }
    text
}

/// The bytes of a file, and the least seconds and peak megabytes of a fresh process that reads it.
fn in_own_process(pattern: &str, edges: usize) -> Result<[f64; 3]> {
    let (file, content) = (tempfile::NamedTempFile::new()?, generated(pattern, edges));
    std::fs::write(&file, &content)?;
    let [seconds, peak] = measure(file.path(), 0)?;
    Ok([content.len() as f64, seconds, peak])
}

fn report_file(path: &Path) -> Result<()> {
    let table = Table::new(["Threads", "MB", "Seconds", "Peak memory, MB"]);
    let size = std::fs::metadata(path)?.len() as f64 / 1e6;
    for threads in [1, rayon::current_num_threads()] {
        let [seconds, peak] = measure(path, threads)?;
        row!(table, "{threads}", "{size:.0}", "{seconds:.2}", "{peak:.0}");
    }
    Ok(())
}

/// The least seconds and peak megabytes of three fresh processes. 0 threads are one for each core.
fn measure(path: &Path, threads: usize) -> Result<[f64; 2]> {
    let mut least = [f64::MAX; 2];
    let worker = Program::worker("reading")?.arg(path).arg(threads.to_string());
    for _ in 0..runs(3) {
        let ([seconds], whole) = worker.numbers()?;
        least = [least[0].min(seconds), least[1].min(whole.megabytes)];
    }
    Ok(least)
}

fn measure_alone(path: &str, threads: usize, grammar: &Grammar) -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?;
    let (graph, seconds) = timed(|| {
        let source = Source::new(path, std::fs::File::open(path)?);
        anyhow::Ok(GraphReader::new().read_labelled(source, grammar)?)
    });
    graph.map(|_| println!("{seconds}"))
}
