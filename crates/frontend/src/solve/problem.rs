//! One graph and source, put to the solver in each algebra.

use anyhow::{Context as _, Result, bail, ensure};
use cflreach::formats::{EdgeList, quote};
use cflreach::paths::{self, Dominators, Estimate, Graph, Solver};
use cflreach::semiring::{Boolean, Count, Distance, InvalidWeight, NonNegative, One, Star};
use num_bigint::BigUint;

use super::{Receiver, Request, Start, Sum, Value, accuracy};
use crate::{Advice, Keyword, Listener, timed};

/// The most vertices of a cycle that a warning lists.
const LONGEST_CYCLE_SHOWN: usize = 20;

/// The probabilities that leave a state may miss 1 by this much, as when written with six digits.
const ROUNDED_PROBABILITIES: f64 = 1e-4;

/// An algebra over a range of the floats.
pub(super) trait Weight:
    Star + Copy + TryFrom<f64, Error = InvalidWeight> + Into<f64>
{
}

impl<A: Star + Copy + TryFrom<f64, Error = InvalidWeight> + Into<f64>> Weight for A {}

pub(super) struct Problem<'a> {
    listener: &'a dyn Listener,
    receiver: Receiver<'a>,
    input: &'a EdgeList,
    solver: Solver,
    /// Each edge is labelled with its place in the input.
    graph: Graph<usize>,
    /// The vertices where paths start, each with its value there. Only sums of floats have other
    /// than one vertex with the value 1.
    initial: Vec<(u32, f64)>,
    /// The vertices whose values are asked for.
    wanted: Vec<u32>,
}

impl<'a> Problem<'a> {
    pub(super) fn new(
        request: &Request,
        input: &'a EdgeList,
        solver: Solver,
        listener: &'a dyn Listener,
        receiver: Receiver<'a>,
    ) -> Result<Self> {
        let &Request { sum, method, target, .. } = request;
        let initial = initial_values(request, input)?;
        // A vertex that leads to the target then keeps all its edges, so that the solver can tell
        // whether their weights add up to 1.
        let needs_whole_rows = matches!(sum, Sum::Visits | Sum::Linear);
        let reached = |graph: &Graph<usize>, from: &[(u32, f64)]| {
            let from = from.iter().map(|&(vertex, _)| (vertex, Boolean(true)));
            let reached = solver.solve(&graph.map(|_| Boolean(true)), from);
            reached.map_err(|error| explain(input, error))
        };
        let edges = input.edges.iter().enumerate().map(|(edge, &(from, to))| (from, to, edge));
        let mut graph = Graph::from_edges(input.vertices.len(), edges);
        if let Some(target) = target.filter(|_| sum != Sum::Stationary) {
            // Cycles that cannot reach the target must cause no work, warning or error.
            let leads_there = reached(&graph.reversed(), &[(target, 1.0)])?;
            graph = graph.filter(|tail, head, _| {
                leads_there[if needs_whole_rows { tail } else { head } as usize].0
            });
        }
        let wanted = (0..)
            .zip(reached(&graph, &initial)?)
            .filter(|&(_, reached)| reached.0 || initial.is_empty())
            .map(|(vertex, _)| vertex)
            .filter(|&vertex| target.is_none_or(|only| only == vertex))
            .collect();
        // Set only now, so that a slow method does not slow the search for reached vertices.
        let solver = solver.with_method(method);
        Ok(Self { listener, receiver, input, solver, graph, initial, wanted })
    }

    fn source(&self) -> u32 {
        self.initial[0].0
    }

    pub(super) fn is_unanswered(&self) -> bool {
        self.wanted.is_empty()
    }

    pub(super) fn numbers<A: Weight>(&self) -> Result<()> {
        self.send_numbers(&self.solve(&self.weighted::<A>(|weight| weight)?)?)
    }

    /// As `numbers`, with a warning that names a cycle of this `sign` if values are unbounded.
    pub(super) fn lengths<A: Weight>(&self, sign: &str) -> Result<()> {
        // In floats, the cycle 0.1 + 0.2 − 0.3 has one sign or the other. In tenths it has none.
        let scale = decimal_scale(&self.input.weights);
        let graph = self.weighted::<A>(|w| scale.map_or(w, |scale| (w * scale).round()))?;
        let lengths = self.solve(&graph)?;
        if self.wanted.iter().any(|&vertex| lengths[vertex as usize].is_unbounded()) {
            let cycle = self.solver.improving_cycle(&graph, self.source());
            self.listener.warn(&match cycle.map_err(|error| explain(self.input, error))? {
                Some(cycle) => {
                    format!("lengths are unbounded behind the {sign} cycle {}", self.route(&cycle))
                }
                None => format!(
                    "lengths are unbounded, by an infinite weight, by overflow, \
                     or behind a cycle that may be {sign} only through rounding"
                ),
            });
        }
        let unscaled = lengths.into_iter().map(|length| length.into() / scale.unwrap_or(1.0));
        self.send_numbers(&unscaled.collect::<Vec<f64>>())
    }

