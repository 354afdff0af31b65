//! Chomsky's normal form, with a copy of each indexed symbol for each index.

use cflreach_cfl::{Budget, Exhausted, Grammar, NormalForm};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::letters::Letter;

/// About what a rule costs while the form is made.
const BYTES_PER_RULE: usize = 160;

/// The rules of one symbol.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Rules {
    pub(crate) letters: Vec<Letter>,
    pub(crate) pairs: Vec<[u32; 2]>,
}

impl Rules {
    /// A leaf is known from the edges alone, so it never needs to be a gap.
    pub(crate) fn is_leaf(&self) -> bool {
        self.pairs.is_empty()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Chomsky {
    /// The start symbol is first. All others are used by it, and derive a word.
    pub(crate) symbols: Vec<Rules>,
    pub(crate) has_empty_word: bool,
}

impl Chomsky {
    /// The form for the words that have only letters which `occur`.
    pub(crate) fn new(
        grammar: &Grammar,
        index_count: u32,
        occurs: impl Fn(Letter) -> bool,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let Expanded { letters, mut rules } = Expanded::new(grammar, index_count, occurs, budget)?;
        let nullable = derivable(vec![false; letters.len()], &rules);
        for at in 0..rules.len() {
            if let (head, &[left, right]) = (rules[at].0, &rules[at].1[..]) {
                rules.extend(nullable[left as usize].then(|| (head, vec![right])));
                rules.extend(nullable[right as usize].then(|| (head, vec![left])));
            }
        }
        rules.retain(|(_, body)| !body.is_empty());
        let productive = derivable(letters.iter().map(Option::is_some).collect(), &rules);
        let mut bodies = vec![Vec::new(); letters.len()];
        for (head, body) in rules {
            if body.iter().all(|&part| productive[part as usize]) {
                bodies[head as usize].push(body);
            }
        }

        // Symbols with the same rules become one, since memory is quartic in their number.
        let (mut symbols, mut by_rules) = (Vec::new(), FxHashMap::default());
        let (mut numbers, mut waiting) = (FxHashMap::default(), vec![NormalForm::START]);
        let mut size = letters.len();
        while let Some(old) = waiting.pop() {
            if numbers.contains_key(&old) {
                continue;
            }
            let number = *by_rules.entry(without_units(old, &letters, &bodies)).or_insert_with_key(
                |rules: &Rules| {
                    waiting.extend(rules.pairs.as_flattened());
                    size += rules.letters.len() + rules.pairs.len();
                    symbols.push(rules.clone());
                    symbols.len() as u32 - 1
                },
            );
            numbers.insert(old, number);
            budget.check(size * BYTES_PER_RULE)?;
        }
        for rules in &mut symbols {
            rules.pairs.as_flattened_mut().iter_mut().for_each(|part| *part = numbers[part]);
            rules.pairs.sort_unstable();
            rules.pairs.dedup();
        }
        Ok(Self { symbols, has_empty_word: nullable[NormalForm::START as usize] })
    }

    /// Whether each rule has a leaf, so that all gaps are open from the beginning.
    pub(crate) fn is_linear(&self) -> bool {
        let mut pairs = self.symbols.iter().flat_map(|rules| &rules.pairs);
        pairs.all(|pair| pair.iter().any(|&part| self.symbols[part as usize].is_leaf()))
    }
}

/// A [`NormalForm`] without indexes.
struct Expanded {
    /// The letter that each symbol is, if it is one.
    letters: Vec<Option<Letter>>,
    rules: Vec<(u32, Vec<u32>)>,
}

impl Expanded {
    fn new(
        grammar: &Grammar,
        index_count: u32,
        occurs: impl Fn(Letter) -> bool,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let form = NormalForm::new(grammar);
        let symbols = 0..form.symbol_count() as u32;
        let copies = |symbol: u32| if form.is_indexed(symbol) { index_count } else { 1 };
        let rule_copies = |head: u32, body: &[u32]| {
            body.iter().map(|&part| copies(part)).fold(copies(head), u32::max)
        };
        let sizes = form.rules().iter().map(|rule| rule_copies(rule.head, rule.body()) as usize);
        budget.check(sizes.fold(0, usize::saturating_add).saturating_mul(BYTES_PER_RULE))?;

        let (mut letters, mut firsts) = (Vec::new(), Vec::new());
        for symbol in symbols {
            firsts.push(letters.len() as u32);
            let origin = form.origin(symbol).filter(|origin| grammar.body(origin.0).is_none());
            letters.extend((0..copies(symbol)).map(|index| {
                let letter = |(terminal, reversed)| Letter { terminal, index, reversed };
                origin.map(letter).filter(|&letter| occurs(letter))
            }));
        }
        let mut rules = Vec::new();
        for rule in form.rules() {
            for index in 0..rule_copies(rule.head, rule.body()) {
                let copy = |&symbol: &u32| firsts[symbol as usize] + index % copies(symbol);
                rules.push((copy(&rule.head), rule.body().iter().map(copy).collect()));
            }
        }
        Ok(Self { letters, rules })
    }
}

/// The symbols that derive a word over those that are `known`, in linear time.
fn derivable(mut known: Vec<bool>, rules: &[(u32, Vec<u32>)]) -> Vec<bool> {
    let mut waiting_for = vec![Vec::new(); known.len()];
    let mut unread: Vec<usize> = (0..rules.len()).collect();
    while let Some(at) = unread.pop() {
        let (head, body) = &rules[at];
        if let Some(&missing) = body.iter().find(|&&part| !known[part as usize]) {
            waiting_for[missing as usize].push(at);
        } else {
            known[*head as usize] = true;
            unread.append(&mut waiting_for[*head as usize]);
        }
    }
    known
}

/// The rules of all symbols that `symbol` derives by rules with one part.
fn without_units(symbol: u32, letters: &[Option<Letter>], bodies: &[Vec<Vec<u32>>]) -> Rules {
    let (mut rules, mut seen, mut waiting) = (Rules::default(), FxHashSet::default(), vec![symbol]);
    while let Some(symbol) = waiting.pop() {
        if seen.insert(symbol) {
            rules.letters.extend(letters[symbol as usize]);
            for body in &bodies[symbol as usize] {
                match body[..] {
                    [left, right] => rules.pairs.push([left, right]),
                    _ => waiting.extend(body),
                }
            }
        }
    }
    rules.letters.sort_unstable();
    rules.pairs.sort_unstable();
    rules.pairs.dedup();
    rules
}
