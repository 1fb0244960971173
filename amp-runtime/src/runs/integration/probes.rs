//! Finds out from a run's own points whether its choice of parameters harms it.
//!
//! Each probe evaluates the matrix element M′ of other parameters at points with the weights w,
//! and so estimates the relative change of the cross section, Σ w (M′/M - 1) / Σ w.

use super::Integrand;
use super::journal::Stage;
use crate::error::Result;
use crate::lanes::random::{Purpose, Stream};
use crate::lanes::{Mask, first_lanes, lanes};
use crate::physics::amplitude::Evaluator;
use crate::physics::invariants::{Invariants, Wanted};
use crate::physics::kinematics::Momenta;
use crate::physics::parameters::{Parameters, Physics, THOMSON_ALPHA_INV, WidthScheme};
use crate::sampling::phase_space::Row;
use amp_process::{Line, Spin};

/// Of each term. More would resolve smaller changes, at the cost of that many points.
const POINTS: usize = 2048;
/// A change counts only by what exceeds this many of its standard deviations.
const SIGNIFICANCE: f64 = 2.0;
/// Sound schemes differ by up to about Γ/m.
const SCHEME_TOLERANCE: f64 = 0.03;
/// A photon is far below the Z scale if √|q²| is less than this share of the Z mass.
const LOW_SCALE: f64 = 0.2;
/// The change from α(0) in those photons that is worth a warning.
const PHOTON_TOLERANCE: f64 = 0.02;
/// Within these shares sin²θ counts as that of the masses, and α as α(0). Cards round them by less.
const SAME_ANGLE: f64 = 1e-4;
const SAME_ALPHA: f64 = 1e-3;

/// A warning. Its `kind` is the same at every energy of a scan.
pub struct Finding {
    pub kind: &'static str,
    pub text: String,
}

/// `integrands` are those of the stage's terms.
pub fn findings(integrands: &mut [Integrand], stage: &Stage) -> Result<Vec<Finding>> {
    if integrands[0].evaluator.physics.description.ufo.is_some() {
        return Ok(Vec::from_iter(spoiled_ward_identity(integrands, stage)?));
    }
    Ok([
        spoiled_cancellation(integrands, stage)?,
        low_photons(integrands, stage)?,
    ]
    .into_iter()
    .flatten()
    .collect())
}

/// Against the complex-mass scheme, which keeps every gauge cancellation.
fn spoiled_cancellation(integrands: &mut [Integrand], stage: &Stage) -> Result<Option<Finding>> {
    let physics = integrands[0].evaluator.physics.clone();
    let mut sound = physics.parameters.clone();
    sound.set("alpha_inv", 1.0 / physics.alpha())?;
    if physics.scheme() == WidthScheme::Running {
        for species in ["w", "z"] {
            let particle = physics.species(species);
            let (mass, width) = (physics.mass(particle), physics.width(particle));
            sound.set(&format!("mass.{species}"), mass / (width / mass).hypot(1.0))?;
        }
    }
    for change in [
        "width_scheme=complex",
        "sin2_theta_w=none",
        "alpha_qed_inv=none",
    ] {
        sound.assign(change)?;
    }
    let on_shell =
        1.0 - (physics.mass(physics.species("w")) / physics.mass(physics.species("z"))).powi(2);
    let angle_shift = (physics.sin2_theta_w() / on_shell - 1.0).abs();
    let photon_shift = (physics.alpha_qed() / physics.alpha() - 1.0).abs();
    let causes = [
        (physics.scheme() != WidthScheme::Complex)
            .then(|| format!("width_scheme={}", physics.scheme().name())),
        (angle_shift > SAME_ANGLE).then(|| "sin2_theta_w".to_owned()),
        (photon_shift > 0.0).then(|| "alpha_qed_inv".to_owned()),
    ];
    let causes: Vec<String> = causes.into_iter().flatten().collect();
    if causes.is_empty() {
        return Ok(None);
    }
    let has_gauge_structure = |physics: &Physics| {
        let description = &physics.description;
        let internal = description
            .lines
            .iter()
            .map(|line| &description.particles[line.particle]);
        internal.chain(description.external()).any(|particle| {
            particle.unstable && (particle.charge != 0 || particle.spin == Spin::Vector)
        })
    };
    let Some(change) = change(integrands, stage, &sound, has_gauge_structure, |_, _| {
        Mask::MAX
    }) else {
        return Ok(None);
    };
    // Other couplings change a cross section in the ordinary way too, once for each vertex.
    let vertices = integrands
        .iter()
        .map(|integrand| integrand.evaluator.masses.len() - 2)
        .max()
        .unwrap_or(0);
    let ordinary =
        (1.0 + SCHEME_TOLERANCE) * (1.0 + 2.0 * angle_shift + photon_shift).powi(vertices as i32);
    let is_spoiled = !(1.0 / ordinary..ordinary).contains(&(1.0 + change.certain()));
    Ok(is_spoiled.then(|| Finding {
        kind: "gauge",
        text: format!(
            "{} spoils a gauge cancellation in this run: the result is {} that of the complex-mass scheme, \
             which keeps them all. --set width_scheme=complex gives that, with one alpha and no sin2_theta_w",
            causes.join(" or "),
            comparison(1.0 / (1.0 + change.value)),
        ),
    }))
}

