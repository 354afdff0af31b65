//! Recognition by a two-way pushdown automaton, as reachability (Chaudhuri 2008, section 3.1).
//!
//! Such an automaton moves its head both ways, so it can read its word twice. This one accepts
//! aⁿbⁿcⁿ, which no grammar does. A state together with a place of the head is a state of an
//! ordinary pushdown system, whose size is linear in the word.

use cflreach_summarize::{Error, PushdownBuilder, Rule, Solver};

#[derive(Clone, Copy)]
enum Stack {
    Keep,
    Push,
    Pop,
    IsEmpty,
}

/// In a state and on a letter: what is done to the stack, the next state, and the head's step.
/// `<` and `>` mark the ends of the word.
const MOVES: [(&str, u8, Stack, &str, isize); 12] = [
    ("start", b'<', Stack::Keep, "count a", 1),
    ("count a", b'a', Stack::Push, "count a", 1),
    ("count a", b'b', Stack::Keep, "match b", 0),
    ("count a", b'>', Stack::IsEmpty, "accept", 0),
    ("match b", b'b', Stack::Pop, "match b", 1),
    ("match b", b'c', Stack::IsEmpty, "count b", -1),
    ("count b", b'b', Stack::Push, "count b", -1),
    ("count b", b'a', Stack::Keep, "skip b", 1),
    ("skip b", b'b', Stack::Keep, "skip b", 1),
    ("skip b", b'c', Stack::Keep, "match c", 0),
    ("match c", b'c', Stack::Pop, "match c", 1),
    ("match c", b'>', Stack::IsEmpty, "accept", 0),
];

fn accepts(word: &str) -> Result<bool, Error> {
    let (tape, mut builder) = (format!("<{word}>"), PushdownBuilder::new());
    let [bottom, mark] = ["⊥", "mark"].map(|name| builder.symbol(name));
    for (place, letter) in (0..).zip(tape.bytes()) {
        for &(from, _, stack, to, step) in MOVES.iter().filter(|it| it.1 == letter) {
            let from = builder.state(&format!("{from} at {place}"));
            let to = builder.state(&format!("{to} at {}", place + step));
            for top in [bottom, mark] {
                match stack {
                    Stack::Push => builder.rule(Rule::push(from, top, to, mark)),
                    Stack::Pop if top == mark => builder.rule(Rule::pop(from, top, to)),
                    Stack::IsEmpty if top == bottom => builder.rule(Rule::swap(from, top, to, top)),
                    Stack::Keep => builder.rule(Rule::swap(from, top, to, top)),
                    _ => continue,
                };
            }
        }
    }
    let start = builder.state("start at 0");
    let accept = builder.state(&format!("accept at {}", tape.len() - 1));
    builder.set_bottom(bottom).set_initial(start).add_final(accept);
    Ok(!Solver::new().is_language_empty(&builder.build()?)?)
}

fn main() -> Result<(), Error> {
    for word in ["aabbcc", "aabbc", "abcabc"] {
        println!("{word} is {}", if accepts(word)? { "accepted" } else { "refused" });
    }
    Ok(())
}

#[test]
fn accepts_just_its_language() {
    let mut words = vec![String::new()];
    for length in 0..=6 {
        let only = ["a", "b", "c"].map(|letter| letter.repeat(length / 3)).concat();
        words.iter().for_each(|word| assert_eq!(accepts(word), Ok(*word == only), "{word}"));
        words =
            words.iter().flat_map(|word| ['a', 'b', 'c'].map(|it| format!("{word}{it}"))).collect();
    }
}
