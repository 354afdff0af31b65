//! Giving a stratum to the path engines.

use cflreach_cfl::{
    Body, Engine, Grammar, GrammarBuilder, Graph, GraphBuilder, Query, Stream, Symbol,
};
use cflreach_fastset::DenseSet;
use cflreach_support::{Id, IdVec};
use rustc_hash::FxHashMap;

use super::chain::{Chain, Edges, Step};
use super::grammar::{Labels, Translation};
use super::unequal::{Lists, add_loops, open_turns};
use crate::engine::Runner;
use crate::error::Error;
use crate::rules::{RelationId, RuleId};
use crate::tuples::Tuples;

/// What an edge takes in a builder, and then in the graph both ways.
const BYTES_PER_EDGE: usize = 28;
const EMPTY_PATH: &str = "vertex";

pub(crate) type Chains = IdVec<RuleId, Option<Chain>>;

/// Which pairs are wanted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ends {
    pub(crate) sources: Option<DenseSet>,
    pub(crate) targets: Option<DenseSet>,
    pub(crate) is_distinct: bool,
}

impl Ends {
    pub(crate) fn allows(&self, source: u32, target: u32) -> bool {
        let has = |set: &Option<DenseSet>, value| set.as_ref().is_none_or(|it| it.contains(value));
        has(&self.sources, source) && has(&self.targets, target)
    }

    pub(crate) fn is_narrow(&self) -> bool {
        self.sources.is_some() || self.targets.is_some()
    }
}

pub(crate) struct Solver<'a> {
    pub(crate) runner: &'a Runner<'a>,
    pub(crate) chains: &'a Chains,
    /// Whether some edges are derived in the grammar, rather than read from the database.
    pub(crate) is_nonterminal: &'a dyn Fn(&Edges) -> bool,
    pub(crate) facts: &'a IdVec<RelationId, Tuples>,
    /// The values before this one have the empty path.
    pub(crate) vertex_count: u32,
    pub(crate) engine: Engine,
}

/// The edges of each terminal, and whether they are only the facts of their relation.
struct StoredLabels<'a> {
    solver: &'a Solver<'a>,
    terminals: Vec<(Edges, bool)>,
}

impl StoredLabels<'_> {
    fn label(&mut self, builder: &mut GrammarBuilder, terminal: (Edges, bool)) -> Symbol {
        let (at, is_indexed) = (
            self.terminals.iter().position(|known| *known == terminal),
            terminal.0.index.is_some(),
        );
        let name = label_name(at.unwrap_or(self.terminals.len()));
        self.terminals.extend(at.is_none().then_some(terminal));
        if is_indexed { builder.indexed_terminal(&name) } else { builder.terminal(&name) }
    }
}

/// It does not end in a digit, which could be taken for an index.
fn label_name(position: usize) -> String {
    format!("t{position}t")
}

impl Labels for StoredLabels<'_> {
    fn nonterminal(&self, edges: &Edges) -> Option<String> {
        (self.solver.is_nonterminal)(edges)
            .then(|| self.solver.runner.program.name(edges.relation).to_owned())
    }

    fn terminal(&mut self, builder: &mut GrammarBuilder, edges: &Edges) -> Symbol {
        self.label(builder, (edges.clone(), false))
    }

    fn facts(&mut self, builder: &mut GrammarBuilder, relation: RelationId) -> Vec<Symbol> {
        let edges = Edges::whole(self.solver.runner.program, relation);
        Vec::from_iter(
            (self.solver.facts[relation].count > 0).then(|| self.label(builder, (edges, true))),
        )
    }
}

