//! Finds the subprocesses of a line with incoming labels that can share a kernel.
//!
//! Two can if their diagrams are the same but for the species of their fermions, and their vertices the same
//! but for the values of the couplings. So `u u~ > e+ e- g` serves `d d~` and `b b~` too, although no exchange of
//! generations relates them. A coupling that differs among them enters the kernel as an `Input::OfFlavour`.

use super::Process;
use super::twins::{Exchange, Twin};
use crate::diagrams::{Legs, particles};
use crate::model::{Coupling, Input, Model, ParticleId, Spin, Term};
use crate::syntax::Polarisation;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;

/// A particle, with the species of a fermion left open.
#[derive(PartialEq, Eq, Hash)]
enum Role {
    Boson(ParticleId),
    Fermion {
        /// Species are numbered as they first occur.
        species: usize,
        is_particle: bool,
    },
}

/// The legs, the resonances and the lines of each diagram.
type Shape = Vec<(Legs, Role)>;

/// The shape of a subprocess, and for each of its species the particle, not the antiparticle.
fn shape(process: &Process) -> (Shape, Vec<ParticleId>) {
    let (model, externals) = (&*process.model, process.externals());
    let legs = process
        .outgoing
        .numbered()
        .map(|(leg, _)| externals.leg(leg));
    let internal = process.diagrams.iter().flat_map(|diagram| &diagram.0);
    let (mut shape, mut fermions) = (Vec::new(), Vec::new());
    for line in legs.chain(
        process
            .chain
            .iter()
            .chain(&process.vetoed)
            .chain(internal)
            .copied(),
    ) {
        let own = &model[line.particle];
        if own.spin != Spin::Fermion {
            shape.push((line.legs, Role::Boson(line.particle)));
            continue;
        }
        let is_particle = own.pdg > 0;
        let particle = if is_particle { line.particle } else { own.anti };
        let known = fermions.iter().position(|other| *other == particle);
        let species = known.unwrap_or(fermions.len());
        fermions.extend(known.is_none().then_some(particle));
        shape.push((
            line.legs,
            Role::Fermion {
                species,
                is_particle,
            },
        ));
    }
    (shape, fermions)
}

/// The subprocesses of one kernel.
struct Kin {
    /// The one that is compiled, with the others as its twins.
    first: Process,
    fermions: Vec<ParticleId>,
    /// Of its diagrams: those with fermions, each as its sorted particles.
    vertices: BTreeSet<Vec<ParticleId>>,
}

/// The subprocesses that need a kernel of their own, each with those that can use it.
pub fn group(all: impl Iterator<Item = Result<Process, String>>) -> Result<Vec<Process>, String> {
    let mut kins: Vec<Kin> = Vec::new();
    let mut by_shape: FxHashMap<Shape, Vec<usize>> = FxHashMap::default();
    for process in all {
        let process = process?;
        let (shape, fermions) = shape(&process);
        let alike = by_shape.entry(shape).or_default();
        let serves = |at: &usize| Some((*at, kins[*at].exchange_to(&process, &fermions)?));
        if let Some((at, exchange)) = alike.iter().find_map(serves) {
            kins[at].first.twins.push(Twin {
                notation: process.notation,
                weight: process.weight,
                exchange,
                of_flavour: Vec::new(),
            });
        } else {
            alike.push(kins.len());
            kins.push(Kin::new(process, fermions));
        }
    }
    Ok(kins.into_iter().map(Kin::with_open_couplings).collect())
}

impl Kin {
    fn new(first: Process, fermions: Vec<ParticleId>) -> Self {
        let externals = first.externals();
        let all = first
            .diagrams
            .iter()
            .flat_map(|own| externals.vertices(own));
        let mut vertices = BTreeSet::new();
        for mut ids in all.map(|lines| particles(&lines)) {
            ids.sort_unstable();
            if ids.iter().any(|id| first.model[*id].spin == Spin::Fermion) {
                vertices.insert(ids);
            }
        }
        Self {
            first,
            fermions,
            vertices,
        }
    }

