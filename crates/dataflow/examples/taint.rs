//! Taint analysis: does what `input` gives reach `execute`, unless through `escape`? Each finding has its trace.

mod language;

use std::convert::Infallible;

use cflreach_dataflow::{Analysis, Error, Flow, FlowResult, Move, Solver};
use language::{Code, Kind, Variable};

/// A fact is a variable that may be tainted.
struct Taint<'a>(&'a Code);

impl Analysis<Code> for Taint<'_> {
    type Fact = Variable;
    type Error = Infallible;

    fn normal(&self, &at: &u32, _: &u32) -> FlowResult<'_, Self, Code> {
        Ok(Flow::identity().kill_each(self.0.assigned(at)).transfer_each(self.0.sources(at, at)))
    }

    fn call(&self, &call: &u32, &callee: &u32) -> FlowResult<'_, Self, Code> {
        Ok(Flow::kill_all().transfer_each(self.0.bindings(call, callee)))
    }

    fn returning(&self, &call: &u32, _: &u32, &exit: &u32, _: &u32) -> FlowResult<'_, Self, Code> {
        Ok(Flow::kill_all().transfer_each(self.0.sources(exit, call)))
    }

    fn call_to_return(&self, &call: &u32, _: &u32) -> FlowResult<'_, Self, Code> {
        Ok(Flow::identity().kill_each(self.0.assigned(call)))
    }

    fn summary(
        &self,
        &call: &u32,
        &callee: &u32,
    ) -> Result<Option<Flow<'_, Variable>>, Infallible> {
        let function = &self.0.functions[callee as usize];
        Ok(function.entry.is_none().then(|| match &*function.name {
            "input" => Flow::kill_all().generate_each(self.0.assigned(call)),
            "escape" => Flow::kill_all(),
            _ => Flow::kill_all().transfer_each(self.0.sources(call, call)),
        }))
    }
}

/// For each tainted argument of `execute`, the lines by which it gets there.
fn findings(code: &Code) -> Result<Vec<Vec<String>>, Error<Infallible>> {
    let main = code.function("main").and_then(|main| code.functions[main as usize].entry);
    let solution = Solver::new().solve(code, &Taint(code), main.map(|entry| (entry, None)))?;
    let is_sink = |&at: &u32| {
        code.function("execute").is_some_and(|callee| code.kind(at) == Kind::Call { callee })
    };
    let arguments = code
        .statements()
        .filter(is_sink)
        .flat_map(|at| code.read(at).iter().map(move |it| (at, it)));
    let traces = arguments.filter_map(|(at, argument)| solution.trace(&at, Some(argument)));
    Ok(Vec::from_iter(traces.map(|trace| {
        let mut depth = 0;
        Vec::from_iter(trace.map(|step| {
            depth =
                depth + usize::from(step.by == Move::Call) - usize::from(step.by == Move::Return);
            let tainted = step.fact.map_or("", |&it| code.variable_name(*step.statement, it));
            format!("{tainted:8}{}{}", "    ".repeat(depth), code.lines[*step.statement as usize])
        }))
    })))
}

const PROGRAM: &str = include_str!("language/taint.txt");

fn main() -> Result<(), Error<Infallible>> {
    for trace in findings(&Code::from_source(PROGRAM))? {
        println!("tainted before this line\n{}", trace.join("\n"));
    }
    Ok(())
}

#[test]
fn only_the_unescaped_input_is_found() {
    let found = findings(&Code::from_source(PROGRAM)).unwrap();
    assert_eq!(found.concat().join("\n"), include_str!("language/taint-trace.txt").trim_end());
}
