//! `particles.py`. Ghosts and Goldstone bosons are left out, as the gauge is unitary.

use super::algebra::Algebra;
use super::names::OwnNames;
use super::objects::{Class, Field, Object, Objects, Reference, Result};
use super::python::Expression;
use crate::model::{MAX_THIRDS, Model, Particle, ParticleId, Spin, standard_rank};
use amp_process::formula::{Named, Pole, StepId, Unary};

/// In thirds. Some models write a charge as 0.6667.
const CHARGE_ROUNDING: f64 = 1e-3;

pub const PARTICLE: Class = Class {
    name: "Particle",
    fields: &[
        "pdg_code",
        "name",
        "antiname",
        "spin",
        "color",
        "mass",
        "width",
        "texname",
        "antitexname",
        "charge",
    ],
};

/// Sets of particles are kept in tables by pairs, and diagrams name their lines in 16 bits.
const MAX_PARTICLES: usize = 2000;
/// Writers of the format differ in this flag's name.
const UNPHYSICAL: [&str; 4] = [
    "GhostNumber",
    "goldstone",
    "goldstoneboson",
    "GoldstoneBoson",
];
/// The top quark, Z, W and Higgs.
const UNSTABLE: [i32; 4] = [6, 23, 24, 25];
/// The gluon and the photon.
const MASSLESS: [i32; 2] = [21, 22];

/// Where the objects of the file have gone in the model.
pub struct Particles {
    ids: Vec<Option<ParticleId>>,
    pub poles: Vec<Pole>,
}

/// A particle as its object gives it.
struct Declared {
    /// With no names yet.
    particle: Particle,
    name: String,
    anti_name: String,
    mass: Named,
    width: Named,
    /// If it is odd.
    charge: Option<StepId>,
    refusal: Option<String>,
}

/// The name of the parameter in the field `mass` or `width`.
pub fn parameter_name<'a>(field: Field<'a>, parameters: &'a Objects) -> Result<&'a str> {
    // The earliest files have the name in quotes.
    field
        .text()
        .or_else(|_| parameters.all[parameters.find(field)?.position].name())
}

fn is_physical(object: &Object) -> Result<bool> {
    for flag in UNPHYSICAL.iter().filter_map(|name| object.optional(name)) {
        if flag.real()? != 0.0 {
            return Ok(false);
        }
    }
    Ok(object.field("spin")?.integer()? > 0)
}

/// A number, a parameter, or a formula in a string.
fn charge(field: Field, algebra: &mut Algebra) -> Result<StepId> {
    if let Ok(number) = field.real() {
        return Ok(algebra.steps.number(number));
    }
    let formula = match field.value {
        Expression::Text(_) => field.formula()?,
        Expression::Attribute(_, name) => Expression::Name(name.clone()),
        other => other.clone(),
    };
    let step = algebra
        .scalar(&formula)
        .map_err(|message| field.fail(message))?
        .step;
    let is_finite = algebra.steps.value(step).is_finite();
    is_finite
        .then_some(step)
        .ok_or_else(|| field.fail("it is not finite"))
}

fn declared(object: &Object, parameters: &Objects, algebra: &mut Algebra) -> Result<Declared> {
    let parameter = |key: &str| {
        let field = object.field(key)?;
        let name = parameter_name(field, parameters)?.to_owned();
        let unknown = || field.fail(format!("there is no parameter `{name}`"));
        let step = algebra.parameters.get(&name).ok_or_else(unknown)?.step;
        Ok::<_, String>(Named { name, step })
    };
    let (mass, width) = (parameter("mass")?, parameter("width")?);
    let (states, colour) = (
        object.field("spin")?.integer()?,
        object.field("color")?.integer()?,
    );
    let pdg = object.field("pdg_code")?.integer()?;
    let charge = charge(object.field("charge")?, algebra)?;
    let thirds = 3.0 * algebra.steps.value(charge).re;
    let nearest = thirds.round().clamp(-MAX_THIRDS, MAX_THIRDS);
    let rounding = if nearest == 0.0 { 0.0 } else { CHARGE_ROUNDING };
    let has_odd_charge =
        algebra.steps.constant(charge).is_none() || (thirds - nearest).abs() > rounding;
    // That of the particle whose number is positive.
    let charge = if pdg < 0 {
        algebra.steps.unary(Unary::Negate, charge)
    } else {
        charge
    };
    if pdg == 0 {
        return Err(object.field("pdg_code")?.fail("it must not be zero"));
    }
    let refusal = match (states, colour) {
        (4, _) => Some("spin 3/2".into()),

        (6.., _) => Some("a spin above 2".into()),

        _ if ![1, 3, -3, 6, -6, 8].contains(&colour) => Some(format!("the colour {colour}")),
        _ => None,
    };

    let steps = &algebra.steps;
    let is_gauge_boson = MASSLESS.contains(&pdg) && steps.value(mass.step) == 0.0.into();
    let mut particle = Particle {
        name: String::new(),
        own_name: String::new(),
        species: String::new(),
        anti: 0,
        pdg,
        spin: match states {
            2 | 4 => Spin::Fermion,
            3 => Spin::Vector,
            5 => Spin::Tensor,
            _ => Spin::Scalar,
        },
        charge: nearest as i32,
        has_odd_charge,
        colour,
        massive: !steps.is(mass.step, 0.0) && !is_gauge_boson,
        unstable: false,
        defaults: None,
        propagation: Default::default(),
        normalisation: 1.0.into(),
    };
    // A width of zero can be overridden, but for the light fermions, whose poles are not mapped.
    let is_light = particle.is_standard() && !UNSTABLE.contains(&pdg.abs());
    particle.unstable = particle.massive && !(is_light && steps.is(width.step, 0.0));
    Ok(Declared {
        particle,
        name: object.name()?.to_owned(),
        anti_name: object.field("antiname")?.text()?.to_owned(),
        mass,
        width,
        charge: has_odd_charge.then_some(charge),
        refusal,
    })
}

