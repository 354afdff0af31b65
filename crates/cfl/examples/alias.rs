//! Alias analysis of a small C program: from its statements to the pairs of expressions that may
//! have the same value, and the statements that show why for one of them.

use std::error::Error;

use cflreach_cfl::{Grammar, Graph, Query};

const PROGRAM: [&str; 6] = ["p = &x", "q = &y", "slot = &p", "copy = slot", "r = *copy", "*r = q"];

/// Two values are aliases if they flow from one source, or from two aliased memory cells
/// (Zheng and Rugina, 2008).
const GRAMMAR: &str = "
    Value  -> (Memory? ^flows)* Memory? (flows Memory?)*
    Memory -> ^deref Value deref";

/// A vertex for each expression.
#[derive(Default)]
struct Expressions<'a> {
    names: Vec<&'a str>,
    edges: Vec<(u32, u32, &'static str)>,
}

impl<'a> Expressions<'a> {
    fn vertex(&mut self, name: &'a str) -> u32 {
        if let Some(known) = self.names.iter().position(|&known| known == name) {
            return known as u32;
        }
        let own = self.names.len() as u32;
        self.names.push(name);
        if let Some(pointer) = name.strip_prefix('*') {
            let pointer = self.vertex(pointer);
            self.edges.push((pointer, own, "deref"));
        } else if let Some(variable) = name.strip_prefix('&') {
            let variable = self.vertex(variable);
            self.edges.push((own, variable, "deref"));
        }
        own
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut expressions = Expressions::default();
    for statement in PROGRAM {
        let (left, right) = statement.split_once(" = ").ok_or("expected an assignment")?;
        let flow = (expressions.vertex(right), expressions.vertex(left), "flows");
        expressions.edges.push(flow);
    }
    let (x, q) = (expressions.vertex("x"), expressions.vertex("q"));
    let name = |vertex: u32| expressions.names[vertex as usize];
    let graph: Graph = expressions.edges.iter().copied().collect();
    let grammar: Grammar = GRAMMAR.parse()?;

    let answer = Query::new(&graph, &grammar).solve()?;
    for (left, right) in answer.relation().iter().filter(|(left, right)| left < right) {
        println!("{} may equal {}", name(left), name(right));
    }

    println!("\nWhy x may equal q:");
    let witness = Query::new(&graph, &grammar).shortest_witness(x, q)?.ok_or("no alias")?;
    for edge in witness.edges().map(|walk| walk.edge) {
        match graph.label(edge.label).0 {
            "flows" => println!("  {} = {}", name(edge.to), name(edge.from)),
            _ => println!("  {} points to {}", name(edge.from), name(edge.to)),
        }
    }
    Ok(())
}
