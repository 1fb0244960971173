//! Hadron beams: cross sections, scales and what is refused.

use super::{Folder, assert_agree, common, has_note, number};
use serde_json::{Value, json};
use weylamp::{Cut, Momentum, Run, Setup, Term};

const LHC: &str = "--sqrt-s 13000";

/// The cases at these positions among MadEvent's, within its errors and this share.
fn check_against_madevent(cases: &[usize], tolerance: f64) {
    let folder = Folder::new();
    folder.fetch("hadrons/card.dat");
    let all = common::json("hadrons/cross-sections.json");
    for case in cases.iter().map(|at| &all[at]) {
        let text = |value: &Value| value.as_str().map_or(value.to_string(), str::to_owned);
        let cuts = case["cuts"].as_array().unwrap().iter();
        let line = format!(
            "xsec {} --beam-energies {},{} --scale {} --params card.dat --precision 0.004 {}",
            case["process"],
            case["beam_energies"][0],
            case["beam_energies"][1],
            text(&case["scale"]),
            String::from_iter(cuts.map(|cut| format!(" --cut {cut}")))
        );
        let ours = folder.json(&line);
        let (expected, error) = (
            number(&case["sigma_fb"]),
            number(&case["error_fb"]).hypot(number(&ours["error_fb"])),
        );
        let sigma = number(&ours["sigma_fb"]);
        assert!(
            (sigma - expected).abs() < 2.0 * error + tolerance * expected,
            "{line}: {sigma} for {expected}"
        );
    }
}

#[test]
fn cross_sections_agree_with_madevent() {
    check_against_madevent(&[0, 1, 2, 3, 7], 0.01);
}

#[test]
fn the_clustering_scale_agrees_with_madevent() {
    check_against_madevent(&[11], 0.03);
}

#[test]
fn clustering_gives_the_obvious_scale_of_a_simple_process() {
    let folder = Folder::new();
    for (process, obvious) in [
        ("'p p > t t~'", "ht/2"),
        ("'u g > u g' --beams p,p --cut 'pt(j) > 50'", "ht/2"),
        ("'p p > mu+ mu-' --cut 'm(l, l) > 50'", "sqrt_s"),
    ] {
        let sigma = |scale: &str| {
            number(
                &folder.json(&format!(
                    "xsec {process} {LHC} --precision 0.02 --scale {scale}"
                ))["sigma_fb"],
            )
        };
        // Equal scales are told apart by a millionth.
        common::assert_close(sigma("clustering"), sigma(obvious), 1e-5);
    }
}

#[test]
fn one_final_particle_is_the_sum_of_its_decays() {
    let folder = Folder::new();
    let options = "--beams p,p~ --sqrt-s 1960 --scale 91 --set width.z=0.1";
    let whole = folder.json(&format!("xsec 'u u~ > z' --decay 'z > mu+ mu-' {options}"));
    let chain =
        |option: &str| folder.json(&format!("xsec 'u u~ > z, z > mu+ mu-' {option} {options}"));
    assert_agree(&whole, &chain("--narrow"));
    // This takes no δ function. The peak has the share (2/π) atan(2n) within n widths.
    let within = (2.0 * 15.0_f64).atan() / std::f64::consts::FRAC_PI_2;
    super::assert_close_to(&chain(""), within * number(&whole["sigma_fb"]), 3e-3);
}

#[test]
fn an_antiproton_has_the_antiparticles_of_a_proton() {
    let folder = Folder::new();
    let sigma = |line: &str, beams: &str| {
        folder.json(&format!("xsec '{line}' --beams {beams} --sqrt-s 1960"))
    };
    let valence = sigma("u d~ > w+", "p,p~");
    assert_agree(&valence, &sigma("u~ d > w-", "p~,p"));
    assert!(number(&valence["sigma_fb"]) > 1.5 * number(&sigma("u d~ > w+", "p,p")["sigma_fb"]));
}

#[test]
fn the_total_does_not_depend_on_the_frame() {
    let folder = Folder::new();
    let sigma = |energies: &str| {
        folder.json(&format!(
            "xsec 'p p > mu+ mu-' --cut 'm(l, l) > 5' --precision 0.003 {energies}"
        ))
    };
    let fixed_target = sigma("--beam-energies 800,rest");
    assert_agree(
        &fixed_target,
        &sigma(&format!("--sqrt-s {}", fixed_target["sqrt_s"])),
    );
}

