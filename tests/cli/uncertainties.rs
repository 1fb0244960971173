//! The scale envelope and the error of the densities, with a set whose members are multiples of each other.

use crate::{Folder, number};
use serde_json::Value;

/// The factors of each member's gluon and α_s. The cross section goes with the squares of both.
const MEMBERS: [[f64; 2]; 7] = [
    [1.0, 1.0],
    [1.1, 1.0],
    [0.95, 1.0],
    [1.02, 1.0],
    [1.04, 1.0],
    [1.0, 0.9],
    [1.0, 1.2],
];
const TOPS: &str = "'g g > t t~' --beams p,p --sqrt-s 2000 --pdf Glue --variations scale,pdf";
const SPECTRUM: &str = "--precision 0.01 --histogram 'pt(t): 4 0 400'";

fn with_set(error_type: &str) -> Folder {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("Glue")).unwrap();
    let info = format!(
        "Format: lhagrid1\nNumMembers: 7\nFlavors: [21]\nErrorType: {error_type}\nAlphaS_Type: ipol\nAlphaS_Qs: [1, 1e4]\n"
    );
    folder.write("Glue/Glue.info", info);
    for (number, [gluon, coupling]) in MEMBERS.into_iter().enumerate() {
        let mut text = format!(
            "AlphaS_Vals: [{}, {}]\n---\n1e-4 0.1 1\n1 1e4\n21\n",
            0.2 * coupling,
            0.05 * coupling
        );
        text.extend([5.0, 9.0, 1.0, 0.5, 0.0, 0.0].map(|value| format!("{}\n", value * gluon)));
        folder.write(&format!("Glue/Glue_{number:04}.dat"), text + "---\n");
    }
    folder
}

/// The central value and the distances up and down, over a cross section.
#[track_caller]
fn assert_shares(interval: &Value, of: &Value, expected: [f64; 3]) {
    for (key, share) in ["central_fb", "up_fb", "down_fb"].into_iter().zip(expected) {
        let found = number(&interval[key]) / number(&of["sigma_fb"]);
        assert!(
            (found - share).abs() < 1e-6,
            "{key} is {found}, not {share}"
        );
    }
}

fn ratios() -> [f64; 7] {
    MEMBERS.map(|[gluon, coupling]| (gluon * coupling).powi(2))
}

/// For `hessian+as` at 90 %, which is 1.645 standard deviations.
fn of_hessian() -> [f64; 3] {
    let shifts = ratios().map(|ratio| ratio - 1.0);
    let up = shifts[1].hypot(shifts[4]).hypot(shifts[6]);
    [
        1.0,
        up / 1.644_853_6,
        shifts[2].hypot(shifts[5]) / 1.644_853_6,
    ]
}

#[test]
fn members_give_the_error_that_the_set_asks_for() {
    let spread = |centre: f64| {
        ratios()[1..]
            .iter()
            .map(|ratio| (ratio - centre).powi(2))
            .sum::<f64>()
    };
    let mean = ratios()[1..].iter().sum::<f64>() / 6.0;
    let (of_replicas, symmetric) = ((spread(mean) / 5.0).sqrt(), spread(1.0).sqrt());
    for (error_type, expected) in [
        ("replicas", [mean, of_replicas, of_replicas]),
        ("symmhessian", [1.0, symmetric, symmetric]),
        ("hessian+as\nErrorConfLevel: 90", of_hessian()),
    ] {
        let result = with_set(error_type).json(&format!("xsec {TOPS} {SPECTRUM}"));
        let error = &result["uncertainties"][1];
        assert_eq!(error["method"].as_str(), error_type.lines().next());
        assert_shares(error, &result, expected);
        assert_shares(
            &error["histograms"][0][2],
            &result["histograms"][0]["bins"][2],
            expected,
        );
    }
}

