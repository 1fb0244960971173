//! Chooses the resonances of an event.
//!
//! Each diagram is weighted by its squared couplings and by its propagators: (s/|D|)² for a boson, s/|D| for a
//! fermion, and a further M²/|D| for an unstable fermion. Its history is its timelike lines of unstable particles.
//! One history is drawn by these weights from those that fit the event's colour flow.

use crate::lanes::random::Stream;
use crate::lanes::{Column, lanewise};
use crate::physics::invariants::{Invariants, Wanted};
use crate::physics::kinematics::Momenta;
use crate::physics::parameters::Physics;
use amp_process::{BEAMS, Legs, Line, Link, Spin};
use std::collections::BTreeMap;

/// A line that carries the whole final state is a resonance only this many widths from its pole.
const WHOLE_WINDOW: f64 = 15.0;
/// In GeV⁴. It keeps a propagator finite on the pole of a particle with no width.
const LEAST_SQUARED_DENOMINATOR: f64 = 1e-60;

/// A line of an event that the record shows, with its invariant mass there.
#[derive(Clone, Copy)]
pub struct Resonance {
    pub line: Line,
    pub mass: f64,
}

#[derive(Clone, Copy)]
struct Propagator {
    line: Line,
    pole: f64,
    width: f64,
}

#[derive(Clone)]
struct Diagram {
    /// The square of its couplings.
    size: f64,
    /// By position.
    lines: Vec<usize>,
}

#[derive(Clone)]
struct History {
    /// By position, the outer ones first.
    resonances: Vec<usize>,
    diagrams: Vec<Diagram>,
    /// By colour flow.
    fits: Vec<bool>,
    weight: Column,
}

#[derive(Clone)]
pub struct Histories {
    physics: Physics,
    propagators: Vec<Propagator>,
    histories: Vec<History>,
    factors: Vec<Column>,
    wanted: Wanted,
    invariants: Invariants,
}

/// The colour lines of a flow that leave a set of legs: those of its colour, and those of its anticolour.
pub fn open_lines(flow: &[Link], set: Legs) -> [impl Iterator<Item = usize>; 2] {
    [true, false].map(move |colour| {
        let crosses = move |k: &usize| {
            let is_inside = |leg: usize| set >> leg & 1 == 1;
            is_inside(flow[*k].colour) == colour && is_inside(flow[*k].anticolour) != colour
        };
        (0..flow.len()).filter(crosses)
    })
}

impl Histories {
    pub fn new(physics: &Physics) -> Self {
        let description = &*physics.description;
        let particle =
            |k: usize| &description.model.particles[description.topology.lines[k].particle];
        let position: BTreeMap<_, usize> = description
            .topology
            .lines
            .iter()
            .enumerate()
            .map(|(k, line)| ((line.legs, line.particle), k))
            .collect();
        let mut grouped: BTreeMap<Vec<usize>, Vec<Diagram>> = BTreeMap::new();
        for (diagram, size) in physics.diagrams() {
            let lines: Vec<usize> = diagram
                .lines
                .iter()
                .rev()
                .map(|line| position[&(line.legs, line.particle)])
                .collect();
            let resonances = lines
                .iter()
                .copied()
                .filter(|k| physics.can_resonate(description.topology.lines[*k]))
                .collect();
            grouped
                .entry(resonances)
                .or_default()
                .push(Diagram { size, lines });
        }
        let history = |(resonances, diagrams): (Vec<usize>, _)| {
            let fits = |flow: &[Link], k: usize| {
                open_lines(flow, description.topology.lines[k].legs).map(Iterator::count)
                    == [3, -3].map(|colour| usize::from([colour, 8].contains(&particle(k).colour)))
            };
            let fits = description
                .amplitudes
                .flows
                .iter()
                .map(|flow| resonances.iter().all(|k| fits(flow, *k)))
                .collect();
            History {
                resonances,
                diagrams,
                fits,
                weight: Column::ZERO,
            }
        };
        let all = description.final_legs();
        let (timelike, spacelike): (Vec<Line>, Vec<Line>) = description
            .topology
            .lines
            .iter()
            .partition(|line| line.is_timelike());
        let masses = timelike.iter().map(|line| line.legs).chain([all]).collect();
        let wanted = Wanted {
            masses,
            transfers: spacelike.iter().map(|line| all & !line.legs).collect(),
            energies: Vec::new(),
        };
        let propagator = |(k, line): (usize, &Line)| Propagator {
            line: *line,
            pole: physics.mass(particle(k)),
            width: physics.width_at(particle(k), line.legs),
        };
        Self {
            propagators: description
                .topology
                .lines
                .iter()
                .enumerate()
                .map(propagator)
                .collect(),
            histories: grouped.into_iter().map(history).collect(),
            factors: vec![Column::ZERO; description.topology.lines.len()],
            wanted: wanted.sorted(),
            invariants: Invariants::new(&physics.leg_masses()),
            physics: physics.clone(),
        }
    }

