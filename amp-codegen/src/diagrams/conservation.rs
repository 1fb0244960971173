//! The conservation laws that rule a process out before any diagram is sought.

use super::Externals;
use crate::model::{Model, Particle, ParticleId, Spin, charge_text};

const CHARGE: &str = "charge";

/// Each with the fermions that it counts, which are all where it names none.
const FERMION_LAWS: [(&str, &[i32]); 7] = [
    ("baryon number", &[1, 2, 3, 4, 5, 6]),
    ("electron number", &[11, 12]),
    ("muon number", &[13, 14]),
    ("tau number", &[15, 16]),
    ("the number of u and d quarks", &[1, 2]),
    ("the number of c and s quarks", &[3, 4]),
    ("fermion number", &[]),
];

struct Law {
    name: &'static str,
    /// Of each particle.
    numbers: Vec<i32>,
}

impl Law {
    fn total(&self, particles: &[ParticleId]) -> i32 {
        particles.iter().map(|id| self.numbers[*id]).sum()
    }
}

/// Those that every vertex of a model keeps.
pub struct Laws(Vec<Law>);

impl Laws {
    pub fn of(model: &Model) -> Self {
        let law = |name, number: &dyn Fn(&Particle) -> i32| Law {
            name,
            numbers: model.particles.iter().map(number).collect(),
        };
        let counting = |(name, codes): (&'static str, &[i32])| {
            law(name, &|particle| {
                let is_named = codes.is_empty() || codes.contains(&particle.pdg.abs());
                i32::from(particle.spin == Spin::Fermion && is_named) * particle.pdg.signum()
            })
        };
        let mut laws = vec![law(CHARGE, &|particle| particle.charge)];
        laws.extend(FERMION_LAWS.map(counting));
        laws.retain(|law| model.vertices.keys().all(|vertex| law.total(vertex) == 0));
        Self(laws)
    }

    /// What these particles carry of each conserved number.
    pub fn totals(&self, particles: &[ParticleId]) -> Vec<i32> {
        self.0.iter().map(|law| law.total(particles)).collect()
    }
}

/// Says which conservation law, if any, forbids the process.
pub fn check_conservation(Externals { model, outgoing }: Externals) -> Result<(), String> {
    let Laws(laws) = Laws::of(model);
    let Some(law) = laws.iter().find(|law| law.total(outgoing.values()) != 0) else {
        return Ok(());
    };
    let has_odd_charge = outgoing.values().iter().any(|id| model[*id].has_odd_charge);
    if law.name == CHARGE && !has_odd_charge {
        let before = charge_text(-law.total(outgoing.incoming()));
        let after = charge_text(law.total(outgoing.finals()));
        let initial = if outgoing.is_decay() {
            "parent carries"
        } else {
            "beams carry"
        };
        return Err(format!(
            "charge is not conserved: the {initial} {before} and the final state {after}"
        ));
    }
    let is_mixable = law.name.ends_with("quarks") && model.ufo.is_none();
    let hint = if is_mixable {
        " (`model Ckm;` mixes the generations)"
    } else {
        ""
    };
    Err(format!("{}{hint} is not conserved", law.name))
}
