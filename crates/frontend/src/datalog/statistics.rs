//! What each rule has cost.

use cflreach::datalog::{Model, RuleStatistics};

use crate::listener::Listener;

/// One statistic for each rule: its place, its head, its seconds and its tuples.
pub(super) fn tell_rules(model: &Model, listener: &dyn Listener) {
    for RuleStatistics { relation, file, line, time, tuples, is_path, .. } in model.statistics() {
        let tuples = tuples.map_or("?".to_owned(), |count| count.to_string());
        let value = format_args!(
            "{file}:{line}\t{relation}\t{:.4} seconds\t{tuples} tuples",
            time.as_secs_f64()
        );
        listener.stat(if *is_path { "path stratum" } else { "rule" }, &value);
    }
}
