//! What the names of types stand for.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::numbers::Dialect;
use crate::sources::{Place, Sources};
use crate::syntax::Scope;
use crate::syntax::tree::{Attribute, Item, TypeForm};
use crate::types::{Type, Types};

pub(super) struct TypeNames {
    known: FxHashMap<String, Type>,
    dialect: Dialect,
}

impl TypeNames {
    pub(super) fn new(
        sources: &Sources,
        items: &[(Rc<Scope>, &Item)],
        dialect: Dialect,
    ) -> Result<(Self, Types), Error> {
        let primitives = [Type::Symbol, Type::Number, Type::Unsigned, Type::Float];
        let mut types = Types::default();
        let known = primitives.into_iter().map(|it| (types.name(it).to_owned(), it)).collect();
        let (mut names, mut declared) = (Self { known, dialect }, Vec::new());
        for (scope, item) in items {
            let Item::Type { name, form, place } = item else { continue };
            let name = scope.declared(name);
            let of = match form {
                TypeForm::Like(_) => Type::Unknown,
                TypeForm::Record(_) => Type::Record(types.records.push((name.clone(), Vec::new()))),
                TypeForm::Sum(_) => Type::Sum(types.sums.push(name.clone())),
            };
            if names.known.insert(name.clone(), of).is_some() && dialect == Dialect::Strict {
                return Err(
                    sources.error(*place, format_args!("the type `{name}` is declared twice"))
                );
            }
            declared.push((name, &**scope, form, *place));
        }
        names.follow_bases(sources, &declared)?;
        for (name, scope, form, place) in declared {
            let columns = |fields| names.columns(sources, scope, fields);
            match (form, names.known[&name]) {
                (TypeForm::Record(fields), Type::Record(record)) => {
                    types.records[record].1 = columns(fields)?;
                }
                (TypeForm::Sum(branches), Type::Sum(sum)) => {
                    for (branch, fields) in branches {
                        if types
                            .branches
                            .insert(scope.declared(branch), (sum, columns(fields)?))
                            .is_some()
                        {
                            let message = format!("the branch `{branch}` is declared twice");
                            return Err(sources.error(place, message));
                        }
                    }
                }
                (TypeForm::Like(members), of) if dialect == Dialect::Strict => {
                    for member in members {
                        if names.get(sources, scope, member, place)? != of || of == Type::Unknown {
                            let message =
                                format!("`{name}` must be made from one type, and not from itself");
                            return Err(sources.error(place, message));
                        }
                    }
                }
                _ => {}
            }
        }
        Ok((names, types))
    }

    /// Gives each subtype and union the type of its first member. One on a cycle stays unknown.
    fn follow_bases(
        &mut self,
        sources: &Sources,
        declared: &[(String, &Scope, &TypeForm, Place)],
    ) -> Result<(), Error> {
        let (mut heirs, mut settled) = (FxHashMap::<String, Vec<&str>>::default(), Vec::new());
        for (name, scope, form, place) in declared {
            let TypeForm::Like(members) = form else { continue };
            let full = |base: &str| self.known.contains_key(base).then(|| base.to_owned());
            match (
                self.get(sources, scope, &members[0], *place)?,
                scope.resolve(scope.argument(&members[0]), full),
            ) {
                (Type::Unknown, Some(base)) => heirs.entry(base).or_default().push(name),
                (of, _) => settled.push((&**name, of)),
            }
        }
        while let Some((name, of)) = settled.pop() {
            self.known.insert(name.to_owned(), of);
            settled.extend(heirs.remove(name).into_iter().flatten().map(|heir| (heir, of)));
        }
        Ok(())
    }

    pub(super) fn get(
        &self,
        sources: &Sources,
        scope: &Scope,
        name: &str,
        place: Place,
    ) -> Result<Type, Error> {
        let name = scope.argument(name);
        match (scope.resolve(name, |name| self.known.get(name).copied()), self.dialect) {
            (Some(of), _) => Ok(of),
            (None, Dialect::Strict) => {
                Err(sources.error(place, format!("there is no type `{name}`")))
            }
            // Other systems have `int32` and the like.
            (None, _) => Ok(match name.trim_end_matches(|c: char| c.is_ascii_digit()) {
                "number" | "int" => Type::Number,
                "unsigned" | "uint" => Type::Unsigned,
                "float" => Type::Float,
                _ => Type::Symbol,
            }),
        }
    }

    pub(super) fn columns(
        &self,
        sources: &Sources,
        scope: &Scope,
        attributes: &[Attribute],
    ) -> Result<Vec<Type>, Error> {
        let column = |Attribute { name, type_name, place }: &Attribute| match type_name {
            Some(type_name) => self.get(sources, scope, type_name, *place),
            None if self.dialect == Dialect::Forgiving => Ok(Type::Unknown),
            None => Err(sources
                .error(*place, format_args!("`{name}` needs a type, as in `{name}: symbol`"))),
        };
        attributes.iter().map(column).collect()
    }
}
