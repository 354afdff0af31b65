//! What stands in for the RDF reader without the feature `rdf`.

use crate::Error;
use crate::page::Page;
use crate::reading::Reading;

pub(crate) fn read(_: &mut Reading<'_>, page: Page<'_>) -> Result<(), Error> {
    Err(page.error("reading RDF needs the feature `rdf` of cflreach-formats"))
}
