//! Fourth stage: exact colour through colour flows.
//!
//! A gluon is a U(3) double line. The Fierz identity, `2 T^a_ij T^a_kl = δ_il δ_kj - δ_ij δ_kl / 3`, leaves a U(1)
//! part that couples to quarks only. Inside a diagram it is a colourless state with -1/3 in its
//! propagator; on an external gluon it is in the colour matrix.

use crate::diagrams::{Legs, members};
use crate::model::{Link, Links, Particle};

pub const COLOURS: f64 = 3.0;
/// With three colours, enough flows are linearly dependent. Their pivots are rounding errors, and
/// below this share of the first.
const NOISE: f64 = 1e-11;

/// The colour lines of a current, all as numbers of external legs.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Flow {
    /// Finished lines, sorted.
    pub links: Links,
    /// The leg that carries off the colour of this current.
    colour: Option<usize>,
    anticolour: Option<usize>,
}

impl Flow {
    pub fn external(leg: usize, particle: &Particle) -> Self {
        let open = |representation: i32| {
            [representation, 8]
                .contains(&particle.colour)
                .then_some(leg)
        };
        Self {
            links: Vec::new(),
            colour: open(3),
            anticolour: open(-3),
        }
    }

    pub fn is_colourless(&self) -> bool {
        self.colour.is_none() && self.anticolour.is_none()
    }

    /// The flow through the empty slot of a vertex, if the vertex's `links` fit the flows at the others.
    pub fn fuse(slots: &[Option<&Self>], links: &Links) -> Option<Self> {
        let mut fused = Self::default();
        for (slot, flow) in slots
            .iter()
            .enumerate()
            .filter_map(|(slot, flow)| Some((slot, (*flow)?)))
        {
            if flow.is_colourless()
                == links
                    .iter()
                    .any(|link| link.colour == slot || link.anticolour == slot)
            {
                return None;
            }
            fused.links.extend(&flow.links);
        }
        for link in links {
            match (slots[link.colour], slots[link.anticolour]) {
                (Some(from), Some(to)) => fused.links.push(Link::new(from.colour?, to.anticolour?)),
                (Some(from), None) => fused.colour = from.colour,
                (None, to) => fused.anticolour = to?.anticolour,
            }
        }
        fused.links.sort_unstable();
        Some(fused)
    }

    /// The flow of a whole amplitude, from the two ends of one line.
    pub fn close(&self, other: &Self) -> Option<Links> {
        if self.is_colourless() != other.is_colourless() {
            return None;
        }
        let mut links = [&self.links[..], &other.links].concat();
        let join = |from: &Self, to: &Self| Some(Link::new(from.colour?, to.anticolour?));
        links.extend(join(self, other).into_iter().chain(join(other, self)));
        links.sort_unstable();
        Some(links)
    }
}

/// The closed colour lines that a flow makes with the conjugate of another. At a leg a line passes from
/// the one to the other, but a U(1) gluon joins its own colour to its anticolour in each.
fn closed_lines(flow: &Links, conjugate: &Links, is_u1: impl Fn(usize) -> bool) -> i32 {
    let mut unvisited = [flow.clone(), conjugate.clone()];
    let mut count = 0;
    while let Some((start, first)) = (0..2).find_map(|side| Some((side, *unvisited[side].first()?)))
    {
        count += 1;
        let (mut side, mut leg, mut is_at_colour) = (start, first.colour, true);
        let ends = |link: &Link, is_at_colour| {
            if is_at_colour {
                (link.colour, link.anticolour)
            } else {
                (link.anticolour, link.colour)
            }
        };
        while let Some(at) = unvisited[side]
            .iter()
            .position(|link| matches!(ends(link, is_at_colour), (near, _) if near == leg))
        {
            (_, leg) = ends(&unvisited[side].swap_remove(at), is_at_colour);
            if !is_u1(leg) {
                (side, is_at_colour) = (1 - side, !is_at_colour);
            }
        }
    }
    count
}

/// The sum over colours of one flow times the conjugate of another: Σ (-1/3)^n 3^lines, over the sets of
/// n gluons that are their U(1) parts.
fn overlap(a: &Links, b: &Links, gluons: &[usize]) -> f64 {
    let term = |subset: Legs| {
        let is_u1 = |leg: usize| members(subset).any(|k| gluons[k] == leg);
        (-1.0 / COLOURS).powi(subset.count_ones() as i32) * COLOURS.powi(closed_lines(a, b, is_u1))
    };
    (0..1 << gluons.len()).map(term).sum()
}

/// The symmetric matrix C for which the colour-summed square is A† C A.
pub fn matrix(flows: &[Links], gluons: &[usize]) -> Vec<Vec<f64>> {
    flows
        .iter()
        .map(|a| flows.iter().map(|b| overlap(a, b, gluons)).collect())
        .collect()
}

/// A† C A in its cheapest form. Exchanging two gluons leaves C alone, so the sums and differences of the flows that
/// it exchanges do not interfere. What is left of C then falls into small blocks.
pub struct ColourSum {
    /// In this order, each pair of amplitudes (a, b) becomes (a + b, a - b).
    pub butterflies: Vec<[usize; 2]>,
    /// The sum is then that of these.
    pub squares: Vec<Square>,
}

/// weight × |Σ factor × amplitude|²
pub struct Square {
    pub weight: f64,
    pub factors: Vec<f64>,
}

