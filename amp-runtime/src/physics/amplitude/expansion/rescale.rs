//! Takes a point to other masses. In the rest frame of the final state, all its momenta k are scaled by one factor.
//!
//! At fixed directions and ratios of the momenta, the density of n-body phase space is
//!
//! ```text
//! J = (Σ |k|)^(2n - 3) Π (|k| / E) / Σ (k² / E)
//! ```
//!
//! by Kleiss, Stirling and Ellis, Comput. Phys. Commun. 40 (1986) 359.

use crate::physics::kinematics::{Momentum, dot3};

/// Newton's method has found the factor to the last digit after far fewer.
const ITERATIONS: usize = 30;

fn density(momenta: &[Momentum]) -> f64 {
    let sizes = || momenta.iter().map(|k| (dot3(*k, *k).sqrt(), k[0]));
    let sum: f64 = sizes().map(|(size, _)| size).sum();
    let velocities: f64 = sizes().map(|(size, energy)| size / energy).product();
    let slope: f64 = sizes().map(|(size, energy)| size * size / energy).sum();
    sum.powi(2 * momenta.len() as i32 - 3) * velocities / slope
}

/// Gives the momenta these masses, and `gain` more energy in all. Returns the ratio of J, or NaN if there is no room.
pub fn rescale(momenta: &mut [Momentum], masses: &[f64], gain: f64) -> f64 {
    let total = momenta.iter().map(|k| k[0]).sum::<f64>() + gain;
    if masses.iter().sum::<f64>() >= total {
        return f64::NAN;
    }
    let energy = |k: &Momentum, mass: f64, factor: f64| {
        (factor * factor * dot3(*k, *k) + mass * mass).sqrt()
    };
    let mut factor = 1.0;
    for _ in 0..ITERATIONS {
        let (mut excess, mut slope) = (-total, 0.0);
        for (k, mass) in momenta.iter().zip(masses) {
            let own = energy(k, *mass, factor);
            excess += own;
            slope += factor * dot3(*k, *k) / own;
        }
        factor -= excess / slope;
        if excess.abs() <= 4.0 * f64::EPSILON * total {
            break;
        }
    }
    let before = density(momenta);
    for (k, mass) in momenta.iter_mut().zip(masses) {
        *k = [
            energy(k, *mass, factor),
            factor * k[1],
            factor * k[2],
            factor * k[3],
        ];
    }
    density(momenta) / before
}
