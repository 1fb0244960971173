//! Finds the subprocesses of a line that differ only in the generations of their fermions.
//!
//! An exchange of generations that maps the model onto itself maps a subprocess onto one with the
//! same kernel. Only the masses and couplings that go into its constants have other names.

use super::Scope;
use super::stage::{Stage, identities};
use crate::model::{Coupling, Model, ParticleId, Term};
use crate::syntax::Notation;
use amp_process::{Description, Particle};
use std::collections::BTreeMap;

const LEPTONS: [[&str; 2]; 3] = [["e", "ve"], ["mu", "vm"], ["ta", "vt"]];
const QUARKS: [[&str; 2]; 3] = [["d", "u"], ["s", "c"], ["b", "t"]];
const ORDERS: [[usize; 3]; 6] = [
    [0, 1, 2],
    [1, 0, 2],
    [0, 2, 1],
    [2, 1, 0],
    [1, 2, 0],
    [2, 0, 1],
];

/// What each particle of a model turns into.
#[derive(Clone)]
pub struct Exchange(pub Vec<ParticleId>);

/// A subprocess that uses the kernel of another.
pub struct Twin {
    pub(super) notation: Notation,
    pub(super) exchange: Exchange,
    pub(super) weight: f64,
    /// Its value of each `Input::OfFlavour`.
    pub of_flavour: Vec<Coupling>,
}

impl Twin {
    /// From that of the subprocess whose kernel it uses.
    pub fn describe(&self, model: &Model, original: &Description) -> Description {
        let Self {
            notation, exchange, ..
        } = self;
        let mut twin = original.clone();
        twin.source.notation = notation.to_string();
        twin.amplitudes.weight = self.weight;
        for (own, image) in twin.model.particles.iter_mut().zip(&exchange.0) {
            *own = Particle {
                anti: own.anti,
                ..model[*image].clone()
            };
        }
        for coupling in twin.couplings_mut() {
            *coupling = exchange.coupling(model, coupling);
        }
        twin
    }
}

impl Exchange {
    /// Nothing if the model lacks one of these fermions.
    fn new(model: &Model, leptons: [usize; 3], quarks: [usize; 3]) -> Option<Self> {
        let mut images: Vec<ParticleId> = (0..model.particles.len()).collect();
        for (doublets, order) in [(LEPTONS, leptons), (QUARKS, quarks)] {
            let targets = order.map(|generation| doublets[generation]);
            for (from, to) in doublets.as_flattened().iter().zip(targets.as_flattened()) {
                let (from, to) = (model.species(from).ok()?, model.species(to).ok()?);
                (images[from], images[model[from].anti]) = (to, model[to].anti);
            }
        }
        Some(Self(images))
    }

    pub fn coupling(&self, model: &Model, coupling: &Coupling) -> Coupling {
        let name = |species: &str| {
            model
                .species(species)
                .map_or(species, |id| &model[self.0[id]].species)
                .to_owned()
        };
        coupling.with_inputs(&|input| input.renamed(&name))
    }

    /// Whether each name in the line stands for the same particles afterwards.
    fn keeps_line(&self, scope: &Scope, notation: &Notation) -> bool {
        let without = scope.settings.without.iter().map(|name| name.text.clone());
        notation.names().into_iter().chain(without).all(|name| {
            let members = scope.meaning(&name);
            members.iter().all(|id| members.contains(&self.0[*id]))
        })
    }

    fn keeps_model(&self, model: &Model) -> bool {
        let custom = |id: ParticleId| model.propagators.get(&id).map(std::sync::Arc::as_ptr);
        let kind = |id: ParticleId| (model[id].massive, model[id].unstable, custom(id));
        let keeps_vertex = |(particles, vertex): (&Vec<ParticleId>, &crate::model::Vertex)| {
            let images: Vec<ParticleId> = particles.iter().map(|id| self.0[*id]).collect();
            let term = |term: &Term| Term {
                coupling: self.coupling(model, &term.coupling),
                ..term.clone()
            };
            let terms: Vec<Term> = vertex.terms.iter().map(term).collect();
            model
                .vertices
                .get(&images)
                .is_some_and(|image| image.new == vertex.new && image.terms == terms)
        };
        (0..self.0.len()).all(|id| kind(id) == kind(self.0[id]))
            && model.vertices.iter().all(keeps_vertex)
    }
}

/// The subprocesses that need a kernel of their own, each with those that can use it.
pub fn group<'s, 'a>(
    scope: &Scope,
    notation: &Notation,
    stages: &'s [Stage<'a>],
) -> Vec<(&'s Stage<'a>, Vec<Twin>)> {
    let model = &scope.model;
    let orders = ORDERS
        .into_iter()
        .flat_map(|leptons| ORDERS.map(|quarks| (leptons, quarks)));
    let exchanges: Vec<Exchange> = orders
        .filter(|_| stages.len() > 1)
        .filter_map(|(leptons, quarks)| Exchange::new(model, leptons, quarks))
        .filter(|exchange| exchange.keeps_line(scope, notation) && exchange.keeps_model(model))
        .collect();
    let mut open: BTreeMap<_, &Stage> = stages
        .iter()
        .map(|stage| (identities(&stage.products, &|id| id), stage))
        .collect();
    // The channels of an inclusive decay have only the diagrams that count at their masses.
    let diagrams = |stage: &Stage| stage.product(&|own| own.diagrams.len() as f64);
    let mut groups = Vec::new();
    for stage in stages {
        if open
            .remove(&identities(&stage.products, &|id| id))
            .is_none()
        {
            continue;
        }
        let twin = |exchange: &Exchange| {
            let image = |id: ParticleId| exchange.0[id];
            let identity = identities(&stage.products, &image);
            open.get(&identity)
                .filter(|other| diagrams(other) == diagrams(stage))?;
            open.remove(&identity).map(|other| Twin {
                notation: stage.notation(model, &image),
                weight: other.product(&|own| own.weight),
                exchange: exchange.clone(),
                of_flavour: Vec::new(),
            })
        };
        groups.push((stage, exchanges.iter().filter_map(twin).collect()));
    }
    groups
}