/// For a UFO model, against the fixed-width scheme, which keeps the photon's Ward identity.
fn spoiled_ward_identity(integrands: &mut [Integrand], stage: &Stage) -> Result<Option<Finding>> {
    let physics = &integrands[0].evaluator.physics;
    let (scheme, mut fixed) = (physics.scheme(), physics.parameters.clone());
    fixed.assign("width_scheme=fixed")?;
    let is_affected = |physics: &Physics| {
        !physics.keeps_ward_identity() && photon_lines(physics).next().is_some()
    };
    let change = change(integrands, stage, &fixed, is_affected, |_, _| Mask::MAX);
    Ok(change.filter(|change| change.certain().abs() > SCHEME_TOLERANCE).map(|change| Finding {
        kind: "gauge",
        text: format!(
            "width_scheme={} spoils a gauge cancellation in this run: the result is {} that with \
             --set width_scheme=fixed, which keeps the photon's Ward identity",
            scheme.name(),
            comparison(1.0 / (1.0 + change.value)),
        ),
    }))
}

fn comparison(ratio: f64) -> String {
    match ratio {
        ..1.0 => format!("about {:.0} % below", 100.0 * (1.0 - ratio)),
        ..2.0 => format!("about {:.0} % above", 100.0 * (ratio - 1.0)),
        ..100.0 => format!("about {ratio:.0} times"),
        _ => "more than 100 times".to_owned(),
    }
}

/// Against α(0), at the points where an internal photon has a small virtuality.
fn low_photons(integrands: &mut [Integrand], stage: &Stage) -> Result<Option<Finding>> {
    let physics = &integrands[0].evaluator.physics;
    let alpha_inv = 1.0 / physics.alpha_qed();
    if (alpha_inv / THOMSON_ALPHA_INV - 1.0).abs() < SAME_ALPHA {
        return Ok(None);
    }
    let mut thomson = physics.parameters.clone();
    thomson.set("alpha_photon_inv", 1.0 / physics.alpha_photon())?;
    thomson.set("alpha_qed_inv", THOMSON_ALPHA_INV)?;
    let has_photons = |physics: &Physics| photon_lines(physics).next().is_some();
    let change = change(integrands, stage, &thomson, has_photons, has_low_photon);
    Ok(change.filter(|change| change.certain().abs() > PHOTON_TOLERANCE).map(|change| Finding {
        kind: "photons",
        text: format!(
            "photons far below the Z scale carry this cross section, and couple with alpha = 1/{alpha_inv:.1}: \
             the result is {} that with alpha(0). --params low-energy gives alpha(0) to every photon",
            comparison(1.0 / (1.0 + change.value)),
        ),
    }))
}

