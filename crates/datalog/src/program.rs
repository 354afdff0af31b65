//! A program, and how it is read.

use std::path::PathBuf;
use std::sync::Arc;

use cflreach_cfl::Grammar;
use cflreach_support::Id;

use crate::check::check;
use crate::checked::Checked;
use crate::directive::Directive;
use crate::error::Error;
use crate::numbers::Dialect;
use crate::operations::{Comparison, Functor};
use crate::paths;
use crate::rules::{Atom, Literal, RelationId, Rule, for_each_literal};
use crate::syntax::{Files, parse, tokenize};

/// Reads programs. A new one reads no file and runs no preprocessor.
///
/// ```
/// use cflreach_datalog::{Dialect, ProgramReader};
///
/// let reader = ProgramReader::new().with_dialect(Dialect::Forgiving);
/// let program = reader.read("p.dl", "sibling(x, y) :- parent(x, p), parent(y, p).")?;
/// assert_eq!(program.inputs()[0].file(), Some("parent.facts"));
/// # Ok::<(), cflreach_datalog::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ProgramReader {
    dialect: Dialect,
    files: Option<Files>,
}

impl ProgramReader {
    /// A reader of Soufflé's language.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the dialect.
    pub fn with_dialect(mut self, dialect: Dialect) -> Self {
        self.dialect = dialect;
        self
    }

    /// Lets a program include files: those beside it, in the working folder, and in `folders`. One with
    /// lines that begin with `#` then goes through the system's `cpp` or `mcpp`.
    pub fn with_include_folders(mut self, folders: impl IntoIterator<Item = PathBuf>) -> Self {
        self.files.get_or_insert_default().folders.extend(folders);
        self
    }

    /// Defines macros for the preprocessor, each as `NAME` or `NAME=VALUE`, and lets it run.
    pub fn with_macros(mut self, macros: impl IntoIterator<Item = String>) -> Self {
        self.files.get_or_insert_default().macros.extend(macros);
        self
    }

    /// Parses and checks `text`. Errors call it `name`, and its includes are looked for beside that path.
    ///
    /// # Errors
    /// The text is malformed or has a feature that is not supported, its types do not agree, a variable is
    /// unbound, or a relation needs its own negation.
    pub fn read(&self, name: &str, text: &str) -> Result<Program, Error> {
        let (sources, tokens) = tokenize(name, text, self.files.as_ref())?;
        let items = parse(&sources, &tokens)?;
        drop(tokens);
        Ok(Program(check(sources, &items, self.dialect)?.into()))
    }
}

/// A checked program. It is cheap to clone, and the [crate's page](crate) has an example.
///
/// Its methods may panic on a relation of another program.
#[derive(Clone, Debug)]
pub struct Program(pub(crate) Arc<Checked>);

impl Program {
    /// Reads a program as a new [`ProgramReader`] does.
    ///
    /// # Errors
    /// As for [`ProgramReader::read`].
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        ProgramReader::new().read(name, text)
    }

    /// The relation with this name. That of an instance is called `INSTANCE.NAME`.
    pub fn relation(&self, name: &str) -> Option<RelationId> {
        self.0.find(name).filter(|_| !name.ends_with('\''))
    }

    /// All relations.
    pub fn relations(&self) -> impl Iterator<Item = RelationId> {
        self.0.relations.ids().filter(|&id| !self.name(id).ends_with('\''))
    }

    /// The name of a relation.
    pub fn name(&self, relation: RelationId) -> &str {
        self.0.name(relation)
    }

    /// The number of its columns.
    pub fn arity(&self, relation: RelationId) -> usize {
        self.0.arity(relation)
    }

    /// Whether a column is declared as `number`, `unsigned` or `float`, or as a type made from one.
    pub fn is_numeric(&self, relation: RelationId, column: usize) -> bool {
        self.0.relations[relation].columns[column].is_numeric()
    }

    /// Whether a column is declared as `float`, or as a type made from it.
    pub fn is_float(&self, relation: RelationId, column: usize) -> bool {
        self.0.relations[relation].columns[column] == crate::types::Type::Float
    }

    /// Whether a rule derives tuples of `relation`.
    pub fn has_rules(&self, relation: RelationId) -> bool {
        !self.0.relations[relation].rules.is_empty()
    }

    /// Each `.input`, in order.
    pub fn inputs(&self) -> &[Directive] {
        &self.0.inputs
    }

    /// Each `.output` and `.printsize`, in order.
    pub fn outputs(&self) -> &[Directive] {
        &self.0.outputs
    }

    /// The same rules as a grammar, for a graph whose labels are named after the files of the inputs. A
    /// third argument is the label's index. The start is `start`, or the first output, or the first head.
    ///
    /// # Errors
    /// The body of some rule is no path between the first two variables of its head.
    pub fn to_grammar(&self, start: Option<RelationId>) -> Result<Grammar, Error> {
        paths::export(&self.0, start)
    }

    /// What the author may not have meant: a name that stands once and is in lower case, in a rule whose
    /// other variables are in upper case. Prolog takes that for a constant.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for rule in self.0.rules.values() {
            let (uses, named) = (rule.uses(), || {
                rule.variables.iter().filter(|it| it.1.name.starts_with(char::is_alphabetic))
            });
            let (lower, upper): (Vec<_>, Vec<_>) =
                named().partition(|it| it.1.name.starts_with(char::is_lowercase));
            if let Some((_, first)) = lower
                .first()
                .filter(|_| !upper.is_empty() && lower.iter().all(|it| uses[it.0] == 1))
            {
                let message = format!(
                    "`{}` is a variable that stands only once; a constant needs quotes",
                    first.name
                );
                warnings.push(self.0.sources.error(first.place, message).to_string());
            }
        }
        warnings
    }

    pub(crate) fn uses_ord(&self) -> bool {
        let mut is_used = false;
        for rule in self.0.rules.values() {
            for_each_literal(&rule.body, |it, _| {
                is_used |= matches!(it, Literal::Compute(it) if it.functor == Functor::Ord)
            });
        }
        is_used
    }
}

