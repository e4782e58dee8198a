//! Sorted runs on the disk.
//!
//! Many runs share one file, so few files are open however large the input is. A run is a sequence of
//! *blocks*. Each holds whole elements behind a header, whose checksum also covers the block's place.

use crate::batch::{Batch, grow};
use crate::error::{Error, Result};
use ips_encode::Encode;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The checksum, the length of the body, the number of elements, where the last one starts, and the memory
/// that they all take.
type Header = [u64; 5];

const HEADER_BYTES: usize = size_of::<Header>();
const CHECKSUM_BYTES: usize = size_of::<u64>();

/// How the elements of a block are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    None,
    #[cfg(feature = "lz4")]
    Lz4,
}

#[cfg_attr(not(feature = "lz4"), expect(clippy::ptr_arg, unused_variables))]
impl Compression {
    fn pack(self, block: &mut Vec<u8>) {
        #[cfg(feature = "lz4")]
        if self == Self::Lz4 {
            let (len, packed) =
                (block.len() - HEADER_BYTES, lz4_flex::compress(&block[HEADER_BYTES..]));
            block.truncate(HEADER_BYTES);
            len.encode(block);
            block.extend(packed);
        }
    }

    fn unpack(self, block: &mut Vec<u8>) -> Option<()> {
        #[cfg(feature = "lz4")]
        if self == Self::Lz4 {
            let packed = block.split_off(HEADER_BYTES);
            let mut packed = &packed[..];
            block.resize(HEADER_BYTES + usize::decode(&mut packed)?, 0);
            lz4_flex::decompress_into(packed, &mut block[HEADER_BYTES..]).ok()?;
        }
        Some(())
    }
}

/// A file without a name. One thread at a time uses it, and it is read only after it is complete.
pub struct RunFile {
    file: File,
    folder: PathBuf,
    compression: Compression,
}

impl RunFile {
    pub fn create(folder: &Path, compression: Compression) -> Result<Arc<Self>> {
        match tempfile::tempfile_in(folder) {
            Ok(file) => Ok(Arc::new(Self { file, folder: folder.into(), compression })),
            Err(cause) => Err(Error::Disk { folder: folder.into(), cause: cause.into() }),
        }
    }

    fn damaged(&self) -> Error {
        Error::Damaged { folder: self.folder.clone() }
    }

    fn error(&self, cause: io::Error) -> Error {
        match cause.kind() {
            io::ErrorKind::UnexpectedEof => self.damaged(),
            _ => Error::Disk { folder: self.folder.clone(), cause: cause.into() },
        }
    }
}

/// What is still to be read of a run.
pub struct Run {
    pub file: Arc<RunFile>,
    place: Range<u64>,
    /// The number of elements that were written.
    pub len: u64,
    /// The most memory that the elements of one block take, unless the block is one long element.
    pub block_bytes: usize,
    /// The most memory that a long element takes.
    pub longest: usize,
    longest_body: u64,
    /// The header at the start of `place`, once it has been read. Only the block's checksum shows that it is right.
    header: Option<[u8; HEADER_BYTES]>,
}

/// The encoded elements of one block.
pub struct Block<'a> {
    pub elements: &'a [u8],
    pub count: usize,
    pub last_element: &'a [u8],
}

impl Run {
    /// Starts an empty run at the end of `file`.
    pub fn start(file: &Arc<RunFile>) -> Result<Self> {
        let end = (&file.file).stream_position().map_err(|cause| file.error(cause))?;
        Ok(Self {
            file: file.clone(),
            place: end..end,
            len: 0,
            block_bytes: 0,
            longest: 0,
            longest_body: 0,
            header: None,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.place.is_empty()
    }

    /// Appends the elements of `batch`, in blocks whose elements take up to `block_bytes` of memory.
    pub fn append(&mut self, batch: &impl Batch, block_bytes: usize) -> Result<()> {
        let (mut start, mut block, mut header) = (0, Vec::new(), Vec::new());
        while start < batch.len() {
            let (count, bytes) = batch.fitting(start, block_bytes);
            let last = start + count - 1;
            block.resize(HEADER_BYTES, 0);
            grow(&mut block, HEADER_BYTES + bytes, 0)?;
            batch.encode(start..last, &mut block);
            let last_start = block.len() - HEADER_BYTES;
            batch.encode(last..last + 1, &mut block);
            self.file.compression.pack(&mut block);
            let body = block.len() - HEADER_BYTES;

            header.clear();
            [body, count, last_start, bytes].encode(&mut header);
            block[CHECKSUM_BYTES..HEADER_BYTES].copy_from_slice(&header);
            let checksum = xxh3_64_with_seed(&block[CHECKSUM_BYTES..], self.place.end);
            block[..CHECKSUM_BYTES].copy_from_slice(&checksum.to_le_bytes());
            (&self.file.file).write_all(&block).map_err(|cause| self.file.error(cause))?;

            self.place.end += block.len() as u64;
            self.len += count as u64;
            let most = if bytes > block_bytes { &mut self.longest } else { &mut self.block_bytes };
            *most = bytes.max(*most);
            self.longest_body = self.longest_body.max(body as u64);
            start += count;
        }
        Ok(())
    }

    /// Fills `bytes` from `position` on.
    fn read_at(&self, position: u64, bytes: &mut [u8]) -> Result<()> {
        let mut file = &self.file.file;
        let read = file.seek(SeekFrom::Start(position)).and_then(|_| file.read_exact(bytes));
        read.map_err(|cause| self.file.error(cause))
    }

    fn header(&mut self) -> Result<([u8; HEADER_BYTES], Header)> {
        let mut bytes = self.header.unwrap_or([0; _]);
        if self.header.is_none() {
            self.read_at(self.place.start, &mut bytes)?;
            self.header = Some(bytes);
        }
        let most_bytes = self.block_bytes.max(self.longest) as u64;
        let is_possible =
            |&[_, body, _, _, memory]: &Header| body <= self.longest_body && memory <= most_bytes;
        let header = Header::decode(&mut &bytes[..]).filter(is_possible);
        Ok((bytes, header.ok_or_else(|| self.file.damaged())?))
    }

    /// The memory of the next block, if that is one long element.
    pub fn long_bytes(&mut self) -> Result<Option<usize>> {
        let [.., bytes] = self.header()?.1;
        Ok(Some(bytes as usize).filter(|&bytes| bytes > self.block_bytes))
    }

    /// Reads and checks the next block, and stays before it.
    pub fn peek<'a>(&mut self, buffer: &'a mut Vec<u8>) -> Result<Block<'a>> {
        let (header, [checksum, body, count, last_start, _]) = self.header()?;
        let len = HEADER_BYTES + body as usize;
        grow(buffer, len, 0)?;
        buffer.resize(len, 0);
        buffer[..HEADER_BYTES].copy_from_slice(&header);
        self.read_at(self.place.start + HEADER_BYTES as u64, &mut buffer[HEADER_BYTES..])?;
        if xxh3_64_with_seed(&buffer[CHECKSUM_BYTES..], self.place.start) != checksum {
            return Err(self.file.damaged());
        }
        self.file.compression.unpack(buffer).ok_or_else(|| self.file.damaged())?;
        let elements = &buffer[HEADER_BYTES..];
        Ok(Block {
            elements,
            count: count as usize,
            last_element: &elements[last_start as usize..],
        })
    }

    /// Goes on to the block after the one that [`peek`](Self::peek) has checked.
    pub fn advance(&mut self) -> Result<()> {
        let [_, body, ..] = self.header()?.1;
        (self.place.start, self.header) = (self.place.start + HEADER_BYTES as u64 + body, None);
        Ok(())
    }
}
