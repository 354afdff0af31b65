//! The entities that an XML document declares, and a bound on what they expand to.

use std::borrow::Cow;

use quick_xml::escape::{resolve_xml_entity, unescape_with};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::page::Page;

/// Entities may add this many times the size of the document, and `ALLOWANCE` bytes.
const GROWTH: usize = 20;
const ALLOWANCE: usize = 16 << 20;

/// Each entity's text, with the entities in it expanded.
#[derive(Default)]
pub(crate) struct Entities(FxHashMap<String, String>);

impl Entities {
    /// Reads the declarations in `doctype`, which begins at byte `offset` of `page`.
    pub(crate) fn read(page: Page<'_>, offset: usize, doctype: &str) -> Result<Self, Error> {
        check_growth(page)?;
        let (mut entities, mut is_in_comment) = (Self::default(), false);
        for part in doctype.split('<') {
            is_in_comment |= part.starts_with("!--");
            let declaration = part.strip_prefix("!ENTITY").filter(|_| !is_in_comment);
            is_in_comment &= !part.contains("-->");
            let Some((name, rest)) = declaration.map(name_and_rest) else { continue };
            let quote = rest.chars().next().filter(|quote| ['"', '\''].contains(quote));
            let (value, _) =
                quote.and_then(|quote| rest[1..].split_once(quote)).ok_or_else(|| {
                    page.error_at(
                        offset,
                        format_args!("the entity `{name}` needs a value in quotes, without `<`"),
                    )
                })?;
            let value = entities.expand(value).map_err(|message| page.error_at(offset, message))?;
            let value = value.into_owned();
            entities.0.entry(name.to_owned()).or_insert(value);
        }
        Ok(entities)
    }

    /// `text` without references to entities and characters.
    pub(crate) fn expand<'t>(&self, text: &'t str) -> Result<Cow<'t, str>, String> {
        let resolve =
            |name: &str| resolve_xml_entity(name).or_else(|| Some(self.0.get(name)?.as_str()));
        unescape_with(text, resolve).map_err(|error| error.to_string())
    }

    /// A document type that declares them in the one way that the RDF parser takes.
    #[cfg(feature = "rdf")]
    pub(crate) fn to_doctype(&self) -> String {
        let declare = |(name, value): (&String, &String)| {
            format!("<!ENTITY {name} \"{}\">", quick_xml::escape::escape(value))
        };
        format!("<!DOCTYPE RDF [{}]>", self.0.iter().map(declare).collect::<String>())
    }
}

/// Cuts what follows `<!ENTITY`.
fn name_and_rest(declaration: &str) -> (&str, &str) {
    let declaration = declaration.trim_start();
    let declaration = declaration.strip_prefix('%').unwrap_or(declaration).trim_start();
    let (name, rest) =
        declaration.split_once(|c: char| c.is_ascii_whitespace()).unwrap_or((declaration, ""));
    (name, rest.trim_start())
}

/// The parsers have no bound of their own.
fn check_growth(page: Page<'_>) -> Result<(), Error> {
    let content = page.content;
    let mut sizes = FxHashMap::default();
    let expanded = |sizes: &FxHashMap<&str, usize>, part: &str| {
        let names = part.split('&').skip(1).filter_map(|rest| Some(rest.split_once(';')?.0));
        names.filter_map(|name| sizes.get(name).copied()).fold(0, usize::saturating_add)
    };
    let mut offset = 0;
    let mut total = 0usize;
    // The parser cuts declarations at `<` too.
    for part in content.split('<') {
        let start = offset;
        offset += part.len() + 1;
        let added = expanded(&sizes, part);
        total = total.saturating_add(added);
        if total > ALLOWANCE + GROWTH * content.len() {
            let message = format!("entities may expand a document at most {GROWTH} times");
            return Err(page.error_at(start, message).limit());
        }
        let Some(declaration) = part.strip_prefix("!ENTITY") else { continue };
        let (name, rest) = name_and_rest(declaration);
        if rest.starts_with("SYSTEM") || rest.starts_with("PUBLIC") {
            return Err(page.error_at(start, "external entities are not read"));
        }
        // The parser may pass over this declaration, as it does in a comment.
        let size = sizes.entry(name).or_default();
        *size = (part.len() + added).max(*size);
    }
    Ok(())
}
