//! The parameters of the Standard Model, and of the models that add to it.
//!
//! At tree level G_F = π α / (√2 m_W² sin²θ), with sin²θ = 1 - m_W² / m_Z². So of α, G_F and m_W
//! at most two are inputs.

use super::asked::{Asked, Derived, Source, StandardCard};
use super::change::{Assigned, Change};
use super::conventions::Conventions;
use super::keys::{ALWAYS_LISTED, WIDTH_SCHEME, check_range, optional_keys};
use super::model::{Model, resolve};
use super::presets;
use super::scheme::WidthScheme;
use super::values::{Listing, Values};
use crate::error::invalid;
use std::collections::BTreeSet;
use std::convert::Infallible;
use std::f64::consts::{PI, SQRT_2};
use std::sync::LazyLock;

/// The quarks that have a Yukawa mass in `pdg`.
const YUKAWA_QUARKS: [&str; 5] = ["u", "d", "s", "c", "b"];

/// 1/α
pub fn alpha_inv(fermi: f64, w_mass: f64, sin2_theta_w: f64) -> f64 {
    PI / (SQRT_2 * fermi * w_mass * w_mass * sin2_theta_w)
}

/// The larger root of m_W² (1 - m_W² / m_Z²) = π α / (√2 G_F).
pub fn w_mass(fermi: f64, alpha_inv: f64, z: f64) -> f64 {
    let root = (z.powi(4) / 4.0 - PI * z * z / (alpha_inv * fermi * SQRT_2)).sqrt();
    (z * z / 2.0 + root).sqrt()
}

/// The keys of the Standard Model.
pub fn keys() -> &'static BTreeSet<String> {
    static KEYS: LazyLock<BTreeSet<String>> = LazyLock::new(|| {
        let given = presets::lines("pdg").iter().map(|line| line.key.clone());
        given
            .chain(["alpha_inv".into()])
            .chain(optional_keys())
            .collect()
    });
    &KEYS
}

/// What all this means in the Standard Model.
pub fn values(asked: &Asked) -> Values {
    let Ok(values) = resolve(asked, &mut Standard::default());
    values
}

#[derive(Default)]
struct Standard {
    conventions: Conventions,
    inputs: Values,
    derived: Derived,
}

impl Standard {
    /// Sets a value, and lets the later of `gf` and `alpha_inv` decide what is derived.
    fn set(&mut self, change: &Change) {
        match (change.key.as_str(), self.derived) {
            ("gf", _) => {
                if let Some(("mass.w", Some(mass))) = self.derivation() {
                    self.inputs.revise("mass.w", mass);
                }
                self.derived = Derived::Alpha;
            }
            ("mass.w", Derived::WMass) => self.derived = Derived::Alpha,
            ("alpha_inv", Derived::Alpha) => {
                self.inputs.remove("gf");
                self.derived = Derived::Nothing;
            }
            _ => {}
        }
        self.inputs.give(change);
    }

    /// The key that G_F fixes, and its value unless an input is missing.
    fn derivation(&self) -> Option<(&'static str, Option<f64>)> {
        let input = |key: &str| self.inputs.get(key);
        let sin2 = self.inputs.sin2_theta_w();
        let alpha = || Some(alpha_inv(input("gf")?, input("mass.w")?, sin2?));
        let mass = || Some(w_mass(input("gf")?, input("alpha_inv")?, input("mass.z")?));
        match self.derived {
            Derived::Nothing => None,
            Derived::Alpha => Some(("alpha_inv", alpha())),
            Derived::WMass => Some(("mass.w", mass())),
        }
    }

    fn take_preset(&mut self, name: &str) {
        let Conventions {
            default_preset,
            left_out,
            ..
        } = self.conventions;
        let lines = presets::lines(if name == "pdg" { default_preset } else { name });
        for line in lines.iter().filter(|line| !left_out.contains(&&*line.key)) {
            self.set(line);
        }
    }

