//! Opens an unfinished file so that other runs see it as taken, until it is closed or its process dies.

pub use system::{claim, claim_new};

/// By an advisory lock.
#[cfg(not(windows))]
mod system {
    use std::fs::{self, File, TryLockError};
    use std::io;
    use std::os::unix::fs::MetadataExt;
    use std::path::Path;

    /// Each one that fails means that another run has just finished the file.
    const ATTEMPTS: usize = 100;

    /// Whether the path still leads to this open file.
    fn is_named(file: &File, path: &Path) -> bool {
        let identity = |about: fs::Metadata| about.ino();
        file.metadata().map(identity).ok() == fs::metadata(path).map(identity).ok()
    }

    /// Opens or creates the file, unless another run has it.
    pub fn claim(part: &Path) -> io::Result<Option<File>> {
        for _ in 0..ATTEMPTS {
            let mut options = File::options();
            let file = options
                .write(true)
                .create(true)
                .truncate(false)
                .open(part)?;
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => break,
                // Between our opening and our locking, its holder has made it a finished file.
                Ok(()) if !is_named(&file, part) => {}
                // Some cluster file systems have no locks, which is no reason to stop.
                Ok(()) | Err(TryLockError::Error(_)) => return Ok(Some(file)),
            }
        }
        Ok(None)
    }

    /// Creates a file whose name no other run uses. The lock only tells them that its writer is alive.
    pub fn claim_new(part: &Path) -> io::Result<File> {
        File::create_new(part).inspect(|file| _ = file.try_lock())
    }
}

/// By sharing the file with no other writer. A lock of Windows would keep out readers too, even of the finished file.
#[cfg(windows)]
mod system {
    use std::fs::{File, OpenOptions};
    use std::io;
    use std::os::windows::fs::OpenOptionsExt;
    use std::path::Path;
    use windows_sys::Win32::Foundation::ERROR_SHARING_VIOLATION;
    use windows_sys::Win32::Storage::FileSystem::{FILE_SHARE_DELETE, FILE_SHARE_READ};

    /// Renaming counts as deleting.
    fn only_writer() -> OpenOptions {
        let mut options = File::options();
        options
            .write(true)
            .share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE);
        options
    }

    /// Opens or creates the file, unless another run has it.
    pub fn claim(part: &Path) -> io::Result<Option<File>> {
        match only_writer().create(true).truncate(false).open(part) {
            Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION as i32) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// Creates a file whose name no other run uses.
    pub fn claim_new(part: &Path) -> io::Result<File> {
        only_writer().create_new(true).open(part)
    }
}
