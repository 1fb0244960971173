//! Makes the events of one batch: first those of the stock, and then new ones by hit or miss.

use super::Sample;
use super::record::Event;
use super::recorder::Recorder;
use crate::error::{Error, Result, invalid};
use crate::lanes::math::max;
use crate::lanes::random::{Purpose, Stream};
use crate::lanes::{Mask, lanes, lanewise};
use crate::physics::amplitude::Evaluator;
use crate::physics::parameters::{Physics, check_keys};
use crate::runs::integration::stock::{Stock, above};
use crate::runs::integration::{BATCH, Integrand, Stage, Tally};
use crate::runs::run::{Job, Run};
use crate::runs::setup::{Setup, Term};
use crate::sampling::phase_space::Row;
use crate::sampling::vegas::Sampler;
use rand::RngExt;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

/// The part of the allowed bias that the maxima are chosen for. The rest is room for weights not yet seen.
const BIAS_AIM: f64 = 0.7;

/// With many terms a batch grows, by its usual length for each so many. Else the columns of each
/// term and channel would be nearly empty.
const TERMS_A_BATCH: usize = 2;
/// In usual lengths. Longer ones cost memory, and make events that no file needs.
const LONGEST_BATCH: usize = 32;

/// The events of the stock in one batch, for each usual length.
const STOCK_BATCH: usize = 1024;

/// Where an event lies in the stock.
struct Place {
    term: usize,
    column: usize,
    lane: usize,
}

/// What one thread needs for each term.
pub struct Worker {
    pub integrands: Vec<Integrand>,
    recorders: Vec<Recorder>,
}

impl Worker {
    pub fn new(integrands: Vec<Integrand>, recorders: &[Recorder]) -> Self {
        Self {
            integrands,
            recorders: recorders.to_vec(),
        }
    }
}

/// Sums over the points of one batch. Weights count over their term's share of the points.
#[derive(Default, Serialize, Deserialize)]
pub struct Yield {
    pub tally: Tally,
    /// The events that those points gave.
    pub accepted: u64,
    /// Σ (w - maximum) over the weights above the maximum.
    pub excess: f64,
}

pub struct Generator {
    stock: Stock,
    /// Its events, in random order.
    places: Vec<Place>,
    samplers: Vec<Sampler>,
    /// The share of the points that each term gets.
    shares: Vec<f64>,
    /// Of one batch.
    points: usize,
    /// For unweighted events, the maximum of the weights over their shares.
    maximum: Option<f64>,
    /// Whether a weight can be negative.
    pub is_signed: bool,
    /// The size of an unweighted event's weight: one, or with signs the mean of |w| in fb.
    unit: f64,
    /// The expected events for each point.
    pub efficiency: f64,
    /// A typical large weight of an event.
    pub large_weight: f64,
    seed: u64,
    job: u64,
}

/// A recorder for each term. Checks all that a sample asks for.
pub fn recorders(
    setup: &Setup,
    sample: &Sample,
    integrands: &[Integrand],
) -> Result<Vec<Recorder>> {
    sample.check()?;
    if !setup.decays.is_empty()
        || setup
            .terms
            .iter()
            .any(|term| matches!(term, Term::Soft { .. }))
    {
        return Err(invalid(
            "events",
            "branching ratios and the soft-photon factor apply to cross sections only",
        ));
    }
    let processes: Vec<_> = setup.terms.iter().map(|term| term.process()).collect();
    let recorder = |(term, Integrand { evaluator, .. }): (usize, &Integrand)| {
        let other = |(name, parameters): &(String, _)| {
            check_keys(parameters, &processes)?;
            let other = Evaluator::new(
                evaluator.physics.with(parameters)?,
                evaluator.polarisation,
                evaluator.simd(),
            )?;
            if other.physics.alpha_isr() != evaluator.physics.alpha_isr() {
                return Err(invalid(
                    format!("weight `{name}`"),
                    "only matrix elements are reweighted, and alpha_isr_inv is not in them",
                ));
            }
            let windows = |physics: &Physics| {
                physics
                    .description
                    .chain
                    .iter()
                    .map(|line| physics.window(*line))
                    .collect::<Vec<_>>()
            };
            if evaluator.physics.narrow && windows(&other.physics) != windows(&evaluator.physics) {
                return Err(invalid(
                    format!("weight `{name}`"),
                    "it changes the mass of a resonance on shell, and so the phase space",
                ));
            }
            if other.masses != evaluator.masses {
                return Err(invalid(
                    format!("weight `{name}`"),
                    "it changes the mass of an external particle, and so the phase space",
                ));
            }
            Ok(other)
        };
        Ok(Recorder::new(
            term,
            evaluator,
            sample
                .other_weights
                .iter()
                .map(other)
                .collect::<Result<_>>()?,
        ))
    };
    integrands.iter().enumerate().map(recorder).collect()
}

