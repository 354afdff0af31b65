//! Edge lists with labels.

use cflreach_cfl::{Alphabet, Grammar, Graph, GraphBuilder, Label};

use crate::record::Records;
use crate::{Error, Names, Text};

/// Which column of an edge list holds the labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Columns {
    /// `U V LABEL [INDEX]`
    LabelLast,
    /// `U LABEL V`
    LabelBetween,
}

/// A labelled graph with the names of its vertices.
///
/// ```
/// use cflreach_formats::{LabelledGraph, Text};
///
/// let grammar = "S -> knows+".parse()?;
/// let file = LabelledGraph::read(&Text::new("people", "ann knows bo\n"), &grammar, None)?;
/// assert!(file.vertices.iter().eq(["ann", "bo"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LabelledGraph {
    /// The names of the vertices.
    pub vertices: Names,
    /// The graph.
    pub graph: Graph,
}

impl LabelledGraph {
    /// Reads an edge list. Without `columns`, the labels are in whichever column holds those
    /// of `grammar`, or in the third if neither does.
    ///
    /// # Errors
    /// A line is malformed, or both columns could hold the labels.
    pub fn read(text: &Text, grammar: &Grammar, columns: Option<Columns>) -> Result<Self, Error> {
        if let Some(columns) = columns {
            return Self::read_columns(text, columns);
        }
        let (guess, is_sure) = first_evidence(text, grammar)?;
        let read = Self::read_columns(text, guess)?;
        // The first label decides, unless it could as well have been a vertex.
        let has_numbers = grammar_has_numbers(grammar);
        let is_label = |name: &str| {
            (has_numbers || !name.bytes().all(|byte| byte.is_ascii_digit()))
                && Alphabet::accepts(grammar, name, false)
        };
        if is_sure || !read.vertices.iter().any(is_label) {
            return Ok(read);
        }
        match all_evidence(text, grammar)? {
            columns if columns == guess => Ok(read),
            columns => Self::read_columns(text, columns),
        }
    }

    fn read_columns(text: &Text, columns: Columns) -> Result<Self, Error> {
        let (mut vertices, mut builder, mut labels) =
            (Names::new(), GraphBuilder::new(), Labels::default());
        let mut records = Records::new(text);
        while records.advance()? {
            let (from, to, name, index) = match (records.fields(), columns) {
                ([from, to, name], Columns::LabelLast)
                | ([from, name, to], Columns::LabelBetween) => (from, to, name, None),
                ([from, to, name, index], Columns::LabelLast) => (from, to, name, Some(&**index)),
                (fields, _) => {
                    let expected = if columns == Columns::LabelLast {
                        "U V LABEL [INDEX]"
                    } else {
                        "U LABEL V"
                    };
                    let (count, plural) = (fields.len(), if fields.len() == 1 { "" } else { "s" });
                    return Err(records.error(format_args!(
                        "expected `{expected}`, but found {count} field{plural}"
                    )));
                }
            };
            let label = labels.get(&mut builder, name, index);
            builder.add_edge(vertices.insert(from), vertices.insert(to), label);
        }
        Ok(Self { vertices, graph: builder.build() })
    }
}

fn grammar_has_numbers(grammar: &Grammar) -> bool {
    grammar
        .terminals()
        .any(|terminal| grammar.name(terminal).starts_with(|c: char| c.is_ascii_digit()))
}

/// The labels that a builder has given out, found faster than it finds them.
#[derive(Default)]
struct Labels {
    names: Names,
    indexes: Names,
    plain: Vec<Option<Label>>,
    indexed: rustc_hash::FxHashMap<(u32, u32), Label>,
}

impl Labels {
    #[inline]
    fn get(&mut self, builder: &mut GraphBuilder, name: &str, index: Option<&str>) -> Label {
        let id = self.names.insert(name);
        if let Some(text) = index {
            return *self
                .indexed
                .entry((id, self.indexes.insert(text)))
                .or_insert_with(|| builder.label(name, index));
        }
        self.plain.resize(self.names.len(), None);
        *self.plain[id as usize].get_or_insert_with(|| builder.label(name, None))
    }
}

/// What the first line with a label of `grammar` suggests, and whether that is certain.
fn first_evidence(text: &Text, grammar: &Grammar) -> Result<(Columns, bool), Error> {
    let mut records = Records::new(text);
    while records.advance()? {
        match records.fields() {
            [_, _, third] if Alphabet::accepts(grammar, third, false) => {
                return Ok((Columns::LabelLast, false));
            }
            [_, second, _] if Alphabet::accepts(grammar, second, false) => {
                return Ok((Columns::LabelBetween, false));
            }
            [_, _, third, _] if Alphabet::accepts(grammar, third, true) => break,
            _ => {}
        }
    }
    Ok((Columns::LabelLast, true))
}

/// The column that alone holds labels of `grammar`, or alone holds nothing else.
fn all_evidence(text: &Text, grammar: &Grammar) -> Result<Columns, Error> {
    let (mut records, mut lines, mut second, mut third) = (Records::new(text), 0u64, 0, 0);
    while records.advance()? {
        let [_, middle, last] = records.fields() else { return Ok(Columns::LabelLast) };
        lines += 1;
        second += u64::from(Alphabet::accepts(grammar, middle, false));
        third += u64::from(Alphabet::accepts(grammar, last, false));
    }
    if second == 0 || third == lines && second < lines {
        Ok(Columns::LabelLast)
    } else if third == 0 || second == lines && third < lines {
        Ok(Columns::LabelBetween)
    } else {
        Err(text.error("the second and the third column both hold labels of the grammar; say which is meant with `--columns uvl` or `--columns ulv`"))
    }
}
