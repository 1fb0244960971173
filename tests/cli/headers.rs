//! What the head of an event file says of its events.

use crate::common::data;
use crate::files::{gunzip, les_houches};
use crate::{Folder, card_in};

const WEIGHTED: &str =
    "generate ud_mu cs_mu --sqrt-s 189 --isr --weighted --precision 0.02 --events 5000";

/// XMAXUP of each process, and `maxweight`, are the largest size of a weight.
#[track_caller]
fn assert_maximum_is_right(text: &str) {
    let sizes = les_houches(text).into_iter().map(|event| event[0][2].abs());
    let largest = sizes.fold(0.0, f64::max);
    let init = text.split("<init>\n").nth(1).unwrap().lines().skip(1);
    let processes = init.take_while(|line| !line.starts_with('<'));
    let mut maxima = Vec::from_iter(processes.map(|line| line.split(' ').nth(2).unwrap()));
    let rest = text.split("maxweight=\"").nth(1).unwrap();
    maxima.extend(rest.split('"').next());
    assert!(maxima.len() > 1);
    for maximum in maxima {
        assert_eq!(maximum.parse(), Ok(largest));
    }
}

#[test]
fn xmaxup_is_the_largest_weight_in_every_mode() {
    let interference = "generate 'e+ e- > mu+ mu- QED^2==2' --declarations models/zp.txt --model Zp \
        --sqrt-s 100 --precision 0.02 --events 2000";
    for line in [
        WEIGHTED,
        &WEIGHTED.replace("--weighted", ""),
        interference,
        &format!("{interference} --weighted"),
    ] {
        let folder = Folder::with_toys();
        folder.run(&format!("{line} -o 1.lhe"));
        folder.run(&format!("{line} --seed 2 -o 2.lhe.gz"));
        folder.run("merge 1.lhe 2.lhe.gz -o all.lhe");
        assert_maximum_is_right(&folder.text("1.lhe"));
        assert_maximum_is_right(&gunzip(&folder.read("2.lhe.gz")));
        assert_maximum_is_right(&folder.text("all.lhe"));
    }
}

#[test]
fn xmaxup_of_an_earlier_release_is_corrected_by_merging() {
    let folder = Folder::new();
    folder.fetch("version-1/spread.lhe");
    folder.run("merge spread.lhe -o all.lhe");
    assert_maximum_is_right(&folder.text("all.lhe"));
}

#[test]
#[cfg(unix)]
fn a_pipe_is_warned_of_only_where_xmaxup_is_too_low() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("/dev/null", folder.path("null.lhe")).unwrap();
    std::os::unix::fs::symlink("/dev/null", folder.path("null.hepmc")).unwrap();
    let warns = |line: &str| folder.json(line)["notes"].to_string().contains("XMAXUP");
    assert!(warns(&format!("{WEIGHTED} -o null.lhe")));
    assert!(!warns(&format!("{WEIGHTED} -o null.hepmc")));
    assert!(!warns(&WEIGHTED.replace("--weighted", "-o null.lhe")));
}

#[test]
fn the_card_repeats_a_run_however_its_parameters_were_given() {
    let exotic = format!("--model '{}' --sqrt-s 400", data("ufo/exotic").display());
    let lines = [
        "'e+ e- > x z, x > mu+ mu-' --narrow --declarations models/zp.txt --model Zp --sqrt-s 240 \
         --set width.x=auto --set gx=1e-6 --reweight gx=2e-6"
            .to_owned(),
        "ud_mu --sqrt-s 189 --set width.w=auto --reweight mass.w=80.4".to_owned(),
        format!("'e+ e- > n1 n2, n2 > e- er+' {exotic} --narrow --set W2=auto --set cPhotons=1e-3"),
        format!("'e+ e- > n1 n2' {exotic} --set cPhotons=1e-3"),
        "zh --sqrt-s 250 --params auto-widths.dat".to_owned(),
    ];
    for line in lines {
        let folder = Folder::with_toys();
        folder.fetch("cards/auto-widths.dat");
        folder.run(&format!(
            "generate {line} --precision 0.02 --events 20 -o a.lhe"
        ));
        folder.write("card.toml", card_in(&folder.text("a.lhe")));
        folder.run("run card.toml -o b.lhe");
        assert_eq!(folder.text("a.lhe"), folder.text("b.lhe"), "{line}");
    }
}
