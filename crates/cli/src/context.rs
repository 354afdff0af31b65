//! What every subcommand works with: its inputs, its output, its budget and standard error.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use anyhow::{Context as _, Result};
use cflreach::Budget;
use cflreach::formats::{Names, Text};

use crate::options::Common;
use crate::output;

#[derive(Debug)]
pub(crate) struct Context {
    options: Common,
    budget: Budget,
}

impl Context {
    pub(crate) fn new(options: Common) -> Result<Self> {
        if let Some(threads) = options.threads {
            let cores = std::thread::available_parallelism().unwrap_or(threads);
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.min(cores).get());
            pool.use_current_thread().build_global()?;
        }
        let mut budget = Budget::new();
        if let Some(bytes) = options.max_memory {
            budget = budget.with_memory(bytes);
        }
        if let Some(timeout) = options.timeout {
            budget = budget.with_timeout(timeout);
        }
        Ok(Self { options, budget })
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    pub(crate) fn json(&self) -> bool {
        self.options.json
    }

    /// Reads a file, or standard input for `-`.
    pub(crate) fn read(&self, path: &Path) -> Result<Text> {
        if path == Path::new("-") {
            return Ok(Text::read("<stdin>", io::stdin().lock(), &self.budget)?);
        }
        let name = path.display().to_string();
        let file = File::open(path).with_context(|| format!("cannot open {name}"))?;
        Ok(Text::read(&name, file, &self.budget)?)
    }

    /// Lets `print` write the result, to the `-o` file or to standard output.
    pub(crate) fn print(&self, print: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        output::write(self.options.output.as_deref(), print)
    }

    /// Prints a result that is one number.
    pub(crate) fn print_count(&self, count: impl Display) -> Result<()> {
        self.print(|out| {
            Ok(if self.json() {
                writeln!(out, "{{\"count\":{count}}}")
            } else {
                writeln!(out, "{count}")
            }?)
        })
    }

    pub(crate) fn warn(&self, message: impl Display) {
        let _ = writeln!(io::stderr(), "warning: {message}");
    }

    /// Prints one line of `--stats`.
    pub(crate) fn stat(&self, name: &str, value: impl Display) {
        if self.options.stats {
            let _ = writeln!(io::stderr(), "{name}\t{value}");
        }
    }

    /// Runs one phase, and gives its time to `--stats`.
    pub(crate) fn timed<T>(&self, phase: &str, work: impl FnOnce() -> T) -> T {
        let began = Instant::now();
        let result = work();
        let seconds = began.elapsed().as_secs_f64();
        self.stat(&format!("{phase} seconds"), format_args!("{seconds:.4}"));
        result
    }
}

/// The vertex that an option such as `--from` names.
pub(crate) fn vertex(vertices: &Names, name: &str) -> Result<u32> {
    vertices.id(name).with_context(|| format!("the graph has no vertex `{name}`"))
}