    /// Fills in what a file leaves out: `pdg`, but for the α of real photons.
    ///
    /// The Higgs couplings and width of that preset belong together: a file that sets the width, or the mass of
    /// the b or the c, has what it leaves of them from `pdg-tree`. The coupling of a light quark follows a mass that it sets.
    fn fill_in(&mut self, sets: impl Fn(&str) -> bool) {
        self.take_preset("pdg");
        self.inputs.remove("alpha_photon_inv");
        let upsets_higgs = ["width.h", "mass.b", "mass.c"].into_iter().any(&sets);
        let tree = presets::lines("pdg-tree").iter();
        for width in tree.filter(|line| upsets_higgs && line.key == "width.h") {
            self.inputs.give(width);
        }
        for quark in YUKAWA_QUARKS {
            if upsets_higgs || sets(&format!("mass.{quark}")) {
                self.inputs.remove(&format!("yukawa.{quark}"));
            }
        }
    }

    /// As MadGraph would: with widths in timelike lines only.
    fn take_card(&mut self, card: &StandardCard) {
        card.entries.iter().for_each(|entry| self.set(entry));
        self.put_scheme(WidthScheme::Timelike);
        if let Some((fermi, derived)) = &card.fermi {
            self.inputs.give(fermi);
            self.derived = *derived;
        }
    }

    fn take_card_literally(&mut self, card: &StandardCard) {
        let entries = card.entries.iter();
        for entry in entries.filter(|entry| !entry.key.starts_with("yukawa.")) {
            self.inputs.give(entry);
        }
        self.put_scheme(WidthScheme::Fixed);
    }

    fn put_scheme(&mut self, scheme: WidthScheme) {
        self.inputs
            .put(WIDTH_SCHEME, Assigned::Scheme(scheme), Listing::Listed);
    }
}

impl Model for Standard {
    /// What does not fit is refused once the process is known, which may add keys and take some over.
    type Error = Infallible;

    fn start(&mut self, asked: &Asked) -> Result<(), Infallible> {
        self.conventions = asked.conventions;
        match &asked.source {
            Source::Defaults => self.take_preset("pdg"),
            Source::Preset(name) => self.take_preset(name),
            Source::File(keys) => self.fill_in(|key| keys.iter().any(|own| own == key)),
            Source::Card {
                standard: Ok(card), ..
            } => {
                self.fill_in(|key| card.entries.iter().any(|own| own.key == key));
                if self.conventions.is_literal {
                    self.take_card_literally(card);
                } else {
                    self.take_card(card);
                }
            }
            Source::Card {
                standard: Err(_), ..
            } => {}
        }
        Ok(())
    }

    fn change(&mut self, change: &Change) -> Result<(), Infallible> {
        if self.conventions.is_literal {
            self.inputs.give(change);
        } else {
            self.set(change);
        }
        Ok(())
    }

    /// What G_F fixes is listed as a number, in its place.
    fn derive(&mut self) -> Result<Values, Infallible> {
        let derivation = self.derivation();
        let mut values = std::mem::take(&mut self.inputs);
        if let Some((key, value)) = derivation {
            values.unlist("gf");
            match value {
                Some(value) => values.put(key, Assigned::Number(value), Listing::Listed),
                None => values.remove(key),
            }
        }
        for key in ALWAYS_LISTED {
            if values.setting(key).is_none() {
                values.put(key, Assigned::Unset, Listing::Listed);
            }
        }
        let unclaimed = values.given().filter(|(key, ..)| !keys().contains(*key));
        values.unclaimed = unclaimed
            .map(|(key, _, origin)| (key.to_owned(), origin.to_owned()))
            .collect();
        Ok(values)
    }
}

/// Refuses values that do not fit together. A key that is a model's own may have any number.
pub fn check(values: &Values, is_own: impl Fn(&str) -> bool) -> crate::Result<()> {
    for (key, setting, origin) in values.given().filter(|(key, ..)| !is_own(key)) {
        setting
            .number()
            .map_or(Ok(()), |value| check_range(key, value, origin))?;
    }
    for (key, setting, origin) in values.given() {
        if setting == Assigned::Auto && !key.starts_with("width.") {
            return Err(invalid(origin, format!("{key}: `auto` is not a number")));
        }
    }
    if values.get("mass.w").is_some_and(f64::is_nan) {
        return Err(invalid(
            "parameters",
            "G_F, alpha and the Z mass allow no value of mass.w",
        ));
    }
    if values.sin2_theta_w().is_some_and(|sin2| sin2 <= 0.0) {
        return Err(invalid(
            "parameters",
            "mass.w must be below mass.z, unless sin2_theta_w is given",
        ));
    }
    Ok(())
}
