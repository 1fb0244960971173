//! What the windows of a decay chain hold.

use super::Finding;
use super::survey::Survey;
use crate::error::list;
use crate::runs::integration::integrand::Integrand;
use crate::sampling::phase_space::Window;
use amp_process::Line;

/// Says which windows were opened.
pub fn opened(survey: &Survey) -> Option<Finding> {
    let mut ranges: Vec<String> = Vec::new();
    let chosen_by_us = |own: &&Integrand| own.is_open() && survey.setup.window.is_none();
    for integrand in survey.integrands.iter().filter(chosen_by_us) {
        let physics = &integrand.evaluator.physics;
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
            "at {sqrt_s} GeV the chain is not held near its poles, so this is the off-shell rate, \
             with a window for {}",
            list(&ranges, "and")
        );
        Finding::note("windows", text)
    })
}

fn describe(integrand: &Integrand, line: Line, Window { least, most }: Window) -> String {
    let name = &integrand.evaluator.physics.description.particles[line.particle].name;
    match (least > 0.0, most.is_finite()) {
        (true, true) => format!("`{name}` from {} to {} GeV", least as f32, most as f32),
        (true, false) => format!("`{name}` from {} GeV up", least as f32),
        (false, true) => format!("`{name}` from its threshold to {} GeV", most as f32),
        (false, false) => format!("`{name}` of any mass"),
    }
}
