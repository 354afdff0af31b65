//! The worklist of Chaudhuri (2008, figure 4 with fast sets) on the grammar's normal form, a word of targets at a time.
//!
//! It needs no machine and no table for each vertex. So it is the quickest where there is little to find: few pairs
//! in a large graph, or a large grammar on a small one.

mod facts;

use cflreach_fastset::Relation;
use cflreach_fastset::internal::Meter;
use rustc_hash::FxHashMap;

use self::facts::{Facts, Word};
use super::report::{GaveUp, Statistics};
use super::selection::Selection;
use super::strategy::{Stop, Strategy, Task};
use crate::grammar::Terminal;
use crate::request::{Want, is_among};
use crate::rows::Rows;
use crate::{Engine, NormalForm};

/// Each terminal has a table of all kinds of label, so a grammar with more symbols would take long to begin.
const MOST_SYMBOLS: usize = 4000;
/// What it takes to read an edge, in nanoseconds.
const EDGE_TIME: u64 = 2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Worklist {
    /// It gives up after this many nanoseconds.
    pub(crate) most_work: u64,
}

impl Strategy for Worklist {
    fn can(&self, want: Want, task: &Task<'_, '_>) -> bool {
        let grammar = task.problem.grammar();
        want == Want::Pairs
            && !task.is_backwards
            && grammar.symbols().len() <= MOST_SYMBOLS
            && !grammar.symbols().any(|symbol| grammar.is_indexed(symbol))
    }

    fn pairs(&self, task: &Task<'_, '_>, done: &mut Statistics) -> Result<Relation, Stop> {
        done.add_engine(Engine::FastSet);
        let form = NormalForm::new(task.problem.grammar());
        let mut solver = Solver::new(task, &form, self.most_work);
        solver.seed(&form)?;
        while let Some((new, position)) = solver.facts.next_new() {
            solver.draw_consequences(new, position)?;
        }
        let is_wanted =
            |word: &Word| word.symbol == NormalForm::START && is_among(task.starts, word.from);
        let mut words = Vec::from_iter(solver.facts.into_words().filter(is_wanted));
        words.sort_unstable_by_key(|word| (word.from, word.place));
        let mut rows = Rows::default();
        for row in words.chunk_by(|a, b| a.from == b.from) {
            rows.set(
                row[0].from,
                row.iter().flat_map(|word| word.targets()).filter(|&to| is_among(task.ends, to)),
            );
        }
        Ok(rows.build())
    }
}

/// Where a nonterminal stands in a rule, with that rule's head and other symbol.
#[derive(Clone, Copy)]
enum Use {
    Alone(u32),
    First(u32, u32),
    Second(u32, u32),
}

/// The edges of one terminal, along their walks and against them.
struct Walker<'a>([Selection<'a>; 2]);

impl Walker<'_> {
    /// Calls `visit` with the other end of each walk from `vertex`, or if `against` to it. Returns the work.
    #[inline]
    fn walk(&self, vertex: u32, against: bool, visit: impl FnMut(u32)) -> u64 {
        let edges = &self.0[usize::from(against)];
        edges.for_each_end(vertex, visit);
        EDGE_TIME * edges.degree(vertex) as u64
    }
}

struct Solver<'a> {
    task: &'a Task<'a, 'a>,
    /// By symbol. Terminals have a walker, and no facts.
    walkers: Vec<Option<Walker<'a>>>,
    uses: Vec<Vec<Use>>,
    facts: Facts,
    /// By nonterminal and vertex, the words that begin there and the sources of the pairs that end there. They are
    /// kept only where a rule of two nonterminals will read them.
    leaving: FxHashMap<(u32, u32), Vec<u32>>,
    entering: FxHashMap<(u32, u32), Vec<u32>>,
    list_bytes: usize,
    meter: Meter,
    most_work: u64,
}

