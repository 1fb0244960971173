//! How long the sampler of one term is trained.
//!
//! A sum of terms with the standard deviations d reaches the error ε most cheaply with
//! N = d Σd / ε² points for each. Training is held to a share of those and of the points for events.

use super::progress::Training;
use super::tally::Tally;
use crate::runs::run::Run;
use crate::sampling::vegas::POINT_COST;

/// The points that share one random stream.
pub const BATCH: usize = 4096;
/// Training may draw this share of the points of the run that it prepares. More gives a better
/// sampler, and leaves it fewer points on which to win the time back.
const TRAINING_SHARE: f64 = 0.45;
/// A long run allows only so many times the root of its points, since the gain falls as it goes on.
const TRAINING_ROOTS: f64 = 190.0;
/// With no events to make, it ends earlier when an iteration saves the run less than its own points
/// over this. More waits longer for gains that come slowly.
const PATIENCE: f64 = 2.0;
/// It takes so many iterations whatever they cost, since fewer leave the grids rough;
const LEAST_ITERATIONS: u32 = 7;
/// or only so many, if the last has heeded the variance and saved the run fewer points than it drew.
const SETTLED_ITERATIONS: u32 = 4;
/// In a crowd of terms so many do for one that has drawn more points than the run will ask of it.
const ITERATIONS_IN_CROWD: u32 = 3;
/// More gain next to nothing.
const MOST_ITERATIONS: u32 = 24;
/// Before so many, a step has had no chance to show its worth.
const ITERATIONS_BEFORE_PRUNING: u32 = 1;
/// An iteration in which fewer points pass the cuts teaches little, and does not count.
const INFORMATIVE_POINTS: u64 = 200;
/// A term in which next to none of this many points passes the cuts is given up.
pub const EMPTY_LIMIT: u64 = 20_000_000;
/// An early iteration takes this share of the run, but no more than so many points for each step.
const ITERATION_SHARE: f64 = 0.02;
const POINTS_A_STEP: f64 = 200.0;
/// A late iteration is at least this share of all before it, so that its lesson is no fluctuation.
const GROWTH: f64 = 0.2;
/// The points for one unweighted event, before any are known.
const GUESSED_POINTS_AN_EVENT: f64 = 10.0;

/// The fewest batches of an iteration. Fewer make a short run cheaper, and its lessons noisier.
const LEAST_BATCHES: u64 = 2;
/// In a crowd of terms one batch does for a sampler with no more steps than these.
const STEPS_FOR_ONE_BATCH: usize = 100;
/// A part gets grids of its own if it has so many points of an iteration to learn from,
const POINTS_TO_LEARN: f64 = 500.0;
/// and a share of the points that is worth this cost, in operations of the kernel,
const COST_OF_A_PART: f64 = 500.0;
/// or so many times that with no events to make, since the variance gains less than the tail;
const COST_WITHOUT_EVENTS: f64 = 6.0;
/// and at least this share, which bounds the size of a sampler.
const FINEST: f64 = 0.005;
/// A sampler grows again when the least share has fallen by this factor.
const REGROWTH: f64 = 0.7;

pub struct Schedule {
    precision: f64,
    events: f64,
    /// The sums of the cross sections and of the standard deviations of the other terms, as far as known.
    other_sigma: f64,
    other_deviation: f64,
    /// Whether the run has a crowd of terms.
    pub is_crowd: bool,
}

impl Schedule {
    /// `events` is how many the run will go on to make.
    pub fn new(run: &Run, events: u64, all: &[Training], term: usize) -> Self {
        let others = || {
            all.iter()
                .enumerate()
                .filter(|(other, _)| *other != term)
                .map(|(_, training)| &training.last)
        };
        Self {
            precision: run.precision,
            events: events as f64,
            other_sigma: others().map(Tally::mean_size).sum(),
            other_deviation: others().map(Tally::deviation).sum(),
            is_crowd: false,
        }
    }

    /// The same for a sampler that so many such runs will use.
    pub fn for_runs(mut self, runs: usize) -> Self {
        self.precision /= (runs as f64).sqrt();
        self
    }

