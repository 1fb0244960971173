//! Poles that may spoil a result without being a reason to refuse it.

use super::divergence::Check;
use amp_process::{Line, members};

/// The first warning of each kind.
pub fn caveats(check: Check, lines: &[Line]) -> Vec<String> {
    let weak_decay = lines.iter().find_map(|line| weak_decay(check, *line));
    weak_decay
        .into_iter()
        .chain(passed_by_recoil(check))
        .collect()
}

/// The pole of a muon or a tau is far too faint to be met in sampling, unless all else is as weak as its decay.
fn weak_decay(check: Check, line: Line) -> Option<String> {
    let (physics, particle) = (check.physics, check.particle(line));
    let is_weak = check.bounds.sqrt_s < physics.standard_mass("w");
    (is_weak && line.is_timelike() && !particle.unstable && !physics.can_resonate(line) && check.meets_pole(line)).then(|| {
        let (species, names) = (&particle.species, check.names(line.legs));
        format!(
            "`{species}` has no width here, and at this energy its pole in m({names}) can spoil the result. \
             Cut it out with 'm({names}) > {:.2}'",
            1.2 * check.mass(line)
        )
    })
}

/// A system that is lighter than its pt cuts passes them only at a rare, large Q², to which the
/// sampler does not adapt. Its cross section there is large.
fn passed_by_recoil(check: Check) -> Option<String> {
    let (bounds, all) = (check.bounds, check.all());
    let has_pt_cut = |leg: &usize| bounds.beam_angle[*leg][0] > 0.0;
    let needed: f64 = members(all)
        .filter(has_pt_cut)
        .map(|leg| bounds.energy[leg])
        .sum();
    (bounds.mass[all].least < needed && needed < check.collision.greatest_kick()).then(|| {
        format!(
            "a light system can pass the cuts on pt by its recoil against the scattered leptons. \
             That is sampled poorly, so the result may be too low. Add a cut such as 'm({}) > {needed}'",
            check.names(all)
        )
    })
}
