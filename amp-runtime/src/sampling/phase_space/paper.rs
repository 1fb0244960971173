//! The channels of section 4 of Jegerlehner and Kołodziej, for W pairs that decay to four fermions: one without
//! a photon, and with a photon one for each charged leg.

use super::Shape;
use super::scales::Scales;
use super::split::{Angle, SplitBlock};
use super::tree::Tree;
use crate::error::{Result, invalid};
use amp_process::{Legs, Line, members};

const W: i32 = 24;

/// The two W bosons. The near one has the charge of the first beam, and so runs along it.
#[derive(Clone, Copy)]
struct Pair<'a> {
    scales: Scales<'a>,
    near: Line,
    far: Line,
    /// Empty without one.
    photon: Legs,
    all: Legs,
}

pub fn trees(scales: Scales, lines: &[Line]) -> Result<Vec<Tree>> {
    let description = &*scales.physics.description;
    let pair = Pair::find(scales, lines).ok_or_else(|| unfit(&description.source.notation))?;
    let Some(photon_leg) = scales.radiation(pair.photon) else {
        return Ok(vec![pair.without_photon(0)]);
    };
    let tree = |emitter: usize| match emitter {
        0 | 1 => pair.radiating_beam(emitter, photon_leg),
        _ => pair.radiating_fermion(emitter, photon_leg),
    };
    let charged = description.numbered().filter(|(_, own)| own.charge != 0);
    Ok(charged.map(|(leg, _)| tree(leg)).collect())
}

impl<'a> Pair<'a> {
    fn find(scales: Scales<'a>, lines: &[Line]) -> Option<Self> {
        let description = &*scales.physics.description;
        let all = description.final_legs();
        let photons = members(all).filter(|leg| description.leg(*leg).is_photon());
        let photon: Legs = photons.map(|leg| 1 << leg).sum();
        let with_code = |pdg: i32| {
            let to_two_fermions = |line: &Line| {
                line.is_timelike() && line.legs.count_ones() == 2 && line.legs & photon == 0
            };
            let is_it = |line: &Line| description.model.particles[line.particle].pdg == pdg;
            lines.iter().copied().filter(is_it).find(to_two_fermions)
        };
        let near_code = W * description.leg(0).charge.signum();
        let (near, far) = (with_code(near_code)?, with_code(-near_code)?);
        let fits = near.legs | far.legs | photon == all && photon.count_ones() <= 1;
        fits.then_some(Self {
            scales,
            near,
            far,
            photon,
            all,
        })
    }

    /// The mass of these legs, on the peak of a W.
    fn resonance(self, set: Legs) -> (Legs, Shape) {
        let w = &self.scales.physics.description.model.particles[self.near.particle];
        (set, self.scales.propagator(w, set))
    }

    /// To two fermions.
    fn decay(self, set: Legs) -> SplitBlock {
        let first = 1 << set.trailing_zeros();
        SplitBlock::new(first, set ^ first, self.scales.decay(first, false))
    }

    /// Of the whole final state, by the exchange of a particle of this mass.
    fn production(self, first: Legs, mass: f64) -> SplitBlock {
        let second = self.all ^ first;
        SplitBlock::new(
            first,
            second,
            self.scales.exchange(0, [first, second], mass),
        )
    }

    /// The exchange of a neutrino, after the first beam has given off the legs `before`, and two decays.
    fn without_photon(self, before: Legs) -> Tree {
        let (near, far) = (self.near.legs, self.far.legs);
        let exchange = self.scales.exchange(before, [near, far], 0.0);
        Tree {
            splits: vec![
                SplitBlock::new(near, far, exchange),
                self.decay(near),
                self.decay(far),
            ],
            masses: vec![self.resonance(near), self.resonance(far)],
        }
    }

    /// The photon leaves first, along that beam.
    fn radiating_beam(self, beam: usize, photon_leg: usize) -> Tree {
        let both = self.all ^ self.photon;
        let (first, before) = if beam == 0 {
            (self.photon, self.photon)
        } else {
            (both, 0)
        };
        let mut tree = self.without_photon(before);
        tree.splits.insert(
            0,
            self.production(first, self.scales.physics.rest_mass(1 << beam)),
        );
        tree.masses
            .insert(0, (both, self.scales.recoil(photon_leg)));
        tree
    }

    /// One W decays to three. The squared mass of the emitter and the photon is linear in the paper's E₃.
    fn radiating_fermion(self, emitter: usize, photon_leg: usize) -> Tree {
        let (scales, near, far) = (self.scales, self.near.legs, self.far.legs);
        let is_near = near >> emitter & 1 == 1;
        let (own, other) = if is_near { (near, far) } else { (far, near) };
        let three = own | self.photon;
        let dressed = 1 << emitter | self.photon;
        let partner = three ^ dressed;
        let energy = Angle::Energy {
            frame: three,
            soft: true,
            least: scales.bounds.energy[photon_leg],
        };
        let fermion = scales.propagator(scales.physics.description.leg(emitter), dressed);
        Tree {
            splits: vec![
                self.production(if is_near { three } else { other }, 0.0),
                SplitBlock::new(partner, dressed, scales.decay(partner, false)),
                SplitBlock::new(self.photon, 1 << emitter, energy),
                self.decay(other),
            ],
            masses: vec![
                self.resonance(three),
                self.resonance(other),
                (dressed, fermion),
            ],
        }
    }
}

fn unfit(notation: &str) -> crate::Error {
    invalid(
        "channels",
        format!(
            "the paper's are for W pairs that decay to four fermions, with at most one photon, and not for {notation}"
        ),
    )
}
