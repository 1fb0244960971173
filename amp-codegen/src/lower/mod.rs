//! Sixth stage: the recursion as real operations, unrolled for the spin configurations of one pass.

mod amplitudes;
mod bosons;
mod forward;

mod general;
mod helicity;
mod kinematics;
mod legs;
mod propagator;
mod spins;
mod squares;
mod tensor;
mod waves;
mod weyl;

use crate::colour::{self, ColourSum};
use crate::currents::Recursion;
use crate::diagrams::{Legs, members};
use crate::model::{Coupling, Links, Spin};
use crate::process::Process;
use crate::scalar::{Complex, Graph, NodeId, Real};
use amp_process::{BEAMS, OutputSlots};
use amplitudes::Amplitudes;
use kinematics::Kinematics;
use squares::Squares;
use waves::Waves;

/// How much of the sum over spins is unrolled.
#[derive(Clone, Copy)]
pub struct Plan {
    /// Final legs whose states share one piece of code, in passes of the kernel.
    pub looped: Legs,
    /// In a kernel for integration alone, the fermions that are in one mixture of their states. Such a kernel gives no
    /// amplitudes.
    pub mixed: Option<Legs>,
    /// Lowering gives up past this many nodes.
    pub max_nodes: usize,
}

impl Plan {
    fn mixed_legs(self) -> Legs {
        self.mixed.unwrap_or(0)
    }

    /// The legs that have one state in the code.
    fn single(self) -> Legs {
        self.looped | self.mixed_legs()
    }
}

pub struct Lowered {
    pub graph: Graph,
    pub couplings: Vec<Coupling>,
    /// The number of states of each looped leg.
    pub loops: Vec<usize>,
    pub mixed: Legs,
    /// One past the number of the last leg.
    pub legs: usize,
    pub output_slots: OutputSlots,
    /// The node for each of those slots.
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

/// Nothing if the graph outgrows the plan.
pub fn lower(process: &Process, recursion: &Recursion, plan: Plan) -> Option<Lowered> {
    let externals = process.externals();
    let is_octet = |leg: &usize| process.model[process.outgoing[*leg]].colour == 8;
    let octets: Vec<usize> = members(externals.all()).filter(is_octet).collect();
    let colour_matrix = colour::matrix(&recursion.flows, &octets);
    let colour_sum = ColourSum::new(&recursion.flows, &octets, &colour_matrix);

    let mut waves = Waves::new(Kinematics::new(process), &recursion.currents, process, plan);
    // Denominators are long chains that end in a division. Side by side at the start, they hide each other's latency.
    for current in recursion
        .currents
        .iter()
        .filter(|current| !current.fusions.is_empty())
    {
        waves.kinematics.inverse_denominator(current.line);
    }
    let beam_states = waves.spins.projection(externals.all(), BEAMS);
    let of_second_beam = waves.spins.count(externals.all() & BEAMS & !1);
    let mut squares = Squares::new(
        colour_sum,
        &recursion.interfering,
        beam_states,
        of_second_beam,
    );
    let amplitudes = Amplitudes::new(&mut waves, recursion, &mut squares, plan.max_nodes)?;

    let mut kinematics = waves.kinematics;
    let given = if plan.mixed.is_none() {
        amplitudes.alive()
    } else {
        Vec::new()
    };
    let given = given
        .into_iter()
        .flat_map(|configuration| &amplitudes.values[configuration]);
    let (output_slots, outputs) = outputs(&mut kinematics, squares, given);
    Some(Lowered {
        legs: process.outgoing.end(),
        output_slots,
        outputs,
        graph: kinematics.graph,
        couplings: kinematics.couplings,
        loops: spins::states(externals, plan.looped),
        mixed: plan.mixed_legs(),
        configurations: spins::by_pass(externals, plan.single(), &amplitudes.is_alive),
        flows: vec![recursion.flows.clone(); recursion.interfering.len()].concat(),
        colour_matrix: squares::matrix(&colour_matrix, &recursion.interfering),
        is_signed: recursion.interfering.concat().contains(&false),
    })
}

fn outputs<'a>(
    kinematics: &mut Kinematics,
    squares: Squares,
    amplitudes: impl Iterator<Item = &'a Complex>,
) -> (OutputSlots, Vec<NodeId>) {
    let norm = normalisation(kinematics);
    let sum = squares.weighted(kinematics);
    let graph = &mut kinematics.graph;
    let parts: Vec<[Real; 2]> = amplitudes.map(|value| [value.re, value.im]).collect();
    let slots = OutputSlots::new(parts.len());
    let mut outputs = vec![Real::ZERO; slots.count()];
    outputs[slots.square] = graph.mul(sum, norm);
    outputs[slots.norm] = norm;
    outputs[slots.amplitudes.clone()].copy_from_slice(parts.as_flattened());
    let nodes = outputs.into_iter().map(|output| graph.unsigned(output));
    (slots, nodes.collect())
}

/// The square of what the external wave functions leave out: √p⁺ of a spinor, and the normalisation of a field.
fn normalisation(kinematics: &mut Kinematics) -> Real {
    let particles = kinematics
        .externals
        .outgoing
        .values()
        .iter()
        .map(|id| &kinematics.externals.model[*id]);
    let fields = kinematics.coupling(&particles.clone().fold(Coupling::from(1.0), |product, p| {
        product * p.normalisation.clone()
    }));
    let start = kinematics.graph.norm_sqr(fields);
    let spinors = particles
        .zip(kinematics.legs.values())
        .filter(|(particle, _)| particle.spin == Spin::Fermion);
    spinors.fold(start, |product, (_, leg)| {
        kinematics.graph.mul(product, leg.scale)
    })
}
