//! The corrections to the Born term: that each counts once, follows its inputs, and spoils no cancellation.

use crate::common::{assert_close, compiler, massless, points};
use crate::compiling::point;
use crate::{integrate, line, run};
use rand::{SeedableRng, rngs::ChaCha8Rng};
use weylamp::{Basis, Compiler, Improved, MatrixElement, Parameters, Process, Setup, Simd};

weylamp::process! {
    Ward: "e+ e- > mu+ mu- vm vm~ a" { ward 7; }
    Whole: "e+ e- > mu+ mu- vm vm~ a";
}

pub fn parameters(kinds: &str, changes: &[&str]) -> Parameters {
    let mut parameters = Parameters::default();
    parameters.improved = kinds.parse().unwrap();
    changes
        .iter()
        .for_each(|change| parameters.assign(change).unwrap());
    parameters
}

fn width(decay: &str, kinds: &str, changes: &[&str]) -> f64 {
    compiler()
        .width(decay, &parameters(kinds, changes), &run(1e-3, 1))
        .unwrap()
        .width_gev
}

/// Of the result with corrections to that without.
fn ratio(mut setup: Setup, kinds: &str, precision: f64) -> f64 {
    let tree = integrate(&setup, precision, 1).sigma_fb;
    setup.parameters.improved = kinds.parse().unwrap();
    integrate(&setup, precision, 1).sigma_fb / tree
}

/// The same of the squares at one random point. Its masses are those of the default parameters.
fn ratio_at_a_point(compiler: &Compiler, line: &str, kinds: &str) -> f64 {
    let process = compiler.compile(line).unwrap();
    let physics =
        amp_runtime::physics::parameters::Physics::new(*process, &Parameters::default()).unwrap();
    let momenta = point(&physics.leg_masses(), &mut ChaCha8Rng::seed_from_u64(1));
    let [ours, tree] = [kinds, "false"].map(|kinds| {
        MatrixElement::new(*process, &parameters(kinds, &[]))
            .unwrap()
            .squared(&momenta)
            .unwrap()
    });
    ours / tree
}

#[test]
fn branching_ratios_add_up_to_one() {
    for (boson, key) in [("z", "width.z"), ("w+", "width.w")] {
        assert_close(
            width(boson, "true", &[]),
            Parameters::default().get(key).unwrap(),
            1.5e-3,
        );
    }
    let (mut setup, _owners) = line(&compiler(), "e+ e- > z h", 240.0, &[]);
    setup.parameters = parameters("true", &["width.z=auto"]);
    let whole = integrate(&setup, 3e-4, 1).sigma_fb;
    let mut compiler = compiler();
    compiler
        .labels
        .push("f = u d s c b e- mu- ta- ve vm vt u~ d~ s~ c~ b~ e+ mu+ ta+ ve~ vm~ vt~".into());
    let (mut chain, _owners) = line(&compiler, "e+ e- > z h, z > f f", 240.0, &[]);
    (chain.parameters, chain.narrow) = (setup.parameters, true);
    assert_close(integrate(&chain, 5e-4, 1).sigma_fb, whole, 2.5e-3);
}

#[test]
fn no_gluon_is_counted_twice() {
    for line in [
        "e+ e- > u u~ g",
        "e+ e- > u u~ d d~ QED=2",
        "e+ e- > t t~ g",
    ] {
        assert_close(
            ratio_at_a_point(&compiler(), line, "qcd,coulomb"),
            1.0,
            1e-10,
        );
    }
    assert_close(
        width("h > b b~", "true", &[]),
        width("h > b b~", "false", &[]),
        1e-12,
    );
    // With the running mass and its factor, the quark's own mass gives what the default coupling holds.
    assert_close(
        width("h > b b~", "qcd", &["yukawa.b=none"]),
        width("h > b b~", "false", &[]),
        0.015,
    );
    assert_close(
        width("w+ > u d~", "qcd", &[]) / width("w+ > u d~", "false", &[]),
        1.039,
        1e-3,
    );
}

/// The b pair comes from the Higgs on its peak, and from a Z on that.
#[test]
fn a_quark_pair_has_the_factor_of_the_resonance_that_it_comes_from() {
    for (cut, factor) in [("124 < m(b, b~) < 126", 1.0), ("88 < m(b, b~) < 94", 1.038)] {
        let (setup, _owners) = line(&massless("e"), "e+ e- > vm vm~ b b~", 240.0, &[cut]);
        assert_close(ratio(setup, "qcd", 2e-3), factor, 8e-3);
    }
}

