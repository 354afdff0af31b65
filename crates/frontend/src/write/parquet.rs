//! Parquet, a group of rows at a time.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;

use anyhow::{Result, anyhow};
use arrow_array::builder::{BooleanBuilder, Float64Builder, Int64Builder, StringBuilder};
use arrow_array::{ArrayRef, RecordBatch};
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;

use super::format::{Begin, Kind, Table};
use super::format::{Format, Item, Mark};

/// The rows are handed over when they have so many bytes of text. The writer ends a group after 2²⁰ rows, or here
/// after so many bytes.
const BATCH_BYTES: usize = 1 << 20;
const GROUP_BYTES: usize = 1 << 26;

#[derive(Debug)]
pub struct Parquet;

impl Format for Parquet {
    fn item(&self, _: &mut dyn Write, _: Item<'_>) -> io::Result<()> {
        Err(io::Error::other("Parquet holds only tables"))
    }

    fn mark(&self, _: &mut dyn Write, _: Mark<'_>) -> io::Result<()> {
        Ok(())
    }

    fn has_details(&self) -> bool {
        false
    }

    fn extension(&self) -> Option<&'static str> {
        Some("parquet")
    }

    fn table(&self) -> Option<Begin> {
        Some(|_, columns| {
            let mut columns = Vec::from_iter(
                columns.iter().map(|(name, kind)| (name.clone(), Builder::of(*kind))),
            );
            let properties =
                WriterProperties::builder().set_compression(Compression::SNAPPY).build();
            let writer = ArrowWriter::try_new(
                Vec::new(),
                take_batch(&mut columns)?.schema(),
                Some(properties),
            )?;
            Ok(Box::new(Rows { columns, writer, waiting_bytes: 0 }))
        })
    }

    fn spells_pairs(&self) -> bool {
        false
    }

    fn name<'a>(&self, name: &'a str) -> Cow<'a, str> {
        name.into()
    }

    fn row_signs(&self) -> (&'static str, u8, u8) {
        ("", 0, 0)
    }
}

enum Builder {
    Text(StringBuilder),
    Integer(Int64Builder),
    Real(Float64Builder),
    Flag(BooleanBuilder),
}

impl Builder {
    fn of(kind: Kind) -> Self {
        match kind {
            Kind::Vertex | Kind::Text => Self::Text(StringBuilder::new()),
            Kind::Integer => Self::Integer(Int64Builder::new()),
            Kind::Real => Self::Real(Float64Builder::new()),
            Kind::Flag => Self::Flag(BooleanBuilder::new()),
        }
    }

    /// `None` if the column cannot hold `text` exactly.
    fn push(&mut self, text: Option<&str>) -> Option<()> {
        let real = |text: &str| {
            let is_whole = text.bytes().all(|byte| byte.is_ascii_digit());
            text.parse().ok().filter(|number: &f64| !is_whole || format!("{number:.0}") == text)
        };
        match (self, text) {
            (Self::Text(column), _) => column.append_option(text),
            (Self::Integer(column), Some(text)) => column.append_value(text.parse().ok()?),
            (Self::Real(column), Some(text)) => column.append_value(real(text)?),
            (Self::Flag(column), _) => column.append_option(text.map(|text| text == "true")),
            (Self::Integer(column), None) => column.append_null(),
            (Self::Real(column), None) => column.append_null(),
        }
        Some(())
    }

    fn take(&mut self) -> ArrayRef {
        match self {
            Self::Text(column) => Arc::new(column.finish()),
            Self::Integer(column) => Arc::new(column.finish()),
            Self::Real(column) => Arc::new(column.finish()),
            Self::Flag(column) => Arc::new(column.finish()),
        }
    }
}

fn take_batch(columns: &mut [(String, Builder)]) -> Result<RecordBatch> {
    Ok(RecordBatch::try_from_iter_with_nullable(
        columns.iter_mut().map(|(name, column)| (name, column.take(), true)),
    )?)
}

struct Rows {
    columns: Vec<(String, Builder)>,
    /// What it has written is passed on at once.
    writer: ArrowWriter<Vec<u8>>,
    waiting_bytes: usize,
}

impl Rows {
    fn hand_over(&mut self, out: &mut dyn Write) -> Result<()> {
        self.writer.write(&take_batch(&mut self.columns)?)?;
        self.waiting_bytes = 0;
        if self.writer.memory_size() > GROUP_BYTES {
            self.writer.flush()?;
        }
        Ok(out.write_all(&std::mem::take(self.writer.inner_mut()))?)
    }
}

impl Table for Rows {
    fn row(&mut self, out: &mut dyn Write, fields: &[Item<'_>]) -> Result<()> {
        for ((name, column), field) in self.columns.iter_mut().zip(fields) {
            let text = field.text();
            self.waiting_bytes += 4 + text.as_ref().map_or(0, |text| text.len());
            let too_large = || {
                anyhow!(
                    "a {name} is too large for Parquet's numbers; tsv, csv and json keep all its digits"
                )
            };
            column.push(text.as_deref()).ok_or_else(too_large)?;
        }
        if self.waiting_bytes >= BATCH_BYTES { self.hand_over(out) } else { Ok(()) }
    }

    fn finish(mut self: Box<Self>, out: &mut dyn Write) -> Result<()> {
        self.hand_over(out)?;
        Ok(out.write_all(&self.writer.into_inner()?)?)
    }
}
