//! Cytoscape's simple interaction format: a source, a relation and any number of targets a line.

use crate::Error;
use crate::bytes::Blocks;
use crate::page::Page;
use crate::raw::Value;
use crate::reading::{Reading, Way};
use crate::record::Dialect;

pub(crate) fn read(
    reading: &mut Reading<'_>,
    head: Page<'_>,
    blocks: &mut Blocks<'_>,
) -> Result<(), Error> {
    // In a file with a tab, a blank is part of a name.
    let dialect = if head.content.contains('\t') { Dialect::Sheet('\t') } else { Dialect::Blanks };
    let comments = super::for_each_record(
        head,
        blocks,
        reading.reader.syntax(dialect),
        |records| match records.fields() {
            [alone] => reading.add_vertex(alone).map(drop),
            [source, relation, targets @ ..] if !targets.is_empty() => {
                let (from, value) = (
                    reading.add_vertex(source)?,
                    Value { label: reading.label(relation), ..Value::NONE },
                );
                targets.iter().filter(|target| !target.is_empty()).try_for_each(|target| {
                    let to = reading.add_vertex(target)?;
                    reading.add_edge((from, to), Way::Forward, value, || records.place())
                })
            }
            _ => Err(records.error("expected `SOURCE RELATION TARGET...`, as SIF has it")),
        },
    )?;
    comments.enter(reading, |_, _| false);
    Ok(())
}
