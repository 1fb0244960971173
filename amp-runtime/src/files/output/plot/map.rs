//! A quantity over two axes, as coloured cells, and the lines on which it crosses a limit.

use super::axis::{Axis, spans};

/// The colours are logarithmic if the values span more than this ratio.
const WIDE_VALUES: f64 = 30.0;

/// A place in a figure, in the units of its axes.
pub type Spot = (f64, f64);

pub struct Map {
    /// Across and up.
    pub edges: [Vec<f64>; 2],
    /// Row by row from below. NaN is a cell with no value.
    pub values: Vec<f64>,
    pub colours: Axis,
}

impl Map {
    pub fn new(label: &str, edges: [Vec<f64>; 2], values: Vec<f64>) -> Self {
        let mut colours = Axis::linear(label);
        colours.logarithmic = spans(values.iter().copied(), WIDE_VALUES);
        Self {
            edges,
            values,
            colours,
        }
    }

    /// Two opposite corners and the value of each cell that has a colour.
    pub fn cells(&self) -> impl Iterator<Item = ([Spot; 2], f64)> {
        let [across, up] = &self.edges;
        let row =
            |y: &[f64]| Vec::from_iter(across.windows(2).map(|x| [(x[0], y[0]), (x[1], y[1])]));
        let cells = up.windows(2).flat_map(row).zip(self.values.iter().copied());
        cells.filter(|(_, value)| value.is_finite() && (*value > 0.0 || !self.colours.logarithmic))
    }
}

/// The edges of cells around rising values: halfway between them, and as far again at both ends.
pub fn edges_around(values: &[f64], axis: &Axis) -> Vec<f64> {
    let [first, .., last] = values else {
        return vec![values[0] - 0.5, values[0] + 0.5];
    };
    let inner = values
        .windows(2)
        .map(|pair| axis.between(pair[0], pair[1], 0.5));
    let before = axis.between(*first, values[1], -0.5);
    let after = axis.between(*last, values[values.len() - 2], -0.5);
    [before].into_iter().chain(inner).chain([after]).collect()
}

/// The share of the way from one ratio to another at which that is one, if it passes one. The logarithm of the
/// ratio is taken as linear, where both ends have one.
fn crossing(from: f64, to: f64) -> Option<f64> {
    let passes = (from > 1.0) != (to > 1.0) && from.is_finite() && to.is_finite();
    passes.then(|| match from > 0.0 && to > 0.0 {
        true => from.ln() / (from / to).ln(),
        false => (from - 1.0) / (from - to),
    })
}

/// The straight pieces of the line on which ratios are one, by marching squares. `ratios` are at the points of the
/// grid, row by row from below.
pub fn contour([xs, ys]: [&[f64]; 2], [across, up]: [&Axis; 2], ratios: &[f64]) -> Vec<[Spot; 2]> {
    let mut pieces = Vec::new();
    for (j, i) in (1..ys.len()).flat_map(|j| (1..xs.len()).map(move |i| (j, i))) {
        let corners = [(i - 1, j - 1), (i, j - 1), (i, j), (i - 1, j)];
        let on_side = |side: usize| {
            let [(i, j), (k, l)] = [corners[side], corners[(side + 1) % 4]];
            let share = crossing(ratios[j * xs.len() + i], ratios[l * xs.len() + k])?;
            Some((
                across.between(xs[i], xs[k], share),
                up.between(ys[j], ys[l], share),
            ))
        };
        let spots = Vec::from_iter((0..4).filter_map(on_side));
        pieces.extend(spots.chunks_exact(2).map(|ends| [ends[0], ends[1]]));
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_contour_of_a_power_law_is_exact_on_logarithmic_axes() {
        let axis = Axis {
            logarithmic: true,
            ..Axis::linear("")
        };
        let grid = [1.0, 10.0, 100.0];
        let ratios = grid.map(|g| grid.map(|m| 3.0 * g * g / (m * m * m)));
        let pieces = contour([&grid, &grid], [&axis, &axis], ratios.as_flattened());
        assert_eq!(pieces.len(), 3);
        for (m, g) in pieces.into_iter().flatten() {
            assert!((3.0 * g * g / (m * m * m) - 1.0).abs() < 1e-12);
        }
    }
}
