//! Sums over accepted paths, against plain fixpoints of matrices and against known values.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use cflreach_cfl::semiring::{
    Algebra, Count, Distance, GenKill, Longest, NonNegative, Regex, Reliable, Shortest,
    StarSemiring, Widest,
};
use cflreach_cfl::{Budget, Grammar, Graph, Query};
use cflreach_testing::grammars::{Edges, INDEXES, Part, Rules};
use cflreach_testing::{below, check};
use quickcheck::{Arbitrary, Gen};

use crate::words::accepts;

type Matrix<A> = BTreeMap<(u32, u32), A>;

fn add<A: Algebra>(sums: &mut Matrix<A>, more: impl IntoIterator<Item = ((u32, u32), A)>) {
    for (pair, term) in more.into_iter().filter(|(_, term)| !term.is_zero()) {
        let sum = sums.entry(pair).or_insert_with(A::zero);
        *sum = sum.plus(&term);
    }
}

fn multiply<A: Algebra>(left: &Matrix<A>, right: &Matrix<A>) -> Matrix<A> {
    let mut product = Matrix::new();
    for (&(from, via), first) in left {
        let onward = right.range((via, 0)..=(via, u32::MAX));
        add(&mut product, onward.map(|(&(_, to), second)| ((from, to), first.times(second))));
    }
    product
}

/// A small problem, with a number from 0 to 7 on each edge.
#[derive(Clone, Debug)]
struct Case {
    rules: Rules,
    edges: Edges,
    numbers: Vec<u32>,
    ends: [Option<Vec<u32>>; 2],
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Self {
        let vertices = 1 + below(g, 5);
        let count = 1 + below(g, 3 * vertices);
        let ends = |g: &mut Gen| (below(g, 3) == 0).then(|| vec![below(g, vertices)]);
        let (ends, numbers) = ([ends(g), ends(g)], (0..count).map(|_| below(g, 8)).collect());
        Self { rules: Rules::arbitrary(g), edges: Edges::random(g, vertices, count), numbers, ends }
    }
}

/// A symbol of a word: its name, whether it is reversed, and its index if it has one.
type Letter = (&'static str, bool, Option<u32>);

/// The least fixed point of a grammar's equations, from below, by the notation's definition.
struct Fixpoint<'a, A> {
    case: &'a Case,
    weight: &'a dyn Fn(u32) -> A,
    heads: BTreeMap<Letter, Matrix<A>>,
}

