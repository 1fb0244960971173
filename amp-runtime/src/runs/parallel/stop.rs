//! Stops a thread's work from outside, between two batches.
//!
//! The flag belongs to the thread and not to a `Run`, so that it also reaches the runs that another starts, as for an
//! `auto` width.

use crate::error::{Error, Result};
use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static FLAG: RefCell<Arc<AtomicBool>> = RefCell::default();
}

/// From now on, each run of this thread fails with [`Error::Stopped`] once `flag` is set.
pub fn obey(flag: Arc<AtomicBool>) {
    FLAG.set(flag);
}

pub fn check() -> Result<()> {
    if FLAG.with_borrow(|flag| flag.load(Ordering::Relaxed)) {
        return Err(Error::Stopped);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runs::parallel::in_order;
    use std::ops::ControlFlow;

    #[test]
    fn no_batch_is_taken_after_the_flag_is_set() {
        for threads in [1, 3] {
            let flag = Arc::new(AtomicBool::new(false));
            obey(flag.clone());
            let mut taken = Vec::new();
            let take = |batch| {
                taken.push(batch);
                flag.store(batch == 2, Ordering::Relaxed);
                Ok(ControlFlow::Continue(()))
            };
            let outcome = in_order(&mut vec![(); threads], 0..100, |(), batch| batch, take);
            assert!(matches!(outcome, Err(Error::Stopped)));
            assert_eq!(taken, [0, 1, 2]);
        }
    }
}
