//! Machine code: in the binary, or mapped into memory.
#![allow(
    unsafe_code,
    reason = "calls machine code, and views aligned memory as vectors"
)]

use super::executable::Executable;
use crate::lanes::{Column, Simd, WIDTH};
use amp_process::Layout;
use std::sync::Arc;

/// On Windows too, where the compiler saves around the call what only that system's convention keeps.
#[cfg(target_arch = "x86_64")]
type Function = unsafe extern "sysv64" fn(*mut f64);
#[cfg(not(target_arch = "x86_64"))]
type Function = unsafe extern "C" fn(*mut f64);

/// One stage of the code of a process, for one SIMD level. It works on an array of vector slots.
#[derive(Clone)]
pub struct Kernel {
    simd: Simd,
    function: Function,
    layout: Layout,
    /// Where the function lies, unless that is the binary.
    _mapping: Option<Arc<Executable>>,
}

impl Kernel {
    /// # Safety
    /// `function` uses no instruction beyond its level, and touches only the aligned vectors of
    /// `layout` from its argument on.
    pub const unsafe fn new(simd: Simd, function: Function, layout: Layout) -> Self {
        Self {
            simd,
            function,
            layout,
            _mapping: None,
        }
    }

    /// Copies the code into executable memory, which is given back with the last copy of the kernel.
    ///
    /// # Safety
    /// `code` is a function as [`Self::new`] takes it, and runs at any address.
    pub unsafe fn mapped(simd: Simd, code: &[u8], layout: Layout) -> std::io::Result<Self> {
        let memory = Executable::new(code)?;
        // SAFETY: the memory is executable, starts with a function, and is kept beside the pointer.
        let function = unsafe { std::mem::transmute::<*const u8, Function>(memory.start()) };
        Ok(Self {
            simd,
            function,
            layout,
            _mapping: Some(Arc::new(memory)),
        })
    }

    pub(super) fn simd(&self) -> Simd {
        self.simd
    }

    pub(super) fn layout(&self) -> Layout {
        self.layout
    }

    /// The caller has checked that the processor has the kernel's level.
    #[inline(always)]
    pub(super) fn call(&self, memory: &mut [Column]) {
        assert!(memory.len() * WIDTH >= self.layout.slots * self.simd.lanes());
        // SAFETY: `Machine::new` checked the processor, and the memory is long enough and aligned.
        unsafe { (self.function)(memory.as_mut_ptr().cast()) }
    }
}

#[inline(always)]
pub(super) fn numbers(columns: &mut [Column]) -> &mut [f64] {
    // SAFETY: a column is `WIDTH` numbers with no padding.
    unsafe { std::slice::from_raw_parts_mut(columns.as_mut_ptr().cast(), columns.len() * WIDTH) }
}
