//! Printing what is reachable, and runs.

use std::borrow::Cow;
use std::io::Write;

use anyhow::Result;
use cflreach::formats::quote;

use super::Job;
use crate::status::{LimitReached, Outcome};

/// A node or a state, and then a stack from its top.
pub(super) type Line<'a> = Vec<Cow<'a, str>>;

pub(super) struct Trace<'a, 'b> {
    /// `None` if it is too large to count.
    pub(super) length: Option<u128>,
    pub(super) lines: &'b mut dyn Iterator<Item = Line<'a>>,
}

pub(super) fn list<'a>(
    job: &Job,
    lines: impl ExactSizeIterator<Item = Line<'a>>,
) -> Result<Outcome> {
    if job.arguments.count {
        job.context.print_count(lines.len())?;
    } else {
        job.context.print(|out| {
            json(job, out, "{\"reachable\":")?;
            write_lines(job, out, lines)?;
            json(job, out, "}\n")
        })?;
    }
    Ok(Outcome::Done)
}

pub(super) fn verdict(
    job: &Job,
    is_reachable: bool,
    weight: Option<u128>,
    trace: Option<Trace>,
) -> Result<Outcome> {
    if let Some(Trace { length, .. }) = trace
        && length.is_none_or(|length| length > job.arguments.max_steps)
    {
        let length = length.map_or("at least 2^128 - 1".into(), |length| length.to_string());
        let message =
            format!("it is reachable, but the run has {length} steps, which is over --max-steps");
        return Err(LimitReached(message).into());
    }
    job.context.print(|out| {
        if job.context.json() {
            write!(out, "{{\"reachable\":{is_reachable}")?;
            weight.map_or(Ok(()), |weight| write!(out, ",\"weight\":{weight}"))?;
        } else {
            writeln!(out, "{}", if is_reachable { "reachable" } else { "unreachable" })?;
            weight.map_or(Ok(()), |weight| writeln!(out, "{weight}"))?;
        }
        if let Some(trace) = trace {
            json(job, out, ",\"trace\":")?;
            write_lines(job, out, trace.lines)?;
        }
        json(job, out, "}\n")
    })?;
    Ok(if is_reachable { Outcome::Done } else { Outcome::Absent })
}

/// Tab-separated lines, or a JSON array of arrays.
fn write_lines<'a>(
    job: &Job,
    out: &mut dyn Write,
    lines: impl Iterator<Item = Line<'a>>,
) -> Result<()> {
    json(job, out, "[")?;
    for (index, line) in lines.enumerate() {
        job.context.budget().check(0)?;
        if job.context.json() {
            write!(
                out,
                "{}\n{}",
                if index == 0 { "" } else { "," },
                serde_json::to_string(&line)?
            )?;
        } else {
            writeln!(
                out,
                "{}",
                line.iter().map(|name| quote(name)).collect::<Vec<_>>().join("\t")
            )?;
        }
    }
    json(job, out, "\n]")
}

/// Writes punctuation that only JSON has.
fn json(job: &Job, out: &mut dyn Write, text: &str) -> Result<()> {
    if job.context.json() {
        out.write_all(text.as_bytes())?;
    }
    Ok(())
}
