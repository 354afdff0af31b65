//! Linear constant propagation, the IDE problem of Sagiv, Reps and Horwitz (1996).

mod language;

use std::convert::Infallible;

use cflreach_dataflow::semiring::{self, Bounded, Idempotent, Semiring, Singular, Star, Value};
use cflreach_dataflow::{Analysis, Edge, Error, Flow, FlowResult, Ide, Solver};
use language::{Code, Kind, Variable};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Constant {
    Unreached,
    Is(i64),
    Varies,
}

/// What a linear assignment, or a join of several, does to a value. Where a number overflows, it varies.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Linear {
    NoPath,
    /// x ↦ ax + b.
    Line(i64, i64),
    /// The join of two lines that cross here. Any other x varies.
    Point(i64, i64),
    Varies,
}

impl Linear {
    fn at(self, x: i64) -> Option<i64> {
        match self {
            Self::Line(a, b) => a.checked_mul(x)?.checked_add(b),
            Self::Point(only, y) => (x == only).then_some(y),
            Self::NoPath | Self::Varies => None,
        }
    }

    /// `None` if it always varies.
    fn joined(self, other: Self) -> Option<Self> {
        let x = match (self, other) {
            (Self::NoPath, only) | (only, Self::NoPath) => return Some(only),
            _ if self == other => return Some(self),
            (Self::Line(a, b), Self::Line(c, d)) => {
                d.checked_sub(b)?.checked_div(a.checked_sub(c)?)?
            }
            (Self::Point(x, _), _) | (_, Self::Point(x, _)) => x,
            _ => return None,
        };
        self.at(x).filter(|&y| other.at(x) == Some(y)).map(|y| Self::Point(x, y))
    }

    /// `None` if it always varies.
    fn then(self, next: Self) -> Option<Self> {
        match (self, next) {
            (Self::NoPath, _) | (_, Self::NoPath) => Some(Self::NoPath),
            (_, Self::Line(0, _)) => Some(next),
            (Self::Line(0, b), _) => Some(Self::Line(0, next.at(b)?)),
            (Self::Line(a, b), Self::Line(c, _)) => {
                Some(Self::Line(a.checked_mul(c)?, next.at(b)?))
            }
            (Self::Line(a, b), Self::Point(middle, y)) => {
                let x = middle.checked_sub(b)?.checked_div(a)?;
                (self.at(x) == Some(middle)).then_some(Self::Point(x, y))
            }
            (Self::Point(x, y), _) => Some(Self::Point(x, next.at(y)?)),
            _ => None,
        }
    }
}

semiring::operations! {
    impl[] Linear;
    zero = Linear::NoPath;
    one = Linear::Line(1, 0);
    plus(f, g) = f.joined(*g).unwrap_or(Linear::Varies);
    times(f, g) = f.then(*g).unwrap_or(Linear::Varies);
    const ITERABLE: bool = true;
}

impl Idempotent for Linear {}
impl Semiring for Linear {}

impl Bounded for Linear {
    const BOUND: u32 = 2;
}

impl Star for Linear {
    fn star(&self) -> Result<Self, Singular> {
        Ok(semiring::star_by_squaring(self))
    }
}

impl Value<Linear> for Constant {
    fn unreached() -> Self {
        Self::Unreached
    }

    fn join(&self, other: &Self) -> Self {
        match (*self, *other) {
            (Self::Unreached, only) | (only, Self::Unreached) => only,
            (a, b) => {
                if a == b {
                    a
                } else {
                    Self::Varies
                }
            }
        }
    }

    fn apply(&self, function: &Linear) -> Self {
        match (*self, *function) {
            (Self::Unreached, _) | (_, Linear::NoPath) => Self::Unreached,
            (_, Linear::Line(0, b)) => Self::Is(b),
            (Self::Is(x), _) => function.at(x).map_or(Self::Varies, Self::Is),
            (Self::Varies, _) => Self::Varies,
        }
    }
}

/// A fact is a variable that has been given a value.
struct Constants<'a>(&'a Code);

