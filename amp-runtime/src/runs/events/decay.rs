//! The set-up for the events of a decay.

use crate::error::{Result, invalid};
use crate::physics::beams::Beams;
use crate::physics::parameters::{mass_of, of_processes};
use crate::physics::process::describe;
use crate::runs::setup::Setup;

/// What was asked of the beams, which a decay does not have. The polarisation of the first is the parent's.
fn asked_of(beams: &Beams) -> Option<&'static str> {
    let asked = [
        ("energy", beams.energies != [0.0; 2]),
        ("energy spread", beams.spread != [0.0; 2]),
        ("initial-state radiation", beams.isr || beams.yfs),
        ("beamstrahlung", beams.beamstrahlung.is_some()),
        ("beam particles", beams.particles.is_some()),
        ("parton densities", beams.pdf.is_some() || beams.eva),
        ("crossing angle", beams.crossing_angle != 0.0),
    ];
    asked
        .into_iter()
        .find(|(_, is_asked)| *is_asked)
        .map(|(what, _)| what)
}

impl Setup {
    /// If its first term is a decay: the set-up that integrates the width. Any other stays as it is.
    pub(super) fn with_parent_at_rest(mut self) -> Result<Self> {
        let processes = Vec::from_iter(self.terms.iter().map(|term| term.process()));
        let first = processes
            .first()
            .map(|first| describe(*first))
            .transpose()?;
        let Some(first) = first.filter(|first| first.is_decay()) else {
            return Ok(self);
        };
        let (parent, line) = (first.leg(0), &first.source.notation);
        for other in &processes {
            if !describe(*other)?.is_decay() || other.pdg()[0] != parent.pdg {
                let other = other.notation();
                return Err(invalid(
                    "processes",
                    format!("{line} and {other} are not decays of one particle"),
                ));
            }
        }
        if let Some(what) = asked_of(&self.beams) {
            return Err(invalid(
                line,
                format!("a decay has its parent at rest and no beams, so it takes no {what}"),
            ));
        }
        let mass = mass_of(&of_processes(&self.parameters, &processes)?, parent);
        if mass == 0.0 {
            return Err(invalid(
                line,
                format!("`{}` has no mass, and so no rest frame", parent.name),
            ));
        }
        self.beams.energies = Beams::new(mass).energies;
        self.is_width = true;
        Ok(self)
    }
}
