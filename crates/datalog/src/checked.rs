//! A program whose names, types and strata have been checked.

use cflreach_support::{Id, IdVec, NameTable};

use crate::directive::Directive;
use crate::numbers::Dialect;
use crate::rules::{ConstantId, RelationId, Rule, RuleId};
use crate::sources::Sources;
use crate::types::{Type, Types};

#[derive(Debug, Default)]
pub(crate) struct Checked {
    pub(crate) sources: Sources,
    pub(crate) dialect: Dialect,
    pub(crate) types: Types,
    /// In the order of `relations`.
    pub(crate) names: NameTable,
    pub(crate) relations: IdVec<RelationId, Relation>,
    pub(crate) rules: IdVec<RuleId, Rule>,
    pub(crate) constants: NameTable,
    pub(crate) inputs: Vec<Directive>,
    pub(crate) outputs: Vec<Directive>,
    /// Whether the text has an `.input`. If not, `inputs` are implied.
    pub(crate) names_inputs: bool,
    /// The hidden relation of all vertices, if a rule `S(x, x).` needs it.
    pub(crate) vertices: Option<RelationId>,
    /// Each comes after those that it needs.
    pub(crate) strata: Vec<Stratum>,
}

#[derive(Debug, Default)]
pub(crate) struct Relation {
    pub(crate) columns: Vec<Type>,
    /// Empty unless it is declared.
    pub(crate) column_names: Vec<String>,
    pub(crate) is_declared: bool,
    pub(crate) is_inline: bool,
    /// The facts in the text, one after the other, and their number.
    pub(crate) facts: (Vec<ConstantId>, usize),
    pub(crate) rules: Vec<RuleId>,
    /// Of an `eqrel`: the hidden relation that gets its facts and rules, and whose closure it is.
    pub(crate) generator: Option<RelationId>,
    /// A position in [`Checked::strata`].
    pub(crate) stratum: usize,
}

/// Relations that need each other.
#[derive(Debug)]
pub(crate) struct Stratum {
    pub(crate) relations: Vec<RelationId>,
    pub(crate) rules: Vec<RuleId>,
    pub(crate) is_recursive: bool,
}

impl Checked {
    /// The name of a hidden relation ends in a prime.
    pub(crate) fn name(&self, relation: RelationId) -> &str {
        self.names.name(relation.to_u32())
    }

    pub(crate) fn find(&self, name: &str) -> Option<RelationId> {
        self.names.find(name).map(RelationId::from_u32)
    }

    pub(crate) fn arity(&self, relation: RelationId) -> usize {
        self.relations[relation].columns.len()
    }

    /// The relation that takes the facts and the rules of `relation`.
    pub(crate) fn receiver(&self, relation: RelationId) -> RelationId {
        self.relations[relation].generator.unwrap_or(relation)
    }

    pub(crate) fn are_in_one_stratum(&self, one: RelationId, other: RelationId) -> bool {
        self.relations[one].stratum == self.relations[other].stratum
    }

    pub(crate) fn has_input(&self, relation: RelationId) -> bool {
        self.inputs.iter().any(|input| input.relation == relation)
    }
}
