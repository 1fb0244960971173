//! The forms in which runs are stored, and all that serves what earlier releases stored.

pub mod corrections;
pub mod file;
mod fingerprint;
mod releases;
pub mod settle;
pub mod version_1;

pub use file::{FORMAT_VERSION, check_format};
pub use fingerprint::check_same;
