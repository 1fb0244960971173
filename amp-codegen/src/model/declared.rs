//! Adds a user's `model { .. }` to a model, and checks it.

use super::hermitian::Hermiticity;
use super::lorentz::Polynomial;
use super::{Atom, Coupling, Input, MAX_THIRDS, Model, Particle, ParticleId, Spin, charge_text};
use crate::errors::Errors;
use crate::syntax::{Field, Formula, Item, ModelDeclaration, SpeciesName};
use amp_process::Defaults;
use syn::{Error, Ident, LitStr, Result};

const MAX_VERTEX_LEGS: usize = 4;
/// In thirds. A charge is a formula, and so exact but for this.
const CHARGE_ROUNDING: f64 = 1e-9;
/// Keys of a parameter file that mean something else.
const RESERVED: [&str; 8] = [
    "alpha_inv",
    "alpha_photon_inv",
    "alpha_s",
    "sin2_theta_w",
    "width_scheme",
    "mass",
    "width",
    "version",
];

/// The values of the `known` fields, in that order.
fn fields<'a, const N: usize>(
    given: &'a [Field],
    known: [&str; N],
) -> Result<[Option<&'a Formula>; N]> {
    let mut values = [None; N];
    for Field { name, value } in given {
        let at = known.iter().position(|key| name == key);
        let at = at.ok_or_else(|| {
            Error::new(
                name.span(),
                format!(
                    "unknown field `{name}`; expected one of: {}",
                    known.join(", ")
                ),
            )
        })?;
        if values[at].replace(value).is_some() {
            return Err(Error::new(name.span(), format!("`{name}` is given twice")));
        }
    }
    Ok(values)
}

impl Model {
    pub(super) fn extend(
        &mut self,
        declaration: &ModelDeclaration,
        massless: &[SpeciesName],
        errors: &mut Errors,
    ) {
        let mut hermiticity = Hermiticity::default();
        for item in &declaration.items {
            errors.keep(match item {
                Item::Parameter(name, default) => self.declare_parameter(name, default),
                Item::Let(name, value) => self
                    .coupling(value)
                    .and_then(|value| self.define(name, value)),
                Item::Particle { kind, name, fields } => {
                    self.declare_particle(kind, name, fields, massless)
                }
                Item::FermionVertex(legs, fields) => {
                    self.declare_fermion_vertex(legs, fields, &mut hermiticity)
                }
                Item::BosonVertex(legs, term) => {
                    self.declare_boson_vertex(legs, term, &mut hermiticity)
                }
            });
        }
        hermiticity.check(errors);
    }

    fn define(&mut self, name: &Ident, value: Coupling) -> Result<()> {
        let text = name.to_string();
        if RESERVED.contains(&text.as_str()) || self.symbols.insert(text, value).is_some() {
            return Err(Error::new(
                name.span(),
                format!("the name `{name}` is taken"),
            ));
        }
        Ok(())
    }

    fn declare_parameter(&mut self, name: &Ident, default: &Formula) -> Result<()> {
        // Parameter files are read in any letter case.
        let key = name.to_string().to_lowercase();
        if self.parameters.iter().any(|(other, _)| *other == key) {
            return Err(Error::new(
                name.span(),
                format!("the name `{name}` is taken"),
            ));
        }
        self.parameters.push((key.clone(), self.number(default)?));
        self.define(name, Input::Parameter(key).into())
    }

    fn declare_particle(
        &mut self,
        kind: &Ident,
        name: &Ident,
        given: &[Field],
        massless: &[SpeciesName],
    ) -> Result<()> {
        let fail = |message: &str| Err(Error::new(name.span(), message));
        let mut values = [None; 5];
        for (value, formula) in values
            .iter_mut()
            .zip(fields(given, ["pdg", "charge", "colour", "mass", "width"])?)
        {
            *value = formula.map(|formula| self.number(formula)).transpose()?;
        }
        let [pdg, charge, colour, mass, width] = values;
        let species = name.to_string().to_lowercase();
        let spin = [("scalar", Spin::Scalar), ("vector", Spin::Vector)]
            .iter()
            .find(|k| kind == k.0)
            .map_or(Spin::Fermion, |k| k.1);
        let thirds = 3.0 * charge.unwrap_or(0.0);
        let colour = colour.unwrap_or(1.0);
        let Some(pdg) = pdg.filter(|code| code.fract() == 0.0 && (1.0..1e9).contains(code)) else {
            return fail("a particle needs `pdg`, a positive whole number, for event files");
        };
        let is_same = |other: &&Particle| other.species == species || other.pdg == pdg as i32;
        if let Some(other) = self.particles.iter().find(is_same) {
            return fail(&format!(
                "another particle has this name or this `pdg` code: `{}`, {}. Letter case means nothing in a name",
                other.name, other.pdg
            ));
        }
        if (thirds - thirds.round()).abs() > CHARGE_ROUNDING || thirds.abs() > MAX_THIRDS {
            return fail("a charge is a multiple of 1/3, up to 100");
        }
        if colour != 1.0 && (colour != 3.0 || spin != Spin::Fermion) {
            return fail("`colour` is 1, or 3 for a fermion");
        }
        if mass.is_some_and(|mass| mass <= 0.0)
            || width.is_some_and(|width| width < 0.0 || mass.is_none())
        {
            return fail(
                "a mass is positive and a width is not negative; leave both out for a massless particle",
            );
        }
        let is_massive = mass.is_some() && !massless.iter().any(|own| own.is(&name.to_string()));
        let particle = Particle {
            name: species.clone(),
            own_name: String::new(),
            species,
            anti: 0,
            pdg: pdg as i32,
            spin,
            charge: thirds.round() as i32,
            colour: colour as i32,
            massive: is_massive,
            unstable: is_massive,
            defaults: mass.map(|mass| Defaults {
                mass,
                width: width.unwrap_or(0.0),
            }),
            has_odd_charge: false,
            propagation: Default::default(),
            normalisation: 1.0.into(),
        };
        let anti_name =
            (spin == Spin::Fermion || particle.charge != 0).then(|| format!("{}~", particle.name));
        let id = self.add_particle(particle, anti_name);
        self.add_gauge_couplings(id);
        Ok(())
    }

