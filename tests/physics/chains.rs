//! Decay chains and polarised final particles.

use crate::common::{assert_close, compiler, massless, parameters};
use crate::{assert_agrees, assert_unit_gaussian, dot, integrate, line, run, value};
use weylamp::{Basis, CrossSection, MatrixElement, Parameters, Role, Sample};

fn cross_section(text: &str, sqrt_s: f64, narrow: bool, precision: f64) -> CrossSection {
    let (mut setup, _owners) = line(&massless("e u d s c"), text, sqrt_s, &[]);
    setup.narrow = narrow;
    integrate(&setup, precision, 1)
}

fn branching_ratio(decay: &str) -> f64 {
    let width = massless("e u d s c")
        .width(decay, &Parameters::default(), &run(1e-4, 1))
        .unwrap();
    width.channels.iter().map(|channel| channel.branching).sum()
}

#[test]
fn narrow_chains_are_production_times_branching_ratios() {
    let [e, mu, b] = ["z > e+ e-", "z > mu+ mu-", "h > b b~"].map(branching_ratio);
    let [w, top] = ["w+ > mu+ vm", "t > b w+"].map(branching_ratio);
    let cases = [
        ("z h", 240.0, "z > mu+ mu-, h > b b~", mu * b),
        ("z z", 240.0, "z > mu+ mu-", mu * mu),
        ("z z", 240.0, "z > e+ e-, z > mu+ mu-", 2.0 * e * mu),
        ("z z", 240.0, "z > l+ l-", (e + mu) * (e + mu)),
        ("z h h", 500.0, "h > b b~", b * b),
        (
            "t t~",
            500.0,
            "(t > b w+, w+ > mu+ vm), t~ > b~ w-",
            top * top * w,
        ),
    ];
    for (products, sqrt_s, decays, factor) in cases {
        let production = cross_section(&format!("e+ e- > {products}"), sqrt_s, false, 3e-4);
        let chain = cross_section(&format!("e+ e- > {products}, {decays}"), sqrt_s, true, 3e-4);
        assert_agrees(
            &chain,
            (factor * production.sigma_fb, factor * production.error_fb),
        );
    }
}

#[test]
fn a_long_lived_particle_decays_on_shell() {
    let text = "e+ e- > ta+ ta-, ta- > mu- vm~ vt";
    let (mut setup, _owners) = line(&compiler(), text, 91.0, &[]);
    setup.parameters.assign("width.ta=2.267e-12").unwrap();
    assert!(
        setup
            .cross_section(&run(0.01, 1))
            .unwrap_err()
            .to_string()
            .contains("`Setup::narrow`")
    );
    setup.narrow = true;
    let pairs = cross_section("e+ e- > ta+ ta-", 91.0, false, 1e-3);
    // The measured branching ratio is 17.39 %, and radiative corrections are 0.4 % of that.
    assert_close(
        integrate(&setup, 1e-3, 1).sigma_fb / pairs.sigma_fb,
        0.1739,
        0.01,
    );
}

#[test]
fn lepton_angles_are_those_of_the_resonant_diagrams() {
    let cases = [
        (
            "w+ w-, w+ > mu+ vm, w- > ta- vt~",
            "w+ w- > mu+ vm ta- vt~",
            &[][..],
            250.0,
        ),
        (
            "t t~, (t > b w+, w+ > mu+ vm), (t~ > b~ w-, w- > ta- vt~)",
            "t t~ w+ w- > b mu+ vm b~ ta- vt~ / h QCD=0",
            &[
                "150.315 < m(b, mu+, vm) < 194.805",
                "150.315 < m(b~, ta-, vt~) < 194.805",
            ],
            500.0,
        ),
    ];
    let mut pulls = Vec::new();
    for (chain, resonant, windows, sqrt_s) in cases {
        let cuts = [
            windows,
            &[
                "48.9425 < m(mu+, vm) < 111.7385",
                "48.9425 < m(ta-, vt~) < 111.7385",
            ],
        ]
        .concat();
        let [ours, theirs] =
            [(chain, &[][..], 1), (resonant, &cuts, 2)].map(|(products, cuts, seed)| {
                let (mut setup, _owners) = line(
                    &massless("e mu ta"),
                    &format!("e+ e- > {products}"),
                    sqrt_s,
                    cuts,
                );
                setup.histograms = ["cos_theta(l, l): 10 -1 1", "delta_phi(l, l): 10 0 180 deg"]
                    .map(|text| text.parse().unwrap())
                    .into();
                integrate(&setup, 2e-3, seed)
            });
        assert_agrees(&ours, value(&theirs));
        let bins = |result: &CrossSection| {
            result
                .histograms
                .iter()
                .flat_map(|histogram| histogram.bins.clone())
                .collect::<Vec<_>>()
        };
        pulls.extend(
            bins(&ours)
                .iter()
                .zip(bins(&theirs))
                .map(|(a, b)| (a.sigma_fb - b.sigma_fb) / a.error_fb.hypot(b.error_fb)),
        );
    }
    assert_unit_gaussian(&pulls);
}

