//! What the name of a file says.

use std::path::Path;

/// Its stem, and its extension in lower case, without that of compression.
pub(crate) fn split_name(name: &str) -> (&str, String) {
    let path = Path::new(
        [".gz", ".zst", ".zstd"].into_iter().find_map(|it| name.strip_suffix(it)).unwrap_or(name),
    );
    let [stem, extension] = [path.file_stem(), path.extension()].map(|part| part?.to_str());
    (stem.unwrap_or_default(), extension.unwrap_or_default().to_ascii_lowercase())
}
