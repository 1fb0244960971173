//! Arithmetic, angles in rest frames, uneven bins and two axes.

use super::{Folder, assert_agree, number};
use serde_json::Value;
use std::f64::consts::PI;

const W_MASS: f64 = 80.0;
const Z_MASS: f64 = 91.0;
const MASSES: &str = "--set mass.w=80 --set mass.z=91";

fn sigmas(histogram: &Value) -> Vec<f64> {
    let bins = histogram["bins"].as_array().unwrap().iter();
    bins.map(|bin| number(&bin["sigma_fb"])).collect()
}

/// Each bin of a histogram holds this share of the cross section, within four standard deviations.
#[track_caller]
fn assert_shares(result: &Value, histogram: usize, shares: &[f64]) {
    let (total, bins) = (
        number(&result["sigma_fb"]),
        &result["histograms"][histogram]["bins"],
    );
    assert_eq!(bins.as_array().unwrap().len(), shares.len());
    for (at, share) in shares.iter().enumerate() {
        let [found, error] = ["sigma_fb", "error_fb"].map(|key| number(&bins[at][key]) / total);
        assert!(
            error < 0.005 && (found - share).abs() < 4.0 * error,
            "{found} ± {error} for {share}"
        );
    }
}

/// The shares of cos 2φ < 0 and > 0 in the distribution 1 + a cos φ + b cos 2φ.
fn by_sign_of_cos_2phi(b: f64) -> [f64; 2] {
    [0.5 - b / PI, 0.5 + b / PI]
}

#[test]
fn the_helicity_angle_shows_the_polarisation_of_a_w_from_a_top() {
    let result = Folder::new().json(&format!(
        "xsec 'e+ e- > t t~, (t > b w+, w+ > mu+ vm)' --massless b,mu --narrow --sqrt-s 600 {MASSES} --set mass.t=173 \
         --precision 3e-3 --histogram 'cos_theta_star(mu+, vm, b): [-1, -0.5, 0.2, 1]'"
    ));
    // dΓ/dc ∝ 3/4 F₀ (1 - c²) + 3/8 (1 - F₀) (1 - c)²
    let longitudinal = 1.0 / (1.0 + 2.0 * (W_MASS / 173.0).powi(2));
    let up_to = |c: f64| {
        longitudinal * (3.0 * c - c.powi(3)) / 4.0 - (1.0 - longitudinal) * (1.0 - c).powi(3) / 8.0
    };
    assert_shares(
        &result,
        0,
        &[(-1.0, -0.5), (-0.5, 0.2), (0.2, 1.0)].map(|(low, high)| up_to(high) - up_to(low)),
    );
}

#[test]
fn the_angles_of_collins_and_soper_obey_lam_and_tung() {
    let result = Folder::new().json(&format!(
        "xsec 'e+ e- > z a, z > mu+ mu-' --narrow --sqrt-s 400 {MASSES} --cut '99.9 < pt(a) < 100.1' --precision 2e-3 \
         --histogram 'abs(cos_theta_cs(mu-, mu+)): 2 0 1' --histogram 'cos(2 * phi_cs(mu-, mu+)): 2 -1 1'"
    ));
    // A₀ = A₂ = pt² / (pt² + m²), in 1 + c² + A₀ (1 - 3 c²) / 2 + A₂ (1 - c²) cos 2φ / 2.
    let coefficient = 1.0 / (1.0 + (Z_MASS / 100.0).powi(2));
    let central = 13.0 / 32.0 + 9.0 / 64.0 * coefficient;
    assert_shares(&result, 0, &[central, 1.0 - central]);
    assert_shares(&result, 1, &by_sign_of_cos_2phi(coefficient / 4.0));
}

#[test]
fn the_decay_planes_of_a_scalar_are_correlated() {
    let result = Folder::new().json(&format!(
        "xsec 'e+ e- > z h, (h > z z, z > mu+ mu-, z > u u~)' --narrow --sqrt-s 500 {MASSES} --set mass.h=190 \
         --set width.h=auto --precision 3e-3 --histogram 'cos(2 * phi_planes(mu-, mu+, u, u~)): 2 -1 1'"
    ));
    // The longitudinal amplitude is x = p₁·p₂ / m² times each transverse one, and b = 1 / (2 (x² + 2)).
    let longitudinal = 0.5 * (190.0 / Z_MASS).powi(2) - 1.0;
    assert_shares(
        &result,
        0,
        &by_sign_of_cos_2phi(0.5 / (longitudinal.powi(2) + 2.0)),
    );
}

