//! Components. An instance shares the items of its component, and has a scope that says what their
//! names mean.

use std::rc::Rc;

use super::tree::{Component, ComponentUse, Item};
use crate::error::Error;
use crate::sources::Sources;

/// The deepest nesting of instances and bases, and how many items they may have together.
const DEEPEST_INSTANCE: usize = 100;
const MOST_ITEMS: usize = 1_000_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    /// The name of each instance around the item with a dot after it, from the outermost on.
    prefixes: Vec<String>,
    /// What each parameter stands for. A later one hides an earlier one.
    arguments: Vec<(String, String)>,
    /// The relations whose rules a derived component replaces.
    overridden: Vec<String>,
}

impl Scope {
    /// The full name of what is declared here as `name`.
    pub(crate) fn declared(&self, name: &str) -> String {
        format!("{}{name}", self.prefixes.last().map_or("", String::as_str))
    }

    /// What `find` knows by `name`, in the innermost instance that has it.
    pub(crate) fn resolve<T>(&self, name: &str, find: impl Fn(&str) -> Option<T>) -> Option<T> {
        let inner = self.prefixes.iter().rev().find_map(|prefix| find(&format!("{prefix}{name}")));
        inner.or_else(|| find(name))
    }

    /// What `name` stands for, if it is a parameter, and else itself.
    pub(crate) fn argument<'a>(&'a self, name: &'a str) -> &'a str {
        self.arguments.iter().rfind(|(parameter, _)| parameter == name).map_or(name, |it| &it.1)
    }

    pub(crate) fn overrides(&self, relation: &str) -> bool {
        self.overridden.iter().any(|name| Some(&**name) == relation.split('.').next())
    }
}

/// A component, and those that it is written in, from the outermost on.
type Nest<'a> = Vec<&'a Component>;

/// The items outside components, and those of each instance.
pub(crate) fn instantiate<'a>(
    sources: &'a Sources,
    items: &'a [Item],
) -> Result<Vec<(Rc<Scope>, &'a Item)>, Error> {
    let mut instances = Instances { sources, top: items, found: Vec::new(), steps: 0 };
    instances.add_items(items, &Vec::new(), Scope::default(), 0)?;
    Ok(instances.found)
}

struct Instances<'a> {
    sources: &'a Sources,
    top: &'a [Item],
    found: Vec<(Rc<Scope>, &'a Item)>,
    steps: usize,
}

impl<'a> Instances<'a> {
    fn add_items(
        &mut self,
        items: &'a [Item],
        nest: &Nest<'a>,
        scope: Scope,
        depth: usize,
    ) -> Result<(), Error> {
        let scope = Rc::new(scope);
        for item in items {
            match item {
                Item::Instance(name, component) => {
                    let mut inner = Scope { overridden: Vec::new(), ..Scope::clone(&scope) };
                    inner.prefixes.push(scope.declared(name) + ".");
                    self.add_component(component, nest, inner, depth + 1)?;
                }
                Item::Component(_) | Item::Override(_) => {}
                _ => self.found.push((Rc::clone(&scope), item)),
            }
        }
        Ok(())
    }

    fn add_component(
        &mut self,
        used: &ComponentUse,
        around: &Nest<'a>,
        mut scope: Scope,
        depth: usize,
    ) -> Result<(), Error> {
        let (name, sources) = (scope.argument(&used.name), self.sources);
        let error = |message: String| sources.error(used.place, message);
        let nest = self.find(name, around);
        let nest = nest.ok_or_else(|| error(format!("there is no component `{name}`")))?;
        let component = nest[nest.len() - 1];
        let parameters = &component.head.arguments;
        self.steps += 1 + component.items.len();
        if depth > DEEPEST_INSTANCE || self.steps > MOST_ITEMS {
            let limits = format!("{DEEPEST_INSTANCE} deep, and have {MOST_ITEMS} items");
            return Err(error(format!("components may nest at most {limits}")).limit());
        } else if parameters.len() != used.arguments.len() {
            return Err(error(format!("`{name}` has {} parameters", parameters.len())));
        }
        let given = Vec::from_iter(used.arguments.iter().map(|it| scope.argument(it).to_owned()));
        scope.arguments.extend(parameters.iter().cloned().zip(given));
        let mut of_bases = scope.clone();
        for item in &component.items {
            if let Item::Override(relation) = item {
                of_bases.overridden.push(relation.clone());
            }
        }
        for base in &component.bases {
            self.add_component(
                base,
                &nest[..nest.len() - 1].to_vec(),
                of_bases.clone(),
                depth + 1,
            )?;
        }
        self.add_items(&component.items, &nest, scope, depth)
    }

    /// The component `name` as it is seen from `around`: in one of those, in a base of one, or outside.
    fn find(&self, name: &str, around: &Nest<'a>) -> Option<Nest<'a>> {
        let inherited = |level: usize| {
            let mut bases = vec![around[..level].to_vec()];
            for at in 0..DEEPEST_INSTANCE {
                let nest = bases.get(at)?.clone();
                if let Some(found) = self.find_in(name, &nest) {
                    return Some(found);
                }
                for base in nest.last().into_iter().flat_map(|component| &component.bases) {
                    let outer = |level| self.find_in(&base.name, &nest[..level]);
                    bases.extend((0..nest.len()).rev().find_map(outer));
                }
            }
            None
        };
        (0..=around.len()).rev().find_map(inherited)
    }

    fn find_in(&self, name: &str, nest: &[&'a Component]) -> Option<Nest<'a>> {
        nest.last().map_or(self.top, |last| &last.items).iter().find_map(|item| match item {
            Item::Component(found) if found.head.name == name => Some([nest, &[found]].concat()),
            _ => None,
        })
    }
}
