//! One term of a vertex, applied to the currents at all its slots but one.
//!
//! For ψ̄ B P ψ the open slot gets ψ̄ B P, B P ψ or ψ̄ γ P ψ. A vector comes out at half its size, so that
//! its trace with another vector is their Minkowski product.

use super::{End, Indexed, Table, Waves};
use crate::currents::{CurrentId, Fusion, Part};
use crate::diagrams::Legs;
use crate::lower::bosons::BosonVertex;
use crate::lower::general::GeneralVertex;
use crate::lower::weyl::{self, SCALAR, Side, Wave};
use crate::model::{Chirality, Coupling, Input, Lorentz, Spin};
use crate::scalar::{Complex, Graph};
use smallvec::SmallVec;

/// The slots of ψ̄ B P ψ.
const ROW: usize = 0;
const COLUMN: usize = 1;
const BOSON: usize = 2;

/// A vertex of bosons has two traces, each twice a Minkowski product. With this for its coupling it
/// has no factor left to multiply by.
pub const FREE_BOSON_COUPLING: f64 = 4.0;

enum Rule {
    /// Two spinors make a boson.
    Pair(Chirality, Spin),
    /// A spinor absorbs a boson.
    Absorb(Chirality, Spin, Side),
    Bosons(BosonVertex),
    General(GeneralVertex),
}

/// The side on which a fermion's current is kept, and that on which a rule makes it.
#[derive(Clone, Copy)]
struct Turn {
    kept: Side,
    made: Side,
}

/// A fusion, ready for each spin configuration.
pub struct Prepared {
    rule: Rule,
    turn: Option<Turn>,
    /// By slot. The open one has none.
    operands: Vec<Option<Indexed>>,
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
    fn add(&self, graph: &mut Graph, rows: &mut [Wave], operands: &[&[Wave]]) {
        let sum = &mut rows[0];
        let (row, column, boson) = (operands[ROW][0], operands[COLUMN][0], operands[BOSON][0]);
        let spinor = |side: Side| if side == Side::Row { row } else { column };
        match *self {
            Self::Pair(chirality, Spin::Vector) => {
                weyl::add_vector_current(graph, sum, chirality, row, column)
            }
            Self::Pair(chirality, _) => {
                sum[SCALAR] = weyl::scalar_current(graph, sum[SCALAR], chirality, row, column)
            }
            Self::Absorb(chirality, Spin::Vector, side) => {
                weyl::add_slashed(graph, sum, side, chirality, boson, spinor(side))
            }
            Self::Absorb(chirality, _, side) => {
                weyl::add_projected(graph, sum, chirality, boson[SCALAR], spinor(side))
            }
            Self::Bosons(ref vertex) => vertex.add(graph, sum, operands),
            Self::General(ref vertex) => vertex.add(graph, rows, operands),
        }
    }
}

impl Prepared {
    /// `sum` has the rows of the current in this configuration.
    pub fn add(&self, graph: &mut Graph, sum: &mut [Wave], configuration: usize) {
        let closed = self.operands.iter().flatten();
        if closed
            .map(|own| own.at(configuration))
            .any(|rows| rows.iter().all(|row| *row == weyl::ZERO))
        {
            return;
        }
        let operands =
            SmallVec::<[&[Wave]; 4]>::from_iter(self.operands.iter().map(
                |operand| match operand {
                    Some(own) => own.at(configuration),
                    None => &[weyl::ZERO],
                },
            ));
        if let Some(Turn { kept, made }) = self.turn {
            let mut turned = [weyl::turned(sum[0], kept, made)];
            self.rule.add(graph, &mut turned, &operands);
            sum[0] = weyl::turned(turned[0], made, kept);
        } else {
            self.rule.add(graph, sum, &operands);
        }
    }
}

/// The slot whose current is multiplied by the coupling: one that is a sum anyway, or else the one with
/// the fewest states.
fn cheapest_slot(fusion: &Fusion, legs: &[Legs]) -> Option<usize> {
    let closed = (0..legs.len()).rev().filter(|slot| legs[*slot] != 0);
    closed.min_by_key(|slot| (fusion.operands[*slot].len() == 1, legs[*slot].count_ones()))
}

