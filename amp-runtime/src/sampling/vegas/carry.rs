//! Takes a trained sampler to other parameters.
//!
//! Its grids are densities of mapped variables, such as the arctangent of a Breit-Wigner. So they follow a peak
//! once the mappings have the new masses and widths, which are those of the untrained sampler there.

use super::{Node, Sampler, Start, Step};
use std::mem::discriminant;

/// What was learnt of one term.
#[derive(Clone)]
pub struct Learnt {
    pub untrained: Sampler,
    pub trained: Sampler,
    /// The mean of |w|.
    pub size: f64,
    /// The least share of the points for which a part has grids of its own.
    pub finest: f64,
}

/// What was learnt at the last point of a scan that had training.
#[derive(Clone)]
pub struct Anchor {
    pub terms: Vec<Learnt>,
    /// Of the weights, relative to the square of their mean.
    pub variance: f64,
}

fn all_alike<T>(ours: &[T], theirs: &[T], is_alike: impl Fn(&T, &T) -> bool) -> bool {
    ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| is_alike(a, b))
}

/// The item of `new` that stands where this one does in `old`.
fn counterpart<T: PartialEq>(
    item: T,
    old: impl Iterator<Item = T>,
    new: impl Iterator<Item = T>,
) -> Option<T> {
    let found = old.zip(new).find(|(before, _)| *before == item);
    found.map(|(_, after)| after)
}

impl Sampler {
    /// The same with no guess at which channel matters.
    pub fn with_even_weights(&self) -> Self {
        let mut even = self.clone();
        even.starts.iter_mut().for_each(|start| start.weight = 1.0);
        let steps = even.nodes.iter_mut().flat_map(|node| &mut node.steps);
        steps.for_each(|step| step.weight = 1.0);
        even.normalise();
        even
    }

    /// Whether the two are one graph, with the same kind of mapping in each place.
    fn has_graph_of(&self, other: &Self) -> bool {
        let start = |a: &Start, b: &Start| {
            let kind = |own: &Start| own.radiation.as_ref().map(|own| discriminant(&own.shape));
            (a.node, a.source, kind(a)) == (b.node, b.source, kind(b))
        };
        let step = |a: &Step, b: &Step| {
            let key = |own: &Step| (own.split, own.parts, own.energy, own.azimuth.is_some());
            key(a) == key(b)
        };
        let node = |a: &Node, b: &Node| {
            let key = |own: &Node| (own.system.set, own.system.shape.as_ref().map(discriminant));
            key(a) == key(b) && all_alike(&a.steps, &b.steps, step)
        };
        all_alike(&self.starts, &other.starts, start)
            && all_alike(&self.nodes, &other.nodes, node)
            && all_alike(&self.splits, &other.splits, |a, b| {
                (a.first, a.second) == (b.first, b.second)
            })
    }
}

impl Learnt {
    /// The trained weights and grids, with the mappings and limits of another untrained sampler. None if that
    /// has other channels, as where a resonance has crossed a threshold.
    pub fn moved_to(&self, new: &Sampler) -> Option<Sampler> {
        let old = Some(&self.untrained).filter(|old| old.has_graph_of(new))?;
        let mut moved = self.trained.clone();
        for node in &mut moved.nodes {
            let [old, new] = [old, new].map(|own| own.nodes.iter().map(|node| node.system));
            node.system = counterpart(node.system, old, new)?;
        }
        for split in &mut moved.splits {
            *split = counterpart(&*split, old.splits.iter(), new.splits.iter())?.clone();
        }
        for radiation in moved.starts.iter_mut().flat_map(|own| &mut own.radiation) {
            let [old, new] = [old, new].map(|own| {
                let radiating = own.starts.iter().flat_map(|start| &start.radiation);
                radiating.map(|radiation| radiation.shape)
            });
            radiation.shape = counterpart(radiation.shape, old, new)?;
        }
        Some(moved)
    }
}