fn pt(p: Momentum) -> f64 {
    p[1].hypot(p[2])
}

/// The sampler cannot look into a closure, and so keeps to the looser cuts beside it.
#[test]
fn cuts_that_narrow_the_sampling_lose_nothing() {
    let eta = |p: Momentum| (p[3] / pt(p)).asinh();
    let passes = move |point: &[Momentum]| {
        let [a, b] = [point[3], point[4]];
        let delta_phi = ((a[1] * b[1] + a[2] * b[2]) / (pt(a) * pt(b)))
            .clamp(-1.0, 1.0)
            .acos();
        point[2..]
            .iter()
            .all(|p| pt(*p) > 40.0 && (-0.5..2.0).contains(&eta(*p)))
            && pt(a).max(pt(b)) > 70.0
            && delta_phi.hypot(eta(a) - eta(b)) > 1.0
    };
    let narrowing = [
        "pt(w+) > 40",
        "pt(j) > 40",
        "-0.5 < eta(w+) < 2",
        "-0.5 < eta(j) < 2",
        "pt(j[1]) > 70",
        "dR(j, j) > 1",
    ];
    let loose = ["pt(j) > 20", "dR(j, j) > 0.4"];
    let mut compiler = common::compiler();
    compiler.hadron_beams = true;
    let process = compiler.subprocesses("u g > w+ d g").unwrap().remove(0);
    let integrate = |texts: &[&str], closure: Option<Cut>| {
        let mut setup = Setup::sum([Term::Tree(*process)], 0.0).unwrap();
        (setup.beams.energies, setup.beams.particles) = ([7000.0, 2000.0], Some([2212; 2]));
        setup.cuts = texts
            .iter()
            .map(|cut| cut.parse().unwrap())
            .chain(closure)
            .collect();
        let mut run = Run::default();
        run.precision = 0.006;
        json!(setup.cross_section(&run).unwrap())
    };
    assert_agree(
        &integrate(&narrowing, None),
        &integrate(&loose, Some(Cut::from_fn("all", passes))),
    );
}

#[test]
fn a_variation_gives_the_cross_section_at_its_scales() {
    let folder = Folder::new();
    // The square has two powers of α_s, and none.
    let line = format!("xsec 'u u~ > t t~ QED=2' --beams p,p {LHC}");
    let varied = folder.json(&format!("{line} --variations scale"));
    let weights = varied["weights"].as_array().unwrap();
    assert_eq!(weights.len(), 7);
    assert_eq!(weights[0]["sigma_fb"], varied["sigma_fb"]);
    for (name, scales) in [
        ("MUR=2 MUF=1", "ht --scale-f ht/2"),
        ("MUR=1 MUF=0.5", "ht/2 --scale-f 0.25*ht"),
        ("MUR=2 MUF=2", "ht"),
    ] {
        let weight = weights
            .iter()
            .find(|weight| weight["name"] == name)
            .unwrap();
        assert_agree(weight, &folder.json(&format!("{line} --scale {scales}")));
    }
}

#[test]
fn alpha_s_runs_with_leptons_if_asked() {
    let folder = Folder::new();
    let line = "xsec 'e+ e- > u u~ g' --massless u --sqrt-s 500 --cut 'y_durham(j, j) > 0.01' --precision 0.02 --set alpha_s=0.118";
    let sigma = |options: &str| number(&folder.json(&format!("{line} {options}"))["sigma_fb"]);
    let fixed = sigma("");
    common::assert_close(sigma("--scale sqrt_s --set alpha_s_scale=500"), fixed, 1e-9);
    // At three loops, α_s = 0.118 at the Z mass is 0.1740 at 11 GeV.
    common::assert_close(sigma("--scale 11") / fixed, 0.1740 / 0.118, 0.01);
    // MadGraph 3.5.7 runs 0.130 to this at 10 GeV.
    let two_loops = sigma("--scale 10 --set alpha_s=0.130 --set alpha_s_loops=2");
    common::assert_close(two_loops / fixed, 0.207_498_76 / 0.118, 2e-6);
    folder.fails(&format!("{line} --set alpha_s_loops=4"), 2, &["be 2 or 3"]);
}

