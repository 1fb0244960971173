//! The ways in which a diagram is a decay to fewer particles, followed by the decays of those.

use amp_process::{Legs, Line, ParticleId, members};

/// The particles of a final state, sorted.
pub type State = Vec<ParticleId>;

/// The number of a decay's first product among its legs.
const FIRST_PRODUCT: usize = 2;

/// A decay, and those of some of its products.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cascade {
    pub state: State,
    /// Sorted.
    pub decays: Vec<(ParticleId, Cascade)>,
}

/// Some lines of a diagram, of which none lies within another.
pub struct Cut {
    pub lines: Vec<Line>,
    /// Their particles, and the products that come from none of them.
    pub state: State,
}

/// The products on these legs.
pub fn on_legs(products: &[ParticleId], legs: Legs) -> impl Iterator<Item = ParticleId> + Clone {
    members(legs).map(|leg| products[leg - FIRST_PRODUCT])
}

/// The legs of all products.
pub fn all_legs(products: &[ParticleId]) -> Legs {
    ((1 << products.len()) - 1) << FIRST_PRODUCT
}

/// Each set of one or more lines.
fn subsets(diagram: &[Line]) -> impl Iterator<Item = Vec<Line>> {
    (1..1 << diagram.len()).map(|choice| members(choice).map(|k| diagram[k]).collect())
}

/// Each way to cut a diagram.
pub fn cuts(products: &[ParticleId], diagram: &[Line]) -> Vec<Cut> {
    let cut = |lines: Vec<Line>| {
        let Cascade { state, decays } = Cascade::new(products, all_legs(products), &lines);
        (decays.len() == lines.len()).then_some(Cut { lines, state })
    };
    subsets(diagram).filter_map(cut).collect()
}

/// Each way to put lines of a diagram on shell, whether or not the masses allow it.
pub fn cascades(products: &[ParticleId], diagram: &[Line]) -> impl Iterator<Item = Cascade> {
    subsets(diagram).map(|lines| Cascade::new(products, all_legs(products), &lines))
}

impl Cascade {
    /// That to these legs, through those of the lines that lie strictly within them.
    fn new(products: &[ParticleId], legs: Legs, lines: &[Line]) -> Self {
        let (mut rest, mut decays) = (legs, Vec::new());
        // A line comes after those that it leads to.
        for line in lines.iter().rev() {
            if line.legs != legs && line.legs & !rest == 0 {
                rest ^= line.legs;
                decays.push((line.particle, Self::new(products, line.legs, lines)));
            }
        }
        decays.sort();
        let decaying = decays.iter().map(|(particle, _)| *particle);
        let mut state: State = on_legs(products, rest).chain(decaying).collect();
        state.sort_unstable();
        Self { state, decays }
    }

    /// The ways to deal its decays out to identical particles: two for Z Z with one Z → e⁺e⁻.
    pub fn ways(&self) -> f64 {
        let ways_of = |(at, decay): (usize, &(ParticleId, Self))| {
            let earlier = &self.decays[..at];
            let present = self.state.iter().filter(|id| **id == decay.0).count();
            let taken = earlier.iter().filter(|other| other.0 == decay.0).count();
            let repeats = 1 + earlier.iter().filter(|other| *other == decay).count();
            (present - taken) as f64 / repeats as f64
        };
        self.decays.iter().enumerate().map(ways_of).product()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const Z: ParticleId = 9;

    fn line(legs: Legs, particle: ParticleId) -> Line {
        Line { legs, particle }
    }

    #[test]
    fn decays_are_dealt_out_to_identical_particles() {
        let ways = |products: &[ParticleId], diagram: &[Line]| {
            cascades(products, diagram).last().unwrap().ways()
        };
        let pair = [line(0b00_1100, Z), line(0b11_0000, Z)];
        assert_eq!(ways(&[1, 2, Z], &pair[..1]), 2.0);
        assert_eq!(ways(&[1, 2, 3, 4], &pair), 2.0);
        assert_eq!(ways(&[1, 2, 1, 2], &pair), 1.0);
    }

    #[test]
    fn a_line_within_another_makes_a_cascade_but_no_cut() {
        let (products, nested) = ([1, 2, 3, 4], [line(0b00_1100, 7), line(0b01_1100, 8)]);
        let states: Vec<State> = cuts(&products, &nested)
            .into_iter()
            .map(|cut| cut.state)
            .collect();
        assert_eq!(states, [vec![3, 4, 7], vec![4, 8]]);
        let both = cascades(&products, &nested).last().unwrap();
        assert_eq!(both.state, [4, 8]);
        assert_eq!(both.decays[0].1.state, [3, 7]);
    }
}
