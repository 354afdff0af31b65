//! A program with a folder of facts, read and written as Soufflé does it.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, anyhow};
use cflreach::Budget;
use cflreach::datalog::{
    Derivation, Directive, Evaluation, Facts, Model, Program, ProgramReader, RelationId, Sheet,
};
use cflreach::formats::Text;
use cflreach_support::threads;
use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

use super::statistics::tell_rules;
use crate::listener::{Listener, timed};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
/// The budget is checked after at most this many bytes of a stream.
const LARGEST_READ: u64 = 1 << 24;

/// Where a program finds its other files.
#[derive(Clone, Debug, Default)]
pub struct Setup {
    /// The folder of the facts.
    pub facts: PathBuf,
    /// The folders of included files.
    pub includes: Vec<PathBuf>,
    /// Each is `NAME` or `NAME=VALUE`, or several of those with blanks between them.
    pub macros: Vec<String>,
    /// The tuples of some relations, whose files are then not read.
    pub given: Vec<(String, Vec<Vec<String>>)>,
}

/// A program with its facts.
#[derive(Debug)]
pub struct Run(Facts);

impl Setup {
    /// Reads and checks a program.
    pub fn program(&self, text: &Text, listener: &dyn Listener) -> Result<Program> {
        let macros = self.macros.iter().flat_map(|list| list.split_whitespace()).map(str::to_owned);
        let reader =
            ProgramReader::new().with_include_folders(self.includes.clone()).with_macros(macros);
        let program = reader.read(text.name(), text.as_str())?;
        program.warnings().iter().for_each(|warning| listener.warn(warning));
        Ok(program)
    }

    /// Reads the inputs of `program`, side by side.
    pub fn load(&self, program: &Program, budget: &Budget, listener: &dyn Listener) -> Result<Run> {
        let facts = timed(listener, "read", || {
            let (mut facts, mut inputs) = (Facts::new(program), Vec::from_iter(program.inputs()));
            for (name, tuples) in &self.given {
                let relation = relation_named(program, name)?;
                inputs.retain(|input| input.relation() != relation);
                tuples.iter().try_for_each(|fields| facts.insert(relation, fields))?;
            }
            for sheet in threads::map(u64::MAX, inputs, |input| self.read(program, input, budget)) {
                facts.add(sheet?);
            }
            facts.renumber();
            anyhow::Ok(facts)
        })?;
        listener.stat("facts", &facts.len());
        listener.stat("values", &facts.values().len());
        Ok(Run(facts))
    }

    fn read(&self, program: &Program, input: &Directive, budget: &Budget) -> Result<Sheet> {
        let path = input.file().map(|file| self.facts.join(file));
        let name = path.as_deref().unwrap_or(Path::new("<stdin>")).display().to_string();
        let failed =
            || format!("cannot read {name} for the input `{}`", program.name(input.relation()));
        let mut bytes = match path {
            Some(path) if input.may_be_missing() && !path.exists() => Vec::new(),
            Some(path) => {
                let file = fs::File::open(path).with_context(failed)?;
                let size = file.metadata().map_or(0, |it| it.len());
                read_all(file, size, budget).with_context(failed)?
            }
            None => read_all(io::stdin(), 0, budget).with_context(failed)?,
        };
        if bytes.starts_with(&GZIP_MAGIC) {
            bytes = read_all(MultiGzDecoder::new(&bytes[..]), 0, budget).with_context(failed)?;
        }
        Ok(Sheet::read(program, input, &name, &bytes, budget)?)
    }
}

fn read_all(mut stream: impl Read, expected: u64, budget: &Budget) -> Result<Vec<u8>> {
    budget.check(expected as usize)?;
    let mut bytes = Vec::with_capacity(expected as usize);
    while stream.by_ref().take(LARGEST_READ).read_to_end(&mut bytes)? > 0 {
        budget.check(bytes.len())?;
    }
    Ok(bytes)
}

fn relation_named(program: &Program, name: &str) -> Result<RelationId> {
    program.relation(name).ok_or_else(|| anyhow!("the program has no relation `{name}`"))
}

impl Run {
    /// The program.
    pub fn program(&self) -> &Program {
        self.0.program()
    }

    /// The relation with this name.
    pub fn relation(&self, name: &str) -> Result<RelationId> {
        relation_named(self.program(), name)
    }

    /// Computes `relations`.
    pub fn solve(
        &self,
        relations: &[RelationId],
        budget: Budget,
        listener: &dyn Listener,
    ) -> Result<Solved> {
        let model = timed(listener, "solve", || {
            Evaluation::new(&self.0).with_budget(budget).solve(relations)
        })?;
        tell_rules(&model, listener);
        Ok(Solved(model))
    }

    /// Why the relation `name` has the tuple with these `fields`, if it has.
    pub fn why(&self, name: &str, fields: &[String], budget: Budget) -> Result<Option<Derivation>> {
        Ok(Evaluation::new(&self.0).with_budget(budget).derive(self.relation(name)?, fields)?)
    }
}

/// The relations of a run.
#[derive(Debug)]
pub struct Solved(pub Model);

impl Solved {
    /// Writes the content of an output's file.
    pub fn write_file(&self, output: &Directive, out: &mut dyn Write) -> Result<()> {
        let write = |out: &mut dyn Write| {
            self.0.header(output).map_or(Ok(()), |header| writeln!(out, "{header}"))?;
            self.0.write::<anyhow::Error>(output, out)
        };
        if !output.is_compressed() {
            return write(out);
        }
        let mut compressed = GzEncoder::new(out, Compression::fast());
        write(&mut compressed)?;
        Ok(compressed.try_finish()?)
    }

    /// Writes what standard output gets of an output: its size, or its tuples in a frame.
    pub fn print(&self, output: &Directive, out: &mut dyn Write) -> Result<()> {
        if output.is_size() {
            return Ok(writeln!(out, "{}\t{}", output.name(), self.0.len(output.relation())?)?);
        }
        writeln!(out, "---------------\n{}", output.name())?;
        self.0.header(output).map_or(Ok(()), |header| writeln!(out, "{header}"))?;
        writeln!(out, "===============")?;
        self.0.write::<anyhow::Error>(output, out)?;
        Ok(writeln!(out, "===============")?)
    }
}
