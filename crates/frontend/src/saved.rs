//! Saving a graph with its answer, and asking that answer.

use std::io::Write;

use anyhow::Result;
use cflreach::cfl::{Grammar, Query, Relation};
use cflreach::formats::{LabelledGraph, Names, Saved, SavedGrammar};

use crate::{Ends, Listener, timed};

/// A graph, and its answer if there is a grammar, ready to be written.
pub struct Saving<'a> {
    file: &'a LabelledGraph,
    answer: Option<(SavedGrammar, Relation)>,
}

impl<'a> Saving<'a> {
    /// `grammar` is given as it was written, and as it reads for `file`.
    pub fn new(
        file: &'a LabelledGraph,
        grammar: Option<(SavedGrammar, &Grammar)>,
        listener: &dyn Listener,
    ) -> Result<Self> {
        let solve = |(written, grammar)| {
            let query = Query::new(&file.graph, grammar).with_budget(listener.budget_left());
            timed(listener, "solve", || query.solve())
                .map(|answer| (written, answer.into_relation()))
        };
        Ok(Self { file, answer: grammar.map(solve).transpose()? })
    }

    pub fn write(&self, out: impl Write) -> std::io::Result<()> {
        Saved::write(out, self.file, self.answer.as_ref().map(|(grammar, pairs)| (grammar, pairs)))
    }
}

/// The saved pairs with these `ends`.
pub fn pairs(saved: &mut Saved, ends: &Ends) -> Result<Relation> {
    let pairs = saved.pairs(ends.sources.as_deref(), ends.targets.as_deref())?;
    Ok(if ends.is_distinct { pairs.distinct() } else { pairs })
}

/// The saved pairs from a few `sources`, and to any `targets`, among just the vertices that they need. It reads
/// only their rows and their names. `None` unless the file has each of the names as it is spelled here.
pub fn few_pairs(
    saved: &mut Saved,
    [sources, targets]: [&[String]; 2],
    is_distinct: bool,
) -> Result<Option<(Names, Relation)>> {
    let mut find = |names: &[String]| {
        names.iter().map(|name| saved.vertex(name)).collect::<Result<Option<Vec<_>>, _>>()
    };
    let (Some(mut sources), Some(targets)) = (find(sources)?, find(targets)?) else {
        return Ok(None);
    };
    sources.sort_unstable();
    sources.dedup();
    let mut pairs = Vec::new();
    for from in sources {
        let is_wanted = |to: &u32| {
            (targets.is_empty() || targets.contains(to)) && !(is_distinct && *to == from)
        };
        pairs.extend(saved.successors(from)?.into_iter().filter(is_wanted).map(|to| (from, to)));
    }
    let mut needed = Vec::from_iter(pairs.iter().flat_map(|&pair| <[u32; 2]>::from(pair)));
    needed.sort_unstable();
    needed.dedup();
    let mut names = Names::new();
    let ids = needed
        .iter()
        .map(|&vertex| Ok(names.insert(&saved.name(vertex)?)))
        .collect::<Result<Vec<_>>>()?;
    let id = |vertex| ids[needed.partition_point(|&other| other < vertex)];
    Ok(Some((names, pairs.into_iter().map(|(from, to)| (id(from), id(to))).collect())))
}