    /// The term's share of the cross section.
    fn share(&self, tally: &Tally) -> f64 {
        let own = tally.mean_size();
        if self.other_sigma == 0.0 {
            1.0
        } else {
            own / (own + self.other_sigma)
        }
    }

    /// The batches of the next iteration.
    pub fn next_length(&self, training: &Training) -> u64 {
        let run = self.precision.powi(-2) + GUESSED_POINTS_AN_EVENT * self.events;
        let affordable = ITERATION_SHARE * run * self.share(&training.last);
        let steps = training.sampler.steps().count();
        let useful = POINTS_A_STEP * steps as f64;
        let points = affordable.min(useful).max(GROWTH * training.points as f64);
        let least = if self.is_crowd && steps <= STEPS_FOR_ONE_BATCH {
            1
        } else {
            LEAST_BATCHES
        };
        (points as u64).div_ceil(BATCH as u64).max(least)
    }

    /// The least share of the points that gets grids of its own, if it is time for more of those.
    pub fn growth(&self, training: &Training, iteration: &Tally, operations: usize) -> Option<f64> {
        let by_statistics = POINTS_TO_LEARN / iteration.passed.max(1) as f64;
        let cost = if self.events > 0.0 {
            COST_OF_A_PART
        } else {
            COST_WITHOUT_EVENTS * COST_OF_A_PART
        };
        let by_cost = cost / (operations as f64 + POINT_COST);
        let least = by_statistics.max(by_cost).max(FINEST);
        let is_time = Self::may_prune(training, iteration) && training.sampler.is_ripe();
        (is_time && least < REGROWTH * training.finest).then_some(least)
    }

    pub fn is_informative(iteration: &Tally) -> bool {
        iteration.passed >= INFORMATIVE_POINTS
    }

    /// Never after the last iteration, since none would then show what was lost.
    pub fn may_prune(training: &Training, iteration: &Tally) -> bool {
        let has_begun = training.iterations > ITERATIONS_BEFORE_PRUNING;
        Self::is_informative(iteration) && has_begun && !training.finished
    }

    /// The points that the run will draw for this term, if its weights stay as in this iteration.
    fn needed(&self, iteration: &Tally) -> f64 {
        let (sigma, deviation) = (
            iteration.mean_size().max(f64::MIN_POSITIVE),
            iteration.deviation(),
        );
        let goal = self.precision * (sigma + self.other_sigma);
        let for_precision = (deviation / goal) * ((deviation + self.other_deviation) / goal);
        for_precision.max(self.events * self.share(iteration) * iteration.large_weight() / sigma)
    }

    /// Whether a term in a crowd is too small for more training to pay.
    pub fn is_minor(&self, training: &Training, iteration: &Tally) -> bool {
        self.is_crowd
            && training.iterations >= ITERATIONS_IN_CROWD
            && self.needed(iteration) < training.points as f64
    }

    /// The share of the training that is done with this iteration. It is over at one.
    pub fn progress(&self, training: &Training, iteration: &Tally) -> f64 {
        let is_stuck = !Self::is_informative(iteration) && training.points >= EMPTY_LIMIT;
        if is_stuck || training.iterations >= MOST_ITERATIONS {
            return 1.0;
        }
        let needed = self.needed(iteration);
        // Both are shares of the points that the run needs. A variance that rose has not settled.
        let gain = 1.0 - (iteration.deviation() / training.last.deviation()).powi(2);
        let cost = iteration.points as f64 / needed;
        let is_below_cost = |gain: f64| (0.0..cost).contains(&gain);

        // The tail that events pay for goes on falling after the variance has settled.
        let by_points = if self.events == 0.0 && is_below_cost(PATIENCE * gain) {
            1.0
        } else {
            training.points as f64 / allowance(needed)
        };
        let least = if is_below_cost(gain) && training.sampler.is_ripe() {
            SETTLED_ITERATIONS
        } else {
            LEAST_ITERATIONS
        };
        let by_iterations = f64::from(training.iterations) / f64::from(least);
        by_iterations.min(by_points)
    }
}

