//! The order in which variables are computed.
//!
//! A *level* is a set of variables that do not read each other, so that they can be computed
//! together. A *stage* is a run of levels that must settle before the next stage begins. A stage
//! without cycles is one level. One with cycles is swept again and again.

use std::convert::Infallible;
use std::ops::Range;

use cflreach_support::{Id, IdVec, id_type};
use cflreach_tc::{ComponentSearch, Groups, Visitor};

use super::depth_first::DepthFirst;
use super::equations::{Equation, Equations, Variable};

id_type! {
    /// The position of a variable in the schedule.
    pub(super) struct Turn;
}

#[derive(Clone, Debug)]
pub(super) struct Stage {
    /// The numbers of its turns.
    pub(super) turns: Range<u32>,
    pub(super) is_cyclic: bool,
}

pub(super) struct Schedule {
    pub(super) stages: Vec<Stage>,
    /// The variable of each turn, and its level.
    turns: IdVec<Turn, (Variable, u32)>,
    /// For each variable, the turns of its own stage that read it.
    readers: Groups<Turn>,
    /// For each variable, the last turn that reads it, if its row is not needed to the end.
    last_read: IdVec<Variable, Turn>,
}

impl Schedule {
    pub(super) fn new(equations: &Equations) -> Self {
        let Placer { outer, inner, is_cyclic, .. } = Placer::place_all(equations);
        let stage_of = dense_ranks(outer.values().iter().map(|rank| (rank.walks, rank.unions)));
        let has_cycles = is_cyclic.values().contains(&true);
        let level_of = if has_cycles {
            let inner = || inner.values().iter();
            let by_walks =
                dense_ranks(stage_of.iter().zip(inner()).map(|(&s, rank)| (s, rank.walks)));
            dense_ranks(by_walks.iter().zip(inner()).map(|(&first, rank)| (first, rank.unions)))
        } else {
            stage_of.clone()
        };
        let has_row =
            |&variable: &Variable| !matches!(equations.of[variable], Equation::Forecast { .. });
        let level_count = level_of.iter().max().map_or(0, |&last| last as usize + 1);
        let levelled = equations.of.ids().filter(has_row).map(|at| (level_of[at.index()], at));
        let levels = Groups::from_pairs(level_count, levelled);
        let mut turns = IdVec::<Turn, _>::from(Vec::with_capacity(levels.item_count()));
        levels.pairs().for_each(|(level, variable)| _ = turns.push((variable, level)));

        let (mut stages, mut start) = (Vec::new(), 0);
        let mut last_read = IdVec::filled(equations.len(), Turn(0));
        let mut reads = Vec::new();
        for stage in turns.values().chunk_by(|a, b| stage_of[a.0.index()] == stage_of[b.0.index()])
        {
            let is_cyclic = has_cycles && stage.iter().any(|&(variable, _)| is_cyclic[variable]);
            for (turn, &(variable, _)) in (start..).map(Turn).zip(stage) {
                for &operand in equations.operands(variable) {
                    last_read[operand] = turn;
                    if is_cyclic && stage_of[operand.index()] == stage_of[variable.index()] {
                        reads.push((operand.to_u32(), turn));
                    }
                }
            }
            let end = start + stage.len() as u32;
            stages.push(Stage { turns: std::mem::replace(&mut start, end)..end, is_cyclic });
        }
        let members = equations.of.ids().filter(|&at| equations.member_of.get(at).is_some());
        for kept in members.chain(equations.results()) {
            last_read[kept] = Turn(u32::MAX);
        }
        let readers =
            Groups::from_pairs(if has_cycles { equations.len() } else { 0 }, reads.iter().copied());
        Self { stages, turns, readers, last_read }
    }

    #[inline]
    pub(super) fn variable_and_level(&self, turn: Turn) -> (Variable, u32) {
        self.turns[turn]
    }

    /// The turns that must be taken again when `variable`, of a cyclic stage, has changed.
    #[inline]
    pub(super) fn readers(&self, variable: Variable) -> &[Turn] {
        &self.readers[variable.to_u32()]
    }

    /// Whether the answer, `stage` or a later one needs the row of `variable`.
    pub(super) fn is_needed_from(&self, stage: &Stage, variable: Variable) -> bool {
        self.last_read[variable].0 >= stage.turns.start
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.stages)
            + self.turns.heap_bytes()
            + self.readers.heap_bytes()
            + self.last_read.heap_bytes()
    }
}

