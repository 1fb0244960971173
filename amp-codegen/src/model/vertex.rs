//! Turns terms of a Lagrangian into vertices: symmetrised, conjugated, with their colour links.

use super::lorentz::Polynomial;
use super::{Chirality, Coupling, Input, Link, Links, Lorentz, Model, ParticleId, Spin, Term};
use crate::colour::COLOURS;

/// Every order of `0..n`.
pub fn permutations(n: usize) -> Vec<Vec<usize>> {
    (0..n).fold(vec![Vec::new()], |shorter, next| {
        let inserted =
            |order: &Vec<usize>, at: usize| [&order[..at], &[next], &order[at..]].concat();
        shorter
            .iter()
            .flat_map(|order| (0..=next).map(move |at| inserted(order, at)))
            .collect()
    })
}

pub(super) fn sorted(particles: &[ParticleId]) -> Vec<ParticleId> {
    let mut key = particles.to_vec();
    key.sort_unstable();
    key
}

/// The sum over the orders of identical particles, with the particles in their sorted slots.
pub(super) fn symmetrised(particles: &[ParticleId], term: &Polynomial) -> Polynomial {
    let key = sorted(particles);
    let fits = |slots: &Vec<usize>| {
        slots
            .iter()
            .zip(particles)
            .all(|(slot, id)| key[*slot] == *id)
    };
    let orders = permutations(key.len()).into_iter().filter(fits);
    Polynomial(orders.flat_map(|slots| term.renamed(&slots).0).collect())
}

impl Model {
    fn add_term(
        &mut self,
        particles: &[ParticleId],
        coupling: Coupling,
        lorentz: Lorentz,
        links: Links,
    ) {
        if coupling.is_zero() {
            return;
        }
        let coupling = particles
            .iter()
            .fold(coupling, |c, id| c / self[*id].normalisation.clone());
        let key = sorted(particles);
        let mut slots: Vec<usize> = (0..key.len()).collect();
        // The fermion is the row spinor, and the antifermion the column.
        slots.sort_by_key(|slot| {
            let particle = &self[key[*slot]];
            (
                particle.spin != Spin::Fermion,
                particle.spin == Spin::Fermion && particle.pdg < 0,
            )
        });
        let orders = self.orders_of(&key);
        let terms = &mut self.vertex_mut(&key).terms;
        let is_alike = |term: &&mut Term| {
            *term.lorentz == lorentz && term.links == links && term.orders == orders
        };
        match terms.iter_mut().find(is_alike) {
            Some(term) => term.coupling = Coupling::sum([term.coupling.clone(), coupling]),
            None => terms.push(Term {
                coupling,
                lorentz: lorentz.into(),
                slots,
                links,
                orders,
            }),
        }
    }

    /// The antiparticles, unless they are the same set again.
    pub(super) fn conjugates(&self, particles: &[ParticleId]) -> Option<Vec<ParticleId>> {
        let anti: Vec<ParticleId> = particles.iter().map(|id| self[*id].anti).collect();
        (sorted(&anti) != sorted(particles)).then_some(anti)
    }

    /// The left and the right coupling in the conjugate of a term of two fermions and this boson.
    pub(super) fn conjugate_couplings(
        &self,
        boson: ParticleId,
        couplings: &[Coupling; 2],
    ) -> [Coupling; 2] {
        let mut conjugates = couplings.each_ref().map(Coupling::conjugate);
        // (ψ̄ P_L χ)† = χ̄ P_R ψ, where a current keeps its chirality.
        if self[boson].spin == Spin::Scalar {
            conjugates.reverse();
        }
        conjugates
    }

