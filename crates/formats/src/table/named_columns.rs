//! Choosing columns by the header's names.

use cflreach_cfl::Alphabet;

use super::Table;
use super::header::{Header, has_known_names};
use super::layout::{Basis, DirectionWords, Layout};
use crate::account::Finding;
use crate::advice::Keyword;
use crate::number::is_number;
use crate::reading::{Reading, Wanted};
use crate::roles::{Name, Role, twins};
use crate::{ColumnRole, Columns, Error};

/// No more columns are weighed as sources, or as targets.
const MOST_CANDIDATES: usize = 8;

/// The layout that the names give, if there is a header and they give one.
pub(super) fn layout(
    reading: &mut Reading<'_>,
    table: &Table<'_>,
) -> Result<Option<Layout>, Error> {
    let Some(header) = &table.header else { return Ok(None) };
    let names = Vec::from_iter(header.row.fields.iter().map(|name| Name::new(name)));
    let columns = NamedColumns { table, header, twins: twins(&header.row.fields), names };
    let mut layout = Layout {
        most_fields: header.row.fields.len(),
        basis: Basis::Names,
        direction: columns.direction(),
        // Neo4j lists vertices and edges in one table.
        vertex: header.position("_id"),
        ..Layout::default()
    };
    match &reading.reader.columns {
        Some(Columns::Named(names)) => {
            let [from, to, value, index] = [0, 1, 2, 3].map(|at| header.position(names.get(at)?));
            (layout.from, layout.to) =
                from.zip(to).ok_or_else(|| table.head.error("name at least two columns"))?;
            layout.set_value(table, reading.wanted, value, index);
        }
        None if has_known_names(&header.row) || !columns.twins.is_empty() => {
            columns.choose(reading, &mut layout)?
        }
        _ => return Ok(None),
    }
    let is_free = |&column: &usize| layout.role(column) == ColumnRole::LeftOut;
    if matches!(reading.wanted, Wanted::Terminals(_, true))
        && columns.with_role(Some(Role::Weight)).next().is_some_and(|column| is_free(&column))
    {
        layout.weight = columns.choose_value(reading, &layout, Role::Weight)?;
    }
    Ok(Some(layout))
}

struct NamedColumns<'a> {
    table: &'a Table<'a>,
    header: &'a Header<'a>,
    names: Vec<Name>,
    /// Columns such as `from_address`, each with its `to_address`.
    twins: Vec<(usize, usize)>,
}

