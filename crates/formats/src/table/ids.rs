//! When two ids of a table are one vertex.

/// `name` without `.0`, if it is a whole number so spelled. A column with gaps makes floats of its integers.
pub(super) fn without_fraction(name: &str) -> Option<&str> {
    name.strip_suffix(".0").filter(|whole| whole.parse::<i64>().is_ok())
}