    /// ψ̄ B (left P_L + right P_R) ψ and its conjugate, for an outgoing fermion, antifermion and boson.
    pub(super) fn add_fermion_vertex(
        &mut self,
        particles: [ParticleId; 3],
        couplings: [Coupling; 2],
    ) {
        if let Some(&[of_fermion, of_antifermion, boson]) = self.conjugates(&particles).as_deref() {
            let conjugates = self.conjugate_couplings(boson, &couplings);
            self.add_fermion_terms([of_antifermion, of_fermion, boson], conjugates);
        }
        self.add_fermion_terms(particles, couplings);
    }

    fn add_fermion_terms(&mut self, particles: [ParticleId; 3], couplings: [Coupling; 2]) {
        let key = sorted(&particles);
        let [fermion, anti, boson] = particles.map(|id| key.partition_point(|other| *other < id));
        let flows = match particles.map(|id| self[id].colour) {
            [3, -3, 8] => vec![
                vec![Link::new(fermion, boson), Link::new(boson, anti)],
                vec![Link::new(fermion, anti)],
            ],
            [3, -3, _] => vec![vec![Link::new(fermion, anti)]],
            _ => vec![Vec::new()],
        };
        for links in flows {
            for (chirality, coupling) in [Chirality::Left, Chirality::Right]
                .into_iter()
                .zip(&couplings)
            {
                self.add_term(
                    &particles,
                    coupling.clone(),
                    Lorentz::Fermion(chirality),
                    links.clone(),
                );
            }
        }
    }

    /// A term of colourless bosons and its conjugate, summed over the orders of identical particles.
    pub(super) fn add_boson_vertex(&mut self, particles: &[ParticleId], term: &Polynomial) {
        if let Some(anti) = self.conjugates(particles) {
            self.add_symmetrised(&anti, &term.conjugate());
        }
        self.add_symmetrised(particles, term);
    }

    fn add_symmetrised(&mut self, particles: &[ParticleId], term: &Polynomial) {
        let key = sorted(particles);
        for (coupling, lorentz) in symmetrised(particles, term).structures() {
            self.add_term(&key, coupling, lorentz, Vec::new());
        }
    }

    /// The term with covariant derivatives, p → p + eQ ε on each charged particle.
    /// This adds the vertices with further photons that the Ward identity needs.
    pub(super) fn add_gauged_vertex(&mut self, particles: &[ParticleId], term: &Polynomial) {
        let mut terms = vec![(particles.to_vec(), term.clone())];
        for (slot, id) in particles
            .iter()
            .enumerate()
            .filter(|(_, id)| self[**id].charge != 0)
        {
            let charge = Coupling::from(Input::Charge) * (f64::from(self[*id].charge) / 3.0);
            for k in 0..terms.len() {
                let (legs, term) = &terms[k];
                terms.push((
                    [&legs[..], &[self.id("a")]].concat(),
                    term.minimally_substituted(slot, &charge, legs.len()),
                ));
            }
        }
        for (legs, term) in terms {
            self.add_boson_vertex(&legs, &term);
        }
    }

    /// A colour-ordered gluon vertex, times the trace over each cyclic order. The gluons are the last
    /// particles of the model, and come after the `others`.
    pub(super) fn add_gluon_vertex(
        &mut self,
        others: &[ParticleId],
        count: usize,
        ordered: &Polynomial,
    ) {
        let particles = [others, &vec![self.id("g"); count]].concat();
        for order in permutations(count)
            .into_iter()
            .filter(|order| order[0] == 0)
        {
            let order: Vec<usize> = order.iter().map(|k| others.len() + k).collect();
            let links: Links = (0..count)
                .map(|k| Link::new(order[k], order[(k + 1) % count]))
                .collect();
            for (coupling, lorentz) in ordered.renamed(&order).structures() {
                if count == 2 {
                    // δ_ab holds the U(1) part twice, with -1/3 each. This takes it out once.
                    self.add_term(
                        &particles,
                        coupling.clone() * -COLOURS,
                        lorentz.clone(),
                        Vec::new(),
                    );
                }
                self.add_term(&particles, coupling, lorentz, links.clone());
            }
        }
    }
}