/// What `cflreach-formats` needs to read facts from a graph. It is no part of the stable API.
#[doc(hidden)]
impl Program {
    /// Whether the text has an `.input`. If not, the inputs are implied.
    pub fn names_inputs(&self) -> bool {
        self.0.names_inputs
    }

    /// Whether a rule `S(x, x).` needs all vertices.
    pub fn has_empty_path(&self) -> bool {
        self.0.vertices.is_some()
    }

    /// The head of the first rule, or else the first relation with facts.
    pub fn first_head(&self) -> Option<RelationId> {
        let with_facts =
            || self.relations().find(|&id| self.0.relations[self.0.receiver(id)].facts.1 > 0);
        self.0
            .rules
            .values()
            .first()
            .and_then(|rule| self.relation(self.name(rule.head.relation).trim_end_matches('\'')))
            .or_else(with_facts)
    }

    /// The text of each constant, and whether it stands in a fact.
    pub fn constants(&self) -> Vec<(&str, bool)> {
        let mut constants = Vec::from_iter(self.0.constants.iter().map(|text| (text, false)));
        let in_facts = self.0.relations.values().iter().flat_map(|relation| &relation.facts.0);
        in_facts.for_each(|constant| constants[constant.to_u32() as usize].1 = true);
        constants
    }

    /// An error at the first rule that may make a value which no fact has, or fail.
    pub fn first_computation(&self, message: &str) -> Option<Error> {
        let is_plain = |literal: &Literal| match literal {
            Literal::Compare(comparison, _) => !matches!(comparison, Comparison::Matches(_)),
            _ => literal.atom().is_some(),
        };
        let computes = |rule: &&Rule| !rule.body.iter().all(is_plain);
        self.0
            .rules
            .values()
            .iter()
            .find(computes)
            .map(|rule| self.0.sources.error(rule.head.place, message))
    }

    /// An error at a directive.
    pub fn error_at(&self, directive: &Directive, message: &str) -> Error {
        self.0.sources.error(directive.place, message)
    }

    /// For a relation with three columns in a program about paths, the one that is an index: its variables
    /// stand least often where only a vertex can, and in a head never.
    pub fn index_column(&self, relation: RelationId) -> Option<usize> {
        let rules = self.0.rules.values();
        let is_about_paths = rules.iter().all(|rule| (1..=3).contains(&rule.head.arguments.len()));
        if self.arity(relation) != 3 || !is_about_paths || self.first_computation("").is_some() {
            return None;
        }
        let (mut clashes, mut is_vertex) = ([0; 3], [false; 3]);
        for rule in rules {
            let (uses, atoms) = (rule.uses(), [rule.all_atoms(), vec![&rule.head]].concat());
            let is_pair = |atom: &&&Atom| {
                atom.arguments.len() == 2
                    && atom
                        .arguments
                        .iter()
                        .all(|&it| !rule.variables[it].name.trim_matches('_').is_empty())
            };
            for atom in atoms.iter().filter(|atom| atom.relation == relation) {
                for (at, variable) in atom.arguments.iter().enumerate() {
                    let pairs = || {
                        atoms
                            .iter()
                            .filter(is_pair)
                            .filter(|pair| pair.arguments.contains(variable))
                    };
                    clashes[at] += usize::from(pairs().next().is_some());
                    let joins = |pair: &&Atom| {
                        pair.arguments[0] != pair.arguments[1]
                            && pair.arguments.iter().all(|&it| uses[it] > 1)
                    };
                    is_vertex[at] |= std::ptr::eq(*atom, &rule.head) && pairs().any(joins);
                }
            }
        }
        [2, 1, 0].into_iter().min_by_key(|&at| clashes[at]).filter(|&at| !is_vertex[at])
    }
}
