//! Whole processes, timed turn about.

mod chart;
pub(crate) mod peers;
pub(crate) mod robustness;

use std::fmt;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

/// A program is run again, up to this often, while its runs have taken less than `ENOUGH` seconds.
const RUNS: usize = 7;
const ENOUGH: f64 = 3.0;
/// The statuses of a program that ran out of time, or was killed, as for want of memory.
const STOPPED: [Option<i32>; 4] = [Some(124), Some(128 + 6), Some(128 + 9), None];

/// A command line, and the count that it must print. Without a count its output is dropped.
struct Program {
    arguments: Vec<String>,
    count: Option<u64>,
    may_stop: bool,
}

impl Program {
    fn new(arguments: impl IntoIterator<Item = String>, count: Option<u64>) -> Self {
        Self { arguments: arguments.into_iter().collect(), count, may_stop: false }
    }

    fn query(
        product: &Path,
        graph: &Path,
        grammar: &Path,
        options: &str,
        count: Option<u64>,
    ) -> Self {
        let start =
            [product, Path::new("query"), graph, grammar].map(|path| path.display().to_string());
        let options = options.split_whitespace().chain(count.map(|_| "--count")).map(String::from);
        Self::new(start.into_iter().chain(options), count)
    }

    /// Stops it after `seconds`. That costs a process, so it is for slow programs.
    fn limited(mut self, seconds: f64) -> Self {
        self.arguments.splice(..0, ["timeout".to_owned(), format!("{seconds:.2}")]);
        Self { may_stop: true, ..self }
    }

    fn run(&self) -> Result<Measure> {
        let mut printed = tempfile::tempfile()?;
        let stdout = if self.count.is_some() { printed.try_clone()?.into() } else { Stdio::null() };
        let mut command = Command::new(std::env::current_exe()?);
        command.args(["measure", "--"]).args(&self.arguments).stdout(stdout);
        let report = command.output()?.stderr;
        let (seconds, bytes, status): (f64, f64, Option<i32>) = serde_json::from_slice(&report)
            .with_context(|| String::from_utf8_lossy(&report).into_owned())?;
        let finished = !(self.may_stop && STOPPED.contains(&status));
        if finished {
            ensure!(status == Some(0), "{command:?} ended with {status:?}");
            let mut text = String::new();
            printed.rewind()?;
            printed.read_to_string(&mut text)?;
            let is_printed =
                |count: u64| text.split_whitespace().any(|word| word == count.to_string());
            ensure!(
                self.count.is_none_or(is_printed),
                "{command:?} should count {:?}, but prints {text}",
                self.count
            );
        }
        Ok(Measure { seconds, megabytes: bytes / 1e6, finished })
    }
}

/// Runs a program, and prints its seconds, peak bytes and status to standard error. This needs a
/// process of its own, because a child's peak starts at its parent's.
pub(crate) fn measure(program: &str, arguments: &[String]) -> Result<()> {
    let began = Instant::now();
    let child = Command::new(program).args(arguments).stderr(Stdio::null()).spawn();
    let usage = child.with_context(|| format!("cannot run {program}"))?.wait4()?;
    let report = (began.elapsed().as_secs_f64(), usage.rusage.maxrss, usage.status.code());
    Ok(serde_json::to_writer(std::io::stderr(), &report)?)
}

#[derive(Clone, Copy, Debug)]
struct Measure {
    seconds: f64,
    megabytes: f64,
    /// If not, both figures are lower bounds.
    finished: bool,
}

impl Measure {
    fn bound(&self) -> &'static str {
        if self.finished { "" } else { "> " }
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = if self.seconds < 1.0 { 3 } else { 1 };
        write!(f, "{}{:.digits$} s, {:.0} MB", self.bound(), self.seconds, self.megabytes)
    }
}

/// The run with the median time of each program.
fn race(programs: &[Program]) -> Result<Vec<Measure>> {
    let mut runs = vec![Vec::<Measure>::new(); programs.len()];
    for _ in 0..RUNS {
        for (program, runs) in programs.iter().zip(&mut runs) {
            if runs.iter().map(|run| run.seconds).sum::<f64>() < ENOUGH
                && runs.iter().all(|run| run.finished)
            {
                runs.push(program.run()?);
            }
        }
    }
    runs.iter_mut().for_each(|runs| runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds)));
    Ok(runs.iter().map(|runs| runs[(runs.len() - 1) / 2]).collect())
}

fn print_table_head(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

fn print_machine() {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name| {
        info.lines()
            .filter_map(|line| line.split_once(':'))
            .find(|(key, _)| key.trim() == name)
            .map_or("?", |(_, value)| value.trim())
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    println!(
        "{} (family {}, model {}), {cores} cores",
        field("model name"),
        field("cpu family"),
        field("model")
    );
}
