//! One sample from several jet multiplicities, for Pythia's CKKW-L (Lönnblad and Prestel, arXiv:1109.4829).
//!
//! The lowest multiplicity is the core process. In all others the jets are kept apart by the merging scale t:
//!
//! ```text
//! hadron beams:  pt > t,   min(pt, pt′) ΔR / D > t
//! lepton beams:  2 min(E², E′²) (1 - cos θ) > t²
//! ```
//!
//! Pythia weighs each event with the couplings and the Sudakov factors of a shower that could have made it, and
//! vetoes emissions above t where a higher multiplicity has those. So its measure must be exactly ours.

use super::setup::{Setup, Term};
use crate::analysis::expression::{Function, Selection};
use crate::error::{Error, Result, invalid, list};
use crate::message;
use crate::message::{Message, Setting};
use crate::physics::beams::{ELECTRON, GLUON, MUON, is_hadron};
use crate::physics::process::describe;
use amp_process::{Description, Legs, Particle, members, pairs};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// D, the radius in the distance of two jets between hadrons.
pub const RADIUS: f64 = 0.4;
/// In GeV. Pythia's showers end not far below.
const LEAST_SCALE: f64 = 1.0;
pub const BOTTOM: i32 = 5;
const TOP: i32 = 6;
const Z: i32 = 23;
const W: i32 = 24;

/// What Pythia must know of a merged sample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Multijet {
    /// In GeV.
    pub scale: f64,
    /// The quarks up to this code are jets, as gluons are.
    pub flavours: i32,
    /// The jets of the core process,
    pub core_jets: usize,
    /// and the most that a process has beyond those.
    pub further_jets: usize,
    /// The other particles of the core process, before any decay.
    pub core: Vec<Hard>,
    /// Whether some of those decay, in the lines or in Pythia.
    pub has_decays: bool,
}

/// A particle of the core process. One with no single code stands for all of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Hard {
    Code(i32),
    ChargedLeptons,
    Neutrinos,
    EitherW,
}

impl Hard {
    /// Whether Pythia may decay it before the shower: all but light quarks, leptons and photons.
    fn may_decay(self) -> bool {
        match self {
            Self::Code(code) => code.abs() == TOP || code.abs() >= Z,
            Self::EitherW => true,
            Self::ChargedLeptons | Self::Neutrinos => false,
        }
    }

    fn widened(self) -> Self {
        match self {
            Self::Code(code) if [11, 13, 15].contains(&code.abs()) => Self::ChargedLeptons,
            Self::Code(code) if [12, 14, 16].contains(&code.abs()) => Self::Neutrinos,
            Self::Code(code) if code.abs() == W => Self::EitherW,
            other => other,
        }
    }
}

fn refusal(objection: impl Into<Message>) -> Error {
    invalid(Setting::Merge, objection.into())
}

pub fn is_jet(particle: &Particle, flavours: i32) -> bool {
    particle.pdg == GLUON || (1..=flavours).contains(&particle.pdg.abs())
}

/// The legs that are jets. The products of a decay are none.
fn jets(description: &Description, flavours: i32) -> Legs {
    let legs = members(description.direct_legs());
    let jets = legs.filter(|leg| is_jet(description.leg(*leg), flavours));
    jets.map(|leg| 1 << leg).sum()
}

/// All that a process makes beside its jets, in order.
fn others(description: &Description, flavours: i32) -> Vec<Hard> {
    let legs = members(description.direct_legs() ^ jets(description, flavours));
    let resonances = description.outermost_resonances();
    let particles = legs
        .map(|leg| description.leg(leg))
        .chain(resonances.map(|line| &description.model.particles[line.particle]));
    let mut others = Vec::from_iter(particles.map(|particle| Hard::Code(particle.pdg)));
    others.sort();
    others
}

/// Between hadrons a b quark is a jet only if it comes from a beam, or if the processes differ in their number of those.
fn flavours(processes: &[Arc<Description>], has_hadrons: bool) -> i32 {
    let is_bottom = |particle: &Particle| particle.pdg.abs() == BOTTOM;
    let count = |own: &Arc<Description>| {
        let direct = members(own.direct_legs());
        direct.filter(|leg| is_bottom(own.leg(*leg))).count()
    };
    let varies = BTreeSet::from_iter(processes.iter().map(count)).len() > 1;
    let comes_in = processes.iter().any(|own| own.incoming().any(is_bottom));
    BOTTOM - i32::from(has_hadrons && !varies && !comes_in)
}

/// Says whether the beams are hadrons. Refuses what Pythia's merging does not know.
fn check_beams(setup: &Setup, first: &Description) -> Result<bool> {
    if first.is_decay() {
        return Err(refusal("it is for collisions, and this is a decay"));
    }
    let codes = setup.beams.codes(first);
    let has_hadrons = codes.into_iter().all(is_hadron);
    let annihilates = codes[0] == -codes[1]
        && [ELECTRON, MUON].contains(&codes[0].abs())
        && (0..2).all(|beam| first.leg(beam).pdg == codes[beam]);
    if !has_hadrons && !annihilates {
        return Err(refusal(
            "Pythia merges collisions of two hadrons, of e+ e- and of mu+ mu-, and no others",
        ));
    }
    let has_parts = setup.terms.iter().any(|own| !matches!(own, Term::Tree(_)));
    let photons = [(setup.beams.isr, Setting::Isr), (setup.fsr, Setting::Fsr)];
    match photons.into_iter().find(|(is_on, _)| *is_on) {
        Some((_, setting)) => Err(refusal(message!(
            "Pythia would count the photons of ",
            setting,
            " as emissions of its own shower, and merge nothing"
        ))),
        None if has_parts => Err(refusal(
            "it takes whole processes, with no soft or hard part",
        )),
        None => Ok(has_hadrons),
    }
}

