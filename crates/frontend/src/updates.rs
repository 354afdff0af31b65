//! Changes to the graph of a solved query.

use anyhow::Result;
use cflreach::cfl::{NewPairs, Solution};

use crate::Listener;

/// The ends of an edge, its label and its index.
pub type Edge = (u32, u32, String, Option<String>);

pub enum Update {
    AddVertex(u32),
    AddEdge(Edge),
    RemoveEdge(Edge),
}

impl Update {
    /// Makes the change within the budget of `listener`, and returns the new pairs. After an error,
    /// `solution` is as it was.
    pub fn apply(self, solution: &mut Solution, listener: &dyn Listener) -> Result<NewPairs> {
        solution.set_budget(listener.budget_left());
        Ok(match self {
            Self::AddVertex(vertex) => solution.add_vertex(vertex),
            Self::AddEdge((from, to, name, index)) => {
                solution.add_edge(from, to, &name, index.as_deref())
            }
            Self::RemoveEdge((from, to, name, index)) => {
                solution.remove_edge(from, to, &name, index.as_deref()).map(|_| NewPairs::default())
            }
        }?)
    }
}
