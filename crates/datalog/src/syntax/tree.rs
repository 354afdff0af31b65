//! A program as it is written.

use crate::operations::{Comparison, Fold, Functor};
use crate::sources::Place;

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub(crate) form: Form,
    pub(crate) arguments: Vec<Term>,
    pub(crate) place: Place,
    /// The depth of the tree below it.
    pub(crate) height: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Variable(String),
    /// `_`
    Any,
    Symbol(String),
    /// As written, since its type is not known yet.
    Number(String),
    Nil,
    Record,
    /// `$Name(…)`
    Branch(String),
    /// `as(…, Name)`
    Cast(String),
    Call(Functor),
    /// Its argument, if it has one, is what it folds.
    Aggregate(Fold, Vec<Literal>),
}

#[derive(Clone, Debug)]
pub(crate) struct Atom {
    pub(crate) relation: String,
    pub(crate) arguments: Vec<Term>,
    pub(crate) place: Place,
}

#[derive(Clone, Debug)]
pub(crate) enum Literal {
    Atom { atom: Atom, is_negated: bool },
    Compare(Comparison, [Term; 2]),
    Truth(bool, Place),
}

/// Each head follows from each body. A fact has one empty body.
#[derive(Debug)]
pub(crate) struct Rule {
    pub(crate) heads: Vec<Atom>,
    pub(crate) bodies: Vec<Vec<Literal>>,
}

/// A column, or a field of a record.
#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub(crate) name: String,
    pub(crate) type_name: Option<String>,
    pub(crate) place: Place,
}

#[derive(Debug)]
pub(crate) enum TypeForm {
    /// A subtype, another name or a union. Its values are those of the types named.
    Like(Vec<String>),
    Record(Vec<Attribute>),
    /// An algebraic data type, with the name and the fields of each branch.
    Sum(Vec<(String, Vec<Attribute>)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Transfer {
    Input,
    Output,
    Size,
}

/// A component's name, and what is given for its parameters.
#[derive(Debug)]
pub(crate) struct ComponentUse {
    pub(crate) name: String,
    pub(crate) arguments: Vec<String>,
    pub(crate) place: Place,
}

#[derive(Debug)]
pub(crate) struct Component {
    pub(crate) head: ComponentUse,
    pub(crate) bases: Vec<ComponentUse>,
    pub(crate) items: Vec<Item>,
}

#[derive(Debug)]
pub(crate) enum Item {
    Type {
        name: String,
        form: TypeForm,
        place: Place,
    },
    Relation {
        name: String,
        columns: Vec<Attribute>,
        is_equivalence: bool,
        is_inline: bool,
        place: Place,
    },
    Directive {
        transfer: Transfer,
        name: String,
        parameters: Vec<(String, String)>,
        place: Place,
    },
    Rule(Rule),
    Component(Component),
    Instance(String, ComponentUse),
    Override(String),
}
