//! The macro and the compiler at run time make the same kernels.

use crate::common::{assert_close, compiler, parameters};
use crate::{dot, paper, standard, sum};
use amp_runtime::physics::parameters::Physics;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use weylamp::{Basis, MatrixElement, Momentum, Process, Simd, process};

process! {
    Bhabha: "e- e+ > e- e+ a";
    Compton: "a e- > z e-";
    Gluons: "g u > g u g";
    Higgses: "mu+ mu- > h h z";
    Fusion: "e- e+ > ve h ve~";
    Vectors: "w+ z > w+ a z";
    Quarks: "u d~ > t b~ g QCD==1";
    Taus: "-11 11 > 15 -16 -13 14 / h $$ a";
}

/// Each with the line that gives its diagrams.
fn declared() -> Vec<(Process, String)> {
    let plain = [
        Bhabha,
        Compton,
        Gluons,
        Higgses,
        Fusion,
        Vectors,
        Quarks,
        Taus,
        standard::Tth,
        standard::MuMuBb,
    ];
    let no_higgs = [
        standard::SingleW,
        standard::FourQuarks,
        standard::SingleTop,
        paper::CsMu,
    ];
    let line = |suffix: &'static str| {
        move |process: Process| (process, format!("{}{suffix}", process.notation()))
    };
    plain
        .map(line(""))
        .into_iter()
        .chain(no_higgs.map(line(" / h")))
        .collect()
}

/// A random point with these masses. The final legs fix the energy of the beams.
pub fn point(masses: &[f64], rng: &mut ChaCha8Rng) -> Vec<Momentum> {
    let on_shell = |p: Momentum, mass: f64| {
        [
            (mass * mass + p[0] * p[0] - dot(p, p)).sqrt(),
            p[1],
            p[2],
            p[3],
        ]
    };
    let mut finals: Vec<Momentum> = masses[3..]
        .iter()
        .map(|_| std::array::from_fn(|_| rng.random_range(-200.0..200.0)))
        .collect();
    finals.push(sum(finals.clone()).map(|x| -x));
    let finals: Vec<Momentum> = finals
        .iter()
        .zip(&masses[2..])
        .map(|(p, mass)| on_shell(*p, *mass))
        .collect();
    let sqrt_s = sum(finals.clone())[0];
    let energy = (sqrt_s * sqrt_s + masses[0].powi(2) - masses[1].powi(2)) / (2.0 * sqrt_s);
    let size = (energy * energy - masses[0].powi(2)).sqrt();
    [
        vec![[energy, 0.0, 0.0, size], [sqrt_s - energy, 0.0, 0.0, -size]],
        finals,
    ]
    .concat()
}

fn square(process: Process, level: Simd, point: &[Momentum]) -> f64 {
    let element = MatrixElement::new(process, &parameters("complex")).unwrap();
    element.on(level).unwrap().squared(point).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn both_routes_agree_on_any_process_in_any_order((process, line) in prop::sample::select(declared()), seed: u64) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let physics = Physics::new(process, &parameters("complex")).unwrap();
        let point = point(&physics.leg_masses(), &mut rng);
        let expected = square(process, Simd::available()[0], &point);

        let same = compiler().compile(&line).unwrap();
        prop_assert_eq!((same.diagrams(), same.operations()), (process.diagrams(), process.operations()));
        for level in Simd::available() {
            prop_assert_eq!(square(*same, level, &point), expected);
        }

        let codes = process.pdg();
        let mut order: Vec<usize> = (0..codes.len()).collect();
        order[..2].shuffle(&mut rng);
        order[2..].shuffle(&mut rng);
        let mut words: Vec<String> = order.iter().map(|leg| codes[*leg].to_string()).collect();
        words.insert(2, ">".into());
        words.extend(line.split(' ').skip(words.len()).map(String::from));
        let reordered = compiler().compile(&words.join(" ")).unwrap();
        let moved: Vec<Momentum> = order.iter().map(|leg| point[*leg]).collect();
        assert_close(square(*reordered, Simd::available()[0], &moved), expected, 1e-10);
    }
}

/// A large kernel loops over the states of its last legs. In reverse order it unrolls those.
#[test]
fn looped_and_unrolled_legs_give_the_same_helicity_amplitudes() {
    for finals in ["w+ w- z z a", "mu+ mu- mu+ mu- ta+ ta-", "b b~ g g g g"] {
        let reversed: Vec<&str> = finals.split(' ').rev().collect();
        let [own, other] = [finals, &reversed.join(" ")]
            .map(|finals| compiler().compile(&format!("e+ e- > {finals}")).unwrap());
        let physics = Physics::new(*own, &parameters("complex")).unwrap();
        assert!(physics.description.signature.loops.len() > 1);
        let point = point(&physics.leg_masses(), &mut ChaCha8Rng::seed_from_u64(1));
        let mut turned = point.clone();
        turned[2..].reverse();

        let expected = square(*own, Simd::Plain, &point);
        for level in Simd::available() {
            assert_eq!(square(*own, level, &point), expected);
        }
        assert_close(square(*other, Simd::Plain, &turned), expected, 1e-10);

        let amplitudes = |process: Process, point: &[Momentum]| {
            let mut element = MatrixElement::new(process, &parameters("complex")).unwrap();
            element.amplitudes(point, Basis::Helicity).unwrap()
        };
        let (ours, theirs) = (amplitudes(*own, &point), amplitudes(*other, &turned));
        let total: f64 = ours.iter().map(|amplitude| amplitude.squared).sum();
        assert_eq!(ours.len(), theirs.len());
        for amplitude in ours {
            let (beams, finals) = amplitude.spins.split_at(2);
            let spins: String = beams.chars().chain(finals.chars().rev()).collect();
            let same = theirs.iter().find(|other| other.spins == spins).unwrap();
            let difference = (same.squared - amplitude.squared).abs();
            assert!(
                difference <= 1e-8 * amplitude.squared + 1e-14 * total,
                "{spins}"
            );
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn no_memory_is_writable_and_executable() {
    let _process = compiler().compile("e- e+ > s s~").unwrap();
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    let is_anonymous_code =
        |line: &str| line.contains(" r-xp ") && line.split_whitespace().count() == 5;
    assert!(maps.lines().any(is_anonymous_code) && !maps.contains(" rwx"));
}
