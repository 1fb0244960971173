//! The splittings that a diagram asks for.
//!
//! A diagram is a chain of exchanged lines from one beam to the other, with timelike systems hanging
//! from it. The chain is peeled from its ends, radiation first, and each system then decays as its
//! propagators say. Diagrams share a system where they agree on its legs and on the lines into it.

use super::mapping::Shape;
use super::plan::Plan;
use super::scales::Scales;
use super::split::{Angle, SplitBlock};
use amp_process::{BEAMS, Legs, Line, Particle, ParticleId, members};
use std::collections::HashMap;

/// What a system is in a diagram.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Leg,
    /// A timelike line, or part of a vertex with more than three.
    Decay {
        particle: Option<ParticleId>,
        /// If it is nearly at rest, its decay is about the beams, after these legs.
        axis: Option<Legs>,
        /// Whether it emits a photon or gluon before it decays.
        emits: bool,
    },
    /// What is left of the chain after the legs `before`, between two exchanged lines or beams.
    Chain {
        before: Legs,
        ends: [Option<ParticleId>; 2],
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    set: Legs,
    role: Role,
    /// The legs of the photon or gluon that it recoils against, if its mass peaks for that reason.
    recoil: Option<Legs>,
    /// Whether it is the first of two resonances that do not both fit into their parent; or the whole
    /// final state, where radiation has left it little more than the mass of a resonance.
    is_squeezed: bool,
}

/// A timelike system of the chain, and the line from it towards the second beam.
#[derive(Clone, Copy)]
struct Link {
    set: Legs,
    next: Option<ParticleId>,
}

/// The end of a chain with the sharper peak is peeled first, while its variables are still simple.
#[derive(PartialEq, PartialOrd)]
enum Urgency {
    None,
    /// A leg behind a massless exchange, or a virtual photon or gluon.
    Peaked,
    /// A real photon or gluon.
    Soft,
    SoftAndForward,
}

pub struct Builder<'a> {
    scales: Scales<'a>,
    pub plan: Plan,
    known: HashMap<Key, usize>,
    /// The lines of the diagram at hand, and its importance.
    lines: Vec<Line>,
    importance: f64,
    /// Whether its whole final state is squeezed.
    is_return: bool,
}

/// Whether `part` is `set` or lies within it.
fn within(part: Legs, set: Legs) -> bool {
    part & !set == 0
}

impl<'a> Builder<'a> {
    pub fn new(scales: Scales<'a>) -> Self {
        Self {
            scales,
            plan: Plan::default(),
            known: HashMap::new(),
            lines: Vec::new(),
            importance: 1.0,
            is_return: false,
        }
    }

    /// Adds the splittings of a diagram, with a root for each shape of the beams' loss.
    pub fn add_diagram(&mut self, lines: &[Line], importance: f64, losses: &[Option<Shape>]) {
        (self.lines, self.importance) = (lines.to_vec(), importance);
        let (mut links, mut rest) = (Vec::new(), self.scales.physics.description.final_legs());
        for line in lines.iter().rev().filter(|line| !line.is_timelike()) {
            links.push(Link {
                set: rest & !line.legs,
                next: Some(line.particle),
            });
            rest = line.legs & !BEAMS;
        }
        links.push(Link {
            set: rest,
            next: None,
        });
        let ordinary = losses.iter().map(|loss| (*loss, false));
        let returning = self
            .radiative_return(&links)
            .map(|shape| (Some(shape), true));
        for (loss, is_return) in ordinary.chain(returning) {
            self.is_return = is_return;
            let root = self.chain(&links, 0, None, None, true)[0];
            self.plan.add_root(root, loss, importance);
        }
    }

    /// A resonance beside nothing but photons or gluons peaks in the energy that radiation leaves.
    fn radiative_return(&self, links: &[Link]) -> Option<Shape> {
        let mut hard = links.iter().filter(|link| !self.is_soft(link.set));
        let is_possible = self.scales.collision.radiates() && links.len() > 1;
        let (set, None) = (hard.next().filter(|_| is_possible)?.set, hard.next()) else {
            return None;
        };
        let (mass, width) = self.resonance(set)?;
        (mass < self.scales.bounds.sqrt_s).then_some(Shape::Shoulders { mass, width })
    }

    /// The mass and the width of the line to a set, if that can resonate.
    fn resonance(&self, set: Legs) -> Option<(f64, f64)> {
        let particle = self.particle(self.particle_of(set).filter(|_| set.count_ones() > 1)?);
        match self.scales.propagator(particle, set) {
            Shape::Resonance { mass, width } => Some((mass, width)),
            _ => None,
        }
    }

