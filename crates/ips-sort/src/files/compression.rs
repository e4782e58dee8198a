//! Files whose name says that they are compressed.

use std::io::{self, Read, Write};
use std::path::Path;

#[derive(Clone, Copy)]
pub enum Compression {
    None,
    Gzip,
    Zstandard,
}

impl Compression {
    pub fn of(path: &Path) -> Self {
        match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "gz" => Self::Gzip,
            Some(extension) if extension == "zst" => Self::Zstandard,
            _ => Self::None,
        }
    }

    pub fn reader(self, input: impl Read + Send + 'static) -> io::Result<Box<dyn Read + Send>> {
        Ok(match self {
            Self::None => Box::new(input),
            Self::Gzip => Box::new(flate2::read::MultiGzDecoder::new(input)),
            Self::Zstandard => Box::new(zstd::Decoder::new(input)?),
        })
    }

    /// Compresses what `fill` writes into `output`.
    pub fn write(
        self,
        mut output: impl Write + Send,
        fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> io::Result<()> {
        match self {
            Self::None => fill(&mut output),
            Self::Gzip => {
                let mut encoder =
                    flate2::write::GzEncoder::new(output, flate2::Compression::default());
                fill(&mut encoder)?;
                encoder.finish().map(drop)
            }
            Self::Zstandard => {
                let mut encoder = zstd::Encoder::new(output, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                fill(&mut encoder)?;
                encoder.finish().map(drop)
            }
        }
    }
}
