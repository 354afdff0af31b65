//! Which modules of a crate import each other.
//!
//! A module *imports* a sibling if it, or a module inside it, names something that is defined in the
//! sibling, by whatever re-exports. Tests are left out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Result, anyhow};
use proc_macro2::{TokenStream, TokenTree};

/// A path from the crate's root, to a module or an item.
type Name = Vec<String>;

/// Each group of siblings below the folder `source` that import each other, directly or in a cycle.
pub(crate) fn groups(source: &Path) -> Result<BTreeSet<String>> {
    let mut tree = Tree::default();
    tree.read_folder(source, &[])?;
    // For each two siblings, one name by which the first imports the second.
    let mut imports = BTreeMap::new();
    for (user, named) in &tree.mentions {
        let home = tree.home(named);
        let shared = user.iter().zip(&home).take_while(|(a, b)| a == b).count();
        if shared < user.len().min(home.len()) {
            imports.insert([user, &home].map(|it| it[..=shared].join("::")), named.join("::"));
        }
    }
    let reached_from = |start: &String| {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![start.clone()]);
        while let Some(module) = pending.pop() {
            let next = imports.keys().filter(|[from, _]| *from == module).map(|[_, to]| to.clone());
            pending.extend(next.filter(|to| reached.insert(to.clone())));
        }
        reached
    };
    let reached = BTreeMap::from_iter(imports.keys().map(|[from, _]| (from, reached_from(from))));
    let reaches = |from, to| reached.get(from).is_some_and(|all| all.contains(to));
    let group_of = |module| {
        let inside =
            imports.iter().filter(|([from, to], _)| reaches(module, from) && reaches(to, module));
        let lines = Vec::from_iter(inside.map(|([from, _], named)| format!("{from} uses {named}")));
        (!lines.is_empty()).then(|| lines.join(", "))
    };
    Ok(reached.keys().copied().filter_map(group_of).collect())
}

#[derive(Default)]
struct Tree {
    modules: BTreeSet<Name>,
    /// What each name that a `use` makes stands for.
    aliases: BTreeMap<Name, Name>,
    /// Each path, after the module that has it.
    mentions: Vec<(Name, Name)>,
}

impl Tree {
    fn read_folder(&mut self, folder: &Path, module: &[String]) -> Result<()> {
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let own = match &*stem {
                "tests" => continue,
                "lib" | "main" | "mod" => module.to_vec(),
                _ => inside(module, &stem),
            };
            if path.is_dir() {
                self.read_folder(&path, &own)?;
            } else if path.extension().is_some_and(|it| it == "rs") {
                let tokens = fs::read_to_string(&path)?.parse();
                self.read(tokens.map_err(|error| anyhow!("{}: {error}", path.display()))?, &own);
            }
        }
        Ok(())
    }

    /// Tokens show the paths in macros too, which a syntax tree would hide.
    fn read(&mut self, tokens: TokenStream, module: &[String]) {
        self.modules.insert(module.to_vec());
        let tokens = Vec::from_iter(tokens);
        let mut rest = &tokens[..];
        while let [first, later @ ..] = rest {
            rest = match (first, later) {
                (
                    TokenTree::Ident(word),
                    [TokenTree::Ident(name), TokenTree::Group(body), later @ ..],
                ) if word == "mod" => {
                    if name != "tests" {
                        self.read(body.stream(), &inside(module, &name.to_string()));
                    }
                    later
                }
                (TokenTree::Ident(word), _) if word == "use" => {
                    self.read_path(later, module, module.to_vec(), true)
                }
                (TokenTree::Ident(word), _) if word == "crate" || word == "super" => {
                    self.read_path(rest, module, module.to_vec(), false)
                }
                (TokenTree::Group(group), _) => {
                    self.read(group.stream(), module);
                    later
                }
                _ => later,
            };
        }
    }

    /// Reads the path that `tokens` begin with, from `name` on, and returns what follows it.
    fn read_path<'t>(
        &mut self,
        mut tokens: &'t [TokenTree],
        module: &[String],
        mut name: Name,
        is_use: bool,
    ) -> &'t [TokenTree] {
        while let [TokenTree::Ident(word), later @ ..] = tokens {
            match &*word.to_string() {
                "crate" => name.clear(),
                "super" => drop(name.pop()),
                "self" => {}
                word => name.push(word.to_owned()),
            }
            tokens = later;
            let [first, second, later @ ..] = later else { break };
            if !(is_sign(first, ':') && is_sign(second, ':')) {
                break;
            }
            tokens = later;
        }
        let alias = match tokens {
            [TokenTree::Group(list), later @ ..] if is_use => {
                for branch in Vec::from_iter(list.stream())
                    .split(|it| is_sign(it, ','))
                    .filter(|it| !it.is_empty())
                {
                    self.read_path(branch, module, name.clone(), true);
                }
                return later;
            }
            [TokenTree::Ident(word), alias, ..] if word == "as" => Some(alias.to_string()),
            _ => name.last().cloned(),
        };
        if let Some(alias) = alias.filter(|_| is_use) {
            self.aliases.insert(inside(module, &alias), name.clone());
        }
        self.mentions.push((module.to_vec(), name));
        tokens
    }

    /// The module that defines `name`.
    fn home(&self, name: &[String]) -> Name {
        let mut name = name.to_vec();
        // An import from another crate may look like an alias of itself.
        for _ in 0..self.modules.len() {
            let depth =
                (1..=name.len()).take_while(|&end| self.modules.contains(&name[..end])).count();
            match name.get(..=depth).and_then(|item| self.aliases.get(item)) {
                Some(meant) => name = [meant, &name[depth + 1..]].concat(),
                None => break,
            }
        }
        while !name.is_empty() && !self.modules.contains(&name) {
            name.pop();
        }
        name
    }
}

fn inside(module: &[String], name: &str) -> Name {
    [module, &[name.to_owned()]].concat()
}

fn is_sign(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(own) if own.as_char() == sign)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn groups_of(files: &[(&str, &str)]) -> Vec<String> {
        let source = tempfile::tempdir().unwrap();
        for (file, text) in files {
            let path = source.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Vec::from_iter(groups(source.path()).unwrap())
    }

    #[test]
    fn a_cycle_is_found_through_reexports_macros_and_inner_modules() {
        let files = |last| {
            [
                ("lib.rs", "mod a; mod b; mod c; pub use a::{A as First}; pub use self::b::B;"),
                ("a.rs", "use crate::{B, Root};"),
                ("b/mod.rs", "mod inner;"),
                ("b/inner.rs", "fn f() { dbg!(super::super::c::g()); }"),
                ("c.rs", last),
            ]
        };
        assert_eq!(groups_of(&files("use crate::First;")), ["a uses B, b uses c::g, c uses First"]);
        let harmless = "/// [`crate::First`]\nuse std::fmt; mod tests { use crate::First; }";
        assert!(groups_of(&files(harmless)).is_empty());
    }
}
