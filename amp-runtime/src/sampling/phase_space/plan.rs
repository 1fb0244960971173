//! All the channels of a process, as one graph.
//!
//! A channel is a binary tree: the final state splits in two systems, and each of those again.
//! Channels share their subtrees as diagrams share their currents, so a graph of hundreds of
//! splittings holds a million trees (Gleisberg and Höche, arXiv:0808.3674).

use super::collision::Source;
use super::mapping::Shape;
use super::ring::Ring;
use super::split::SplitBlock;
use super::system::System;
use amp_process::Legs;
use std::collections::HashMap;

/// One way for a system to split.
#[derive(Clone, Debug)]
pub struct Splitting {
    /// By position in the plan, as are the parts.
    pub split: usize,
    /// In the order in which their masses are drawn.
    pub parts: [usize; 2],
    /// The least energy in the laboratory of a part that is one massless leg, or else zero.
    pub energy: f64,
    /// A guess at how often it is needed.
    pub importance: f64,
}

/// A system with all the ways in which it splits.
#[derive(Clone, Debug)]
pub struct Branching {
    pub system: System,
    pub splittings: Vec<Splitting>,
}

/// Where a tree begins: the whole final state, and how the energy that radiation leaves is drawn.
#[derive(Clone, Debug)]
pub struct Root {
    pub system: usize,
    pub loss: Option<Shape>,
    pub source: Source,
    pub importance: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub roots: Vec<Root>,
    pub systems: Vec<Branching>,
    pub splits: Vec<SplitBlock>,
    /// The splits by the two sets that they part.
    known: HashMap<[Legs; 2], Vec<usize>>,
}

/// Shoulders go before a resonance of the same width, as if theirs were this share of it.
const SHOULDER_WIDTH: f64 = 0.5;
/// A resonance whose least mass is above this share of its pole cannot be far off that.
const NEAR_THE_POLE: f64 = 0.5;
/// The products of a parent that is lighter than this share of √s follow it so closely that their
/// azimuth seldom takes them into a ring.
const WIDE_DECAY: f64 = 0.005;

/// The order in which masses are drawn. What comes later gets the room that is left.
#[derive(PartialEq, PartialOrd)]
enum Turn {
    Given,
    /// The narrower first.
    Peak {
        width: f64,
    },
    /// The smaller system first.
    Smooth {
        legs: u32,
    },
    /// It is measured from the end of its room, and so needs the other mass.
    Recoil,
}

impl Turn {
    fn of(system: System) -> Self {
        match system.shape {
            None => Self::Given,
            Some(Shape::Shoulders { width, .. }) => Self::Peak {
                width: SHOULDER_WIDTH * width,
            },
            Some(Shape::Resonance { width, .. }) => Self::Peak { width },
            Some(Shape::Recoil { .. }) => Self::Recoil,
            Some(_) => Self::Smooth {
                legs: system.set.count_ones(),
            },
        }
    }
}

/// Whether it is a resonance that can be far below its pole. The window of a chain allows no such thing.
fn can_give_way(system: System) -> bool {
    matches!(system.shape, Some(Shape::Resonance { mass, .. }) if system.least < NEAR_THE_POLE * mass)
}

/// About the least mass at which many of its points lie.
fn typical_mass(system: System) -> f64 {
    match system.shape {
        None | Some(Shape::Pole { .. }) => system.least,
        Some(Shape::Resonance { mass, .. } | Shape::Shoulders { mass, .. }) => {
            mass.max(system.least)
        }
        Some(Shape::Flat | Shape::Recoil { .. }) => system.most,
    }
}

impl Plan {
    pub fn add_system(&mut self, system: System) -> usize {
        self.systems.push(Branching {
            system,
            splittings: Vec::new(),
        });
        self.systems.len() - 1
    }

    pub fn add_root(&mut self, system: usize, loss: Option<Shape>, importance: f64) {
        let is_same = |root: &&mut Root| root.system == system && root.loss == loss;
        match self.roots.iter_mut().find(is_same) {
            Some(root) => root.importance = root.importance.max(importance),
            None => self.roots.push(Root {
                system,
                loss,
                source: Source::Beams,
                importance,
            }),
        }
    }

    /// Gives each root a twin, whose beams are aimed at narrow peaks.
    pub fn add_aimed_roots(&mut self) {
        let twin = |root: &Root| Root {
            source: Source::Peaks,
            ..root.clone()
        };
        self.roots
            .extend(Vec::from_iter(self.roots.iter().map(twin)));
    }

