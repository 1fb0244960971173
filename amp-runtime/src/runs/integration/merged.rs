//! What the user should know of a set-up with a merging scale.

use super::integrand::Integrand;
use crate::analysis::expression::{Cut, Function, Selection};
use crate::note::{Kind, Note};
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
    holes.chain([Note::new(Kind::SetUp, overlap)]).collect()
}
