//! Masses, widths and couplings.
//!
//! [`Parameters`] keep what the user `asked` for, as it was given. `model::resolve` turns that into the `values` of a
//! model, which is the `standard` one or a `ufo`. [`Physics`] applies those to one process.

pub(crate) mod asked;
mod auto;
mod chain;
pub(crate) mod change;
mod conventions;
mod dependence;
mod improved;
mod inputs;
mod keys;
mod model;
mod physics;
mod presets;
mod processes;
mod scheme;
mod sharp;
mod standard;
mod ufo;
mod values;

pub use auto::{
    COMPUTED_WIDTH, CORRECTED, with_auto_widths, with_fixed_widths, with_widths_of,
    without_auto_widths,
};
pub(crate) use conventions::Conventions;
pub use dependence::{Externals, externals_of, externals_of_masses};
pub use improved::Improved;
pub use physics::{Physics, Radiating, USUAL_REACH};
pub use processes::{check_keys, check_model_keys, key_and_value, of_model, of_processes};
pub use scheme::WidthScheme;
pub use sharp::SharpPeak;
pub use standard::{alpha_inv, w_mass};

use crate::error::{Result, invalid};
use crate::input::Entry;
use crate::message::Setting;
use crate::note::Note;
use amp_process::{Particle, Ufo};
use asked::{Asked, Source};
use change::{Assigned, Change};
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::Path;
use ufo::Settler;
use values::Values;

/// 1/α for a real photon.
pub const THOMSON_ALPHA_INV: f64 = 137.035_999;

/// The run-time parameters of a model. The default is the preset `pdg`, or a UFO model's own defaults.
#[derive(Clone, Debug)]
pub struct Parameters {
    /// The corrections to the Born term. Widths that are computed with these parameters have them too.
    pub improved: Improved,
    asked: Asked,
    /// What that means for the model that it has met since its last change, or else for the Standard Model.
    values: Values,
    /// The species whose `auto` widths were computed, each with what that depends on.
    computed: BTreeMap<String, Externals>,
    /// About the file that they came from.
    pub(crate) notes: Vec<Note>,
    /// Whether those are what a UFO model has said of it.
    has_ufo_remarks: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        Self::of_source(Source::Defaults)
    }
}

impl Parameters {
    /// One of `pdg`, `low-energy`, `pdg-tree`, `jk99` and `ddrw99`.
    pub fn preset(name: &str) -> Result<Self> {
        Ok(Self::of_source(Source::Preset(presets::find(name)?)))
    }

    /// The value of a key such as `mass.w`, if it has one. It may follow from others.
    /// An `auto` width has none until it meets a process, and nor has what a UFO model would give.
    pub fn get(&self, key: &str) -> Option<f64> {
        let values = &self.values;
        values
            .get(key)
            .or_else(|| values.get(&keys::normal_key(key)))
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
        let change = Change::new(key, value, &subject)?;
        self.ask(|asked| asked.push(change));
        Ok(())
    }

    /// The same as [`Self::set`], where a message is to name the key alone.
    pub(crate) fn shift_to(&mut self, key: &str, value: f64) -> Result<()> {
        let change = Change::new(key, &format!("{value:?}"), &format!("`{key}`"))?;
        self.ask(|asked| asked.push(change));
        Ok(())
    }

    /// Whether the user has given this key, in its normal form.
    pub(crate) fn has_change(&self, key: &str) -> bool {
        self.asked.changes.iter().any(|change| change.key == key)
    }

    pub(crate) fn of_source(source: Source) -> Self {
        let asked = Asked {
            source,
            ..Asked::default()
        };
        Self {
            values: standard::values(&asked),
            improved: Improved::default(),
            asked,
            computed: BTreeMap::new(),
            notes: Vec::new(),
            has_ufo_remarks: false,
        }
    }

    /// Those of a TOML file with these entries.
    pub(crate) fn of_file(path: &Path, entries: &[Entry]) -> Result<Self> {
        let changes = Change::of_entries(path, entries)?;
        let keys = entries.iter().map(|entry| entry.key.clone());
        let mut parameters = Self::of_source(Source::File(keys.collect()));
        parameters.ask(|asked| changes.into_iter().for_each(|change| asked.push(change)));
        Ok(parameters)
    }

    /// The same input, understood in another way.
    pub(crate) fn with_conventions(&self, conventions: Conventions) -> Self {
        let mut other = self.clone();
        other.ask(|asked| asked.conventions = conventions);
        other
    }

    /// Changes what is asked for.
    fn ask(&mut self, change: impl FnOnce(&mut Asked)) {
        change(&mut self.asked);
        self.values = standard::values(&self.asked);
    }
}

/// What the user's input means for a UFO model, or else for the built-in ones. It can be changed, and meet the model again.
pub fn in_model(parameters: &Parameters, ufo: Option<&Ufo>) -> Result<Parameters> {
    let (mut met, asked) = (parameters.clone(), &parameters.asked);
    match (ufo, &asked.source) {
        (
            None,
            Source::Card {
                standard: Err(refusal),
                ..
            },
        ) => return refusal.raise(),
        (None, _) => met.values = standard::values(asked),
        (Some(_), _) if parameters.improved != Improved::default() => {
            return Err(invalid(
                Setting::Improved,
                "its corrections are those of the Standard Model, and a UFO model has none; leave it out, or use the built-in model",
            ));
        }
        (Some(ufo), _) => {
            let mut settler = Settler::new(&ufo.formulas);
            met.values = model::resolve(asked, &mut settler)?;
            // What was said of a card as one of the Standard Model does not hold.
            if !std::mem::replace(&mut met.has_ufo_remarks, true) {
                met.notes = settler.notes;
            }
        }
    }
    Ok(met)
}

/// The mass of a particle of any model, in GeV.
pub fn mass_of(parameters: &Parameters, particle: &Particle) -> f64 {
    signed_mass_of(parameters, particle).abs()
}

/// Its charge, in thirds of the positron's.
pub fn thirds_of(parameters: &Parameters, particle: &Particle) -> f64 {
    let odd = parameters.get(&format!("charge.{}", particle.species));
    odd.map_or(particle.charge.into(), |charge| {
        3.0 * charge * f64::from(particle.pdg.signum())
    })
}

pub fn has_auto_width(parameters: &Parameters, particle: &Particle) -> bool {
    let key = format!("width.{}", particle.species);
    parameters.values.setting(&key) == Some(Assigned::Auto)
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

/// Every value, as `assign` takes it on top of `pdg-tree` or of a UFO model's defaults. What the
/// Standard Model derived stands as a number.
pub fn assignments(parameters: &Parameters) -> BTreeMap<String, Value> {
    parameters.values.listed()
}

/// Whether these keys leave nothing to a preset, as those in the card of an event file do.
pub fn is_complete(keys: &[&str]) -> bool {
    let all = assignments(&Parameters::of_source(Source::Preset("pdg-tree")));
    all.keys()
        .all(|key| keys.iter().any(|given| given.eq_ignore_ascii_case(key)))
}

/// What the user should know of the file that they came from. The warnings come last.
pub fn notes_on(parameters: &Parameters) -> Vec<Note> {
    let mut notes = parameters.notes.clone();
    notes.sort_by_key(|note| note.level);
    notes
}
