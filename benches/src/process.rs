//! Whole processes, timed turn about, each with a time limit and its peak memory.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use rustix::process::{Pid, Signal, kill_process_group};
use wait4::Wait4;

use crate::timing::runs;

/// The first argument that makes this program run [`measure`].
pub(crate) const MEASURE: &str = "--measure";
/// A program is run again, up to this often, while its runs have taken less than `ENOUGH` seconds.
const RUNS: usize = 7;
const ENOUGH: f64 = 3.0;
/// The time limit of a program that is given none.
const PATIENCE: f64 = 600.0;
/// The status with which cflreach reports a limit.
const LIMIT_REACHED: i32 = 3;

/// A command line to be timed, as in
/// `Program::new(binary).arg("query").arg(graph).words("--preset alias --count").counting(42)`.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    arguments: Vec<OsString>,
    count: Option<u64>,
    seconds: f64,
}

impl Program {
    pub(crate) fn new(program: impl AsRef<OsStr>) -> Self {
        Self { arguments: Vec::new(), count: None, seconds: PATIENCE }.arg(program)
    }

    /// A fresh process in which `group` runs with `Options::worker`. Further arguments are its
    /// `Options::rest`.
    pub(crate) fn worker(group: &str) -> Result<Self> {
        Ok(Self::new(std::env::current_exe()?).arg(group).words("--worker --"))
    }

    pub(crate) fn arg(mut self, argument: impl AsRef<OsStr>) -> Self {
        self.arguments.push(argument.as_ref().to_owned());
        self
    }

    /// Adds each word of `text` as an argument.
    pub(crate) fn words(self, text: &str) -> Self {
        text.split_whitespace().fold(self, Self::arg)
    }

    /// Each run that finishes must print this number. Without one, the output is dropped.
    pub(crate) fn counting(self, count: impl Into<Option<u64>>) -> Self {
        Self { count: count.into(), ..self }
    }

    pub(crate) fn limited(self, seconds: f64) -> Self {
        Self { seconds, ..self }
    }

    pub(crate) fn run(&self) -> Result<Measure> {
        Ok(self.launch(self.count.is_some())?.0)
    }

    /// Also returns what it has printed, which is nothing if it was stopped.
    pub(crate) fn run_and_read(&self) -> Result<(Measure, String)> {
        self.launch(true)
    }

    /// The numbers that it prints. It must finish.
    pub(crate) fn numbers<const N: usize>(&self) -> Result<([f64; N], Measure)> {
        let (measure, printed) = self.run_and_read()?;
        let numbers = Vec::from_iter(printed.split_whitespace().flat_map(str::parse::<f64>));
        let problem = || format!("{:?} was stopped, or did not print {N} numbers", self.arguments);
        Ok((numbers.try_into().ok().with_context(problem)?, measure))
    }

    fn launch(&self, keeps_output: bool) -> Result<(Measure, String)> {
        let (report, arguments) = (tempfile::NamedTempFile::new()?, &self.arguments);
        let mut command = Command::new(std::env::current_exe()?);
        command.arg(MEASURE).arg(report.path()).arg(self.seconds.to_string()).args(arguments);
        let done =
            command.stdout(if keeps_output { Stdio::piped() } else { Stdio::null() }).output()?;
        let [printed, errors] = [&done.stdout, &done.stderr].map(|it| String::from_utf8_lossy(it));
        ensure!(done.status.success(), "{errors}");
        let (seconds, bytes, code, signal): (f64, f64, Option<i32>, Option<i32>) =
            serde_json::from_reader(report)?;
        let measure = Measure { seconds, megabytes: bytes / 1e6, finished: code == Some(0) };
        if measure.finished {
            if let Some(count) = self.count {
                let is_printed = printed.split_whitespace().any(|word| word.parse() == Ok(count));
                ensure!(is_printed, "{arguments:?} should count {count}, but prints {printed}");
            }
            return Ok((measure, printed.into_owned()));
        }
        // The time limit kills, and so does the system when memory runs out. A crash is an error.
        let is_stopped = signal == Some(Signal::KILL.as_raw()) || code == Some(LIMIT_REACHED);
        ensure!(is_stopped, "{arguments:?} failed: {errors}");
        Ok((measure, String::new()))
    }
}

/// `REPORT SECONDS PROGRAM ARGUMENT…`: runs the program, and writes its time, peak and status into
/// the report. This needs a process of its own, because a child's peak starts at its parent's.
pub(crate) fn measure(arguments: &[String]) -> Result<()> {
    let [report, seconds, program, arguments @ ..] = arguments else { bail!("too few arguments") };
    let limit = Duration::try_from_secs_f64(seconds.parse()?)?;
    let (interrupt, interrupted) = std::sync::mpsc::channel();
    ctrlc::set_handler(move || _ = interrupt.send(()))?;

    let began = Instant::now();
    // With a group of its own, what it has started is stopped with it.
    let child = Command::new(program).args(arguments).stdin(Stdio::null()).process_group(0).spawn();
    let mut child = child.with_context(|| format!("cannot run {program}"))?;
    let group = Pid::from_child(&child);
    std::thread::spawn(move || {
        _ = interrupted.recv_timeout(limit);
        kill_process_group(group, Signal::KILL)
    });
    let wait4::ResUse { status, rusage } = child.wait4()?;
    let figures = (began.elapsed().as_secs_f64(), rusage.maxrss, status.code(), status.signal());
    Ok(std::fs::write(report, serde_json::to_vec(&figures)?)?)
}

/// What a run took. It is shown as `0.016 s, 9 MB`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measure {
    pub(crate) seconds: f64,
    pub(crate) megabytes: f64,
    /// If not, both figures are lower bounds.
    pub(crate) finished: bool,
}

impl Measure {
    fn bound(&self) -> &'static str {
        if self.finished { "" } else { "> " }
    }

    /// Its time over that of `ours`.
    pub(crate) fn over(self, ours: Self) -> String {
        let ratio = self.seconds / ours.seconds;
        let digits = usize::from(ratio < 2.0) + usize::from(ratio < 20.0);
        match (self.finished, ours.finished) {
            (false, false) => "?".to_owned(),
            (true, false) => format!("< {ratio:.digits$}×"),
            (_, true) => format!("{}{ratio:.digits$}×", self.bound()),
        }
    }

    /// Its figures, with its time over that of `ours`.
    pub(crate) fn beside(self, ours: Self) -> String {
        format!("{self} ({})", self.over(ours))
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = if self.seconds < 1.0 { 3 } else { 1 };
        write!(f, "{}{:.digits$} s, {:.0} MB", self.bound(), self.seconds, self.megabytes)
    }
}

/// Runs the programs in turn, and gives the run with the median time of each.
pub(crate) fn race(programs: &[Program]) -> Result<Vec<Measure>> {
    let mut all = vec![Vec::<Measure>::new(); programs.len()];
    for _ in 0..runs(RUNS) {
        for (program, runs) in programs.iter().zip(&mut all) {
            if runs.iter().map(|run| run.seconds).sum::<f64>() < ENOUGH
                && runs.iter().all(|run| run.finished)
            {
                runs.push(program.run()?);
            }
        }
    }
    all.iter_mut().for_each(|runs| runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds)));
    Ok(all.iter().map(|runs| runs[(runs.len() - 1) / 2]).collect())
}

/// [`race`] for a fixed number of programs.
pub(crate) fn race_of<const N: usize>(programs: [Program; N]) -> Result<[Measure; N]> {
    let measures = race(&programs)?;
    Ok(std::array::from_fn(|at| measures[at]))
}
