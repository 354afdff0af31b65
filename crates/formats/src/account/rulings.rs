//! The one place that decides what is said of a finding, and how loudly.

use super::Finding;
use crate::advice::{Advice, Keyword};
use crate::{DecimalMark, Direction, Format, GraphReader};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    /// It is in the account, and nowhere else.
    Quiet,
    Warning,
    Refusal,
}

pub(super) struct Ruling {
    pub(super) level: Level,
    pub(super) message: Advice,
    pub(super) remedy: Option<Advice>,
}

impl Ruling {
    /// An option that was given is the user's answer, and is not asked for again.
    fn unless(self, is_settled: bool) -> Self {
        if is_settled { quiet(self.message) } else { self }
    }

    fn refusing_if(self, is_refused: bool) -> Self {
        if is_refused { Self { level: Level::Refusal, ..self } } else { self }
    }
}

fn quiet(message: impl Into<Advice>) -> Ruling {
    Ruling { level: Level::Quiet, message: message.into(), remedy: None }
}

fn warn(message: impl Into<Advice>, remedy: impl Into<Advice>) -> Ruling {
    Ruling { level: Level::Warning, message: message.into(), remedy: Some(remedy.into()) }
}

fn refuse(message: impl Into<Advice>, remedy: impl Into<Advice>) -> Ruling {
    warn(message, remedy).refusing_if(true)
}

