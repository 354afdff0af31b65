//! Telling a graph's format from its name and its first lines.

use crate::account::Finding;
use crate::file_name::split_name;
use crate::lines::{adjacency, arrows, chains, dimacs, matrix_market};
use crate::page::Page;
use crate::reading::Reading;
use crate::record::is_printed_pair;
use crate::{Error, Format, dot, typed, xml};

/// How many lines are searched for the signs of a format that is not read.
const SEARCHED: usize = 100;
const CONVERT: &str = "save the graph as GraphML, DOT or a list of edges";
/// How the first line of some formats that are not read begins, in lower case.
const FIRST_LINES: [(&str, &str); 12] = [
    ("*vertices", "Pajek's format"),
    ("*network", "Pajek's format"),
    ("leda.graph", "LEDA's format"),
    ("format-version:", "an ontology in OBO"),
    ("package: ", "a control file of Debian"),
    ("[[package]]", "a lock file in TOML"),
    ("[package]", "TOML"),
    ("nodedef>", "GUESS's GDF"),
    ("(tlp ", "Tulip's format"),
    ("*node data", "NetDraw's VNA"),
    ("dl n=", "UCINET's DL"),
    ("create table ", "SQL"),
];

/// Whether the first block may hold nothing but a comment or a declaration.
pub(crate) fn needs_whole_text(head: Page<'_>) -> bool {
    ["/*", "<?xml", "<!--", "<!DOCTYPE"]
        .iter()
        .any(|start| head.content.trim_start().starts_with(start))
}

/// `None` is a table whose separator is still to be found.
pub(crate) fn format(reading: &mut Reading<'_>, head: Page<'_>) -> Result<Option<Format>, Error> {
    let (_, extension) = split_name(head.name);
    let is_printed = is_printed_pair(head, 0);
    if !is_printed && matrix_market::has_banner(head) {
        return Ok(Some(Format::MatrixMarket));
    }
    if !is_printed && xml::is_recognised(head) {
        return xml::format(reading, head).map(Some);
    }
    let reader = reading.reader;
    if let Some(format) = json_format(head)
        .filter(|_| !is_printed && reader.separator.is_none() && extension != "facts")
    {
        return Ok(Some(format));
    }
    let shown = if is_printed { None } else { by_content(head) };
    let format = match (extension.as_str(), shown) {
        ("facts", _) => return Ok(Some(Format::Facts)),
        ("csv" | "tsv" | "tab", _) => None,
        ("dot" | "gv", _) => Some(Format::Dot),
        // Lest another tool's header `ROWS COLUMNS ENTRIES` pass for an edge.
        ("mtx", _) => Some(Format::MatrixMarket),
        ("tra", Some(Format::Storm)) => shown,
        ("tra", _) => Some(Format::Prism),
        ("nt", _) => Some(Format::NTriples),
        ("nq" | "nquads", _) => Some(Format::NQuads),
        ("trig", _) => Some(Format::TriG),
        ("ttl" | "n3", _) | (_, Some(Format::Turtle)) => Some(Format::Turtle),
        ("graphml", _) => Some(Format::GraphMl),
        ("rdf" | "rdfs" | "owl" | "xml", None) if foreign(head, &extension).is_none() => {
            Some(Format::RdfXml)
        }
        ("gr" | "col" | "clq" | "dimacs" | "hgr", None)
            if dimacs::has_only_comments(head) || dimacs::has_problem(head) =>
        {
            Some(Format::Dimacs)
        }
        ("sif", _) if reader.columns.is_none() && reader.separator.is_none() => Some(Format::Sif),
        ("adjlist", _) => Some(Format::Adjacency),
        ("d", None) if adjacency::has_rules(head) => Some(Format::Adjacency),
        _ => shown,
    };
    // Whoever says how the fields are parted says that there are fields.
    let has_fields =
        reader.separator.is_some() || reader.columns.is_some() && !dot::begins_with_edge(head);
    if format.is_some() || is_printed || has_fields {
        return Ok(format);
    }
    if let Some((finding, offset)) = foreign(head, &extension) {
        reading.account.enter(finding, head.place(offset));
        reading.account.close(reader)?;
    }
    let is_sheet = ["csv", "tsv", "tab"].contains(&extension.as_str());
    Ok(arrows::is_recognised(head, reading.wanted, is_sheet).then_some(Format::Arrows))
}

/// Which kind of JSON it is, if any.
pub(crate) fn json_format(head: Page<'_>) -> Option<Format> {
    let (offset, first) = head.lines().next().unwrap_or_default();
    let start: String = head.content[offset..].split_whitespace().take(3).collect();
    let ends_as_json = head.content.trim_end().ends_with([',', '}', ']', '{', '[', '"'])
        || head.lines().nth(SEARCHED).is_some();
    // TOML begins a table of an array so.
    let is_toml =
        start.strip_prefix("[[").is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    let is_json = ["{\"", "[{\"", "[[", "[\""].iter().any(|json| start.starts_with(json))
        && (first.len() == 1 || first.ends_with([',', '}', ']', '{', '[']))
        && ends_as_json
        && !is_toml;
    match &*split_name(head.name).1 {
        "jsonl" | "ndjson" => Some(Format::JsonLines),
        extension if is_json || extension == "json" && start.starts_with(['{', '[']) => {
            Some(typed::json::format(head))
        }
        _ => None,
    }
}

