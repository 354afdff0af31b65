//! Turning the terms of a rule into variables, and telling the scopes of its aggregates apart.

use cflreach_support::IdVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bindings::bind;
use super::type_names::TypeNames;
use crate::checked::Checked;
use crate::error::Error;
use crate::operations::{Comparison, Fold, Functor};
use crate::rules::{Aggregate, Atom, Computation, ConstantId, Literal, Role, Rule, Var, Variable};
use crate::sources::Place;
use crate::syntax::Scope;
use crate::syntax::tree::{self, Form, Term};
use crate::types::Type;

/// The most conditions of one rule, with one for each operator. It bounds the depth of a join.
const MOST_LITERALS: usize = 1000;

/// What the text says of a variable, for the inference of its type.
pub(super) enum Hint {
    Symbol(String),
    Number(String),
    Nil,
    /// The first field of a branch.
    BranchName(String),
    /// The result of `as`.
    Cast(Type),
}

pub(super) fn flatten(
    (program, type_names): (&Checked, &TypeNames),
    scope: &Scope,
    head: &tree::Atom,
    body: &[tree::Literal],
) -> Result<(Rule, Vec<(Var, Hint)>), Error> {
    let (variables, hints) = Default::default();
    let mut rule = Flattener { program, type_names, scope, variables, hints, size: 0 };
    let mut level = Level::default();
    let head = rule.atom(&mut level, head, false)?;
    body.iter().try_for_each(|literal| rule.literal(&mut level, literal))?;
    let body = rule.close(level, FxHashSet::default())?;
    Ok((Rule { head, body, variables: rule.variables }, rule.hints))
}

/// The body of a rule or of an aggregate.
#[derive(Default)]
struct Level<'t> {
    names: FxHashMap<&'t str, Var>,
    literals: Vec<Literal>,
    /// With their results. They wait until it is known what the rest of the body binds.
    aggregates: Vec<(Var, &'t Term)>,
    /// Whether each value of a `_` is a match of its own.
    counts_wildcards: bool,
}

struct Flattener<'a> {
    program: &'a Checked,
    type_names: &'a TypeNames,
    scope: &'a Scope,
    variables: IdVec<Var, Variable>,
    hints: Vec<(Var, Hint)>,
    size: usize,
}