impl<A: Algebra> Fixpoint<'_, A> {
    fn identity(&self) -> Matrix<A> {
        let last = self.case.edges.0.iter().map(|edge| edge.0.max(edge.1)).max().unwrap();
        (0..=last).map(|vertex| ((vertex, vertex), A::one())).collect()
    }

    fn letter(&self, letter @ (name, reversed, index): Letter) -> Matrix<A> {
        let mut sums = self.heads.get(&letter).cloned().unwrap_or_default();
        let label = name.replace("_i", &format!("_{}", index.unwrap_or(0)));
        for ((from, to, _), &number) in
            self.case.edges.0.iter().zip(&self.case.numbers).filter(|it| it.0.2 == label)
        {
            add(
                &mut sums,
                [(if reversed { (*to, *from) } else { (*from, *to) }, (self.weight)(number))],
            );
        }
        sums
    }

    /// For a sum that is idempotent. A repetition is taken up to 2¹² times.
    fn choice(&self, alternatives: &[Vec<Part>], reversed: bool, index: Option<u32>) -> Matrix<A> {
        let mut sums = Matrix::new();
        for parts in alternatives {
            for index in indexes_of(parts, index) {
                let factors = parts.iter().map(|part| match part {
                    Part::Symbol { name, reversed: own } => self.letter((
                        name,
                        reversed != *own,
                        index.filter(|_| name.ends_with("_i")),
                    )),
                    Part::Group(inside, sign) => {
                        let mut sums = self.choice(inside, reversed, index);
                        for _ in 0..if matches!(*sign, "*" | "+") { 12 } else { 0 } {
                            let before = sums.clone();
                            add(&mut sums, multiply(&before, &before));
                            if sums == before {
                                break;
                            }
                        }
                        add(
                            &mut sums,
                            self.identity().into_iter().filter(|_| matches!(*sign, "*" | "?")),
                        );
                        sums
                    }
                });
                let join = |before, next| {
                    if reversed { multiply(&next, &before) } else { multiply(&before, &next) }
                };
                add(&mut sums, factors.fold(self.identity(), join));
            }
        }
        sums
    }

    /// The start symbol's sums after each round, until they stop changing. `body` gives those of a head.
    fn rounds(
        mut self,
        most: usize,
        body: impl Fn(&Self, &[Vec<Part>], Letter) -> Matrix<A>,
    ) -> Vec<Matrix<A>> {
        let (rules, mut rounds) = (&self.case.rules.0, Vec::new());
        for _ in 0..most {
            let before = self.heads.clone();
            for (head, alternatives) in rules {
                let indexes = if head.ends_with("_i") {
                    Vec::from_iter((0..INDEXES).map(Some))
                } else {
                    vec![None]
                };
                for letter in indexes
                    .into_iter()
                    .flat_map(|index| [(*head, false, index), (*head, true, index)])
                {
                    let sums = body(&self, alternatives, letter);
                    self.heads.insert(letter, sums);
                }
            }
            let is_wanted = |side: usize, vertex| {
                self.case.ends[side].as_ref().is_none_or(|ends| ends.contains(&vertex))
            };
            let start = self.heads[&(rules[0].0, false, None)].clone().into_iter();
            rounds.push(
                start.filter(|&((from, to), _)| is_wanted(0, from) && is_wanted(1, to)).collect(),
            );
            if self.heads == before {
                break;
            }
        }
        rounds
    }
}

/// The indexes that a sequence may have, inside of one that has `index`.
fn indexes_of(parts: &[Part], index: Option<u32>) -> Vec<Option<u32>> {
    let is_indexed =
        |part: &Part| matches!(part, Part::Symbol { name, .. } if name.ends_with("_i"));
    if index.is_none() && parts.iter().any(is_indexed) {
        (0..INDEXES).map(Some).collect()
    } else {
        vec![index]
    }
}

/// The set of words of a body without repetition.
fn words(alternatives: &[Vec<Part>], reversed: bool, index: Option<u32>) -> BTreeSet<Vec<Letter>> {
    let mut all = BTreeSet::new();
    for parts in alternatives {
        for index in indexes_of(parts, index) {
            let mut so_far = BTreeSet::from([Vec::new()]);
            for part in parts {
                let next = match part {
                    Part::Symbol { name, reversed: own } => BTreeSet::from([vec![(
                        *name,
                        reversed != *own,
                        index.filter(|_| name.ends_with("_i")),
                    )]]),
                    Part::Group(inside, sign) => words(inside, reversed, index)
                        .into_iter()
                        .chain((*sign == "?").then(Vec::new))
                        .collect(),
                };
                let join = |a: &[Letter], b: &[Letter]| {
                    if reversed { [b, a].concat() } else { [a, b].concat() }
                };
                so_far = so_far.iter().flat_map(|a| next.iter().map(|b| join(a, b))).collect();
            }
            all.extend(so_far);
        }
    }
    all
}

impl Case {
    fn solved<T>(&self, ask: impl FnOnce(Query<'_>, &Graph) -> T) -> T {
        let (graph, grammar): (Graph, Grammar) =
            (self.edges.0.iter().cloned().collect(), self.rules.to_string().parse().unwrap());
        ask(
            Query::new(&graph, &grammar)
                .with_ends(self.ends[0].as_deref(), self.ends[1].as_deref()),
            &graph,
        )
    }

    fn sums<A: StarSemiring + Send + Sync + 'static>(
        &self,
        weight: &dyn Fn(u32) -> A,
    ) -> Matrix<A> {
        let sums = self.solved(|query, _| {
            query.sums(|edge| weight(self.numbers[edge.index()])).unwrap().to_vec()
        });
        sums.unwrap().into_iter().map(|(from, to, sum)| ((from, to), sum)).collect()
    }

