//! The language of cuts against closures that say the same.

use crate::paper::UdMu;
use crate::standard::{MuMuBb, MuonPairGamma};
use crate::{assert_agrees, dot, integrate, setup, sum, value};
use weylamp::{Cut, Histogram, Observable, Setup, process};

process! {
    FourJets: "e+ e- > u u~ g g" { massless u; without h; }
    Bhabha: "e+ e- > e+ e-" { without h; }
}

type Momentum = [f64; 4];
type Value = fn(&[Momentum]) -> f64;

fn pt(p: Momentum) -> f64 {
    p[1].hypot(p[2])
}

fn mass(p: Momentum) -> f64 {
    dot(p, p).max(0.0).sqrt()
}

/// From the hardest to the softest, without a photon that was recombined.
fn by_pt(momenta: &[Momentum]) -> Vec<Momentum> {
    let mut sorted: Vec<Momentum> = momenta.iter().copied().filter(|p| p[0] > 0.0).collect();
    sorted.sort_by(|a, b| pt(*b).total_cmp(&pt(*a)));
    sorted
}

fn durham(a: Momentum, b: Momentum, sqrt_s: f64) -> f64 {
    let spatial = |p: Momentum, q: Momentum| p[0] * q[0] - dot(p, q);
    let cos = spatial(a, b) / (spatial(a, a) * spatial(b, b)).sqrt();
    2.0 * (a[0].min(b[0]) / sqrt_s).powi(2) * (1.0 - cos)
}

fn kt(a: Momentum, b: Momentum) -> f64 {
    let rapidity = |p: Momentum| (p[3] / p[0]).atanh();
    let angle = (a[1] * b[2] - a[2] * b[1]).atan2(a[1] * b[1] + a[2] * b[2]);
    pt(a).min(pt(b)) * (rapidity(a) - rapidity(b)).hypot(angle)
}

/// Both are filled from the same points.
fn assert_same_histograms(mut setup: Setup, cases: &[(&str, [f64; 2], Value)]) {
    for &(text, [low, high], closure) in cases {
        for observable in [
            text.parse().unwrap(),
            Observable::from_fn(text, "", closure),
        ] {
            let histogram = Histogram::linear(observable, 8, low, high).unwrap();
            setup.histograms.push(histogram);
        }
    }
    for pair in integrate(&setup, 0.02, 1).histograms.chunks(2) {
        let [text, closure] =
            [0, 1].map(|k| Vec::from_iter(pair[k].bins.iter().map(|b| b.entries)));
        assert_eq!(text, closure, "{}", pair[0].observable);
        let filled = text.iter().filter(|entries| **entries > 0).count();
        assert!(filled > 1, "{}", pair[0].observable);
    }
}

#[test]
fn observables_equal_their_definitions() {
    let mut radiating = setup(UdMu, 240.0, "fixed", &[]);
    radiating.beams.isr = true;
    radiating.beams.energies = [160.0, 90.0];
    assert_same_histograms(
        radiating,
        &[
            ("pt(j[2])", [0.0, 80.0], |p| pt(by_pt(&p[2..4])[1])),
            ("m(j[1], l)", [0.0, 240.0], |p| {
                mass(sum([by_pt(&p[2..4])[0], p[4]]))
            }),
            ("pz(missing - l-)", [-90.0, 90.0], |p| p[5][3] - p[4][3]),
            ("pt(vl~)", [0.0, 80.0], |p| pt(p[5])),
            ("recoil(j + j)", [50.0, 130.0], |p| {
                mass(sum([[-250.0, 0.0, 0.0, -70.0], p[2], p[3]]))
            }),
            ("y_durham(j, j)", [0.0, 0.2], |p| durham(p[2], p[3], 240.0)),
            ("kt(j[1], l)", [0.0, 200.0], |p| {
                kt(by_pt(&p[2..4])[0], p[4])
            }),
            ("m2(2 - mu- - vm~)", [-4e4, 0.0], |p| {
                let transfer = sum([p[1].map(|x| -x), p[4], p[5]]);
                dot(transfer, transfer)
            }),
            ("count(pt(j) > 30 and pz(j) > 0)", [-0.25, 3.75], |p| {
                let passing = p[2..4].iter().filter(|p| pt(**p) > 30.0 && p[3] > 0.0);
                passing.count() as f64
            }),
        ],
    );
}

