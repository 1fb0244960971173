//! The photon of a beam that barely scatters.
//!
//! Its current J is nearly parallel to its momentum q, and the rest of the diagram cancels that part by the Ward
//! identity. With an energy fraction x the cancellation is E / (m x²), which is past double precision for electrons
//! at a few TeV. So the part is taken out beforehand: J → J - q J⁺ / q⁺, with ⁺ the component along the beam.

use super::kinematics::{Kinematics, along_beam};
use super::weyl::{self, Wave};
use crate::diagrams::Legs;
use crate::model::Input;
use crate::scalar::{Graph, Real};

pub struct GaugeShift {
    /// Where the component along the beam stands.
    large: usize,
    /// -q / q⁺ where the shift is made, and else zero; with 1 added to its large component.
    direction: Wave,
}

impl GaugeShift {
    pub fn new(kinematics: &mut Kinematics, pair: Legs) -> Self {
        let large = along_beam(pair);
        let momentum = kinematics.line_momentum(pair);
        let along = momentum[large].re;
        let allowed = kinematics.coupling(&Input::KeepsWardIdentity.into()).re;
        let graph = &mut kinematics.graph;
        // Where the transverse momentum is the larger, the shift would make a cancellation of its own.
        let transverse = graph.norm_sqr(momentum[weyl::TRANSVERSE]);
        let excess = graph.mul_add(-along, along, transverse);
        let (share, divisor) = (
            graph.select(excess, allowed, Real::ZERO),
            graph.select(excess, along, Real::ONE),
        );
        let factor = graph.div(-share, divisor);
        let mut direction = weyl::scaled(graph, factor.into(), momentum);
        direction[large] = graph.add(Real::ONE, -share).into();
        Self { large, direction }
    }

    pub fn apply(&self, graph: &mut Graph, mut current: Wave) -> Wave {
        let along = std::mem::take(&mut current[self.large]);
        weyl::add_scaled(graph, &mut current, along, self.direction);
        current
    }
}
