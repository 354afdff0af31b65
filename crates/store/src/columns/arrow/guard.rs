//! Arrow's decoders panic on some damaged files. That must reach the user as the file's error.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Fault;

thread_local! {
    static DECODING: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// What to say first of any fault in a file.
pub(super) struct Complaint {
    pub(super) file: String,
    pub(super) what: String,
}

/// The error that a panic of this thread now stands for, if any. It is for the panic hook of a program that cannot unwind.
#[doc(hidden)]
pub fn fault_being_decoded() -> Option<String> {
    DECODING.with_borrow(Clone::clone)
}

pub(super) fn guarded<T>(
    Complaint { file, what }: &Complaint,
    decode: impl FnOnce() -> Result<T, Fault>,
) -> Result<T, String> {
    DECODING.set(Some(format!("{file}: {what}")));
    let outcome = catch_unwind(AssertUnwindSafe(decode));
    DECODING.set(None);
    outcome.map_err(|_| what.clone())?.map_err(|fault| format!("{what} ({fault})"))
}
