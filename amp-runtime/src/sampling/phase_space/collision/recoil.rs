//! The hard process as a whole, once the beams have given it a transverse momentum.
//!
//! With p± = E ± pz, its mass is given by p⁺ p⁻ = m² + pt², and its rapidity by e^y = p⁺ / √(m² + pt²).
//! A boost along z multiplies p⁺ by a number and divides p⁻ by the same.

use crate::lanes::{Column, columns, lanewise};
use crate::physics::kinematics::{Momenta, scaled, subtract};
use crate::sampling::phase_space::{Points, Row};

/// Momenta as E + pz, E - pz, px and py.
#[derive(Clone, Copy)]
pub struct LightCone {
    pub plus: Column,
    pub minus: Column,
    pub x: Column,
    pub y: Column,
}

impl LightCone {
    /// At rest, with a mass of one.
    pub const UNIT: Self = Self::along_z(Column::splat(1.0), Column::splat(1.0));

    pub const fn along_z(plus: Column, minus: Column) -> Self {
        Self {
            plus,
            minus,
            x: Column::ZERO,
            y: Column::ZERO,
        }
    }

    fn from_columns([plus, minus, x, y]: [Column; 4]) -> Self {
        Self { plus, minus, x, y }
    }

    #[inline(always)]
    fn lane(&self, i: usize) -> [f64; 4] {
        [self.plus[i], self.minus[i], self.x[i], self.y[i]]
    }

    pub fn times(&self, factor: &Column) -> Self {
        Self::from_columns(columns!(|i| scaled(factor[i], self.lane(i))))
    }

    pub fn without(&self, other: &Self) -> Self {
        Self::from_columns(columns!(|i| subtract(self.lane(i), other.lane(i))))
    }

    /// The boost along z and the change of scale that take [`Self::UNIT`] to `unit`.
    pub fn in_units_of(&self, unit: &Self) -> Self {
        Self::from_columns(columns!(|i| {
            let ([plus, minus, x, y], mass) = (self.lane(i), (unit.plus[i] * unit.minus[i]).sqrt());
            [
                plus * unit.plus[i],
                minus * unit.minus[i],
                x * mass,
                y * mass,
            ]
        }))
    }

    pub fn momenta(&self) -> Momenta {
        columns!(|i| {
            let [plus, minus, x, y] = self.lane(i);
            [0.5 * (plus + minus), x, y, 0.5 * (plus - minus)]
        })
    }
}

pub struct Recoil {
    pub total: LightCone,
    /// The beam, 0 or 1, along which an incoming leg of the hard process runs.
    pub axis: Column,
}

impl Recoil {
    /// The points keep their √s. The smaller light-cone component may have lost digits, so their
    /// rapidity comes from the larger.
    pub fn store(&self, points: &mut Points) {
        let mass = &points[Row::SqrtS];
        points[Row::Boost] = lanewise!(|i| {
            let [plus, minus, x, y] = self.total.lane(i);
            let transverse_mass = (mass[i] * mass[i] + x * x + y * y).sqrt();
            if plus > minus {
                plus / transverse_mass
            } else {
                transverse_mass / minus
            }
        });
        (points[Row::RecoilX], points[Row::RecoilY]) = (self.total.x, self.total.y);
        points[Row::Axis] = self.axis;
    }
}
