//! What `.input`, `.output` and `.printsize` say.

use crate::rules::RelationId;
use crate::sources::Place;
use crate::syntax::tree::Transfer;

/// One relation of an `.input`, an `.output` or a `.printsize`.
///
/// ```
/// let text = ".decl e(x: number) .input e(filename=\"e.csv\", headers=true) .printsize e";
/// let program = cflreach_datalog::Program::parse("p.dl", text)?;
/// assert_eq!(program.inputs()[0].file(), Some("e.csv"));
/// assert!(program.outputs()[0].is_size());
/// # Ok::<(), cflreach_datalog::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Directive {
    pub(crate) relation: RelationId,
    pub(crate) place: Place,
    pub(crate) name: String,
    file: Option<String>,
    is_size: bool,
    is_compressed: bool,
    may_be_missing: bool,
    pub(crate) delimiter: Option<String>,
    pub(crate) has_header: bool,
    /// What the header says, if not the names of the columns.
    pub(crate) header: Option<String>,
    /// Whether quotes are as in RFC 4180. If not, they are part of a value.
    pub(crate) has_quotes: bool,
    /// For each column of the relation, the file's.
    pub(crate) columns: Option<Vec<usize>>,
}

impl Directive {
    /// The error is a message.
    pub(crate) fn new(
        transfer: Transfer,
        (relation, name): (RelationId, &str),
        parameters: &[(String, String)],
        place: Place,
    ) -> Result<Self, String> {
        let get = |key: &str| parameters.iter().rfind(|it| it.0 == key).map(|it| &*it.1);
        let refusal = |key: &str| format!("`{key}={}` is not supported", get(key).unwrap_or(""));
        let flag = |key: &str| match get(key) {
            None | Some("false") => Ok(false),
            Some("true") => Ok(true),
            Some(_) => Err(refusal(key)),
        };
        let known = ["IO", "filename", "name", "delimiter", "headers", "rfc4180", "columns"];
        let known = [&known[..], &["compress", "no-warn", "attributeNames"]].concat();
        let mut keys = parameters.iter().map(|(key, _)| &**key);
        if let Some(key) = keys.find(|key| transfer != Transfer::Size && !known.contains(key)) {
            return Err(format!("{}; the parameters are {}", refusal(key), known.join(", ")));
        }
        let (name, is_compressed) = (get("name").unwrap_or(name), get("compress").is_some());
        let (extension, is_size) = match (transfer, get("IO").unwrap_or("file")) {
            (Transfer::Size, _) | (Transfer::Output, "stdoutprintsize") => (None, true),
            (Transfer::Input, "stdin") | (Transfer::Output, "stdout") => (None, false),
            (Transfer::Input, "file") => (Some("facts"), false),
            (Transfer::Output, "file") => {
                (Some(if is_compressed { "csv.gz" } else { "csv" }), false)
            }
            _ => return Err(refusal("IO")),
        };
        let file = |extension| get("filename").map_or(format!("{name}.{extension}"), str::to_owned);
        let has_quotes = flag("rfc4180")?;
        let delimiter = get("delimiter").map(str::to_owned);
        if delimiter.as_ref().is_some_and(|it| it.is_empty() || has_quotes && it.contains('"')) {
            return Err(refusal("delimiter"));
        }
        let numbers =
            |list: &str| list.split(':').map(|it| it.trim().parse().ok()).collect::<Option<_>>();
        let columns = get("columns").filter(|list| !list.is_empty());
        Ok(Self {
            relation,
            place,
            name: name.to_owned(),
            file: extension.map(file),
            is_size,
            is_compressed,
            may_be_missing: flag("no-warn")?,
            delimiter,
            has_header: flag("headers")?,
            header: get("attributeNames").map(str::to_owned),
            has_quotes,
            columns: columns
                .map(|list| numbers(list).ok_or_else(|| refusal("columns")))
                .transpose()?,
        })
    }

    /// The relation.
    pub fn relation(&self) -> RelationId {
        self.relation
    }

    /// Its `name`, or else that of the relation.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its `filename`, or else `NAME.facts`, `NAME.csv` or `NAME.csv.gz`. `None` stands for standard
    /// input or output.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// Whether it asks only for the number of tuples.
    pub fn is_size(&self) -> bool {
        self.is_size
    }

    /// Whether the file is to be compressed with gzip.
    pub fn is_compressed(&self) -> bool {
        self.is_compressed
    }

    /// Whether a missing file counts as an empty one.
    pub fn may_be_missing(&self) -> bool {
        self.may_be_missing
    }

    /// What stands between two fields.
    pub fn delimiter(&self) -> &str {
        self.delimiter.as_deref().unwrap_or(if self.has_quotes { "," } else { "\t" })
    }

    /// Whether fields may be quoted as in RFC 4180.
    pub fn has_quotes(&self) -> bool {
        self.has_quotes
    }

    /// Whether the file has just the relation's columns with tabs between them, and no header.
    pub fn is_plain(&self) -> bool {
        self.delimiter() == "\t" && !self.has_header && !self.has_quotes && self.columns.is_none()
    }

    /// The same directive with a header, as Soufflé has it for standard output.
    #[must_use]
    pub fn with_header(mut self) -> Self {
        self.has_header = true;
        self
    }
}
