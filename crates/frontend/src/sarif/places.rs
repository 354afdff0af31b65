//! Where a vertex stands in the program, in SARIF's terms.

use std::fmt::Write;

use cflreach::formats::{DataColumn, LabelledGraph, VertexData};
use serde_json::{Value, json};

pub(super) struct Places<'a> {
    graph: &'a LabelledGraph,
    file: Option<&'a DataColumn>,
    line: Option<&'a DataColumn>,
    column: Option<&'a DataColumn>,
    function: Option<&'a DataColumn>,
}

impl<'a> Places<'a> {
    pub(super) fn new(graph: &'a LabelledGraph, data: &'a VertexData) -> Self {
        let [file, line, column, function] =
            ["file", "line", "column", "function"].map(|name| data.column(name));
        Self { graph, file, line, column, function }
    }

    /// The file and the line of `vertex`.
    pub(super) fn line(&self, vertex: u32) -> Option<(&'a str, u32)> {
        Some((text(self.file, vertex)?, position(self.line, vertex)?))
    }

    pub(super) fn has(&self, vertex: u32) -> bool {
        self.line(vertex).is_some()
    }

    /// For a sentence.
    pub(super) fn describe(&self, vertex: u32) -> String {
        let function = text(self.function, vertex).map(|function| format!(" in {function}"));
        let line = self.line(vertex).map(|(file, line)| format!(" at {file}:{line}"));
        format!(
            "'{}'{}{}",
            self.graph.vertices.name(vertex),
            function.unwrap_or_default(),
            line.unwrap_or_default()
        )
    }

    /// GitHub refuses a result without a place. So a vertex without one is at the top of its file, or of the graph's.
    pub(super) fn location(&self, vertex: u32) -> Value {
        let graph =
            Some(self.graph.account.file()).filter(|name| !name.is_empty()).unwrap_or("graph");
        let (file, line) =
            self.line(vertex).unwrap_or((text(self.file, vertex).unwrap_or(graph), 1));
        let mut location = json!({
            "physicalLocation": {"artifactLocation": {"uri": uri(file)}, "region": {"startLine": line}},
            "message": super::message(self.graph.vertices.name(vertex)),
        });
        if let Some(column) = position(self.column, vertex).filter(|_| self.has(vertex)) {
            location["physicalLocation"]["region"]["startColumn"] = column.into();
        }
        if let Some(function) = text(self.function, vertex) {
            location["logicalLocations"] = json!([{"name": function, "kind": "function"}]);
        }
        location
    }

    /// A hash of what stays when the program is edited elsewhere: no line, and no number that a tool gave to a vertex
    /// with a place. It is FNV-1a, and must never change.
    pub(super) fn identity(&self, ends: [u32; 2]) -> u64 {
        let parts = ends.into_iter().flat_map(|vertex| {
            let (file, name) = (text(self.file, vertex), self.graph.vertices.name(vertex));
            let is_lasting = file.is_none() || !name.bytes().all(|byte| byte.is_ascii_digit());
            [file, text(self.function, vertex), is_lasting.then_some(name)]
        });
        let bytes = parts.flat_map(|part| part.unwrap_or_default().bytes().chain([0xff]));
        bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        })
    }
}

fn text(column: Option<&DataColumn>, vertex: u32) -> Option<&str> {
    column?.value(vertex)
}

/// Lines and columns count from 1, and compilers write 0 for none. A column with gaps has made floats of them.
fn position(column: Option<&DataColumn>, vertex: u32) -> Option<u32> {
    let written = text(column, vertex)?;
    written
        .strip_suffix(".0")
        .unwrap_or(written)
        .parse()
        .ok()
        .filter(|position| (1..1 << 31).contains(position))
}

/// `text` with no placeholder and no link in it (sections 3.11.5 and 3.11.6 of the standard).
pub(super) fn escaped(text: &str) -> String {
    let marks = [("\\", "\\\\"), ("[", "\\["), ("]", "\\]"), ("{", "{{"), ("}", "}}")];
    marks.into_iter().fold(text.to_owned(), |text, (mark, plain)| text.replace(mark, plain))
}

/// `path` as a URI, which is relative if that is. No character of a name can begin a scheme, a query or a fragment.
fn uri(path: &str) -> String {
    let path = path.replace('\\', "/");
    let (mut uri, rest) = match path.as_bytes() {
        [drive, b':', b'/', ..] if drive.is_ascii_alphabetic() => {
            (format!("file:///{}", &path[..2]), &path[2..])
        }
        [b'/', ..] => ("file://".to_owned(), &*path),
        _ => (String::new(), path.trim_start_matches("./").trim_start_matches('/')),
    };
    for byte in rest.bytes() {
        match byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte) {
            true => uri.push(byte.into()),
            false => _ = write!(uri, "%{byte:02X}"),
        }
    }
    uri
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_stay_text() {
        let uris = ["./src/a b#1.c", "/usr/é.h", r"C:\x\y.c", "javascript:x?y%"].map(super::uri);
        assert_eq!(
            uris,
            [
                "src/a%20b%231.c",
                "file:///usr/%C3%A9.h",
                "file:///C:/x/y.c",
                "javascript%3Ax%3Fy%25"
            ]
        );
        assert_eq!(super::escaped(r"[a](1) {0} \"), r"\[a\](1) {{0}} \\");
    }
}
