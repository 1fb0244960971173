//! What is shifted: the parameters of an expansion, and the `auto` widths that follow them.

use super::polynomial::{Monomial, Sparse, monomials};
use crate::error::{Result, invalid};
use crate::message;
use crate::message::Setting;
use crate::physics::parameters::{Parameters, Physics, check_keys, key_and_value};
use crate::physics::process::{Effort, Process, describe, load};
use amp_process::{Model, Particle};

/// The terms, and the memory for their histograms, grow with the square of this.
const MOST_PARAMETERS: usize = 200;
/// In units of a variable's scale, how far [`Expansion::nearby`] is.
const NEARBY: f64 = 1e-6;
/// Its multiples fill the unit interval most evenly.
const GOLDEN_SECTION: f64 = 0.618_033_988_749_895;

/// The highest terms that are wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Order {
    First,
    Second,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub key: String,
    pub value: f64,
    /// Its shift, as a polynomial in those of the parameters.
    pub shift: Sparse,
}

/// Some variables by their positions, and how far each is from its value.
pub type Shift = Vec<(usize, f64)>;

#[derive(Clone, Debug)]
pub struct Expansion {
    /// Of the parameters, as the user wrote them.
    pub names: Vec<String>,
    /// Those, and then the widths.
    pub(super) variables: Vec<Variable>,
    pub order: Order,
}

impl Expansion {
    /// The `parameters` have met the model of the processes. Their `auto` widths are held fixed.
    pub fn new(names: &[String], parameters: &Parameters, processes: &[Process]) -> Result<Self> {
        let descriptions = processes.iter().map(|process| describe(*process));
        let descriptions = descriptions.collect::<Result<Vec<_>>>()?;
        let models = Vec::from_iter(descriptions.iter().map(|own| &own.model));
        Self::in_models(names, parameters, &models, |changed| {
            check_keys(changed, processes)
        })
    }

    /// The same with no process. `check` refuses parameters with a key that none of the models lets the user set.
    pub fn in_models(
        names: &[String],
        parameters: &Parameters,
        models: &[&Model],
        check: impl Fn(&Parameters) -> Result<()>,
    ) -> Result<Self> {
        let refuse = |text: String| Err(invalid(Setting::Expand, text));
        if names.len() > MOST_PARAMETERS {
            return refuse(format!("it takes up to {MOST_PARAMETERS} parameters"));
        }
        let mut variables: Vec<Variable> = Vec::new();
        for (at, name) in names.iter().enumerate() {
            if name.is_empty() || name.contains(|c: char| c == '=' || c.is_whitespace()) {
                return refuse(format!(
                    "it takes the names of parameters, and `{name}` is none"
                ));
            }
            let found = models
                .iter()
                .find_map(|model| key_and_value(parameters, model, name));
            let mut changed = parameters.clone();
            let step = found
                .as_ref()
                .map_or(0.5, |(_, value)| value + NEARBY * scale(*value, at));
            changed.shift_to(name, step)?;
            check(&changed)?;
            let Some((key, value)) = found else {
                let objection = message!(
                    "`{name}` has no value to expand around; give it one with ",
                    Setting::Assign
                );
                return Err(invalid(Setting::Expand, objection));
            };
            if variables.iter().any(|known| known.key == key) {
                return refuse(format!("`{name}` is named twice"));
            }
            let shift = vec![(Monomial::Linear(at), 1.0)];
            variables.push(Variable { key, value, shift });
        }
        Ok(Self {
            names: names.to_vec(),
            variables,
            order: Order::Second,
        })
    }

    /// Lets the `auto` widths that the processes have follow the parameters.
    pub fn with_widths(
        mut self,
        parameters: &Parameters,
        processes: &[Process],
        effort: &Effort,
    ) -> Result<Self> {
        let mut seen = Vec::new();
        for process in processes {
            let loaded = load(*process)?;
            let model = &loaded.description.model;
            for particle in model.particles.iter().filter(|own| own.pdg > 0) {
                if !parameters.has_computed_width(particle)
                    || seen.contains(&particle.species)
                    || !has_width(&Physics::new(*process, parameters)?, particle)?
                {
                    continue;
                }
                seen.push(particle.species.clone());
                let name = format!("width.{}", particle.species);
                let Some((key, value)) = key_and_value(parameters, model, &name) else {
                    continue;
                };
                if self.variables.iter().any(|known| known.key == key) {
                    let objection =
                        format!("`{name}` is `auto`, and so follows the other parameters");
                    return Err(invalid(Setting::Expand, objection));
                }
                let expand = loaded.callbacks.expanded_width;
                let terms = expand(&loaded, parameters, &particle.name, &self.names, effort)?;
                let terms = monomials(self.names.len()).zip(terms).skip(1);
                let shift: Sparse = terms.filter(|(_, own)| *own != 0.0).collect();
                if !shift.is_empty() {
                    self.variables.push(Variable { key, value, shift });
                }
            }
        }
        Ok(self)
    }