#[test]
fn arithmetic_serves_in_cuts_and_scales() {
    let folder = Folder::new();
    // Only these cuts keep the integral finite.
    let photons = |cut: &str| {
        folder.json(&format!(
            "xsec 'e+ e- > a a' --massless e --sqrt-s 100 --precision 3e-3 --cut '{cut}'"
        ))
    };
    let plain = photons("pt(a) > 20");
    assert_agree(&photons("pt(a) / m(a, a) > 0.2"), &plain);
    assert_agree(&photons("pt(a) > 0.4 * E(a)"), &plain);
    folder.fails(
        "xsec 'e+ e- > a a' --massless e --sqrt-s 100 --cut 'pt(a) / m(a, a) < 0.2'",
        2,
        &["diverges"],
    );

    let line = "xsec 'u u~ > t t~' --sqrt-s 500 --scale";
    let [built, named] = ["sqrt(m(t)^2 + pt(t)^2) * (1 + 1)", "2*mt(t)"]
        .map(|scale| number(&folder.json(&format!("{line} '{scale}'"))["sigma_fb"]));
    assert!((built / named - 1.0).abs() < 1e-9);
    folder.fails(&format!("{line} 'pt(t) / m(t)'"), 2, &["in GeV"]);
    folder.fails(
        &format!("{line} 'pt(t) + eta(t)'"),
        2,
        &["units do not fit"],
    );
}

#[test]
fn two_axes_project_on_each_and_pair_the_values_of_one_particle() {
    let folder = Folder::new();
    let (x, y) = ("cos_theta(w): [-1 0 0.9 1]", "pt(w): 2 0 100");
    let line = format!(
        "xsec 'e+ e- > w+ w-' --sqrt-s 250 --precision 1e-2 --histogram '{x}; {y}' --histogram '{x}' --histogram '{y}' \
         --histogram '{x}; pz(w): [-200, 0, 200]' --reweight 'z: mass.z=92'"
    );
    for job in 1..=2 {
        folder.run(&format!("{line} --job {job}/2 -o {job}.json"));
    }
    let merged = folder.json("merge 1.json 2.json -o all.csv -o all.yoda -o all.svg");
    for histograms in [&merged["histograms"], &merged["weights"][0]["histograms"]] {
        let [both, of_x, of_y, with_pz] = [0, 1, 2, 3].map(|at| sigmas(&histograms[at]));
        let rows = both.chunks(2).map(|row| row[0] + row[1]);
        let columns = (0..2).map(|column| both.iter().skip(column).step_by(2).sum());
        for (sum, own) in rows.chain(columns).zip(of_x.iter().chain(&of_y)) {
            assert!((sum / own - 1.0).abs() < 1e-12);
        }
        assert_eq!(
            Vec::from_iter(with_pz.iter().map(|own| *own > 0.0)),
            [true, false, false, true, false, true]
        );
    }
    let (table, yoda) = (folder.text("all.csv"), folder.text("all.yoda"));
    assert!(table.lines().all(|row| row.split(',').count() == 14));
    assert!(
        table
            .lines()
            .nth(2)
            .unwrap()
            .ends_with("\"pt(w)\",\"GeV\",50.0,100.0,\"nominal\"")
    );
    assert_eq!(yoda.matches("BEGIN YODA_HISTO2D").count(), 4);
    assert!(folder.text("all.svg").contains("d²σ / dx dy [fb / GeV]"));

    folder.run(
        &line
            .replace("-200, 0", "-200, 1")
            .replace("--reweight", "--seed 2 -o other.json --reweight"),
    );
    folder.fails("merge 1.json other.json -o x.json", 2, &["histograms"]);
    for (histogram, cause) in [
        ("pt(w): [0, 2, 1]", "must rise"),
        ("pt(w): [1]", "1 to 10000 bins"),
        ("pt(w): [0, 1] log", "above zero"),
        ("pt(w): [0, 1", "`]`"),
        ("pt(w): 0, 1, 5", "brackets"),
        ("pt(w): 200 0 1; E(w): 200 0 1", "both its axes"),
        ("pt(w): 2 0 1; E(w): 2 0 1; m(w): 2 0 1", "two axes"),
        ("pt(w): 2 0 1; E(h): 2 0 1", "matches no"),
    ] {
        folder.fails(
            &format!("xsec 'e+ e- > w+ w-' --sqrt-s 250 --histogram '{histogram}'"),
            2,
            &[cause],
        );
    }
}
