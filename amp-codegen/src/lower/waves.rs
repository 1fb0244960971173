//! The components of each current, in each spin configuration of its legs.

use super::Plan;
use super::bosons::BosonVertex;
use super::forward::GaugeShift;
use super::general::GeneralVertex;
use super::kinematics::Kinematics;
use super::spins::{self, Spins};
use super::weyl::{self, Side, Wave};
use crate::colour::COLOURS;
use crate::currents::{Current, CurrentId, Fusion};
use crate::diagrams::Legs;
use crate::model::{Chirality, Coupling, Input, Lorentz, Particle, Spin};
use crate::process::Process;
use crate::scalar::{Complex, Graph, Node};
use crate::syntax::Polarisation;
use rustc_hash::FxHashMap;
use std::rc::Rc;

const BOTH: [Chirality; 2] = [Chirality::Left, Chirality::Right];

/// One wave for each spin configuration.
pub type Table = Rc<[Wave]>;

pub struct Waves<'a> {
    pub kinematics: Kinematics<'a>,
    pub spins: Spins,
    currents: &'a [Current<'a>],
    plan: Plan,
    ward: Option<usize>,
    polarisations: Vec<Option<Polarisation>>,
    /// By current, and whether its propagator is on.
    tables: FxHashMap<(CurrentId, bool), Table>,
}

enum Rule {
    /// Two spinors make a boson.
    Pair(Chirality, Spin),
    /// A spinor absorbs a boson.
    Absorb(Chirality, Spin, Side),
    Bosons(BosonVertex),
    General(GeneralVertex),
}

/// A fusion, ready for each spin configuration.
struct Prepared {
    rule: Rule,
    /// For a fermion, the side on which its current is kept, and that on which the rule makes it.
    sides: Option<[Side; 2]>,
    /// For each slot the table and where each configuration finds its entry.
    operands: Vec<Option<(Table, Vec<usize>)>>,
}

impl Prepared {
    fn add(&self, graph: &mut Graph, sum: &mut Wave, configuration: usize) {
        let pick = |operand: &Option<(Table, Vec<usize>)>| {
            operand.as_ref().map(|(table, at)| table[at[configuration]])
        };
        if self
            .operands
            .iter()
            .any(|operand| pick(operand) == Some(weyl::ZERO))
        {
            return;
        }
        let waves: Vec<Wave> = self
            .operands
            .iter()
            .map(|operand| pick(operand).unwrap_or(weyl::ZERO))
            .collect();
        let [kept, made] = self.sides.unwrap_or([Side::Row; 2]);
        *sum = weyl::turned(*sum, kept, made);
        self.rule.add(graph, sum, &waves);
        *sum = weyl::turned(*sum, made, kept);
    }
}

/// The side of the spinor at a slot of a vertex with fermions.
fn side_at(slot: usize) -> Side {
    if slot.is_multiple_of(2) {
        Side::Row
    } else {
        Side::Column
    }
}

impl Rule {
    fn add(&self, graph: &mut Graph, sum: &mut Wave, waves: &[Wave]) {
        let spinor = |side: Side| waves[usize::from(side == Side::Column)];
        match *self {
            Rule::Pair(chirality, Spin::Vector) => {
                weyl::add_vector_current(graph, sum, chirality, waves[0], waves[1])
            }
            Rule::Pair(chirality, _) => {
                sum[0] = weyl::scalar_current(graph, sum[0], chirality, waves[0], waves[1])
            }
            Rule::Absorb(chirality, Spin::Vector, side) => {
                weyl::add_slashed(graph, sum, side, chirality, waves[2], spinor(side))
            }
            Rule::Absorb(chirality, _, side) => {
                weyl::add_projected(graph, sum, chirality, waves[2][0], spinor(side))
            }
            Rule::Bosons(ref vertex) => vertex.add(graph, sum, waves),
            Rule::General(ref vertex) => vertex.add(graph, sum, waves),
        }
    }
}

