//! Soft photons, integrated analytically with a photon mass m_γ as the regulator.
//!
//! ```text
//! dσ = δ dσ₀,    δ = -e² Σ_ij Q_i Q_j I_ij,    I_ij = ∫ d³k / ((2π)³ 2k⁰) p_i·p_j / (p_i·k p_j·k)
//! ```
//!
//! The sum is over all ordered pairs of charged legs, with incoming charges counted negative. The
//! integral is over photons below the cut-off ω in the frame of the momenta, and is that of 't Hooft
//! and Veltman, Nucl. Phys. B 153 (1979) 365, section 7.

use crate::error::{Result, invalid};
use crate::lanes::math::{dilog_1m, ln, max};
use crate::lanes::{Column, columns, lanewise};
use crate::physics::kinematics::{Momenta, Polar, dot3, lane};
use crate::physics::parameters::{Physics, thirds_of};
use std::f64::consts::PI;

/// A leg at rest counts as having this speed, where ln((1 + β)/(1 - β)) / β would be 0 / 0.
const LEAST_SPEED: f64 = 1e-8;
/// The same for γ - 1 of two legs that move together.
const LEAST_RELATIVE_MOTION: f64 = 1e-14;

#[derive(Clone, Copy)]
struct Emitter {
    leg: usize,
    mass: f64,
    /// e Q, negative if it is incoming.
    charge: f64,
}

/// δ, which multiplies the Born cross section.
#[derive(Clone)]
pub struct SoftFactor {
    emitters: Vec<Emitter>,
    /// ln(2ω / m_γ)
    infrared: f64,
}

impl SoftFactor {
    pub fn new(physics: &Physics, cutoff: f64, photon_mass: f64) -> Result<Self> {
        if !(photon_mass > 0.0 && photon_mass < cutoff && (cutoff / photon_mass).is_finite()) {
            return Err(invalid(
                "soft photons",
                format!(
                    "the photon mass ({photon_mass}) must lie between zero and the cut-off ({cutoff})"
                ),
            ));
        }
        let e = (4.0 * PI * physics.alpha_photon()).sqrt();
        let mut emitters = Vec::new();
        for (leg, particle) in physics
            .description
            .numbered()
            .filter(|(_, particle)| particle.is_charged())
        {
            if physics.mass(particle) == 0.0 {
                return Err(invalid(
                    "soft photons",
                    format!(
                        "they need massive charged legs, and `{}` is massless",
                        particle.name
                    ),
                ));
            }
            let thirds = thirds_of(&physics.parameters, particle);
            let thirds = if leg < 2 { -thirds } else { thirds };
            emitters.push(Emitter {
                leg,
                mass: physics.mass(particle),
                charge: e * thirds / 3.0,
            });
        }
        Ok(Self {
            emitters,
            infrared: (2.0 * cutoff / photon_mass).ln(),
        })
    }

    pub fn evaluate(&self, momenta: &[Momenta]) -> Column {
        let mut sum = Column::ZERO;
        let leg = |emitter: &Emitter| (&momenta[emitter.leg], emitter.mass);
        for (k, first) in self.emitters.iter().enumerate() {
            for second in &self.emitters[..=k] {
                let (count, integral) = if first.leg == second.leg {
                    (1.0, own(leg(first), self.infrared))
                } else {
                    (2.0, interference(leg(first), leg(second), self.infrared))
                };
                sum = lanewise!(|i| sum[i] - count * first.charge * second.charge * integral[i]);
            }
        }
        sum
    }
}

type Leg<'a> = (&'a Momenta, f64);

/// E + |p|.
fn light_cone(p: &Momenta) -> Column {
    lanewise!(|i| p[0][i] + max(dot3(lane(p, i), lane(p, i)).sqrt(), LEAST_SPEED * p[0][i]))
}

/// I_ii = [ln(2ω/m_γ) - ln((1 + β)/(1 - β)) / (2β)] / (4π²).
fn own((p, mass): Leg, infrared: f64) -> Column {
    let plus = light_cone(p);
    lanewise!(|i| (infrared - p[0][i] / (plus[i] - p[0][i]) * ln(plus[i] / mass)) / (4.0 * PI * PI))
}

