//! The rarer parts of the UFO format, against MadGraph and closed formulas. The model is `tests/data/ufo/unusual`.

use super::common::{self, assert_close};
use super::ufo::{changed, model};
use super::{FEMTOBARN, assert_agrees, integrate, line, run};
use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;
use weylamp::{Basis, Event, MatrixElement, Process, Role, Sample, Simd};

weylamp::process! {
    Graviton: "e+ e- > a y QTD=1 ODD=0" { model "tests/data/ufo/unusual"; }
    Nucleus: "e- n > e- n a" { model "tests/data/ufo/unusual"; }
    Sextet: "six g > u u QTD=0 ODD=0 / trip" { model "tests/data/ufo/unusual"; }
    FourFermions: "e+ e- > mu+ vm d u~" { model mg5_sm; }
}

#[test]
fn the_squares_are_those_of_madgraph() {
    let cases = common::json("ufo/madgraph.json");
    let of_macro = [
        ("e+ e- > a y QTD=1 ODD=0", Graviton),
        ("e- n > e- n a", Nucleus),
        ("six g > u u QTD=0 ODD=0 / trip", Sextet),
        ("e+ e- > mu+ vm d u~", FourFermions),
    ];
    for case in cases.as_array().unwrap() {
        let [name, text, changes] = ["model", "line", "set"].map(|key| case[key].as_str().unwrap());
        let check = |process: Process| {
            for level in Simd::available() {
                let element = MatrixElement::new(process, &changed(changes)).unwrap();
                let ours = element.on(level).unwrap().squared(&common::momenta(case));
                let ratio = ours.unwrap() / case["msq"].as_f64().unwrap();
                assert!((ratio - 1.0).abs() < 1e-9, "{text}: {ratio}");
            }
        };
        let mut compiler = model(name);
        if name != "unusual" {
            compiler.models = vec![name.into()];
        }
        match of_macro.iter().find(|(own, _)| *own == text) {
            Some((_, process)) => check(*process),
            None => check(*compiler.compile(text).unwrap()),
        }
    }
}

#[test]
fn each_has_its_width() {
    let graviton = 300.0_f64.powi(3) / (80.0 * PI * 3000.0_f64.powi(2));
    let open = (1.0 - (174.3_f64 / 200.0).powi(2)).powi(2);
    for (line, expected) in [
        ("y > a a", graviton),
        ("y > g g", 8.0 * graviton),
        ("y > u u~", 1.5 * graviton),
        ("six > u u", 0.01 * 300.0 / (16.0 * PI)),
        ("trip > u~ t~", 0.01 * 200.0 / (8.0 * PI) * open),
    ] {
        let width = model("unusual").width(line, &changed(""), &run(1e-3, 1));
        assert_close(width.unwrap().width_gev, expected, 1e-11);
    }
}

#[test]
fn the_helicity_of_a_tensor_is_its_spin_along_the_axis() {
    let process = model("unusual").compile("y > a a").unwrap();
    let point = [
        [300.0, 0.0, 0.0, 0.0],
        [150.0, 0.0, 0.0, 150.0],
        [150.0, 0.0, 0.0, -150.0],
    ];
    let mut element = MatrixElement::new(*process, &changed("")).unwrap();
    let all = element.amplitudes(&point, Basis::Helicity).unwrap();
    let large = all.iter().filter(|own| own.squared > 1e-12);
    assert_eq!(Vec::from_iter(large.map(|own| &own.spins)), ["<-+", ">+-"]);
}

#[test]
fn a_millicharge_is_made_as_a_muon_is() {
    let (mut setup, _owners) = line(&model("unusual"), "e+ e- > milli milli~", 100.0, &[]);
    setup.parameters = changed("Qmilli=0.002");
    let speed = 0.96_f64.sqrt();
    let muons = 4.0 * PI / (3.0 * 127.9_f64.powi(2) * 1e4) * speed * (3.0 - speed * speed) / 2.0;
    assert_agrees(&integrate(&setup, 1e-3, 1), (FEMTOBARN * 4e-6 * muons, 0.0));
}

#[test]
fn a_double_pole_gives_the_change_with_the_width() {
    let sigma = |bounds: &str, changes: &str| {
        let text = format!("p p > e+ ve ODD=0 {bounds}");
        let (mut setup, _owners) = line(&model("unusual"), &text, 2000.0, &[]);
        setup.parameters = changed(changes);
        integrate(&setup, 1e-3, 1)
    };
    let [narrow, wide] = ["WW=1.985", "WW=2.185"].map(|width| sigma("NPprop=0", width));
    let expected = (
        wide.sigma_fb - narrow.sigma_fb,
        wide.error_fb.hypot(narrow.error_fb),
    );
    assert_agrees(&sigma("NPprop<=2 NPprop^2==2", "dWW=0.2"), expected);

    let refusal = model("unusual")
        .compile("u d~ > w1+ g NPprop<=1")
        .unwrap_err();
    assert!(refusal.to_string().contains("no simple pole"), "{refusal}");
}

fn events(text: &str, cuts: &[&str]) -> Vec<Event> {
    let (setup, _owners) = line(&model("unusual"), text, 1000.0, cuts);
    let events = setup.events(&Sample::new(1000), &run(5e-2, 1)).unwrap();
    events.map(Result::unwrap).collect()
}

/// At the production and at each decay, the numbers of colours and of anticolours that end there.
fn loose_ends(event: &Event) -> Vec<[usize; 2]> {
    let particles = &event.particles;
    let resonances = (0..particles.len()).filter(|at| particles[*at].role == Role::Resonance);
    let at_vertex = |mother: Option<usize>| {
        let mut balance: BTreeMap<i32, i32> = BTreeMap::new();
        for (at, particle) in particles.iter().enumerate() {
            let direction = match (particle.role, mother) {
                _ if mother == Some(at) => -1,
                (Role::Beam, None) => -1,
                _ => i32::from(particle.role != Role::Beam && particle.mother == mother),
            };
            for (tag, side) in particle.colour_tags().into_iter().zip([1, -1]) {
                *balance.entry(tag.abs()).or_default() += direction * side * tag.signum();
            }
        }
        assert!(balance.values().all(|own| own.abs() <= 1), "{event:#?}");
        [1, -1].map(|sign| balance.values().filter(|own| **own == sign).count())
    };
    [None]
        .into_iter()
        .chain(resonances.map(Some))
        .map(at_vertex)
        .collect()
}

#[test]
fn colour_lines_end_only_at_junctions() {
    for (text, expected) in [
        ("g g > six six~, six > u u", vec![[0, 0], [0, 0]]),
        (
            "g g > trip trip~, trip > u~ t~, trip~ > u t",
            vec![[0, 0], [0, 3], [3, 0]],
        ),
        ("u u~ > t t~ QCD=0 QTD=0 ODD=0 / a six", vec![[0, 0]]),
    ] {
        for event in events(text, &[]) {
            let mut ends = loose_ends(&event);
            ends.sort_unstable();
            assert_eq!(ends, expected, "{event:#?}");
        }
    }
}

#[test]
fn events_have_the_helicities_of_spin_two() {
    let events = events("u u~ > g y QTD=1 ODD=0", &["pt(g) > 100"]);
    let gravitons = events.iter().map(|event| event.particles[3]);
    let found = BTreeSet::from_iter(gravitons.filter_map(|own| own.helicity));
    assert_eq!(Vec::from_iter(found), [-2, -1, 0, 1, 2]);
}
