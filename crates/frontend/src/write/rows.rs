//! Rows that are taken apart: to add the data of their vertices, or for a format that holds one table.

use anyhow::{Result, ensure};
use serde_json::Value;

use super::{Item, Kind, Report, Writer};

const NO_TABLE: &str = "this answer is no table, so it can be written only as tsv or json";

impl<'w> Writer<'w> {
    pub(super) fn is_table(&self) -> bool {
        self.format.table().is_some()
    }

    pub(super) fn expect_no_table(&self) -> Result<()> {
        ensure!(!self.is_table(), NO_TABLE);
        Ok(())
    }

    pub(super) fn add_single(&mut self, key: &str, item: Item<'_>) -> Result<()> {
        ensure!(matches!(item, Item::Number(_) | Item::Report(_)) && !self.has_members, NO_TABLE);
        self.singles.push((key.to_owned(), item.text().unwrap_or_default().into_owned()));
        Ok(())
    }

    /// Unless the list has named its columns, there is one for each of `first_row`.
    pub(super) fn begin_table(&mut self, first_row: &[Item<'_>]) -> Result<()> {
        let Some(begin) = self.format.table().filter(|_| self.table.is_none()) else {
            return Ok(());
        };
        let mut columns =
            Vec::from_iter(self.columns.iter().map(|&(name, kind)| (name.to_owned(), kind)));
        if columns.is_empty() {
            columns.extend(
                (1..=first_row.len().max(1)).map(|number| (format!("column{number}"), Kind::Text)),
            );
        }
        columns.extend(self.shown_names().into_iter().map(|name| (name, Kind::Text)));
        self.table = Some((begin(self.out, &columns)?, columns.len()));
        Ok(())
    }

    pub(super) fn finish_table(mut self) -> Result<()> {
        if let Some(begin) = self.format.table().filter(|_| !self.singles.is_empty()) {
            let kind =
                |text: &str| if text.parse::<i64>().is_ok() { Kind::Integer } else { Kind::Text };
            let mut table = begin(
                self.out,
                &Vec::from_iter(self.singles.iter().map(|(key, it)| (key.clone(), kind(it)))),
            )?;
            table.row(
                self.out,
                &Vec::from_iter(self.singles.iter().map(|single| Item::Word(&single.1))),
            )?;
            return table.finish(self.out);
        }
        self.begin_table(&[])?;
        self.table.map_or(Ok(()), |(table, _)| table.finish(self.out))
    }

    pub(super) fn write_row(&mut self, item: Item<'_>) -> Result<()> {
        let mut fields = item.fields();
        let shown = self.shown_values(&fields);
        if !self.is_table() && (shown.is_empty() || matches!(item, Item::Report(_))) {
            return Ok(match item {
                Item::Report(report) if !shown.is_empty() && self.has_details() => {
                    let object = self.json_with_data(report);
                    write!(self.out, "{object}")
                }
                Item::Report(report) if !shown.is_empty() => write!(self.out, "{report:#}\t")
                    .and_then(|()| self.format.item(self.out, Item::Row(&shown))),
                _ => self.format.item(self.out, item),
            }?);
        }
        self.begin_table(&fields)?;
        if !shown.is_empty() {
            fields.to_mut().extend(shown);
        }
        let Some((table, width)) = &mut self.table else {
            return Ok(self.format.item(self.out, Item::Row(&fields))?);
        };
        ensure!(fields.len() == *width, NO_TABLE);
        table.row(self.out, &fields)
    }

    /// A row of the current list as an object, with a member for each column that is shown.
    pub(crate) fn json_with_data(&self, report: &dyn Report) -> Value {
        let mut object = report.json();
        for (name, value) in self.shown_names().into_iter().zip(self.shown_values(&report.fields()))
        {
            object[name] = value.text().into();
        }
        object
    }

    fn shown_names(&self) -> Vec<String> {
        let (shown, vertices) =
            (self.listener.shown(), self.columns.iter().filter(|it| it.1 == Kind::Vertex));
        let names = |end| {
            shown
                .into_iter()
                .flat_map(move |it| it.names().map(move |name| format!("{end}_{name}")))
        };
        vertices.flat_map(|column| names(column.0)).collect()
    }

    fn shown_values(&self, fields: &[Item<'_>]) -> Vec<Item<'w>> {
        let Some(shown) = self.listener.shown() else { return Vec::new() };
        let vertices =
            self.columns.iter().zip(fields).filter(|(column, _)| column.1 == Kind::Vertex);
        let mut values = Vec::new();
        for name in vertices.map(|(_, field)| field.text().unwrap_or_default()) {
            values.extend(shown.values(&name).map(|value| value.map_or(Item::Null, Item::Name)));
        }
        values
    }
}
