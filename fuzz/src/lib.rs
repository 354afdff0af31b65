//! What the fuzz targets share.

pub mod problems;
pub mod readers;

use std::time::Duration;

use cflreach::Budget;

/// Enough for any small input that is not past a limit.
pub fn budget() -> Budget {
    Budget::new().with_memory(64 << 20).with_timeout(Duration::from_millis(500))
}

/// The input as a stream of choices. After its end, every choice is the first.
pub struct Choices<'a>(pub &'a [u8]);

impl Choices<'_> {
    /// A number below `bound`, which is at most 256.
    pub fn below(&mut self, bound: u32) -> u32 {
        self.0.split_off_first().map_or(0, |&byte| u32::from(byte) % bound)
    }

    /// One of `options`.
    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len() as u32) as usize].clone()
    }

    /// Spends the rest on edges between vertices below `vertices`, with labels below `labels`.
    pub fn edges(mut self, vertices: u32, labels: u32) -> Vec<(u32, u32, u32)> {
        let count = self.0.len() / 3;
        (0..count)
            .map(|_| (self.below(vertices), self.below(vertices), self.below(labels)))
            .collect()
    }
}
