//! Comments, and those among them that may be edges whose first name begins with `#` or `%`.

use crate::account::Finding;
use crate::page::Page;
use crate::place::{Occurrences, Place};
use crate::reading::Reading;

/// More are not kept, lest a file of commented-out edges be held in memory.
const MOST_SUSPECTS: usize = 32;

#[derive(Default)]
pub(crate) struct Comments {
    all: Occurrences,
    suspects: Vec<Suspect>,
}

/// A comment that has the shape of an edge.
pub(crate) struct Suspect {
    pub(crate) line: String,
    pub(crate) place: Place,
}

impl Comments {
    /// Counts the comment `line`, which begins at byte `offset`.
    pub(crate) fn add(
        &mut self,
        page: Page<'_>,
        offset: usize,
        line: &str,
        has_shape_of_edge: impl FnOnce(&str) -> bool,
    ) {
        self.all.add(|| page.place(offset));
        let before = page.content[..offset].trim_end_matches([' ', '\t', '\u{feff}']);
        let is_whole_line = before.is_empty() || before.ends_with(['\n', '\r']);
        if is_whole_line && self.suspects.len() < MOST_SUSPECTS && has_shape_of_edge(line.trim()) {
            self.suspects.push(Suspect { line: line.trim().to_owned(), place: page.place(offset) });
        }
    }

    #[cfg(feature = "rayon")]
    pub(crate) fn append(&mut self, later: Self) {
        self.all.append(later.all);
        self.suspects.extend(later.suspects);
        self.suspects.truncate(MOST_SUSPECTS);
    }

    /// Enters them all, and the first suspect that `may_be_edge` in the graph that was read.
    pub(crate) fn enter(
        self,
        reading: &mut Reading<'_>,
        may_be_edge: impl Fn(&Suspect, &crate::Names) -> bool,
    ) {
        let vertices = &reading.graph.vertices;
        if let Some(suspect) = self.suspects.into_iter().find(|it| may_be_edge(it, vertices)) {
            reading.account.enter(Finding::CommentLikeRow, suspect.place);
        }
        reading.account.enter_all(Finding::LeftOut("comments".into()), self.all);
    }
}

/// Whether a comment's first word is more than marks, as `#1` is, and so could be a name.
pub(crate) fn is_tight(line: &str) -> bool {
    let word = line.split_whitespace().next().unwrap_or_default();
    word.contains(|c| !"#%/-=*".contains(c))
}
