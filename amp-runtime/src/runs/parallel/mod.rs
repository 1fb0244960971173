//! Spreads numbered batches over threads and ranks, and takes their results in order.
//!
//! A batch depends on its number alone, and every decision is made on results in that order.
//! So the outcome is the same for any number of workers.

#[cfg(feature = "mpi")]
#[path = "mpi.rs"]
mod ranks;
#[cfg(not(feature = "mpi"))]
#[path = "alone.rs"]
mod ranks;
pub mod stop;
mod threads;

pub use ranks::{abort, finish, fold, is_root, share, start};
pub use threads::in_order;
