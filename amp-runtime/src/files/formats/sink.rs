//! Streams text to a file in chunks, which are compressed side by side and still make one gzip stream.
//! The head of the file is a chunk of its own and is not compressed, so that it can be corrected at the end.

use crate::error::{Error, Result};
use crate::runs::parallel;
use crate::runs::storage::PendingFile;
use crc32fast::Hasher;
use flate2::{Compression, write::DeflateEncoder};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

const CHUNK: usize = 1 << 20;
/// The bytes between two calls to [`PendingFile::release`].
const RELEASE: u64 = 1 << 23;
/// Digits compress little: higher levels take several times as long for a few per cent.
const LEVEL: u32 = 2;
/// Deflate, with no name and no time, so that equal runs give equal bytes.
const GZIP_HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255];
const LAST_BLOCK: [u8; 2] = [3, 0];

/// A flush ends on a byte boundary without ending the stream, so the next chunk can follow.
fn deflate(chunk: &[u8], level: Compression) -> io::Result<Vec<u8>> {
    let mut encoder = DeflateEncoder::new(Vec::new(), level);
    encoder.write_all(chunk)?;
    encoder.flush()?;
    Ok(encoder.get_ref().clone())
}

/// The size and checksum of two texts in a row, from those of each.
fn joined(first: (u64, u32), second: (u64, u32)) -> (u64, u32) {
    let mut both = Hasher::new_with_initial_len(first.1, first.0);
    both.combine(&Hasher::new_with_initial_len(second.1, second.0));
    (first.0 + second.0, both.finalize())
}

fn size_and_checksum(text: &[u8]) -> (u64, u32) {
    (text.len() as u64, crc32fast::hash(text))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Packing {
    Plain,
    Gzip,
}

pub struct Sink {
    /// The chunk that is being filled.
    pub text: Vec<u8>,
    file: PendingFile,
    path: PathBuf,
    packing: Packing,
    threads: usize,
    full: Vec<Vec<u8>>,
    bytes: u64,
    /// The size and checksum of all text after the head, before compression.
    uncompressed: (u64, u32),
}

impl Sink {
    /// Goes on from a position that [`Self::settle`] gave, or starts from zeros.
    pub fn open(
        path: &Path,
        packing: Packing,
        threads: usize,
        bytes: u64,
        uncompressed: (u64, u32),
    ) -> Result<Self> {
        let file = PendingFile::open(path, bytes)?;
        Ok(Self {
            text: Vec::new(),
            file,
            path: path.to_owned(),
            packing,
            threads,
            full: Vec::new(),
            bytes,
            uncompressed,
        })
    }

    fn packed_head(&self, head: &str) -> Result<Vec<u8>> {
        if self.packing == Packing::Plain {
            return Ok(head.into());
        }
        let stored = deflate(head.as_bytes(), Compression::none())
            .map_err(|error| Error::Write(self.path.clone(), error))?;
        Ok([&GZIP_HEADER[..], &stored].concat())
    }

    /// Begins a new file.
    pub fn start(&mut self, head: &str) -> Result<()> {
        self.put(&self.packed_head(head)?)
    }

    /// Replaces the head by another of the same length. A pipe does not allow that.
    pub fn correct(&mut self, head: &str) -> Result<()> {
        self.file.overwrite_start(&self.packed_head(head)?)
    }

    pub fn is_full(&self) -> bool {
        self.text.len() >= CHUNK
    }

    /// Ends the chunk. The compressed bytes depend on where chunks end, so that must follow from the content alone.
    pub fn cut(&mut self) -> Result<()> {
        if self.packing == Packing::Gzip {
            self.full.push(std::mem::take(&mut self.text));
            if self.full.len() >= 2 * self.threads {
                self.compress()?;
            }
        } else {
            let text = std::mem::take(&mut self.text);
            self.put(&text)?;
            self.text = text;
            self.text.clear();
        }
        Ok(())
    }

    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        if (self.bytes + bytes.len() as u64) / RELEASE > self.bytes / RELEASE {
            self.file.release();
        }
        self.bytes += bytes.len() as u64;
        self.file.write(bytes)
    }

    fn compress(&mut self) -> Result<()> {
        let chunks = std::mem::take(&mut self.full);
        let pack = |(): &mut (), k: u64| {
            let chunk = &chunks[k as usize];
            (
                deflate(chunk, Compression::new(LEVEL)),
                size_and_checksum(chunk),
            )
        };
        parallel::in_order(
            &mut vec![(); self.threads],
            0..chunks.len() as u64,
            pack,
            |(bytes, text)| {
                self.uncompressed = joined(self.uncompressed, text);
                self.put(&bytes.map_err(|error| Error::Write(self.path.clone(), error))?)
                    .map(ControlFlow::Continue)
            },
        )
    }

    /// Puts all ended chunks on disk, and gives the position after them.
    pub fn settle(&mut self) -> Result<(u64, (u64, u32))> {
        if self.packing == Packing::Gzip {
            self.compress()?;
        }
        self.file.sync().map(|()| (self.bytes, self.uncompressed))
    }

    /// Writes the rest of a file with this head. It has its name only after [`PendingFile::commit`].
    pub fn finish(&mut self, head: &str) -> Result<&PendingFile> {
        self.cut()?;
        if self.packing == Packing::Gzip {
            self.compress()?;
            let (length, checksum) = joined(size_and_checksum(head.as_bytes()), self.uncompressed);
            self.put(
                &[
                    &LAST_BLOCK[..],
                    &checksum.to_le_bytes(),
                    &(length as u32).to_le_bytes(),
                ]
                .concat(),
            )?;
        }
        Ok(&self.file)
    }

    pub fn discard(&self) {
        self.file.discard();
    }
}
