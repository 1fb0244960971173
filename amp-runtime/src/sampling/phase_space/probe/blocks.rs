//! A tree as an ordered list of blocks: all masses first, and then the splits.

use super::mass::{MassBlock, MassSum};
use crate::lanes::{Column, Mask};
use crate::sampling::phase_space::bounds::Bounds;
use crate::sampling::phase_space::tree::Tree;
use crate::sampling::phase_space::{PhaseSpace, Points, SplitBlock};
use amp_process::Legs;

/// Turns one coordinate of a probe into one variable.
pub enum Block {
    Mass(MassBlock),
    Split(SplitBlock),
}

impl Tree {
    /// For a probe, which must draw the mass at a singularity first. Each mass is limited by those
    /// drawn before it, and by the cuts.
    pub(super) fn blocks(&self, bounds: &Bounds, all: Legs) -> Vec<Block> {
        let mut drawn = vec![all];
        let mut blocks = Vec::new();
        for (set, shape) in self.masses.iter().copied() {
            let (mut inside, mut beside) = (MassSum::default(), MassSum::default());
            self.parts(set)
                .into_iter()
                .for_each(|part| self.least(part, &drawn, bounds, &mut inside));
            let mut within = set;
            while !drawn.contains(&within) {
                let sibling = self.sibling(within);
                self.least(sibling, &drawn, bounds, &mut beside);
                within |= sibling;
            }
            let rest = all ^ set;
            let recoils = within == all && rest.count_ones() == 1 && bounds.mass[rest].least == 0.0;
            let recoil = if recoils {
                bounds.energy[rest.trailing_zeros() as usize]
            } else {
                0.0
            };
            for sum in [&mut inside, &mut beside] {
                sum.drawn.sort_unstable();
            }
            blocks.push(Block::Mass(MassBlock {
                set,
                shape,
                inside,
                within,
                beside,
                allowed: bounds.mass[set],
                recoil,
            }));
            drawn.push(set);
        }
        blocks.extend(self.splits.iter().cloned().map(Block::Split));
        blocks
    }

    fn parts(&self, set: Legs) -> [Legs; 2] {
        let split = self
            .splits
            .iter()
            .find(|split| split.first | split.second == set)
            .expect("each parent has a split");
        [split.first, split.second]
    }

    fn sibling(&self, set: Legs) -> Legs {
        let split = self
            .splits
            .iter()
            .find(|split| split.first == set || split.second == set)
            .expect("each part has a split");
        (split.first | split.second) ^ set
    }

    /// Adds the least mass that `set` can have, given those drawn.
    fn least(&self, set: Legs, drawn: &[Legs], bounds: &Bounds, sum: &mut MassSum) {
        if drawn.contains(&set) {
            sum.drawn.push(set);
        } else if drawn.iter().any(|inner| inner & !set == 0) {
            self.parts(set)
                .into_iter()
                .for_each(|part| self.least(part, drawn, bounds, sum));
        } else {
            sum.fixed += bounds.mass[set].least;
        }
    }
}

impl PhaseSpace {
    /// Makes the momenta of all lanes by one tree, once the points have their √s and their boost.
    pub(super) fn build<'a, 'b>(
        &mut self,
        blocks: impl Iterator<Item = (&'a Block, &'b Column)>,
        uniform: &mut impl FnMut() -> Column,
        points: &mut Points,
    ) -> Mask {
        let mut valid = self.begin(points);
        let draft = &mut self.draft;
        for (block, u) in blocks {
            valid &= match block {
                Block::Mass(block) => block.forward(u, &mut draft.invariants, &draft.slack),
                Block::Split(block) => block.forward(u, &uniform(), draft),
            };
        }
        for (leg, p) in points.momenta_mut().iter_mut().enumerate().skip(2) {
            *p = draft.momentum[1 << leg];
        }
        self.finish(points);
        valid
    }
}
