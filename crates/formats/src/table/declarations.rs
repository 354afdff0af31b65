//! What the comments above an edge list declare, as those of KONECT and SNAP do.

use crate::account::Finding;
use crate::lines::leading_comments;
use crate::page::Page;
use crate::reading::{Reading, Way};

/// Each comment is given by the byte at which it begins.
#[derive(Default)]
pub(super) struct Declarations {
    /// Whether the first line is such as `% asym positive`.
    pub(super) is_konect: bool,
    /// The word that calls the graph undirected.
    undirected: Option<(usize, &'static str)>,
    bipartite: Option<usize>,
    edge_count: Option<(usize, u64)>,
}

impl Declarations {
    pub(super) fn of(head: Page<'_>) -> Self {
        let mut declared = Self::default();
        for (line, (offset, comment)) in leading_comments(head).enumerate() {
            let comment = comment.to_ascii_lowercase();
            let words: Vec<_> = comment
                .split([' ', '\t', ',', '.', '(', ')'])
                .filter(|word| !word.is_empty())
                .collect();
            let has_percent_sign = head.content[offset..].starts_with('%');
            match words[..] {
                [kind @ ("asym" | "sym" | "bip"), ..] if line == 0 && has_percent_sign => {
                    declared.is_konect = true;
                    declared.undirected = (kind == "sym").then_some((offset, "% sym"));
                    declared.bipartite = (kind == "bip").then_some(offset);
                }
                [edges, _, _] if line == 1 && declared.is_konect => declared.count(offset, edges),
                ["nodes:", _, "edges:", edges] => declared.count(offset, edges),
                _ if words.contains(&"undirected") && !words.contains(&"directed") => {
                    declared.undirected.get_or_insert((offset, "undirected"));
                }
                _ => {}
            }
        }
        declared
    }

    fn count(&mut self, offset: usize, edges: &str) {
        self.edge_count = edges.parse().ok().map(|count| (offset, count));
    }

    /// Enters what they mean for a table of `rows` rows, and gives the way that its edges go.
    pub(super) fn enter(&self, reading: &mut Reading<'_>, head: Page<'_>, rows: u64) -> Way {
        if let Some(offset) = self.bipartite {
            reading.account.enter(Finding::Bipartite, head.place(offset));
        }
        if let Some((offset, stated)) = self.edge_count.filter(|&(_, stated)| rows < stated) {
            reading
                .account
                .enter(Finding::FewerThanDeclared { stated, found: rows }, head.place(offset));
        }
        self.undirected.map_or(Way::Forward, |(offset, mark)| {
            reading.follow_mark(Way::Forward, (Way::Both, mark), || head.place(offset))
        })
    }
}
