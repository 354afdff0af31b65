//! `cflreach datalog` beside ascent, on an analysis whose rows repeat and on joins with nothing to share.
// The macro's expansion does not pass these.
#![allow(clippy::all, unreachable_pub)]

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use ascent::ascent;
use fastrand::Rng;

use crate::options::Options;
use crate::process::{Program, race_of};
use crate::table::{Table, grouped};

const REACHING: &str = "
    .decl next, def, kills, reaches(x: number, y: number)
    .input next, def
    .printsize reaches
    kills(p, d) :- def(p, v), def(d, v).
    reaches(q, d) :- def(d, _), next(d, q).
    reaches(q, d) :- reaches(p, d), !kills(p, d), next(p, q).";

const SPARSE: &str = "
    .decl start, state(a: number, b: number, c: number, d: number, e: number)
    .decl step(a: number, b: number, c: number, d: number)
    .input start, step
    .printsize state
    state(a, b, c, d, e) :- start(a, b, c, d, e).
    state(x, y, d, e, c) :- state(a, b, c, d, e), step(a, b, x, y).";

ascent! {
    struct Reaching;
    relation next(u32, u32);
    relation def(u32, u32);
    relation kills(u32, u32);
    relation reaches(u32, u32);
    kills(p, d) <-- def(p, v), def(d, v);
    reaches(q, d) <-- def(d, _), next(d, q);
    reaches(q, d) <-- reaches(p, d), !kills(p, d), next(p, q);
}

ascent! {
    struct Sparse;
    relation start(u32, u32, u32, u32, u32);
    relation step(u32, u32, u32, u32);
    relation state(u32, u32, u32, u32, u32);
    state(a, b, c, d, e) <-- start(a, b, c, d, e);
    state(x, y, d, e, c) <-- state(a, b, c, d, e), step(a, b, x, y);
}

pub(super) fn run(options: &Options) -> Result<()> {
    if let ([case, folder], true) = (&options.rest[..], options.worker) {
        println!("{}", with_ascent(case, Path::new(folder))?);
        return Ok(());
    }
    let (product, folder) = (options.product()?, tempfile::tempdir()?);
    write_facts(folder.path(), options.size(100_000, 1000))?;
    let table = Table::new(["Program", "Tuples", "cflreach", "ascent"]);
    for (case, text) in [("reaching", REACHING), ("sparse", SPARSE)] {
        let file = folder.path().join("program.dl");
        fs::write(&file, text)?;
        let ours = Program::new(&product).arg("datalog").arg(&file).arg("-F").arg(folder.path());
        let theirs = Program::worker("datalog")?.arg(case).arg(folder.path());
        let count = theirs.run_and_read()?.1;
        ensure!(
            ours.run_and_read()?.1.split('\t').nth(1) == Some(&count),
            "the sizes of {case} differ"
        );
        let [ours, theirs] = race_of([ours, theirs])?;
        table.row([
            case.to_owned(),
            grouped(count.trim().parse()?),
            ours.to_string(),
            theirs.beside(ours),
        ]);
    }
    table.note("ascent is compiled for each program beforehand, and runs on one thread.");
    Ok(())
}

fn with_ascent(case: &str, folder: &Path) -> Result<usize> {
    fn read<const N: usize, T: From<[u32; N]>>(folder: &Path, name: &str) -> Result<Vec<T>> {
        let text = fs::read_to_string(folder.join(name).with_extension("facts"))?;
        let numbers =
            text.split_ascii_whitespace().map(str::parse).collect::<Result<Vec<u32>, _>>()?;
        Ok(numbers.as_chunks::<N>().0.iter().map(|&fields| fields.into()).collect())
    }
    if case == "reaching" {
        let mut program = Reaching::default();
        (program.next, program.def) = (read::<2, _>(folder, "next")?, read::<2, _>(folder, "def")?);
        program.run();
        return Ok(program.reaches.len());
    }
    let mut program = Sparse::default();
    (program.start, program.step) = (read::<5, _>(folder, "start")?, read::<4, _>(folder, "step")?);
    program.run();
    Ok(program.state.len())
}

/// Functions of 200 statements with branches and loops, and random steps on a grid that end after about
/// twenty. No fact comes twice, since ascent would count it twice.
fn write_facts(folder: &Path, size: u32) -> Result<()> {
    const STATEMENTS: u32 = 200;
    let (mut random, side) = (Rng::with_seed(1), size.isqrt() * 2);
    let [mut next, mut def, mut start, mut step] = [const { String::new() }; 4];
    for at in 0..size {
        let first = at - at % STATEMENTS;
        let jump = Some(first + random.u32(..STATEMENTS))
            .filter(|&to| to != at + 1 && random.u8(..8) == 0);
        let targets = Some(at + 1).filter(|to| to % STATEMENTS > 0).into_iter().chain(jump);
        next.extend(targets.map(|to| format!("{at}\t{to}\n")));
        def.extend(
            random.bool().then(|| format!("{at}\t{}\n", first + random.u32(..STATEMENTS / 4))),
        );
        let [a, b, c, d] = [(); 4].map(|()| random.u32(..side));
        start += &format!("{a}\t{b}\t{c}\t{d}\t{at}\n");
    }
    for at in 0..side * side {
        let [x, y] = [(); 2].map(|()| random.u32(..side));
        step.extend(
            (random.u8(..20) > 0).then(|| format!("{}\t{}\t{x}\t{y}\n", at / side, at % side)),
        );
    }
    let files = [("next", next), ("def", def), ("start", start), ("step", step)];
    Ok(files
        .into_iter()
        .try_for_each(|(name, text)| fs::write(folder.join(name).with_extension("facts"), text))?)
}
