//! The first words of a grammar.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cflreach_cfl::{Budget, Exhausted, Grammar, NormalForm, Symbol};

/// Even the shortest word can be exponentially long.
const LONGEST: usize = 64;

/// The `count` shortest words of `grammar` that have at most 64 letters, shortest first. A letter
/// is a terminal and whether it is reversed. Indexes are not told apart.
///
/// It makes `count`² candidates for each rule of the normal form.
///
/// ```
/// use cflreach_circuit::cfl::{Budget, Grammar};
///
/// let grammar: Grammar = "S -> a S b | eps".parse()?;
/// let words = cflreach_circuit::shortest_words(&grammar, 3, &Budget::new())?;
/// let spell = |word: &Vec<_>| word.iter().map(|&(t, _)| grammar.name(t)).collect::<String>();
/// assert!(words.iter().map(spell).eq(["", "ab", "aabb"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The budget runs out.
pub fn shortest_words(
    grammar: &Grammar,
    count: usize,
    budget: &Budget,
) -> Result<Vec<Vec<(Symbol, bool)>>, Exhausted> {
    let form = NormalForm::new(grammar);
    let (mut uses, mut queue) = (vec![Vec::new(); form.symbol_count()], BinaryHeap::new());
    for symbol in 0..form.symbol_count() as u32 {
        let letter = form.origin(symbol).filter(|origin| grammar.body(origin.0).is_none());
        queue.extend(letter.map(|letter| Reverse((1, vec![letter], symbol))));
    }
    for rule in form.rules() {
        queue.extend(rule.body().is_empty().then(|| Reverse((0, Vec::new(), rule.head))));
        for (place, &part) in rule.body().iter().enumerate() {
            uses[part as usize].push((rule, place));
        }
    }
    let (mut words, nothing) = (vec![Vec::new(); form.symbol_count()], vec![Vec::new()]);
    while let Some(Reverse((length, word, symbol))) = queue.pop() {
        let known = &mut words[symbol as usize];
        if known.len() == count || known.last() == Some(&word) {
            continue;
        }
        known.push(word.clone());
        for &(rule, place) in &uses[symbol as usize] {
            let others = rule.body().get(1 - place).map_or(&nothing, |&own| &words[own as usize]);
            for other in others.iter().filter(|other| length + other.len() <= LONGEST) {
                let parts = if place == 0 { [&word[..], other] } else { [other, &word[..]] };
                queue.push(Reverse((length + other.len(), parts.concat(), rule.head)));
            }
        }
        budget.check(queue.len() * (2 * length + 8) * size_of::<(Symbol, bool)>())?;
    }
    Ok(words.swap_remove(NormalForm::START as usize))
}
