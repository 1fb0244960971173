//! Beam energies that are aimed at a resonance far narrower than their distribution.
//!
//! With all else held, s rises with each of two variables v of known density p(v): the Gaussian
//! variable of the spread in the direction of √s, and the place within a cell of the beamstrahlung.
//! An aimed point draws one of them again, from a density q(v) with its peak where s = M². So aimed
//! points have q / p times the density of the others. The sampler learns how many it needs.
//!
//! Half of q is a Breit-Wigner peak. The other half falls as 1 / |v - v₀|, as the cross section
//! does where the beams radiate a little to reach the pole.

use super::beamstrahlung::Beamstrahlung;
use super::spread::REACH;
use super::stage::{Machine, Numbers, Source, Stage, light_cone};
use crate::lanes::math::{exp, ln, sin_cos_turns};
use crate::lanes::{Column, WIDTH};
use crate::physics::beams::spectrum::Place;
use crate::physics::kinematics::TINY;
use crate::sampling::phase_space::mapping::{BreitWigner, Mapping, Shape, Shoulders};
use crate::sampling::phase_space::points::{Points, Row};
use crate::sampling::phase_space::range::Window;

use std::f64::consts::TAU;

/// Each halves the range in which the pole lies, down to rounding.
const BISECTIONS: usize = 52;
/// The step over which ds/dv is taken, as a share of the range of v.
const STEP: f64 = 1e-6;

/// A line that carries the whole final state.
#[derive(Clone, Copy, PartialEq)]
pub struct Resonance {
    pub mass: f64,
    pub width: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    Spread,
    Cell,
}

impl Variable {
    fn range(self) -> Window {
        match self {
            Self::Spread => Window::new(-REACH, REACH),
            Self::Cell => Window::UNIT,
        }
    }

    /// p(v)
    fn density(self, v: f64) -> f64 {
        match self {
            Self::Spread => exp(-0.5 * v * v) / TAU.sqrt(),
            Self::Cell => 1.0,
        }
    }
}

/// What decides the two energies of one point.
#[derive(Clone, Copy)]
struct Draw<'a> {
    /// The Gaussian variables, in the direction in which √s rises and at right angles to it.
    rising: f64,
    sideways: f64,
    place: Option<Place<'a>>,
}

impl Draw<'_> {
    fn get(self, variable: Variable) -> f64 {
        match (variable, self.place) {
            (Variable::Cell, Some(place)) => place.along,
            _ => self.rising,
        }
    }

    fn with(mut self, variable: Variable, v: f64) -> Self {
        match (variable, &mut self.place) {
            (Variable::Cell, Some(place)) => place.along = v,
            _ => self.rising = v,
        }
        self
    }
}

/// q(v), as the mean of its two halves.
struct Peak {
    range: Window,
    core: BreitWigner,
    flanks: Shoulders,
}

impl Peak {
    fn draw(&self, uniform: f64) -> f64 {
        let (u, length) = ((2.0 * uniform).fract(), self.range.most - self.range.least);
        self.range.least
            + if uniform < 0.5 {
                self.core.forward(u, length)
            } else {
                self.flanks.forward(u, length)
            }
    }

    fn density(&self, v: f64) -> f64 {
        let (x, length) = (v - self.range.least, self.range.most - self.range.least);
        let ([_, core], [_, flanks]) =
            (self.core.inverse(x, length), self.flanks.inverse(x, length));
        0.5 * (core + flanks) / length
    }
}

/// It stands in the place of the spread and the beamstrahlung.
pub struct Aim {
    /// Of each beam's energy, over that energy.
    widths: [f64; 2],
    /// The unit vector in the plane of the two beams' Gaussian variables along which √s rises.
    direction: [f64; 2],
    beamstrahlung: Option<Beamstrahlung>,
    /// One of these is chosen for each aimed point.
    choices: Vec<(Variable, Resonance)>,
}

impl Aim {
    /// `deviations` are what the spread of each beam gives to that of ln √s.
    pub fn new(
        widths: [f64; 2],
        deviations: [f64; 2],
        beamstrahlung: Option<Beamstrahlung>,
        peaks: &[Resonance],
    ) -> Self {
        let deviation = deviations[0].hypot(deviations[1]);
        let variables = [
            (deviation > 0.0).then_some(Variable::Spread),
            beamstrahlung.as_ref().map(|_| Variable::Cell),
        ];
        let with_peaks = |variable| peaks.iter().map(move |peak| (variable, *peak));
        Self {
            widths,
            direction: deviations.map(|own| own / deviation.max(TINY)),
            beamstrahlung,
            choices: variables
                .into_iter()
                .flatten()
                .flat_map(with_peaks)
                .collect(),
        }
    }

    fn by_spread(&self, draw: Draw) -> [f64; 2] {
        let ([cos, sin], widths) = (self.direction, self.widths);
        [
            1.0 + widths[0] * (cos * draw.rising - sin * draw.sideways),
            1.0 + widths[1] * (sin * draw.rising + cos * draw.sideways),
        ]
    }