impl Waves<'_> {
    /// A fusion of the current `id`, without the factor `common` of its coupling.
    pub fn prepare(&mut self, id: CurrentId, fusion: &Fusion, common: &Coupling) -> Prepared {
        let legs_of =
            |operand: &Vec<Part>| operand.first().map_or(0, |part| self.legs(part.current));
        let legs: Vec<Legs> = fusion.operands.iter().map(legs_of).collect();
        let coupling = fusion.coupling.clone() / common.clone();

        // The coupling is split between the rule and one operand. Only a rule of bosons can take any of it.
        let carrier = cheapest_slot(fusion, &legs);
        let is_sum = carrier.is_some_and(|slot| fusion.operands[slot].len() > 1);
        let (in_rule, carried) = match fusion.lorentz {
            Lorentz::Boson(_) if is_sum => {
                (FREE_BOSON_COUPLING.into(), coupling / FREE_BOSON_COUPLING)
            }
            Lorentz::Boson(_) => (coupling, 1.0.into()),
            _ => (1.0.into(), coupling),
        };
        let rule = self.rule(id, fusion, &legs, &in_rule);

        // With its column open, a line of matrices makes a row.
        let open_spinor = (0..2 * fusion.lorentz.fermion_lines()).find(|slot| legs[*slot] == 0);
        let kept = Side::of(self.particle(id));
        let turn = open_spinor.map(|slot| Turn {
            kept,
            made: side_at(slot).opposite(),
        });

        let mut operands = Vec::new();
        for (slot, parts) in fusion.operands.iter().enumerate() {
            let factor = if carrier == Some(slot) {
                carried.clone()
            } else {
                1.0.into()
            };
            operands.push(parts.first().map(|first| Indexed {
                rows: weyl::rows(self.particle(first.current).spin),
                table: self.combine(parts, &factor, side_at(slot)),
                places: self.spins.projection(self.legs(id), legs[slot]),
            }));
        }
        Prepared {
            rule,
            turn,
            operands,
        }
    }

    fn rule(&mut self, id: CurrentId, fusion: &Fusion, legs: &[Legs], coupling: &Coupling) -> Rule {
        let spin_of = |operand: &Vec<Part>| {
            self.particle(operand.first().map_or(id, |part| part.current))
                .spin
        };
        let spins: Vec<Spin> = fusion.operands.iter().map(spin_of).collect();
        let kinematics = &mut self.kinematics;
        match fusion.lorentz {
            Lorentz::Fermion(chirality) if legs[BOSON] == 0 => Rule::Pair(*chirality, spins[BOSON]),
            Lorentz::Fermion(chirality) if legs[ROW] == 0 => {
                Rule::Absorb(*chirality, spins[BOSON], Side::Column)
            }
            Lorentz::Fermion(chirality) => Rule::Absorb(*chirality, spins[BOSON], Side::Row),
            Lorentz::Boson(structure) => Rule::Bosons(BosonVertex::new(
                kinematics, structure, coupling, legs, &spins,
            )),
            Lorentz::General(structure) => {
                Rule::General(GeneralVertex::new(kinematics, structure, legs, &spins))
            }
            Lorentz::Refused(_) => unreachable!("no current is made of such a term"),
        }
    }

    /// `factor` times a linear combination of currents. If they are spinors, it is on this side.
    fn combine(&mut self, parts: &[Part], factor: &Coupling, side: Side) -> Table {
        let mut terms: Vec<(Complex, Table)> = Vec::new();
        for part in parts {
            let coupling = self
                .kinematics
                .coupling(&(part.factor.clone() * factor.clone()));
            terms.push((coupling, self.table_as(part.current, End::Propagated, side)));
        }
        let states = terms.first().map_or(0, |(_, table)| table.len());
        let graph = &mut self.kinematics.graph;
        let wave = |state: usize| {
            std::array::from_fn(|component| {
                let products = terms
                    .iter()
                    .map(|(coupling, table)| (*coupling, table[state][component]));
                graph.complex_dot(Complex::ZERO, products)
            })
        };
        (0..states).map(wave).collect()
    }

    /// q·J in each state of a massive vector's current from two external fermions. By the Dirac equation
    /// ψ̄ q̸ P ψ = m ψ̄ P ψ - m′ ψ̄ P′ ψ, with P′ the other projector: mass terms only, with no cancellation.
    pub fn divergences(&mut self, id: CurrentId) -> Option<Vec<Complex>> {
        let (current, particle) = (self.current(id), self.particle(id));
        if current.line.legs.count_ones() != 2 || particle.spin != Spin::Vector || !particle.massive
        {
            return None;
        }
        let mut sums = vec![weyl::ZERO; self.spins.count(current.line.legs)];
        for fusion in &current.fusions {
            let Lorentz::Fermion(chirality) = *fusion.lorentz else {
                return None;
            };
            let bare = Fusion {
                coupling: 1.0.into(),
                operands: fusion.operands.clone(),
                ..*fusion
            };
            for (slot, chirality, sign) in
                [(ROW, chirality, 1.0), (COLUMN, chirality.opposite(), -1.0)]
            {
                let mass = self
                    .particle(fusion.operands[slot].first()?.current)
                    .mass(Input::Mass);
                let coupling = self
                    .kinematics
                    .coupling(&(fusion.coupling.clone() * mass * sign));
                let scalar = Prepared {
                    rule: Rule::Pair(chirality, Spin::Scalar),
                    ..self.prepare(id, &bare, &1.0.into())
                };
                for (configuration, sum) in sums.iter_mut().enumerate() {
                    let mut bilinear = [weyl::ZERO];
                    scalar.add(&mut self.kinematics.graph, &mut bilinear, configuration);
                    weyl::add_scaled(&mut self.kinematics.graph, sum, coupling, bilinear[0]);
                }
            }
        }
        Some(sums.into_iter().map(|sum| sum[SCALAR]).collect())
    }
}
