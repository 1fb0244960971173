//! Processes that are compiled on the spot.

use crate::common::{assert_close, json};
use crate::{Folder, assert_agree, number};
use std::fs::FileTimes;
use std::time::{Duration, SystemTime};

/// Its compile is long enough to be cached.
const LARGE: &str = "eval 'e+ e- > b b~ u d~ mu- vm~ / g' --params complex.toml \
    --points ep_em_to_b_bx_u_dx_mum_vmx.complex.json";

#[test]
fn any_line_runs_with_no_tool_on_the_path() {
    let folder = Folder::new();
    let run = |line: &str| {
        let mut command = folder.command(&format!("xsec '{line}' --sqrt-s 91.2 --json"));
        serde_json::from_slice::<serde_json::Value>(
            &command.env("PATH", "").output().unwrap().stdout,
        )
        .unwrap()
    };
    let taus = run("e- e+ > ta- ta+");
    assert_eq!(run("11 -11 > 15 -15")["sigma_fb"], taus["sigma_fb"]);
    assert_agree(&run("e+ e- > ta+ ta- / h"), &taus);
    assert!(number(&run("e- e+ > ta- ta+ $$ z")["sigma_fb"]) < 0.01 * number(&taus["sigma_fb"]));
}

#[test]
fn every_command_takes_a_line() {
    let folder = Folder::new();
    let file = "matrix-elements/ep_em_to_u_ux_g_g.fixed.json";
    [file, "parameters/fixed.toml"]
        .iter()
        .for_each(|name| folder.fetch(name));
    let line = "'e+ e- > u u~ g g / h'";
    let result = folder.json(&format!(
        "eval {line} --points ep_em_to_u_ux_g_g.fixed.json --params fixed.toml"
    ));
    assert_close(
        number(&result["msq"][0]),
        number(&json(file)["points"][0]["msq"]),
        1e-10,
    );
    assert_eq!(
        folder
            .run(&format!("diagrams {line}"))
            .matches("<g ")
            .count(),
        16
    );
    let operations = &folder.json(&format!(
        "bench {line} --massless u --kernel-only --seconds 0.01"
    ))["operations"];
    assert_eq!(
        &folder.json(&format!("code {line} --massless u --simd neon"))["operations"],
        operations
    );
    assert_eq!(folder.json(&format!("new gluons {line}"))["diagrams"], 16);
}

#[test]
fn a_line_of_the_catalogue_keeps_its_meaning_and_says_what_it_lacks() {
    let folder = Folder::new();
    let run = |process: &str| folder.json(&format!("xsec {process} --sqrt-s 125 --precision 0.01"));
    let (by_name, by_line) = (run("muon_pair"), run("'e+ e- > mu+ mu-'"));
    assert_eq!(by_name["setup"], by_line["setup"]);
    let note = by_line["notes"].to_string();
    assert!(note.contains("2 of the model's 3 diagrams") && note.contains("--all-diagrams"));
    let all = run("'e+ e- > mu+ mu-' --all-diagrams");
    assert!(
        all["setup"]["processes"][0]["diagrams"]
            .as_str()
            .unwrap()
            .starts_with("3 ")
    );
    assert!(!all["notes"].to_string().contains("diagrams"));
}

#[test]
fn models_and_declarations_need_no_build() {
    let folder = Folder::new();
    let sigma = |line: &str| folder.json(&format!("xsec {line} --sqrt-s 950 --precision 0.01"));
    let plain = sigma("w_pair");
    assert_agree(&sigma("w_pair --model anomalous --massless e"), &plain);
    let changed = sigma("'e- e+ > w- w+' --model Anomalous --set lambda_a=0.1");
    assert!(number(&changed["sigma_fb"]) > 1.5 * number(&plain["sigma_fb"]));

    folder.write("z.rs", include_str!("../../examples/z_prime.rs"));
    let muons = sigma("muons --declarations z.rs");
    assert_agree(
        &sigma("'e- e+ > mu- mu+' --declarations z.rs --model z_prime"),
        &muons,
    );
    assert!(number(&muons["sigma_fb"]) > 5.0 * number(&sigma("muon_pair")["sigma_fb"]));
    assert_eq!(folder.json("list --declarations z.rs")[0]["diagrams"], 3);

    folder.write(
        "bad.txt",
        "Good: \"e+ e- > z z\";\nBad: \"e+ e- > z z\" { without x; }",
    );
    folder.fails(
        "list --declarations bad.txt",
        2,
        &["bad.txt, line 2, column 30: unknown particle `x`"],
    );
}

#[test]
fn the_hard_part_is_compiled_when_it_is_needed() {
    let folder = Folder::new();
    let hard =
        folder.json("xsec 'e- e+ > ta- ta+' --sqrt-s 200 --part hard --cutoff 1 --precision 0.01");
    assert_agree(
        &hard,
        &folder.json("xsec 'e- e+ > ta- ta+ a' --sqrt-s 200 --cut 'E(a) > 1' --precision 0.01"),
    );
}

#[test]
fn the_card_in_an_event_file_repeats_a_compiled_line() {
    let folder = Folder::new();
    folder.run("generate 'e+ e- > w+ w- / h' --massless e --model Anomalous --sqrt-s 200 --events 5 -o a.lhe");
    let text = folder.text("a.lhe");
    folder.write("card.toml", crate::card_in(&text));
    folder.run("run card.toml -o b.lhe");
    assert!(folder.text("b.lhe") == text);
}

