use crate::common::assert_close;
use crate::files::{assert_weights_have_one_normalisation, gunzip, les_houches, numbers_after};
use crate::stored::SETUP;
use crate::{Folder, assert_agree, number};
use amp_runtime::files::output::{Kind, Style};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

const XSEC: &str = "xsec ud_mu --sqrt-s 189 --histogram 'm(q, q): 5 75 85'";
const GENERATE: &str = "generate ud_mu cs_mu --sqrt-s 189 --precision 0.01 --reweight mass.w=80";

#[test]
fn four_jobs_agree_with_one_long_run() {
    let folder = Folder::new();
    let jobs: Vec<_> = (1..=4)
        .map(|job| {
            folder.json(&format!(
                "{XSEC} --precision 2e-3 --job {job}/4 -o {job}.yoda"
            ))
        })
        .collect();
    let (merged, long) = (
        folder.json("merge 1.yoda 2.yoda 3.yoda 4.yoda -o all.json -o all.csv"),
        folder.json(&format!("{XSEC} --precision 1e-3")),
    );
    assert_agree(&merged, &long);
    (0..5).for_each(|bin| {
        assert_agree(
            &merged["histograms"][0]["bins"][bin],
            &long["histograms"][0]["bins"][bin],
        )
    });
    assert_close(
        number(&merged["error_fb"]),
        number(&jobs[0]["error_fb"]) / 2.0,
        0.05,
    );
    assert_eq!(
        number(&merged["points"]),
        jobs.iter().map(|job| number(&job["points"])).sum::<f64>()
    );
    folder.fails(
        "merge all.json 2.yoda -o again.json",
        2,
        &["repeats", "job 2/4"],
    );
    folder.run(&format!(
        "{XSEC} --precision 0.01 --set mass.w=80 --seed 2 -o other.json"
    ));
    folder.fails("merge all.json other.json -o again.json", 2, &["mass.w"]);
}

#[test]
fn event_files_merge_whole() {
    let folder = Folder::new();
    for ending in ["lhe", "hepmc"] {
        for (job, events) in [(0, 100), (1, 250)] {
            folder.run(&format!(
                "{GENERATE} --events {events} --job {job}/2 -o {job}.{ending}"
            ));
        }
        let merged = folder.json(&format!("merge 0.{ending} 1.{ending} -o all.{ending}.gz"));
        let (text, sigma) = (
            gunzip(&folder.read(&format!("all.{ending}.gz"))),
            number(&merged["sigma_fb"]) * 1e-3,
        );
        assert!(merged["events"] == 350 && text.contains(&format!("{sigma:e}")));
        if ending == "lhe" {
            let parts = [
                les_houches(&folder.text("0.lhe")),
                les_houches(&folder.text("1.lhe")),
            ];
            assert!(
                les_houches(&text) == parts.concat()
                    && parts[0].iter().all(|event| !parts[1].contains(event))
            );
        } else {
            assert_weights_have_one_normalisation(&text);
            assert_eq!(
                text.matches(&format!("GenCrossSection {sigma:e}")).count(),
                350
            );
            assert!(
                text.lines()
                    .filter(|line| line.starts_with("E "))
                    .enumerate()
                    .all(|(k, line)| line.starts_with(&format!("E {k} ")))
            );
        }
    }
}

#[test]
fn merging_changes_no_event() {
    let folder = Folder::new();
    let line = "generate ud_mu_gamma four_quarks single_top --sqrt-s 500 --isr --spread 1% --cut 'pt(a) > 5' \
        --weighted --reweight width.w=2 --precision 0.1 --events 3000";
    for (ending, start) in [("lhe", "<event>"), ("hepmc", "\nE 0 ")] {
        folder.run(&format!("{line} -o x.{ending}"));
        folder.run(&format!("merge x.{ending} -o all.{ending}"));
        let [before, after] = ["x", "all"].map(|name| {
            let text = folder.text(&format!("{name}.{ending}"));
            let lines = text[text.find(start).unwrap()..].lines();
            let own = lines.filter(|line| !line.contains("GenCrossSection"));
            own.map(str::to_owned).collect::<Vec<_>>()
        });
        assert!(before == after, "{ending}");
    }
}

