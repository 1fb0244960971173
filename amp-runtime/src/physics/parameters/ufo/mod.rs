//! The parameters of a UFO model: its defaults and the cards beside its restriction, then a card, then each change.
//!
//! A parameter goes by its name in the model, in any letter case. `mass.X` and `width.X` stand for the
//! parameters of a particle, and `width.X` also overrides a width that the model fixes or computes.

mod card;
mod complex;

use super::asked::{Asked, Source};
use super::change::{Assigned, Change};
use super::keys::{ALPHA_S_LOOPS, ALPHA_S_SCALE, WIDTH_SCHEME, check_range, normal_species};
use super::model::Model;
use super::scheme::WidthScheme;
use super::values::{Listing, Values};
use crate::error::{Error, Result, invalid, suggestion};
use crate::input::number;
use crate::message;
use crate::note::Note;
use amp_process::formula::{External, Formulas, Freedom, Named, Pole, StepId};
use amp_process::uncharged;
use num_complex::Complex64;
use std::collections::BTreeMap;

/// Keys that mean the same for any model.
const SETTINGS: [&str; 5] = [
    WIDTH_SCHEME,
    "alpha_photon_inv",
    "alpha_isr_inv",
    ALPHA_S_SCALE,
    ALPHA_S_LOOPS,
];

/// A parameter that is declared real may have this share of itself as an imaginary part.
const STRAY_IMAGINARY: f64 = 1e-8;

pub struct Settler<'a> {
    formulas: &'a Formulas,
    /// By position.
    externals: Vec<Assigned>,
    /// By species, the widths that are given in the place of the model's.
    widths: BTreeMap<&'a str, Assigned>,
    settings: Values,
    /// Whether the scheme is that of complex masses.
    is_complex: bool,
    /// In that scheme, the input in the place of G_F.
    w_mass: Option<f64>,
    pub notes: Vec<Note>,
}

impl<'a> Settler<'a> {
    pub fn new(formulas: &'a Formulas) -> Self {
        Self {
            formulas,
            externals: Vec::new(),
            widths: BTreeMap::new(),
            settings: Values::default(),
            is_complex: false,
            w_mass: None,
            notes: Vec::new(),
        }
    }

    /// That of an external parameter, with an `auto` width as zero.
    fn value(&self, at: usize) -> f64 {
        match self.formulas.externals[at].freedom {
            Freedom::Tied { leader, sign } => sign * self.value(leader),
            _ => self.externals[at].number().unwrap_or_default(),
        }
    }

    fn all_values(&self) -> Vec<f64> {
        (0..self.externals.len()).map(|at| self.value(at)).collect()
    }

    /// What keeps an external parameter from being set.
    fn restraint(&self, external: &External) -> Option<String> {
        let (name, restriction) = (&external.name, self.formulas.restriction.as_ref()?);
        match external.freedom {
            Freedom::Free => None,
            Freedom::Fixed => Some(format!(
                "the restriction `{restriction}` fixes {name} at {}",
                external.default?
            )),
            Freedom::Tied { leader, .. } => {
                let leader = &self.formulas.externals[leader].name;
                Some(format!(
                    "the restriction `{restriction}` ties {name} to {leader}"
                ))
            }
        }
    }

