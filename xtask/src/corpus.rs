//! The files and tables of the corpus: real inputs with known answers.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::workspace::{output, shared, target};

/// One row of cases.tsv.
#[derive(Debug)]
pub struct Case {
    pub graph: String,
    /// Spellings of one language.
    pub grammars: Vec<String>,
    pub pairs: u64,
}

/// One row of networks.tsv, with its numbers of pairs.
#[derive(Debug)]
pub struct Network {
    pub graph: String,
    pub closure: u64,
    pub generation: u64,
    /// Same generation, where the first rule asks for two different children.
    pub distinct: u64,
}

/// One row of shapes.tsv.
#[derive(Debug)]
pub struct Shape {
    pub name: String,
    pub size: String,
    pub grammar: String,
    pub pairs: u64,
}

impl Shape {
    /// Writes the graph under target/, and returns its path.
    pub fn generate(&self) -> Result<PathBuf> {
        generated(&format!("{}-{}.g", self.name, self.size), "shapes.py", &[&self.name, &self.size])
    }

    pub fn grammar_file(&self) -> PathBuf {
        grammar(&format!("{}.grammar", self.grammar))
    }
}

/// The file `name` under target/, which a `script` that comes with the corpus writes once.
pub fn generated(name: &str, script: &str, arguments: &[&str]) -> Result<PathBuf> {
    let folder = target().join("generated");
    let path = folder.join(name);
    if !path.exists() {
        fs::create_dir_all(&folder)?;
        let draft = tempfile::NamedTempFile::new_in(&folder)?;
        output(
            Command::new("python3")
                .arg(shared().join(script))
                .args(arguments)
                .stdout(draft.reopen()?),
        )?;
        draft.persist(&path)?;
    }
    Ok(path)
}

pub fn file(name: &str) -> PathBuf {
    shared().join("corpus").join(name)
}

pub fn grammar(name: &str) -> PathBuf {
    file("grammars").join(name)
}

pub fn table<const N: usize>(name: &str) -> Result<Vec<[String; N]>> {
    let text = fs::read_to_string(file(name))
        .with_context(|| format!("cannot read {}", file(name).display()))?;
    let row = |line: &str| line.split('\t').map(String::from).collect::<Vec<_>>().try_into().ok();
    let rows: Vec<_> = text
        .lines()
        .skip(1)
        .map(row)
        .collect::<Option<_>>()
        .with_context(|| format!("{name} has a malformed row"))?;
    ensure!(!rows.is_empty(), "{name} has no rows");
    Ok(rows)
}

pub fn cases_in(list: &str) -> Result<Vec<Case>> {
    let case = |[graph, grammars, pairs, _]: [String; 4]| {
        Ok(Case {
            graph,
            grammars: grammars.split(' ').map(String::from).collect(),
            pairs: pairs.parse()?,
        })
    };
    table(list)?.into_iter().map(case).collect()
}

pub fn networks() -> Result<Vec<Network>> {
    let network = |[graph, closure, generation, distinct]: [String; 4]| {
        Ok(Network {
            graph,
            closure: closure.parse()?,
            generation: generation.parse()?,
            distinct: distinct.parse()?,
        })
    };
    table("networks.tsv")?.into_iter().map(network).collect()
}

pub fn shapes() -> Result<Vec<Shape>> {
    let shape = |[name, size, grammar, pairs, _]: [String; 5]| {
        Ok(Shape { name, size, grammar, pairs: pairs.parse()? })
    };
    table("shapes.tsv")?.into_iter().map(shape).collect()
}

/// The options of `intersect` that ask the published question.
pub const BRACKETS: &str = "--brackets op:cp --brackets ob:cb --distinct --count";

/// One row of interleaved.tsv.
#[derive(Debug)]
pub struct Published {
    pub graph: String,
    /// So many pairs are certain.
    pub lower: u64,
    /// So many are left by the cheapest method, and by the best. Some did not finish.
    pub parity: Option<u64>,
    pub best: Option<u64>,
    /// What those two took on their authors' machine, as it is written there.
    pub seconds: [String; 2],
}

pub fn interleaved() -> Result<Vec<Published>> {
    let row = |[graph, lower, parity, _, best, parity_seconds, best_seconds]: [String; 7]| {
        Ok(Published {
            graph,
            lower: lower.parse()?,
            parity: parity.parse().ok(),
            best: best.parse().ok(),
            seconds: [parity_seconds, best_seconds],
        })
    };
    table("interleaved.tsv")?.into_iter().map(row).collect()
}
