//! Closes the currents: each amplitude is a sum of products of two, one with its propagator and one without.
//!
//! The order of the work is the order of the kernel's instructions, and so decides what stays in registers.

use super::squares::Squares;
use super::waves::{End, Indexed, Waves};
use super::weyl::{self, Side};
use crate::currents::{Closure, Recursion};
use crate::model::Spin;
use crate::scalar::{Complex, Graph};

/// Closures whose currents are held at once. Few keep the working set in the first-level cache;
/// many save trips of the amplitudes to memory.
const CLOSURES_AT_ONCE: usize = 8;
/// Amplitudes that are held in registers while those currents pass.
const TILE: usize = 8;

/// A closure with the tables of its two currents.
struct Term {
    is_negative: bool,
    spin: Spin,
    propagated: Indexed,
    amputated: Indexed,
}

impl Term {
    fn new(waves: &mut Waves, closure: &Closure) -> Self {
        let all = waves.kinematics.externals.all();
        // The two ends of a Majorana fermion's line are both kept as rows.
        let side = Side::of(waves.particle(closure.propagated));
        let mut indexed = |id, end, side| Indexed {
            table: waves.table_as(id, end, side),
            rows: waves.rows(id),
            places: waves.spins.projection(all, waves.legs(id)),
        };
        let mut propagated = indexed(closure.propagated, End::Propagated, side);
        let amputated = indexed(closure.amputated, End::Amputated, side.opposite());
        if closure.factor.abs() != 1.0 {
            let graph = &mut waves.kinematics.graph;
            let size = graph.literal(closure.factor.abs()).into();
            let scaled = propagated
                .table
                .iter()
                .map(|wave| weyl::scaled(graph, size, *wave));
            propagated.table = scaled.collect();
        }
        Self {
            propagated,
            amputated,
            is_negative: closure.factor < 0.0,
            spin: waves.particle(closure.amputated).spin,
        }
    }

    /// The factors whose products add up to it.
    fn pairs(&self, configuration: usize) -> impl Iterator<Item = (Complex, Complex)> {
        let (a, b) = (
            self.propagated.at(configuration),
            self.amputated.at(configuration),
        );
        let of_row = move |row: usize| match self.spin {
            Spin::Scalar | Spin::Fermion => std::array::from_fn(|k| (a[row][k], b[row][k])),
            Spin::Vector => weyl::minkowski(a[row], b[row]),
            Spin::Tensor => weyl::minkowski(a[row], weyl::dual_row(b, row)),
        };
        let pairs = (0..a.len()).flat_map(of_row);
        pairs.map(|(a, b)| (if self.is_negative { -a } else { a }, b))
    }

    fn vanishes(&self, configuration: usize) -> bool {
        let has_zero = |(a, b)| a == Complex::ZERO || b == Complex::ZERO;
        self.pairs(configuration).all(has_zero)
    }
}

pub struct Amplitudes {
    /// For each spin configuration of one pass, that of each class of powers and colour flow.
    pub values: Vec<Vec<Complex>>,
    /// Whether a configuration has any term.
    pub is_alive: Vec<bool>,
}

impl Amplitudes {
    /// Each configuration goes into `squares` as soon as it is whole. Nothing if the graph outgrows `max_nodes`.
    pub fn new(
        waves: &mut Waves,
        recursion: &Recursion,
        squares: &mut Squares,
        max_nodes: usize,
    ) -> Option<Self> {
        let configurations = waves.spins.count(waves.kinematics.externals.all());
        let of_each = recursion.interfering.len() * recursion.flows.len();
        let mut this = Self {
            values: vec![vec![Complex::ZERO; of_each]; configurations],
            is_alive: vec![false; configurations],
        };
        // Flow by flow, an amplitude is finished before the next is begun, and its currents die early.
        let mut closures: Vec<&Closure> = recursion.closures.iter().collect();
        closures.sort_by_key(|closure| closure.amplitude);
        let by_amplitude = closures.chunk_by(|a, b| a.amplitude == b.amplitude);
        let mut groups = by_amplitude
            .flat_map(|own| own.chunks(CLOSURES_AT_ONCE))
            .peekable();

        while let Some(group @ [first, ..]) = groups.next() {
            let terms: Vec<Term> = group
                .iter()
                .map(|closure| Term::new(waves, closure))
                .collect();
            for (configuration, is_alive) in this.is_alive.iter_mut().enumerate() {
                *is_alive |= terms.iter().any(|term| !term.vanishes(configuration));
            }
            let graph = &mut waves.kinematics.graph;
            for tile in this.alive().chunks(TILE) {
                this.add(graph, &terms, first.amplitude, tile);
                if groups.peek().is_none() {
                    tile.iter()
                        .for_each(|k| squares.add(graph, *k, &this.values[*k]));
                }
                if graph.nodes.len() > max_nodes {
                    return None;
                }
            }
        }
        // Past the limit all currents are zero, so there may have been no tile to notice it.
        (waves.kinematics.graph.nodes.len() <= max_nodes).then_some(this)
    }

    pub fn alive(&self) -> Vec<usize> {
        (0..self.is_alive.len())
            .filter(|k| self.is_alive[*k])
            .collect()
    }

    /// Adds terms to one amplitude of several configurations, side by side.
    fn add(&mut self, graph: &mut Graph, terms: &[Term], amplitude: usize, tile: &[usize]) {
        let mut sums: Vec<Complex> = tile.iter().map(|k| self.values[*k][amplitude]).collect();
        for term in terms {
            let chains: Vec<_> = tile.iter().map(|k| graph.chains(term.pairs(*k))).collect();
            graph.add_in_step(&mut sums, &chains);
        }
        for (k, sum) in tile.iter().zip(sums) {
            self.values[*k][amplitude] = sum;
        }
    }
}
