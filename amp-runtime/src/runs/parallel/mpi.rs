//! Batches on MPI ranks. All ranks run the same program; the first alone consumes results and touches files.

use super::threads::in_order;
use crate::error::{Result, invalid};
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Root, Source};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::ops::{ControlFlow, Range};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

/// The batches that a thread does between two meetings of the ranks.
const ROUND: u64 = 4;
/// MPI counts in 32 bits, and the events of a rank with many threads are more. So bytes travel in pieces of this size.
const PIECE: usize = 1 << 20;

/// A process starts MPI once, and only the thread that did so calls it.
fn universe() -> MutexGuard<'static, Option<(ThreadId, Universe)>> {
    static UNIVERSE: Mutex<Option<(ThreadId, Universe)>> = Mutex::new(None);
    UNIVERSE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn world() -> Option<SimpleCommunicator> {
    universe()
        .as_ref()
        .filter(|(starter, _)| *starter == thread::current().id())
        .map(|(_, universe)| universe.world())
        .filter(|world| world.size() > 1)
}

pub fn start() -> Result<()> {
    let (started, _) = mpi::initialize_with_threading(mpi::Threading::Funneled)
        .ok_or_else(|| invalid("MPI", "it was started twice"))?;
    *universe() = Some((thread::current().id(), started));
    Ok(())
}

pub fn finish() {
    universe().take();
}

/// Ends all ranks, since the others may be waiting for this one.
pub fn abort(status: u8) {
    if let Some(world) = world() {
        world.abort(status.into());
    }
}

pub fn is_root() -> bool {
    world().is_none_or(|world| world.rank() == 0)
}

fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("messages are plain data")
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    postcard::from_bytes(bytes).expect("all ranks run the same binary")
}

fn send_to_root(world: &SimpleCommunicator, value: &impl Serialize) {
    let root = world.process_at_rank(0);
    let bytes = encode(value);
    root.send(&(bytes.len() as u64));
    for piece in bytes.chunks(PIECE) {
        root.send(piece);
    }
}

fn receive<T: DeserializeOwned>(world: &SimpleCommunicator, rank: i32) -> T {
    let sender = world.process_at_rank(rank);
    let (length, _) = sender.receive::<u64>();
    let mut bytes = vec![0_u8; length as usize];
    for piece in bytes.chunks_mut(PIECE) {
        sender.receive_into(piece);
    }
    decode(&bytes)
}

/// Gives every rank the value that the first one has.
pub fn share<T: Serialize + DeserializeOwned>(value: &mut T) {
    let Some(world) = world() else { return };
    let mut bytes = if is_root() { encode(value) } else { Vec::new() };
    let mut length = bytes.len() as u64;
    world.process_at_rank(0).broadcast_into(&mut length);
    bytes.resize(length as usize, 0);
    for piece in bytes.chunks_mut(PIECE) {
        world.process_at_rank(0).broadcast_into(piece);
    }
    if !is_root() {
        *value = decode(&bytes);
    }
}

/// Each rank takes a round of batches, and the first consumes them all.
pub fn fold<W: Send, T: Send + Serialize + DeserializeOwned>(
    workers: &mut [W],
    batches: Range<u64>,
    work: impl Fn(&mut W, u64) -> T + Sync,
    mut consume: impl FnMut(T) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let Some(world) = world() else {
        return in_order(workers, batches, work, consume);
    };
    let (rank, ranks) = (world.rank() as u64, world.size() as u64);
    let mut most = ROUND * workers.len() as u64;
    share(&mut most);
    let (mut start, mut stopped) = (batches.start, false);
    while start < batches.end && !stopped {
        let each = most.min((batches.end - start).div_ceil(ranks));
        let mut own = Vec::new();
        let keep = |result: T| {
            own.push(result);
            Ok(ControlFlow::Continue(()))
        };
        in_order(
            workers,
            start + rank * each..batches.end.min(start + (rank + 1) * each),
            &work,
            keep,
        )?;
        if rank > 0 {
            send_to_root(&world, &own);
        } else {
            let received = (1..world.size()).flat_map(|other| receive::<Vec<T>>(&world, other));
            for result in own.into_iter().chain(received) {
                stopped = stopped || consume(result)?.is_break();
            }
        }
        share(&mut stopped);
        start += ranks * each;
    }
    Ok(())
}