    /// By its species or another name, with or without the charge; in any letter case if that leaves
    /// no doubt.
    pub fn pole(&self, name: &str) -> Option<&'a Pole> {
        let poles = &self.formulas.poles;
        let only = |is_it: &dyn Fn(&str) -> bool| {
            let mut found = poles
                .iter()
                .filter(|pole| pole.names.iter().any(|own| is_it(own)));
            found.next().filter(|_| found.next().is_none())
        };
        let of_species = |name: &str| poles.iter().find(|pole| pole.species == name);
        of_species(name)
            .or_else(|| only(&|own| own == name))
            .or_else(|| only(&|own| uncharged(own) == name))
            .or_else(|| of_species(&normal_species(name)))
            .or_else(|| only(&|own| uncharged(own).eq_ignore_ascii_case(name)))
            .or_else(|| only(&|own| own.eq_ignore_ascii_case(name)))
    }

    fn not_external(&self, name: &str, origin: &str) -> Error {
        let Formulas {
            model,
            externals,
            internals,
            poles,
            ..
        } = self.formulas;
        if let Some(own) = internals.iter().find(|own| own.eq_ignore_ascii_case(name)) {
            let message = message!(
                "{model} computes {own}, so it cannot be set; ",
                message::Setting::Listing,
                " lists what can"
            );
            return invalid(origin, message);
        }
        let of_poles = poles
            .iter()
            .flat_map(|pole| ["mass", "width"].map(|kind| format!("{kind}.{}", pole.species)));
        let known = externals
            .iter()
            .map(|own| own.name.clone())
            .chain(of_poles)
            .chain(SETTINGS.map(String::from));
        invalid(
            origin,
            format!(
                "unknown parameter `{name}` in {model}{}",
                suggestion(name, known)
            ),
        )
    }

    fn set_external(&mut self, at: usize, setting: Assigned, origin: &str) -> Result<()> {
        let external = &self.formulas.externals[at];
        if let Some(restraint) = self.restraint(external) {
            let is_kept = setting == Assigned::Number(self.value(at));
            return is_kept.then_some(()).ok_or_else(|| {
                invalid(
                    origin,
                    message!(
                        "{restraint}; ",
                        message::Setting::NoRestriction,
                        " frees it"
                    ),
                )
            });
        }
        let species = self.species_of_width(external);
        if setting == Assigned::Auto && species.is_empty() {
            return Err(invalid(
                origin,
                format!(
                    "{} is no width, and only a width can be `auto`",
                    external.name
                ),
            ));
        }
        self.widths.retain(|own, _| !species.contains(own));
        self.externals[at] = setting;
        Ok(())
    }

    fn species_of_width(&self, external: &External) -> Vec<&'a str> {
        let poles = self
            .formulas
            .poles
            .iter()
            .filter(|pole| pole.width.name == external.name);
        poles.map(|pole| pole.species.as_str()).collect()
    }

    /// Formulas may hold a width too. So it goes into its parameter, if that is free and its alone.
    fn set_width(&mut self, pole: &'a Pole, setting: Assigned) {
        let is_own = |own: &External| {
            own.freedom == Freedom::Free && self.species_of_width(own) == [&pole.species]
        };
        match self.formulas.externals.iter().position(is_own) {
            Some(at) => self.externals[at] = setting,
            None => _ = self.widths.insert(&pole.species, setting),
        }
    }

    /// Adds the mass and the width of a species.
    fn derive_pole(&self, pole: &Pole, values: &mut Values) -> Result<()> {
        let Pole {
            species,
            mass,
            width,
            ..
        } = pole;
        let real = |step: StepId| values.steps[step as usize].re;
        let mut externals = self.formulas.externals.iter();
        let external = externals.position(|own| own.name == width.name);
        let (own_width, listing) = match (self.widths.get(species.as_str()), external) {
            (Some(given), _) => (*given, Listing::Listed),
            (None, Some(at)) if self.externals[at] == Assigned::Auto => {
                (Assigned::Auto, Listing::Implied)
            }
            (None, Some(_)) => (Assigned::Number(real(width.step)), Listing::Implied),
            // A computed width may be negative by rounding, and MadGraph takes its size.
            (None, None) => (Assigned::Number(real(width.step).abs()), Listing::Implied),
        };
        let (own_mass, charge) = (real(mass.step), pole.charge.map(real));
        for (kind, named, size) in [
            ("mass", mass, own_mass.abs()),
            ("width", width, own_width.number().unwrap_or_default()),
        ] {
            if !(0.0..1e12).contains(&size) {
                let message = format!(
                    "they make {}, the {kind} of `{species}`, {size}; it must lie from 0 to 1e12",
                    named.name
                );
                return Err(invalid("parameters", message));
            }
        }
        values.put(
            &format!("mass.{species}"),
            Assigned::Number(own_mass),
            Listing::Implied,
        );
        values.put(&format!("width.{species}"), own_width, listing);
        if let Some(charge) = charge {
            values.put(
                &format!("charge.{species}"),
                Assigned::Number(charge),
                Listing::Implied,
            );
        }
        Ok(())
    }
}

