use crate::paper::UdMuGamma;
use crate::standard::{MuMuBb, SingleTop, SingleW, WPair};
use crate::{integrate, run, setup};
use weylamp::{Error, process};

process! {
    Bhabha: "e+ e- > e+ e-";
    Moller: "e- e- > e- e-" { without h; }
    Jets: "e+ e- > u u~ g" { massless u; }
    WScattering: "w+ w- > w+ w-";
    TwoPhotons: "e+ e- > a a";
}

#[test]
fn each_divergence_is_refused_with_a_cut_that_cures_it() {
    let cases = [
        (UdMuGamma, "jk99", &[][..], "soft", "E(a) > 0.1"),
        (Jets, "jk99", &["m(u, g) > 5"], "collinear", "m(u~, g) > 5"),
        (
            Bhabha,
            "complex",
            &[],
            "along beam",
            "theta(e-, beam) > 10 deg",
        ),
        (
            WScattering,
            "onshell",
            &[],
            "along beam",
            "theta(w-, beam) > 10 deg",
        ),
        (
            SingleW,
            "massless",
            &[],
            "along beam",
            "theta(e-, beam) > 10 deg",
        ),
        (
            TwoPhotons,
            "massless",
            &[],
            "along beam",
            "theta(a, beam) > 10 deg",
        ),
        (SingleTop, "jk99", &[], "no width", "m(b~, mu-, vm~) < 156"),
        (
            MuMuBb,
            "fixed",
            &["m(l, l) < 100"],
            "no width",
            "m(b, b~) < 112",
        ),
    ];
    for (process, parameters, cuts, cause, cure) in cases {
        let mut setup = setup(process, 400.0, parameters, cuts);
        let error = setup.cross_section(&run(0.01, 1)).unwrap_err();
        let message = error.to_string();
        assert!(
            matches!(error, Error::Divergent { .. })
                && message.contains(cause)
                && message.contains(cure),
            "{message}"
        );
        setup.cuts.push(cure.parse().unwrap());
        assert!(integrate(&setup, 0.01, 1).sigma_fb > 0.0);
    }
}

/// The cause of a refusal, or nothing if the set-up gives a number.
fn refusal(setup: &weylamp::Setup) -> Option<String> {
    match setup.cross_section(&run(0.01, 1)) {
        Ok(result) => {
            assert!(
                result.sigma_fb > 0.0 && result.points < 3_000_000,
                "{result:?}"
            );
            None
        }
        Err(Error::Divergent { cause, .. }) => Some(cause),
        Err(other) => panic!("{other}"),
    }
}

#[test]
fn the_verdict_follows_what_the_cuts_pass_and_not_their_form() {
    use crate::standard::MuonPairGamma;
    let finite = [
        (MuonPairGamma, "E(a) > 10 or pt(a) > 1"),
        (MuonPairGamma, "not E(a) < 1"),
        (MuonPairGamma, "E(mu+ + mu-) < 199"),
        (MuonPairGamma, "theta(mu+, mu-) < 170 deg"),
        (MuonPairGamma, "any(E(l) < 90)"),
        (MuonPairGamma, "E(l[2]) < 90"),
        (MuonPairGamma, "pz(mu+) > 10 and pz(mu-) > 10"),
        (
            MuonPairGamma,
            "(pz(mu+) > 10 or E(a) > 5) and (pz(mu-) > 10 or E(a) > 9)",
        ),
        (Jets, "E(j) < 95"),
        (Jets, "pt(j[3]) > 5 and dR(j, j) > 0.4"),
        (Jets, "count(m(j, j) > 10) >= 3"),
        (Bhabha, "abs_pz(e-) < 90"),
        (Bhabha, "abs_y(e-) < 3"),
        (Bhabha, "count(theta(l, beam) > 0.1) >= 1"),
        (MuMuBb, "not 120 < m(b, b~) < 130 and m(l, l) < 100"),
    ];
    let divergent = [
        (MuonPairGamma, "E(a) > 1 or pt(mu-) > 10", "soft"),
        (MuonPairGamma, "E(a) > 1 or theta(mu-) < 0.1 mrad", "soft"),
        (MuonPairGamma, "not E(a) > 1", "soft"),
        (MuonPairGamma, "not (E(a) < 1 and pz(mu-) > 0)", "soft"),
        (MuonPairGamma, "count(E(a) > 1) <= 1", "soft"),
        (MuonPairGamma, "50 < pt(mu-) < 50.0001", "soft"),
        (Jets, "any(m(j, j) > 10)", "soft"),
        (Jets, "pt(j[2]) > 5 and dR(j, j) > 0.4", "soft"),
        (Jets, "count(m(j, j) > 10) >= 2", "collinear"),
        (Jets, "pt(j[3]) > 5 and dR(j[1], j) > 0.4", "collinear"),
        (Bhabha, "E(e-) > 1", "along beam"),
        (Bhabha, "abs_y(e-) < 20", "along beam"),
        (Bhabha, "not 0.1 < theta(e+) < 1", "along beam"),
        (MuMuBb, "m(b, b~) < 100 or m(l, l) < 100", "no width"),
    ];
    for (process, cut) in finite {
        assert_eq!(
            refusal(&setup(process, 200.0, "fixed", &[cut])),
            None,
            "{cut}"
        );
    }
    for (process, cut, cause) in divergent {
        let found = refusal(&setup(process, 200.0, "fixed", &[cut]));
        assert!(found.is_some_and(|found| found.contains(cause)), "{cut}");
    }
}

