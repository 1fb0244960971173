//! The luminosity of bosons from leptons, whose densities depend on their helicities h:
//!
//! ```text
//! L = n Σ x₁ f(h₁) x₂ f(h₂) |M(h₁, h₂)|² / Σ |M(h₁, h₂)|²
//! ```
//!
//! It multiplies the square that is averaged over the n states of the bosons. A lepton that enters the process
//! has f = 1. The helicities are those in the frame of the hard process, which the kernel keeps under a boost along z.

use crate::lanes::{Column, accumulate, lanewise};
use crate::physics::amplitude::{Basis, Evaluator, SpinTable, helicities};
use crate::physics::beams::{Beam, Emission};
use crate::sampling::phase_space::{Points, Row};

/// A spin configuration that has amplitudes.
#[derive(Clone)]
struct Configuration {
    number: usize,
    /// From the polarisation of a lepton that enters the process.
    weight: f64,
    /// Of each beam, as its position among -, 0 and +.
    helicities: [usize; 2],
}

#[derive(Clone)]
pub struct Bosons {
    beams: [Beam; 2],
    polarisation: [f64; 2],
    emissions: [Option<Emission>; 2],
    evaluator: Evaluator,
    table: SpinTable,
    configurations: Vec<Configuration>,
    /// n
    states: f64,
    /// x f of each beam by helicity, at the points that were last evaluated.
    densities: [[Column; 3]; 2],
}

impl Bosons {
    pub fn new(beams: [Beam; 2], polarisation: [f64; 2], evaluator: &Evaluator) -> Self {
        let (physics, description) = (&evaluator.physics, &evaluator.physics.description);
        let emission = |at: usize| {
            let (
                Beam {
                    pdg,
                    mass,
                    has_partons,
                    ..
                },
                boson,
            ) = (beams[at], description.leg(at));
            has_partons.then(|| Emission::new(physics, boson, pdg, mass, polarisation[at]))
        };
        let table = SpinTable::new(description);
        let weights = table.beam_weights(evaluator.polarisation);
        let configuration = |&number: &usize| Configuration {
            number,
            weight: weights[number],
            helicities: [0, 1]
                .map(|beam| (helicities(description, number)[beam].signum() + 1) as usize),
        };
        let whole = (0..2).filter(|beam| !beams[*beam].has_partons);
        let of_whole: usize = whole.map(|beam| description.leg(beam).states()).product();
        Self {
            beams,
            polarisation,
            emissions: [0, 1].map(emission),
            evaluator: evaluator.clone(),
            configurations: table.alive.iter().map(configuration).collect(),
            table,
            states: description.amplitudes.incoming_states as f64 / of_whole as f64,
            densities: [[Column::splat(1.0); 3]; 2],
        }
    }

    /// For the same beams and the same process, with other parameters.
    pub fn with(&self, evaluator: &Evaluator) -> Self {
        Self::new(self.beams, self.polarisation, evaluator)
    }

    /// L, at this multiple of the points' factorisation scales.
    pub fn evaluate(&mut self, points: &Points, factor: f64) -> Column {
        let (mut weighted, mut plain) = (Column::ZERO, Column::ZERO);
        for (beam, emission) in self.emissions.iter().enumerate() {
            let (x, scales) = (&points[Row::KEPT[beam]], &points[Row::FACTORISATION[beam]]);
            if let Some(emission) = emission {
                self.densities[beam] = emission.densities(x, &lanewise!(|i| factor * scales[i]));
            }
            // A scale that is NaN must make the weight a fault.
            accumulate!(weighted, |i| 0.0 * scales[i]);
        }
        self.evaluator
            .set_scales(&points[Row::Renormalisation], points.len);
        self.table.fill(
            &mut self.evaluator,
            points.momenta(),
            points.len,
            Basis::Helicity,
        );
        for configuration in &self.configurations {
            let (weight, square) = (
                configuration.weight,
                &self.table.squares[configuration.number],
            );
            let densities = self.product(configuration);
            accumulate!(weighted, |i| weight * densities[i] * square[i]);
            accumulate!(plain, |i| weight * square[i]);
        }
        let states = self.states;
        lanewise!(|i| if plain[i] == 0.0 {
            0.0
        } else {
            states * weighted[i] / plain[i]
        })
    }

    fn product(&self, configuration: &Configuration) -> Column {
        let [first, second] =
            [0, 1].map(|beam| &self.densities[beam][configuration.helicities[beam]]);
        lanewise!(|i| first[i] * second[i])
    }

    /// Multiplies the square of each spin configuration by its densities.
    pub fn weigh(&self, squares: &mut [Column]) {
        for configuration in &self.configurations {
            let (square, densities) = (squares[configuration.number], self.product(configuration));
            squares[configuration.number] = lanewise!(|i| square[i] * densities[i]);
        }
    }

    /// x f of each beam in one lane, summed over the helicities.
    pub fn densities(&self, lane: usize) -> [f64; 2] {
        let sum = |beam: usize| self.densities[beam].iter().map(|own| own[lane]).sum();
        [0, 1].map(|beam| self.emissions[beam].map_or(1.0, |_| sum(beam)))
    }
}
