//! The input of tsort: words two by two, however the lines break.

use crate::Error;
use crate::account::Finding;
use crate::bytes::Blocks;
use crate::page::Page;
use crate::place::Occurrences;
use crate::raw::Value;
use crate::reading::{Reading, Way};

pub(crate) fn read(
    reading: &mut Reading<'_>,
    head: Page<'_>,
    blocks: &mut Blocks<'_>,
) -> Result<(), Error> {
    let (mut unpaired, mut lone_vertices) = (None, Occurrences::default());
    super::for_each_list(reading, head, blocks, |reading, records| {
        for word in records.fields().iter().filter(|word| !word.is_empty()) {
            let to = reading.add_vertex(word)?;
            match unpaired.take() {
                None => unpaired = Some(to),
                // To tsort, a word twice says that the vertex exists.
                Some(from) if from == to => lone_vertices.add(|| records.place()),
                Some(from) => {
                    reading.add_edge((from, to), Way::Forward, Value::NONE, || records.place())?
                }
            }
        }
        Ok(())
    })?;
    let loops = "pairs of one word twice name a vertex, as in tsort, and their loops";
    reading.account.enter_all(Finding::LeftOut(loops.into()), lone_vertices);
    match unpaired.map(|vertex| reading.graph.vertices.name(vertex)) {
        Some(last) => Err(head
            .error(format_args!("the number of words is odd: the last, `{last}`, has no partner"))),
        None => Ok(()),
    }
}
