//! Files that list names.

use crate::advice::{Advice, Keyword};
use crate::record::{Dialect, Records};
use crate::{Error, Names, Text, Vocabulary};

impl Names {
    /// The ids of the names that `text` lists, one a line.
    ///
    /// # Errors
    /// A line holds something else.
    pub fn read_ids(&self, text: &Text) -> Result<Vec<u32>, Error> {
        self.read_ids_in(text, &Vocabulary::default())
    }

    /// As [`read_ids`](Self::read_ids), where a name may be [an IRI](crate::Vocabulary::vertex) too.
    ///
    /// # Errors
    /// A line holds something else.
    pub fn read_ids_in(&self, text: &Text, vocabulary: &Vocabulary) -> Result<Vec<u32>, Error> {
        let mut records = Records::new(text.page(), Dialect::TabsOrBlanks(1).into());
        let mut ids = Vec::new();
        while records.advance()? {
            let [name] = records.fields() else { return Err(records.error("expected one name")) };
            let unknown = || {
                let error = records.error(format_args!("the graph has no vertex `{name}`"));
                let remedy = Advice::new(
                    "one has that label, which `{}` makes its name",
                    [Keyword::VertexNames.is("label")],
                );
                if self.id_by_label(name).is_some() { error.with_remedy(remedy) } else { error }
            };
            ids.push(vocabulary.vertex(self, name).ok_or_else(unknown)?);
        }
        Ok(ids)
    }
}
