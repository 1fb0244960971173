//! The conservation laws that rule a process out before any diagram is sought.

use super::Externals;
use crate::model::{ParticleId, Spin, charge_text};

/// Says which conservation law, if any, forbids the process.
pub fn check_conservation(externals: Externals) -> Result<(), String> {
    let model = externals.model;
    let total = |ids: &[ParticleId], number: &dyn Fn(ParticleId) -> i32| {
        ids.iter().map(|id| number(*id)).sum::<i32>()
    };
    let charge = |id: ParticleId| model[id].charge;
    let is_broken = |number: &dyn Fn(ParticleId) -> i32| {
        total(externals.outgoing.values(), number) != 0
            && model
                .vertices
                .keys()
                .all(|vertex| total(vertex, number) == 0)
    };
    if is_broken(&charge) {
        let (before, after) = (
            charge_text(-total(externals.outgoing.incoming(), &charge)),
            charge_text(total(externals.outgoing.finals(), &charge)),
        );
        let initial = if externals.outgoing.is_decay() {
            "parent carries"
        } else {
            "beams carry"
        };
        return Err(format!(
            "charge is not conserved: the {initial} {before} and the final state {after}"
        ));
    }
    let laws: [(&str, &[i32]); 7] = [
        ("baryon number", &[1, 2, 3, 4, 5, 6]),
        ("electron number", &[11, 12]),
        ("muon number", &[13, 14]),
        ("tau number", &[15, 16]),
        ("the number of u and d quarks", &[1, 2]),
        ("the number of c and s quarks", &[3, 4]),
        ("fermion number", &[]),
    ];
    for (law, codes) in laws {
        let counted = |id: ParticleId| {
            model[id].spin == Spin::Fermion
                && (codes.is_empty() || codes.contains(&model[id].pdg.abs()))
        };
        let number = |id: ParticleId| {
            if counted(id) {
                model[id].pdg.signum()
            } else {
                0
            }
        };
        if is_broken(&number) {
            let is_mixable = law.ends_with("quarks") && model.ufo.is_none();
            let hint = if is_mixable {
                " (`model Ckm;` mixes the generations)"
            } else {
                ""
            };
            return Err(format!("{law}{hint} is not conserved"));
        }
    }
    Ok(())
}
