//! The public inputs of inputs.tsv, as far as the user has them.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};
use sha2::{Digest, Sha256};

use super::case::{Case, Question, scratch_file};
use crate::options::Options;

const LIST: &str = include_str!("../../inputs.tsv");

pub(super) fn cases(folder: &Path, options: &Options) -> Result<Vec<Case>> {
    let rows = Vec::from_iter(LIST.lines().skip(1).map(|line| Vec::from_iter(line.split('\t'))));
    // Only a file that has the length of some input is worth a checksum.
    let (mut found, mut folders) = (HashMap::new(), vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        let problem = || format!("cannot read the folder {}", folder.display());
        for entry in fs::read_dir(&folder).with_context(problem)? {
            let (path, kind) = entry.and_then(|entry| Ok((entry.path(), entry.file_type()?)))?;
            if kind.is_dir() {
                folders.push(path);
            } else if let Ok(file) = fs::metadata(&path)
                && file.is_file()
                && rows.iter().any(|row| row[6].parse() == Ok(file.len()))
            {
                found.insert(format!("{:x}", Sha256::digest(fs::read(&path)?)), path);
            }
        }
    }

    let (mut cases, mut missing) = (Vec::new(), 0);
    for row in rows.iter().filter(|row| options.includes(row[0])) {
        let [name, question, count, _, _, _, _, checksum] = row[..] else {
            bail!("bad row {row:?}")
        };
        let Some(mut graph) = found.get(checksum).cloned() else {
            missing += 1;
            continue;
        };
        let question = question.parse()?;
        if matches!(question, Question::Generation | Question::Closure) {
            // The networks are published without labels.
            let text = fs::read_to_string(&graph)?;
            let lines = text.lines().map(|line| line.replace('\t', " ") + " e\n");
            graph = scratch_file(name, String::from_iter(lines))?;
        }
        cases.push(Case {
            count: Some(count.parse()?),
            ..Case::new(name.into(), &graph, question)?
        });
    }
    let (count, folder) = (cases.len(), folder.display());
    eprintln!(
        "{folder} has the inputs of {count} cases in benches/inputs.tsv, and lacks {missing}"
    );
    Ok(cases)
}
