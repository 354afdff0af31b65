//! Why an operation on matrices failed.

use std::fmt;

use cflreach_fastset::Exhausted;

/// Rows and columns.
pub(crate) type Shape = (usize, usize);

/// Shapes that do not fit, a position outside a matrix, or a budget that ran out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(crate) Cause);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Product(Shape, Shape),
    Sum(Shape, Shape),
    NotSquare(Shape),
    Outside { position: (usize, usize), shape: Shape },
    TooLarge(Shape),
    Exhausted(Exhausted),
}

impl Error {
    /// The limit that stopped the operation, if that is what went wrong.
    pub fn exhausted(&self) -> Option<Exhausted> {
        match self.0 {
            Cause::Exhausted(exhausted) => Some(exhausted),
            _ => None,
        }
    }
}

impl From<Exhausted> for Error {
    fn from(exhausted: Exhausted) -> Self {
        Self(Cause::Exhausted(exhausted))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Cause::Product((a, b), (c, d)) => {
                write!(f, "cannot multiply a {a} × {b} matrix by a {c} × {d} matrix")
            }
            Cause::Sum((a, b), (c, d)) => {
                write!(f, "cannot add a {c} × {d} matrix to a {a} × {b} matrix")
            }
            Cause::NotSquare((a, b)) => write!(f, "a {a} × {b} matrix is not square"),
            Cause::Outside { position: (row, column), shape: (a, b) } => {
                write!(f, "({row}, {column}) is outside a {a} × {b} matrix")
            }
            Cause::TooLarge((a, b)) => write!(f, "a {a} × {b} matrix does not fit in memory"),
            Cause::Exhausted(_) => f.write_str("the matrix operation stopped"),
        }
    }
}

/// The source is an [`Exhausted`] if a budget ran out.
impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0 {
            Cause::Exhausted(exhausted) => Some(exhausted),
            _ => None,
        }
    }
}
