//! The standard algebras of `semiring`, against their axioms.
#![no_main]

use cflreach::semiring::{
    Count, DominatorSet, Facts, GenKill, Laws, Longest, Product, Regex, Reliable, Shortest, Star,
    Violation, Widest,
};
use cflreach_fuzz::Choices;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut choices = Choices(data);
    let check = choices.pick(&[weights, counts, sets, expressions]);
    check([(); 3].map(|()| choices.below(256) as u8)).unwrap();
});

type Verdict = Result<(), Violation>;

/// A number on which the arithmetic of floats is exact.
fn number(byte: u8) -> f64 {
    match byte {
        0 => f64::INFINITY,
        1 => f64::NEG_INFINITY,
        2 => -0.0,
        _ => f64::from(byte as i8 / 4) / 4.0,
    }
}

fn weights(bytes: [u8; 3]) -> Verdict {
    Laws::on(bytes.map(number).map(Shortest::new)).kleene_algebra()?;
    Laws::on(bytes.map(number).map(Longest::new)).kleene_algebra()?;
    Laws::on(bytes.map(|byte| Reliable::new(f64::from(byte) / 256.0))).kleene_algebra()?;
    let widest = Laws::on(bytes.map(number).map(Widest::new));
    widest.kleene_algebra().and(widest.bounded())
}

/// Counts of one byte soon overflow.
fn counts(bytes: [u8; 3]) -> Verdict {
    let counts = bytes.map(Count::Exactly).into_iter().chain([Count::TooLarge, Count::Infinite]);
    Laws::on(counts).star_semiring()
}

fn sets(bytes: [u8; 3]) -> Verdict {
    let transfer = |byte: u8| GenKill::new(byte >> 4, byte & 15);
    Laws::on(bytes.map(transfer)).value(&bytes.map(Facts::new))?;
    let both = Laws::on(bytes.map(|byte| Product(transfer(byte), DominatorSet::new(byte))));
    both.kleene_algebra().and(both.bounded())
}

fn expressions([first, second, _]: [u8; 3]) -> Verdict {
    let expression = |byte: u8| {
        let step = |so_far: Regex<char>, shift: u8| match byte >> shift & 3 {
            0 => so_far * Regex::symbol('a'),
            1 => so_far * Regex::symbol('b'),
            2 => so_far + Regex::symbol('b'),
            _ => so_far.star().unwrap(),
        };
        [0, 2, 4].into_iter().fold(Regex::symbol('a'), step)
    };
    Laws::on([first, second].map(expression)).kleene_algebra()
}
