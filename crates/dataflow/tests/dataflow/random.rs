//! Random recursive programs, with random flows and edge functions.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use cflreach_dataflow::semiring::{Facts, GenKill};
use cflreach_dataflow::{Analysis, Edge, Flow, FlowResult, Ide, Program};
use fastrand::Rng;

/// A function, and a line in it.
pub(crate) type At = (usize, usize);
pub(crate) type Fact = u32;

#[derive(Debug)]
pub(crate) struct Line {
    pub(crate) next: Vec<usize>,
    pub(crate) callees: Vec<usize>,
    pub(crate) is_entry: bool,
    pub(crate) is_exit: bool,
}

#[derive(Debug)]
pub(crate) struct Problem {
    pub(crate) functions: Vec<Vec<Line>>,
    pub(crate) seeds: Vec<(At, Option<Fact>)>,
    pub(crate) fact_count: Fact,
    seed: u64,
    /// Of 2, the share of flows that are by sets.
    pub(crate) by_sets: u8,
    /// Each flow that was asked for, and each fact that one by facts was asked about.
    asked: RefCell<HashSet<(Key, Option<Option<Fact>>)>>,
    /// How many callbacks succeed.
    pub(crate) fuel: Cell<u64>,
}

/// An edge of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Normal(At, At),
    Call(At, usize),
    Return(At, At, At),
    Past(At, At),
    Summary(At, usize),
}

/// A flow as plain data.
struct Table {
    passes: bool,
    killed: Vec<Fact>,
    added: Vec<(Option<Fact>, Fact)>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct OutOfFuel(pub(crate) &'static str);

impl Problem {
    pub(crate) fn new(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let count = rng.usize(1..5);
        let function = |rng: &mut Rng| {
            let length = rng.usize(1..8);
            // Each line leads to the next, so there is no dead code.
            Vec::from_iter((0..length).map(|line| Line {
                next: some(rng, 3, length, (line + 1 < length).then_some(line + 1)),
                callees: some(rng, 2, count, None),
                is_entry: line == 0 || rng.u8(..12) == 0,
                is_exit: (line + 1 == length) != (rng.u8(..8) == 0),
            }))
        };
        let functions = Vec::from_iter((0..count).map(|_| function(rng)));
        // Many facts make rows of several words.
        let fact_count = if rng.u8(..20) == 0 { 90 } else { rng.u32(1..6) };
        let seeds = Vec::from_iter((0..rng.usize(1..4)).map(|_| {
            let function = rng.usize(..count);
            let last = functions[function].len() - 1;
            let line = [0, last, rng.usize(..=last)][rng.usize(..3)];
            ((function, line), (rng.u8(..3) == 0).then(|| rng.u32(..fact_count)))
        }));
        let (asked, fuel) = (RefCell::default(), u64::MAX.into());
        Self { functions, seeds, fact_count, seed, by_sets: rng.u8(..=2), asked, fuel }
    }

    pub(crate) fn line(&self, (function, line): At) -> &Line {
        &self.functions[function][line]
    }

    pub(crate) fn statements(&self) -> impl Iterator<Item = At> {
        (0..).zip(&self.functions).flat_map(|(f, lines)| (0..lines.len()).map(move |at| (f, at)))
    }

    pub(crate) fn has_summary(&self, call: At, callee: usize) -> bool {
        self.rng((call, callee)).u8(..6) == 0
    }

    /// What the flow of `key` makes of `fact`.
    pub(crate) fn targets(&self, key: Key, fact: Option<Fact>) -> Vec<Option<Fact>> {
        let Table { passes, killed, added } = self.table(key);
        let is_kept = fact.is_none_or(|fact| passes && !killed.contains(&fact));
        let added = added.into_iter().filter(|it| it.0 == fact).map(|it| Some(it.1));
        is_kept.then_some(fact).into_iter().chain(added).collect()
    }

    /// Their products do not commute.
    pub(crate) fn function(&self, key: Key, from: Option<Fact>, to: Option<Fact>) -> GenKill<u8> {
        let rng = &mut self.rng((key, from, to));
        let mut bits = || if to.is_some() { rng.u8(..) & rng.u8(..) & rng.u8(..) } else { 0 };
        GenKill::new(bits(), bits())
    }

    fn rng(&self, key: impl Hash) -> Rng {
        let mut hasher = DefaultHasher::new();
        (self.seed, key).hash(&mut hasher);
        Rng::with_seed(hasher.finish())
    }

    fn table(&self, key: Key) -> Table {
        // Each fact that enters a function costs the oracle a search, so of many facts only few do.
        let is_narrow = self.fact_count > 6 && matches!(key, Key::Call(..));
        let most = if is_narrow { 3 } else { 3 + self.fact_count as usize / 4 };
        let rng = &mut self.rng(key);
        let fact = |rng: &mut Rng| rng.u32(..self.fact_count);
        Table {
            passes: rng.u8(..4) > 0 && !is_narrow,
            killed: (0..rng.usize(..most)).map(|_| fact(rng)).collect(),
            added: (0..rng.usize(..most))
                .map(|_| ((rng.u8(..3) > 0).then(|| fact(rng)), fact(rng)))
                .collect(),
        }
    }

    fn spend(&self, what: &'static str) -> Result<(), OutOfFuel> {
        self.fuel.set(self.fuel.get().checked_sub(1).ok_or(OutOfFuel(what))?);
        Ok(())
    }

    fn flow(&self, key: Key) -> FlowResult<'_, Self, Self> {
        self.spend("a flow")?;
        assert!(self.asked.borrow_mut().insert((key, None)), "{key:?} is asked for twice");
        let Table { passes, killed, added } = self.table(key);
        if self.rng((key, "form")).u8(..2) >= self.by_sets {
            return Ok(Flow::by_fact(move |fact, out| {
                assert!(self.asked.borrow_mut().insert((key, Some(fact.copied()))));
                out.extend(self.targets(key, fact.copied()).into_iter().flatten());
                self.spend("a fact")
            }));
        }
        let flow = if passes { Flow::identity() } else { Flow::kill_all() };
        Ok(added.into_iter().fold(flow.kill_each(killed), |flow, (from, to)| match from {
            Some(from) => flow.transfer(from, to),
            None => flow.generate(to),
        }))
    }
}

/// `first`, and now and then a few more numbers below `bound`, each once.
fn some(rng: &mut Rng, rarity: u8, bound: usize, first: Option<usize>) -> Vec<usize> {
    let more = if rng.u8(..rarity) == 0 { rng.usize(1..3) } else { 0 };
    let mut all = Vec::from_iter((0..more).map(|_| rng.usize(..bound)).chain(first));
    all.sort_unstable();
    all.dedup();
    all
}

impl Program for Problem {
    type Statement = At;
    type Function = usize;
    type Error = OutOfFuel;

