//! The lines of an event that are no part of the hard process.

use super::record::{Particle, Role};

use crate::physics::kinematics::{Momenta, lane};
use crate::sampling::phase_space::{Points, Row};
use std::borrow::Cow;

/// A beam photon with less than this share of its beam's energy is below rounding, and is left out.
const LEAST_LOSS: f64 = 1e-14;

/// The parent of a decay, from its incoming leg.
pub fn at_rest(leg: Particle) -> Particle {
    Particle {
        role: Role::Parent,
        mother: None,
        momentum: [leg.mass, 0.0, 0.0, 0.0],
        colour: [leg.colour[1], leg.colour[0]],
        ..leg
    }
}

/// Those of a column of points, in the laboratory.
pub struct Machine<'a> {
    points: &'a Points,
    beams: Cow<'a, [Momenta]>,
    leptons: Cow<'a, [Momenta]>,
    photons: Cow<'a, [Momenta]>,
}

impl<'a> Machine<'a> {
    pub fn new(points: &'a Points) -> Self {
        Self {
            points,
            beams: points.beams(),
            leptons: points.scattered_leptons(),
            photons: points.beam_photons(),
        }
    }

    /// The most lines that [`Self::add_outgoing`] adds.
    pub fn outgoing(&self) -> usize {
        self.leptons.len() + self.photons.len()
    }

    /// The beam from which this incoming leg comes.
    pub fn beam(&self, beam: usize, i: usize, leg: Particle) -> Particle {
        let (points, own) = (self.points, self.points.outline.beams[beam]);
        if own.has_partons {
            return Particle {
                role: Role::Beam,
                mother: None,
                colour: [leg.colour[1], leg.colour[0]],
                ..leg
            };
        }
        let is_whole =
            points.outline.has_partons() || Row::LOSS.iter().all(|row| points[*row][i] == 0.0);
        Particle {
            pdg: own.pdg,
            role: Role::Beam,
            mother: None,
            momentum: if is_whole {
                leg.momentum
            } else {
                lane(&self.beams[beam], i)
            },
            mass: own.mass,
            helicity: leg.helicity.filter(|_| !own.scatters),
            colour: [leg.colour[1], leg.colour[0]],
            second_colour: leg.second_colour,
            lifetime: 0.0,
        }
    }

    /// The scattered leptons, and then the photons.
    pub fn add_outgoing(&self, i: usize, particles: &mut Vec<Particle>) {
        let outline = &self.points.outline;
        let scattered = (0..2).filter(|beam| outline.beams[*beam].scatters);
        for (beam, p) in scattered.zip(self.leptons.iter()) {
            particles.push(Particle {
                role: Role::ScatteredLepton,
                mother: Some(beam),
                momentum: lane(p, i),
                ..particles[beam]
            });
        }
        let first = particles.len();
        for momentum in self.photons.iter().map(|k| lane(k, i)) {
            let beam = usize::from(momentum[3] < 0.0);
            if momentum[0] > 0.5 * LEAST_LOSS * self.points[Row::LIGHT_CONE[beam]][i] {
                particles.push(Particle::photon(Role::BeamPhoton, Some(beam), momentum));
            }
        }
        if outline.has_wide_photons {
            particles[first..].sort_by(|a, b| b.momentum[0].total_cmp(&a.momentum[0]));
        }
    }
}
