//! The built-in model with the effective couplings of the Higgs.

use super::common::{self, assert_close};
use super::{assert_agrees, integrate, line, run};
use std::f64::consts::PI;
use weylamp::{Compiler, MatrixElement, Parameters, Sample, Setup};

weylamp::process! {
    Gluons: "g g > h g g / h" { model Heft; }
    GluonsWard: "g g > h g g / h" { model Heft; ward 4; }
    Quarks: "u u~ > h g g / h" { model Heft; massless u; }
    QuarksWard: "u u~ > h g g / h" { model Heft; massless u; ward 5; }
    HiggsJet: "g g > h g" { model Heft; }
}

fn heft() -> Compiler {
    let mut compiler = common::compiler();
    compiler.models.push("heft".into());
    compiler
}

#[test]
fn the_defaults_give_the_branching_ratios() {
    // Those of the LHC Higgs Cross Section Working Group, arXiv:1610.07922, to their last digit.
    for (decay, expected) in [
        ("h > g g", 0.0817),
        ("h > a a", 0.00227),
        ("h > z a", 0.00155),
    ] {
        let width = heft()
            .width(decay, &Parameters::default(), &run(1e-3, 1))
            .unwrap();
        assert_close(width.channels[0].branching, expected, 3e-3);
    }
}

#[test]
fn a_chain_ends_in_gluons() {
    let (mut chain, _owners) = line(&heft(), "e+ e- > z h, h > g g", 240.0, &[]);
    chain.narrow = true;
    let production = integrate(&line(&heft(), "e+ e- > z h", 240.0, &[]).0, 2e-3, 1);
    assert_agrees(
        &integrate(&chain, 2e-3, 2),
        (0.0817 * production.sigma_fb, 0.0817 * production.error_fb),
    );
}

/// The legs of one event.
fn point(process: weylamp::Process) -> Vec<weylamp::Momentum> {
    let mut setup = Setup::new(process, 500.0);
    setup.parameters = common::parameters("onshell");
    setup.cuts = vec!["pt(g) > 40".parse().unwrap()];
    setup
        .cuts
        .extend((process.pdg().len() == 5).then(|| "m(g, g) > 40".parse().unwrap()));
    let mut sample = Sample::new(1);
    sample.weighted = true;
    let event = setup
        .events(&sample, &run(0.1, 1))
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    let legs = event.particles.iter().filter(|own| own.helicity.is_some());
    legs.map(|own| own.momentum).collect()
}

fn square(process: weylamp::Process, point: &[weylamp::Momentum]) -> f64 {
    MatrixElement::new(process, &common::parameters("onshell"))
        .unwrap()
        .squared(point)
        .unwrap()
}

#[test]
fn the_gluons_keep_their_ward_identity() {
    for (plain, ward) in [(Gluons, GluonsWard), (Quarks, QuarksWard)] {
        let point = point(plain);
        assert!(square(ward, &point) < 1e-22 * square(plain, &point));
    }
}

#[test]
fn a_higgs_and_a_gluon_have_the_known_square() {
    let point = point(HiggsJet);
    let invariant = |a: usize, b: usize| 2.0 * super::dot(point[a], point[b]);
    let (s, t, u) = (invariant(0, 1), -invariant(0, 3), -invariant(1, 3));
    let sin2 = 1.0 - (80.379_f64 / 91.1876).powi(2);
    let vev_squared = 80.379_f64.powi(2) * sin2 * 132.23 / PI;
    let (alpha_s, c_hgg) = (0.118_f64, 1.288_f64);
    let powers = 125.0_f64.powi(8) + s.powi(4) + t.powi(4) + u.powi(4);
    let expected =
        c_hgg.powi(2) * alpha_s.powi(3) / (24.0 * PI * vev_squared) * powers / (s * t * u);
    assert_close(square(HiggsJet, &point), expected, 1e-10);
}

#[test]
fn the_total_width_needs_no_width_of_its_own() {
    let total = |own: &str| {
        let mut parameters = Parameters::default();
        parameters.assign(own).unwrap();
        heft()
            .width("h", &parameters, &run(1e-2, 1))
            .unwrap()
            .width_gev
    };
    assert_eq!(total("width.h=0"), total("width.h=0.004"));
}

#[test]
fn a_bound_on_the_strong_coupling_keeps_all_diagrams_or_none() {
    let diagrams = |bound: &str| {
        heft()
            .compile(&format!("h > g g g NP=1 QED=0 {bound}"))
            .map(|process| process.diagrams())
    };
    assert_eq!(diagrams("QCD==1").unwrap(), 4);
    assert!(diagrams("QCD=0").is_err());
}
