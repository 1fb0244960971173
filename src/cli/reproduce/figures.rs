//! The five figures of section 5, and the line shape of the W.

use super::Laboratory;
use super::tables::{BORN, RADIATIVE, RESONANT, RESONANT_RADIATIVE, percent_off, zero_width};
use crate::support::{Curve, Figure, Point};
use crate::{CrossSection, Distribution, Result, Setup};
use serde::Serialize;

const ENERGIES: [f64; 24] = [
    150., 155., 160., 162., 165., 170., 175., 180., 190., 200., 215., 230., 250., 280., 320., 360.,
    420., 500., 620., 780., 1000., 1250., 1600., 2000.,
];
const HARD: &[&str] = &["E(a) > 1"];
/// The precision of a point of a curve, over that of the tables.
const COARSE: f64 = 3.0;
/// The same for the integral of a histogram, whose bins each need their points.
const FINE: f64 = 0.7;
const CONE: &str = "5 deg";
/// In GeV. W pairs on shell need the first, and the approximations are compared from the second on.
const PAIR_THRESHOLD: f64 = 161.0;
const COMPARED_FROM: f64 = 165.0;
const BORN_TITLE: &str = "e⁺e⁻ → u d̄ μ⁻ ν̄";
const RADIATIVE_TITLE: &str = "e⁺e⁻ → u d̄ μ⁻ ν̄ γ";

/// The mean of the mass of the muon and its neutrino between 70 and 90 GeV, against that without a photon.
#[derive(Serialize)]
pub struct Shift {
    pub label: String,
    pub mean_gev: f64,
    pub shift_mev: f64,
}

pub type Captioned = (&'static str, Figure);

fn histogram(laboratory: &mut Laboratory, mut setup: Setup, bins: &str) -> Result<Distribution> {
    setup.histograms = vec![bins.parse()?];
    Ok(laboratory
        .integrate(&setup, FINE)?
        .histograms
        .swap_remove(0))
}

/// The cross sections at rising energies.
#[derive(Default)]
struct Scans {
    born: Vec<CrossSection>,
    resonant: Vec<CrossSection>,
    radiative: Vec<CrossSection>,
    resonant_radiative: Vec<CrossSection>,
    zero_width: Vec<CrossSection>,
}

impl Scans {
    fn compute(laboratory: &mut Laboratory) -> Result<Self> {
        let mut scans = Self::default();
        for (done, sqrt_s) in ENERGIES.into_iter().enumerate() {
            laboratory.progress("scans", done, ENERGIES.len());
            for (scan, process, cuts) in [
                (&mut scans.born, BORN, &[][..]),
                (&mut scans.resonant, RESONANT, &[]),
                (&mut scans.radiative, RADIATIVE, HARD),
                (&mut scans.resonant_radiative, RESONANT_RADIATIVE, HARD),
            ] {
                let setup = laboratory.setup(process, sqrt_s, cuts)?;
                scan.push(laboratory.integrate(&setup, COARSE)?);
            }
            if sqrt_s > PAIR_THRESHOLD {
                let setup = zero_width(laboratory, sqrt_s)?;
                scans.zero_width.push(laboratory.integrate(&setup, COARSE)?);
            }
        }
        Ok(scans)
    }

    fn figures(&self) -> [Captioned; 4] {
        let curve = Curve::of_scan;
        let totals = vec![
            curve("no photon", &self.born),
            curve("with a photon above 1 GeV", &self.radiative),
        ];
        let lowest_order = vec![
            curve("all diagrams", &self.born),
            curve("double-resonant", &self.resonant),
            curve("zero width", &self.zero_width),
        ];
        let radiation = vec![
            curve("all diagrams", &self.radiative),
            curve("double-resonant", &self.resonant_radiative),
        ];
        let deviations = vec![
            deviation("double-resonant", &self.resonant, &self.born),
            deviation(
                "double-resonant, with a photon",
                &self.resonant_radiative,
                &self.radiative,
            ),
            deviation("zero width", &self.zero_width, &self.born),
        ];
        let mut ratios = against_energy("The approximations against all diagrams", deviations);
        ratios.y.label = "deviation [%]".into();
        [
            (
                "Figure 2. The total cross sections.",
                against_energy(BORN_TITLE, totals),
            ),
            (
                "Figure 3. The lowest order and its two approximations.",
                against_energy(BORN_TITLE, lowest_order),
            ),
            (
                "Figure 4. Radiation above 1 GeV and its approximation.",
                against_energy(RADIATIVE_TITLE, radiation),
            ),
            ("The ratios within Figures 3 and 4.", ratios),
        ]
    }
}

fn against_energy(title: &str, curves: Vec<Curve>) -> Figure {
    let mut figure = Figure::of_scans(title, curves);
    (figure.x.logarithmic, figure.y.logarithmic) = (true, false);
    figure
}

/// In per cent. The two scans end at the same energy.
fn deviation(label: &str, approximate: &[CrossSection], full: &[CrossSection]) -> Curve {
    let point = |(ours, all): (&CrossSection, &CrossSection)| {
        let (percent, error) = percent_off(ours, all);
        Point {
            x: all.sqrt_s,
            y: percent,
            error,
        }
    };
    let pairs = approximate.iter().rev().zip(full.iter().rev());
    let compared = pairs.filter(|(_, all)| all.sqrt_s >= COMPARED_FROM);
    Curve::through(label, compared.map(point).collect())
}

fn distributions(laboratory: &mut Laboratory) -> Result<[Captioned; 2]> {
    let mut fill = |process: &str, sqrt_s: f64, cuts: &[&str], bins: &str| {
        histogram(laboratory, laboratory.setup(process, sqrt_s, cuts)?, bins)
    };
    let (energy, mass) = ("E(a): 46 1 70", "m2(u, d~): 70 5000 7800");
    let spectra = [
        ("189 GeV".into(), &fill(RADIATIVE, 189.0, HARD, energy)?),
        ("500 GeV".into(), &fill(RADIATIVE, 500.0, HARD, energy)?),
    ];
    let masses = [
        ("no photon".into(), &fill(BORN, 189.0, &[], mass)?),
        (
            "with a photon above 1 GeV".into(),
            &fill(RADIATIVE, 189.0, HARD, mass)?,
        ),
    ];
    Ok([
        (
            "Figure 5. The photon spectra.",
            Figure::of_histograms(RADIATIVE_TITLE, &spectra),
        ),
        (
            "Figure 6. The squared mass of the quark pair at 189 GeV.",
            Figure::of_histograms(BORN_TITLE, &masses),
        ),
    ])
}

pub fn all(laboratory: &mut Laboratory) -> Result<(Vec<Captioned>, Vec<Shift>)> {
    let mut figures = Vec::from(Scans::compute(laboratory)?.figures());
    laboratory.progress("histograms", 0, 1);
    figures.extend(distributions(laboratory)?);
    let ([shape, change], shifts) = line_shape(laboratory)?;
    figures.push((
        "The W line shape at 189 GeV. Each curve has unit area.",
        shape,
    ));
    figures.push(("What radiation does to that line shape.", change));
    Ok((figures, shifts))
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
    let (_, born_shape) = &shapes[0];
    let less_born = |(label, shape): &(String, Distribution)| {
        let mut change = shape.clone();
        for (bin, born) in change.bins.iter_mut().zip(&born_shape.bins) {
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
