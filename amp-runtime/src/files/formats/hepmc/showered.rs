//! The record of a shower, in which each particle lists its mothers, as a graph.

use super::graph::{Edge, Graph, Position};
use crate::runs::events::Particle;

pub struct ShoweredParticle {
    pub particle: Particle,
    /// That of HepMC.
    pub status: u8,
    /// Where it was made.
    pub origin: Position,
    /// By their positions in the record, which may be later ones.
    pub mothers: Vec<usize>,
}

/// Particles that have a daughter in common end at one vertex. For each particle, the first one that ends where it does.
fn ends(record: &[ShoweredParticle]) -> Vec<usize> {
    fn first(links: &[usize], mut at: usize) -> usize {
        while links[at] != at {
            at = links[at];
        }
        at
    }
    let mut links = Vec::from_iter(0..record.len());
    for pair in record.iter().flat_map(|own| own.mothers.windows(2)) {
        let (a, b) = (first(&links, pair[0]), first(&links, pair[1]));
        links[a.max(b)] = a.min(b);
    }
    (0..record.len()).map(|at| first(&links, at)).collect()
}

/// Each vertex comes after the particles that enter it, as readers expect.
pub fn graph(record: &[ShoweredParticle]) -> Graph {
    let ends = ends(record);
    let (mut entering, mut leaving) = (
        vec![Vec::new(); record.len()],
        vec![Vec::new(); record.len()],
    );
    // The particles in the order of the file, each with the number of its vertex.
    let mut order = Vec::new();
    for (at, own) in record.iter().enumerate() {
        entering[ends[at]].push(at);
        match own.mothers.first() {
            Some(mother) => leaving[ends[*mother]].push(at),
            None => order.push((at, 0)),
        }
    }
    let mut awaited = Vec::from_iter(entering.iter().map(Vec::len));
    let mut vertices = Vec::new();
    for next in 0..record.len() {
        let ready = match order.get(next) {
            Some((at, _)) => ends[*at],
            // Only a record with a loop has none. Any vertex that is left then goes on.
            None => leaving
                .iter()
                .position(|own| !own.is_empty())
                .unwrap_or_default(),
        };
        let is_stuck = next == order.len();
        awaited[ready] = awaited[ready].saturating_sub(1);
        if (awaited[ready] == 0 || is_stuck) && !leaving[ready].is_empty() {
            vertices.push((ready, record[leaving[ready][0]].origin));
            order.extend(leaving[ready].drain(..).map(|at| (at, vertices.len())));
        }
    }
    let mut numbers = vec![0; record.len()];
    for (number, (at, _)) in (1..).zip(&order) {
        numbers[*at] = number;
    }
    let edge = |&(at, vertex): &(usize, usize)| Edge {
        particle: record[at].particle,
        status: record[at].status,
        vertex,
    };
    let incoming =
        |(end, _): &(usize, Position)| entering[*end].iter().map(|at| numbers[*at]).collect();
    Graph {
        edges: order.iter().map(edge).collect(),
        vertices: vertices.iter().map(incoming).collect(),
        positions: vertices.iter().map(|(_, position)| *position).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runs::events::Role;

    /// The codes of the particles in their new order, which were their positions, and those that enter each vertex.
    fn sorted(mothers: &[&[usize]]) -> (Vec<i32>, Vec<Vec<usize>>) {
        let own = |(pdg, mothers): (i32, &&[usize])| ShoweredParticle {
            particle: Particle::plain(pdg, Role::Final),
            status: 1,
            origin: [0.0; 4],
            mothers: mothers.to_vec(),
        };
        let graph = graph(&Vec::from_iter((0..).zip(mothers).map(own)));
        (
            graph.edges.iter().map(|edge| edge.particle.pdg).collect(),
            graph.vertices,
        )
    }

    #[test]
    fn a_mother_that_stands_later_is_written_first() {
        // 2 and 3 collide, and 2 comes from the radiation of 5.
        let (order, vertices) = sorted(&[&[], &[], &[5], &[1], &[2, 3], &[0], &[5]]);
        assert_eq!(order, [0, 1, 5, 3, 2, 6, 4]);
        assert_eq!(vertices, [vec![1], vec![2], vec![3], vec![5, 4]]);
    }

    #[test]
    fn a_loop_loses_no_particle() {
        assert_eq!(sorted(&[&[], &[2], &[1], &[0]]).0, [0, 3, 2, 1]);
    }
}
