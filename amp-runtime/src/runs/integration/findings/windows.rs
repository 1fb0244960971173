//! What the windows of a decay chain hold.

use super::survey::{Survey, certain};
use crate::error::list;
use crate::lanes::Mask;
use crate::message;
use crate::message::Setting;
use crate::note::{Note, Question};
use crate::physics::invariants::Virtualities;
use crate::physics::parameters::USUAL_REACH;
use crate::runs::integration::integrand::Integrand;
use crate::runs::integration::trial::trial;
use crate::runs::setup::Setup;
use crate::sampling::phase_space::{Points, Window};
use amp_process::Line;

/// For each resonance, the share of the cross section that may lie outside the windows unremarked.
/// A Breit-Wigner peak has 2.1 % beyond 15 widths.
const TAIL: f64 = 0.03;
/// In widths. Further above its pole, the diagrams of a resonance mean nothing without all others.
const HIGHEST_TAIL: f64 = 4.0 * USUAL_REACH;

/// Says which windows were opened.
pub fn opened(survey: &Survey) -> Option<Note> {
    let mut ranges: Vec<String> = Vec::new();
    let chosen_by_us = |own: &&Integrand| own.is_open() && survey.setup.window.is_none();
    for integrand in survey.integrands.iter().filter(chosen_by_us) {
        let physics = integrand.physics();
        for (line, window) in integrand.phase_space.windows.opened(physics) {
            let range = describe(integrand, line, window);
            if !ranges.contains(&range) {
                ranges.push(range);
            }
        }
    }
    let sqrt_s = survey.integrands[0].phase_space.collision.sqrt_s() as f32;
    (!ranges.is_empty()).then(|| {
        let text = format!(
            "at {sqrt_s} GeV the resonances of the chain cannot all be on shell, so this is the off-shell rate, \
             with a window for {}",
            list(&ranges, "and")
        );
        Note::new(Question::OpenedWindows, text)
    })
}

fn describe(integrand: &Integrand, line: Line, Window { least, most }: Window) -> String {
    let name = &integrand.physics().on_line(line).name;
    match (least > 0.0, most.is_finite()) {
        (true, true) => format!("`{name}` from {} to {} GeV", least as f32, most as f32),
        (true, false) => format!("`{name}` from {} GeV up", least as f32),
        (false, true) => format!("`{name}` from its threshold to {} GeV", most as f32),
        (false, false) => format!("`{name}` of any mass"),
    }
}

/// Warns where the tails hold more than usual, as where a cut or a steep spectrum favours them.
pub fn tails(survey: &Survey) -> Vec<Note> {
    if survey.setup.narrow || survey.setup.window.is_some() {
        return Vec::new();
    }
    let unlimited = Setup {
        window: Some(f64::INFINITY),
        ..survey.setup.clone()
    };
    let of_line = |integrand: &Integrand| {
        let resonances =
            Some(integrand.phase_space.windows.iter().count()).filter(|count| *count > 0)?;
        // With no windows the integral may diverge, and then has no tails to speak of.
        let lost = trial(&unlimited, integrand, in_tails(integrand), |_| {}).ok()?;
        let share = |lost: f64| lost / (lost + survey.sigma_of_origin(integrand.origin));
        (share(certain(lost)) > TAIL * resonances as f64).then(|| {
            let (percent, line) = (100.0 * share(lost.value), integrand.line());
let text = message!(
"about {percent:.0} % of {line} lies beyond the windows of its resonances, and is left out; ", Setting::Window, " {HIGHEST_TAIL} or more takes it in"
            );
            Note::warning(Question::Tails(line.into()), text)
        })
    };
    survey.leaders().into_iter().filter_map(of_line).collect()
}

/// Finds the points at which some resonance is outside its window, and none far above.
fn in_tails(integrand: &Integrand) -> impl FnMut(&Points) -> Mask {
    let (physics, windows) = (integrand.physics(), &integrand.phase_space.windows);
    let mut masses = Virtualities::new(
        &integrand.weight.evaluator.masses,
        windows.iter().map(|(line, _)| line.legs),
    );
    move |points| {
        let (masses, mut inside, mut near) =
            (masses.measure(points.momenta()), Mask::MAX, Mask::MAX);
        for (line, Window { least, most }) in windows.iter() {
            let highest = physics.pole_mass(line) + HIGHEST_TAIL * physics.pole_width(line);
            inside &= masses.mass(line.legs).between(least, most);
            near &= masses.mass(line.legs).between(0.0, most.max(highest));
        }
        near & !inside
    }
}