    fn vertex_legs(&self, legs: &LitStr) -> Result<Vec<ParticleId>> {
        let fail = |message: String| Error::new(legs.span(), message);
        let text = legs.value().to_lowercase();
        let ids = text
            .split_whitespace()
            .map(|name| self.particle(name).map_err(fail))
            .collect::<Result<Vec<_>>>()?;
        if !(3..=MAX_VERTEX_LEGS).contains(&ids.len()) {
            return Err(fail(format!(
                "a declared vertex has 3 to {MAX_VERTEX_LEGS} particles"
            )));
        }
        match ids.iter().map(|id| self[*id].charge).sum() {
            0 => Ok(ids),
            charge => Err(fail(format!(
                "charge is not conserved: these particles, all outgoing, carry {}",
                charge_text(charge)
            ))),
        }
    }

    fn declare_fermion_vertex(
        &mut self,
        legs: &LitStr,
        given: &[Field],
        hermiticity: &mut Hermiticity,
    ) -> Result<()> {
        let ids = self.vertex_legs(legs)?;
        let find = |sign: i32| {
            ids.iter()
                .copied()
                .find(|id| self[*id].spin == Spin::Fermion && self[*id].pdg.signum() == sign)
        };
        let boson = ids
            .iter()
            .copied()
            .find(|id| self[*id].spin != Spin::Fermion);
        let (3, Some(fermion), Some(anti), Some(boson)) = (ids.len(), find(1), find(-1), boson)
        else {
            return Err(Error::new(
                legs.span(),
                "a vertex with `left` and `right` has a fermion, an antifermion and a boson",
            ));
        };
        let particles = [fermion, anti, boson];
        if !matches!(particles.map(|id| self[id].colour), [1, 1, 1] | [3, -3, _]) {
            return Err(Error::new(
                legs.span(),
                "colour is not conserved at this vertex",
            ));
        }
        let [left, right] = fields(given, ["left", "right"])?
            .map(|f| f.map_or(Ok(0.0.into()), |f| self.coupling(f)));
        // The colour links stand for √2 T^a.
        let colour = if self[boson].colour == 8 {
            std::f64::consts::FRAC_1_SQRT_2
        } else {
            1.0
        };
        let couplings = [left? * colour, right? * colour];
        hermiticity.add_fermions(self, legs, particles, &couplings);
        self.add_fermion_vertex(particles, couplings);
        Ok(())
    }

    fn declare_boson_vertex(
        &mut self,
        legs: &LitStr,
        formula: &Formula,
        hermiticity: &mut Hermiticity,
    ) -> Result<()> {
        let ids = self.vertex_legs(legs)?;
        if ids
            .iter()
            .any(|id| self[*id].spin == Spin::Fermion || self[*id].colour != 1)
        {
            let message = "a vertex with a formula holds colourless bosons; for fermions write `{ left: .., right: .. }`, and for gluons take `Heft` or a UFO model";
            return Err(Error::new(legs.span(), message));
        }
        let term = self.polynomial(formula)?;
        self.check_atoms(&ids, &term)
            .map_err(|message| Error::new(formula.span(), message))?;
        hermiticity.add_bosons(self, legs, &ids, &term);
        self.add_gauged_vertex(&ids, &term);
        Ok(())
    }

    fn check_atoms(
        &self,
        ids: &[ParticleId],
        term: &Polynomial,
    ) -> std::result::Result<(), String> {
        for (_, dots) in &term.0 {
            let count = |atom: Atom| {
                dots.iter()
                    .flatten()
                    .filter(|other| **other == atom)
                    .count()
            };
            if dots.iter().flatten().any(
                |(Atom::Polarisation(slot) | Atom::Momentum(slot) | Atom::Row(slot))| {
                    *slot >= ids.len()
                },
            ) {
                return Err(format!(
                    "this vertex has only {} particles to number",
                    ids.len()
                ));
            }
            for (slot, particle) in ids.iter().map(|id| &self[*id]).enumerate() {
                let (number, wanted) = (slot + 1, usize::from(particle.spin == Spin::Vector));
                if count(Atom::Polarisation(slot)) != wanted {
                    let times = ["never, as it is a scalar", "once"][wanted];
                    return Err(format!(
                        "each term must hold `e{number}` of `{}` {times}",
                        particle.name
                    ));
                }
                if particle.charge != 0 && count(Atom::Momentum(slot)) > 1 {
                    return Err(format!(
                        "a term may hold `p{number}` once: covariant derivatives do not commute"
                    ));
                }
            }
        }
        Ok(())
    }
}
