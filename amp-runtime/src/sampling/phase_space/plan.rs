//! All the channels of a process, as one graph.
//!
//! A channel is a binary tree: the final state splits in two systems, and each of those again.
//! Channels share their subtrees as diagrams share their currents, so a graph of hundreds of
//! splittings holds a million trees (Gleisberg and Höche, arXiv:0808.3674).

use super::mapping::Shape;
use super::split::SplitBlock;
use super::system::System;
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

/// Where a tree begins: the whole final state, and how the energy that radiation leaves is drawn.
#[derive(Clone, Debug)]
pub struct Root {
    pub system: usize,
    pub loss: Option<Shape>,
    pub importance: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub roots: Vec<Root>,
    pub systems: Vec<(System, Vec<Splitting>)>,
    pub splits: Vec<SplitBlock>,
    /// The splits by the two sets that they part.
    known: HashMap<[amp_process::Legs; 2], Vec<usize>>,
}

impl Plan {
    pub fn add_system(&mut self, system: System) -> usize {
        self.systems.push((system, Vec::new()));
        self.systems.len() - 1
    }

    pub fn add_root(&mut self, system: usize, loss: Option<Shape>, importance: f64) {
        let is_same = |root: &&mut Root| root.system == system && root.loss == loss;
        match self.roots.iter_mut().find(is_same) {
            Some(root) => root.importance = root.importance.max(importance),
            None => self.roots.push(Root {
                system,
                loss,
                importance,
            }),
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

    /// Adds a splitting to a system. A mass that is given goes first, and then the narrower peak.
    /// Two resonances come in both orders, since only one of them may fit into the parent.
    pub fn add_splitting(&mut self, parent: usize, mut splitting: Splitting) {
        let sharpness = |part: &usize| match self.systems[*part].0.shape {
            None => 0.0,
            Some(Shape::Shoulders { width, .. }) => 0.5 * width,
            Some(Shape::Resonance { width, .. }) => width,
            Some(Shape::Recoil { .. }) => f64::INFINITY,
            Some(_) => 1e9 * f64::from(self.systems[*part].0.set.count_ones()),
        };
        splitting
            .parts
            .sort_by(|a, b| sharpness(a).total_cmp(&sharpness(b)));
        let [first, second] = splitting.parts;
        let is_resonance = |part: usize| {
            let System { shape, least, .. } = self.systems[part].0;
            // The window of a chain's resonance leaves it no way to be far off its pole.
            matches!(shape, Some(Shape::Resonance { mass, .. }) if least < 0.5 * mass)
        };
        let both_orders = is_resonance(first) && is_resonance(second);
        let reversed = both_orders.then(|| Splitting {
            parts: [second, first],
            ..splitting.clone()
        });
        let own = &mut self.systems[parent].1;
        for new in std::iter::once(splitting).chain(reversed) {
            let is_same = |old: &&mut Splitting| old.split == new.split && old.parts == new.parts;
            match own.iter_mut().find(is_same) {
                Some(old) => old.importance = old.importance.max(new.importance),
                None => own.push(new),
            }
        }
    }
}
