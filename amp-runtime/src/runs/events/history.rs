//! Chooses the resonances of an event.
//!
//! The history of a diagram is its timelike lines of unstable particles. One history is drawn by the [`Shares`]
//! of those that fit the event's colour flow, and the systems in which its leptons have radiated.

use super::colour::open_lines;
use crate::lanes::random::Stream;
use crate::physics::diagrams::{Shares, Tree};
use crate::physics::invariants::Virtualities;
use crate::physics::kinematics::Momenta;
use crate::physics::parameters::Physics;
use crate::physics::radiation::{Radiator, radiators};
use amp_process::{Diagram, Legs, Line, Link, Propagation, colour_lines};

/// A line that carries the whole final state is a resonance only this many widths from its pole.
const WHOLE_WINDOW: f64 = 15.0;

/// A line of an event that the record shows, with its invariant mass there.
#[derive(Clone, Copy)]
pub struct Resonance {
    pub line: Line,
    pub mass: f64,
}

#[derive(Clone, Copy)]
struct Pole {
    line: Line,
    mass: f64,
    width: f64,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct History {
    /// By position among the poles, the outer ones first.
    resonances: Vec<usize>,
    /// None unless the final leptons radiate.
    radiators: Vec<Radiator>,
}

#[derive(Clone)]
pub struct Histories {
    shares: Shares<History>,
    poles: Vec<Pole>,
    /// By history and colour flow.
    fits: Vec<Vec<bool>>,
    virtualities: Virtualities,
    final_legs: Legs,
}

impl Histories {
    /// No resonance is shown that holds one of the sets `undecayed` and more.
    pub fn new(physics: &Physics, undecayed: &[Legs]) -> Self {
        let description = &*physics.description;
        let lines = description.topology.lines.iter().copied();
        let pole = |line: Line| Pole {
            line,
            mass: physics.pole_mass(line),
            width: physics.width_at(physics.on_line(line), line.legs),
        };
        let is_hidden = |legs: Legs| undecayed.iter().any(|set| set & !legs == 0 && *set != legs);
        let poles: Vec<Pole> = lines
            .filter(|line| physics.can_resonate(*line) && !is_hidden(line.legs))
            .map(pole)
            .collect();
        let position = |line: &Line| poles.iter().position(|pole| pole.line == *line);
        let history = |diagram: &Diagram| History {
            resonances: diagram.lines.iter().rev().filter_map(position).collect(),
            radiators: match physics.radiating.final_leptons {
                true => radiators(&Tree::new(physics, diagram)),
                false => Vec::new(),
            },
        };
        let shares = Shares::new(physics, history).favouring_bosons();

        let fits = |flow: &[Link], Pole { line, .. }: Pole| {
            let own = physics.on_line(line).colour;
            physics.on_line(line).propagation != Propagation::Auxiliary
                && open_lines(flow, line.legs).map(Iterator::count) == colour_lines(own)
        };
        let by_flow = |History { resonances, .. }: &History| {
            let flows = description.amplitudes.flows.iter();
            flows
                .map(|flow| resonances.iter().all(|k| fits(flow, poles[*k])))
                .collect()
        };
        let measured = shares
            .lines()
            .chain(poles.iter().map(|pole| pole.line.legs));
        Self {
            fits: shares.keys().map(by_flow).collect(),
            virtualities: Virtualities::new(&physics.leg_masses(), measured),
            final_legs: description.final_legs(),
            shares,
            poles,
        }
    }

    pub fn weigh(&mut self, momenta: &[Momenta]) {
        self.shares.weigh(self.virtualities.measure(momenta));
    }

    /// Draws the resonances of one lane, outer ones first.
    pub fn draw(
        &self,
        lane: usize,
        flow: usize,
        radiators: &[Radiator],
        uniform: f64,
        chosen: &mut Vec<Resonance>,
    ) {
        chosen.clear();
        let histories = &self.shares.classes;
        let fits = |history: &usize| {
            self.fits.get(*history).is_some_and(|own| own[flow])
                && histories[*history].key.radiators == radiators
        };
        let weight = |history: usize| {
            if fits(&history) {
                histories[history].weight[lane]
            } else {
                0.0
            }
        };
        let drawn = Stream::pick(uniform, (0..histories.len()).map(weight));
        let Some(history) = Some(drawn).filter(fits) else {
            return;
        };
        for k in &histories[history].key.resonances {
            let Pole {
                line,
                mass: pole,
                width,
            } = self.poles[*k];
            let mass = self.virtualities.mass(line.legs)[lane];
            // A particle that radiates before it decays appears once, where it is nearer its pole.
            let earlier = chosen.iter().position(|outer| {
                outer.line.particle == line.particle && line.legs & !outer.line.legs == 0
            });
            let is_nearest =
                earlier.is_none_or(|k| (mass - pole).abs() < (chosen[k].mass - pole).abs());
            if is_nearest
                && (line.legs != self.final_legs || (mass - pole).abs() < WHOLE_WINDOW * width)
            {
                earlier.map(|k| chosen.remove(k));
                chosen.push(Resonance { line, mass });
            }
        }
    }
}