    fn idempotent_rounds<A: Algebra>(
        &self,
        most: usize,
        weight: &dyn Fn(u32) -> A,
    ) -> Vec<Matrix<A>> {
        let fixpoint = Fixpoint { case: self, weight, heads: BTreeMap::new() };
        fixpoint.rounds(most, |fixpoint, body, (_, reversed, index)| {
            fixpoint.choice(body, reversed, index)
        })
    }

    fn derivation_rounds<A: Algebra>(
        &self,
        most: usize,
        weight: &dyn Fn(u32) -> A,
    ) -> Vec<Matrix<A>> {
        let fixpoint = Fixpoint { case: self, weight, heads: BTreeMap::new() };
        fixpoint.rounds(most, |fixpoint, body, (_, reversed, index)| {
            let mut sums = Matrix::new();
            for word in words(body, reversed, index) {
                let factors = word.into_iter().map(|letter| fixpoint.letter(letter));
                add(
                    &mut sums,
                    factors.fold(fixpoint.identity(), |before, next| multiply(&before, &next)),
                );
            }
            sums
        })
    }

    /// The same case with finitely many words in each body, and with an index that every indexed head has to read.
    fn with_finite_bodies(mut self) -> Self {
        fn bound(alternatives: &mut [Vec<Part>]) {
            for part in alternatives.iter_mut().flatten() {
                if let Part::Group(inside, sign) = part {
                    *sign = "?";
                    bound(inside);
                }
            }
        }
        for (head, body) in &mut self.rules.0 {
            bound(body);
            let indexed = Part::Symbol { name: "p_i", reversed: false };
            body.iter_mut()
                .filter(|_| head.ends_with("_i"))
                .for_each(|parts| parts.push(indexed.clone()));
        }
        self
    }
}

fn assert_settles_as_the_fixpoint<A: StarSemiring + Debug + Send + Sync + 'static>(
    case: &Case,
    weight: &dyn Fn(u32) -> A,
) {
    assert_eq!(case.sums(weight), case.idempotent_rounds(usize::MAX, weight).pop().unwrap());
}

#[test]
fn idempotent_sums_are_the_least_fixed_point() {
    fn property(case: Case) {
        assert_settles_as_the_fixpoint(&case, &|_| Distance::new(1));
        assert_settles_as_the_fixpoint(&case, &|number| Distance::new(u64::from(number) * 23));
        assert_settles_as_the_fixpoint(&case, &|number| Widest::new(number.into()));
        assert_settles_as_the_fixpoint(&case, &|number| {
            Reliable::new([0.0, 0.25, 0.5, 1.0][number as usize % 4])
        });
    }
    check(300, property as fn(Case));
}

#[test]
fn a_product_need_not_commute() {
    fn property(case: Case) {
        assert_settles_as_the_fixpoint(&case, &|number| {
            GenKill::new(1_u8 << (number % 3), 1 << (number / 3))
        });
    }
    check(500, property as fn(Case));
}

/// In these small cases, a length that is still falling after this many rounds falls for ever.
const ROUNDS: usize = 40;

