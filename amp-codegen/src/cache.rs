//! Keeps compiled processes in a folder, between builds or between runs.
//!
//! An entry is its key, the process, and a checksum of both. The key has the compiler's version,
//! the back ends and the whole request, and is compared in full. An entry holds no
//! machine code: that is encoded afresh from the programs, once their bounds are checked.
//! Entries appear by renaming, so jobs can share a folder. A cache that fails only costs time.

use crate::compile::Compiled;
use crate::ufo::Folder;
use amp_process::{Backend, Program, Request, from_bytes, to_bytes};
use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, RandomState};
use std::path::{Path, PathBuf};

const COMPILER: &str = concat!(
    "weylamp ",
    env!("CARGO_PKG_VERSION"),
    " ",
    env!("SOURCE_HASH")
);

/// The place of one process in a cache.
pub struct Entry {
    path: PathBuf,
    key: Vec<u8>,
}

impl Entry {
    pub fn new(folder: &Path, request: &Request, backends: &[Backend]) -> Self {
        let key = to_bytes(&(COMPILER, backends, request));
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(&key);
        let path = folder.join(format!("{hash:016x}.kernel"));
        Self { path, key }
    }

    /// Nothing if the entry is absent, damaged, another process's or compiler's, or from a UFO
    /// model that has changed since.
    pub fn read(&self) -> Option<Vec<Compiled>> {
        let bytes = fs::read(&self.path).ok()?;
        let (content, checksum) = bytes.split_last_chunk()?;
        if crc32fast::hash(content) != u32::from_le_bytes(*checksum) {
            return None;
        }
        let compiled: Vec<Compiled> = from_bytes(content.strip_prefix(&self.key[..])?)?;
        let description = compiled.first()?.descriptions.first()?;
        if let Some(ufo) = &description.ufo {
            let folder = Folder::read(&ufo.folder, ufo.restriction.as_deref()).ok()?;
            (folder.checksum() == description.model).then_some(())?;
        }
        compiled
            .iter()
            .flat_map(|kernel| &kernel.programs)
            .all(Program::stays_in_bounds)
            .then_some(compiled)
    }

    pub fn write(&self, compiled: &[Compiled]) -> std::io::Result<()> {
        let mut bytes = [&self.key[..], &to_bytes(&compiled)].concat();
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        // A process number would not do: jobs on several machines may share the folder.
        let random = RandomState::new().hash_one(());
        let part = self.path.with_extension(format!("{random:016x}.part"));
        fs::create_dir_all(self.path.parent().unwrap_or(Path::new(".")))?;
        let written = fs::write(&part, bytes).and_then(|()| fs::rename(&part, &self.path));
        written.inspect_err(|_| _ = fs::remove_file(&part))
    }
}
