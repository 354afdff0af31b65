//! The built-in functors and comparisons, as Soufflé defines them on 32 bits.

use std::cmp::Ordering;

use regex_lite::Regex;
use rustc_hash::FxHashMap;

use crate::numbers::{parse_integer, parse_prefix};
use crate::operations::{Comparison, Functor};
use crate::types::Type;
use crate::values::{Value, Values};

/// What an operation takes or gives.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operand {
    Id(u32),
    /// Of a number whose type is known from the rule.
    Bits(u32),
}

pub(super) enum Outcome {
    Operand(Operand),
    Text(Vec<u8>),
}

/// Why an operation has no result.
pub(super) type Failure = String;

/// A number without a declared type is computed with as a `number`.
#[inline]
pub(super) fn bits(values: &Values, operand: Operand, of: Type) -> Result<u32, Failure> {
    let id = match operand {
        Operand::Bits(bits) => return Ok(bits),
        Operand::Id(id) => id,
    };
    let bits = match (values.get(id), of) {
        (Value::Integer(number), Type::Float) => Some((number as f32).to_bits()),
        (Value::Integer(number), Type::Unsigned) => u32::try_from(number).ok(),
        (Value::Integer(number), _) => i32::try_from(number).ok().map(i32::cast_unsigned),
        (_, Type::Float) => values.float(id).map(f32::to_bits),
        _ => None,
    };
    bits.ok_or_else(|| {
        format!("`{}` is no number of 32 bits of the type that this needs", values.name(id))
    })
}

