//! Graphs of made-up programs with so many functions, as lines `U V LABEL [INDEX]`.

use std::fmt::Write;

use fastrand::Rng;

/// The variables of a function. The first are its parameters, and the last is its result.
const VARIABLES: u32 = 16;
const PARAMETERS: u32 = 2;
const FIELDS: u32 = 40;

/// One line of a function. All numbers but sites and fields are variables.
enum Statement {
    Copy { from: u32, to: u32 },
    Call { site: u32, argument: u32, parameter: u32, result: u32, to: u32 },
    Load { base: u32, field: u32, to: u32 },
    Store { from: u32, base: u32, field: u32 },
    New { to: u32 },
}

/// As in real programs, a function mostly calls its neighbours, some call a few helpers that all
/// share, and a few calls are recursive.
pub(super) fn callee(random: &mut Rng, caller: u32, functions: u32) -> u32 {
    match random.u32(..100) {
        0..2 => (caller + random.u32(..5)).min(functions - 1),
        2..25 => (random.f64().powi(4) * f64::from(caller)) as u32,
        _ => caller.saturating_sub(random.u32(1..50)),
    }
}

/// Defines each variable from earlier ones, and gives each statement to `write`.
fn program(functions: u32, mut write: impl FnMut(&mut String, Statement)) -> String {
    let (mut random, mut text) = (Rng::with_seed(1), String::new());
    for function in 0..functions {
        let first = function * VARIABLES;
        for to in first + PARAMETERS..first + VARIABLES {
            let [from, base] = [(); 2].map(|()| random.u32(first..to));
            let field = (random.f64().powi(2) * f64::from(FIELDS)) as u32;
            let statement = match random.u32(..20) {
                0..9 => Statement::Copy { from, to },
                9..13 => {
                    let callee = callee(&mut random, function, functions) * VARIABLES;
                    let (parameter, result) =
                        (callee + random.u32(..PARAMETERS), callee + VARIABLES - 1);
                    Statement::Call { site: to, argument: from, parameter, result, to }
                }
                13..16 => Statement::Load { base, field, to },
                16..18 => Statement::Store { from, base, field },
                _ => Statement::New { to },
            };
            write(&mut text, statement);
        }
    }
    text
}

fn edge(text: &mut String, from: u32, to: u32, label: &str) {
    _ = writeln!(text, "{from} {to} {label}");
}

fn indexed_edge(text: &mut String, from: u32, to: u32, label: &str, index: u32) {
    _ = writeln!(text, "{from} {to} {label} {index}");
}

/// For the presets `value-flow` and `taint`.
pub(crate) fn value_flow(functions: u32) -> String {
    program(functions, |text, statement| match statement {
        Statement::Copy { from, to } | Statement::Load { base: from, to, .. } => {
            edge(text, from, to, "a")
        }
        Statement::Store { from, base, .. } => edge(text, from, base, "a"),
        Statement::Call { site, argument, parameter, result, to } => {
            indexed_edge(text, argument, parameter, "call_i", site);
            indexed_edge(text, result, to, "ret_i", site);
        }
        Statement::New { .. } => {}
    })
}

/// For the preset `alias`. A third of the fields stand for a plain dereference.
pub(crate) fn aliases(functions: u32) -> String {
    let assign = |text: &mut String, from, to| {
        edge(text, from, to, "a");
        edge(text, to, from, "abar");
    };
    let mut next = functions * VARIABLES;
    let mut place = |text: &mut String, mut base: u32, field: u32| {
        if field.is_multiple_of(3) {
            next += 1;
        } else {
            next += 2;
            indexed_edge(text, base, next - 1, "f_i", field);
            indexed_edge(text, next - 1, base, "fbar_i", field);
            base = next - 1;
        }
        edge(text, base, next, "d");
        edge(text, next, base, "dbar");
        next
    };
    program(functions, |text, statement| match statement {
        Statement::Copy { from, to } => assign(text, from, to),
        Statement::Call { argument, parameter, result, to, .. } => {
            assign(text, argument, parameter);
            assign(text, result, to);
        }
        Statement::Load { base, field, to } => {
            let place = place(text, base, field);
            assign(text, place, to);
        }
        Statement::Store { from, base, field } => {
            let place = place(text, base, field);
            assign(text, from, place);
        }
        Statement::New { .. } => {}
    })
}

/// For the preset `java-points-to`.
pub(crate) fn java(functions: u32) -> String {
    program(functions, |text, statement| match statement {
        Statement::Copy { from, to } => edge(text, to, from, "assign"),
        Statement::Call { argument, parameter, result, to, .. } => {
            edge(text, parameter, argument, "assign");
            edge(text, to, result, "assign");
        }
        Statement::Load { base, field, to } => indexed_edge(text, to, base, "load_i", field),
        Statement::Store { from, base, field } => indexed_edge(text, base, from, "store_i", field),
        Statement::New { to } => edge(text, to, functions * VARIABLES + to, "alloc"),
    })
}

/// For the preset `dyck`: each access to a field or parameter opens a bracket one way, and closes
/// it the other way.
pub(crate) fn brackets(functions: u32) -> String {
    program(functions, |text, statement| {
        let (inner, outer, index) = match statement {
            Statement::Copy { from, to } => (to, from, FIELDS),
            Statement::Call { parameter, to, .. } => (to, parameter, FIELDS + 1),
            Statement::Load { base, field, to: value }
            | Statement::Store { from: value, base, field } => (value, base, field),
            Statement::New { .. } => return,
        };
        indexed_edge(text, inner, outer, "op_i", index);
        indexed_edge(text, outer, inner, "cp_i", index);
    })
}

/// For `intersect`: calls as `op` and `cp`, fields as `ob` and `cb`.
pub(crate) fn calls_and_fields(functions: u32) -> String {
    program(functions, |text, statement| match statement {
        Statement::Copy { from, to } => edge(text, from, to, "normal"),
        Statement::Call { site, argument, parameter, result, to } => {
            indexed_edge(text, argument, parameter, "op_i", site);
            indexed_edge(text, result, to, "cp_i", site);
        }
        Statement::Load { base, field, to } => indexed_edge(text, base, to, "cb_i", field % 4),
        Statement::Store { from, base, field } => indexed_edge(text, from, base, "ob_i", field % 4),
        Statement::New { .. } => {}
    })
}