    fn particle(&self, id: ParticleId) -> &'a Particle {
        &self.scales.physics.description.model.particles[id]
    }

    fn particle_of(&self, set: Legs) -> Option<ParticleId> {
        let legs = &self.scales.physics.description.topology.legs;
        let internal = self.lines.iter().find(|line| line.legs == set);
        let leg = (set.count_ones() == 1).then(|| legs[set.trailing_zeros() as usize]);
        internal.map(|line| line.particle).or(leg)
    }

    fn exchanged_mass(&self, line: Option<ParticleId>) -> f64 {
        line.map_or(0.0, |id| self.scales.physics.mass(self.particle(id)))
    }

    /// Whether the set is a photon or a gluon, real or virtual.
    fn is_soft(&self, set: Legs) -> bool {
        self.particle_of(set)
            .is_some_and(|id| self.particle(id).is_radiation())
    }

    fn shape(
        &self,
        Key {
            set,
            role,
            recoil,
            is_squeezed,
        }: Key,
    ) -> Shape {
        let scales = self.scales;
        match (role, recoil) {
            (_, Some(soft)) => match scales.radiation(soft) {
                Some(leg) => scales.recoil(leg),
                None => Shape::Recoil {
                    floor: scales.collinear_floor(soft),
                },
            },
            (Role::Chain { .. }, _) => Shape::Pole {
                at: 0.0,
                floor: scales.collinear_floor(set),
            },
            (
                Role::Decay {
                    particle: Some(id),
                    emits,
                    ..
                },
                _,
            ) => match scales.propagator(self.particle(id), set) {
                // Here the inner line resonates. With the outer one resonant, the diagrams with
                // emission from the decay products have the same peak.
                Shape::Resonance { mass, width } if emits || is_squeezed => {
                    Shape::Shoulders { mass, width }
                }
                shape => shape,
            },
            _ => Shape::Flat,
        }
    }

    fn system(&mut self, key: Key) -> usize {
        if let Some(known) = self.known.get(&key) {
            return *known;
        }
        let system = self.scales.system(key.set, self.shape(key));
        let at = self.plan.add_system(system);
        self.known.insert(key, at);
        at
    }

    /// Joins each form of the first part with each of the second, in each form of the parent.
    fn join(&mut self, parents: &[usize], split: SplitBlock, parts: [&[usize]; 2]) {
        for parent in parents {
            for (first, second) in parts[0]
                .iter()
                .flat_map(|first| parts[1].iter().map(move |second| (*first, *second)))
            {
                let splitting =
                    self.scales
                        .splitting(&mut self.plan, &split, [first, second], self.importance);
                self.plan.add_splitting(*parent, splitting);
            }
        }
    }

    /// Of a set at an end of the chain, behind which a particle of this mass is exchanged.
    fn urgency(&self, set: Legs, exchanged: f64) -> Urgency {
        let is_leg = set.count_ones() == 1;
        match (
            self.scales.radiation(set).is_some(),
            is_leg && exchanged == 0.0,
        ) {
            (true, true) => Urgency::SoftAndForward,
            (true, false) => Urgency::Soft,
            (false, true) => Urgency::Peaked,
            (false, false) if !is_leg && self.is_soft(set) => Urgency::Peaked,
            (false, false) => Urgency::None,
        }
    }

    /// The forms of the system that these links make, after the legs `before` and the line
    /// `incoming`. It `is_central` if only radiation was peeled off so far.
    fn chain(
        &mut self,
        links: &[Link],
        before: Legs,
        incoming: Option<ParticleId>,
        recoil: Option<Legs>,
        is_central: bool,
    ) -> Vec<usize> {
        let [front, .., back] = *links else {
            return self.decay(links[0].set, is_central.then_some(before), recoil, false);
        };
        let set: Legs = links.iter().map(|link| link.set).sum();
        let role = Role::Chain {
            before,
            ends: [incoming, back.next],
        };
        let parent = self.system(Key {
            set,
            role,
            recoil,
            is_squeezed: self.is_return && set == self.scales.physics.description.final_legs(),
        });

        let inner = links.len() - 1;
        let [front_mass, back_mass] =
            [front.next, links[inner - 1].next].map(|line| self.exchanged_mass(line));
        let from_back = self.urgency(back.set, back_mass) > self.urgency(front.set, front_mass);
        let (peeled, first, mass) = if from_back {
            (back.set, set ^ back.set, back_mass)
        } else {
            (front.set, front.set, front_mass)
        };
        let emitted = self.is_soft(peeled).then_some(peeled);
        let is_central = is_central && emitted.is_some();
        let rest = if from_back {
            self.chain(&links[..inner], before, incoming, emitted, is_central)
        } else {
            self.chain(
                &links[1..],
                before | peeled,
                front.next,
                emitted,
                is_central,
            )
        };
        let split = SplitBlock::new(
            first,
            set ^ first,
            self.scales.exchange(before, [first, set ^ first], mass),
        );
        let peeled = self.decay(peeled, None, None, false);
        self.join(&[parent], split, [&peeled, &rest]);
        vec![parent]
    }

    /// The two parts of a set, with the one first whose energy is drawn: radiation, or else the one
    /// with the higher cut. At a vertex with more, one stands against the others.
    fn parts(&self, set: Legs) -> [Legs; 2] {
        let lowest = set & set.wrapping_neg();
        let mut inner = self.lines.iter().rev().map(|line| line.legs);
        let holding =
            inner.find(|legs| *legs != set && within(*legs, set) && within(lowest, *legs));
        let first = holding.unwrap_or(lowest);
        let rank = |part: Legs| {
            let cut: f64 = members(part)
                .map(|leg| self.scales.bounds.energy[leg])
                .sum();
            (
                self.scales.radiation(part).is_some(),
                self.is_soft(part),
                cut,
            )
        };
        if rank(set ^ first) > rank(first) {
            [set ^ first, first]
        } else {
            [first, set ^ first]
        }
    }

    /// Whether a resonance decays to two that it is too light for, as the Higgs does. The first
    /// of those is then more often off its pole than its propagator says.
    fn is_tight(&self, set: Legs, parts: [Legs; 2]) -> bool {
        let pole = |set: Legs| self.resonance(set).map(|(mass, _)| mass);
        let [Some(first), Some(second)] = parts.map(pole) else {
            return false;
        };
        pole(set).is_some_and(|parent| (first.max(second)..first + second).contains(&parent))
    }

    /// The forms of a timelike system: with the mass of its propagator, and with that of a recoil.
    fn decay(
        &mut self,
        set: Legs,
        axis: Option<Legs>,
        recoil: Option<Legs>,
        is_squeezed: bool,
    ) -> Vec<usize> {
        if set.count_ones() == 1 {
            let (role, recoil) = (Role::Leg, None);
            return vec![self.system(Key {
                set,
                role,
                recoil,
                is_squeezed,
            })];
        }
        let parts = self.parts(set);
        // A ring limits the azimuth about the parent's momentum.
        let has_ring = set != self.scales.physics.description.final_legs()
            && self.scales.rings().any(|ring| parts.contains(&ring.legs));
        let axis = axis.filter(|_| !has_ring);
        let particle = self.particle_of(set);
        let [own, kept] =
            [particle, self.particle_of(parts[1])].map(|id| id.map(|id| self.particle(id)));
        let stays = own.is_none_or(|own| kept.is_some_and(|kept| kept.species == own.species));
        let emits = self.is_soft(parts[0]) && stays;
        let role = Role::Decay {
            particle,
            axis,
            emits: emits && own.is_some_and(|own| own.unstable),
        };
        let recoils = std::iter::once(None).chain(recoil.map(Some));
        let parents: Vec<usize> = recoils
            .map(|recoil| {
                self.system(Key {
                    set,
                    role,
                    recoil,
                    is_squeezed,
                })
            })
            .collect();

        let forms = parts.map(|part| self.decay(part, None, None, false));
        let squeezed = self
            .is_tight(set, parts)
            .then(|| parts.map(|part| self.decay(part, None, None, true)));
        // Either of two gluons may be the soft one.
        let is_symmetric = self.is_soft(parts[1]) && axis.is_none();
        let orders = std::iter::once(parts).chain(is_symmetric.then_some([parts[1], parts[0]]));
        for [first, second] in orders {
            let angle = match axis {
                None => self.scales.decay(first, emits),
                Some(before) => Angle::Transfer {
                    before,
                    pole: None,
                    floor: 0.0,
                    cone: self.scales.cone(before, first, second),
                },
            };
            let split = SplitBlock::new(first, second, angle);
            match &squeezed {
                None => self.join(&parents, split, [&forms[0], &forms[1]]),
                Some(squeezed) => {
                    self.join(&parents, split.clone(), [&squeezed[0], &forms[1]]);
                    self.join(&parents, split, [&squeezed[1], &forms[0]]);
                }
            }
        }
        parents
    }
}