impl NamedColumns<'_> {
    fn text(&self, column: usize) -> &str {
        &self.header.row.fields[column]
    }

    fn with_role(&self, role: Option<Role>) -> impl Iterator<Item = usize> + Clone {
        let has_role = move |&column: &usize| {
            !self.text(column).is_empty() && self.names[column].role() == role
        };
        (0..self.names.len()).filter(has_role)
    }

    fn choose(&self, reading: &mut Reading<'_>, layout: &mut Layout) -> Result<(), Error> {
        let mut rival_ends = self.choose_ends(layout);
        if let ([first, others @ ..], false) = (&self.twins[..], has_known_names(&self.header.row))
        {
            ((layout.from, layout.to), rival_ends) = (*first, others.first().copied());
        }
        self.doubt_ends(reading, layout);
        let first = |role| self.with_role(Some(role)).next();
        match reading.wanted {
            Wanted::Nothing => {}
            Wanted::Weights => layout.weight = self.choose_value(reading, layout, Role::Weight)?,
            Wanted::Indexes if reading.is_partition => layout.index = first(Role::Index),
            Wanted::Indexes => layout.index = self.choose_value(reading, layout, Role::Index)?,
            Wanted::Labels | Wanted::Terminals(..) => {
                layout.label = self.choose_value(reading, layout, Role::Label)?
            }
            Wanted::Anything => {
                if first(Role::Weight).is_some() {
                    layout.weight = self.choose_value(reading, layout, Role::Weight)?;
                }
                if self
                    .with_role(Some(Role::Label))
                    .any(|column| !self.is_direction(layout, column))
                {
                    layout.label = self.choose_value(reading, layout, Role::Label)?;
                }
                let mut unknown = self.unknown(layout);
                if let (None, None, Some(only), None) =
                    (layout.weight, layout.label, unknown.next(), unknown.next())
                {
                    layout.set_value(self.table, reading.wanted, Some(only), None);
                }
            }
        }
        if matches!(reading.wanted, Wanted::Terminals(..) | Wanted::Anything)
            && layout.label.is_some()
        {
            // An index before the label numbers the rows.
            layout.index = first(Role::Index).filter(|&index| Some(index) > layout.label);
        }
        if let Some((from, to)) = rival_ends {
            let value = layout.label.or(layout.weight);
            let (role, chosen, rival) = if from == layout.from {
                (ColumnRole::Target, layout.to, to)
            } else {
                (ColumnRole::Source, layout.from, from)
            };
            self.enter_rival(reading, role, [chosen, rival], [from, to].into_iter().chain(value));
        }
        Ok(())
    }

    /// Tells if one id comes with two types, and so may be two vertices.
    fn doubt_ends(&self, reading: &mut Reading<'_>, layout: &Layout) {
        let is_type = |column: usize| {
            ["type", "kind", "label", "class", "table"]
                .iter()
                .any(|it| self.names[column].letters().ends_with(it))
        };
        for &(of_from, of_to) in
            self.twins.iter().filter(|twin| is_type(twin.0) && twin.0 != layout.from)
        {
            let typed = self.table.sample.iter().flat_map(|row| {
                [(layout.from, of_from), (layout.to, of_to)]
                    .map(|(id, kind)| row.field(id).zip(row.field(kind)))
            });
            let mut types = rustc_hash::FxHashMap::default();
            if let Some((id, _)) =
                typed.flatten().find(|&(id, kind)| *types.entry(id).or_insert(kind) != kind)
            {
                let (id, column, columns) =
                    (id.into(), self.text(of_from).into(), self.list([layout.from, layout.to]));
                return reading.account.enter(
                    Finding::IdOfTwoTypes { id, column, columns },
                    self.table.place(&self.header.row),
                );
            }
        }
    }

    /// Takes the first source and target that belong together, as `source_id` and `target_id` do.
    /// Gives another pair, if that may be meant instead.
    fn choose_ends(&self, layout: &mut Layout) -> Option<(usize, usize)> {
        let candidates = |role| self.with_role(Some(role)).take(MOST_CANDIDATES);
        let pairs: Vec<_> = candidates(Role::From)
            .flat_map(|from| candidates(Role::To).map(move |to| (from, to)))
            .collect();
        let fit = |&(from, to): &(usize, usize)| {
            let (from, to) = (&self.names[from], &self.names[to]);
            (from.suffix() == to.suffix(), from.pairs_with(to))
        };
        let best_fit = pairs.iter().map(fit).max()?;
        let mut best = pairs.iter().copied().filter(|pair| fit(pair) == best_fit);
        let suffix = |(from, _): (usize, usize)| self.names[from].suffix();
        let by_id =
            best.clone().find(|&pair| suffix(pair) == "id").filter(|_| fit(&pairs[0]) != best_fit);
        let chosen = by_id.or(best.clone().next())?;
        (layout.from, layout.to) = chosen;
        // Two vertices may have one name, but not one id.
        let is_only_a_name = |pair: (usize, usize)| {
            self.names[chosen.0].pairs_with(&self.names[pair.1])
                && suffix(pair) != suffix(chosen)
                && (suffix(chosen) == "id" || suffix(pair) == "name")
        };
        let rival = best.find(|&pair| pair != chosen && !is_only_a_name(pair));
        rival.or((chosen != pairs[0]).then_some(pairs[0]))
    }

    /// The column with `role`'s name. Failing that the one with an unknown name, or the one of
    /// them whose fields fit.
    fn choose_value(
        &self,
        reading: &mut Reading<'_>,
        layout: &Layout,
        role: Role,
    ) -> Result<Option<usize>, Error> {
        let wanted = reading.wanted;
        let fits = |&column: &usize| match (role, wanted) {
            (Role::Weight, _) => self.table.column(column).any(is_number),
            (_, Wanted::Terminals(Some(grammar), _)) => {
                self.table.column(column).any(|field| Alphabet::accepts(grammar, field, true))
            }
            _ => self.table.column(column).next().is_some(),
        };
        // Gephi writes `Type` for directedness, beside `Label`.
        let is_vague = |column: &usize| self.text(*column).eq_ignore_ascii_case("type");
        let named = self.with_role(Some(role));
        let unknown: Vec<_> = self.unknown(layout).collect();
        let fitting: Vec<_> = unknown.iter().copied().filter(fits).collect();
        let has_digits = |&column: &usize| {
            role == Role::Weight
                && self
                    .table
                    .column(column)
                    .any(|field| field.contains(|c: char| c.is_ascii_digit()))
        };
        let (chosen, rival) = match (named.clone().min_by_key(is_vague), &unknown[..], &fitting[..])
        {
            (Some(chosen), ..) => {
                let mut others =
                    named.filter(|&other| other != chosen && !self.is_direction(layout, other));
                (chosen, others.find(fits))
            }
            (None, &[only], _) => (only, None),
            (None, _, &[only]) => {
                (only, unknown.iter().copied().filter(|&other| other != only).find(has_digits))
            }
            (None, _, []) => {
                let labels = self
                    .with_role(Some(Role::Label))
                    .filter(|&column| self.table.has_numbers_in(column));
                let possible =
                    unknown.iter().copied().find(has_digits).or(unknown.first().copied());
                if let Some(column) = possible.or(labels.min()) {
                    let option = Keyword::Columns.is(self.list([layout.from, layout.to, column]));
                    reading.gaps.possible_weights = Some((self.text(column).to_owned(), option));
                }
                return Ok(None);
            }
            _ => {
                reading.account.enter(Finding::UnknownColumns, self.table.place(&self.header.row));
                return reading.account.close(reading.reader).map(|()| None);
            }
        };
        if let Some(rival) = rival {
            let role = match role {
                Role::Weight => ColumnRole::Weight,
                Role::Index => ColumnRole::Index,
                _ => ColumnRole::Label,
            };
            self.enter_rival(reading, role, [chosen, rival], [layout.from, layout.to, rival]);
        }
        Ok(Some(chosen))
    }

    fn unknown(&self, layout: &Layout) -> impl Iterator<Item = usize> + use<'_> {
        let (first, direction) =
            (usize::from(self.header.has_row_names()), layout.direction.map(|it| it.0));
        let ends = [layout.from, layout.to];
        self.with_role(None).filter(move |column| {
            *column >= first && Some(*column) != direction && !ends.contains(column)
        })
    }

    fn is_direction(&self, layout: &Layout, column: usize) -> bool {
        layout.direction.is_some_and(|(direction, _)| direction == column)
    }

    /// The column that says which edges are directed.
    fn direction(&self) -> Option<(usize, DirectionWords)> {
        let is_word = |field: &str| {
            ["directed", "undirected", "mutual"].iter().any(|it| field.eq_ignore_ascii_case(it))
        };
        (0..self.names.len()).find_map(|column| {
            let words = match self.names[column].letters() {
                "direction" | "dir" => DirectionWords::Words,
                "directed" | "isdirected" | "oneway" => DirectionWords::No,
                "undirected" | "bidirectional" | "twoway" | "mutual" | "symmetric" => {
                    DirectionWords::Yes
                }
                "type" | "edgetype" | "kind" if self.table.column(column).any(is_word) => {
                    DirectionWords::Words
                }
                _ => return None,
            };
            Some((column, words))
        })
    }

    fn enter_rival(
        &self,
        reading: &mut Reading<'_>,
        role: ColumnRole,
        columns: [usize; 2],
        other_choice: impl IntoIterator<Item = usize>,
    ) {
        let [chosen, rival] = columns.map(|column| self.text(column).to_owned());
        let finding =
            Finding::RivalColumn { role, chosen, rival, columns: self.list(other_choice) };
        reading.account.enter(finding, self.table.place(&self.header.row));
    }

    /// The names of `columns`, as one word for a shell.
    fn list(&self, columns: impl IntoIterator<Item = usize>) -> String {
        let list =
            columns.into_iter().map(|column| self.text(column)).collect::<Vec<_>>().join(",");
        if list.chars().all(|c| c.is_alphanumeric() || "_,.:".contains(c)) {
            list
        } else {
            format!("'{list}'")
        }
    }
}
