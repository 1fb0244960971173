//! `--expand`: the polynomial against direct runs, and what is refused.

use crate::{Folder, common, has_note, number};
use serde_json::{Value, json};

/// What makes the test model an effective theory. `cHW` brings in a photon, `cHe` shifts the Z's couplings and has
/// a contact term that grows with energy, and `ceZ` is a dipole, which flips the helicity.
const OPERATORS: [(&str, &str); 5] = [
    (
        "coupling_orders.py",
        "NP = CouplingOrder(name = 'NP', expansion_order = 99, hierarchy = 1)",
    ),
    (
        "parameters.py",
        "cHW = Parameter('cHW', 'external', 'real', 0, '', 'EFT', [ 1 ])
cHe = Parameter('cHe', 'external', 'real', 0, '', 'EFT', [ 2 ])
ceZ = Parameter('ceZ', 'external', 'real', 0, '', 'EFT', [ 3 ])",
    ),
    (
        "couplings.py",
        "zzh_np = Coupling('zzh_np', '3e-6*cHW*vev*1j', {'QED':1, 'NP':1})
azh_np = Coupling('azh_np', '2e-6*cHW*vev*1j', {'QED':1, 'NP':1})
z_np = Coupling('z_np', '1e-6*cHe*vev**2*gw*1j/(2*cw)', {'QED':1, 'NP':1})
zh_np = Coupling('zh_np', '1e-6*cHe*vev*gw*1j/cw', {'QED':2, 'NP':1})
dipole = Coupling('dipole', '1e-6*ceZ*vev*1j', {'QED':1, 'NP':1})",
    ),
    (
        "lorentz.py",
        "HFF = Lorentz('HFF', [ 3, 3, 1 ], 'P(1,2)*P(2,1) - P(-1,1)*P(-1,2)*Metric(1,2)')
FFR = Lorentz('FFR', [ 2, 2, 3 ], 'Gamma(3,2,-1)*ProjP(-1,1)')
FFRS = Lorentz('FFRS', [ 2, 2, 3, 1 ], 'Gamma(3,2,-1)*ProjP(-1,1)')
DIP = Lorentz('DIP', [ 2, 2, 3 ], 'P(-1,3)*Gamma(-1,2,-2)*Gamma(3,-2,1) - P(3,3)*Identity(2,1)')",
    ),
    (
        "vertices.py",
        "N_1 = Vertex('N_1', [ P.Z, P.Z, P.H ], [ '1' ], [ L.HFF ], {(0,0):C.zzh_np})
N_2 = Vertex('N_2', [ P.A, P.Z, P.H ], [ '1' ], [ L.HFF ], {(0,0):C.azh_np})
N_3 = Vertex('N_3', [ P.E, P.e, P.Z ], [ '1' ], [ L.FFR, L.DIP ], {(0,0):C.z_np, (0,1):C.dipole})
N_4 = Vertex('N_4', [ P.E, P.e, P.Z, P.H ], [ '1' ], [ L.FFRS ], {(0,0):C.zh_np})",
    ),
];
pub const EFT: &str = "--model eft --restrict none --massless e,mu --set Me=0";

/// With that model in the folder `eft`.
pub fn folder() -> Folder {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("eft")).unwrap();
    for entry in common::data("ufo/standard").read_dir().unwrap() {
        let name = entry.as_ref().unwrap().file_name().into_string().unwrap();
        let text = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        let added = OPERATORS.iter().find(|(file, _)| *file == name);
        folder.write(
            &format!("eft/{name}"),
            format!("{text}\n{}\n", added.map_or("", |own| own.1)),
        );
    }
    folder
}

pub fn terms(result: &Value) -> &[Value] {
    result["expansion"].as_array().unwrap()
}

fn term<'a>(result: &'a Value, name: &str) -> &'a Value {
    terms(result)
        .iter()
        .find(|own| own["name"] == name)
        .unwrap()
}

