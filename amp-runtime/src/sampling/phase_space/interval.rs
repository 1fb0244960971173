//! The limits of the variable of a split, from two-body kinematics.
//!
//! In the rest frame of a parent of mass M, its parts have |p| = λ^½(M², m₁², m₂²) / 2M. A momentum
//! transfer and an energy are both linear in cos θ there, so their limits are at θ = 0 and π.

use crate::lanes::math::max;
use crate::lanes::{Column, store};
use crate::physics::kinematics::{TINY, root_lambda};

/// The limits of the variable of a split, in one lane. It runs from `start` over `range`, which is
/// the part from `skipped` on of the `whole` kinematic range.
#[derive(Clone, Copy)]
pub struct Interval {
    pub start: f64,
    pub range: f64,
    pub skipped: f64,
    pub whole: f64,
    /// How far below `start` the pole lies, if there is one.
    pub offset: f64,
    /// The momentum of either part in the parent's rest frame.
    pub size: f64,
}

/// An interval for each lane.
pub type Intervals = [Column; 6];

impl Interval {
    #[inline(always)]
    pub fn store(target: &mut Intervals, interval: impl Fn(usize) -> Self) {
        store!(*target, |i| {
            let own = interval(i);
            [
                own.start,
                own.range,
                own.skipped,
                own.whole,
                own.offset,
                own.size,
            ]
        })
    }

    #[inline(always)]
    pub fn at([start, range, skipped, whole, offset, size]: &Intervals, i: usize) -> Self {
        Self {
            start: start[i],
            range: range[i],
            skipped: skipped[i],
            whole: whole[i],
            offset: offset[i],
            size: size[i],
        }
    }
}

/// A parent and its two parts in its rest frame, in one lane.
#[derive(Clone, Copy)]
pub struct RestFrame {
    /// M and 1 / M
    mass: f64,
    inverse_mass: f64,
    /// m₁ and m₂
    first: f64,
    second: f64,
    /// |p| of either part, and E of the first.
    pub size: f64,
    energy: f64,
}

impl RestFrame {
    #[inline(always)]
    pub fn new(mass: f64, first: f64, second: f64) -> Self {
        let inverse_mass = 1.0 / mass;
        Self {
            mass,
            inverse_mass,
            first,
            second,
            size: 0.5 * root_lambda(mass, first, second) * inverse_mass,
            energy: 0.5 * ((mass - second) * (mass + second) + first * first) * inverse_mass,
        }
    }

    /// The greatest t and the length of its range, in a b → 1 2 with the virtualities `a` and `b`:
    /// t = a + m₁² - 2 Eₐ E₁ + 2 |pₐ| |p| cos θ.
    #[inline(always)]
    pub fn transfer_limits(self, a: f64, b: f64) -> (f64, f64) {
        let (s1, s2) = (self.first * self.first, self.second * self.second);
        let incoming = 0.5 * (self.mass * self.mass + a - b) * self.inverse_mass;
        let middle = a + s1 - 2.0 * incoming * self.energy;
        let half = 2.0 * max(incoming * incoming - a, 0.0).sqrt() * self.size;
        // The limit near zero follows from the product of the two, which does not cancel.
        let inverse_s = self.inverse_mass * self.inverse_mass;
        let product = (a - s1) * (b - s2) + ((a - s1) - (b - s2)) * (a * s2 - b * s1) * inverse_s;
        let greatest = if middle < 0.0 {
            product / (middle - half)
        } else {
            middle + half
        };
        (greatest, 2.0 * half)
    }

    /// The least energy of the first part and the length of its range, where the parent has this
    /// energy: E = γ E₁ + γβ |p| cos θ.
    #[inline(always)]
    pub fn energy_limits(self, parent: f64) -> (f64, f64) {
        let gamma = parent * self.inverse_mass;
        let gamma_beta =
            max((parent - self.mass) * (parent + self.mass), TINY).sqrt() * self.inverse_mass;
        // Again from the product of the two limits.
        let product = self.energy * self.energy + gamma_beta * gamma_beta * self.first * self.first;
        let greatest = gamma * self.energy + gamma_beta * self.size;
        (product / greatest, 2.0 * gamma_beta * self.size)
    }
}
