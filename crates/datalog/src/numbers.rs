//! Reading and writing numbers.

use crate::types::Type;

/// How exactly a program and its facts must keep to Soufflé's rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// Every relation is declared, types must agree, and numbers have 32 bits.
    #[default]
    Strict,
    /// Declarations and types may be left out, and a number of any size may be stored and compared. In
    /// a program without `.input`, each relation without rules and facts is an input. `S(x, x).` holds
    /// for each value of the facts. Files of facts may have blank lines.
    Forgiving,
}

/// A whole number in decimal, or after `0x` or `0b`.
pub(crate) fn parse_integer(text: &str) -> Option<i128> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let in_radix = |(mark, radix)| Some((digits.strip_prefix(mark)?, radix));
    let (digits, radix) =
        [("0x", 16), ("0b", 2)].into_iter().find_map(in_radix).unwrap_or((digits, 10));
    let size =
        i128::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with(['-', '+']))?;
    Some(if text.starts_with('-') { -size } else { size })
}

/// The one spelling of the number `text`, or `None` if it is no number of this type.
pub(crate) fn spell(text: &str, of: Type, dialect: Dialect) -> Option<String> {
    let text = text.trim();
    let integer = parse_integer(text);
    match (of, dialect) {
        (Type::Float, Dialect::Strict) => {
            text.parse::<f32>().ok().or(integer.map(|it| it as f32)).map(|it| it.to_string())
        }
        // Adding zero takes the sign off a zero.
        (Type::Float, _) if integer.is_none() => {
            text.parse().ok().map(|it: f64| (it + 0.0).to_string())
        }
        (Type::Unsigned, Dialect::Strict) => Some(u32::try_from(integer?).ok()?.to_string()),
        (_, Dialect::Strict) => Some(i32::try_from(integer?).ok()?.to_string()),
        _ => Some(integer?.to_string()),
    }
}

/// As [`spell`], for a number in a program. It may end in `u`, be an address such as `10.0.0.1`, or give
/// the bits of a negative number in hexadecimal or binary.
pub(crate) fn spell_constant(text: &str, of: Type, dialect: Dialect) -> Option<String> {
    let text = text.strip_suffix('u').unwrap_or(text);
    let address = text.parse::<std::net::Ipv4Addr>().ok().map(|it| it.to_bits());
    if dialect == Dialect::Forgiving && address.is_none() {
        return spell(text, Type::Float, dialect);
    }
    let bits = || u32::try_from(parse_integer(text).filter(|_| text.contains(['x', 'b']))?).ok();
    match address.or_else(bits) {
        Some(bits) if of == Type::Number => Some(bits.cast_signed().to_string()),
        Some(bits) => spell(&bits.to_string(), of, dialect),
        None => spell(text, of, dialect),
    }
}

/// The number that `text` begins with, as C's `strtol` and `strtof` take it.
pub(crate) fn parse_prefix<T>(text: &str, parse: impl Fn(&str) -> Option<T>) -> Option<T> {
    /// No number that people write is longer.
    const LONGEST: usize = 100;
    let text = text.trim_start();
    (1..=text.len().min(LONGEST)).rev().find_map(|length| parse(text.get(..length)?))
}

/// As C's `%.9g`, which is how Soufflé writes a float.
pub(crate) fn nine_digits(number: f32) -> String {
    let scientific = format!("{:.8e}", f64::from(number));
    let Some((digits, exponent)) = scientific.split_once('e') else {
        return scientific.to_lowercase();
    };
    let short = |digits: &str| match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => digits.to_owned(),
    };
    match exponent.parse::<i32>().unwrap_or(0) {
        exponent @ -4..9 => short(&format!("{:.*}", (8 - exponent) as usize, f64::from(number))),
        exponent => format!("{}e{exponent:+03}", short(digits)),
    }
}
