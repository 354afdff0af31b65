//! The labels that DOT and GraphML give to vertices, beside their ids.

use rustc_hash::FxHashMap;

use crate::account::Finding;
use crate::place::{Occurrences, Place};
use crate::reading::Reading;
use crate::{Error, Names, VertexNames};

/// Makes the labels the vertices' names, if that is asked for. Else it keeps them, so that a user
/// who takes one for a name can be told.
///
/// `label_of` gives a vertex's label, and the byte at which it stands, for `place` to look up.
pub(crate) fn apply<L: AsRef<str>>(
    reading: &mut Reading<'_>,
    label_of: impl Fn(u32, &str) -> Option<(L, usize)>,
    place: impl Fn(usize) -> Place,
) -> Result<(), Error> {
    let mut labels = Vec::with_capacity(reading.graph.vertices.len());
    for vertex in 0..reading.graph.vertices.len() as u32 {
        let id = reading.graph.vertices.name(vertex);
        let is_telling = |(label, _): &(L, usize)| ![id, ""].contains(&label.as_ref());
        let label = label_of(vertex, id).filter(is_telling);
        reading.other_bytes += label.as_ref().map_or(0, |(label, _)| 2 * label.as_ref().len());
        label.iter().for_each(|(label, _)| reading.data.set(vertex, "label", label.as_ref()));
        labels.push(label);
        reading.step()?;
    }
    if reading.reader.vertex_names == VertexNames::Label {
        rename(reading, &labels, place);
        return Ok(());
    }
    let mut left_out = Occurrences::default();
    for (vertex, label) in (0..).zip(&labels) {
        if let Some((label, offset)) = label {
            reading.graph.vertices.add_caption(vertex, label.as_ref());
            left_out.add(|| place(*offset));
        }
    }
    reading.account.enter_all(Finding::LeftOut("the labels of vertices".into()), left_out);
    Ok(())
}

/// Vertices that the file keeps apart stay apart, whatever their labels.
fn rename<L: AsRef<str>>(
    reading: &mut Reading<'_>,
    labels: &[Option<(L, usize)>],
    place: impl Fn(usize) -> Place,
) {
    let ids = std::mem::take(&mut reading.graph.vertices);
    let shown = || {
        let labels = labels.iter().map(|label| label.as_ref().map(|(label, _)| label.as_ref()));
        labels.zip(ids.iter()).map(|(label, id)| label.unwrap_or(id))
    };
    let mut uses = FxHashMap::<&str, usize>::default();
    shown().for_each(|name| *uses.entry(name).or_default() += 1);

    let (mut names, mut first_shared) = (Names::new(), None);
    for ((shown, id), label) in shown().zip(ids.iter()).zip(labels) {
        let mut name = shown.to_owned();
        if let Some((_, offset)) = label.as_ref().filter(|_| uses[shown] > 1) {
            first_shared.get_or_insert_with(|| (shown.to_owned(), place(*offset)));
            while uses.contains_key(&*name) || names.id(&name).is_some() {
                name = format!("{name} ({id})");
            }
        }
        names.insert(&name);
    }
    reading.graph.vertices = names;
    if let Some((label, place)) = first_shared {
        reading.account.enter(Finding::SharedLabel(label), place);
    }
}
