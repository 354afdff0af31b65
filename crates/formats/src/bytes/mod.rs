//! From bytes to text, a block of lines at a time: the one place that decompresses and decodes.

mod blocks;
mod decoder;
mod encoding;
mod gzip;
mod stored;

pub(crate) use blocks::{Block, Blocks};
pub(crate) use decoder::Decoder;
pub use encoding::Encoding;
#[cfg(feature = "arrow")]
pub(crate) use stored::StoredReader;
pub(crate) use stored::{SAVED_MAGIC, Stored, binary_format};
