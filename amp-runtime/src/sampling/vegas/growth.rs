//! Gives the busiest trees grids of their own.
//!
//! Shared nodes learn quickly, but know nothing of where they stand: a W decays alike whether it
//! goes forward or backward. So a step that carries enough points is halved by its angle, and each
//! half gets its own copy of its parts. That leaves the density as it is. The copies then learn
//! what holds in their half, and so the correlations.

use super::{Sampler, Start, Step};

/// A start is halved by its radiation only if it has so many times the least share, since that
/// matters less than the angles that follow.
const START_HALVING: f64 = 4.0;
/// A step is halved if each half still has the least share.
const STEP_HALVING: f64 = 2.0;

impl Sampler {
    /// Whatever has more than the share `least` of the points gets its own parts.
    pub fn grow(&mut self, least: f64) {
        for start in std::mem::take(&mut self.starts) {
            let halves = start
                .radiation
                .as_ref()
                .filter(|_| start.weight > START_HALVING * least);
            let pieces = match halves.map(|radiation| radiation.loss.halves()) {
                None => vec![start],
                Some(halves) => Vec::from(halves.map(|loss| {
                    let mut half = Start {
                        weight: 0.5 * start.weight,
                        ..start.clone()
                    };
                    half.radiation
                        .iter_mut()
                        .for_each(|own| own.loss = loss.clone());
                    half
                })),
            };
            for mut piece in pieces {
                piece.node = self.own_copy(piece.node, piece.weight, least);
                self.starts.push(piece);
            }
        }
        self.compact();
    }

    /// The node that serves a parent with the share `flow` of all points.
    fn own_copy(&mut self, node: usize, flow: f64, least: f64) -> usize {
        if flow < least || self.nodes[node].steps.is_empty() {
            return node;
        }
        let mut copy = self.nodes[node].clone();
        for step in std::mem::take(&mut copy.steps) {
            let has_more = step
                .parts
                .iter()
                .any(|part| !self.nodes[*part].steps.is_empty());
            let pieces = if has_more && flow * step.weight > STEP_HALVING * least {
                Vec::from(step.grid.halves().map(|grid| Step {
                    weight: 0.5 * step.weight,
                    grid,
                    ..step.clone()
                }))
            } else {
                vec![step]
            };
            for mut piece in pieces {
                piece.trial = Default::default();
                piece.parts = piece
                    .parts
                    .map(|part| self.own_copy(part, flow * piece.weight, least));
                copy.steps.push(piece);
            }
        }
        self.nodes.push(copy);
        self.nodes.len() - 1
    }
}
