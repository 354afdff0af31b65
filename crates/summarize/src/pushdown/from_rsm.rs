//! From a recursive state machine to a pushdown system.

use super::{Pushdown, Rule};
use crate::{Rsm, State, Symbol, VertexKind};

impl Rsm {
    /// An equivalent pushdown system, of linear size.
    ///
    /// The machine at vertex v with boxes b₁ … bₖ pending, innermost first, is the system in its
    /// first state with the stack v b₁ … bₖ. Symbol v is vertex v, and the boxes' symbols follow
    /// the vertices'. A return takes two rules, and passes through a state that holds the exit.
    pub fn to_pushdown(&self) -> Pushdown {
        let mut system = Pushdown::default();
        let run = system.fresh_state("run");
        for vertex in self.vertices() {
            system.fresh_symbol(self.vertex_name(vertex));
        }
        let boxes: Vec<_> = self.boxes().map(|b| system.fresh_symbol(self.box_name(b))).collect();

        // Components share these states: the box below an exit tells which component it is of.
        let mut leaving: Vec<State> = Vec::new();
        let mut leaving_by = vec![run; self.vertex_count()];
        for component in self.components() {
            let exits = self.members(component).iter().filter(|&&vertex| self.is_exit(vertex));
            for (rank, &exit) in exits.enumerate() {
                if rank == leaving.len() {
                    leaving.push(system.fresh_state(format_args!("exit{rank}")));
                }
                leaving_by[exit as usize] = leaving[rank];
            }
        }

        for vertex in self.vertices() {
            let here = Symbol(vertex);
            let edge =
                |(next, weight)| Rule::swap(run, here, run, Symbol(next)).with_weight(weight);
            system.rules.extend(self.edges_from(vertex).map(edge));
            system.rules.extend(match self.kind(vertex) {
                VertexKind::Node { exit, .. } => {
                    exit.then(|| Rule::pop(run, here, leaving_by[vertex as usize]))
                }
                VertexKind::Call { call_box, entry } => {
                    Some(Rule::replace(run, here, run, [Symbol(entry), boxes[call_box.index()]]))
                }
                VertexKind::Return { call_box, exit } => {
                    Some(Rule::swap(leaving_by[exit as usize], boxes[call_box.index()], run, here))
                }
            });
        }
        system
    }
}
