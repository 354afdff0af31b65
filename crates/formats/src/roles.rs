//! What the names of columns and attributes say about them.

use crate::ColumnRole;
use crate::account::Finding;
use crate::reading::Reading;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    From,
    To,
    Label,
    Index,
    Weight,
    /// The first column of a list of vertices, or a row's own number.
    Id,
}

/// Seeking twins takes quadratic time.
const MOST_TWINNED: usize = 256;

/// Words for the two ends of an edge, in the pairs that they come in.
const ENDS: [[&str; 2]; 8] = [
    ["source", "target"],
    ["src", "dst"],
    ["src", "dest"],
    ["from", "to"],
    ["origin", "destination"],
    ["source", "destination"],
    ["subject", "object"],
    ["caller", "callee"],
];
/// Such words that are common names of vertices, so that they do not make a line a header.
const POSSIBLE_ENDS: [[&str; 2]; 5] = [
    ["u", "v"],
    ["parent", "child"],
    ["head", "tail"],
    ["node1", "node2"],
    ["predecessor", "successor"],
];

/// A name in lower case, without signs, cut into its stem and a suffix such as `id`.
pub(crate) struct Name {
    letters: String,
    stem_length: usize,
    /// Neo4j calls its columns `_start` and `_end`.
    has_underscore: bool,
}

impl Name {
    pub(crate) fn new(name: &str) -> Self {
        let letters =
            name.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase();
        let stem =
            ["id", "name", "node", "vertex"].iter().fold(letters.as_str(), |name, suffix| {
                name.strip_suffix(suffix).filter(|stem| !stem.is_empty()).unwrap_or(name)
            });
        Self { stem_length: stem.len(), has_underscore: name.starts_with('_'), letters }
    }

    fn stem(&self) -> &str {
        let stem = &self.letters[..self.stem_length];
        stem.strip_prefix("edge").unwrap_or(stem)
    }

    pub(crate) fn letters(&self) -> &str {
        &self.letters
    }

    pub(crate) fn suffix(&self) -> &str {
        &self.letters[self.stem_length..]
    }

    pub(crate) fn role(&self) -> Option<Role> {
        Some(match (self.stem(), self.letters.as_str()) {
            (stem, _) if ENDS.iter().any(|pair| pair[0] == stem) => Role::From,
            (stem, _) if ENDS.iter().any(|pair| pair[1] == stem) => Role::To,
            (_, "u" | "startid") => Role::From,
            (_, "v" | "endid") => Role::To,
            (_, "start") if self.has_underscore => Role::From,
            (_, "end") if self.has_underscore => Role::To,
            ("label" | "predicate" | "relation" | "type" | "kind", _) => Role::Label,
            ("index", _) => Role::Index,
            (
                "weight" | "cost" | "length" | "distance" | "capacity" | "probability" | "value",
                _,
            ) => Role::Weight,
            ("id" | "node" | "vertex" | "name", _) => Role::Id,
            _ => return None,
        })
    }

    /// Whether this name of a source is the usual partner of the name `target`.
    pub(crate) fn pairs_with(&self, target: &Self) -> bool {
        ENDS.contains(&[self.stem(), target.stem()])
    }

    /// Whether these two could name the ends of an edge, in either order.
    pub(crate) fn may_pair_with(&self, other: &Self) -> bool {
        let [one, other] = [self.stem(), other.stem()];
        POSSIBLE_ENDS.contains(&[one, other]) || POSSIBLE_ENDS.contains(&[other, one])
    }
}

pub(crate) fn role(name: &str) -> Option<Role> {
    Name::new(name).role()
}

/// What a column or an attribute of this name holds, if the name tells.
#[doc(hidden)]
pub fn column_role(name: &str) -> Option<ColumnRole> {
    Some(match role(name)? {
        Role::From => ColumnRole::Source,
        Role::To => ColumnRole::Target,
        Role::Label => ColumnRole::Label,
        Role::Index => ColumnRole::Index,
        Role::Weight => ColumnRole::Weight,
        Role::Id => ColumnRole::Vertex,
    })
}

/// The pairs of `names` that differ only in a word for the ends of an edge, as `from_address` and `to_address` do.
pub(crate) fn twins(names: &[impl AsRef<str>]) -> Vec<(usize, usize)> {
    let letters = Vec::from_iter(
        names.iter().take(MOST_TWINNED).map(|name| Name::new(name.as_ref()).letters),
    );
    let twin_of = |name: &str| {
        // `start_time` and `end_time` are no ends.
        let of_graphs = name.contains("vertex") || name.contains("node");
        let mut spellings =
            ENDS.iter().chain(of_graphs.then_some(&["start", "end"])).flat_map(|[from, to]| {
                [
                    name.strip_prefix(from).map(|noun| format!("{to}{noun}")),
                    name.strip_suffix(from).map(|noun| format!("{noun}{to}")),
                ]
            });
        spellings.find_map(|twin| letters.iter().position(|other| Some(other) == twin.as_ref()))
    };
    letters.iter().enumerate().filter_map(|(from, name)| Some((from, twin_of(name)?))).collect()
}

/// Which of the attributes that edges have holds their label or their weight: the one that the
/// reader names, the one called `label` or `weight`, the first with another name for that, or for
/// labels the only one without a known name.
pub(crate) fn choose_attribute(reading: &mut Reading<'_>, names: &[&str], wanted: Role) -> String {
    let (usual, column_role) = match wanted {
        Role::Weight => ("weight", ColumnRole::Weight),
        _ => ("label", ColumnRole::Label),
    };
    if let Some(stated) = &reading.reader.attribute {
        return stated.clone();
    }
    if names.contains(&usual) {
        return usual.to_owned();
    }
    let with_role = |wanted| names.iter().copied().filter(move |name| role(name) == wanted);
    let mut fitting = with_role(Some(wanted));
    let Some(chosen) = fitting.next() else {
        let unknown: Vec<_> = with_role(None).take(2).collect();
        return if let ([only], Role::Label) = (&unknown[..], wanted) { only } else { usual }
            .to_owned();
    };
    if let Some(rival) = fitting.find(|&name| name != chosen) {
        let (chosen, rival) = (chosen.to_owned(), rival.to_owned());
        reading.account.enter(Finding::RivalAttribute { role: column_role, chosen, rival }, None);
    }
    chosen.to_owned()
}
