//! The value of each step, and how one is brought up to date.

use std::sync::Arc;

use cflreach_fastset::DenseSet;
use cflreach_support::{Id, IdVec, threads};

use super::block::{Block, NO_CLASS, Side, Value};
use super::bracket::{Walk, bracket, walks};
use super::network::Network;
use super::product::{Factor, KnownFactor, paths, product};
use super::program::{Operation, Program, Step, StepFactor};
use super::sets::Account;
use crate::engine::strategy::{Stop, Task};
use crate::request::is_among;

/// Orders the changes of all values. 0 is never.
pub(super) type Time = u64;

/// What a step makes. Each fills one of the three.
#[derive(Debug, Default)]
struct Made {
    walks: Vec<Walk>,
    blocks: Value,
    network: Option<Network>,
    /// If it is one quotient, its pairs. A value only grows, so this tells whether it has changed.
    pair_count: Option<u64>,
}

impl From<Block> for Made {
    fn from(quotient: Block) -> Self {
        Self { pair_count: Some(quotient.pair_count()), ..vec![Arc::new(quotient)].into() }
    }
}

impl From<Value> for Made {
    fn from(blocks: Value) -> Self {
        Self { blocks, ..Self::default() }
    }
}

#[derive(Debug, Default)]
struct State {
    made: Made,
    computed_at: Time,
    changed_at: Time,
    /// What it last cost.
    work: u64,
}

pub(super) struct Values<'a> {
    pub(super) program: &'a Program<'a>,
    pub(super) task: &'a Task<'a, 'a>,
    states: IdVec<Step, State>,
    operands: IdVec<Step, Vec<Step>>,
    pub(super) now: Time,
    /// The work so far, and how much there may be.
    pub(super) work: u64,
    pub(super) most_work: u64,
    /// What the caller holds.
    pub(super) other_bytes: usize,
}

impl<'a> Values<'a> {
    pub(super) fn new(program: &'a Program<'a>, task: &'a Task<'a, 'a>) -> Self {
        let states = program.operations.values().map(|_| State::default()).collect();
        let operands = program.operations.values().map(Operation::operands).collect();
        Self {
            program,
            task,
            states,
            operands,
            now: 1,
            work: 0,
            most_work: u64::MAX,
            other_bytes: 0,
        }
    }

    pub(super) fn blocks(&self, step: Step) -> &Value {
        &self.states[step].made.blocks
    }

    pub(super) fn pair_count(&self, step: Step) -> u64 {
        self.states[step].made.pair_count.unwrap_or(0)
    }

    /// The pairs that the news of `step` had when it last ran, some of them twice.
    pub(super) fn news_count(&self, step: Step) -> u64 {
        let blocks =
            self.blocks(step).iter().filter(|_| self.changed_at(step) == self.computed_at(step));
        blocks.map(|block| block.pair_count()).sum()
    }

    pub(super) fn changed_at(&self, step: Step) -> Time {
        self.states[step].changed_at
    }

    pub(super) fn computed_at(&self, step: Step) -> Time {
        self.states[step].computed_at
    }

    pub(super) fn last_work(&self, step: Step) -> u64 {
        self.states[step].work
    }