impl Generator {
    pub fn new(
        stage: &Stage,
        stock: Stock,
        sample: &Sample,
        is_signed: bool,
        run: &Run,
    ) -> Result<Self> {
        let sigma = match is_signed {
            true => stage.tallies.iter().map(Tally::mean_size).sum(),
            false => stage.estimate().0,
        };
        let unit = if is_signed { sigma } else { 1.0 };
        let terms = stage.training.iter().zip(&stage.tallies);
        if sigma <= 0.0 {
            return Err(Error::Numerical(
                "the cross section is zero, so there are no events".into(),
            ));
        }
        let maxima: Vec<f64> = terms
            .map(|(training, tally)| {
                if tally.size() > 0.0 {
                    tally.spectrum.maximum(
                        training.weight_scale(),
                        BIAS_AIM * sample.max_bias * tally.size(),
                    )
                } else {
                    0.0
                }
            })
            .collect();
        let maximum: f64 = maxima.iter().sum();
        let shares: Vec<f64> = maxima.iter().map(|own| own / maximum).collect();
        let positive: f64 = shares
            .iter()
            .zip(&stage.tallies)
            .map(|(share, tally)| share * tally.positive as f64 / tally.points.max(1) as f64)
            .sum();
        let efficiency = if sample.weighted {
            positive
        } else {
            sigma / maximum
        };
        if sample.events as f64 / efficiency > run.max_points as f64 {
            let (events, needed) = (sample.events, sample.events as f64 / efficiency);
            return Err(Error::Numerical(format!(
                "{events} events would take {needed:.1e} points, and --max-points is {:e}",
                run.max_points
            )));
        }
        let (mut places, job) = (Vec::new(), Job::stream(run.job));
        for term in 0..stock.shelves.len() {
            let maximum = stock.maximum(term);
            for (column, points) in stock.shelves[term].candidates.columns.iter().enumerate() {
                places.extend(lanes(above(points, maximum)).map(|lane| Place {
                    term,
                    column,
                    lane,
                }));
            }
        }
        places.shuffle(&mut Stream::new(run.seed, Purpose::Choosing { job }, u64::MAX).0);
        Ok(Self {
            stock,
            places,
            samplers: stage
                .training
                .iter()
                .map(|training| training.sampler.clone())
                .collect(),
            points: BATCH
                * (shares.iter().filter(|share| **share > 0.0).count() / TERMS_A_BATCH)
                    .clamp(1, LONGEST_BATCH),
            shares,
            maximum: (!sample.weighted).then_some(maximum),
            efficiency,
            large_weight: if sample.weighted {
                maximum * positive
            } else {
                unit
            },
            is_signed,
            unit,
            seed: run.seed,
            job,
        })
    }

    /// The events come in random order, so any first few of them are a fair sample.
    pub fn batch(&self, worker: &mut Worker, batch: u64) -> (Vec<Event>, Yield) {
        let mut stream = Stream::new(self.seed, Purpose::Generating { job: self.job }, batch);
        let mut batches = self.places.chunks(STOCK_BATCH * self.points / BATCH);
        let (mut events, sums) = match batches.nth(batch as usize) {
            Some(places) if batch == 0 => {
                (self.record(worker, places, &mut stream), self.stock_yield())
            }
            Some(places) => (self.record(worker, places, &mut stream), Yield::default()),
            None => self.draw(worker, &mut stream),
        };
        events.shuffle(&mut stream.0);
        (events, sums)
    }

