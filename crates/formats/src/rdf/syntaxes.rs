//! The parsers of RDF's syntaxes.

use std::borrow::Cow;

use oxrdfxml::RdfXmlParser;
use oxttl::{NQuadsParser, TriGParser, TurtleParser, TurtleSyntaxError};
use rustc_hash::FxHashSet;

use super::triples::NO_LANGUAGE;
use super::triples::{Collector, Triples};
use super::{BASE, without_base};
use crate::page::Page;
use crate::xml::{Document, Item};
use crate::{Error, Format, GraphReader};

pub(super) fn parse(
    reader: &GraphReader,
    page: Page<'_>,
    format: Format,
) -> Result<Triples, Error> {
    let mut collector = Collector::new(reader, page);
    let located = |error: TurtleSyntaxError| {
        let offset = page.content.floor_char_boundary(error.location().start.offset as usize);
        let is_newer = ["{|", "<<", "~", "VERSION", "@version"]
            .iter()
            .any(|mark| page.content[offset..].starts_with(mark));
        page.error_at(
            offset,
            if is_newer {
                "this is RDF 1.2 or RDF-star, of which only RDF 1.1 is read"
            } else {
                error.message()
            },
        )
    };
    let owned = |(prefix, iri): (&str, &str)| (prefix.to_owned(), without_base(iri).into_owned());
    let prefixes = match format {
        Format::RdfXml => {
            read_xml(&mut collector, Page { content: &normalised(page.content), ..page })?
        }
        Format::NQuads => {
            // Only the lenient parser takes relative IRIs, as the other syntaxes do.
            let mut quads = NQuadsParser::new().lenient().for_slice(page.content);
            quads.try_for_each(|quad| collector.add_quad(quad.map_err(located)?))?;
            Vec::new()
        }
        Format::TriG => {
            let parser =
                TriGParser::new().with_base_iri(BASE).map_err(|error| page.error(error))?;
            let mut quads = parser.for_slice(page.content);
            quads.try_for_each(|quad| collector.add_quad(quad.map_err(located)?))?;
            quads.prefixes().map(owned).collect()
        }
        _ => {
            let parser =
                TurtleParser::new().with_base_iri(BASE).map_err(|error| page.error(error))?;
            let mut triples = parser.for_slice(page.content);
            triples.try_for_each(|triple| collector.add(&triple.map_err(located)?))?;
            triples.prefixes().map(owned).collect()
        }
    };
    Ok(Triples { prefixes, ..collector.finish() })
}

/// `xml` with what XML itself says of the ends of lines, of CDATA and of an empty language, and the RDF parser does not
/// follow. Its lines stay where they are.
fn normalised(xml: &str) -> Cow<'_, str> {
    let empty_languages = ["xml:lang=\"\"", "xml:lang=''"];
    if !["\r", "<![CDATA["].iter().chain(&empty_languages).any(|mark| xml.contains(mark)) {
        return xml.into();
    }
    let (mut plain, mut rest) = (String::with_capacity(xml.len()), xml);
    while let Some(start) = rest.find('<') {
        let (opening, closing) = [("<![CDATA[", "]]>"), ("<!--", "-->")]
            .into_iter()
            .find(|it| rest[start..].starts_with(it.0))
            .unwrap_or(("<", ">"));
        let Some((inside, after)) = rest[start + opening.len()..].split_once(closing) else {
            break;
        };
        plain += &rest[..start];
        match opening {
            "<![CDATA[" => plain += &quick_xml::escape::escape(inside),
            _ => {
                let named =
                    |tag: String, empty| tag.replace(empty, &format!("xml:lang='{NO_LANGUAGE}'"));
                plain.extend([
                    opening,
                    &empty_languages.into_iter().fold(inside.to_owned(), named),
                    closing,
                ]);
            }
        }
        rest = after;
    }
    (plain + rest).replace("\r\n", "\n").replace('\r', "\n").into()
}

/// Gives the prefixes. The RDF parser forgets those of inner elements and does not miss the end
/// of a file, so the document is first gone through as plain XML.
fn read_xml(collector: &mut Collector<'_>, page: Page<'_>) -> Result<Vec<(String, String)>, Error> {
    let (mut document, mut prefixes, mut seen) =
        (Document::new(page), Vec::new(), FxHashSet::default());
    let mut root = None;
    while let Some(item) = document.next()? {
        let Item::Start(tag) = item else { continue };
        root.get_or_insert(tag.offset);
        if tag.may_declare_prefix() {
            document.attributes(&tag, |name, iri| {
                let prefix = name.strip_prefix("xmlns:").or((name == "xmlns").then_some(""));
                let binding = prefix.map(|prefix| (prefix.to_owned(), iri.into_owned()));
                prefixes.extend(binding.filter(|binding| seen.insert(binding.clone())));
            })?;
        }
        // Mostly the root has all the prefixes, and its end is plain to see.
        let rest = &page.content[document.offset()..];
        if root == Some(tag.offset)
            && tag.name() == "RDF"
            && rest.trim_end().ends_with(":RDF>")
            && !rest.contains("xmlns")
        {
            break;
        }
    }
    // The text is decoded already, whatever encoding it declares.
    let body = &page.content[root.unwrap_or_default()..];
    let content = match document.doctype {
        Some(_) => Cow::from(document.entities.to_doctype() + body),
        None => body.into(),
    };
    let parser = RdfXmlParser::new().with_base_iri(BASE).map_err(|error| page.error(error))?;
    let mut triples = parser.for_slice(&*content);
    while let Some(triple) = triples.next() {
        let unread = content.len() - triples.buffer_position() as usize;
        let offset = page.content.len().saturating_sub(unread + 1);
        collector.add(&triple.map_err(|error| page.error_at(offset, error))?)?;
    }
    Ok(prefixes)
}
