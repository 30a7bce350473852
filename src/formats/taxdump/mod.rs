//! The NCBI taxonomy dump: finding its files in a folder or an archive, and reading them in place.

mod assemble;
mod tables;

use std::fmt::Display;
use std::fs;
use std::io::{self, Read, Seek};
use std::path::Path;

use deflate64::Deflate64Decoder;
use flate2::CrcReader;
use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, FileReader, ReaderAt, ZipLocator};

use super::PolledFile;
use super::decode::Encoding;
use super::expand::{Expanded, Origin, append_from, check_expansion, packaging, peek};
use super::text::Text;
use crate::error::{Error, ErrorKind, Result};
use crate::index::TreeIndex;
use crate::mem::{self, Grow};
use tables::{DumpTables, Member};

/// A dump that has been read and indexed.
pub struct Taxdump {
    pub taxonomy: TreeIndex,
    /// Signs that the files do not belong together, which still leave a usable taxonomy.
    pub warnings: Vec<String>,
}

impl Taxdump {
    /// Reads a folder, or a tar, gzipped tar or zip archive.
    pub fn open(path: &Path, encoding: Encoding, synonyms: bool) -> Result<Self> {
        let name = path.display().to_string();
        let mut dump = Dump { name: &name, encoding, tables: DumpTables::new(synonyms) };
        if path.is_dir() {
            dump.read_folder(path)?;
        } else {
            let mut file = PolledFile::open(path)?;
            // A zip archive is read from its end, so a file saves holding it in memory.
            if file.is_ordinary && packaging(&peek(&mut file, 4)?.0) == Some("zip") {
                let file = fs::File::open(path)?;
                let len = file.metadata()?.len();
                dump.read_zip(&FileReader::from(file), len)?;
            } else {
                let _ = file.rewind(); // A pipe cannot, and has not been read from.
                dump.read_stream(&mut file)?;
            }
        }
        dump.tables.assemble(&name)
    }

    /// Reads an archive from a stream. `name` is for messages.
    pub fn read(
        name: &str,
        mut source: impl Read,
        encoding: Encoding,
        synonyms: bool,
    ) -> Result<Self> {
        let mut dump = Dump { name, encoding, tables: DumpTables::new(synonyms) };
        dump.read_stream(&mut source)?;
        dump.tables.assemble(name)
    }
}

struct Dump<'a> {
    name: &'a str,
    encoding: Encoding<'a>,
    tables: DumpTables,
}

