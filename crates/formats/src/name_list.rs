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
        let (ids, unknown) = self.read_known_ids(text, vocabulary)?;
        unknown.map_or(Ok(ids), |(first, _)| Err(first))
    }

    /// The same, but it passes over unknown names. It gives the error of the first, and their number.
    #[doc(hidden)]
    #[expect(clippy::type_complexity)]
    pub fn read_known_ids(
        &self,
        text: &Text,
        vocabulary: &Vocabulary,
    ) -> Result<(Vec<u32>, Option<(Error, usize)>), Error> {
        let mut records = Records::new(text.page(), Dialect::TabsOrBlanks(1).into());
        let (mut ids, mut unknown) = (Vec::new(), None);
        loop {
            // A term of RDF has quotes of its own, and something may follow them.
            let start = records.span().end;
            let line =
                text.as_str()[start..].split_inclusive(['\n', '\r']).next().unwrap_or_default();
            let is_term = line.starts_with('"') && vocabulary.predicates().len() > 0;
            if let Some(id) = is_term.then(|| vocabulary.vertex(self, line.trim())).flatten() {
                ids.push(id);
                records.seek(start + line.len());
                continue;
            } else if !records.advance()? {
                return Ok((ids, unknown));
            }
            let [name] = records.fields() else { return Err(records.error("expected one name")) };
            let error = || {
                let error = records.error(format_args!("the graph has no vertex `{name}`"));
                let remedy = Advice::new(
                    "one has that label, which `{}` makes its name",
                    [Keyword::VertexNames.is("label")],
                );
                if self.id_by_label(name).is_some() { error.with_remedy(remedy) } else { error }
            };
            match vocabulary.vertex(self, name) {
                Some(id) => ids.push(id),
                None => unknown.get_or_insert_with(|| (error(), 0)).1 += 1,
            }
        }
    }
}
