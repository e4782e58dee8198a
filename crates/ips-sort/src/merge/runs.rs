//! Sorted entries in a temporary file. A run is a sequence of blocks, and each block and entry follows its length.

use crate::files::TemporaryFile;
use ips_external::BytesBatch;
use std::io::{self, Write};
use std::ops::Range;

const LENGTH_BYTES: usize = size_of::<usize>();

pub struct Runs {
    file: TemporaryFile,
    /// Where the run that is being written starts.
    start: u64,
    block: Vec<u8>,
    block_bytes: usize,
}

impl Runs {
    pub fn new(file: TemporaryFile, block_bytes: usize) -> Self {
        Self { file, start: 0, block: Vec::new(), block_bytes }
    }

    pub fn push(&mut self, entry: &[u8]) -> io::Result<()> {
        self.block.extend(entry.len().to_ne_bytes());
        self.block.extend_from_slice(entry);
        if self.block.len() >= self.block_bytes { self.end_block() } else { Ok(()) }
    }

    fn end_block(&mut self) -> io::Result<()> {
        self.file.write_all(&self.block.len().to_ne_bytes())?;
        self.file.write_all(&self.block)?;
        self.block.clear();
        Ok(())
    }

    /// Returns the place of the entries that were pushed since the last call.
    pub fn end_run(&mut self) -> io::Result<Range<u64>> {
        self.end_block()?;
        let end = self.file.len();
        Ok(std::mem::replace(&mut self.start, end)..end)
    }
}

pub struct RunReader {
    unread: Range<u64>,
    bytes: Vec<u8>,
    pub block: BytesBatch,
}

impl RunReader {
    pub fn new(place: Range<u64>) -> Self {
        Self { unread: place, bytes: Vec::new(), block: BytesBatch::new() }
    }

    /// Loads the next block, and returns whether there was one.
    pub fn next_block(&mut self, runs: &mut Runs) -> io::Result<bool> {
        self.block.clear();
        runs.file.take_chunk(&mut self.unread, LENGTH_BYTES, &mut self.bytes)?;
        let Some(&len) = self.bytes.first_chunk() else { return Ok(false) };
        runs.file.take_chunk(&mut self.unread, usize::from_ne_bytes(len), &mut self.bytes)?;
        let mut rest = &self.bytes[..];
        while let Some((&len, after)) = rest.split_first_chunk() {
            let entry;
            (entry, rest) = after.split_at(usize::from_ne_bytes(len));
            self.block.push(entry);
        }
        Ok(true)
    }
}
