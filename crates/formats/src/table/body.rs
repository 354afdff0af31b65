//! Reading the blocks of a table, one after the other.

use super::row::RowReader;
use super::tally::Tally;
use crate::bytes::{Block, Blocks};
use crate::page::Page;
use crate::reading::Reading;
use crate::{Error, Names};

/// The rows so far, in the graph and the tally of the whole table.
pub(super) struct Body<'b, 'r> {
    pub(super) rows: &'b RowReader<'b>,
    pub(super) reading: &'b mut Reading<'r>,
    pub(super) tally: &'b mut Tally,
    /// A row that its block ended in, inside quotes, with the blocks that have come since. Beside
    /// it is the length at which to try again, which doubles so that the tries take linear time.
    unfinished: Option<(Block<'static>, usize)>,
}

impl<'b, 'r> Body<'b, 'r> {
    pub(super) fn new(
        rows: &'b RowReader<'b>,
        reading: &'b mut Reading<'r>,
        tally: &'b mut Tally,
    ) -> Self {
        Self { rows, reading, tally, unfinished: None }
    }

    /// Reads `head` from byte `start` on.
    pub(super) fn begin(&mut self, head: Page<'_>, start: usize) -> Result<(), Error> {
        self.read_page(head, start, false)
    }

    /// Reads all `blocks` that are left.
    pub(super) fn finish(mut self, blocks: &mut Blocks<'_>) -> Result<(), Error> {
        while let Some(block) = blocks.next()? {
            self.read_block(&block)?;
            blocks.give_back(block);
        }
        match self.unfinished.take() {
            Some((last, _)) => self.read_page(last.page(self.rows.file), 0, true),
            None => Ok(()),
        }
    }

    /// Whether the next block begins with a row, and not inside one.
    #[cfg(feature = "rayon")]
    pub(super) fn is_between_rows(&self) -> bool {
        self.unfinished.is_none()
    }

    pub(super) fn read_block(&mut self, block: &Block<'_>) -> Result<(), Error> {
        let Some((mut joined, due)) = self.unfinished.take() else {
            return self.read_page(block.page(self.rows.file), 0, false);
        };
        joined.append(block);
        if joined.len() < due && !joined.is_overlong() {
            self.unfinished = Some((joined, due));
            return Ok(());
        }
        self.read_page(joined.page(self.rows.file), 0, false)
    }

    fn read_page(&mut self, page: Page<'_>, start: usize, is_last: bool) -> Result<(), Error> {
        let graph = &mut self.reading.graph;
        let stop = self.rows.read_page(
            (page, start, is_last),
            graph,
            self.tally,
            |names: &mut Names, key| names.insert_key(key),
        )?;
        self.end_page(page, stop)
    }

    /// Goes on after a page whose rows were read up to byte `stop`, or to its end.
    pub(super) fn end_page(&mut self, page: Page<'_>, stop: Option<usize>) -> Result<(), Error> {
        if let Some(stop) = stop {
            let rest = Block::copy_of(page.starting_at(stop));
            if rest.is_overlong() {
                return Err(page
                    .error_at(stop, "a quote in this row is not closed within 128 MiB")
                    .limit());
            }
            let due = 2 * rest.len();
            self.unfinished = Some((rest, due));
        }
        self.reading.check_limits()
    }
}