pub(super) fn rule(finding: Finding, reader: &GraphReader) -> Ruling {
    let has_format = reader.format.is_some();
    let has_header = reader.header.is_some();
    let has_columns = reader.columns.is_some();
    let is_edge_list = has_columns || reader.format == Some(Format::Edges);
    let default_weight = reader.default_weight.unwrap_or(1.0);
    let has_default_weight = reader.default_weight.is_some();
    let header = || {
        Advice::new(
            "`{}` or `{}` settles it",
            [Keyword::Header.is("yes"), Keyword::Header.is("no")],
        )
    };
    let comments = || {
        Advice::new(
            "`{}` or `{}` settles it",
            [Keyword::Comments.is("yes"), Keyword::Comments.is("no")],
        )
    };
    let more_fields = || {
        Advice::new(
            "`{}` or `{}` reads them all, `{}` leaves them out, and a name with a blank needs double quotes",
            [
                Keyword::Format.is("adjacency"),
                Keyword::Format.is("pairs"),
                Keyword::Columns.is("1,2"),
            ],
        )
    };
    match finding {
        Finding::GuessedEncoding => warn(
            "this is not UTF-8, so it is read as windows-1252",
            Advice::new("`{}`, or the name of another encoding, settles it", [Keyword::Encoding.is("windows-1252")]),
        ),
        Finding::LeftOut(what) => quiet(format!("{what} are left out")),
        Finding::IdleOption(option, format) => warn(
            Advice::new("`{}` has no effect on the format ", [option]).then(format!("`{}`", format.name())),
            Advice::new("leave it out, or name another `{}`", [Keyword::Format.alone()]),
        ),
        Finding::ForeignFormat { kind, advice } => {
            refuse(format!("this is {kind}, which is not read"), advice)
        }
        Finding::Resembles(kind) => warn(
            format!("this is {kind}, of which only plain arrows between names are understood"),
            Advice::new("have its program write DOT, or give `{}`", [Keyword::Format.is("arrows")]),
        ),
        Finding::SeveralGraphs => warn(
            "a further graph begins here, and is joined to the first by the names of its vertices",
            Advice::new("give each a file of its own if that is not meant; `{}` settles it", [Keyword::Format.is("dot")]),
        )
        .unless(has_format),
        Finding::RepeatedEntry([row, column]) => warn(
            format!("the entry {row} {column} comes twice, and is read as two edges"),
            "add them up first, if their sum is meant",
        ),
        Finding::DrawnTree => refuse(
            "this is a drawn tree, not a list of edges",
            Advice::new("have its program write edges or DOT, or give `{}` if these are names", [Keyword::Format.is("edges")]),
        ),
        Finding::AdjacencyMatrix => warn(
            "this looks like an adjacency matrix, but each row is read as one edge",
            Advice::new("save it as Matrix Market, or give `{}` if the rows are edges", [Keyword::Columns.is("1,2")]),
        )
        .unless(is_edge_list),
        Finding::MayBeCutShort => warn(
            "the last line has no end, so its last number may have been cut short",
            "end the line if it is whole",
        ),
        Finding::WrongCount { stated, found } => Ruling {
            level: Level::Refusal,
            ..quiet(format!("the header announces {stated} entries, but there are {found}"))
        },
        Finding::DoubledCount { stated } => warn(
            format!("the header announces {stated} edges, and there are half as many"),
            "correct it, unless the file was cut short",
        ),
        Finding::FewerThanDeclared { stated, found } => warn(
            format!("this comment announces {stated} edges, but there are {found}"),
            "correct it, unless the file was cut short",
        ),

        Finding::CommentLikeRow => warn(
            "this line is taken as a comment",
            Advice::from("if it is an edge, put its first name in double quotes; ").then(comments()),
        )
        .unless(reader.comments.is_some()),
        Finding::RowLikeComment => warn("this line is taken as an edge, but may be a comment", comments())
            .unless(reader.comments.is_some()),
        Finding::TitleLikeRow => {
            warn("this line is taken as a title above the header, but may be an edge", header())
                .unless(has_header)
        }
        Finding::GuessedHeader => warn("this line is taken as a header, and the columns by their order", header().then(Advice::new(", and `{}` names others", [Keyword::Columns.alone()]))),
        Finding::HeaderLikeRow => warn(
            "this line is taken as a header, yet it names vertices too",
            Advice::from("remove any copy of it; ").then(header()),
        ),
        Finding::RowLikeHeader => {
            warn("this line is taken as an edge, but may be a header", header()).unless(has_header)
        }
        Finding::RowLikeCounts => {
            warn("this line is taken as an edge, but may count the vertices and edges", header())
                .unless(has_header)
        }
        Finding::ForeignComment(mark) => warn(
            format!("`{mark}` is read as a vertex"),
            Advice::new("a comment begins with `#` or `%`; `{}` settles it too", [Keyword::Format.is("edges")]),
        )
        .unless(has_format),
        Finding::IndentedTree => warn(
            "this may be a tree that is shown by indenting, but each row is read as one edge",
            Advice::new("have its program write edges or DOT, or give `{}`", [Keyword::Format.is("edges")]),
        )
        .unless(has_format),
        Finding::RowWithoutEnds => warn(
            "a row whose source or target is empty or null is no edge, though its other end is a vertex",
            Advice::new("remove it, or name the right columns with `{}`", [Keyword::Columns.alone()]),
        )
        .unless(has_columns),
        Finding::LineWithoutArrow => warn(
            "a line without an arrow is taken as one vertex",
            Advice::new("begin it with `#` if it is a title, or give `{}`", [Keyword::Format.is("arrows")]),
        )
        .unless(has_format),
        Finding::LineWithoutColon => warn(
            "this line has no colon, unlike others, and is still taken as a vertex and its successors",
            "begin it with `#` if it is not",
        ),
        Finding::WordAfterEdge(word) => warn(
            format!("`{word}` is taken as a vertex of its own, as DOT has it"),
            Advice::new("a name with a blank needs double quotes, or `{}`; `{}` settles it", [Keyword::Format.is("arrows"), Keyword::Format.is("dot")]),
        )
        .unless(has_format),
        Finding::SignsOfDot => warn(
            "this line is read as DOT, so its signs are no part of a name",
            Advice::new("`{}` or `{}` settles it", [Keyword::Format.is("dot"), Keyword::Format.is("arrows")]),
        ),
        Finding::CommaBetweenVertices => warn(
            "this comma is taken to part two vertices, as DOT has it",
            Advice::new("`{}` or `{}` settles it", [Keyword::Format.is("dot"), Keyword::Format.is("arrows")]),
        )
        .unless(has_format),

        Finding::RivalSeparator { chosen, rival } => {
            let [shown, other] = [chosen, rival].map(|it| if it == '\t' { "tab".into() } else { format!("'{it}'") });
            let [chosen, rival] = [chosen, rival].map(|it| if it == '\t' { "tab".into() } else { it.to_string() });
            warn(
                format!("the fields are parted at {shown}, but {other} would part them as evenly"),
                Advice::new("`{}` or `{}` settles it", [Keyword::Separator.is(chosen), Keyword::Separator.is(rival)]),
            )
        }
        Finding::SeparatorOrBlanks(separator) => refuse(
            format!("either `{separator}` or blanks could part these fields"),
            Advice::new("say which with `{}` or `{}`, or name the `{}`", [Keyword::Format.is("csv"), Keyword::Format.is("edges"), Keyword::Separator.alone()]),
        ),
        Finding::MoreVertices => {
            warn("only the first two fields are read, but others name vertices too", more_fields())
                .unless(is_edge_list)
        }
        Finding::MoreWords => {
            warn("only the first two fields are read, and the others do not look like labels or weights", more_fields()).unless(is_edge_list)
        }
        Finding::OddBlank => warn(
            "a no-break space or the like is read as a part of a name",
            Advice::new("replace it if it parts two, or give `{}`", [Keyword::Separator.is("space")]),
        )
        .unless(reader.separator.is_some()),
        Finding::SignInNames(sign) => warn(
            format!("`{sign}` is read as a part of a name"),
            Advice::new("if it is none, give `{}` or `{}`; `{}` keeps it", [Keyword::Format.is("adjacency"), Keyword::Separator.is(sign), Keyword::Separator.is("space")]),
        )
        .unless(is_edge_list || reader.separator.is_some()),
        Finding::ClosingSemicolon => warn(
            "`;` is read as a part of a name",
            Advice::new("for DOT, put the names in double quotes; `{}` settles it too", [Keyword::Format.is("arrows")]),
        )
        .unless(has_format),
        Finding::NameWithTail { name, vertex } => warn(
            format!("`{name}` is read as one name, though `{vertex}` is a vertex too"),
            Advice::new("`{}` or double quotes settle it, and `{}` reads ports", [Keyword::Format.is("arrows"), Keyword::Format.is("dot")]),
        )
        .unless(has_format),
        Finding::ColonInName(name) => warn(
            format!("`{name}` is read as one name"),
            Advice::new("put a blank after the colon if it ends one, or else give `{}`", [Keyword::Separator.is("space")]),
        )
        .unless(reader.separator.is_some()),
        Finding::BracketsInNames => warn(
            "the brackets around each row are read as parts of its names",
            Advice::new("remove them, or give `{}` if they are", [Keyword::Columns.is("1,2")]),
        ),
        Finding::NameWithBlank(name) => warn(
            format!("`{name}` is read as one name, blank and all"),
            Advice::new("`{}` or double quotes settle it; `{}{}` reads `U -> V VALUE`", [Keyword::Format.is("arrows"), Keyword::Format.is("edges"), Keyword::Columns.is("1,3,4")]),
        )
        .unless(has_format),
        Finding::NameWithComma(name) => warn(
            format!("`{name}` is read as one name"),
            Advice::new("`{}` or double quotes settle it; `{}` and `{}` part it at the comma", [Keyword::Format.is("arrows"), Keyword::Format.is("dot"), Keyword::Format.is("csv")]),
        )
        .unless(has_format),
        Finding::MixedArrows => warn(
            "this line has several kinds of arrow, and each is taken as an edge",
            "a name with an arrow in it needs double quotes",
        ),
        Finding::WordAsValue => warn(
            "the last word of each line is taken as a label or a weight, not as a part of the name",
            Advice::new("`{}{}` or `{}` settles it", [Keyword::Format.is("edges"), Keyword::Columns.is("1,3,4"), Keyword::Format.is("arrows")]),
        )
        .unless(has_format),
        Finding::NearlyEqualNames([one, other]) => warn(
            format!("`{one}` and `{other}` differ only by quotes or blanks, so all names keep those, as they do in Soufflé"),
            Advice::new("`{}` or `{}` settles it", [Keyword::Quotes.is("keep"), Keyword::Quotes.is("strip")]),
        ),

        Finding::LabelsBetween { is_sure } => warn(
            "the second column looks like labels, but is read as vertices",
            Advice::new("say `{}` if the lines are `U LABEL V`, or else `{}`", [Keyword::Columns.is("ulv"), Keyword::Columns.is("uvl")]),
        )
        .refusing_if(is_sure),
        Finding::LabelsInBothColumns => refuse(
            "the second and the third column both hold labels of the grammar",
            Advice::new("say which is meant with `{}` or `{}`", [Keyword::Columns.is("uvl"), Keyword::Columns.is("ulv")]),
        ),
        Finding::ShiftedLabel { label, index } => warn(
            format!("`{label}` is read as a label and `{index}` as its index"),
            Advice::new("a name with a blank needs double quotes; `{}` settles it", [Keyword::Columns.is("uvl")]),
        ),
        Finding::RowNumbers => warn(
            "the first column is read as sources, but may number the rows",
            Advice::new("`{}` or `{}` settles it, with a third number for labels or weights", [Keyword::Columns.is("1,2"), Keyword::Columns.is("2,3")]),
        ),
        Finding::CommentedColumns { numbers } => warn(
            "this comment names the columns in another order than they are read in",
            Advice::new("`{}` follows it, and `{}` does not", [Keyword::Columns.is(numbers), Keyword::Columns.is("uvl")]),
        ),
        Finding::RivalColumn { role, chosen, rival, columns } => warn(
            format!("the column `{chosen}` is read as the {role}, and `{rival}` is left out"),
            Advice::new("name the columns to settle it, as in `{}`", [Keyword::Columns.is(columns)]),
        ),
        Finding::UnknownColumns => refuse(
            "the header does not tell which of these columns to read",
            Advice::new("name them, as in `{}` or `{}`", [Keyword::Columns.is("SOURCE,TARGET,LABEL"), Keyword::Columns.is("SOURCE,TARGET,WEIGHT")]),
        ),
        Finding::ColumnsByOrder => warn(
            "no columns are named as source and target, so all are taken by their order",
            Advice::new("`{}` settles it", [Keyword::Columns.is("SOURCE,TARGET,LABEL")]),
        ),
        Finding::IdOfTwoTypes { id, column, columns } => warn(
            format!("`{id}` is read as one vertex, though `{column}` and its twin give it several types"),
            Advice::new("join the type to each id if those differ, or else give `{}`", [Keyword::Columns.is(columns)]),
        ),
        Finding::MoreThanWeights => warn(
            "the third column is read as the weight, and the later ones are left out",
            Advice::new("`{}`, or another third number, settles it", [Keyword::Columns.is("1,2,3")]),
        ),
        Finding::RivalAttribute { role, chosen, rival } => warn(
            format!("the attribute `{chosen}` is read as the {role}, and `{rival}` is left out"),
            Advice::new("`{}` or `{}` settles it", [Keyword::Attribute.is(chosen), Keyword::Attribute.is(rival)]),
        ),

        Finding::SomeWithoutWeight => warn(
            format!("an edge without a weight, among edges that have one, gets the weight {default_weight}"),
            Advice::new("`{}` settles it", [Keyword::DefaultWeight.is("NUMBER")]),
        )
        .unless(has_default_weight),
        Finding::NoWeights => quiet(format!("no edge has a weight, so each gets {default_weight}")),
        Finding::WeightsLeftOut { name, option } => warn(
            format!("each edge gets the weight {default_weight}, and `{name}` is left out"),
            Advice::new("`{}` reads it as the weight, if it is a plain number; `{}` settles it too", [option, Keyword::DefaultWeight.is("1")]),
        )
        .unless(has_default_weight),
        Finding::BadWeight(message) => warn(message, "a command that needs weights stops here"),
        Finding::AmbiguousNumber { field, point, comma, taken } => {
            let message = match taken {
                Some(DecimalMark::Point) => format!("`{field}` is read as {point}, but could be {comma}"),
                Some(DecimalMark::Comma) => format!("`{field}` is read as {comma}, but could be {point}"),
                None => format!("`{field}` could be {point} or {comma}"),
            };
            warn(message, Advice::new("say which with `{}` or `{}`", [Keyword::Decimal.is("point"), Keyword::Decimal.is("comma")]))
                .refusing_if(taken.is_none())
        }
        Finding::Unlabelled => warn(
            "edges without a label match nothing",
            Advice::new("`{}` takes the labels from another attribute", [Keyword::Attribute.is("NAME")]),
        ),

        Finding::DirectionMark(mark) => match reader.direction {
            Some(Direction::Marked) => quiet(format!("the mark `{mark}` is followed")),
            direction => warn(
                format!("an edge is read the way it is written, in spite of the mark `{mark}`"),
                Advice::new("`{}` follows such marks, `{}` makes all edges go both ways, and `{}` settles it too", [Keyword::Direction.is("marked"), Keyword::Undirected.alone(), Keyword::Direction.is("written")]),
            )
            .unless(direction.is_some()),
        },
        Finding::UnstatedDirection(word) => warn(
            format!("the graph has no `{word}`, so its edges are taken as directed"),
            Advice::new("`{}` or `{}` settles it", [Keyword::Undirected.alone(), Keyword::Direction.is("written")]),
        )
        .unless(reader.direction.is_some()),
        Finding::Bipartite => warn(
            "sources and targets are numbered apart, but are read as one vertex where they have one number",
            Advice::new("name the `{}` if that is meant", [Keyword::Format.alone()]),
        )
        .unless(has_format),
        Finding::BothTriangles => warn(
            "this symmetric matrix has entries on both sides of its diagonal, and each is mirrored",
            "call it `general` if it lists both directions",
        ),
        Finding::Invisible => match reader.keeps_invisible {
            Some(false) => quiet("edges with `style=invis` are left out"),
            keeps => warn(
                "an edge with `style=invis` is read like any other, though it may only serve the layout",
                Advice::new("`{}` or `{}` settles it", [Keyword::Invisible.is("keep"), Keyword::Invisible.is("drop")]),
            )
            .unless(keeps.is_some()),
        },

        Finding::NameLikeNull(name) => warn(
            format!("`{name}` is read as a vertex, but may stand for a missing value"),
            Advice::new("leave such a field empty if it does, or else give `{}`", [Keyword::Quotes.is("strip")]),
        )
        .unless(reader.quotes.is_some()),
        Finding::WholeFloat(name) => warn(
            format!("`{name}` and the like are read as their whole numbers, which are ids too"),
            Advice::new("`{}` keeps them apart, and `{}` settles it too", [Keyword::Quotes.is("keep"), Keyword::Quotes.is("strip")]),
        )
        .unless(reader.quotes.is_some()),
        Finding::UndeclaredVertex(name) => warn(
            format!("an edge ends at `{name}`, which is the id of no node"),
            "an edge must name the ids of its nodes, and not their positions",
        ),
        Finding::RepeatedVertex(name) => warn(
            format!("several nodes have the id `{name}`, and are read as one vertex"),
            "an id must be unique in the whole file, nested graphs included",
        ),
        Finding::NoKnownVertex => warn("no row names a vertex of the graph", "the first column must have their names"),
        Finding::LostCallSite => warn(
            "the drawing has lost the call site of this edge, so it stands for each site that it may have had",
            "no flow is missed, but some may be false",
        ),
        Finding::SharedLabel(label) => warn(
            format!("several vertices have the label `{label}`, so each is named `LABEL (ID)`"),
            Advice::new("`{}` names all by their ids", [Keyword::VertexNames.is("id")]),
        ),
        Finding::UnreadableMember(reason) => warn(reason, "the file is left out"),
        Finding::NoMember { is_needed } => warn(
            "this file is left out, as it does not end in .csv, .tsv, .facts or .mtx, nor as a typed table does",
            "rename it if it holds the edges of the label that the grammar names",
        )
        .unless(!is_needed),
    }
}