fn photon_lines(physics: &Physics) -> impl Iterator<Item = Line> {
    let description = &physics.description;
    description
        .lines
        .iter()
        .copied()
        .filter(|line| description.particles[line.particle].is_photon())
}

fn has_low_photon(physics: &Physics, momenta: &[Momenta]) -> Mask {
    let all = physics.description.final_legs();
    let mut wanted = Wanted::default();
    for line in photon_lines(physics) {
        if line.is_timelike() {
            wanted.masses.push(line.legs)
        } else {
            wanted.transfers.push(all & !line.legs)
        }
    }
    let mut invariants = Invariants::new(&physics.leg_masses());
    invariants.measure(momenta, &wanted);
    let scale = LOW_SCALE * physics.standard_mass("z");
    let timelike = wanted
        .masses
        .iter()
        .map(|set| invariants.mass[*set].between(-1.0, scale));
    let spacelike = wanted
        .transfers
        .iter()
        .map(|set| invariants.transfer[*set].between(-scale * scale, scale * scale));
    timelike.chain(spacelike).fold(0, |any, own| any | own)
}

/// Relative to the cross section.
#[derive(Default)]
struct Change {
    value: f64,
    error: f64,
}

impl Change {
    /// The part that is no fluctuation.
    fn certain(&self) -> f64 {
        (self.value.abs() - SIGNIFICANCE * self.error)
            .max(0.0)
            .copysign(self.value)
    }
}

/// What other parameters do in the terms that are `affected`, at the points in the `region`.
/// Nothing if a process does not take those parameters.
fn change(
    integrands: &mut [Integrand],
    stage: &Stage,
    other: &Parameters,
    affected: impl Fn(&Physics) -> bool,
    region: impl Fn(&Physics, &[Momenta]) -> Mask,
) -> Option<Change> {
    let total = stage.estimate().value;
    let mut change = Change::default();
    for (term, integrand) in integrands.iter_mut().enumerate() {
        let share = stage.estimate_of(term).value / total;
        let own = &integrand.evaluator;
        if !share.is_normal() || !affected(&own.physics) {
            continue;
        }
        let physics = own.physics.with(other).ok()?;
        let mut evaluator = Evaluator::new(physics, own.polarisation, own.simd()).ok()?;
        evaluator.masses.eq(&own.masses).then_some(())?;
        // Each weight, with its relative change.
        let mut points: Vec<(f64, f64)> = Vec::new();
        let mut stream = Stream::new(0, Purpose::Training { term }, u64::MAX);
        integrand.sample(
            &stage.training[term].sampler,
            &mut stream,
            POINTS,
            |column| {
                let (momenta, count) = (column.points.momenta(), column.points.len);
                let (squares, inside) = (
                    evaluator.squared(momenta, count),
                    region(&evaluator.physics, momenta),
                );
                for i in lanes(first_lanes(count)) {
                    let ratio = if inside >> i & 1 == 1 {
                        squares[i] / column.points[Row::Square][i]
                    } else {
                        1.0
                    };
                    points.push((column.points[Row::Weight][i], ratio - 1.0));
                }
            },
        );
        points.retain(|(weight, shift)| (weight * shift).is_finite());
        let sum: f64 = points.iter().map(|(weight, _)| weight).sum();
        let mean = points
            .iter()
            .map(|(weight, shift)| weight * shift)
            .sum::<f64>()
            / sum;
        let squares: f64 = points
            .iter()
            .map(|(weight, shift)| (weight * (shift - mean)).powi(2))
            .sum();
        if sum != 0.0 {
            change.value += share * mean;
            change.error = change.error.hypot(share * squares.sqrt() / sum);
        }
    }
    Some(change)
}
