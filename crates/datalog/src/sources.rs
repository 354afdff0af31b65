//! The texts that a program was read from, and places in them.

use std::fmt::Display;

use crate::error::Error;

/// Where a token begins.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    /// A position in [`Sources::texts`], and a byte of that text.
    pub(crate) text: u32,
    pub(crate) offset: u32,
    /// A position in [`Sources::names`], and a line of that file. The preprocessor makes one text of
    /// many files.
    pub(crate) name: u32,
    pub(crate) line: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    pub(crate) texts: Vec<String>,
    /// The program's own is the first.
    pub(crate) names: Vec<String>,
}

impl Sources {
    pub(crate) fn name(&self, place: Place) -> &str {
        &self.names[place.name as usize]
    }

    #[cold]
    pub(crate) fn error(&self, place: Place, message: impl Display) -> Error {
        let text = self.texts[place.text as usize].as_bytes();
        Error::new(self.name(place), message).at(text, place.offset as usize, place.line as usize)
    }

    /// The error for a part of Soufflé's language that is not built.
    pub(crate) fn unsupported(&self, place: Place, feature: impl Display) -> Error {
        self.error(place, format_args!("{feature} is not supported"))
    }
}
