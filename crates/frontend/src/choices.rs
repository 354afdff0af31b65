//! The names of what a user may choose, each with its value and a line of help.

use cflreach::cfl::{Effort, Engine};
use cflreach::formats::{DecimalMark, Direction, Quotes, VertexNames};
use cflreach::paths::Method;
use cflreach::summarize::Algorithm;

use crate::counts::Per;
use crate::solve::{Algebra, Sum};
use crate::write::{self, Format};

/// A name, what it stands for, and its help, which may be empty.
pub type Choice<T> = (&'static str, T, &'static str);

pub const ENGINES: &[Choice<Engine>] = &[
    ("auto", Engine::Auto, "Chooses, and changes its mind if progress is poor"),
    ("closure", Engine::Closure, "Depth-first closure over shared rows"),
    (
        "tiles",
        Engine::Tiles,
        "Bit matrices, 64 rows at a time, for graphs whose rows do not repeat",
    ),
    (
        "classes",
        Engine::Classes,
        "Classes of rows and of columns, for grammars that nest without brackets",
    ),
    ("search", Engine::Search, "A search from each source, for short rows and bounded repetition"),
    ("fastset", Engine::FastSet, "The set-difference worklist, O(n³/w)"),
    ("naive", Engine::Naive, "The classic cubic worklist, for checking"),
];

pub const PER: &[Choice<Per>] = &[("source", Per::Source, ""), ("target", Per::Target, "")];

/// Whether an unknown name is skipped.
pub const UNKNOWN: &[Choice<bool>] = &[("error", false, ""), ("skip", true, "")];

pub const OUTPUT_FORMATS: &[Choice<&dyn Format>] = &[
    ("tsv", &write::Text, "Lines with tabs between their fields"),
    ("csv", &write::Csv, "With a header, and safe to open in a spreadsheet"),
    ("json", &write::Json, "As --json"),
    #[cfg(feature = "arrow")]
    ("parquet", &write::Parquet, "Names are text, and numbers are numbers"),
];

pub const EFFORTS: &[Choice<Effort>] = &[
    ("quick", Effort::Quick, "Refine all pairs together"),
    ("full", Effort::Full, "Go on with each source and each pair alone, for up to some minutes"),
];

pub const SUMS: &[Choice<Sum>] = &[
    ("shortest", Sum::Shortest, "The least sum of weights; -inf behind a negative cycle"),
    ("longest", Sum::Longest, "The greatest sum of weights; inf behind a positive cycle"),
    ("widest", Sum::Widest, "The greatest bottleneck, which is a path's least weight"),
    ("reliable", Sum::Reliable, "The greatest product of weights from 0 to 1"),
    ("count", Sum::Count, "The number of paths; inf behind a cycle"),
    ("regex", Sum::Regex, "A regular expression for the paths"),
    ("dominators", Sum::Dominators, "The immediate dominator"),
    ("visits", Sum::Visits, "The sum over all paths of the product of their non-negative weights"),
    (
        "linear",
        Sum::Linear,
        "The solution of x = xA + c over the reals, where c is 1 at the start or as given",
    ),
    ("stationary", Sum::Stationary, "A Markov chain's probability of each state in the long run"),
    ("hops", Sum::Hops, "The fewest edges"),
];

/// The first nine of [`SUMS`].
pub const ALGEBRAS: &[Choice<Algebra>] = &{
    use Algebra::*;
    const fn of(algebra: Algebra) -> Choice<Algebra> {
        let (name, _, help) = SUMS[algebra as usize];
        (name, algebra, help)
    }
    [
        of(Shortest),
        of(Longest),
        of(Widest),
        of(Reliable),
        of(Count),
        of(Regex),
        of(Dominators),
        of(Visits),
        of(Linear),
    ]
};

pub const METHODS: &[Choice<Method>] = &[
    (
        "auto",
        Method::Auto,
        "Dijkstra's or Bellman and Ford's algorithm where valid, else `dominators`; for `visits` \
        and `linear`, iteration where elimination would be slow",
    ),
    ("eliminate", Method::Eliminate, "Sparse elimination of the whole graph"),
    ("components", Method::Components, "Elimination within each strong component"),
    ("dominators", Method::Dominators, "Decomposition by strong components and dominators"),
];

pub const ALGORITHMS: &[Choice<Algorithm>] = &[
    ("auto", Algorithm::Auto, "Choose by the machine's class and density"),
    ("general", Algorithm::General, "For every machine"),
    ("bounded-stack", Algorithm::BoundedStack, "For machines in which no call can reach itself"),
    ("hierarchical", Algorithm::Hierarchical, "For machines without recursion"),
];

pub const QUOTES: &[Choice<Quotes>] = &[("strip", Quotes::Strip, ""), ("keep", Quotes::Keep, "")];
pub const DECIMAL_MARKS: &[Choice<DecimalMark>] =
    &[("point", DecimalMark::Point, ""), ("comma", DecimalMark::Comma, "")];
pub const DIRECTIONS: &[Choice<Direction>] =
    &[("written", Direction::Written, ""), ("marked", Direction::Marked, "")];
pub const KEEP_OR_DROP: &[Choice<bool>] = &[("keep", true, ""), ("drop", false, "")];
pub const VERTEX_NAMES: &[Choice<VertexNames>] =
    &[("id", VertexNames::Id, ""), ("label", VertexNames::Label, "")];

/// What `name` stands for among `choices`.
pub fn named<T: Copy>(choices: &[Choice<T>], name: &str) -> Option<T> {
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1)
}