    /// The first batch brings the sums of the whole stock.
    fn stock_yield(&self) -> Yield {
        let points: u64 = self.stock.shelves.iter().map(|shelf| shelf.points).sum();
        // More points than its events needed were drawn for the error alone.
        let points = points.min((self.places.len() as f64 / self.efficiency) as u64);
        let sum = self.stock.sigma() * points as f64;
        Yield {
            tally: Tally {
                points,
                sum,
                ..Tally::default()
            },
            accepted: self.places.len() as u64,
            excess: self.stock.bias().0 * sum,
        }
    }

    fn record(&self, worker: &mut Worker, places: &[Place], stream: &mut Stream) -> Vec<Event> {
        let mut events = Vec::with_capacity(places.len());
        for Place { term, column, lane } in places {
            let copies = worker.integrands[*term].copies();
            let flavour = copies
                .get(stream.0.random_range(0..=copies.len()))
                .unwrap_or(term);
            let points = &self.stock.shelves[*term].candidates.columns[*column];
            worker.recorders[*flavour].accept(points, 1 << lane, stream, &mut events);
        }
        for recorder in &mut worker.recorders {
            recorder.flush(stream, &mut events);
        }
        for event in &mut events {
            let drawn = event.weight;
            event.weight = self.unit.copysign(drawn);
            for other in &mut event.other_weights {
                *other = *other / drawn * event.weight;
            }
        }
        events
    }

    fn draw(&self, worker: &mut Worker, stream: &mut Stream) -> (Vec<Event>, Yield) {
        let (mut events, mut excess) = (Vec::new(), 0.0);
        let mut tally = Tally {
            points: self.points as u64,
            ..Tally::default()
        };
        let counts = stream.share_out(self.points, self.shares.iter().copied());
        let Worker {
            integrands,
            recorders,
        } = worker;
        for (term, integrand) in integrands
            .iter_mut()
            .enumerate()
            .filter(|(term, _)| counts[*term] > 0)
        {
            let flavours = [&[term], integrand.copies()].concat();
            integrand.sample(&self.samplers[term], stream, counts[term], |column| {
                let (points, boost) = (column.points, 1.0 / self.shares[term]);
                let weights = &points[Row::Weight];
                points[Row::Weight] = lanewise!(|i| weights[i] * boost);
                let mut chosen = tally.add(points);
                let weights = &points[Row::Weight];
                points[Row::Weight] = if let Some(maximum) = self.maximum {
                    let (uniform, sizes) =
                        (column.stream.uniform(), lanewise!(|i| weights[i].abs()));
                    chosen &=
                        lanewise!(|i| sizes[i] - uniform[i] * maximum).between(0.0, f64::INFINITY);
                    excess += lanewise!(|i| max(sizes[i] - maximum, 0.0)).sum();
                    lanewise!(|i| self.unit.copysign(weights[i]))
                } else {
                    lanewise!(|i| weights[i] * self.efficiency)
                };
                for (flavour, own) in
                    flavours
                        .iter()
                        .zip(deal(chosen, flavours.len(), column.stream))
                {
                    recorders[*flavour].accept(points, own, column.stream, &mut events);
                }
            });
            flavours
                .iter()
                .for_each(|flavour| recorders[*flavour].flush(stream, &mut events));
        }
        let accepted = events.len() as u64;
        (
            events,
            Yield {
                tally,
                accepted,
                excess,
            },
        )
    }
}

/// Shares lanes out at random, evenly.
fn deal(chosen: Mask, hands: usize, stream: &mut Stream) -> Vec<Mask> {
    if hands == 1 {
        return vec![chosen];
    }
    let (uniform, mut masks) = (stream.uniform(), vec![0; hands]);
    lanes(chosen).for_each(|i| masks[(uniform[i] * hands as f64) as usize] |= 1 << i);
    masks
}
