//! Drops the steps and starts that save less variance than they cost time.
//!
//! The small ones go on trial together, and a lesson bounds what each of them saves. A verdict waits
//! until enough points went through a step: its peak may be one that no other step has found.

use super::Sampler;
use super::lesson::{Lesson, VARIANCE, Worth};
use serde::{Deserialize, Serialize};

/// The time that a step takes in the density, with its share of the mappings and of training, and that a point
/// takes beside that and the kernel. Both are in operations of the kernel.
const STEP_COST: f64 = 300.0;
pub const POINT_COST: f64 = 10_000.0;
/// A saving counts so many times over, since rare large weights show in a sample less than they hurt.
const CAUTION: f64 = 2.0;
/// A step goes on trial if it carries less than this share of the flow.
const TRIAL_FLOW: f64 = 0.02;
/// One in so many is spared each time, so that of two that stand in for each other one can go.
const SPARED: u64 = 3;
/// A verdict needs so many points through the step, or else so many in all.
const VISITS: f64 = 20.0;
const POINTS: f64 = 12_000.0;

/// What a step or a start has shown of its worth since its last verdict.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Trial {
    /// Whether the next iteration measures what would be lost without it.
    pub is_open: bool,
    /// The points of the iterations in which it was open, and those that went through it.
    pub points: f64,
    pub visits: f64,
    /// The share of Σ w² that it saved in each, times its points.
    pub saved: f64,
}

struct Court<'a> {
    lesson: &'a Lesson,
    /// The share of Σ w² that a step must save.
    price: f64,
    case: u64,
}

impl Court<'_> {
    /// Of the steps of a node, or of the starts. The busiest always stays.
    fn hear<T>(&mut self, choices: &mut Vec<T>, trial: fn(&mut T) -> &mut Trial, worths: &[Worth]) {
        let busiest = worths.iter().map(|worth| worth.flow).fold(0.0, f64::max);
        let mut worths = worths.iter();
        choices.retain_mut(|choice| match worths.next() {
            Some(worth) if worth.flow < busiest => self.acquits(trial(choice), worth),
            _ => {
                *trial(choice) = Trial::default();
                true
            }
        });
    }

    fn acquits(&mut self, trial: &mut Trial, worth: &Worth) -> bool {
        let lesson = self.lesson;
        if trial.is_open {
            trial.points += lesson.points;
            trial.visits += worth.visits;
            trial.saved += lesson.points * worth.loss / lesson.moments[VARIANCE].sum;
        }
        if trial.visits >= VISITS || trial.points >= POINTS {
            if trial.saved < self.price * trial.points {
                return false;
            }
            *trial = Trial::default();
        }
        trial.is_open = worth.flow < TRIAL_FLOW * lesson.total.sum && !self.spares();
        true
    }

    /// A fixed, irregular pattern, by the multipliers of SplitMix64.
    fn spares(&mut self) -> bool {
        self.case += 1;
        let mixed = self.case.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 40).is_multiple_of(SPARED)
    }
}

impl Sampler {
    /// Gives the verdicts that are due, and opens the next trials.
    pub(super) fn prune(&mut self, lesson: &Lesson, round: u64, operations: usize) {
        let cost = operations as f64 + POINT_COST + STEP_COST * self.steps().count() as f64;
        let mut court = Court {
            lesson,
            price: STEP_COST / (CAUTION * cost),
            case: round << 20,
        };
        court.hear(&mut self.starts, |start| &mut start.trial, &lesson.starts);
        for (node, traffic) in self.nodes.iter_mut().zip(&lesson.nodes) {
            court.hear(&mut node.steps, |step| &mut step.trial, &traffic.steps);
        }
        self.compact();
    }
}
