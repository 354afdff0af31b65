//! Writing to an output that does not block.

use std::io::{self, Write};
use std::time::Duration;

/// A reader empties a pipe in less time.
const PAUSE: Duration = Duration::from_micros(200);

/// Waits where the output would have blocked. Any process that shares a pipe can make it so.
pub(crate) struct Patient<W>(pub(crate) W);

impl<W: Write> Patient<W> {
    fn persist<T>(&mut self, mut attempt: impl FnMut(&mut W) -> io::Result<T>) -> io::Result<T> {
        for tries in 1.. {
            match attempt(&mut self.0) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    std::thread::sleep(PAUSE * tries.min(100))
                }
                outcome => return outcome,
            }
        }
        Err(io::ErrorKind::WouldBlock.into())
    }
}

impl<W: Write> Write for Patient<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.persist(|out| out.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.persist(Write::flush)
    }
}
