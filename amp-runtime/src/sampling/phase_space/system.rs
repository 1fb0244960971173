//! A set of final legs as one particle, and how its mass is drawn.
//!
//! The density of a squared mass s is a function h(s) of s alone, cut off where the parent leaves no
//! more room: h(s) / ∫ h ds, with the integral up to (M - m)² for a parent of mass M and a sibling
//! of mass m. So what is learnt of a peak or a threshold holds whatever the parent's mass is.
//! Only the recoil against a soft particle peaks at the upper limit, and is measured from there.

use super::mapping::{Mapping, Pole, Shape, with_mapping};
use crate::lanes::math::{max, min};
use crate::lanes::{Column, columns, lanewise};
use crate::physics::kinematics::TINY;
use amp_process::Legs;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct System {
    pub set: Legs,
    /// None if the mass is given: for a leg, a resonance on shell, and the whole final state.
    pub shape: Option<Shape>,
    /// The limits on the mass.
    pub least: f64,
    pub most: f64,
}

/// In GeV². Rounding may leave a point of another channel with no room at all.
const LEAST_RANGE: f64 = 1e-30;

/// What limits the mass of a part: the masses of its parent and of its sibling. A massless sibling
/// needs `energy` times `slack` in the parent's rest frame; see [`slack_within`].
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub parent: &'a Column,
    pub sibling: &'a Column,
    pub energy: f64,
    pub slack: &'a Column,
}

/// The least ratio of a massless particle's energy in the rest frame of a parent to the same in the
/// laboratory. `slack` is that for the centre-of-mass frame, where the parent has this energy; the
/// boost from there brings a factor of at least M / (E + |P|).
pub fn slack_within(slack: &Column, energy: &Column, mass: &Column) -> Column {
    lanewise!(|i| {
        let momentum = max((energy[i] - mass[i]) * (energy[i] + mass[i]), 0.0).sqrt();
        slack[i] * mass[i] / (energy[i] + momentum)
    })
}

impl System {
    pub fn is_recoil(&self) -> bool {
        matches!(self.shape, Some(Shape::Recoil { .. }))
    }

    /// The least squared mass.
    #[inline(always)]
    fn low(self) -> f64 {
        self.least * self.least
    }

    /// How far the square of a mass lies above the least.
    #[inline(always)]
    fn excess(self, mass: f64) -> f64 {
        (mass - self.least) * (mass + self.least)
    }

    /// The range of the squared mass in the lightest surroundings.
    #[inline(always)]
    fn widest(self) -> f64 {
        self.excess(self.most)
    }

    /// The range that is left to the squared mass. It is negative if the part does not fit.
    #[inline(always)]
    fn room(self, around: Surroundings, i: usize) -> f64 {
        let parent = around.parent[i];
        let high = max(min(parent - around.sibling[i], self.most), 0.0);
        let by_energy = parent * (parent - 2.0 * around.energy * around.slack[i]) - self.low();
        min(self.excess(high), by_energy)
    }

    /// The mapping of a recoil, down from the end of its room. Its pole is at the parent's mass,
    /// where the sibling would have no energy.
    #[inline(always)]
    fn recoil(self, floor: f64, parent: f64, room: f64) -> Pole {
        Pole {
            offset: max(self.excess(parent) - room, floor),
        }
    }

    /// The integral of the shape over the widest range, if it has one.
    pub fn length(self) -> f64 {
        let integral =
            |shape| with_mapping!(shape, |above| above(self.low()).integral(self.widest()));
        self.shape.map_or(1.0, integral)
    }

    /// The mass at the coordinate `u`, which for a recoil spans the room and else the widest range.
    /// It is infinite where there is no room.
    pub fn mass(self, shape: Shape, length: f64, u: &Column, around: Surroundings) -> Column {
        let room = &lanewise!(|i| self.room(around, i));
        let excess = &match shape {
            Shape::Recoil { floor } => lanewise!(|i| {
                let recoil = self.recoil(floor, around.parent[i], room[i]);
                room[i] - recoil.forward(u[i], room[i])
            }),
            _ => with_mapping!(shape, |above| {
                let mapping = above(self.low());
                lanewise!(|i| mapping.solve(u[i] * length))
            }),
        };
        lanewise!(|i| {
            let mass = (self.low() + min(max(excess[i], 0.0), room[i])).sqrt();
            if room[i] > 0.0 { mass } else { f64::INFINITY }
        })
    }