    pub(super) fn factor(&self, factor: &StepFactor) -> KnownFactor<'_> {
        let each = |parts: &[StepFactor]| parts.iter().map(|part| self.factor(part)).collect();
        match factor {
            Factor::Blocks(step) => Factor::Blocks(&self.blocks(*step)[..]),
            Factor::Star(step) => Factor::Star(self.network(*step)),
            Factor::Sequence(parts) => Factor::Sequence(each(parts)),
            Factor::Choice(parts) => Factor::Choice(each(parts)),
        }
    }

    /// `steps` and all that they read, in ascending order. The news of a head are taken as they are.
    pub(super) fn with_operands(&self, steps: impl IntoIterator<Item = Step>) -> Vec<Step> {
        let (mut waiting, mut met) = (Vec::from_iter(steps), DenseSet::new());
        while let Some(step) = waiting.pop() {
            match &self.program.operations[step] {
                _ if !met.insert(step.to_u32()) => {}
                Operation::Close { before, after, .. } => {
                    waiting.extend(before.iter().chain(after))
                }
                _ => waiting.extend(&self.operands[step]),
            }
        }
        met.iter().map(Step::from_u32).collect()
    }

    pub(super) fn is_outdated(&self, step: Step) -> bool {
        let since = self.computed_at(step);
        since == 0 || self.operands[step].iter().any(|&operand| self.changed_at(operand) > since)
    }

    /// Gives the step of a head the value of its equation, and tells whether that is new.
    pub(super) fn publish(&mut self, published: Step, whole: Step) -> bool {
        let has_grown = self.pair_count(whole) > self.pair_count(published);
        if has_grown {
            self.now += 1;
            let made = Made {
                pair_count: Some(self.pair_count(whole)),
                ..self.blocks(whole).clone().into()
            };
            self.states[published] =
                State { made, computed_at: self.now, changed_at: self.now, work: 0 };
        }
        has_grown
    }

    /// Brings `steps` up to date, which ascend. Those that do not read each other run side by side.
    pub(super) fn update(&mut self, steps: &[Step]) -> Result<(), Stop> {
        // Each step runs as late as it can, which leaves the costly products at the end together.
        let mut heights = IdVec::<Step, usize>::filled(self.states.len(), 0);
        let mut levels = Vec::<Vec<Step>>::new();
        for &step in steps.iter().rev() {
            let height = heights[step];
            self.operands[step].iter().for_each(|&it| heights[it] = heights[it].max(height + 1));
            levels.resize_with(levels.len().max(height + 1), Vec::new);
            levels[height].push(step);
        }
        for mut level in levels.into_iter().rev() {
            level.retain(|&step| self.is_outdated(step));
            level.sort_by_key(|&step| std::cmp::Reverse(self.last_work(step)));
            self.run(level)?;
        }
        Ok(())
    }

    fn run(&mut self, steps: Vec<Step>) -> Result<(), Stop> {
        if steps.is_empty() {
            return Ok(());
        }
        let guess =
            steps.iter().map(|&step| self.last_work(step).max(self.task.graph().size())).sum();
        let mut shares = self.task.budget.shares();
        let held = shares.next().expect("endless");
        held.check(self.heap_bytes())?;
        let most_work = self.most_work.saturating_sub(self.work);
        let outcomes =
            threads::map_in_turn(guess, steps.iter().zip(shares).collect(), |(&step, share)| {
                let mut account = Account::new(&share, most_work);
                let (made, work) = (self.compute(step, &mut account)?, account.work());
                drop(account);
                share.check(made.heap_bytes())?;
                Ok::<_, Stop>((made, work))
            });
        _ = held.check(0);
        self.now += 1;
        for (step, outcome) in steps.into_iter().zip(outcomes) {
            let ((made, work), state) = (outcome?, &mut self.states[step]);
            let is_same = match self.program.operations[step] {
                Operation::Head(_) => true,
                Operation::News(..) => made.blocks.is_empty(),
                _ => made.pair_count.is_some() && made.pair_count == state.made.pair_count,
            };
            if !is_same {
                (state.made, state.changed_at) = (made, self.now);
            }
            (state.computed_at, state.work) = (self.now, work);
            self.work += work;
        }
        Ok(())
    }

    fn compute(&self, step: Step, account: &mut Account) -> Result<Made, Stop> {
        let (Task { problem, starts, ends, .. }, graph) = (*self.task, self.task.graph());
        let (count, walks_of) =
            (graph.vertex_count(), |step: Step| &self.states[step].made.walks[..]);
        account.charge(1000, 0)?;
        Ok(match &self.program.operations[step] {
            Operation::Head(_) => Made::default(),
            Operation::Walks(terminals, are_paired) => {
                let walk = |(walk, _): (Walk, _)| Walk {
                    index: if *are_paired { walk.index } else { 0 },
                    ..walk
                };
                account.charge(4 * graph.edge_count(), 24 * graph.edge_count())?;
                let mut walks = Vec::from_iter(walks(problem, terminals).map(walk));
                walks.sort_by_key(|walk| walk.index);
                Made { walks, ..Made::default() }
            }
            Operation::Stays => {
                let walks =
                    graph.vertices().map(|vertex| Walk { index: 0, from: vertex, to: vertex });
                Made { walks: walks.collect(), ..Made::default() }
            }
            Operation::Edges(walks) => {
                account.charge(
                    4 * count + 16 * walks_of(*walks).len(),
                    24 * count + 32 * walks_of(*walks).len(),
                )?;
                Block::of_edges(count, walks_of(*walks).iter().map(|walk| (walk.from, walk.to)))
                    .into()
            }
            Operation::Ends => {
                let class = |set| {
                    graph
                        .vertices()
                        .map(|it| if is_among(set, it) { 0 } else { NO_CLASS })
                        .collect()
                };
                let link = cflreach_tc::Groups::from_pairs(1, [(0, 0)].into_iter());
                Block::quotient([starts, ends].map(class), link, 1).into()
            }
            Operation::Transposed(head) => {
                Value::from_iter(self.blocks(*head).iter().map(|it| it.transposed().into())).into()
            }
            Operation::Union(parts) => {
                Value::from_iter(parts.iter().flat_map(|&it| self.blocks(it)).cloned()).into()
            }
            Operation::Bracket([opening, inside, closing]) => {
                let around = |inside: &Arc<Block>| {
                    bracket(walks_of(*opening), inside, walks_of(*closing), account).map(Arc::new)
                };
                self.blocks(*inside).iter().map(around).collect::<Result<Value, _>>()?.into()
            }
            Operation::Product(factors) => {
                product(&Vec::from_iter(factors.iter().map(|it| self.factor(it))), count, account)?
                    .into()
            }
            Operation::News(all, head) => {
                let (blocks, size) = (
                    self.blocks(*all),
                    self.blocks(*all).iter().map(|it| it.size()).sum::<usize>(),
                );
                account.charge(8 * size, 24 * size)?;
                match self.blocks(*head).first() {
                    Some(known) => Value::from_iter(
                        blocks.iter().filter_map(|it| it.without(known).map(Arc::new)),
                    )
                    .into(),
                    None => blocks.clone().into(),
                }
            }
            Operation::Close { before, news, after, .. } => {
                let fresh = news.iter().filter(|&&it| self.changed_at(it) > self.computed_at(step));
                let core = Value::from_iter(
                    [&step].into_iter().chain(fresh).flat_map(|&it| self.blocks(it)).cloned(),
                );
                let [before, after] =
                    [before, after].map(|side| side.map(|it| Factor::Star(self.network(it))));
                let factors = before.into_iter().chain([Factor::Blocks(&core[..])]).chain(after);
                product(&Vec::from_iter(factors), count, account)?.into()
            }
            Operation::Network(layout) => {
                let arcs = layout.arcs.iter().flat_map(|&(from, label, to)| {
                    let blocks =
                        label.into_iter().flat_map(|step| self.blocks(step)).map(|it| Some(&**it));
                    blocks
                        .chain(label.is_none().then_some(None))
                        .map(move |block| (from, block, to))
                });
                let network =
                    Network::new(count, (layout.state_count, layout.exit), arcs, account)?;
                Made { network: Some(network), ..Made::default() }
            }
            Operation::Paths(network, between) => {
                let wanted = between.map(|[opening, closing]| {
                    let starts = DenseSet::from_iter(walks_of(opening).iter().map(|walk| walk.to));
                    [starts, walks_of(closing).iter().map(|walk| walk.from).collect()]
                });
                let is_wanted = |side: Side, vertex| {
                    wanted.as_ref().is_none_or(|it| it[side as usize].contains(vertex))
                };
                paths(self.network(*network), is_wanted, account)?.into()
            }
        })
    }

    fn network(&self, step: Step) -> &Network {
        self.states[step].made.network.as_ref().expect("operands come first")
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let is_own = |step| !matches!(self.program.operations[step], Operation::Union(_));
        let own = self.states.iter().filter(|&(step, _)| is_own(step));
        self.other_bytes + own.map(|(_, state)| state.made.heap_bytes()).sum::<usize>()
    }
}

impl Made {
    fn heap_bytes(&self) -> usize {
        let blocks: usize = self.blocks.iter().map(|block| block.heap_bytes()).sum();
        blocks
            + size_of::<Walk>() * self.walks.capacity()
            + self.network.as_ref().map_or(0, Network::heap_bytes)
    }
}