/// What multiplies each term where the parameters have these values.
pub fn monomials(result: &Value, point: &[(&str, f64)]) -> Vec<f64> {
    let shift = |name: &String| {
        let given = point.iter().find(|(own, _)| own == name);
        given.map_or(0.0, |(_, value)| {
            value - number(&result["expansion_origin"][name])
        })
    };
    let monomial = |term: &Value| {
        let powers = term["powers"].as_object().unwrap().iter();
        powers
            .map(|(name, power)| shift(name).powf(number(power)))
            .product()
    };
    terms(result).iter().map(monomial).collect()
}

/// The total, and then each bin.
fn entries(result: &Value) -> Vec<&Value> {
    let histograms = result["histograms"].as_array().unwrap().iter();
    let bins = histograms.flat_map(|own| own["bins"].as_array().unwrap());
    [result].into_iter().chain(bins).collect()
}

/// Expands a run in these parameters, and compares it with a run of its own at each point.
#[track_caller]
fn assert_reproduces<const N: usize>(run: &str, names: [&str; N], points: &[[f64; N]]) -> Value {
    let folder = folder();
    let result = folder.json(&format!("xsec {run} --expand {}", names.join(",")));
    assert_eq!(terms(&result).len(), (N + 1) * (N + 2) / 2);
    for values in points {
        let point = Vec::from_iter(names.into_iter().zip(*values));
        let changes = String::from_iter(
            point
                .iter()
                .map(|(name, value)| format!(" --set {name}={value}")),
        );
        let direct = folder.json(&format!("xsec {run} --seed 2 {changes}"));
        // A point must tell the polynomial from its constant.
        let gap = number(&direct["sigma_fb"]) - number(&result["sigma_fb"]);
        assert!(gap.abs() > 10.0 * number(&direct["error_fb"]), "{changes}");
        for (at, expected) in entries(&direct).into_iter().enumerate() {
            // The errors of the terms are correlated, and that of their sum is at most their sum.
            let (mut value, mut error) = (0.0, 0.0);
            for (term, factor) in terms(&result).iter().zip(monomials(&result, &point)) {
                value += factor * number(&entries(term)[at]["sigma_fb"]);
                error += factor.abs() * number(&entries(term)[at]["error_fb"]);
            }
            let allowed = 4.0 * error.hypot(number(&expected["error_fb"]));
            let expected = number(&expected["sigma_fb"]);
            assert!(
                (value - expected).abs() <= allowed,
                "{changes}, entry {at}: {value} ± {error} is not {expected}"
            );
        }
    }
    result
}

const THREE: [&str; 3] = ["cHW", "cHe", "ceZ"];
const POINTS: [[f64; 3]; 3] = [[1.0, 0.5, -2.0], [-2.0, 0.0, 1.0], [0.3, -1.5, 0.0]];

#[test]
fn it_reproduces_direct_runs_in_the_total_and_in_each_bin() {
    let run = format!(
        "'e+ e- > mu+ mu- h NP<=1' {EFT} --sqrt-s 500 --isr --polarisation 0.3,-0.8 --cut 'm(l, l) > 10' \
         --histogram 'm(l, l): 4 10 210' --histogram 'pt(h): 4 0 240' --precision 3e-3"
    );
    let result = assert_reproduces(&run, THREE, &POINTS);
    assert_eq!(terms(&result)[0]["powers"], json!({}));
    assert_eq!(terms(&result)[0]["sigma_fb"], result["sigma_fb"]);
    assert_eq!(
        term(&result, "cHW*cHe")["powers"],
        json!({"cHW": 1, "cHe": 1})
    );
    // The dipole has helicities of its own.
    assert_eq!(number(&term(&result, "ceZ")["sigma_fb"]), 0.0);
    assert!(number(&term(&result, "ceZ^2")["sigma_fb"]) > 0.0);
}

#[test]
fn the_monomials_are_in_the_shifts_and_a_chain_has_them_too() {
    let line = "'e+ e- > z h NP<=1, z > mu+ mu- NP=0'";
    let run = format!(
        "{line} {EFT} --sqrt-s 365 --set cHW=4 --histogram 'pt(mu-): 4 0 160' --precision 3e-3"
    );
    let result = assert_reproduces(&run, THREE, &POINTS);
    assert_eq!(
        result["expansion_origin"],
        json!({"cHW": 4.0, "cHe": 0.0, "ceZ": 0.0})
    );
    let text = folder().run(&format!("xsec {run} --expand cHW,cHe"));
    assert!(text.contains("fb  × (cHW - 4.0) × cHe\n"), "{text}");
}

