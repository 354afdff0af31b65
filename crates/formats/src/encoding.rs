//! Telling how bytes encode text.

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE};

use crate::Error;

/// Files that are often taken for text, by their first bytes.
const NOT_TEXT: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Office document; save it as CSV"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; pipe it in through `zstdcat`"),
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
pub struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    /// The encoding with a label such as `latin1`, `windows-1251` or `shift_jis`.
    pub fn for_label(label: &str) -> Option<Self> {
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Self)
    }
}

/// Goes by a byte-order mark, the zeros of UTF-16, valid UTF-8, `fallback`, and last an XML
/// declaration. A code page is never guessed.
pub(crate) fn decode(
    name: &str,
    bytes: Vec<u8>,
    fallback: Option<Encoding>,
) -> Result<String, Error> {
    if let Some((_, what)) = NOT_TEXT.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(Error::new(name, format_args!("this file is {what}")));
    }
    let content = match utf_16(&bytes) {
        Some(encoding) => transcode(name, &bytes, encoding)?,
        None => String::from_utf8(bytes).or_else(|error| {
            let bytes = error.as_bytes();
            let named = fallback.or_else(|| declared_in_xml(bytes));
            match named {
                None if is_utf_8_outside_comments(bytes) => {
                    Ok(String::from_utf8_lossy(bytes).into_owned())
                }
                _ => transcode(name, bytes, named.map_or(UTF_8, |encoding| encoding.0)),
            }
        })?,
    };
    match memchr::memchr(0, content.as_bytes()) {
        Some(offset) => {
            Err(Error::new(name, "this is not text: it has a zero byte").at(&content, offset))
        }
        None => Ok(content),
    }
}

fn utf_16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let start = &bytes[..bytes.len().min(256)];
    let zeros = |parity| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match bytes {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if zeros(1) > start.len() / 8 + 2 * zeros(0) => Some(UTF_16LE),
        _ if zeros(0) > start.len() / 8 + 2 * zeros(1) => Some(UTF_16BE),
        _ => None,
    }
}

/// The code page of a comment makes no difference.
fn is_utf_8_outside_comments(bytes: &[u8]) -> bool {
    bytes.split(|byte| matches!(byte, b'\n' | b'\r')).all(|line| {
        matches!(line.trim_ascii_start(), [b'#' | b'%', b' ', ..] | [b'/', b'/', b' ', ..])
            || str::from_utf8(line).is_ok()
    })
}

fn declared_in_xml(bytes: &[u8]) -> Option<Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, value) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    Encoding::for_label(value.split(['"', '\'']).nth(1)?)
}

fn transcode(
    name: &str,
    bytes: &[u8],
    encoding: &'static encoding_rs::Encoding,
) -> Result<String, Error> {
    let mut decoder = encoding.new_decoder();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut content = String::with_capacity(room.unwrap_or_default());
    if let (DecoderResult::InputEmpty, _) =
        decoder.decode_to_string_without_replacement(bytes, &mut content, true)
    {
        return Ok(content);
    }
    let message = format!(
        "this is not {} text; name its encoding, as in `--encoding windows-1252`",
        decoder.encoding().name()
    );
    let offset = content.len();
    content.push(char::REPLACEMENT_CHARACTER);
    Err(Error::new(name, message).at(&content, offset))
}
