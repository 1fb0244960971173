//! Finds the decays of one particle that have a part in common, which would count twice.
//!
//! Their lines can differ in many ways that change nothing, so their diagrams are compared. Each is a
//! tree from the parent down to the final particles, with the coupling orders of its vertices.

use super::dealing::Decays;
use super::stage::{Stage, outgoing};
use crate::diagrams::{Diagram, Externals, Legs, MAX_DIAGRAMS, Powers, add_powers, particles};
use crate::model::{Model, Orders, ParticleId};
use crate::syntax::Polarisation;
use amp_process::{Overlap, Split};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Tree {
    particle: ParticleId,
    polarisation: Option<Polarisation>,
    /// Whether the line has it decay.
    is_resonance: bool,
    /// Of each order of the model, at the vertex where it splits.
    orders: Powers,
    /// Sorted. A final particle has none.
    branches: Vec<Tree>,
}

/// All that the rate of a decay is made of. Two decays with equal content are the same.
#[derive(PartialEq)]
struct Content {
    trees: BTreeSet<Tree>,
    /// The powers of the orders in the square.
    squares: BTreeSet<Powers>,
    /// The particles whose lines are left out near their poles.
    vetoed: BTreeSet<ParticleId>,
}

/// A tree of one stage, with the powers that its vertices there have.
#[derive(Clone)]
struct Counted {
    tree: Tree,
    /// One for each bound of the stage, and one for each order of the model.
    bounded: Powers,
    orders: Powers,
}

fn powers_of(model: &Model, orders: &Orders) -> Powers {
    (0..model.orders.len())
        .map(|order| orders.power(order))
        .collect()
}

impl Content {
    fn of(model: &Model, stage: &Stage) -> Result<Self, String> {
        let mut by_leg: BTreeMap<Legs, Vec<Counted>> = BTreeMap::new();
        let zero = powers_of(model, &Orders::default());
        let mut squares_below = BTreeSet::from([zero.clone()]);
        let mut vetoed = BTreeSet::from_iter(stage.vetoed.iter().map(|line| line.particle));
        for (at, branch) in stage.products.iter().enumerate() {
            let trees = match &branch.decay {
                Some(decay) => {
                    let Self {
                        trees,
                        squares,
                        vetoed: below,
                    } = Self::of(model, decay)?;
                    vetoed.extend(below);
                    squares_below = sums(&squares_below, &squares);
                    let polarisation = branch.polarisation;
                    trees
                        .into_iter()
                        .map(|tree| Tree {
                            polarisation,
                            ..tree
                        })
                        .collect()
                }
                None => BTreeSet::from([Tree {
                    particle: branch.particle,
                    polarisation: branch.polarisation,
                    is_resonance: false,
                    orders: Vec::new(),
                    branches: Vec::new(),
                }]),
            };
            let counted = |tree: Tree| Counted {
                tree,
                bounded: stage.bounds.zero(),
                orders: zero.clone(),
            };
            by_leg.insert(4 << at, trees.into_iter().map(counted).collect());
        }
        let mut all = Vec::new();
        for diagram in stage.diagrams.iter() {
            all.extend(trees(model, stage, diagram, by_leg.clone())?);
            check_size(all.len())?;
        }
        all.retain(|own| stage.bounds.admit(&own.bounded));

        let kinds: BTreeSet<(&Powers, &Powers)> =
            all.iter().map(|own| (&own.bounded, &own.orders)).collect();
        let partners = |own: &Counted| -> Vec<Powers> {
            let interfering = kinds
                .iter()
                .filter(|(other, _)| stage.bounds.interfere(&own.bounded, other));
            interfering
                .map(|(_, orders)| add_powers(&own.orders, orders))
                .collect()
        };
        let resonance = |own: &Counted| Tree {
            is_resonance: true,
            ..own.tree.clone()
        };
        Ok(Self {
            vetoed,
            squares: sums(&squares_below, &all.iter().flat_map(partners).collect()),
            trees: all
                .iter()
                .filter(|own| !partners(own).is_empty())
                .map(resonance)
                .collect(),
        })
    }

    /// Each way in which the two overlap, as the splits that must be open for it. With none they
    /// overlap whatever the masses.
    fn common(&self, other: &Self, model: &Model) -> BTreeSet<Vec<Split>> {
        let mut ways = BTreeSet::new();
        let may_share_square = !self.squares.is_disjoint(&other.squares);
        for (a, b) in self
            .trees
            .iter()
            .flat_map(|a| other.trees.iter().map(move |b| (a, b)))
        {
            let Some(mut splits) = a.meets(b, model) else {
                continue;
            };
            // `t > b w+` and `t > b e+ ve $ w+` are the peak and the rest.
            let is_vetoed = |split: &Split| {
                self.vetoed.contains(&split.parent) || other.vetoed.contains(&split.parent)
            };
            if splits.iter().any(is_vetoed) {
                continue;
            }
            if !splits.is_empty() {
                splits.extend([a.split(), b.split()]);
                ways.insert(splits);
            } else if may_share_square {
                return BTreeSet::from([splits]);
            }
        }
        ways
    }
}

fn sums(a: &BTreeSet<Powers>, b: &BTreeSet<Powers>) -> BTreeSet<Powers> {
    let pairs = a.iter().flat_map(|a| b.iter().map(move |b| (a, b)));
    pairs.map(|(a, b)| add_powers(a, b)).collect()
}

