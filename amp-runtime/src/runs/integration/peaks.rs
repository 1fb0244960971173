//! How much of a cross section lies on resonances that are narrow against the energies of the beams.

use super::integrand::Integrand;
use super::trial::trial;
use crate::physics::parameters::USUAL_REACH;
use crate::runs::setup::Setup;
use crate::sampling::phase_space::{Points, Row};

/// A smaller share of a cross section is lost in the error of most runs.
const NEGLIGIBLE: f64 = 1e-4;

/// Whether those peaks matter to the term of an integrand, with the beams of this set-up.
pub fn do_matter(setup: &Setup, integrand: &Integrand) -> bool {
    let peaks = &integrand.phase_space.collision.peaks;
    let on_peaks = |points: &Points| {
        let near = peaks.iter().map(|peak| {
            let reach = USUAL_REACH * peak.width;
            points[Row::SqrtS].between(peak.mass - reach, peak.mass + reach)
        });
        near.fold(0, |any, own| any | own)
    };
    let share = || {
        let part = trial(setup, integrand, on_peaks, |_| {}).ok()?;
        let whole = trial(setup, integrand, |_| !0, |_| {}).ok()?;
        Some(part.value / whole.value)
    };
    !peaks.is_empty() && share().is_some_and(|share| share > NEGLIGIBLE)
}
