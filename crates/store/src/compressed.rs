//! Streams that gzip or zstd has compressed.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

const BUFFER_BYTES: usize = 1 << 15;

type Stream<'a> = Box<dyn Read + 'a>;

pub fn is_gzip(start: &[u8]) -> bool {
    start.starts_with(&[0x1f, 0x8b])
}

/// What `bytes` hold, which begin with `start`. They come back as they are unless they are compressed.
pub fn unpack<'a>(start: &[u8], bytes: Stream<'a>) -> io::Result<Stream<'a>> {
    Ok(match start {
        // A frame of data, or one to skip.
        #[cfg(feature = "zstd")]
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            Box::new(zstd::Decoder::new(bytes)?)
        }
        _ if is_gzip(start) => {
            Box::new(Members(Some(GzDecoder::new(BufReader::with_capacity(BUFFER_BYTES, bytes)))))
        }
        _ => bytes,
    })
}

/// Decompresses one member after the other. Like `gzip -d`, it passes over the zeros with which
/// tapes and block devices pad a file, and which flate2's `MultiGzDecoder` refuses.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let has_more = skip_zeros(member.get_mut())?;
            let input = self.0.take().filter(|_| has_more).map(GzDecoder::into_inner);
            self.0 = input.map(GzDecoder::new);
        }
        Ok(0)
    }
}

/// Tells whether anything follows them.
fn skip_zeros(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = input.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => input.consume(zeros),
        }
    }
}
