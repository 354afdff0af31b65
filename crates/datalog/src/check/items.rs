//! Checking the items of a program, one kind after the other.

use std::rc::Rc;

use cflreach_support::IdVec;

use super::bindings::find_unbound;
use super::flatten::{all_terms, flatten, terms_of};
use super::inference::infer;
use super::strata::stratify;
use super::type_names::TypeNames;
use crate::checked::{Checked, Relation};
use crate::directive::Directive;
use crate::error::Error;
use crate::numbers::Dialect;
use crate::rules::{Atom, Literal, RelationId, Role, Rule, Var, Variable};
use crate::sources::{Place, Sources};
use crate::syntax::tree::{self, Form, Item, Transfer};
use crate::syntax::{Scope, instantiate};
use crate::types::Type;

type Items<'a> = [(Rc<Scope>, &'a Item)];

pub(crate) fn check(sources: Sources, items: &[Item], dialect: Dialect) -> Result<Checked, Error> {
    let mut program = Checked { sources: sources.clone(), dialect, ..Checked::default() };
    let items = instantiate(&sources, items)?;
    let (type_names, types) = TypeNames::new(&sources, &items, dialect)?;
    program.types = types;
    program.declare(&items, &type_names)?;
    let first_uses =
        if dialect == Dialect::Forgiving { program.declare_by_use(&items) } else { Vec::new() };
    for (scope, item) in &items {
        match item {
            Item::Directive { transfer, name, parameters, place } => {
                program.add_directive(scope, *transfer, name, parameters, *place)?;
            }
            Item::Rule(rule) => {
                for head in rule.heads.iter().filter(|head| !scope.overrides(&head.relation)) {
                    for body in &rule.bodies {
                        let (mut flat, hints) =
                            flatten((&program, &type_names), scope, head, body)?;
                        infer(&mut program, &mut flat, &hints)?;
                        program.add_written_rule(flat)?;
                    }
                }
            }
            _ => {}
        }
    }
    program.names_inputs = !program.inputs.is_empty();
    program.imply_inputs(first_uses)?;
    stratify(&mut program)?;
    Ok(program)
}

impl Checked {
    fn add_relation(&mut self, name: &str, columns: Vec<Type>) -> RelationId {
        self.names.intern(name);
        self.relations.push(Relation { columns, ..Relation::default() })
    }

    fn declare(&mut self, items: &Items<'_>, type_names: &TypeNames) -> Result<(), Error> {
        for (scope, item) in items {
            let Item::Relation { name, columns, is_equivalence, is_inline, place } = item else {
                continue;
            };
            let (name, types) =
                (scope.declared(name), type_names.columns(&self.sources, scope, columns)?);
            let error = |fault| Err(self.sources.error(*place, format_args!("`{name}` {fault}")));
            match self.find(&name) {
                Some(known)
                    if self.dialect == Dialect::Forgiving && self.arity(known) == types.len() =>
                {
                    continue;
                }
                Some(_) => return error("is declared twice"),
                None if *is_equivalence && !matches!(types[..], [one, other] if one == other) => {
                    return error("is an `eqrel`, so it needs two columns of one type");
                }
                None => {}
            }
            let id = self.add_relation(&name, types);
            self.relations[id].column_names = columns.iter().map(|it| it.name.clone()).collect();
            self.relations[id].is_declared = true;
            self.relations[id].is_inline = *is_inline;
            if *is_equivalence {
                self.close_as_equivalence(id, *place);
            }
        }
        Ok(())
    }

    /// Makes `closure` hold the pairs that a hidden relation joins, whichever way its pairs go.
    fn close_as_equivalence(&mut self, closure: RelationId, place: Place) {
        let columns = self.relations[closure].columns.clone();
        let variable = Variable { place, of: columns[0], ..Variable::default() };
        let variables = IdVec::<Var, _>::filled(3, variable);
        let generator = self.add_relation(&format!("{}'", self.name(closure)), columns);
        self.relations[closure].generator = Some(generator);
        let [x, y, z] =
            <[Var; 3]>::try_from(Vec::from_iter(variables.ids())).expect("three variables");
        let atom = |relation, pair: [Var; 2]| Atom {
            relation,
            arguments: pair.into(),
            is_negated: false,
            place,
        };
        for step in [[x, y], [y, x]] {
            let step = Literal::Atom(atom(generator, step));
            let onward = vec![step.clone(), Literal::Atom(atom(closure, [y, z]))];
            for (head, body) in [([x, x], vec![step]), ([x, z], onward)] {
                self.add_rule(Rule {
                    head: atom(closure, head),
                    body,
                    variables: variables.clone(),
                });
            }
        }
    }

