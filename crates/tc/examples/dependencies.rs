//! What must be rebuilt when a module changes, and which declared dependencies are redundant.

use cflreach_tc::{Closure, Error};

fn main() -> Result<(), Error> {
    let modules = ["app", "http", "json", "tls", "bytes"];
    let name = |module: u32| modules[module as usize];
    let uses = [(0, 1), (0, 2), (0, 4), (1, 3), (1, 4), (2, 4), (3, 4)];
    let closure = Closure::of_edges(modules.len(), &uses)?.strict();

    let affected: Vec<_> = closure.predecessors(3).map(name).collect();
    println!("a change to {} rebuilds {}", name(3), affected.join(", "));

    let needed = closure.reduction();
    for &(user, used) in uses.iter().filter(|edge| !needed.contains(edge)) {
        println!("{} gets {} through another module already", name(user), name(used));
    }
    Ok(())
}