    /// Those of the parameters.
    pub fn values(&self) -> impl Iterator<Item = (&String, f64)> {
        self.names
            .iter()
            .zip(self.variables.iter().map(|own| own.value))
    }

    /// With the constant one.
    pub fn terms(&self) -> usize {
        match self.order {
            Order::First => 1 + self.names.len(),
            Order::Second => monomials(self.names.len()).count(),
        }
    }

    /// The first guess at a step in each variable. No two are alike, so that two operators never cancel by chance.
    pub(super) fn scales(&self) -> Vec<f64> {
        let variables = self.variables.iter().enumerate();
        variables.map(|(at, own)| scale(own.value, at)).collect()
    }

    fn shifted(&self, parameters: &Parameters, shift: &Shift) -> Result<Parameters> {
        let mut shifted = parameters.clone();
        for (at, amount) in shift {
            let Variable { key, value, .. } = &self.variables[*at];
            shifted.shift_to(key, value + amount)?;
        }
        Ok(shifted)
    }

    pub(super) fn physics_at(&self, physics: &Physics, shift: &Shift) -> Result<Physics> {
        physics.with(&self.shifted(&physics.parameters, shift)?)
    }

    fn small_shift(&self) -> Shift {
        let scales = self.scales().into_iter();
        scales.map(|scale| NEARBY * scale).enumerate().collect()
    }

    /// With all variables shifted a little. Whatever vanishes or coincides there does so for all their values.
    pub fn nearby(&self, parameters: &Parameters) -> Result<Parameters> {
        self.shifted(parameters, &self.small_shift())
    }

    /// The way back from there.
    pub fn at_origin(&self, parameters: &Parameters) -> Result<Parameters> {
        self.shifted(
            parameters,
            &Vec::from_iter((0..self.variables.len()).map(|at| (at, 0.0))),
        )
    }

    /// The same physics, whose diagrams include those that only the shifts bring in.
    pub fn widened(&self, physics: &Physics) -> Result<Physics> {
        Ok(physics.reaching(&self.physics_at(physics, &self.small_shift())?, NEARBY))
    }

    /// The first parameter whose shift has this effect, if that of all has it.
    pub fn culprit(
        &self,
        physics: &Physics,
        has_effect: impl Fn(&Physics) -> bool,
    ) -> Result<Option<&str>> {
        let all = self.small_shift();
        if !has_effect(&self.physics_at(physics, &all)?) {
            return Ok(None);
        }
        for own in all {
            if has_effect(&self.physics_at(physics, &vec![own])?) {
                return Ok(Some(self.name_of(own.0)));
            }
        }
        Ok(Some("the parameters together"))
    }

    /// Refuses a parameter that changes the mass of a leg, for this reason.
    pub fn check_masses(&self, physics: &Physics, reason: &str) -> Result<()> {
        let masses = physics.leg_masses();
        let Some(name) = self.culprit(physics, |other| other.leg_masses() != masses)? else {
            return Ok(());
        };
        let notation = &physics.description.source.notation;
        let objection =
            format!("`{name}` changes the mass of an external particle of {notation}, {reason}");
        Err(invalid(Setting::Expand, objection))
    }

    pub(super) fn name_of(&self, variable: usize) -> &str {
        self.names
            .get(variable)
            .unwrap_or(&self.variables[variable].key)
    }
}

/// Whether a line of the process has the width of this particle, or a coupling does.
fn has_width(physics: &Physics, particle: &Particle) -> Result<bool> {
    let mut lines = physics.description.topology.lines.iter();
    if lines.any(|line| physics.on_line(*line).species == particle.species) {
        return Ok(true);
    }
    let mut wider = physics.parameters.clone();
    wider.set(
        &format!("width.{}", particle.species),
        2.0 * physics.total_width(particle),
    )?;
    let wider = physics.with(&wider)?;
    let mut couplings = physics.description.signature.couplings.iter();
    Ok(couplings.any(|own| wider.coupling(own) != physics.coupling(own)))
}

fn scale(value: f64, at: usize) -> f64 {
    value.abs().max(1.0) * (0.5 + 0.5 * (GOLDEN_SECTION * (at + 1) as f64).fract())
}
