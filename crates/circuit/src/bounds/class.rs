//! Classes of languages whose rational index is known.

use std::fmt;

use cflreach_cfl::{Grammar, Plan, Step};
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
    /// undecidable, so the language may lie in a smaller one. The tests read least deterministic
    /// machines for the grammar, so they see through most ways to spell it.
    pub fn of(grammar: &Grammar) -> Self {
        let forms = Plan::plain_forms(grammar);
        let [first, second] = forms.each_ref().map(Traits::of_start);
        let traits = first.and(second);
        match (traits.nests, forms.iter().find_map(dyck_class)) {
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
    fn of_start(plan: &Plan) -> Self {
        let outline = Outline::of_machine(plan, 1);
        let mut all = Vec::new();
        for own in 0..outline.components.len() {
            all.push(Self::of(&outline, own, &all));
        }
        all[outline.component_of[0]]
    }

    /// What two machines of one language show together.
    fn and(self, other: Self) -> Self {
        Self {
            is_finite: self.is_finite || other.is_finite,
            is_one_counter: self.is_one_counter || other.is_one_counter,
            nests: self.nests.min(other.nests),
        }
    }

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

/// The class, if the plain machine is `S -> (x | open S close | open close | ...)*` or the same with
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
    let is_whole = |entry: u32| [0, home].contains(&entry);
    // The terminal of `step`, if that is one edge that leads home.
    let last_edge = |step: &(Step, u32)| match *step {
        (Step::Edge { terminal, indexed: false, .. }, to) if to == home => Some(terminal),
        _ => None,
    };
    // The closing terminal, if the whole language and that are all that can follow `state`.
    let close_from = |state: u32| {
        let mut closes = moves[state as usize].iter().map(|step| match *step {
            (Step::Call { entry, .. }, to) if is_whole(entry) && !plan.is_accepting(to) => {
                let [only] = &moves[to as usize][..] else { return None };
                last_edge(only)
            }
            _ => last_edge(step),
        });
        let close = closes.next()??;
        let calls = moves[state as usize].iter().any(|step| last_edge(step).is_none());
        (calls && !plan.is_accepting(state) && closes.all(|it| it == Some(close))).then_some(close)
    };
    let (mut brackets, mut empty_brackets, mut letters) = (Vec::new(), Vec::new(), Vec::new());
    for step in &moves[0] {
        match *step {
            (Step::Bracket { open, entry, close, .. }, to) if to == home && is_whole(entry) => {
                brackets.push(([open, close], true));
            }
            (Step::Bracket { open, entry, close, .. }, to)
                if to == home && is_empty_word(entry) =>
            {
                empty_brackets.push(([open, close], true));
            }
            (Step::Edge { terminal, indexed: false, .. }, to) if to != home => {
                brackets.push(([terminal, close_from(to)?], false));
            }
            _ => letters.push(last_edge(step)?),
        }
    }
    brackets.dedup();
    letters.extend(brackets.iter().flat_map(|bracket| bracket.0));
    let is_dyck = empty_brackets.iter().all(|empty| brackets.contains(empty))
        && FxHashSet::from_iter(&letters).len() == letters.len();
    let has_kinds = brackets.len() > 1 || brackets.iter().any(|&(_, is_paired)| is_paired);
    is_dyck.then_some(if has_kinds { Class::DyckSeveralKinds } else { Class::DyckOneKind })
}
