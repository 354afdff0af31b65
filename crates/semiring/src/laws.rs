//! Checks of the axioms on sample elements.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug};

use crate::{
    Algebra, Bounded, DivisionRing, Idempotent, KleeneAlgebra, Semiring, StarSemiring,
    TarjanAlgebra, Value,
};

/// A law that failed. It displays the elements that break it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    law: &'static str,
    elements: String,
}

impl Violation {
    /// The law's name in the paper, such as `A9D`, or that of the item that was misdeclared.
    pub fn law(&self) -> &'static str {
        self.law
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "law {} fails for {}", self.law, self.elements)
    }
}

impl core::error::Error for Violation {}

type Verdict = Result<(), Violation>;

fn require(law: &'static str, holds: bool, elements: impl Debug) -> Verdict {
    if holds { Ok(()) } else { Err(Violation { law, elements: format!("{elements:?}") }) }
}

/// Tests an algebra on every triple of some samples, in time cubic in their number.
///
/// There is a method for each trait. It checks the supertraits too, and its error is the first
/// [`Violation`].
///
/// ```
/// use cflreach_semiring::{Laws, Shortest};
///
/// Laws::on([-1.0, 2.0, 5.0].map(Shortest::new)).kleene_algebra().unwrap();
/// ```
#[derive(Clone, Debug)]
pub struct Laws<A> {
    samples: Vec<A>,
    equal: fn(&A, &A) -> bool,
}

impl<A: Algebra + Debug> Laws<A> {
    /// Checks on `samples`, 0 and 1.
    pub fn on(samples: impl IntoIterator<Item = A>) -> Self {
        let samples = [A::zero(), A::one()].into_iter().chain(samples).collect();
        Self { samples, equal: A::eq }
    }

    /// Compares with `equal` in place of `==`, to allow for rounding.
    #[must_use]
    pub fn with_equality(self, equal: fn(&A, &A) -> bool) -> Self {
        Self { equal, ..self }
    }

    /// A1, A2, A4 to A8, and the optional declarations of [`Algebra`].
    pub fn algebra(&self) -> Verdict {
        let (zero, one, eq) = (A::zero(), A::one(), self.equal);
        self.all("A1", |[x, y, z]| eq(&x.plus(y).plus(z), &x.plus(&y.plus(z))))?;
        self.all("A2", |[x, y]| eq(&x.plus(y), &y.plus(x)))?;
        self.all("A4", |[x]| eq(&x.plus(&zero), x))?;
        self.all("A5", |[x, y, z]| eq(&x.times(y).times(z), &x.times(&y.times(z))))?;
        self.all("A6", |[x]| eq(&x.times(&zero), &zero) && eq(&zero.times(x), &zero))?;
        self.all("A7", |[x]| eq(&x.times(&one), x) && eq(&one.times(x), x))?;
        self.all("A8", |[x, y, z]| eq(&x.times(&y.plus(z)), &x.times(y).plus(&x.times(z))))?;
        self.declarations()
    }

    fn declarations(&self) -> Verdict {
        let (eq, ranked) = (self.equal, A::one().rank().is_some());
        self.all("Add", |[x, y]| eq(&(x.clone() + y.clone()), &x.plus(y)))?;
        self.all("Mul", |[x, y]| eq(&(x.clone() * y.clone()), &x.times(y)))?;
        self.all("is_zero", |[x]| x.is_zero() == (*x == A::zero()))?;
        self.all("rank", |[x]| x.rank().is_some() == ranked)?;
        self.all("rank", |[x, y]| !ranked || x.rank() > y.rank() || eq(&x.plus(y), x))?;
        self.all("ITERABLE", |[x]| !A::ITERABLE || eq(&x.plus(x), x))?;
        self.all("COMMUTATIVE", |[x, y]| !A::COMMUTATIVE || eq(&x.times(y), &y.times(x)))?;
        self.all("is_close_to", |[x]| x.is_close_to(x))?;
        self.all("is_unbounded", |[x, y]| {
            let swallows = || y.is_zero() || (eq(&x.times(y), x) && eq(&y.times(x), x));
            !x.is_unbounded() || (eq(&x.plus(y), x) && swallows())
        })?;
        let is_semiring = ranked || A::ITERABLE || A::COMMUTATIVE;
        if is_semiring { self.right_distributivity() } else { Ok(()) }
    }

    /// The laws of [`Idempotent`].
    pub fn idempotent(&self) -> Verdict
    where
        A: Idempotent,
    {
        self.algebra()?;
        self.all("A3", |[x]| (self.equal)(&x.plus(x), x))?;
        // Every pair in the order has the form x ≤ x + y.
        self.all("A9", |[x, y, z]| self.below(&x.times(z), &x.plus(y).times(z)))
    }

