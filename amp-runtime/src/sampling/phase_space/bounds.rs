//! What the cuts say of energies, masses and angles, in the form that the channels and the divergence check need.
//! Energies, masses and cones limit the phase space, and are implied by the cuts, so no point that passes those is lost.
//! The other angles only shape densities and tell which poles are cut away.
//!
//! Only comparisons that every passing point meets are used, and only those that name the same legs at every point.

use super::collision::Collision;
use super::range::Window;
use crate::analysis::expression::{Cast, Comparison, Function, Selection};
use crate::physics::invariants::BySet;
use crate::physics::parameters::Physics;
use amp_process::{BEAMS, Legs, Line, Particle, members};
use std::collections::BTreeMap;
use std::f64::consts::PI;

pub struct Bounds {
    /// The greatest √s.
    pub sqrt_s: f64,
    /// The least energy of each leg.
    pub energy: Vec<f64>,
    /// The limits of that energy, from cuts on the energy itself.
    pub energy_window: Vec<Window>,
    /// About the least angle of each leg to each beam.
    pub beam_angle: Vec<[f64; 2]>,
    /// Whether that angle is certain to stay above zero.
    pub off_axis: Vec<[bool; 2]>,
    /// Whether a cut keeps |t| between a leg and a beam above zero in any frame.
    pub has_transfer: Vec<[bool; 2]>,
    /// The limits on -t between each leg and each beam, from cuts on t itself.
    pub transfer: Vec<[Window; 2]>,
    /// The limits on (1 - cos θ) / 2 of each leg in the laboratory.
    pub cone: Vec<Window>,
    /// The limits on the pt of sets of legs.
    pub pt: BTreeMap<Legs, Window>,
    /// The least angle within a pair.
    pub separation: BySet<f64>,
    /// The least and greatest mass of each set.
    pub mass: BySet<Window>,
    /// The limits on the rapidity of the whole final state.
    pub rapidity: Window,
    /// If so, `energy` holds in the frame of the hard process, and else in the laboratory.
    pub goes_by_pt: bool,
}

/// `low < function(first, second) < high`, of sums of legs.
#[derive(Clone, Copy)]
struct Limit {
    function: Function,
    absolute: bool,
    first: Legs,
    second: Legs,
    low: f64,
    high: f64,
}

fn single(legs: Legs) -> Option<usize> {
    (legs.count_ones() == 1).then(|| legs.trailing_zeros() as usize)
}

fn raise(bound: &mut f64, value: f64) {
    *bound = bound.max(value);
}

/// The sets within a set, but for itself and the empty one.
fn parts(set: Legs) -> impl Iterator<Item = Legs> {
    let next = move |part: &Legs| Some(part.wrapping_sub(1) & set);
    std::iter::successors(next(&set), next).take_while(|part| *part != 0)
}

impl Limit {
    fn new(comparison: &Comparison) -> Option<Self> {
        let (instance, [low, high]) = (comparison.instance()?, comparison.range());
        Some(Self {
            function: instance.function,
            absolute: instance.absolute,
            first: instance.arguments[0].plain().filter(|legs| *legs != 0)?,
            second: instance.arguments[1].plain()?,
            low,
            high,
        })
    }

    /// The angles that it allows, if it is about one.
    fn angles(self) -> Option<[f64; 2]> {
        let low = if self.absolute { -self.high } else { self.low };
        match self.function {
            Function::Theta | Function::DeltaR | Function::DeltaRy | Function::DeltaPhi => {
                Some([self.low, self.high])
            }
            Function::CosTheta => Some([self.high, low].map(|cos| cos.clamp(-1.0, 1.0).acos())),
            Function::Eta | Function::Rapidity => {
                Some([self.high, low].map(|eta| 2.0 * (-eta).exp().atan()))
            }
            _ => None,
        }
    }

    /// What a limit on a mass says of that mass before the final leptons radiate. A set keeps its mass if it moves as a
    /// whole, and loses some if it holds a whole system that radiates.
    fn before_radiation(self, cast: &Cast) -> Option<Self> {
        let (set, mut high) = (self.first, self.high);
        for &[lepton, partner] in &cast.recoiling {
            let system = lepton | partner;
            if system & !set == 0 {
                high = f64::INFINITY;
            }
            // Recombination could bring it a photon from outside.
            else if cast.recombines || (set & system != 0 && set & !partner != 0) {
                return None;
            }
        }
        let is_mass = matches!(self.function, Function::Mass | Function::MassSquared);
        is_mass.then_some(Self { high, ..self })
    }

