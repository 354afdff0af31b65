//! Relations of a program whose facts are read as a graph's files are.

use std::sync::Arc;

use cflreach::Budget;
use cflreach::cfl::{Engine, Stream};
use cflreach::datalog::{Dialect, Error, Evaluation, Model, ProgramReader};
use cflreach::formats::Names;
use cflreach::formats::datalog::{Facts, Output, Program, RelationId};
use cflreach::formats::{self, Text};

use super::statistics::tell_rules;
use crate::listener::Listener;
use crate::write::{Item, Kind, Writer};

/// Reads any program, in the forgiving dialect.
pub fn read_program(text: &Text) -> Result<Program, formats::Error> {
    let reader = ProgramReader::new().with_dialect(Dialect::Forgiving).with_include_folders([]);
    Program::new(reader.read(text.name(), text.as_str())?, text.name())
}

/// Which tuples are wanted, by ids of [`Facts::values`], and from which path engine.
#[derive(Debug, Default)]
pub struct Narrowing {
    /// The first values.
    pub sources: Option<Vec<u32>>,
    /// The last values.
    pub targets: Option<Vec<u32>>,
    /// Whether those two must differ.
    pub is_distinct: bool,
    /// The engine for the strata that are path problems.
    pub engine: Engine,
}

/// What a relation holds.
#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "there is one for each output")]
pub enum Answer {
    /// A set or pairs, in ids of [`Facts::values`].
    Vertices(Output<Stream>),
    /// Of any other relation, and of any in a program that makes values of its own.
    Tuples(Tuples),
}

/// One relation of a model.
#[derive(Debug)]
pub struct Tuples {
    /// It has the values too.
    pub model: Arc<Model>,
    /// The relation.
    pub relation: cflreach::datalog::RelationId,
}

impl Answer {
    /// The number of members, pairs or tuples.
    pub fn count(&self) -> anyhow::Result<u64> {
        Ok(match self {
            Self::Vertices(output) => output.count()?,
            Self::Tuples(Tuples { model, relation }) => model.len(*relation)?,
        })
    }
}

/// Whether `relation` has three columns, of which its answer lacks the index.
pub fn is_given_as_pairs(program: &Program, relation: RelationId) -> bool {
    program.rules().index_column(relation.into()).is_some()
}

/// An answer for each of `relations`.
pub fn ask(
    facts: &Facts<'_>,
    relations: &[RelationId],
    narrowing: Narrowing,
    budget: Budget,
    listener: &dyn Listener,
) -> Result<Vec<Answer>, Error> {
    let (program, Narrowing { sources, targets, is_distinct, engine }) =
        (facts.program(), narrowing);
    program.rules().warnings().iter().for_each(|warning| listener.warn(warning));
    let mut evaluation = Evaluation::new(facts.tuples())
        .with_engine(engine)
        .with_distinct(is_distinct)
        .with_budget(budget);
    evaluation = sources.into_iter().fold(evaluation, Evaluation::with_sources);
    evaluation = targets.into_iter().fold(evaluation, Evaluation::with_targets);
    let mut model = evaluation.solve(&Vec::from_iter(relations.iter().map(|&it| it.into())))?;
    tell_rules(&model, listener);
    let makes_values = program.rules().first_computation("").is_some();
    let mut outputs = Vec::new();
    for (at, &relation) in relations.iter().enumerate() {
        let has_vertices = !makes_values
            && (matches!(program.arity(relation), 1 | 2) || is_given_as_pairs(program, relation));
        let is_needed_again =
            program.arity(relation) > 1 && relations[at + 1..].contains(&relation);
        outputs.push(match (has_vertices, is_needed_again) {
            (false, _) => None,
            (true, false) => Some(Output::take(&mut model, relation)?),
            (true, true) => Some(Output::Pairs(model.pairs(relation.into())?.into())),
        });
    }
    let model = Arc::new(model);
    let answer = |(output, &relation): (Option<_>, &RelationId)| {
        output.map_or_else(
            || Answer::Tuples(Tuples { model: Arc::clone(&model), relation: relation.into() }),
            Answer::Vertices,
        )
    };
    Ok(outputs.into_iter().zip(relations).map(answer).collect())
}

impl Answer {
    pub fn write(&self, vertices: &Names, writer: &mut Writer<'_>) -> anyhow::Result<()> {
        match self {
            Self::Vertices(Output::Pairs(pairs)) => writer.blocks(vertices, pairs.blocks(), false),
            Self::Vertices(Output::Set(members)) => {
                writer.table("vertices", &[("vertex", Kind::Vertex)], |writer| {
                    members.iter().try_for_each(|&it| writer.element(Item::Name(vertices.name(it))))
                })
            }
            Self::Tuples(Tuples { model, relation }) => writer.list("tuples", |writer| {
                model.try_for_each(*relation, |tuple| {
                    let names = Vec::from_iter(tuple.iter().map(|&id| model.values().name(id)));
                    writer
                        .element(Item::Row(&Vec::from_iter(names.iter().map(|it| Item::Name(it)))))
                })
            }),
        }
    }
}
