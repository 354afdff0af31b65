//! What every crate promises of its types. The compiler checks it.

use std::fmt::Debug;

const fn is_shareable<T: Send + Sync + Debug>() {}

const fn is_error<T: std::error::Error + Send + Sync + 'static>() {}

macro_rules! check {
    ($(#[$feature:meta])? $module:ident: $($value:ty),+; errors: $($error:ty),+) => {
        $(#[$feature])?
        const _: () = {
            use cflreach::$module::*;
            $(is_shareable::<$value>();)+
            $(is_error::<$error>();)+
        };
    };
}

check! {
    fastset: Budget, DenseSet, FastSet, Partition, Relation, Row, RowBuilder, RowStore, SparseSet;
    errors: Exhausted
}

check! {
    #[cfg(feature = "semiring")]
    semiring: Boolean, Count, GenKill<u64>, Laws<Shortest>, Monotone<4>, Regex<char>, Shortest;
    errors: InvalidWeight, Singular, SingularPivot, Violation
}

check! {
    #[cfg(feature = "bmm")]
    bmm: BitMatrix, Multiplier, SparseMatrix, TiledMatrix;
    errors: Error
}

check! {
    #[cfg(feature = "dataflow")]
    dataflow: Solver, Solution<u32, u32, u32>, Values<u32, u32, u32, u32>;
    errors: Error<std::io::Error>
}

check! {
    #[cfg(feature = "tc")]
    tc: Closure, ClosureBuilder, ComponentSearch, Condensation, Groups<u32>;
    errors: Error
}

check! {
    #[cfg(feature = "paths")]
    paths: AllPairs<f64>, Dominators, Estimate, Factorization<f64>, Graph<f64>,
        PathExpressions<char>, Solver;
    errors: Error
}

check! {
    #[cfg(feature = "summarize")]
    summarize: Configurations, Heads, Pushdown, PushdownBuilder, PushdownRun, PushdownSteps,
        PushdownSummaries, Rsm, RsmBuilder, Run, Solver, Steps, Summaries;
    errors: Error
}

check! {
    #[cfg(feature = "cfl")]
    cfl: Answer, Bounds, Brackets, EdgeWalk, Effort, Grammar, Graph, GraphBuilder, Intersection, Plan,
        Query, Solution, Solver, Statistics, Stream, Witness;
    errors: GrammarError
}

check! {
    #[cfg(feature = "circuit")]
    circuit: Bounds, Circuit, Design, Forecast, Saturation;
    errors: Misfit
}

check! {
    #[cfg(feature = "formats")]
    formats: Account, EdgeList, GraphReader, Inspection, LabelledGraph, Names, PushdownFile, Text,
        Vocabulary;
    errors: Error
}

#[cfg(all(feature = "tc", feature = "petgraph"))]
const _: () = is_shareable::<cflreach::tc::GraphClosure<u32>>();
