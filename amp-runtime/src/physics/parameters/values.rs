//! One set of inputs, and what follows from them.
//!
//! At tree level G_F = π α / (√2 m_W² sin²θ), with sin²θ = 1 - m_W² / m_Z². So of α, G_F and m_W
//! at most two are inputs.

use crate::error::{Result, invalid};
use crate::input;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::{PI, SQRT_2};

const UNSET: &str = "none";
const AUTO: &str = "auto";
/// Keys whose absence has a meaning. Stored files name these two even then.
const ALWAYS_LISTED: [&str; 2] = ["alpha_photon_inv", "sin2_theta_w"];
/// Keys that the first release lacked, so that its users' models may have taken them.
pub const LATER_KEYS: [&str; 3] = ["gf", "alpha_isr_inv", "alpha_qed_inv"];
const CHARGED_FERMIONS: [&str; 9] = ["e", "mu", "ta", "u", "d", "s", "c", "b", "t"];

/// Keys whose absence has a meaning.
pub fn optional_keys() -> impl Iterator<Item = String> {
    let yukawas = CHARGED_FERMIONS.map(|species| format!("yukawa.{species}"));
    ALWAYS_LISTED
        .into_iter()
        .chain(["alpha_isr_inv", "alpha_qed_inv"])
        .map(String::from)
        .chain(yukawas)
}

/// docs/physics.md gives the propagators of each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WidthScheme {
    #[default]
    Fixed,
    Complex,
    Running,
    Timelike,
}

const SCHEMES: [(&str, WidthScheme); 4] = [
    ("fixed", WidthScheme::Fixed),
    ("complex", WidthScheme::Complex),
    ("running", WidthScheme::Running),
    ("timelike", WidthScheme::Timelike),
];

impl WidthScheme {
    pub fn with_real_couplings(self) -> Self {
        if self == Self::Complex {
            Self::Fixed
        } else {
            self
        }
    }

    /// Whether the width is part of M², and so in spacelike lines and in numerators too.
    pub fn has_complex_poles(self) -> bool {
        matches!(self, Self::Fixed | Self::Complex)
    }

    pub fn name(self) -> &'static str {
        SCHEMES
            .iter()
            .find(|(_, scheme)| *scheme == self)
            .map_or("", |(name, _)| name)
    }
}

/// What G_F fixes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Derived {
    #[default]
    Nothing,
    Alpha,
    WMass,
}

#[derive(Clone, Debug)]
struct Given {
    value: f64,
    /// The option, or the file and line.
    origin: String,
    /// Whether it is among the assignments, and does not follow from them.
    is_listed: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Values {
    pub scheme: WidthScheme,
    pub derived: Derived,
    given: BTreeMap<String, Given>,
    /// The keys of the widths that are still to be computed. They are given as zero until then.
    pub auto: BTreeSet<String>,
}

pub fn normal_species(name: &str) -> String {
    match name.to_lowercase() {
        name if name == "tau" => "ta".into(),
        name => name,
    }
}

pub fn normal_key(key: &str) -> String {
    match key.trim().rsplit_once('.') {
        Some((kind, name)) => format!("{}.{}", kind.to_lowercase(), normal_species(name)),
        None => key.trim().to_lowercase(),
    }
}

fn is_standard_name(key: &str) -> bool {
    key.starts_with("alpha_") || ["gf", "sin2_theta_w", "width_scheme"].contains(&key)
}

/// 1/α
pub fn alpha_inv(fermi: f64, w_mass: f64, sin2_theta_w: f64) -> f64 {
    PI / (SQRT_2 * fermi * w_mass * w_mass * sin2_theta_w)
}

/// The larger root of m_W² (1 - m_W² / m_Z²) = π α / (√2 G_F).
pub fn w_mass(fermi: f64, alpha_inv: f64, z: f64) -> f64 {
    let root = (z.powi(4) / 4.0 - PI * z * z / (alpha_inv * fermi * SQRT_2)).sqrt();
    (z * z / 2.0 + root).sqrt()
}

impl Values {
    fn input(&self, key: &str) -> Option<f64> {
        self.given.get(key).map(|given| given.value)
    }

    pub fn get(&self, key: &str) -> Option<f64> {
        match (key, self.derived) {
            ("alpha_inv", Derived::Alpha) => Some(alpha_inv(
                self.input("gf")?,
                self.input("mass.w")?,
                self.sin2_theta_w()?,
            )),
            ("mass.w", Derived::WMass) => Some(w_mass(
                self.input("gf")?,
                self.input("alpha_inv")?,
                self.input("mass.z")?,
            )),
            _ => self.input(key),
        }
    }

    /// With real masses.
    pub fn sin2_theta_w(&self) -> Option<f64> {
        self.input("sin2_theta_w")
            .or_else(|| Some(1.0 - (self.get("mass.w")? / self.get("mass.z")?).powi(2)))
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.given.keys().map(String::as_str)
    }

    /// Each key with where it was given.
    pub fn origins(&self) -> impl Iterator<Item = (&str, &str)> {
        self.given
            .iter()
            .map(|(key, given)| (key.as_str(), given.origin.as_str()))
    }

    pub fn remove(&mut self, key: &str) {
        self.given.remove(key);
    }

