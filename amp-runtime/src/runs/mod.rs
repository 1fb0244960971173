//! Fifth layer: integration, events, threads and ranks, and checkpoints.

mod claim;
pub mod events;
pub mod integration;
pub mod multijet;
pub mod parallel;
pub mod run;
pub mod sample;
pub mod scan;
pub mod setup;
pub mod storage;
pub mod stored;
pub mod tables;
pub mod variations;
pub mod widths;