#[test]
fn negative_lengths_have_their_least_sum_or_none() {
    fn property(case: Case) {
        let length = |number: u32| f64::from(number) - 2.0;
        let rounds = case.idempotent_rounds(ROUNDS, &|number| Shortest::new(length(number)));
        let (found, last) =
            (case.sums(&|number| Shortest::new(length(number))), rounds.last().unwrap());
        assert!(found.keys().eq(last.keys()));
        let longest = case.sums(&|number| Longest::new(-length(number)));
        for (pair, sum) in found {
            // No path of these cases is that short unless it has gone round a negative cycle many times.
            let is_falling = last[&pair].get() < -1000.0
                || rounds.len() == ROUNDS && rounds[ROUNDS / 2].get(&pair) != Some(&last[&pair]);
            assert!(
                sum == last[&pair] || sum.is_unbounded() && is_falling,
                "{pair:?}: {sum}, not {}",
                last[&pair]
            );
            assert_eq!(longest[&pair].get(), -sum.get());
        }
    }
    check(300, property as fn(Case));
}

#[test]
fn counts_are_those_of_the_derivations() {
    fn property(case: Case) {
        let (case, weight) =
            (case.with_finite_bodies(), |number: u32| Count::Exactly(u64::from(1 + number / 7)));
        let rounds = case.derivation_rounds(ROUNDS, &weight);
        let (found, last) = (case.sums(&weight), rounds.last().unwrap());
        assert!(found.keys().eq(last.keys()));
        for (pair, count) in found {
            let is_growing =
                rounds.len() == ROUNDS && rounds[ROUNDS / 2].get(&pair) != Some(&last[&pair]);
            match last[&pair] {
                Count::TooLarge => assert!(count >= Count::TooLarge),
                known => {
                    assert_eq!(count, if is_growing { Count::Infinite } else { known }, "{pair:?}")
                }
            }
        }
    }
    check(150, property as fn(Case));
}

#[test]
fn probabilities_are_the_limit_of_iteration() {
    fn property(case: Case) {
        let (case, weight) =
            (case.with_finite_bodies(), |number: u32| NonNegative::new(f64::from(number) / 40.0));
        let rounds = case.derivation_rounds(2 * ROUNDS, &weight);
        let (found, last) = (case.sums(&weight), rounds.last().unwrap());
        assert!(found.keys().eq(last.keys()));
        for (pair, sum) in found {
            let (sum, limit) = (sum.get(), last[&pair].get());
            let has_settled = rounds.len() < 2 * ROUNDS;
            assert!(
                sum >= limit * (1.0 - 1e-12) && (!has_settled || sum <= limit * (1.0 + 1e-12)),
                "{sum}, not {limit}"
            );
        }
    }
    check(100, property as fn(Case));
}

#[test]
fn a_best_path_is_accepted_and_has_its_value() {
    fn assert_best<A: StarSemiring + Debug + Send + Sync + 'static>(
        case: &Case,
        weight: &dyn Fn(u32) -> A,
    ) {
        let sums = case.sums(weight);
        case.solved(|query, graph| {
            let weight = |edge: cflreach_cfl::EdgeId| weight(case.numbers[edge.index()]);
            for (from, to) in (0..5).flat_map(|from| (0..5).map(move |to| (from, to))) {
                let (best, sum) = (query.best_witness(from, to, weight), sums.get(&(from, to)));
                if sum.is_some_and(A::is_unbounded) {
                    assert_eq!(best.unwrap_err().unsettled(), Some((from, to)));
                    continue;
                }
                let best = best.unwrap();
                assert_eq!(best.as_ref().map(|best| &best.0), sum);
                let Some((value, witness)) = best.filter(|best| best.1.length().unwrap() <= 10)
                else {
                    continue;
                };
                let of_edge =
                    |edge| graph.edge_ids(edge).fold(A::zero(), |best, id| best.plus(&weight(id)));
                assert_eq!(
                    witness
                        .edges()
                        .fold(A::one(), |product, walk| product.times(&of_edge(walk.edge))),
                    value
                );
                assert_eq!(
                    witness.edges().try_fold(from, |at, walk| (walk.from == at).then_some(walk.to)),
                    Some(to)
                );
                let word = Vec::from_iter(
                    witness.edges().map(|walk| (graph.label(walk.edge.label).0, walk.backwards)),
                );
                assert!(accepts(&case.rules, &word));
            }
        });
    }
    fn property(case: Case) {
        assert_best(&case, &|number| Shortest::new(number.into()));
        assert_best(&case, &|number| Shortest::new(f64::from(number) - 2.0));
        assert_best(&case, &|number| Widest::new(number.into()));
    }
    check(150, property as fn(Case));
}

