use cflreach_fastset::Exhausted;

/// The caller knows the name of the file.
#[derive(Debug)]
pub enum Error {
    Said(String),
    Exhausted(Exhausted),
}

impl Error {
    pub(crate) fn new(message: impl ToString) -> Self {
        Self::Said(message.to_string())
    }
}