impl Analysis<Code> for Constants<'_> {
    type Fact = Variable;
    type Error = Infallible;

    fn normal(&self, &at: &u32, _: &u32) -> FlowResult<'_, Self, Code> {
        let flow = Flow::identity().kill_each(self.0.assigned(at));
        Ok(match (self.0.kind(at), self.0.read(at)) {
            (Kind::Linear { .. }, [_]) => flow.transfer_each(self.0.sources(at, at)),
            _ => flow.generate_each(self.0.assigned(at)),
        })
    }

    fn call(&self, &call: &u32, &callee: &u32) -> FlowResult<'_, Self, Code> {
        Ok(Flow::kill_all().transfer_each(self.0.bindings(call, callee)))
    }

    fn returning(&self, &call: &u32, _: &u32, &exit: &u32, _: &u32) -> FlowResult<'_, Self, Code> {
        Ok(Flow::kill_all().transfer_each(self.0.sources(exit, call)))
    }

    fn call_to_return(&self, &call: &u32, _: &u32) -> FlowResult<'_, Self, Code> {
        Ok(Flow::identity().kill_each(self.0.assigned(call)))
    }

    fn summary(
        &self,
        &call: &u32,
        &callee: &u32,
    ) -> Result<Option<Flow<'_, Variable>>, Infallible> {
        let is_unknown = self.0.functions[callee as usize].entry.is_none();
        Ok(is_unknown.then(|| Flow::kill_all().generate_each(self.0.assigned(call))))
    }
}

impl Ide<Code> for Constants<'_> {
    type EdgeFunction = Linear;
    type Value = Constant;

    fn edge_function(
        &self,
        edge: Edge<'_, u32, u32>,
        _: Option<&u32>,
        &to: &u32,
    ) -> Result<Linear, Infallible> {
        Ok(match edge {
            Edge::Normal { statement: &at, .. } if self.0.assigned(at) == Some(to) => {
                match self.0.kind(at) {
                    Kind::Linear { factor, offset } => Linear::Line(factor.into(), offset.into()),
                    _ => Linear::Varies,
                }
            }
            Edge::Summary { .. } => Linear::Varies,
            _ => Linear::Line(1, 0),
        })
    }
}

const PROGRAM: &str = "
    fn main()
        three = 3
        seven = double(three)
        fifteen = double(seven)
        unknown = input()
        twice = double(unknown)
        fixed = -1
        while
            fixed = double(fixed)
        end
        return

    fn double(x)
        if
            x = same(x)
        end
        y = 2 * x + 1
        return y

    fn same(x)
        if
            x = 1 * x + 5
            x = same(x)
            x = 1 * x + -5
        end
        return x";

fn main() -> Result<(), Error<Infallible>> {
    let code = Code::from_source(PROGRAM);
    let values =
        Solver::new().solve_ide(&code, &Constants(&code), [(0, None, Constant::Varies)])?;
    let end = code.statements().find(|&at| code.kind(at) == Kind::Return).expect("main returns");
    let mut found = Vec::from_iter(values.values_at(&end));
    found.sort_by_key(|(variable, _)| **variable);
    for &(&variable, value) in &found {
        println!("{} {value:?}", code.variable_name(end, variable));
    }
    let [three, seven, fifteen, fixed] = [3, 7, 15, -1].map(Constant::Is);
    let expected = [three, seven, fifteen, Constant::Varies, Constant::Varies, fixed];
    assert!(found.iter().map(|it| it.1).eq(&expected));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}

#[test]
fn the_edge_functions_obey_their_laws() -> Result<(), semiring::Violation> {
    use Linear::{Line, Point};
    let samples =
        [Line(0, 3), Line(2, 1), Line(1, 2), Line(-1, 4), Point(1, 3), Point(3, 1), Linear::Varies];
    let laws = semiring::Laws::on(samples);
    laws.kleene_algebra()?;
    laws.bounded()?;
    laws.value(&[Constant::Is(1), Constant::Is(3), Constant::Varies])
}