impl Model for Settler<'_> {
    type Error = Error;

    fn start(&mut self, asked: &Asked) -> Result<()> {
        if let Source::Preset(preset) = asked.source {
            return Err(invalid(
                "parameters",
                format!(
                    "the preset `{preset}` is for the built-in models; {} has its own defaults, and takes its own param_card.dat",
                    self.formulas.model
                ),
            ));
        }
        let default = |own: &External| own.default.map_or(Assigned::Auto, Assigned::Number);
        self.externals = self.formulas.externals.iter().map(default).collect();
        let scheme = Assigned::Scheme(WidthScheme::Timelike);
        self.settings.put(WIDTH_SCHEME, scheme, Listing::Listed);
        self.is_complex = asked.is_complex();
        self.take_w_mass(None);
        self.read_cards(asked)
    }

    fn change(&mut self, change: &Change) -> Result<()> {
        if change.is_replaced {
            return Ok(());
        }
        let Change {
            key: normal,
            written: key,
            text,
            origin,
            ..
        } = change;
        // An external parameter may have the name of a key that takes words.
        let setting = || match change.setting {
            Assigned::Number(_) | Assigned::Auto => Ok(change.setting),
            _ => number(text)
                .map(Assigned::Number)
                .map_err(|message| invalid(origin, format!("{key}: {message}"))),
        };
        let pole = |kind: &str| {
            let (own, name) = key.split_once('.')?;
            self.pole(name).filter(|_| own.eq_ignore_ascii_case(kind))
        };
        let is_internal = self.formulas.internals.contains(key);
        if self.names_w_mass(key, pole("mass")) {
            let not_a_number = || invalid(origin, "only a width can be `auto`");
            self.w_mass = Some(setting()?.number().ok_or_else(not_a_number)?);
            Ok(())
        } else if let Some(at) = self
            .formulas
            .external(key)
            .filter(|_| !is_internal || key == normal)
        {
            self.set_external(at, setting()?, origin)
        } else if let Some(pole) = pole("width") {
            self.set_width(pole, setting()?);
            Ok(())
        } else if let Some(pole) = pole("mass") {
            let at = self
                .formulas
                .externals
                .iter()
                .position(|own| own.name == pole.mass.name);
            let at = at.ok_or_else(|| self.not_external(&pole.mass.name, origin))?;
            self.set_external(at, setting()?, origin)
        } else if SETTINGS.contains(&normal.as_str()) {
            if let Some(value) = change.setting.number() {
                check_range(normal, value, origin)?;
            }
            self.settings.give(change);
            Ok(())
        } else {
            Err(self.not_external(key, origin))
        }
    }

    fn derive(&mut self) -> Result<Values> {
        self.follow_masses()?;
        let (mut values, externals) = (std::mem::take(&mut self.settings), self.all_values());
        values.steps = self.formulas.evaluate(&externals).into();
        for (key, step) in [
            ("alpha_inv", self.formulas.alpha_inv),
            ("alpha_s", self.formulas.alpha_s),
        ] {
            if let Some(value) = step.map(|step| values.steps[step as usize].re) {
                values.put(key, Assigned::Number(value), Listing::Implied);
            }
        }
        for (at, external) in self.formulas.externals.iter().enumerate() {
            let setting = match self.externals[at] {
                Assigned::Auto => Assigned::Auto,
                _ => Assigned::Number(externals[at]),
            };
            let listing = match external.freedom {
                Freedom::Free if !self.follows_masses(at) => Listing::Listed,
                _ => Listing::Implied,
            };
            values.put(&external.name, setting, listing);
        }
        for pole in &self.formulas.poles {
            self.derive_pole(pole, &mut values)?;
        }
        self.make_complex(&externals, &mut values);
        Ok(values)
    }
}

/// Warns of values at which a parameter that the model declares real is not.
pub(super) fn check_real(formulas: &Formulas, steps: &[Complex64]) -> Option<String> {
    let is_complex = |named: &&Named| {
        let value = steps[named.step as usize];
        value.im.abs() > STRAY_IMAGINARY * value.norm()
    };
    let Named { name, step } = formulas.presumed_real.iter().find(is_complex)?;
    Some(format!(
        "{} declares {name} real, and these parameters make it {:.4e}; its real part is taken, as in MadGraph",
        formulas.model, steps[*step as usize]
    ))
}
