//! Where in a file something stands.

/// A line of a file, in a form that outlives its text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Place {
    pub(crate) line: usize,
    /// The line, and below it a caret.
    pub(crate) excerpt: String,
}

/// How often something occurs in a file, and where first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Occurrences {
    pub(crate) count: u64,
    pub(crate) first: Option<Place>,
}

impl Occurrences {
    #[inline]
    pub(crate) fn add(&mut self, place: impl FnOnce() -> Place) {
        self.count += 1;
        self.first.get_or_insert_with(place);
    }

    #[cfg(feature = "rayon")]
    pub(crate) fn append(&mut self, later: Self) {
        self.count += later.count;
        self.first = self.first.take().or(later.first);
    }
}

/// Keeps the input from steering the terminal.
pub(crate) fn printable(c: char) -> char {
    match c {
        '\t' | '\n' | '\r' => ' ',
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    }
}
