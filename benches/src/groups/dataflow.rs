//! The example `uninitialized` of cflreach-dataflow beside ascent, on a generated program and on the `.icfg` files
//! that are named after `--`.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use fastrand::Rng;

use crate::cases::scratch_file;
use crate::options::Options;
use crate::peers::tabulation;
use crate::process::{Program, race_of};
use crate::table::{Table, grouped};
use crate::uninitialized::{self, language::Code};

pub(super) fn run(options: &Options) -> Result<()> {
    if let ([way, file], true) = (&options.rest[..], options.worker) {
        let code = Code::from_icfg(&std::fs::read(file)?).map_err(|it| anyhow!("{file}:{it}"))?;
        match way.as_str() {
            "ascent" => println!("{}", tabulation::count(&code)),
            way => println!(
                "{}",
                uninitialized::count(&code, way == "sets").map_err(|it| anyhow!(it))?
            ),
        }
        return Ok(());
    }
    let generated = scratch_file("generated.icfg", program(options.size(500, 20)))?;
    let table = Table::new(["Program", "Facts", "cflreach, by sets", "By facts", "ascent"]);
    for file in [generated].into_iter().chain(options.rest.iter().map(PathBuf::from)) {
        let solve = |way| {
            anyhow::Ok(Program::worker("dataflow")?.arg(way).arg(&file).limited(options.timeout()))
        };
        let ([count], _) = solve("sets")?.numbers()?;
        let ways = [solve("sets")?, solve("facts")?, solve("ascent")?];
        let [sets, facts, peer] = race_of(ways.map(|way| way.counting(count as u64)))?;
        let name = file.file_name().unwrap_or_default().display().to_string();
        table.row([
            name,
            grouped(count as u64),
            sets.to_string(),
            facts.beside(sets),
            peer.beside(sets),
        ]);
    }
    table.note("Whole processes, each on one thread and with the same reader.");
    Ok(())
}

/// Functions of 100 statements with branches, loops and calls, over 3 parameters and 40 more variables.
fn program(functions: u32) -> String {
    const STATEMENTS: u32 = 100;
    let (mut random, mut text) = (Rng::with_seed(1), String::new());
    for function in 0..functions {
        let first = function * STATEMENTS;
        text += &format!("F f{function} {first} 3\n");
        for at in first..first + STATEMENTS - 1 {
            let ([to, a, b], next) = ([(); 3].map(|()| random.u32(1..=43)), at + 1);
            text += &match random.u8(..10) {
                _ if at < first + 20 => format!("N gen {} 0 - {next}\n", 4 + at - first),
                0 => format!("N call {to} {} {a},{b} {next}\n", random.u32(..functions)),
                1 => format!("N asg 0 0 {a} {next},{}\n", first + random.u32(20..STATEMENTS)),
                _ => format!("N asg {to} 0 {a},{b} {next}\n"),
            };
        }
        text += &format!("N ret 0 0 {} -\n", random.u32(1..=43));
    }
    text
}
