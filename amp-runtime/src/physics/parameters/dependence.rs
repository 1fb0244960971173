//! Which external parameters of a UFO model a result depends on.

use super::Parameters;
use super::keys::normal_key;
use amp_process::formula::{Formulas, Freedom, Pole, StepId};
use amp_process::{Coupling, Description, Input, Particle};
use std::collections::BTreeSet;

/// External parameters of a UFO model, by position.
pub type Externals = BTreeSet<usize>;

/// The steps whose values are used, and the species whose widths are.
struct Uses<'a> {
    formulas: &'a Formulas,
    steps: Vec<StepId>,
    widths: Vec<&'a Pole>,
}

impl<'a> Uses<'a> {
    fn pole(&self, species: &str) -> Option<&'a Pole> {
        let mut poles = self.formulas.poles.iter();
        poles.find(|pole| pole.species == species)
    }

    fn add_pole(&mut self, species: &str) {
        let pole = self.pole(species);
        self.steps.extend(pole.map(|pole| pole.mass.step));
        self.steps.extend(pole.and_then(|pole| pole.charge));
        self.widths.extend(pole);
    }
}

/// What the couplings of a process depend on, and the masses and widths of its legs and lines.
/// A width that was computed brings all that its decays depend on. Nothing in a built-in model.
pub fn externals_of(description: &Description, parameters: &Parameters) -> Externals {
    let Some(ufo) = &description.model.ufo else {
        return Externals::new();
    };
    let formulas = &*ufo.formulas;
    let mut uses = Uses {
        formulas,
        // Radiation and event files have these, whatever the diagrams.
        steps: [formulas.alpha_inv, formulas.alpha_s]
            .into_iter()
            .flatten()
            .collect(),
        widths: Vec::new(),
    };
    let inputs = description.couplings().flat_map(Coupling::inputs);
    uses.steps.extend(inputs.filter_map(Input::step));
    let lines = description.topology.lines.iter();
    let internal = lines.map(|line| &description.model.particles[line.particle]);
    for particle in description.external().chain(internal) {
        uses.add_pole(&particle.species);
    }

    let given = parameters.values.listed();
    let is_overridden = |pole: &&&Pole| given.contains_key(&format!("width.{}", pole.species));
    let of_model = uses.widths.iter().filter(|pole| !is_overridden(pole));
    uses.steps.extend(of_model.map(|pole| pole.width.step));
    let mut found = formulas.externals_in(&uses.steps);
    for pole in &formulas.poles {
        // The formula of a coupling may have a width too.
        let is_in_formula = |at: &usize| formulas.externals[*at].name == pole.width.name;
        let is_used = uses.widths.iter().any(|own| own.species == pole.species)
            || found.iter().any(is_in_formula);
        if is_used {
            found.extend(parameters.computed.get(&pole.species).into_iter().flatten());
        }
    }
    found
}

/// What the masses of these particles depend on.
pub fn externals_of_masses<'a>(
    formulas: &Formulas,
    particles: impl Iterator<Item = &'a Particle> + Clone,
) -> Externals {
    let is_asked = |pole: &&Pole| particles.clone().any(|own| own.species == pole.species);
    let poles = formulas.poles.iter().filter(is_asked);
    formulas.externals_in(&poles.map(|pole| pole.mass.step).collect::<Vec<_>>())
}

impl Parameters {
    /// The names of the parameters that the user changed, and that follow from the masses in their width scheme.
    pub(crate) fn overruled_changes(&self, formulas: &Formulas) -> Vec<String> {
        let changes = self
            .asked
            .changes
            .iter()
            .filter(|_| self.asked.is_complex());
        changes
            .filter_map(|change| formulas.external(&change.written))
            .filter(|at| formulas.follows_masses(*at))
            .map(|at| formulas.externals[at].name.clone())
            .collect()
    }

    /// The names of the free parameters that the user changed, and that are not among `used`.
    pub(crate) fn idle_changes(&self, formulas: &Formulas, used: &Externals) -> Vec<String> {
        let named = |name: &str| formulas.externals.iter().position(|own| own.name == name);
        // `mass.X` and `width.X` stand for the parameters of a particle, unless they override them.
        let given = self.values.listed();
        let of_pole = |key: &str| {
            let key = normal_key(key);
            let (kind, species) = key.split_once('.').filter(|_| !given.contains_key(&key))?;
            let pole = formulas.poles.iter().find(|pole| pole.species == species)?;
            named(if kind == "mass" {
                &pole.mass.name
            } else {
                &pole.width.name
            })
        };
        // An `auto` width is no change of the model.
        let computed = formulas
            .poles
            .iter()
            .filter(|pole| self.computed.contains_key(&pole.species));
        let auto: Externals = computed
            .filter_map(|pole| named(&pole.width.name))
            .collect();
        let changes = self.asked.changes.iter().filter(|own| !own.is_replaced);
        let keys = changes.map(|change| change.written.as_str());
        keys.filter_map(|key| formulas.external(key).or_else(|| of_pole(key)))
            .filter(|at| !used.contains(at) && !auto.contains(at))
            .filter(|at| !(self.asked.is_complex() && formulas.follows_masses(*at)))
            .map(|at| &formulas.externals[at])
            // The card in a file of events sets each parameter, most to their defaults.
            .filter(|own| own.freedom == Freedom::Free && self.get(&own.name) != own.default)
            .map(|own| own.name.clone())
            .collect()
    }
}
