//! What readers find, beside vertices and edges.

use crate::advice::{Advice, Setting};
use crate::{ColumnRole, DecimalMark, Format};

/// Something that a reader left out, or read in one of several possible ways. The ruling on it
/// has its words.
#[derive(Clone, Debug)]
pub(crate) enum Finding {
    // The file as a whole.
    GuessedEncoding,
    /// A part that cannot bear on the graph, in the plural.
    LeftOut(String),
    /// An option that the format has no use for.
    IdleOption(Setting, Format),
    /// The file is of this kind, which is not read, and here is what to do.
    ForeignFormat {
        kind: String,
        advice: &'static str,
    },
    /// It is read as a plain list, and may be of this kind.
    Resembles(&'static str),
    DrawnTree,
    SeveralGraphs,
    RepeatedEntry([u64; 2]),
    AdjacencyMatrix,
    /// The last line has no end, and its last number may have had more digits.
    MayBeCutShort,
    /// A format's own count of its edges is not met.
    WrongCount {
        stated: u64,
        found: u64,
    },
    /// The count is twice the edges, as where both directions are counted.
    DoubledCount {
        stated: u64,
    },
    /// The same for a count in a comment.
    FewerThanDeclared {
        stated: u64,
        found: u64,
    },

    // Lines.
    CommentLikeRow,
    RowLikeComment,
    TitleLikeRow,
    GuessedHeader,
    HeaderLikeRow,
    RowLikeHeader,
    RowLikeCounts,
    /// A row begins with this mark, which begins comments in other formats.
    ForeignComment(String),
    /// Rows are indented, and none has an edge to another.
    IndentedTree,
    RowWithoutEnds,
    LineWithoutArrow,
    LineWithoutColon,
    /// A vertex stands alone behind an edge, in DOT without a heading.
    WordAfterEdge(String),
    /// A file without a heading is read as DOT, for no more than a semicolon or a brace.
    SignsOfDot,
    /// A list of vertices at one end of an edge, in DOT without a heading.
    CommaBetweenVertices,

    // Fields.
    RivalSeparator {
        chosen: char,
        rival: char,
    },
    SeparatorOrBlanks(char),
    /// Rows have more words than an edge, and those may be vertices.
    MoreVertices,
    /// Rows have different numbers of fields, or words that are hardly labels.
    MoreWords,
    /// A line has a blank that is not ASCII, such as a no-break space.
    OddBlank,
    /// Each source or each target ends with this sign.
    SignInNames(char),
    /// A name may be this vertex and something else, such as a port.
    NameWithTail {
        name: String,
        vertex: String,
    },
    /// The first word of an adjacency list has a colon inside it.
    ColonInName(String),
    /// Each source opens a bracket that a later field closes.
    BracketsInNames,
    /// A target has a blank, and its last word may be a label or a weight.
    NameWithBlank(String),
    /// A name beside an arrow has a comma, and may be two.
    NameWithComma(String),
    ClosingSemicolon,
    MixedArrows,
    /// The last word behind each arrow is taken as a label or a weight.
    WordAsValue,
    /// Two names of Soufflé's facts differ only by quotes or blanks.
    NearlyEqualNames([String; 2]),

    // Columns.
    /// The rows may be `U LABEL V`.
    LabelsBetween {
        is_sure: bool,
    },
    LabelsInBothColumns,
    /// A label of the grammar is read as the index of another word.
    ShiftedLabel {
        label: String,
        index: String,
    },
    /// The first column may number the rows.
    RowNumbers,
    /// A comment names the columns in another order than they are read in.
    CommentedColumns {
        numbers: String,
    },
    /// Another column could have had this role. `columns` would choose it.
    RivalColumn {
        role: ColumnRole,
        chosen: String,
        rival: String,
        columns: String,
    },
    UnknownColumns,
    /// A typed table has names that tell nothing.
    ColumnsByOrder,
    /// An id comes with several values of this column. `columns` would settle it.
    IdOfTwoTypes {
        id: String,
        column: String,
        columns: String,
    },
    /// Weights are read from the third of more columns.
    MoreThanWeights,
    RivalAttribute {
        role: ColumnRole,
        chosen: String,
        rival: String,
    },

    // Weights and labels.
    SomeWithoutWeight,
    NoWeights,
    /// No edge has a weight, though this column or attribute might hold them.
    WeightsLeftOut {
        name: String,
        option: Setting,
    },
    /// A weight is not a number, where weights were not asked for.
    BadWeight(String),
    /// `field` is `point` or `comma`, and nothing tells which mark is meant. `taken` is a guess.
    AmbiguousNumber {
        field: String,
        point: f64,
        comma: f64,
        taken: Option<DecimalMark>,
    },
    Unlabelled,

    // Direction.
    /// The file has this mark, which says that edges do not just go the way they are written.
    DirectionMark(String),
    /// The file lacks this word.
    UnstatedDirection(&'static str),
    /// The two ends of an edge are numbered apart, so one number may be two vertices.
    Bipartite,
    BothTriangles,
    Invisible,

    // Vertices and folders.
    NameLikeNull(String),
    /// This name, such as `7.0`, is taken as that of its integer.
    WholeFloat(String),
    /// An edge ends at a vertex that the list of nodes lacks.
    UndeclaredVertex(String),
    RepeatedVertex(String),
    /// No row of a table of vertices names one of the graph's.
    NoKnownVertex,
    /// SVF has drawn a call or a return without its call site.
    LostCallSite,
    /// Several vertices have this label, by which they were to be named.
    SharedLabel(String),
    /// A file of a folder is left out for this reason.
    UnreadableMember(Advice),
    /// A file of a folder has no extension of a table, and whether the grammar names it.
    NoMember {
        is_needed: bool,
    },
}
