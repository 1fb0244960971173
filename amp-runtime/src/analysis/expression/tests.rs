//! Selectors in `e+ e- > mu+ mu- b b~ ve ve~`, as the chain z → mu+ mu-, h → b b~, at one point.

use super::*;
use crate::lanes::Column;
use crate::physics::kinematics::{Momentum, add, mass};
use amp_process::{ByLeg, Description, Line, Particle, Spin};
use std::sync::Arc;

const MUONS: u16 = 0b0000_1100;
const QUARKS: u16 = 0b0011_0000;
const POINT: [Momentum; 8] = [
    [93.0, 0.0, 0.0, 93.0],
    [93.0, 0.0, 0.0, -93.0],
    [50.0, 30.0, 0.0, 40.0],
    [13.0, 0.0, 12.0, -5.0],
    [25.0, -24.0, 0.0, 7.0],
    [41.0, 0.0, -9.0, -40.0],
    [10.0, -6.0, 0.0, 8.0],
    [5.0, 0.0, -3.0, -4.0],
];

fn cast() -> Cast {
    let particles = [
        ("e+", -11, 3, 1),
        ("e-", 11, -3, 1),
        ("mu+", -13, 3, 1),
        ("mu-", 13, -3, 1),
        ("b", 5, -1, 3),
        ("b~", -5, 1, -3),
        ("ve", 12, 0, 1),
        ("ve~", -12, 0, 1),
        ("z", 23, 0, 1),
        ("h", 25, 0, 1),
    ];
    let particle = |(name, pdg, charge, colour): (&str, i32, i32, i32)| Particle {
        name: name.into(),
        own_name: String::new(),
        species: name.into(),
        anti: 0,
        pdg,
        spin: Spin::Fermion,
        charge,
        colour,
        massive: false,
        unstable: false,
        defaults: None,
        has_odd_charge: false,
        propagation: Default::default(),
        normalisation: 1.0.into(),
    };
    let mut description = Description::default();
    description.model.particles = particles.map(particle).into();
    description.topology.legs = ByLeg::new(0..2, 2..8);
    let label = |name: &str, codes: &[i32]| Label {
        name: name.into(),
        codes: codes.into(),
    };
    let resonance = |legs, particle| Line { legs, particle };
    Cast {
        labels: vec![
            label("V", &[23, 25]),
            label("j", &[5]),
            label("lep+", &[-13]),
        ],
        resonances: vec![resonance(MUONS, 8), resonance(QUARKS, 9)],
        ..Cast::new(Arc::new(description))
    }
}

fn view() -> View {
    let mut view = View::new(
        cast(),
        None,
        &[0.0; 8],
        add(POINT[0], POINT[1]),
        Default::default(),
    );
    view.load(&POINT.map(|p| p.map(Column::splat)), &[], Vec::new());
    view
}

/// In ascending order.
#[track_caller]
fn assert_values(text: &str, expected: &[f64]) {
    let (observable, view) = (text.parse::<Observable>().unwrap(), view());
    let mut values: Vec<f64> = (observable.readings(&view.cast).iter())
        .map(|reading| reading.evaluate(&view, 1))
        .filter(|(_, present)| *present == 1)
        .map(|(values, _)| values[0])
        .collect();
    values.sort_by(f64::total_cmp);
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-12 * b.abs();
    assert!(
        values.len() == expected.len() && values.iter().zip(expected).all(is_close),
        "{text} is {values:?}"
    );
}

#[test]
fn a_label_goes_before_a_class() {
    assert_values("E(j)", &[25.0]);
    assert_values("E(q)", &[25.0, 41.0]);
    assert_values("E(lep+ + vl~)", &[55.0]);
    assert_values("E(lep+ - vl)", &[40.0]);
}

#[test]
fn a_resonance_is_one_particle_beside_its_products() {
    assert_values("m(z)", &[mass(add(POINT[2], POINT[3]))]);
    assert_values("E(v)", &[63.0, 66.0]);
    assert_values("E(v[1])", &[63.0]);
    assert_values("E(v + v)", &[129.0]);
    assert_values("E(l)", &[13.0, 50.0]);
    assert_values("E(h - b)", &[41.0]);
    assert_values("delta_phi(z, mu+)", &[(12.0_f64 / 30.0).atan()]);
    // No leg is added twice.
    assert_values("E(v + mu+)", &[116.0]);
}

#[test]
fn a_mass_cut_on_a_resonance_is_one_on_its_legs() {
    let selection = Selection::new(&["m(h) > 120".parse().unwrap()], &cast());
    let required: Vec<&Comparison> = selection.required().collect();
    assert_eq!(required.len(), 1);
    assert_eq!(
        required[0].value.leaves[0].arguments[0].plain(),
        Some(QUARKS)
    );
    assert_eq!(required[0].range(), [120.0, f64::INFINITY]);
}

