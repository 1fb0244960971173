//! What the user should know of a set-up with a merging scale.

use super::integrand::Integrand;
use crate::analysis::expression::{Cut, Function, Selection};
use crate::note::{Kind, Note};
use crate::runs::multijet::{BOTTOM, is_jet};
use crate::runs::setup::Setup;

/// Whether a cut can remove points for the sake of one jet, though the merging scale passes that.
fn limits_each_jet(cut: &Cut, integrand: &Integrand, scale: f64) -> bool {
    let (cast, has_partons) = (integrand.cast(), integrand.luminosity.is_some());
    let selection = Selection::new(std::slice::from_ref(cut), cast);
    let mut limited = 0;
    for comparison in selection.required() {
        let (Some(instance), [low, high]) = (comparison.instance(), comparison.range()) else {
            continue;
        };
        let is_implied = has_partons
            && instance.function == Function::Pt
            && low <= scale
            && high == f64::INFINITY;
        if !is_implied && instance.ranked().next().is_none() {
            limited |= instance.legs();
        }
    }
    cast.separated != 0 && cast.separated & !limited == 0
}

/// Whether a core process is one resonance that may end as two partons. Pythia's merging takes that for the
/// scattering of two partons, and starts its shower at their pt, below the mass.
fn resembles_dijets(integrand: &Integrand) -> bool {
    let description = &integrand.physics().description;
    let finals = Vec::from_iter(description.finals());
    let is_chain = !description.topology.chain.is_empty();
    let is_lone = match finals[..] {
        [_] => true,
        [a, b] => is_chain && [a, b].iter().all(|own| is_jet(own, BOTTOM)),
        _ => false,
    };
    is_lone && integrand.luminosity.is_some()
}

pub fn remarks(setup: &Setup, integrands: &[Integrand]) -> Vec<Note> {
    let Some(scale) = setup.merge else {
        return Vec::new();
    };
    let overlap = "the multiplicities overlap, so their sum is no prediction; Pythia's merging weights give the cross section";
    let leaves_hole = |cut: &&Cut| {
        integrands
            .iter()
            .any(|own| limits_each_jet(cut, own, scale))
    };
    let hole = |cut: &Cut| {
        let text = format!(
            "the cut '{cut}' applies to the further jets too. Above the merging scale the shower does not fill what it removes; \
             cut on jets after the shower, or on the hardest alone, as with `j[1]`"
        );
        Note::warning(Kind::SetUp, text)
    };
    let holes = setup.cuts.iter().filter(leaves_hole).map(hole);
    let dijets = integrands.iter().any(resembles_dijets).then(|| {
        let text = "where a lone resonance decays to two quarks, Pythia starts the shower too low and vetoes too few events, \
            which raises the merged cross section by some 10 %; a decay to leptons in the lines avoids that";
        Note::warning(Kind::SetUp, text)
    });
    let overlap = Note::new(Kind::SetUp, overlap);
    holes.chain(dijets).chain([overlap]).collect()
}