/// For each number of jets, what the processes make beside those, and one process that does so.
type Multiplicities<'a> = BTreeMap<usize, BTreeMap<Vec<Hard>, &'a Description>>;

fn check_multiplicities(all: &Multiplicities) -> Result<()> {
    let counts = Vec::from_iter(all.keys().copied());
    if let [only] = counts[..] {
        return Err(refusal(format!(
            "it needs lines with different numbers of jets, and all have {only}; add the same line with one more `j`"
        )));
    }
    if let Some(pair) = counts.windows(2).find(|pair| pair[1] > pair[0] + 1) {
        let numbers = Vec::from_iter(counts.iter().map(usize::to_string));
        return Err(refusal(format!(
            "the lines have {} jets, so the one with {} is missing",
            list(&numbers, "and"),
            pair[0] + 1
        )));
    }
    for (cores, (count, others)) in all
        .values()
        .flat_map(|own| all.iter().map(move |other| (own, other)))
    {
        if let Some((_, lone)) = cores.iter().find(|(core, _)| !others.contains_key(*core)) {
            return Err(refusal(format!(
                "the lines must differ in their jets alone, and none with {count} jets has the other particles of {}",
                lone.source.notation
            )));
        }
    }
    Ok(())
}

/// The one description of these core processes that Pythia takes.
fn common_core(cores: &BTreeMap<Vec<Hard>, &Description>) -> Result<Vec<Hard>> {
    let widened = |core: &Vec<Hard>| {
        let mut kinds = Vec::from_iter(core.iter().map(|own| own.widened()));
        kinds.sort();
        kinds
    };
    let mut all = cores.iter();
    let Some((first, example)) = all.next() else {
        return Ok(Vec::new());
    };
    if cores.len() == 1 {
        return Ok(first.clone());
    }
    match all.find(|(other, _)| widened(other) != widened(first)) {
        None => Ok(widened(first)),
        Some((_, other)) => Err(refusal(format!(
            "Pythia takes one core process, up to the flavours of leptons and the charge of a W; merge {} and {} in two runs",
            example.source.notation, other.source.notation
        ))),
    }
}

impl Multijet {
    /// That of a set-up with a merging scale. Refuses processes that cannot be merged.
    pub fn of(setup: &Setup) -> Result<Option<Self>> {
        let Some(scale) = setup.merge else {
            return Ok(None);
        };
        if !(scale >= LEAST_SCALE && scale.is_finite()) {
            return Err(refusal(format!(
                "it is a scale of at least {LEAST_SCALE} GeV, and {scale} is not"
            )));
        }
        let processes = setup.terms.iter().map(|term| describe(term.process()));
        let processes = processes.collect::<Result<Vec<_>>>()?;
        let Some(first) = processes.first() else {
            return Ok(None);
        };
        let has_hadrons = check_beams(setup, first)?;
        let flavours = flavours(&processes, has_hadrons);

        let mut all = Multiplicities::new();
        for own in &processes {
            let cores = all.entry(jets(own, flavours).count_ones() as usize);
            cores
                .or_default()
                .entry(others(own, flavours))
                .or_insert(own);
        }
        check_multiplicities(&all)?;
        let (&core_jets, cores) = all.first_key_value().expect("there is a process");
        if !has_hadrons && core_jets < 2 {
            return Err(refusal(
                "with lepton beams Pythia measures only the distances between light jets, so the shortest line needs two of those",
            ));
        }
        let core = common_core(cores)?;
        let has_chain = processes.iter().any(|own| !own.topology.chain.is_empty());
        Ok(Some(Self {
            scale,
            flavours,
            core_jets,
            further_jets: all.len() - 1,
            has_decays: has_chain || core.iter().any(|own| own.may_decay()),
            core,
        }))
    }

    /// The legs of a process that the merging scale keeps apart. The core process has none.
    pub fn separated(&self, description: &Description) -> Legs {
        let jets = jets(description, self.flavours);
        if jets.count_ones() as usize > self.core_jets {
            jets
        } else {
            0
        }
    }

    /// The sets of legs that no resonance in the record of an event may hold, unless it is one of them. Pythia merges no jet
    /// from a resonance, and if it takes decays off, it takes those of all resonances.
    pub fn undecayed(&self, description: &Description) -> Vec<Legs> {
        let legs = match self.has_decays {
            true => description.direct_legs(),
            false => jets(description, self.flavours),
        };
        let resonances = description.outermost_resonances().map(|line| line.legs);
        members(legs)
            .map(|leg| 1 << leg)
            .chain(resonances)
            .collect()
    }
}

/// The cut of the merging scale on these jets, between hadrons.
pub fn separate_by_kt(cuts: &mut Selection, jets: Legs, scale: f64) {
    members(jets).for_each(|leg| cuts.require(Function::Pt, 1 << leg, scale));
    pairs(jets).for_each(|pair| cuts.require(Function::Kt, pair, RADIUS * scale));
}

/// The same between leptons, whose nominal beams have this √s.
pub fn separate_by_durham(cuts: &mut Selection, jets: Legs, scale: f64, sqrt_s: f64) {
    pairs(jets).for_each(|pair| cuts.require(Function::Durham, pair, (scale / sqrt_s).powi(2)));
}
