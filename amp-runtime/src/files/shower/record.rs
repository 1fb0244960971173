//! The messages of `driver.py`.

use crate::files::formats::{Header, ShoweredParticle};
use crate::physics::beams::is_hadron;
use crate::runs::events::{Event, Particle, Role};
use std::slice::Iter;

/// The status in HepMC.
const BEAM: u8 = 4;

pub enum Record {
    Event {
        /// What the Les Houches file says of it.
        hard: Event,
        /// What merging multiplies its weights by.
        factor: f64,
        particles: Vec<ShoweredParticle>,
    },
    /// The weight of an event that the merging has vetoed.
    Vetoed(f64),
    /// The weight of an event that Pythia could not complete.
    Dropped(f64),
    /// Pythia has been asked for weights of its own.
    OwnWeights,
}

fn take<const N: usize>(numbers: &mut Iter<f64>) -> Option<[f64; N]> {
    let (first, rest) = numbers.as_slice().split_first_chunk()?;
    *numbers = rest.iter();
    Some(*first)
}

fn particle(numbers: &mut Iter<f64>) -> Option<ShoweredParticle> {
    let [pdg, status, colour, anticolour] = take(numbers)?;
    let (momentum, [mass], origin, [mothers]) = (
        take(numbers)?,
        take(numbers)?,
        take(numbers)?,
        take(numbers)?,
    );
    // Pythia counts from its entry for the whole event.
    let position = |number: &f64| (*number as usize).checked_sub(1);
    let mut particle = Particle {
        momentum,
        mass,
        ..Particle::plain(pdg as i32, Role::Final)
    };
    particle.set_colour_tag(0, colour as i32)?;
    particle.set_colour_tag(1, anticolour as i32)?;
    Some(ShoweredParticle {
        particle,
        status: status as u8,
        origin,
        mothers: numbers
            .take(mothers as usize)
            .filter_map(position)
            .collect(),
    })
}

fn event(numbers: &mut Iter<f64>, header: &Header) -> Option<Record> {
    let [factor, process, weight] = take(numbers)?;
    let other_weights = numbers.take(header.other_weights.len()).copied().collect();
    let [start, mu_f, mu_r, alpha_s] = take(numbers)?;
    let (partons, x, xf): ([f64; 2], _, _) = (take(numbers)?, take(numbers)?, take(numbers)?);
    let has_partons =
        header.has_boson_partons || header.beams.iter().any(|(pdg, _)| is_hadron(*pdg));
    let is_running = alpha_s.is_finite();
    let event = Event {
        term: header.term_of(process as usize).unwrap_or_default(),
        particles: partons
            .map(|pdg| Particle::plain(pdg as i32, Role::Beam))
            .into(),
        weight,
        other_weights,
        scale: if mu_f.is_finite() { mu_f } else { start },
        renormalisation_scale: is_running.then_some(mu_r),
        alpha_s: is_running.then_some(alpha_s),
        x: has_partons.then_some(x),
        xf: has_partons.then_some(xf),
    };
    let mut particles = Vec::new();
    while numbers.len() > 0 {
        particles.push(particle(numbers)?);
    }
    // Pythia has no beam in a decay, and HepMC takes the parent for one.
    if let Some(parent) = particles.first_mut().filter(|_| header.result.is_width) {
        parent.status = BEAM;
    }
    let mut mothers = particles.iter().flat_map(|own| &own.mothers);
    let is_sound = mothers.all(|mother| *mother < particles.len());
    is_sound.then_some(Record::Event {
        hard: event,
        factor,
        particles,
    })
}

impl Record {
    /// Nothing if the message is damaged.
    pub fn read(message: &[f64], header: &Header) -> Option<Self> {
        let numbers = &mut message.iter();
        match *numbers.next()? as u8 {
            1 => event(numbers, header),
            2 => numbers.next().copied().map(Self::Dropped),
            3 => Some(Self::OwnWeights),
            4 => numbers.next().copied().map(Self::Vetoed),
            _ => None,
        }
    }
}
