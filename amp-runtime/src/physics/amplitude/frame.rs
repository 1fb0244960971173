//! Checks a user's points, and brings them into lanes and into the frame that the kernels assume.

use super::Evaluator;
use crate::lanes::{Column, lanewise};
use crate::physics::kinematics::{self, Momenta, Momentum, add, boost, dot3, lane, set_lane};
use amp_process::{BEAMS, FIRST_FINAL, Legs, members};

/// Of the total energy.
const TOLERANCE: f64 = 1e-8;

/// On failure gives the lane and what is wrong with it.
pub fn load(
    evaluator: &Evaluator,
    points: &[impl AsRef<[Momentum]>],
    momenta: &mut [Momenta],
) -> Result<(), (usize, String)> {
    let description = &*evaluator.physics.description;
    let (legs, masses) = (&description.topology.legs, &evaluator.masses);
    let points = points.iter().map(AsRef::as_ref);
    for (i, point) in points.clone().enumerate() {
        let (given, count) = (point.len(), legs.values().len());
        if given != count {
            let kind = if legs.is_decay() { "decay" } else { "process" };
            return Err((
                i,
                format!("it has {given} momenta, and the {kind} has {count} legs"),
            ));
        }
        store(momenta, legs.all(), i, point);
    }
    check(momenta, legs.all(), masses, points.len())?;
    let aligned_beams = description.amplitudes.aligned_beams;
    for (i, point) in points.enumerate() {
        if legs.is_decay() {
            let at_rest = in_rest_frame(point, masses[0]).map_err(|message| (i, message))?;
            store(momenta, legs.all(), i, &at_rest);
        } else if aligned_beams && !is_aligned(point) {
            store(momenta, legs.all(), i, &aligned_with_z(point, masses));
        }
    }
    let first_free = if aligned_beams { FIRST_FINAL } else { 0 };
    momenta[first_free..]
        .iter_mut()
        .for_each(Evaluator::move_off_axis);
    Ok(())
}

/// Whether the beams run along +z and -z.
fn is_aligned(point: &[Momentum]) -> bool {
    let is_along =
        |[_, px, py, pz]: Momentum, sign: f64| px == 0.0 && py == 0.0 && sign * pz >= 0.0;
    is_along(point[0], 1.0) && is_along(point[1], -1.0)
}

/// A decay in the frame of its parent, which has this mass.
fn in_rest_frame(point: &[Momentum], mass: f64) -> Result<Vec<Momentum>, String> {
    if mass == 0.0 {
        return Err("a massless particle has no rest frame".into());
    }
    let products = point[1..].iter().map(|p| boost(*p, point[0], mass, -1.0));
    Ok([[mass, 0.0, 0.0, 0.0]]
        .into_iter()
        .chain(products)
        .collect())
}

/// Puts the momenta of these legs into a lane.
fn store(momenta: &mut [Momenta], legs: Legs, i: usize, point: &[Momentum]) {
    for (leg, p) in members(legs).zip(point) {
        set_lane(&mut momenta[leg], i, *p);
    }
}

fn check(
    momenta: &[Momenta],
    legs: Legs,
    masses: &[f64],
    count: usize,
) -> Result<(), (usize, String)> {
    let energy = |i: usize| {
        members(legs & BEAMS)
            .map(|leg| momenta[leg][0][i])
            .sum::<f64>()
    };
    let offender = |error: &Column| {
        (0..count).find(|i| !(0.0..TOLERANCE * energy(*i)).contains(&error[*i].abs()))
    };
    for (number, leg) in (1..).zip(members(legs)) {
        let (p, mass) = (&momenta[leg], masses[leg]);
        let error = lanewise!(|i| p[0][i] - (dot3(lane(p, i), lane(p, i)) + mass * mass).sqrt());
        if let Some(i) = offender(&error) {
            let energy = p[0][i];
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
        let error = members(legs).fold(Column::ZERO, |sum, leg| {
            let sign = if leg < FIRST_FINAL { -1.0 } else { 1.0 };
            let component = &momenta[leg][k];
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