impl<'a> Waves<'a> {
    pub fn new(
        kinematics: Kinematics<'a>,
        currents: &'a [Current<'a>],
        process: &Process,
        plan: Plan,
    ) -> Self {
        Self {
            spins: Spins::new(kinematics.externals, plan.looped),
            plan,
            kinematics,
            currents,
            ward: process.ward,
            polarisations: process.polarisations.clone(),
            tables: FxHashMap::default(),
        }
    }

    pub fn particle(&self, id: CurrentId) -> &'a Particle {
        &self.kinematics.externals.model[self.currents[id].line.particle]
    }

    pub fn legs(&self, id: CurrentId) -> Legs {
        self.currents[id].line.legs
    }

    /// An amputated vector is stored at half its size, so that the trace with another vector is their product.
    pub fn table(&mut self, id: CurrentId, propagated: bool) -> Table {
        if let Some(table) = self.tables.get(&(id, propagated)) {
            return table.clone();
        }
        let table: Table = match &self.currents[id].fusions[..] {
            [] if self.legs(id) & self.plan.looped != 0 => [self.looped(id)].into(),
            [] => self.external(id).into(),
            _ if self.kinematics.graph.nodes.len() > self.plan.max_nodes => {
                vec![weyl::ZERO; self.spins.count(self.legs(id))].into()
            }
            _ => self.internal(id, propagated),
        };
        self.tables.insert((id, propagated), table.clone());
        table
    }

    /// The same, with a fermion's spinors on this side.
    pub fn table_as(&mut self, id: CurrentId, propagated: bool, side: Side) -> Table {
        let (table, particle) = (self.table(id, propagated), self.particle(id));
        if particle.spin != Spin::Fermion || Side::of(particle) == side {
            return table;
        }
        table
            .iter()
            .map(|spinor| weyl::turned(*spinor, Side::of(particle), side))
            .collect()
    }

    /// The wave function of a looped leg in the state of the pass: Σ δ(state, k) wave(k).
    fn looped(&mut self, id: CurrentId) -> Wave {
        let earlier = self.plan.looped & (self.legs(id) - 1);
        let first: usize = spins::states(self.kinematics.externals, earlier)
            .iter()
            .sum();
        let mut sum = weyl::ZERO;
        for (state, wave) in (first..).zip(self.external(id)) {
            let graph = &mut self.kinematics.graph;
            let delta = graph.node(Node::State(state));
            weyl::add_scaled(graph, &mut sum, delta.into(), wave);
        }
        sum
    }

    fn external(&mut self, id: CurrentId) -> Vec<Wave> {
        let number = self.legs(id).trailing_zeros() as usize;
        let (leg, particle) = (self.kinematics.legs[number], self.particle(id));
        if self.ward == Some(number) {
            return leg.ward_waves(&mut self.kinematics.graph, particle.states());
        }
        let graph = &mut self.kinematics.graph;
        let waves = leg.waves(graph, particle, number < 2);
        let Some(polarisation) = self.polarisations[number] else {
            return waves;
        };
        let states = leg
            .helicity_waves(graph, particle, &waves)
            .into_iter()
            .zip(particle.helicities());
        states
            .map(|(wave, helicity)| {
                if polarisation.helicities().contains(helicity) {
                    wave
                } else {
                    weyl::ZERO
                }
            })
            .collect()
    }

    fn internal(&mut self, id: CurrentId, propagated: bool) -> Table {
        let current = &self.currents[id];
        // A coupling that the fusions share goes into the propagator, where it costs nothing.
        let all_bosons = current
            .fusions
            .iter()
            .all(|fusion| matches!(fusion.lorentz, Lorentz::Boson(_)));
        let first = Some(&current.fusions[0].coupling)
            .filter(|c| propagated && all_bosons && c.is_invertible());
        let common = first.map_or(1.0.into(), |coupling| coupling.clone() * 0.25);
        let fusions: Vec<Prepared> = current
            .fusions
            .iter()
            .map(|fusion| self.prepare(id, fusion, &common))
            .collect();
        let propagator = propagated.then(|| self.propagator(id, common));
        let divergences = self.divergences(id);
        let is_forward = self.particle(id).is_photon()
            && self.kinematics.forward_pairs.contains(&current.line.legs);
        let shift = is_forward.then(|| GaugeShift::new(&mut self.kinematics, current.line.legs));
        let graph = &mut self.kinematics.graph;
        let wave = |configuration: usize| {
            let mut sum = weyl::ZERO;
            fusions
                .iter()
                .for_each(|fusion| fusion.add(graph, &mut sum, configuration));
            let sum = shift.as_ref().map_or(sum, |shift| shift.apply(graph, sum));
            propagator.as_ref().map_or(sum, |p| {
                p.apply(
                    graph,
                    sum,
                    divergences.as_ref().map(|all| all[configuration]),
                )
            })
        };
        (0..self.spins.count(current.line.legs)).map(wave).collect()
    }

    fn prepare(&mut self, id: CurrentId, fusion: &Fusion, common: &Coupling) -> Prepared {
        let legs: Vec<Legs> = fusion
            .operands
            .iter()
            .map(|operand| operand.first().map_or(0, |term| self.legs(term.1)))
            .collect();
        let coupling = fusion.coupling.clone() / common.clone();
        // The coupling multiplies a sum that is formed anyway, or else the operand with the fewest states.
        let cost = |slot: &usize| {
            (
                fusion.operands[*slot].len() == 1,
                legs[*slot].count_ones(),
                usize::MAX - slot,
            )
        };
        let mut carrier = (0..legs.len())
            .filter(|slot| legs[*slot] != 0)
            .min_by_key(cost);
        let rule = match (fusion.lorentz, fusion.operands[2].first()) {
            (Lorentz::Fermion(chirality), None) => Rule::Pair(*chirality, self.particle(id).spin),
            (Lorentz::Fermion(chirality), Some((_, boson))) => Rule::Absorb(
                *chirality,
                self.particle(*boson).spin,
                if legs[0] == 0 {
                    Side::Column
                } else {
                    Side::Row
                },
            ),
            (Lorentz::Boson(structure), _) => {
                carrier = carrier.filter(|slot| fusion.operands[*slot].len() > 1);
                let own = if carrier.is_some() {
                    Coupling::from(4.0)
                } else {
                    coupling.clone()
                };
                Rule::Bosons(BosonVertex::new(
                    &mut self.kinematics,
                    structure,
                    &own,
                    &legs,
                ))
            }
            (Lorentz::General(structure), _) => {
                let spin = |operand: &Vec<(Coupling, CurrentId)>| {
                    self.particle(operand.first().map_or(id, |term| term.1))
                        .spin
                };
                let spins: Vec<Spin> = fusion.operands.iter().map(spin).collect();
                Rule::General(GeneralVertex::new(
                    &mut self.kinematics,
                    structure,
                    &legs,
                    &spins,
                ))
            }
            (Lorentz::Refused(_), _) => unreachable!("no current is made of such a term"),
        };
        let carried = if matches!(rule, Rule::Bosons(_)) {
            coupling * 0.25
        } else {
            coupling
        };
        // With its column open, a line of matrices makes a row.
        let open_spinor = (0..2 * fusion.lorentz.fermion_lines()).find(|slot| legs[*slot] == 0);
        let sides = open_spinor.map(|slot| [Side::of(self.particle(id)), side_at(slot).opposite()]);
        let operand = |slot: usize| {
            let factor = if carrier == Some(slot) {
                carried.clone()
            } else {
                1.0.into()
            };
            (legs[slot] != 0).then(|| {
                (
                    self.combine(&fusion.operands[slot], &factor, side_at(slot)),
                    self.spins.projection(self.legs(id), legs[slot]),
                )
            })
        };
        Prepared {
            operands: (0..legs.len()).map(operand).collect(),
            rule,
            sides,
        }
    }

    /// `factor` times a linear combination of currents. If they are spinors, it is on this side.
    fn combine(&mut self, terms: &[(Coupling, CurrentId)], factor: &Coupling, side: Side) -> Table {
        let terms: Vec<(Complex, Table)> = terms
            .iter()
            .map(|(own, id)| {
                (
                    self.kinematics.coupling(&(own.clone() * factor.clone())),
                    self.table_as(*id, true, side),
                )
            })
            .collect();
        let graph = &mut self.kinematics.graph;
        let wave = |k: usize| {
            std::array::from_fn(|c| {
                graph.complex_dot(
                    Complex::ZERO,
                    terms.iter().map(|(f, table)| (*f, table[k][c])),
                )
            })
        };
        (0..terms[0].1.len()).map(wave).collect()
    }

    /// q·J of two external fermions by the Dirac equation: mass terms only, with no cancellation.
    fn divergences(&mut self, id: CurrentId) -> Option<Vec<Complex>> {
        let (current, particle) = (&self.currents[id], self.particle(id));
        if current.line.legs.count_ones() != 2 || particle.spin != Spin::Vector || !particle.massive
        {
            return None;
        }
        let mut sums = vec![weyl::ZERO; self.spins.count(current.line.legs)];
        for fusion in &current.fusions {
            let Lorentz::Fermion(chirality) = *fusion.lorentz else {
                return None;
            };

            for (slot, chirality, sign) in [(0, chirality, 1.0), (1, chirality.opposite(), -1.0)] {
                let mass = self.particle(fusion.operands[slot][0].1).mass(Input::Mass);
                let coupling = self
                    .kinematics
                    .coupling(&(fusion.coupling.clone() * mass * sign));
                let unit = Fusion {
                    coupling: 1.0.into(),
                    operands: fusion.operands.clone(),
                    ..*fusion
                };
                let scalar = Prepared {
                    rule: Rule::Pair(chirality, Spin::Scalar),
                    ..self.prepare(id, &unit, &1.0.into())
                };
                for (configuration, sum) in sums.iter_mut().enumerate() {
                    let mut bilinear = weyl::ZERO;
                    scalar.add(&mut self.kinematics.graph, &mut bilinear, configuration);
                    weyl::add_scaled(&mut self.kinematics.graph, sum, coupling, bilinear);
                }
            }
        }
        Some(sums.into_iter().map(|sum| sum[0]).collect())
    }

    fn propagator(&mut self, id: CurrentId, common: Coupling) -> Propagator {
        let (current, particle) = (&self.currents[id], self.particle(id));
        let kinematics = &mut self.kinematics;
        let residue = common
            * particle.normalisation.pow(2)
            * if current.abelian { -1.0 / COLOURS } else { 1.0 };
        let (inverse, momentum) = (
            kinematics.inverse_denominator(current.line),
            kinematics.line_momentum(current.line.legs),
        );
        let pole = kinematics.pole(current.line);
        let mass = kinematics.input(
            current.line,
            if kinematics.has_width(current.line) {
                Input::CouplingMass
            } else {
                Input::Mass
            },
        );
        let mut over_denominator = |numerator: Coupling| {
            let numerator = kinematics.coupling(&(residue.clone() * numerator));
            kinematics.graph.complex_mul(numerator, inverse)
        };
        match particle.spin {
            Spin::Scalar => Propagator::Scalar(over_denominator((-1.0).into())),
            Spin::Vector => {
                let longitudinal = if particle.massive {
                    over_denominator(-pole.pow(-1))
                } else {
                    Complex::ZERO
                };
                Propagator::Vector {
                    metric: over_denominator(2.0.into()),
                    longitudinal,
                    momentum,
                }
            }
            Spin::Fermion => {
                let side = Side::of(particle);
                let sign = if side == Side::Row { -1.0 } else { 1.0 };
                let (slash, mass) = (over_denominator(sign.into()), over_denominator(-mass));
                Propagator::Fermion {
                    side,
                    momentum: weyl::scaled(&mut kinematics.graph, slash, momentum),
                    mass,
                }
            }
        }
    }
}

