//! An event as HepMC has it: particles that run between vertices.

use crate::physics::beams::{Crossing, PHOTON, nominal_mass};
use crate::physics::kinematics::{add, dot3, subtract};
use crate::runs::events::{Particle, Role};
use std::collections::VecDeque;

const FINAL: u8 = 1;
const BEAM: u8 = 4;
/// The codes from 11 on are the generator's own. These are Pythia's for a beam within a beam, and
/// for the hard process.
const SPREAD_BEAM: u8 = 13;
const INCOMING: u8 = 21;
const INTERMEDIATE: u8 = 22;

/// ct, x, y and z in mm.
pub type Position = [f64; 4];
/// Where the beams meet.
pub const ORIGIN: Position = [0.0; 4];

pub struct Edge {
    /// Its role and mother say nothing here.
    pub particle: Particle,
    pub status: u8,
    /// The vertex that it comes from, or zero for a beam.
    pub vertex: usize,
}

/// Edges and vertices are numbered from one, as in the file.
#[derive(Default)]
pub struct Graph {
    /// In the order of their vertices.
    pub edges: Vec<Edge>,
    /// The edges that enter each.
    pub vertices: Vec<Vec<usize>>,
    /// Of each vertex, unless they follow from the lifetimes.
    pub positions: Vec<Position>,
}

/// The beams that a machine aims at.
#[derive(Clone, Copy)]
pub struct Nominal {
    /// The PDG code of each, and its energy in the laboratory.
    pub beams: [(i32, f64); 2],
    pub crossing: Crossing,
}

impl Nominal {
    fn beam(self, beam: usize, actual: Particle) -> Particle {
        let (pdg, energy) = self.beams[beam];
        let actual = match pdg != actual.pdg {
            true => Particle {
                pdg,
                mass: nominal_mass(pdg),
                helicity: None,
                colour: [0; 2],
                ..actual
            },
            false => actual,
        };
        let energy = self.crossing.head_on_energy(energy);
        let size = ((energy - actual.mass) * (energy + actual.mass))
            .max(0.0)
            .sqrt();
        let head_on = [energy, 0.0, 0.0, [size, -size][beam]];
        Particle {
            momentum: self.crossing.to_laboratory(head_on),
            ..actual
        }
    }
}

/// What is left of a beam without this photon or lepton. A negative mass stands for a spacelike
/// momentum.
fn remainder(beam: Particle, leaving: &Particle) -> Particle {
    let momentum = subtract(beam.momentum, leaving.momentum);
    let square = momentum[0] * momentum[0] - dot3(momentum, momentum);
    Particle {
        pdg: if leaving.pdg == PHOTON {
            beam.pdg
        } else {
            PHOTON
        },
        momentum,
        mass: square.abs().sqrt().copysign(square),
        ..beam
    }
}

impl Graph {
    /// Adds a particle that leaves the last vertex, and gives its number.
    fn add(&mut self, particle: Particle, status: u8) -> usize {
        let vertex = self.vertices.len();
        self.edges.push(Edge {
            particle,
            status,
            vertex,
        });
        self.edges.len()
    }

    /// Beams whose energies vary come with the `nominal` ones. Rivet stops at an event whose beams
    /// are not those of the first, so the nominal ones stand first, and each turns into the actual
    /// one at a vertex. So does a beam into its parton, with no remnant.
    /// A beam has a further vertex for each photon that it radiates, and one where it scatters.
    pub fn new(particles: &[Particle], nominal: Option<Nominal>) -> Self {
        let mut graph = Self::default();
        if particles[0].role == Role::Parent {
            let parent = graph.add(particles[0], BEAM);
            return graph.with_products(particles, Some(0), vec![parent]);
        }
        let mut incoming = vec![1, 2];
        if let Some(nominal) = nominal {
            graph.add(nominal.beam(0, particles[0]), BEAM);
            graph.add(nominal.beam(1, particles[1]), BEAM);
            for (beam, edge) in incoming.iter_mut().enumerate() {
                graph.vertices.push(vec![*edge]);
                let status = if nominal.beams[beam].0 != particles[beam].pdg {
                    INCOMING
                } else {
                    SPREAD_BEAM
                };
                *edge = graph.add(particles[beam], status);
            }
        } else {
            graph.add(particles[0], BEAM);
            graph.add(particles[1], BEAM);
        }
        for leaving in particles {
            if let Some(beam) = leaving.mother.filter(|mother| *mother < 2) {
                let before = graph.edges[incoming[beam] - 1].particle;
                graph.vertices.push(vec![incoming[beam]]);
                incoming[beam] = graph.add(remainder(before, leaving), INCOMING);
                graph.add(*leaving, FINAL);
            }
        }
        graph.with_products(particles, None, incoming)
    }

