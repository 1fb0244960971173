//! Beamstrahlung: each energy is multiplied by a fraction from a table.

use super::stage::{Machine, Numbers, Stage, light_cone};
use crate::lanes::math::max;
use crate::lanes::{Column, columns, lanewise};
use crate::physics::beams::spectrum::Spectrum;
use crate::sampling::phase_space::mapping::Shape;
use crate::sampling::phase_space::points::{Points, Row};

/// It leaves a beam at least this many times its mass.
const LEAST_GAMMA: f64 = 1.5;
/// And a photon this share of the nominal energy.
const LEAST_FRACTION: f64 = 1e-12;

#[derive(Clone)]
pub struct Beamstrahlung {
    pub spectrum: Spectrum,
    /// Whether no other stage follows, so that it has the adapted numbers.
    pub is_last: bool,
}

impl Beamstrahlung {
    /// The two numbers that pick a cell of the table, and a place in it.
    pub fn numbers(&self, numbers: &mut Numbers, points: &mut Points) -> [Column; 2] {
        if !self.is_last {
            return numbers.flat_pair();
        }
        let adapted = numbers.take_adapted(points);
        points[Row::LogLoss] = adapted.amount;
        [adapted.amount, adapted.sharing]
    }

    /// Multiplies each energy by its fraction. A beam that this brings to rest gives no weight.
    pub fn apply(machine: &Machine, fractions: &[Column; 2], points: &mut Points) {
        for (beam, fraction) in fractions.iter().enumerate() {
            let (row, mass) = (Row::LIGHT_CONE[beam], machine.masses[beam]);
            let least = max(LEAST_GAMMA * mass, LEAST_FRACTION * machine.energies[beam]);
            let (large, weight) = (&points[row], &points[Row::SpreadWeight]);
            [points[row], points[Row::SpreadWeight]] = columns!(|i| {
                let energy = 0.5 * (large[i] + mass * mass / large[i]) * fraction[i];
                [
                    light_cone(max(energy, least), mass),
                    if energy > least { weight[i] } else { 0.0 },
                ]
            });
        }
    }
}

impl Stage for Beamstrahlung {
    fn draw(&self, machine: &Machine, numbers: &mut Numbers, points: &mut Points) {
        let [first, second, weight] = self.spectrum.draw(self.numbers(numbers, points).each_ref());
        let so_far = &points[Row::SpreadWeight];
        points[Row::SpreadWeight] = lanewise!(|i| so_far[i] * weight[i]);
        Self::apply(machine, &[first, second], points);
    }

    /// It takes no shape.
    fn weigh(&self, _: &Machine, _: Shape, points: &Points) -> Option<[Column; 2]> {
        self.is_last
            .then(|| [points[Row::LogLoss], Column::splat(1.0)])
    }
}
