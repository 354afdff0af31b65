//! Files that give a number to some names.

use crate::number::{self, DecimalMark};
use crate::record::{Dialect, Records};
use crate::{Error, Names, Text};

const DIALECTS: [Dialect; 3] = [Dialect::TabsOrBlanks(2), Dialect::Sheet(';'), Dialect::Sheet(',')];

impl Names {
    /// The id and the finite number on each line `NAME VALUE` of `text`. Tabs, blanks, semicolons
    /// or commas part the two, and a title and a header may stand above them.
    ///
    /// ```
    /// use cflreach_formats::{Names, Text};
    ///
    /// let mut names = Names::new();
    /// let (a, b) = (names.insert("a"), names.insert("b"));
    /// for text in ["b 0.5\na -2\n", "state,value\nb,0.5\na,-2\n", "Start\n\nV;X\nb;0,5\na;-2\n"] {
    ///     assert_eq!(names.read_values(&Text::new("c", text))?, [(b, 0.5), (a, -2.0)]);
    /// }
    /// # Ok::<(), cflreach_formats::Error>(())
    /// ```
    ///
    /// # Errors
    /// A line holds something else, a name comes twice, or there is no such line.
    pub fn read_values(&self, text: &Text) -> Result<Vec<(u32, f64)>, Error> {
        let fitting_lines = |&dialect: &Dialect| {
            let (mut records, mut count) = (Records::new(text.page(), dialect.into()), 0_usize);
            while records.advance().unwrap_or(false) {
                let fields = records.fields();
                count +=
                    usize::from(fields.len() > 1 && fields.iter().any(|it| self.id(it).is_some()));
            }
            count
        };
        let dialect = DIALECTS.into_iter().rev().max_by_key(fitting_lines).unwrap_or(DIALECTS[0]);
        // Semicolons are what spreadsheets write where the comma is the decimal mark.
        let has_commas = dialect == Dialect::Sheet(';') && text.as_str().contains(',');
        let mark = has_commas.then_some(DecimalMark::Comma);

        let mut records = Records::new(text.page(), dialect.into());
        let (mut values, mut is_given) = (Vec::new(), vec![false; self.len()]);
        while records.advance()? {
            let fields = records.fields();
            let vertex = self.id(&fields[0]);
            if values.is_empty()
                && vertex.is_none()
                && !fields.iter().any(|it| number::is_number(it))
            {
                continue;
            }
            let [name, value] = fields else { return Err(records.error("expected `V VALUE`")) };
            let unknown = || records.error(format_args!("the graph has no vertex `{name}`"));
            let vertex = vertex.ok_or_else(unknown)?;
            let Some(value) = number::parse(value, mark).filter(|value| value.is_finite()) else {
                return Err(records.error(format_args!("`{value}` is not a finite number")));
            };
            if std::mem::replace(&mut is_given[vertex as usize], true) {
                return Err(records.error(format_args!("`{name}` already has a value")));
            }
            values.push((vertex, value));
        }
        if values.is_empty() { Err(text.error("expected lines `V VALUE`")) } else { Ok(values) }
    }
}