    /// The coordinate of a mass that is no recoil, and du/ds there.
    pub fn coordinate(self, shape: Shape, length: f64, mass: &Column) -> [Column; 2] {
        let norm = 1.0 / max(length, TINY);
        with_mapping!(shape, |above| {
            let mapping = above(self.low());
            columns!(|i| {
                // Rounding may put a point of another channel just outside.
                let x = min(max(self.excess(mass[i]), 0.0), self.widest());
                [mapping.integral(x) * norm, norm / mapping.jacobian(x)]
            })
        })
    }

    /// The same for a recoil.
    pub fn recoil_coordinate(self, floor: f64, mass: &Column, around: Surroundings) -> [Column; 2] {
        columns!(|i| {
            let room = self.room(around, i);
            let recoil = self.recoil(floor, around.parent[i], room);
            let [u, density] = recoil.inverse(room - self.excess(mass[i]), room);
            [u, density / max(room, LEAST_RANGE)]
        })
    }

    /// The coordinate at which the room ends.
    pub fn reach(self, shape: Shape, length: f64, around: Surroundings) -> Column {
        let norm = 1.0 / length;
        with_mapping!(shape, |above| {
            let mapping = above(self.low());
            lanewise!(|i| {
                let room = max(self.room(around, i), LEAST_RANGE);
                min(mapping.integral(room) * norm, 1.0)
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ONE: Column = Column::splat(1.0);
    /// A parent of 100 GeV, beside a photon of 2 GeV at least: m² ≤ 100² - 2 · 2 · 100.
    const BESIDE_A_PHOTON: Surroundings = Surroundings {
        parent: &Column::splat(100.0),
        sibling: &Column::ZERO,
        energy: 2.0,
        slack: &ONE,
    };
    const HEAVIEST_SQUARED: f64 = 9600.0;

    fn system(shape: Shape) -> System {
        System {
            set: 0b1100,
            shape: Some(shape),
            least: 1.0,
            most: 200.0,
        }
    }

    /// The squared mass at a coordinate.
    fn square(shape: Shape, u: f64) -> f64 {
        let system = system(shape);
        system.mass(shape, system.length(), &Column::splat(u), BESIDE_A_PHOTON)[0].powi(2)
    }

    fn assert_inverts(shape: Shape, u: f64, inverse: impl Fn(&Column) -> [Column; 2]) {
        let [back, density] = inverse(&Column::splat(square(shape, u).sqrt()));
        let slope = (square(shape, u + 1e-6) - square(shape, u - 1e-6)).abs() / 2e-6;
        assert!((back[0] - u).abs() < 1e-10, "{shape:?}");
        assert!((density[0] * slope - 1.0).abs() < 1e-6, "{shape:?}");
    }

    #[test]
    fn a_mass_reaches_the_end_of_its_room() {
        let (mass, width) = (80.0, 2.0);
        let pole = Shape::Pole {
            at: 0.0,
            floor: 0.1,
        };
        for shape in [
            Shape::Flat,
            pole,
            Shape::Resonance { mass, width },
            Shape::Shoulders { mass, width },
        ] {
            let (system, length) = (system(shape), system(shape).length());
            let reach = system.reach(shape, length, BESIDE_A_PHOTON)[0];
            let short_of_it = HEAVIEST_SQUARED - square(shape, reach - 1e-9);
            assert!(short_of_it > 0.0 && short_of_it < 1e-3, "{shape:?}");
            assert_inverts(shape, 0.3 * reach, |mass| {
                system.coordinate(shape, length, mass)
            });
        }
    }

    #[test]
    fn a_recoil_is_flat_in_the_logarithm_of_the_energy() {
        let (floor, shape) = (1.0, Shape::Recoil { floor: 1.0 });
        let energy = |u: f64| (1e4 - square(shape, u)) / 200.0;
        assert!((energy(0.0) - 2.0).abs() < 1e-10);
        assert!((energy(0.5).powi(2) / (energy(0.0) * energy(1.0)) - 1.0).abs() < 1e-10);
        assert_inverts(shape, 0.3, |mass| {
            system(shape).recoil_coordinate(floor, mass, BESIDE_A_PHOTON)
        });
    }

    #[test]
    fn a_photon_gains_most_along_its_parent() {
        // γ = 5/4 and γβ = 3/4, so an energy is doubled at most.
        let slack = slack_within(&ONE, &Column::splat(5.0), &Column::splat(4.0));
        assert_eq!(slack[0], 0.5);
    }
}
