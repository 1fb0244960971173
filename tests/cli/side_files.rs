//! What a run leaves beside its output stops no script that makes the output again, unless it was edited.

use crate::Folder;
use crate::lifetimes::{NESTED, with_model};

fn remove(folder: &Folder, name: &str) {
    std::fs::remove_file(folder.path(name)).unwrap();
}

#[test]
fn a_card_that_is_not_edited_is_replaced() {
    let folder = Folder::new();
    for (events, path) in [(5, "x.lhe"), (6, "./x.lhe"), (7, "x.lhe")] {
        folder.run(&format!(
            "generate zh --sqrt-s 250 --events {events} -o {path}"
        ));
        folder.run("merge x.lhe -o all.lhe.gz");
        remove(&folder, "x.lhe");
        remove(&folder, "all.lhe.gz");
        assert_eq!(folder.names(), ["all.lhe.gz.cmnd", "x.lhe.cmnd"]);
        for card in folder.names() {
            assert!(folder.text(&card).contains(&format!("Events = {events}\n")));
        }
    }
}

#[test]
fn an_edited_card_is_kept() {
    let folder = with_model();
    let line = format!("{NESTED} --events 40 -o old.lhe");
    folder.run(&line);
    remove(&folder, "old.lhe");
    let sealed = folder.text("old.lhe.cmnd");
    folder.fetch("second-release/old.lhe.cmnd");
    let mut edits = vec![
        sealed.replace("Events = 40", "Events = 4"),
        sealed.replace("= old.lhe", "= /data/old.lhe"),
    ];
    for card in [sealed, folder.text("old.lhe.cmnd")] {
        edits.extend([
            format!("{card}Random:seed = 3\n"),
            format!("! Mine\n{card}"),
            card.replace("ISR = off", "ISR = on"),
            card.replace("PDF:lepton = off\n", ""),
            card.replace("32:mayDecay = off", "32:mayDecay = on"),
            card.replace(" 0 0 2.9", " 0 0 3.9"),
            card.replace("= old.lhe", "= other.lhe"),
        ]);
    }
    for edited in edits {
        folder.write("old.lhe.cmnd", &edited);
        folder.fails(&line, 2, &["old.lhe.cmnd", "--force"]);
        assert_eq!(folder.text("old.lhe.cmnd"), edited);
    }
}

#[test]
fn a_card_of_the_second_release_is_replaced_and_kept_only_in_doubt() {
    let folder = with_model();
    for (card, events, is_kept) in [("old", 40, false), ("old", 41, true), ("full", 40, true)] {
        let name = format!("{card}.lhe");
        folder.fetch(&format!("second-release/{name}.cmnd"));
        let before = folder.read(&format!("{name}.cmnd"));
        let result = folder.json(&format!("{NESTED} --events {events} -o {name}"));
        assert!(folder.text(&format!("{name}.cmnd")).contains("tauCalc"));
        let copy = std::fs::read(folder.path(&format!("{name}.cmnd.old"))).ok();
        assert_eq!(copy, is_kept.then_some(before));
        assert_eq!(result["notes"].to_string().contains("cmnd.old"), is_kept);
        remove(&folder, &name);
    }
}

#[test]
fn the_json_beside_the_table_of_a_job_goes_with_it() {
    let folder = Folder::new();
    let line = "xsec zh --sqrt-s 250 -o x.csv";
    for seed in [1, 2] {
        let result = folder.json(&format!("{line} --job 1/2 --seed {seed}"));
        let merged = folder.json("merge x.csv -o all.json --force");
        assert_eq!(merged["sources"], result["sources"]);
        remove(&folder, "x.csv");
    }
    let warns =
        |line: &str| String::from_utf8_lossy(&folder.output(line).stderr).contains("earlier job");
    assert!(warns(line) && !warns("xsec zh --sqrt-s 250 -o y.csv"));
    remove(&folder, "x.csv");
    let edited = folder.text("x.csv.json").replacen('{', "{\"mine\": 1,", 1);
    folder.write("x.csv.json", &edited);
    folder.fails(&format!("{line} --job 1/2"), 2, &["x.csv.json", "--force"]);
    assert_eq!(folder.text("x.csv.json"), edited);
}