#[test]
fn ranks_missing_momentum_and_counts() {
    assert_values("pt(l[1])", &[30.0]);
    assert_values("E(q[2])", &[41.0]);
    assert_values("E(l[2] + l)", &[63.0]);
    assert_values("E(l[1] + l[1])", &[]);
    assert_values("E(l[3])", &[]);
    assert_values("m2(1 - l[1])", &[-2.0 * 93.0 * 10.0]);
    assert_values("pt(missing)", &[45.0_f64.sqrt()]);
    assert_values("count(pt(l) > 20)", &[1.0]);
    assert_values("count(theta(beam, q) > 0.5)", &[1.0]);
    assert_values("count(pt(q) > 20 and E(q) > 30)", &[0.0]);
    assert_values("count(m(l, q) > 0 and theta(l, q) > 0)", &[4.0]);
    assert_values("count(theta(l, l) > 0)", &[1.0]);
}

#[test]
fn transverse_masses_and_their_sum() {
    // The Z has E = 63 and pz = 35, and the Higgs E = 66 and pz = -33.
    let [z, h] = [63.0 * 63.0 - 35.0 * 35.0, 66.0 * 66.0 - 33.0 * 33.0].map(f64::sqrt);
    assert_values("mt(l)", &[12.0, 30.0]);
    assert_values("mt(mu+ + mu-)", &[z]);
    assert_values("mt(mu+, b)", &[(4.0_f64 * 30.0 * 24.0).sqrt()]);
    assert_values(
        "mt(mu-, missing)",
        &[(24.0 * (45.0_f64.sqrt() + 3.0)).sqrt()],
    );
    assert_values("ht", &[84.0]);
    assert_values("ht(q)", &[33.0]);
    assert_values("ht(q, b, l[1], mu+)", &[63.0]);
    assert_values("ht(l[2], q[1])", &[36.0]);
    assert_values("ht(v)", &[z + h]);
    assert_values("ht(l, missing)", &[42.0 + 45.0_f64.sqrt()]);
    assert_values("count(pt(l) > 20 and ht(l) > 40)", &[1.0]);
    assert!("ht(mu+ + mu-)".parse::<Observable>().is_err());
}

#[test]
fn the_distance_in_rapidity_feels_the_mass() {
    let y = |energy: f64, pz: f64| 0.5 * ((energy + pz) / (energy - pz)).ln();
    let phi = std::f64::consts::PI - (12.0_f64 / 30.0).atan();
    assert_values("dRy(z, b)", &[(y(63.0, 35.0) - y(25.0, 7.0)).hypot(phi)]);
    assert_values(
        "dR(z, b)",
        &[(y(2269.0_f64.sqrt(), 35.0) - y(25.0, 7.0)).hypot(phi)],
    );
}

#[test]
fn arithmetic_has_the_usual_precedence_and_repeats_a_particle() {
    assert_values("E(mu+) - E(mu-) * 2 ^ 2 / 4 - 1", &[36.0]);
    assert_values(
        "-pt(mu+)^2 + 2^-1 * (E(b) + 1 TeV)^2",
        &[1025.0 * 1025.0 / 2.0 - 900.0],
    );
    assert_values("pt(l) / E(l)", &[0.6, 12.0 / 13.0]);
    assert_values("pt(l) - pt(q)", &[-12.0, 3.0, 6.0, 21.0]);
    assert_values("pt(l[2]) / ht", &[12.0 / 84.0]);
    assert_values("max(pt(b), pt(b~), 20) + min(E(b), E(b~))", &[49.0]);
    assert_values(
        "log(sqrt(abs(pz(mu-) + 1))) * sign(pz(b~))",
        &[-2.0_f64.ln()],
    );
    assert_values("sqrt(pz(l))", &[40.0_f64.sqrt()]);
    assert_values("count(pt(q) / E(mu+) > 0.2)", &[1.0]);
    assert_values("count(pt(q) / E(q) > 0.1 and E(q) > E(l))", &[0.0]);
    let unit = |text: &str| text.parse::<Observable>().unwrap().unit;
    assert_eq!(
        ["pt(b) * 2", "pt(b) / E(b)", "1 / pt(b)", "sqrt(m2(z))"].map(unit),
        ["GeV", "", "GeV^-1", "GeV"]
    );
    for wrong in [
        "pt(b) + eta(b)",
        "pt(b) ^ E(b)",
        "max(pt(q))",
        "2 * 3",
        "pt(b) / ",
        "E(b) * (1 / 0)",
    ] {
        assert!(wrong.parse::<Observable>().is_err(), "{wrong}");
    }
}

