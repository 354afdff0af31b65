//! The edges on the accepted paths.
//!
//! The *outside* of a term has the pair (u, v) if a path of the term from u to v would complete an accepted path.
//! The outside of the root pairs the starts with the ends, and in `a X b` that of X is `^a outside ^b`. Those
//! are equations like the grammar's own. An edge is used if it is in the outside of its terminal.

use std::collections::BTreeMap;

use cflreach_fastset::internal::Meter;

use super::Classes;
use super::block::{Block, Side};
use super::bracket::{Walk, walks, with_same_index};
use super::program::Program;
use super::rounds::Rounds;
use super::values::Values;
use crate::Edge;
use crate::engine::strategy::{Stop, Task};
use crate::grammar::Terminal;
use crate::machine::{Equations, Form, Head, Term};

/// The outsides take about this many times the work of the grammar itself. Other engines pay more for a slice too.
const OUTSIDES_COST: u64 = 8;

pub(super) fn slice(
    task: &Task<'_, '_>,
    equations: &Equations,
    limits: Classes,
) -> Result<Vec<Edge>, Stop> {
    let (equations, outsides) = with_outsides(equations.clone());
    let (mut program, mut insides) = (Program::new(&equations), BTreeMap::new());
    for &term in outsides.keys() {
        if let Form::Paired { inside, .. } = *equations.terms.form(term) {
            insides.insert(term, program.quotients(inside, None));
        }
    }
    let mut rounds = Rounds::new(Values::new(&program, task), limits.with_room_for(OUTSIDES_COST));
    rounds.run(&Vec::from_iter(insides.values().copied()), |_| false)?;
    let (values, mut edges) = (&rounds.values, Vec::new());
    let (mut meter, bytes) =
        (Meter::new(task.budget, "slicing"), values.heap_bytes() + 64 * task.graph().edge_count());
    for (term, head) in outsides {
        let Some(outside) = values.blocks(program.recipes[head].published).first() else {
            continue;
        };
        meter.look(bytes)?;
        match equations.terms.form(term) {
            Form::Edges(terminals) => {
                edges.extend(
                    walks(task.problem, terminals)
                        .filter(|it| outside.contains(it.0.from, it.0.to))
                        .map(|it| it.1),
                );
            }
            &Form::Paired { open, close, .. } => {
                for inside in values.blocks(insides[&term]) {
                    let sides = [(open, Side::Rows), (close, Side::Columns)];
                    let [opening, closing] = sides.map(|(terminal, side)| {
                        classes_of_walks(task, terminal, side, [outside, inside])
                    });
                    for (opening, closing) in with_same_index(&opening, &closing, |walk| walk.0[0])
                    {
                        let fits = |[_, a, b]: [u32; 3], [_, c, d]: [u32; 3]| {
                            inside.is_linked(b, d) && outside.is_linked(a, c)
                        };
                        let [opening, closing] = [opening, closing]
                            .map(|it| Vec::from_iter(it.chunk_by(|a, b| a.0 == b.0)));
                        let mut is_closed = vec![false; closing.len()];
                        for first in opening {
                            let mut is_used = false;
                            for (last, is_closed) in closing.iter().zip(&mut is_closed) {
                                if !(is_used && *is_closed) && fits(first[0].0, last[0].0) {
                                    (is_used, *is_closed) = (true, true);
                                }
                            }
                            edges.extend(first.iter().filter(|_| is_used).map(|walk| walk.1));
                            meter.spend(closing.len() as u64, || bytes)?;
                        }
                        let closed = closing.into_iter().zip(is_closed).filter(|it| it.1);
                        edges.extend(closed.flat_map(|it| it.0).map(|walk| walk.1));
                    }
                }
            }
            _ => {}
        }
        edges.sort_unstable();
        edges.dedup();
    }
    Ok(edges)
}

/// Each edge that `terminal` walks on `side` of a bracket, in ascending order, after its index and the classes of
/// its outer end in the outside and of its inner end in the inside.
fn classes_of_walks(
    task: &Task<'_, '_>,
    terminal: Terminal,
    side: Side,
    [outside, inside]: [&Block; 2],
) -> Vec<([u32; 3], Edge)> {
    let classes = |(Walk { index, from, to }, edge)| {
        let (outer, inner) = if side == Side::Rows { (from, to) } else { (to, from) };
        (
            [index, outside.class_of(side)[outer as usize], inside.class_of(side)[inner as usize]],
            edge,
        )
    };
    let mut all = Vec::from_iter(walks(task.problem, &[terminal]).map(classes));
    all.sort_unstable();
    all
}

/// The equations with a head for the outside of each term that is no sequence, and those heads.
fn with_outsides(mut equations: Equations) -> (Equations, BTreeMap<Term, Head>) {
    let mut outsides = BTreeMap::<Term, (Head, Vec<Term>)>::new();
    let mut waiting = vec![(equations.root, equations.terms.add(Form::Ends))];
    while let Some((term, context)) = waiting.pop() {
        let form = equations.terms.form(term).clone();
        if let Form::Sequence(factors) = form {
            for (at, &factor) in factors.iter().enumerate() {
                let [before, after] = [&factors[..at], &factors[at + 1..]]
                    .map(|side| equations.terms.sequence(side.iter().copied()));
                waiting.push((factor, around(&mut equations, [before, after], context)));
            }
            continue;
        }
        if let Some((_, contexts)) = outsides.get_mut(&term) {
            contexts.push(context);
            continue;
        }
        let (head, outside) = equations.add_head();
        outsides.insert(term, (head, vec![context]));
        match form {
            Form::Head(head, _) => waiting.push((equations.of[head].whole, outside)),
            Form::Choice(options) => {
                waiting.extend(options.into_iter().map(|option| (option, outside)))
            }
            Form::Star(turn) => waiting.push((turn, around(&mut equations, [term, term], outside))),
            Form::Paired { open, inside, close } => {
                let [open, close] =
                    [open, close].map(|it| Terminal { reversed: !it.reversed, ..it });
                waiting.push((
                    inside,
                    equations.terms.add(Form::Paired { open, inside: outside, close }),
                ));
            }
            _ => {}
        }
    }
    let mut define = |(term, (head, contexts)): (Term, (Head, Vec<Term>))| {
        let body = equations.terms.choice(contexts);
        equations.define(head, body);
        (term, head)
    };
    let heads = outsides.into_iter().map(&mut define).collect();
    (equations, heads)
}

/// The outside of what stands between two terms, if `outside` is that of all three.
fn around(equations: &mut Equations, sides: [Term; 2], outside: Term) -> Term {
    let [before, after] = sides.map(|side| equations.terms.transposed(side));
    equations.terms.sequence([before, outside, after])
}