impl<'a> Solver<'a> {
    fn new(task: &'a Task<'a, 'a>, form: &NormalForm, most_work: u64) -> Self {
        let (graph, alphabet) = (task.graph(), task.problem.alphabet());
        let walker =
            |symbol| {
                let (symbol, reversed) =
                    form.origin(symbol).filter(|&(it, _)| alphabet.is_matched(it))?;
                Some(Walker([reversed, !reversed].map(|reversed| {
                    Selection::new(graph, alphabet, [Terminal { symbol, reversed }])
                })))
            };
        let walkers = Vec::from_iter((0..form.symbol_count() as u32).map(walker));
        let mut uses = vec![Vec::new(); form.symbol_count()];
        for rule in form.rules() {
            match *rule.body() {
                [only] => uses[only as usize].push(Use::Alone(rule.head)),
                [first, second] => {
                    uses[first as usize].push(Use::First(rule.head, second));
                    uses[second as usize].push(Use::Second(rule.head, first));
                }
                _ => {}
            }
        }
        let ((facts, leaving, entering), meter) =
            (Default::default(), Meter::new(task.budget, "deriving"));
        Self { task, walkers, uses, facts, leaving, entering, list_bytes: 0, meter, most_work }
    }

    /// The facts of the rules without nonterminals.
    fn seed(&mut self, form: &NormalForm) -> Result<(), Stop> {
        let (task, mut starts) = (self.task, Vec::new());
        for rule in form.rules() {
            if rule.body().iter().any(|&symbol| self.walkers[symbol as usize].is_none()) {
                continue;
            }
            for middle in task.graph().vertices() {
                let mut work = 1;
                match rule.body().first().and_then(|&it| self.walkers[it as usize].as_ref()) {
                    Some(walker) => work += walker.walk(middle, true, |from| starts.push(from)),
                    None => starts.push(middle),
                }
                while let Some(from) = starts.pop() {
                    let mut add = |to| self.facts.add(Word::of_pair(rule.head, from, to));
                    match rule.body().get(1).and_then(|&it| self.walkers[it as usize].as_ref()) {
                        Some(walker) => work += walker.walk(middle, false, add),
                        None => add(middle),
                    }
                    self.spend(std::mem::take(&mut work))?;
                }
                self.spend(work)?;
            }
        }
        Ok(())
    }

    fn draw_consequences(&mut self, new: Word, position: Option<u32>) -> Result<(), Stop> {
        let uses = &self.uses[new.symbol as usize];
        let has_facts = |symbol: u32| self.walkers[symbol as usize].is_none();
        if position.is_some()
            && uses.iter().any(|it| matches!(*it, Use::Second(_, first) if has_facts(first)))
        {
            self.leaving.entry((new.symbol, new.from)).or_default().extend(position);
            self.list_bytes += 8;
        }
        if uses.iter().any(|it| matches!(*it, Use::First(_, second) if has_facts(second))) {
            new.targets()
                .for_each(|to| self.entering.entry((new.symbol, to)).or_default().push(new.from));
            self.list_bytes += 8 * new.bits.count_ones() as usize;
            self.facts.work += 16 * u64::from(new.bits.count_ones());
        }
        for at in 0..uses.len() {
            let (facts, mut work) = (&mut self.facts, 0);
            match self.uses[new.symbol as usize][at] {
                Use::Alone(symbol) => facts.add(Word { symbol, ..new }),
                Use::First(symbol, second) => {
                    new.targets().for_each(|middle| match &self.walkers[second as usize] {
                        Some(walker) => {
                            work += walker.walk(middle, false, |to| {
                                facts.add(Word::of_pair(symbol, new.from, to))
                            })
                        }
                        None => {
                            work += EDGE_TIME;
                            let words = self.leaving.get(&(second, middle)).into_iter().flatten();
                            words.for_each(|&it| {
                                facts.add(Word { symbol, from: new.from, ..facts.word(it) })
                            });
                        }
                    })
                }
                Use::Second(symbol, first) => {
                    let mut add = |from| facts.add(Word { symbol, from, ..new });
                    match &self.walkers[first as usize] {
                        Some(walker) => work += walker.walk(new.from, true, add),
                        None => self
                            .entering
                            .get(&(first, new.from))
                            .into_iter()
                            .flatten()
                            .for_each(|&from| add(from)),
                    }
                }
            }
            self.spend(work)?;
        }
        Ok(())
    }

    #[inline]
    fn spend(&mut self, work: u64) -> Result<(), Stop> {
        let work = work + std::mem::take(&mut self.facts.work);
        let tables = self.leaving.len() + self.entering.len();
        self.meter.spend(work, || self.facts.heap_bytes() + self.list_bytes + 128 * tables)?;
        if self.meter.steps() > self.most_work {
            Err(Stop::GaveUp(GaveUp::PairsAreMany))
        } else {
            Ok(())
        }
    }
}
