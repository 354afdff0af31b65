//! The command against itself: other spellings, shuffled input, and printing every pair.

use std::fs;

use anyhow::Result;

use crate::cases::{self, Case, scratch_file};
use crate::generate::variants::shuffled;
use crate::options::Options;
use crate::process::race;
use crate::table::Table;

pub(super) fn run(options: &Options) -> Result<()> {
    let product = options.product()?;
    let table = Table::new([
        "Case",
        "Counting",
        "Shuffled and renamed",
        "Printing to /dev/null",
        "Slowest spelling / fastest",
    ]);
    let cases = cases::chosen(options)?.into_iter();
    for case in cases.filter(|case| case.is_query() && case.question.is_some()) {
        let case = case.counted(&product, options.timeout())?;
        let graph = scratch_file("shuffled", shuffled(&fs::read_to_string(&case.graph)?))?;
        let mut programs =
            vec![Case { graph, ..case.clone() }.counting(&product), case.printing(&product)];
        programs.extend(case.grammars.iter().map(|grammar| {
            Case { grammars: vec![grammar.clone()], ..case.clone() }.counting(&product)
        }));
        let measures =
            race(&Vec::from_iter(programs.into_iter().map(|it| it.limited(options.timeout()))))?;
        let (shuffled, printing, counting) = (measures[0], measures[1], measures[2]);
        let mut spellings = measures[2..].to_vec();
        spellings.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let spread = spellings[1..].last().map(|slowest| slowest.over(spellings[0]));
        table.row([
            case.name,
            counting.to_string(),
            shuffled.over(counting),
            printing.beside(counting),
            spread.unwrap_or_default(),
        ]);
    }
    Ok(())
}
