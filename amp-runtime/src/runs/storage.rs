//! A file gets its name only once it is complete and on disk, so a crash leaves neither a file that looks whole
//! and is not, nor a damaged earlier one.

use super::claim::{claim, claim_new};
use crate::error::{Error, Result, invalid};
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// A writer whose part another process has renamed or removed starts again, up to so many times.
const ATTEMPTS: usize = 100;
/// How long a refused renaming is tried again, and the time between two attempts.
const PATIENCE: Duration = Duration::from_secs(5);
const PAUSE: Duration = Duration::from_millis(10);
/// The hexadecimal digits that tell the parts of several writers apart.
const TAG_LENGTH: usize = 16;

/// `path` with a further ending.
pub fn sibling(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{ending}"));
    name.into()
}

/// Through a link, it is the target that gets replaced.
fn target(path: &Path) -> PathBuf {
    if path.is_symlink() {
        dunce::canonicalize(path).unwrap_or(path.to_owned())
    } else {
        path.to_owned()
    }
}

/// Where [`PendingFile::open`] writes.
pub fn part_of(path: &Path) -> PathBuf {
    sibling(&target(path), "part")
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Refuses a path that cannot be written. Else clears away what killed runs have left of [`write_whole`] there.
pub fn check_writable(path: &Path) -> Result<()> {
    if path.is_dir() || !folder_of(path).is_dir() {
        return Err(invalid(
            path.display(),
            if path.is_dir() {
                "this is a folder"
            } else {
                "its folder does not exist"
            },
        ));
    }
    remove_leftovers(&target(path));
    Ok(())
}

/// The same, and refuses a file that is there unless the user allows to `replace` it.
pub fn check_free(path: &Path, replace: bool) -> Result<()> {
    if path.is_file() && !replace {
        return Err(Error::Exists(path.to_owned()));
    }
    check_writable(path)
}

/// Removes each `NAME.TAG.part` that no writer has claimed. A tag may be a single 0.
fn remove_leftovers(path: &Path) {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let start = format!("{name}.");
    let is_tag = |tag: &str| {
        tag == "0" || (tag.len() == TAG_LENGTH && tag.bytes().all(|c| c.is_ascii_hexdigit()))
    };
    let entries = fs::read_dir(folder_of(path)).into_iter().flatten();
    for entry in entries.flatten() {
        let other = entry.file_name().to_string_lossy().into_owned();
        if let Some(rest) = other.strip_prefix(&start)
            && rest.strip_suffix(".part").is_some_and(is_tag)
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Ok(file) = File::options().write(true).open(entry.path())
            && file.try_lock().is_ok()
        {
            _ = fs::remove_file(entry.path());
        }
    }
}

/// Whether the file system has no such call, as some network shares have none. No data is lost then.
fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    {
        use rustix::io::Errno;
        let others = [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY];
        if Errno::from_io_error(error).is_some_and(|errno| others.contains(&errno)) {
            return true;
        }
    }
    [ErrorKind::InvalidInput, ErrorKind::Unsupported].contains(&error.kind())
}

/// Windows may refuse to replace a file while another job or a virus scanner reads it, which is soon over.
fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let start = Instant::now();
    loop {
        match fs::rename(from, to) {
            Err(error)
                if cfg!(windows)
                    && error.kind() == ErrorKind::PermissionDenied
                    && start.elapsed() < PATIENCE =>
            {
                std::thread::sleep(PAUSE)
            }
            outcome => return outcome,
        }
    }
}

/// A file that is being written as `NAME.part`. A pipe or a device is written directly.
pub struct PendingFile {
    file: File,
    path: PathBuf,
    part: Option<PathBuf>,
}

impl PendingFile {
    /// Goes on after the first `kept` bytes of an earlier attempt.
    pub fn open(path: &Path, kept: u64) -> Result<Self> {
        let failed = |error| Error::Write(path.to_owned(), error);
        if Self::is_stream(path) {
            return Ok(Self {
                file: File::options().write(true).open(path).map_err(failed)?,
                path: path.to_owned(),
                part: None,
            });
        }
        let (target, part) = (target(path), part_of(path));
        let mut file = claim(&part)
            .map_err(failed)?
            .ok_or_else(|| invalid(path.display(), "another run is writing this file"))?;
        if file.metadata().map_err(failed)?.len() < kept {
            return Err(invalid(
                part.display(),
                "it is shorter than its checkpoint says; remove the checkpoint to start again",
            ));
        }
        file.set_len(kept)
            .and_then(|()| file.seek(SeekFrom::End(0)))
            .map_err(failed)?;
        Ok(Self {
            file,
            path: target,
            part: Some(part),
        })
    }

    /// Starts a part of its own, `NAME.TAG.part`. The tag is random, since writers may be on several machines.
    fn open_apart(path: &Path) -> Result<Self> {
        if Self::is_stream(path) {
            return Self::open(path, 0);
        }
        let (target, tag) = (target(path), RandomState::new().hash_one(()));
        let part = sibling(&target, &format!("{tag:0TAG_LENGTH$x}.part"));
        let file = claim_new(&part).map_err(|error| Error::Write(path.to_owned(), error))?;
        Ok(Self {
            file,
            path: target,
            part: Some(part),
        })
    }

    /// Whether the path is a pipe or a device, which can be neither renamed nor resumed.
    pub fn is_stream(path: &Path) -> bool {
        path.exists() && !path.is_file()
    }

    fn failed(&self, error: io::Error) -> Error {
        Error::Write(self.path.clone(), error)
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.file
            .write_all(bytes)
            .map_err(|error| self.failed(error))
    }

    /// Later bytes still go to the end.
    pub fn overwrite_start(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.rewind().map_err(|error| self.failed(error))?;
        self.write(bytes)?;
        let at_end = self.file.seek(SeekFrom::End(0));
        at_end.map(drop).map_err(|error| self.failed(error))
    }

    /// Starts what was written on its way to the disk, and frees what has arrived. A file of gigabytes then neither
    /// fills the page cache nor leaves all its writing to the end.
    pub fn release(&self) {
        #[cfg(target_os = "linux")]
        let _ = rustix::fs::fadvise(&self.file, 0, None, rustix::fs::Advice::DontNeed);
    }

    pub fn sync(&self) -> Result<()> {
        match self.part.as_ref().map(|_| self.file.sync_data()) {
            Some(Err(error)) if !is_unsupported(&error) => Err(self.failed(error)),
            _ => Ok(()),
        }
    }

    pub fn commit(&self) -> Result<()> {
        self.sync()?;
        self.part.as_ref().map_or(Ok(()), |part| {
            rename(part, &self.path).map_err(|error| self.failed(error))
        })
    }

    /// Removes what was written.
    pub fn discard(&self) {
        self.part.iter().for_each(|part| _ = fs::remove_file(part));
    }
}

/// Writes or replaces a file in one step. Several processes may do so at once, with or without locks.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let attempt = || {
        let mut file = PendingFile::open_apart(path)?;
        file.write(bytes)
            .and_then(|()| file.commit())
            .inspect_err(|_| file.discard())
    };
    // A run that starts takes the part for a leftover, if it comes before the lock or cannot see locks of this machine.
    let is_taken = |outcome: &Result<()>| {
        let kinds = [ErrorKind::NotFound, ErrorKind::StaleNetworkFileHandle];
        matches!(outcome, Err(Error::Write(_, error)) if kinds.contains(&error.kind()))
    };
    let mut outcomes = (1..ATTEMPTS).map(|_| attempt());
    outcomes
        .find(|outcome| !is_taken(outcome))
        .unwrap_or_else(attempt)
}
