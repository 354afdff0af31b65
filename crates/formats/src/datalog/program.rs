//! A program, and what it asks for.

use cflreach_cfl::Grammar;
use cflreach_datalog::{self as datalog, Dialect, Directive, ProgramReader};

use crate::file_name::split_name;
use crate::place::Place;
use crate::{Error, Text};

/// A relation of one [`Program`]. It converts to the id that the program's [rules](Program::rules) have for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RelationId(pub(super) datalog::RelationId);

impl From<RelationId> for datalog::RelationId {
    fn from(relation: RelationId) -> Self {
        relation.0
    }
}

/// What an `.output` or a `.printsize` asks for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The relation.
    pub relation: RelationId,
    /// The `filename` of an `.output`, or else `NAME.csv`. `None` for `.printsize`.
    pub file: Option<String>,
}

/// A Datalog program in the [forgiving dialect](Dialect::Forgiving), whose inputs may be the labels of a
/// graph.
///
/// ```
/// # #![allow(deprecated)]
/// use cflreach_formats::datalog::{Evaluation, Facts, Output, Program};
/// use cflreach_formats::{GraphReader, Source, Text};
///
/// let program = Program::read(&Text::new("taint.dl", r#"
///     .input flow
///     .output tainted
///     cleans("escape").
///     tainted("form").
///     tainted(b) :- tainted(a), flow(a, b), !cleans(b).
/// "#))?;
/// let flow = Source::new("flow.facts", "form\traw\nraw\tescape\nescape\tpage\n".as_bytes());
/// let facts = Facts::read(&program, &GraphReader::new(), Source::folder("facts", [flow]))?;
/// let outputs = Evaluation::new(&facts).solve(&[program.relation("tainted")?])?;
/// let [Output::Set(tainted)] = &outputs[..] else { panic!() };
/// assert!(tainted.iter().map(|&value| facts.values().name(value)).eq(["form", "raw"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Program {
    pub(super) rules: datalog::Program,
    file: String,
    requests: Vec<Request>,
    /// Whether an answer may have any number of columns, rather than be a set or pairs.
    has_any_answers: bool,
}

impl Program {
    /// Whether `text` is named as Datalog, or has a line that only Datalog has.
    pub fn is_recognised(text: &Text) -> bool {
        let is_datalog = |line: &str| {
            let head = line.split_once(":-").map(|(head, _)| head.trim());
            line.starts_with(".decl ")
                || head
                    .is_some_and(|head| head.ends_with(')') && !head.contains(['#', '>', '→', '=']))
        };
        text.stem_and_extension().1 == "dl" || text.as_str().split(['\n', '\r']).any(is_datalog)
    }

    /// Parses and checks a program that only joins, negates and compares. [`Program::new`] takes any.
    ///
    /// # Errors
    /// The text is malformed, or a rule computes values. The error has its line and the reason.
    pub fn read(text: &Text) -> Result<Self, Error> {
        let rules = parse(text)?;
        let refusal =
            "only `cflreach-datalog` answers with arithmetic, functors, records and aggregates";
        rules.first_computation(refusal).map_or(Ok(()), Err)?;
        Self::with_answers(rules, text.name(), false)
    }

    /// Any program, from the file `name`. Give its [facts](super::Facts::tuples) to the evaluation of
    /// `cflreach-datalog`.
    ///
    /// # Errors
    /// It has no rules, or an input that is no file.
    pub fn new(rules: datalog::Program, name: &str) -> Result<Self, Error> {
        Self::with_answers(rules, name, true)
    }

