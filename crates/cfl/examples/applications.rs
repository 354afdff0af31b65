//! The problems that Chaudhuri (2007, section 5; 2008, section 1) reduces to CFL-reachability.
//! Alias analysis is in `alias.rs`, and dataflow analysis has the crate `cflreach-dataflow`.

use std::error::Error;

use cflreach_cfl::{Grammar, Graph, Query};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// The vertices with a path of `rules` to `target`, sorted. An edge is `FROM LABEL TO`, and commas
/// part the edges.
fn reaching<'a>(edges: &'a str, rules: &str, target: &str) -> Outcome<Vec<&'a str>> {
    let edges =
        Vec::from_iter(edges.split(',').map(|edge| Vec::from_iter(edge.split_whitespace())));
    let mut names = Vec::from_iter(edges.iter().flat_map(|edge| [edge[0], edge[2]]));
    names.sort_unstable();
    names.dedup();
    let id = |name| names.partition_point(|&other| other < name) as u32;
    let graph: Graph = edges.iter().map(|edge| (id(edge[0]), id(edge[2]), edge[1])).collect();
    let grammar: Grammar = rules.parse()?;
    let answer = Query::new(&graph, &grammar).solve()?;
    let reaches = |name: &&'a str| answer.relation().contains(id(name), id(target));
    Ok(names.iter().copied().filter(reaches).collect())
}

/// After Melski and Reps (2000). The least solution gives each variable the expressions that flow
/// to it. A pair counts only if it is *ground*: neither of its parts is empty.
///
/// ```text
/// X ⊇ a    Y ⊇ b    Z ⊇ cons(X, Y)    Z ⊇ cons(Y, Empty)    W ⊇ head(Z)
/// ```
fn set_constraints() -> Outcome {
    let constraints = "a subset X, b subset Y, Z head W, a atom a, b atom b,
        X first X·Y, Y second X·Y, X·Y subset Z,
        Y first Y·Empty, Empty second Y·Empty, Y·Empty subset Z";
    // A loop with an index of its own makes a path come back to where it began.
    let places = ["X", "Y", "Empty", "X·Y", "Y·Empty"].iter().zip(0..);
    let edges =
        places.fold(constraints.to_owned(), |all, (it, i)| format!("{all}, {it} at_{i} {it}"));
    let rules = "Member -> Ground Flow
        Flow -> (subset | first Ground Flow head | second Ground Flow tail)*
        Ground -> atom | HasFirst HasSecond
        HasFirst -> at_i ^first NotEmpty first at_i
        HasSecond -> at_i ^second NotEmpty second at_i
        NotEmpty -> at_i ^Flow Ground Flow at_i";

    let members = reaching(&edges, rules, "W")?;
    println!("W holds {members:?}");
    assert_eq!(members, ["a"]);
    assert_eq!(reaching(&edges, rules, "Z")?, ["X·Y"]);
    Ok(())
}

/// After Reps (1995): what a value is, and what its head and tail are, in a program that reverses
/// a list of atoms.
///
/// ```text
/// x = nil;  while … { x = cons(atom, x) }
/// y = nil;  while x != nil { h = car(x); y = cons(h, y); x = cdr(x) }
/// ```
fn shape_analysis() -> Outcome {
    let program = "nil same x, atom in_head x, x in_tail x,
        nil same y, x car h, h in_head y, y in_tail y, x cdr x";
    let same = "Same -> (same | in_head Same car | in_tail Same cdr)*";
    let origins = |part: &str| -> Outcome<Vec<_>> {
        let found = reaching(program, &format!("Part -> {part}; {same}"), "y")?;
        Ok(found.into_iter().filter(|name| ["atom", "nil"].contains(name)).collect())
    };
    let shape = [origins("Same")?, origins("Same in_head Same")?, origins("(Same in_tail)+ Same")?];

    println!("y is {:?}, or has the head {:?} and ends in {:?}", shape[0], shape[1], shape[2]);
    assert_eq!(shape, [["nil"], ["atom"], ["nil"]]);
    Ok(())
}

/// After Horwitz, Reps and Binkley (1990): what a value depends on, in a dependence graph. A path
/// may leave calls that it began in, and then enter calls that it ends in.
///
/// ```text
/// sum = add(sum, step);  count = add(count, one)
/// ```
fn slicing() -> Outcome {
    let dependences = "sum call_1 a, step call_1 b, result ret_1 sum,
        count call_2 a, one call_2 b, result ret_2 count, a flow result, b flow result";
    let rules = "Slice -> (Matched | ret_i)* (Matched | call_i)*
        Matched -> (flow | call_i Matched ret_i)*";

    let slice = reaching(dependences, rules, "count")?;
    println!("`count` depends on {slice:?}");
    assert_eq!(slice, ["a", "b", "count", "one", "result"]);
    Ok(())
}

/// After Rehof and Fähndrich (2001). The labels of types are vertices, and each use of a polymorphic
/// function is a bracket: open where its type is contravariant, and closed where it is covariant.
///
/// ```text
/// let id = λx. x in (id 0, id 1)
/// ```
fn type_based_flow() -> Outcome {
    let constraints = "x subtype body, 0 negative_1 x, body positive_1 left,
        1 negative_2 x, body positive_2 right";
    let rules = "Flow -> (subtype | negative_i Flow positive_i)+";

    let values = reaching(constraints, rules, "left")?;
    println!("the left of the pair may be {values:?}");
    assert_eq!(values, ["0"]);
    Ok(())
}

/// After Yannakakis (1990), a chain query is a rule of a grammar:
/// `cousin(X, Y) :- parent(X, P), cousin(P, Q), parent(Y, Q).`
fn chain_query() -> Outcome {
    let family = "ann parent cy, bo parent di, cy parent ed, di parent ed";

    let cousins = reaching(family, "Cousin -> parent Cousin? ^parent", "ann")?;
    println!("Ann's generation is {cousins:?}");
    assert_eq!(cousins, ["ann", "bo"]);
    Ok(())
}

/// A word is a graph that is one path.
fn recognition() -> Outcome {
    let starts = reaching("0 a 1, 1 a 2, 2 b 3, 3 a 4, 4 b 5, 5 b 6", "S -> (a S? b)+", "6")?;
    println!("aababb is balanced from {starts:?} on");
    assert_eq!(starts, ["0"]);
    Ok(())
}

fn main() -> Outcome {
    set_constraints()?;
    shape_analysis()?;
    slicing()?;
    type_based_flow()?;
    chain_query()?;
    recognition()
}

#[test]
fn runs() {
    main().unwrap();
}
