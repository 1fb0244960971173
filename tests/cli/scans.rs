//! Scans over parameters.

use super::{Folder, assert_agree, number};
use serde_json::Value;

const PAIRS: &str = "xsec 'e+ e- > w+ w-' --model Anomalous --sqrt-s 500 --precision 3e-3";
const HIGGS: &str = "xsec 'e+ e- > z h' --sqrt-s 240";

fn all(results: &Value) -> &[Value] {
    results.as_array().unwrap()
}

fn column(results: &Value, key: &str) -> Vec<f64> {
    all(results)
        .iter()
        .map(|own| number(&own["point"][key]))
        .collect()
}

/// Each result, without its time.
fn digits(mut results: Value) -> Value {
    for result in results.as_array_mut().unwrap() {
        result["seconds"].take();
    }
    results
}

/// Each point of the scan is what `--set` gives with other random numbers.
#[track_caller]
fn assert_like_direct_runs(folder: &Folder, line: &str, scan: &str) -> Value {
    let results = folder.json(&format!("{line} {scan}"));
    for result in all(&results) {
        let point = result["point"].as_object().unwrap().iter();
        let set: String = point
            .map(|(key, value)| format!(" --set {key}={value}"))
            .collect();
        let direct = folder.json(&format!("{line}{set} --seed 2"));
        assert_agree(result, &direct);
        assert_eq!(result["setup"], direct["setup"]);
    }
    results
}

#[test]
fn a_coupling_gives_what_direct_runs_do_with_histograms_and_further_weights() {
    let folder = Folder::new();
    let line = format!("{PAIRS} --histogram 'cos_theta(w+): 2 -1 1' --reweight 'z: mass.z=92'");
    let results = assert_like_direct_runs(&folder, &line, "--scan lambda_a=0,0.002,0.3");
    let direct = folder.json(&format!("{line} --set lambda_a=0.002 --seed 3"));
    assert_agree(&results[1]["weights"][0], &direct["weights"][0]);
    assert_agree(
        &results[1]["histograms"][0]["bins"][0],
        &direct["histograms"][0]["bins"][0],
    );
}

#[test]
fn grids_follow_a_peak_and_widths_follow_a_mass() {
    let line = "xsec 'e+ e- > z mu+ mu-' --sqrt-s 400 --cut 'm(mu+, mu-) > 20' --precision 3e-3 --set width.z=auto";
    let results = assert_like_direct_runs(&Folder::new(), line, "--scan mass.z=91,120,150");
    let widths = all(&results)
        .iter()
        .map(|own| number(&own["setup"]["parameters"]["width.z"]));
    assert!(widths.is_sorted_by(|a, b| 1.2 * a < *b));
}

#[test]
fn a_resonance_whose_channel_was_dropped_is_found_when_its_coupling_grows() {
    let folder = Folder::with_toys();
    let line = "xsec 'e+ e- > mu+ mu- a' --declarations models/zp.txt --model Zp --sqrt-s 200 --cut 'pt(a) > 5' \
        --cut 'm(l, l) > 20' --set width.x=auto --precision 4e-3";
    let direct = folder.json(&format!("{line} --set mass.x=140 --set gx=0.01"));
    for seed in 2..=6 {
        let scan = "--scan mass.x=50,60,140 --scan gx=1e-5,1e-3,0.01,0.012";
        let results = folder.json(&format!("{line} {scan} --seed {seed}"));
        assert_agree(&results[10], &direct);
        assert!(number(&results[10]["sigma_fb"]) > 1.02 * number(&results[8]["sigma_fb"]));
    }
}

#[test]
fn partons_keep_their_terms_and_their_uncertainties() {
    let folder = Folder::new();
    let line = "xsec 'p p > e+ e-' --sqrt-s 13000 --cut 'm(e+, e-) > 60' --precision 1e-2 --variations scale";
    let results = folder.json(&format!("{line} --scan width.z=2.5,2.7"));
    let direct = folder.json(&format!("{line} --set width.z=2.7 --seed 2"));
    for list in ["terms", "weights"] {
        assert_eq!(all(&results[1][list]).len(), all(&direct[list]).len());
        for (ours, theirs) in all(&results[1][list]).iter().zip(all(&direct[list])) {
            assert_agree(ours, theirs);
        }
    }
}

#[test]
fn a_closed_threshold_or_decay_gives_zero() {
    let folder = Folder::new();
    let is_open = |results: Value| {
        Vec::from_iter(
            all(&results)
                .iter()
                .map(|own| number(&own["sigma_fb"]) > 0.0),
        )
    };
    assert_eq!(
        is_open(folder.json(&format!("{HIGGS} --scan mass.h=125,160,100"))),
        [true, false, true]
    );
    let chain = "xsec 'e+ e- > z h, h > b b~' --sqrt-s 240 --precision 1e-2 --scan mass.h=5,125";
    assert_eq!(is_open(folder.json(chain)), [false, true]);
}