    /// Declares the relations that are only used. Returns each relation of a body with its first use.
    fn declare_by_use(&mut self, items: &Items<'_>) -> Vec<(RelationId, Place)> {
        let input = |item: &'_ Item| match item {
            Item::Directive { transfer: Transfer::Input, name, .. } => Some(name.clone()),
            _ => None,
        };
        let inputs = Vec::from_iter(items.iter().filter_map(|it| input(it.1)));
        let reads_labels = inputs.is_empty() && self.relations.is_empty();
        let (mut atoms, mut uses) = (Vec::new(), Vec::new());
        for (scope, item) in items {
            let Item::Rule(rule) = item else { continue };
            let mut literals = Vec::from_iter(rule.bodies.iter().flatten());
            let in_heads = rule.heads.iter().flat_map(|head| &head.arguments);
            for term in all_terms(rule.bodies.iter().flatten().flat_map(terms_of).chain(in_heads)) {
                if let Form::Aggregate(_, body) = &term.form {
                    literals.extend(body);
                }
            }
            for literal in literals {
                if let tree::Literal::Atom { atom, .. } = literal {
                    let is_built_in = matches!(&*atom.relation, "match" | "contains");
                    atoms.push((
                        scope,
                        atom,
                        reads_labels || !is_built_in || inputs.contains(&atom.relation),
                    ));
                }
            }
            atoms.extend(rule.heads.iter().map(|head| (scope, head, true)));
        }
        for (scope, atom, may_be_new) in atoms {
            let known = scope.resolve(&atom.relation, |name| self.find(name));
            let columns = || vec![Type::Unknown; atom.arguments.len()];
            let id =
                known.or_else(|| may_be_new.then(|| self.add_relation(&atom.relation, columns())));
            uses.extend(id.map(|id| (id, atom.place)));
        }
        for name in inputs {
            if self.find(&name).is_none() {
                self.add_relation(&name, vec![Type::Unknown; 2]);
            }
        }
        uses.sort_by_key(|it| it.0);
        uses.dedup_by_key(|it| it.0);
        uses
    }

    /// Without any `.input`, each relation that is used and has neither rules nor facts is one.
    fn imply_inputs(&mut self, first_uses: Vec<(RelationId, Place)>) -> Result<(), Error> {
        for (id, place) in first_uses {
            let relation = &self.relations[id];
            if !relation.rules.is_empty() || relation.facts.1 > 0 {
                continue;
            } else if !self.names_inputs {
                let name = self.name(id).to_owned();
                self.add_directive(&Scope::default(), Transfer::Input, &name, &[], place)?;
            } else if !relation.is_declared && !self.has_input(id) {
                let message = format!("`{}` has no rule and is no `.input`", self.name(id));
                return Err(self.sources.error(place, message));
            }
        }
        Ok(())
    }

    fn add_directive(
        &mut self,
        scope: &Scope,
        transfer: Transfer,
        name: &str,
        parameters: &[(String, String)],
        place: Place,
    ) -> Result<(), Error> {
        let error = |message: String| self.sources.error(place, message);
        let id = scope.resolve(name, |name| self.find(name));
        let id = id.ok_or_else(|| error(format!("`{name}` has no rule, and is not declared")))?;
        let directive =
            Directive::new(transfer, (id, self.name(id)), parameters, place).map_err(error)?;
        if directive.columns.as_ref().is_some_and(|columns| columns.len() != self.arity(id)) {
            return Err(error(format!("`columns` must name {} columns", self.arity(id))));
        }
        if transfer == Transfer::Input { &mut self.inputs } else { &mut self.outputs }
            .push(directive);
        Ok(())
    }

    fn add_written_rule(&mut self, mut rule: Rule) -> Result<(), Error> {
        rule.head.relation = self.receiver(rule.head.relation);
        let constant = |&it: &Var| {
            if let Role::Constant(id) = rule.variables[it].role { Some(id) } else { None }
        };
        match (&rule.body[..], &rule.head.arguments[..]) {
            ([], arguments) if arguments.iter().all(|it| constant(it).is_some()) => {
                let (facts, count) = &mut self.relations[rule.head.relation].facts;
                facts.extend(arguments.iter().filter_map(constant));
                *count += 1;
                return Ok(());
            }
            ([], &[vertex, same]) if vertex == same && self.dialect == Dialect::Forgiving => {
                let known = self.vertices;
                let relation = known.unwrap_or_else(|| self.add_relation("'", vec![Type::Unknown]));
                self.vertices = Some(relation);
                rule.body.push(Literal::Atom(Atom {
                    relation,
                    arguments: vec![vertex],
                    ..rule.head
                }));
            }
            _ => {}
        }
        if let Some(unbound) = find_unbound(&rule.body, &rule.variables, &[], &rule.head.arguments)
        {
            let Variable { name, place, .. } = &rule.variables[unbound];
            let name = if name.is_empty() { "this".to_owned() } else { format!("`{name}`") };
            let inline = "; an `inline` relation whose uses bind its variables is not supported";
            let more = if self.relations[rule.head.relation].is_inline { inline } else { "" };
            return Err(self
                .sources
                .error(*place, format!("nothing in the body gives {name} its values{more}")));
        }
        self.add_rule(rule);
        Ok(())
    }

    fn add_rule(&mut self, rule: Rule) {
        let head = rule.head.relation;
        let id = self.rules.push(rule);
        self.relations[head].rules.push(id);
    }
}
