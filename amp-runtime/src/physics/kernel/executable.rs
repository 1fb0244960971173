//! Memory that holds machine code. No thread can both write and run it at one time.
//!
//! AArch64 does not fetch instructions through the data cache, so new code must also be announced to the processor.
#![allow(unsafe_code, reason = "maps memory, and flushes the instruction cache")]

pub use system::Executable;

/// The pages are writable first, and executable after.
#[cfg(not(all(target_os = "macos", target_arch = "aarch64")))]
mod system {
    use memmap2::{Mmap, MmapMut};
    use std::io;

    pub struct Executable(Mmap);

    impl Executable {
        pub fn new(code: &[u8]) -> io::Result<Self> {
            let mut memory = MmapMut::map_anon(code.len())?;
            memory.copy_from_slice(code);
            let memory = memory.make_exec()?;
            #[cfg(any(windows, target_arch = "aarch64"))]
            flush(&memory)?;
            Ok(Self(memory))
        }

        pub fn start(&self) -> *const u8 {
            self.0.as_ptr()
        }
    }

    /// `VirtualProtect` leaves this to its caller, on every processor.
    #[cfg(windows)]
    fn flush(code: &[u8]) -> io::Result<()> {
        use windows_sys::Win32::System::Diagnostics::Debug::FlushInstructionCache;
        use windows_sys::Win32::System::Threading::GetCurrentProcess;
        // SAFETY: the range is mapped in this process.
        match unsafe {
            FlushInstructionCache(GetCurrentProcess(), code.as_ptr().cast(), code.len())
        } {
            0 => Err(io::Error::last_os_error()),
            _ => Ok(()),
        }
    }

    #[cfg(all(not(windows), target_arch = "aarch64"))]
    fn flush(code: &[u8]) -> io::Result<()> {
        unsafe extern "C" {
            fn __clear_cache(start: *const u8, end: *const u8);
        }
        // SAFETY: the range is mapped.
        unsafe { __clear_cache(code.as_ptr(), code.as_ptr_range().end) };
        Ok(())
    }
}

/// On Apple silicon the pages are `MAP_JIT`, which each thread sees either as writable or as executable.
///
/// A host with the hardened runtime, such as a signed Python, may be killed when it runs pages that `mprotect` has made
/// executable. `MAP_JIT` is refused at once where the host lacks the entitlement, and the interpreter can take over.
#[cfg(all(target_os = "macos", target_arch = "aarch64"))]
mod system {
    use libc::{MAP_ANON, MAP_FAILED, MAP_JIT, MAP_PRIVATE, PROT_EXEC, PROT_READ, PROT_WRITE};
    use std::ffi::c_void;
    use std::{io, ptr};

    unsafe extern "C" {
        fn sys_icache_invalidate(start: *mut c_void, length: usize);
    }

    pub struct Executable {
        start: *mut c_void,
        length: usize,
    }

    // SAFETY: it owns its pages, and any thread may unmap them.
    unsafe impl Send for Executable {}
    // SAFETY: nothing writes to the pages after `new`.
    unsafe impl Sync for Executable {}

    impl Executable {
        pub fn new(code: &[u8]) -> io::Result<Self> {
            let length = code.len();
            let access = PROT_READ | PROT_WRITE | PROT_EXEC;
            let kind = MAP_PRIVATE | MAP_ANON | MAP_JIT;
            // SAFETY: the system chooses the address, so no other mapping is touched.
            let start = unsafe { libc::mmap(ptr::null_mut(), length, access, kind, -1, 0) };
            if start == MAP_FAILED {
                return Err(io::Error::last_os_error());
            }
            // SAFETY: the new pages hold `length` bytes. This thread runs no kernel while it may write.
            unsafe {
                libc::pthread_jit_write_protect_np(0);
                ptr::copy_nonoverlapping(code.as_ptr(), start.cast(), length);
                libc::pthread_jit_write_protect_np(1);
                sys_icache_invalidate(start, length);
            }
            Ok(Self { start, length })
        }

        pub fn start(&self) -> *const u8 {
            self.start.cast()
        }
    }

    impl Drop for Executable {
        fn drop(&mut self) {
            // SAFETY: this is the range that `new` mapped, and its last owner.
            unsafe { libc::munmap(self.start, self.length) };
        }
    }
}