/// Lends `take` the value with these bits.
#[inline]
pub(super) fn with_value<T>(bits: u32, of: Type, take: impl FnOnce(Value<'_>) -> T) -> T {
    match of {
        Type::Float => take(Value::of_text(f32::from_bits(bits).to_string().as_bytes())),
        Type::Unsigned => take(Value::Integer(bits.into())),
        _ => take(Value::Integer(bits.cast_signed().into())),
    }
}

#[inline]
pub(super) fn compare_bits(left: u32, right: u32, of: Type) -> Option<Ordering> {
    match of {
        Type::Float => f32::from_bits(left).partial_cmp(&f32::from_bits(right)),
        Type::Unsigned => Some(left.cmp(&right)),
        _ => Some(left.cast_signed().cmp(&right.cast_signed())),
    }
}

#[inline]
fn order(
    values: &Values,
    [left, right]: [Operand; 2],
    of: Type,
) -> Result<Option<Ordering>, Failure> {
    Ok(match (left, right) {
        (Operand::Id(left), Operand::Id(right)) if of == Type::Symbol => {
            Some(values.text(left).cmp(&values.text(right)))
        }
        (Operand::Id(left), Operand::Id(right)) => values.compare_numbers(left, right),
        _ => compare_bits(bits(values, left, of)?, bits(values, right, of)?, of),
    })
}

/// The compiled pattern of each value that has been one.
pub(super) type Patterns = FxHashMap<u32, Regex>;

#[inline]
pub(super) fn holds(
    values: &Values,
    comparison: Comparison,
    sides: [Operand; 2],
    of: Type,
    patterns: &mut Patterns,
) -> Result<bool, Failure> {
    let test = match (comparison, sides) {
        (Comparison::Equal | Comparison::Unequal, [Operand::Id(left), Operand::Id(right)])
            if of != Type::Float =>
        {
            return Ok((left == right) == (comparison == Comparison::Equal));
        }
        (Comparison::Contains(wanted), [Operand::Id(part), Operand::Id(whole)]) => {
            return Ok(
                memchr::memmem::find(&values.text(whole), &values.text(part)).is_some() == wanted
            );
        }
        (Comparison::Matches(wanted), [Operand::Id(pattern), Operand::Id(text)]) => {
            return Ok(matches(values, pattern, text, patterns)? == wanted);
        }
        (Comparison::Contains(_) | Comparison::Matches(_), _) => {
            return Err("this takes symbols".into());
        }
        (Comparison::Unequal, _) => return Ok(order(values, sides, of)? != Some(Ordering::Equal)),
        (Comparison::Equal, _) => Ordering::is_eq,
        (Comparison::Less, _) => Ordering::is_lt,
        (Comparison::AtMost, _) => Ordering::is_le,
        (Comparison::Greater, _) => Ordering::is_gt,
        (Comparison::AtLeast, _) => Ordering::is_ge,
    };
    Ok(order(values, sides, of)?.is_some_and(test))
}

fn matches(
    values: &Values,
    pattern: u32,
    text: u32,
    patterns: &mut Patterns,
) -> Result<bool, Failure> {
    if let Some(known) = patterns.get(&pattern) {
        return Ok(known.is_match(&values.name(text)));
    }
    let written = values.name(pattern);
    // In Soufflé's patterns these are plain signs, and here they would be the edges of a word.
    let mut is_escaped = false;
    let plain = written.chars().fold(String::new(), |mut plain, sign| {
        if is_escaped && matches!(sign, '<' | '>') {
            plain.pop();
        }
        is_escaped = !is_escaped && sign == '\\';
        plain.push(sign);
        plain
    });
    // Alone first, so that a stray bracket cannot close the group around it.
    let whole = Regex::new(&plain).and_then(|_| Regex::new(&format!("^(?:{plain})$")));
    let whole =
        whole.map_err(|cause| format!("the pattern `{written}` is not supported: {cause}"))?;
    Ok(patterns.entry(pattern).or_insert(whole).is_match(&values.name(text)))
}

/// `from` is the type of the first operand, and `to` that of the result.
pub(super) fn apply(
    values: &Values,
    functor: Functor,
    operands: &[Operand],
    [from, to]: [Type; 2],
) -> Result<Outcome, Failure> {
    let number = |at: usize, of: Type| bits(values, operands[at], of);
    let text = |operand: Operand| match operand {
        Operand::Id(id) => values.text(id),
        Operand::Bits(bits) if from == Type::Unsigned => bits.to_string().into_bytes().into(),
        Operand::Bits(bits) => bits.cast_signed().to_string().into_bytes().into(),
    };
    let result = match functor {
        _ if functor == Functor::Cat || functor == Functor::Add && to == Type::Symbol => {
            return Ok(Outcome::Text(Vec::from_iter(operands.iter().map(|&it| text(it))).concat()));
        }
        Functor::Min | Functor::Max => {
            let wanted =
                Some(if functor == Functor::Min { Ordering::Less } else { Ordering::Greater });
            let pick = |best, &next| {
                order(values, [next, best], from).map(|it| if it == wanted { next } else { best })
            };
            return operands[1..].iter().try_fold(operands[0], pick).map(Outcome::Operand);
        }
        Functor::Substring => {
            let (whole, [start, length]) =
                (text(operands[0]), [number(1, Type::Number)?, number(2, Type::Number)?]);
            let rest = whole.get(start as usize..).unwrap_or_default();
            return Ok(Outcome::Text(rest[..rest.len().min(length as usize)].to_vec()));
        }
        Functor::ToString if from == Type::Float => {
            return Ok(Outcome::Text(
                format!("{:.6}", f32::from_bits(number(0, from)?)).to_lowercase().into_bytes(),
            ));
        }
        Functor::ToString => return Ok(Outcome::Text(text(operands[0]).into_owned())),
        Functor::Length => text(operands[0]).len() as u32,
        Functor::Ord | Functor::Cast => match operands[0] {
            Operand::Id(id) if functor == Functor::Ord && !from.is_numeric() => id,
            _ => number(0, from)?,
        },
        Functor::ToNumber | Functor::ToUnsigned | Functor::ToFloat if from.is_numeric() => {
            convert(number(0, from)?, from, to)
        }
        Functor::ToNumber | Functor::ToUnsigned | Functor::ToFloat => {
            parse(&String::from_utf8_lossy(&text(operands[0])), to)?
        }
        _ => calculate(functor, number(0, to)?, number(operands.len() - 1, to)?, to)?,
    };
    Ok(Outcome::Operand(Operand::Bits(result)))
}

pub(super) fn convert(bits: u32, from: Type, to: Type) -> u32 {
    match (from, to) {
        (Type::Float, Type::Number) => truncate(f32::from_bits(bits).into()),
        (Type::Float, Type::Unsigned) => f32::from_bits(bits) as i64 as u32,
        (Type::Unsigned, Type::Float) => (bits as f32).to_bits(),
        (Type::Number | Type::Unknown, Type::Float) => (bits.cast_signed() as f32).to_bits(),
        _ => bits,
    }
}

/// As an x86 processor does it: what does not fit becomes the lowest number.
fn truncate(number: f64) -> u32 {
    let fits = number.trunc() == f64::from(number as i32);
    if fits { number as i32 } else { i32::MIN }.cast_unsigned()
}

fn parse(text: &str, to: Type) -> Result<u32, Failure> {
    let bits = match to {
        Type::Float => parse_prefix(text, |it| it.parse().ok()).map(f32::to_bits),
        Type::Unsigned => parse_prefix(text, parse_integer).and_then(|it| u32::try_from(it).ok()),
        _ => parse_prefix(text, parse_integer)
            .and_then(|it| i32::try_from(it).ok())
            .map(i32::cast_unsigned),
    };
    bits.ok_or_else(|| format!("`{text}` is no number of the type that this makes"))
}

/// An operation with one operand gets it twice.
#[inline]
pub(super) fn calculate(functor: Functor, left: u32, right: u32, of: Type) -> Result<u32, Failure> {
    if of == Type::Float {
        let (left, right) = (f32::from_bits(left), f32::from_bits(right));
        return Ok(f32::to_bits(match functor {
            Functor::Add => left + right,
            Functor::Subtract => left - right,
            Functor::Multiply => left * right,
            Functor::Divide => left / right,
            Functor::Power => left.powf(right),
            _ => -left,
        }));
    }
    let (is_signed, signed) = (of != Type::Unsigned, [left.cast_signed(), right.cast_signed()]);
    Ok(match functor {
        Functor::Add => left.wrapping_add(right),
        Functor::Subtract => left.wrapping_sub(right),
        Functor::Multiply => left.wrapping_mul(right),
        Functor::Divide | Functor::Remainder if right == 0 => {
            return Err("this divides by zero".into());
        }
        Functor::Divide if is_signed => signed[0].wrapping_div(signed[1]).cast_unsigned(),
        Functor::Divide => left / right,
        Functor::Remainder if is_signed => signed[0].wrapping_rem(signed[1]).cast_unsigned(),
        Functor::Remainder => left % right,
        Functor::Power if is_signed => truncate(f64::from(signed[0]).powf(signed[1].into())),
        Functor::Power => f64::from(left).powf(right.into()) as i64 as u32,
        Functor::BitAnd => left & right,
        Functor::BitOr => left | right,
        Functor::BitXor => left ^ right,
        Functor::BitNot => !left,
        Functor::ShiftLeft => left.wrapping_shl(right),
        Functor::ShiftRight if is_signed => signed[0].wrapping_shr(right).cast_unsigned(),
        Functor::ShiftRight | Functor::ShiftRightUnsigned => left.wrapping_shr(right),
        Functor::And => u32::from(left != 0 && right != 0),
        Functor::Or => u32::from(left != 0 || right != 0),
        Functor::Xor => u32::from((left != 0) != (right != 0)),
        Functor::Not => u32::from(left == 0),
        _ => left.wrapping_neg(),
    })
}

/// The bits of each number of `range(from, to, step)`. Without a step it counts up or down by one.
pub(super) fn range(from: u32, to: u32, step: Option<u32>, of: Type) -> impl Iterator<Item = u32> {
    let way = compare_bits(from, to, of);
    let sign = step.map_or(way, |step| compare_bits(0, step, of));
    let one = convert(1, Type::Number, of);
    let (functor, step) = match step {
        None if way == Some(Ordering::Greater) => (Functor::Subtract, one),
        _ => (Functor::Add, step.unwrap_or(one)),
    };
    // A step that overflows or is lost in rounding ends it.
    let next = move |&now: &u32| {
        calculate(functor, now, step, of)
            .ok()
            .filter(|&next| sign != Some(Ordering::Equal) && compare_bits(now, next, of) == sign)
    };
    let is_inside = move |&now: &u32| match sign {
        Some(Ordering::Equal) => way != sign,
        _ => sign.is_some() && compare_bits(now, to, of) == sign,
    };
    std::iter::successors(Some(from), next).take_while(is_inside)
}
