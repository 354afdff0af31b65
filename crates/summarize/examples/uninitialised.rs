//! Finds uses of an uninitialised variable, in the manner of figure 1 of Chaudhuri (2008).
//!
//! The machine has an edge for each statement that does not assign `g`. So `g` may be
//! uninitialised at exactly the points that the start of `main` reaches.
//!
//! ```c
//! int g;
//! void fill(int n)  { if (n > 0) fill(n - 1); else g = 0; }
//! void maybe(int n) { if (n > 0) { maybe(n - 1); } else if (n < 0) fill(1); }
//! void main()       { maybe(input()); first: print(g); fill(input()); second: print(g); }
//! ```

use cflreach_summarize::{Component, Context, Error, RsmBuilder, Solver};

#[derive(Clone, Copy)]
struct Procedure {
    component: Component,
    start: u32,
    end: u32,
}

fn procedure(builder: &mut RsmBuilder, name: &str) -> Procedure {
    let component = builder.component(name);
    let start = builder.entry(component, format_args!("start of {name}"));
    let end = builder.exit(component, format_args!("end of {name}"));
    Procedure { component, start, end }
}

/// A call statement between two points of `caller`.
fn call(
    builder: &mut RsmBuilder,
    caller: Procedure,
    [from, to]: [u32; 2],
    callee: Procedure,
    text: &str,
) {
    let site = builder.call_box(caller.component, callee.component, text);
    let (call, back) =
        (builder.call_port(site, callee.start), builder.return_port(site, callee.end));
    builder.edge(from, call).edge(back, to);
}

fn main() -> Result<(), Error> {
    let mut builder = RsmBuilder::new();
    let [main, maybe, fill] = ["main", "maybe", "fill"].map(|name| procedure(&mut builder, name));
    let [first, second] = ["first", "second"].map(|label| builder.node(main.component, label));

    call(&mut builder, fill, [fill.start, fill.end], fill, "fill(n - 1)");
    call(&mut builder, maybe, [maybe.start, maybe.end], maybe, "maybe(n - 1)");
    call(&mut builder, maybe, [maybe.start, maybe.end], fill, "fill(1)");
    builder.edge(maybe.start, maybe.end);
    call(&mut builder, main, [main.start, first], maybe, "maybe(input())");
    call(&mut builder, main, [first, second], fill, "fill(input())");
    let machine = builder.build()?;

    for point in [first, second] {
        let label = machine.vertex_name(point);
        let Some(run) = Solver::new().least_run(&machine, main.start, point, Context::Any)? else {
            println!("g is always initialised at `{label}`");
            continue;
        };
        println!("g may be uninitialised at `{label}`:");
        let mut steps = run.steps();
        while let Some(step) = steps.next() {
            println!("  {}{}", "  ".repeat(steps.stack().len()), machine.vertex_name(step.vertex));
        }
    }
    Ok(())
}
