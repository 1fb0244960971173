//! The Standard Model in unitary gauge, with D = ∂ - i g T·A, and the models that come built in.

use super::lorentz::Polynomial;
use super::{Coupling, Input, Model, Order, Orders, Particle, ParticleId, Spin};
use crate::errors::Errors;
use syn::Ident;

/// Species, names, PDG code, spin, charge in thirds, colour, and 0 massless, 1 stable, 2 unstable.
type Row = (&'static str, [&'static str; 2], i32, Spin, i32, i32, u8);

#[rustfmt::skip]
const PARTICLES: [Row; 17] = [
    ("e",  ["e-", "e+"],   11, Spin::Fermion, -3, 1, 1),
    ("ve", ["ve", "ve~"],  12, Spin::Fermion,  0, 1, 0),
    ("mu", ["mu-", "mu+"], 13, Spin::Fermion, -3, 1, 1),
    ("vm", ["vm", "vm~"],  14, Spin::Fermion,  0, 1, 0),
    ("ta", ["ta-", "ta+"], 15, Spin::Fermion, -3, 1, 1),
    ("vt", ["vt", "vt~"],  16, Spin::Fermion,  0, 1, 0),
    ("d",  ["d", "d~"],     1, Spin::Fermion, -1, 3, 1),
    ("u",  ["u", "u~"],     2, Spin::Fermion,  2, 3, 1),
    ("s",  ["s", "s~"],     3, Spin::Fermion, -1, 3, 1),
    ("c",  ["c", "c~"],     4, Spin::Fermion,  2, 3, 1),
    ("b",  ["b", "b~"],     5, Spin::Fermion, -1, 3, 1),
    ("t",  ["t", "t~"],     6, Spin::Fermion,  2, 3, 2),
    ("w",  ["w+", "w-"],   24, Spin::Vector,   3, 1, 2),
    ("a",  ["a", ""],      22, Spin::Vector,   0, 1, 0),
    ("z",  ["z", ""],      23, Spin::Vector,   0, 1, 2),
    ("h",  ["h", ""],      25, Spin::Scalar,   0, 1, 2),
    ("g",  ["g", ""],      21, Spin::Vector,   0, 8, 0),
];

const NORMALISATIONS: [(&str, &str); 3] = [
    ("a", "e"),
    ("w", "e / sw / sqrt(2)"),
    ("g", "g_s / sqrt(2)"),
];

const TRIPLE: &str = "dot(e1, e2) * dot(p1 - p2, e3) + dot(e2, e3) * dot(p2 - p3, e1) + dot(e3, e1) * dot(p3 - p1, e2)";
const QUARTIC: &str =
    "2 * dot(e1, e2) * dot(e3, e4) - dot(e1, e3) * dot(e2, e4) - dot(e1, e4) * dot(e2, e3)";
/// -F·F / 4 between two vectors.
const KINETIC: &str = "dot(p1, p2) * dot(e1, e2) - dot(p1, e2) * dot(p2, e1)";
const METRIC: &str = "dot(e1, e2)";

/// Terms of the Lagrangian, so with 1/n! for n identical fields. Those of photons follow from the charges.
#[rustfmt::skip]
const BOSON_VERTICES: [(&str, &str, &str); 10] = [
    ("w- w+ z",     "e * cw / sw",                      TRIPLE),
    ("w- w+ a z",   "-e^2 * cw / sw",                   QUARTIC),
    ("w- w+ z z",   "-(e * cw / sw)^2 / 2",             QUARTIC),
    ("w+ w+ w- w-", "(e / sw)^2 / 4",                   QUARTIC),
    ("w- w+ h",     "e * mass(w) / sw",                 METRIC),
    ("z z h",       "e * mass(w) / (sw * cw^2) / 2",    METRIC),
    ("w- w+ h h",   "(e / sw)^2 / 4",                   METRIC),
    ("z z h h",     "(e / (sw * cw))^2 / 8",            METRIC),
    ("h h h",       "-mass(h)^2 / (2 * vev)",           "1"),
    ("h h h h",     "-mass(h)^2 / (8 * vev^2)",         "1"),
];

