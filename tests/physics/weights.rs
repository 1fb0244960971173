//! Further weights, through sums, histograms, checkpoints, files and events.

use crate::common::{assert_close, massless};
use crate::{integrate, line, run};
use weylamp::{CrossSection, OwnedProcess, Parameters, Sample, Setup};

/// Three terms that are equal outright.
fn invisible_z() -> (Setup, Vec<OwnedProcess>) {
    let (mut setup, owners) = line(&massless("e"), "e+ e- > z h, z > vl vl~", 240.0, &[]);
    setup.histograms.push("E(h): 4 130 140".parse().unwrap());
    for (name, change) in [("heavy", "mass.z=91.6"), ("same", "alpha_s=0.2")] {
        let mut parameters = Parameters::default();
        parameters.assign(change).unwrap();
        setup.other_weights.push((name.into(), parameters));
    }
    (setup, owners)
}

fn with_own_run(setup: &Setup, at: usize) -> CrossSection {
    let mut own = setup.clone();
    own.parameters = own.other_weights.drain(..).nth(at).unwrap().1;
    integrate(&own, 1e-3, 2)
}

#[test]
fn a_weight_gives_the_cross_section_and_the_histograms_of_its_own_run() {
    let (setup, _owners) = invisible_z();
    let result = integrate(&setup, 1e-3, 1);
    let (heavy, same, direct) = (
        &result.weights[0],
        &result.weights[1],
        with_own_run(&setup, 0),
    );
    crate::assert_agrees(&direct, (heavy.sigma_fb, heavy.error_fb));
    for (ours, theirs) in heavy.histograms[0]
        .bins
        .iter()
        .zip(&direct.histograms[0].bins)
    {
        assert!(
            (ours.sigma_fb - theirs.sigma_fb).abs() < 4.0 * ours.error_fb.hypot(theirs.error_fb)
        );
    }
    assert_eq!(
        (same.sigma_fb, &same.histograms),
        (result.sigma_fb, &result.histograms)
    );
    assert!(
        heavy.effective_size < same.effective_size && same.effective_size < result.points as f64
    );

    let mut plain = setup.clone();
    plain.other_weights.clear();
    assert_eq!(integrate(&plain, 1e-3, 1).sigma_fb, result.sigma_fb);
}

#[test]
fn a_weight_has_its_own_branching_ratios() {
    let (mut setup, _owners) = line(&massless("e"), "e+ e- > z h", 240.0, &[]);
    setup.decays.push("h > b b~".parse().unwrap());
    let mut wide = Parameters::default();
    wide.set("width.h", 2.0 * wide.get("width.h").unwrap())
        .unwrap();
    setup.other_weights.push(("wide".into(), wide));
    let result = integrate(&setup, 0.01, 1);
    assert_close(result.weights[0].sigma_fb, 0.5 * result.sigma_fb, 1e-12);
}

#[test]
fn events_have_the_weights_of_the_set_up() {
    let (setup, _owners) = invisible_z();
    let mut events = setup.events(&Sample::new(4000), &run(5e-3, 1)).unwrap();
    assert!(
        events
            .by_ref()
            .all(|event| event.unwrap().other_weights.len() == 2)
    );
    let weights = events.weights();
    crate::assert_agrees(
        &with_own_run(&setup, 0),
        (weights[0].sigma_fb, weights[0].error_fb),
    );
    assert_close(weights[1].effective_size, 4000.0, 1e-12);
    assert!((3000.0..3999.0).contains(&weights[0].effective_size));
}

#[test]
fn tables_name_each_weight() {
    let (setup, _owners) = invisible_z();
    let (result, folder) = (integrate(&setup, 0.01, 1), tempfile::tempdir().unwrap());
    let saved = |name: &str| {
        result.save(folder.path().join(name)).unwrap();
        std::fs::read_to_string(folder.path().join(name)).unwrap()
    };
    let table = saved("result.csv");
    assert!(table.lines().next().unwrap().ends_with(",weight"));
    assert_eq!(
        table
            .lines()
            .filter(|row| row.ends_with("\"heavy\""))
            .count(),
        4
    );
    assert!(saved("result.yoda").contains("Path: /WEYLAMP/h1_E_h[heavy]"));
    assert!(saved("result.svg").contains("heavy, E(h)"));
}
