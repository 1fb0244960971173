//! Batches on threads.

use crate::error::{Error, Result};
use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, mpsc};

/// Batches for each thread that may be under way or waiting. This bounds the memory.
const AHEAD: u64 = 6;

/// Runs `work` on each batch, with one worker to a thread, and gives the results to `consume` in order until it breaks.
pub fn in_order<W: Send, T: Send>(
    workers: &mut [W],
    batches: Range<u64>,
    work: impl Fn(&mut W, u64) -> T + Sync,
    mut consume: impl FnMut(T) -> Result<ControlFlow<()>>,
) -> Result<()> {
    if let [worker] = workers {
        for batch in batches {
            if consume(work(worker, batch))?.is_break() {
                break;
            }
        }
        return Ok(());
    }
    let ((issue, tickets), (deliver, results)) = (mpsc::channel(), mpsc::channel());
    let (tickets, stopped) = (Mutex::new(tickets), AtomicBool::new(false));
    let next_ticket = || {
        tickets
            .lock()
            .ok()?
            .recv()
            .ok()
            .filter(|_| !stopped.load(Ordering::Relaxed))
    };
    let mut unissued = batches.clone();
    unissued
        .by_ref()
        .take(AHEAD as usize * workers.len())
        .for_each(|batch| _ = issue.send(batch));
    std::thread::scope(|scope| {
        // Dropped on any way out, which releases the threads.
        let issue = issue;
        for worker in workers {
            let (deliver, next_ticket, work) = (deliver.clone(), &next_ticket, &work);
            let serve = move || {
                while let Some(batch) = next_ticket() {
                    // A panic in a user's closure goes to the caller, who would otherwise wait for this batch for ever.
                    _ = deliver.send((
                        batch,
                        catch_unwind(AssertUnwindSafe(|| work(worker, batch))),
                    ));
                }
            };
            std::thread::Builder::new()
                .spawn_scoped(scope, serve)
                .map_err(|error| {
                    Error::Numerical(format!("no thread could be started: {error}"))
                })?;
        }
        let mut waiting = BTreeMap::new();
        let mut outcome = Ok(ControlFlow::Continue(()));
        for batch in batches {
            while !waiting.contains_key(&batch) {
                waiting.extend(results.recv());
            }
            unissued
                .next()
                .into_iter()
                .for_each(|next| _ = issue.send(next));
            if let Some(result) = waiting.remove(&batch) {
                outcome = consume(result.unwrap_or_else(|panic| resume_unwind(panic)));
            }
            if !matches!(outcome, Ok(ControlFlow::Continue(()))) {
                break;
            }
        }
        stopped.store(true, Ordering::Relaxed);
        outcome.map(|_| ())
    })
}
