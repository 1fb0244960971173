use crate::common::assert_close;
use crate::{Folder, number};
use std::io::Read;
use weylamp::{Role, Run, Sample, Setup};

weylamp::process! { Radiative: "e+ e- > u d~ mu- vm~ a" { without h; } }

const RUN: &str =
    "generate ud_mu_gamma --sqrt-s 10000 --cut 'E(a) > 0.1' --precision 0.02 --events 3000";

/// The numbers of each line of each event.
pub fn les_houches(text: &str) -> Vec<Vec<Vec<f64>>> {
    let lines = |event: &str| {
        event
            .lines()
            .take_while(|line| !line.starts_with('<'))
            .map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect())
            .collect()
    };
    text.split("<event>\n").skip(1).map(lines).collect()
}

pub fn gunzip(bytes: &[u8]) -> String {
    let mut text = String::new();
    flate2::read::GzDecoder::new(bytes)
        .read_to_string(&mut text)
        .unwrap();
    text
}

/// The numbers after this start of a line, for each line that has it.
pub fn numbers_after(start: &str, text: &str) -> Vec<Vec<f64>> {
    let numbers = |rest: &str| rest.split(' ').map(|word| word.parse().ok()).collect();
    text.lines()
        .filter_map(|line| numbers(line.strip_prefix(start)?))
        .collect()
}

/// The cross sections in the last event of a HepMC file with one further weight are as the sums of their weights.
#[track_caller]
pub fn assert_weights_have_one_normalisation(text: &str) {
    let weights = numbers_after("W ", text);
    let sum = |k: usize| weights.iter().map(|event| event[k]).sum::<f64>();
    let last = numbers_after("A 0 GenCrossSection ", text).pop().unwrap();
    assert_close(last[4] / last[0], sum(1) / sum(0), 1e-12);
}

#[test]
fn a_file_holds_every_bit_of_the_events() {
    let (folder, mut setup, mut run) = (
        Folder::new(),
        Setup::new(Radiative, 10_000.0),
        Run::default(),
    );
    (setup.cuts, run.precision) = (vec!["E(a) > 0.1".parse().unwrap()], 0.02);
    setup
        .write_events(folder.path("x.lhe"), &Sample::new(3000), &run)
        .unwrap();
    let (read, mut least_angle) = (les_houches(&folder.text("x.lhe")), 1.0_f64);
    assert_eq!(read.len(), 3000);
    assert!(folder.text("x.lhe.cmnd").contains("x.lhe\n"));
    for (lines, event) in read
        .iter()
        .zip(setup.events(&Sample::new(3000), &run).unwrap())
    {
        let particles = event.unwrap().particles;
        assert_eq!(lines.len(), 1 + particles.len());
        for (line, particle) in lines[1..].iter().zip(&particles) {
            assert_eq!(
                (line[0], [line[9], line[6], line[7], line[8]], line[10]),
                (f64::from(particle.pdg), particle.momentum, particle.mass)
            );
            assert_eq!(line[1] == 2.0, particle.role == Role::Resonance);
        }
        let photon = lines.last().unwrap();
        least_angle = least_angle.min(photon[6].hypot(photon[7]) / photon[9]);
    }
    assert!(least_angle < 1e-7);
}

#[test]
fn threads_and_compression_change_no_byte() {
    let folder = Folder::new();
    for ending in ["lhe", "hepmc"] {
        let result = folder.json(&format!("{RUN} --threads 1 -o 1.{ending}"));
        assert!(result["events"] == 3000 && (0.0..1.0).contains(&number(&result["efficiency"])));
        for threads in [2, 5] {
            folder.run(&format!(
                "{RUN} --threads {threads} -o {threads}.{ending}.gz"
            ));
        }
        assert!(folder.read(&format!("2.{ending}.gz")) == folder.read(&format!("5.{ending}.gz")));
        assert!(
            gunzip(&folder.read(&format!("2.{ending}.gz"))) == folder.text(&format!("1.{ending}"))
        );
    }
    assert_eq!(folder.names().len(), 9);
}

