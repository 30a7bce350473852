//! From bytes in some encoding to UTF-8.

use crate::error::{Error, Result};
use crate::mem::Grow;

/// An incremental decoder.
pub trait Decode: Send {
    /// Appends the UTF-8 for the next `bytes` to `out`. No bytes means the end of the input. On an
    /// error, it appends what came before the fault.
    fn decode(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> Result<()>;
}

/// How a source is encoded.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub enum Encoding<'a> {
    /// UTF-8, unless the first bytes show UTF-16.
    #[default]
    Detect,
    /// UTF-8 for certain, because the source was text already.
    Text,
    /// What this makes a decoder for, unless a byte-order mark says otherwise.
    Given(&'a (dyn Fn() -> Result<Box<dyn Decode>> + Sync)),
}

impl Encoding<'_> {
    /// The decoder for a source that begins with `start`. A byte-order mark is decoded, not dropped.
    pub(super) fn decoder(self, start: &[u8]) -> Result<Box<dyn Decode>> {
        let utf16 = |unit| Box::new(Utf16 { unit, unfinished: Vec::new() });
        Ok(match (self, start) {
            (Self::Text, _) | (_, [0xef, 0xbb, 0xbf, ..]) => Box::new(Utf8::default()),
            (Self::Given(decoder), [0xff, 0xfe, 0, 0, ..]) => decoder()?,
            (Self::Detect, [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]) => {
                return Err(Error::invalid(
                    "the file is UTF-32: give Reader::encoding a decoder for UTF-32",
                ));
            }
            (_, [0xff, 0xfe, ..]) | (Self::Detect, [1..=127, 0, ..]) => utf16(u16::from_le_bytes),
            (_, [0xfe, 0xff, ..]) | (Self::Detect, [0, 1..=127, ..]) => utf16(u16::from_be_bytes),
            (Self::Given(decoder), _) => decoder()?,
            (Self::Detect, _) => Box::new(Utf8::default()),
        })
    }
}

fn undecodable(what: impl std::fmt::Display) -> Error {
    Error::invalid(format!("{what}; give Reader::encoding a decoder for it"))
}

/// Checks UTF-8, and copies it.
#[derive(Default)]
struct Utf8 {
    /// The start of a character whose rest is yet to come.
    unfinished: Vec<u8>,
}

impl Decode for Utf8 {
    fn decode(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let start = out.len();
        out.try_extend(&self.unfinished)?;
        out.try_extend(bytes)?;
        self.unfinished.clear();
        let Err(error) = std::str::from_utf8(&out[start..]) else {
            return Ok(());
        };
        let valid = start + error.valid_up_to();
        let result = if error.error_len().is_none() && !bytes.is_empty() {
            self.unfinished.try_extend(&out[valid..])
        } else {
            Err(undecodable(format_args!("the byte {:#04x} is not UTF-8", out[valid])))
        };
        out.truncate(valid);
        result
    }
}

/// Turns UTF-16 into UTF-8.
struct Utf16 {
    /// Reads a code unit in the file's byte order.
    unit: fn([u8; 2]) -> u16,
    /// The start of a character whose rest is yet to come.
    unfinished: Vec<u8>,
}

impl Decode for Utf16 {
    fn decode(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let broken = || undecodable("the file starts as UTF-16, but is truncated or is not UTF-16");
        self.unfinished.try_extend(bytes)?;
        let mut units = self.unfinished.as_chunks().0;
        // The first half of a surrogate pair waits for the second.
        if let [whole @ .., last] = units
            && (0xd800..0xdc00).contains(&(self.unit)(*last))
        {
            units = whole;
        }
        out.try_grow(3 * units.len())?;
        for character in char::decode_utf16(units.iter().map(|&unit| (self.unit)(unit))) {
            match character.map_err(|_| broken())? {
                ascii @ ..='\x7f' => out.push(ascii as u8),
                other => out.extend_from_slice(other.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
        self.unfinished.drain(..2 * units.len());
        if bytes.is_empty() && !self.unfinished.is_empty() { Err(broken()) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn utf16_can_be_cut_anywhere_but_must_end_with_a_whole_character() {
        let text = "\u{feff}aé€🌲🌲";
        let bytes = Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes));
        let decode = |pieces: [&[u8]; 3]| {
            let (mut decoder, mut out) = (Encoding::Detect.decoder(&bytes)?, Vec::new());
            pieces.into_iter().try_for_each(|piece| decoder.decode(piece, &mut out)).map(|()| out)
        };
        for cut in 1..bytes.len() {
            let (start, rest) = bytes.split_at(cut);
            assert_eq!(decode([start, rest, &[]]).unwrap(), text.as_bytes());
            assert_eq!(decode([start, &[], &[]]).is_ok(), [2, 4, 6, 8, 12].contains(&cut));
        }
        assert!(decode([&bytes[..10], &bytes[..4], &[]]).is_err());
    }
}