/// Includes the i of the propagator and of the vertex before it, and the denominator.
enum Propagator {
    Scalar(Complex),
    /// Unitary gauge, or Feynman gauge without a mass.
    Vector {
        metric: Complex,
        longitudinal: Complex,
        momentum: Wave,
    },
    Fermion {
        side: Side,
        momentum: Wave,
        mass: Complex,
    },
}

impl Propagator {
    fn apply(&self, graph: &mut Graph, wave: Wave, divergence: Option<Complex>) -> Wave {
        match *self {
            Self::Scalar(factor) => weyl::scaled(graph, factor, wave),
            Self::Vector {
                metric,
                longitudinal,
                momentum,
            } => {
                let divergence = divergence.unwrap_or_else(|| {
                    graph.complex_dot(Complex::ZERO, weyl::minkowski(momentum, wave))
                });
                let along = graph.complex_mul(longitudinal, divergence);
                let mut sum = weyl::scaled(graph, metric, wave);
                weyl::add_scaled(graph, &mut sum, along, momentum);
                sum
            }
            Self::Fermion {
                side,
                momentum,
                mass,
            } => {
                let mut sum = weyl::ZERO;
                BOTH.iter().for_each(|chirality| {
                    weyl::add_slashed(graph, &mut sum, side, *chirality, momentum, wave)
                });
                weyl::add_scaled(graph, &mut sum, mass, wave);
                sum
            }
        }
    }
}
