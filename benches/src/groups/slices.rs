//! What a slice between all vertices costs beside its query.

use anyhow::Result;

use crate::cases::{self, Case};
use crate::options::Options;
use crate::process::{Program, race_of};
use crate::table::Table;
use crate::timing::geometric_mean;

pub(super) fn run(options: &Options) -> Result<()> {
    let (product, mut ratios) = (options.product()?, Vec::new());
    let table = Table::new(["Case", "`query --count`", "`slice --count`"]);
    for case in cases::chosen(options)?.into_iter().filter(Case::is_query) {
        let slice = Program::new(&product).arg("slice").arg(&case.graph).arg(&case.grammars[0]);
        let programs = [case.counting(&product), slice.arg("--count")];
        let [query, slice] = race_of(programs.map(|program| program.limited(options.timeout())))?;
        ratios.push(slice.seconds / query.seconds);
        table.row([case.name, query.to_string(), slice.beside(query)]);
    }
    table.note(format!("The geometric mean of the ratios is {:.2}.", geometric_mean(&ratios)));
    Ok(())
}