    /// Draws within the first ring that all trees can keep to. If only some did, those would pass
    /// the cut far more often, and hide the peaks that only the others have.
    pub fn keep_to_ring(&mut self, mut rings: impl Iterator<Item = Ring>, all: Legs, sqrt_s: f64) {
        let has_part =
            |split: &SplitBlock, ring: &Ring| [split.first, split.second].contains(&ring.legs);
        let keeps_to = |ring: &Ring, Branching { system, splittings }: &Branching| {
            let holds = |set: Legs| ring.legs & !set == 0 && ring.legs != set;
            let is_wide = system.set == all || typical_mass(*system) > WIDE_DECAY * sqrt_s;
            let splits = splittings
                .iter()
                .map(|splitting| &self.splits[splitting.split]);
            let mut parting = splits
                .filter(|split| holds(system.set) && !holds(split.first) && !holds(split.second));
            parting.all(|split| has_part(split, ring) && split.takes_ring(all) && is_wide)
        };
        if let Some(ring) = rings.find(|ring| self.systems.iter().all(|own| keeps_to(ring, own))) {
            let splits = self
                .splits
                .iter_mut()
                .filter(|split| has_part(split, &ring));
            splits.for_each(|split| split.ring = Some(ring));
        }
    }

    /// The position of a split, which is added if it is new.
    pub fn split(&mut self, split: SplitBlock) -> usize {
        let similar = self.known.entry([split.first, split.second]).or_default();
        if let Some(at) = similar.iter().find(|at| self.splits[**at] == split) {
            return *at;
        }
        similar.push(self.splits.len());
        self.splits.push(split);
        self.splits.len() - 1
    }

    /// Adds a splitting to a system, with its parts in their turns. Two resonances come in both
    /// orders, since only one of them may fit into the parent.
    pub fn add_splitting(&mut self, parent: usize, mut splitting: Splitting) {
        let [first, second] = splitting.parts.map(|part| self.systems[part].system);
        if Turn::of(second) < Turn::of(first) {
            splitting.parts.reverse();
        }
        self.systems[parent].add(splitting.clone());
        if can_give_way(first) && can_give_way(second) {
            splitting.parts.reverse();
            self.systems[parent].add(splitting);
        }
    }
}

impl Branching {
    /// One that it has already keeps the greater importance.
    fn add(&mut self, new: Splitting) {
        let is_same = |old: &&mut Splitting| old.split == new.split && old.parts == new.parts;
        match self.splittings.iter_mut().find(is_same) {
            Some(old) => old.importance = old.importance.max(new.importance),
            None => self.splittings.push(new),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const W: Shape = Shape::Resonance {
        mass: 80.0,
        width: 2.0,
    };
    const HIGGS: Shape = Shape::Resonance {
        mass: 125.0,
        width: 0.004,
    };

    /// The orders in which parts 0 and 1 are drawn, if they have these shapes and this least mass.
    fn orders(shapes: [Option<Shape>; 2], least: f64) -> Vec<[usize; 2]> {
        let mut plan = Plan::default();
        let mut add = |set, shape| {
            plan.add_system(System {
                set,
                shape,
                least,
                most: 500.0,
            })
        };
        let [first, second] = shapes;
        let parts = [add(0b00_1100, first), add(0b11_0000, second)];
        let parent = add(0b11_1100, None);
        for _diagram in 0..2 {
            plan.add_splitting(
                parent,
                Splitting {
                    split: 0,
                    parts,
                    energy: 0.0,
                    importance: 1.0,
                },
            );
        }
        let splittings = plan.systems[parent].splittings.iter();
        splittings.map(|splitting| splitting.parts).collect()
    }

    #[test]
    fn a_given_mass_goes_first_and_a_recoil_last() {
        let (flat, recoil) = (Some(Shape::Flat), Some(Shape::Recoil { floor: 1.0 }));
        assert_eq!(orders([Some(W), None], 0.0), [[1, 0]]);
        assert_eq!(orders([flat, Some(W)], 0.0), [[1, 0]]);
        assert_eq!(orders([flat, recoil], 0.0), [[0, 1]]);
    }

    #[test]
    fn two_resonances_take_turns_unless_held_near_their_poles() {
        assert_eq!(orders([Some(W), Some(HIGGS)], 0.0), [[1, 0], [0, 1]]);
        assert_eq!(orders([Some(W), Some(HIGGS)], 70.0), [[1, 0]]);
    }
}