#[test]
fn angles_in_a_rest_frame_are_their_invariants() {
    let dot = |a: Momentum, b: Momentum| a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3];
    let [a, b, c, d] = [2, 3, 4, 5].map(|leg| POINT[leg]);
    let pair = add(a, b);
    let (m, pt) = (mass(pair), pair[1].hypot(pair[2]));
    // A massless product has the energy (E + |P| cos θ*) / 2.
    assert_values(
        "cos_theta_star(mu+, mu-)",
        &[(a[0] - b[0]) / pt.hypot(pair[3])],
    );
    assert_values(
        "cos_theta_star(mu+, mu-, b)",
        &[(dot(a, c) - dot(b, c)) / dot(pair, c)],
    );
    let collins_soper = 2.0 * (a[3] * b[0] - a[0] * b[3]) / (m * m.hypot(pt));
    assert_values(
        "cos_theta_cs(l, l)",
        &[-collins_soper.abs(), collins_soper.abs()],
    );
    assert_values("cos_theta_cs(mu+, mu-)", &[collins_soper]);
    // tan φ = (mt / m) (Δ · n) / (Δ · t), with Δ = a - b, t along the pair's pt, and n = z × t.
    let (x, y) = (a[1] - b[1], a[2] - b[2]);
    let (along, normal) = (x * pair[1] + y * pair[2], y * pair[1] - x * pair[2]);
    assert_values(
        "phi_cs(mu+, mu-)",
        &[(m.hypot(pt) * normal).atan2(m * along)],
    );
    // No boost in the plane of the pair and the beams changes what is normal to it.
    let sine =
        |theta: &str, phi: &str| format!("sin(acos({theta}(mu+, mu-))) * sin({phi}(mu+, mu-))");
    assert_values(&sine("cos_theta_star", "phi_star"), &[normal / (pt * m)]);
    // The parts of a and c that are normal to both pairs.
    let other = add(c, d);
    let transverse = |p: Momentum, q: Momentum| {
        let (pp, po, oo) = (dot(pair, pair), dot(pair, other), dot(other, other));
        let [p1, p2, q1, q2] = [dot(p, pair), dot(p, other), dot(q, pair), dot(q, other)];
        (p1 * q1 * oo - (p1 * q2 + p2 * q1) * po + p2 * q2 * pp) / (pp * oo - po * po) - dot(p, q)
    };
    let cosine = transverse(a, c) / (transverse(a, a) * transverse(c, c)).sqrt();
    assert_values("cos(phi_planes(mu+, mu-, b, b~))", &[cosine]);
    assert_values(
        "phi_planes(mu+, mu-, b, b~) / phi_planes(b, b~, mu+, mu-)",
        &[1.0],
    );
}

#[test]
fn logic_has_the_usual_precedence() {
    let view = view();
    for (text, expected) in [
        ("pt(l) > 20", false),
        ("any(pt(l) > 20)", true),
        ("not pt(l) > 20", true),
        ("pt(l) > 20 or pt(l) < 20", false),
        ("all(pt(l) > 20 or pt(l) < 20)", true),
        ("E(b) > 1 or E(b) > 99 and E(b~) > 99", true),
        ("(E(b) > 1 or E(b) > 99) and E(b~) > 99", false),
        ("not E(b) > 1 or E(b~) > 1", true),
        ("count(pt(nu) > 1) == 2", true),
        ("count(pt(nu) > 1) != 2", false),
        ("0 < count(pt(nu) > 1) < 2", false),
        ("(E(b) + E(b~)) / 2 > 32 and (pt(b) > 1)", true),
        ("2 * E(b) < 50 + 1 and -pz(b~) > 39", true),
        ("E(mu-) < E(q) < E(mu+)", true),
        ("20 < E(q) < E(b~) - 1", false),
        ("theta(b, b~) > pi / 2", true),
        ("sqrt(pz(b~)) < 99", false),
        ("not sqrt(pz(b~)) < 99", true),
        ("1 / abs(pz(b) - 7) > 1e50", true),
        ("E(b) > 25", false),
        ("not E(b) > 25", true),
    ] {
        let selection = Selection::new(&[text.parse().unwrap()], &view.cast);
        assert_eq!(selection.passing(&view, 1) == 1, expected, "{text}");
    }
}

#[test]
fn sub_events_in_one_bin_add_before_they_are_squared() {
    use crate::analysis::histogram::{Filler, SubEvent};
    let (event, mut counter) = (view(), view());
    let mut moved = POINT;
    moved.swap(3, 4);
    counter.load(&moved.map(|p| p.map(Column::splat)), &[], Vec::new());
    let weights = [5.0, -4.0].map(Column::splat);
    let sub_events =
        [(&event, &weights[0]), (&counter, &weights[1])].map(|(view, weights)| SubEvent {
            view,
            weights,
            lanes: 1,
        });
    let filled = |histogram: &str| {
        let filler = Filler::new(&histogram.parse().unwrap(), &event.cast);
        let mut sums = filler.empty();
        filler.fill(&mut sums, &sub_events);
        [1, 2].map(|bin| (sums[bin].w, sums[bin].w2))
    };
    assert_eq!(filled("E(mu+): 2 0 80"), [(0.0, 0.0), (1.0, 1.0)]);
    assert_eq!(filled("E(mu-): 2 0 40"), [(5.0, 25.0), (-4.0, 16.0)]);
}
