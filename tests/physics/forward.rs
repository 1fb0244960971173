//! Electrons that scatter at no angle, and lose less energy than their own momenta resolve.

use crate::common::{assert_close, compiler};
use crate::{FEMTOBARN, integrate};
use std::f64::consts::PI;
use weylamp::{Parameters, Setup};

const ALPHA: f64 = 1.0 / 137.035_999;
const MASS: f64 = 0.000_510_999;

/// To a quarter of the 0.5 % that the formulas are checked to.
fn cross_section(line: &str, sqrt_s: f64, cuts: &[&str]) -> f64 {
    let process = compiler().compile(line).unwrap();
    let mut setup = Setup::new(*process, sqrt_s);
    setup.parameters = Parameters::preset("low-energy").unwrap();
    setup.cuts = cuts.iter().map(|cut| cut.parse().unwrap()).collect();
    integrate(&setup, 1.25e-3, 1).sigma_fb
}

/// Each beam radiates the share y of its energy with
/// dσ/dy = 4α³/m² (4/3 - 4y/3 + y²) / y [ln(s (1 - y) / (m² y)) - 1/2].
fn bremsstrahlung(sqrt_s: f64, least_energy: f64) -> f64 {
    const STEPS: u32 = 100_000;
    let step = (0.5 * sqrt_s / least_energy).ln() / f64::from(STEPS);
    let spectrum = |k: u32| {
        let y = (-(f64::from(k) + 0.5) * step).exp();
        let log = ((sqrt_s / MASS).powi(2) * (1.0 - y) / y).ln();
        (4.0 / 3.0 * (1.0 - y) + y * y) * (log - 0.5)
    };
    let integral = (0..STEPS).map(spectrum).sum::<f64>() * step;
    2.0 * FEMTOBARN * 4.0 * ALPHA.powi(3) / (MASS * MASS) * integral
}

/// At 3 TeV the electron that does not radiate loses as little as 3e-16 of its energy.
#[test]
fn radiative_bhabha_scattering_needs_no_cut_on_angles() {
    assert_close(bremsstrahlung(91.2, 0.456), 637.6e12, 1e-4);
    for (sqrt_s, least) in [(91.2, 0.456), (3000.0, 15.0)] {
        let ours = cross_section("e+ e- > e+ e- a", sqrt_s, &[&format!("E(a) > {least}")]);
        assert_close(ours, bremsstrahlung(sqrt_s, least), 5e-3);
    }
}

#[test]
fn a_ufo_model_has_the_same_care() {
    let process = crate::ufo::model("standard")
        .compile("e+ e- > e+ e- a")
        .unwrap();
    let mut setup = Setup::new(*process, 10_000.0);
    setup.parameters.set("aEWM1", 1.0 / ALPHA).unwrap();
    setup.parameters.set("Me", MASS).unwrap();
    setup.cuts.push("E(a) > 50".parse().unwrap());
    assert_close(
        integrate(&setup, 1.25e-3, 1).sigma_fb,
        bremsstrahlung(10_000.0, 50.0),
        5e-3,
    );
}

/// Racah's cross section, as in Budnev, Ginzburg, Meledin and Serbo, Phys. Rep. 15 (1975) 181.
/// The photons' virtualities reach down to 1e-32 GeV².
#[test]
fn two_photon_pair_production_needs_no_cut() {
    let log = 2.0 * (3000.0 / MASS).ln();
    let factor = FEMTOBARN * 28.0 * ALPHA.powi(4) / (27.0 * PI * MASS * MASS);
    let exact = factor * (log.powi(3) - 6.36 * log * log - 11.0 * log + 100.0);
    assert_close(
        cross_section("e+ e- > e+ e- e+ e-", 3000.0, &[]),
        exact,
        5e-3,
    );
}
