//! Why a pair has no path.

use cflreach::cfl::{Grammar, Graph, Obstacle, Query};
use cflreach::formats::LabelledGraph;
use cflreach::{Budget, Exhausted};

use crate::write::NamedEdge;

/// The vertices that paths must avoid, ascending, and the graph as it was with their edges.
pub type Avoided<'a> = (&'a [u32], &'a Graph);

/// A clause for people, on why `file` has no accepted path between `ends`.
pub fn reason(
    file: &LabelledGraph,
    grammar: &Grammar,
    ends @ [from, to]: [u32; 2],
    avoided: Option<Avoided<'_>>,
    budget: &Budget,
) -> Result<String, Exhausted> {
    let name = |vertex| file.vertices.name(vertex);
    let query = |graph| Query::new(graph, grammar).with_budget(budget.clone());
    if let Some((avoided, whole)) = avoided {
        let is_avoided = |vertex: &u32| avoided.binary_search(vertex).is_ok();
        if let Some(end) = ends.into_iter().find(is_avoided) {
            return Ok(format!("`{}` is itself avoided", name(end)));
        }
        let path = query(whole).witness(from, to)?;
        if let Some(passed) =
            path.and_then(|path| path.distinct_edges().map(|it| it.to).find(is_avoided))
        {
            return Ok(format!(
                "only avoided vertices forbid it: one goes through `{}`",
                name(passed)
            ));
        }
    }
    Ok(match query(&file.graph).obstacle(from, to)? {
        Obstacle::Unfinished => format!(
            "only the grammar forbids it: an accepted prefix gets all the way to `{}`, but cannot end there",
            name(to)
        ),
        Obstacle::Refused { reached, step, remaining } => format!(
            "only the grammar forbids it: an accepted prefix gets as far as `{}`, {remaining} edge{} short, and \
             cannot go on by `{}`",
            name(reached),
            if remaining == 1 { "" } else { "s" },
            NamedEdge::step(file, (step.edge, step.backwards)).to_string().replace('\t', " ")
        ),
        _ => match avoided.map(|(_, whole)| query(whole).obstacle(from, to)).transpose()? {
            None | Some(Obstacle::Unconnected) => "no path joins them at all, whatever its labels".into(),
            Some(_) => "each path between them touches an avoided vertex, and the grammar accepts none either".into(),
        },
    })
}