#[test]
fn the_header_repeats_the_run_and_keeps_text_as_text() {
    let folder = Folder::new();
    let mut command = folder.command("generate ud_mu cs_mu --collider ilc-250 --params jk99 --cut 'm(q, q) < 90' --reweight mass.w=80 --events 50 --precision 0.02 --seed 5 -o a.lhe");
    assert!(
        command
            .arg("--comment=</header>\n<event> & ]]> --> \"γ\" \\ \u{1}\u{7f}")
            .output()
            .unwrap()
            .status
            .success()
    );
    let text = folder.text("a.lhe");
    assert_eq!(
        (
            text.matches("<event>").count(),
            text.matches("</header>").count()
        ),
        (50, 1)
    );
    let card = text
        .split("<weylamp_card>")
        .nth(1)
        .unwrap()
        .split("</weylamp_card>")
        .next()
        .unwrap();
    folder.write("card.toml", amp_runtime::files::output::unescape_xml(card));
    folder.run("run card.toml -o b.lhe");
    assert!(folder.text("b.lhe") == text);
}

#[test]
fn an_output_is_replaced_only_on_request() {
    let folder = Folder::new();
    let lines = [
        ("generate zh --sqrt-s 250 --events 5", "x.lhe"),
        ("xsec zh --sqrt-s 250", "x.json"),
        ("diagrams zh", "x.svg"),
    ];
    for (line, file) in lines {
        folder.write(file, "precious");
        folder.fails(&format!("{line} -o {file}"), 2, &["--force"]);
        assert_eq!(folder.text(file), "precious");
        folder.run(&format!("{line} -o {file} --force"));
        assert_ne!(folder.text(file), "precious");
    }
}

#[test]
fn the_pythia_card_is_replaced_only_on_request() {
    let folder = Folder::new();
    folder.write("x.lhe.gz.cmnd", "precious");
    folder.write("all.lhe.cmnd", "precious");
    let generate = "generate muon_pair --sqrt-s 250 --events 5 -o x.lhe.gz";
    for (line, card) in [
        (generate, "x.lhe.gz.cmnd"),
        ("merge x.lhe.gz -o all.lhe", "all.lhe.cmnd"),
    ] {
        let before = folder.names();
        folder.fails(line, 2, &[card, "--force"]);
        assert!(folder.names() == before && folder.text(card) == "precious");
        folder.run(&format!("{line} --force"));
        let events = card.strip_suffix(".cmnd").unwrap();
        assert!(
            folder
                .text(card)
                .contains(&format!("Beams:LHEF = {events}\nMain:numberOfEvents = 5\n"))
        );
    }
}

#[test]
fn the_pythia_card_has_only_what_its_file_needs() {
    let cases = [
        ("ud_mu", None),
        ("ud_mu --isr", Some("QEDshowerByGamma")),
        ("ud_mu --spread 0,1%", Some("epTolErr")),
        ("ud_mu ud_tau", Some("externalMode")),
        (
            "ud_mu_gamma --cut 'E(a) > 1'",
            Some("setProductionScalesFromLHEF"),
        ),
        ("w_pair", Some("final W without its spin")),
    ];
    for (options, needed) in cases {
        let folder = Folder::new();
        folder.run(&format!(
            "generate {options} --sqrt-s 189 --precision 0.05 --events 50 -o x.lhe"
        ));
        folder.run("merge x.lhe -o all.lhe");
        let card = folder.text("x.lhe.cmnd");
        let found = cases
            .iter()
            .filter_map(|case| case.1)
            .filter(|setting| card.contains(setting));
        assert_eq!(Vec::from_iter(found), Vec::from_iter(needed), "{options}");
        assert_eq!(
            folder.text("all.lhe.cmnd"),
            card.replace("x.lhe", "all.lhe")
        );
    }
}

