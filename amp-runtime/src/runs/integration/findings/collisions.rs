//! Whether a list of collisions is too coarse for a narrow resonance.

use super::survey::Survey;
use crate::message;
use crate::message::Setting;
use crate::note::{Note, Question};
use crate::runs::integration::peaks;

/// A spread that closes the gaps between the collisions of a usual list.
const SMOOTHING: f64 = 1e-3;

pub fn finding(survey: &Survey) -> Option<Note> {
    let collision = &survey.integrands[0].phase_space.collision;
    if survey.setup.beams.spread != [0.0; 2] || !collision.spectrum.as_ref()?.is_list() {
        return None;
    }
    let mut smooth = survey.setup.clone();
    smooth.beams.spread = [SMOOTHING; 2];
    let mut leaders = survey.leaders().into_iter();
    let integrand = leaders.find(|integrand| peaks::do_matter(&smooth, integrand))?;
    let (mass, percent) = (
        integrand.phase_space.collision.peaks[0].mass,
        100.0 * SMOOTHING,
    );
    let text = message!(
        "the resonance at {mass} GeV is narrow against the steps between the collisions of the beamstrahlung \
         list, which hit or miss it by chance; a ",
        Setting::Spread,
        " such as {percent} % smooths them"
    );
    Some(Note::warning(Question::Collisions, text))
}
