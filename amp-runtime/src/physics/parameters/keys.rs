//! The keys of parameters, and the values that each may have.

use crate::error::{Result, invalid};

pub const WIDTH_SCHEME: &str = "width_scheme";
/// The scale at which `alpha_s` is given, in GeV.
pub const ALPHA_S_SCALE: &str = "alpha_s_scale";
/// 2 for the running of MadGraph, or 3.
pub const ALPHA_S_LOOPS: &str = "alpha_s_loops";
/// Keys whose absence has a meaning, and which stored files name even then.
pub const ALWAYS_LISTED: [&str; 2] = ["alpha_photon_inv", "sin2_theta_w"];
/// Keys of the Standard Model that a declared model may take for parameters of its own.
pub const YIELDING: [&str; 3] = ["gf", "alpha_isr_inv", "alpha_qed_inv"];
const CHARGED_FERMIONS: [&str; 9] = ["e", "mu", "ta", "u", "d", "s", "c", "b", "t"];

/// Keys whose absence has a meaning.
pub fn optional_keys() -> impl Iterator<Item = String> {
    let yukawas = CHARGED_FERMIONS.map(|species| format!("yukawa.{species}"));
    ALWAYS_LISTED
        .into_iter()
        .chain([
            "alpha_isr_inv",
            "alpha_qed_inv",
            ALPHA_S_SCALE,
            ALPHA_S_LOOPS,
        ])
        .map(String::from)
        .chain(yukawas)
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

/// A name with no dot may be that of a width in a UFO model. If not, it is refused later.
pub fn may_be_width(key: &str) -> bool {
    let is_standard =
        key.starts_with("alpha_") || ["gf", "sin2_theta_w", WIDTH_SCHEME].contains(&key);
    key.starts_with("width.") || !(key.contains('.') || is_standard)
}

pub fn check_range(key: &str, value: f64, origin: &str) -> Result<()> {
    let (is_allowed, rule) = match key {
        "sin2_theta_w" => (value > 0.0 && value < 1.0, "lie between 0 and 1"),
        "alpha_isr_inv" => ((50.0..1e12).contains(&value), "lie between 50 and 1e12"),
        ALPHA_S_SCALE => ((1.0..=1e7).contains(&value), "lie between 1 and 1e7 GeV"),
        ALPHA_S_LOOPS => (value == 2.0 || value == 3.0, "be 2 or 3"),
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