/// Each with its hierarchy. QED and QCD are the powers of e and g_s at the vertices of the Standard
/// Model. NEW counts the other vertices, and NP all terms that a model adds.
const ORDERS: [(&str, i32); 4] = [("QED", 2), ("QCD", 1), ("NEW", 0), ("NP", 0)];

pub(super) const BUILT_IN: [(&str, &str); 3] = [
    ("Anomalous", include_str!("anomalous.model")),
    ("Ckm", include_str!("ckm.model")),
    ("Heft", include_str!("heft.model")),
];

/// The names of the models that need no declaration.
pub fn built_in() -> impl Iterator<Item = &'static str> {
    BUILT_IN.iter().map(|(name, _)| *name)
}

/// The name of a particle of the Standard Model.
pub fn standard_name(code: i32) -> Option<&'static str> {
    let (_, names, ..) = PARTICLES[standard_rank(code)?];
    Some(names[usize::from(code < 0)]).filter(|name| !name.is_empty())
}

/// The place of a particle or antiparticle of the Standard Model in its list.
pub fn standard_rank(code: i32) -> Option<usize> {
    PARTICLES
        .iter()
        .position(|(_, _, pdg, ..)| pdg.unsigned_abs() == code.unsigned_abs())
}

impl Model {
    /// If the quarks mix, it lacks their couplings to the W.
    pub(super) fn standard(massless: &[Ident], mixes_quarks: bool) -> Self {
        let order = |(name, hierarchy): (&str, i32)| Order {
            name: name.to_owned(),
            hierarchy,
            cap: None,
        };
        let mut model = Self {
            orders: ORDERS.map(order).to_vec(),
            ..Self::default()
        };
        model.add_standard_particles(massless);
        model.add_standard_vertices(!mixes_quarks);
        model
    }

    /// Those of a term that is added to the vertex among these particles.
    pub(super) fn orders_of(&self, particles: &[ParticleId]) -> Orders {
        let is_new = self
            .vertex(particles)
            .map_or(self.extending, |vertex| vertex.new);
        let power = particles.len() as i32 - 2;
        let [qed, qcd] = match (is_new, particles.iter().any(|id| self[*id].colour == 8)) {
            (true, _) => [0, 0],
            (false, true) => [0, power],
            (false, false) => [power, 0],
        };
        let powers = [qed, qcd, is_new.into(), self.extending.into()];
        Orders::new(powers.into_iter().enumerate().collect())
    }

    pub(super) fn add_built_in(&mut self, name: &str, source: &str, errors: &mut Errors) {
        let declaration = syn::parse_str(source).expect("the built-in models parse");
        self.extend(&declaration, &[], errors);
        if name == "Heft" && self.symbols.contains_key("heft_gluons") {
            // A h G·G / 4 is the Lagrangian of the gluons, times -A h.
            let (higgs, factor) = ([self.id("h")], self.value("-heft_gluons"));
            self.add_gluon_vertex(&higgs, 2, &self.term(KINETIC).scaled(factor.clone()));
            self.add_gluon_vertices(&higgs, &factor);
        }
    }

    /// Those of three and four gluons, times a factor and further particles.
    fn add_gluon_vertices(&mut self, others: &[ParticleId], factor: &Coupling) {
        let triple = self
            .term(TRIPLE)
            .scaled(self.value("g_s / sqrt(2)") * factor.clone());
        let quartic = self.term(QUARTIC).renamed(&[0, 2, 1, 3]);
        let quartic = quartic.scaled(self.value("g_s^2 / 2") * factor.clone());
        self.add_gluon_vertex(others, 3, &triple);
        self.add_gluon_vertex(others, 4, &quartic);
    }

    fn term(&self, text: &str) -> Polynomial {
        syn::parse_str(text)
            .and_then(|formula| self.polynomial(&formula))
            .expect("the built-in formulas are valid")
    }

    fn value(&self, text: &str) -> Coupling {
        self.term(text)
            .constant()
            .expect("the built-in couplings hold no vectors")
    }

    pub(super) fn id(&self, name: &str) -> ParticleId {
        self.particle(name).expect("the built-in particles exist")
    }

