//! Possibly uninitialised variables, the example of Reps, Horwitz and Sagiv (1995), from every function's entry.
//!
//! `uninitialized FILE.icfg [--sets]` prints how many pairs of a statement and a fact hold, with the zero fact.
//! language/icfg.rs has the format. The analysis is written twice: by facts, and with `--sets` by sets.

pub(crate) mod language;

use std::convert::Infallible;
use std::process::ExitCode;

use cflreach_dataflow::{Analysis, Flow, FlowResult, Solver};
use language::{Code, Kind, Variable};

/// As one would write it for Heros.
struct ByFacts<'a>(&'a Code);

impl Analysis<Code> for ByFacts<'_> {
    type Fact = Variable;
    type Error = Infallible;

    fn normal(&self, &at: &u32, _: &u32) -> FlowResult<'_, Self, Code> {
        let (kind, assigned, read) = (self.0.kind(at), self.0.assigned(at), self.0.read(at));
        Ok(Flow::by_fact(move |fact, out| {
            let spreads = match fact {
                None => kind == Kind::Declare,
                Some(&variable) => {
                    out.extend((Some(variable) != assigned).then_some(variable));
                    matches!(kind, Kind::Assign | Kind::Linear { .. }) && read.contains(&variable)
                }
            };
            out.extend(assigned.filter(|_| spreads));
            Ok(())
        }))
    }

    fn call(&self, &call: &u32, &callee: &u32) -> FlowResult<'_, Self, Code> {
        Ok(Flow::by_fact(move |fact, out| {
            out.extend(
                self.0.bindings(call, callee).filter(|it| Some(&it.0) == fact).map(|it| it.1),
            );
            Ok(())
        }))
    }

    fn returning(&self, &call: &u32, _: &u32, &exit: &u32, _: &u32) -> FlowResult<'_, Self, Code> {
        Ok(Flow::by_fact(move |fact, out| {
            out.extend(self.0.sources(exit, call).filter(|it| Some(&it.0) == fact).map(|it| it.1));
            Ok(())
        }))
    }

    fn call_to_return(&self, call: &u32, site: &u32) -> FlowResult<'_, Self, Code> {
        self.normal(call, site)
    }
}

/// It names only the variables that a statement touches.
struct BySets<'a>(&'a Code);

impl Analysis<Code> for BySets<'_> {
    type Fact = Variable;
    type Error = Infallible;

    fn normal(&self, &at: &u32, _: &u32) -> FlowResult<'_, Self, Code> {
        let flow = Flow::identity().kill_each(self.0.assigned(at));
        Ok(match self.0.kind(at) {
            Kind::Declare => flow.generate_each(self.0.assigned(at)),
            Kind::Assign | Kind::Linear { .. } => flow.transfer_each(self.0.sources(at, at)),
            Kind::Call { .. } | Kind::Return => flow,
        })
    }

    fn call(&self, &call: &u32, &callee: &u32) -> FlowResult<'_, Self, Code> {
        Ok(Flow::kill_all().transfer_each(self.0.bindings(call, callee)))
    }

    fn returning(&self, &call: &u32, _: &u32, &exit: &u32, _: &u32) -> FlowResult<'_, Self, Code> {
        Ok(Flow::kill_all().transfer_each(self.0.sources(exit, call)))
    }

    fn call_to_return(&self, call: &u32, site: &u32) -> FlowResult<'_, Self, Code> {
        self.normal(call, site)
    }
}

pub(crate) fn count(code: &Code, is_by_sets: bool) -> Result<u64, String> {
    let seeds = code.functions.iter().filter_map(|function| Some((function.entry?, None)));
    let solution = match is_by_sets {
        true => Solver::new().solve(code, &BySets(code), seeds),
        false => Solver::new().solve(code, &ByFacts(code), seeds),
    };
    Ok(solution.map_err(|error| error.to_string())?.count())
}

fn run() -> Result<u64, String> {
    let (flags, files): (Vec<_>, Vec<_>) =
        std::env::args_os().skip(1).partition(|it| it == "--sets");
    let [file] = &files[..] else { return Err("usage: uninitialized FILE.icfg [--sets]".into()) };
    let text = std::fs::read(file).map_err(|error| format!("{}: {error}", file.display()))?;
    let code = Code::from_icfg(&text).map_err(|error| format!("{}:{error}", file.display()))?;
    drop(text);
    count(&code, !flags.is_empty())
}

fn main() -> ExitCode {
    match run() {
        Ok(count) => println!("facts {count}"),
        Err(message) => {
            eprintln!("error: {message}");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}

#[test]
fn both_ways_count_alike_in_both_notations() {
    let source = "fn main()\n var x\n y = same(x)\n return\n fn same(a)\n return a";
    let numbers =
        "F main 0 0\nN gen 1 0 - 1\r\nN call 2 1 1 2\n\nN ret 0 0 - -\nF same 3 1\nN ret 0 0 1 -";
    for code in [Code::from_source(source), Code::from_icfg(numbers.as_bytes()).unwrap()] {
        // The zero fact at four statements, x at two, y at one and a at one.
        assert_eq!((count(&code, false), count(&code, true)), (Ok(8), Ok(8)));
    }
    for (text, line) in [
        ("N ret 0 0 - -", "1:"),
        ("F f 0 0\nN asg 0 0 - 1", "2:"),
        ("F f 0 0\n\nN call 0 1 - -", "3:"),
    ] {
        assert!(Code::from_icfg(text.as_bytes()).unwrap_err().starts_with(line));
    }
}
