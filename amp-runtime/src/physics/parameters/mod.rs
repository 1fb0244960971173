//! Masses, widths and couplings, as the user gives them.

pub(crate) mod asked;
mod auto;
mod chain;
mod dependence;
mod former;
mod inputs;
mod physics;
mod sharp;
mod ufo;
mod values;

pub use auto::{is_noted_as_computed, with_auto_widths, with_widths_of, without_auto_widths};
pub use dependence::{Externals, externals_of, externals_of_masses};
pub(crate) use former::Release;
pub use physics::Physics;
pub use sharp::SharpPeak;
pub use values::{WidthScheme, alpha_inv, w_mass};

use crate::error::{At, Result, invalid, suggestion};
use crate::input::{self, Entry};
use crate::physics::process::{Process, describe};
use amp_process::slha::Card;
use amp_process::{Description, Particle, Ufo};
use asked::{Asked, Refusal};
use former::{Former, LIGHT_QUARKS};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;
use values::{Derived, Values};

const PDG: &str = include_str!("../../../presets/pdg.toml");
const PDG_TREE: &str = include_str!("../../../presets/pdg-tree.toml");
/// Each is one file, or two of which the second changes the first.
const PRESETS: [(&str, &[&str]); 5] = [
    ("pdg", &[PDG]),
    (
        "low-energy",
        &[PDG, include_str!("../../../presets/low-energy.toml")],
    ),
    ("pdg-tree", &[PDG_TREE]),
    ("jk99", &[include_str!("../../../presets/jk99.toml")]),
    ("ddrw99", &[include_str!("../../../presets/ddrw99.toml")]),
];
const FORMAT_VERSION: &str = "1";
/// 1/α for a real photon.
pub const THOMSON_ALPHA_INV: f64 = 137.035_999;

/// The run-time parameters of a model. The default is the preset `pdg`, or a UFO model's own defaults.
#[derive(Clone, Debug)]
pub struct Parameters {
    values: Values,
    former: Former,
    asked: Asked,
    /// Those of a UFO model, once these are settled for one.
    externals: Option<Arc<[f64]>>,
    /// The species whose `auto` widths were computed, each with what that depends on.
    computed: BTreeMap<String, Externals>,
    /// About the file that they came from.
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

impl Default for Parameters {
    fn default() -> Self {
        let mut parameters = Self::preset("pdg").expect("the presets are valid");
        parameters.asked.preset = None;
        parameters
    }
}

impl Parameters {
    /// One of `pdg`, `low-energy`, `pdg-tree`, `jk99` and `ddrw99`.
    pub fn preset(name: &str) -> Result<Self> {
        let is_named = |known: &str| known.eq_ignore_ascii_case(&name.replace('_', "-"));
        let Some((known, files)) = PRESETS.iter().find(|(known, _)| is_named(known)) else {
            let names = PRESETS.map(|(name, _)| name).join(", ");
            return Err(invalid(
                "parameters",
                format!("`{name}` is no preset ({names}) and no file"),
            ));
        };
        let values = read_preset(name, files)?;
        let mut former = Former::same(&values);
        if files[0] == PDG {
            for quark in LIGHT_QUARKS {
                former.second.remove(&format!("yukawa.{quark}"));
            }
            former.first = match *known {
                "pdg" => read_preset(name, &[PDG_TREE])?,
                _ => former.second.clone(),
            };
        }
        Ok(Self {
            values,
            former,
            asked: Asked {
                preset: Some((*known).to_owned()),
                ..Asked::default()
            },
            externals: None,
            computed: BTreeMap::new(),
            notes: Vec::new(),
            warnings: Vec::new(),
        })
    }

    /// The value of a key such as `mass.w`, if it has one. It may follow from others.
    /// An `auto` width has none until it meets a process, and nor has what a UFO model would give.
    pub fn get(&self, key: &str) -> Option<f64> {
        let value = |key: &str| {
            self.values
                .get(key)
                .filter(|_| !self.values.auto.contains(key))
        };
        value(key).or_else(|| value(&values::normal_key(key)))
    }

    /// Changes one number. A key that the process does not know is refused when the two first meet.
    pub fn set(&mut self, key: &str, value: f64) -> Result<()> {
        self.assign(&format!("{key}={value:?}"))
    }

