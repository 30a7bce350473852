//! Saved indexes: a safetensors file with a checksum. `docs/limits.md` describes the format.
//!
//! The header is read and written here rather than by the `safetensors` crate, because that crate
//! can neither fix the order of fields, which is what makes the start of a file a signature, nor
//! hash as it streams. A test holds the files to the reference reader.

use std::collections::HashMap;
use std::fmt::Write as _;
use std::hash::Hasher;
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use serde_json::Value;
use twox_hash::XxHash3_64;

use super::PolledFile;
use crate::error::{Error, Result};
use crate::host;
#[cfg(feature = "suffix")]
use crate::index::SuffixTables;
use crate::index::{
    Borrowed, BorrowedIndex, Direction, DistinctIndex, RangeIndex, Storage, TreeIndex,
};
use crate::index::{DagIndex, SimilarityIndex};
use crate::mem::{Archive, Contents, Grow, SharedBytes, damaged};

/// The newest version of the lasting part. A file with a higher one is refused.
const VERSION: u64 = 3;
/// The version of the arrays under `cache.`. With any other, they are rebuilt on loading.
const LAYOUT: u64 = 2;
/// How every header starts, in every version.
const SIGNATURE: &str = r#"{"__metadata__":{"format":"concestor","#;
/// Far above any real header, which is a few kilobytes.
const LONGEST_HEADER: usize = 1 << 20;
/// Headers are padded to this, so that the widest arrays start on a cache line.
const ALIGNMENT: usize = 64;
/// The bytes that are copied or hashed between two polls of the host.
const PIECE: usize = 4 << 20;

/// An index of any class.
pub enum Loaded {
    Range(Storage),
    Tree(Box<TreeIndex>),
    Dag(Box<DagIndex>),
    Similarity(SimilarityIndex),
    Distinct(DistinctIndex),
    #[cfg(feature = "suffix")]
    Suffix(SuffixTables),
}

impl Loaded {
    fn contents(&self) -> Contents<'_> {
        match self {
            Self::Range(index) => index.contents(),
            Self::Tree(index) => index.contents(),
            Self::Dag(index) => index.contents(),
            Self::Similarity(index) => index.contents(),
            Self::Distinct(index) => index.contents(),
            #[cfg(feature = "suffix")]
            Self::Suffix(index) => index.contents(),
        }
    }
}

/// The bytes of a saved index, ready to be written.
pub struct Image<'a> {
    header: String,
    arrays: Vec<&'a [u8]>,
}

