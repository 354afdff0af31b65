//! From bytes to text, a block of lines at a time: the one place that decompresses and decodes.

mod blocks;
mod decoder;
mod encoding;

pub(crate) use blocks::{Block, Blocks};
pub(crate) use decoder::Decoder;
pub use encoding::Encoding;
