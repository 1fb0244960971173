//! A subprocess before its parts are joined: a collision or a decay, whose products may decay.

use crate::diagrams::{Bounds, ByLeg, Diagram};
use crate::model::{Model, ParticleId};
use crate::syntax::{Notation, Polarisation, Product};
use amp_process::Overlap;
use std::rc::Rc;

/// A collision or a decay, with a particle in the place of each label.
#[derive(Clone)]
pub struct Stage<'a> {
    /// Its part of the line, for the restrictions.
    pub source: &'a Notation,
    /// Two beams, or the particle that decays.
    pub incoming: Vec<ParticleId>,
    pub products: Vec<Branch<'a>>,
    pub diagrams: Rc<[Diagram]>,
    /// Whether those may break the photon's Ward identity.
    pub is_subset: bool,
    pub bounds: Bounds,
    pub notes: Vec<String>,
    /// Among the decays of its products.
    pub overlaps: Vec<Overlap>,
}

#[derive(Clone)]
pub struct Branch<'a> {
    pub particle: ParticleId,
    pub polarisation: Option<Polarisation>,
    pub decay: Option<Rc<Stage<'a>>>,
}

/// Equal for branches that are the same but for the order of their products.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Identity {
    particle: ParticleId,
    polarisation: Option<Polarisation>,
    /// Those of the decay, which tell apart two decays to the same products.
    restrictions: String,
    products: Vec<Identity>,
}

/// The sorted identities of some branches, with each particle exchanged by `image`.
pub fn identities(branches: &[Branch], image: &dyn Fn(ParticleId) -> ParticleId) -> Vec<Identity> {
    let restrictions = |decay: &Rc<Stage>| {
        let Notation {
            resonances,
            without,
            not_timelike,
            orders,
            ..
        } = decay.source;
        format!("{resonances:?} {without:?} {not_timelike:?} {orders:?}")
    };
    let identity = |branch: &Branch| Identity {
        particle: image(branch.particle),
        polarisation: branch.polarisation,
        restrictions: branch.decay.as_ref().map(restrictions).unwrap_or_default(),
        products: branch
            .decay
            .as_ref()
            .map(|decay| identities(&decay.products, image))
            .unwrap_or_default(),
    };
    let mut all: Vec<Identity> = branches.iter().map(identity).collect();
    all.sort();
    all
}

impl Stage<'_> {
    /// Its line, with each particle exchanged by `image`.
    pub fn notation(&self, model: &Model, image: &dyn Fn(ParticleId) -> ParticleId) -> Notation {
        let name = |id: ParticleId| model[image(id)].name.clone();
        let product = |branch: &Branch| Product {
            name: name(branch.particle),
            polarisation: branch.polarisation,
        };
        let decays = self
            .products
            .iter()
            .filter_map(|branch| branch.decay.as_ref());
        Notation {
            beams: self.incoming.iter().copied().map(name).collect(),
            products: self.products.iter().map(product).collect(),
            decays: decays.map(|decay| decay.notation(model, image)).collect(),
            ..self.source.clone()
        }
    }
}

/// All legs as outgoing ones: the antiparticles of the incoming, and the products.
pub fn outgoing(
    model: &Model,
    incoming: &[ParticleId],
    products: impl Iterator<Item = ParticleId>,
) -> ByLeg<ParticleId> {
    ByLeg::new(incoming.iter().map(|id| model[*id].anti), products)
}
