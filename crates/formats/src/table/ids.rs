//! When two ids of a table are one vertex, and when an id may be none.

use crate::account::Finding;
use crate::reading::Reading;
use crate::{Format, Names, Quotes};

/// What programs write for a missing value. The first so many are no likely names even among words.
const MISSING: [&str; 9] = ["#N/A", "<NA>", "NaN", "NULL", "NA", "nan", "null", "None", "N/A"];
const SURELY_MISSING: usize = 4;

/// `name` without `.0`, if it is a whole number so spelled. A column with gaps makes floats of its integers.
pub(super) fn without_fraction(name: &str) -> Option<&str> {
    name.strip_suffix(".0").filter(|whole| whole.parse::<i64>().is_ok())
}

/// Joins `7.0` and `7` in a table of whole numbers, and tells of a name that may stand for none.
pub(super) fn settle(reading: &mut Reading<'_>) {
    let (names, format) = (&reading.graph.vertices, reading.account.format);
    if reading.reader.quotes == Some(Quotes::Keep)
        || format == Some(Format::Facts)
        || !names.has_words()
    {
        return;
    }
    let is_whole = |name: &str| name.parse::<i64>().is_ok() || without_fraction(name).is_some();
    let are_numbers = names.words().all(|(_, name)| is_whole(name) || MISSING.contains(&name));
    let suspects = match format {
        _ if are_numbers && names.len() > MISSING.iter().filter_map(|it| names.id(it)).count() => {
            &MISSING[..]
        }
        Some(Format::Csv | Format::Tsv) if reading.account.header_line.is_some() => {
            &MISSING[..SURELY_MISSING]
        }
        _ => &[],
    };
    if let Some(name) = suspects.iter().find(|name| names.id(name).is_some()) {
        reading.account.enter(Finding::NameLikeNull((*name).into()), None);
    }
    let is_twin =
        |name: &&str| without_fraction(name).is_some_and(|whole| names.id(whole).is_some());
    if let Some(twin) =
        are_numbers.then(|| names.words().map(|word| word.1).find(is_twin)).flatten()
    {
        reading.account.enter(Finding::WholeFloat(twin.into()), None);
        let mut joined = Names::new();
        let ids = Vec::from_iter(
            names.iter().map(|name| joined.insert(without_fraction(name).unwrap_or(name))),
        );
        reading.graph.rename(joined, &ids);
    }
}