    /// Applies text such as `mass.w=80.4` or `width_scheme=running`.
    pub fn assign(&mut self, assignment: &str) -> Result<()> {
        let subject = format!("`{assignment}`");
        let (key, value) = assignment
            .split_once('=')
            .ok_or_else(|| invalid(&subject, "expected KEY=VALUE, such as mass.w=80.4"))?;
        self.values.change(key, value, &subject)?;
        self.former.first.insert(key, value, &subject)?;
        self.former.second.change(key, value, &subject)?;
        self.asked.change(key, value, &subject);
        Ok(())
    }

    /// The parameters of a file with these entries. The first release read it as `former`.
    ///
    /// What it leaves out comes from `pdg`, but for the α of real photons. The Higgs couplings and
    /// width of that preset belong together: a file that sets the width, or the mass of the b or the c,
    /// has what it leaves of them from `pdg-tree`. The coupling of a light quark follows a mass that it sets.
    pub(crate) fn of_file(path: &Path, entries: &[Entry], former: &[Entry]) -> Result<Self> {
        let mut this = Self::default();
        let origin = path.display().to_string();
        let sets = |key: &str| entries.iter().any(|entry| entry.key == key);
        let upsets_higgs = ["width.h", "mass.b", "mass.c"].into_iter().any(sets);
        let tree_width = this.former.first.get("width.h").unwrap_or_default();
        for values in [&mut this.values, &mut this.former.second] {
            if upsets_higgs {
                values.insert("width.h", &tree_width.to_string(), &origin)?;
            }
            for quark in LIGHT_QUARKS.into_iter().chain(["c", "b"]) {
                if upsets_higgs || sets(&format!("mass.{quark}")) {
                    values.remove(&format!("yukawa.{quark}"));
                }
            }
            values.remove("alpha_photon_inv");
        }
        this.former.first.remove("alpha_photon_inv");
        apply(path, entries, |key, text, origin| {
            this.asked.change(key, text, origin);
            this.former.second.change(key, text, origin)?;
            this.values.change(key, text, origin)
        })?;
        apply(path, former, |key, text, origin| {
            this.former.first.insert(key, text, origin)
        })?;
        Ok(this)
    }

    /// Those of an SLHA card, given what it makes of the Standard Model.
    pub(crate) fn of_card(card: Card, standard: std::result::Result<Self, Refusal>) -> Self {
        let asked = Asked {
            card: Some(card.into()),
            not_standard: standard.as_ref().err().cloned(),
            ..Asked::default()
        };
        let empty = || Self {
            values: Values::default(),
            former: Former::default(),
            ..Self::default()
        };
        Self {
            asked,
            ..standard.unwrap_or_else(|_| empty())
        }
    }

