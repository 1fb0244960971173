//! What a reader of events must know of the beams.

use super::Beams;

/// How the incoming particles can differ from two nominal beams along the z axis, before they radiate.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Deviation {
    /// The relative energy spread of each beam.
    pub spread: [f64; 2],
    pub has_beamstrahlung: bool,
    /// In radians.
    pub crossing_angle: f64,
}

impl Deviation {
    pub fn of(beams: &Beams) -> Self {
        Self {
            spread: beams.spread,
            has_beamstrahlung: beams.beamstrahlung.is_some(),
            crossing_angle: beams.crossing_angle,
        }
    }

    pub fn largest_spread(self) -> f64 {
        self.spread[0].max(self.spread[1])
    }

    /// Whether the energies differ from event to event.
    pub fn varies(self) -> bool {
        self.largest_spread() > 0.0 || self.has_beamstrahlung
    }
}
