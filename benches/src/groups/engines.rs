//! Each engine on each query. The user's own problem gets a row for each, and for each peer.

use anyhow::Result;

use super::comparison::rivals;
use crate::cases::{self, Case};
use crate::options::Options;
use crate::peers::PEERS;
use crate::process::race;
use crate::table::{Table, grouped};

const ENGINES: [&str; 4] = ["closure", "tiles", "fastset", "naive"];

pub(super) fn run(options: &Options) -> Result<()> {
    let mut cases = cases::chosen(options)?;
    if options.problem().is_some() {
        return own_problem(options, cases.remove(0));
    }
    // The oracle is for small graphs only.
    let (product, engines) = (options.product()?, &ENGINES[..3]);
    let table = Table::new([&["Case", "auto"], engines].concat());
    for case in cases.into_iter().filter(Case::is_query) {
        let case = case.counted(&product, options.timeout())?;
        let auto = case.counting(&product).limited(options.timeout());
        // An engine is stopped once it has clearly lost.
        let patience = 3.0 * auto.run()?.seconds + 0.1;
        let forced =
            engines.iter().map(|name| auto.clone().arg("--engine").arg(name).limited(patience));
        let measures = race(&Vec::from_iter([auto.clone()].into_iter().chain(forced)))?;
        let ratios = measures[1..].iter().map(|measure| measure.over(measures[0]));
        table.row([case.name, measures[0].to_string()].into_iter().chain(ratios));
    }
    Ok(())
}

fn own_problem(options: &Options, case: Case) -> Result<()> {
    let product = options.product()?;
    let case = case.counted(&product, options.timeout())?;
    let auto = case.counting(&product).limited(options.timeout());
    let mut rows = vec![("cflreach".to_owned(), auto.clone())];
    let flags = ENGINES.iter().filter(|_| case.is_query()).map(|name| format!("--engine {name}"));
    for flag in ["--threads 1".to_owned()].into_iter().chain(flags) {
        rows.push((format!("cflreach `{flag}`"), auto.clone().words(&flag)));
    }
    let others = rivals(options, &PEERS, &case)?.into_iter();
    rows.extend(others.filter_map(|(name, program)| Some((name, program?))));

    let (names, programs): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
    let measures = race(&programs)?;
    let table = Table::new(["Solver", "Time and peak memory", "Time ratio"]);
    for (name, measure) in names.into_iter().zip(&measures) {
        table.row([name, measure.to_string(), measure.over(measures[0])]);
    }
    let count = case.count.map(grouped).unwrap_or_default();
    table.note(format!("Every run that finished counted {count}."));
    Ok(())
}
