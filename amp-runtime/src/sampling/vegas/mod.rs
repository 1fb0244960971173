//! The adaptive density of all channels: a plan, with a weight for each splitting, and a grid for
//! each angle and each mass.
//!
//! The density of a system is the sum over its splittings,
//!
//! g(A) = Σ α(A → B C) · g_angle · g_mass(B) g(B) · g_mass(C) g(C),
//!
//! with g = 1 for a leg. So a point costs one term for each splitting, and not one for each tree.

mod carry;
mod credit;
mod density;
mod draw;
mod grid;
mod growth;
mod lesson;
mod pruning;
mod training;

pub use carry::{Anchor, Learnt};
pub use density::Densities;
pub use draw::{Drawer, Workspace};
pub use grid::Grid;
pub use lesson::Lesson;
pub use pruning::{POINT_COST, Trial};

use crate::sampling::phase_space::{
    Branching, Plan, Root, Shape, Source, SplitBlock, Splitting, System,
};
use grid::{COARSE, FINE};
use serde::{Deserialize, Serialize};

/// A root of the plan.
#[derive(Clone, Serialize, Deserialize)]
pub struct Start {
    pub weight: f64,
    pub node: usize,
    pub radiation: Option<Radiation>,
    pub source: Source,
    pub trial: Trial,
}

/// How the beams lose energy, and which of them does.
#[derive(Clone, Serialize, Deserialize)]
pub struct Radiation {
    pub shape: Shape,
    pub loss: Grid,
    pub sharing: Grid,
}

/// A system of the plan.
#[derive(Clone, Serialize, Deserialize)]
pub struct Node {
    pub system: System,
    /// For its mass, unless that is given.
    pub grid: Option<Grid>,
    /// Their weights add up to one. A leg has none.
    pub steps: Vec<Step>,
}

/// A splitting of the plan.
#[derive(Clone, Serialize, Deserialize)]
pub struct Step {
    pub weight: f64,
    pub split: usize,
    /// For the polar angle.
    pub grid: Grid,
    /// For |φ| / π, if the split can invert that.
    pub azimuth: Option<Grid>,
    /// The nodes, in the order in which their masses are drawn.
    pub parts: [usize; 2],
    /// The least energy of the first part, if that limits the mass of the second.
    pub energy: f64,
    pub trial: Trial,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Sampler {
    pub starts: Vec<Start>,
    /// Parts before their parents.
    pub nodes: Vec<Node>,
    pub splits: Vec<SplitBlock>,
    /// The next iteration learns from this power of the weights.
    pub power: f64,
    /// Above this weight an entry grows only as the weight itself, so that no single point
    /// outweighs all others.
    pub cap: f64,
}

impl Sampler {
    /// With grids that know nothing yet, and weights from the plan's guesses.
    pub fn new(plan: Plan) -> Self {
        let [coarse, fine] = [COARSE, FINE].map(Grid::flat);
        let [coarse_tails, fine_tails] = [COARSE, FINE].map(Grid::with_tails);
        let all = plan
            .systems
            .iter()
            .fold(0, |all, branching| all | branching.system.set);
        let start = |root: Root| Start {
            weight: root.importance,
            node: root.system,
            source: root.source,
            radiation: root.loss.map(|shape| Radiation {
                shape,
                loss: fine.clone(),
                sharing: coarse.clone(),
            }),
            trial: Trial::default(),
        };
        let step = |splitting: Splitting| {
            let split = &plan.splits[splitting.split];
            let grid = if split.angle.is_steep() {
                &coarse_tails
            } else {
                &coarse
            };
            Step {
                weight: splitting.importance,
                split: splitting.split,
                grid: grid.clone(),
                azimuth: split.has_azimuth(all).then(|| coarse.clone()),
                parts: splitting.parts,
                energy: splitting.energy,
                trial: Trial::default(),
            }
        };
        let node = |Branching { system, splittings }| Node {
            system,
            grid: system.shape.map(|shape| match shape {
                Shape::Resonance { .. } => fine_tails.clone(),
                _ => fine.clone(),
            }),
            steps: splittings.into_iter().map(step).collect(),
        };
        let mut sampler = Self {
            starts: plan.roots.into_iter().map(start).collect(),
            nodes: plan.systems.into_iter().map(node).collect(),
            splits: plan.splits,
            power: lesson::POWERS[0],
            cap: f64::MAX,
        };
        sampler.compact();
        sampler.normalise();
        sampler
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.nodes.iter().flat_map(|node| &node.steps)
    }

    /// Keeps only the nodes and splits that a start leads to, and puts parts before their parents.
    fn compact(&mut self) {
        let mut is_reached = vec![false; self.nodes.len()];
        let mut pending: Vec<usize> = self.starts.iter().map(|start| start.node).collect();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_reached[node], true) {
                pending.extend(self.nodes[node].steps.iter().flat_map(|step| step.parts));
            }
        }
        let mut position = vec![0; self.nodes.len()];
        let mut kept: Vec<(usize, Node)> = self.nodes.drain(..).enumerate().collect();
        kept.retain(|(old, _)| is_reached[*old]);
        kept.sort_by_key(|(_, node)| node.system.set.count_ones());
        for (new, (old, node)) in kept.into_iter().enumerate() {
            position[old] = new;
            self.nodes.push(node);
        }
        for start in &mut self.starts {
            start.node = position[start.node];
        }

        let (mut splits, mut moved) = (Vec::new(), vec![None; self.splits.len()]);
        for step in self.nodes.iter_mut().flat_map(|node| &mut node.steps) {
            step.parts = step.parts.map(|part| position[part]);
            step.split = *moved[step.split].get_or_insert_with(|| {
                splits.push(self.splits[step.split].clone());
                splits.len() - 1
            });
        }
        self.splits = splits;
    }
}