#[test]
fn several_make_a_grid_with_the_energies_and_some_move_in_step() {
    let folder = Folder::new();
    let line = "xsec 'e+ e- > z h' --sqrt-s 240,250 --scan 'mass.h=120,125; width.h=1,2' --scan mass.z=90,91";
    let table = folder.run(&format!("{line} -o s.json -o s.csv -o s.svg -o s.yoda"));
    assert_eq!(
        Vec::from_iter(table.split_whitespace().take(4)),
        ["sqrt_s", "mass.h", "width.h", "mass.z"]
    );
    let results: Value = serde_json::from_str(&folder.text("s.json")).unwrap();
    assert_eq!(column(&results, "width.h"), [1.0, 1.0, 2.0, 2.0].repeat(2));
    assert_eq!(column(&results, "mass.z"), [90.0, 91.0].repeat(4));
    assert!(
        folder
            .text("s.csv")
            .starts_with("mass.h,width.h,mass.z,sqrt_s,sigma_fb,error_fb\n120.0,1.0,90.0,240.0,")
    );
    assert!(folder.text("s.svg").contains("sqrt_s=250"));

    folder.write(
        "card.toml",
        "process = 'e+ e- > z h'\nsqrt_s = 240\n[scan]\n'mass.h' = [120]\n",
    );
    assert_eq!(column(&folder.json("run card.toml"), "mass.h"), [120.0]);
}

#[test]
fn threads_grids_and_restarts_change_no_digit() {
    let folder = Folder::new();
    let line = format!("{PAIRS} --scan mass.w=80,81,60 --scan lambda_a=0,0.001,0.002,0.2");
    let whole = digits(folder.json(&format!("{line} --threads 1")));
    for more in ["--threads 3 --grids g.json", "--grids g.json"] {
        assert_eq!(digits(folder.json(&format!("{line} {more}"))), whole);
    }

    // Each attempt is stopped after its first step, and leaves its checkpoint for the next.
    let process = weylamp::Compiler::default()
        .compile("e+ e- > w+ w-")
        .unwrap();
    let setup = weylamp::Setup::new(*process, 500.0);
    let grid = "mass.w=80,81,60".parse::<weylamp::Scan>().unwrap();
    let grid = grid.times(&"mass.z=91,92".parse().unwrap()).unwrap();
    let setups = Vec::from_iter(grid.points().iter().map(|point| setup.at(point).unwrap()));
    let mut run = weylamp::Run::default();
    run.precision = 3e-4;
    let whole = weylamp::results::scan(&setups, &run).unwrap();
    run.checkpoint = Some(folder.path("checkpoint"));
    run.checkpoint_interval = std::time::Duration::ZERO;
    let attempt = |number: usize| {
        let mut run = run.clone();
        run.stop = weylamp::Stop::default();
        let stop = run.stop.clone();
        run.observer = Some(std::sync::Arc::new(move |report| {
            if let weylamp::Report::Progress("adapting" | "integrating", _) = report {
                stop.request();
            }
        }));
        Some((number, weylamp::results::scan(&setups, &run).ok()?))
    };
    let (attempts, resumed) = (1..300).find_map(attempt).unwrap();
    assert!(attempts > 10, "{attempts}");
    assert_eq!(
        digits(serde_json::json!(resumed)),
        digits(serde_json::json!(whole))
    );
}

#[test]
fn jobs_share_out_the_points_and_merge_joins_them() {
    let folder = Folder::new();
    let line = format!("{HIGGS} --scan mass.h=100:140:10");
    let parts = [1, 2].map(|job| folder.json(&format!("{line} --job {job}/2 -o {job}.csv")));
    assert_eq!(column(&parts[0], "mass.h"), [100.0, 110.0]);
    let merged = folder.json("merge 2.csv 1.csv -o all.json");
    assert_eq!(all(&merged), [all(&parts[0]), all(&parts[1])].concat());

    let said = folder.output("merge 1.csv -o some.json").stderr;
    assert!(String::from_utf8_lossy(&said).contains("3 of the points"));
    folder.fails("merge 1.csv 1.csv -o x.json", 2, &["it repeats"]);
    let again = folder.json(&format!("{line} --seed 2 -o again.json"));
    let twice = folder.json("merge all.json again.json -o twice.json");
    let points = |results: &Value| number(&results[4]["points"]);
    assert_eq!(points(&twice), points(&merged) + points(&again));
    folder.run(&format!("{line} --set mass.z=90 --job 2/2 -o other.json"));
    folder.fails(
        "merge 1.csv other.json -o x.json",
        2,
        &["not part of one scan"],
    );
    folder.fails(&format!("{line} --job 1/6"), 2, &["--job", "only 5"]);
}

