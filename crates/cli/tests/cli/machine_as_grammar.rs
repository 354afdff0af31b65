//! Reachability in a recursive state machine is CFL-reachability in its graph (Chaudhuri 2008,
//! section 2). Every algorithm for the one must agree with `query` on the other.

#[path = "../../../summarize/tests/random/mod.rs"]
mod random;

use std::collections::BTreeSet;

use cflreach::summarize::{Algorithm, Context, Rsm, RsmBuilder, Solver, VertexKind};

use crate::run::cflreach;

const MATCHED: &str = "M -> (a | call_i M return_i)*";

fn labelled_edges(rsm: &Rsm) -> String {
    let mut lines = String::new();
    for vertex in rsm.vertices() {
        // A loop makes the vertex occur, and joins no new pair.
        for next in rsm.edges_from(vertex).map(|(next, _)| next).chain([vertex]) {
            lines += &format!("{vertex} {next} a\n");
        }
        lines += &match rsm.kind(vertex) {
            VertexKind::Node { .. } => continue,
            VertexKind::Call { call_box, entry } => {
                format!("{vertex} {entry} call_i {}\n", call_box.index())
            }
            VertexKind::Return { call_box, exit } => {
                format!("{exit} {vertex} return_i {}\n", call_box.index())
            }
        };
    }
    lines
}

#[test]
fn machines_agree_with_their_grammars() {
    let grammars =
        [(Context::Same, MATCHED.into()), (Context::Any, format!("P -> M (call_i M)*\n{MATCHED}"))];
    for rsm in (0..150).map(random::random_machine) {
        for (context, grammar) in &grammars {
            let run = cflreach(&["query", "-", "-e", grammar], labelled_edges(&rsm));
            assert_eq!(run.status, 0, "{run:?}");
            let expected: BTreeSet<String> = run.stdout.lines().map(String::from).collect();
            for algorithm in [Algorithm::General, Algorithm::BoundedStack, Algorithm::Hierarchical]
            {
                match Solver::new().with_algorithm(algorithm).summarize(&rsm) {
                    Ok(summaries) => {
                        let closure = summaries.all_pairs(*context).unwrap();
                        let pairs = closure.pairs().map(|(u, v)| format!("{u}\t{v}"));
                        assert_eq!(pairs.collect::<BTreeSet<_>>(), expected, "{algorithm}");
                    }
                    Err(error) => assert!(error.cycle().is_some()),
                }
            }
        }
    }
}
