//! Ordering the relations. A *stratum* is a group of relations that need each other.

use std::convert::Infallible;

use cflreach_support::Id;
use cflreach_tc::{ComponentSearch, Visitor};

use crate::checked::{Checked, Stratum};
use crate::error::Error;
use crate::rules::{RelationId, for_each_literal};

struct Needs<'a> {
    program: &'a Checked,
    groups: Vec<Vec<RelationId>>,
}

impl Visitor for Needs<'_> {
    type Error = Infallible;

    fn successors(&mut self, head: u32, needed: &mut Vec<u32>) -> Result<(), Infallible> {
        for &rule in &self.program.relations[RelationId::from_u32(head)].rules {
            needed
                .extend(self.program.rules[rule].all_atoms().iter().map(|it| it.relation.to_u32()));
        }
        Ok(())
    }

    fn component(&mut self, members: &[u32], _: &mut [u32]) -> Result<(), Infallible> {
        self.groups.push(members.iter().copied().map(RelationId::from_u32).collect());
        Ok(())
    }
}

pub(super) fn stratify(program: &mut Checked) -> Result<(), Error> {
    let mut search = ComponentSearch::new(program.relations.len());
    let mut needs = Needs { program, groups: Vec::new() };
    let Ok(()) = program.relations.ids().try_for_each(|id| search.run(id.to_u32(), &mut needs));
    for (at, mut relations) in needs.groups.into_iter().enumerate() {
        relations.sort_unstable();
        relations.iter().for_each(|&id| program.relations[id].stratum = at);
        let rules =
            relations.iter().flat_map(|&id| &program.relations[id].rules).copied().collect();
        program.strata.push(Stratum { relations, rules, is_recursive: false });
    }
    for rule in program.rules.values() {
        let (head, mut recursive) = (rule.head.relation, Vec::new());
        for_each_literal(&rule.body, |literal, is_folded| {
            let atom = literal.atom().filter(|it| program.are_in_one_stratum(it.relation, head));
            recursive.extend(atom.map(|atom| (atom, is_folded)));
        });
        if let Some((atom, is_folded)) = recursive.iter().find(|it| it.1 || it.0.is_negated) {
            let [needing, needed] =
                [atom.relation, head].map(|it| program.name(it).trim_end_matches('\''));
            let user = if *is_folded { "aggregate" } else { "negation" };
            let message = format!(
                "`{needing}` needs `{needed}`, so it is not finished where this {user} needs it"
            );
            return Err(program.sources.error(atom.place, message));
        }
        program.strata[program.relations[head].stratum].is_recursive |= !recursive.is_empty();
    }
    Ok(())
}
