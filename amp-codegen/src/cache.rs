//! Keeps compiled processes in a folder, between builds or between runs.
//!
//! An entry is its key, the process, and a checksum of both. The key has the compiler's version,
//! the back ends and the whole request, and is compared in full. An entry holds no
//! machine code: that is encoded afresh from the programs, once their bounds are checked.
//! Entries appear by renaming, so jobs can share a folder. A cache that fails only costs time.
//! Each new entry pushes out those that were used longest ago, until the folder is within its size.

use crate::compile::Compiled;
use crate::ufo::Folder;
use amp_process::{Backend, Program, Request, from_bytes, to_bytes};
use std::fs::{self, File, FileTimes};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// Of all entries in a folder, in bytes, unless the user sets another.
pub const DEFAULT_SIZE: u64 = 500_000_000;
/// A part that is older than this was left by a killed job.
const ABANDONED: Duration = Duration::from_secs(24 * 3600);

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
        // Many file systems do not note this by themselves. Windows lets only a writer do it.
        let file = (File::options().read(true).write(cfg!(windows))).open(&self.path);
        _ = file.and_then(|file| file.set_times(FileTimes::new().set_accessed(SystemTime::now())));
        let (content, checksum) = bytes.split_last_chunk()?;
        if crc32fast::hash(content) != u32::from_le_bytes(*checksum) {
            return None;
        }
        let compiled: Vec<Compiled> = from_bytes(content.strip_prefix(&self.key[..])?)?;
        let description = compiled.first()?.descriptions.first()?;
        if let Some(ufo) = &description.model.ufo {
            let folder = Folder::read(&ufo.folder, ufo.restriction.as_deref()).ok()?;
            folder.holds(ufo, &description.model.text).then_some(())?;
        }
        compiled
            .iter()
            .flat_map(|kernel| &kernel.programs)
            .all(Program::stays_in_bounds)
            .then_some(compiled)
    }

    /// Keeps the entries of the folder within `size` bytes.
    pub fn write(&self, compiled: &[Compiled], size: u64) -> io::Result<()> {
        let mut bytes = [&self.key[..], &to_bytes(&compiled)].concat();
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        let folder = self.path.parent().unwrap_or(Path::new("."));
        if bytes.len() as u64 > size {
            trim(folder, size);
            return Err(io::Error::other("it is larger than WEYLAMP_CACHE_SIZE"));
        }
        // A process number would not do: jobs on several machines may share the folder.
        let random = RandomState::new().hash_one(());
        let part = self.path.with_extension(format!("{random:016x}.part"));
        fs::create_dir_all(folder)?;
        let written = fs::write(&part, bytes).and_then(|()| fs::rename(&part, &self.path));
        // After the writing, so that of several jobs the last sees the entries of all.
        trim(folder, size);
        written.inspect_err(|_| _ = fs::remove_file(&part))
    }
}

fn is_hash(text: &str) -> bool {
    text.len() == 16 && text.bytes().all(|c| matches!(c, b'0'..=b'9' | b'a'..=b'f'))
}

/// Removes abandoned parts, and the least recently used entries beyond `size` bytes. No file with
/// another name counts or goes. A job that has an entry open still reads all of it.
fn trim(folder: &Path, size: u64) {
    let mut entries = Vec::new();
    for file in fs::read_dir(folder).into_iter().flatten().flatten() {
        let Some(about) = file.metadata().ok().filter(fs::Metadata::is_file) else {
            continue;
        };
        let written = about.modified().unwrap_or(SystemTime::UNIX_EPOCH);
        let used = about.accessed().map_or(written, |read| read.max(written));
        let is_old = written.elapsed().is_ok_and(|age| age > ABANDONED);
        let name = file.file_name().to_string_lossy().into_owned();
        match name.split('.').collect::<Vec<_>>()[..] {
            [key, "kernel"] if is_hash(key) => entries.push((used, about.len(), file.path())),
            [key, tag, "part"] if is_hash(key) && is_hash(tag) && is_old => {
                _ = fs::remove_file(file.path());
            }
            _ => {}
        }
    }
    entries.sort();
    let mut total = 0;
    for (_, length, path) in entries.iter().rev() {
        total += length;
        if total > size {
            _ = fs::remove_file(path);
        }
    }
}
