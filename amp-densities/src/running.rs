//! α_s from the equation of the renormalisation group, in the MS-bar scheme. With a = α_s / π:
//!
//! ```text
//! da / d ln μ² = -a² (β₀ + β₁ a + β₂ a² + β₃ a³ + β₄ a⁴)
//! ```
//!
//! The formulas are in the Particle Data Group's review of QCD; β₄ is from arXiv:1606.08659, and the steps at thresholds
//! from hep-ph/9706430 and hep-ph/0512058.

use libm::{exp, log};
use std::f64::consts::PI;

pub const MOST_LOOPS: usize = 5;
/// In GeV: where a table that solves the equation starts.
const LEAST_SCALE: f64 = 0.1;
/// In ln μ.
const STEP: f64 = 0.02;
/// A table ends before α_s exceeds this, on the way to its Landau pole.
pub const GREATEST_COUPLING: f64 = 2.0;

fn polynomial(x: f64, coefficients: &[f64]) -> f64 {
    coefficients
        .iter()
        .rev()
        .fold(0.0, |sum, coefficient| sum * x + coefficient)
}

fn beta(flavours: usize) -> [f64; MOST_LOOPS] {
    let n = flavours as f64;
    [
        polynomial(n, &[11.0, -2.0 / 3.0]) / 4.0,
        polynomial(n, &[102.0, -38.0 / 3.0]) / 16.0,
        polynomial(n, &[2857.0 / 2.0, -5033.0 / 18.0, 325.0 / 54.0]) / 64.0,
        polynomial(n, &[29_242.964, -6946.2896, 405.089_04, 1093.0 / 729.0]) / 256.0,
        polynomial(n, &[524.558, -181.799, 17.156, -0.225_857, -0.001_799_29]),
    ]
}

/// The expansion in 1 / ln(Q² / Λ²), to four loops at most. It is infinite up to Λ.
pub fn expanded(q: f64, lambda: f64, flavours: usize, loops: usize) -> f64 {
    if q <= lambda {
        return f64::INFINITY;
    }
    let beta = beta(flavours);
    let [_, b1, b2, b3, _] = beta.map(|coefficient| coefficient / beta[0]);
    let t = 2.0 * log(q / lambda);
    let (l, leading) = (log(t), 1.0 / (beta[0] * t));
    let terms = [
        1.0,
        -b1 * l,
        b1 * b1 * (l * l - l - 1.0) + b2,
        -b1 * b1 * b1 * polynomial(l, &[0.5, -2.0, -2.5, 1.0]) - 3.0 * b1 * b2 * l + 0.5 * b3,
    ];
    PI * leading * polynomial(leading, &terms[..loops.min(terms.len())])
}

/// The number of flavours at each scale.
#[derive(Clone, Debug)]
pub struct Flavours {
    pub least: usize,
    /// In GeV, rising: one more counts above each.
    pub thresholds: Vec<f64>,
}

impl Flavours {
    pub fn at(&self, q: f64) -> usize {
        self.least + self.thresholds.partition_point(|threshold| *threshold < q)
    }
}

pub struct Equation {
    pub loops: usize,
    /// The highest power of a in the step at a threshold. LHAPDF takes the number of loops.
    pub matching: usize,
    pub flavours: Flavours,
}

impl Equation {
    /// By the rule of Runge and Kutta, from one scale to another with no threshold between them.
    fn step(&self, a: f64, from: f64, to: f64) -> f64 {
        let beta = beta(self.flavours.at((from * to).sqrt()));
        let h = 2.0 * log(to / from);
        let change = |a: f64| -h * a * a * polynomial(a, &beta[..self.loops]);
        let k1 = change(a);
        let k2 = change(a + 0.5 * k1);
        let k3 = change(a + 0.5 * k2);
        a + (k1 + 2.0 * k2 + 2.0 * k3 + change(a + k3)) / 6.0
    }

    /// The coupling below a quark's mass over that above it.
    fn decoupling(&self, a: f64, threshold: f64) -> f64 {
        let light = self.flavours.at(threshold) as f64;
        let third = polynomial(light, &[0.972_057, -0.084_651_5]);
        let fourth = polynomial(light, &[5.170_35, -1.009_93, -0.021_978]);
        let terms = [1.0, 0.0, 11.0 / 72.0, third, fourth];
        polynomial(a, &terms[..terms.len().min(self.matching + 1)])
    }

    /// Scales and α_s, after `start` and up to `end`. A threshold stands twice.
    fn way(&self, start: [f64; 2], end: f64) -> Vec<[f64; 2]> {
        let (mut scale, mut a) = (start[0], start[1] / PI);
        let (low, high) = (scale.min(end), scale.max(end));
        let mut stops = self.flavours.thresholds.clone();
        stops.retain(|threshold| low < *threshold && *threshold < high);
        if end < scale {
            stops.reverse();
        }
        let mut table = Vec::new();
        for stop in stops.into_iter().chain([end]) {
            let (from, distance) = (scale, log(stop / scale));
            let steps = (distance.abs() / STEP).ceil() as u32;
            for step in 1..=steps {
                let share = f64::from(step) / f64::from(steps);
                let next = if step == steps {
                    stop
                } else {
                    from * exp(share * distance)
                };
                (a, scale) = (self.step(a, scale, next), next);
                if !(a > 0.0 && PI * a <= GREATEST_COUPLING) {
                    return table;
                }
                table.push([scale, PI * a]);
            }
            if stop != end {
                let ratio = self.decoupling(a, stop);
                a *= if end < start[0] { ratio } else { 1.0 / ratio };
                table.push([scale, PI * a]);
            }
        }
        table
    }

    /// Rising scales up to `greatest` with their α_s, from its value at one of them.
    pub fn solve(&self, scale: f64, alpha_s: f64, greatest: f64) -> Vec<[f64; 2]> {
        let [down, up] =
            [LEAST_SCALE, greatest.max(scale)].map(|end| self.way([scale, alpha_s], end));
        down.into_iter()
            .rev()
            .chain([[scale, alpha_s]])
            .chain(up)
            .collect()
    }
}

/// In GeV: where MadGraph takes α_s as given.
pub const MADGRAPH_Z_MASS: f64 = 91.188;

/// [`Equation::solve`] at two loops, with up to five flavours, and with no step at a threshold.
pub fn as_in_madgraph(alpha_s: f64, scale: f64) -> Vec<[f64; 2]> {
    /// Of c and b, in GeV. They are the same whatever the model's masses are.
    const THRESHOLDS: [f64; 2] = [1.42, 4.7];
    const GREATEST_SCALE: f64 = 1e7;
    let flavours = Flavours {
        least: 3,
        thresholds: THRESHOLDS.into(),
    };
    Equation {
        loops: 2,
        matching: 0,
        flavours,
    }
    .solve(scale, alpha_s, GREATEST_SCALE)
}
