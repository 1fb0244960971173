//! Joins the stages of a subprocess into one list of legs and of diagrams.
//!
//! Each diagram is one of the production with one of each decay in the place of a leg. The sum
//! over the spins of a resonance is so in its propagator, which keeps all correlations.

use super::stage::{Stage, identities, outgoing};
use super::{Process, Scope};
use crate::diagrams::{
    Bounds, ByLeg, Diagram, Externals, Legs, Line, MAX_DIAGRAMS, MAX_LEGS, members,
};
use crate::model::ParticleId;
use crate::syntax::{Notation, Polarisation};
use amp_process::Overlap;
use syn::Ident;

/// The legs and resonances of the stages so far.
#[derive(Default)]
struct Joined {
    products: Vec<ParticleId>,
    polarisations: Vec<Option<Polarisation>>,
    chain: Vec<Line>,
    polarised_resonances: Vec<(Line, Polarisation)>,
    vetoed: Vec<Line>,
    overlaps: Vec<Overlap>,
    bounds: Bounds,
    notes: Vec<String>,
}

/// Nothing if the bounds on the whole chain leave no diagram.
pub fn join(name: &Ident, scope: &Scope, stage: &Stage) -> Result<Option<Process>, String> {
    let model = &scope.model;
    let notation = stage.notation(model, &|id| id);
    if final_particles(stage) > MAX_LEGS - 2 {
        let (most, count) = (MAX_LEGS - 2, final_particles(stage));
        return Err(format!(
            "a decay chain is limited to {most} final particles, and `{notation}` has {count}"
        ));
    }
    let mut joined = Joined::default();
    let mut diagrams: Vec<Diagram> = joined.add(stage)?.into_iter().map(Diagram::new).collect();
    diagrams.sort_unstable();
    let Joined {
        products,
        polarisations,
        mut chain,
        polarised_resonances,
        mut vetoed,
        overlaps,
        mut bounds,
        notes,
    } = joined;
    bounds.extend(&stage.bounds, None);
    chain.reverse();
    let outgoing = outgoing(model, &stage.incoming, products.into_iter());
    if !notation.whole.orders.is_empty() {
        let externals = Externals {
            model,
            outgoing: &outgoing,
        };
        let whole = Bounds::new(model, &notation.whole.orders)?;
        bounds.extend_to_chain(&whole.select(externals, &mut diagrams)?);
        vetoed.retain(|line| diagrams.iter().any(|diagram| diagram.0.contains(line)));
    }
    if diagrams.is_empty() {
        return Ok(None);
    }
    // A photon on a charged resonance would move it off its pole.
    let is_neutral = chain.iter().all(|line| !model[line.particle].is_charged());
    Ok(Some(Process {
        frame: frame(&notation, &outgoing)?,
        name: name.clone(),
        complete: !stage.is_subset && is_neutral && !notation.is_decay(),
        notation,
        settings: scope.settings.clone(),
        model: model.clone(),
        outgoing,
        polarisations: ByLeg::new(
            stage
                .source
                .beam_polarisations
                .into_iter()
                .take(stage.incoming.len()),
            polarisations,
        ),
        chain,
        polarised_resonances,
        vetoed,
        overlaps,
        symmetry: stage.product(&symmetry),
        weight: stage.product(&|own| own.weight),
        diagrams,
        bounds,
        notes,
        ward: None,
        twins: Vec::new(),
        of_flavour: Vec::new(),
    }))
}

/// The legs to whose rest frame the polarisations of a line refer. There are none for the laboratory.
pub fn frame(notation: &Notation, outgoing: &ByLeg<ParticleId>) -> Result<Legs, String> {
    let leg = |number: &usize| members(outgoing.all()).nth(number - 1).map(|leg| 1 << leg);
    let legs: Option<Legs> = notation.whole.frame.iter().map(leg).sum();
    let count = outgoing.values().len();
    legs.ok_or_else(|| {
        format!("the frame of `{notation}` names a leg past the last of its {count}")
    })
}

fn final_particles(stage: &Stage) -> usize {
    stage
        .products
        .iter()
        .map(|branch| branch.decay.as_deref().map_or(1, final_particles))
        .sum()
}

/// n! for each n products of a stage that are identical, their decays too. Products of different
/// stages count as distinguishable, since they do not interfere.
fn symmetry(stage: &Stage) -> usize {
    orderings(&identities(&stage.products, &|id| id)) * stage.repeats
}

/// Π n! over the sets of n equal items.
pub fn orderings<T: PartialEq>(items: &[T]) -> usize {
    let repeats = |k: usize| items[..=k].iter().filter(|item| **item == items[k]).count();
    (0..items.len()).map(repeats).product()
}

impl Joined {
    /// The final legs from this position on.
    fn legs_since(&self, start: usize) -> Legs {
        (4 << self.products.len()) - (4 << start)
    }

    /// Adds the legs of a stage, and gives the lines of each of its diagrams.
    fn add(&mut self, stage: &Stage) -> Result<Vec<Vec<Line>>, String> {
        self.notes.extend_from_slice(&stage.notes);
        self.overlaps.extend_from_slice(&stage.overlaps);
        // What each leg of the stage has become.
        let mut sets: Vec<Legs> = vec![0b01, 0b10];
        let mut parts: Vec<Vec<Vec<Line>>> = Vec::new();
        for branch in &stage.products {
            let start = self.products.len();
            if let Some(decay) = &branch.decay {
                parts.push(self.add(decay)?);
                let resonance = Line {
                    legs: self.legs_since(start),
                    particle: branch.particle,
                };
                parts.push(vec![vec![resonance]]);
                self.chain.push(resonance);
                self.polarised_resonances
                    .extend(branch.polarisation.map(|own| (resonance, own)));
                self.bounds.extend(&decay.bounds, Some(resonance.legs));
            } else {
                self.products.push(branch.particle);
                self.polarisations.push(branch.polarisation);
            }
            sets.push(self.legs_since(start));
        }
        let widened = |line: &Line| Line {
            legs: members(line.legs).map(|leg| sets[leg]).sum(),
            ..*line
        };
        self.vetoed.extend(stage.vetoed.iter().map(widened));
        let mut diagrams: Vec<Vec<Line>> = stage
            .diagrams
            .iter()
            .map(|diagram| diagram.0.iter().map(widened).collect())
            .collect();
        for part in parts {
            if diagrams.len() * part.len() > MAX_DIAGRAMS {
                return Err(format!(
                    "this chain has more than the limit of {MAX_DIAGRAMS} diagrams"
                ));
            }
            diagrams = diagrams
                .iter()
                .flat_map(|own| part.iter().map(move |more| [&own[..], more].concat()))
                .collect();
        }
        Ok(diagrams)
    }
}
