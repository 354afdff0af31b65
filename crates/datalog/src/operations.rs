//! The built-in operations of the language, and how they are spelled.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    /// `match`, and whether it must hold.
    Matches(bool),
    /// `contains`, and whether it must hold.
    Contains(bool),
}

impl Comparison {
    pub(crate) fn of_sign(sign: &str) -> Option<Self> {
        Some(match sign {
            "=" => Self::Equal,
            "!=" => Self::Unequal,
            "<" => Self::Less,
            "<=" => Self::AtMost,
            ">" => Self::Greater,
            ">=" => Self::AtLeast,
            _ => return None,
        })
    }

    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
            Self::Matches(holds) => Self::Matches(!holds),
            Self::Contains(holds) => Self::Contains(!holds),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Functor {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Negate,
    BitAnd,
    BitOr,
    BitXor,
    BitNot,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    And,
    Or,
    Xor,
    Not,
    Min,
    Max,
    Cat,
    Ord,
    Length,
    Substring,
    ToNumber,
    ToUnsigned,
    ToFloat,
    ToString,
    /// `as`. Between two kinds of number it keeps the bits.
    Cast,
    /// It has many results.
    Range,
}

impl Functor {
    /// How tightly a sign before its operand binds. Only `^` binds more tightly.
    pub(crate) const PREFIX_LEVEL: u8 = 10;

    /// The operator between two operands, and how tightly it binds.
    pub(crate) fn infix(sign: &str) -> Option<(Self, u8)> {
        Some(match sign {
            "lor" => (Self::Or, 1),
            "lxor" => (Self::Xor, 2),
            "land" => (Self::And, 3),
            "bor" => (Self::BitOr, 4),
            "bxor" => (Self::BitXor, 5),
            "band" => (Self::BitAnd, 6),
            "bshl" => (Self::ShiftLeft, 7),
            "bshr" => (Self::ShiftRight, 7),
            "bshru" => (Self::ShiftRightUnsigned, 7),
            "+" => (Self::Add, 8),
            "-" => (Self::Subtract, 8),
            "*" => (Self::Multiply, 9),
            "/" => (Self::Divide, 9),
            "%" => (Self::Remainder, 9),
            "^" => (Self::Power, 11),
            _ => return None,
        })
    }

    pub(crate) fn prefix(sign: &str) -> Option<Self> {
        Some(match sign {
            "-" => Self::Negate,
            "bnot" => Self::BitNot,
            "lnot" => Self::Not,
            _ => return None,
        })
    }

    /// The function of this name, and the fewest and the most arguments that it takes.
    pub(crate) fn named(name: &str) -> Option<(Self, usize, usize)> {
        Some(match name {
            "min" => (Self::Min, 2, usize::MAX),
            "max" => (Self::Max, 2, usize::MAX),
            "cat" => (Self::Cat, 1, usize::MAX),
            "ord" => (Self::Ord, 1, 1),
            "strlen" => (Self::Length, 1, 1),
            "substr" => (Self::Substring, 3, 3),
            "to_number" => (Self::ToNumber, 1, 1),
            "to_unsigned" => (Self::ToUnsigned, 1, 1),
            "to_float" => (Self::ToFloat, 1, 1),
            "to_string" => (Self::ToString, 1, 1),
            "range" => (Self::Range, 2, 3),
            _ => return None,
        })
    }
}

/// What an aggregate makes of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fold {
    Count,
    Sum,
    Mean,
    Min,
    Max,
}

impl Fold {
    pub(crate) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "count" => Self::Count,
            "sum" => Self::Sum,
            "mean" => Self::Mean,
            "min" => Self::Min,
            "max" => Self::Max,
            _ => return None,
        })
    }

    /// Whether the result is one of the values, so that repeats make no difference.
    pub(crate) fn picks_one(self) -> bool {
        matches!(self, Self::Min | Self::Max)
    }
}