#[test]
fn hadron_beams_cover_the_tails_of_an_anomalous_coupling() {
    let run = "'p p > w+ z' --model Anomalous --sqrt-s 13000 --histogram 'pt(z): 4 50 1600 log' --precision 5e-3";
    let points = [[0.02, 0.0], [-0.03, 0.05], [0.01, -0.1]];
    let result = assert_reproduces(run, ["lambda_z", "delta_g1_z"], &points);
    let tail = entries(term(&result, "lambda_z^2"))[4];
    assert!(number(&tail["error_fb"]) < 0.05 * number(&tail["sigma_fb"]));
}

#[test]
fn a_process_may_exist_through_its_operators_alone() {
    let interference = format!(
        "'e+ e- > z h NP^2==1' {EFT} --sqrt-s 240 --histogram 'pt(z): 2 0 60' --precision 3e-3"
    );
    let contact = format!(
        "'e+ e- > a h NP<=1' {EFT} --sqrt-s 240 --cut 'pt(h) > 20' --histogram 'pt(a): 2 0 90' --precision 3e-3"
    );
    for (run, leading) in [(interference, "cHW"), (contact, "cHW^2")] {
        let result = assert_reproduces(&run, ["cHW", "cHe"], &[[2.0, 0.0], [-1.0, 0.1]]);
        assert_eq!(number(&result["sigma_fb"]), 0.0);
        let leading = term(&result, leading);
        assert!(number(&leading["error_fb"]) < 0.01 * number(&leading["sigma_fb"]).abs());
        assert!(!has_note(&result, "exactly zero"), "{}", result["notes"]);
    }
}

#[test]
fn the_errors_of_the_terms_are_honest() {
    let folder = folder();
    let run = format!(
        "xsec 'e+ e- > mu+ mu- h NP<=1' {EFT} --sqrt-s 1000 --cut 'm(l, l) > 10' --expand cHW,cHe"
    );
    let exact = folder.json(&format!("{run} --precision 1.5e-3 --seed 100"));
    let mut pulls = Vec::new();
    for seed in 1..=12 {
        let result = folder.json(&format!("{run} --precision 0.02 --seed {seed}"));
        for (ours, exact) in terms(&result).iter().zip(terms(&exact)) {
            let error = number(&ours["error_fb"]).hypot(number(&exact["error_fb"]));
            pulls.push((number(&ours["sigma_fb"]) - number(&exact["sigma_fb"])) / error);
        }
    }
    let width = (pulls.iter().map(|pull| pull * pull).sum::<f64>() / pulls.len() as f64).sqrt();
    assert!((0.6..1.4).contains(&width), "{width}");
}

#[test]
fn a_total_cross_section_follows_the_mass_of_a_leg() {
    let run = "'e+ e- > z h' --sqrt-s 240 --precision 2e-4";
    let result = assert_reproduces(run, ["mass.h", "mass.z"], &[[126.0, 91.188], [124.5, 90.5]]);
    let curvature = term(&result, "mass.h^2");
    assert!(number(&curvature["sigma_fb"]) < -10.0 * number(&curvature["error_fb"]));
}

#[test]
fn a_width_is_expanded_too() {
    let folder = folder();
    let point = [("cHW", 0.02), ("cHe", -0.03), ("MZ", 91.2)];
    // The first is exact. The second has decays to three, and one that only an operator opens.
    for (particle, tolerance) in [("z", 1e-10), ("h", 1e-3)] {
        let run = format!("width {particle} {EFT} --set kb=0.1");
        let result = folder.json(&format!("{run} --expand cHW,cHe,MZ"));
        let point = if particle == "z" {
            point
        } else {
            point.map(|(name, value)| (name, if name == "MZ" { 91.5 } else { 5.0 * value }))
        };
        let changes =
            String::from_iter(point.map(|(name, value)| format!(" --set {name}={value}")));
        let direct = number(&folder.json(&format!("{run} {changes}"))["width_gev"]);
        let products = terms(&result).iter().zip(monomials(&result, &point));
        let sum: f64 = products
            .map(|(term, factor)| factor * number(&term["width_gev"]))
            .sum();
        let change = direct - number(&result["width_gev"]);
        assert!(
            change.abs() > 10.0 * tolerance * direct,
            "{particle}: {change}"
        );
        common::assert_close(sum, direct, 4.0 * tolerance);
    }
}

