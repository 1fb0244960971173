//! The invariants of a column of points, by set of final legs.
//!
//! All come from the excess x(p, q) = 2 (p·q - m m′) of two legs, which is a sum of squares:
//!
//! ```text
//! (Σ p)²      = (Σ m)²      + Σ_pairs x(p, q)
//! (p₁ - Σ p)² = (m₁ - Σ m)² + Σ_pairs x(p, q) - Σ x(p₁, p)
//! ```
//!
//! So a mass near its threshold keeps its digits, which the square of a summed momentum would not.

use crate::lanes::{Column, accumulate, lanewise, store};
use crate::physics::kinematics::{Momenta, Polar, light_cone};
use amp_process::{BEAMS, Legs, members};
use std::ops::{Index, IndexMut};

/// A value for each set of final legs.
#[derive(Clone, PartialEq)]
pub struct BySet<T>(Vec<T>);

impl<T: Clone> BySet<T> {
    pub fn new(legs: usize, value: T) -> Self {
        Self(vec![value; 1 << (legs - 2)])
    }

    /// The value of `target` to write, beside that of another set to read.
    pub fn one_from(&mut self, target: Legs, source: Legs) -> (&mut T, &T) {
        let places = [target, source].map(|set| usize::from(set >> 2));
        let [target, source] = self.0.get_disjoint_mut(places).expect("the sets differ");
        (target, source)
    }
}

impl<T> Index<Legs> for BySet<T> {
    type Output = T;

    fn index(&self, set: Legs) -> &T {
        &self.0[usize::from(set >> 2)]
    }
}

impl<T> IndexMut<Legs> for BySet<T> {
    fn index_mut(&mut self, set: Legs) -> &mut T {
        &mut self.0[usize::from(set >> 2)]
    }
}

/// Which invariants to measure.
#[derive(Clone, Default)]
pub struct Wanted {
    pub masses: Vec<Legs>,
    pub transfers: Vec<Legs>,
    pub energies: Vec<Legs>,
}

impl Wanted {
    pub fn sorted(mut self) -> Self {
        for sets in [&mut self.masses, &mut self.transfers, &mut self.energies] {
            sets.sort_unstable();
            sets.dedup();
        }
        self
    }
}

/// Finds the q² of some lines. Each is given by its legs on the side without the first one.
#[derive(Clone)]
pub struct Virtualities {
    wanted: Wanted,
    invariants: Invariants,
}

impl Virtualities {
    pub fn new(leg_masses: &[f64], lines: impl IntoIterator<Item = Legs>) -> Self {
        let invariants = Invariants::new(leg_masses);
        let (masses, spacelike): (Vec<Legs>, Vec<Legs>) =
            lines.into_iter().partition(|legs| legs & BEAMS == 0);
        let transfers = spacelike
            .iter()
            .map(|legs| invariants.all & !legs)
            .collect();
        Self {
            wanted: Wanted {
                masses,
                transfers,
                energies: Vec::new(),
            }
            .sorted(),
            invariants,
        }
    }

    /// For beams that need not run along z.
    pub fn in_any_frame(mut self) -> Self {
        self.invariants.has_aligned_beams = false;
        self
    }

    pub fn measure(&mut self, momenta: &[Momenta]) -> &Self {
        if !(self.wanted.masses.is_empty() && self.wanted.transfers.is_empty()) {
            self.invariants.measure(momenta, &self.wanted);
        }
        self
    }

    /// Of a timelike line, or of a final leg.
    pub fn mass(&self, legs: Legs) -> &Column {
        &self.invariants.mass[legs]
    }

    /// q²
    pub fn of(&self, legs: Legs) -> Column {
        if legs & BEAMS != 0 {
            return self.invariants.transfer[self.invariants.all & !legs];
        }
        let mass = self.mass(legs);
        lanewise!(|i| mass[i] * mass[i])
    }
}

/// The mappings fill this as they build a point, and [`Self::measure`] fills it from finished momenta.
#[derive(Clone)]
pub struct Invariants {
    /// All final legs.
    pub all: Legs,
    pub leg_masses: Vec<f64>,
    pub mass: BySet<Column>,
    /// (p₁ - Σ p)², with p₁ the first beam.
    pub transfer: BySet<Column>,
    pub energy: BySet<Column>,
    /// 2 Σ (p·q - m m') over the pairs within a set.
    excess: BySet<Column>,
    has_excess: BySet<bool>,
    /// The same between each beam and each final leg.
    beam_excess: Vec<[Column; 2]>,
    polar: Vec<Polar>,
    has_aligned_beams: bool,
}

impl Invariants {
    pub fn new(leg_masses: &[f64]) -> Self {
        let legs = leg_masses.len();
        let all = ((1 << legs) - 1) & !BEAMS;
        let zeros = BySet::new(legs, Column::ZERO);
        let (mut mass, mut transfer) = (zeros.clone(), zeros.clone());
        members(all).for_each(|leg| mass[1 << leg] = Column::splat(leg_masses[leg]));
        transfer[0] = Column::splat(leg_masses[0] * leg_masses[0]);
        transfer[all] = Column::splat(leg_masses[1] * leg_masses[1]);
        Self {
            all,
            leg_masses: leg_masses.to_vec(),
            mass,
            transfer,
            energy: zeros.clone(),
            excess: zeros,
            has_excess: BySet::new(legs, false),
            beam_excess: vec![[Column::ZERO; 2]; legs],
            polar: vec![Polar::ZERO; legs],
            has_aligned_beams: true,
        }
    }

