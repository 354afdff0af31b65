//! Live variables of a small loop, by iterating unions until none reports a change.

use cflreach_fastset::DenseSet;

/// Its text, the variables that it reads, those that it writes, and its successors.
type Statement<'a> = (&'a str, &'a [u32], &'a [u32], &'a [usize]);

fn main() {
    let variables = ["i", "n", "sum"];
    let program: [Statement; 5] = [
        ("i = sum = 0", &[], &[0, 2], &[1]),
        ("while i < n", &[0, 1], &[], &[2, 4]),
        ("  sum += i", &[0, 2], &[2], &[3]),
        ("  i += 1", &[0], &[0], &[1]),
        ("return sum", &[2], &[], &[]),
    ];
    let set = |elements: &[u32]| elements.iter().copied().collect::<DenseSet>();
    let mut live: Vec<DenseSet> = program.iter().map(|statement| set(statement.1)).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (at, (_, _, writes, successors)) in program.iter().enumerate().rev() {
            for &next in *successors {
                let passed = live[next].difference(&set(writes)).collect();
                changed |= live[at].union_with(&passed);
            }
        }
    }
    for ((text, ..), live) in program.iter().zip(&live) {
        let names: Vec<_> = live.iter().map(|variable| variables[variable as usize]).collect();
        println!("{text:14} live before: {}", names.join(" "));
    }
}