    /// What turns the first into another subprocess of the same shape, if its kernel serves that.
    fn exchange_to(&self, other: &Process, fermions: &[ParticleId]) -> Option<Exchange> {
        let (first, model) = (&self.first, &*self.first.model);
        let is_alike = first.polarisations == other.polarisations
            && (first.symmetry, first.complete) == (other.symmetry, other.complete)
            && first.chain.len() == other.chain.len()
            && first.vetoed.len() == other.vetoed.len()
            && helicities(first).eq(helicities(other))
            && first.diagrams.len() == other.diagrams.len()
            && first.bounds == other.bounds
            && first.notes == other.notes
            && first.overlaps.is_empty()
            && other.overlaps.is_empty();
        let kind = |id: &ParticleId| {
            let own = &model[*id];
            (
                own.colour,
                own.massive,
                own.unstable,
                model.propagators.get(id).map(Arc::as_ptr),
                own.anti == *id,
                &own.normalisation,
            )
        };
        if !is_alike || !self.fermions.iter().map(kind).eq(fermions.iter().map(kind)) {
            return None;
        }
        let exchange = permutation(model, &self.fermions, fermions);
        let keeps = |vertex: &Vec<ParticleId>| {
            // A coupling with a form factor cannot be left open.
            let structure = |term: &Term| Term {
                coupling: Some(term.coupling.clone())
                    .filter(Coupling::has_form_factor)
                    .unwrap_or(1.0.into()),
                ..term.clone()
            };
            let own = model.vertices[vertex].terms.iter().map(structure);
            terms_after(model, &exchange, vertex)
                .is_some_and(|terms| own.eq(terms.iter().map(structure)))
        };
        self.vertices.iter().all(keeps).then_some(exchange)
    }

    /// The first, in a model that leaves open each coupling that differs among them.
    fn with_open_couplings(self) -> Process {
        let Self {
            mut first,
            vertices,
            ..
        } = self;
        let model = first.model.clone();
        // For each open coupling, its value in the first and in each twin.
        let mut open: Vec<Vec<Coupling>> = Vec::new();
        for vertex in &vertices {
            for (at, term) in model.vertices[vertex].terms.iter().enumerate() {
                let of_twin = |twin: &Twin| {
                    let terms = terms_after(&model, &twin.exchange, vertex);
                    &terms.expect("a twin has each vertex")[at].coupling
                };
                let is_renamed =
                    |twin: &Twin| twin.exchange.coupling(&model, &term.coupling) == *of_twin(twin);
                if first.twins.iter().all(is_renamed) {
                    continue;
                }
                // A real coupling costs half as much, so a factor of i stays outside.
                let phase = if term.coupling.imaginary {
                    Coupling::I
                } else {
                    1.0.into()
                };
                let values = [&term.coupling]
                    .into_iter()
                    .chain(first.twins.iter().map(of_twin));
                let values = Vec::from_iter(values.map(|value| value.clone() / phase.clone()));
                let known = open.iter().position(|other| *other == values);
                let input = Input::OfFlavour {
                    index: known.unwrap_or(open.len()),
                    is_real: values.iter().all(Coupling::is_real),
                };
                open.extend(known.is_none().then_some(values));
                Arc::make_mut(&mut first.model).vertex_mut(vertex).terms[at].coupling =
                    phase * input;
            }
        }
        let of_twins = first.twins.iter_mut().map(|twin| &mut twin.of_flavour);
        for (at, own) in [&mut first.of_flavour]
            .into_iter()
            .chain(of_twins)
            .enumerate()
        {
            own.extend(open.iter().map(|values| values[at].clone()));
        }
        first
    }
}

/// Those of its polarised resonances, each with its legs.
fn helicities(process: &Process) -> impl Iterator<Item = (Legs, Polarisation)> {
    let resonances = process.polarised_resonances.iter();
    resonances.map(|(line, own)| (line.legs, *own))
}

/// The terms of the vertex that an exchange makes of this one, if its slots stay in their order.
fn terms_after<'m>(
    model: &'m Model,
    exchange: &Exchange,
    vertex: &[ParticleId],
) -> Option<&'m [Term]> {
    let images = Vec::from_iter(vertex.iter().map(|id| exchange.0[*id]));
    Some(&model.vertices.get(&images)?.terms)
}

/// An exchange that turns each of `from` into that of `to`, and their antiparticles likewise.
fn permutation(model: &Model, from: &[ParticleId], to: &[ParticleId]) -> Exchange {
    let mut images = Vec::from_iter(0..model.particles.len());
    for (from, to) in from.iter().zip(to) {
        for (from, to) in [(*from, *to), (model[*from].anti, model[*to].anti)] {
            let holder = images.iter().position(|image| *image == to);
            images.swap(from, holder.expect("each particle is an image"));
        }
    }
    Exchange(images)
}

#[cfg(test)]
mod tests {
    use crate::process::{Family, resolve};
    use std::path::Path;

    fn family(line: &str) -> Family {
        let declarations = quote::quote!(label j = "j b b~"; Tested: #line);
        let declarations = crate::syntax::parse(declarations).unwrap();
        resolve(&declarations, Path::new("")).unwrap().remove(0)
    }

    #[test]
    fn all_flavours_share_a_kernel() {
        let counts = |line: &str| {
            let family = family(line);
            (family.subprocesses(), family.members.len())
        };
        // q q~ and q~ q.
        assert_eq!(counts("p p > e+ e-"), (10, 2));
        // Those, and a quark or an antiquark with a gluon from either side.
        assert_eq!(counts("p p > e+ e- j"), (30, 6));
        assert_eq!(counts("p p > t t~"), (11, 3));
    }
}
