//! The share y = 1 - τ of s that the beams radiate, along their axis or not.
//!
//! It goes as y^(γ-1), so the coordinate is (y / y_max)^γ, in which the end point is flat.
//! Logarithms are carried, since y underflows for much of the range.

use super::stage::{Adapted, Interval, Loss, Machine};
use crate::lanes::math::{ZETA_3, exp, exp_m1, ln, ln_1p, max, min};
use crate::lanes::{Column, columns, lanewise};
use crate::sampling::phase_space::mapping::Shape;
use crate::sampling::phase_space::points::{Points, Row};
use std::f64::consts::PI;

/// Radiation leaves at least this share of √s.
const LEAST_SHARE: f64 = 1e-6;
/// Radiation that takes less than this share of s is not resolved into photons. No cross section depends
/// on it. With YFS, each factor of ten makes a further photon in one event of four.
pub const RESOLUTION: f64 = 1e-6;
/// ζ(k) is summed up to this, and the rest is an integral. The series in γ ends before its `LAST_POWER`.
const ZETA_TERMS: i32 = 1000;
const LAST_POWER: i32 = 20;
/// Below this ln y, -ln(1 - y) / y is one, and y is not formed.
const LEAST_LN_LOSS: f64 = -200.0;

/// exp(γ (3/4 - γ_E)) / Γ(1 + γ): the virtual and soft photons, summed to all orders.
pub fn soft_factor(gamma: f64) -> f64 {
    // ln Γ(1 + γ) + γ_E γ = Σ ζ(k) (-γ)^k / k, and γ stays far below one.
    let zeta = |k: i32| {
        (1..ZETA_TERMS).map(|n| f64::from(n).powi(-k)).sum::<f64>()
            + (f64::from(ZETA_TERMS) - 0.5).powi(1 - k) / f64::from(k - 1)
    };
    let terms = (2..LAST_POWER).map(|k| zeta(k) * (-gamma).powi(k) / f64::from(k));
    (0.75 * gamma - terms.sum::<f64>()).exp()
}

/// The chance of no resolved radiation, ε^γ times the soft factor, for the exponent `new` over that for `old`.
#[inline(always)]
pub fn unresolved_ratio(new: f64, old: f64) -> f64 {
    let logarithm = |gamma: f64| {
        gamma * (RESOLUTION.ln() + 0.75 - gamma * (PI * PI / 12.0 - gamma * ZETA_3 / 3.0))
    };
    exp(logarithm(new) - logarithm(old))
}

/// A beam's ln(s/m²) - 1, which counts its photons.
#[derive(Clone, Copy)]
pub struct Logarithm {
    /// m²
    squared_mass: f64,
    /// ln(s/m²)
    pub whole: f64,
}

impl Logarithm {
    pub fn new(s: f64, mass: f64) -> Self {
        Self {
            squared_mass: mass * mass,
            whole: (s / (mass * mass)).ln(),
        }
    }

    /// What it is up to this Q², which it never exceeds; and the m² / (Q² + m²) of that edge.
    #[inline(always)]
    pub fn up_to(self, scale: f64) -> (f64, f64) {
        let edge = self.squared_mass / (scale + self.squared_mass);
        (min(edge - ln(edge), self.whole) - 1.0, edge)
    }
}

pub fn loss(only_beam: Option<usize>) -> Loss {
    Loss {
        least_share: LEAST_SHARE,
        only_beam,
        has_end_point: true,
    }
}

fn interval(machine: &Machine, points: &Points) -> Interval {
    // The masses of the incoming legs add to τ s, by at most this.
    let ([m, n], threshold) = (machine.leg_masses, machine.threshold);
    Interval::above(
        max(threshold - 2.0 * (m * m + n * n), 0.25 * threshold),
        points,
    )
}

/// Draws y for the exponent γ. The points remember it.
pub fn draw(gamma: f64, machine: &Machine, adapted: &Adapted, points: &mut Points) -> Radiated {
    let interval = interval(machine, points);
    points[Row::LogLoss] = log_loss(gamma, &interval, adapted.shape, &adapted.amount);
    Radiated::new(gamma, &interval, &points[Row::LogLoss])
}

/// Gives ln(y / y_max). `Flat` is flat in the coordinate above.
fn log_loss(gamma: f64, Interval { low, range }: &Interval, shape: Shape, u: &Column) -> Column {
    if shape == Shape::Flat {
        return lanewise!(|i| ln(u[i]) / gamma);
    }
    let s = shape.forward(u, low, range);
    lanewise!(|i| ln_1p(-min((s[i] - low[i]) / range[i], 1.0 - f64::EPSILON)))
}

/// The inverse of [`draw`], and its density.
pub fn density(gamma: f64, machine: &Machine, shape: Shape, points: &Points) -> [Column; 2] {
    let log = &points[Row::LogLoss];
    if shape == Shape::Flat {
        return [lanewise!(|i| exp(gamma * log[i])), Column::splat(1.0)];
    }
    let Interval { low, range } = &interval(machine, points);
    let s = lanewise!(|i| low[i] - range[i] * exp_m1(log[i]));
    let [u, density] = shape.inverse(&s, low, range);
    [
        u,
        lanewise!(|i| density[i] * exp((1.0 - gamma) * log[i]) / gamma),
    ]
}

/// What was drawn.
pub struct Radiated {
    pub ln_y: Column,
    pub ln_tau: Column,
    /// -ln τ / y
    pub stretch: Column,
    /// ∫ y^(γ-1) dy
    pub scale: Column,
}

impl Radiated {
    /// From ln(y / y_max).
    fn new(gamma: f64, Interval { low, range }: &Interval, log: &Column) -> Self {
        let [ln_y, ln_tau, scale] = columns!(|i| {
            let top = ln(range[i] / (low[i] + range[i]));
            let (y, s) = (exp(log[i] + top), low[i] - range[i] * exp_m1(log[i]));
            let ln_tau = if y < 0.5 {
                ln_1p(-y)
            } else {
                ln(s / (low[i] + range[i]))
            };
            [log[i] + top, ln_tau, exp(gamma * top) / gamma]
        });
        let stretch = lanewise!(|i| if ln_y[i] > LEAST_LN_LOSS {
            -ln_tau[i] / exp(ln_y[i])
        } else {
            1.0
        });
        Self {
            ln_y,
            ln_tau,
            stretch,
            scale,
        }
    }
}