impl Flattener<'_> {
    fn fresh(&mut self, name: &str, role: Role, place: Place) -> Var {
        self.variables.push(Variable { name: name.to_owned(), place, of: Type::Unknown, role })
    }

    /// Which constant it is depends on its type, and is filled in with that.
    fn constant(&mut self, hint: Hint, place: Place) -> Var {
        let variable = self.fresh("", Role::Constant(ConstantId::default()), place);
        self.hints.push((variable, hint));
        variable
    }

    fn add(&mut self, level: &mut Level<'_>, literal: Literal, place: Place) -> Result<(), Error> {
        level.literals.push(literal);
        self.size += 1;
        if self.size > MOST_LITERALS {
            let message = format!("a rule may have at most {MOST_LITERALS} atoms and operators");
            return Err(self.program.sources.error(place, message).limit());
        }
        Ok(())
    }

    fn terms<'t>(
        &mut self,
        level: &mut Level<'t>,
        terms: &'t [Term],
        role: Role,
    ) -> Result<Vec<Var>, Error> {
        terms.iter().map(|term| self.term(level, term, role)).collect()
    }

    fn atom<'t>(
        &mut self,
        level: &mut Level<'t>,
        atom: &'t tree::Atom,
        is_negated: bool,
    ) -> Result<Atom, Error> {
        let tree::Atom { relation: name, arguments, place } = atom;
        let error = |fault: String| self.program.sources.error(*place, format!("`{name}` {fault}"));
        let relation = self.scope.resolve(name, |name| self.program.find(name));
        let relation = relation.ok_or_else(|| error("is not declared".into()))?;
        let arity = self.program.arity(relation);
        if arity != arguments.len() {
            return Err(error(format!("has another number of arguments elsewhere: {arity}")));
        }
        Ok(Atom {
            relation,
            arguments: self.terms(level, arguments, Role::Value)?,
            is_negated,
            place: *place,
        })
    }

    fn literal<'t>(
        &mut self,
        level: &mut Level<'t>,
        literal: &'t tree::Literal,
    ) -> Result<(), Error> {
        let (comparison, sides) = match literal {
            tree::Literal::Truth(true, _) => return Ok(()),
            tree::Literal::Truth(false, place) => {
                let zero = self.constant(Hint::Number("0".into()), *place);
                return self.add(level, Literal::Compare(Comparison::Unequal, [zero; 2]), *place);
            }
            tree::Literal::Compare(comparison, sides) => (*comparison, &sides[..]),
            tree::Literal::Atom { atom, is_negated } => {
                match (&*atom.relation, atom.arguments.len()) {
                    (name @ "match", 2) if self.program.find(name).is_none() => {
                        (Comparison::Matches(!is_negated), &atom.arguments[..])
                    }
                    (name @ "contains", 2) if self.program.find(name).is_none() => {
                        (Comparison::Contains(!is_negated), &atom.arguments[..])
                    }
                    _ => {
                        let flat = self.atom(level, atom, *is_negated)?;
                        return self.add(level, Literal::Atom(flat), atom.place);
                    }
                }
            }
        };
        let is_name = |term: &Term| matches!(term.form, Form::Variable(_));
        if comparison == Comparison::Equal
            && let Some(at) = sides.iter().position(is_name)
            && let (name, made) = (&sides[at], &sides[1 - at])
            && matches!(made.form, Form::Call(_) | Form::Aggregate(..))
        {
            let result = self.term(level, name, Role::Value)?;
            return self.compound(level, made, result);
        }
        let role = if comparison == Comparison::Equal { Role::Value } else { Role::Bits };
        let flat = self.terms(level, sides, role)?;
        self.add(level, Literal::Compare(comparison, [flat[0], flat[1]]), sides[0].place)
    }

    /// `role` is that of the result, if the term computes one.
    fn term<'t>(
        &mut self,
        level: &mut Level<'t>,
        term: &'t Term,
        role: Role,
    ) -> Result<Var, Error> {
        let place = term.place;
        let role = match &term.form {
            Form::Variable(name) => {
                return Ok(*level
                    .names
                    .entry(name)
                    .or_insert_with(|| self.fresh(name, Role::Value, place)));
            }
            Form::Any if level.counts_wildcards => {
                return Ok(self.fresh("_", Role::Counted, place));
            }
            Form::Any => return Ok(self.fresh("_", Role::Wildcard, place)),
            Form::Symbol(text) => return Ok(self.constant(Hint::Symbol(text.clone()), place)),
            Form::Number(text) => return Ok(self.constant(Hint::Number(text.clone()), place)),
            Form::Nil => return Ok(self.constant(Hint::Nil, place)),
            Form::Call(_) => role,
            _ => Role::Value,
        };
        let result = self.fresh("", role, place);
        self.compound(level, term, result).map(|()| result)
    }

    /// Adds that `result` is the value of `term`, which has parts.
    fn compound<'t>(
        &mut self,
        level: &mut Level<'t>,
        term: &'t Term,
        result: Var,
    ) -> Result<(), Error> {
        let (Term { form, arguments, place, .. }, sources) = (term, &self.program.sources);
        let compute = |functor, arguments| {
            Literal::Compute(Computation { result, functor, arguments, place: *place })
        };
        let literal = match form {
            Form::Call(functor) => compute(*functor, self.terms(level, arguments, Role::Bits)?),
            Form::Cast(name) => {
                let of = self.type_names.get(sources, self.scope, name, *place)?;
                self.hints.push((result, Hint::Cast(of)));
                compute(Functor::Cast, self.terms(level, arguments, Role::Value)?)
            }
            Form::Branch(name) => {
                let branches = &self.program.types.branches;
                let found =
                    self.scope.resolve(self.scope.argument(name), |it| branches.get_key_value(it));
                let (name, _) = found
                    .ok_or_else(|| sources.error(*place, format!("there is no branch `{name}`")))?;
                let mut fields = vec![self.constant(Hint::BranchName(name.clone()), *place)];
                fields.extend(self.terms(level, arguments, Role::Value)?);
                Literal::Record { record: result, fields, is_branch: true }
            }
            Form::Aggregate(..) => {
                level.aggregates.push((result, term));
                return Ok(());
            }
            _ => {
                let fields = self.terms(level, arguments, Role::Value)?;
                Literal::Record { record: result, fields, is_branch: false }
            }
        };
        self.add(level, literal, *place)
    }

    /// Adds the aggregates that wait. `bound` has what the levels around it bind.
    fn close(
        &mut self,
        mut level: Level<'_>,
        mut bound: FxHashSet<Var>,
    ) -> Result<Vec<Literal>, Error> {
        while !level.aggregates.is_empty() {
            // A minimum or a maximum may bind a variable that another aggregate takes.
            let picks = |it: &(Var, &Term)| matches!(it.1.form, Form::Aggregate(fold, _) if fold.picks_one());
            let (result, term) =
                level.aggregates.remove(level.aggregates.iter().position(picks).unwrap_or(0));
            bound.extend(level.aggregates.iter().map(|it| it.0).chain([result]));
            bind(&level.literals, &self.variables, &mut bound);
            self.aggregate(&mut level, &bound, result, term)?;
        }
        Ok(level.literals)
    }

    /// A variable of the level around it is an *input* if that level binds it, unless it is folded. If
    /// not, it is a *witness*: it takes the values at which the minimum or maximum is reached.
    fn aggregate<'t>(
        &mut self,
        outer: &mut Level<'t>,
        bound: &FxHashSet<Var>,
        result: Var,
        term: &'t Term,
    ) -> Result<(), Error> {
        let Form::Aggregate(fold, body) = &term.form else { return Ok(()) };
        let (folded, in_body) =
            (names_in(&term.arguments), names_in(body.iter().flat_map(terms_of)));
        let (mut inputs, mut witnesses) = (FxHashMap::default(), FxHashMap::default());
        for &name in folded.union(&in_body) {
            match outer.names.get(name) {
                Some(&variable) if !bound.contains(&variable) => witnesses.insert(name, variable),
                Some(_) if folded.contains(name) && in_body.contains(name) => None,
                Some(&variable) => inputs.insert(name, variable),
                None => None,
            };
        }
        let counts_wildcards = *fold == Fold::Count || !fold.picks_one() && is_one_plain_atom(body);
        let mut inner = Level { names: inputs.clone(), counts_wildcards, ..Level::default() };
        let target = self.terms(&mut inner, &term.arguments, Role::Bits)?.pop();
        body.iter().try_for_each(|literal| self.literal(&mut inner, literal))?;
        let flat = self.close(inner, inputs.values().copied().collect())?;
        let mut given = Vec::from_iter(inputs.values().copied());
        given.sort_unstable();
        let aggregate = Aggregate { result, fold: *fold, target, inputs: given, body: flat };
        self.add(outer, Literal::Aggregate(aggregate), term.place)?;
        if witnesses.is_empty() {
            return Ok(());
        } else if !fold.picks_one() {
            return Err(self
                .program
                .sources
                .unsupported(term.place, "a witness from inside `count`, `sum` or `mean`"));
        }
        let mut again = Level { names: inputs.clone(), ..Level::default() };
        again.names.extend(witnesses);
        let reached = self.term(&mut again, &term.arguments[0], Role::Value)?;
        body.iter().try_for_each(|literal| self.literal(&mut again, literal))?;
        outer.literals.extend(self.close(again, inputs.into_values().collect())?);
        self.add(outer, Literal::Compare(Comparison::Equal, [reached, result]), term.place)
    }
}

