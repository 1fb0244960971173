//! Tables 1 to 4, and the percentages in the text.

use super::Laboratory;
use crate::{CrossSection, Parameters, Result, Setup, Term};
use serde::{Deserialize, Serialize};

pub const BORN: &str = "e+ e- > u d~ mu- vm~";
pub const RADIATIVE: &str = "e+ e- > u d~ mu- vm~ a";
pub const RESONANT: &str = "e+ e- > w+ w- > u d~ mu- vm~";
pub const RESONANT_RADIATIVE: &str = "e+ e- > w+ w- > u d~ mu- vm~ a";

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Value {
    pub sigma_fb: f64,
    pub error_fb: f64,
}

impl Value {
    /// Our distance from another value, in standard deviations of the difference.
    pub fn pull(self, other: Self) -> f64 {
        (self.sigma_fb - other.sigma_fb) / self.error_fb.hypot(other.error_fb)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Row {
    pub table: u8,
    pub part: String,
    pub process: String,
    pub sqrt_s: f64,
    pub parameters: String,
    #[serde(default)]
    pub cuts: Vec<String>,
    pub cutoff: Option<f64>,
    pub photon_mass: Option<f64>,
    pub published: Value,
    /// By an independent program.
    pub recomputed: Value,
    #[serde(default)]
    pub ours: Value,
}

pub fn rows(laboratory: &mut Laboratory) -> Result<Vec<Row>> {
    let mut rows: Vec<Row> =
        serde_json::from_str(include_str!("../../../tests/data/paper-tables.json"))
            .expect("the built-in tables are valid");
    let total = rows.len();
    for (done, row) in rows.iter_mut().enumerate() {
        laboratory.progress("tables", done, total);
        let mut setup = laboratory.setup(
            &row.process,
            row.sqrt_s,
            &row.cuts.iter().map(String::as_str).collect::<Vec<_>>(),
        )?;
        setup.parameters = Parameters::preset(&row.parameters)?;
        if let Some((cutoff, photon_mass)) = row.cutoff.zip(row.photon_mass) {
            setup.terms = vec![Term::Soft {
                process: laboratory.process(&row.process)?,
                cutoff,
                photon_mass,
            }];
        }
        let result = laboratory.integrate(&setup, 1.0)?;
        row.ours = Value {
            sigma_fb: result.sigma_fb,
            error_fb: result.error_fb,
        };
    }
    Ok(rows)
}

/// Of the pulls against the recomputed values.
#[derive(Serialize)]
pub struct Pulls {
    pub count: usize,
    pub mean: f64,
    pub rms: f64,
    pub largest: f64,
}

pub fn pulls(rows: &[Row]) -> Pulls {
    let (pulls, count) = (
        rows.iter().map(|row| row.ours.pull(row.recomputed)),
        rows.len(),
    );
    let (mean, square) = (
        pulls.clone().sum::<f64>() / count as f64,
        pulls.clone().map(|pull| pull * pull).sum::<f64>() / count as f64,
    );
    Pulls {
        count,
        mean,
        rms: square.sqrt(),
        largest: pulls.map(f64::abs).fold(0.0, f64::max),
    }
}

/// On-shell W pairs times the branching ratios.
pub fn zero_width(laboratory: &Laboratory, sqrt_s: f64) -> Result<Setup> {
    let mut setup = laboratory.setup("e+ e- > w+ w-", sqrt_s, &[])?;
    setup.decays = vec!["w+ > u d~".parse()?, "w- > mu- vm~".parse()?];
    Ok(setup)
}

/// How far an approximation lies from all diagrams, in per cent of the latter.
#[derive(Serialize)]
pub struct Claim {
    pub approximation: &'static str,
    pub sqrt_s: f64,
    pub quoted: &'static str,
    pub percent: f64,
    pub error: f64,
}

pub fn claims(laboratory: &mut Laboratory) -> Result<Vec<Claim>> {
    const KINDS: [&str; 3] = ["double-resonant", "double-resonant, E(a) > 1", "zero width"];
    let quoted = [
        (0, 500.0, "0.5"),
        (0, 1000.0, "about 2"),
        (1, 500.0, "more than 1"),
        (1, 1000.0, "about 2"),
        (2, 165.0, "almost 18"),
        (2, 200.0, "4.3"),
        (2, 1000.0, "-4.5"),
    ];
    let mut claims = Vec::new();
    for (done, (kind, sqrt_s, text)) in quoted.into_iter().enumerate() {
        laboratory.progress("percentages", done, quoted.len());
        let (full, approximate) = match kind {
            0 => (
                laboratory.setup(BORN, sqrt_s, &[])?,
                laboratory.setup(RESONANT, sqrt_s, &[])?,
            ),
            1 => (
                laboratory.setup(RADIATIVE, sqrt_s, &["E(a) > 1"])?,
                laboratory.setup(RESONANT_RADIATIVE, sqrt_s, &["E(a) > 1"])?,
            ),
            _ => (
                laboratory.setup(BORN, sqrt_s, &[])?,
                zero_width(laboratory, sqrt_s)?,
            ),
        };
        let (full, approximate) = (
            laboratory.integrate(&full, 0.7)?,
            laboratory.integrate(&approximate, 0.7)?,
        );
        let (percent, error) = percent_off(&approximate, &full);
        claims.push(Claim {
            approximation: KINDS[kind],
            sqrt_s,
            quoted: text,
            percent,
            error,
        });
    }
    Ok(claims)
}

/// By how many per cent an approximation is larger, and the error of that.
pub fn percent_off(approximate: &CrossSection, full: &CrossSection) -> (f64, f64) {
    let ratio = approximate.sigma_fb / full.sigma_fb;
    (
        100.0 * (ratio - 1.0),
        100.0
            * ratio
            * (full.error_fb / full.sigma_fb).hypot(approximate.error_fb / approximate.sigma_fb),
    )
}
