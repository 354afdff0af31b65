//! Tables whose edges have labels.

use cflreach_cfl::{Alphabet, Grammar};
use rustc_hash::FxHashMap;

use super::body::Part;
use super::header::Role;
use super::list::has_labels_between;
use super::{Layout, Table, filled, optional};
use crate::labelled::Triples;
use crate::{Columns, Error, Format, GraphReader, Names, Text};

const LABEL_LAST: Layout = Layout::by_place(1, 2, [3, 4], "`U V LABEL [INDEX]`");
const LABEL_BETWEEN: Layout = Layout::by_place(2, 1, [3, 3], "`U LABEL V`");

impl Part for Triples {
    type Value = u32;

    #[inline(always)]
    fn push(&mut self, from: u32, to: u32, label: u32) {
        self.edges.push([from, to, label]);
    }

    fn append(&mut self, later: Self) {
        self.append(later);
    }

    fn vertices(&mut self) -> &mut Names {
        &mut self.vertices
    }

    fn warnings(&mut self) -> &mut Vec<String> {
        &mut self.warnings
    }
}

/// Unless a header or the reader says so, the labels are in whichever column holds those of
/// `grammar`, or in the third if neither does.
pub(crate) fn read_labelled(
    reader: &GraphReader,
    text: &Text,
    format: Option<Format>,
    grammar: &Grammar,
) -> Result<Triples, Error> {
    let table = Table::open(reader, text, format, 3)?;
    let mut triples = read_in_best_layout(&table, grammar)?;
    if reader.columns.is_none() && table.header.is_none() {
        triples.warnings.extend(doubt_labels(&table, &triples, grammar));
    }
    Ok(triples)
}

/// Tells of labels that stand where none were read.
fn doubt_labels(table: &Table<'_>, triples: &Triples, grammar: &Grammar) -> Option<String> {
    let name = table.text.name();
    let is_word = |field: &str| !field.starts_with(|c: char| c.is_ascii_digit());
    let is_shifted = |&(label, index): &(&str, &str)| {
        is_word(index)
            && Alphabet::accepts(grammar, index, true)
            && !Alphabet::accepts(grammar, label, true)
    };
    let mut indexed = triples.labels.iter().filter_map(|(label, index)| Some((label, index?)));
    if let Some((label, index)) = indexed.find(is_shifted) {
        return Some(format!(
            "{name}: `{label}` is read as a label and `{index}` as its index; a name with a space needs double quotes"
        ));
    }
    let are_numbers = !triples.labels.iter().any(|(label, _)| is_word(label));
    (are_numbers && has_labels_between(&table.sample)).then(|| {
        let word = &table.sample[0].fields[1];
        format!("{name}: `{word}` is read as a vertex; if it is a label, say `--columns ulv`")
    })
}

fn read_in_best_layout(table: &Table<'_>, grammar: &Grammar) -> Result<Triples, Error> {
    if let Some(layout) = stated_layout(table, grammar)? {
        return read(table, &layout);
    }
    let (guess, is_sure) = first_evidence(table, grammar)?;
    let triples = read(table, &guess)?;
    // The first label decides, unless it could as well have been a vertex.
    let has_numbers = grammar
        .terminals()
        .any(|terminal| grammar.name(terminal).starts_with(|c: char| c.is_ascii_digit()));
    let is_label = |name: &str| {
        (has_numbers || !name.bytes().all(|byte| byte.is_ascii_digit()))
            && Alphabet::accepts(grammar, name, false)
    };
    if is_sure || !triples.vertices.iter().any(is_label) {
        return Ok(triples);
    }
    match all_evidence(table, grammar)? {
        layout if layout == guess => Ok(triples),
        layout => read(table, &layout),
    }
}

fn stated_layout(table: &Table<'_>, grammar: &Grammar) -> Result<Option<Layout>, Error> {
    let columns = table.reader.columns.as_ref();
    let has_labels = |column: usize| {
        let mut fields = table.sample.iter().filter_map(|row| row.fields.get(column));
        fields.any(|field| Alphabet::accepts(grammar, field, true))
    };
    Ok(match (table.named_layout(Some(Role::Label), has_labels)?, columns) {
        (Some(Layout { value: None, .. }), _) => {
            return Err(table.text.error("no column is known to hold the labels; name it, as in `--columns SOURCE,TARGET,LABEL`"));
        }
        (Some(layout), _) => Some(layout),
        (None, Some(Columns::LabelBetween)) => Some(LABEL_BETWEEN),
        (None, columns) => columns.map(|_| LABEL_LAST),
    })
}

fn read(table: &Table<'_>, layout: &Layout) -> Result<Triples, Error> {
    let label_column = layout.value.unwrap_or_default();
    table.read(layout, |triples: &mut Triples, records| {
        Ok(triples.labels.insert(filled(records, label_column)?, optional(records, layout.index)))
    })
}

/// What the first line with a label of `grammar` suggests, and whether that is certain.
fn first_evidence(table: &Table<'_>, grammar: &Grammar) -> Result<(Layout, bool), Error> {
    let (mut records, mut is_label) = (table.records(), label_test(grammar));
    while records.advance()? {
        match records.fields() {
            [_, _, third] if is_label(third) => return Ok((LABEL_LAST, false)),
            [_, second, _] if is_label(second) => return Ok((LABEL_BETWEEN, false)),
            [_, _, _] => {}
            _ => break,
        }
    }
    Ok((LABEL_LAST, true))
}

/// The column that alone holds labels of `grammar`, or alone holds nothing else.
fn all_evidence(table: &Table<'_>, grammar: &Grammar) -> Result<Layout, Error> {
    let (mut records, mut is_label) = (table.records(), label_test(grammar));
    let (mut lines, mut second, mut third) = (0u64, 0, 0);
    while records.advance()? {
        let [_, middle, last] = records.fields() else { return Ok(LABEL_LAST) };
        lines += 1;
        second += u64::from(is_label(middle));
        third += u64::from(is_label(last));
    }
    if second == 0 || third == lines && second < lines {
        Ok(LABEL_LAST)
    } else if third == 0 || second == lines && third < lines {
        Ok(LABEL_BETWEEN)
    } else {
        Err(table.text.error("the second and the third column both hold labels of the grammar; say which is meant with `--columns uvl` or `--columns ulv`"))
    }
}

/// [`Alphabet::accepts`], which is slow enough to be worth remembering.
fn label_test(grammar: &Grammar) -> impl FnMut(&str) -> bool {
    let (mut names, mut known) = (Names::new(), FxHashMap::default());
    move |name| {
        *known.entry(names.insert(name)).or_insert_with(|| Alphabet::accepts(grammar, name, false))
    }
}
