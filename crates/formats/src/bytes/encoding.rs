//! Telling how bytes encode text.

use encoding_rs::{UTF_16BE, UTF_16LE};
use memchr::memmem;

/// Files that are often taken for text, by their first bytes.
const NOT_TEXT: [(&[u8], &str); 13] = [
    (b"PAR1\x15", "Parquet, which is read only as a graph or as data, and not compressed again"),
    (b"ARROW1\0", "Arrow, which is read only as a graph or as data, and not compressed again"),
    (b"SQLite format 3\0", "an SQLite database; export the table as CSV"),
    (b"Obj\x01", "Avro; convert it to Parquet or CSV"),
    (b"\x93NUMPY", "an array of NumPy; Python's `Graph.from_edges` takes it"),
    (cflreach_store::saved::MAGIC, "a saved graph; give it as it is, in place of the graph"),
    (b"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Office document; save it as CSV"),
    (
        b"\x28\xb5\x2f\xfd",
        "compressed with zstd, which needs a build with that feature; pipe it in through `zstdcat`",
    ),
    (b"\xfd7zXZ\0", "compressed with xz; pipe it in through `xzcat`"),
    (b"BZh91AY&SY", "compressed with bzip2; pipe it in through `bzcat`"),
    (b"\xff\xfe\0\0", "UTF-32; save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32; save it as UTF-8"),
];

/// A character encoding of the WHATWG Encoding Standard.
///
/// ```
/// use cflreach_formats::{Encoding, Text};
///
/// let latin = Encoding::for_label("windows-1252");
/// let text = Text::read_encoded("towns", &b"K\xf6ln Bonn"[..], latin, &Default::default())?;
/// assert_eq!(text.as_str(), "Köln Bonn");
/// # Ok::<(), cflreach_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

impl Encoding {
    /// The encoding with a label such as `latin1`, `windows-1251` or `shift_jis`.
    pub fn for_label(label: &str) -> Option<Self> {
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Self)
    }
}

/// What a file that begins with `start` is, if it is known not to be text.
pub(super) fn other_than_text(start: &[u8]) -> Option<&'static str> {
    NOT_TEXT.iter().find(|(magic, _)| start.starts_with(magic)).map(|&(_, what)| what)
}

/// UTF-16 is known by its byte-order mark, or by the zeros of its ASCII characters.
pub(super) fn utf_16(start: &[u8]) -> Option<Encoding> {
    let zeros = |parity| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    Some(Encoding(match encoding_rs::Encoding::for_bom(start) {
        Some((marked, 2)) => marked,
        _ if zeros(1) > start.len() / 8 + 2 * zeros(0) => UTF_16LE,
        _ if zeros(0) > start.len() / 8 + 2 * zeros(1) => UTF_16BE,
        _ => return None,
    }))
}

/// The code page of a comment makes no difference.
pub(super) fn is_utf_8_outside_comments(bytes: &[u8]) -> bool {
    bytes.split(|byte| matches!(byte, b'\n' | b'\r')).all(|line| {
        matches!(line.trim_ascii_start(), [b'#' | b'%', b' ', ..] | [b'/', b'/', b' ', ..])
            || str::from_utf8(line).is_ok()
    })
}

/// Whether some of `bytes` are UTF-8 beyond ASCII, as text in a code page hardly ever is.
pub(super) fn has_utf_8(bytes: &[u8]) -> bool {
    bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
}

/// The encoding that an XML declaration or a DOT graph's `charset` names.
pub(super) fn declared(bytes: &[u8]) -> Option<Encoding> {
    let after = |bytes: &[u8], word: &str| Some(memmem::find(bytes, word.as_bytes())? + word.len());
    let value = match bytes.strip_prefix(b"<?xml") {
        Some(rest) => {
            let declaration = rest.split(|&byte| byte == b'>').next()?;
            &declaration[after(declaration, "encoding")?..]
        }
        None => {
            let body = &bytes[after(bytes, "graph")?..];
            &body[after(body, "charset")?..]
        }
    };
    let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
    let value = value.trim_ascii_start().strip_prefix(b"=")?.iter();
    let name = value.skip_while(|byte| b" \t\"'".contains(byte)).take_while(is_in_name);
    let name: String = name.map(|&byte| char::from(byte)).collect();
    // Graphviz also knows `latin-1` and `big-5`.
    Encoding::for_label(&name).or_else(|| Encoding::for_label(&name.replace('-', "")))
}
