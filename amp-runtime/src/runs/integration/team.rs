//! Measures points of a scan that differ in their matrix elements alone, all with the same phase-space points.
//!
//! The leader draws those, and pays for the cuts, the densities and the luminosity. A follower adds only its kernel.
//! Each has sums of its own, and stops at its own precision.

use super::carry::{
    harmless_variance, least_batches, of_each, pilot_points, pilot_stream, size_of,
};
use super::integrand::Integrand;
use super::integrator::Integrator;
use super::journal::Journal;
use super::measure::{Rota, count, empty_batch, flow, has_converged};
use super::progress::Training;
use super::schedule::BATCH;
use super::tally::Tally;
use crate::error::Result;
use crate::lanes::random::{Purpose, Stream};
use crate::runs::parallel;
use crate::runs::run::{Job, Run};
use crate::runs::scan::locate;
use crate::runs::setup::Setup;
use crate::sampling::vegas::Sampler;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// So many are tried on one set of points: first few, since mostly all can follow or none. More would save next to nothing.
const TRIED_AT_ONCE: [usize; 4] = [1, 4, 12, 16];
/// Of all members together, which bounds the memory of a thread.
const MOST_INTEGRANDS: usize = 512;

/// A follower may have so many times the variance of its leader. Beyond that a sampler of its own is cheaper.
const PATIENCE: f64 = 2.0;

/// The integrands of each member, for one thread.
type Worker<'a> = Vec<&'a mut Vec<Integrand>>;

fn workers_of<'a>(members: impl Iterator<Item = &'a mut Integrator>) -> Vec<Worker<'a>> {
    let mut workers: Vec<Worker> = Vec::new();
    for member in members {
        workers.resize_with(member.workers.len(), Vec::new);
        for (worker, integrands) in workers.iter_mut().zip(&mut member.workers) {
            worker.push(integrands);
        }
    }
    workers
}

/// So many points of a term, with the sums of each member that wants them.
fn draw(
    worker: &mut Worker,
    term: usize,
    sampler: &Sampler,
    stream: &mut Stream,
    points: usize,
    wants: impl Fn(usize) -> bool,
) -> Vec<Option<Tally>> {
    let empty = |at: usize| {
        wants(at).then(|| Tally {
            points: points as u64,
            ..empty_batch(&worker[at][term])
        })
    };
    let mut tallies = Vec::from_iter((0..worker.len()).map(empty));
    let (leader, followers) = worker.split_at_mut(1);
    leader[0][term].sample(sampler, stream, points, |mut column| {
        column.selector.look_at(column.points);
        if let Some(tally) = &mut tallies[0] {
            count(&mut column, tally);
        }
        for (follower, tally) in followers.iter_mut().zip(&mut tallies[1..]) {
            if let Some(tally) = tally {
                count(&mut follower[term].reweigh(&mut column), tally);
            }
        }
    });
    tallies
}

/// Points of a scan in a row, of which the first has been trained.
pub struct Team {
    pub members: Vec<Integrator>,
    /// That of the leader.
    pub training: Vec<Training>,
    rota: Rota,
}

impl Team {
    pub fn new(leader: Integrator, journal: &Journal) -> Self {
        let training = journal.state.stages[leader.at].training.clone();
        let mut rota = Rota::new(&journal.run, &training, leader.open_terms(), false);
        rota.least_each = least_batches(rota.open.len());
        Self {
            members: vec![leader],
            training,
            rota,
        }
    }

    /// Σ d² / p over the terms, which have the deviations d and get the shares p of the points; relative to size².
    fn variance(&self, pilots: &[Training]) -> f64 {
        let (rota, size) = (&self.rota, size_of(pilots).max(f64::MIN_POSITIVE));
        let all: f64 = rota.needs.iter().sum();
        let of_term = |(term, need): (&usize, &f64)| {
            (pilots[*term].last.deviation() / size).powi(2) * (all / need)
        };
        rota.open.iter().zip(&rota.needs).map(of_term).sum()
    }

    /// The weights that a few points of each term give the leader, and then each candidate.
    fn pilots(&mut self, candidates: &mut [Integrator], run: &Run) -> Result<Vec<Vec<Training>>> {
        let nothing = vec![Training::new(Sampler::default()); self.training.len()];
        let mut pilots = vec![nothing; 1 + candidates.len()];
        let workers = &mut workers_of(self.members[..1].iter_mut().chain(candidates));
        let by_term = of_each(run, workers, &self.rota.open, |worker, term| {
            let (sampler, stream) = (&self.training[term].sampler, &mut pilot_stream(run, term));
            draw(
                worker,
                term,
                sampler,
                stream,
                pilot_points(self.rota.open.len()),
                |_| true,
            )
        })?;
        for (term, tallies) in self.rota.open.iter().zip(by_term) {
            for (pilot, tally) in pilots.iter_mut().zip(tallies) {
                pilot[*term].last = tally.unwrap_or_default();
            }
        }
        Ok(pilots)
    }