pub(super) fn terms_of(literal: &tree::Literal) -> &[Term] {
    match literal {
        tree::Literal::Atom { atom, .. } => &atom.arguments,
        tree::Literal::Compare(_, sides) => sides,
        tree::Literal::Truth(..) => &[],
    }
}

/// `terms`, and all terms inside them.
pub(super) fn all_terms<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Vec<&'t Term> {
    let (mut all, mut done) = (Vec::from_iter(terms), 0);
    while let Some(&term) = all.get(done) {
        all.extend(&term.arguments);
        if let Form::Aggregate(_, body) = &term.form {
            all.extend(body.iter().flat_map(terms_of));
        }
        done += 1;
    }
    all
}

fn name_of(term: &Term) -> Option<&str> {
    if let Form::Variable(name) = &term.form { Some(name) } else { None }
}

fn names_in<'t>(terms: impl IntoIterator<Item = &'t Term>) -> FxHashSet<&'t str> {
    all_terms(terms).into_iter().filter_map(name_of).collect()
}

/// Soufflé sums over the tuples of such a body. Over any other, it sums over the values of the named
/// variables.
fn is_one_plain_atom(body: &[tree::Literal]) -> bool {
    let mut atoms =
        body.iter().filter(|it| matches!(it, tree::Literal::Atom { is_negated: false, .. }));
    let (Some(atom), None) = (atoms.next(), atoms.next()) else { return false };
    let has_many =
        |term: &&Term| matches!(term.form, Form::Aggregate(..) | Form::Call(Functor::Range));
    all_terms(terms_of(atom)).into_iter().filter_map(name_of).count()
        == names_in(terms_of(atom)).len()
        && !all_terms(body.iter().flat_map(terms_of)).iter().any(has_many)
}
