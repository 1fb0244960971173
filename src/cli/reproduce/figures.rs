//! The five figures of section 5, and the line shape of the W.

use super::Laboratory;
use super::tables::{BORN, RADIATIVE, RESONANT, RESONANT_RADIATIVE, percent_off, zero_width};
use amp_runtime::Result;
use amp_runtime::analysis::histogram::Distribution;
use amp_runtime::files::output::{Curve, Figure, Point};
use amp_runtime::runs::integration::CrossSection;
use amp_runtime::runs::setup::Setup;
use serde::Serialize;

const ENERGIES: [f64; 24] = [
    150., 155., 160., 162., 165., 170., 175., 180., 190., 200., 215., 230., 250., 280., 320., 360.,
    420., 500., 620., 780., 1000., 1250., 1600., 2000.,
];
const HARD: &[&str] = &["E(a) > 1"];
/// The precision of a point of a curve, over that of the tables.
const COARSE: f64 = 3.0;
const CONE: &str = "5 deg";

/// The mean of the mass of the muon and its neutrino between 70 and 90 GeV, against that without a photon.
#[derive(Serialize)]
pub struct Shift {
    pub label: String,
    pub mean_gev: f64,
    pub shift_mev: f64,
}

type Captioned = (String, Figure);

fn histogram(laboratory: &mut Laboratory, mut setup: Setup, bins: &str) -> Result<Distribution> {
    setup.histograms = vec![bins.parse()?];
    Ok(laboratory.integrate(&setup, 0.7)?.histograms.swap_remove(0))
}

pub fn all(laboratory: &mut Laboratory) -> Result<(Vec<Captioned>, Vec<Shift>)> {
    let mut scans = [const { Vec::new() }; 5];
    for (done, sqrt_s) in ENERGIES.into_iter().enumerate() {
        laboratory.progress("scans", done, ENERGIES.len());
        for (scan, (process, cuts)) in scans.iter_mut().zip([
            (BORN, &[][..]),
            (RESONANT, &[]),
            (RADIATIVE, HARD),
            (RESONANT_RADIATIVE, HARD),
        ]) {
            scan.push(laboratory.integrate(&laboratory.setup(process, sqrt_s, cuts)?, COARSE)?);
        }
        if sqrt_s > 161.0 {
            scans[4].push(laboratory.integrate(&zero_width(laboratory, sqrt_s)?, COARSE)?);
        }
    }
    let scan = |title: &str, curves: &[(&str, usize)]| {
        let mut figure = Figure::of_scans(
            title,
            curves
                .iter()
                .map(|(label, k)| Curve::of_scan(label, &scans[*k]))
                .collect(),
        );
        (figure.x.logarithmic, figure.y.logarithmic) = (true, false);
        figure
    };
    let deviation = |label: &str, approximate: usize, full: usize| {
        let point = |(ours, all): (&CrossSection, &CrossSection)| {
            let (percent, error) = percent_off(ours, all);
            Point {
                x: all.sqrt_s,
                y: percent,
                error,
            }
        };
        let pairs = scans[approximate]
            .iter()
            .rev()
            .zip(scans[full].iter().rev());
        Curve::through(
            label,
            pairs
                .filter(|(_, all)| all.sqrt_s >= 165.0)
                .map(point)
                .collect(),
        )
    };
    let curves = vec![
        deviation("double-resonant", 1, 0),
        deviation("double-resonant, with a photon", 3, 2),
        deviation("zero width", 4, 0),
    ];
    let mut deviations = Figure::of_scans("The approximations against all diagrams", curves);
    deviations.y.label = "deviation [%]".into();
    (deviations.x.logarithmic, deviations.y.logarithmic) = (true, false);
    laboratory.progress("histograms", 0, 1);
    let spectrum = |laboratory: &mut Laboratory, sqrt_s: f64| {
        histogram(
            laboratory,
            laboratory.setup(RADIATIVE, sqrt_s, HARD)?,
            "E(a): 46 1 70",
        )
    };
    let spectra = [spectrum(laboratory, 189.0)?, spectrum(laboratory, 500.0)?];
    let mass = |laboratory: &mut Laboratory, process: &str, cuts: &[&str]| {
        histogram(
            laboratory,
            laboratory.setup(process, 189.0, cuts)?,
            "m2(u, d~): 70 5000 7800",
        )
    };
    let masses = [
        mass(laboratory, BORN, &[])?,
        mass(laboratory, RADIATIVE, HARD)?,
    ];
    let overlay = |title: &str, labels: [&str; 2], [a, b]: &[Distribution; 2]| {
        Figure::of_histograms(title, &[(labels[0].into(), a), (labels[1].into(), b)])
    };
    let ([shape, change], shifts) = line_shape(laboratory)?;
    let (born, radiative) = ("e⁺e⁻ → u d̄ μ⁻ ν̄", "e⁺e⁻ → u d̄ μ⁻ ν̄ γ");
    let figures = [
        (
            "Figure 2. The total cross sections.",
            scan(born, &[("no photon", 0), ("with a photon above 1 GeV", 2)]),
        ),
        (
            "Figure 3. The lowest order and its two approximations.",
            scan(
                born,
                &[
                    ("all diagrams", 0),
                    ("double-resonant", 1),
                    ("zero width", 4),
                ],
            ),
        ),
        (
            "Figure 4. Radiation above 1 GeV and its approximation.",
            scan(radiative, &[("all diagrams", 2), ("double-resonant", 3)]),
        ),
        ("The ratios within Figures 3 and 4.", deviations),
        (
            "Figure 5. The photon spectra.",
            overlay(radiative, ["189 GeV", "500 GeV"], &spectra),
        ),
        (
            "Figure 6. The squared mass of the quark pair at 189 GeV.",
            overlay(born, ["no photon", "with a photon above 1 GeV"], &masses),
        ),
        (
            "The W line shape at 189 GeV. Each curve has unit area.",
            shape,
        ),
        ("What radiation does to that line shape.", change),
    ];
    Ok((
        figures
            .into_iter()
            .map(|(caption, figure)| (caption.to_owned(), figure))
            .collect(),
        shifts,
    ))
}

