//! Checks a user's points, and brings them into lanes and into the frame that the kernels assume.

use super::Evaluator;
use crate::lanes::{Column, lanewise};
use crate::physics::kinematics::{self, Momenta, Momentum, add, boost, dot3, lane};

/// Of the total energy.
const TOLERANCE: f64 = 1e-8;

/// On failure gives the lane and what is wrong with it.
pub fn load(
    evaluator: &Evaluator,
    points: &[impl AsRef<[Momentum]>],
    momenta: &mut [Momenta],
) -> Result<(), (usize, String)> {
    if evaluator.physics.description.is_decay() {
        return load_decay(evaluator, points, momenta);
    }
    for (i, point) in points.iter().map(AsRef::as_ref).enumerate() {
        if point.len() != momenta.len() {
            return Err((
                i,
                format!(
                    "it has {} momenta, and the process has {} legs",
                    point.len(),
                    momenta.len()
                ),
            ));
        }
        store(momenta, i, point);
    }
    check(momenta, &evaluator.masses, points.len(), |leg| leg + 1)?;
    for (i, point) in points.iter().map(AsRef::as_ref).enumerate() {
        let is_along =
            |[_, px, py, pz]: Momentum, sign: f64| px == 0.0 && py == 0.0 && sign * pz >= 0.0;
        let aligned = is_along(point[0], 1.0) && is_along(point[1], -1.0);
        if !aligned && evaluator.physics.description.amplitudes.aligned_beams {
            store(momenta, i, &aligned_with_z(point, &evaluator.masses));
        }
    }
    momenta[2..].iter_mut().for_each(Evaluator::move_off_axis);
    if !evaluator.physics.description.amplitudes.aligned_beams {
        momenta[..2].iter_mut().for_each(Evaluator::move_off_axis);
    }
    Ok(())
}

/// The spectator gets no momentum, and the parent comes to rest.
fn load_decay(
    evaluator: &Evaluator,
    points: &[impl AsRef<[Momentum]>],
    momenta: &mut [Momenta],
) -> Result<(), (usize, String)> {
    let (legs, masses) = (momenta.len() - 1, &evaluator.masses);
    let mut padded = Vec::new();
    for (i, point) in points.iter().map(AsRef::as_ref).enumerate() {
        if point.len() != legs {
            return Err((
                i,
                format!(
                    "it has {} momenta, and the decay has {legs} legs",
                    point.len()
                ),
            ));
        }
        padded.push([&point[..1], &[[0.0; 4]], &point[1..]].concat());
        store(momenta, i, &padded[i]);
    }
    check(momenta, masses, points.len(), |leg| leg.max(1))?;
    if masses[0] == 0.0 {
        return Err((0, "a massless particle has no rest frame".into()));
    }
    for (i, point) in padded.iter().enumerate() {
        let mut at_rest: Vec<Momentum> = point
            .iter()
            .map(|p| boost(*p, point[0], masses[0], -1.0))
            .collect();
        at_rest[0] = [masses[0], 0.0, 0.0, 0.0];
        store(momenta, i, &at_rest);
    }
    momenta[2..].iter_mut().for_each(Evaluator::move_off_axis);
    Ok(())
}

pub fn store(momenta: &mut [Momenta], i: usize, point: &[Momentum]) {
    for (columns, p) in momenta.iter_mut().zip(point) {
        columns
            .iter_mut()
            .zip(p)
            .for_each(|(column, value)| column[i] = *value);
    }
}

/// `number` gives a leg the number that it has in the process line.
fn check(
    momenta: &[Momenta],
    masses: &[f64],
    count: usize,
    number: fn(usize) -> usize,
) -> Result<(), (usize, String)> {
    let (first, second) = (&momenta[0][0], &momenta[1][0]);
    let offender = |error: &Column| {
        (0..count).find(|i| !(0.0..TOLERANCE * (first[*i] + second[*i])).contains(&error[*i].abs()))
    };
    for (leg, (p, mass)) in momenta.iter().zip(masses).enumerate() {
        let error = lanewise!(|i| p[0][i] - (dot3(lane(p, i), lane(p, i)) + mass * mass).sqrt());
        if let Some(i) = offender(&error) {
            let (number, energy) = (number(leg), p[0][i]);
            return Err((
                i,
                format!(
                    "leg {number} is off shell: its energy is {energy} GeV, and a mass of {mass} GeV needs {}",
                    energy - error[i]
                ),
            ));
        }
    }
    for (k, name) in ["E", "px", "py", "pz"].into_iter().enumerate() {
        let error = momenta
            .iter()
            .enumerate()
            .fold(Column::ZERO, |sum, (leg, p)| {
                let (sign, component) = (if leg < 2 { -1.0 } else { 1.0 }, &p[k]);
                lanewise!(|i| sum[i] + sign * component[i])
            });
        if let Some(i) = offender(&error) {
            return Err((
                i,
                format!(
                    "momentum is not conserved: {name} changes by {:e} GeV",
                    error[i]
                ),
            ));
        }
    }
    Ok(())
}

/// The point in the centre-of-mass frame, turned by the smallest angle that puts the first beam along +z.
fn aligned_with_z(point: &[Momentum], masses: &[f64]) -> Vec<Momentum> {
    let total = add(point[0], point[1]);
    let mut point: Vec<Momentum> = point
        .iter()
        .map(|p| boost(*p, total, kinematics::mass(total), -1.0))
        .collect();
    let [_, x, y, z] = point[0];
    let (sin_theta, cos_theta) = x.hypot(y).atan2(z).sin_cos();
    let (sin_phi, cos_phi) = y.atan2(x).sin_cos();
    for (leg, p) in point.iter_mut().enumerate() {
        // About z by -φ, about y by -θ, and about z by φ.
        let [_, px, py, pz] = *p;
        let radial = cos_phi * px + sin_phi * py;
        let across = cos_phi * py - sin_phi * px;
        let along = cos_theta * radial - sin_theta * pz;
        let z = sin_theta * radial + cos_theta * pz;
        let (x, y) = if leg < 2 {
            (0.0, 0.0)
        } else {
            (
                cos_phi * along - sin_phi * across,
                sin_phi * along + cos_phi * across,
            )
        };
        *p = [
            (x * x + y * y + z * z + masses[leg] * masses[leg]).sqrt(),
            x,
            y,
            z,
        ];
    }
    point
}
