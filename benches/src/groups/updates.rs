//! Long streams of changes to a `Solution`, each of which should cost the same however many came
//! before. Each stream runs in a process of its own, so that its memory can be told.

use anyhow::Result;
use cflreach_cfl::{Budget, Solution};

use crate::options::Options;
use crate::process::Program;
use crate::table::{Table, row};
use crate::timing::{runs, timed};

const RUNS: usize = 5;
const PLAIN: &str = "S -> a";
const CALLS: &str = "S -> (call_i S ret_i)*";

/// From, to, label, and whether the label has the change's number as its index.
type Change = (u32, u32, &'static str, bool);

struct Stream {
    name: &'static str,
    grammar: &'static str,
    /// The edge of each change, by its number from 1.
    edge: fn(u32) -> Change,
    /// Whether the edges are there at first, and are removed.
    removes: bool,
}

const fn adding(name: &'static str, grammar: &'static str, edge: fn(u32) -> Change) -> Stream {
    Stream { name, grammar, edge, removes: false }
}

const fn removing(name: &'static str, grammar: &'static str, edge: fn(u32) -> Change) -> Stream {
    Stream { name, grammar, edge, removes: true }
}

const STREAMS: [Stream; 12] = [
    adding("edges between new vertices", PLAIN, |at| (2 * at, 2 * at + 1, "a", false)),
    adding("calls from new vertices, with new indexes", CALLS, |at| (at + 2, 1, "call", true)),
    adding("returns on one pair, with new indexes", CALLS, |_| (1, 2, "ret", true)),
    adding("returns to new vertices, with new indexes", CALLS, |at| (1, at + 2, "ret", true)),
    adding("calls on one pair, with new indexes", CALLS, |_| (0, 1, "call", true)),
    adding("edges from one vertex", PLAIN, |at| (0, at + 2, "a", false)),
    adding("edges to one vertex", PLAIN, |at| (at + 2, 0, "a", false)),
    adding("edges with new labels that match nothing", PLAIN, |_| (0, 1, "other", true)),
    removing("edges between their own vertices", PLAIN, |at| (2 * at, 2 * at + 1, "a", false)),
    removing("calls from their own vertices", CALLS, |at| (at + 2, 1, "call", true)),
    removing("edges to one vertex", PLAIN, |at| (at + 2, 0, "a", false)),
    removing("edges that match nothing, from one vertex", PLAIN, |at| (0, at + 2, "other", false)),
];

pub(super) fn run(options: &Options) -> Result<()> {
    if let [stream, size] = &options.rest[..]
        && options.worker
    {
        return apply(&STREAMS[stream.parse::<usize>()?], size.parse()?);
    }
    let sizes = options.size([10_000, 100_000], [10, 100]);
    let [few, many] = sizes.map(|size| size.to_string());
    let table = Table::new(["Changes", &few, &many, "Time ratio", "Memory ratio"]);
    for (at, Stream { name, removes, .. }) in STREAMS.iter().enumerate() {
        let [_, unused] = measure(at, 0)?;
        let used = |size| measure(at, size).map(|[seconds, peak]| [seconds, peak - unused]);
        let (small, large) = (used(sizes[0])?, used(sizes[1])?);
        let [time, memory] = [0, 1].map(|at| large[at] / small[at]);
        let [small, large] =
            [small, large].map(|[seconds, peak]| format!("{:.1} ms, {peak:.1} MB", seconds * 1e3));
        let verb = if *removes { "Removing" } else { "Adding" };
        row!(table, "{verb} {name}", "{small}", "{large}", "{time:.1}", "{memory:.1}");
    }
    Ok(())
}

/// The seconds and the peak megabytes of the fastest run.
fn measure(stream: usize, size: u32) -> Result<[f64; 2]> {
    let worker = Program::worker("updates")?.arg(stream.to_string()).arg(size.to_string());
    let mut fastest = [f64::INFINITY; 2];
    for _ in 0..runs(RUNS) {
        let ([seconds], whole) = worker.numbers()?;
        if seconds < fastest[0] {
            fastest = [seconds, whole.megabytes];
        }
        if fastest[0] > 1.0 {
            break;
        }
    }
    Ok(fastest)
}

fn apply(stream: &Stream, size: u32) -> Result<()> {
    let first = [(0, 1, "a"), (0, 1, "call_0"), (1, 2, "ret_0")].into_iter().collect();
    let mut solution = Solution::new(first, stream.grammar.parse()?, Budget::new())?;
    let mut change_all = |removes: bool| {
        (1..=size).try_for_each(|at| {
            let (from, to, label, has_index) = (stream.edge)(at);
            let index = has_index.then(|| at.to_string());
            match removes {
                true => solution.remove_edge(from, to, label, index.as_deref()).map(drop),
                false => solution.add_edge(from, to, label, index.as_deref()).map(drop),
            }
        })
    };
    if stream.removes {
        change_all(false)?;
    }
    let (changed, seconds) = timed(|| change_all(stream.removes));
    changed?;
    println!("{seconds}");
    Ok(())
}
