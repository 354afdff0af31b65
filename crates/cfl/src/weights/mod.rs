//! Sums over the accepted paths.
//!
//! The Boolean engines find the edges that lie on an accepted path. The product of those with the grammar is a
//! graph with calls, which `cflreach-summarize` turns into a plain graph. Each source is then a problem on that
//! for `cflreach-paths`.

mod bodies;
mod compiled;
mod edges;
mod error;
mod sums;
mod written;

use std::borrow::Cow;

use cflreach_summarize::weighted::semiring::StarSemiring;

use self::compiled::Compiled;
use self::edges::WeightedEdges;
pub use self::error::SumError;
pub use self::sums::{SumRows, Sums};
use self::written::Written;
use crate::problem::Problem;
use crate::request::Request;
use crate::{EdgeId, plan};

pub(crate) fn sums<A: StarSemiring + 'static>(
    problem: &Problem<'_>,
    request: &Request,
    weight: impl Fn(EdgeId) -> A,
) -> Result<Sums<A>, SumError> {
    let (graph, product) =
        (problem.graph, problem.fitted.product(Cow::Borrowed(problem.graph), false));
    let is_idempotent = A::ITERABLE || A::one().rank().is_some();
    // The machine lacks only rules that no path can use.
    let is_walked = |backwards| product.directions().any(|side| side == backwards);
    let edges = if plan::is_slice_worthwhile(problem, request, is_idempotent) {
        let slice = plan::slice(problem, request)?;
        let identified =
            slice.iter().flat_map(|&edge| graph.edge_ids(edge).map(move |id| (edge, id)));
        WeightedEdges::new(graph.vertex_count(), identified, weight, is_walked)
    } else {
        WeightedEdges::new(graph.vertex_count(), graph.identified_edges(), weight, is_walked)
    };
    if is_idempotent {
        Sums::new(&mut Compiled::new(product, edges), graph, request)
    } else {
        Sums::new(&mut Written::new(problem, edges), graph, request)
    }
}