    /// Each invariant is a sum over pairs of legs, never the square of a summed momentum.
    /// The beams run along +z and -z.
    pub fn measure(&mut self, momenta: &[Momenta], wanted: &Wanted) {
        for (leg, p) in momenta.iter().enumerate() {
            self.polar[leg].set(p, self.leg_masses[leg]);
        }
        self.has_excess.0.fill(false);
        for set in wanted
            .masses
            .iter()
            .copied()
            .filter(|set| set.count_ones() > 1)
        {
            self.measure_excess(set);
            let (rest, excess) = (self.rest_mass(set), &self.excess[set]);
            store!(self.mass[set], |i| (rest * rest + excess[i]).sqrt());
        }
        for leg in members(self.all).filter(|_| !wanted.transfers.is_empty()) {
            for beam in 0..2 {
                let mass = self.leg_masses[beam];
                let is_scattered = mass > 0.0 && mass == self.leg_masses[leg];
                self.beam_excess[leg][beam] = if is_scattered && self.has_aligned_beams {
                    self.forward_transfer(momenta, beam, leg)
                } else {
                    self.polar[beam].excess(&self.polar[leg])
                };
            }
        }
        for set in wanted.transfers.iter().copied() {
            if set != 0 && set != self.all {
                self.measure_transfer(set);
            }
        }
        for set in &wanted.energies {
            self.energy[*set] = Column::total(members(*set).map(|leg| &momenta[leg][0]));
        }
    }

    /// -t = (pt² + m² x²) / (1 - x) between a beam and a leg of the same mass, which has lost the
    /// share x of p⁺, the light-cone component along the beam. That can be far below the rounding
    /// of its own momentum, so it is taken from the other legs, which have gained it.
    fn forward_transfer(&self, momenta: &[Momenta], beam: usize, leg: usize) -> Column {
        let sign = if beam == 0 { 1.0 } else { -1.0 };
        let plus = |leg: usize| light_cone(&momenta[leg], self.leg_masses[leg], sign);
        let mut gained = Column::ZERO;
        for other in members(self.all ^ 1 << leg) {
            let own = plus(other);
            accumulate!(gained, |i| own[i]);
        }
        let (before, after, other_beam) = (plus(beam), plus(leg), plus(1 - beam));
        let (mass, p) = (self.leg_masses[beam], &momenta[leg]);
        lanewise!(|i| {
            let least = mass * (gained[i] - other_beam[i]) / before[i];
            (p[1][i] * p[1][i] + p[2][i] * p[2][i] + least * least) * before[i] / after[i]
        })
    }

    fn rest_mass(&self, set: Legs) -> f64 {
        members(set).map(|leg| self.leg_masses[leg]).sum()
    }

    fn measure_excess(&mut self, set: Legs) {
        if set.count_ones() < 2 || std::mem::replace(&mut self.has_excess[set], true) {
            return;
        }
        let (first, rest) = (set.trailing_zeros() as usize, set & (set - 1));
        if rest.count_ones() == 1 {
            self.excess[set] =
                self.polar[first].excess(&self.polar[rest.trailing_zeros() as usize]);
            return;
        }
        let pairs = || members(rest).map(|leg| 1 << first | 1 << leg);
        let subsets = || std::iter::once(rest).chain(pairs());
        subsets().for_each(|subset| self.measure_excess(subset));
        self.excess[set] = Column::total(subsets().map(|subset| &self.excess[subset]));
    }

    /// (p₁ - Σ p)² over the set, which is also (p₂ - Σ p)² over the other legs. Each is
    /// (m - Σ m)² + the excess within its legs - that between them and its beam. The side whose
    /// legs follow their beam has the smaller terms, and is taken.
    fn measure_transfer(&mut self, set: Legs) {
        let others = self.all ^ set;
        self.measure_excess(set);
        self.measure_excess(others);
        let gap = |beam: usize, legs: Legs| (self.leg_masses[beam] - self.rest_mass(legs)).powi(2);
        let to_beam = |beam: usize, legs: Legs| {
            Column::total(members(legs).map(|leg| &self.beam_excess[leg][beam]))
        };
        let (near_gap, far_gap) = (gap(0, set), gap(1, others));
        let (near, far) = (&to_beam(0, set), &to_beam(1, others));
        let (within_near, within_far) = (&self.excess[set], &self.excess[others]);
        store!(self.transfer[set], |i| {
            let by_near = near_gap + within_near[i] - near[i];
            let by_far = far_gap + within_far[i] - far[i];
            if near_gap + near[i] < far_gap + far[i] {
                by_near
            } else {
                by_far
            }
        });
    }
}
