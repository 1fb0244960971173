//! The forms in which runs are stored, and all that serves what earlier releases stored.
//!
//! Grids and checkpoints hold the types of `progress`, `sampler` and `sums`, and never a live one. `state`
//! converts them as it reads, so the rest of the program knows of no version and no release.

pub mod corrections;
mod file;
mod fingerprint;
mod form;
mod progress;
pub mod pythia_card;
mod releases;
mod results;
mod sampler;
pub mod settle;
mod state;
mod sums;
mod version_1;

pub use file::{FORMAT_VERSION, check_format};
pub use fingerprint::check_same;
pub use results::{
    complete_record, deviation_of, restore_notes, weights_with_widths_of, with_widths_of,
};
pub use state::{Restored, load_checkpoint, load_grids, save_checkpoint, save_grids};
