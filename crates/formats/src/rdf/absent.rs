//! What stands in for the RDF reader without the feature `rdf`.

use cflreach_cfl::Grammar;

use crate::labelled::Triples;
use crate::{EdgeList, Error, Format, GraphReader, Text, Weights};

const MESSAGE: &str = "reading RDF needs the feature `rdf` of cflreach-formats";

pub(crate) fn read_list(
    _: &GraphReader,
    text: &Text,
    _: Format,
    _: Weights,
) -> Result<EdgeList, Error> {
    Err(text.error(MESSAGE))
}

pub(crate) fn read_labelled(
    _: &GraphReader,
    text: &Text,
    _: Format,
    _: &Grammar,
) -> Result<Triples, Error> {
    Err(text.error(MESSAGE))
}