    fn with_answers(
        rules: datalog::Program,
        name: &str,
        has_any_answers: bool,
    ) -> Result<Self, Error> {
        if let Some(input) = rules.inputs().iter().find(|input| input.file().is_none()) {
            return Err(rules.error_at(input, "`IO=stdin` is not supported here").into());
        }
        let mut program =
            Self { rules, file: name.to_owned(), requests: Vec::new(), has_any_answers };
        for output in program.rules.outputs() {
            let name = program.rules.name(output.relation());
            let relation = program
                .relation(name)
                .map_err(|it| program.rules.error_at(output, &it.message().to_string()))?;
            let file = output
                .file()
                .filter(|_| !output.is_compressed())
                .map_or_else(|| format!("{name}.csv"), str::to_owned);
            program.requests.push(Request { relation, file: (!output.is_size()).then_some(file) });
        }
        if program.requests.is_empty() {
            let first = program
                .rules
                .first_head()
                .ok_or_else(|| Error::new(name, "the program has no rules"))?;
            let name = program.rules.name(first);
            program.requests.push(Request {
                relation: program.relation(name)?,
                file: Some(format!("{name}.csv")),
            });
        }
        Ok(program)
    }

    /// The program as `cflreach-datalog` has it.
    pub fn rules(&self) -> &datalog::Program {
        &self.rules
    }

    /// Each `.output` and `.printsize`, in order. Without any, it is an `.output` of the first head.
    pub fn requests(&self) -> &[Request] {
        &self.requests
    }

    /// The `filename` of each input, as written. One that lies in another folder is read only if the
    /// caller adds it to the files of the [source](super::Facts::read).
    pub fn input_files(&self) -> impl Iterator<Item = &str> {
        self.rules.inputs().iter().map(file_of)
    }

    /// The relation called `name`, or whose symbol [`read_grammar`](crate::read_grammar) calls so.
    ///
    /// # Errors
    /// There is none. After [`Program::read`], also if it has no arguments or over three.
    pub fn relation(&self, name: &str) -> Result<RelationId, Error> {
        let stem = name.strip_suffix("_i").unwrap_or(name).trim_end_matches('\'');
        let message = match self.rules.relation(name).or_else(|| self.rules.relation(stem)) {
            Some(id) if self.has_any_answers || (1..=3).contains(&self.rules.arity(id)) => {
                return Ok(RelationId(id));
            }
            Some(_) => {
                format!("`{name}` has no arguments or over three arguments, so it is no answer")
            }
            None => {
                let heads = self.rules.relations().filter(|&id| self.rules.has_rules(id));
                format!(
                    "`{name}` has no rule; the heads are {}",
                    crate::slips::list(heads.map(|id| self.rules.name(id)))
                )
            }
        };
        Err(Error::new(&self.file, message))
    }

    /// The name of `relation`. Like the next, it may panic on a relation of another program.
    pub fn name(&self, relation: RelationId) -> &str {
        self.rules.name(relation.0)
    }

    /// The number of its arguments.
    pub fn arity(&self, relation: RelationId) -> usize {
        self.rules.arity(relation.0)
    }

    /// A grammar with a terminal for each input, by which the readers know its label.
    pub(super) fn terminals(&self) -> Grammar {
        let labels = self
            .rules
            .inputs()
            .iter()
            .map(|it| (label_of(it), self.rules.arity(it.relation()) == 3));
        Grammar::of_labels(labels).with_reversals(!self.rules.names_inputs())
    }
}

pub(super) fn file_of(input: &Directive) -> &str {
    input.file().unwrap_or_default()
}

pub(super) fn label_of(input: &Directive) -> &str {
    split_name(file_of(input)).0
}

fn parse(text: &Text) -> Result<datalog::Program, Error> {
    Ok(ProgramReader::new().with_dialect(Dialect::Forgiving).read(text.name(), text.as_str())?)
}

/// A program of chain rules, as a grammar.
pub(crate) fn read_chains(text: &Text) -> Result<Grammar, Error> {
    Ok(parse(text)?.to_grammar(None)?)
}

impl From<datalog::Error> for Error {
    fn from(cause: datalog::Error) -> Self {
        if let Some(exhausted) = cause.exhausted() {
            return Self::over_budget(cause.file(), *exhausted);
        }
        let place = cause
            .line()
            .zip(cause.excerpt())
            .map(|(line, excerpt)| Place { line, excerpt: excerpt.to_owned() });
        let error = Self::new(cause.file(), cause.message()).at(place);
        if cause.is_limit() { error.limit() } else { error }
    }
}