#[test]
fn ten_final_particles_have_their_resonances_in_the_record() {
    let text =
        "e+ e- > t t~ h, (t > b w+, w+ > mu+ vm), (t~ > b~ w-, w- > d u~), (h > z e+ e-, z > c c~)";
    let (mut setup, _owners) = line(
        &massless("e mu u d s c"),
        text,
        800.0,
        &["pt(h) > 50", "E(c) > 20"],
    );
    for narrow in [false, true] {
        setup.narrow = narrow;
        for event in setup
            .events(&Sample::new(50), &run(0.05, 1))
            .unwrap()
            .map(Result::unwrap)
        {
            let find = |pdg: i32| {
                event
                    .particles
                    .iter()
                    .position(|particle| particle.pdg == pdg)
                    .unwrap()
            };
            assert_eq!(
                event
                    .particles
                    .iter()
                    .filter(|particle| particle.role == Role::Final)
                    .count(),
                10
            );
            for (child, parent) in [(5, 6), (24, 6), (-13, 24), (-24, -6), (-2, -24), (4, 23)] {
                let mother = event.particles[find(child)].mother.unwrap();
                assert_eq!(event.particles[mother].pdg, parent);
            }
            for (pdg, key) in [(6, "t"), (-6, "t"), (25, "h"), (24, "w")] {
                let [mass, width] = ["mass", "width"]
                    .map(|kind| setup.parameters.get(&format!("{kind}.{key}")).unwrap());
                let momentum = event.particles[find(pdg)].momentum;
                assert!(
                    (dot(momentum, momentum).sqrt() - mass).abs()
                        < if narrow { 1e-8 } else { 15.0 * width }
                );
            }
            let higgs = event.particles[find(25)].momentum;
            assert!(higgs[1].hypot(higgs[2]) > 50.0 && event.particles[find(4)].momentum[0] > 20.0);
        }
    }
}

#[test]
fn a_cut_on_a_resonance_is_that_on_the_undecayed_particle() {
    let sigma = |text: &str, narrow: bool| {
        let (mut setup, _owners) = line(
            &compiler(),
            text,
            250.0,
            &["pt(z) > 45", "cos_theta(h) > -0.3"],
        );
        (setup.narrow, setup.beams.isr) = (narrow, true);
        integrate(&setup, 1e-3, 1)
    };
    let (production, factor) = (sigma("e+ e- > z h", false), branching_ratio("z > mu+ mu-"));
    assert_agrees(
        &sigma("e+ e- > z h, z > mu+ mu-", true),
        (factor * production.sigma_fb, factor * production.error_fb),
    );
}

#[test]
fn polarised_pairs_add_up_to_the_unpolarised() {
    for (first, second, states) in [
        ("w+", "w-", ["0", "T"]),
        ("t", "t~", ["L", "R"]),
        ("z", "z", ["0", "T"]),
    ] {
        let sigma = |products: String| {
            value(&cross_section(
                &format!("e+ e- > {products}"),
                500.0,
                false,
                5e-4,
            ))
        };
        let pairs = [(0, 0), (0, 1), (1, 1), (1, 0)]
            .into_iter()
            .take(if first == second { 3 } else { 4 });
        let parts = pairs.map(|(a, b)| {
            sigma(format!(
                "{first}{{{}}} {second}{{{}}}",
                states[a], states[b]
            ))
        });
        let sum = parts.fold((0.0, 0.0_f64), |(sum, error), part| {
            (sum + part.0, error.hypot(part.1))
        });
        assert_agrees(
            &cross_section(&format!("e+ e- > {first} {second}"), 500.0, false, 5e-4),
            sum,
        );
    }
}

#[test]
fn a_polarised_line_has_the_helicity_amplitudes_of_the_reference() {
    let cases = [
        ("ep_em_to_t_tx_h.onshell", "t{L} t~{R} h", "-+0"),
        ("ep_em_to_wp_wm_a.onshell", "w+{R} w-{0} a{L}", "+0-"),
    ];
    for (file, products, helicities) in cases {
        let point = &crate::common::json(&format!("matrix-elements/{file}.json"))["points"][0];
        let momenta = crate::common::momenta(point);
        let process = compiler().compile(&format!("e+ e- > {products}")).unwrap();
        let mut element = MatrixElement::new(*process, &parameters("onshell")).unwrap();
        let chosen = point["by_helicity"]
            .as_object()
            .unwrap()
            .iter()
            .filter(|(spins, _)| spins.ends_with(helicities));
        assert_close(
            4.0 * element.squared(&momenta).unwrap(),
            chosen.map(|(_, square)| square.as_f64().unwrap()).sum(),
            1e-10,
        );
        let amplitudes = element.amplitudes(&momenta, Basis::Helicity).unwrap();
        assert!(
            amplitudes.len() == 4
                && amplitudes
                    .iter()
                    .all(|amplitude| amplitude.spins.ends_with(helicities))
        );
    }
}