    /// Sets a value, and lets the later of `gf` and `alpha_inv` decide what is derived.
    pub fn change(&mut self, key: &str, text: &str, origin: &str) -> Result<()> {
        let w_mass = self.get("mass.w");
        self.insert(key, text, origin)?;
        match (normal_key(key).as_str(), self.derived) {
            ("gf", Derived::WMass) => {
                self.given
                    .entry("mass.w".into())
                    .and_modify(|given| given.value = w_mass.unwrap_or(given.value));
                self.derived = Derived::Alpha;
            }
            ("gf", _) | ("mass.w", Derived::WMass) => self.derived = Derived::Alpha,
            ("alpha_inv", Derived::Alpha) => {
                self.remove("gf");
                self.derived = Derived::Nothing;
            }
            _ => {}
        }
        Ok(())
    }

    /// Sets a value and no more.
    pub fn insert(&mut self, key: &str, text: &str, origin: &str) -> Result<()> {
        let (key, word) = (normal_key(key), text.trim().to_lowercase());
        self.auto.remove(&key);
        // A name with no dot may be that of a width in a UFO model. If not, it is refused later.
        let may_be_width =
            key.starts_with("width.") || !(key.contains('.') || is_standard_name(&key));
        if word == AUTO && may_be_width {
            self.insert(&key, "0", origin)?;
            self.auto.insert(key);
        } else if key == "width_scheme" {
            let Some((_, scheme)) = SCHEMES.iter().find(|(name, _)| *name == word) else {
                return Err(invalid(
                    origin,
                    format!(
                        "the width scheme is fixed, complex, running or timelike, not `{text}`"
                    ),
                ));
            };
            self.scheme = *scheme;
        } else if word == UNSET && optional_keys().any(|optional| optional == key) {
            self.remove(&key);
        } else {
            let value = input::number(text)
                .map_err(|message| invalid(origin, format!("{key}: {message}")))?;
            // A model's own parameter of such a name may have any value, so that is checked later.
            if !LATER_KEYS.contains(&key.as_str()) {
                check_range(&key, value, origin)?;
            }
            self.given.insert(
                key,
                Given {
                    value,
                    origin: origin.to_owned(),
                    is_listed: true,
                },
            );
        }
        Ok(())
    }

    /// Sets a value of a UFO model as it is. None stands for `auto`.
    pub fn put(&mut self, key: &str, value: Option<f64>, is_listed: bool) {
        self.auto.extend(value.is_none().then(|| key.to_owned()));
        let (value, origin) = (value.unwrap_or_default(), String::new());
        self.given.insert(
            key.to_owned(),
            Given {
                value,
                origin,
                is_listed,
            },
        );
    }

    /// Refuses inputs that do not fit together.
    pub fn check(&self, is_own: impl Fn(&str) -> bool) -> Result<()> {
        for (key, given) in self.given.iter().filter(|(key, _)| !is_own(key)) {
            check_range(key, given.value, &given.origin)?;
        }
        if let Some(key) = self.auto.iter().find(|key| !key.starts_with("width.")) {
            let origin = self
                .given
                .get(key)
                .map_or("parameters", |given| &given.origin);
            return Err(invalid(origin, format!("{key}: `auto` is not a number")));
        }
        if self.get("mass.w").is_some_and(f64::is_nan) {
            return Err(invalid(
                "parameters",
                "G_F, alpha and the Z mass allow no value of mass.w",
            ));
        }
        if self.sin2_theta_w().is_some_and(|sin2| sin2 <= 0.0) {
            return Err(invalid(
                "parameters",
                "mass.w must be below mass.z, unless sin2_theta_w is given",
            ));
        }
        Ok(())
    }

    /// The assignments that give these values to a UFO model.
    pub fn listed(&self) -> BTreeMap<String, Value> {
        let mut all = BTreeMap::from([("width_scheme".to_owned(), self.scheme.name().into())]);
        for (key, given) in self.given.iter().filter(|(_, given)| given.is_listed) {
            let is_auto = self.auto.contains(key);
            all.insert(
                key.clone(),
                if is_auto {
                    AUTO.into()
                } else {
                    given.value.into()
                },
            );
        }
        all
    }

    pub fn assignments(&self) -> BTreeMap<String, Value> {
        let mut all = BTreeMap::from([("width_scheme".to_owned(), self.scheme.name().into())]);
        all.extend(ALWAYS_LISTED.map(|key| (key.to_owned(), UNSET.into())));
        let is_spent = |key: &&str| *key == "gf" && self.derived != Derived::Nothing;
        for key in self
            .keys()
            .chain(["alpha_inv"])
            .filter(|key| !is_spent(key))
        {
            all.extend(self.get(key).map(|value| (key.to_owned(), value.into())));
        }
        all.extend(self.auto.iter().map(|key| (key.clone(), AUTO.into())));
        all
    }
}

fn check_range(key: &str, value: f64, origin: &str) -> Result<()> {
    let (is_allowed, rule) = match key {
        "sin2_theta_w" => (value > 0.0 && value < 1.0, "lie between 0 and 1"),
        "alpha_isr_inv" => ((50.0..1e12).contains(&value), "lie between 50 and 1e12"),
        "gf" | "alpha_inv" | "alpha_photon_inv" | "alpha_qed_inv" | "alpha_s" | "mass.w"
        | "mass.z" => (
            (1e-12..1e12).contains(&value),
            "be positive, from 1e-12 to 1e12",
        ),
        _ if key.starts_with("mass.") || key.starts_with("width.") => (
            (0.0..1e12).contains(&value),
            "not be negative, and stay below 1e12",
        ),
        _ if key.starts_with("yukawa.") => (value.abs() < 1e12, "stay below 1e12 in size"),
        _ => (true, ""),
    };
    if is_allowed {
        Ok(())
    } else {
        Err(invalid(
            origin,
            format!("{key} must {rule}, but is {value}"),
        ))
    }
}
