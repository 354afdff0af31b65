//! Each application in section 8 of Tarjan's "Solving Path Problems on Directed Graphs".

use std::collections::BTreeSet;

use cflreach_paths::semiring::{
    BigRational, DominatorSet, Facts, GenKill, Longest, One, Regex, Shortest,
};
use cflreach_paths::{Error, Graph, Solver};

/// Which vertices reach each vertex: all of them start a fact, and edges pass every fact on.
fn transitive_closure() -> Result<(), Error> {
    let edges = [(0, 1), (1, 2), (2, 1), (3, 2)].map(|(u, v)| (u, v, GenKill::one()));
    let itself = (0..4).map(|v| (v, Facts::new(BTreeSet::from([v]))));
    let ancestors = Solver::new().solve(&Graph::from_edges(4, edges), itself)?;

    println!("vertex 1 is reached from {:?}", ancestors[1].get());
    assert_eq!(ancestors[1], Facts::new([0, 1, 2, 3].into()));
    assert_eq!(ancestors[3], Facts::new([3].into()));
    Ok(())
}

fn dominator_sets() -> Result<(), Error> {
    let passing = |vertex| DominatorSet::new(BTreeSet::from([vertex]));
    let edges = [(0, 1), (1, 2), (1, 3), (2, 4), (3, 4), (4, 1)].map(|(u, v)| (u, v, passing(v)));
    let dominators = Solver::new().solve(&Graph::from_edges(5, edges), [(0, passing(0))])?;

    println!("vertex 4 is dominated by {:?}", dominators[4].get());
    assert_eq!(dominators[4], DominatorSet::new([0, 1, 4].into()));
    Ok(())
}

/// A task is critical if the longest chains before and after it leave it no slack.
fn critical_path() -> Result<(), Error> {
    let tasks = Graph::from_edges(
        4,
        [
            (0, 1, ("walls", 5.0)),
            (0, 2, ("order windows", 6.0)),
            (1, 2, ("roof", 3.0)),
            (1, 3, ("wiring", 4.0)),
            (2, 3, ("fit windows", 2.0)),
        ],
    );
    let factors = Solver::new().factor(&tasks.map(|&(_, days)| Longest::new(days)))?;
    let (before, after) = (factors.single_source(0), factors.single_sink(3));
    let critical: Vec<_> = tasks
        .edges()
        .filter(|&(u, v, &(_, days))| {
            before[u as usize] * Longest::new(days) * after[v as usize] == before[3]
        })
        .map(|(.., &(name, _))| name)
        .collect();

    println!("the house takes {} days, for {critical:?}", before[3]);
    assert_eq!((before[3].get(), critical), (10.0, vec!["walls", "roof", "fit windows"]));
    Ok(())
}

/// The automaton's state is the binary number read so far, modulo 3.
fn regular_expression_of_an_automaton() -> Result<(), Error> {
    let moves = (0..3).flat_map(|state| [0, 1].map(|bit| (state, (2 * state + bit) % 3, bit)));
    let automaton = Graph::from_edges(3, moves).map(|&bit| Regex::symbol(bit));
    let multiples = &Solver::new().single_source(&automaton, 0)?[0];

    println!("the multiples of three are {multiples}");
    for number in 0..64 {
        let bits = [5, 4, 3, 2, 1, 0].map(|place| number >> place & 1);
        assert_eq!(multiples.matches(&bits), number % 3 == 0);
    }
    Ok(())
}

fn shortest_paths() -> Result<(), Error> {
    let edges = [(0, 1, 4.0), (0, 2, 5.0), (2, 1, -3.0), (1, 3, 1.0), (3, 3, -1.0)];
    let graph = Graph::from_edges(4, edges).map(|&length| Shortest::new(length));
    let distances = Solver::new().single_source(&graph, 0)?;

    println!("the distances are {distances:?}");
    assert_eq!(distances, [0.0, 2.0, 5.0, f64::NEG_INFINITY].map(Shortest::new));
    assert_eq!(Solver::new().all_pairs(&graph)?.row(0), distances);
    Ok(())
}

/// Live variables, a backward problem, in `x = 1; y = 2; while x < 9 { x += y }; print(x)`.
fn global_flow_analysis() -> Result<(), Error> {
    let [x, y] = [0b01_u8, 0b10];
    let statement = |from, to, reads, writes| (from, to, GenKill::new(reads, writes));
    let program = [
        statement(0, 1, 0, x),
        statement(1, 2, 0, y),
        statement(2, 3, x, 0),
        statement(3, 2, x | y, x),
        statement(2, 4, x, 0),
        statement(4, 5, x, 0),
    ];
    let backward = Graph::from_edges(6, program).reversed();
    let live = Solver::new().solve(&backward, [(5, Facts::new(0))])?;

    println!("live at the head of the loop: {:?}", live[2].get());
    assert_eq!(live, [0, x, x | y, x | y, x, 0].map(Facts::new));
    Ok(())
}

/// The balance equations are singular, so the steady state has a method of its own.
fn markov_steady_state() -> Result<(), Error> {
    let ratio = |above: i32, below: i32| BigRational::new(above.into(), below.into());
    let tenths = [(0, 0, 5), (0, 1, 5), (1, 0, 2), (1, 1, 4), (1, 2, 4), (2, 1, 10)];
    let chain = Graph::from_edges(3, tenths).map(|&chance| ratio(chance, 10));
    assert!(Solver::new().factor(&chain).is_err_and(|error| error.singular_vertex().is_some()));

    let steady = Solver::new().stationary_exactly(&chain, [])?;

    println!("the steady state is {}, {}, {}", steady[0], steady[1], steady[2]);
    assert_eq!(steady, [ratio(2, 9), ratio(5, 9), ratio(2, 9)]);
    Ok(())
}

/// By Kirchhoff's law a block runs as often as it is entered. Edges carry the share of their
/// tail's runs that take them: here a loop of three turns with a branch in it, called 100 times.
fn execution_counts() -> Result<(), Error> {
    let shares = [(0, 1, 1.0), (1, 2, 0.75), (2, 3, 0.5), (2, 1, 0.5), (3, 1, 1.0), (1, 4, 0.25)];
    let runs = Solver::new().solve(&Graph::from_edges(5, shares), [(0, 100.0)])?;

    println!("the blocks run {runs:?} times");
    assert_eq!(runs, [100.0, 400.0, 300.0, 150.0, 100.0]);
    Ok(())
}

fn main() -> Result<(), Error> {
    transitive_closure()?;
    dominator_sets()?;
    critical_path()?;
    regular_expression_of_an_automaton()?;
    shortest_paths()?;
    global_flow_analysis()?;
    markov_steady_state()?;
    execution_counts()
}

#[test]
fn runs() {
    main().unwrap();
}