    pub(super) fn visits(&self) -> Result<()> {
        let chain = self.weighted::<NonNegative>(|weight| weight)?;
        self.send_estimate(&self.estimate(|| self.solver.visits(&chain, self.initial.clone()))?)
    }

    pub(super) fn linear(&self) -> Result<()> {
        self.check_weights(|weight| {
            ensure!(weight.is_finite(), "the weight must be finite");
            Ok(())
        })?;
        let matrix = self.graph.map(|&edge| self.input.weights[edge]);
        let estimate = self.estimate(|| self.solver.linear(&matrix, self.initial.clone()))?;
        let is_finite = |&vertex: &u32| estimate.values()[vertex as usize].is_finite();
        ensure!(self.wanted.iter().all(is_finite), "the solution overflows a 64-bit float");
        accuracy::report_residual(self.listener, &estimate);
        self.send_estimate(&estimate)
    }

    pub(super) fn stationary(&self) -> Result<()> {
        let chain = self.weighted::<NonNegative>(|weight| weight)?;
        for state in 0..chain.vertex_count() as u32 {
            let total: f64 = chain.edges_from(state).map(|(_, weight)| weight.get()).sum();
            ensure!(
                total == 0.0 || (total - 1.0).abs() <= ROUNDED_PROBABILITIES,
                "the probabilities of leaving `{}` add up to {total}, and not to 1",
                self.input.vertices.name(state)
            );
        }
        self.send_estimate(&self.estimate(|| self.solver.stationary(&chain, self.initial.clone()))?)
    }

    pub(super) fn hops(&self) -> Result<()> {
        let hops = self.solve(&self.graph.map(|_| Distance::new(1)))?;
        self.send_numbers(&Vec::from_iter(
            hops.iter().map(|hops| hops.get().map_or(f64::INFINITY, |it| it as f64)),
        ))
    }

    pub(super) fn counts(&self) -> Result<()> {
        let counts = self.solve(&self.graph.map(|_| Count::<BigUint>::one()))?;
        self.send(self.wanted.iter().map(|&vertex| match &counts[vertex as usize] {
            Count::Exactly(count) => Value::Integer(count),
            _ => Value::Real(f64::INFINITY),
        }))
    }

    pub(super) fn expressions(&self) -> Result<()> {
        let solve = || self.solver.path_expressions(&self.graph, self.source());
        let expressions = timed(self.listener, "solve", solve);
        let expressions = expressions.map_err(|error| explain(self.input, error))?;
        self.listener.stat("expression nodes", &expressions.node_count());
        let EdgeList { vertices, edges, labels, edge_labels, .. } = self.input;
        let symbol = |&edge: &usize| match edge_labels.get(edge).copied().flatten() {
            Some(label) => symbol_for(labels.name(label).to_owned()),
            None => {
                let (from, to) = edges[edge];
                symbol_for(format!("{}->{}", vertices.name(from), vertices.name(to)))
            }
        };
        self.send(expressions.print(&self.wanted, symbol).map(Value::Expression))
    }

    pub(super) fn dominators(&self) -> Result<()> {
        let tree = timed(self.listener, "solve", || Dominators::new(&self.graph, self.source()));
        self.listener.stat("reducible", &tree.is_reducible());
        let parent = |&vertex| tree.immediate(vertex).unwrap_or(vertex);
        self.send(self.wanted.iter().map(parent).map(Value::Vertex))
    }

    fn weighted<A: Weight>(&self, scaled: impl Fn(f64) -> f64) -> Result<Graph<A>> {
        self.check_weights(|weight| Ok(A::try_from(scaled(weight)).map(drop)?))?;
        Ok(self
            .graph
            .map(|&edge| A::try_from(scaled(self.input.weights[edge])).expect("a checked weight")))
    }

    fn check_weights(&self, check: impl Fn(f64) -> Result<()>) -> Result<()> {
        self.input.edges.iter().zip(&self.input.weights).try_for_each(|(&(from, to), &weight)| {
            check(weight).with_context(|| {
                let [from, to] = [from, to].map(|vertex| quote(self.input.vertices.name(vertex)));
                format!("the edge {from} -> {to} has weight {weight}")
            })
        })
    }

