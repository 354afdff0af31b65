//! The user's graph, and the two ways in which a chart explores its callees.

use cflreach_fastset::Exhausted;
use cflreach_paths::semiring::{Algebra, StarSemiring, Zero};

use crate::Error;
use crate::chart::{Cost, ItemId, Leg, LegOf, Space, Way};
use crate::nested::{Call, Step};

/// A graph with calls and weights, which is explored on demand. Nodes are small numbers: tables grow to the
/// largest. A node may be asked about many times, and must always give the same answer.
///
/// A path through a call weighs the call's own weight, then the path from its entry to an exit, then the return.
///
/// ```
/// use cflreach_summarize::weighted::{Call, Step, WeightedGraph, semiring::Distance};
/// use cflreach_summarize::{Context, Error, Solver};
///
/// /// Node 0 calls node 1, whose callee ends at 2 and returns to 3.
/// struct Tiny;
///
/// impl WeightedGraph for Tiny {
///     type Weight = Distance;
///     type Error = Error;
///
///     fn steps(&mut self, node: u32, steps: &mut Vec<(Step, Distance)>) -> Result<(), Error> {
///         match node {
///             0 => steps.push((Step::Call(Call::new(1, 0, 3)), Distance::new(1))),
///             1 => steps.push((Step::Local(2), Distance::new(10))),
///             _ => {}
///         }
///         Ok(())
///     }
///
///     fn is_exit(&self, node: u32) -> bool {
///         node == 2
///     }
///
///     fn returns(&mut self, call: Call, _: u32, ends: &mut Vec<(u32, Distance)>) -> Result<(), Error> {
///         ends.push((call.resume, Distance::new(100)));
///         Ok(())
///     }
/// }
///
/// let summaries = Solver::new().summarize_weighted(&mut Tiny, &[0], Context::Same)?;
/// assert_eq!(summaries.nodes(), [0, 3]);
/// assert!(summaries.graph().edges().eq([(0, 1, &Distance::new(111))]));
/// # Ok::<(), Error>(())
/// ```
pub trait WeightedGraph {
    /// The algebra.
    type Weight: StarSemiring + 'static;
    /// What a method of the graph, or the solver, may fail with.
    type Error: From<Error>;

    /// Appends the local edges and calls of `node`. The solver only hands a call's `bracket` and `resume` on to
    /// [`returns`](Self::returns).
    ///
    /// # Errors
    /// Any error ends the work, and comes back whole.
    fn steps(
        &mut self,
        node: u32,
        steps: &mut Vec<(Step, Self::Weight)>,
    ) -> Result<(), Self::Error>;

    /// Whether some call may end at `node`.
    fn is_exit(&self, node: u32) -> bool;

    /// Appends each node to which `call` returns from `exit`.
    ///
    /// # Errors
    /// As for [`steps`](Self::steps).
    fn returns(
        &mut self,
        call: Call,
        exit: u32,
        ends: &mut Vec<(u32, Self::Weight)>,
    ) -> Result<(), Self::Error>;

    /// The memory that it has taken while it was explored, which counts against the budget.
    fn bytes(&self) -> usize {
        0
    }
}

/// Why a chart stopped.
pub(super) enum Stop<E> {
    Failed(E),
    /// A weight improves on the path before it, so Knuth's search is not valid.
    Improving,
}

impl<E: From<Error>> From<Exhausted> for Stop<E> {
    fn from(exhausted: Exhausted) -> Self {
        Self::Failed(Error::from(exhausted).into())
    }
}

/// What a chart does with the weights of steps.
pub(super) trait Method<A>: Default {
    type Cost: Cost;
    type Mark: Clone;

    /// The cost and the mark of a step, or `None` if the method is not valid with this weight.
    fn split(weight: A) -> Option<(Self::Cost, Self::Mark)>;

    fn note(&mut self, _item: ItemId, _way: &Way<Self::Mark>) {}

    fn bytes(&self) -> usize {
        0
    }
}

/// A weight of an algebra that has ranks, as a cost.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Ranked<A>(pub A);

impl<A: Algebra> Cost for Ranked<A> {
    type Rank = u64;

