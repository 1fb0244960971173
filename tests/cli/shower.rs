//! `--shower` where there is no Pythia. `tests/downstream/test_shower.py` has the rest.

use crate::Folder;

const GENERATE: &str = "generate 'e+ e- > mu+ mu-' --sqrt-s 91 --events 5 --precision 0.1";

#[test]
fn the_events_are_written_and_a_note_has_the_command() {
    let folder = Folder::new();
    let output = |line: &str| {
        folder
            .command(line)
            .env("WEYLAMP_PYTHON", "./absent")
            .output()
            .unwrap()
    };
    let run = output(&format!(
        "{GENERATE} --shower --pythia 'PartonLevel:FSR = off' -o z.hepmc.gz --json"
    ));
    assert!(run.status.success());
    let result = serde_json::from_slice(&run.stdout).unwrap();
    let command = "weylamp shower z.lhe.gz -o z.hepmc.gz --pythia 'PartonLevel:FSR = off'";
    assert!(crate::has_note(&result, command) && crate::has_note(&result, "pip install pythia8mc"));
    assert_eq!(folder.names(), ["z.lhe.gz", "z.lhe.gz.cmnd"]);
    folder.run(&format!("{GENERATE} -o plain.lhe.gz"));
    assert_eq!(folder.read("z.lhe.gz"), folder.read("plain.lhe.gz"));

    let alone = output("shower z.lhe.gz");
    assert_eq!(alone.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&alone.stderr).contains("./absent cannot be run"));
}

#[test]
fn files_that_do_not_fit_are_refused_first() {
    let folder = Folder::new();
    folder.write("old.hepmc", "kept");
    folder.fails(
        &format!("{GENERATE} --shower -o old.lhe"),
        2,
        &["old.hepmc exists"],
    );
    folder.fails(
        &format!("{GENERATE} --pythia 'a = b' -o z.lhe"),
        2,
        &["--shower"],
    );
    assert_eq!(folder.names(), ["old.hepmc"]);

    folder.run(&format!("{GENERATE} -o z.lhe"));
    folder.fails("shower old.hepmc", 2, &["a Les Houches file"]);
    folder.fails("shower z.lhe -o z.txt", 2, &["ends in .hepmc"]);
    std::fs::remove_file(folder.path("z.lhe.cmnd")).unwrap();
    folder.fails("shower z.lhe", 2, &["z.lhe.cmnd, is missing"]);
}
