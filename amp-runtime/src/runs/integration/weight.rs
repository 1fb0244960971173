//! The weight of a point.
//!
//! ```text
//! w = L |M|² / (F g),    F = 2 λ^½(s, m₁², m₂²), or 2 m for a decay
//! ```
//!
//! L is the weight of the beams with any parton luminosity, and g the density of the sampler with respect to phase space. |M|² is
//! averaged and has the factor for identical particles. Each kind of term is a [`Kind`] of weight.

use crate::error::{Result, invalid};
use crate::lanes::{Column, Simd, lanewise};
use crate::physics::amplitude::Evaluator;
use crate::physics::decay::branching_ratio;
use crate::physics::kinematics::root_lambda;
use crate::physics::parameters::{Parameters, Physics, Radiating};
use crate::physics::process::load;
use crate::physics::soft::SoftFactor;
use crate::physics::strong::AlphaS;
use crate::runs::setup::{Setup, Term};
use crate::sampling::phase_space::{Points, Row};

/// 1 GeV⁻² in fb.
pub const FEMTOBARN: f64 = 0.389_379_372_1e12;

/// What multiplies the square.
#[derive(Clone)]
enum Kind {
    Tree,
    Soft(SoftFactor),
}

/// Of one term, with one set of parameters.
#[derive(Clone)]
pub struct Weight {
    pub evaluator: Evaluator,
    kind: Kind,
    /// From GeV⁻² to fb, times the branching ratios and the number of terms that it stands for.
    unit: f64,
}

fn beam_energy(setup: &Setup) -> f64 {
    setup.beams.energies[0].max(setup.beams.energies[1])
}

/// The process of a term with these parameters.
pub fn physics_of(setup: &Setup, term: Term, parameters: &Parameters) -> Result<Physics> {
    let mut physics = Physics::build(load(term.process())?, parameters, setup.narrow)?;
    // A trial with no windows for the chain keeps its vetoes.
    physics.veto_widths = setup
        .window
        .filter(|widths| widths.is_finite())
        .unwrap_or(physics.veto_widths);
    physics.radiating = Radiating {
        beams: setup.beams.isr,
        final_leptons: setup.fsr,
    };
    Ok(physics.integrated_at(beam_energy(setup)))
}

/// The same, with the diagrams that an expansion brings in too. Phase space and scales must know those.
pub fn with_all_diagrams(setup: &Setup, physics: &Physics) -> Result<Option<Physics>> {
    let expansion = setup.expansion.as_ref();
    expansion.map(|own| own.widened(physics)).transpose()
}

impl Weight {
    pub fn new(setup: &Setup, term: Term, physics: Physics) -> Result<Self> {
        let kind = match term {
            Term::Tree(_) | Term::Hard { .. } => Kind::Tree,
            Term::Soft { .. } if setup.beams.has_partons(&physics.description) => {
                return Err(invalid(
                    "soft photons",
                    "their factor needs charges with a mass, and so is not supported with partons",
                ));
            }
            Term::Soft { cutoff, .. } if cutoff >= beam_energy(setup) => {
                return Err(invalid(
                    "soft photons",
                    format!("a cut-off of {cutoff} GeV is not small against the beam energy"),
                ));
            }
            Term::Soft {
                cutoff,
                photon_mass,
                ..
            } => Kind::Soft(SoftFactor::new(&physics, cutoff, photon_mass)?),
        };
        let unit = if setup.is_width { 1.0 } else { FEMTOBARN };
        let polarisation = setup.beams.polarisation_in(&physics.description);
        let unit = unit * physics.factor_of_widths() * branching_ratio(&setup.decays, &physics)?;
        let has_partons = setup.beams.has_partons(&physics.description);
        let alpha_s = match has_partons && !setup.beams.eva {
            true => Some(AlphaS::OfDensities(setup.beams.densities().member.clone())),
            false => (has_partons || setup.scale.is_some()).then(|| physics.running_alpha_s()),
        };
        let mut evaluator = Evaluator::new(physics, polarisation, Simd::chosen()?)?;
        if let Some(alpha_s) = alpha_s {
            evaluator = evaluator.running(alpha_s)?;
        }
        Ok(Self {
            kind,
            unit,
            evaluator,
        })
    }

    /// The same term with other parameters, which may change nothing but the matrix element.
    pub fn other(
        &self,
        setup: &Setup,
        term: Term,
        (name, parameters): &(String, Parameters),
    ) -> Result<Self> {
        let other = Self::new(setup, term, physics_of(setup, term, parameters)?)?;
        match self.objection_to(&other) {
            Some(objection) => Err(invalid(format!("weight `{name}`"), objection)),
            None => Ok(other),
        }
    }

    /// Why the two cannot weigh the same points, if so.
    pub fn objection_to(&self, other: &Self) -> Option<&'static str> {
        let (ours, theirs) = (&self.evaluator, &other.evaluator);
        if theirs.physics.alpha_isr() != ours.physics.alpha_isr() {
            Some("only matrix elements are reweighted, and alpha_isr_inv is not in them")
        } else if theirs.physics.parameters.improved != ours.physics.parameters.improved {
            Some("it must have the same corrections as the run")
        } else if theirs.physics.on_shell() != ours.physics.on_shell() {
            Some("it changes the mass of a resonance on shell, and so the phase space")
        } else if theirs.masses != ours.masses {
            Some("it changes the mass of an external particle, and so the phase space")
        } else {
            None
        }
    }

    /// Lets it stand for so many equal terms.
    pub fn count_for(&mut self, terms: usize) {
        self.unit *= terms as f64;
    }

    /// Whether the two are sure to be the same at every point.
    pub fn equals(&self, other: &Self) -> bool {
        matches!((&self.kind, &other.kind), (Kind::Tree, Kind::Tree))
            && self.evaluator.equals(&other.evaluator)
            && self.unit == other.unit
    }

    /// |M|²
    pub fn square(&mut self, points: &mut Points) -> Column {
        let finals = &mut points.momenta_mut()[2..];
        finals.iter_mut().for_each(Evaluator::move_off_axis);
        self.evaluator
            .squared_at(points.momenta(), &points[Row::Renormalisation], points.len)
    }

    /// w, from |M|² times any parton luminosity, and g. It is zero in the lanes that have no point.
    pub fn value(&mut self, points: &mut Points, square: &Column, density: &Column) -> Column {
        let ([m1, m2], unit) = ([0, 1].map(|beam| self.evaluator.masses[beam]), self.unit);
        let flux = if self.evaluator.physics.description.is_decay() {
            Column::splat(2.0 * m1)
        } else {
            let sqrt_s = &points[Row::SqrtS];
            lanewise!(|i| 2.0 * root_lambda(sqrt_s[i], m1, m2))
        };
        let [radiation, spread] = [Row::Luminosity, Row::SpreadWeight].map(|row| &points[row]);
        let mut weight =
            lanewise!(|i| unit * (radiation[i] * spread[i]) * square[i] / (flux[i] * density[i]));
        let of_kind = match &self.kind {
            Kind::Tree => None,
            Kind::Soft(soft) => Some(soft.evaluate(points.momenta())),
        };
        for factor in [of_kind, self.evaluator.sharpening(points.momenta())]
            .iter()
            .flatten()
        {
            weight = lanewise!(|i| weight[i] * factor[i]);
        }
        weight[points.len..].fill(0.0);
        weight
    }
}
