//! Writing answers. An answer tells a [`Writer`] its members and lists, and a [`Format`] spells them.

mod csv;
pub mod dot;
mod edges;
mod format;
mod json;
mod pairs;
#[cfg(feature = "arrow")]
mod parquet;
mod relay;
mod rows;
mod text;
mod values;

use std::fmt::Display;
use std::io::Write;

use anyhow::Result;
use cflreach::Budget;
use cflreach::fastset::internal::Meter;

pub use self::csv::Csv;
pub use self::edges::Walk;
pub(crate) use self::edges::{EDGE_COLUMNS, NamedEdge, mark};
use self::format::Mark;
pub use self::format::{Begin, Column, Kind, Table};
pub use self::format::{Both, Format, Item, Report};
pub use self::json::Json;
#[cfg(feature = "arrow")]
pub use self::parquet::Parquet;
pub use self::text::Text;
pub(crate) use self::values::value_columns;
pub use self::values::{Number, ValueReader};
use crate::Listener;

pub type Out<'a> = &'a mut (dyn Write + Send);

/// Writes one answer: a single item, or members with keys.
pub struct Writer<'a> {
    out: Out<'a>,
    format: &'a dyn Format,
    listener: &'a dyn Listener,
    budget: Budget,
    /// A list may be too long ever to end.
    meter: Meter,
    has_members: bool,
    has_elements: bool,
    /// Those of the current list, if it has said which it has.
    columns: Vec<Column>,
    /// In a format that holds one table: that with its number of columns, or the single values that will be its row.
    table: Option<(Box<dyn Table>, usize)>,
    singles: Vec<(String, String)>,
}

impl<'a> Writer<'a> {
    /// Lets `write` give the answer, and ends it.
    pub fn run(
        out: Out<'a>,
        format: &'a dyn Format,
        listener: &'a dyn Listener,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let budget = listener.budget_left();
        let meter = Meter::new(&budget, "printing");
        let (has_members, has_elements, columns, table, singles) = Default::default();
        let mut writer = Self {
            out,
            format,
            listener,
            budget,
            meter,
            has_members,
            has_elements,
            columns,
            table,
            singles,
        };
        write(&mut writer)?;
        if writer.is_table() {
            return writer.finish_table();
        }
        if writer.has_members { writer.mark(Mark::End) } else { Ok(()) }
    }

    /// The whole answer.
    pub fn whole(&mut self, item: Item<'_>) -> Result<()> {
        self.expect_no_table()?;
        self.format.item(self.out, item)?;
        self.mark(Mark::EndOfWhole)
    }

    pub fn member(&mut self, key: &str, item: Item<'_>) -> Result<()> {
        if self.is_table() {
            return self.add_single(key, item);
        }
        self.key(key)?;
        Ok(self.format.item(self.out, item)?)
    }

    /// Members that are numbers, and stand on one line for people.
    pub fn row(&mut self, members: &[(&str, &dyn Display)]) -> Result<()> {
        if self.format.has_details() || self.is_table() {
            return members.iter().try_for_each(|(key, it)| self.member(key, Item::Number(it)));
        }
        self.whole(Item::Row(&Vec::from_iter(members.iter().map(|it| Item::Number(it.1)))))
    }

    /// A member that only programs are given.
    pub fn detail(&mut self, key: &str, item: Item<'_>) -> Result<()> {
        self.details(|writer| writer.member(key, item))
    }

    pub fn details(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.format.has_details() { write(self) } else { Ok(()) }
    }

    /// A member that is a list, to which `write` gives each [`element`](Self::element).
    pub fn list(&mut self, key: &str, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.table(key, &[], write)
    }

    /// The same for a list of rows with these `columns`.
    pub fn table(
        &mut self,
        key: &str,
        columns: &[Column],
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.has_members || !self.singles.is_empty() {
            self.expect_no_table()?;
        }
        self.key(key)?;
        (self.has_elements, self.columns) = (false, columns.to_vec());
        if columns.is_empty() && self.listener.shown().is_some() {
            self.listener.warn(&format_args!("no data of vertices is shown in the {key}"));
        } else if !columns.is_empty() {
            self.begin_table(&[])?;
        }
        self.mark(Mark::List)?;
        write(self)?;
        self.mark(Mark::EndOfList)
    }

    pub fn element(&mut self, item: Item<'_>) -> Result<()> {
        self.meter.spend(item.weight(), || 0)?;
        let is_first = !std::mem::replace(&mut self.has_elements, true);
        self.mark(Mark::Element { is_first })?;
        if self.is_table() || self.listener.shown().is_some() {
            return self.write_row(item);
        }
        Ok(self.format.item(self.out, item)?)
    }

    pub fn reports(&mut self, key: &str, mut all: impl Iterator<Item = impl Report>) -> Result<()> {
        self.list(key, |writer| all.try_for_each(|report| writer.element(Item::Report(&report))))
    }

    pub(crate) fn edges<'e>(
        &mut self,
        columns: &[Column],
        mut all: impl Iterator<Item = NamedEdge<'e>>,
    ) -> Result<()> {
        self.table("edges", columns, |writer| {
            all.try_for_each(|edge| writer.element(Item::Report(&edge)))
        })
    }

    /// The answer where the one path that was asked for is not there.
    pub fn no_path(&mut self) -> Result<()> {
        match self.is_table() {
            true => self.edges(&EDGE_COLUMNS, std::iter::empty()),
            false => self.whole(Item::Page(&Both(String::new(), ().into()))),
        }
    }

    pub(crate) fn has_details(&self) -> bool {
        self.format.has_details()
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    fn key(&mut self, key: &str) -> Result<()> {
        let is_first = !std::mem::replace(&mut self.has_members, true);
        self.mark(Mark::Member { key, is_first })
    }

    fn mark(&mut self, mark: Mark<'_>) -> Result<()> {
        Ok(self.format.mark(self.out, mark)?)
    }
}
