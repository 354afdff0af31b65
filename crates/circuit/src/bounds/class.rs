//! Classes of languages whose rational index is known.

use std::fmt;

use cflreach_cfl::{Grammar, Plan, Step, Symbol};
use rustc_hash::FxHashSet;

use super::outline::{Outline, Recursion, Rule};

/// A class of languages, with asymptotic bounds in the number n of vertices for a fixed grammar
/// and number of indexes (Shemetova and Grigorev, *Efficient subclasses of CFL-reachability
/// queries*, section 4).
///
/// ```
/// use cflreach_circuit::Class;
///
/// assert_eq!(Class::of(&"S -> S S | a".parse()?), Class::Regular);
/// assert_eq!(Class::of(&"S -> S S | a S b | eps".parse()?), Class::DyckOneKind);
/// assert_eq!(Class::DyckOneKind.rational_index(), "O(n^2)");
/// # Ok::<(), cflreach_cfl::GrammarError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// Finitely many words.
    Finite,
    /// No nesting.
    Regular,
    /// One nest: the stack rises once and falls once.
    Linear,
    /// At most this many nests, one after the other.
    Metalinear(u64),
    /// Balanced words with one kind of bracket, and any letters that are no brackets.
    DyckOneKind,
    /// A counter can stand for the stack.
    OneCounter,
    /// Any number of nests, one after the other.
    Superlinear,
    /// Linear and one-counter languages, substituted into each other.
    Greibach,
    /// Balanced words with several kinds of bracket, for which the problem is P-complete.
    DyckSeveralKinds,
    /// Any language, on a graph in which it can walk no cycle. See [`Bounds::class`](crate::Bounds::class).
    AcyclicGraph,
    /// No test applies, so only the general bounds hold.
    Unknown,
}

impl Class {
    /// The first class, in the order above, that a test of form can show. Membership is
    /// undecidable, so the language may lie in a smaller one. The tests read the compiled
    /// [`Plan`], in linear time, so they see through most ways to spell a grammar.
    pub fn of(grammar: &Grammar) -> Self {
        let plan = Plan::new(grammar);
        let outline = Outline::of_machine(&plan, 1);
        let mut all = Vec::new();
        for own in 0..outline.components.len() {
            all.push(Traits::of(&outline, own, &all));
        }
        let traits = all[outline.component_of[0]];
        match (traits.nests, dyck_class(&plan)) {
            _ if traits.is_finite => Self::Finite,
            (Nests::AtMost(0), _) => Self::Regular,
            (Nests::AtMost(1), _) => Self::Linear,
            (Nests::AtMost(width), _) => Self::Metalinear(width),
            (_, Some(dyck)) => dyck,
            _ if traits.is_one_counter => Self::OneCounter,
            (Nests::InARow, _) => Self::Superlinear,
            (Nests::Substituted, _) => Self::Greibach,
            (Nests::Unknown, _) => Self::Unknown,
        }
    }

    /// The bound on the rational index, which is the length L of the longest shortest witness
    /// that a graph with n vertices can have.
    pub fn rational_index(self) -> &'static str {
        match self {
            Self::Finite => "O(1)",
            Self::Regular | Self::AcyclicGraph => "O(n)",
            Self::Linear | Self::Metalinear(_) | Self::DyckOneKind => "O(n^2)",
            Self::OneCounter => "O(n^3)",
            Self::Superlinear => "O(n^4)",
            Self::Greibach => "n^O(1)",
            Self::DyckSeveralKinds => "exp(Theta(n^2 / log n))",
            Self::Unknown => "2^O(n^2)",
        }
    }

    /// The bound on the depth of the circuit, which is O(log n · log L).
    pub fn depth(self) -> &'static str {
        match self {
            Self::Finite => "O(log n)",
            Self::DyckSeveralKinds => "O(n^2)",
            Self::Unknown => "O(n^2 log n)",
            _ => "O(log^2 n)",
        }
    }

    /// Where the bound on the rational index comes from.
    pub fn source(self) -> &'static str {
        match self {
            Self::Finite => "no witness is longer than the longest word",
            Self::Regular => "a shortest witness repeats no pair of a state and a vertex",
            Self::AcyclicGraph => "no witness repeats a vertex",
            Self::Linear => "Shemetova and Grigorev, theorem 2",
            Self::Metalinear(_) => "Shemetova and Grigorev, lemma 5",
            Self::Superlinear => "Shemetova and Grigorev, lemma 6",
            Self::DyckOneKind => "Deleage and Pierre, in Shemetova and Grigorev, lemma 8",
            Self::OneCounter => "Shemetova and Grigorev, theorem 4",
            Self::Greibach => "Shemetova and Grigorev, corollary 6",
            Self::DyckSeveralKinds => "Pierre, in Shemetova and Grigorev, theorem 3",
            Self::Unknown => "Hellings, in Shemetova and Grigorev, theorem 1",
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Finite => "finite",
            Self::Regular => "regular",
            Self::Linear => "linear",
            Self::Metalinear(width) => return write!(f, "metalinear of width {width}"),
            Self::DyckOneKind => "Dyck with one kind of bracket",
            Self::OneCounter => "one-counter",
            Self::Superlinear => "superlinear",
            Self::Greibach => "Greibach",
            Self::DyckSeveralKinds => "Dyck with several kinds of bracket",
            Self::AcyclicGraph => "any grammar on an acyclic graph",
            Self::Unknown => "unknown",
        })
    }
}