#[test]
fn threads_and_jobs_change_no_digit_and_merge() {
    let folder = folder();
    let run = format!(
        "xsec 'e+ e- > z h NP<=1' {EFT} --sqrt-s 240 --histogram 'pt(h): 2 0 60' --expand cHW,cHe"
    );
    let [one, three] = [1, 3].map(|threads| folder.json(&format!("{run} --threads {threads}")));
    assert_eq!(one["expansion"], three["expansion"]);
    let jobs = [1, 2].map(|job| folder.json(&format!("{run} --job {job}/2 -o {job}.json")));
    let merged = folder.json("merge 1.json 2.json -o all.json -o all.csv -o all.yoda -o all.svg");
    let weighted = |job: &Value| {
        number(&job["points"]) * number(&entries(term(job, "cHW*cHe"))[1]["sigma_fb"])
    };
    let mean = (weighted(&jobs[0]) + weighted(&jobs[1])) / number(&merged["points"]);
    common::assert_close(
        number(&entries(term(&merged, "cHW*cHe"))[1]["sigma_fb"]),
        mean,
        1e-12,
    );
    assert!(
        folder.text("all.csv").contains(",\"cHW*cHe\"\n")
            && folder.text("all.yoda").contains("[cHe^2]")
    );
    folder.run(&format!(
        "{} --job 3/3 -o 3.json",
        run.replace("cHW,cHe", "cHW")
    ));
    folder.fails("merge 1.json 3.json -o other.json", 2, &["expand"]);
}

#[test]
fn what_cannot_be_expanded_is_refused_by_name() {
    let folder = folder();
    let higgs = "xsec 'e+ e- > z h' --sqrt-s 240";
    let cases: [(&str, &[&str]); 12] = [
        ("--expand mass.x", &["unknown parameter `mass.x`"]),
        (
            "--expand alpha_s,Alpha_S",
            &["--expand", "`Alpha_S` is named twice"],
        ),
        ("--expand alpha_s=1", &["--expand", "names of parameters"]),
        ("--expand sin2_theta_w", &["no value", "--set"]),
        ("--expand mass.e", &["`mass.e`", "mass of a beam"]),
        (
            "--expand mass.h --cut 'pt(h) > 10'",
            &["`mass.h`", "external particle"],
        ),
        ("--expand mass.h --isr", &["`mass.h`", "fixed energy"]),
        (
            "--expand width.z --set width.z=auto",
            &["`width.z` is `auto`"],
        ),
        ("--expand gf --decay 'z > mu+ mu-'", &["branching ratio"]),
        (
            "--expand gf --reweight 'gf: gf=1e-5'",
            &["weight `gf`", "name of its own"],
        ),
        ("--model eft --restrict none --expand WW", &["computes WW"]),
        (
            "--model eft --restrict none --expand MH,mass.h",
            &["named twice"],
        ),
    ];
    for (options, causes) in cases {
        folder.fails(&format!("{higgs} {options}"), 2, causes);
    }
    let chain = "xsec 'e+ e- > z h, z > mu+ mu-' --sqrt-s 240 --narrow";
    folder.fails(
        &format!("{chain} --expand mass.z"),
        2,
        &["resonance on shell"],
    );
    let vetoed = "xsec 'e+ e- > mu+ mu- h $ z' --sqrt-s 400 --expand width.z";
    folder.fails(vetoed, 2, &["`width.z`", "`$`"]);
    folder.fails(
        "xsec 'e+ e- > z h, z > *' --sqrt-s 240 --expand alpha_s",
        2,
        &["inclusive decay"],
    );
    folder.fails(
        "width all --expand alpha_s",
        2,
        &["--expand", "decay table"],
    );
    let idle = folder.json(&format!(
        "xsec 'e+ e- > z h NP=0' {EFT} --sqrt-s 240 --expand cHW"
    ));
    assert!(has_note(&idle, "no amplitude depends on cHW"));
}