    fn by_spectrum(&self, draw: Draw) -> [f64; 2] {
        let spectrum = self.beamstrahlung.as_ref().zip(draw.place);
        spectrum.map_or([1.0; 2], |(own, place)| own.spectrum.fractions(place))
    }

    fn s(&self, machine: &Machine, draw: Draw) -> f64 {
        let (spread, spectrum) = (self.by_spread(draw), self.by_spectrum(draw));
        let (nominal, [m, n]) = (machine.energies, machine.masses);
        let forward = light_cone((nominal[0] * spread[0] * spectrum[0]).max(m), m);
        let backward = light_cone((nominal[1] * spread[1] * spectrum[1]).max(n), n);
        (forward + n * n / backward) * (backward + m * m / forward)
    }

    /// Nothing if this variable does not take the point across the pole.
    fn peak(
        &self,
        machine: &Machine,
        draw: Draw,
        (variable, resonance): (Variable, Resonance),
    ) -> Option<Peak> {
        let (range, Resonance { mass, width }) = (variable.range(), resonance);
        let beyond_pole = |v: f64| self.s(machine, draw.with(variable, v)) - mass * mass;
        let Window {
            mut least,
            mut most,
        } = range;
        let is_rising = beyond_pole(least) < 0.0;
        if is_rising == (beyond_pole(most) < 0.0) {
            return None;
        }
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (least + most);
            if (beyond_pole(middle) < 0.0) == is_rising {
                least = middle
            } else {
                most = middle
            }
        }
        let step = STEP * (range.most - range.least);
        let around = Window::new(least - step, least + step).intersection(range);
        let slope =
            (beyond_pole(around.most) - beyond_pole(around.least)) / (around.most - around.least);
        let (centre, width) = (least - range.least, (mass * width / slope.abs()).min(1.0));
        Some(Peak {
            range,
            core: BreitWigner { centre, width },
            flanks: Shoulders { centre, width },
        })
    }

    fn aimed<'d>(
        &self,
        machine: &Machine,
        draw: Draw<'d>,
        choice: f64,
        uniform: f64,
    ) -> Option<Draw<'d>> {
        let (variable, resonance) = self.choices[(choice * self.choices.len() as f64) as usize];
        let peak = self.peak(machine, draw, (variable, resonance))?;
        Some(draw.with(variable, peak.draw(uniform)))
    }

    fn gain(&self, machine: &Machine, draw: Draw) -> f64 {
        let ratio = |&(variable, resonance): &(Variable, Resonance)| {
            let v = draw.get(variable);
            Some(self.peak(machine, draw, (variable, resonance))?.density(v) / variable.density(v))
        };
        self.choices.iter().filter_map(ratio).sum::<f64>() / self.choices.len() as f64
    }
}

impl Stage for Aim {
    /// An aimed point that cannot reach the pole gets no weight.
    fn draw(&self, machine: &Machine, numbers: &mut Numbers, points: &mut Points) {
        let [radius, turns] = numbers.flat_pair();
        let table = self
            .beamstrahlung
            .as_ref()
            .map(|own| (&own.spectrum, own.numbers(numbers, points)));
        let [along, choice, position] = std::array::from_fn(|_| (numbers.flat)());
        let [mut by_spread, mut by_spectrum] = [[Column::ZERO; 2]; 2];
        for i in 0..WIDTH {
            let (radius, (sin, cos)) = ((-2.0 * ln(radius[i])).sqrt(), sin_cos_turns(turns[i]));
            let place = table
                .as_ref()
                .map(|(spectrum, [first, second])| spectrum.locate([first[i], second[i]]));
            let mut draw = Draw {
                rising: radius * cos,
                sideways: radius * sin,
                place,
            };
            if place.is_some() {
                // The adapted coordinate picks only the cell, so aiming leaves it as it is.
                draw = draw.with(Variable::Cell, along[i]);
            }
            let hit = match numbers.source {
                Source::Beams => Some(draw),
                Source::Peaks => self.aimed(machine, draw, choice[i], position[i]),
            };
            let draw = hit.unwrap_or(draw);
            let (spread, spectrum) = (self.by_spread(draw), self.by_spectrum(draw));
            for beam in 0..2 {
                (by_spread[beam][i], by_spectrum[beam][i]) = (spread[beam], spectrum[beam]);
            }
            let weight = place.map_or(1.0, |place| place.weight);
            (points[Row::SpreadWeight][i], points[Row::AimGain][i]) =
                hit.map_or((0.0, 0.0), |draw| (weight, self.gain(machine, draw)));
        }
        machine.set_energies(points, &by_spread);
        if table.is_some() {
            Beamstrahlung::apply(machine, &by_spectrum, points);
        }
    }

    fn weigh(&self, machine: &Machine, shape: Shape, points: &Points) -> Option<[Column; 2]> {
        self.beamstrahlung.as_ref()?.weigh(machine, shape, points)
    }
}
