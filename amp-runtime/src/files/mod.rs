//! Last layer: cards, event formats, results, plots and merging.

mod beamstrahlung;
pub mod event_file;
pub mod formats;
pub mod merge;
pub mod output;
pub mod parameter_file;
pub mod points;
pub mod shower;
mod slha;
