//! The leptons that gave photons to the hard process, and its recoil against them.
//!
//! A lepton that has lost the share x of its light-cone momentum at the virtuality Q² has
//! pt² = (1 - x) Q² - m² x². The hard process keeps the mass that the spectrum gave it, takes up
//! the leptons' pt, and with two photons also keeps its pz in the beams' frame. All else follows
//! from the conservation of momentum, with each lepton on its mass shell.
//!
//! That moves x a little. So pt is found again from the new x, which brings Q² back to the drawn.

use super::recoil::{LightCone, Recoil};
use crate::lanes::math::{max, sin_cos_turns};
use crate::lanes::{Column, Mask, columns, lanewise};
use crate::physics::kinematics::TINY;
use crate::sampling::phase_space::points::{Points, Row};

/// Each gains about the factor Q² / s in the precision of Q².
const ROUNDS: usize = 3;

/// What was drawn for one beam. One that enters the process itself has no mass and no Q² here.
pub struct Lepton {
    mass: f64,
    virtuality: Column,
    /// The sine and cosine of its azimuth.
    azimuth: [Column; 2],
    /// 1 - x
    rest: Column,
}

impl Lepton {
    pub fn entering(rest: Column) -> Self {
        Self {
            mass: 0.0,
            virtuality: Column::ZERO,
            azimuth: [Column::ZERO; 2],
            rest,
        }
    }

    pub fn scattered(mass: f64, virtuality: Column, turns: &Column, rest: Column) -> Self {
        let azimuth = columns!(|i| sin_cos_turns(turns[i]).into());
        Self {
            mass,
            virtuality,
            azimuth,
            rest,
        }
    }

    /// px, py, and m² + pt². It has no pt in the lanes that are `straight`.
    fn transverse(&self, straight: Mask) -> [Column; 3] {
        let (mass, [sin, cos]) = (self.mass, &self.azimuth);
        columns!(|i| {
            let x = 1.0 - self.rest[i];
            let square = max(self.rest[i] * self.virtuality[i] - mass * mass * x * x, 0.0);
            let square = if straight >> i & 1 == 1 { 0.0 } else { square };
            [
                square.sqrt() * cos[i],
                square.sqrt() * sin[i],
                mass * mass + square,
            ]
        })
    }
}

/// Shares `total` between one body that runs along +z and one along -z, from the px, py and
/// m² + pt² of each. Also gives the lanes in which there is room for them.
fn share_out(total: &LightCone, [first, second]: &[[Column; 3]; 2]) -> ([LightCone; 2], Mask) {
    let [plus, small_minus, minus, small_plus, room] = columns!(|i| {
        let (square, a, b) = (total.plus[i] * total.minus[i], first[2][i], second[2][i]);
        let gap = square - a - b - 2.0 * (a * b).sqrt();
        let root = max(gap * (gap + 4.0 * (a * b).sqrt()), 0.0).sqrt();
        let plus = max((square + a - b + root) / (2.0 * total.minus[i]), TINY);
        let minus = max((square + b - a + root) / (2.0 * total.plus[i]), TINY);
        [
            plus,
            a / plus,
            minus,
            b / minus,
            if total.plus[i] > 0.0 { gap } else { 0.0 },
        ]
    });
    let bodies = [
        LightCone {
            plus,
            minus: small_minus,
            x: first[0],
            y: first[1],
        },
        LightCone {
            plus: small_plus,
            minus,
            x: second[0],
            y: second[1],
        },
    ];
    (bodies, room.between(0.0, f64::INFINITY))
}

/// One solution for all momenta.
struct Solution {
    /// The lepton of each beam, or the hard process in the place of one that enters it.
    bodies: [LightCone; 2],
    hard: LightCone,
    room: Mask,
}

pub struct Scattering {
    /// The one beam that gives a photon, unless both do.
    pub only_source: Option<usize>,
}

impl Scattering {
    fn solve(&self, beams: &LightCone, mut bodies: [[Column; 3]; 2], points: &Points) -> Solution {
        let (mass, boost) = (&points[Row::SqrtS], &points[Row::Boost]);
        let [x, y, square] = columns!(|i| {
            let (x, y) = (
                -bodies[0][0][i] - bodies[1][0][i],
                -bodies[0][1][i] - bodies[1][1][i],
            );
            [x, y, x * x + y * y]
        });
        if let Some(source) = self.only_source {
            bodies[1 - source] = [x, y, lanewise!(|i| mass[i] * mass[i] + square[i])];
            let (bodies, room) = share_out(beams, &bodies);
            return Solution {
                hard: bodies[1 - source],
                bodies,
                room,
            };
        }
        let [plus, minus] = columns!(|i| {
            // As shares of the beams' components, both rise by δ: (a + δ)(b + δ) = a b + pt² / s.
            let (a, b) = (
                mass[i] * boost[i] / beams.plus[i],
                mass[i] / boost[i] / beams.minus[i],
            );
            let added = square[i] / (beams.plus[i] * beams.minus[i]);
            let delta = 2.0 * added / (a + b + ((a + b) * (a + b) + 4.0 * added).sqrt());
            [(a + delta) * beams.plus[i], (b + delta) * beams.minus[i]]
        });
        let hard = LightCone { plus, minus, x, y };
        let (bodies, room) = share_out(&beams.without(&hard), &bodies);
        Solution { bodies, hard, room }
    }

    /// Makes the leptons, and gives the lanes in which there is room for them. `beams` is the sum
    /// of the two, without what they radiated.
    pub fn scatter(
        &self,
        beams: &LightCone,
        mut leptons: [Lepton; 2],
        points: &mut Points,
    ) -> (Recoil, Mask) {
        let solve = |leptons: &[Lepton; 2], straight: Mask| {
            self.solve(
                beams,
                leptons.each_ref().map(|own| own.transverse(straight)),
                points,
            )
        };
        // Where the drawn Q² is beyond the kinematic limit, the leptons go straight on.
        let mut straight = 0;
        let mut solution = solve(&leptons, straight);
        for _ in 1..ROUNDS {
            straight |= !solution.room;
            let large = [&solution.bodies[0].plus, &solution.bodies[1].minus];
            for (beam, lepton) in leptons.iter_mut().enumerate() {
                let whole = &points[Row::LIGHT_CONE[beam]];
                lepton.rest = lanewise!(|i| large[beam][i] / whole[i]);
            }
            solution = solve(&leptons, straight);
        }
        if !solution.room & !straight != 0 {
            solution = solve(&leptons, straight | !solution.room);
        }
        points.emitted.clear();
        for beam in (0..2).filter(|beam| self.only_source.is_none_or(|source| source == *beam)) {
            points.emitted.push(solution.bodies[beam].momenta());
        }
        // The incoming leg that is nearer to its mass shell runs along its beam.
        let [first, second] = leptons.each_ref().map(|own| &own.virtuality);
        let axis = lanewise!(|i| f64::from(second[i] < first[i]));
        (
            Recoil {
                total: solution.hard,
                axis,
            },
            solution.room,
        )
    }
}
