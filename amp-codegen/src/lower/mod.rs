//! Sixth stage: the recursion as real operations, unrolled for the spin configurations of one pass.

mod bosons;
mod forward;
mod general;
mod kinematics;
mod legs;
mod spins;
mod squares;
mod waves;
mod weyl;

use crate::colour::{self, ColourSum};
use crate::currents::{Closure, Recursion};
use crate::diagrams::Legs;
use crate::model::{Coupling, Links, Spin};
use crate::process::Process;
use crate::scalar::{Complex, Graph, NodeId, Real};
use kinematics::Kinematics;
use squares::Squares;
use waves::{Table, Waves};
use weyl::Side;

/// Closures whose currents are held at once. Few keep the working set in the first-level cache;
/// many save trips of the amplitudes to memory.
const CLOSURES_AT_ONCE: usize = 8;
/// Amplitudes that are held in registers while those currents pass.
const TILE: usize = 8;

/// How much of the sum over spins is unrolled.
#[derive(Clone, Copy)]
pub struct Plan {
    /// Final legs whose states share one piece of code, in passes of the kernel.
    pub looped: Legs,
    /// Lowering gives up past this many nodes.
    pub max_nodes: usize,
}

pub struct Lowered {
    pub graph: Graph,
    pub couplings: Vec<Coupling>,
    /// The number of states of each looped leg.
    pub loops: Vec<usize>,
    /// Of one pass: the summed square; the factor that the squares of the amplitudes lack; then the
    /// real and imaginary part of each flow in each of its `configurations`.
    pub outputs: Vec<NodeId>,
    /// The spin configurations that do not vanish, pass by pass.
    pub configurations: Vec<usize>,
    /// They repeat for each class of powers.
    pub flows: Vec<Links>,
    /// Row by row.
    pub colour_matrix: Vec<f64>,
    /// Whether the square can be negative.
    pub is_signed: bool,
}

/// A closure with the tables of its two currents.
struct Term {
    negative: bool,
    vector: bool,
    halves: [(Table, Vec<usize>); 2],
}

impl Term {
    fn new(waves: &mut Waves, closure: &Closure) -> Self {
        let all = waves.kinematics.externals.all();
        let halves =
            [(closure.propagated, true), (closure.amputated, false)].map(|(id, propagated)| {
                // The two ends of a Majorana fermion's line are both kept as rows.
                let near = Side::of(waves.particle(closure.propagated));
                (
                    waves.table_as(
                        id,
                        propagated,
                        if propagated { near } else { near.opposite() },
                    ),
                    waves.spins.projection(all, waves.legs(id)),
                )
            });
        Self {
            negative: closure.negative,
            vector: waves.particle(closure.amputated).spin == Spin::Vector,
            halves,
        }
    }

    fn pairs(&self, configuration: usize) -> [(Complex, Complex); 4] {
        let [a, b] = [0, 1].map(|k| self.halves[k].0[self.halves[k].1[configuration]]);
        let a = if self.negative { a.map(|x| -x) } else { a };
        if self.vector {
            weyl::minkowski(a, b)
        } else {
            std::array::from_fn(|k| (a[k], b[k]))
        }
    }

    fn vanishes(&self, configuration: usize) -> bool {
        self.pairs(configuration)
            .iter()
            .all(|(a, b)| *a == Complex::ZERO || *b == Complex::ZERO)
    }
}

