//! Pythia's settings for a sample of several jet multiplicities.

use crate::physics::beams::{ELECTRON, is_hadron};
use crate::runs::multijet::{Hard, Multijet, RADIUS};

/// The particles that `Merging:Process` knows by name.
const NAMES: [(i32, &str); 21] = [
    (5, "b"),
    (-5, "b~"),
    (6, "t"),
    (-6, "t~"),
    (11, "e-"),
    (-11, "e+"),
    (12, "ve"),
    (-12, "ve~"),
    (13, "mu-"),
    (-13, "mu+"),
    (14, "vm"),
    (-14, "vm~"),
    (15, "ta-"),
    (-15, "ta+"),
    (16, "vt"),
    (-16, "vt~"),
    (22, "a"),
    (23, "z"),
    (24, "w+"),
    (-24, "w-"),
    (25, "h"),
];

fn word(particle: Hard) -> String {
    match particle {
        Hard::ChargedLeptons => "LEPTONS".into(),
        Hard::Neutrinos => "NEUTRINOS".into(),
        Hard::EitherW => "W".into(),
        Hard::Code(code) => match NAMES.iter().find(|(own, _)| *own == code) {
            Some((_, name)) => (*name).into(),
            None => format!("{{x,{code}}}"),
        },
    }
}

/// The core process, for a first beam with this code.
fn process(multijet: &Multijet, beam: i32) -> String {
    let beams = match beam.abs() {
        _ if is_hadron(beam) => "pp",
        ELECTRON => "e+e-",
        _ => "mu+mu-",
    };
    let mut core = multijet.core.clone();
    // These two match any number of particles.
    core.dedup_by(|a, b| a == b && matches!(a, Hard::ChargedLeptons | Hard::Neutrinos));
    let mut words = Vec::from_iter(core.into_iter().map(word));
    // Pythia wants the particles without a name first.
    words.sort_by_key(|word| !word.starts_with('{'));
    format!(
        "{beams}>{}{}",
        words.concat(),
        "j".repeat(multijet.core_jets)
    )
}

pub fn settings(multijet: &Multijet, beam: i32) -> String {
    let Multijet {
        scale,
        flavours,
        further_jets,
        ..
    } = multijet;
    let process = process(multijet, beam);
    let removes_decays = if multijet.has_decays { "on" } else { "off" };
    format!(
        "
! CKKW-L merging. Each event gets a weight, which is zero for those that are vetoed: use info.weight() and info.sigmaGen().
! A higher Merging:TMS is allowed, and a lower one is not, since the events were cut at this one.
Merging:doKTMerging = on
Merging:ktType = 1
Merging:Dparameter = {RADIUS}
Merging:TMS = {scale}
Merging:Process = {process}
Merging:nJetMax = {further_jets}
Merging:nQuarksMerge = {flavours}
Merging:mayRemoveDecayProducts = {removes_decays}
"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_core_process_is_in_pythias_words() {
        let of = |core: &[Hard], core_jets, beam| {
            let multijet = Multijet {
                scale: 20.0,
                flavours: 4,
                core_jets,
                further_jets: 1,
                core: core.to_vec(),
                has_decays: false,
            };
            process(&multijet, beam)
        };
        assert_eq!(of(&[], 2, -11), "e+e->jj");
        assert_eq!(
            of(&[Hard::Code(25), Hard::Code(9000005)], 0, 2212),
            "pp>{x,9000005}h"
        );
        let leptons = [
            Hard::ChargedLeptons,
            Hard::ChargedLeptons,
            Hard::EitherW,
            Hard::EitherW,
        ];
        assert_eq!(of(&leptons, 0, -2212), "pp>LEPTONSWW");
    }
}