    /// From now on α, G_F and the Z mass fix the W mass, as they do in MadGraph's `sm`.
    pub(crate) fn derive_w_mass(&mut self, fermi: f64, origin: &str) -> Result<()> {
        for values in [&mut self.values, &mut self.former.second] {
            values.insert("gf", &format!("{fermi:?}"), origin)?;
            values.derived = Derived::WMass;
        }
        Ok(())
    }
}

fn read_preset(name: &str, files: &[&str]) -> Result<Values> {
    let mut values = Values::default();
    for text in files {
        let entries = input::toml_entries(Path::new(name), text)?;
        apply(Path::new(name), &entries, |key, text, origin| {
            values.change(key, text, origin)
        })?;
    }
    Ok(values)
}

/// Gives the key, the value and the place of each entry to `set`.
fn apply(
    path: &Path,
    entries: &[Entry],
    mut set: impl FnMut(&str, &str, &str) -> Result<()>,
) -> Result<()> {
    for Entry {
        key,
        written,
        values,
        line,
    } in entries
    {
        let place = At(path, *line);
        match (key.as_str(), &values[..]) {
            ("version", [version]) if version == FORMAT_VERSION => {}
            ("version", _) => {
                return Err(invalid(
                    place,
                    format!("this release reads format version {FORMAT_VERSION}"),
                ));
            }
            (_, [value]) => set(written, value, &place.to_string())?,
            _ => return Err(invalid(place, format!("`{key}` takes one value"))),
        }
    }
    Ok(())
}

/// The keys of the Standard Model.
fn standard_keys() -> Vec<String> {
    let standard = Parameters::default().values;
    standard
        .keys()
        .chain(["alpha_inv"])
        .map(String::from)
        .chain(values::optional_keys())
        .collect()
}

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

/// What the user's input means for a UFO model, or else for the built-in ones.
pub fn in_model(parameters: &Parameters, ufo: Option<&Ufo>) -> Result<Parameters> {
    match (ufo, &parameters.asked.not_standard) {
        (Some(ufo), _) => parameters.in_ufo(&ufo.formulas),
        (None, Some(refusal)) => refusal.raise(),
        (None, None) => Ok(parameters.clone()),
    }
}

/// The same for processes, which must have one UFO model or none.
pub fn of_processes(parameters: &Parameters, processes: &[Process]) -> Result<Parameters> {
    let all = processes
        .iter()
        .map(|process| describe(*process))
        .collect::<Result<Vec<_>>>()?;
    let Some(first) = all.iter().find(|description| description.ufo.is_some()) else {
        return in_model(parameters, None);
    };
    match all.iter().find(|other| other.model != first.model) {
        None => in_model(parameters, first.ufo.as_ref()),
        Some(other) => Err(invalid(
            "processes",
            format!(
                "{} and {} have different models, whose parameters do not mix",
                first.notation, other.notation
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
            &description.parameters,
            description.particles.iter(),
        ));
        // A light fermion has a width only where it decays.
        let resonances = description
            .chain
            .iter()
            .map(|line| &description.particles[line.particle]);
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
    // A UFO model has refused what it does not know.
    if parameters.externals.is_some() {
        return Ok(());
    }
    let mut known: BTreeSet<String> = standard_keys().into_iter().chain(added).collect();
    match parameters
        .values
        .origins()
        .find(|(key, _)| !known.contains(*key))
    {
        None => Ok(()),
        Some((key, origin)) => {
            known.insert("width_scheme".into());
            Err(invalid(
                origin,
                format!("unknown parameter `{key}`{}", suggestion(key, known)),
            ))
        }
    }
}

/// Without the keys that are for other models than this process's, and without remarks.
pub fn of_model(parameters: &Parameters, description: &Description) -> Parameters {
    let known = [
        standard_keys(),
        model_keys(&description.parameters, description.particles.iter()),
    ]
    .concat();
    let mut own = Parameters {
        notes: Vec::new(),
        warnings: Vec::new(),
        ..parameters.clone()
    };
    for key in parameters
        .values
        .keys()
        .filter(|key| description.ufo.is_none() && !known.iter().any(|known| known == key))
    {
        own.values.remove(key);
    }
    own
}

/// The mass of a particle of any model, in GeV.
pub fn mass_of(parameters: &Parameters, particle: &Particle) -> f64 {
    signed_mass_of(parameters, particle).abs()
}

pub fn has_auto_width(parameters: &Parameters, particle: &Particle) -> bool {
    parameters
        .values
        .auto
        .contains(&format!("width.{}", particle.species))
}

/// The same as the model has it, where that of a Majorana fermion may be negative.
pub fn signed_mass_of(parameters: &Parameters, particle: &Particle) -> f64 {
    let given = parameters.get(&format!("mass.{}", particle.species));
    let mass = given.or(particle.defaults.map(|own| own.mass));
    mass.filter(|_| particle.massive).unwrap_or_default()
}

/// Its total width, even where a process takes it to be stable.
pub fn width_of(parameters: &Parameters, particle: &Particle) -> f64 {
    let given = parameters.get(&format!("width.{}", particle.species));
    given
        .or(particle.defaults.map(|own| own.width))
        .unwrap_or_default()
}

/// Every value, as `--set` takes it on top of `pdg-tree` or of a UFO model's defaults. What the
/// Standard Model derived stands as a number.
pub fn assignments(parameters: &Parameters) -> BTreeMap<String, Value> {
    match parameters.externals {
        Some(_) => parameters.values.listed(),
        None => parameters.values.assignments(),
    }
}

/// Whether these keys leave nothing to a preset, as those in the card of an event file do.
pub fn is_complete(keys: &[&str]) -> bool {
    let all = Parameters::default().former.first.assignments();
    all.keys()
        .all(|key| keys.iter().any(|given| given.eq_ignore_ascii_case(key)))
}

/// What the user should know of the file that they came from: notes, and warnings.
pub fn remarks(parameters: &Parameters) -> (&[String], &[String]) {
    (&parameters.notes, &parameters.warnings)
}