/// The points for training, before a run that needs so many.
fn allowance(needed: f64) -> f64 {
    (TRAINING_SHARE * needed).min(TRAINING_ROOTS * needed.sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sampling::vegas::Sampler;

    fn tally(mean: f64, deviation: f64) -> Tally {
        let points = 1_000_000;
        let (sum, squares) = (
            mean * points as f64,
            (mean * mean + deviation * deviation) * points as f64,
        );
        Tally {
            points,
            passed: points,
            sum,
            squares,
            ..Tally::default()
        }
    }

    #[test]
    fn points_go_where_the_variance_is() {
        let beside = |other_sigma, other_deviation| Schedule {
            precision: 1e-3,
            events: 0.0,
            other_sigma,
            other_deviation,
            is_crowd: false,
        };
        let small = beside(99.0, 98.0).needed(&tally(1.0, 2.0));
        let large = beside(1.0, 2.0).needed(&tally(99.0, 98.0));
        assert!((small / 2e4 - 1.0).abs() < 1e-5 && (large / 98e4 - 1.0).abs() < 1e-5);
        assert!((beside(0.0, 0.0).needed(&tally(1.0, 2.0)) / 4e6 - 1.0).abs() < 1e-5);
    }

    fn alone(precision: f64, events: f64) -> Schedule {
        Schedule {
            precision,
            events,
            other_sigma: 0.0,
            other_deviation: 0.0,
            is_crowd: false,
        }
    }

    /// It has reached the power 2, and its weights had a mean and a deviation of one.
    fn trained(iterations: u32, points: u64) -> Training {
        let sampler = Sampler {
            power: 2.0,
            ..Sampler::default()
        };
        Training {
            iterations,
            points,
            last: tally(1.0, 1.0),
            ..Training::new(sampler)
        }
    }

    #[test]
    fn past_its_allowance_it_goes_on_only_while_the_variance_moves() {
        let is_over = |iterations, deviation| {
            let (training, iteration) = (trained(iterations, 5_000_000), tally(1.0, deviation));
            alone(2e-4, 0.0).progress(&training, &iteration) >= 1.0
        };
        let (settled, fallen, risen) = (0.99, 0.6, 1.1);
        assert!(!is_over(SETTLED_ITERATIONS - 1, settled) && is_over(SETTLED_ITERATIONS, settled));
        assert!(!is_over(SETTLED_ITERATIONS, fallen) && !is_over(SETTLED_ITERATIONS, risen));
        assert!(is_over(LEAST_ITERATIONS, fallen) && is_over(LEAST_ITERATIONS, risen));
    }

    #[test]
    fn events_keep_it_going_after_the_variance_has_settled() {
        let (training, same) = (trained(LEAST_ITERATIONS, 100_000), tally(1.0, 1.0));
        assert!(alone(1e-3, 0.0).progress(&training, &same) >= 1.0);
        assert!(alone(1e-3, 1e6).progress(&training, &same) < 1.0);
        assert!(alone(1e-3, 1e6).progress(&trained(MOST_ITERATIONS, 100_000), &same) >= 1.0);
    }

    #[test]
    fn a_term_that_passes_nothing_is_given_up_at_the_limit() {
        let nothing = Tally {
            points: 10_000,
            ..Tally::default()
        };
        let progress = |points| alone(1e-3, 0.0).progress(&trained(0, points), &nothing);
        assert!(progress(EMPTY_LIMIT - 1) < 1.0 && progress(EMPTY_LIMIT) >= 1.0);
    }

    #[test]
    fn iterations_grow_with_all_before_them() {
        let length =
            |batches: u64| alone(1e-2, 0.0).next_length(&trained(1, batches * BATCH as u64));
        assert_eq!(length(0), LEAST_BATCHES);
        assert_eq!(length(1000), (GROWTH * 1000.0) as u64);
    }

    #[test]
    fn a_slow_kernel_affords_more_grids_but_none_after_the_end() {
        let (schedule, iteration) = (alone(1e-3, 1e4), tally(1.0, 1.0));
        let mut training = trained(3, 1_000_000);
        let least = |operations| schedule.growth(&training, &iteration, operations).unwrap();
        assert!(least(100_000) < least(1000));
        training.finished = true;
        assert_eq!(schedule.growth(&training, &iteration, 1000), None);
    }
}
