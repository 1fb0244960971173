//! Matrix elements at many given points, on threads.

use super::parallel::in_order;
use super::run::Run;
use crate::error::Result;
use crate::lanes::WIDTH;
use crate::physics::amplitude::MatrixElement;
use crate::physics::amplitude::arrays::Tabulator;
use crate::physics::kinematics::Momentum;
use std::ops::{ControlFlow, Range};

/// A batch has about so many operations, which take far longer than it does to hand one to a thread.
const BATCH_OPERATIONS: usize = 4_000_000;
/// What it costs to check and to load a point, in those.
const POINT_OPERATIONS: usize = 500;
/// A thread is worth starting for so many batches.
const BATCHES_A_THREAD: usize = 2;

/// A tabulator for each thread that some points are worth.
pub struct Tabulators {
    workers: Vec<Tabulator>,
    /// The points of a batch.
    length: usize,
}

impl Tabulators {
    /// With up to the threads of the run.
    pub fn new(tabulator: &Tabulator, points: usize, run: &Run) -> Result<Self> {
        run.check()?;
        let length = (BATCH_OPERATIONS / (tabulator.operations() + POINT_OPERATIONS) + 1)
            .next_multiple_of(WIDTH);
        let threads = match points / (BATCHES_A_THREAD * length) {
            0 | 1 => 1,
            worth => worth.min(run.thread_count()),
        };
        Ok(Self {
            workers: vec![tabulator.clone(); threads],
            length,
        })
    }

    /// Fills the rows of these points in their order, and asks after each batch whether to go on. Gives the number of
    /// the next point. `rows` is whole: it has the row of every point.
    pub fn fill<'a>(
        &mut self,
        point: impl Fn(usize) -> &'a [Momentum] + Sync,
        points: Range<usize>,
        rows: &mut [f64],
        mut next: impl FnMut() -> Result<ControlFlow<()>>,
    ) -> Result<usize> {
        let (length, width, mut done) = (self.length, self.workers[0].width(), points.start);
        let work = |worker: &mut Tabulator, batch: u64| -> Result<Vec<f64>> {
            let first = points.start + batch as usize * length;
            let end = points.end.min(first + length);
            let mut rows = Vec::with_capacity((end - first) * width);
            for before in (first..end).step_by(WIDTH) {
                let column = Vec::from_iter((before..end.min(before + WIDTH)).map(&point));
                worker.extend(&column, before, &mut rows)?;
            }
            Ok(rows)
        };
        let batches = 0..points.len().div_ceil(length) as u64;
        in_order(&mut self.workers, batches, work, |own| {
            let own = own?;
            rows[done * width..][..own.len()].copy_from_slice(&own);
            done = points.end.min(done + length);
            next()
        })?;
        Ok(done)
    }
}

impl MatrixElement {
    /// [`Self::squared_batch`] on the threads of a run, which changes no digit. It obeys the run's `stop`.
    pub fn squared_on_threads(
        &self,
        points: &[impl AsRef<[Momentum]> + Sync],
        run: &Run,
    ) -> Result<Vec<f64>> {
        let mut squares = vec![0.0; points.len()];
        let mut tabulators = Tabulators::new(&Tabulator::of_square(self), points.len(), run)?;
        let next = || run.stop.check().map(ControlFlow::Continue);
        tabulators.fill(
            |at| points[at].as_ref(),
            0..points.len(),
            &mut squares,
            next,
        )?;
        Ok(squares)
    }
}