#[test]
fn a_shared_cache_is_used_and_a_bad_entry_is_rebuilt() {
    let folder = Folder::new();
    folder.fetch("parameters/complex.toml");
    folder.fetch("matrix-elements/ep_em_to_b_bx_u_dx_mum_vmx.complex.json");
    let start = |line: &str, cache: &str| {
        let mut command = folder.command(line);
        command
            .env("WEYLAMP_CACHE", cache)
            .stdout(std::process::Stdio::piped())
            .spawn()
            .unwrap()
    };
    let printed = |child: std::process::Child| child.wait_with_output().unwrap().stdout;
    let only_entry = |cache: &str| {
        let entries: Vec<_> = folder
            .path(cache)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .collect();
        assert_eq!(entries.len(), 1);
        entries[0].clone()
    };
    let [first, second] = [start(LARGE, "cache"), start(LARGE, "cache")].map(printed);
    assert!(!first.is_empty() && first == second);
    let path = only_entry("cache");
    let (good, written) = (
        std::fs::read(&path).unwrap(),
        path.metadata().unwrap().modified().unwrap(),
    );
    assert_eq!(printed(start(LARGE, "cache")), first);
    assert_eq!(path.metadata().unwrap().modified().unwrap(), written);

    printed(start(&format!("{LARGE} --massless u"), "other"));
    let mut flipped = good.clone();
    flipped[good.len() / 2] ^= 1;
    for bad in [
        flipped,
        good[..good.len() / 2].to_vec(),
        std::fs::read(only_entry("other")).unwrap(),
        Vec::new(),
    ] {
        std::fs::write(&path, bad).unwrap();
        assert_eq!(printed(start(LARGE, "cache")), first);
        assert!(std::fs::read(&path).unwrap() == good);
    }
    folder.write("file", "");
    assert_eq!(printed(start(LARGE, "file/cache")), first);
}

#[test]
fn the_cache_keeps_what_was_used_last_and_spares_other_files() {
    let folder = Folder::new();
    folder.fetch("parameters/complex.toml");
    folder.fetch("matrix-elements/ep_em_to_b_bx_u_dx_mum_vmx.complex.json");
    let inputs = folder.names();
    let run = |options: &str, megabytes: &str| {
        let mut command = folder.command(&format!("{LARGE} {options}"));
        command.env("WEYLAMP_CACHE", ".");
        command.env("WEYLAMP_CACHE_SIZE", megabytes);
        String::from_utf8(command.output().unwrap().stderr).unwrap()
    };
    let cached = || Vec::from_iter(folder.names().into_iter().filter(|n| !inputs.contains(n)));
    let age = |name: &str, days: u64| {
        let time = SystemTime::now() - Duration::from_secs(days * 24 * 3600);
        let times = FileTimes::new().set_accessed(time).set_modified(time);
        let file = std::fs::File::open(folder.path(name)).unwrap();
        file.set_times(times).unwrap();
    };
    run("", "");
    let used = cached().remove(0);
    let bytes = folder.read(&used);
    age(&used, 9);
    let gone = [
        ("000000000000000a.kernel", 5),
        ("000000000000000c.000000000000000d.part", 2),
    ];
    let kept = [
        ("000000000000000b.kernel", 4),
        ("000000000000000c.000000000000000e.part", 0),
        ("linux.kernel", 99),
    ];
    for (name, days) in gone.iter().chain(&kept) {
        folder.write(name, &bytes);
        age(name, *days);
    }
    run("", "");
    // The same kernel under another key, with room for three.
    let megabytes = (3.5e-6 * bytes.len() as f64).to_string();
    run("--define 'x = u'", &megabytes);
    let names = cached();
    assert!(names.contains(&used) && names.len() == 5, "{names:?}");
    assert!(kept.iter().all(|(name, _)| folder.path(name).exists()));

    assert!(run("--define 'y = u'", "0").contains("larger than WEYLAMP_CACHE_SIZE"));
    assert_eq!(cached(), [kept[1].0, kept[2].0]);
    assert!(run("", "lots").contains("`lots` is no number of megabytes"));
}

#[test]
fn a_wrong_line_is_refused_with_its_cause() {
    let cases = [
        ("'e+ e- > ta+ mu-'", "muon number"),
        ("'11 -11 > 15 -99'", "PDG number -99"),
        ("'e+ e- > z z / x'", "unknown particle `x`"),
        ("'e+ e- > z z $'", "names of particles"),
        ("'e+ e- > z z QDC=0'", "unknown coupling order `QDC`"),
        ("'e+ e- > z z QED=1'", "coupling orders"),
        ("'z > z / h z'", "a decay two"),
        ("'e+ e- > z z' --massless z", "only fermions"),
        ("'e+ e- > z z' --massless 'e u'", "commas"),
        ("'e+ e- > z z' --model Anomalus", "did you mean `Anomalous`"),
        (
            "'e+ e- > z z' --declarations none.txt",
            "cannot read none.txt",
        ),
        ("'e+ e- > e+ e- e+ e- e+ e- a'", "past the limit"),
    ];
    for (line, cause) in cases {
        Folder::new().fails(&format!("xsec {line} --sqrt-s 250"), 2, &[cause]);
    }
}