    /// The laws of [`Semiring`].
    pub fn semiring(&self) -> Verdict
    where
        A: Semiring,
    {
        self.algebra()?;
        self.right_distributivity()
    }

    fn right_distributivity(&self) -> Verdict {
        let eq = self.equal;
        self.all("A9D", |[x, y, z]| eq(&x.plus(y).times(z), &x.times(z).plus(&y.times(z))))
    }

    /// The laws of [`TarjanAlgebra`], A1 to A11. A10 is checked up to the eighth power.
    pub fn tarjan_algebra(&self) -> Verdict
    where
        A: TarjanAlgebra,
    {
        self.idempotent()?;
        self.all("A10", |[x]| {
            x.star().is_ok_and(|star| powers(x).take(9).all(|power| self.below(&power, &star)))
        })?;
        self.all("A11", |[x, y, z]| {
            !self.below(&z.times(x).plus(y), z)
                || x.star().is_ok_and(|star| self.below(&y.times(&star), z))
        })
    }

    /// The laws of [`StarSemiring`].
    pub fn star_semiring(&self) -> Verdict
    where
        A: StarSemiring,
    {
        self.semiring()?;
        self.all("A10D", |[x]| {
            let Ok(star) = x.star() else { return !x.is_zero() };
            [star.times(x), x.times(&star)].iter().all(|y| (self.equal)(&A::one().plus(y), &star))
        })
    }

    /// The laws of [`KleeneAlgebra`]. A11 implies A11D.
    pub fn kleene_algebra(&self) -> Verdict
    where
        A: KleeneAlgebra,
    {
        self.tarjan_algebra()?;
        self.star_semiring()
    }

    /// The laws of [`Bounded`], in time proportional to the bound.
    pub fn bounded(&self) -> Verdict
    where
        A: Bounded,
    {
        self.idempotent()?;
        self.all("AB", |[x]| {
            let mut powers = powers(x);
            let first = powers.by_ref().take(A::BOUND as usize + 1);
            let sum = first.fold(A::zero(), |sum, power| sum.plus(&power));
            let star = crate::star_by_squaring(x);
            powers.next().is_some_and(|next| self.below(&next, &sum))
                && self.below(&star.times(x), &star)
        })
    }

    /// The laws of [`DivisionRing`].
    pub fn division_ring(&self) -> Verdict
    where
        A: DivisionRing,
    {
        self.semiring()?;
        let (one, eq) = (A::one(), self.equal);
        self.all("A3I", |[x]| eq(&x.plus(&x.negated()), &A::zero()))?;
        self.all("A10I", |[x]| match x.inverse() {
            Some(inverse) => eq(&x.times(&inverse), &one) && eq(&inverse.times(x), &one),
            None => x.is_zero(),
        })
    }

    /// The laws of [`Value`], for `values` under the samples. Values are compared with `==`.
    pub fn value<V: Value<A> + Debug>(&self, values: &[V]) -> Verdict {
        let unreached = V::unreached();
        self.all("apply", |[x]| unreached.apply(x) == unreached)?;
        for u in values {
            require("join", u.join(&unreached) == *u, u)?;
            require("apply", u.apply(&A::one()) == *u && u.apply(&A::zero()) == unreached, u)?;
            self.all("apply", |[x, y]| {
                u.apply(&x.times(y)) == u.apply(x).apply(y)
                    && u.apply(&x.plus(y)) == u.apply(x).join(&u.apply(y))
            })?;
            for v in values {
                let associates = |w| u.join(v).join(w) == u.join(&v.join(w));
                require("join", u.join(v) == v.join(u) && values.iter().all(associates), [u, v])?;
            }
        }
        Ok(())
    }

    fn below(&self, x: &A, y: &A) -> bool {
        (self.equal)(&x.plus(y), y)
    }

    /// Requires `holds` of every `N`-tuple of samples.
    fn all<const N: usize>(&self, law: &'static str, holds: impl Fn([&A; N]) -> bool) -> Verdict {
        let base = self.samples.len();
        (0..base.pow(N as u32)).try_for_each(|number| {
            let tuple = core::array::from_fn(|i| &self.samples[number / base.pow(i as u32) % base]);
            require(law, holds(tuple), tuple)
        })
    }
}

/// `1, x, x², …`
fn powers<A: Algebra>(x: &A) -> impl Iterator<Item = A> {
    core::iter::successors(Some(A::one()), |power| Some(power.times(x)))
}
