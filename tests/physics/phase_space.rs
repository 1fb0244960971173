//! A sampler's density against the points that it draws.

use crate::common::compiler;
use crate::paper::{UdMu, UdMuGamma};
use crate::standard::{MuMuBb, SingleW};
use crate::{line, setup};
use amp_runtime::analysis::histogram::mean_and_error;
use amp_runtime::lanes::first_lanes;
use amp_runtime::lanes::random::{Purpose, Stream};
use amp_runtime::runs::integration::{Integrand, prepare};
use amp_runtime::sampling::phase_space::{Angle, Row, Shape};
use amp_runtime::sampling::vegas::{Densities, Lesson, Sampler};
use std::f64::consts::PI;
use weylamp::{Channels, Setup};

fn untrained(setup: &Setup) -> (Integrand, Sampler) {
    prepare(setup).unwrap().remove(0)
}

fn stream(seed: u64) -> Stream {
    Stream::new(seed, Purpose::Training { term: 0 }, 0)
}

/// With uneven grids, halved steps and shared nodes.
fn trained(integrand: &mut Integrand, mut sampler: Sampler) -> Sampler {
    for round in 0..6 {
        let mut lesson = Lesson::new(&sampler);
        integrand.sample(&sampler, &mut stream(round), 6000, |column| {
            let (weights, valid) = (&column.points[Row::Weight], first_lanes(column.points.len));
            lesson.add(&sampler, column.densities, weights, valid);
        });
        sampler.learn(&lesson, Some(round), 0);
        if round == 3 {
            sampler.grow(0.05);
        }
    }
    sampler
}

/// The same trees with no peak.
fn flattened(mut sampler: Sampler) -> Sampler {
    for node in &mut sampler.nodes {
        node.system.shape = node.system.shape.map(|_| Shape::Flat);
    }
    for split in &mut sampler.splits {
        match &mut split.angle {
            Angle::Transfer { pole, .. } => *pole = None,
            Angle::Energy { soft, .. } => *soft = false,
        }
    }
    sampler
}

/// The mean and its error, over the points of the first sampler, of a function of the two densities.
fn mean(
    integrand: &mut Integrand,
    samplers: [&Sampler; 2],
    seed: u64,
    function: impl Fn([f64; 2]) -> f64,
) -> (f64, f64) {
    const POINTS: usize = 150_000;
    let mut space = integrand.phase_space.clone();
    let mut densities = samplers.map(|sampler| Densities::new(sampler, &space));
    let (mut sum, mut squares) = (0.0, 0.0);
    integrand.sample(samplers[0], &mut stream(seed), POINTS, |column| {
        let [own, other] =
            [0, 1].map(|k| densities[k].evaluate(samplers[k], &mut space, column.points));
        for i in 0..column.points.len {
            let value = function([own[i], other[i]]);
            (sum, squares) = (sum + value, squares + value * value);
        }
    });
    mean_and_error(sum, squares, POINTS as f64)
}

fn cases(sqrt_s: f64) -> Vec<Setup> {
    let radiative = setup(UdMuGamma, sqrt_s, "jk99", &["E(a) > 0.01"]);
    let (mut paper, mut born) = (radiative.clone(), setup(UdMu, sqrt_s, "jk99", &[]));
    (paper.channels, born.channels) = (Channels::Paper, Channels::Paper);
    vec![born, paper, radiative, setup(SingleW, sqrt_s, "jk99", &[])]
}

fn radiating() -> Setup {
    let mut radiating = setup(MuMuBb, 250.0, "complex", &["E(l) > 5", "m(b, b~) > 20"]);
    (radiating.beams.isr, radiating.beams.spread) = (true, [0.01, 0.02]);
    radiating
}

#[test]
fn the_paper_has_five_channels() {
    assert_eq!(untrained(&cases(189.0)[1]).1.starts.len(), 5);
}

#[test]
fn points_conserve_momentum() {
    for setup in cases(189.0)
        .into_iter()
        .chain(cases(10_000.0))
        .chain([radiating()])
    {
        let ((mut integrand, sampler), mut count) = (untrained(&setup), 0);
        integrand.sample(&sampler, &mut stream(1), 10_000, |column| {
            for i in 0..column.points.len {
                let momenta = column.points.momenta().iter();
                let momenta: Vec<_> = momenta.map(|p| p.each_ref().map(|own| own[i])).collect();
                let (before, after) = (
                    crate::sum(momenta[..2].to_vec()),
                    crate::sum(momenta[2..].to_vec()),
                );
                assert!(
                    (0..4).all(|k| (before[k] - after[k]).abs() < 1e-10 * before[0]),
                    "{before:?} {after:?}"
                );
                count += 1;
            }
        });
        assert!(count > 3000);
    }
}

/// A peaked sampler alone would need billions of points for a flat function. Beside a flat one the
/// weights are bounded, and the sum still comes out right only if each density is that of its points.
#[test]
fn samplers_give_the_volume_of_phase_space() {
    for setup in cases(189.0) {
        let (mut integrand, peaked) = untrained(&setup);
        // Of n massless particles. The masses and the cut change it by less than 1e-4.
        let n = integrand.weight.evaluator.masses.len() as i32 - 2;
        let factorial = |k: i32| f64::from((1..=k).product::<i32>());
        let exact = (2.0 * PI).powi(4 - 3 * n) * (PI / 2.0).powi(n - 1) * 189.0_f64.powi(2 * n - 4)
            / (factorial(n - 1) * factorial(n - 2));
        let (flat, adapted) = (
            flattened(peaked.clone()),
            trained(&mut integrand, peaked.clone()),
        );
        for other in [&flat, &peaked, &adapted] {
            let weight = |[own, other]: [f64; 2]| 1.0 / (own + other);
            let (first, first_error) = mean(&mut integrand, [&flat, other], 1, weight);
            let (second, second_error) = mean(&mut integrand, [other, &flat], 2, weight);
            let (found, error) = (first + second, first_error.hypot(second_error));
            assert!(
                error < 0.01 * exact && (found - exact).abs() < 4.0 * error,
                "{found} ± {error}, not {exact}: {:?}",
                setup.terms
            );
        }
    }
}

/// ∫ g g′ / (g + g′) is the same from the points of either, which tests the densities at their peaks.
#[test]
fn a_trained_sampler_has_the_density_of_its_points() {
    let (higgs, _higgs) = line(
        &compiler(),
        "mu+ mu- > vm vm~ u d~ e- ve~ / a z",
        3000.0,
        &["pt(e-) > 1"],
    );
    let (gluons, _gluons) = line(&compiler(), "e+ e- > b b~ g g", 91.0, &["m(j, j) > 10"]);
    for setup in cases(10_000.0)
        .into_iter()
        .chain([radiating(), higgs, gluons])
    {
        let (mut integrand, first) = untrained(&setup);
        let second = trained(&mut integrand, first.clone());
        let overlap = |[own, other]: [f64; 2]| other / (own + other);
        let (a, a_error) = mean(&mut integrand, [&first, &second], 1, overlap);
        let (b, b_error) = mean(&mut integrand, [&second, &first], 2, overlap);
        let error = a_error.hypot(b_error);
        assert!(
            error < 0.02 * a && (a - b).abs() < 4.0 * error,
            "{a} and {b} ± {error}: {:?}",
            setup.terms
        );
    }
}
