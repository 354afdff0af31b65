//! An XML document as a row of tags and texts, checked for being whole.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::entities::Entities;
use crate::Error;
use crate::page::Page;

pub(crate) enum Item<'a> {
    Start(Tag<'a>),
    End,
    /// Text inside the root, and whether it may have references that [`Document::expand`] undoes.
    Text(&'a str, bool),
}

pub(crate) struct Tag<'a> {
    start: BytesStart<'a>,
    pub(crate) offset: usize,
}

impl Tag<'_> {
    /// Without its prefix.
    pub(crate) fn name(&self) -> &str {
        text(self.start.local_name().into_inner())
    }

    pub(crate) fn attribute_names(&self) -> impl Iterator<Item = &str> {
        let mut attributes = self.start.attributes();
        attributes.with_checks(false);
        attributes.map_while(Result::ok).map(|attribute| text(attribute.key.0))
    }

    #[cfg(feature = "rdf")]
    pub(crate) fn may_declare_prefix(&self) -> bool {
        text(self.start.attributes_raw()).contains("xmlns")
    }
}

/// The reader cuts a text only at ASCII signs.
fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap_or_default()
}

pub(crate) struct Document<'a> {
    page: Page<'a>,
    reader: Reader<&'a [u8]>,
    /// How many bytes of `page` come before what `reader` has.
    skipped: usize,
    pub(crate) entities: Entities,
    /// The bytes of the document type, if there is one.
    pub(crate) doctype: Option<Range<usize>>,
    reads_entities: bool,
    depth: usize,
    has_root: bool,
    /// Whether the last tag was one such as `<a/>`, whose end is still to be given.
    is_in_empty_element: bool,
}

impl<'a> Document<'a> {
    pub(crate) fn new(page: Page<'a>) -> Self {
        let content = page.content.trim_start_matches('\u{feff}');
        Self {
            page,
            reader: Reader::from_str(content),
            skipped: page.content.len() - content.len(),
            entities: Entities::default(),
            doctype: None,
            reads_entities: true,
            depth: 0,
            has_root: false,
            is_in_empty_element: false,
        }
    }

    /// The tag of the root element, if all before it is sound. Its entities are not expanded.
    pub(crate) fn root(page: Page<'a>) -> Result<Option<Tag<'a>>, Error> {
        let mut document = Self { reads_entities: false, ..Self::new(page) };
        Ok(document
            .next()?
            .and_then(|item| if let Item::Start(tag) = item { Some(tag) } else { None }))
    }

    /// `None` after the root's end.
    #[inline]
    pub(crate) fn next(&mut self) -> Result<Option<Item<'a>>, Error> {
        if std::mem::take(&mut self.is_in_empty_element) {
            self.depth -= 1;
            return Ok(Some(Item::End));
        }
        loop {
            let offset = self.offset();
            let event = self.reader.read_event().map_err(|error| {
                self.page.error_at(self.skipped + self.reader.error_position() as usize, error)
            })?;
            self.is_in_empty_element = matches!(event, Event::Empty(_));
            let source = self.page.content.get(offset..self.offset()).unwrap_or_default();
            return Ok(Some(match event {
                Event::Start(_) | Event::Empty(_) if self.depth == 0 && self.has_root => {
                    return Err(self.page.error_at(offset, "expected one document in a file"));
                }
                Event::Start(start) | Event::Empty(start) => {
                    (self.depth, self.has_root) = (self.depth + 1, true);
                    Item::Start(Tag { start, offset })
                }
                Event::End(_) => {
                    self.depth -= 1;
                    Item::End
                }
                Event::Text(_) if self.depth > 0 => Item::Text(source, true),
                Event::CData(_) if self.depth > 0 => {
                    let inside =
                        source.strip_prefix("<![CDATA[").and_then(|it| it.strip_suffix("]]>"));
                    Item::Text(inside.unwrap_or_default(), false)
                }
                Event::Text(_) | Event::CData(_) if !source.trim().is_empty() => {
                    let offset = self.offset() - source.trim_start().len();
                    return Err(self
                        .page
                        .error_at(offset, "this text is outside the root element"));
                }
                Event::DocType(_) if self.doctype.is_some() || self.has_root => {
                    return Err(self
                        .page
                        .error_at(offset, "a document type must come once, before the root"));
                }
                Event::DocType(_) => {
                    if self.reads_entities {
                        self.entities = Entities::read(self.page, offset, source)?;
                    }
                    self.doctype = Some(offset..self.offset());
                    continue;
                }
                Event::Eof if self.depth == 0 && self.has_root => return Ok(None),
                Event::Eof => {
                    let message =
                        "the file ends before its root element does; it may have been cut short";
                    return Err(self.page.error_at(self.page.content.trim_end().len(), message));
                }
                _ => continue,
            }));
        }
    }

    /// Calls `take` with the name and the value of each attribute of `tag`.
    pub(crate) fn attributes<'t>(
        &self,
        tag: &'t Tag<'_>,
        mut take: impl FnMut(&'t str, Cow<'t, str>),
    ) -> Result<(), Error> {
        // The check for a name that comes twice takes quadratic time.
        for attribute in tag.start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| self.error_at(tag.offset, error))?;
            if let Cow::Borrowed(value) = attribute.value {
                take(text(attribute.key.0), self.expand(text(value), tag.offset)?);
            }
        }
        Ok(())
    }

    /// `text` without references. A fault is blamed on byte `offset`.
    pub(crate) fn expand<'t>(&self, text: &'t str, offset: usize) -> Result<Cow<'t, str>, Error> {
        self.entities.expand(text).map_err(|message| self.error_at(offset, message))
    }

    pub(crate) fn error_at(&self, offset: usize, message: impl fmt::Display) -> Error {
        self.page.error_at(offset, message)
    }

    /// The byte at which the next item begins.
    pub(crate) fn offset(&self) -> usize {
        self.skipped + self.reader.buffer_position() as usize
    }
}
