//! Choosing vertices by their names and their data.

use anyhow::Result;
use cflreach::formats::{Names, Text, VertexData, Vocabulary, list};

pub use crate::shown::{Shown, column};
use crate::{Listener, vertex};

/// What a user may say of a graph's vertices.
pub struct Chooser<'a> {
    pub vertices: &'a Names,
    pub vocabulary: &'a Vocabulary,
    pub data: &'a VertexData,
    /// Whether a name that the graph lacks is a warning, and not an error.
    pub skips_unknown: bool,
    pub listener: &'a dyn Listener,
}

impl Chooser<'_> {
    /// All that `names` or `file` name, or that meet one of `conditions`: ascending, and each once.
    /// `None` if nothing is said.
    pub fn any_of(
        &self,
        names: &[String],
        file: Option<&Text>,
        conditions: &[Condition],
    ) -> Result<Option<Vec<u32>>> {
        let mut chosen = Vec::new();
        for name in names {
            match vertex(self.vertices, self.vocabulary, name) {
                Ok(vertex) => chosen.push(vertex),
                Err(absent) if self.skips_unknown => self.listener.advise(&absent),
                Err(absent) => return Err(absent.into()),
            }
        }
        if let Some(file) = file {
            let (known, unknown) = self.vertices.read_known_ids(file, self.vocabulary)?;
            match unknown {
                Some((first, _)) if !self.skips_unknown => return Err(first.into()),
                Some((first, count)) => {
                    self.listener.advise(&first.advice().then(format!(" ({count} in all)")))
                }
                None => {}
            }
            chosen.extend(known);
        }
        for condition in conditions {
            chosen.extend(meeting(self.data, condition, self.listener)?);
        }
        chosen.sort_unstable();
        chosen.dedup();
        Ok((file.is_some() || names.len() + conditions.len() > 0).then_some(chosen))
    }
}

/// A column, and the value that it must have.
pub type Condition = (String, String);

/// The vertices that meet `condition`. There is a warning if none does.
pub fn meeting(
    data: &VertexData,
    (name, value): &Condition,
    listener: &dyn Listener,
) -> Result<Vec<u32>> {
    let column = column(data, name)?;
    let found = column.vertices_with(value);
    if found.is_empty() {
        let values = list(column.values().iter());
        listener
            .warn(&format_args!("no vertex has the {name} `{value}`; the values are: {values}"));
    }
    Ok(found)
}
