//! Which particle a name stands for. Letter case counts only where it tells two particles apart.

use super::{Model, Particle, ParticleId};
use crate::errors::suggestion;
use crate::syntax::{PHOTON, species_name, usual};
use amp_process::named_by_case;

impl Model {
    fn unknown(&self, name: &str, field: fn(&Particle) -> &str) -> String {
        let names = || self.particles.iter().map(field);
        let antiparticle = name.strip_suffix("bar").map(|own| format!("{own}~"));
        let hint = match antiparticle.filter(|own| names().any(|known| known == own)) {
            Some(own) => suggestion(&own, [&own]),
            None if name.starts_with("nu") && names().any(|known| known == "ve") => {
                "; did you mean `ve`, `vm` or `vt`, or in a process the label `vl` for all three?"
                    .into()
            }
            None => suggestion(name, names()),
        };
        format!("unknown particle `{name}`{hint}")
    }

    fn position(&self, is_it: impl Fn(&Particle) -> bool) -> Option<ParticleId> {
        self.particles.iter().position(is_it)
    }

    /// By name or by PDG number.
    pub fn particle(&self, name: &str) -> Result<ParticleId, String> {
        if let Ok(code) = name.parse::<i32>() {
            let found = self.position(|particle| particle.pdg == code && code != 0);
            return found.ok_or_else(|| format!("no particle has the PDG number {code}"));
        }
        let named = |name: &str| self.position(|particle| particle.name == name);
        let by_case = || {
            let mut found = named_by_case(&self.particles, name).into_iter();
            found.find(|id| self[*id].own_name == name)
        };
        let is_photon = PHOTON.contains(&name.to_lowercase().as_str());
        named(name)
            .or_else(by_case)
            .or_else(|| self.photon().filter(|_| is_photon))
            .or_else(|| named(&usual(name)))
            .or_else(|| self.aliases.get(&name.to_lowercase()).copied())
            .ok_or_else(|| self.unknown(name, |particle| &particle.name))
    }

    /// The particle, not the antiparticle, of a species.
    pub fn species(&self, name: &str) -> Result<ParticleId, String> {
        let named = |name: &str| self.position(|particle| particle.species == name);
        let by_case = || named(&self[*named_by_case(&self.particles, name).first()?].species);
        let has_sign = name.ends_with(['+', '-', '~']);
        named(name)
            .or_else(|| by_case().filter(|_| !has_sign))
            .or_else(|| named(&usual(name)))
            .ok_or_else(|| self.unknown(name, |particle| &particle.species))
    }

    /// The same, also by any name of the particle or of its antiparticle.
    pub fn species_of(&self, name: &str) -> Result<ParticleId, String> {
        self.species(name).or_else(|_| match self.particle(name) {
            Ok(id) => self.species(&self[id].species),
            Err(_) => self.species(&species_name(name)),
        })
    }
}