impl Solver<'_> {
    fn chain(&self, rule: RuleId) -> &Chain {
        self.chains[rule].as_ref().expect("only chains are given to the path engines")
    }

    /// The pairs of each of `relations`, which have two columns and are of one stratum. With `may_stream`,
    /// those of a single one need not be held. The flag says whether they are only those between `ends`.
    pub(crate) fn solve(
        &self,
        relations: &[RelationId],
        ends: &Ends,
        may_stream: bool,
    ) -> Result<(Vec<Stream>, bool), Error> {
        let (graph, grammar, starts) = self.problem(relations)?;
        let (program, budget) = (self.runner.program, self.runner.meter.budget());
        let held = self.runner.heap_bytes() + graph.edge_count() * BYTES_PER_EDGE;
        let left = budget.clone().with_memory_in_use(held);
        let mut query = Query::new(&graph, &grammar).with_engine(self.engine).with_budget(left);
        let chains = Vec::from_iter(
            program.relations[relations[0]].rules.iter().map(|&rule| self.chain(rule)),
        );
        let turns = chains
            .iter()
            .any(|it| it.unequal_at.is_some())
            .then(|| open_turns(relations[0], &chains))
            .flatten();
        if let Some(turns) = turns.as_ref().filter(|turns| !turns.is_empty()) {
            let (pairs, mut loops) = (query.solve()?.into_relation(), DenseSet::new());
            let lists = Vec::from_iter(
                turns
                    .iter()
                    .map(|[before, after]| [self.lists(before, false), self.lists(after, true)]),
            );
            add_loops(&mut loops, &pairs, &lists, budget)?;
            return Ok((vec![pairs.distinct_except(loops).into()], false));
        }
        let known = |set: &DenseSet| {
            Vec::from_iter(set.iter().filter(|&it| (it as usize) < graph.vertex_count()))
        };
        query = ends.sources.iter().map(known).fold(query, Query::with_sources);
        query = ends.targets.iter().map(known).fold(query, Query::with_targets);
        query = query.with_distinct(ends.is_distinct || turns.is_some());
        if may_stream && starts.len() == 1 {
            return Ok((vec![query.stream()?], true));
        }
        Ok((query.solve_each(&starts)?.into_iter().map(Stream::from).collect(), true))
    }

    fn problem(&self, relations: &[RelationId]) -> Result<(Graph, Grammar, Vec<Symbol>), Error> {
        let (program, value_count) = (self.runner.program, self.runner.values.len() as u32);
        let mut translation =
            Translation::new(program, StoredLabels { solver: self, terminals: Vec::new() });
        let starts = Vec::from_iter(
            relations.iter().map(|&it| translation.symbol(&Edges::whole(program, it))),
        );
        // The empty word would also pair the values that are no vertices with themselves.
        let has_others = program.vertices.is_some() && self.has_edges_at_others();
        translation.add_rules(
            |rule| self.chain(rule),
            |it| match has_others {
                true => Body::Symbol(it.builder.terminal(EMPTY_PATH)),
                false => Body::Sequence(Vec::new()),
            },
        );
        let (mut graph, mut edge_count) = (GraphBuilder::new(), 0);
        for (at, (edges, is_facts)) in translation.labels.terminals.iter().enumerate() {
            let count = if *is_facts {
                self.facts[edges.relation].count
            } else {
                self.runner.database.tuple_count(edges.relation) as usize
            };
            edge_count = count.saturating_add(edge_count);
            self.runner.meter.budget().check(
                edge_count.saturating_mul(BYTES_PER_EDGE).saturating_add(self.runner.heap_bytes()),
            )?;
            let (name, mut indexed) = (label_name(at), FxHashMap::default());
            let plain = edges.index.is_none().then(|| graph.label(&name, None));
            self.for_each_edge(edges, *is_facts, |from, to, index| {
                let label = plain.unwrap_or_else(|| {
                    *indexed
                        .entry(index)
                        .or_insert_with(|| graph.label(&name, Some(&index.to_string())))
                });
                graph.add_edge(from, to, label);
            });
        }
        if has_others {
            let label = graph.label(EMPTY_PATH, None);
            (0..self.vertex_count).for_each(|vertex| _ = graph.add_edge(vertex, vertex, label));
        }
        self.vertex_count.min(value_count).checked_sub(1).map(|last| graph.add_vertex(last));
        let grammar = translation
            .builder
            .build(starts[0])
            .map_err(|cause| Error::new(&program.sources.names[0], cause))?;
        Ok((graph.build(), grammar, starts))
    }

    /// Whether a value that is no vertex may be the end of an edge.
    fn has_edges_at_others(&self) -> bool {
        let mut steps = self.chains.values().iter().flatten().flat_map(|chain| &chain.steps);
        (self.vertex_count as usize) < self.runner.values.len()
            && steps.any(|Step { edges, .. }| {
                let mut highest = 0;
                self.for_each_edge(edges, false, |from, to, _| highest = highest.max(from).max(to));
                highest >= self.vertex_count
            })
    }

    fn for_each_edge(&self, edges: &Edges, is_facts: bool, mut visit: impl FnMut(u32, u32, u32)) {
        let constants = self.runner.constants;
        let visit = |tuple: &[u32]| {
            if edges
                .constants
                .iter()
                .all(|&(at, constant)| tuple[at] == constants[constant.to_u32() as usize])
            {
                visit(
                    tuple[edges.ends[0]],
                    tuple[edges.ends[1]],
                    edges.index.map_or(0, |at| tuple[at]),
                );
            }
        };
        if is_facts {
            self.facts[edges.relation].iter().for_each(visit)
        } else {
            self.runner.database.for_each(edges.relation, visit)
        }
    }

    fn lists(&self, step: &Step, is_reversed: bool) -> Lists {
        let mut pairs = Vec::new();
        self.for_each_edge(&step.edges, false, |from, to, _| {
            pairs.push(if step.is_reversed == is_reversed { [from, to] } else { [to, from] })
        });
        Lists::new(self.runner.values.len(), &pairs)
    }
}