fn check_size(count: usize) -> Result<(), String> {
    if count > MAX_DIAGRAMS {
        return Err(format!(
            "this chain has more than the limit of {MAX_DIAGRAMS} diagrams"
        ));
    }
    Ok(())
}

/// One for each choice of the orders at its vertices, and of a tree for each leg.
fn trees(
    model: &Model,
    stage: &Stage,
    diagram: &Diagram,
    mut by_legs: BTreeMap<Legs, Vec<Counted>>,
) -> Result<Vec<Counted>, String> {
    let products = stage.products.iter().map(|branch| branch.particle);
    let outgoing = &outgoing(model, &stage.incoming, products);
    let externals = Externals { model, outgoing };
    for vertex in externals.vertices(diagram) {
        let (last, branches) = vertex.split_last().expect("a vertex has lines");
        let stem = externals.reversed(*last);
        let terms = model
            .vertex(&particles(&vertex))
            .into_iter()
            .flat_map(|own| &own.terms);
        let kinds: BTreeSet<(Powers, Powers)> = terms
            .filter_map(|term| {
                Some((
                    stage.bounds.of_term(term, None)?,
                    powers_of(model, &term.orders),
                ))
            })
            .collect();
        let bare = |(bounded, orders): (Powers, Powers)| Counted {
            tree: Tree {
                particle: stem.particle,
                polarisation: None,
                is_resonance: false,
                orders: orders.clone(),
                branches: Vec::new(),
            },
            bounded,
            orders,
        };
        let mut grown: Vec<Counted> = kinds.into_iter().map(bare).collect();
        for branch in branches {
            let choices = by_legs.remove(&branch.legs).unwrap_or_default();
            check_size(grown.len() * choices.len())?;
            grown = grown
                .iter()
                .flat_map(|own| choices.iter().map(|choice| own.with(choice)))
                .collect();
        }
        by_legs.insert(stem.legs, grown);
    }
    Ok(by_legs.into_values().flatten().collect())
}

impl Counted {
    fn with(&self, branch: &Self) -> Self {
        let mut tree = self.tree.clone();
        tree.branches.push(branch.tree.clone());
        tree.branches.sort();
        Self {
            tree,
            bounded: add_powers(&self.bounded, &branch.bounded),
            orders: add_powers(&self.orders, &branch.orders),
        }
    }
}

impl Tree {
    fn final_particles(&self) -> Vec<ParticleId> {
        match &self.branches[..] {
            [] => vec![self.particle],
            branches => branches.iter().flat_map(Self::final_particles).collect(),
        }
    }

    fn split(&self) -> Split {
        Split {
            parent: self.particle,
            products: self.final_particles(),
        }
    }

    /// Whether the two can give the same events. A final particle stands for all that it decays to,
    /// so it meets a line that resonates. The splits of those lines are returned.
    fn meets(&self, other: &Self, model: &Model) -> Option<Vec<Split>> {
        let both = self.polarisation.zip(other.polarisation);
        if self.particle != other.particle || both.is_some_and(|(a, b)| !a.overlaps(b)) {
            return None;
        }
        let resonating = |line: &Self| {
            (line.is_resonance || model[line.particle].unstable).then(|| vec![line.split()])
        };
        match (self.branches.len(), other.branches.len()) {
            (0, 0) => Some(Vec::new()),
            (0, _) => resonating(other),
            (_, 0) => resonating(self),
            (ours, theirs) if ours != theirs || self.orders != other.orders => None,
            _ => pair_off(&self.branches, &Vec::from_iter(&other.branches), model),
        }
    }
}

/// The same for two lists of equal length, in any order.
fn pair_off(ours: &[Tree], theirs: &[&Tree], model: &Model) -> Option<Vec<Split>> {
    let Some((first, rest)) = ours.split_first() else {
        return Some(Vec::new());
    };
    (0..theirs.len()).find_map(|at| {
        let splits = first.meets(theirs[at], model)?;
        let others = [&theirs[..at], &theirs[at + 1..]].concat();
        Some([splits, pair_off(rest, &others, model)?].concat())
    })
}

/// Makes one of the decays of a particle that are the same, and refuses those that have a part in
/// common. Where that hangs on the masses, it is left to the runtime. `decays` has a list for each
/// decay of the line.
pub fn reconcile<'a>(model: &Model, decays: &mut Decays<'a>) -> Result<Vec<Overlap>, String> {
    let mut overlaps = Vec::new();
    if decays.iter().flatten().count() < 2 {
        return Ok(overlaps);
    }
    let mut earlier: Vec<(Rc<Stage>, Content)> = Vec::new();
    for list in decays.iter_mut().flatten() {
        let mut new = Vec::new();
        for stage in list {
            let content = Content::of(model, stage)?;
            if let Some((same, _)) = earlier.iter().find(|(_, other)| *other == content) {
                *stage = same.clone();
                continue;
            }
            for (other, theirs) in &earlier {
                for splits in content.common(theirs, model) {
                    let [first, second] = [other, stage].map(|own| own.notation(model, &|id| id));
                    let message = format!(
                        "the decays `{first}` and `{second}` overlap, and what they share would count twice; \
                         leave one out, or restrict them so that they have no diagram in common"
                    );
                    if splits.is_empty() {
                        return Err(message);
                    }
                    overlaps.push(Overlap { splits, message });
                }
            }
            new.push((stage.clone(), content));
        }
        earlier.extend(new);
    }
    Ok(overlaps)
}
