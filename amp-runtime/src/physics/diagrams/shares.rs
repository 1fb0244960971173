//! Roughly what classes of diagrams contribute at a point.
//!
//! Each diagram is weighted by its squared couplings and by its propagators 1/D:
//!
//! | Line | Weight |
//! |---|---|
//! | Timelike boson | s q² / D² |
//! | Spacelike boson | s² / D² |
//! | Fermion | s / \|D\|, and s M² / D² if it is a resonance |
//!
//! That tells well which resonances or which small transfer a point comes from. Unlike the squares of the
//! diagrams, it depends on no gauge.

use crate::lanes::{Column, WIDTH, accumulate, lanewise, vectorised};
use crate::physics::invariants::Virtualities;
use crate::physics::parameters::Physics;
use amp_process::{Diagram, Legs, Line, Spin};
use std::collections::BTreeMap;

/// In GeV⁴. It keeps a propagator finite on the pole of a particle with no width.
const LEAST_SQUARED_DENOMINATOR: f64 = 1e-60;

/// What is left of the weight of a vetoed line. With none, all diagrams of a point could have none.
const VETOED: f64 = 1e-30;

#[derive(Clone, Copy)]
struct Propagator {
    legs: Legs,
    pole: f64,
    width: f64,
    is_boson: bool,
    /// Whether its numerator has its own q² once, in the place of s.
    has_own_scale: bool,
    is_resonance: bool,
    /// In GeV, how near to its pole it is left out, if it is anywhere.
    veto: Option<f64>,
}

impl Propagator {
    fn new(physics: &Physics, line: Line) -> Self {
        let particle = physics.on_line(line);
        Self {
            legs: line.legs,
            pole: physics.mass(particle),
            width: physics.width_at(particle, line.legs),
            is_boson: particle.spin != Spin::Fermion,
            has_own_scale: line.is_timelike(),
            is_resonance: physics.can_resonate(line),
            veto: physics
                .description
                .topology
                .vetoed
                .contains(&line)
                .then(|| physics.veto_reach(particle)),
        }
    }

    fn weight(self, virtuality: &Column, sqrt_s: &Column) -> Column {
        let Self { pole, width, .. } = self;
        let weight = lanewise!(|i| {
            let s = sqrt_s[i] * sqrt_s[i];
            let distance = virtuality[i] - pole * pole;
            let squared_denominator = distance * distance + pole * pole * width * width;
            let inverse = 1.0 / (squared_denominator + LEAST_SQUARED_DENOMINATOR).sqrt();
            let further = if self.is_boson {
                inverse * if self.has_own_scale { virtuality[i] } else { s }
            } else if self.is_resonance {
                pole * pole * inverse
            } else {
                1.0
            };
            s * inverse * further
        });
        self.veto.map_or(weight, |reach| {
            lanewise!(|i| {
                let is_vetoed = (virtuality[i].sqrt() - pole).abs() < reach;
                weight[i] * if is_vetoed { VETOED } else { 1.0 }
            })
        })
    }
}

#[derive(Clone)]
struct Product {
    /// The square of its couplings.
    size: f64,
    /// By position.
    propagators: Vec<usize>,
}

fn sum_of_products(diagrams: &[Product], weights: &[Column]) -> Column {
    vectorised(
        #[inline(always)]
        move || {
            let mut sum = Column::ZERO;
            for Product { size, propagators } in diagrams {
                let mut product = [*size; WIDTH];
                for factor in propagators.iter().map(|k| &weights[*k]) {
                    (0..WIDTH).for_each(|i| product[i] *= factor[i]);
                }
                (0..WIDTH).for_each(|i| sum[i] += product[i]);
            }
            sum
        },
    )
}

/// The diagrams that have one key.
#[derive(Clone)]
pub struct Class<K> {
    pub key: K,
    /// At the points that were last weighed.
    pub weight: Column,
    diagrams: Vec<Product>,
}

#[derive(Clone)]
pub struct Shares<K> {
    /// In the order of their keys.
    pub classes: Vec<Class<K>>,
    /// None if there is nothing to choose between.
    propagators: Vec<Propagator>,
    weights: Vec<Column>,
    final_legs: Legs,
}

impl<K: Ord> Shares<K> {
    pub fn new(physics: &Physics, mut key: impl FnMut(&Diagram) -> K) -> Self {
        let lines = &physics.description.topology.lines;
        let position: BTreeMap<Line, usize> = lines.iter().copied().zip(0..).collect();
        let mut grouped: BTreeMap<K, Vec<Product>> = BTreeMap::new();
        for (diagram, size) in physics.diagrams() {
            let propagators = diagram
                .lines
                .iter()
                .rev()
                .map(|line| position[line])
                .collect();
            grouped
                .entry(key(&diagram))
                .or_default()
                .push(Product { size, propagators });
        }
        let needed = if grouped.len() > 1 { &lines[..] } else { &[] };
        let class = |(key, diagrams)| Class {
            key,
            diagrams,
            weight: Column::splat(1.0),
        };
        Self {
            classes: grouped.into_iter().map(class).collect(),
            propagators: Vec::from_iter(needed.iter().map(|line| Propagator::new(physics, *line))),
            weights: vec![Column::ZERO; needed.len()],
            final_legs: physics.description.final_legs(),
        }
    }

    /// With s² / D² for timelike bosons too, which favours light resonances.
    pub fn favouring_bosons(mut self) -> Self {
        self.propagators
            .iter_mut()
            .for_each(|own| own.has_own_scale = false);
        self
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> + Clone {
        self.classes.iter().map(|class| &class.key)
    }

    /// The lines whose q² it needs.
    pub fn lines(&self) -> impl Iterator<Item = Legs> {
        let whole = self.propagators.first().map(|_| self.final_legs);
        self.propagators.iter().map(|own| own.legs).chain(whole)
    }

    pub fn weigh(&mut self, virtualities: &Virtualities) {
        if self.propagators.is_empty() {
            return;
        }
        let sqrt_s = virtualities.mass(self.final_legs);
        for (weight, propagator) in self.weights.iter_mut().zip(&self.propagators) {
            *weight = propagator.weight(&virtualities.of(propagator.legs), sqrt_s);
        }
        for class in &mut self.classes {
            class.weight = sum_of_products(&class.diagrams, &self.weights);
        }
    }

    /// The mean over the classes, at the points that were last weighed. With no diagram it is one.
    pub fn mean(&self, mut value: impl FnMut(&K) -> Column) -> Column {
        match &self.classes[..] {
            [] => return Column::splat(1.0),
            [only] => return value(&only.key),
            _ => {}
        }
        let (mut sum, mut total) = (Column::ZERO, Column::ZERO);
        for Class { key, weight, .. } in &self.classes {
            let own = value(key);
            accumulate!(sum, |i| weight[i] * own[i]);
            accumulate!(total, |i| weight[i]);
        }
        lanewise!(|i| sum[i] / total[i])
    }
}
