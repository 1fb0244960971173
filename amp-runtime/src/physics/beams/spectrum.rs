//! A distribution of the two beam energies, as a list of cells.
//!
//! A cell has a probability, and is flat in two variables, which a [`Map`] each turns into the
//! energies. This is a grid of CIRCE2 (Ohl), and a list of collisions is one whose cells are
//! points. The cells fall in the product of the energies, so an adapted coordinate that picks one
//! follows the cross section, and those above a threshold come first.

use crate::lanes::{Column, WIDTH};
use crate::note::Note;
use crate::physics::kinematics::TINY;
use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

/// From the variable x in which a cell is flat to the energy fraction y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Map {
    Identity,
    /// y = (a (x - ξ))^α / b + η
    Power {
        alpha: f64,
        xi: f64,
        eta: f64,
        a: f64,
        b: f64,
    },
    /// y = a tan(a (x - ξ) / b²) + η
    Resonance {
        xi: f64,
        eta: f64,
        a: f64,
        b: f64,
    },
}

impl Map {
    /// Whether it is defined, but for rounding, and has no pole between these values of x.
    pub fn is_smooth(self, edges: [f64; 2]) -> bool {
        const ROUNDING: f64 = 1e-6;
        match self {
            Self::Identity => true,
            Self::Power { xi, a, .. } => edges.iter().all(|x| a * (x - xi) > -ROUNDING),
            Self::Resonance { xi, a, b, .. } => {
                let [low, high] = edges.map(|x| (a * (x - xi) / (b * b) / PI).round());
                low == high
            }
        }
    }

    pub fn apply(self, x: f64) -> f64 {
        match self {
            Self::Identity => x,
            Self::Power {
                alpha,
                xi,
                eta,
                a,
                b,
            } => (a * (x - xi)).max(0.0).powf(alpha) / b + eta,
            Self::Resonance { xi, eta, a, b } => a * (a * (x - xi) / (b * b)).tan() + eta,
        }
    }
}

/// A cell's extent in one variable.
#[derive(Clone, Copy)]
pub struct Side {
    pub edges: [f64; 2],
    /// The position among the maps.
    pub map: usize,
}

pub struct Cell {
    pub sides: [Side; 2],
    pub probability: f64,
}

pub struct Cells {
    cells: Vec<Cell>,
    maps: Vec<Map>,
    /// Whether the two variables are the larger energy and the ratio of the smaller to it.
    is_triangle: bool,
    /// The probability of the cells before each, and then that of all.
    before: Vec<f64>,
    /// Of the two energies, anywhere.
    least_product: f64,
}

impl Cells {
    /// Some must have a probability. The sum becomes one.
    pub fn new(mut cells: Vec<Cell>, maps: Vec<Map>, is_triangle: bool) -> Self {
        let mut table = Self {
            cells: Vec::new(),
            maps,
            is_triangle,
            before: vec![0.0],
            least_product: f64::INFINITY,
        };
        cells.retain(|cell| cell.probability > 0.0);
        // Positive numbers are in the order of their bits.
        cells.sort_by_cached_key(|cell| std::cmp::Reverse(table.product(cell, 1.0).to_bits()));
        let total: f64 = cells.iter().map(|cell| cell.probability).sum();
        let mut so_far = 0.0;
        for cell in &cells {
            so_far += cell.probability;
            table.before.push(so_far / total);
            table.least_product = table.least_product.min(table.product(cell, 0.0));
        }
        Self { cells, ..table }
    }

    fn probability(&self, cells: &Range<usize>) -> f64 {
        self.before[cells.end] - self.before[cells.start]
    }

    /// At a place in a cell, from 0 to 1 along each side.
    fn energies(&self, cell: &Cell, place: [f64; 2]) -> [f64; 2] {
        let [first, second] = [0, 1].map(|k| {
            let Side {
                edges: [low, high],
                map,
            } = cell.sides[k];
            self.maps[map].apply(low + place[k] * (high - low)).abs()
        });
        [
            first,
            if self.is_triangle {
                first * second
            } else {
                second
            },
        ]
    }

    /// Of the two energies, at a place on the cell's diagonal.
    fn product(&self, cell: &Cell, place: f64) -> f64 {
        self.energies(cell, [place; 2]).iter().product()
    }

    /// The greatest energies of each cell.
    pub fn tops(&self) -> impl Iterator<Item = [f64; 2]> {
        self.cells.iter().map(|cell| self.energies(cell, [1.0; 2]))
    }
}

/// Cells whose products lie within this factor count alike for the importance.
const STRATUM: f64 = 0.99;
/// The cells through which a narrow peak runs get about this share of the points, however rare they are.
const PEAK_SHARE: f64 = 0.05;

/// A run of cells.
#[derive(Clone)]
struct Stratum {
    cells: Range<usize>,
    /// The part of the unit interval that picks it.
    picked: Range<f64>,
}

/// The fractions x₁ and x₂ of the nominal energies, in the order of a process.
#[derive(Clone)]
pub struct Spectrum {
    table: Arc<Cells>,
    /// Whether the table's first beam is the second of the process.
    is_swapped: bool,
    /// The nominal energies in the table's order and units.
    nominal: [f64; 2],
    /// The least and the greatest x₁ x₂.
    pub products: [f64; 2],
    /// Those that are drawn.
    strata: Vec<Stratum>,
    /// What the user should know of it.
    pub notes: Vec<Note>,
}