/// How early a variable can be computed: after so many rounds of walks, and then after so many
/// rounds of unions. Walks wait until no union is left to do, so that many share their tiles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    walks: u32,
    unions: u32,
}

impl Rank {
    fn after_walk(self) -> Self {
        Self { walks: self.walks + 1, unions: 0 }
    }

    /// The rank of an equation whose latest dependency has this one.
    fn before(self, equation: Equation) -> Self {
        match equation {
            Equation::Walk { .. } => self.after_walk(),
            Equation::Union { .. } | Equation::Resume { .. } => {
                Self { unions: self.unions + 1, ..self }
            }
            Equation::Forecast { .. } => self,
        }
    }
}

/// Ranks the strong components of the dependencies, and the variables inside each.
struct Placer<'a> {
    equations: &'a Equations,
    outer: IdVec<Variable, Rank>,
    inner: IdVec<Variable, Rank>,
    is_cyclic: IdVec<Variable, bool>,
    /// Whether a variable belongs to the component that is being ranked.
    is_inside: IdVec<Variable, bool>,
    search: DepthFirst,
}

impl<'a> Placer<'a> {
    fn place_all(equations: &'a Equations) -> Self {
        let count = equations.len();
        let mut placer = Self {
            equations,
            outer: IdVec::filled(count, Rank::default()),
            inner: IdVec::default(),
            is_cyclic: IdVec::filled(count, false),
            is_inside: IdVec::filled(count, false),
            search: DepthFirst::new(count),
        };
        let mut search = ComponentSearch::new(count);
        for root in equations.results() {
            let Ok(()) = search.run(root.to_u32(), &mut placer);
        }
        placer
    }

    /// Orders a component by its operands alone, without those that close a cycle.
    fn rank_inside(&mut self, members: &[u32]) {
        let members = || members.iter().map(|&member| Variable::from_u32(member));
        self.inner.grow_to(self.equations.len());
        members().for_each(|member| self.is_inside[member] = true);
        let inside = |variable: Variable| {
            self.equations.operands(variable).iter().filter(|&&operand| self.is_inside[operand])
        };
        let mut finished = Vec::new();
        for member in members() {
            let successors = |variable, operands: &mut Vec<u32>| {
                operands.extend(inside(Variable::from_u32(variable)).map(|at| at.to_u32()))
            };
            self.search.run(member.to_u32(), successors, &mut finished);
        }
        for variable in finished.into_iter().map(Variable::from_u32) {
            // An operand that is not finished yet still has the least rank.
            let latest = inside(variable).map(|&operand| self.inner[operand]).max();
            self.inner[variable] = latest.unwrap_or_default().before(self.equations.of[variable]);
        }
        members().for_each(|member| self.is_inside[member] = false);
    }
}

impl Visitor for Placer<'_> {
    type Error = Infallible;

    const KNOWS_ALL_EDGES: bool = true;

    #[inline]
    fn successors(&mut self, variable: u32, edges: &mut Vec<u32>) -> Result<(), Infallible> {
        edges.extend(self.equations.dependencies[variable].iter().map(|at| at.to_u32()));
        Ok(())
    }

    #[inline]
    fn component(&mut self, members: &[u32], leaving: &mut [u32]) -> Result<(), Infallible> {
        let ranks = leaving.iter().map(|&dependency| self.outer[Variable::from_u32(dependency)]);
        let latest = ranks.max().unwrap_or_default();
        if let &[only] = members {
            let only = Variable::from_u32(only);
            self.outer[only] = latest.before(self.equations.of[only]);
            return Ok(());
        }
        for member in members.iter().map(|&member| Variable::from_u32(member)) {
            (self.outer[member], self.is_cyclic[member]) = (latest.after_walk(), true);
        }
        self.rank_inside(members);
        Ok(())
    }
}

/// A small number for each pair, in the order of the pairs.
fn dense_ranks(pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Vec<u32> {
    let mut starts = Vec::new();
    for (first, second) in pairs.clone() {
        starts.resize(starts.len().max(first as usize + 1), 0);
        starts[first as usize] = starts[first as usize].max(second + 1);
    }
    let mut next = 0;
    starts.iter_mut().for_each(|start| next += std::mem::replace(start, next));
    pairs.map(|(first, second)| starts[first as usize] + second).collect()
}
