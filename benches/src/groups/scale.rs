//! Large problems, made of the last value-flow case and the last closure case.

use std::fs;

use anyhow::Result;

use crate::cases::{self, Case, Question};
use crate::generate::variants::joined_copies;
use crate::options::Options;
use crate::process::{Program, race_of};
use crate::table::{Table, grouped};

/// About so many edges are in the smaller graph of copies.
const EDGES: usize = 7_000_000;
const LITTLE_MEMORY: &str = "--max-memory 150M";

pub(super) fn run(options: &Options) -> Result<()> {
    let cases = cases::chosen(options)?;
    let last = |question| cases.iter().rfind(|case| case.question == Some(question));
    if let Some(case) = last("value-flow".parse()?) {
        growth(options, case)?;
    }
    last(Question::Closure).map_or(Ok(()), |case| blocks(options, case.clone()))
}

fn growth(options: &Options, one: &Case) -> Result<()> {
    let (product, text) = (options.product()?, fs::read_to_string(&one.graph)?);
    let copies = format!("Copies of {}", one.name);
    let table = Table::new([&copies, "Pairs", "All threads", "One thread"]);
    let fewer =
        (options.size(EDGES, 0) as f64 / text.lines().count() as f64).round().max(1.0) as usize;
    for count in [fewer, 10 * fewer] {
        let file = tempfile::NamedTempFile::new()?;
        fs::write(&file, joined_copies(&text, count))?;
        let case = Case { graph: file.path().to_owned(), count: None, ..one.clone() };
        let case = case.counted(&product, options.timeout())?;
        let program = case.counting(&product).limited(options.timeout());
        let [all, alone] = race_of([program.clone(), program.words("--threads 1")])?;
        let pairs = case.count.map(grouped).unwrap_or_default();
        table.row([count.to_string(), pairs, all.to_string(), alone.beside(all)]);
    }
    Ok(())
}

fn blocks(options: &Options, case: Case) -> Result<()> {
    let product = options.product()?;
    let case = case.counted(&product, options.timeout())?;
    let table = Table::new([&case.name, "Without a limit", &format!("With `{LITTLE_MEMORY}`")]);
    for (subcommand, question) in [("closure", "--strict"), ("query", "-e e+")] {
        let program = Program::new(&product).arg(subcommand).arg(&case.graph).words(question);
        let program = program.arg("--count").counting(case.count).limited(options.timeout());
        let [whole, limited] = race_of([program.clone(), program.words(LITTLE_MEMORY)])?;
        table.row([format!("`{subcommand} {question}`"), whole.to_string(), limited.beside(whole)]);
    }
    Ok(())
}
