//! Sums over the paths of a graph with calls, in any semiring. The product need not commute.
//!
//! [`Solver::summarize_weighted`] replaces each call by edges that carry the sums through its callee. What is
//! left is a plain graph, for `cflreach-paths`. [`Solver::sums`] and [`Solver::pushdown_sum`] do both steps for
//! machines and for pushdown systems.
//!
//! What an [`Algebra`](semiring::Algebra) declares decides the method, so none is used where it is unsound.
//!
//! | The algebra | Method | Cost |
//! |---|---|---|
//! | Has a `rank`, and no weight ranks below 1 | Knuth, *A generalization of Dijkstra's algorithm* (1977) | O(e m log m), for e entries that each reach m edges |
//! | Any, where calls do not recurse | One path problem for each strong component, in the order of dependence | That of `cflreach-paths` |
//! | `COMMUTATIVE` | Newton's method: Esparza, Kiefer and Luttenberger, *Newtonian program analysis* (2010) | A path problem for each step. For numbers a step gains at least a bit, in the end |
//! | Any other | Rounds of path problems, as in Lal and Reps, *Improving pushdown system model checking* (2006) | A path problem for each round |
//!
//! Rounds are limited, generously if the algebra is `ITERABLE`. A sum that has not settled by then is an
//! [error that names its place](Error::unsettled). In an algebra that has an element for it, such as the ∞ of
//! counts or the −∞ of lengths, a sum without bound is that element.
//!
//! Where a recursion of probabilities is critical, as a fair branching process is, floats allow about 7 digits.

mod equations;
mod flatten;
mod frames;
mod machines;

pub use cflreach_paths::{self as paths, semiring};

use self::semiring::StarSemiring;
pub use crate::nested::{Call, Step};
use crate::{Context, Error, Solver};

pub use self::flatten::WeightedSummaries;
pub use self::frames::{Ranked, WeightedGraph};

impl Solver {
    /// The part of `graph` that `roots` reach, with its calls replaced by sums. [`WeightedGraph`] has an example.
    ///
    /// With [`Context::Any`], a call also stays as an edge to its entry, so paths may end inside of callees.
    ///
    /// # Errors
    /// The graph's own, a sum that does not converge, or a budget that ran out.
    pub fn summarize_weighted<G: WeightedGraph + ?Sized>(
        &self,
        graph: &mut G,
        roots: &[u32],
        context: Context,
    ) -> Result<WeightedSummaries<G::Weight>, G::Error> {
        flatten::summarize(graph, roots, context, self.budget())
    }

    /// For each vertex of `rsm`, the sum over the runs to it from `source`.
    ///
    /// `weight` is given the ends of an edge and its own whole weight, which may serve as a key. Calls and returns
    /// weigh 1.
    ///
    /// ```
    /// use cflreach_summarize::weighted::semiring::NonNegative;
    /// use cflreach_summarize::{Context, RsmBuilder, Solver};
    ///
    /// // A procedure that returns with a chance of 40%, and else calls itself twice.
    /// let mut builder = RsmBuilder::new();
    /// let split = builder.component("split");
    /// let (start, end) = (builder.entry(split, "start"), builder.exit(split, "end"));
    /// builder.weighted_edge(start, end, 40);
    /// let mut last = (start, 60);
    /// for name in ["first", "second"] {
    ///     let call_box = builder.call_box(split, split, name);
    ///     let port = builder.call_port(call_box, start);
    ///     builder.weighted_edge(last.0, port, last.1);
    ///     last = (builder.return_port(call_box, end), 100);
    /// }
    /// builder.weighted_edge(last.0, end, last.1);
    ///
    /// let chance = |_, _, percent| NonNegative::new(percent as f64 / 100.0);
    /// let sums = Solver::new().sums(&builder.build()?, start, Context::Same, chance)?;
    /// assert!((sums[end as usize].get() - 2.0 / 3.0).abs() < 1e-12);
    /// # Ok::<(), cflreach_summarize::Error>(())
    /// ```
    ///
    /// # Errors
    /// The machine has no such vertex, a sum does not converge, or the budget ran out.
    pub fn sums<A: StarSemiring + 'static>(
        &self,
        rsm: &crate::Rsm,
        source: u32,
        context: Context,
        weight: impl Fn(u32, u32, u64) -> A,
    ) -> Result<Vec<A>, Error> {
        machines::sums(rsm, source, context, weight, self.budget())
    }

    /// The sum over the runs of `system` from a configuration of `from` to one of `to`. `weight` is given the
    /// place of a rule among [`Pushdown::rules`](crate::Pushdown::rules).
    ///
    /// Each run counts once, however many ways the sets' automata have to accept its ends. For that they are made
    /// deterministic, unless the algebra has a `rank` or is `ITERABLE`.
    ///
    /// ```
    /// use cflreach_summarize::weighted::semiring::Count;
    /// use cflreach_summarize::{Configurations, PushdownBuilder, Rule, Solver};
    ///
    /// let mut builder = PushdownBuilder::new();
    /// let (state, a, b) = (builder.state("p"), builder.symbol("a"), builder.symbol("b"));
    /// builder.rule(Rule::replace(state, a, state, [b, b]));
    /// builder.rule(Rule::pop(state, b, state)).rule(Rule::pop(state, b, state));
    /// let system = builder.build()?;
    ///
    /// let [from, to] = [&[a][..], &[]].map(|stack| Configurations::single(&system, state, stack));
    /// let runs = Solver::new().pushdown_sum(&system, &from, &to, |_| Count::Exactly(1_u64))?;
    /// assert_eq!(runs, Count::Exactly(4));
    /// # Ok::<(), cflreach_summarize::Error>(())
    /// ```
    ///
    /// # Errors
    /// A set belongs to another system, the sum does not converge, or the budget ran out.
    pub fn pushdown_sum<A: StarSemiring + 'static>(
        &self,
        system: &crate::Pushdown,
        from: &crate::Configurations,
        to: &crate::Configurations,
        weight: impl Fn(usize) -> A,
    ) -> Result<A, Error> {
        machines::pushdown_sum(system, [from, to], weight, self.budget())
    }
}