    fn add_standard_particles(&mut self, massless: &[Ident]) {
        let inputs = [
            ("e", Input::Charge),
            ("g_s", Input::StrongCoupling),
            ("sw", Input::SinW),
            ("cw", Input::CosW),
        ];
        self.symbols
            .extend(inputs.map(|(name, input)| (name.to_owned(), input.into())));
        self.symbols.extend([
            ("i".to_owned(), Coupling::I),
            ("pi".to_owned(), std::f64::consts::PI.into()),
        ]);
        for (species, [name, anti], pdg, spin, charge, colour, kind) in PARTICLES {
            let kind = if spin == Spin::Fermion && massless.iter().any(|chosen| chosen == species) {
                0
            } else {
                kind
            };
            let normalisation = NORMALISATIONS
                .iter()
                .find(|row| row.0 == species)
                .map_or(1.0.into(), |row| self.value(row.1));
            let (name, species) = (name.to_owned(), species.to_owned());
            let (massive, unstable) = (kind > 0, kind > 1);
            let particle = Particle {
                name,
                species,
                anti: 0,
                pdg,
                spin,
                charge,
                colour,
                massive,
                unstable,
                defaults: None,
                normalisation,
            };
            self.add_particle(particle, (!anti.is_empty()).then(|| anti.to_owned()));
        }
        self.symbols
            .insert("vev".to_owned(), self.value("2 * mass(w) * sw / e"));
    }

    fn add_standard_vertices(&mut self, diagonal_quarks: bool) {
        let [w, z, higgs] = ["w-", "z", "h"].map(|name| self.id(name));
        for [down, up] in PARTICLES[..12]
            .as_chunks::<2>()
            .0
            .iter()
            .map(|pair| pair.map(|row| row.1[0]))
        {
            let [down, up] = [self.id(down), self.id(up)];
            for (id, isospin) in [(down, -0.5), (up, 0.5)] {
                let right = self.value("-e * sw / cw") * (f64::from(self[id].charge) / 3.0);
                let left = Coupling::sum([self.value("e / (sw * cw)") * isospin, right.clone()]);
                let yukawa = self[id].mass(Input::Yukawa) * self.value("-1 / vev");
                self.add_fermion_vertex([id, self[id].anti, z], [left, right]);
                self.add_fermion_vertex([id, self[id].anti, higgs], [yukawa.clone(), yukawa]);
                self.add_gauge_couplings(id);
            }
            if diagonal_quarks || self[up].colour == 1 {
                self.add_fermion_vertex(
                    [up, self[down].anti, w],
                    [self.value("e / sw / sqrt(2)"), 0.0.into()],
                );
            }
        }
        self.add_gauge_couplings(w);
        for (legs, coupling, structure) in BOSON_VERTICES {
            let particles: Vec<ParticleId> = legs.split(' ').map(|name| self.id(name)).collect();
            self.add_boson_vertex(
                &particles,
                &self.term(structure).scaled(self.value(coupling)),
            );
        }
        self.add_gluon_vertices(&[], &1.0.into());
    }

    /// The couplings to photons and gluons that the charge and colour fix. A vector has the magnetic moment of the W.
    pub(super) fn add_gauge_couplings(&mut self, id: ParticleId) {
        let (anti, photon) = (self[id].anti, self.id("a"));
        let charge = Coupling::from(Input::Charge) * (f64::from(self[id].charge) / 3.0);
        let (one_photon, two_photons) = match self[id].spin {
            Spin::Fermion => {
                self.add_fermion_vertex([id, anti, photon], [charge.clone(), charge]);
                if self[id].colour == 3 {
                    let strong = self.value("g_s / sqrt(2)");
                    self.add_fermion_vertex([id, anti, self.id("g")], [strong.clone(), strong]);
                }
                return;
            }
            Spin::Scalar => (self.term("dot(p1 - p2, e3)"), self.term("dot(e3, e4)")),
            Spin::Vector => (
                self.term(TRIPLE).scaled(-1.0),
                self.term(QUARTIC).scaled(-0.5),
            ),
        };
        self.add_boson_vertex(&[id, anti, photon], &one_photon.scaled(charge.clone()));
        self.add_boson_vertex(
            &[id, anti, photon, photon],
            &two_photons.scaled(charge.pow(2)),
        );
    }
}