    fn solve<A: Star>(&self, graph: &Graph<A>) -> Result<Vec<A>> {
        let values =
            timed(self.listener, "solve", || self.solver.single_source(graph, self.source()));
        values.map_err(|error| explain(self.input, error))
    }

    fn estimate(&self, solve: impl FnOnce() -> Result<Estimate, paths::Error>) -> Result<Estimate> {
        timed(self.listener, "solve", solve).map_err(|error| explain(self.input, error))
    }

    fn send_estimate(&self, estimate: &Estimate) -> Result<()> {
        accuracy::report_bounds(self.listener, estimate, &self.wanted, &self.input.vertices);
        self.send_numbers(estimate.values())
    }

    fn route(&self, cycle: &[u32]) -> String {
        let name = |&vertex| quote(self.input.vertices.name(vertex));
        let mut stops: Vec<_> = cycle.iter().take(LONGEST_CYCLE_SHOWN).map(name).collect();
        if cycle.len() > stops.len() {
            stops.push(format!("({} more)", cycle.len() - stops.len()).into());
        }
        stops.extend(cycle.first().map(name));
        stops.join(" -> ")
    }

    fn send_numbers<A: Copy + Into<f64>>(&self, values: &[A]) -> Result<()> {
        self.send(self.wanted.iter().map(|&vertex| Value::Real(values[vertex as usize].into())))
    }

    fn send<'c>(&self, values: impl Iterator<Item = Value<'c>>) -> Result<()> {
        (self.receiver)(&mut self.wanted.iter().copied().zip(values))
    }
}

/// The entries of c, once it is sure that the sum can start from them.
fn initial_values(request: &Request, input: &EdgeList) -> Result<Vec<(u32, f64)>> {
    match (&request.start, request.sum) {
        (&Start::At(source), _) => Ok(vec![(source, 1.0)]),
        (Start::Anywhere, Sum::Stationary) => Ok(Vec::new()),
        (Start::Anywhere, _) => {
            bail!(Advice::new("this algebra needs {}", [Keyword::From.alone()]))
        }
        (Start::Constants(constants), sum @ (Sum::Linear | Sum::Visits | Sum::Stationary)) => {
            for &(vertex, value) in constants {
                let name = input.vertices.name(vertex);
                ensure!(value.is_finite(), "the constant of `{name}` is not a finite number");
                ensure!(value >= 0.0 || sum == Sum::Linear, "the constant of `{name}` is negative");
            }
            let has_start = constants.iter().any(|&(_, value)| value != 0.0);
            ensure!(has_start || sum != Sum::Stationary, "a chain needs a constant above 0");
            ensure!(!constants.is_empty(), "no vertex has a constant");
            Ok(constants.clone())
        }
        (Start::Constants(_), _) => {
            bail!("only `linear`, `visits` and `stationary` take constants")
        }
    }
}

/// The solver's error, with the input's names for vertices.
fn explain(input: &EdgeList, error: paths::Error) -> anyhow::Error {
    let name = |vertex| input.vertices.name(vertex);
    if let Some(exhausted) = error.exhausted() {
        exhausted.into()
    } else if let Some(name) = error.singular_vertex().map(name) {
        anyhow::anyhow!("singular pivot at vertex `{name}`: the system has no unique solution")
    } else if let Some([a, b]) = error.separate_states().map(|states| states.map(name)) {
        let cause = format!(
            "the steady state depends on the start, as `{a}` and `{b}` never reach each other"
        );
        Advice::from(cause).then(Advice::new("; give it with {}", [Keyword::From.alone()])).into()
    } else {
        error.into()
    }
}

/// The least power of ten that makes all `weights` whole, if their sums then stay exact.
pub(super) fn decimal_scale(weights: &[f64]) -> Option<f64> {
    const EXACT_UP_TO: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    let total: f64 = weights.iter().filter(|w| w.is_finite()).map(|w| w.abs()).sum();
    (0..=18)
        .map(|digits| 10_u64.pow(digits) as f64)
        .take_while(|scale| total * scale < EXACT_UP_TO)
        .find(|scale| weights.iter().all(|&weight| (weight * scale).round() / scale == weight))
}

/// `name` as a symbol of an expression: in quotes, if it could be taken for notation.
fn symbol_for(name: String) -> String {
    let is_notation = |c: char| c.is_whitespace() || "()|*+?#=∅\"'".contains(c);
    if name.is_empty() || name == "eps" || name.contains(is_notation) {
        format!("\"{}\"", name.replace('"', "\"\""))
    } else {
        name
    }
}
