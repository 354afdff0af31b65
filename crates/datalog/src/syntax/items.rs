//! Parsing declarations, directives, rules and components.

use super::cursor::Cursor;
use super::tokens::{Kind, Token};
use super::tree::{Attribute, Component, ComponentUse, Item, Rule, Transfer, TypeForm};
use crate::error::Error;
use crate::sources::Sources;

/// The qualifiers of a `.decl` that do not change what a relation holds.
const HINTS: [&str; 7] =
    ["btree", "btree_delete", "brie", "no_inline", "magic", "no_magic", "overridable"];
/// The pragmas that change what a run reads or writes.
const REFUSED_PRAGMAS: [&str; 3] = ["fact-dir", "output-dir", "provenance"];

pub(crate) fn parse(sources: &Sources, tokens: &[Token]) -> Result<Vec<Item>, Error> {
    Cursor::new(sources, tokens).items("")
}

fn transfer_named(name: &str) -> Option<Transfer> {
    match name {
        "input" => Some(Transfer::Input),
        "output" => Some(Transfer::Output),
        "printsize" => Some(Transfer::Size),
        _ => None,
    }
}

impl Cursor<'_> {
    /// The items up to the token `end`. That of the whole text is empty.
    fn items(&mut self, end: &str) -> Result<Vec<Item>, Error> {
        let mut items = Vec::new();
        loop {
            self.skip_annotations();
            if self.take_if(end) {
                return Ok(items);
            }
            match self.kind(0) {
                Kind::Directive => self.directive(&mut items)?,
                Kind::End => return Err(self.expected(format_args!("`{end}`"))),
                _ if self.peek(0) == "." => return Err(self.error("this is no known directive")),
                _ => items.push(Item::Rule(self.rule()?)),
            }
        }
    }

    fn rule(&mut self) -> Result<Rule, Error> {
        let heads = self.separated(",", |cursor| {
            cursor.skip_annotations();
            cursor.atom()
        })?;
        if self.peek(0) == "<=" {
            return Err(self.unsupported("subsumption"));
        }
        let has_body = self.take_if(":-");
        self.skip_annotations();
        let bodies = if has_body { self.bodies(false)? } else { vec![Vec::new()] };
        if !self.take_if(".") {
            let shape = "a rule is a head, `:-`, and atoms with commas between them";
            return Err(self.expected(format_args!("`.`: {shape}")));
        }
        Ok(Rule { heads, bodies })
    }

    fn directive(&mut self, items: &mut Vec<Item>) -> Result<(), Error> {
        let (start, word) = (self.place(), &self.take()[1..]);
        let place = self.place();
        if let Some(transfer) = transfer_named(word) {
            let names = self.separated(",", |cursor| cursor.qualified_name("a relation"))?;
            let has_parameters = self.peek(0) == "(";
            let parameters =
                if has_parameters { self.list(["(", ")"], Self::parameter)? } else { Vec::new() };
            let directive =
                |name| Item::Directive { transfer, name, parameters: parameters.clone(), place };
            items.extend(names.into_iter().map(directive));
            return Ok(());
        }
        match word {
            "decl" => self.declaration(items)?,
            "type" => {
                let name = self.name("a type")?;
                items.push(Item::Type { name, form: self.type_form()?, place });
            }
            "number_type" | "symbol_type" => {
                let form = TypeForm::Like(vec![word.trim_end_matches("_type").into()]);
                items.push(Item::Type { name: self.name("a type")?, form, place });
            }
            "comp" => items.push(Item::Component(self.nested(Self::component)?)),
            "init" => {
                let name = self.name("the name of an instance")?;
                self.expect("=")?;
                items.push(Item::Instance(name, self.component_use()?));
            }
            "override" => items.push(Item::Override(self.name("a relation")?)),
            "pragma" => {
                let key = self.string().ok_or_else(|| self.expected("a string"))?;
                if REFUSED_PRAGMAS.contains(&&*key) {
                    return Err(self
                        .sources
                        .unsupported(place, format_args!("the pragma `{key}`")));
                }
                self.string();
            }
            "plan" => {
                self.separated(",", |cursor| {
                    cursor.number()?;
                    cursor.expect(":")?;
                    cursor.list(["(", ")"], Self::number)
                })?;
            }
            "functor" => return Err(self.sources.unsupported(start, "a user-defined functor")),
            _ => return Err(self.sources.unsupported(start, format_args!("`.{word}`"))),
        }
        Ok(())
    }

    fn number(&mut self) -> Result<(), Error> {
        if self.kind(0) != Kind::Number {
            return Err(self.expected("a number"));
        }
        self.skip(1);
        Ok(())
    }

    fn parameter(&mut self) -> Result<(String, String), Error> {
        let key = self.name("a parameter")?;
        self.expect("=")?;
        match self.string() {
            Some(value) => Ok((key, value)),
            None if self.kind(0) == Kind::Number => Ok((key, self.take().into())),
            None => Ok((key, self.name("a value")?)),
        }
    }

    fn attribute(&mut self) -> Result<Attribute, Error> {
        self.skip_annotations();
        let (place, name) = (self.place(), self.name("a column")?);
        let type_name = self.take_if(":").then(|| self.qualified_name("a type")).transpose()?;
        if self.peek(0) == "<" {
            return Err(self.unsupported("a lattice"));
        }
        Ok(Attribute { name, type_name, place })
    }

    fn declaration(&mut self, items: &mut Vec<Item>) -> Result<(), Error> {
        let place = self.place();
        let names = self.separated(",", |cursor| cursor.qualified_name("a relation"))?;
        if self.peek(1) == "debug_delta" {
            return Err(self.unsupported("`debug_delta`"));
        }
        let (columns, mut is_equivalence) = (self.list(["(", ")"], Self::attribute)?, false);
        let mut is_inline = false;
        while self.kind(0) == Kind::Name && self.peek(self.qualified_length()) != "(" {
            match (self.peek(0), transfer_named(self.peek(0))) {
                (_, Some(transfer)) => {
                    items.extend(names.iter().cloned().map(|name| Item::Directive {
                        transfer,
                        name,
                        parameters: Vec::new(),
                        place,
                    }))
                }
                ("eqrel", _) => is_equivalence = true,
                ("inline", _) => is_inline = true,
                ("choice", _) => return Err(self.unsupported("`choice-domain`")),
                (word, _) if HINTS.contains(&word) => {}
                (word, _) => return Err(self.error(format_args!("`{word}` is no qualifier"))),
            }
            self.skip(1);
        }
        let relation = |name| Item::Relation {
            name,
            columns: columns.clone(),
            is_equivalence,
            is_inline,
            place,
        };
        items.extend(names.into_iter().map(relation));
        Ok(())
    }

    fn type_form(&mut self) -> Result<TypeForm, Error> {
        if !self.take_if("<:") && !self.take_if("=") {
            return Ok(TypeForm::Like(vec!["symbol".into()]));
        }
        self.skip_annotations();
        Ok(if self.peek(0) == "[" {
            TypeForm::Record(self.list(["[", "]"], Self::attribute)?)
        } else if self.peek(1) == "{" {
            TypeForm::Sum(self.separated("|", |cursor| {
                cursor.skip_annotations();
                Ok((cursor.name("a branch")?, cursor.list(["{", "}"], Self::attribute)?))
            })?)
        } else {
            TypeForm::Like(self.separated("|", |cursor| cursor.qualified_name("a type"))?)
        })
    }

    fn component_use(&mut self) -> Result<ComponentUse, Error> {
        let (place, name) = (self.place(), self.name("a component")?);
        let mut arguments = Vec::new();
        if self.peek(0) == "<" {
            arguments = self.list(["<", ">"], |cursor| cursor.qualified_name("a type"))?;
        }
        Ok(ComponentUse { name, arguments, place })
    }

    fn component(&mut self) -> Result<Component, Error> {
        let (head, mut bases) = (self.component_use()?, Vec::new());
        while self.take_if(":") || self.take_if(",") {
            bases.push(self.component_use()?);
        }
        self.expect("{")?;
        Ok(Component { head, bases, items: self.items("}")? })
    }
}
