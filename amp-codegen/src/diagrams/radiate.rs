//! The `+ photon` operator.

use super::{Diagram, Externals, Legs, Line, particles};
use crate::model::ParticleId;

/// The diagrams with one more leg, a photon, on each charged line and on each vertex that can take one.
pub fn radiate(externals: Externals, diagrams: &[Diagram], photon_id: ParticleId) -> Vec<Diagram> {
    let model = externals.model;
    let photon: Legs = 1 << externals.outgoing.end();
    let root = externals.reversed(externals.leg(0));
    let mut radiated = Vec::new();
    for diagram in diagrams {
        // The lines between the first beam and `legs` carry the photon's momentum too.
        let upstream = |legs: Legs, inclusive: bool| -> Vec<Line> {
            let carries =
                |line: &Line| line.legs & legs == legs && (inclusive || line.legs != legs);
            diagram
                .0
                .iter()
                .map(|line| Line {
                    legs: line.legs | if carries(line) { photon } else { 0 },
                    ..*line
                })
                .collect()
        };
        let finals = externals.leaves();
        for line in finals
            .chain(diagram.0.iter().copied())
            .chain([root])
            .filter(|line| model[line.particle].is_charged())
        {
            let mut lines = upstream(line.legs, false);
            lines.push(if line == root {
                root
            } else {
                Line {
                    legs: line.legs | photon,
                    ..line
                }
            });
            radiated.push(Diagram::new(lines));
        }
        for vertex in externals.vertices(diagram) {
            let with_photon = [&particles(&vertex)[..], &[photon_id]].concat();
            if let (Some(_), Some(back)) = (model.vertex(&with_photon), vertex.last()) {
                radiated.push(Diagram::new(upstream(externals.all() ^ back.legs, true)));
            }
        }
    }
    radiated
}