impl Declared {
    fn is_own_anti(&self) -> bool {
        self.name == self.anti_name
    }

    /// As the one of the pair whose number is positive.
    fn turned_positive(mut self) -> Self {
        if self.particle.pdg < 0 {
            self.particle = self.particle.conjugate();
            std::mem::swap(&mut self.name, &mut self.anti_name);
        }
        self
    }
}

impl Particles {
    pub fn read(
        model: &mut Model,
        objects: &Objects,
        parameters: &Objects,
        algebra: &mut Algebra,
    ) -> Result<Self> {
        let mut all = Vec::new();
        for (position, object) in objects.all.iter().enumerate() {
            if position == MAX_PARTICLES {
                let message = format!("a model is limited to {MAX_PARTICLES} particles");
                return Err(object.file.at(object.line, message));
            }
            if is_physical(object)? {
                all.push((position, declared(object, parameters, algebra)?));
            }
        }
        // Those of the Standard Model come first, and so get their names.
        all.sort_by_key(|(_, own)| standard_rank(own.particle.pdg).unwrap_or(usize::MAX));
        let both = |(_, own): &(usize, Declared)| [own.name.clone(), own.anti_name.clone()];
        let names = OwnNames(all.iter().flat_map(both).collect());
        let mut this = Self {
            ids: vec![None; objects.all.len()],
            poles: Vec::new(),
        };
        for (position, own) in all {
            let (pdg, object) = (own.particle.pdg, &objects.all[position]);
            let known = |model: &Model| model.particles.iter().position(|other| other.pdg == pdg);
            match known(model) {
                // An antiparticle may be written out, in the place of `anti()`.
                Some(id) if !this.ids.contains(&Some(id)) => {}
                Some(_) => {
                    return Err(object
                        .field("pdg_code")?
                        .fail("another particle has this number"));
                }
                None => this.add(model, own.turned_positive(), &names),
            }
            this.ids[position] = known(model).or(Some(model.particles.len() - 1));
        }
        Ok(this)
    }

    fn add(&mut self, model: &mut Model, own: Declared, names: &OwnNames) {
        let pdg = own.particle.pdg;
        let free_name = |wishes: &[String], taken: &str| {
            let is_used = |name: &String| {
                model.aliases.contains_key(name)
                    || model.particles.iter().any(|own| own.name == *name)
            };
            let is_free = |name: &&String| *name != taken && !is_used(name);
            wishes
                .iter()
                .find(is_free)
                .or(wishes.last())
                .cloned()
                .unwrap_or_default()
        };
        let name = free_name(&names.wishes(pdg, &own.name), "");
        let anti_name =
            (!own.is_own_anti()).then(|| free_name(&names.wishes(-pdg, &own.anti_name), &name));
        let is_free = |species: &String| model.particles.iter().all(|own| own.species != *species);
        let species = names
            .species_wishes(&name, &own.name)
            .into_iter()
            .find(is_free);
        let species = species.unwrap_or_else(|| pdg.to_string());

        self.poles.push(Pole {
            species: species.clone(),
            names: [&own.name, &own.anti_name, &name].map(String::clone).into(),
            pdg,
            mass: own.mass,
            width: own.width,
            charge: own.charge,
        });
        let id = model.add_particle(
            Particle {
                name,
                species,
                ..own.particle
            },
            anti_name,
        );
        for (id, own_name) in [id, model[id].anti]
            .into_iter()
            .zip([own.name, own.anti_name])
        {
            if let Some(alias) = names.alias(&own_name) {
                model.aliases.entry(alias).or_insert(id);
            }
            model.particles[id].own_name = own_name;
            model
                .refusals
                .extend(own.refusal.clone().map(|refusal| (id, refusal)));
        }
    }

    /// Nothing for a ghost or a Goldstone boson.
    pub fn id(
        &self,
        model: &Model,
        Reference { position, is_anti }: Reference,
    ) -> Option<ParticleId> {
        self.ids[position].map(|id| if is_anti { model[id].anti } else { id })
    }
}
