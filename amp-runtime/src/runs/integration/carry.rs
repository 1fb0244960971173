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
/// A run may miss the part of an integral in which it expects no more than so many points.
const FEW_POINTS: f64 = 3.0;
/// That part may be this share of the error that is asked for.
const HIDDEN_SHARE: f64 = 0.7;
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
    /// The largest part of ∫ |f| in which a run of so many points expects only a few from the carried sampler.
    fn hidden(
        &mut self,
        search: &Sampler,
        carried: &Sampler,
        points: f64,
        stream: &mut Stream,
    ) -> f64 {
        let mut space = self.phase_space.clone();
        let mut densities = Densities::new(carried, &space);
        // For each point of the search: the weight f / g that the carried sampler would give it, and its part of ∫ |f|.
        let mut found: Vec<(f64, f64)> = Vec::new();
        self.sample(search, stream, SEARCH_POINTS, |mut column| {
            column.aim();
            let density = densities.evaluate(carried, &mut space, column.points);
            for i in 0..column.points.len {
                let weight = column.points[Row::Weight][i].abs();
                found.push((
                    weight * column.density[i] / density[i],
                    weight / SEARCH_POINTS as f64,
                ));
            }
        });
        found.retain(|(weight, part)| *weight > 0.0 && part.is_finite());
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut hidden, mut room) = (0.0, FEW_POINTS);
        for (weight, part) in found {
            let expected = points * part / weight;
            if expected >= room {
                return hidden + part * room / expected;
            }
            (hidden, room) = (hidden + part, room - expected);
        }
        hidden
    }
}

impl Integrator {
    /// Those of these terms of which their samplers might miss a part. `pilots` has the weights that those gave.
    pub(super) fn hiding(
        &mut self,
        run: &Run,
        terms: &[usize],
        samplers: &[Training],
        pilots: &[Training],
    ) -> Result<Vec<usize>> {
        let (untrained, error) = (&self.untrained, run.precision * size_of(pilots));
        let all: f64 = pilots.iter().map(|own| own.last.deviation()).sum();
        let least = least_batches(terms.len()) as f64 * BATCH as f64;
        let hidden = of_each(run, &mut self.workers, terms, |integrands, term| {
            let stream = &mut Stream::new(run.seed, Purpose::Training { term }, SEARCH_BATCH);
            let points = least.max(pilots[term].last.deviation() * all / (error * error));
            let search = &untrained[term].with_even_weights();
            integrands[term].hidden(search, &samplers[term].sampler, points, stream)
        })?;
        let hiding = terms
            .iter()
            .zip(hidden)
            .filter(|(_, own)| *own > HIDDEN_SHARE * error);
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
