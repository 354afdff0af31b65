//! The tiny language of the examples. A variable is a number from 1 in its function, parameters first.
#![allow(dead_code, reason = "each example uses a part")]

mod icfg;
mod source;

use std::convert::Infallible;
use std::ops::Range;

use cflreach_dataflow::Program;

pub(crate) type Variable = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Declare,
    /// Of any value made from those that are read.
    Assign,
    /// `factor * x + offset`, where x is the one variable that is read, if there is one.
    Linear {
        factor: i32,
        offset: i32,
    },
    /// It reads its arguments.
    Call {
        callee: u32,
    },
    Return,
}

#[derive(Debug)]
pub(crate) struct Statement {
    pub(crate) kind: Kind,
    assigned: Variable,
    /// In [`Code::lists`], the variables that it reads begin at the first, and its successors at the second.
    bounds: [u32; 3],
}

#[derive(Debug, Default)]
pub(crate) struct Function {
    pub(crate) name: String,
    /// `None` for a library function.
    pub(crate) entry: Option<u32>,
    pub(crate) parameters: u32,
    /// The names of its variables, if the file has them.
    pub(crate) variables: Vec<String>,
}

#[derive(Debug, Default)]
pub(crate) struct Code {
    pub(crate) functions: Vec<Function>,
    statements: Vec<Statement>,
    lists: Vec<u32>,
    /// Each function that has code, after the first of its statements.
    owners: Vec<(u32, u32)>,
    /// The text of each statement, if the file has it.
    pub(crate) lines: Vec<String>,
}

impl Code {
    pub(crate) fn statements(&self) -> Range<u32> {
        0..self.statements.len() as u32
    }

    pub(crate) fn kind(&self, at: u32) -> Kind {
        self.statements[at as usize].kind
    }

    pub(crate) fn assigned(&self, at: u32) -> Option<Variable> {
        Some(self.statements[at as usize].assigned).filter(|&variable| variable != 0)
    }

    pub(crate) fn read(&self, at: u32) -> &[Variable] {
        let [start, end, _] = self.statements[at as usize].bounds;
        &self.lists[start as usize..end as usize]
    }

    pub(crate) fn next(&self, at: u32) -> &[u32] {
        let [_, start, end] = self.statements[at as usize].bounds;
        &self.lists[start as usize..end as usize]
    }

    /// Each argument of a call, with its parameter.
    pub(crate) fn bindings(
        &self,
        call: u32,
        callee: u32,
    ) -> impl Iterator<Item = (Variable, Variable)> {
        self.read(call).iter().copied().zip(1..=self.functions[callee as usize].parameters)
    }

    /// Each variable that `from` reads, with the one that `to` assigns.
    pub(crate) fn sources(&self, from: u32, to: u32) -> impl Iterator<Item = (Variable, Variable)> {
        let assigned = self.assigned(to);
        self.read(from).iter().filter_map(move |&read| Some((read, assigned?)))
    }

    pub(crate) fn function(&self, name: &str) -> Option<u32> {
        (0..).zip(&self.functions).find(|(_, it)| it.name == name).map(|(number, _)| number)
    }

    pub(crate) fn owner(&self, at: u32) -> u32 {
        self.owners[self.owners.partition_point(|&(first, _)| first <= at) - 1].1
    }

    pub(crate) fn variable_name(&self, at: u32, variable: Variable) -> &str {
        &self.functions[self.owner(at) as usize].variables[variable as usize - 1]
    }

    /// Adds a statement that reads the variables in `lists` from `start` on, and leads to `next`.
    fn push(&mut self, kind: Kind, assigned: Variable, start: usize, next: &[u32]) {
        let bounds = [start, self.lists.len(), self.lists.len() + next.len()].map(|it| it as u32);
        self.lists.extend(next);
        self.statements.push(Statement { kind, assigned, bounds });
    }
}

impl Program for Code {
    type Statement = u32;
    type Function = u32;
    type Error = Infallible;

    fn function_of(&self, &at: &u32) -> Result<u32, Infallible> {
        Ok(self.owner(at))
    }

    fn entries(&self, &function: &u32) -> Result<impl IntoIterator<Item = u32>, Infallible> {
        Ok(self.functions[function as usize].entry)
    }

    fn successors(&self, &at: &u32) -> Result<impl IntoIterator<Item = u32>, Infallible> {
        Ok(self.next(at).iter().copied())
    }

    fn callees(&self, &at: &u32) -> Result<impl IntoIterator<Item = u32>, Infallible> {
        Ok(if let Kind::Call { callee } = self.kind(at) { Some(callee) } else { None })
    }

    fn is_exit(&self, &at: &u32) -> Result<bool, Infallible> {
        Ok(self.kind(at) == Kind::Return)
    }

    fn callers(&self, &callee: &u32) -> Result<impl IntoIterator<Item = u32>, Infallible> {
        Ok(self.statements().filter(move |&at| self.kind(at) == Kind::Call { callee }))
    }
}