#[test]
fn limits_are_drawn_on_curves_and_maps() {
    let folder = Folder::new();
    folder.write(
        "search.csv",
        "# 95 % CL\nmass.h [TeV], limit [pb]\n0.09, 0.1\n0.15, 0.4\n",
    );
    folder.run(&format!(
        "{HIGGS} --scan mass.h=100,120,140 --limit 0.2pb -o curve.svg -o curve.json"
    ));
    let curve = folder.text("curve.svg");
    assert!(curve.contains("mass.h [GeV]") && curve.contains("limit 0.2 pb"));

    let map = folder.json(&format!(
        "{HIGGS} --scan mass.z=90,95 --scan mass.h=100,120,140 -o map.json"
    ));
    folder.run("plot map.json --limit search.csv -o map.svg");
    let limit = |mass: f64| 100.0 * 4.0_f64.powf((mass - 90.0) / 60.0);
    let is_above = |own: &&Value| number(&own["sigma_fb"]) > limit(number(&own["point"]["mass.h"]));
    // A cross is two lines.
    let strokes = |name: &str| folder.text(name).matches("<line opacity=\"1\"").count();
    folder.run("plot map.json --limit 1nb -o none.svg");
    assert_eq!(
        strokes("map.svg") - strokes("none.svg"),
        2 * all(&map).iter().filter(is_above).count()
    );

    // A script prints the scans of its launches in one array.
    let curve: Value = serde_json::from_str(&folder.text("curve.json")).unwrap();
    folder.write(
        "script.json",
        Value::from([all(&curve), all(&curve), all(&map)].concat()).to_string(),
    );
    folder.run("plot script.json -o script.svg");
    assert!(
        ["script (1)", "script (2)", "script (3)"]
            .iter()
            .all(|own| folder.text("script.svg").contains(own))
    );
}

#[test]
fn a_width_is_scanned_through_its_threshold() {
    let folder = Folder::new();
    let widths =
        folder.json("width 'h > w+ w-' --scan mass.h=150,200,400 -o w.csv -o w.json -o w.svg");
    let direct = folder.json("width 'h > w+ w-' --set mass.h=400");
    assert_eq!(
        [&widths[0]["width_gev"], &widths[2]["width_gev"]],
        [&0.0.into(), &direct["width_gev"]]
    );
    assert!(
        folder
            .text("w.csv")
            .starts_with("mass.h,width_gev,error_gev\n150.0,0.0,0.0\n200.0,")
    );
    folder.run("plot w.json -o again.svg");
    assert!(folder.text("again.svg").contains("Γ [GeV]"));
    folder.fails("width h --scan mass.hh=1,2", 2, &["unknown parameter"]);
    folder.fails("width all --scan mass.h=1,2", 2, &["decay table"]);
    folder.fails("width h --scan mass.h=1,2 -o card.dat", 2, &[".csv"]);
}

#[test]
fn each_point_gets_a_file_of_events() {
    let folder = Folder::new();
    let line = "generate 'e+ e- > z h' --sqrt-s 240 --events 5 --scan mass.h=120,130";
    let files = folder.json(&format!("{line} -o e.lhe"));
    assert_eq!(column(&files, "mass.h"), [120.0, 130.0]);
    assert_agree(
        &files[1],
        &folder.json(&format!("{HIGGS} --set mass.h=130 --seed 2")),
    );
    let text = folder.text("e_2.lhe");
    let is_higgs = |words: &Vec<&str>| words.len() == 13 && words[0] == "25";
    let higgs = text
        .lines()
        .map(|line| Vec::from_iter(line.split_whitespace()))
        .filter(is_higgs);
    assert_eq!(
        Vec::from_iter(higgs.map(|words| words[10].parse::<f64>().unwrap())),
        [130.0; 5]
    );
    folder.fails(&format!("{line} -o e.lhe"), 2, &["e_1.lhe"]);
}

#[test]
fn mistakes_are_named_before_anything_runs() {
    let folder = Folder::new();
    folder.write("far.txt", "1000 1\n2000 2\n");
    folder.write("wide.txt", "100 1 2\n");
    for (more, cause) in [
        ("--scan mass.h", "KEY=VALUES"),
        ("--scan mass.h=1,2,mass.z=3", "`;`"),
        ("--scan mass.hh=1,2", "unknown parameter"),
        ("--scan mass.h=125,-1", "mass.h"),
        ("--scan mass.h=0:10:log3", "above zero"),
        ("--scan 'mass.h=1,2; mass.z=3'", "as many values"),
        ("--scan mass.h=1,2 --scan mass.h=3", "twice"),
        ("--scan mass.h=1:200:1 --scan mass.z=90:190:1", "10000"),
        ("--scan sqrt_s=1,2", "no parameter"),
        ("--scan mass.h=1,2 --limit 1fb", ".svg"),
        ("--scan mass.h=1,2 --limit 0fb -o a.svg", "above zero"),
        (
            "--scan mass.h=1,2 --limit far.txt -o a.svg",
            "from 1000 to 2000",
        ),
        ("--scan mass.h=1,2 --limit wide.txt -o a.svg", "two columns"),
    ] {
        folder.fails(&format!("{HIGGS} {more}"), 2, &[cause]);
    }
}
