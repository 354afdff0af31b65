//! How the program ends.

use std::error::Error;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, panic};

use cflreach::{Exhausted, datalog, formats};
use cflreach_frontend::LimitReached;
use signal_hook::consts::SIGABRT;

use crate::{draft, messages};

const ABSENT: u8 = 1;
const BAD_INPUT: u8 = 2;
const LIMIT: u8 = 3;
const TIME_FOR_LAST_WORDS: std::time::Duration = std::time::Duration::from_millis(250);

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
    // Whichever thread comes first says how the program ends.
    std::mem::forget(draft::abandon());
    messages::end_progress();
    let error = match result {
        Ok(Outcome::Done) => return ExitCode::SUCCESS,
        Ok(Outcome::Absent) => return ExitCode::from(ABSENT),
        Err(error) => error,
    };
    let mut io_errors = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    if io_errors.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    messages::error(format_args!("{error:#}"));
    let in_program = || error.downcast_ref().and_then(datalog::Error::excerpt);
    if let Some(excerpt) =
        error.downcast_ref().and_then(formats::Error::excerpt).or_else(in_program)
    {
        messages::plain(excerpt);
    }
    ExitCode::from(if error.chain().any(is_limit) { LIMIT } else { BAD_INPUT })
}

fn is_limit(cause: &(dyn Error + 'static)) -> bool {
    cause.is::<Exhausted>()
        || cause.is::<LimitReached>()
        || cause.downcast_ref().is_some_and(formats::Error::is_limit)
        || cause.downcast_ref().is_some_and(datalog::Error::is_limit)
}

/// Ends the program from any thread, whatever the others are doing.
pub(crate) fn stop_at(limit: &LimitReached) -> ! {
    // Standard error may be a pipe that nobody reads.
    let _ = std::thread::Builder::new().stack_size(1 << 16).spawn(|| {
        std::thread::sleep(TIME_FOR_LAST_WORDS);
        signal_hook::low_level::exit(LIMIT.into())
    });
    let _forever = draft::abandon();
    messages::end_progress();
    messages::error(limit);
    // `process::exit` would flush standard output, and wait for a full pipe.
    signal_hook::low_level::exit(LIMIT.into())
}

/// Where the system refuses memory, as under `ulimit -v`, Rust says so and aborts, as it does
/// when a stack is full. Those are limits too. An abort after a panic stays an abort,
/// unless a damaged file has made a foreign decoder panic.
pub(crate) fn catch_failed_allocations() {
    let is_sound = Arc::new(AtomicBool::new(true));
    let flag = Arc::clone(&is_sound);
    let _ = signal_hook::flag::register_conditional_shutdown(SIGABRT, LIMIT.into(), flag);
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        #[cfg(feature = "arrow")]
        if let Some(fault) = formats::fault_being_decoded() {
            let _forever = draft::abandon();
            messages::error(fault);
            signal_hook::low_level::exit(BAD_INPUT.into())
        }
        is_sound.store(false, Ordering::SeqCst);
        print(info);
    }));
}
