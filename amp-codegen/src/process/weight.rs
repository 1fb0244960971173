//! The bound that a line with no bound of its own gets, in a UFO model or with hadrons. The rule is MadGraph's.
//!
//! The search starts from what the legs suggest. Of n legs all but two need a vertex each, of the least
//! hierarchy in which that leg interacts. So e⁺e⁻ → W⁺W⁻ keeps its Standard Model diagrams where an
//! operator of a lower hierarchy than QED would give one with a lower weight.

use crate::diagrams::{ByLeg, Externals, Filter, Generator};
use crate::model::{Model, ParticleId};

/// The least bound from that start on that gives one of these sets of legs a diagram.
/// `choices` has for each leg of the line the particles that it stands for.
pub fn sought(
    model: &Model,
    filter: &Filter,
    choices: &[Vec<ParticleId>],
    all_legs: &[ByLeg<ParticleId>],
) -> Result<Option<i32>, String> {
    let least_hierarchy = |particles: &[ParticleId]| {
        particles
            .iter()
            .filter_map(|id| model.least_sought_power(*id))
            .min()
    };
    let legs = choices.iter().filter_map(|choice| least_hierarchy(choice));
    let start = start(legs.collect(), least_hierarchy(&filter.resonances.concat()));

    let generator = Generator::new(model, filter);
    let mut lowest = None;
    for outgoing in all_legs {
        let limit = lowest.map_or(i32::MAX, |lowest| lowest - 1);
        lowest = generator
            .lowest_weight(Externals { model, outgoing }, limit)?
            .or(lowest);
        if lowest.is_some_and(|lowest| lowest <= start) {
            break;
        }
    }
    Ok(lowest.map(|lowest| lowest.max(start)))
}

/// From the hierarchies of the legs, and that of a required resonance, which needs two vertices.
fn start(mut legs: Vec<i32>, resonance: Option<i32>) -> i32 {
    legs.sort_unstable();
    let vertices = legs.get(2..).unwrap_or_default();
    let beside_resonance = &vertices[..vertices.len().saturating_sub(2)];
    let with_resonance = resonance.map_or(0, |own| 2 * own + beside_resonance.iter().sum::<i32>());
    with_resonance.max(vertices.iter().sum())
}

#[cfg(test)]
mod tests {
    use super::start;

    const QCD: i32 = 1;
    const QED: i32 = 2;

    #[test]
    fn the_two_strongest_legs_need_no_vertex() {
        assert_eq!(start(vec![QCD; 4], None), 2 * QCD);
        assert_eq!(start(vec![QED, QED, QCD, QCD, QCD], None), 2 * QED + QCD);
        assert_eq!(start(vec![QCD; 5], Some(QED)), 2 * QED + QCD);
    }
}
