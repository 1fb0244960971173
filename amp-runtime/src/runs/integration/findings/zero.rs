//! Why a line has no cross section, though its points pass the cuts.

use super::survey::Survey;
use crate::note::{Kind, Note, Question};
use crate::runs::integration::integrand::Integrand;
use crate::runs::integration::tally::Tally;

/// The subprocesses of a line count together, since a label is expected to hold some that vanish.
pub fn findings(survey: &Survey) -> Vec<Note> {
    let tallies = survey.stage.totals();
    let mut findings: Vec<Note> = Vec::new();
    for (integrand, tally) in survey.integrands.iter().zip(&tallies) {
        let kind = Kind::Finding(Question::Zero(integrand.line().into()));
        let is_known = findings.iter().any(|known| known.kind == kind);
        if tally.passed == 0 || is_alive(integrand, tally) || tally.faults > 0 || is_known {
            continue;
        }
        // A term that stands for others has their weights too.
        let has_weight = |(other, tally): (&Integrand, &Tally)| {
            let mut all = other
                .copies()
                .iter()
                .map(|copy| &survey.integrands[*copy])
                .chain([other]);
            is_alive(other, tally) && all.any(|own| own.line() == integrand.line())
        };
        if !survey.integrands.iter().zip(&tallies).any(has_weight) {
            let text = format!("{} is exactly zero: {}", integrand.line(), cause(integrand));
            findings.push(Note::warning(kind, text));
        }
    }
    findings
}

/// Whether it has had a weight, or a term of its expansion has.
fn is_alive(integrand: &Integrand, tally: &Tally) -> bool {
    let guide = integrand.guide().and_then(|at| tally.others.get(at));
    tally.squares > 0.0 || guide.is_some_and(|own| own.squares > 0.0)
}

fn cause(integrand: &Integrand) -> &'static str {
    let evaluator = &integrand.weight.evaluator;
    if evaluator.physics.diagrams().is_empty() {
        "each of its diagrams has a coupling that vanishes with these parameters"
    } else if evaluator
        .polarisation
        .iter()
        .any(|degree| degree.abs() == 1.0)
    {
        "its amplitudes vanish for the helicities that the polarisation leaves to the beams"
    } else {
        "its matrix element vanishes at every point, with these masses, helicities and couplings"
    }
}
