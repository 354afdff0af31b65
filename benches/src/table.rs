//! The one writer of tables.

use std::fmt::Display;

/// A Markdown table, whose rows are printed as they come.
pub(crate) struct Table {
    width: usize,
}

impl Table {
    pub(crate) fn new(columns: impl IntoIterator<Item = impl Display>) -> Self {
        let columns = Vec::from_iter(columns);
        let table = Self { width: columns.len() };
        println!();
        table.row(columns);
        println!("|{}", "---|".repeat(table.width));
        table
    }

    /// Cells that are missing at the end are left empty.
    pub(crate) fn row(&self, cells: impl IntoIterator<Item = impl Display>) {
        let escaped = cells.into_iter().map(|cell| cell.to_string().replace('|', "\\|"));
        let mut cells = Vec::from_iter(escaped);
        assert!(cells.len() <= self.width, "{cells:?} is wider than its table");
        cells.resize(self.width, String::new());
        println!("| {} |", cells.join(" | "));
    }

    /// Ends the table with a sentence.
    pub(crate) fn note(self, text: impl Display) {
        println!("\n{text}");
    }
}

/// `row!(table, "{name}", "{seconds:.3}")` prints a row with a format string for each cell.
macro_rules! row {
    ($table:expr, $($cell:literal),+ $(,)?) => {
        $table.row([$(format!($cell)),+])
    };
}
pub(crate) use row;

/// `number` with commas between its thousands.
pub(crate) fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    Vec::from_iter(groups).join(",")
}
