//! From a named sum and a file's numbers to the elements of an algebra, and back.

use anyhow::{Context as _, Result};
use cflreach::cfl::EdgeId;
use cflreach::formats::{LabelledGraph, quote};
use cflreach::semiring::{
    Count, Distance, InvalidWeight, NonNegative, One, Reliable, Shortest, StarSemiring, Widest,
    Zero,
};
use num_bigint::BigUint;

use super::Sum;
use super::problem::decimal_scale;
use crate::write::Number;

/// An algebra whose elements are shown as numbers.
pub(super) trait Shown: StarSemiring + Send + Sync + 'static {
    /// Its number, for weights that were multiplied by `scale`. `None` if that is too large to be known.
    fn number(&self, scale: f64) -> Option<Number<'_>>;
}

impl Shown for Distance {
    #[inline]
    fn number(&self, scale: f64) -> Option<Number<'_>> {
        match self.get() {
            Some(whole) if scale == 1.0 => Some(Number::Whole(whole)),
            Some(whole) => Some(Number::Real(whole as f64 / scale)),
            None => self.is_zero().then_some(Number::Real(f64::INFINITY / scale)),
        }
    }
}

impl Shown for Count<BigUint> {
    fn number(&self, _: f64) -> Option<Number<'_>> {
        Some(if let Self::Exactly(count) = self {
            Number::Count(count)
        } else {
            Number::Real(f64::INFINITY)
        })
    }
}

macro_rules! shown_as_real {
    ($($algebra:ty),*) => {$(
        impl Shown for $algebra {
            #[inline]
            fn number(&self, scale: f64) -> Option<Number<'_>> {
                Some(Number::Real(self.get() / scale))
            }
        }
    )*};
}

shown_as_real!(Shortest, Widest, Reliable, NonNegative);

/// Work that can be done in any algebra.
pub(super) trait Task {
    type Output;

    fn run<A: Shown>(self, weight: &dyn Fn(EdgeId) -> A, scale: f64) -> Result<Self::Output>;
}

/// Does `task` in the algebra of `sum`, which [takes a grammar](Sum::takes_grammar).
pub(super) fn run<T: Task>(sum: Sum, file: &LabelledGraph, task: T) -> Result<T::Output> {
    match sum {
        Sum::Hops => task.run(&|_| Distance::new(1), 1.0),
        Sum::Count => task.run(&|_| Count::<BigUint>::one(), 1.0),
        Sum::Widest => on_reals::<Widest, T>(file, task),
        Sum::Reliable => on_reals::<Reliable, T>(file, task),
        Sum::Visits => on_reals::<NonNegative, T>(file, task),
        _ => {
            check::<Shortest>(file)?;
            // The longest path is the shortest by the negated weights.
            let (sign, decimals) =
                (if sum == Sum::Longest { -1.0 } else { 1.0 }, decimal_scale(&file.weights));
            let scale = sign * decimals.unwrap_or(1.0);
            let scaled = |weight: f64| {
                if decimals.is_some() { (weight * scale).round() } else { weight * scale }
            };
            let length = |edge: EdgeId| scaled(file.weights[edge.index()]);
            if decimals.is_some()
                && file.weights.iter().all(|&weight| (0.0..f64::INFINITY).contains(&scaled(weight)))
            {
                task.run(&|edge| Distance::new(length(edge) as u64), scale)
            } else {
                task.run(&|edge| Shortest::new(length(edge)), scale)
            }
        }
    }
}

fn on_reals<A: Shown + TryFrom<f64, Error = InvalidWeight>, T: Task>(
    file: &LabelledGraph,
    task: T,
) -> Result<T::Output> {
    check::<A>(file)?;
    task.run(&|edge| A::try_from(file.weights[edge.index()]).expect("a checked weight"), 1.0)
}

/// A reader refuses a bad weight with its line. This is for those that come in other ways.
fn check<A: TryFrom<f64, Error = InvalidWeight>>(file: &LabelledGraph) -> Result<()> {
    let is_bad = |weight: Option<&f64>| weight.is_none_or(|&weight| A::try_from(weight).is_err());
    if file.weights.len() >= file.graph.edge_count()
        && !file.weights.iter().any(|weight| is_bad(Some(weight)))
    {
        return Ok(());
    }
    for edge in file.graph.edges() {
        for weight in file
            .graph
            .edge_ids(edge)
            .map(|id| file.weights.get(id.index()))
            .filter(|&it| is_bad(it))
        {
            let [from, to] = [edge.from, edge.to].map(|vertex| quote(file.vertices.name(vertex)));
            let weight =
                *weight.with_context(|| format!("the edge {from} -> {to} has no weight"))?;
            A::try_from(weight)
                .with_context(|| format!("the edge {from} -> {to} has weight {weight}"))?;
        }
    }
    Ok(())
}