/// How a language is put together from linear ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Nests {
    AtMost(u64),
    InARow,
    Substituted,
    Unknown,
}

impl Nests {
    const NONE: Self = Self::AtMost(0);

    fn then(self, other: Self) -> Self {
        match (self, other) {
            (Self::AtMost(left), Self::AtMost(right)) => {
                left.checked_add(right).map_or(Self::InARow, Self::AtMost)
            }
            _ => self.max(other),
        }
    }
}

/// What is known of the languages of the states in one component.
#[derive(Clone, Copy, Debug)]
struct Traits {
    is_finite: bool,
    is_one_counter: bool,
    nests: Nests,
}

impl Traits {
    fn of(outline: &Outline, own: usize, lower: &[Self]) -> Self {
        let rules = &outline.components[own].rules;
        let used = || rules.iter().flat_map(|rule| outline.outside(own, rule)).map(|at| lower[at]);
        let most = |recursive: bool| {
            let nests = |rule: &Rule| {
                outline.outside(own, rule).map(|at| lower[at].nests).fold(Nests::NONE, Nests::then)
            };
            let chosen = rules.iter().filter(|rule| outline.is_recursive(own, rule) == recursive);
            chosen.map(nests).fold(Nests::NONE, Nests::max)
        };
        let (beside, inside) = (most(true), most(false));
        let recursion = outline.recursion(own);
        let is_flat = matches!(recursion, Recursion::Absent | Recursion::AtOneEnd);
        let counts = outline.only_counts(own);
        let nests = match recursion {
            _ if is_flat && beside == Nests::NONE => inside,
            _ if is_flat => Nests::InARow.max(beside).max(inside),
            Recursion::Linear if beside == Nests::NONE && inside <= Nests::AtMost(1) => {
                Nests::AtMost(1)
            }
            Recursion::Branching if !counts => Nests::Unknown,
            _ => Nests::Substituted.max(beside).max(inside),
        };
        Self {
            is_finite: recursion == Recursion::Absent && used().all(|part| part.is_finite),
            // One counter serves parts that follow each other, but not parts inside a nest.
            is_one_counter: if is_flat {
                used().all(|part| part.is_one_counter)
            } else {
                counts && beside.max(inside) == Nests::NONE
            },
            nests,
        }
    }
}

/// The class, if the machine is `S -> (x | open S close | open close | ...)*` or the same with
/// `+`, and no terminal has two roles.
fn dyck_class(plan: &Plan) -> Option<Class> {
    let mut moves = vec![Vec::new(); plan.state_count()];
    plan.moves().for_each(|step| moves[step.from as usize].push((step.step, step.to)));
    let is_empty_word = |state: u32| plan.is_accepting(state) && moves[state as usize].is_empty();
    let mut states = 0..moves.len() as u32;
    let home = states.find(|&state| plan.is_accepting(state) && !is_empty_word(state))?;
    if moves[0] != moves[home as usize] {
        return None;
    }
    let (mut brackets, mut words, mut kinds) = (Vec::new(), Vec::new(), 0);
    for &(step, to) in &moves[0] {
        match step {
            Step::Bracket { open, entry, close, paired, .. }
                if to == home && [0, home].contains(&entry) =>
            {
                brackets.push(vec![open, close]);
                kinds += if paired { 2 } else { 1 };
            }
            Step::Bracket { open, entry, close, .. } if to == home && is_empty_word(entry) => {
                words.push(vec![open, close])
            }
            _ => words.push(short_word(plan, &moves, (step, to), home)?),
        }
    }
    words.retain(|word| !brackets.contains(word));
    let terminals: Vec<_> = brackets.iter().chain(&words).flatten().collect();
    let is_dyck = words.iter().all(|word| word.len() == 1)
        && FxHashSet::from_iter(&terminals).len() == terminals.len();
    is_dyck.then_some(if kinds > 1 { Class::DyckSeveralKinds } else { Class::DyckOneKind })
}

/// The terminals of the only way from `next` to `home`, if that is one edge or two.
fn short_word(
    plan: &Plan,
    moves: &[Vec<(Step, u32)>],
    mut next: (Step, u32),
    home: u32,
) -> Option<Vec<(Symbol, bool)>> {
    let mut word = Vec::new();
    for _ in 0..2 {
        match next.0 {
            Step::Edge { terminal, indexed: false, .. } => word.push(terminal),
            _ => return None,
        }
        match moves[next.1 as usize][..] {
            _ if next.1 == home => return Some(word),
            [only] if !plan.is_accepting(next.1) => next = only,
            _ => return None,
        }
    }
    None
}
