//! A file without a name, which is made when it is first written.

use super::errors::temporary;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::PathBuf;

/// It is written only at its end, and read anywhere.
pub struct TemporaryFile {
    folder: PathBuf,
    file: Option<File>,
    len: u64,
}

impl TemporaryFile {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, file: None, len: 0 }
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn read_at(&mut self, position: u64, bytes: &mut [u8]) -> io::Result<()> {
        let Some(file) = self.file.as_mut().filter(|_| !bytes.is_empty()) else {
            return Ok(());
        };
        let read = file.seek(SeekFrom::Start(position)).and_then(|_| file.read_exact(bytes));
        read.map_err(|error| temporary(&self.folder, error))
    }

    pub fn read(&mut self, mut range: Range<u64>) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.take_chunk(&mut range, usize::MAX, &mut bytes).map(|()| bytes)
    }

    /// Takes up to `len` bytes off the front of `range`, and reads them into `chunk`.
    pub fn take_chunk(
        &mut self,
        range: &mut Range<u64>,
        len: usize,
        chunk: &mut Vec<u8>,
    ) -> io::Result<()> {
        let len = (range.end - range.start).min(len as u64);
        chunk.resize(len as usize, 0);
        self.read_at(range.start, chunk)?;
        range.start += len;
        Ok(())
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile_in(&self.folder)?),
        };
        file.seek(SeekFrom::Start(self.len))?;
        file.write(bytes).inspect(|&len| self.len += len as u64)
    }
}

impl Write for TemporaryFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.append(bytes).map_err(|error| temporary(&self.folder, error))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
