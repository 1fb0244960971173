//! The runtime of Weylamp. Use it through the `weylamp` crate; what that does not re-export may
//! change in any release.
//!
//! It has six layers, and each uses only those before it: [`lanes`], [`physics`], [`analysis`],
//! [`sampling`], [`runs`] and [`files`]. All of them may use [`error`], [`message`](mod@message), [`note`], [`stop`] and
//! [`input`].
#![allow(
    missing_docs,
    reason = "most items are public only for the command line"
)]

pub mod analysis;
pub mod benchmark;
pub mod error;
pub mod files;
pub mod input;
pub mod lanes;
pub mod message;
pub mod note;
pub mod physics;
pub mod runs;
pub mod sampling;
pub mod stop;

pub use error::{Error, Result};
pub use lanes::Simd;

/// What generated code refers to.
pub mod abi {
    pub use crate::lanes::Simd;
    pub use crate::physics::kernel::Kernel;
    pub use crate::physics::process::{Code, Entry, Summary};
    pub use amp_process::Layout;
}
