//! Matrix elements from one flat array into another, a column of points at a time. The caller can so look up from its
//! work between two columns, and nothing is allocated for a point.

use super::{Basis, MatrixElement, SpinTable, check_finite, spins};
use crate::error::Result;
use crate::lanes::WIDTH;
use crate::physics::kinematics::Momentum;

/// A table to fill. Each point has a row.
pub struct Tabulator {
    element: MatrixElement,
    legs: usize,
    /// With this a row has the square of each configuration, and without it their average alone.
    spins: Option<(SpinTable, Basis)>,
}

impl Tabulator {
    /// With a basis, each spin configuration that can differ from zero is a column of the table.
    pub fn new(element: &MatrixElement, basis: Option<Basis>) -> Self {
        let description = &element.evaluator.physics.description;
        Self {
            element: element.clone(),
            legs: description.pdg().len(),
            spins: basis.map(|basis| (SpinTable::new(description), basis)),
        }
    }

    /// Those of the spin configurations, in the order of a row.
    pub fn labels(&self) -> Vec<String> {
        let Some((table, basis)) = &self.spins else {
            return Vec::new();
        };
        let description = &self.element.evaluator.physics.description;
        let label = |configuration: &usize| spins::label(description, *configuration, *basis);
        table.alive.iter().map(label).collect()
    }

    /// The numbers in a row.
    pub fn width(&self) -> usize {
        self.spins
            .as_ref()
            .map_or(1, |(table, _)| table.alive.len())
    }

    /// Fills the rows from `first` on, up to [`WIDTH`] of them, and gives the number of the next.
    /// `momenta` and `rows` are whole: they have the legs and the row of every point.
    pub fn fill(&mut self, momenta: &[Momentum], rows: &mut [f64], first: usize) -> Result<usize> {
        let all = momenta.chunks_exact(self.legs);
        let points: Vec<&[Momentum]> = all.skip(first).take(WIDTH).collect();
        let (count, width) = (points.len(), self.width());
        let rows = &mut rows[first * width..][..count * width];
        let element = &mut self.element;
        match &mut self.spins {
            None => rows.copy_from_slice(&element.squared_column(&points, first)?[..count]),
            Some((table, basis)) => {
                element.load(&points, first)?;
                table.fill(&mut element.evaluator, &element.momenta, count, *basis);
                for (place, configuration) in table.alive.iter().enumerate() {
                    let squares = &table.squares[*configuration][..count];
                    check_finite(squares, first)?;
                    for (row, square) in rows.chunks_exact_mut(width).zip(squares) {
                        row[place] = *square;
                    }
                }
            }
        }
        Ok(first + count)
    }
}

/// In GeV, for each particle of the process line.
pub fn masses(element: &MatrixElement) -> Vec<f64> {
    let physics = &element.evaluator.physics;
    let particles = physics.description.external();
    particles.map(|particle| physics.mass(particle)).collect()
}