#[test]
fn the_couplings_of_a_ufo_model_follow_alpha_s() {
    let folder = Folder::new();
    let model = common::data("ufo/standard");
    let line = format!("xsec 'g g > t t~' --beams p,p {LHC} --precision 0.02 --set mass.t=173");
    let ufo = folder.json(&format!("{line} --model {}", model.display()));
    common::assert_close(
        number(&ufo["sigma_fb"]),
        number(&folder.json(&line)["sigma_fb"]),
        1e-6,
    );
}

#[test]
fn a_run_that_leans_on_extrapolation_says_so() {
    let folder = Folder::new();
    let line = format!("xsec 'p p > z' {LHC} --precision 0.02");
    assert!(has_note(
        &folder.json(&format!("{line} --scale 20000")),
        "100 % of this needs an extrapolation"
    ));
    assert!(!has_note(&folder.json(&line), "extrapolation"));
}

#[test]
fn a_divergence_names_its_cut() {
    let folder = Folder::new();
    for (process, cut) in [
        ("'p p > j j'", "'pt(j) > 20'"),
        (
            "'u d > u d' --beams p,p --cut 'abs(eta(j)) < 2'",
            "'pt(j) > 20'",
        ),
        ("'p p > z j' --cut 'E(j) > 50'", "'pt(j) > 20'"),
        (
            "'u u~ > z g g' --beams p,p --cut 'pt(j) > 20'",
            "'dR(j, j) > 0.4'",
        ),
        ("'p p > e+ e-' --massless e", "'m(e+, e-) > 20'"),
    ] {
        folder.fails(&format!("xsec {process} {LHC}"), 2, &["diverges", cut]);
    }
}

#[test]
fn what_does_not_fit_is_refused() {
    let folder = Folder::new();
    for (options, causes) in [
        ("'p p > z' --scale 0", &["positive and finite"][..]),
        ("'p p > z' --scale ht/0", &["positive and finite"]),
        ("'p p > z' --scale 'eta(z)'", &["observable in GeV"]),
        ("'p p > z' --scale 'pt(z)'", &["--scale", "zero"]),
        ("'p p > z' --scale-f 'pz(z)'", &["--scale-f", "negative"]),
        (
            "'p p > j j' --cut 'pt(j) > 50' --scale 'pt(j)'",
            &["2 values"],
        ),
        ("'p p > z' --isr", &["--isr", "partons"]),
        ("'p p > z' --polarisation 0.5,0", &["unpolarised hadron"]),
        ("'p p > z' --pdf Missing", &["--pdf", "LHAPDF_DATA_PATH"]),
        ("'p p > z' --variations shower", &["neither scale nor pdf"]),
        ("'p p > z' --beams e+,e-", &["beam 1 is `e+`"]),
        ("'e+ e- > mu+ mu-' --beams p,p", &["`e+` is no parton"]),
        (
            "'e+ e- > mu+ mu-' --scale-f 10",
            &["--scale-f", "parton densities"],
        ),
        (
            "'e+ e- > mu+ mu-' --variations scale",
            &["--variations", "--scale"],
        ),
        (
            "'e+ e- > mu+ mu-' --pdf NNPDF23_lo_as_0130_qed",
            &["no beam is a hadron"],
        ),
        (
            "'a g > t t~' --beams e-,p",
            &["photon spectrum", "not supported"],
        ),
        ("'e+ e- > z'", &["one final particle"]),
    ] {
        folder.fails(&format!("xsec {options} {LHC}"), 2, causes);
    }
}

/// A hard jet has a far smaller α_s than the parameters, which is no correction.
#[test]
fn the_note_on_corrections_keeps_the_scale_of_each_point() {
    let line = format!("xsec 'p p > e+ ve j' {LHC} --cut 'pt(j) > 300' --precision 0.02");
    let notes = Folder::new().json(&line)["notes"].to_string();
    assert!(!notes.contains("--improved"), "{notes}");
}

/// Flavours share a kernel at tree level, and each has its own effective couplings.
#[test]
fn each_flavour_of_a_line_gets_its_own_corrections() {
    let folder = Folder::new();
    let sigma = |process: &str| {
        let options = "--define 'q = u u~ d d~' --improved --fsr --cut '80 < m(l, l) < 100' --precision 0.002";
        let result = folder.json(&format!("xsec {process} {LHC} {options}"));
        [&result["sigma_fb"], &result["error_fb"]].map(number)
    };
    let alone = ["u u~", "u~ u", "d d~", "d~ d"]
        .map(|pair| sigma(&format!("'{pair} > mu+ mu-' --beams p,p")));
    let sum: f64 = alone.iter().map(|[value, _]| value).sum();
    let [whole, error] = sigma("'q q > mu+ mu-' --beams p,p");
    let error = alone.iter().fold(error, |all, [_, own]| all.hypot(*own));
    assert!((whole - sum).abs() < 4.0 * error, "{whole} for {sum}");
}

