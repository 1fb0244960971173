//! Starts a point of a scan from the samplers of an earlier one.
//!
//! Any sampler that covers the phase space gives the right mean. Its error is honest only if no part of the integral
//! hides where it draws next to nothing, as a resonance does whose channel was dropped while its coupling was small.
//! So a carried sampler is tried twice: its own points show the variance, and those of all channels show what hides.

use super::integrand::Integrand;
use super::integrator::Integrator;
use super::journal::Journal;
use super::measure::{LEAST_BATCHES, LEAST_BATCHES_IN_CROWD};
use super::progress::Training;
use super::schedule::{BATCH, Schedule};
use super::tally::Tally;
use crate::error::Result;
use crate::lanes::random::{Purpose, Stream};
use crate::runs::parallel;
use crate::runs::run::Run;
use crate::sampling::phase_space::Row;
use crate::sampling::vegas::{Anchor, Densities, Learnt, Sampler};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::ops::ControlFlow;

/// The points of all channels, for each term.
const SEARCH_POINTS: usize = 2048;
/// A weight of so many times the mean is too rare for a run to know how much such weights add.
const HEAVY: f64 = 300.0;
/// They may hold this share of the error that is asked for.
const HIDDEN_SHARE: f64 = 0.3;
/// The samplers learn again when the variance has grown by this factor.
const WORN: f64 = 1.3;
/// They then count as having had so many iterations.
const ITERATIONS_CARRIED: u32 = 2;
/// From so many on, the pilot of each is shorter.
const SEVERAL_TERMS: usize = 4;
/// The batches of training that no iteration reaches.
const PILOT_BATCH: u64 = 1 << 62;
const SEARCH_BATCH: u64 = PILOT_BATCH + 1;

/// The stream of the points that show the variance of a term.
pub fn pilot_stream(run: &Run, term: usize) -> Stream {
    Stream::new(run.seed, Purpose::Training { term }, PILOT_BATCH)
}

/// Its points. The errors of several terms average out.
pub fn pilot_points(terms: usize) -> usize {
    if terms < SEVERAL_TERMS {
        BATCH
    } else {
        BATCH / 2
    }
}

/// The batches that each of so many terms gets in any case. Their samplers have been tried, so few will do.
pub fn least_batches(terms: usize) -> u64 {
    LEAST_BATCHES
        .div_ceil(terms.max(1) as u64)
        .max(LEAST_BATCHES_IN_CROWD)
}

/// The variance up to which those reach the precision of a run, or half of them if the terms are unequal.
pub fn harmless_variance(run: &Run, terms: usize) -> f64 {
    let batches = (least_batches(terms) * terms as u64 / 2).max(LEAST_BATCHES);
    run.precision.powi(2) * batches as f64 * BATCH as f64
}

/// Σ |w| / N, summed over the terms.
pub fn size_of(training: &[Training]) -> f64 {
    training.iter().map(|own| own.last.mean_size()).sum()
}

/// That of a sum whose terms get points by their deviations d: (Σ d)² / size².
fn variance_of(training: &[Training]) -> f64 {
    let deviation: f64 = training.iter().map(|own| own.last.deviation()).sum();
    (deviation / size_of(training).max(f64::MIN_POSITIVE)).powi(2)
}

/// What a function gives for each of these terms, in order, on every rank.
pub fn of_each<W: Send, T: Send + Serialize + DeserializeOwned>(
    run: &Run,
    workers: &mut [W],
    terms: &[usize],
    work: impl Fn(&mut W, usize) -> T + Sync,
) -> Result<Vec<T>> {
    let mut all = Vec::new();
    parallel::fold(
        run.stop.clone(),
        workers,
        0..terms.len() as u64,
        |worker, at| work(worker, terms[at as usize]),
        |outcome| {
            all.push(outcome);
            Ok(ControlFlow::Continue(()))
        },
    )?;
    parallel::share(&mut all);
    Ok(all)
}

impl Integrand {
    /// The part of ∫ |f| in which the carried sampler has weights above `heavy`, from points of the untrained one.
    fn hidden(
        &mut self,
        untrained: &Sampler,
        carried: &Sampler,
        heavy: f64,
        stream: &mut Stream,
    ) -> f64 {
        let mut space = self.phase_space.clone();
        let mut densities = Densities::new(carried, &space);
        let mut sum = 0.0;
        self.sample(untrained, stream, SEARCH_POINTS, |mut column| {
            column.aim();
            let density = densities.evaluate(carried, &mut space, column.points);
            for i in 0..column.points.len {
                let weight = column.points[Row::Weight][i].abs();
                // f / g > heavy, where f = w g of the untrained sampler
                if weight * column.density[i] > heavy * density[i] {
                    sum += weight;
                }
            }
        });
        sum / SEARCH_POINTS as f64
    }
}

