//! Cutting input into lines or records.

use ips_external::BytesSorter;
use std::io::{self, BufRead, BufReader, Read};

pub const BUFFER_BYTES: usize = 1 << 18;

/// The memory budget, and the flag that sets it.
#[derive(Clone, Copy)]
pub struct Budget {
    pub bytes: usize,
    pub flag: &'static str,
}

impl Budget {
    fn exceeded_by(self, what: &str) -> io::Error {
        io::Error::other(format!(
            "{what} is longer than the memory budget of {} bytes; raise {}",
            self.bytes, self.flag
        ))
    }

    /// Replaces `line` by the next one of `input`, without its `end`. It returns whether there was one.
    pub fn read_line(
        self,
        input: &mut impl BufRead,
        end: u8,
        line: &mut Vec<u8>,
    ) -> io::Result<bool> {
        line.clear();
        let len = input.take((self.bytes as u64).saturating_add(1)).read_until(end, line)?;
        if len > self.bytes {
            return Err(self.exceeded_by("a line"));
        }
        line.pop_if(|last| *last == end);
        Ok(len > 0)
    }

    /// Shows `visit` each line of `input`, without its `end`. The last one may lack that.
    pub fn for_each_line(
        self,
        input: impl Read,
        end: u8,
        mut visit: impl FnMut(&[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        let (mut input, mut line) = (BufReader::with_capacity(BUFFER_BYTES, input), Vec::new());
        loop {
            let (buffer, mut start) = (input.fill_buf()?, 0);
            for stop in memchr::memchr_iter(end, buffer) {
                visit(&buffer[start..stop])?;
                start = stop + 1;
            }
            input.consume(start);
            // The line that crosses the end of the buffer is put together, as far as it can fit.
            if !self.read_line(&mut input, end, &mut line)? {
                return Ok(());
            }
            visit(&line)?;
        }
    }

    /// Gives `sorter` each record of `size` bytes.
    pub fn read_records(
        self,
        input: impl Read,
        size: usize,
        sorter: &mut BytesSorter,
    ) -> io::Result<()> {
        let (mut input, mut record, mut len) =
            (BufReader::with_capacity(BUFFER_BYTES, input), Vec::new(), 0);
        loop {
            let buffer = input.fill_buf()?;
            buffer.chunks_exact(size).try_for_each(|record| sorter.push(record))?;
            let whole = buffer.len() / size * size;
            input.consume(whole);
            record.clear();
            let limit = size.min(self.bytes.saturating_add(1)) as u64;
            len += (whole + input.by_ref().take(limit).read_to_end(&mut record)?) as u64;
            match record.len() {
                0 => return Ok(()),
                bytes if bytes > self.bytes => return Err(self.exceeded_by("a record")),
                bytes if bytes == size => sorter.push(&record)?,
                _ => {
                    return Err(io::Error::other(format!(
                        "its {len} bytes are not a multiple of the record size {size}"
                    )));
                }
            }
        }
    }
}
