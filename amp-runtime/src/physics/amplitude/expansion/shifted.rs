//! The amplitudes with one set of parameters, scaled so that they hold all of a weight that depends on those.

use super::rescale::rescale;
use crate::lanes::{Column, lanewise};
use crate::physics::amplitude::evaluator::Evaluator;
use crate::physics::kernel::Amplitudes;
use crate::physics::kinematics::{Momenta, lane, set_lane};
use crate::physics::parameters::Physics;
use amp_process::FIRST_FINAL;

/// A column of points.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub momenta: &'a [Momenta],
    /// μ_R, if α_s runs.
    pub scales: &'a Column,
    pub count: usize,
}

#[derive(Clone)]
pub struct Shifted {
    pub evaluator: Evaluator,
    /// The factors of a weight that are the same at all points, over the nominal ones.
    ratio: f64,
    /// Those of the nominal legs, if they differ.
    nominal_masses: Option<Vec<f64>>,
}

/// Those beside the amplitudes, the beams and phase space.
fn constant_factors(evaluator: &Evaluator) -> f64 {
    let physics = &evaluator.physics;
    let flux = if physics.description.is_decay() {
        evaluator.masses[0]
    } else {
        1.0
    };
    Evaluator::photon_factor(physics) * physics.factor_of_widths() / flux
}

/// In widths, the most that a resonance moves or widens. Legs that change their masses move it too.
pub fn strain(nominal: &Physics, other: &Physics) -> f64 {
    let masses = nominal.leg_masses().into_iter().zip(other.leg_masses());
    let of_legs: f64 = masses.map(|(ours, theirs)| (ours - theirs).abs()).sum();
    let mut most = 0.0_f64;
    for line in &nominal.description.topology.lines {
        let particle = nominal.on_line(*line);
        if nominal.can_resonate(*line) && nominal.width_at(particle, line.legs) > 0.0 {
            let width = nominal.total_width(particle);
            let of_mass = (other.mass(particle) - nominal.mass(particle)).abs();
            let of_width = (other.total_width(particle) - width).abs();
            most = most.max((of_legs + of_mass + of_width) / width);
        }
    }
    most
}

impl Shifted {
    pub fn new(nominal: &Evaluator, evaluator: Evaluator) -> Self {
        Self {
            ratio: constant_factors(&evaluator) / constant_factors(nominal),
            nominal_masses: (evaluator.masses != nominal.masses).then(|| nominal.masses.clone()),
            evaluator,
        }
    }

    /// The real numbers in the amplitudes of one point.
    pub fn rows(&self) -> usize {
        let amplitudes = &self.evaluator.physics.description.amplitudes;
        2 * amplitudes.flows.len() * amplitudes.configurations.len()
    }

    /// Writes the kernel's amplitudes, and returns the factor that makes them whole.
    pub fn fill(&mut self, place: Place, parts: &mut [Column]) -> Column {
        let rescaled = self.rescaled(place);
        let momenta = rescaled.as_ref().map_or(place.momenta, |(own, _)| own);
        let mut norm = Column::ZERO;
        self.evaluator.set_scales(place.scales, place.count);
        self.evaluator.amplitudes(
            momenta,
            place.count,
            Amplitudes {
                norm: &mut norm,
                parts,
            },
        );
        let sharpening = self.evaluator.sharpening(momenta);
        for factor in sharpening.iter().chain(rescaled.iter().map(|(_, own)| own)) {
            norm = lanewise!(|i| norm[i] * factor[i]);
        }
        lanewise!(|i| (self.ratio * norm[i]).sqrt())
    }

    /// The points with our masses, and the ratio of their phase space.
    fn rescaled(&self, place: Place) -> Option<(Vec<Momenta>, Column)> {
        let (masses, nominal) = (&self.evaluator.masses, self.nominal_masses.as_ref()?);
        let (mut momenta, mut ratios) = (place.momenta.to_vec(), Column::ZERO);
        let (finals, mut point) = (&mut momenta[FIRST_FINAL..], Vec::new());
        for i in 0..place.count {
            point.clear();
            point.extend(finals.iter().map(|p| lane(p, i)));
            // Only the parent of a decay can change its mass among the incoming legs.
            ratios[i] = rescale(&mut point, &masses[FIRST_FINAL..], masses[0] - nominal[0]);
            finals
                .iter_mut()
                .zip(&point)
                .for_each(|(columns, p)| set_lane(columns, i, *p));
        }
        Some((momenta, ratios))
    }
}
