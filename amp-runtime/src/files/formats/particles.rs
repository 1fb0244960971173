//! The particles of a file that the Standard Model lacks, as a shower needs to know them.

use crate::files::output::escape_xml;
use crate::physics::parameters::{Physics, thirds_of};
use crate::runs::events::lifetime::decay_length;
use amp_process::Propagation;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Pythia would else compute cτ₀ from the width that its own model gives to a particle of this number.
const OWN_LIFETIME: &str = "tauCalc = off";

const OWN_PARTICLES: &str = "
! The model's own particles. They decay only where the events have them decay, after a flight by their lifetime.
SLHA:readFrom = 0
";

const NO_HADRONS: &str = "
! Pythia never ends an event in which it must make a hadron of one of them.
HadronLevel:all = off
";

const ROUNDED_CHARGES: &str = "
! Pythia knows only charges in thirds. Those above are rounded, and need not add up.
Check:event = off
";

#[derive(Clone, Serialize, Deserialize)]
pub struct NewParticle {
    /// Positive.
    pub pdg: i32,
    pub name: String,
    /// None if it is its own.
    pub anti_name: Option<String>,
    /// 2s + 1
    pub spin_states: i32,
    /// In thirds of the positron's, to the nearest, since the formats know no others.
    pub charge: i32,
    /// In units of the positron's, where that has rounded it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exact_charge: Option<f64>,
    pub colour: i32,
    /// In GeV.
    pub mass: f64,
    pub width: f64,
    /// Whether an event can end with it.
    pub is_final: bool,
}

impl NewParticle {
    pub fn ends_with_colour(&self) -> bool {
        self.is_final && self.colour != 1
    }
}

/// Those on the legs and the timelike lines of some processes, by number.
pub fn new_particles<'a>(all: impl Iterator<Item = &'a Physics>) -> Vec<NewParticle> {
    let mut found: BTreeMap<i32, NewParticle> = BTreeMap::new();
    for physics in all {
        let description = &physics.description;
        let timelike = description
            .topology
            .lines
            .iter()
            .filter(|line| line.is_timelike());
        let internal = timelike.map(|line| (line.particle, false));
        let legs = description
            .topology
            .legs
            .numbered()
            .map(|(leg, id)| (*id, leg >= 2));
        for (id, is_final) in legs.chain(internal) {
            let mut pair = [id, description.model.particles[id].anti]
                .map(|id| &description.model.particles[id]);
            pair.sort_by_key(|particle| particle.pdg < 0);
            let [particle, anti] = pair;
            if particle.is_standard() || particle.propagation == Propagation::Auxiliary {
                continue;
            }
            let thirds = thirds_of(&physics.parameters, particle);
            let is_rounded = (thirds - thirds.round()).abs() > 1e-9 * thirds.abs();
            let entry = found.entry(particle.pdg).or_insert_with(|| NewParticle {
                pdg: particle.pdg,
                name: particle.name.clone(),
                anti_name: (anti.pdg != particle.pdg).then(|| anti.name.clone()),
                spin_states: particle.spin.multiplicity(),
                charge: thirds.round() as i32,
                exact_charge: is_rounded.then_some(thirds / 3.0),
                colour: particle.colour,
                mass: physics.mass(particle),
                width: physics.total_width(particle),
                is_final,
            });
            entry.is_final |= is_final;
        }
    }
    found.into_values().collect()
}

/// Their quantum numbers, masses and widths in the blocks of Alwall et al., arXiv:0712.3311.
pub fn slha(particles: &[NewParticle]) -> String {
    if particles.is_empty() {
        return String::new();
    }
    let (mut numbers, mut masses, mut widths) = (String::new(), String::new(), String::new());
    for particle in particles {
        let (pdg, name) = (particle.pdg, &particle.name);
        let anti = particle.anti_name.as_deref().unwrap_or_default();
        let has_anti = u8::from(particle.anti_name.is_some());
        numbers += format!("BLOCK QNUMBERS {pdg} # {name} {anti}").trim_end();
        numbers += &format!(
            "\n  1 {}\n  2 {}\n  3 {}\n  4 {has_anti}\n",
            particle.charge, particle.spin_states, particle.colour
        );
        masses += &format!("  {pdg} {:e}\n", particle.mass);
        widths += &format!("DECAY {pdg} {:e}\n", particle.width);
    }
    let numbers = escape_xml(&numbers);
    format!("<slha>\n{numbers}BLOCK MASS\n{masses}{widths}</slha>\n")
}

/// The same as settings of Pythia. They replace what it has under these numbers. `new` would
/// also erase a table of decays, without which some of its own particles crash it.
pub fn for_pythia(particles: &[NewParticle]) -> String {
    if particles.is_empty() {
        return String::new();
    }
    let mut text = String::from(OWN_PARTICLES);
    for particle in particles {
        let NewParticle {
            pdg,
            name,
            spin_states,
            charge,
            mass,
            width,
            ..
        } = particle;
        let anti = particle.anti_name.as_deref().unwrap_or("void");
        let colour = match particle.colour {
            1 => 0,
            8 => 2,
            6 | -6 => particle.colour / 2,
            triplet => triplet.signum(),
        };
        let length = decay_length(*width);
        text += &format!(
            "{pdg}:all = {name} {anti} {spin_states} {charge} {colour} {mass:e} {width:e} 0 0 {length:e}\n"
        );
        text += &format!("{pdg}:mayDecay = off\n{pdg}:{OWN_LIFETIME}\n");
    }
    if particles
        .iter()
        .any(|own| own.exact_charge.is_some() && own.charge != 0)
    {
        text += ROUNDED_CHARGES;
    }
    if particles.iter().any(NewParticle::ends_with_colour) {
        text += NO_HADRONS;
    }
    text
}
