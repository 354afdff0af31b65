//! Printing pairs with a number each, fast.

use std::cell::RefCell;
use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::Result;
use cflreach::formats::Names;
use num_bigint::BigUint;

use super::pairs::{BATCH_BYTES, Spellings};
use super::{Column, Item, Kind, Writer, relay};
use crate::timed;

/// Rows may suddenly be much longer than those before, so a batch has no more sources than this.
const MOST_SOURCES: usize = 512;

/// The value of a pair.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Number<'a> {
    Whole(u64),
    /// It may be infinite.
    Real(f64),
    Count(&'a BigUint),
}

impl Number<'_> {
    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Whole(number) => number as f64,
            Self::Real(number) => number,
            Self::Count(count) => count.to_string().parse().unwrap_or(f64::INFINITY),
        }
    }

    pub(crate) fn spell<T>(self, write: impl FnOnce(Item<'_>) -> T) -> T {
        match self {
            Self::Whole(number) => write(Item::Number(&number)),
            Self::Count(number) => write(Item::Number(number)),
            Self::Real(number) if number.is_infinite() => write(Item::Word(&number.to_string())),
            Self::Real(0.0) => write(Item::Number(&0)),
            Self::Real(number) if (1e-5..1e16).contains(&number.abs()) => {
                write(Item::Number(&number))
            }
            Self::Real(number) => write(Item::Number(&format_args!("{number:e}"))),
        }
    }
}

/// Gives each target of a source, with its value, to a function.
pub type ValueReader<'a> =
    Box<dyn FnMut(u32, &mut dyn FnMut(u32, Number<'_>) -> Result<()>) -> Result<()> + 'a>;

/// The columns of pairs with a value, or of the targets of one source.
pub(crate) fn value_columns(has_sources: bool, kind: Kind) -> Vec<Column> {
    let ends: &[_] = if has_sources { &["source", "target"] } else { &["vertex"] };
    ends.iter().map(|&end| (end, Kind::Vertex)).chain([("value", kind)]).collect()
}

#[derive(Default)]
struct Batch<'a> {
    reader: Option<ValueReader<'a>>,
    bytes: Vec<u8>,
    count: u64,
    error: RefCell<Option<anyhow::Error>>,
}

impl Writer<'_> {
    /// The value of a path, which only programs are given.
    pub fn value(&mut self, value: f64) -> Result<()> {
        Number::Real(value).spell(|item| self.detail("value", item))
    }

    /// Writes the values of each of `sources`, which all threads find, and tells how many there were.
    pub(crate) fn values<'r>(
        &mut self,
        names: &Names,
        (has_sources, kind): (bool, Kind),
        sources: &[u32],
        reader: &(dyn Fn() -> ValueReader<'r> + Sync),
    ) -> Result<u64> {
        let (columns, mut count) = (value_columns(has_sources, kind), 0);
        timed(self.listener, "print", || {
            self.table("values", &columns, |writer| {
                if writer.format.spells_pairs() && writer.listener.shown().is_none() {
                    count = writer.spell_values(names, has_sources, sources, reader)?;
                    return Ok(());
                }
                let mut read = reader();
                sources.iter().try_for_each(|&from| {
                    read(from, &mut |to, value| {
                        count += 1;
                        let [from, to] = [from, to].map(|vertex| Item::Name(names.name(vertex)));
                        value.spell(|value| {
                            writer.element(Item::Row(&[from, to, value][3 - columns.len()..]))
                        })
                    })
                })
            })
        })?;
        Ok(count)
    }

    fn spell_values<'r>(
        &mut self,
        names: &Names,
        has_sources: bool,
        mut sources: &[u32],
        reader: &(dyn Fn() -> ValueReader<'r> + Sync),
    ) -> Result<u64> {
        let Self { out, format, budget, .. } = self;
        let (spellings, (before, between, after)) =
            (Spellings::new(names, &[None], *format), format.row_signs());
        let push_name = |bytes: &mut Vec<u8>, vertex| {
            let (name, length) = spellings.of(vertex);
            bytes.extend_from_slice(&name[..length - 1]);
            bytes.push(between);
        };
        let batch_size = AtomicUsize::new(1);
        let next_batch = || {
            let size = batch_size.load(Ordering::Relaxed).min(sources.len());
            sources.split_off(..size).filter(|batch| !batch.is_empty())
        };
        let prepare = |batch: &mut Batch<'r>, sources: &[u32]| {
            let Batch { reader: read, bytes, count, error } = batch;
            let (read, mut prefix, mut digits) =
                (read.get_or_insert_with(reader), Vec::new(), itoa::Buffer::new());
            bytes.clear();
            *count = 0;
            let written = sources.iter().try_for_each(|&from| {
                before.as_bytes().clone_into(&mut prefix);
                has_sources.then(|| push_name(&mut prefix, from));
                read(from, &mut |to, value| {
                    bytes.extend_from_slice(&prefix);
                    push_name(bytes, to);
                    match value {
                        Number::Whole(whole) => {
                            bytes.extend_from_slice(digits.format(whole).as_bytes())
                        }
                        Number::Real(real) if real.abs() < 1e15 && real == real as i64 as f64 => {
                            bytes.extend_from_slice(digits.format(real as i64).as_bytes());
                        }
                        _ => value.spell(|item| match item {
                            Item::Number(number) => write!(bytes, "{number}"),
                            word => bytes.write_all(
                                format.name(&word.text().unwrap_or_default()).as_bytes(),
                            ),
                        })?,
                    }
                    bytes.push(after);
                    *count += 1;
                    Ok(())
                })
            });
            *error.get_mut() = written.err();
            let fitting = sources.len() * BATCH_BYTES / bytes.len().max(1);
            batch_size
                .store(fitting.clamp(1, MOST_SOURCES.min(2 * sources.len())), Ordering::Relaxed);
        };
        let (mut count, mut printed) = (0, 0);
        relay::run(std::iter::from_fn(next_batch), prepare, |batch| {
            // A comma may lead each row, and the first one must go.
            let skipped = usize::from(count == 0 && batch.count > 0 && before.starts_with(','));
            if let Some(error) = batch.error.take() {
                return Err(error);
            }
            out.write_all(&batch.bytes[skipped..])?;
            (count, printed) = (count + batch.count, printed + batch.bytes.len() as u64);
            budget.report("printing", printed);
            Ok(budget.check(0)?)
        })?;
        Ok(count)
    }
}
