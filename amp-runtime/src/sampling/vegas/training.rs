//! Adapts the weights and the grids to a lesson.
//!
//! Each moves by a power of what its points brought, over what they would bring if it were right.
//! The density that fits |w|^γ best goes as the γ-th root of that ratio; at γ = 2 this is the rule
//! of Lepage for grids, and of Kleiss and Pittau for weights.

use super::Sampler;
use super::grid::Grid;
use super::lesson::{Histogram, Lesson, POWERS, VARIANCE, Worth};
use crate::lanes::math::{exp, ln};

/// The part of a full move that is made, below the power 2 and from there on. All grids move at
/// once, so full moves overshoot; short ones take more iterations.
const EARLY_MOVE: f64 = 1.0;
const LATE_MOVE: f64 = 0.9;
/// The next iteration takes the highest power of the weights that this one found worth so many equal
/// entries. A higher power heeds the tail that unweighting pays for, and is noisier.
const ENOUGH_ENTRIES: f64 = 70.0;
/// It caps a weight where its entry would be worth so many of those.
const CAP: f64 = 5.0;
/// A weight moves half as far as the lesson says when that rests on so many independent entries.
const DOUBT: f64 = 3.0;
/// A bin of a grid is half trusted at so many entries for each step of the sampler, within these
/// limits. Less lets a grid learn narrow features sooner, and noise too; and the more grids there
/// are, the deeper is the worst hole that noise digs in one.
const GRID_DOUBT_A_STEP: f64 = 0.5;
const LEAST_GRID_DOUBT: f64 = 40.0;
const MOST_GRID_DOUBT: f64 = 300.0;
/// A sum of few entries mostly lacks its largest, so it counts with so many standard deviations more.
const OPTIMISM: f64 = 2.0;
/// This share of a node's points goes by the roots of the weights. That lets rare steps learn their
/// own grids, and takes points from the others; so it is held to a number of points an iteration.
const LEVELLING: f64 = 0.1;
const LEVELLED_POINTS: f64 = 2000.0;
/// The steps of a node together keep at least this share of its points, evenly.
const RESERVE: f64 = 0.02;

/// How far an iteration moves things.
#[derive(Clone, Copy)]
struct Move {
    exponent: f64,
    levelling: f64,
    grid_doubt: f64,
}

impl Move {
    fn grid(self, grid: &mut Grid, entries: &Histogram) {
        if let Some(evidence) = entries.evidence(grid) {
            grid.refine(&evidence, self.exponent, self.grid_doubt);
        }
    }

    /// Of the steps of a node, or of the starts, which together had so many independent entries.
    fn weights(self, mut weights: Vec<&mut f64>, worths: &[Worth], entries: f64) {
        let hoped = |worth: &Worth| worth.flow + OPTIMISM * worth.entries.error();
        let observed: f64 = worths.iter().map(hoped).sum();
        if observed <= 0.0 {
            return;
        }
        for (weight, worth) in weights.iter_mut().zip(worths) {
            let ratio = hoped(worth) / (observed * **weight);
            let trusted = (entries * ratio + DOUBT) / (entries + DOUBT);
            **weight *= exp(self.exponent * ln(trusted));
        }
        let sum: f64 = weights.iter().map(|weight| **weight).sum();
        let roots: f64 = weights.iter().map(|weight| weight.sqrt()).sum();
        for weight in weights {
            let level = weight.sqrt() / roots;
            *weight = (1.0 - self.levelling) * *weight / sum + self.levelling * level;
        }
    }
}

fn normalise(mut weights: Vec<&mut f64>) {
    for least in [RESERVE / weights.len() as f64, 0.0] {
        let total: f64 = weights.iter().map(|weight| **weight).sum();
        for weight in &mut weights {
            **weight = (**weight / total).max(least);
        }
    }
}

impl Sampler {
    pub(super) fn normalise(&mut self) {
        normalise(
            self.starts
                .iter_mut()
                .map(|start| &mut start.weight)
                .collect(),
        );
        for node in &mut self.nodes {
            normalise(node.steps.iter_mut().map(|step| &mut step.weight).collect());
        }
    }

    /// Whether it has learnt enough for its lessons to be those of the variance.
    pub fn is_ripe(&self) -> bool {
        self.power >= POWERS[VARIANCE]
    }

    /// One iteration of adaptation. If that may prune, `round` is its number, and `operations` the
    /// cost of the kernel.
    pub fn learn(&mut self, lesson: &Lesson, round: Option<u64>, operations: usize) {
        if !(lesson.total.sum > 0.0 && lesson.total.squares.is_finite()) {
            return;
        }
        self.adapt(lesson);
        if let Some(round) = round {
            self.prune(lesson, round, operations);
        }
        self.normalise();

        let mut powers = POWERS.into_iter().zip(lesson.moments).rev();
        let enough = powers.find(|(_, moments)| moments.effective() >= ENOUGH_ENTRIES);
        let (power, moments) = enough.unwrap_or((POWERS[0], lesson.moments[0]));
        self.power = power;
        self.cap = exp(ln(CAP * moments.squares / moments.sum) / power);
    }

    fn adapt(&mut self, lesson: &Lesson) {
        let part = if self.is_ripe() {
            LATE_MOVE
        } else {
            EARLY_MOVE
        };
        let by = Move {
            // Below γ = 1 the aim lies between the sampler and the integrand, and is taken as it is.
            exponent: part / self.power.max(1.0),
            levelling: LEVELLING.min(LEVELLED_POINTS / lesson.points),
            grid_doubt: (GRID_DOUBT_A_STEP * self.steps().count() as f64)
                .clamp(LEAST_GRID_DOUBT, MOST_GRID_DOUBT),
        };
        for (start, worth) in self.starts.iter_mut().zip(&lesson.starts) {
            if let Some(radiation) = &mut start.radiation {
                by.grid(&mut radiation.loss, &worth.entries);
                by.grid(&mut radiation.sharing, &worth.further);
            }
        }
        let weights = self.starts.iter_mut().map(|start| &mut start.weight);
        by.weights(weights.collect(), &lesson.starts, lesson.total.effective());

        for (node, traffic) in self.nodes.iter_mut().zip(&lesson.nodes) {
            if let Some(grid) = &mut node.grid
                && let Some(evidence) = traffic.evidence(grid)
            {
                grid.refine(&evidence, by.exponent, by.grid_doubt);
            }
            for (step, worth) in node.steps.iter_mut().zip(&traffic.steps) {
                by.grid(&mut step.grid, &worth.entries);
                if let Some(azimuth) = &mut step.azimuth {
                    by.grid(azimuth, &worth.further);
                }
            }
            let weights = node.steps.iter_mut().map(|step| &mut step.weight);
            by.weights(weights.collect(), &traffic.steps, traffic.flow.effective());
        }
    }
}