    fn function_of(&self, at: &At) -> Result<usize, OutOfFuel> {
        self.spend("a function").map(|()| at.0)
    }

    fn entries(&self, &function: &usize) -> Result<impl IntoIterator<Item = At>, OutOfFuel> {
        self.spend("entries")?;
        Ok(self.statements().filter(move |&at| at.0 == function && self.line(at).is_entry))
    }

    fn successors(&self, &at: &At) -> Result<impl IntoIterator<Item = At>, OutOfFuel> {
        self.spend("successors").map(|()| self.line(at).next.iter().map(move |&next| (at.0, next)))
    }

    fn callees(&self, &at: &At) -> Result<impl IntoIterator<Item = usize>, OutOfFuel> {
        self.spend("callees").map(|()| self.line(at).callees.clone())
    }

    fn is_exit(&self, &at: &At) -> Result<bool, OutOfFuel> {
        self.spend("an exit").map(|()| self.line(at).is_exit)
    }

    fn callers(&self, callee: &usize) -> Result<impl IntoIterator<Item = At>, OutOfFuel> {
        self.spend("callers")?;
        Ok(self.statements().filter(move |&at| self.line(at).callees.contains(callee)))
    }
}

impl Analysis<Self> for Problem {
    type Fact = Fact;
    type Error = OutOfFuel;

    fn normal(&self, &at: &At, &next: &At) -> FlowResult<'_, Self, Self> {
        self.flow(Key::Normal(at, next))
    }

    fn call(&self, &call: &At, &callee: &usize) -> FlowResult<'_, Self, Self> {
        self.flow(Key::Call(call, callee))
    }

    fn returning(
        &self,
        &call: &At,
        &callee: &usize,
        &exit: &At,
        &site: &At,
    ) -> FlowResult<'_, Self, Self> {
        assert_eq!(callee, exit.0);
        self.flow(Key::Return(call, exit, site))
    }

    fn call_to_return(&self, &call: &At, &site: &At) -> FlowResult<'_, Self, Self> {
        self.flow(Key::Past(call, site))
    }

    fn summary(
        &self,
        &call: &At,
        &callee: &usize,
    ) -> Result<Option<Flow<'_, Fact, OutOfFuel>>, OutOfFuel> {
        self.has_summary(call, callee).then(|| self.flow(Key::Summary(call, callee))).transpose()
    }
}

impl Ide<Self> for Problem {
    type EdgeFunction = GenKill<u8>;
    type Value = Facts<u8>;

    fn edge_function(
        &self,
        edge: Edge<'_, At, usize>,
        from: Option<&Fact>,
        &to: &Fact,
    ) -> Result<GenKill<u8>, OutOfFuel> {
        let key = match edge {
            Edge::Normal { statement, next } => Key::Normal(*statement, *next),
            Edge::Call { call, callee } => Key::Call(*call, *callee),
            Edge::Return { call, exit, site, .. } => Key::Return(*call, *exit, *site),
            Edge::CallToReturn { call, site } => Key::Past(*call, *site),
            Edge::Summary { call, callee } => Key::Summary(*call, *callee),
            _ => unreachable!("a new kind of edge"),
        };
        self.spend("an edge function").map(|()| self.function(key, from.copied(), Some(to)))
    }
}
