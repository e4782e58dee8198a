//! Sorted runs on the disk.
//!
//! Many runs share one file, so few files are open however large the input is. A run is a sequence of
//! *blocks*. Each holds whole elements behind a header, whose checksum also covers the block's place.

use crate::batch::{Batch, grow};
use crate::error::{Error, Result};
use ips_encode::Encode;
use ips2ra::Config;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use xxhash_rust::xxh3::xxh3_64;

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
            let len = block.len() - HEADER_BYTES;
            let packed = lz4_flex::compress(&block[HEADER_BYTES..]);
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

/// A block on its way to the disk.
#[derive(Default)]
struct NewBlock {
    /// Where its elements are in their batch.
    elements: Range<usize>,
    /// The memory that they take there.
    memory: usize,
    /// The header and the body.
    bytes: Vec<u8>,
    hash: u64,
}

impl NewBlock {
    fn prepare(&mut self, elements: Range<usize>, memory: usize) -> Result<()> {
        self.elements = elements;
        self.memory = memory;
        self.bytes.resize(HEADER_BYTES, 0);
        grow(&mut self.bytes, HEADER_BYTES + memory, 0)
    }

    /// Writes all of the block but its checksum, which depends on its place in the file.
    fn encode(&mut self, batch: &impl Batch, compression: Compression) {
        let last = self.elements.end - 1;
        // The blocks of other threads share a cache line with this one, so its length must not be written for each element.
        let mut bytes = std::mem::take(&mut self.bytes);
        batch.encode(self.elements.start..last, &mut bytes);
        let last_start = bytes.len() - HEADER_BYTES;
        batch.encode(last..last + 1, &mut bytes);
        compression.pack(&mut bytes);
        self.bytes = bytes;

        let body = self.bytes.len() - HEADER_BYTES;
        let mut header = Vec::with_capacity(HEADER_BYTES);
        [body, self.elements.len(), last_start, self.memory].encode(&mut header);
        self.bytes[CHECKSUM_BYTES..HEADER_BYTES].copy_from_slice(&header);
        self.hash = xxh3_64(&self.bytes[CHECKSUM_BYTES..]);
    }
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

    /// Appends the elements of `batch`, in blocks whose elements take up to `block_bytes` of memory. The threads of
    /// `config` encode a group of blocks at a time.
    pub fn append(
        &mut self,
        batch: &impl Batch,
        block_bytes: usize,
        config: &Config,
    ) -> Result<()> {
        const GROUP_BYTES: usize = 1 << 20;
        const BLOCKS_PER_GROUP: usize = 32;
        let group_bytes = GROUP_BYTES.max(BLOCKS_PER_GROUP * block_bytes);
        let compression = self.file.compression;
        let mut blocks: Vec<NewBlock> = Vec::new();
        let mut start = 0;
        while start < batch.len() {
            let mut count = 0;
            let mut taken = 0;
            while start < batch.len() && taken < group_bytes {
                let (len, memory) = batch.fitting(start, block_bytes);
                if count == blocks.len() {
                    blocks.push(NewBlock::default());
                }
                blocks[count].prepare(start..start + len, memory)?;
                start += len;
                taken += memory;
                count += 1;
            }
            let group = &mut blocks[..count];
            batch.share(config, group, |batch, block| block.encode(batch, compression));
            for block in group {
                self.write(block, block_bytes)?;
            }
        }
        Ok(())
    }

    fn write(&mut self, block: &mut NewBlock, block_bytes: usize) -> Result<()> {
        let checksum = block.hash ^ self.place.end;
        block.bytes[..CHECKSUM_BYTES].copy_from_slice(&checksum.to_le_bytes());
        (&self.file.file).write_all(&block.bytes).map_err(|cause| self.file.error(cause))?;
        self.place.end += block.bytes.len() as u64;
        self.len += block.elements.len() as u64;
        self.longest_body = self.longest_body.max((block.bytes.len() - HEADER_BYTES) as u64);
        if block.memory > block_bytes {
            self.longest = self.longest.max(block.memory);
            // Otherwise each block of the group would in time keep the memory of a long element.
            block.bytes = Vec::new();
        } else {
            self.block_bytes = self.block_bytes.max(block.memory);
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
        if xxh3_64(&buffer[CHECKSUM_BYTES..]) ^ self.place.start != checksum {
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
        self.place.start += HEADER_BYTES as u64 + body;
        self.header = None;
        Ok(())
    }
}
