//! The lifetimes of long-lived particles in event files.

use crate::Folder;
use crate::files::les_houches;

/// x decays to y, which decays in turn. The files in `second-release` are 40 events of this.
pub const NESTED: &str = "generate 'e+ e- > x z, (x > y a, y > mu+ mu-)' --narrow --sqrt-s 240 \
    --declarations long-lived.txt --model LongLived --params pdg-tree --precision 0.02";
/// ħc/Γ in mm.
const X_LENGTH: f64 = 0.290_187;
const Y_LENGTH: f64 = 1.973_270;
const VTIMUP: usize = 11;

pub fn with_model() -> Folder {
    let folder = Folder::new();
    folder.fetch("long-lived.txt");
    folder
}

/// The lines of all particles with this code.
fn lines_of(code: f64, text: &str) -> Vec<Vec<f64>> {
    let particles = les_houches(text)
        .into_iter()
        .flat_map(|event| event.into_iter().skip(1));
    particles.filter(|line| line[0].abs() == code).collect()
}

fn lifetimes(code: f64, text: &str) -> Vec<f64> {
    lines_of(code, text)
        .iter()
        .map(|line| line[VTIMUP])
        .collect()
}

/// By Kolmogorov's test, which a right sample fails once in a thousand.
#[track_caller]
fn assert_exponential(mut times: Vec<f64>, mean: f64) {
    times.sort_by(f64::total_cmp);
    let count = times.len() as f64;
    let gap = |(k, time): (u32, &f64)| (1.0 - (-time / mean).exp() - f64::from(k) / count).abs();
    let distance = (0..).zip(&times).map(gap).fold(0.0, f64::max);
    assert!(
        times[0] > 0.0 && distance * count.sqrt() < 1.95,
        "{distance}"
    );
}

/// More events than the first stock holds.
#[test]
fn lifetimes_are_exponential_and_independent_for_any_threads() {
    let folder = with_model();
    let line = format!("{NESTED} --events 8000 --max-bias 0.01");
    folder.run(&format!("{line} --threads 1 -o 1.lhe"));
    folder.run(&format!("{line} --threads 3 -o 3.lhe"));
    folder.run(&format!("{line} --job 2/2 -o job.lhe"));
    let text = folder.text("1.lhe");
    assert!(text == folder.text("3.lhe"));
    let (x, y) = (lifetimes(32.0, &text), lifetimes(9_000_005.0, &text));
    // The lesser of two independent lifetimes has the sum of their rates.
    let least = |a: &[f64], b: &[f64]| Vec::from_iter(a.iter().zip(b).map(|(a, b)| a.min(*b)));
    assert_exponential(least(&x, &y), 1.0 / (1.0 / X_LENGTH + 1.0 / Y_LENGTH));
    assert_exponential(
        least(&x, &lifetimes(32.0, &folder.text("job.lhe"))),
        X_LENGTH / 2.0,
    );
    assert_exponential(x, X_LENGTH);
    assert_exponential(y, Y_LENGTH);
    for code in [11.0, 13.0, 22.0, 23.0] {
        assert!(lifetimes(code, &text).iter().all(|time| *time == 0.0));
    }
}

/// A final particle is stable in the matrix element, so its width enters nothing but its lifetime.
#[test]
fn lifetimes_change_no_other_digit() {
    let folder = with_model();
    let [flying, stable] = ["6.8e-13", "0"].map(|width| {
        folder.run(&format!(
            "generate 'e+ e- > x z' --declarations long-lived.txt --model LongLived --sqrt-s 240 --isr \
             --set width.x={width} --precision 0.02 --events 5000 --max-bias 0.01 -o x.lhe --force"
        ));
        folder.text("x.lhe")
    });
    assert_exponential(lifetimes(32.0, &flying), X_LENGTH);
    let mut events = les_houches(&flying);
    for event in &mut events {
        event[1..].iter_mut().for_each(|line| line[VTIMUP] = 0.0);
    }
    assert!(events == les_houches(&stable));
}

#[test]
fn a_virtual_line_does_not_fly() {
    let folder = with_model();
    folder.run(
        "generate 'e+ e- > y a z' --declarations long-lived.txt --model LongLived --sqrt-s 240 \
         --cut 'm(y, a) > 60' --precision 0.02 --events 200 -o x.lhe",
    );
    let text = folder.text("x.lhe");
    assert_eq!(lifetimes(32.0, &text), [0.0; 200]);
    assert_exponential(lifetimes(9_000_005.0, &text), Y_LENGTH);
}

#[test]
fn merging_keeps_lifetimes_and_vertices() {
    let folder = with_model();
    for (ending, start) in [("lhe", "<event>"), ("hepmc", "\nE 0 ")] {
        folder.run(&format!("{NESTED} --events 100 -o x.{ending}"));
        folder.run(&format!("merge x.{ending} -o all.{ending}"));
        let [before, after] = ["x", "all"].map(|name| folder.text(&format!("{name}.{ending}")));
        assert!(before.split_once(start).unwrap().1 == after.split_once(start).unwrap().1);
    }
}

#[test]
fn merging_gives_lifetimes_to_events_that_have_none() {
    let folder = with_model();
    for ending in ["lhe", "hepmc"] {
        folder.fetch(&format!("second-release/old.{ending}"));
        folder.run(&format!("merge old.{ending} -o alone.{ending}"));
        folder.run(&format!("{NESTED} --events 10 --seed 2 -o new.{ending}"));
        folder.run(&format!("merge old.{ending} new.{ending} -o all.{ending}"));
    }
    let times = |name: &str| lifetimes(32.0, &folder.text(name));
    assert_eq!(times("old.lhe"), [0.0; 40]);
    assert_exponential(times("alone.lhe"), X_LENGTH);
    assert_eq!(
        times("all.lhe"),
        [times("alone.lhe"), times("new.lhe")].concat()
    );
    assert_eq!(folder.text("all.hepmc").matches(" @ ").count(), 2 * 50);
}
