//! The parameters of processes, whose models may add keys to the Standard Model.

use super::keys::normal_key;
use super::{Parameters, in_model, signed_mass_of, standard, width_of};
use crate::error::{Result, invalid, suggestion};
use crate::physics::process::{Process, describe};
use amp_process::formula::W;
use amp_process::{Description, Model, Particle};

/// The keys that declared parameters and particles add to those.
fn model_keys<'a>(
    declared: &[(String, f64)],
    particles: impl Iterator<Item = &'a Particle>,
) -> Vec<String> {
    let mut keys: Vec<String> = declared.iter().map(|(name, _)| name.clone()).collect();
    for particle in particles.filter(|particle| particle.defaults.is_some()) {
        keys.extend(["mass", "width"].map(|kind| format!("{kind}.{}", particle.species)));
    }
    keys
}

/// What the user's input means for processes, which must have one UFO model or none.
pub fn of_processes(parameters: &Parameters, processes: &[Process]) -> Result<Parameters> {
    let all = processes
        .iter()
        .map(|process| describe(*process))
        .collect::<Result<Vec<_>>>()?;
    let Some(first) = all
        .iter()
        .find(|description| description.model.ufo.is_some())
    else {
        return in_model(parameters, None);
    };
    match all
        .iter()
        .find(|other| other.model.text != first.model.text)
    {
        None => in_model(parameters, first.model.ufo.as_ref()),
        Some(other) => Err(invalid(
            "processes",
            format!(
                "{} and {} have different models, whose parameters do not mix",
                first.source.notation, other.source.notation
            ),
        )),
    }
}

/// Refuses a key that none of the processes knows.
pub fn check_keys(parameters: &Parameters, processes: &[Process]) -> Result<()> {
    let mut known = Vec::new();
    for process in processes {
        let description = describe(*process)?;
        known.extend(model_keys(
            &description.model.parameters,
            description.model.particles.iter(),
        ));
        // A light fermion has a width only where it decays.
        let resonances = description
            .topology
            .chain
            .iter()
            .map(|line| &description.model.particles[line.particle]);
        let parent = description.is_decay().then(|| description.leg(0));
        known.extend(
            resonances
                .chain(parent)
                .map(|particle| format!("width.{}", particle.species)),
        );
    }
    check_among(&of_processes(parameters, processes)?, known)
}

/// The same for a model with these declared parameters and particles.
pub fn check_model_keys<'a>(
    parameters: &Parameters,
    declared: &[(String, f64)],
    particles: impl Iterator<Item = &'a Particle>,
) -> Result<()> {
    check_among(parameters, model_keys(declared, particles))
}

fn check_among(parameters: &Parameters, added: Vec<String>) -> Result<()> {
    let mut unclaimed = parameters.values.unclaimed.iter();
    let Some((key, origin)) = unclaimed.find(|(key, _)| !added.contains(key)) else {
        return Ok(());
    };
    let mut known = standard::keys().clone();
    known.extend(added);
    // MadGraph's `mw` and `wz`.
    let spelled_out = [("m", "mass."), ("w", "width.")]
        .into_iter()
        .find_map(|(letter, word)| {
            Some(format!(
                "{word}{}",
                key.to_lowercase().strip_prefix(letter)?
            ))
        });
    let meant = spelled_out.filter(|own| known.contains(own));
    Err(invalid(
        origin,
        format!(
            "unknown parameter `{key}`{}",
            suggestion(meant.as_ref().unwrap_or(key), known)
        ),
    ))
}

/// Without the keys that are for other models than this process's, and without remarks.
pub fn of_model(parameters: &Parameters, description: &Description) -> Parameters {
    let mut own = Parameters {
        notes: Vec::new(),
        ..parameters.clone()
    };
    if description.model.ufo.is_none() {
        let added = model_keys(
            &description.model.parameters,
            description.model.particles.iter(),
        );
        let is_known = |key: &String| standard::keys().contains(key) || added.contains(key);
        own.ask(|asked| asked.changes.retain(|change| is_known(&change.key)));
    }
    own
}

/// Of all keys for the parameter with this name always the same one, and its value, if it has one in the model.
pub fn key_and_value(parameters: &Parameters, model: &Model, name: &str) -> Option<(String, f64)> {
    let normal = normal_key(name);
    if let Some(formulas) = model.ufo.as_ref().map(|ufo| &ufo.formulas) {
        let of_pole = || {
            let (kind, species) = name.split_once('.')?;
            let pole = super::ufo::Settler::new(formulas).pole(species)?;
            let key = format!("{}.{}", kind.to_lowercase(), pole.species);
            let named = if key.starts_with("mass.") {
                &pole.mass
            } else {
                &pole.width
            };
            let value = parameters.get(&key)?;
            // A width that is listed is given in the place of the model's.
            let is_external = parameters.values.listed().contains_key(&named.name)
                && !parameters.values.listed().contains_key(&key);
            Some((if is_external { named.name.clone() } else { key }, value))
        };
        let external = formulas
            .external(name)
            .map(|at| &formulas.externals[at].name);
        // With complex masses this is an input too.
        let w_mass = formulas.pole(W).map(|w| &w.mass.name);
        let key = external.or(w_mass.filter(|own| own.eq_ignore_ascii_case(name)));
        let key = key.cloned().unwrap_or(normal);
        return of_pole().or_else(|| Some((key.clone(), parameters.get(&key)?)));
    }
    let declared = model.parameters.iter().find(|(own, _)| *own == normal);
    let of_particle = || {
        let (kind, species) = normal.split_once('.')?;
        let particle = model.particles.iter().find(|own| own.species == species)?;
        match kind {
            "mass" => Some(signed_mass_of(parameters, particle)),
            "width" => Some(width_of(parameters, particle)),
            _ => None,
        }
    };
    let value = parameters
        .get(&normal)
        .or(declared.map(|(_, default)| *default))
        .or_else(of_particle)?;
    Some((normal, value))
}