#[test]
fn pythia_is_warned_of_only_for_les_houches_files() {
    let folder = Folder::new();
    let generate = "generate zh --sqrt-s 250 --events 5 -o";
    for (line, warning) in [
        (
            format!("{generate} x.lhe"),
            Some("final Z without its spin"),
        ),
        (format!("{generate} 'a b.lhe'"), Some("rename the file")),
        (
            "merge x.lhe -o all.lhe".into(),
            Some("final Z without its spin"),
        ),
        (format!("{generate} x.hepmc"), None),
    ] {
        let said = String::from_utf8(folder.output(&line).stderr).unwrap();
        assert!(
            warning.map_or(!said.contains("Pythia"), |warning| said.contains(warning)),
            "{line}\n{said}"
        );
    }
}

#[test]
#[cfg(unix)]
fn a_pipe_gets_no_card() {
    let folder = Folder::new();
    let pipe = folder.path("x.lhe");
    assert!(
        std::process::Command::new("mkfifo")
            .arg(&pipe)
            .status()
            .unwrap()
            .success()
    );
    let reader = std::thread::spawn(|| std::fs::read_to_string(pipe).unwrap());
    folder.run("generate muon_pair --sqrt-s 250 --events 5 -o x.lhe");
    assert_eq!(les_houches(&reader.join().unwrap()).len(), 5);
    assert_eq!(folder.names(), ["x.lhe"]);
}

#[test]
fn each_hepmc_weight_has_its_own_cross_section() {
    let folder = Folder::new();
    let setup = "ud_mu --sqrt-s 162.5 --params jk99 --precision 2e-3";
    let direct = folder.json(&format!("xsec {setup} --set mass.w=80.6"));
    for weighted in ["", "--weighted"] {
        folder.run(&format!(
            "generate {setup} {weighted} --reweight mass.w=80.6 --events 20000 -o x.hepmc --force"
        ));
        let text = folder.text("x.hepmc");
        assert_weights_have_one_normalisation(&text);
        let in_pb = numbers_after("A 0 GenCrossSection ", &text).pop().unwrap();
        let reweighted =
            serde_json::json!({"sigma_fb": 1e3 * in_pb[4], "error_fb": 1e3 * in_pb[5]});
        crate::assert_agree(&reweighted, &direct);
        assert!(in_pb[5] < 0.01 * in_pb[4] && in_pb[4] < 0.95 * in_pb[0]);
    }
}

#[test]
fn saved_grids_are_reused_and_tied_to_their_set_up() {
    let folder = Folder::new();
    let line = "ud_mu_gamma --sqrt-s 189 --cut 'E(a) > 1' --precision 0.01 --grids grids.json";
    let (first, grids) = (
        folder.json(&format!("xsec {line}")),
        folder.read("grids.json"),
    );
    assert_eq!(
        folder.json(&format!("xsec {}", line.replace("E(a) > 1", "e(γ)>1 GeV")))["sigma_fb"],
        first["sigma_fb"]
    );
    let output = folder.output(&format!("generate {line} --events 10 --seed 2 -o x.lhe"));
    assert!(
        output.status.success()
            && String::from_utf8_lossy(&output.stderr).contains("using the grids")
    );
    let changes = [
        ("--set mass.w=80", "mass.w is 80.3405 there and 80.0 here"),
        ("--sqrt-s 190", "energies"),
        ("--cut 'E(l) > 1'", "cuts"),
        ("--isr", "isr"),
    ];
    for (change, named) in changes {
        folder.fails(&format!("xsec {line} {change}"), 2, &["grids.json", named]);
    }
    folder.fails(
        &format!("xsec {}", line.replace("ud_mu", "cs_mu")),
        2,
        &["c s~"],
    );
    assert!(folder.read("grids.json") == grids);
    let text = folder.text("grids.json");
    for (edited, cause) in [
        (text.replace("\"version\":3", "\"version\":9"), "version 9"),
        (text.replacen("\"set\":", "\"set\":9", 1), "damaged"),
    ] {
        folder.write("grids.json", edited);
        folder.fails(&format!("xsec {line}"), 2, &[cause]);
    }
}