impl<'a> Image<'a> {
    /// Lays out `contents`.
    pub fn new(contents: Contents<'a>) -> Self {
        let Contents { fields, mut columns, version } = contents;
        // The container allows no gaps. With whole cache lines first, and then the widest items,
        // every array is aligned anyway.
        columns.sort_by_key(|column| {
            (!column.bytes.len().is_multiple_of(ALIGNMENT), std::cmp::Reverse(column.width))
        });
        let mut header = format!(r#"{SIGNATURE}"version":"{version}","layout":"{LAYOUT}""#);
        for (name, value) in fields {
            let _ = write!(header, r#","{name}":{}"#, Value::String(value));
        }
        header.push('}');
        let mut start = 0;
        let entries = columns.iter().map(|c| (&*c.name, c.dtype, c.width, c.bytes.len()));
        for (name, dtype, width, len) in entries.chain([("checksum", "U8", 1, 8)]) {
            let (count, stop) = (len / width, start + len);
            let _ = write!(
                header,
                r#","{name}":{{"dtype":"{dtype}","shape":[{count}],"data_offsets":[{start},{stop}]}}"#
            );
            start = stop;
        }
        header.push('}');
        header.push_str(&" ".repeat((8 + header.len()).wrapping_neg() % ALIGNMENT));
        Self { header, arrays: columns.iter().map(|column| column.bytes).collect() }
    }

    /// The size of the file.
    pub fn size(&self) -> usize {
        8 + self.header.len() + self.arrays.iter().map(|bytes| bytes.len()).sum::<usize>() + 8
    }

    /// Writes the whole file.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut checksum = XxHash3_64::new();
        let header_len = (self.header.len() as u64).to_le_bytes();
        let parts = [&header_len, self.header.as_bytes()];
        for bytes in parts.iter().chain(&self.arrays).flat_map(|part| part.chunks(PIECE)) {
            host::poll_io()?;
            checksum.write(bytes);
            out.write_all(bytes)?;
        }
        out.write_all(&checksum.finish().to_le_bytes())
    }

    /// Replaces the file at `path`, atomically and durably.
    pub fn save(&self, path: &Path) -> Result<()> {
        Ok(super::atomic::replace(path, |file| self.write(file))?)
    }
}

/// Opens a saved index. With `verify`, every byte is checked against the checksum. `values` are for
/// a range index that was saved without its own.
pub fn load(path: &Path, map: bool, verify: bool, values: Option<Borrowed>) -> Result<Loaded> {
    let mut file = PolledFile::open(path)?;
    let metadata = file.file.metadata()?;
    if !metadata.is_file() {
        return load_stream(file, verify, values);
    }
    let bytes = if map && metadata.len() > 0 {
        SharedBytes::map(&file.file)?
    } else {
        file.rewind()?; // On macOS `/dev/fd/3` shares its offset with that descriptor.
        SharedBytes::filled_by(metadata.len() as usize, |bytes| Ok(file.read_exact(bytes)?))?
    };
    restore(bytes, verify, values)
}

/// Reads a pipe or a device, which may be endless, so its start is checked first.
fn load_stream(mut stream: PolledFile, verify: bool, values: Option<Borrowed>) -> Result<Loaded> {
    let mut bytes = Vec::new();
    loop {
        bytes.try_grow(LONGEST_HEADER)?;
        if (&mut stream).take(LONGEST_HEADER as u64).read_to_end(&mut bytes)? == 0 {
            return from_bytes(&bytes, verify, values);
        }
        check_signature(&bytes)?;
    }
}

/// The index in a copy of `bytes`.
pub fn from_bytes(bytes: &[u8], verify: bool, values: Option<Borrowed>) -> Result<Loaded> {
    let copy = SharedBytes::filled_by(bytes.len(), |copy| {
        copy.chunks_mut(PIECE).zip(bytes.chunks(PIECE)).try_for_each(|(copy, piece)| {
            copy.copy_from_slice(piece);
            host::poll()
        })
    });
    restore(copy?, verify, values)
}

fn restore(bytes: SharedBytes, verify: bool, values: Option<Borrowed>) -> Result<Loaded> {
    let archive = open(bytes, verify)?;
    let (loaded, version) = (restore_class(&archive, values)?, archive.field("version")?);
    // A file gets the lowest version that describes it, so a higher one means that more is in it.
    if version > 1 && loaded.contents().version < version {
        return Err(newer(version, format_args!("does not know what in it needs that")));
    }
    Ok(loaded)
}

fn restore_class(archive: &Archive, values: Option<Borrowed>) -> Result<Loaded> {
    if values.is_some() && !BorrowedIndex::lacks_values(archive) {
        return Err(Error::invalid(
            "the saved index is complete: the option values is only for one whose tables were saved alone",
        ));
    }
    let range = |direction, dynamic: bool| {
        Ok(Loaded::Range(match BorrowedIndex::is_in(archive) && !dynamic {
            true => Storage::Borrowed(BorrowedIndex::restore(archive, direction, values)?.into()),
            false => Storage::Copied(RangeIndex::restore(archive, direction, dynamic)?),
        }))
    };
    match &*archive.field::<String>("class")? {
        "RangeMin" => range(Direction::Min, false),
        "RangeMax" => range(Direction::Max, false),
        "DynamicRangeMin" => range(Direction::Min, true),
        "DynamicRangeMax" => range(Direction::Max, true),
        "Tree" | "Taxonomy" => Ok(Loaded::Tree(TreeIndex::restore(archive)?.into())),
        DagIndex::CLASS => Ok(Loaded::Dag(DagIndex::restore(archive)?.into())),
        SimilarityIndex::CLASS => SimilarityIndex::restore(archive).map(Loaded::Similarity),
        DistinctIndex::CLASS => DistinctIndex::restore(archive).map(Loaded::Distinct),
        #[cfg(feature = "suffix")]
        SuffixTables::CLASS => SuffixTables::restore(archive).map(Loaded::Suffix),
        #[cfg(not(feature = "suffix"))]
        "SuffixIndex" => Err(Error::invalid("a SuffixIndex needs the crate's feature `suffix`")),
        other => Err(damaged(format_args!("there is no class {other:?}"))),
    }
}

fn newer(version: u64, this_release: std::fmt::Arguments) -> Error {
    Error::invalid(format!(
        "the saved index is from a newer release: its format is version {version}, and this \
         release {this_release}; upgrade concestor"
    ))
}

fn truncated(len: usize, needed: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the saved index is truncated: it has {len} bytes, and needs {needed}"))
}

fn check_signature(bytes: &[u8]) -> Result<()> {
    let start = bytes.get(8..).unwrap_or_default();
    let differences = start.iter().zip(SIGNATURE.bytes()).filter(|(a, b)| *a != b).count();
    // A real header's length is far below 2³², so the second four bytes of a file are zero.
    let plausible_length = bytes.iter().take(8).skip(4).all(|&byte| byte == 0);
    match differences {
        0 if start.len() >= SIGNATURE.len() => Ok(()),
        0 if plausible_length => Err(truncated(bytes.len(), "a header, if it is a concestor file")),
        1..=2 if start.len() >= SIGNATURE.len() => Err(damaged("its signature is altered")),
        _ => Err(Error::invalid(
            "not a concestor index: this is a foreign file (for Newick or NEXUS, use Reader::tree)",
        )),
    }
}

/// Checks the container, and lists what is in it.
fn open(bytes: SharedBytes, verify: bool) -> Result<Archive> {
    check_signature(&bytes)?;
    let header_len = bytes.first_chunk().map_or(0, |len| u64::from_le_bytes(*len));
    if header_len > LONGEST_HEADER as u64 {
        return Err(damaged("its header's length is absurd"));
    }
    let data = 8 + header_len as usize;
    let header =
        bytes.get(8..data).ok_or_else(|| truncated(bytes.len(), format!("over {data}")))?;
    let Ok(Value::Object(mut header)) = serde_json::from_slice(header) else {
        return Err(damaged("its header is not JSON"));
    };
    let metadata = header.remove("__metadata__").unwrap_or_default();
    let fields =
        serde_json::from_value(metadata).map_err(|_| damaged("its settings are malformed"))?;
    let mut archive = Archive { bytes, fields, cache_is_current: false, directory: HashMap::new() };

    match archive.field::<u64>("version")? {
        0 => return Err(damaged("there is no version 0")),
        1..=VERSION => archive.cache_is_current = archive.field::<u64>("layout")? == LAYOUT,
        version => return Err(newer(version, format_args!("reads up to {VERSION}"))),
    }
    for (name, entry) in header {
        let offset = |end: usize| {
            let offset = entry.get("data_offsets")?.get(end)?.as_u64()?;
            usize::try_from(offset).ok()?.checked_add(data)
        };
        let dtype = entry.get("dtype").and_then(Value::as_str);
        let (Some(dtype), Some(start), Some(stop)) = (dtype, offset(0), offset(1)) else {
            return Err(damaged(format_args!("the entry for {name:?} is malformed")));
        };
        archive.directory.insert(name, (dtype.into(), start..stop));
    }

    let bytes = &*archive.bytes;
    let checksum = archive.directory.get("checksum").map(|(_, range)| range.clone());
    let checksum =
        checksum.filter(|range| range.len() == 8).ok_or_else(|| damaged("it has no checksum"))?;
    if bytes.len() < checksum.end {
        return Err(truncated(bytes.len(), checksum.end));
    } else if bytes.len() > checksum.end {
        return Err(damaged("it has bytes after its end"));
    } else if verify && hash(&bytes[..checksum.start])?.to_le_bytes() != bytes[checksum] {
        return Err(damaged("its checksum does not match"));
    }
    Ok(archive)
}

fn hash(bytes: &[u8]) -> Result<u64> {
    let mut hasher = XxHash3_64::new();
    for piece in bytes.chunks(PIECE) {
        host::poll()?;
        hasher.write(piece);
    }
    Ok(hasher.finish())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mem::Buf;

    #[test]
    fn writing_can_be_interrupted() {
        let words = Buf::from(vec![0u64; 9]);
        let image = Image::new(Contents::new("test").part("words", &words));
        let write = || {
            std::thread::sleep(host::POLL_EVERY);
            image.write(&mut io::sink())
        };
        let result = host::interrupted(|| host::run(usize::MAX, write));
        assert_eq!(result.unwrap_err().to_string(), "interrupted");
    }
}