/// The text of `version-1/spread.ENDING`, and that of its merge with two new events.
fn merge_with_first_release(folder: &Folder, ending: &str) -> [String; 2] {
    let options = "--spread 1% --weighted --reweight 'heavy: mass.z=92' --comment compiled";
    folder.fetch(&format!("version-1/spread.{ending}"));
    folder.run(&format!(
        "generate {SETUP} {options} --events 2 --seed 2 -o new.{ending}"
    ));
    folder.run(&format!(
        "merge spread.{ending} new.{ending} -o all.{ending}"
    ));
    ["spread", "all"].map(|name| folder.text(&format!("{name}.{ending}")))
}

#[test]
fn les_houches_events_of_the_first_release_get_the_layout_of_new_ones() {
    let folder = Folder::new();
    let [old, merged] = merge_with_first_release(&folder, "lhe");
    assert_eq!(les_houches(&merged)[..3], les_houches(&old));
    let weights = |id: &str, text: &str| {
        numbers_after(&format!("<wgt id=\"{id}\"> "), &text.replace(" </wgt>", ""))
    };
    assert_eq!(weights("1", &merged)[..3], weights("heavy", &old));
    assert_eq!(weights("1", &merged).len(), 5);
    assert!(
        merged.contains("<weight id=\"1\">heavy<") && merged.contains(" 100.0 -1 -1 -1 -1 4 1\n")
    );
    assert!(folder.text("all.lhe.cmnd").contains("matchInOut = off"));
}

#[test]
fn hepmc_events_of_the_first_release_get_the_layout_of_new_ones() {
    let [old, merged] = merge_with_first_release(&Folder::new(), "hepmc");
    // The code, momentum and mass of each particle with this status.
    let with_status = |status: f64, text: &str| {
        let particles = numbers_after("P ", text).into_iter();
        let wanted = particles.filter(|particle| particle[8] == status);
        wanted
            .map(|particle| particle[2..8].to_vec())
            .collect::<Vec<_>>()
    };
    for (before, after) in [(1.0, 1.0), (21.0, 21.0), (22.0, 22.0), (4.0, 13.0)] {
        assert!(with_status(after, &merged).starts_with(&with_status(before, &old)));
    }
    let energies: Vec<f64> = with_status(4.0, &merged)
        .iter()
        .map(|beam| beam[4])
        .collect();
    assert_eq!(energies, [100.0; 10]);
    assert_eq!(numbers_after("W ", &merged)[..3], numbers_after("W ", &old));
    assert_weights_have_one_normalisation(&merged);
    assert_eq!(
        merged.matches(" spin ").count(),
        merged.matches(" helicity ").count()
    );
    assert!(old.contains("mpi") && !merged.contains("mpi"));
}

#[test]
fn repeated_truncated_and_foreign_files_are_refused() {
    let folder = Folder::new();
    for (options, file) in [
        ("--job 1/2", "1.lhe"),
        ("--job 2/2", "2.lhe"),
        ("--job 2/2", "2.lhe.gz"),
        ("--seed 2 --isr", "isr.lhe"),
        ("--seed 2 --weighted", "weighted.lhe"),
    ] {
        folder.run(&format!("{GENERATE} --events 100 {options} -o {file}"));
    }
    let (text, packed) = (folder.text("2.lhe"), folder.read("2.lhe.gz"));
    folder.write("half.lhe", &text[..text.len() / 2]);
    folder.write(
        "short.lhe",
        format!(
            "{}</LesHouchesEvents>\n",
            &text[..text.rfind("<event>").unwrap()]
        ),
    );
    folder.write("edited.lhe", text.replace("\n13 1 ", "\n13 x "));
    folder.write("cut.lhe.gz", &packed[..packed.len() - 4]);
    folder.write(
        "foreign.lhe",
        "<LesHouchesEvents version=\"3.0\">\n<event>\n",
    );
    let before = folder.names();
    let cases = [
        ("1.lhe", "repeats"),
        ("half.lhe", "truncated"),
        ("short.lhe", "99 of its 100"),
        ("edited.lhe", "event is damaged"),
        ("cut.lhe.gz", "truncated"),
        ("isr.lhe", "isr"),
        ("weighted.lhe", "weighted"),
        ("foreign.lhe", "no record"),
    ];
    for (file, cause) in cases {
        folder.fails(&format!("merge 1.lhe {file} -o all.lhe"), 2, &[file, cause]);
    }
    assert_eq!(folder.names(), before);
}

