//! Which of several start symbols are solved together.

use cflreach_fastset::Partition;

use crate::{Grammar, Symbol};

/// The positions in `starts`, in groups. Solving some together takes a copy of each vertex for each, which
/// only pays if they have a recursive nonterminal in common.
pub(crate) fn starts_to_solve_together(grammar: &Grammar, starts: &[Symbol]) -> Vec<Vec<usize>> {
    let uses = grammar.uses();
    let is_recursive = crate::cycles::on_cycles(&uses);
    let mut partition = Partition::new(starts.len());
    let (mut first_user, mut last_user) =
        (vec![None; uses.key_count()], vec![None; uses.key_count()]);
    for (position, start) in (0..).zip(starts) {
        let mut waiting = vec![start.0];
        while let Some(symbol) = waiting.pop() {
            let first = *first_user[symbol as usize].get_or_insert(position);
            if first != position && is_recursive[symbol as usize] {
                partition.unite(first, position);
            } else if last_user[symbol as usize].replace(position) != Some(position) {
                waiting.extend(&uses[symbol]);
            }
        }
    }
    let mut groups = vec![Vec::new(); starts.len()];
    (0..starts.len())
        .for_each(|position| groups[partition.find(position as u32) as usize].push(position));
    groups.retain(|group| !group.is_empty());
    groups
}