impl Dump<'_> {
    fn read_member(&mut self, member: Member, path: &str, source: &mut dyn Read) -> Result<()> {
        let name = format!("{}/{path}", self.name.trim_end_matches('/'));
        self.tables.read(member, Text::new(&name, source, self.encoding)?)
    }

    fn broken(&self, error: io::Error) -> Error {
        match Error::from_reader(error) {
            error if error.kind() == ErrorKind::Invalid => {
                Error::invalid(format!("{}: {error}", self.name))
            }
            error => error,
        }
    }

    fn read_folder(&mut self, folder: &Path) -> Result<()> {
        let mut files = Vec::new();
        for entry in fs::read_dir(folder)? {
            let file = entry?.file_name().to_string_lossy().into_owned();
            if let Some(found) = Member::of(&file).map(|member| (member, file)) {
                files.insert(files.partition_point(|other| *other < found), found);
            }
        }
        // `nodes.dmp` sorts just before `nodes.dmp.gz`, and stands in for it.
        files.dedup_by(|(_, packed), (_, plain)| packed.strip_suffix(".gz") == Some(plain));
        for (member, file) in files {
            self.read_member(member, &file, &mut Origin(PolledFile::open(&folder.join(&file))?))?;
        }
        Ok(())
    }

    fn read_stream(&mut self, source: &mut dyn Read) -> Result<()> {
        let source = Expanded::new(Origin(source)).map_err(|error| self.broken(error))?;
        let compressed = source.is_compressed();
        let (start, mut source) = peek(source, 262).map_err(|error| self.broken(error))?;
        match packaging(&start) {
            Some("tar") => self.read_tar(&mut source, compressed),
            Some("zip") => {
                let mut bytes = Vec::new();
                loop {
                    bytes.try_grow(1 << 20)?;
                    let read = append_from(&mut source, 1 << 20, &mut bytes);
                    if read.map_err(|error| self.broken(error))? == 0 {
                        return self.read_zip(&bytes, bytes.len() as u64);
                    }
                }
            }
            kind => Err(Error::invalid(format!(
                "{}: expected a taxdump (the folder that holds nodes.dmp, a .tar.gz or a .zip), but \
                 this is {}",
                self.name,
                kind.unwrap_or("no archive")
            ))),
        }
    }

    fn read_tar(&mut self, source: &mut dyn Read, compressed: bool) -> Result<()> {
        let mut archive = tar::Archive::new(source);
        let mut total = 0u64;
        for entry in archive.entries().map_err(|error| self.broken(error))? {
            let mut entry = entry.map_err(|error| self.broken(error))?;
            let (size, path) =
                (entry.size(), String::from_utf8_lossy(&entry.path_bytes()).into_owned());
            total = total.saturating_add(size);
            if compressed {
                check_expansion(total, u64::MAX).map_err(|error| self.broken(error))?;
            }
            let Some(member) = Member::of(&path) else { continue };
            if !entry.header().entry_type().is_file() {
                return Err(Error::invalid(format!("{}: {path} is not a regular file", self.name)));
            }
            let mut contents = (&mut entry).take(size);
            self.read_member(member, &path, &mut contents)?;
            if contents.limit() > 0 {
                return Err(Error::invalid(format!(
                    "{}: the archive is truncated in {path}",
                    self.name
                )));
            }
        }
        // An archive ends with two blocks of zeros, of which one has been read. Gzip's checksum
        // comes after them.
        match io::copy(&mut archive.into_inner(), &mut io::sink())
            .map_err(|error| self.broken(error))?
        {
            0 => Err(Error::invalid(format!("{}: the archive is truncated", self.name))),
            _ => Ok(()),
        }
    }

    fn read_zip(&mut self, source: &dyn ReaderAt, len: u64) -> Result<()> {
        let name = self.name;
        let broken = |why: &dyn Display| {
            Error::invalid(format!("{name}: the zip archive is truncated or unreadable ({why})"))
        };
        let mut buffer = mem::zeroed(rawzip::MAX_CENTRAL_DIRECTORY_RECORD_SIZE)?;
        // Anything may follow an archive, so the search for its directory has no limit.
        let locator = ZipLocator::new().max_search_space(len);
        let archive =
            locator.locate_in_reader(source, &mut buffer, len).map_err(|(_, why)| broken(&why))?;
        let (mut entries, mut members) = (archive.entries(&mut buffer), Vec::new());
        while let Some(entry) = entries.next_entry().map_err(|why| broken(&why))? {
            let path = String::from_utf8_lossy(entry.file_path().as_bytes()).into_owned();
            let Some(member) = Member::of(&path) else { continue };
            if entry.flags().is_encrypted() {
                return Err(broken(&format_args!("{path} is encrypted")));
            }
            // A file that was added to the archive again replaces the one before.
            members.retain(|(_, other, _)| *other != path);
            let stored = (entry.wayfinder(), entry.compression_method(), entry.crc32());
            members.try_push((member, path, stored))?;
        }
        let mut total = 0u64;
        for (member, path, (place, method, checksum)) in members {
            let size = place.uncompressed_size_hint();
            total = total.saturating_add(size);
            check_expansion(total, len).map_err(|error| self.broken(error))?;
            let mut packed = archive.get_entry(place).map_err(|why| broken(&why))?.reader();
            let packed: &mut dyn Read = &mut packed;
            let contents: Box<dyn Read> = match method {
                CompressionMethod::STORE => Box::new(packed),
                CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed)),
                CompressionMethod::DEFLATE64 => Box::new(Deflate64Decoder::new(packed)),
                _ => return Err(broken(&format_args!("{path} has the compression {method}"))),
            };
            // One byte more than declared, so that a longer file shows.
            let mut contents = CrcReader::new(contents).take(size + 1);
            self.read_member(member, &path, &mut contents)?;
            if contents.limit() != 1 {
                return Err(Error::invalid(format!("{name}: {path} is not of its declared size")));
            } else if contents.get_ref().crc().sum() != checksum {
                return Err(broken(&format_args!("the checksum of {path} does not match")));
            }
        }
        Ok(())
    }
}
