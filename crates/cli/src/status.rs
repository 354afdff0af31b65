//! How the program ends.

use std::io::{self, Write};
use std::process::ExitCode;

use cflreach::Exhausted;

pub(crate) const HELP: &str = "Exit status: 0 done; 1 the one thing asked for does not exist; \
2 bad input or usage; 3 a limit was reached.";

/// How a command that ran to its end turned out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Done,
    /// The one pair, path or configuration that was asked for does not exist.
    Absent,
}

/// Prints the error, if any, and gives the exit status.
pub(crate) fn report(result: anyhow::Result<Outcome>) -> ExitCode {
    let error = match result {
        Ok(Outcome::Done) => return ExitCode::SUCCESS,
        Ok(Outcome::Absent) => return ExitCode::from(1),
        Err(error) => error,
    };
    let mut io_errors = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    if io_errors.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let _ = writeln!(io::stderr(), "error: {error:#}");
    ExitCode::from(if error.chain().any(|cause| cause.is::<Exhausted>()) { 3 } else { 2 })
}