impl Integrator {
    /// Those of these terms of which their samplers would miss a part. `pilots` has the weights that those gave.
    pub(super) fn hiding(
        &mut self,
        run: &Run,
        terms: &[usize],
        samplers: &[Training],
        pilots: &[Training],
    ) -> Result<Vec<usize>> {
        let untrained = &self.untrained;
        let hidden = of_each(run, &mut self.workers, terms, |integrands, term| {
            let stream = &mut Stream::new(run.seed, Purpose::Training { term }, SEARCH_BATCH);
            let heavy = HEAVY * pilots[term].last.mean_size();
            integrands[term].hidden(&untrained[term], &samplers[term].sampler, heavy, stream)
        })?;
        let allowed = HIDDEN_SHARE * run.precision * size_of(pilots);
        if hidden.iter().sum::<f64>() <= allowed {
            return Ok(Vec::new());
        }
        let is_hiding = |(_, own): &(&usize, f64)| *own > allowed / terms.len() as f64;
        let hiding = terms.iter().zip(hidden).filter(is_hiding);
        Ok(hiding.map(|(term, _)| *term).collect())
    }

    /// The training of each term as the anchor leaves it: finished, begun, or with nothing learnt.
    fn taken_over(&mut self, anchor: &Anchor, run: &Run) -> Result<Vec<Training>> {
        let mut training = Vec::from_iter(self.untrained.iter().cloned().map(Training::new));
        let mut carried = self.open_terms();
        carried.retain(|&term| {
            let learnt = anchor.terms.get(term).filter(|own| own.size > 0.0);
            let moved = learnt.and_then(|own| own.moved_to(&self.untrained[term]));
            moved.map(|moved| training[term].sampler = moved).is_some()
        });
        let points = pilot_points(carried.len());
        let pilots = of_each(run, &mut self.workers, &carried, |integrands, term| {
            let mut tally = Tally {
                points: points as u64,
                ..Tally::default()
            };
            let (sampler, stream) = (&training[term].sampler, &mut pilot_stream(run, term));
            integrands[term].sample(sampler, stream, points, |mut column| {
                column.aim();
                tally.add(column.points);
            });
            tally
        })?;
        for (&term, pilot) in carried.iter().zip(pilots) {
            training[term].last = pilot;
        }
        let hiding = self.hiding(run, &carried, &training, &training)?;
        let is_worn = variance_of(&training)
            > (WORN * anchor.variance).max(harmless_variance(run, carried.len()));
        for term in carried {
            let (own, learnt) = (&mut training[term], &anchor.terms[term]);
            if hiding.contains(&term) || !Schedule::is_informative(&own.last) {
                *own = Training::new(self.untrained[term].clone());
                continue;
            }
            let cap = own.sampler.cap * (own.weight_scale() / learnt.size);
            (own.sampler.cap, own.finest) = (cap.min(f64::MAX), learnt.finest);
            own.finished = !is_worn;
            own.iterations = if is_worn { ITERATIONS_CARRIED } else { 0 };
        }
        Ok(training)
    }

    /// What later points start from, unless this training is all taken over.
    pub(super) fn anchor(&self, training: &[Training]) -> Option<Anchor> {
        let learnt = |(untrained, own): (&Sampler, &Training)| Learnt {
            untrained: untrained.clone(),
            trained: own.sampler.clone(),
            size: own.last.mean_size(),
            finest: own.finest,
        };
        has_learnt(training).then(|| Anchor {
            terms: self.untrained.iter().zip(training).map(learnt).collect(),
            variance: variance_of(training),
        })
    }

    /// Trains no more than the anchor leaves to do. If that is anything, this point is the new anchor.
    pub(super) fn train_from(
        &mut self,
        anchor: &mut Option<Anchor>,
        journal: &mut Journal,
        events: u64,
    ) -> Result<()> {
        let training = &mut journal.state.stages[self.at].training;
        if let Some(anchor) = anchor.as_ref().filter(|_| training.is_empty()) {
            *training = self.taken_over(anchor, &journal.run)?;
        }
        self.train(journal, events)?;
        *anchor = self
            .anchor(&journal.state.stages[self.at].training)
            .or(anchor.take());
        Ok(())
    }
}

/// Whether any term was trained at this very point, and has weights.
pub fn has_learnt(training: &[Training]) -> bool {
    training.iter().any(|own| own.points > 0) && size_of(training) > 0.0
}