    #[inline]
    fn nothing() -> Self {
        Self(A::one())
    }

    #[inline]
    fn then(&self, next: &Self) -> Self {
        Self(self.0.times(&next.0))
    }

    #[inline]
    fn rank(&self) -> u64 {
        self.0.rank().unwrap_or(u64::MAX)
    }
}

/// The cost of an item is its sum.
#[derive(Default)]
pub(super) struct Best;

impl<A: Algebra> Method<A> for Best {
    type Cost = Ranked<A>;
    type Mark = ();

    #[inline]
    fn split(weight: A) -> Option<(Ranked<A>, ())> {
        (weight.rank() >= A::one().rank()).then_some((Ranked(weight), ()))
    }
}

/// The chart only finds the items, and all ways to each. Those are the terms of its equation.
pub(super) struct AllWays<A>(pub(super) Vec<(ItemId, Way<A>)>);

impl<A> Default for AllWays<A> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<A: Clone> Method<A> for AllWays<A> {
    type Cost = ();
    type Mark = A;

    fn split(weight: A) -> Option<((), A)> {
        Some(((), weight))
    }

    fn note(&mut self, item: ItemId, way: &Way<A>) {
        self.0.push((item, way.clone()));
    }

    /// The equations will take as much again.
    fn bytes(&self) -> usize {
        2 * self.0.capacity() * size_of::<(ItemId, Way<A>)>()
    }
}

/// A graph as a chart explores it. A step that weighs 0 is no path, and is left out.
pub(super) struct Frames<'g, G: WeightedGraph + ?Sized, M> {
    pub(super) graph: &'g mut G,
    pub(super) method: M,
    /// What the caller of the chart holds.
    pub(super) other_bytes: usize,
    steps: Vec<(Step, G::Weight)>,
    ends: Vec<(u32, G::Weight)>,
}

impl<'g, G: WeightedGraph + ?Sized, M: Method<G::Weight>> Frames<'g, G, M> {
    pub(super) fn new(graph: &'g mut G) -> Self {
        Self { graph, method: M::default(), other_bytes: 0, steps: Vec::new(), ends: Vec::new() }
    }

    #[inline]
    fn leg(to: u32, weight: G::Weight) -> Result<LegOf<Self>, Stop<G::Error>> {
        let (cost, mark) = M::split(weight).ok_or(Stop::Improving)?;
        Ok(Leg { to, cost, mark })
    }
}

impl<G: WeightedGraph + ?Sized, M: Method<G::Weight>> Space for Frames<'_, G, M> {
    type Node = u32;
    type Call = Call;
    type Cost = M::Cost;
    type Mark = M::Mark;
    type Error = Stop<G::Error>;

    #[inline]
    fn steps(
        &mut self,
        node: u32,
        steps: &mut Vec<(LegOf<Self>, Option<Call>)>,
    ) -> Result<(), Self::Error> {
        self.graph.steps(node, &mut self.steps).map_err(Stop::Failed)?;
        for (step, weight) in self.steps.drain(..).filter(|(_, weight)| !weight.is_zero()) {
            steps.push(match step {
                Step::Local(to) => (Self::leg(to, weight)?, None),
                Step::Call(call) => (Self::leg(call.entry, weight)?, Some(call)),
            });
        }
        Ok(())
    }

    #[inline]
    fn is_exit(&self, node: u32) -> bool {
        self.graph.is_exit(node)
    }

    #[inline]
    fn returns(
        &mut self,
        call: Call,
        exit: u32,
        returns: &mut Vec<LegOf<Self>>,
    ) -> Result<(), Self::Error> {
        self.graph.returns(call, exit, &mut self.ends).map_err(Stop::Failed)?;
        while let Some((to, weight)) = self.ends.pop() {
            if !weight.is_zero() {
                returns.push(Self::leg(to, weight)?);
            }
        }
        Ok(())
    }

    #[inline]
    fn note(&mut self, item: ItemId, way: &Way<M::Mark>) {
        self.method.note(item, way);
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.graph.bytes() + self.method.bytes() + self.other_bytes
    }
}
