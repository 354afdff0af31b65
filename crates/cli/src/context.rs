//! What every subcommand works with: its inputs, its output, its budget and standard error.

use std::fmt::Display;
use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context as _, Result, ensure};
use cflreach::Budget;
use cflreach::formats::{Encoding, Source, Text};
use cflreach_frontend::write::{self, Format, Item, Out, Writer};
use cflreach_frontend::{Listener, timed};

use crate::known::Known;
use crate::messages;
use crate::options::Common;
use crate::output::Output;
use crate::status::Outcome;
use crate::watchdog::Watchdog;
use cflreach_frontend::vertices::Shown;

/// A terminal takes seconds to show this many pairs.
const MANY_PAIRS: u64 = 1_000_000;

#[derive(Debug)]
pub(crate) struct Context {
    options: Common,
    output: Output,
    watchdog: Watchdog,
    budget: Budget,
    has_read_stdin: AtomicBool,
    known: OnceLock<Known>,
}

impl Context {
    pub(crate) fn new(options: Common) -> Result<Self> {
        // As one of the pool, this thread shares its loops without going to sleep.
        let mut pool = rayon::ThreadPoolBuilder::new().use_current_thread();
        if let Some(threads) = options.threads {
            let cores = std::thread::available_parallelism().unwrap_or(threads);
            pool = pool.num_threads(threads.min(cores).get());
        }
        pool.build_global()?;
        let output = Output::new(options.output.as_deref())?;
        let watchdog = Watchdog::start(options.timeout, options.max_memory)?;
        Ok(Self {
            options,
            output,
            budget: watchdog.budget(),
            watchdog,
            has_read_stdin: false.into(),
            known: OnceLock::new(),
        })
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    /// The budget, with at most `bytes` of memory unless `--max-memory` says otherwise.
    pub(crate) fn budget_by_default(&self, bytes: usize) -> Budget {
        let available = self.budget.memory().unwrap_or(bytes);
        self.budget.clone().with_memory(self.options.max_memory.unwrap_or(bytes.min(available)))
    }

    /// To be called once, when the graph has been read.
    pub(crate) fn learn(&self, known: Known) {
        self.known.set(known).expect("a command reads one graph");
    }

    /// What the options say of the graph's vertices.
    pub(crate) fn known(&self) -> &Known {
        self.known.get_or_init(Known::default)
    }

    pub(crate) fn has_output_option(&self) -> bool {
        self.options.output.is_some()
    }

    pub(crate) fn output(&self) -> &Output {
        &self.output
    }

    pub(crate) fn encoding(&self) -> Option<Encoding> {
        self.options.encoding
    }

    /// Opens a file, or standard input for `-`.
    pub(crate) fn open(&self, path: &Path) -> Result<Source<'static>> {
        let source = if path == Path::new("-") {
            let is_spent = self.has_read_stdin.swap(true, Ordering::Relaxed);
            ensure!(!is_spent, "only one of the files can be standard input");
            Source::new("<stdin>", io::stdin())
        } else {
            let name = path.display().to_string();
            let file = File::open(path).with_context(|| format!("cannot open {name}"))?;
            Source::file(name, file)
        };
        Ok(source.with_encoding(self.encoding()))
    }

    /// Reads all of a file, or of standard input for `-`.
    pub(crate) fn read(&self, path: &Path) -> Result<Text> {
        let (text, account) = self.open(path)?.into_text(&self.budget)?;
        account.warnings().for_each(|warning| self.warn(warning));
        Ok(text)
    }

    /// Lets `print` write the result, to the `-o` file or to standard output.
    pub(crate) fn print(&self, print: impl FnOnce(Out<'_>) -> Result<()>) -> Result<()> {
        self.print_to(None, print)
    }

    /// As `print`, but to `file` if there is one.
    pub(crate) fn print_to(
        &self,
        file: Option<&Output>,
        print: impl FnOnce(Out<'_>) -> Result<()>,
    ) -> Result<()> {
        self.watchdog.check()?;
        file.unwrap_or(&self.output).write(print)
    }

    /// Lets `write` give the answer, in the format that was asked for.
    pub(crate) fn show(&self, write: impl FnOnce(&mut Writer<'_>) -> Result<()>) -> Result<()> {
        self.show_in(None, write)
    }

    /// As `show`, but in `file` if there is one.
    pub(crate) fn show_in(
        &self,
        file: Option<&Output>,
        write: impl FnOnce(&mut Writer<'_>) -> Result<()>,
    ) -> Result<()> {
        if let Some(promise) =
            self.output.broken_promise(self.format().extension()).filter(|_| file.is_none())
        {
            self.warn(promise);
        }
        ensure!(
            self.format().extension() != Some("parquet")
                || !file.unwrap_or(&self.output).is_terminal(),
            "Parquet is not for a terminal; give -o FILE"
        );
        self.print_to(file, |out| Writer::run(out, self.format(), self, write))
    }

    pub(crate) fn format(&self) -> &'static dyn Format {
        self.options.output_format.unwrap_or(if self.options.json {
            &write::Json
        } else {
            &write::Text
        })
    }

    /// Prints a result that is one number.
    pub(crate) fn print_count(&self, count: impl Display) -> Result<()> {
        self.show(|writer| writer.member("count", Item::Number(&count)))
    }

    /// Says that the one path that was asked for is not there.
    pub(crate) fn show_no_path(&self, message: impl Display) -> Result<Outcome> {
        self.warn(message);
        self.show(|writer| writer.no_path())?;
        Ok(Outcome::Absent)
    }

    pub(crate) fn warn(&self, message: impl Display) {
        messages::warning(message);
    }

    /// Prints one line of `--stats`.
    pub(crate) fn stat(&self, name: &str, value: impl Display) {
        if self.options.stats {
            messages::plain(format_args!("{name}\t{value}"));
        }
    }

    /// Runs one phase, and gives its time to `--stats`.
    pub(crate) fn timed<T>(&self, phase: &str, work: impl FnOnce() -> T) -> T {
        timed(self, phase, work)
    }
}

impl Listener for Context {
    /// The budget, less the memory that the process holds now.
    fn budget_left(&self) -> Budget {
        self.watchdog.budget()
    }

    fn warn(&self, message: &dyn Display) {
        self.warn(message);
    }

    fn shown(&self) -> Option<&Shown> {
        self.known.get()?.shown.as_ref()
    }

    fn expect_pairs(&self, count: &dyn Fn() -> u64) {
        if self.output.is_terminal() && count() >= MANY_PAIRS {
            messages::hint(
                "over a million pairs follow; --count prints their number, and -o FILE saves them",
            );
        }
    }

    fn stat(&self, name: &str, value: &dyn Display) {
        self.stat(name, value);
    }
}
