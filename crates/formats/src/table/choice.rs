//! Choosing the layout of a table.

use super::declarations::Declarations;
use super::layout::{Basis, Keys, Layout, has_dictionaries};
use super::{Table, label_column, named_columns};
use crate::account::Finding;
use crate::advice::{Advice, Keyword};
use crate::reading::{Reading, Wanted};
use crate::record::Dialect;
use crate::roles::{Role, choose_attribute};
use crate::{Columns, Error, python};

pub(super) fn choose(
    reading: &mut Reading<'_>,
    table: &Table<'_>,
    declarations: &Declarations,
) -> Result<Layout, Error> {
    let mut layout = if let Some(columns) = &table.numbered_columns {
        let [from, to, rest @ ..] = &columns[..] else {
            return Err(table.head.error("name at least two columns"));
        };
        let mut layout = Layout {
            from: *from,
            to: *to,
            most_fields: usize::MAX,
            basis: Basis::StatedOrder,
            ..Layout::default()
        };
        layout.set_value(table, reading.wanted, rest.first().copied(), rest.get(1).copied());
        layout
    } else if let Some(layout) = named_columns::layout(reading, table)? {
        layout
    } else {
        by_order(reading, table, declarations)?
    };
    if matches!(reading.wanted, Wanted::Terminals(..)) && layout.label.is_none() {
        let remedy =
            Advice::new("name it, as in `{}`", [Keyword::Columns.is("SOURCE,TARGET,LABEL")]);
        return Err(table
            .head
            .error("the table has no labels, or no column is known to hold the labels")
            .with_remedy(remedy));
    }
    if let Some(column) =
        layout.label.or(layout.weight).filter(|&column| has_dictionaries(table, column))
    {
        layout.keys = Some(choose_keys(reading, table, column));
    }
    // In a spreadsheet, a weight that is missing among others was forgotten.
    let is_sheet = matches!(table.syntax.dialect, Dialect::Sheet(_));
    layout.needs_weights = reading.wanted.needs_weights(reading.reader)
        && reading.reader.default_weight.is_none()
        && layout.weight.is_some_and(|column| {
            layout.basis == Basis::Names || is_sheet && table.column(column).next().is_some()
        });
    Ok(layout)
}

fn by_order(
    reading: &mut Reading<'_>,
    table: &Table<'_>,
    declarations: &Declarations,
) -> Result<Layout, Error> {
    let stated = reading.reader.columns.as_ref();
    let first = usize::from(table.header.as_ref().is_some_and(|header| header.has_row_names()));
    let is_between = match stated {
        Some(columns) => *columns == Columns::LabelBetween,
        None => first == 0 && label_column::guess_is_between(reading, table)?,
    };
    let basis = if stated.is_some() { Basis::StatedOrder } else { Basis::Order };
    let (to, value) = if is_between { (first + 2, first + 1) } else { (first + 1, first + 2) };
    let most_fields = match reading.wanted {
        _ if is_between => first + 3,
        Wanted::Nothing | Wanted::Anything => usize::MAX,
        Wanted::Terminals(..) => first + 4,
        // KONECT's fourth column is a time.
        Wanted::Weights if declarations.is_konect => usize::MAX,
        Wanted::Weights if table.has_numbers_in(value) && table.even_width() > Some(first + 3) => {
            if stated.is_none() {
                reading.account.enter(Finding::MoreThanWeights, table.place(&table.sample[0]));
            }
            table.sample[0].width
        }
        _ => first + 3,
    };
    let mut layout = Layout { from: first, to, most_fields, basis, ..Layout::default() };
    layout.set_value(table, reading.wanted, Some(value), (!is_between).then_some(first + 3));
    Ok(layout)
}

fn choose_keys(reading: &mut Reading<'_>, table: &Table<'_>, column: usize) -> Keys {
    let (mut all, mut of_texts) = (crate::Names::new(), crate::Names::new());
    for (key, value) in table.column(column).flat_map(python::entries) {
        all.insert(&key);
        if crate::roles::role(&key).is_some() || !crate::number::is_number(&value) {
            of_texts.insert(&key);
        }
    }
    let wanted = reading.wanted;
    let mut choose = |names: &crate::Names, role| {
        choose_attribute(reading, &names.iter().collect::<Vec<_>>(), role)
    };
    Keys {
        label: if wanted.has_labels() { choose(&of_texts, Role::Label) } else { String::new() },
        weight: if wanted.has_weights() { choose(&all, Role::Weight) } else { String::new() },
    }
}