fn by_content(head: Page<'_>) -> Option<Format> {
    if looks_like_turtle(head) {
        Some(Format::Turtle)
    } else if chains::has_storm_type(head) {
        Some(Format::Storm)
    } else if chains::has_prism_comment(head) {
        Some(Format::Prism)
    } else if dimacs::is_recognised(head) {
        Some(Format::Dimacs)
    } else {
        dot::has_heading(head).then_some(Format::Dot)
    }
}

/// Or like N-Quads or TriG, which the RDF reader tries next.
fn looks_like_turtle(head: Page<'_>) -> bool {
    let (_, line) = head.lines().find(|(_, line)| !line.starts_with('#')).unwrap_or_default();
    let is_iri = |word: &str| word.starts_with('<') && word.ends_with('>');
    let is_node = |word: &str| is_iri(word) || word.starts_with("_:");
    match line.split_whitespace().take(4).collect::<Vec<_>>()[..] {
        ["@prefix" | "@base", _, ..] => true,
        [graph, "{", ..] if is_node(graph) => true,
        [keyword, graph, "{", ..] if keyword.eq_ignore_ascii_case("graph") => {
            graph.contains(':') && is_node(graph)
        }
        [keyword, _, iri, ..] if keyword.eq_ignore_ascii_case("prefix") => is_iri(iri),
        [keyword, iri] if keyword.eq_ignore_ascii_case("base") => is_iri(iri),
        [subject, predicate, _, ..] => {
            is_node(subject)
                && (is_iri(predicate) || predicate == "a")
                && (line.ends_with(['.', ';', ',']) || line.contains(" . #"))
        }
        _ => false,
    }
}

/// What the file is and where that shows, if its lines would pass for edges and are none.
fn foreign(head: Page<'_>, extension: &str) -> Option<(Finding, usize)> {
    let mut lines = head.lines().filter(|(_, line)| !line.starts_with(['#', '%'])).take(SEARCHED);
    let (offset, first) = lines.next()?;
    let start: String = head.content[offset..].split_whitespace().take(3).collect();
    let first = first.to_ascii_lowercase();
    let is_gml = start.starts_with("graph[") && !first.contains('=');
    let is_mermaid = matches!(
        first.trim_end_matches(';').split_once(' '),
        Some(("flowchart" | "graph", "lr" | "rl" | "td" | "tb" | "bt"))
    );
    let is_fact = |line: &str| {
        line.ends_with(").")
            && line.split_once('(').is_some_and(|(name, _)| name.bytes().all(dot::is_word_byte))
    };
    let kind = match extension {
        _ if is_fact(&first)
            && head
                .lines()
                .filter(|(_, line)| !line.starts_with('%'))
                .take(SEARCHED)
                .all(|it| is_fact(it.1)) =>
        {
            "a list of facts for Prolog or Datalog"
        }
        _ if let Some(&(_, kind)) = FIRST_LINES
            .iter()
            .find(|(start, _)| first.starts_with(start) && !first.contains("->")) =>
        {
            kind
        }
        _ if first.starts_with("@startuml") => {
            return Some((Finding::Resembles("PlantUML"), offset));
        }
        _ if is_mermaid || ["mmd", "mermaid"].contains(&extension) => {
            return Some((Finding::Resembles("Mermaid"), offset));
        }
        "toml" => "TOML",
        "lock" => "a lock file",
        "yaml" | "yml" => "YAML",
        "obo" => "an ontology in OBO",
        "sql" => "SQL",
        "cypher" | "cql" => "Cypher",
        "g6" | "s6" | "d6" => "nauty's format",
        "nwk" | "newick" => "a tree in Newick's format",
        _ if is_gml || first.starts_with("creator \"") && head.content.contains("graph") => "GML",
        "tgf" => "the Trivial Graph Format",
        "lgl" => "the Large Graph Layout format",
        "metis" => "METIS's format",
        _ => {
            return lines.find(|(_, line)| is_branch(line)).map(|(at, _)| (Finding::DrawnTree, at));
        }
    };
    Some((Finding::ForeignFormat { kind: kind.into(), advice: CONVERT }, offset))
}

/// Whether `line` begins as a branch does in the output of `tree` and of package managers.
fn is_branch(line: &str) -> bool {
    // Maven begins each line with `[INFO]`.
    let tagged = line.strip_prefix('[').and_then(|rest| rest.split_once("] "));
    let line = tagged.map_or(line, |(_, rest)| rest);
    let trunk = line.len() - line.trim_start_matches(['|', '│', '┃', ' ', '\t', '\u{a0}']).len();
    // The last bar may be the branch's own.
    let branch = &line[line[..trunk].strip_suffix('|').map_or(trunk, str::len)..];
    let Some((drawn, name)) = branch.split_once(' ') else {
        return branch.starts_with(['├', '└']);
    };
    let is_ascii_branch = drawn.strip_prefix(['|', '`', '+', '\\']).is_some_and(|stroke| {
        stroke.starts_with(['-', '_']) && stroke.bytes().all(|byte| b"-_+".contains(&byte))
    });
    drawn.starts_with(['├', '└', '┣', '┗', '╰', '╠', '╚'])
        && !branch.ends_with(['┤', '┘', '╯', '╣', '╝'])
        || is_ascii_branch && name.contains(char::is_alphanumeric)
}
