//! The bytes of a file, and their text.

use cflreach::formats::{Account, Encoding, Source, Text};
use cflreach_frontend::Listener;
use pyo3::exceptions::PyLookupError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::job::Work;

/// A name and its content.
pub(crate) type File = (String, PyBackedBytes);

pub(crate) fn encoding(name: Option<&str>) -> PyResult<Option<Encoding>> {
    // Python also spells them `latin-1` and `utf_8`.
    let known = |name: &str| {
        let spellings = [name.to_owned(), name.replace('_', "-"), name.replace(['-', '_'], "")];
        let found = spellings.iter().find_map(|label| Encoding::for_label(label));
        found.ok_or_else(|| PyLookupError::new_err(format!("unknown encoding: {name}")))
    };
    name.map(known).transpose()
}

pub(crate) fn source((name, bytes): &File, encoding: Option<Encoding>) -> Source<'_> {
    Source::new(name, &bytes[..]).with_encoding(encoding)
}

/// Decodes a file that is no graph.
pub(crate) fn text(work: &Work, file: &File, encoding: Option<Encoding>) -> anyhow::Result<Text> {
    let (text, account) = source(file, encoding).into_text(&work.budget)?;
    warn(work, &account);
    Ok(text)
}

pub(crate) fn warn(work: &Work, account: &Account) {
    account.warnings().for_each(|warning| work.advise(warning.advice()));
}
