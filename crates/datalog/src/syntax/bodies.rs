//! Parsing the body of a rule, and terms. They hold each other, through aggregates.

use super::cursor::Cursor;
use super::tokens::Kind;
use super::tree::{Atom, Form, Literal, Term};
use crate::error::Error;
use crate::operations::{Comparison, Fold, Functor};
use crate::sources::Place;

/// How many rules a body may become when its choices are multiplied out.
const MOST_BODIES: usize = 1000;
/// The highest tree of one term. A long sum is high without any brackets.
const HIGHEST_TERM: usize = 300;

/// One list of literals for each way through the choices that `;` makes.
type Bodies = Vec<Vec<Literal>>;

impl Cursor<'_> {
    /// With `is_negated`, the bodies of which one holds just if what is written does not.
    pub(super) fn bodies(&mut self, is_negated: bool) -> Result<Bodies, Error> {
        let choices = self.separated(";", |cursor| {
            let parts = cursor.separated(",", |cursor| cursor.literal(is_negated))?;
            cursor.combine(parts, !is_negated)
        })?;
        self.combine(choices, is_negated)
    }

    /// The bodies that say that all of `parts` hold, or else that any does.
    fn combine(&self, parts: Vec<Bodies>, needs_all: bool) -> Result<Bodies, Error> {
        if !needs_all {
            return Ok(parts.into_iter().flatten().collect());
        }
        let mut bodies = vec![Vec::new()];
        for choices in parts {
            if let [only] = &choices[..] {
                bodies.iter_mut().for_each(|body| body.extend_from_slice(only));
                continue;
            } else if bodies.len() * choices.len() > MOST_BODIES {
                let message = format!("the choices of a rule may make at most {MOST_BODIES} rules");
                return Err(self.error(message).limit());
            }
            let longer = |body| choices.iter().map(move |more| [body, &more[..]].concat());
            bodies = bodies.iter().map(Vec::as_slice).flat_map(longer).collect();
        }
        Ok(bodies)
    }

    fn literal(&mut self, mut is_negated: bool) -> Result<Bodies, Error> {
        while self.take_if("!") {
            is_negated = !is_negated;
        }
        let place = self.place();
        let literal = if self.peek(0) == "(" && !self.is_operator(self.group(0).0) {
            self.skip(1);
            let bodies = self.nested(|cursor| cursor.bodies(is_negated))?;
            return self.expect(")").map(|()| bodies);
        } else if self.is_at_atom() {
            Literal::Atom { atom: self.atom()?, is_negated }
        } else if matches!(self.peek(0), "true" | "false") && !self.is_operator(1) {
            Literal::Truth((self.take() == "true") != is_negated, place)
        } else {
            let left = self.term()?;
            let Some(comparison) = Comparison::of_sign(self.peek(0)) else {
                return Err(self.expected("an atom such as `edge(x, y)`, or a comparison"));
            };
            self.skip(1);
            let comparison = if is_negated { comparison.negated() } else { comparison };
            Literal::Compare(comparison, [left, self.term()?])
        };
        Ok(vec![vec![literal]])
    }

    fn is_operator(&self, ahead: usize) -> bool {
        let sign = self.peek(ahead);
        sign == ":" || Comparison::of_sign(sign).is_some() || Functor::infix(sign).is_some()
    }

    fn is_at_atom(&self) -> bool {
        let open = self.qualified_length();
        self.kind(0) == Kind::Name
            && self.peek(open) == "("
            && !self.is_operator(self.group(open).0)
    }

    pub(super) fn atom(&mut self) -> Result<Atom, Error> {
        let place = self.place();
        let relation = self.qualified_name("an atom, such as `edge(x, y)`")?;
        Ok(Atom { relation, arguments: self.list(["(", ")"], Self::term)?, place })
    }

    fn term(&mut self) -> Result<Term, Error> {
        self.operators(0)
    }

    /// A term whose operators outside brackets bind at least as tightly as `lowest`.
    fn operators(&mut self, lowest: u8) -> Result<Term, Error> {
        let mut left = self.operand()?;
        while let Some((functor, level)) = Functor::infix(self.peek(0)).filter(|it| it.1 >= lowest)
        {
            let place = self.place();
            self.skip(1);
            let level = level + u8::from(functor != Functor::Power);
            let right = self.nested(|cursor| cursor.operators(level))?;
            left = self.node(Form::Call(functor), vec![left, right], place)?;
        }
        Ok(left)
    }

    fn node(&self, form: Form, arguments: Vec<Term>, place: Place) -> Result<Term, Error> {
        let mut below: Vec<&Term> = arguments.iter().collect();
        if let Form::Aggregate(_, body) = &form {
            body.iter().for_each(|literal| match literal {
                Literal::Atom { atom, .. } => below.extend(&atom.arguments),
                Literal::Compare(_, sides) => below.extend(sides),
                Literal::Truth(..) => {}
            });
        }
        let height = below.iter().map(|term| term.height + 1).max().unwrap_or(0);
        if height > HIGHEST_TERM {
            let message = format!("a term may have at most {HIGHEST_TERM} operators in a row");
            return Err(self.sources.error(place, message).limit());
        }
        Ok(Term { form, arguments, place, height })
    }

    /// Whether a term can begin with the token that stands `ahead`.
    fn begins_term(&self, ahead: usize) -> bool {
        match self.kind(ahead) {
            Kind::Name | Kind::Number | Kind::String => true,
            _ => matches!(self.peek(ahead), "(" | "[" | "$" | "@" | "-"),
        }
    }

    fn arguments(&mut self, brackets: [&str; 2]) -> Result<Vec<Term>, Error> {
        self.nested(|cursor| cursor.list(brackets, Self::term))
    }

    fn operand(&mut self) -> Result<Term, Error> {
        let (place, word) = (self.place(), self.peek(0));
        let (form, arguments) = if let Some(text) = self.string() {
            (Form::Symbol(text), Vec::new())
        } else if self.kind(0) == Kind::Number {
            (Form::Number(self.take().into()), Vec::new())
        } else if word == "-" && self.kind(1) == Kind::Number && self.peek(2) != "^" {
            (Form::Number([self.take(), self.take()].concat()), Vec::new())
        } else if let Some(functor) = Functor::prefix(word).filter(|_| self.begins_term(1)) {
            self.skip(1);
            let operand = self.nested(|cursor| cursor.operators(Functor::PREFIX_LEVEL))?;
            (Form::Call(functor), vec![operand])
        } else if self.take_if("(") {
            let inside = self.nested(Self::term)?;
            return self.expect(")").map(|()| inside);
        } else if word == "[" {
            (Form::Record, self.arguments(["[", "]"])?)
        } else if word == "$" && self.kind(1) == Kind::Name {
            self.skip(1);
            let name = self.qualified_name("a branch")?;
            (Form::Branch(name), self.arguments(["(", ")"])?)
        } else if word == "$" {
            return Err(self.unsupported("the counter `$`"));
        } else if word == "@" {
            return Err(self.unsupported("a user-defined functor"));
        } else if let Some(fold) = Fold::named(word).filter(|&fold| self.is_at_aggregate(fold)) {
            self.nested(|cursor| cursor.aggregate(fold))?
        } else if self.kind(0) == Kind::Name && self.peek(1) == "(" {
            self.call()?
        } else {
            let name = self.name("a variable or a constant")?;
            let form = match &*name {
                "_" => Form::Any,
                "nil" => Form::Nil,
                "__FILE__" => Form::Symbol(self.sources.name(place).into()),
                "__LINE__" => Form::Number(place.line.to_string()),
                _ => Form::Variable(name),
            };
            (form, Vec::new())
        };
        self.node(form, arguments, place)
    }

    /// The names of aggregates are free for variables, and `min(a, b)` is a functor.
    fn is_at_aggregate(&self, fold: Fold) -> bool {
        match fold {
            Fold::Count => self.peek(1) == ":",
            _ => self.begins_term(1) && !(self.peek(1) == "(" && self.group(1).1),
        }
    }

    fn aggregate(&mut self, fold: Fold) -> Result<(Form, Vec<Term>), Error> {
        self.skip(1);
        let target = if fold == Fold::Count { Vec::new() } else { vec![self.term()?] };
        self.expect(":")?;
        if !self.take_if("{") {
            let body = vec![Literal::Atom { atom: self.atom()?, is_negated: false }];
            return Ok((Form::Aggregate(fold, body), target));
        }
        let Ok([body]) = <[_; 1]>::try_from(self.bodies(false)?) else {
            return Err(self.error("the body of an aggregate may have no choice"));
        };
        self.expect("}")?;
        Ok((Form::Aggregate(fold, body), target))
    }

    fn call(&mut self) -> Result<(Form, Vec<Term>), Error> {
        let (place, name) = (self.place(), self.take());
        if name == "as" {
            self.skip(1);
            let value = self.nested(Self::term)?;
            self.expect(",")?;
            let type_name = self.qualified_name("a type")?;
            return self.expect(")").map(|()| (Form::Cast(type_name), vec![value]));
        } else if matches!(name, "autoinc" | "recursive_iteration_cnt") {
            return Err(self.sources.unsupported(place, format_args!("the counter `{name}`")));
        }
        let error = |message: &str| Err(self.sources.error(place, format!("`{name}` {message}")));
        let Some((functor, fewest, most)) = Functor::named(name) else {
            return error("is no built-in functor");
        };
        let arguments = self.arguments(["(", ")"])?;
        if !(fewest..=most).contains(&arguments.len()) {
            return error(&format!("cannot take {} arguments", arguments.len()));
        }
        Ok((Form::Call(functor), arguments))
    }
}