    /// Adds the vertex that these edges enter, the daughters of `mother` that leave it, and all that they decay to.
    fn with_products(
        mut self,
        particles: &[Particle],
        mother: Option<usize>,
        entering: Vec<usize>,
    ) -> Self {
        let mut undecayed = VecDeque::from([(mother, entering)]);
        while let Some((mother, entering)) = undecayed.pop_front() {
            self.vertices.push(entering);
            let outgoing = particles
                .iter()
                .enumerate()
                .filter(|(_, own)| own.role != Role::Beam);
            for (at, particle) in outgoing.filter(|(_, particle)| particle.mother == mother) {
                if particle.role == Role::Resonance {
                    undecayed.push_back((Some(at), vec![self.add(*particle, INTERMEDIATE)]));
                } else {
                    self.add(*particle, FINAL);
                }
            }
        }
        self
    }

    /// A particle decays at x + cτ p/m, if it was made at x.
    pub fn position(&self, vertex: usize) -> Position {
        if let Some(known) = vertex.checked_sub(1).and_then(|at| self.positions.get(at)) {
            return *known;
        }
        let Some(&[only]) = vertex.checked_sub(1).map(|at| &self.vertices[at][..]) else {
            return ORIGIN;
        };
        let Edge {
            particle, vertex, ..
        } = &self.edges[only - 1];
        let start = self.position(*vertex);
        if particle.lifetime > 0.0 {
            add(
                start,
                particle
                    .momentum
                    .map(|p| particle.lifetime * p / particle.mass),
            )
        } else {
            start
        }
    }

    /// The inverse of [`Self::new`], but for the order of the particles, unless the graph is
    /// damaged.
    pub fn particles(&self) -> Option<Vec<Particle>> {
        let mut particles: Vec<Particle> = Vec::new();
        let incoming = self
            .edges
            .iter()
            .filter(|edge| edge.status == BEAM)
            .count()
            .clamp(1, 2);
        // The position of each edge among the particles. All stages of a beam are that beam.
        let mut positions: Vec<usize> = Vec::new();
        for edge in &self.edges {
            let mother = match edge.vertex.checked_sub(1) {
                None => None,
                Some(vertex) => match self.vertices.get(vertex)?[..] {
                    [only] => Some(*positions.get(only.checked_sub(1)?)?),
                    _ => None,
                },
            };
            let beam = mother.filter(|mother| particles[*mother].role == Role::Beam);
            let role = match (edge.status, beam) {
                (BEAM, None) if particles.is_empty() && incoming == 1 => Role::Parent,
                (BEAM, None) if particles.len() < incoming => Role::Beam,
                _ if particles.len() < incoming => return None,
                (SPREAD_BEAM | INCOMING, Some(beam)) => {
                    let beside = self
                        .edges
                        .iter()
                        .filter(|other| other.vertex == edge.vertex);
                    let is_parton = edge.status == INCOMING && beside.count() == 1;
                    if is_parton {
                        particles[beam] = Particle {
                            role: Role::Beam,
                            ..edge.particle
                        };
                    } else if edge.status == SPREAD_BEAM {
                        particles[beam].momentum = edge.particle.momentum;
                    }
                    positions.push(beam);
                    continue;
                }
                (FINAL, Some(_)) if edge.particle.pdg == PHOTON => Role::BeamPhoton,
                (FINAL, Some(_)) => Role::ScatteredLepton,
                (FINAL, None) if edge.particle.helicity.is_none() => Role::RadiatedPhoton,
                (FINAL, None) => Role::Final,
                (INTERMEDIATE, None) => Role::Resonance,
                _ => return None,
            };
            positions.push(particles.len());
            particles.push(Particle {
                role,
                mother,
                ..edge.particle
            });
        }
        Some(particles)
    }
}
