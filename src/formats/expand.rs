//! Decompression, within limits.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::bufread::GzDecoder;

use crate::error::Error;
use crate::host;

/// The most that a compressed file may expand to. NCBI's dump is about 0.5 GiB.
const LARGEST: u64 = 16 << 30;
/// Past this size a file may expand at most `STEEPEST`-fold, which stops a bomb long before
/// `LARGEST` does. Real trees and dumps expand 3- to 30-fold.
const ALWAYS_ALLOWED: u64 = 128 << 20;
const STEEPEST: u64 = 200;

/// Refuses `expanded` bytes out of `compressed` if that is past the limits.
pub fn check_expansion(expanded: u64, compressed: u64) -> io::Result<()> {
    if expanded <= compressed.saturating_mul(STEEPEST).clamp(ALWAYS_ALLOWED, LARGEST) {
        return Ok(());
    }
    Err(Error::invalid(format!(
        "the decompressed size is past the limit of {} GiB, or of {STEEPEST} times the compressed \
         size beyond {} MiB; if the file is genuine, unpack it first",
        LARGEST >> 30,
        ALWAYS_ALLOWED >> 20
    ))
    .into_reader_error())
}

impl Error {
    /// This error inside an I/O error, so that it passes through a decompressor intact.
    fn into_reader_error(self) -> io::Error {
        io::Error::other(self)
    }

    /// The meaning of an error from a stack of readers. One that is not ours is a decompressor's
    /// complaint about the data.
    pub(super) fn from_reader(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| {
            Self::invalid(format!("the compressed data is truncated or damaged ({error})"))
        })
    }
}

/// The bottom of a stack of readers: its errors are true I/O errors, and it heeds Ctrl-C.
pub struct Origin<R>(pub R);

impl<R: Read> Read for Origin<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            host::poll().map_err(Error::into_reader_error)?;
            match self.0.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result.map_err(|error| Error::from(error).into_reader_error()),
            }
        }
    }
}

/// A reader that counts its bytes.
struct Counted<R>(R, u64);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.0.read(buffer)?;
        self.1 += len as u64;
        Ok(len)
    }
}

/// A reader whose first bytes have been looked at.
pub type Peeked<R> = io::Chain<Cursor<Vec<u8>>, R>;

/// Up to `len` bytes from the start of `source`, and a reader that still has them.
pub fn peek<R: Read>(mut source: R, len: u64) -> io::Result<(Vec<u8>, Peeked<R>)> {
    let mut start = Vec::new();
    append_from(&mut source, len, &mut start)?;
    Ok((start.clone(), Cursor::new(start).chain(source)))
}

/// Appends the next `len` bytes of `source`, or all that it has left, and returns their number.
pub fn append_from(source: &mut dyn Read, len: u64, out: &mut Vec<u8>) -> io::Result<usize> {
    source.take(len).read_to_end(out)
}

/// The contents of a source that may or may not be gzipped.
pub struct Expanded<R>(Expansion<R>);

enum Expansion<R> {
    Plain(Peeked<R>),
    Gzip(Box<Gzip<Peeked<R>>>),
}

/// A gzip file: members end to end, perhaps with the zeros that `bsdtar` and tapes pad it with.
struct Gzip<R> {
    /// `None` after the last member.
    member: Option<GzDecoder<BufReader<Counted<R>>>>,
    expanded: u64,
}

impl<R: Read> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let len = member.read(buffer)?;
            if len > 0 || buffer.is_empty() {
                self.expanded += len as u64;
                check_expansion(self.expanded, member.get_ref().get_ref().1)?;
                return Ok(len);
            }
            let has_more = skip_zeros(member.get_mut())?;
            let ended = self.member.take().filter(|_| has_more);
            self.member = ended.map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}

/// Skips zero bytes, and returns whether anything follows them.
fn skip_zeros(source: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = source.fill_buf()?;
        let (len, zeros) = (bytes.len(), bytes.iter().take_while(|&&byte| byte == 0).count());
        source.consume(zeros);
        if zeros < len || len == 0 {
            return Ok(len > 0);
        }
    }
}

impl<R: Read> Expanded<R> {
    /// Tells by content.
    pub fn new(source: R) -> io::Result<Self> {
        let (start, source) = peek(source, 2)?;
        Ok(Self(match *start {
            [0x1f, 0x8b] => {
                let source = BufReader::with_capacity(1 << 15, Counted(source, 0));
                Expansion::Gzip(Gzip { member: Some(GzDecoder::new(source)), expanded: 0 }.into())
            }
            _ => Expansion::Plain(source),
        }))
    }

    /// Whether the source is gzipped.
    pub fn is_compressed(&self) -> bool {
        matches!(self.0, Expansion::Gzip(_))
    }
}

impl<R: Read> Read for Expanded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.0 {
            Expansion::Plain(source) => source.read(buffer),
            Expansion::Gzip(source) => source.read(buffer),
        }
    }
}

/// The name of the container or compression that a file starts with, if any.
pub fn packaging(start: &[u8]) -> Option<&'static str> {
    match start {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some("zip"),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => Some("bzip2"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Some("xz"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Some("zstd"),
        [0x1f, 0x8b, ..] => Some("gzip inside gzip"),
        _ if start.get(257..262) == Some(b"ustar") && start[..257].contains(&0) => Some("tar"),
        _ => None,
    }
}