#[test]
fn damaged_files_are_merged_or_refused_but_never_a_panic() {
    let folder = Folder::new();
    folder.run(&format!("{XSEC} --precision 0.01 -o good.json"));
    ["lhe", "hepmc", "lhe.gz"]
        .iter()
        .for_each(|ending| _ = folder.run(&format!("{GENERATE} --events 2 -o good.{ending}")));
    let config = ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let endings = prop::sample::select(&["json", "lhe", "hepmc", "lhe.gz"][..]);
    let outcome = TestRunner::new(config).run(
        &(
            endings,
            any::<prop::sample::Index>(),
            0..40_usize,
            r"\PC{0,8}|[0-9e.,\[\]{}\n-]{0,4}",
        ),
        |(ending, at, removed, inserted)| {
            let (mut bytes, input) = (
                folder.read(&format!("good.{ending}")),
                [folder.path(&format!("bad.{ending}"))],
            );
            let at = at.index(bytes.len());
            bytes.splice(at..bytes.len().min(at + removed), inserted.bytes());
            std::fs::write(&input[0], bytes).unwrap();
            let outcome = match ending {
                "json" => amp_runtime::files::merge::merge_results(&input)
                    .and_then(|results| {
                        let style = Style {
                            log_y: true,
                            limits: Vec::new(),
                        };
                        Kind::Svg.render(&results, &style)
                    })
                    .map(drop),
                _ => amp_runtime::files::merge::merge_events(
                    &input,
                    &folder.path(&format!("out.{ending}")),
                    true,
                    1,
                )
                .map(drop),
            };
            prop_assert!(outcome.err().is_none_or(|error| error.is_bad_input()));
            Ok(())
        },
    );
    outcome.unwrap();
}

#[test]
fn weights_in_picobarn_are_rescaled_to_the_joined_sample() {
    let folder = Folder::new();
    for (norm, strategy, share) in [("average", "4", 1.0), ("sum", "3", 1.0 / 30.0)] {
        for (seed, events) in [(1, 10), (2, 20)] {
            let options = format!(
                "--event-norm {norm} --reweight 'gf=1.2e-5' --seed {seed} --events {events} --force"
            );
            folder.run(&format!("generate zh --sqrt-s 250 {options} -o {seed}.lhe"));
        }
        let joined = folder.json("merge 1.lhe 2.lhe -o all.lhe --force");
        let text = folder.text("all.lhe");
        let word = |text: &str, at: usize| text.split_whitespace().nth(at).unwrap().to_owned();
        assert_eq!(word(text.split("<init>").nth(1).unwrap(), 8), strategy);
        for event in text.split("<event>").skip(1) {
            let expected = 1e-3 * crate::number(&joined["sigma_fb"]) * share;
            crate::common::assert_close(word(event, 2).parse().unwrap(), expected, 1e-12);
        }
        let ratio =
            crate::number(&joined["weights"][0]["sigma_fb"]) / crate::number(&joined["sigma_fb"]);
        assert!((0.5..2.0).contains(&ratio), "{ratio}");
    }
}
