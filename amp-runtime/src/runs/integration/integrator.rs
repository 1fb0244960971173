//! Trains the sampler of each term.

use super::integrand::{Integrand, is_crowd};
use super::journal::Journal;
use super::prepare::{prepare, prepare_in_scan};
use super::progress::Training;
use super::schedule::{BATCH, EMPTY_LIMIT, Schedule};
use super::tally::Tally;
use crate::error::{Error, Result};
use crate::lanes::random::{Purpose, Stream};
use crate::runs::parallel;
use crate::runs::run::{Report, Run};
use crate::runs::setup::Setup;
use crate::sampling::phase_space::Row;
use crate::sampling::vegas::{Lesson, Sampler};
use std::ops::{ControlFlow, Range};
use std::time::Instant;

pub struct Integrator {
    /// For each thread, the integrand of each term.
    pub workers: Vec<Vec<Integrand>>,
    pub(super) untrained: Vec<Sampler>,
    /// The number of points of a scan that its training may serve.
    pub(super) serves: usize,
    /// How many of those weigh each point that it draws.
    pub(super) weighers: usize,
    /// Which stage of the journal is ours.
    pub(super) at: usize,
    /// Whether it is one energy or point of several, at which the cross section may be zero.
    in_scan: bool,
    pub(super) began: Instant,
}

impl Integrator {
    pub fn new(setup: &Setup, journal: &Journal, at: usize) -> Result<Self> {
        let began = Instant::now();
        let in_scan = journal.is_scan || !setup.point.is_empty();
        let terms = if in_scan {
            prepare_in_scan(setup)?
        } else {
            prepare(setup)?
        };
        let (integrands, untrained) = terms.into_iter().unzip();
        Ok(Self {
            workers: vec![integrands; journal.run.thread_count()],
            untrained,
            serves: 1,
            weighers: 1,
            at,
            in_scan,
            began,
        })
    }

    pub fn integrands(&self) -> &[Integrand] {
        &self.workers[0]
    }

    /// The terms for which points are drawn.
    pub(super) fn open_terms(&self) -> Vec<usize> {
        let integrands = self.integrands();
        (0..integrands.len())
            .filter(|term| integrands[*term].is_sampled())
            .collect()
    }

    /// Only a run that trains and measures pays for their kernels.
    fn mix_spins(&mut self) {
        let (first, others) = self.workers.split_at_mut(1);
        for (term, integrand) in first[0].iter_mut().enumerate() {
            integrand.mix_spins();
            others
                .iter_mut()
                .for_each(|own| own[term].mixed.clone_from(&integrand.mixed));
        }
    }

    /// `events` is how many the run will go on to make, which makes more training worth its time.
    pub fn train(&mut self, journal: &mut Journal, events: u64) -> Result<()> {
        self.mix_spins();
        let training = &mut journal.state.stages[self.at].training;
        if training.is_empty() {
            training.extend(self.untrained.iter().cloned().map(Training::new));
        }
        // A finished result needs no sampler, and a checkpoint may hold it without one.
        if journal.state.stages[self.at].measured {
            return Ok(());
        }
        // One iteration of each term comes first, which shows how much each matters.
        for is_first_look in [true, false] {
            for term in self.open_terms() {
                loop {
                    let all = &mut journal.state.stages[self.at].training;
                    if all[term].finished || (is_first_look && all[term].points > 0) {
                        break;
                    }
                    let mut schedule =
                        Schedule::new(&journal.run, events, all, term).for_runs(self.serves);
                    schedule.is_crowd = is_crowd(self.integrands().iter());
                    self.iterate(&journal.run, &schedule, &mut all[term], term)?;
                    journal.checkpoint_if_due()?;
                }
            }
        }
        let training = &journal.state.stages[self.at].training;
        if !self.in_scan && training.iter().all(|training| training.last.passed == 0) {
            return Err(Error::Numerical(format!(
                "the cuts pass nothing: no point of {EMPTY_LIMIT}, the limit, got through"
            )));
        }
        Ok(())
    }

    /// What these batches of training show of a sampler.
    fn sample(
        &mut self,
        run: &Run,
        term: usize,
        sampler: &Sampler,
        batches: Range<u64>,
    ) -> Result<(Tally, Lesson)> {
        let work = |integrands: &mut Vec<Integrand>, batch: u64| {
            let mut stream = Stream::new(run.seed, Purpose::Training { term }, batch);
            let (mut tally, mut lesson) = (Tally::default(), Lesson::new(sampler));
            tally.points = BATCH as u64;
            integrands[term].estimate(sampler, &mut stream, BATCH, |mut column| {
                column.aim();
                let valid = tally.add(column.points);
                let weights = &column.points[Row::Weight];
                lesson.add(sampler, column.densities, weights, valid);
            });
            (tally, lesson)
        };
        let (mut tally, mut lesson) = (Tally::default(), Lesson::new(sampler));
        parallel::fold(
            run.stop.clone(),
            &mut self.workers,
            batches,
            work,
            |(own_tally, own_lesson)| {
                tally.merge(own_tally);
                lesson.merge(&own_lesson);
                tally.check_faults().map(ControlFlow::Continue)
            },
        )?;
        Ok((tally, lesson))
    }

    /// Samples, learns, and decides whether to go on.
    fn iterate(
        &mut self,
        run: &Run,
        schedule: &Schedule,
        training: &mut Training,
        term: usize,
    ) -> Result<()> {
        let first = training.points / BATCH as u64;
        let batches = first..first + schedule.next_length(training);
        let (tally, lesson) = self.sample(run, term, &training.sampler, batches)?;
        training.points += tally.points;
        training.iterations += u32::from(Schedule::is_informative(&tally));
        let done = if schedule.is_minor(training, &tally) {
            1.0
        } else {
            schedule.progress(training, &tally)
        };
        training.finished = done >= 1.0;
        let operations = self.weighers * self.integrands()[term].operations();
        let round = Schedule::may_prune(training, &tally).then_some(training.iterations.into());
        training.sampler.learn(&lesson, round, operations);
        if let Some(least) = schedule.growth(training, &tally, operations) {
            training.sampler.grow(least);
            training.finest = least;
        }
        training.last = tally;
        parallel::share(training);
        run.report(Report::Progress("adapting", done.min(1.0)));
        Ok(())
    }
}