/// Nothing if the graph outgrows the plan.
pub fn lower(process: &Process, recursion: &Recursion, plan: Plan) -> Option<Lowered> {
    let externals = process.externals();
    let gluons: Vec<usize> = (0..process.outgoing.len())
        .filter(|leg| process.model[process.outgoing[*leg]].colour == 8)
        .collect();
    let colour_matrix = colour::matrix(&recursion.flows, &gluons);
    let mut waves = Waves::new(Kinematics::new(process), &recursion.currents, process, plan);
    // Denominators are long chains that end in a division. Side by side at the start, they hide each other's latency.
    for current in recursion
        .currents
        .iter()
        .filter(|current| !current.fusions.is_empty())
    {
        waves.kinematics.inverse_denominator(current.line);
    }
    let count = waves.spins.count(externals.all());
    let mut squares = Squares::new(
        ColourSum::new(&recursion.flows, &gluons, &colour_matrix),
        &recursion.interfering,
        waves.spins.projection(externals.all(), 0b11),
    );
    let classes = recursion.interfering.len();
    let mut amplitudes = vec![vec![Complex::ZERO; classes * recursion.flows.len()]; count];
    let mut alive = vec![false; count];
    // Flow by flow, an amplitude is finished before the next is begun, and its currents die early.
    let mut closures: Vec<&Closure> = recursion.closures.iter().collect();
    closures.sort_by_key(|closure| closure.amplitude);
    let groups: Vec<&[&Closure]> = closures
        .chunk_by(|a, b| a.amplitude == b.amplitude)
        .flat_map(|flow| flow.chunks(CLOSURES_AT_ONCE))
        .collect();
    for (remaining, group) in (0..groups.len()).rev().zip(groups) {
        let flow = group[0].amplitude;
        let terms: Vec<Term> = group
            .iter()
            .map(|closure| Term::new(&mut waves, closure))
            .collect();
        (0..count).for_each(|k| alive[k] |= terms.iter().any(|term| !term.vanishes(k)));
        let graph = &mut waves.kinematics.graph;
        for tile in (0..count)
            .filter(|k| alive[*k])
            .collect::<Vec<_>>()
            .chunks(TILE)
        {
            let mut sums: Vec<Complex> = tile.iter().map(|k| amplitudes[*k][flow]).collect();
            for term in &terms {
                let chains: Vec<_> = tile.iter().map(|k| graph.chains(term.pairs(*k))).collect();
                graph.add_in_step(&mut sums, &chains);
            }
            for (k, sum) in tile.iter().zip(sums) {
                amplitudes[*k][flow] = sum;
            }
            if remaining == 0 {
                tile.iter()
                    .for_each(|k| squares.add(graph, *k, &amplitudes[*k]));
            }
            if graph.nodes.len() > plan.max_nodes {
                return None;
            }
        }
    }
    let mut kinematics = waves.kinematics;
    let norm = normalisation(&mut kinematics);
    let sum = squares.weighted(&mut kinematics);
    let mut outputs = vec![kinematics.graph.mul(sum, norm), norm];
    outputs.extend(
        (0..count)
            .filter(|k| alive[*k])
            .flat_map(|k| &amplitudes[k])
            .flat_map(|amplitude| [amplitude.re, amplitude.im]),
    );
    let outputs = outputs
        .into_iter()
        .map(|output| kinematics.graph.unsigned(output))
        .collect();
    Some(Lowered {
        loops: spins::states(externals, plan.looped),
        graph: kinematics.graph,
        couplings: kinematics.couplings,
        outputs,
        configurations: spins::by_pass(externals, plan.looped, &alive),
        flows: vec![recursion.flows.clone(); classes].concat(),
        colour_matrix: squares::matrix(&colour_matrix, &recursion.interfering),
        is_signed: recursion.interfering.concat().contains(&false),
    })
}

/// The square of what the external wave functions leave out: √p⁺ of a spinor, and the normalisation of a field.
fn normalisation(kinematics: &mut Kinematics) -> Real {
    let particles = kinematics
        .externals
        .outgoing
        .iter()
        .map(|id| &kinematics.externals.model[*id]);
    let fields = kinematics.coupling(&particles.clone().fold(Coupling::from(1.0), |product, p| {
        product * p.normalisation.clone()
    }));
    let start = kinematics.graph.norm_sqr(fields);
    let spinors = particles
        .zip(&kinematics.legs)
        .filter(|(particle, _)| particle.spin == Spin::Fermion);
    spinors.fold(start, |product, (_, leg)| {
        kinematics.graph.mul(product, leg.scale)
    })
}