/// I_ij of 't Hooft and Veltman, Nucl. Phys. B 153 (1979) 365, section 7. With ρ such that ρp - q is light-like,
/// every difference in it is written as a product, and E - |p| as m² / (E + |p|).
fn interference((p, p_mass): Leg, (q, q_mass): Leg, infrared: f64) -> Column {
    let (excess, masses) = (
        Polar::new(p, p_mass).excess(&Polar::new(q, q_mass)),
        p_mass * q_mass,
    );
    let [rho, v, prefactor] = columns!(|i| {
        let gap = max(0.5 * excess[i], LEAST_RELATIVE_MOTION * masses);
        let (product, root) = (gap + masses, (gap * (gap + 2.0 * masses)).sqrt());
        let rho = (product + root) / (p_mass * p_mass);
        // (ρp)² - q² = 2 ρ root
        [
            rho,
            rho * root / (rho * p[0][i] - q[0][i]),
            product / (8.0 * PI * PI * root),
        ]
    });
    let end = |plus: Column, mass: f64, scale: &Column| {
        let [log, first] = columns!(|i| [ln(plus[i] / mass), dilog_1m(scale[i] * plus[i] / v[i])]);
        lanewise!(|i| log[i] * log[i]
            + first[i]
            + dilog_1m(scale[i] * mass * mass / (plus[i] * v[i])))
    };
    let (upper, lower) = (
        end(light_cone(p), p_mass, &rho),
        end(light_cone(q), q_mass, &Column::splat(1.0)),
    );
    lanewise!(
        |i| prefactor[i] * (2.0 * ln(rho[i] * p_mass / q_mass) * infrared + upper[i] - lower[i])
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    /// ∫ f over (0, 1) by the tanh-sinh rule. `f` gets x and 1 - x, so it can resolve peaks at both ends.
    fn integrate(f: impl Fn(f64, f64) -> f64) -> f64 {
        let node = |k: i32| {
            let t = f64::from(k) / 128.0;
            let (x, rest) = (
                1.0 / (1.0 + (-PI * t.sinh()).exp()),
                1.0 / (1.0 + (PI * t.sinh()).exp()),
            );
            f(x, rest) * PI * t.cosh() * x * rest / 128.0
        };
        (-500..=500).map(node).sum()
    }

    /// The definition, with one Feynman parameter and the photon's momentum integrated for P = x p + (1 - x) q.
    fn direct((e1, m1): (f64, f64), (e2, m2): (f64, f64), cos: f64, infrared: f64) -> f64 {
        let (p1, p2) = ((e1 * e1 - m1 * m1).sqrt(), (e2 * e2 - m2 * m2).sqrt());
        let product =
            p1 * p2 * (1.0 - cos) + (e1 * e1 * m2 * m2 + p2 * p2 * m1 * m1) / (e1 * e2 + p1 * p2);
        integrate(|x, y| {
            let square = x * x * m1 * m1 + y * y * m2 * m2 + 2.0 * x * y * product;
            let (energy, size) = (
                x * e1 + y * e2,
                (x * p1 + y * p2 * cos).hypot(y * p2 * (1.0 - cos * cos).sqrt()),
            );
            let log = if size < 1e-4 * energy {
                1.0 + (size / energy).powi(2) / 3.0
            } else {
                energy / size * ((energy + size) / square.sqrt()).ln()
            };
            product / square * (infrared - log) / (4.0 * PI * PI)
        })
    }

    fn momentum((energy, mass): (f64, f64), cos: f64) -> Momenta {
        let size = (energy * energy - mass * mass).sqrt();
        [energy, size * (1.0 - cos * cos).sqrt(), 0.0, size * cos].map(Column::splat)
    }

    #[test]
    fn interference_matches_a_numerical_integration() {
        let legs = [
            (5000.0, 0.000511),
            (94.5, 0.000511),
            (3000.0, 0.005),
            (40.0, 0.1057),
            (90.0, 80.23),
            (2.0, 1.777),
        ];
        for (first, second) in legs.into_iter().flat_map(|a| legs.map(|b| (a, b))) {
            for cos in [-1.0, -0.3, 0.8, 0.999_999] {
                let ours = interference(
                    (&momentum(first, 1.0), first.1),
                    (&momentum(second, cos), second.1),
                    12.0,
                )[0];
                let exact = direct(first, second, cos, 12.0);
                assert!(
                    (ours - exact).abs() < 1e-8,
                    "{first:?} {second:?} {cos}: {ours} is not {exact}"
                );
            }
        }
    }

    #[test]
    fn own_term_matches_the_integral_over_the_photon() {
        // ∫ k² dk / E_k · m² / (E² E_k² - p² k²) / (4π²), after the angles, with m_γ = 1.
        let (energy, mass, cutoff) = (3.0, 1.0, 1e6);
        let radial = |k: f64| {
            k * k / k.hypot(1.0) * mass * mass
                / (mass * mass * k * k + energy * energy)
                / (4.0 * PI * PI)
        };
        let exact = integrate(|x, _| cutoff * radial(cutoff * x));
        assert!(
            (own((&momentum((energy, mass), 0.5), mass), (2.0 * cutoff).ln())[0] - exact).abs()
                < 1e-9
        );
    }
}
