//! The options that every subcommand takes.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use cflreach::formats::Encoding;
use cflreach_frontend::choices::{Choice, OUTPUT_FORMATS, named};
use cflreach_frontend::memory::parse_size;
use cflreach_frontend::write::Format;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Common options")]
pub(crate) struct Common {
    /// Write the result to FILE, which appears whole or not at all
    #[arg(short, long, global = true, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,

    /// Print the result as JSON
    #[arg(long, global = true)]
    pub(crate) json: bool,

    /// How a result that is a table is written [default: tsv]
    #[arg(long, global = true, value_name = "NAME", conflicts_with = "json", value_parser = one_of(OUTPUT_FORMATS))]
    pub(crate) output_format: Option<&'static dyn Format>,

    /// Print sizes, times and choices to standard error
    #[arg(long, global = true)]
    pub(crate) stats: bool,

    /// Use at most N threads [default: one per core]
    #[arg(long, global = true, value_name = "N")]
    pub(crate) threads: Option<NonZeroUsize>,

    /// Stop with status 3 rather than use more memory than SIZE, such as 500M or 8G
    /// [default: what the machine or its control group has free]
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_size)]
    pub(crate) max_memory: Option<usize>,

    /// Stop with status 3 after this long
    #[arg(long, global = true, value_name = "SECONDS", value_parser = parse_seconds)]
    pub(crate) timeout: Option<Duration>,

    /// The encoding of files that are not UTF-8 or UTF-16, such as windows-1252
    #[arg(long, global = true, value_name = "NAME", value_parser = parse_encoding)]
    pub(crate) encoding: Option<Encoding>,
}

pub(crate) fn one_of<T: Copy + Send + Sync>(
    choices: &'static [Choice<T>],
) -> impl TypedValueParser<Value = T> {
    let value = |&(name, _, help): &Choice<T>| match help {
        "" => PossibleValue::new(name),
        help => PossibleValue::new(name).help(help),
    };
    PossibleValuesParser::new(choices.iter().map(value))
        .try_map(|name| named(choices, &name).ok_or("no such name"))
}

fn parse_encoding(label: &str) -> Result<Encoding, &'static str> {
    Encoding::for_label(label).ok_or("expected a name such as windows-1252, koi8-r or shift_jis")
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds")
}