fn line_shape(laboratory: &mut Laboratory) -> Result<([Figure; 2], Vec<Shift>)> {
    let bare = laboratory.setup(RADIATIVE, 189.0, &["E(a) > 0.1"])?;
    let mut recombined = bare.clone();
    recombined.recombination = Some(CONE.parse()?);
    let cases = [
        ("no photon".to_owned(), laboratory.setup(BORN, 189.0, &[])?),
        ("photon above 0.1 GeV, bare muon".to_owned(), bare),
        (format!("the same, recombined within {CONE}"), recombined),
    ];
    let (mut shapes, mut shifts) = (Vec::new(), Vec::<Shift>::new());
    for (label, setup) in cases {
        let mut shape = histogram(laboratory, setup, "m(mu-, vm~): 40 70 90")?;
        let area: f64 = shape.bins.iter().map(|bin| bin.sigma_fb).sum();
        shape.bins.iter_mut().for_each(|bin| {
            (bin.sigma_fb, bin.error_fb) = (bin.sigma_fb / area, bin.error_fb / area)
        });
        let mean_gev = shape
            .edges
            .windows(2)
            .zip(&shape.bins)
            .map(|(edges, bin)| 0.5 * (edges[0] + edges[1]) * bin.sigma_fb)
            .sum::<f64>();
        shifts.push(Shift {
            label: label.clone(),
            mean_gev,
            shift_mev: shifts
                .first()
                .map_or(0.0, |first| 1e3 * (mean_gev - first.mean_gev)),
        });
        shapes.push((label, shape));
    }
    let mut figure = Figure::of_histograms(
        "The W line shape in e⁺e⁻ → u d̄ μ⁻ ν̄ (γ) at 189 GeV",
        &shapes
            .iter()
            .map(|(label, shape)| (label.clone(), shape))
            .collect::<Vec<_>>(),
    );
    figure.x.label = "m(μ, ν) [GeV]".into();
    figure.y.label = "(1 / σ) dσ / dm [1 / GeV]".into();
    let less_born = |(label, shape): &(String, Distribution)| {
        let mut change = shape.clone();
        for (bin, born) in change.bins.iter_mut().zip(&shapes[0].1.bins) {
            (bin.sigma_fb, bin.error_fb) = (
                bin.sigma_fb - born.sigma_fb,
                bin.error_fb.hypot(born.error_fb),
            );
        }
        Curve::of_histogram(label, &change)
    };
    let labels = [figure.x.label.clone(), "difference [1 / GeV]".into()];
    let curves = shapes[1..].iter().map(less_born).collect();
    let change = Figure::new("The line shape less that without a photon", labels, curves);
    Ok(([figure, change], shifts))
}
