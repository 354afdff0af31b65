//! Standard output, or a file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cflreach_frontend::write::Out;

use crate::destination::Destination;
use crate::draft::{self, Draft};
use crate::messages;
use crate::patient::Patient;

#[derive(Debug)]
pub(crate) enum Output {
    Standard,
    /// The path as the user gave it, and where that leads.
    File(PathBuf, Destination),
}

impl Output {
    /// Fails at once if the file's folder is missing, rather than after all the work.
    pub(crate) fn new(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Self::Standard);
        };
        let destination = Destination::of(path).with_context(|| cannot_write(path))?;
        if let Destination::Place(place) = &destination {
            fs::metadata(draft::folder(place)).with_context(|| cannot_write(path))?;
        }
        Ok(Self::File(path.to_owned(), destination))
    }

    pub(crate) fn is_terminal(&self) -> bool {
        matches!(self, Self::Standard) && io::stdout().is_terminal()
    }

    /// A warning, if its name promises other than the format with the extension `written`.
    pub(crate) fn broken_promise(&self, written: Option<&str>) -> Option<String> {
        let Self::File(path, _) = self else { return None };
        let (promised, written) =
            (path.extension()?.to_str()?.to_lowercase(), written.unwrap_or("tsv"));
        let remedy = match &*promised {
            same if same == written => return None,
            "tsv" | "csv" | "json" | "parquet" => {
                format!("`--output-format {promised}` writes what its name says")
            }
            "gz" | "zst" | "xz" | "bz2" | "zip" => {
                "to compress it, pipe it through another program".into()
            }
            "jsonl" | "ndjson" | "arrow" | "feather" | "xlsx" | "xls" | "pq" => {
                "`--output-format` names the others".into()
            }
            _ => return None,
        };
        Some(format!("{} is written as plain {written}; {remedy}", path.display()))
    }

    pub(crate) fn write(&self, print: impl FnOnce(Out<'_>) -> Result<()>) -> Result<()> {
        match self {
            Self::File(path, Destination::Place(place)) => {
                write_file(place, print).with_context(|| cannot_write(path))
            }
            Self::File(path, Destination::Descriptor(file)) => {
                messages::end_progress();
                buffered(file, print).with_context(|| cannot_write(path))
            }
            Self::Standard => {
                // What goes into a pipe may well reach the terminal.
                if !Path::new("/dev/stdout").is_file() {
                    messages::end_progress();
                }
                buffered(io::stdout(), print)
            }
        }
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

fn write_file(path: &Path, print: impl FnOnce(Out<'_>) -> Result<()>) -> Result<()> {
    let old = fs::metadata(path).ok();
    // Renaming over a device or a pipe would destroy it.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return buffered(File::options().write(true).open(path)?, print);
    }
    let draft = Draft::new(path)?;
    if let Some(old) = old {
        draft.file.set_permissions(old.permissions())?;
    }
    buffered(&draft.file, print)?;
    Ok(draft.finish()?)
}

fn buffered(out: impl Write + Send, print: impl FnOnce(Out<'_>) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, Patient(out));
    // A reader that has had enough is no failure, and the command goes on to its own status.
    let is_closed = |cause: &(dyn std::error::Error + 'static)| {
        cause.downcast_ref::<io::Error>().is_some_and(|it| it.kind() == io::ErrorKind::BrokenPipe)
    };
    print(&mut out)
        .and_then(|()| Ok(out.flush()?))
        .or_else(|error| if error.chain().any(is_closed) { Ok(()) } else { Err(error) })
}
