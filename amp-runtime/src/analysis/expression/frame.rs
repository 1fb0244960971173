//! Angles in the rest frame of a pair a + b, which a boost without rotation reaches from the laboratory.
//!
//! | Axes | z | x |
//! |---|---|---|
//! | Helicity | The pair's flight, or else away from a third momentum | y × z, with y along (first beam) × z |
//! | Collins-Soper | Halves the angle between the first beam and the reversed second | Against the sum of the beams' directions, and so along the pair's pt |
//!
//! Collins and Soper, Phys. Rev. D 16 (1977) 2219. A direction is a momentum whose energy is not used.

use crate::lanes::math::angle;
use crate::physics::kinematics::{Momentum, TINY, add, boost, dot3, mass, scaled, subtract};

/// A vector that is this small against those that it was made of is rounding, and has no direction.
const ROUNDING: f64 = 1e-9;
const X_AXIS: Momentum = [0.0, 1.0, 0.0, 0.0];
const Y_AXIS: Momentum = [0.0, 0.0, 1.0, 0.0];

#[inline(always)]
pub fn cross(a: Momentum, b: Momentum) -> Momentum {
    [
        0.0,
        a[2] * b[3] - a[3] * b[2],
        a[3] * b[1] - a[1] * b[3],
        a[1] * b[2] - a[2] * b[1],
    ]
}

fn unit(p: Momentum) -> Momentum {
    scaled(1.0 / dot3(p, p).max(TINY).sqrt(), p)
}

/// That of a vector made of directions, or else the other.
fn unit_or(p: Momentum, other: Momentum) -> Momentum {
    unit(if dot3(p, p) > ROUNDING * ROUNDING {
        p
    } else {
        other
    })
}

/// The direction of p in the rest frame of a system.
fn seen_from(system: Momentum, p: Momentum) -> Momentum {
    unit(boost(
        p,
        system,
        mass(system).max(ROUNDING * system[0]),
        -1.0,
    ))
}

/// The same for light that goes along a beam.
fn beam_seen_from(system: Momentum, beam: Momentum) -> Momentum {
    let [_, x, y, z] = unit(beam);
    seen_from(system, [1.0, x, y, z])
}

/// The angle from x to a direction, about z, from -π to π. x need not be normal to z.
fn azimuth(direction: Momentum, x: Momentum, z: Momentum) -> f64 {
    let y = cross(z, x);
    let (sine, cosine) = (dot3(direction, y), dot3(direction, cross(y, z)));
    angle(sine.abs(), cosine).copysign(sine)
}

/// The direction of a in the rest frame of a + b.
pub struct Angles {
    pub cos_theta: f64,
    pub phi: f64,
}

impl Angles {
    fn about(a: Momentum, pair: Momentum, x: Momentum, z: Momentum) -> Self {
        let direction = seen_from(pair, a);
        Self {
            cos_theta: dot3(direction, z).clamp(-1.0, 1.0),
            phi: azimuth(direction, x, z),
        }
    }

    /// With a `recoil`, the pair's flight is that in the rest frame of all three. A pair at rest has the first beam
    /// for its axis, and one that flies along the beams has the y axis of the laboratory.
    pub fn of_helicity(a: Momentum, b: Momentum, recoil: Option<Momentum>, beam: Momentum) -> Self {
        let pair = add(a, b);
        let z = match recoil {
            Some(recoil) => scaled(-1.0, seen_from(pair, recoil)),
            None => unit_or(scaled(1.0 / pair[0], pair), beam),
        };
        let y = unit_or(cross(beam_seen_from(pair, beam), z), Y_AXIS);
        Self::about(a, pair, cross(y, z), z)
    }

    /// A pair with no pt has the x axis of the laboratory.
    pub fn of_collins_soper(a: Momentum, b: Momentum, beams: [Momentum; 2]) -> Self {
        let pair = add(a, b);
        let [first, second] = beams.map(|beam| beam_seen_from(pair, beam));
        let x = unit_or(scaled(-1.0, add(first, second)), X_AXIS);
        Self::about(a, pair, x, unit(subtract(first, second)))
    }
}

/// The azimuth of c less that of a, about the flight of a + b in the rest frame of all four.
pub fn between_planes([a, b, c, d]: [Momentum; 4]) -> f64 {
    let all = add(add(a, b), add(c, d));
    azimuth(
        seen_from(all, c),
        seen_from(all, a),
        seen_from(all, add(a, b)),
    )
}
