//! Numbers the spin configurations of a set of legs. The last leg varies fastest.

use crate::diagrams::{ByLeg, Externals, Legs, members};

/// The number of states of each of these legs.
pub fn states(externals: Externals, legs: Legs) -> Vec<usize> {
    let particles = members(legs).map(|leg| &externals.model[externals.outgoing[leg]]);
    particles.map(|particle| particle.states()).collect()
}

/// The configurations of all legs in the order of a kernel's outputs: pass by pass, those that are
/// `alive` within a pass.
pub fn by_pass(externals: Externals, looped: Legs, alive: &[bool]) -> Vec<usize> {
    let (spins, all) = (Spins::new(externals, 0), externals.all());
    let pass = spins.projection(all, looped);
    let within = spins.projection(all, all ^ looped);
    let mut kept: Vec<usize> = (0..spins.count(all))
        .filter(|k| alive[within[*k]])
        .collect();
    kept.sort_by_key(|k| pass[*k]);
    kept
}

pub struct Spins(ByLeg<usize>);

impl Spins {
    /// Within one pass of a kernel, each of the `looped` legs has a single state.
    pub fn new(externals: Externals, looped: Legs) -> Self {
        Self(externals.outgoing.map(|leg, id| match looped >> leg & 1 {
            0 => externals.model[*id].states(),
            _ => 1,
        }))
    }

    pub fn count(&self, legs: Legs) -> usize {
        members(legs).map(|leg| self.0[leg]).product()
    }

    /// For each configuration of `whole`, that of its subset `part`.
    pub fn projection(&self, whole: Legs, part: Legs) -> Vec<usize> {
        members(whole).fold(vec![0], |indices, leg| {
            let (states, kept) = (self.0[leg], part >> leg & 1 == 1);
            indices
                .iter()
                .flat_map(|index| {
                    (0..states).map(move |state| if kept { index * states + state } else { *index })
                })
                .collect()
        })
    }
}
