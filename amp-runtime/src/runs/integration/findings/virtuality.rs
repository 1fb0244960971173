//! Whether the greatest virtuality of the photons from a beam decides the result.
//!
//! A photon acts as a real one up to about Q² = ŝ/4, the squared momentum of the hard process. So
//! the spectrum with that limit stands for all angles of the scattered lepton.

use super::survey::{Survey, certain};
use crate::lanes::{Column, first_lanes, lanes};
use crate::message;
use crate::message::Setting;
use crate::note::{Note, Question};
use crate::physics::beams::PhotonSource;
use crate::sampling::phase_space::{Points, Row};

/// The change with that limit which is worth a note. The limit itself is not known much better.
const TOLERANCE: f64 = 0.1;

pub fn finding(survey: &mut Survey) -> Option<Note> {
    let (beams, collision) = (
        &survey.setup.beams,
        &survey.integrands[0].phase_space.collision,
    );
    let machine = collision.outline.beams;
    let scattering = (0..2).filter(|beam| machine[*beam].scatters);
    let sources: Vec<(usize, PhotonSource)> = scattering
        .map(|beam| (beam, beams.photon_source(beam, machine[beam].mass)))
        .collect();
    let q2_max = sources.first()?.1.q2_max;
    let shifts = |points: &Points| {
        let mut shifts = Column::ZERO;
        for i in lanes(first_lanes(points.len)) {
            let ratio = |(beam, source): &(usize, PhotonSource)| {
                let (rest, q2_max) = (
                    points[Row::LOSS[*beam]][i],
                    points[Row::SqrtS][i].powi(2) / 4.0,
                );
                let inclusive = PhotonSource { q2_max, ..*source };
                inclusive.integral(1.0 - rest, rest) / source.integral(1.0 - rest, rest)
            };
            shifts[i] = sources.iter().map(ratio).product::<f64>() - 1.0;
        }
        shifts
    };
    let change = survey.mean(|_| Some(shifts));
    let percent = 100.0 * change.value.abs();
    let text = if certain(change) > TOLERANCE {
        message!(
            "the photons have Q² up to ",
            Setting::Q2Max,
            ", {q2_max} GeV², as with a veto on leptons that scatter \
             harder; with no veto the cross section is roughly {percent:.0} % larger"
        )
    } else if certain(change) < -TOLERANCE {
        message!(
            Setting::Q2Max,
            ", {q2_max} GeV², exceeds the scale of the hard process, where photons no longer \
             act as real ones; without those the cross section is roughly {percent:.0} % smaller"
        )
    } else {
        return None;
    };
    Some(Note::new(Question::Virtuality, text))
}
