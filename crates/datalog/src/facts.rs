//! The tuples that an evaluation begins with.

use cflreach_support::{Id, IdVec};

use crate::error::Error;
use crate::files::{Sheet, parse_field};
use crate::program::Program;
use crate::rules::RelationId;
use crate::tuples::Tuples;
use crate::values::{Value, Values};

/// The facts of a [`Program`]: those in its text, and those that are added. The [crate's page](crate) has
/// an example.
#[derive(Clone, Debug)]
pub struct Facts {
    pub(crate) program: Program,
    pub(crate) values: Values,
    pub(crate) tables: IdVec<RelationId, Tuples>,
    /// The value of each of the program's constants.
    pub(crate) constants: Vec<u32>,
    /// The values before this one have the empty path. Without it, all have.
    vertex_count: Option<u32>,
}

impl Facts {
    /// The facts in the text of `program`.
    pub fn new(program: &Program) -> Self {
        let mut facts = Self::without_constants(program, Values::new());
        let constants = program.0.constants.iter().map(|text| facts.values.insert(text)).collect();
        facts.set_constants(constants, None);
        facts
    }

    /// Adds one fact, whose `fields` are written as in a file.
    ///
    /// # Errors
    /// The number of fields is wrong, or one is no value of its column's type.
    pub fn insert(
        &mut self,
        relation: RelationId,
        fields: &[impl AsRef<str>],
    ) -> Result<(), Error> {
        let tuple = parse_tuple(&self.program, relation, fields, &mut self.values)?;
        self.insert_ids(relation, &tuple);
        Ok(())
    }

    /// Adds the facts of a file.
    pub fn add(&mut self, sheet: Sheet) {
        self.add_with(sheet, Values::import);
    }

    fn add_with(
        &mut self,
        sheet: Sheet,
        mut id_of: impl FnMut(&mut Values, Value<'_>, &[u32]) -> u32,
    ) {
        let table = &mut self.tables[self.program.0.receiver(sheet.relation)];
        for mut part in sheet.parts {
            let mut ids = Vec::with_capacity(part.values.len());
            (0..part.values.len() as u32)
                .for_each(|id| ids.push(id_of(&mut self.values, part.values.get(id), &ids)));
            part.tuples.iter_mut().for_each(|id| *id = ids[*id as usize]);
            if table.count == 0 {
                table.values = part.tuples
            } else {
                table.values.extend(part.tuples)
            }
            table.count += part.count;
        }
    }

    /// Gives the values new ids, in an order that does not depend on that of the facts: by the first column
    /// that they stand in, then numbers by their size and symbols by their length and text. Values that are
    /// alike are then neighbours in rows, which can make an evaluation several times as fast. The facts
    /// are sorted too, so that tables are filled and read in order.
    ///
    /// It does nothing if the facts have records, or if the program asks for ids with `ord`.
    pub fn renumber(&mut self) {
        let ids = 0..self.values.len() as u32;
        if self.vertex_count.is_some()
            || self.program.uses_ord()
            || ids.clone().any(|id| self.values.is_compound(id))
        {
            return;
        }
        let (mut first_columns, mut columns) = (vec![u32::MAX; ids.len()], 0);
        for table in self.tables.values() {
            for tuple in table.iter() {
                (columns..).zip(tuple).for_each(|(column, &id)| {
                    first_columns[id as usize] = first_columns[id as usize].min(column)
                });
            }
            columns += table.arity as u32;
        }
        let key = |id: u32| match self.values.get(id) {
            Value::Text(text) => (first_columns[id as usize], text.len() as i64, text, id),
            Value::Integer(number) => (first_columns[id as usize], number, &[][..], id),
            _ => (0, 0, &[][..], id),
        };
        let mut keys = Vec::from_iter(ids.map(key));
        keys.sort_unstable_by_key(|&(column, size, text, _)| (column, text.is_empty(), size, text));
        let order = Vec::from_iter(keys.into_iter().map(|key| key.3));
        let new = self.values.reorder(&order);
        let used = self
            .tables
            .values_mut()
            .iter_mut()
            .map(|table| &mut table.values)
            .chain([&mut self.constants]);
        used.for_each(|ids| ids.iter_mut().for_each(|id| *id = new[*id as usize]));
        self.tables.values_mut().iter_mut().for_each(Tuples::sort_by_first_columns);
    }

    /// The program.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The values of the facts, and the constants of the program.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// How many facts there are, repeats included.
    pub fn len(&self) -> usize {
        self.tables.values().iter().map(|table| table.count).sum()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn vertex_count(&self) -> u32 {
        self.vertex_count.unwrap_or(self.values.len() as u32)
    }
}

/// What `cflreach-formats` needs to read facts from a graph. It is no part of the stable API.
#[doc(hidden)]
impl Facts {
    /// No facts, and `values` keep their ids. [`Self::set_constants`] must follow.
    pub fn without_constants(program: &Program, values: Values) -> Self {
        let tables =
            program.0.relations.values().iter().map(|it| Tuples::new(it.columns.len())).collect();
        Self { program: program.clone(), values, tables, constants: Vec::new(), vertex_count: None }
    }

    /// Gives the constants their values, and adds the facts in the text.
    pub fn set_constants(&mut self, constants: Vec<u32>, vertex_count: Option<u32>) {
        for (id, relation) in self.program.0.relations.iter() {
            self.tables[id]
                .values
                .extend(relation.facts.0.iter().map(|it| constants[it.to_u32() as usize]));
            self.tables[id].count += relation.facts.1;
        }
        (self.constants, self.vertex_count) = (constants, vertex_count);
    }

    pub fn values_mut(&mut self) -> &mut Values {
        &mut self.values
    }

    pub fn insert_ids(&mut self, relation: RelationId, tuple: &[u32]) {
        self.tables[self.program.0.receiver(relation)].push(tuple);
    }

    /// The id of `text` as a value of a column's type, if it is one.
    pub fn parse(&mut self, relation: RelationId, column: usize, text: &str) -> Option<u32> {
        parse_field(
            &self.program.0,
            self.program.0.relations[relation].columns[column],
            text.as_bytes(),
            &mut self.values,
        )
    }

    /// As [`Self::add`], where `id_of` gives the id of each symbol.
    pub fn add_respelled(&mut self, sheet: Sheet, id_of: impl Fn(&mut Values, &str) -> u32) {
        self.add_with(sheet, |values, value, ids| match value {
            Value::Text(text) => id_of(values, &String::from_utf8_lossy(text)),
            _ => values.import(value, ids),
        });
    }
}

pub(crate) fn parse_tuple(
    program: &Program,
    relation: RelationId,
    fields: &[impl AsRef<str>],
    values: &mut Values,
) -> Result<Vec<u32>, Error> {
    let (columns, name) = (&program.0.relations[relation].columns, program.name(relation));
    if fields.len() != columns.len() {
        return Err(Error::new(
            "",
            format_args!("`{name}` has {} columns, and not {}", columns.len(), fields.len()),
        ));
    }
    let value = |(field, &of): (&str, _)| {
        let fault = || {
            format!(
                "`{field}` is no value of the type `{}`, as `{name}` needs",
                program.0.types.name(of)
            )
        };
        parse_field(&program.0, of, field.as_bytes(), values).ok_or_else(|| Error::new("", fault()))
    };
    fields.iter().map(AsRef::as_ref).zip(columns).map(value).collect()
}