impl Spectrum {
    pub fn new(table: Arc<Cells>, is_swapped: bool, nominal: [f64; 2]) -> Self {
        let products = [table.least_product, table.product(&table.cells[0], 1.0)];
        Self {
            products: products.map(|product| product / (nominal[0] * nominal[1])),
            strata: vec![Stratum {
                cells: 0..table.cells.len(),
                picked: 0.0..1.0,
            }],
            table,
            is_swapped,
            nominal,
            notes: Vec::new(),
        }
    }

    /// Without the cells in which x₁ x₂ stays below `least`, unless those are all.
    ///
    /// `excess` guesses by how much the cross section at an x₁ x₂ exceeds the usual one, in units
    /// of that. Such cells are drawn more often, with at most half of all points. So are those that
    /// reach into one of the ranges of x₁ x₂ where it has narrow `peaks`.
    pub fn above(
        &self,
        least: f64,
        excess: impl Fn(f64) -> f64,
        peaks: &[Range<f64>],
    ) -> Option<Self> {
        let table = &*self.table;
        let product = |cell: &Cell, place: f64| {
            table.product(cell, place) / (self.nominal[0] * self.nominal[1])
        };
        let top = |cell: &Cell| product(cell, 1.0);
        let open = &table.cells[..table.cells.partition_point(|cell| top(cell) >= least)];
        let (mut runs, mut start) = (Vec::new(), 0);
        while let Some(first) = open.get(start).map(top) {
            let rest = &open[start + 1..];
            let end = start + 1 + rest.partition_point(|cell| top(cell) >= STRATUM * first);
            runs.push((start..end, excess(first)));
            start = end;
        }
        let mean = |(cells, excess): &(Range<usize>, f64)| table.probability(cells) * excess;
        let usual = table.probability(&(0..open.len()));
        for peak in peaks {
            let meets = |cell: &Cell| product(cell, 0.0) <= peak.end && top(cell) >= peak.start;
            let crossed = runs
                .iter_mut()
                .filter(|(cells, _)| open[cells.clone()].iter().any(meets));
            let crossed: Vec<_> = crossed.collect();
            let probability: f64 = crossed
                .iter()
                .map(|(cells, _)| table.probability(cells))
                .sum();
            for (_, excess) in crossed {
                *excess += PEAK_SHARE * usual / probability.max(TINY);
            }
        }
        let added: f64 = runs.iter().map(mean).sum();
        let damping = f64::min(usual / added, 1.0);
        let (total, mut so_far) = (usual + damping * added, 0.0);
        let stratum = |(cells, excess): (Range<usize>, f64)| {
            let start = so_far;
            so_far += table.probability(&cells) * (1.0 + damping * excess) / total;
            Stratum {
                cells,
                picked: start..so_far,
            }
        };
        let strata: Vec<Stratum> = runs.into_iter().map(stratum).collect();
        (usual > 0.0).then(|| Self {
            strata,
            ..self.clone()
        })
    }

    /// The cell that a uniform number picks, what is left of that number, and the weight.
    fn pick(&self, uniform: f64) -> (&Cell, f64, f64) {
        let (table, last) = (&*self.table, self.strata.len() - 1);
        let at = self.strata[..last].partition_point(|own| own.picked.end <= uniform);
        let Stratum { cells, picked } = &self.strata[at];
        let weight = table.probability(cells) / (picked.end - picked.start).max(TINY);
        let below = table.before[cells.start] + (uniform - picked.start) * weight;
        let inner_edges = &table.before[cells.start + 1..cells.end];
        let at = cells.start + inner_edges.partition_point(|edge| *edge <= below);
        let left = (below - table.before[at]) / table.probability(&(at..at + 1)).max(TINY);
        (&table.cells[at], left.min(1.0), weight)
    }

    /// The first of two uniform numbers picks the cell and the place along one of its sides.
    pub fn locate(&self, [first, second]: [f64; 2]) -> Place<'_> {
        let (cell, left, weight) = self.pick(first);
        // In a triangle either beam has the larger energy, in half of the points each.
        let (across, is_mirrored) = match self.table.is_triangle {
            true => ((2.0 * second).fract(), second >= 0.5),
            false => (second, false),
        };
        Place {
            cell,
            along: 1.0 - left,
            across,
            is_mirrored,
            weight,
        }
    }

    /// x₁ and x₂
    pub fn fractions(&self, place: Place) -> [f64; 2] {
        let energies = self.table.energies(place.cell, [place.along, place.across]);
        let mut fractions = [0, 1].map(|own| energies[own] / self.nominal[own]);
        if self.is_swapped != place.is_mirrored {
            fractions.reverse();
        }
        fractions
    }

    /// x₁, x₂ and their weight, from two uniform numbers.
    pub fn draw(&self, uniform: [&Column; 2]) -> [Column; 3] {
        let [mut first, mut second, mut weights] = [Column::ZERO; 3];
        for i in 0..WIDTH {
            let place = self.locate([uniform[0][i], uniform[1][i]]);
            ([first[i], second[i]], weights[i]) = (self.fractions(place), place.weight);
        }
        [first, second, weights]
    }

    /// Whether its cells are single collisions.
    pub fn is_list(&self) -> bool {
        let is_point = |cell: &Cell| cell.sides.iter().all(|side| side.edges[0] == side.edges[1]);
        self.table.cells.iter().all(is_point)
    }
}

/// A collision within a cell.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    cell: &'a Cell,
    /// From 0 to 1 on the cell's first side, along which x₁ x₂ rises.
    pub along: f64,
    across: f64,
    is_mirrored: bool,
    /// The probability of the cell, over that with which it is drawn.
    pub weight: f64,
}