/// GRIFFIN has these sin²θ of leptons, with Δα = 0.05907. Ours of 0.05916 adds 0.00003.
#[test]
fn the_effective_angle_follows_its_inputs() {
    let process = massless("mu").compile("z > mu+ mu-").unwrap();
    for (change, sin2) in [
        ("mass.t=173.2", 0.231_531),
        ("mass.t=160", 0.231_933),
        ("mass.t=190", 0.230_986),
        ("mass.h=200", 0.231_756),
        ("alpha_s=0.13", 0.231_577),
        ("gf=1.1687116e-5", 0.230_873),
        ("mass.w=80", 0.231_531),
    ] {
        let parameters = parameters(
            "z",
            &[
                "mass.t=173.2",
                "mass.h=125.7",
                "alpha_s=0.1184",
                "mass.z=91.1535",
                change,
            ],
        );
        let half = 0.5 * 91.1535;
        let point = [
            [2.0 * half, 0.0, 0.0, 0.0],
            [half, 0.6 * half, 0.0, 0.8 * half],
            [half, -0.6 * half, 0.0, -0.8 * half],
        ];
        let amplitudes = MatrixElement::new(*process, &parameters)
            .unwrap()
            .amplitudes(&point, Basis::Helicity)
            .unwrap();
        let rate = |muon: char| {
            amplitudes
                .iter()
                .filter(|own| own.spins.ends_with(muon))
                .map(|own| own.squared)
                .sum::<f64>()
        };
        // g_R / g_L = sin²θ / (1/2 - sin²θ)
        let ours = 0.5 / (1.0 + (rate('-') / rate('+')).sqrt());
        assert!((ours - sin2 - 3e-5).abs() < 4e-5, "{change}: {ours}");
    }
}

#[test]
fn gauge_cancellations_survive_at_high_energies() {
    for sqrt_s in [3000.0, 10_000.0] {
        for text in [
            "e+ e- > w+ w-",
            "e+ e- > e- ve~ w+",
            "e+ e- > ve ve~ h",
            "e+ e- > w+ w- z",
            "e+ e- > u d~ mu- vm~",
        ] {
            let ratio = ratio(line(&compiler(), text, sqrt_s, &[]).0, "true", 0.01);
            assert!((ratio - 1.0).abs() < 0.1, "{text} at {sqrt_s}: {ratio}");
        }
    }
}

/// All those photons are nearly real, so the running α is α(0).
#[test]
fn forward_electrons_keep_their_digits() {
    let (mut setup, _owners) = line(&compiler(), "e+ e- > e+ e- a", 10_000.0, &["E(a) > 50"]);
    setup.parameters.improved = Improved::ALL;
    assert_close(integrate(&setup, 3e-3, 1).sigma_fb, 869.3e12, 0.012);
}

#[test]
fn the_photon_keeps_its_ward_identity() {
    let physics =
        amp_runtime::physics::parameters::Physics::new(Whole, &Parameters::default()).unwrap();
    let momenta = point(&physics.leg_masses(), &mut ChaCha8Rng::seed_from_u64(2));
    let square = |process: Process| {
        MatrixElement::new(process, &parameters("true", &[]))
            .unwrap()
            .squared(&momenta)
            .unwrap()
    };
    assert!(
        square(Ward) < 1e-20 * square(Whole),
        "{:e} {:e}",
        square(Ward),
        square(Whole)
    );
}

#[test]
fn all_levels_agree_and_helicities_add_up() {
    let process = compiler().compile("e+ e- > mu+ mu- b b~").unwrap();
    let mut parameters = crate::common::parameters("complex");
    parameters.improved = Improved::ALL;
    let points = points("ep_em_to_mup_mum_b_bx.complex");
    let on = |level: Simd| {
        MatrixElement::new(*process, &parameters)
            .unwrap()
            .on(level)
            .unwrap()
    };
    let squares = on(Simd::Plain).squared_batch(&points).unwrap();
    for level in Simd::available() {
        assert_eq!(on(level).squared_batch(&points).unwrap(), squares);
    }
    let amplitudes = on(Simd::Plain)
        .amplitudes(&points[0], Basis::Helicity)
        .unwrap();
    assert_close(
        amplitudes.iter().map(|own| own.squared).sum::<f64>() / 4.0,
        squares[0],
        1e-12,
    );
}

#[test]
fn w_pairs_on_shell_have_the_coulomb_factor() {
    let (mut setup, _owners) = line(&compiler(), "e+ e- > w+ w-", 170.0, &[]);
    setup.parameters.assign("width.w=1e-3").unwrap();
    let beta = (1.0 - (2.0 * 80.3405 / 170.0_f64).powi(2)).sqrt();
    let expected =
        1.0 + std::f64::consts::PI / 137.036 / (2.0 * beta) * (1.0 - beta * beta).powi(2);
    assert_close(ratio(setup, "coulomb", 1e-4), expected, 5e-4);
}

/// On shell they have the whole Green function, for which TOPPIK gives 709(53) fb at 348 GeV.
#[test]
fn the_top_threshold_has_its_peak_at_twice_the_mass() {
    let sigma = |text: &str, mass: &str, sqrt_s: f64| {
        let (mut setup, _owners) = line(&compiler(), text, sqrt_s, &[]);
        setup.parameters = parameters("coulomb", &[mass]);
        integrate(&setup, 3e-3, 1).sigma_fb
    };
    let chain = "e+ e- > t t~, t > b w+, t~ > b~ w-";
    let [below, peak, above] =
        [337.0, 340.5, 343.0].map(|sqrt_s| sigma(chain, "mass.t=170", sqrt_s));
    assert!(peak > 4.0 * below && peak > above, "{below} {peak} {above}");
    assert_close(
        sigma("e+ e- > t t~", "mass.t=172.56", 348.0),
        709.0,
        2.0 * 53.0 / 709.0,
    );
}