impl ColourSum {
    pub fn new(flows: &[Links], gluons: &[usize], matrix: &[Vec<f64>]) -> Self {
        let butterflies: Vec<[usize; 2]> = orbits(flows, gluons)
            .iter()
            .flat_map(|orbit| butterflies(orbit))
            .collect();
        // The matrix for the new amplitudes.
        let mut matrix = matrix.to_vec();
        let halves = |x: f64, y: f64| (0.5 * (x + y), 0.5 * (x - y));
        for [a, b] in butterflies.iter().copied() {
            for row in &mut matrix {
                (row[a], row[b]) = halves(row[a], row[b]);
            }
            let columns = matrix[a].iter().zip(&matrix[b]);
            (matrix[a], matrix[b]) = columns.map(|(x, y)| halves(*x, *y)).unzip();
        }
        Self {
            butterflies,
            squares: as_squares(&matrix),
        }
    }
}

/// The sets of flows that exchanges of the first gluon with the second, the third with the fourth and so
/// on turn into each other. Each bit of a position in such a set stands for one exchange.
fn orbits(flows: &[Links], gluons: &[usize]) -> Vec<Vec<usize>> {
    let exchanged = |flow: usize, [a, b]: [usize; 2]| {
        let swap = |leg: usize| {
            if leg == a || leg == b {
                a + b - leg
            } else {
                leg
            }
        };
        let mut links: Links = flows[flow].iter().map(|link| link.map(swap)).collect();
        links.sort_unstable();
        flows.iter().position(|other| *other == links)
    };
    let (pairs, _) = gluons.as_chunks();
    let mut orbits: Vec<Vec<usize>> = Vec::new();
    for first in 0..flows.len() {
        if orbits.iter().any(|orbit| orbit.contains(&first)) {
            continue;
        }
        let mut orbit = vec![first];
        for pair in pairs {
            let new_image =
                |flow: &usize| exchanged(*flow, *pair).filter(|image| !orbit.contains(image));
            let images: Option<Vec<usize>> = orbit.iter().map(new_image).collect();
            orbit.extend(images.into_iter().flatten());
        }
        orbits.push(orbit);
    }
    orbits
}

/// The Hadamard transform of an orbit: for each bit, the pairs of flows that differ in it.
fn butterflies(orbit: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    let bits = (0..orbit.len().ilog2()).map(|k| 1 << k);
    bits.flat_map(move |bit| {
        (0..orbit.len())
            .filter(move |k| k & bit == 0)
            .map(move |k| [orbit[k], orbit[k | bit]])
    })
}

/// C = L D Lᵀ, as one square for each column of L.
fn as_squares(matrix: &[Vec<f64>]) -> Vec<Square> {
    let noise = NOISE * matrix[0][0];
    let mut rest = matrix.to_vec();
    let mut squares = Vec::new();
    for k in 0..rest.len() {
        let pivot = rest[k][k];
        if pivot <= noise {
            continue;
        }
        let over_pivot = |x: &f64| if x.abs() > noise { x / pivot } else { 0.0 };
        let factors: Vec<f64> = rest[k].iter().map(over_pivot).collect();
        for (row, a) in rest.iter_mut().zip(&factors) {
            for (entry, b) in row.iter_mut().zip(&factors) {
                *entry -= pivot * a * b;
            }
        }
        squares.push(Square {
            weight: pivot,
            factors,
        });
    }
    squares
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A quark on leg 0 and its antiquark on leg 1, with these gluons between them.
    fn string(gluons: &[usize]) -> Links {
        let legs = [&[0], gluons, &[1]].concat();
        let mut links: Links = legs
            .windows(2)
            .map(|pair| Link::new(pair[0], pair[1]))
            .collect();
        links.sort_unstable();
        links
    }

    #[test]
    fn two_gluons_on_a_quark_line() {
        let matrix = matrix(&[string(&[2, 3]), string(&[3, 2])], &[2, 3]);
        assert!((matrix[0][0] - 4.0 * 16.0 / 3.0).abs() < 1e-12);
        assert!((matrix[0][1] + 4.0 * 2.0 / 3.0).abs() < 1e-12);
    }

    #[test]
    fn the_squares_add_up_to_the_matrix() {
        let orders = [
            [2, 3, 4],
            [2, 4, 3],
            [3, 2, 4],
            [3, 4, 2],
            [4, 2, 3],
            [4, 3, 2],
        ];
        let (flows, gluons) = (orders.map(|order| string(&order)), [2, 3, 4]);
        let (matrix, mut amplitudes) = (matrix(&flows, &gluons), [0.3, -1.1, 0.7, 2.0, -0.4, 0.9]);
        let times = |factors: &[f64], amplitudes: &[f64]| {
            factors
                .iter()
                .zip(amplitudes)
                .map(|(x, y)| x * y)
                .sum::<f64>()
        };
        let expected: f64 = matrix
            .iter()
            .zip(amplitudes)
            .map(|(row, own)| own * times(row, &amplitudes))
            .sum();

        let sum = ColourSum::new(&flows, &gluons, &matrix);
        assert_eq!(sum.butterflies.len(), 3);
        for [a, b] in sum.butterflies {
            (amplitudes[a], amplitudes[b]) =
                (amplitudes[a] + amplitudes[b], amplitudes[a] - amplitudes[b]);
        }
        let squares = sum
            .squares
            .iter()
            .map(|own| own.weight * times(&own.factors, &amplitudes).powi(2));
        assert!((squares.sum::<f64>() / expected - 1.0).abs() < 1e-12);
    }
}
