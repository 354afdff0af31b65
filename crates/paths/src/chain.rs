//! The shape of a Markov chain, which decides where it stays in the long run.
//!
//! A *closed class* is a strong component that no edge leaves. The chain ends in one of them, and
//! within it spends time in proportion to the visits on one round trip from any of its states.

use cflreach_semiring::DivisionRing;

use crate::components::Components;
use crate::graph::Places;
use crate::pivoting::solve_exactly;
use crate::{Budget, Error, Graph};

pub(crate) struct ClosedClasses<'a, L> {
    chain: &'a Graph<L>,
    /// The states of each class.
    pub(crate) members: Vec<Vec<u32>>,
}

impl<'a, L: Clone> ClosedClasses<'a, L> {
    /// Those that `starts` reach in a chain without edges of weight 0. Without a start, the whole
    /// chain must have at most one.
    pub(crate) fn new(chain: &'a Graph<L>, starts: &[u32]) -> Result<Self, Error> {
        let all = Vec::from_iter(chain.vertices());
        let components = Components::new(chain, if starts.is_empty() { &all } else { starts });
        let stays = |&v: &u32| chain.successors(v).iter().all(|&w| components.are_together(v, w));
        let closed = components.iter().filter(|members| members.iter().all(stays));
        let members = Vec::from_iter(closed.map(<[u32]>::to_vec));
        match &members[..] {
            [.., b, a] if starts.is_empty() => Err(Error::start_needed([a[0], b[0]])),
            _ => Ok(Self { chain, members }),
        }
    }

    /// The chain up to where it enters a class, or `None` if there is no choice of class.
    pub(crate) fn approach(&self) -> Option<Graph<L>> {
        (self.members.len() > 1).then(|| {
            let mut is_closed = vec![false; self.chain.vertex_count()];
            self.members.iter().flatten().for_each(|&state| is_closed[state as usize] = true);
            self.chain.filter(|tail, _, _| !is_closed[tail as usize])
        })
    }

    /// Each class alone, numbered as its members are listed. What led back to its first state leads
    /// to one more vertex, so a path from vertex 0 is one round trip.
    pub(crate) fn round_trips(&self) -> impl Iterator<Item = (&[u32], Graph<L>)> {
        let mut places = Places::new(self.chain.vertex_count());
        self.members.iter().map(move |members| {
            let label = |edge: usize| self.chain.labels()[edge].clone();
            let (class, end) = (places.subgraph(self.chain, label, members), members.len() as u32);
            let cut =
                || class.edges().map(|(u, v, label)| (u, if v == 0 { end } else { v }, label));
            (&members[..], Graph::collect(members.len() + 1, cut))
        })
    }
}

/// `chain` without its edges of weight 0, and with each weight divided by the `total` of its tail.
pub(crate) fn with_shares<L, T>(
    chain: &Graph<L>,
    total: impl Fn(u32) -> T,
    share: impl Fn(&L, &T) -> Option<L>,
) -> Graph<L> {
    let mut shares = Graph::with_capacity(chain.vertex_count(), chain.edge_count());
    for tail in chain.vertices() {
        let total = total(tail);
        for (head, weight) in chain.edges_from(tail) {
            share(weight, &total).into_iter().for_each(|share| shares.push_edge(head, share));
        }
        shares.finish_vertex();
    }
    shares
}

pub(crate) fn stationary_exactly<A: DivisionRing>(
    chain: &Graph<A>,
    initial: Vec<(u32, A)>,
    budget: &Budget,
) -> Result<Vec<A>, Error> {
    fn sum<'a, A: DivisionRing + 'a>(terms: impl IntoIterator<Item = &'a A>) -> A {
        terms.into_iter().fold(A::zero(), |sum, term| sum.plus(term))
    }
    let share = |part: &A, whole: &A| Some(part.times(&whole.inverse()?)).filter(|x| !x.is_zero());
    let chain = with_shares(chain, |v| sum(chain.edges_from(v).map(|edge| edge.1)), share);
    let starts = Vec::from_iter(initial.iter().filter(|it| !it.1.is_zero()).map(|it| it.0));
    let classes = ClosedClasses::new(&chain, &starts)?;
    let whole = sum(initial.iter().map(|it| &it.1));
    let arrivals = classes.approach().map(|it| solve_exactly(&it, initial, budget)).transpose()?;

    let mut shares = vec![A::zero(); chain.vertex_count()];
    for (members, trip) in classes.round_trips() {
        let arrived = |all: &Vec<A>| share(&sum(members.iter().map(|&v| &all[v as usize])), &whole);
        let chance = arrivals.as_ref().map_or(Some(A::one()), arrived).unwrap_or_else(A::zero);
        // The last vertex is no state, and has no cycle that could be singular.
        let visits = solve_exactly(&trip, vec![(0, A::one())], budget);
        let visits = visits.map_err(|error| error.renamed(members))?;
        let scale = share(&chance, &sum(&visits[..members.len()])).unwrap_or_else(A::zero);
        members
            .iter()
            .zip(&visits)
            .for_each(|(&v, visits)| shares[v as usize] = visits.times(&scale));
    }
    Ok(shares)
}