    /// Limits on energies and masses that follow from it.
    fn consequences(self, physics: &Physics, collision: &Collision) -> Vec<Self> {
        let above = |function: Function, first: Legs, low: f64| Self {
            function,
            first,
            second: 0,
            low,
            high: f64::INFINITY,
            ..self
        };
        let (first, second) = (self.first, self.second);
        let rest = physics.description.final_legs() ^ first;
        let is_pair = single(first).is_some() && single(second).is_some() && second & BEAMS == 0;
        match self.function {
            // y s = 2 min(E², E'²) (1 - cos θ) is at most 4 E², and at most the pair's m² plus those of the two.
            Function::Durham if is_pair && self.low > 0.0 => {
                let scale = self.low * collision.sqrt_s().powi(2);
                let squared_mass = scale - physics.rest_mass(first | second).powi(2);
                vec![
                    above(Function::Energy, first, 0.5 * scale.sqrt()),
                    above(Function::Energy, second, 0.5 * scale.sqrt()),
                    above(Function::Mass, first | second, squared_mass.max(0.0).sqrt()),
                ]
            }
            // With nominal beams it is the mass of all other legs. What the beams radiate adds to that.
            Function::Recoil if rest.count_ones() > 1 && !collision.is_smeared() => {
                vec![Self {
                    function: Function::Mass,
                    first: rest,
                    low: if collision.radiates() {
                        f64::NEG_INFINITY
                    } else {
                        self.low
                    },
                    ..self
                }]
            }
            _ => Vec::new(),
        }
    }
}

impl Bounds {
    /// With recombination a fermion may take up a photon. Cuts on either then limit nothing, but for the cut-off.
    /// Nor do cuts on the legs that final-state radiation moves, but for some on masses.
    pub fn new(
        physics: &Physics,
        selection: &Selection,
        collision: &Collision,
        cast: &Cast,
    ) -> Self {
        let count = physics.description.topology.legs.end();
        let all = physics.description.final_legs();
        let mut bounds = Self {
            sqrt_s: collision.range().most,
            energy: vec![0.0; count],
            beam_angle: vec![[0.0; 2]; count],
            off_axis: vec![[false; 2]; count],
            has_transfer: vec![[false; 2]; count],
            transfer: vec![[Window::UNLIMITED; 2]; count],
            energy_window: vec![Window::UNLIMITED; count],
            cone: vec![Window::UNIT; count],
            pt: BTreeMap::new(),
            separation: BySet::new(count, 0.0),
            mass: BySet::new(count, Window::new(0.0, f64::MAX)),
            rapidity: Window::UNLIMITED,
            goes_by_pt: collision.goes_by_pt(),
        };
        let photons = cast.legs(|particle| cast.recombines && particle.is_photon());
        let takes_up = photons != 0 || (cast.recombines && cast.final_photons > 0);
        let fermions = cast.legs(|particle| takes_up && Particle::is_charged_fermion(particle));
        let moved = cast
            .recoiling
            .iter()
            .flatten()
            .fold(0, |all, legs| all | legs);
        let mut bare = Vec::new();
        for comparison in selection.required() {
            // Only a probe can tell what arithmetic leaves of the phase space.
            let Some(legs) = comparison.instance().map(|own| own.legs()) else {
                continue;
            };
            let is_bare = legs & (photons | fermions | moved) == 0;
            if is_bare {
                bounds.add_transfer(comparison);
                bare.push(comparison);
            }
            let Some(limit) = Limit::new(comparison) else {
                continue;
            };
            let is_final = limit.first & !all == 0 && limit.second & !(all | BEAMS) == 0;
            if !is_final || (legs & photons != 0 && legs & fermions != 0) {
                continue;
            }
            let is_cutoff = limit.function == Function::Energy
                && limit.first & photons != 0
                && comparison.binds_recombined();
            if is_cutoff || is_bare {
                bounds.add_limits(limit);
            } else if photons == 0
                && let Some(limit) = limit.before_radiation(cast)
            {
                bounds.add_limits(limit);
            }
            bounds.add_angles(limit, physics, collision);
            if is_bare {
                for consequence in limit.consequences(physics, collision) {
                    bounds.add_limits(consequence);
                    bounds.add_angles(consequence, physics, collision);
                }
            }
        }
        if collision.is_tilted() {
            bounds.forget_axis(physics, collision);
        }
        if bounds.goes_by_pt {
            bounds.add_transverse(&bare, physics);
        }
        bounds.complete(physics);
        bounds
    }

    /// With the resonances of a chain in these windows.
    pub fn within(
        mut self,
        windows: impl Iterator<Item = (Line, Window)>,
        physics: &Physics,
    ) -> Self {
        for (resonance, Window { least, most }) in windows {
            self.mass[resonance.legs].narrow(least, most);
        }
        self.complete(physics);
        self
    }

    /// Whether no set must be heavier than it can be.
    pub fn has_room(&self, physics: &Physics) -> bool {
        let sets = parts(physics.description.final_legs());
        sets.filter(|set| single(*set).is_none())
            .all(|set| self.mass[set].least <= self.mass[set].most)
    }

    /// A leg can have an angle to the z axis, and none to an incoming leg that is off that axis.
    /// Against a hard photon that is common, unless a cut on the opposite leg prevents it.
    fn forget_axis(&mut self, physics: &Physics, collision: &Collision) {
        self.off_axis.fill([false; 2]);
        for (known, windows) in self.has_transfer.iter_mut().zip(&self.transfer) {
            *known = windows.map(|window| window.least > 0.0);
        }
        let has_opposite = physics.description.final_legs().count_ones() == 2;
        if collision.outline.has_wide_photons && !has_opposite {
            self.beam_angle.fill([0.0; 2]);
        }
    }

