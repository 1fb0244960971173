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
mod threads;

pub use ranks::{abort, finish, is_root, share, start};
pub use threads::in_order;

use crate::error::Result;
use crate::stop::Stop;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::ops::{ControlFlow, Range};

/// [`in_order`] over all ranks, until the run is stopped. `consume` runs on the first rank only.
pub fn fold<W: Send, T: Send + Serialize + DeserializeOwned>(
    stop: Stop,
    workers: &mut [W],
    batches: Range<u64>,
    work: impl Fn(&mut W, u64) -> T + Sync,
    mut consume: impl FnMut(T) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let consume = |result| stop.check().and_then(|()| consume(result));
    ranks::fold(workers, batches, work, consume)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    #[test]
    fn no_batch_is_taken_after_a_request_to_stop() {
        for threads in [1, 3] {
            let (stop, mut taken) = (Stop::default(), Vec::new());
            let take = |batch| {
                taken.push(batch);
                if batch == 2 {
                    stop.request();
                }
                Ok(ControlFlow::Continue(()))
            };
            let workers = &mut vec![(); threads];
            let outcome = fold(stop.clone(), workers, 0..100, |(), batch| batch, take);
            assert!(matches!(outcome, Err(Error::Stopped)));
            assert_eq!(taken, [0, 1, 2]);
        }
    }
}