#[test]
fn events_with_partons_and_radiated_photons_are_read_back_whole() {
    let folder = Folder::new();
    let options = "--fsr --cut 'm(l, l) > 60' --events 100 --precision 0.02";
    folder.output(&format!(
        "generate 'p p > mu+ mu-' {LHC} {options} -o z.lhe"
    ));
    folder.output("merge z.lhe -o merged.lhe");
    let comments = |file: &str| {
        let text = folder.text(file);
        let is_ours = |line: &&str| line.starts_with("#fsr") || line.starts_with("#pdf");
        Vec::from_iter(text.lines().filter(is_ours).map(str::to_owned))
    };
    assert!(comments("z.lhe").len() > 100);
    assert_eq!(comments("merged.lhe"), comments("z.lhe"));
}

#[test]
fn bosons_from_muons_agree_with_a_quadrature() {
    let folder = Folder::new();
    folder.fetch("hadrons/card.dat");
    let options = "--beams mu+,mu- --pdf eva --sqrt-s 10000 --scale sqrt_s/2 --params card.dat";
    let result = folder.json(&format!(
        "xsec 'w+ w- > h h' {options} --cut 'm(h, h) > 1000'"
    ));
    assert_agree(&result, &json!({"sigma_fb": 1.680, "error_fb": 0.0005}));
}

#[test]
fn a_weight_cannot_change_the_alpha_s_of_the_densities() {
    let folder = Folder::new();
    let line = format!("xsec 'g g > t t~' --beams p,p {LHC} --precision 0.1");
    let warns = |options: &str| {
        crate::has_note(
            &folder.json(&format!("{line} {options}")),
            "the weight `w` keeps the alpha_s",
        )
    };
    assert!(warns("--reweight 'w: alpha_s=0.2'"));
    assert!(warns("--model mg5_sm --reweight 'w: as=0.2'"));
    assert!(!warns("--model mg5_sm --set aS=0.2 --reweight 'w: MB=5'"));
}

/// For two particles of equal mass each has E = √ŝ / 2 and sin θ = pt / p. With no mass, `et` is `ht`.
#[test]
fn the_transverse_energy_is_that_in_the_frame_of_the_partons() {
    let folder = Folder::new();
    let mut all = Vec::new();
    for (name, scale) in [("a.lhe", "et"), ("b.lhe", "2*et")] {
        folder.run(&format!("generate 'p p > t t~' --sqrt-s 13000 --precision 5% --events 5 --scale {scale} -o {name}"));
        all.push(folder.text(name));
    }
    for (text, factor) in all.iter().zip([1.0, 2.0]) {
        for event in text.split("<event>\n").skip(1) {
            let row = |line: usize| -> Vec<f64> {
                let words = event.lines().nth(line).unwrap().split_whitespace();
                words.map(|word| word.parse().unwrap()).collect()
            };
            let (energy, top) = ((row(1)[9] * row(2)[9]).sqrt(), row(3));
            let sine = top[6].hypot(top[7]) / (energy * energy - top[10] * top[10]).sqrt();
            let scale = event
                .split("mur=\"")
                .nth(1)
                .unwrap()
                .split('"')
                .next()
                .unwrap();
            crate::common::assert_close(scale.parse().unwrap(), factor * 2.0 * energy * sine, 1e-8);
        }
    }
}

/// The top decays to b W alone, so the chain on shell has the cross section of its production, at the same scale.
#[test]
fn a_direct_sum_is_that_before_the_decays() {
    let folder = Folder::new();
    let options = "--model mg5_sm --beams p,p --sqrt-s 13000 --precision 3e-3";
    for scale in ["ht", "et"] {
        let plain = folder.json(&format!("xsec 'u u~ > t t~' {options} --scale {scale}"));
        let chain = folder.json(&format!(
            "xsec 'u u~ > t t~, t > b w+' --narrow {options} --scale {scale}_direct"
        ));
        assert_agree(&plain, &chain);
    }
}