    /// From a cut such as `m2(1 - 3) < -1`.
    fn add_transfer(&mut self, comparison: &Comparison) {
        let (Some(instance), [low, high]) = (comparison.instance(), comparison.range()) else {
            return;
        };
        let sum = &instance.arguments[0];
        let is_transfer = instance.function == Function::MassSquared && sum.ranked.is_empty();
        let (Some(a), Some(b)) = (single(sum.added), single(sum.subtracted)) else {
            return;
        };
        let (beam, leg) = (a.min(b), a.max(b));
        if !is_transfer || beam >= 2 || !(2..self.energy.len()).contains(&leg) {
            return;
        }
        // A lower limit on |t| leaves t either sign, so it narrows nothing.
        let (least, most) = (-high, if instance.absolute { high } else { -low });
        self.has_transfer[leg][beam] |= least > 0.0;
        self.transfer[leg][beam].narrow(least, most);
    }

    fn add_limits(&mut self, limit: Limit) {
        let (set, low, high) = (limit.first, limit.low.max(0.0), limit.high.max(0.0));
        if let (Function::Energy, Some(leg)) = (limit.function, single(set)) {
            self.energy_window[leg].narrow(limit.low, limit.high);
        }
        if limit.function == Function::Pt {
            self.pt
                .entry(set)
                .or_insert(Window::UNLIMITED)
                .narrow(low, high);
        }
        match (limit.function, single(set)) {
            (Function::Energy | Function::Momentum | Function::Pt | Function::Mt, Some(leg)) => {
                raise(&mut self.energy[leg], low)
            }
            (Function::Mass | Function::MassSquared, _) => {
                let [low, high] = if limit.function == Function::Mass {
                    [low, high]
                } else {
                    [low.sqrt(), high.sqrt()]
                };
                self.mass[set].narrow(low, high);
            }
            (Function::Theta | Function::CosTheta | Function::Eta, Some(leg))
                if limit.second <= 2 =>
            {
                let angles = limit.angles().unwrap_or([0.0, PI]);
                let [least, most] = angles.map(|angle| angle.clamp(0.0, PI));
                let [least, most] = if limit.second == 2 {
                    [PI - most, PI - least]
                } else {
                    [least, most]
                }
                .map(|angle| (0.5 * angle).sin().powi(2));
                self.cone[leg].narrow(least, most);
            }
            _ => {}
        }
    }

    fn add_angles(&mut self, limit: Limit, physics: &Physics, collision: &Collision) {
        let (first, second) = (limit.first, limit.second);
        let [forward, backward] = collision.energy_scales();
        let least = limit.low.max(0.0) / forward.max(backward);
        match (limit.function, single(first), limit.angles()) {
            (Function::Pt, Some(leg), _) if least > 0.0 => {
                self.beam_angle[leg] = self.beam_angle[leg].map(|angle| angle.max(least));
                self.off_axis[leg] = [true; 2];
                self.has_transfer[leg] = [true; 2];
            }
            (Function::Mass, ..) if first.count_ones() == 2 => {
                raise(&mut self.separation[first], least)
            }
            (Function::DeltaR | Function::DeltaRy | Function::DeltaPhi, ..)
                if second & BEAMS != 0 => {}
            (function, Some(leg), Some([least, most])) if matches!(second, 0..=2) => {
                // A massive particle has a finite rapidity on the axis too.
                let is_certain = function != Function::Rapidity || physics.rest_mass(first) == 0.0;
                let near = usize::from(second == 2);
                for (beam, angle) in [(near, least), (1 - near, PI - most)] {
                    raise(&mut self.beam_angle[leg][beam], angle);
                    self.off_axis[leg][beam] |= is_certain && angle > 0.0;
                }
            }
            (_, Some(_), Some([least, _])) if single(second).is_some() => {
                raise(&mut self.separation[first | second], least)
            }
            _ => {}
        }
    }

    /// The least pt of a set of legs.
    pub fn least_pt(&self, set: Legs) -> f64 {
        self.pt.get(&set).map_or(0.0, |window| window.least)
    }

    /// Draws the consequences of each bound for the others.
    fn complete(&mut self, physics: &Physics) {
        let all = physics.description.final_legs();
        for set in (4..=all).step_by(4) {
            let sums = parts(set)
                .map(|part| self.mass[part].least + self.mass[set ^ part].least)
                .fold(self.mass[set].least, f64::max);
            self.mass[set].least = if single(set).is_some() {
                physics.rest_mass(set)
            } else {
                sums
            };
        }
        for leg in members(all).filter(|leg| physics.rest_mass(1 << leg) == 0.0) {
            for other in members(all ^ 1 << leg) {
                // m² - m'² = 2 p·k < 4 √s E
                let gap = self.mass[1 << leg | 1 << other].least.powi(2)
                    - physics.rest_mass(1 << other).powi(2);
                self.energy[leg] = self.energy[leg].max(gap / (4.0 * self.sqrt_s));
            }
        }
        if self.goes_by_pt {
            self.add_transverse_masses(physics);
        }
    }
}
