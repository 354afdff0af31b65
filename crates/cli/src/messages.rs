//! Standard error: whole lines, and below them one line of progress that is drawn over.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use clap::builder::styling::{AnsiColor, Style};

use crate::patient::Patient;

struct ProgressLine {
    /// How many columns it covers now.
    width: usize,
    is_over: bool,
}

static PROGRESS: Mutex<ProgressLine> = Mutex::new(ProgressLine { width: 0, is_over: false });

fn without_progress(then: impl FnOnce(&mut ProgressLine)) {
    let mut line = PROGRESS.lock().unwrap_or_else(PoisonError::into_inner);
    let width = std::mem::take(&mut line.width);
    if width > 0 {
        let _ = io::stderr().write_all(format!("\r{:width$}\r", "").as_bytes());
    }
    then(&mut line);
}

pub(crate) fn progress(text: &str) {
    without_progress(|line| {
        if !line.is_over {
            line.width = text.len();
            let _ = io::stderr().write_all(text.as_bytes());
        }
    });
}

pub(crate) fn end_progress() {
    without_progress(|line| line.is_over = true);
}

pub(crate) fn plain(text: impl Display) {
    without_progress(|_| drop(writeln!(Patient(io::stderr()), "{text}")));
}

pub(crate) fn error(text: impl Display) {
    titled("error", AnsiColor::Red, text);
}

pub(crate) fn warning(text: impl Display) {
    titled("warning", AnsiColor::Yellow, text);
}

pub(crate) fn hint(text: impl Display) {
    titled("hint", AnsiColor::Cyan, text);
}

/// The title has a colour only on a terminal, and not if `NO_COLOR` is set.
fn titled(title: &str, colour: AnsiColor, text: impl Display) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    // Messages quote the input, which must not steer the terminal.
    let text = text.to_string().replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
    without_progress(|_| {
        drop(writeln!(Patient(anstream::stderr()), "{style}{title}:{style:#} {text}"))
    });
}
