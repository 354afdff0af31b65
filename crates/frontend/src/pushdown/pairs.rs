//! All pairs of a machine: the closure of its summary graph.

use anyhow::{Result, bail};
use cflreach::formats::{Names, PushdownFile};
use cflreach::summarize::Context;

use super::Question;
use super::machine::{distinct_names, is_node, named, summaries};
use crate::{Ends, Listener, closure};

impl Question {
    /// The question of which nodes reach which, or only `from` and `to`, and the vertices' names.
    ///
    /// # Errors
    /// The file is no machine, or as for [`ask`](Self::ask).
    pub fn pairs<'a>(
        &self,
        file: PushdownFile,
        context: Context,
        listener: &'a dyn Listener,
    ) -> Result<(closure::Question<'a>, Names)> {
        let PushdownFile::Machine { rsm, .. } = file else {
            bail!(
                "only a recursive state machine has pairs of nodes, and this is a pushdown system"
            )
        };
        let nodes = || Vec::from_iter(rsm.vertices().filter(|&vertex| is_node(&rsm, vertex)));
        let chosen = |name: &Option<String>| -> Result<_> {
            Ok(Some(name.as_ref().map_or_else(|| Ok(nodes()), |name| named(&rsm, name))?))
        };
        let mut ends =
            Ends { sources: chosen(&self.from)?, targets: chosen(&self.to)?, is_distinct: false };
        // Of two ports with one name, the first reaches all that the second does.
        ends.sources.iter_mut().filter(|_| self.from.is_some()).for_each(|it| it.truncate(1));
        ends.targets.iter_mut().for_each(|targets| targets.sort_unstable());
        let budget = listener.budget_left();
        let summaries = summaries(&self.job(&budget, context, listener), &rsm)?;
        let edges =
            rsm.vertices().flat_map(|u| summaries.successors(u, context).map(move |v| (u, v)));
        let (vertex_count, edges) = (rsm.vertex_count(), edges.collect());
        let question = closure::Question { vertex_count, edges, ends, is_strict: false, listener };
        Ok((question, distinct_names(&rsm)))
    }
}