#[test]
fn merged_jobs_have_the_envelope_of_their_merged_weights_and_its_band() {
    let folder = with_set("hessian+as\nErrorConfLevel: 90");
    for job in [1, 2] {
        folder.run(&format!(
            "xsec {TOPS} {SPECTRUM} --reweight mass.h=120 --job {job}/2 -o {job}.json"
        ));
    }
    let merged = folder.json("merge 1.json 2.json -o all.json -o all.svg");
    let pairs = merged["weights"].as_array().unwrap()[1..8].iter();
    let ratios = pairs.map(|own| number(&own["sigma_fb"]) / number(&merged["sigma_fb"]));
    let (low, high) = (
        ratios.clone().fold(1.0, f64::min),
        ratios.fold(1.0, f64::max),
    );
    assert!(low < 0.9 && high > 1.1);
    assert_shares(
        &merged["uncertainties"][0],
        &merged,
        [1.0, high - 1.0, 1.0 - low],
    );
    assert_shares(&merged["uncertainties"][1], &merged, of_hessian());

    let text = folder.run("merge 1.json 2.json -o all.csv -o all.yoda");
    assert!(
        text.contains("+30.1 % -13.0 %  pdf (hessian+as)") && text.contains("scale (envelope)"),
        "{text}"
    );
    assert!(
        text.contains("weight mass.h=120") && !text.contains("MUR"),
        "{text}"
    );
    assert!(folder.text("all.csv").contains("PDF=Glue/6"));
    assert!(folder.text("all.yoda").contains("[PDF=Glue_6]"));
    folder.run("plot all.json -o again.svg");
    for picture in ["all.svg", "again.svg"].map(|name| folder.text(name)) {
        // Two bands, in the figure and in its panel of ratios.
        assert_eq!(picture.matches("<polygon").count(), 4);
        assert!(picture.contains("mass.h=120") && !picture.contains("MUR"));
    }
}

#[test]
fn events_have_the_same_error_before_and_after_merging() {
    let folder = with_set("hessian+as\nErrorConfLevel: 90");
    let jobs = [1, 2].map(|job| {
        folder.json(&format!(
            "generate {TOPS} --events 100 --job {job}/2 -o {job}.lhe"
        ))
    });
    for result in jobs
        .into_iter()
        .chain([folder.json("merge 1.lhe 2.lhe -o all.lhe")])
    {
        assert_shares(&result["uncertainties"][1], &result, of_hessian());
    }
}

#[test]
fn an_installed_copy_does_not_replace_the_default_set() {
    const NAME: &str = "NNPDF23_lo_as_0130_qed";
    let folder = Folder::new();
    std::fs::create_dir(folder.path(NAME)).unwrap();
    folder.write(&format!("{NAME}/{NAME}.info"), "<html>");
    let line = "xsec 'p p > t t~' --sqrt-s 13600 --precision 0.01";
    folder.run(line);
    folder.fails(
        &format!("{line} --pdf {NAME}"),
        2,
        &["not a file of LHAPDF 6"],
    );
}

#[test]
fn a_set_that_gives_no_error_is_refused() {
    with_set("custom").fails(
        &format!("xsec {TOPS}"),
        2,
        &["--variations", "`custom` is not supported"],
    );
    let folder = with_set("replicas");
    std::fs::remove_file(folder.path("Glue/Glue_0003.dat")).unwrap();
    folder.fails(&format!("xsec {TOPS}"), 2, &["6 of its 7 members"]);
    let line = "xsec 'p p > t t~' --sqrt-s 13600 --variations pdf";
    folder.fails(line, 2, &["only the central member", "lhapdf install"]);
}

/// Half of this scale is below Λ, where α_s is infinite.
#[test]
fn a_variation_that_is_not_finite_gets_a_warning() {
    let folder = with_set("replicas");
    let analytic = "AlphaS_Type: analytic\nAlphaS_OrderQCD: 1\nAlphaS_Lambda5: 1.5";
    folder.write(
        "Glue/Glue.info",
        folder
            .text("Glue/Glue.info")
            .replace("AlphaS_Type: ipol", analytic),
    );
    let setup = format!("{TOPS} --scale 2.5 --precision 0.05").replace(",pdf", "");
    for command in ["xsec", "generate --events 10 -o tops.lhe"] {
        let result = folder.json(&format!("{command} {setup}"));
        assert!(
            crate::has_note(&result, "count as zero there: `MUR=0.5"),
            "{result}"
        );
    }
    // A weight that is not finite would not read back.
    folder.run("merge tops.lhe -o again.lhe");
}
