//! The Gaussian spread of the two beam energies, drawn by Box and Muller's method.
//!
//! Where the nominal energy lies below a threshold, only the tail beyond it is drawn, with its
//! probability as a weight.

use super::stage::{Machine, Numbers, Stage};
use crate::lanes::math::{angle, ln, sin_cos_turns};
use crate::lanes::{Column, columns};
use crate::sampling::phase_space::points::{Points, Row};
use std::f64::consts::TAU;

/// A Gaussian from 32 random bits ends here, in standard deviations.
pub const REACH: f64 = 7.0;
/// A tail starts this many standard deviations early, since √s is not quite linear in the energies.
const MARGIN: f64 = 0.1;

/// The half plane of the two normal variables that lies beyond a line.
#[derive(Clone, Copy)]
struct Tail {
    /// From the origin to the line, in standard deviations.
    distance: f64,
    /// Of the line's normal, in turns.
    direction: f64,
}

#[derive(Clone, Copy)]
pub struct Spread {
    /// The standard deviation of each energy, over that energy.
    pub widths: [f64; 2],
    tail: Option<Tail>,
}

impl Spread {
    pub fn new(widths: [f64; 2]) -> Self {
        Self { widths, tail: None }
    }

    /// The part in which √s can rise by the share `rise`, if the Gaussian reaches that far.
    /// `first` and `second` are what each beam gives to the spread of ln √s. √s is concave, so it
    /// stays below its tangent.
    pub fn above(self, rise: f64, [first, second]: [f64; 2]) -> Option<Self> {
        if rise < 0.0 {
            return Some(self);
        }

        let deviations = rise / first.hypot(second);
        let tail = Tail {
            distance: deviations - MARGIN,
            direction: second.atan2(first) / TAU,
        };
        (deviations < REACH).then_some(Self {
            tail: (deviations > MARGIN).then_some(tail),
            ..self
        })
    }

    /// Each energy over its nominal value, and the weight of the draw.
    fn ratios(&self, uniform: [&Column; 2]) -> [Column; 3] {
        let [radius, turns, weight] = match self.tail {
            None => columns!(|i| [(-2.0 * ln(uniform[0][i])).sqrt(), uniform[1][i], 1.0]),
            Some(Tail {
                distance,
                direction,
            }) => {
                let beyond_radius = (-0.5 * distance * distance).exp();
                columns!(|i| {
                    // The line cuts a chord from the circle of this radius, and leaves an arc
                    // beyond it.
                    let half_chord = (-2.0 * ln(uniform[0][i])).sqrt();
                    let radius = (distance * distance + half_chord * half_chord).sqrt();
                    let arc = 2.0 * angle(half_chord, distance) / TAU;
                    let turns = direction + arc * (uniform[1][i] - 0.5);
                    [radius, turns, beyond_radius * arc]
                })
            }
        };
        let widths = self.widths;
        columns!(|i| {
            let (sin, cos) = sin_cos_turns(turns[i]);
            [
                1.0 + widths[0] * radius[i] * cos,
                1.0 + widths[1] * radius[i] * sin,
                weight[i],
            ]
        })
    }
}

impl Stage for Spread {
    fn draw(&self, machine: &Machine, numbers: &mut Numbers, points: &mut Points) {
        let [first, second, weight] = self.ratios(numbers.flat_pair().each_ref());
        machine.set_energies(points, &[first, second]);
        points[Row::SpreadWeight] = weight;
    }
}
