//! Recursive programs as machines.

use std::fmt::Write;

use fastrand::Rng;

use super::programs::callee;

const POINTS: u32 = 12;
/// The values of the program's global variables.
const STATES: u32 = 8;

/// A program with so many functions, as PuMoC's rules. It calls them one after another, and ends
/// with a symbol on its stack.
pub(crate) fn pushdown_system(functions: u32) -> String {
    let (mut random, mut text) = (Rng::with_seed(1), "(g0 main0)\n".to_owned());
    let mut rules = |random: &mut Rng, top: String, word: String| {
        let assigns = random.u32(..4) == 0;
        for state in 0..STATES {
            let next = if assigns { random.u32(..STATES) } else { state };
            _ = writeln!(text, "g{state} <{top}> --> g{next} <{word}>");
        }
    };
    for function in 0..functions {
        let at = |point: u32| format!("f{function}_{point}");
        rules(&mut random, format!("main{function}"), format!("{} main{}", at(0), function + 1));
        for point in 0..POINTS {
            let kind = random.u32(..10);
            if kind < 3 {
                let callee = callee(&mut random, function, functions);
                rules(&mut random, at(point), format!("f{callee}_0 {}", at(point + 1)));
            } else if kind < 5 {
                let target = at(random.u32(..=POINTS));
                rules(&mut random, at(point), target);
            }
            // Each call and each jump is under a condition, so every function can return.
            rules(&mut random, at(point), at(point + 1));
        }
        rules(&mut random, at(POINTS), " ".to_owned());
    }
    text
}