#[test]
fn a_recombined_photon_is_not_counted_and_adds_to_its_fermion() {
    let mut dressed = setup(MuonPairGamma, 91.0, "fixed", &["E(a) > 1"]);
    dressed.recombination = Some("20 deg".parse().unwrap());
    assert_same_histograms(
        dressed,
        &[
            ("count(E(a) > 0)", [-0.25, 3.75], |p| {
                f64::from(p[4][0] > 0.0)
            }),
            ("count(not E(a) > 5)", [-0.25, 3.75], |p| {
                f64::from(p[4][0] > 0.0 && p[4][0] <= 5.0)
            }),
            ("m2(1 - mu+)", [-8e3, 0.0], |p| {
                let transfer = sum([p[0].map(|x| -x), p[2]]);
                dot(transfer, transfer)
            }),
        ],
    );
}

/// A bound that was taken from one branch would lose points here.
#[test]
fn logic_narrows_the_phase_space_no_more_than_it_cuts() {
    type Test = fn(&[Momentum]) -> bool;
    let cases: [(&str, Test); 6] = [
        ("m(b, b~) > 100 or E(mu-) > 60", |p| {
            mass(sum([p[4], p[5]])) > 100.0 || p[3][0] > 60.0
        }),
        ("not 80 < m(l, l) < 100", |p| {
            !(80.0..100.0).contains(&mass(sum([p[2], p[3]])))
        }),
        ("not E(l) < 70", |p| p[2][0].max(p[3][0]) > 70.0),
        ("count(E(l) > 60) == 1", |p| {
            (p[2][0] > 60.0) != (p[3][0] > 60.0)
        }),
        ("E(j[1]) > 70 and not any(pt(l) < 20)", |p| {
            by_pt(&p[4..])[0][0] > 70.0 && pt(p[2]).min(pt(p[3])) > 20.0
        }),
        ("120 < recoil(l+, l-) < 130", |p| {
            (120.0..130.0).contains(&mass(sum([p[4], p[5]])))
        }),
    ];
    for (text, test) in cases {
        let written = setup(MuMuBb, 240.0, "complex", &[text]);
        let mut opaque = written.clone();
        opaque.cuts = vec![Cut::from_fn(text, test)];
        let expected = value(&integrate(&opaque, 5e-3, 2));
        assert_agrees(&integrate(&written, 5e-3, 1), expected);
    }
}

#[test]
fn a_durham_cut_removes_the_soft_and_collinear_poles() {
    let mut opaque = setup(FourJets, 91.2, "fixed", &["m(j, j) > 3"]);
    opaque.cuts.push(Cut::from_fn("four jets", |p| {
        (2..6).all(|i| (2..i).all(|j| durham(p[i], p[j], 91.2) > 0.01))
    }));
    let expected = value(&integrate(&opaque, 5e-3, 2));
    for cut in [
        "y_durham(j, j) > 0.01",
        "y_durham(j, j) > 0.01 or y_durham(j, j) > 0.02",
    ] {
        let result = integrate(&setup(FourJets, 91.2, "fixed", &[cut]), 3e-3, 1);
        assert_agrees(&result, expected);
        assert!(result.points < 3_000_000, "{cut}: {}", result.points);
    }
}

/// dσ/dt = 4πα²/t² at a transfer of 1e-17 s, of which the square of a difference of momenta keeps no digit.
#[test]
fn a_small_transfer_keeps_its_digits() {
    let setup = setup(Bhabha, 100.0, "complex", &["-2e-13 < m2(1 - 3) < -1e-13"]);
    let exact = crate::FEMTOBARN * 4.0 * std::f64::consts::PI / 132.23_f64.powi(2) * 0.5e13;
    assert_agrees(&integrate(&setup, 2e-3, 1), (exact, 0.0));
}