    /// Takes in the points after the leader, up to the first for which its points will not do.
    pub fn recruit(&mut self, setups: &[Setup], journal: &mut Journal) -> Result<()> {
        let (first, run) = (self.members[0].at, journal.run.clone());
        let most = (MOST_INTEGRANDS / self.training.len()).max(2);
        let mut later = first + 1..setups.len().min(first + most);
        if size_of(&self.training) == 0.0 {
            return Ok(());
        }
        for count in TRIED_AT_ONCE {
            let tried = Vec::from_iter(later.by_ref().take(count));
            let mut candidates = Vec::new();
            for &at in &tried {
                match self.members[0].candidate(setups, at, journal)? {
                    Some(candidate) => candidates.push(candidate),
                    None => break,
                }
            }
            if candidates.is_empty() {
                break;
            }
            let mut pilots = self.pilots(&mut candidates, &run)?.into_iter();
            let leading = self.variance(&pilots.next().unwrap_or_default());
            let bearable = (PATIENCE * leading).max(harmless_variance(&run, self.rota.open.len()));
            for (mut candidate, pilot) in candidates.into_iter().zip(pilots) {
                let is_served = self.variance(&pilot) <= bearable
                    && candidate
                        .hiding(&run, &self.rota.open, &self.training, &pilot)?
                        .is_empty();
                if !is_served {
                    return Ok(());
                }
                journal.state.stages[candidate.at].training = pilot;
                self.members.push(candidate);
            }
            if self.members.last().map(|own| &own.at) != tried.last() {
                break;
            }
        }
        Ok(())
    }

    /// Adds batches until each member has reached the precision.
    pub fn measure(&mut self, setups: &[Setup], journal: &mut Journal) -> Result<()> {
        let (run, rota, first) = (journal.run.clone(), &self.rota, self.members[0].at);
        let ours = first..first + self.members.len();
        for stage in &mut journal.state.stages[ours.clone()] {
            stage.tallies.resize(self.training.len(), Tally::default());
            stage.measured |= rota.open.is_empty();
        }
        let stages = &journal.state.stages[ours.clone()];
        let mut unfinished = stages.iter().filter(|stage| !stage.measured);
        let Some(next) = unfinished.next().map(|stage| stage.batches) else {
            return Ok(());
        };
        // A thread that has not yet heard of an end only works in vain.
        let is_done = Vec::from_iter(stages.iter().map(|stage| AtomicBool::new(stage.measured)));
        let job = Job::stream(run.job);
        let work = |worker: &mut Worker, batch: u64| {
            let (term, stream) = (
                rota.term(batch),
                &mut Stream::new(run.seed, Purpose::Measuring { job }, batch),
            );
            let wants = |member: usize| !is_done[member].load(Relaxed);
            (
                term,
                draw(
                    worker,
                    term,
                    &self.training[term].sampler,
                    stream,
                    BATCH,
                    wants,
                ),
            )
        };
        let guide = self.members[0]
            .integrands()
            .iter()
            .find_map(Integrand::guide);
        let workers = &mut workers_of(self.members.iter_mut());
        parallel::fold(
            run.stop.clone(),
            workers,
            next..u64::MAX,
            work,
            |(term, tallies)| {
                for (at, tally) in ours.clone().zip(tallies) {
                    let stage = &mut journal.state.stages[at];
                    let Some(tally) = tally.filter(|_| !stage.measured) else {
                        continue;
                    };
                    let mut add = |tally| {
                        stage.add(term, tally)?;
                        Ok(stage.batches >= rota.least_batches()
                            && has_converged(stage, &run, guide)?)
                    };
                    stage.measured =
                        add(tally).map_err(|error| locate(&setups[at].point, error))?;
                    is_done[at - first].store(stage.measured, Relaxed);
                }
                let next = flow(is_done.iter().all(|own| own.load(Relaxed)));
                journal.checkpoint_if_due().map(|()| next)
            },
        )?;
        journal.state.stages[ours]
            .iter_mut()
            .for_each(parallel::share);
        Ok(())
    }
}

impl Integrator {
    /// That of the set-up at this position, if there is one and it could use the points of this.
    pub(super) fn candidate(
        &self,
        setups: &[Setup],
        at: usize,
        journal: &Journal,
    ) -> Result<Option<Self>> {
        let Some(setup) = setups.get(at).filter(|own| own.is_beside(&setups[self.at])) else {
            return Ok(None);
        };
        let candidate = Self::new(setup, journal, at)?;
        let (own, leading) = (candidate.integrands(), self.integrands());
        let can_follow =
            own.len() == leading.len() && own.iter().zip(leading).all(|(a, b)| a.can_follow(b));
        Ok(can_follow.then_some(candidate))
    }
}

impl Setup {
    /// Whether the two differ in no more than the values of their parameters.
    fn is_beside(&self, other: &Self) -> bool {
        let rest = |own: &Self| {
            let mut fingerprint = own.fingerprint().ok()?;
            let entries = fingerprint.as_object_mut()?;
            entries.retain(|key, _| key != "parameters" && key != "weights");
            Some(fingerprint)
        };
        let edges = |own: &Self| Vec::from_iter(own.histograms.iter().map(|own| own.identity()));
        rest(self) == rest(other) && edges(self) == edges(other)
    }
}