    pub fn weigh(&mut self, momenta: &[Momenta]) {
        self.invariants.measure(momenta, &self.wanted);
        let Invariants {
            all,
            mass: masses,
            transfer,
            ..
        } = &self.invariants;
        let sqrt_s = &masses[*all];
        for (factor, propagator) in self.factors.iter_mut().zip(&self.propagators) {
            let Propagator { line, pole, width } = *propagator;
            let own = &masses[line.legs & !BEAMS];
            let square = if line.is_timelike() {
                lanewise!(|i| own[i] * own[i])
            } else {
                transfer[all & !line.legs]
            };
            let is_boson =
                self.physics.description.model.particles[line.particle].spin != Spin::Fermion;
            let is_resonance = self.physics.can_resonate(line);
            *factor = lanewise!(|i| {
                let s = sqrt_s[i] * sqrt_s[i];
                let distance = square[i] - pole * pole;
                let squared_denominator = distance * distance + pole * pole * width * width;
                let inverse = 1.0 / (squared_denominator + LEAST_SQUARED_DENOMINATOR).sqrt();
                let further = if is_boson {
                    s * inverse
                } else if is_resonance {
                    pole * pole * inverse
                } else {
                    1.0
                };
                s * inverse * further
            });
        }
        for history in &mut self.histories {
            history.weight = Column::ZERO;
            for Diagram { size, lines } in &history.diagrams {
                let product = lines
                    .iter()
                    .map(|k| &self.factors[*k])
                    .fold(Column::splat(*size), |product, factor| {
                        lanewise!(|i| product[i] * factor[i])
                    });
                let sum = &history.weight;
                history.weight = lanewise!(|i| sum[i] + product[i]);
            }
        }
    }

    /// Draws the resonances of one lane, outer ones first.
    pub fn draw(&self, lane: usize, flow: usize, uniform: f64, chosen: &mut Vec<Resonance>) {
        chosen.clear();
        let weights = self.histories.iter().map(|history| {
            if history.fits[flow] {
                history.weight[lane]
            } else {
                0.0
            }
        });
        let Some(history) = self
            .histories
            .get(Stream::pick(uniform, weights))
            .filter(|history| history.fits[flow])
        else {
            return;
        };
        for k in &history.resonances {
            let Propagator { line, pole, width } = self.propagators[*k];
            let mass = self.invariants.mass[line.legs][lane];
            // A particle that radiates before it decays appears once, where it is nearer its pole.
            let earlier = chosen.iter().position(|outer| {
                outer.line.particle == line.particle && line.legs & !outer.line.legs == 0
            });
            let is_nearest =
                earlier.is_none_or(|k| (mass - pole).abs() < (chosen[k].mass - pole).abs());
            if is_nearest
                && (line.legs != self.invariants.all || (mass - pole).abs() < WHOLE_WINDOW * width)
            {
                earlier.map(|k| chosen.remove(k));
                chosen.push(Resonance { line, mass });
            }
        }
    }
}