fn count(edges: &[(u32, u32, &str)], grammar: &str, (from, to): (u32, u32)) -> Count<u128> {
    let (graph, grammar): (Graph, Grammar) =
        (edges.iter().copied().collect(), grammar.parse().unwrap());
    let sums = Query::new(&graph, &grammar)
        .with_sources([from])
        .with_targets([to])
        .sums(|_| Count::Exactly(1));
    sums.unwrap().to_vec().unwrap().pop().map_or(Count::Exactly(0), |sum| sum.2)
}

#[test]
fn a_chain_has_a_catalan_number_of_derivations() {
    let (chain, mut catalan) = (Vec::from_iter((0..40).map(|vertex| (vertex, vertex + 1, "a"))), 1);
    for length in 1..=40_u32 {
        assert_eq!(count(&chain, "S -> a | S S", (0, length)), Count::Exactly(catalan));
        catalan = catalan * u128::from(4 * length - 2) / u128::from(length + 1);
    }
}

#[test]
fn a_body_is_a_set_of_words() {
    let chain = [(0, 1, "a"), (1, 2, "a"), (1, 2, "a"), (2, 3, "p_1")];
    for body in
        ["a* a* p_i", "(a | a a)+ (p_i | p_1)", "(a?)* !(a)", "a{0,5} (p_i | !())", "(a+)+ p_i"]
    {
        assert_eq!(count(&chain, &format!("S -> {body}"), (0, 3)), Count::Exactly(2), "{body}");
    }
    assert_eq!(count(&chain, "S -> A A p_i; A -> a*", (0, 3)), Count::Exactly(6));
    assert_eq!(count(&chain, "S -> A* p_i; A -> a?", (0, 3)), Count::Infinite);
    assert_eq!(count(&chain, "S -> a a N_i p_i; N_i -> eps", (0, 3)), Count::Exactly(2));
}

#[test]
fn a_branching_process_ends_with_its_known_probability() {
    let graph: Graph = [(0, 0, "end"), (0, 0, "split"), (0, 0, "stay")].into_iter().collect();
    let grammar = "S -> end | split S S | stay S".parse().unwrap();
    let chance = |weights: [f64; 3]| {
        let sums =
            Query::new(&graph, &grammar).sums(|edge| NonNegative::new(weights[edge.index()]));
        sums.unwrap().to_vec().unwrap()[0].2.get()
    };
    for p in [0.0, 1e-9, 0.1, 1.0 / 3.0, 0.49, 0.499, 0.501, 0.51, 0.7, 0.999_f64] {
        assert!((chance([1.0 - p, p, 0.0]) - 1_f64.min((1.0 - p) / p)).abs() < 1e-12, "{p}");
    }
    for p in [0.5, 1.0 / 3.0, 0.3, 0.1, 0.05, 0.45] {
        assert!((chance([p, p, 1.0 - 2.0 * p]) - 1.0).abs() < 1e-6, "{p}");
    }
    assert_eq!(chance([0.5, 0.500_001, 0.0]), f64::INFINITY);
}

#[test]
fn a_sum_that_never_settles_is_an_error_with_its_place() {
    let graph: Graph = [(3, 3, "a"), (3, 3, "b")].into_iter().collect();
    let grammar = "S -> a S b | eps".parse().unwrap();
    let query = Query::new(&graph, &grammar);
    assert_eq!(
        query.sums(|edge| Regex::symbol(edge.index())).unwrap_err().unsettled(),
        Some((3, 3))
    );
    let limited = query.with_budget(Budget::new().with_memory(1)).sums(|_| Distance::new(1));
    assert!(limited.unwrap_err().exhausted().is_some());
}