#[test]
fn radiation_down_to_no_energy_is_refused_with_a_cut_that_cures_it() {
    let cases = [
        (Bhabha, "abs(cos_theta(l)) < 0.95", "m(e+, e-) > 10"),
        (Moller, "theta(e-, beam) > 20 deg", "m(e-, e-) > 10"),
        (Bhabha, "E(l) > 10", "pt(e-) > 10"),
        // Radiation can turn a beam round.
        (Bhabha, "theta(e-, 2) > 20 deg", "pt(e-) > 10"),
        (TwoPhotons, "abs(cos_theta(a)) < 0.95", "E(a) > 0.1"),
    ];
    for (process, cut, cure) in cases {
        let mut setup = setup(process, 240.0, "complex", &[cut]);
        setup.beams.isr = true;
        let error = setup.cross_section(&run(0.01, 1)).unwrap_err();
        assert!(
            matches!(error, Error::Divergent { .. }) && error.to_string().contains(cure),
            "{error}"
        );
        setup.cuts.push(cure.parse().unwrap());
        assert_eq!(refusal(&setup), None);
    }
}

/// With its electron mass, annihilation to photons needs no cut: σ = (2πα²/s)(ln(s/m²) - 1).
#[test]
fn a_mass_regulates_the_forward_pole() {
    let s = 1e8_f64;
    let exact = crate::FEMTOBARN * 2.0 * std::f64::consts::PI / (128.07 * 128.07 * s)
        * ((s / 0.000_510_999_06_f64.powi(2)).ln() - 1.0);
    crate::assert_agrees(
        &integrate(&setup(TwoPhotons, 1e4, "fixed", &[]), 3e-4, 1),
        (exact, 0.0),
    );
}

#[test]
fn an_external_particle_loses_its_width_unless_it_also_decays() {
    let stabilised = |process| {
        integrate(&setup(process, 400.0, "complex", &[]), 0.02, 1)
            .notes
            .iter()
            .any(|note| note.contains("no width for"))
    };
    assert!(stabilised(WPair) && !stabilised(SingleTop));
}

#[test]
fn radiation_takes_a_massless_pair_past_an_energy_cut() {
    let mut setup = setup(crate::standard::MuonPair, 189.0, "fixed", &["E(l) > 5"]);
    setup.parameters.set("mass.mu", 0.0).unwrap();
    setup.beams.isr = true;
    assert!(matches!(
        setup.cross_section(&run(0.01, 1)),
        Err(Error::Divergent { .. })
    ));
    setup.cuts.push("pt(l) > 1".parse().unwrap());
    assert!(integrate(&setup, 0.01, 1).sigma_fb > 0.0);
}

#[test]
fn recombination_leaves_the_cuts_that_keep_poles_away() {
    let mut setup = setup(
        crate::standard::MuonPairGamma,
        189.0,
        "fixed",
        &["canonical"],
    );
    setup.parameters.set("mass.e", 0.0).unwrap();
    setup.recombination = Some("3 deg".parse().unwrap());
    assert!(integrate(&setup, 0.01, 1).sigma_fb > 0.0);
    setup.parameters.set("mass.mu", 0.0).unwrap();
    assert!(
        setup
            .cross_section(&run(0.01, 1))
            .unwrap_err()
            .to_string()
            .contains("collinear")
    );
}

#[test]
fn doubtful_set_ups_get_a_warning() {
    use crate::paper::{Cc03, UdMu};
    use weylamp::Term;
    let mut cases = [
        (UdMu, &["canonical"][..]),
        (UdMu, &[]),
        (SingleW, &["canonical"]),
    ]
    .map(|(process, cuts)| setup(process, 189.0, "jk99", cuts));
    cases[0].terms = vec![
        Term::Soft {
            process: UdMu,
            cutoff: 0.01,
            photon_mass: 1e-6,
        },
        Term::Hard {
            process: UdMuGamma,
            cutoff: 0.01,
        },
    ];
    cases[1].terms.push(Term::Tree(Cc03));
    cases[2].parameters.assign("width_scheme=running").unwrap();
    for (setup, cause) in cases.iter().zip([
        "depends on the cut-off",
        "same final state",
        "Ward identity",
    ]) {
        assert!(
            integrate(setup, 0.05, 1)
                .notes
                .iter()
                .any(|note| note.contains(cause)),
            "{cause}"
        );
    }
}

/// At small angles σ = (16πα²/s)(1/θ₁² - 1/θ₂²), up to terms of relative size θ².
#[test]
fn a_narrow_cone_is_sampled_directly() {
    let exact = crate::FEMTOBARN * 16.0 * std::f64::consts::PI / (132.23_f64 * 10.0).powi(2)
        * (1e8 - 0.25e8);
    for cut in [
        "0.1 mrad < theta(e+) < 0.2 mrad",
        "0.1 mrad < theta(e-, 2) < 0.2 mrad",
    ] {
        crate::assert_agrees(
            &integrate(&setup(Bhabha, 10.0, "complex", &[cut]), 1e-3, 1),
            (exact, 0.0),
        );
    }
    assert!(
        integrate(
            &setup(
                crate::standard::MuonPair,
                189.0,
                "fixed",
                &["theta(mu-) < 1 mrad"]
            ),
            1e-3,
            1
        )
        .points
            < 100_000
    );
}
