//! The events of a decay.

use crate::{Folder, card_in, common, number};
use weylamp::{Compiler, Role, Run, Sample, Setup};

const TOP: &str = "generate 't > b mu+ vm' --events 200 --precision 3e-3";

#[test]
fn a_file_has_the_parent_at_rest_and_the_width() {
    let folder = Folder::new();
    let generated = folder.json(&format!("{TOP} -o t.lhe"));
    let width = number(&generated["width_gev"]);
    common::assert_close(
        width,
        number(&folder.json("width 't > b mu+ vm'")["width_gev"]),
        0.015,
    );

    let text = folder.text("t.lhe");
    let mut lines = text.lines().skip_while(|line| *line != "<init>").skip(1);
    let mut numbers = || {
        Vec::from_iter(
            lines
                .next()
                .unwrap()
                .split(' ')
                .filter_map(|word| word.parse::<f64>().ok()),
        )
    };
    let (beams, process) = (numbers(), numbers());
    assert_eq!(
        (beams[0], beams[1], beams[3], process[0]),
        (6.0, 0.0, 0.0, width)
    );
    let mut event = text.lines().skip_while(|line| *line != "<event>").skip(2);
    for start in [
        "6 -1 0 0 501 0 ",
        "24 2 1 1 ",
        "5 1 1 1 501 0 ",
        "-13 1 2 2 ",
        "14 1 2 2 ",
    ] {
        assert!(event.next().unwrap().starts_with(start), "{start}");
    }

    folder.write("card.toml", card_in(&text));
    folder.run("run card.toml -o again.lhe");
    assert_eq!(folder.text("again.lhe"), text);
}

#[test]
fn files_of_a_decay_merge() {
    let folder = Folder::new();
    for (ending, start) in [("lhe", "-13 1 2 2 "), ("hepmc", "V -2 ")] {
        for seed in 1..=2 {
            folder.run(&format!("{TOP} --seed {seed} -o {seed}.{ending}"));
        }
        assert!(
            folder
                .run(&format!("merge 1.{ending} 2.{ending} -o all.{ending}"))
                .contains(" GeV")
        );
        let lines = |name: &str| {
            let text = folder.text(&format!("{name}.{ending}"));
            Vec::from_iter(
                text.lines()
                    .filter(|line| line.starts_with(start))
                    .map(String::from),
            )
        };
        assert_eq!(lines("all").len(), 400);
        assert_eq!(lines("all"), [lines("1"), lines("2")].concat());
    }
}

/// The muon of a polarised top follows 1 + cos θ, whose mean is 1/3.
#[test]
fn the_products_follow_the_spin_of_the_parent() {
    let top = Compiler::default().compile("t > b mu+ vm").unwrap();
    let mut setup = Setup::new(*top, 0.0);
    setup.beams.polarisation = [1.0, 0.0];
    let mut run = Run::default();
    run.precision = 1e-2;
    let events = setup.events(&Sample::new(4000), &run).unwrap();
    assert!(events.cross_section().is_width());
    let mut sum = 0.0;
    for event in events {
        let particles = event.unwrap().particles;
        assert_eq!(
            (particles[0].role, particles[0].helicity),
            (Role::Parent, Some(1))
        );
        let finals = particles.iter().filter(|own| own.role == Role::Final);
        for k in 0..4 {
            let total: f64 = finals.clone().map(|own| own.momentum[k]).sum();
            assert!((total - particles[0].momentum[k]).abs() < 1e-9);
        }
        let [energy, _, _, pz] = particles
            .iter()
            .find(|own| own.pdg == -13)
            .unwrap()
            .momentum;
        sum += pz / energy;
    }
    assert!((sum / 4000.0 - 1.0 / 3.0).abs() < 0.03, "{sum}");
}

#[test]
fn a_decay_takes_no_beams_and_no_other_parent() {
    let folder = Folder::new();
    for (rest, cause) in [
        ("--sqrt-s 500", "no energy"),
        ("--isr", "no initial-state radiation"),
        ("'z > b b~'", "one particle"),
        ("'e+ e- > z h'", "one particle"),
        ("--set mass.t=4", "is closed"),
    ] {
        folder.fails(&format!("{TOP} -o t.lhe {rest}"), 2, &[cause]);
    }
}
