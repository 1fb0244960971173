//! One term of a set-up, from random numbers to weights.
//!
//! ```text
//! w = L |M|² / (F g),    F = 2 λ^½(s, m₁², m₂²), or 2 m for a decay
//! ```
//!
//! L is the weight of the beams, and g the density of the sampler with respect to phase space. |M|² is
//! averaged and has the factor for identical particles. A point that fails the cuts has w = 0, and
//! the mean of w over all points is the cross section.

use crate::analysis::expression::{Cast, Cut, Selection, View};
use crate::analysis::histogram::Filler;
use crate::error::{Result, invalid};
use crate::lanes::random::Stream;
use crate::lanes::{Column, Mask, Simd, lanewise};
use crate::physics::amplitude::Evaluator;
use crate::physics::beams::Crossing;
use crate::physics::decay::branching_ratio;
use crate::physics::kinematics::{Momenta, NO_MOMENTA, root_lambda};
use crate::physics::parameters::Physics;
use crate::physics::process::load;
use crate::physics::soft::SoftFactor;
use crate::runs::setup::{Setup, Term};
use crate::sampling::phase_space::{PhaseSpace, Plan, Points, Row};
use crate::sampling::vegas::{Densities, Drawer, Sampler, Workspace};
use std::time::{Duration, Instant};

/// 1 GeV⁻² in fb.
pub const FEMTOBARN: f64 = 0.389_379_372_1e12;

/// The time spent so far.
#[derive(Clone, Default)]
pub struct Times {
    pub kernel: Duration,
    /// On all that makes weighted points, the kernel too.
    pub sampling: Duration,
}

/// Of several terms that are equal outright, the first is integrated for all.
#[derive(Clone)]
pub enum Sharing {
    /// It also stands for these later terms.
    Own(Vec<usize>),
    /// This earlier term stands for it.
    Copy(usize),
}

/// Each thread has a copy.
#[derive(Clone)]
pub struct Integrand {
    pub term: Term,
    /// The position of that term in the set-up. Each region of its cuts has an integrand.
    pub origin: usize,
    pub evaluator: Evaluator,
    pub phase_space: PhaseSpace,
    pub fillers: Vec<Filler>,
    pub times: Times,
    pub sharing: Sharing,
    /// From GeV⁻² to fb, times the branching ratios and the number of terms that it stands for.
    pub(super) unit: f64,
    pub selection: Selection,
    soft: Option<SoftFactor>,
    view: View,
    /// Room for the points that passed the cuts, in full columns.
    passed: Vec<Points>,
    workspace: Workspace,
}

/// A column of weighted points.
pub struct Weighted<'a> {
    pub points: &'a mut Points,
    pub densities: &'a Densities,
    pub fillers: &'a [Filler],
    /// Loaded if there are histograms.
    pub view: &'a View,
    pub stream: &'a mut Stream,
}

impl Integrand {
    /// One for each region of the term at this position.
    pub(super) fn of_term(
        setup: &Setup,
        origin: usize,
        cast: Cast,
    ) -> Result<Vec<(Self, Sampler)>> {
        let term = setup.terms[origin];
        let physics = Physics::build(load(term.process())?, &setup.parameters, setup.narrow)?;
        let physics = physics.integrated_at(setup.beams.energies[0].max(setup.beams.energies[1]));
        let (mut cuts, mut soft) = (setup.cuts.clone(), None);
        match term {
            Term::Tree(_) => {}
            Term::Soft { cutoff, .. }
                if cutoff >= setup.beams.energies[0].max(setup.beams.energies[1]) =>
            {
                return Err(invalid(
                    "soft photons",
                    format!("a cut-off of {cutoff} GeV is not small against the beam energy"),
                ));
            }
            Term::Soft {
                cutoff,
                photon_mass,
                ..
            } => soft = Some(SoftFactor::new(&physics, cutoff, photon_mass)?),
            Term::Hard { cutoff, process } => {
                if process.pdg().iter().skip(2).position(|code| *code == 22)
                    != Some(cast.description.legs.len() - 3)
                    || !(cutoff > 0.0 && cutoff.is_finite())
                {
                    return Err(invalid(
                        "hard photons",
                        "they need a positive cut-off, and a process whose only photon is its last leg",
                    ));
                }
                cuts.push(
                    format!("E({}) > {cutoff:?}", cast.description.legs.len()).parse::<Cut>()?,
                );
            }
        }
        let selection = Selection::new(&cuts, &cast);
        let colliding = physics.as_collision();
        let masses = colliding.leg_masses();
        let machine = setup.beams.of_machine(&colliding)?;
        let total = setup.beams.total(machine.map(|beam| beam.mass));
        let crossing = Crossing::new(setup.beams.crossing_angle);
        let view = View::new(cast, setup.recombination.clone(), &masses, total, crossing);
        let (kind, reach) = (setup.channels, setup.window);
        let regions =
            PhaseSpace::of_regions(&colliding, &setup.beams, &selection, &view, kind, reach)?;
        let unit = if setup.is_width { 1.0 } else { FEMTOBARN };
        let unit = unit * physics.on_shell_factor() * branching_ratio(&setup.decays, &physics)?;
        let polarisation = setup.beams.polarisation_in(&physics.description);
        let evaluator = Evaluator::new(physics, polarisation, Simd::chosen()?)?;
        let filler = |histogram| Filler::new(histogram, &view.cast);
        let of_region = |(selection, phase_space, plan): (Selection, PhaseSpace, Plan)| {
            let integrand = Self {
                term,
                origin,
                unit,
                sharing: Sharing::Own(Vec::new()),
                evaluator: evaluator.clone(),
                fillers: setup.histograms.iter().map(filler).collect(),
                times: Times::default(),
                selection,
                soft: soft.clone(),
                view: view.clone(),
                workspace: Workspace::default(),
                passed: vec![phase_space.points()],
                phase_space,
            };
            (integrand, Sampler::new(plan))
        };
        Ok(regions.into_iter().map(of_region).collect())
    }

    pub fn cast(&self) -> &Cast {
        &self.view.cast
    }

    /// The process as the user named it, with any labels.
    pub fn line(&self) -> &str {
        &self.evaluator.physics.description.request.process
    }

    /// Whether points are drawn for it.
    pub fn is_sampled(&self) -> bool {
        self.is_open() && matches!(self.sharing, Sharing::Own(_))
    }

    /// The earlier one that stands for it, if one does.
    pub fn sampled_by(&self) -> Option<usize> {
        match self.sharing {
            Sharing::Copy(first) => Some(first),
            Sharing::Own(_) => None,
        }
    }

    /// The later terms that it stands for too.
    pub fn copies(&self) -> &[usize] {
        if let Sharing::Own(copies) = &self.sharing {
            copies
        } else {
            &[]
        }
    }

    /// Whether the two give each point the same weight, and the same place in each histogram.
    pub(super) fn equals(&self, other: &Self) -> bool {
        self.evaluator.equals(&other.evaluator)
            && self.term.part() == other.term.part()
            && self.soft.is_none()
            && self.unit == other.unit
            && self.selection.predicate == other.selection.predicate
            && self
                .fillers
                .iter()
                .zip(&other.fillers)
                .all(|(a, b)| a.counts_like(b))
    }

    pub fn is_open(&self) -> bool {
        self.phase_space.closed.is_none()
    }

    /// Draws `count` points, and gives those that pass the cuts to `sink` with their weights in fb.
    pub fn sample(
        &mut self,
        sampler: &Sampler,
        stream: &mut Stream,
        count: usize,
        mut sink: impl FnMut(Weighted),
    ) {
        let (began, mut in_sink) = (Instant::now(), Duration::ZERO);
        let mut densities = Densities::new(sampler, &self.phase_space);
        let mut workspace = std::mem::take(&mut self.workspace);
        let mut drawer = Drawer::new(sampler, &self.phase_space, &mut workspace, count, stream);
        let (mut passed, mut is_last) = (std::mem::take(&mut self.passed), false);
        let mut filling = 0;
        while !is_last {
            let wave = drawer.next_wave(&mut self.phase_space, stream);
            is_last = wave.is_empty();
            for drawn in wave {
                let mut passing = self.passing(&drawn.points, drawn.valid);
                while passing != 0 {
                    passed[filling].refill(&drawn.points, &mut passing);
                    filling += usize::from(passed[filling].is_full());
                    if filling == passed.len() {
                        passed.push(self.phase_space.points());
                    }
                }
            }
            // The kernel and the density would each push the other out of the cache, so each has
            // all columns in a row.
            let ready = filling + usize::from(is_last && passed[filling].len > 0);
            passed[..ready]
                .iter_mut()
                .for_each(|points| self.square(points));
            for points in &mut passed[..ready] {
                let density = densities.evaluate(sampler, &mut self.phase_space, points);
                self.weigh(points, &density);
                let weighed = Instant::now();
                sink(Weighted {
                    points,
                    densities: &densities,
                    fillers: &self.fillers,
                    view: &self.view,
                    stream,
                });
                in_sink += weighed.elapsed();
                points.len = 0;
            }
            passed.swap(0, std::mem::take(&mut filling));
        }
        (self.passed, self.workspace) = (passed, workspace);
        self.times.sampling += began.elapsed().saturating_sub(in_sink);
    }

    fn passing(&mut self, points: &Points, valid: Mask) -> Mask {
        if self.selection.is_empty() {
            return valid;
        }
        points.show(&mut self.view);
        self.selection.passing(&self.view, valid)
    }

    /// A decay is drawn as a collision. This gives the momenta its parent at rest.
    fn as_decay(&self, momenta: &mut [Momenta]) {
        momenta[0] = [self.evaluator.masses[0], 0.0, 0.0, 0.0].map(Column::splat);
        momenta[1] = NO_MOMENTA;
    }

    fn square(&mut self, points: &mut Points) {
        let start = Instant::now();
        let finals = &mut points.momenta_mut()[2..];
        finals.iter_mut().for_each(Evaluator::move_off_axis);
        points[Row::Square] = if self.evaluator.physics.description.is_decay() {
            let mut momenta = points.momenta().to_vec();
            self.as_decay(&mut momenta);
            self.evaluator.squared(&momenta, points.len)
        } else {
            self.evaluator.squared(points.momenta(), points.len)
        };
        self.times.kernel += start.elapsed();
    }

    /// w = luminosity × |M|² / (flux × density)
    fn weigh(&mut self, points: &mut Points, density: &Column) {
        let ([m1, m2], unit) = ([0, 1].map(|beam| self.evaluator.masses[beam]), self.unit);
        let flux = if self.evaluator.physics.description.is_decay() {
            self.as_decay(points.momenta_mut());
            Column::splat(2.0 * m1)
        } else {
            let sqrt_s = &points[Row::SqrtS];
            lanewise!(|i| 2.0 * root_lambda(sqrt_s[i], m1, m2))
        };
        let [radiation, spread, square] =
            [Row::Luminosity, Row::SpreadWeight, Row::Square].map(|row| &points[row]);
        let mut weight =
            lanewise!(|i| unit * (radiation[i] * spread[i]) * square[i] / (flux[i] * density[i]));
        if let Some(soft) = &self.soft {
            let factor = soft.evaluate(points.momenta());
            weight = lanewise!(|i| weight[i] * factor[i]);
        }
        if let Some(factor) = self.evaluator.sharpening(points.momenta()) {
            weight = lanewise!(|i| weight[i] * factor[i]);
        }
        weight[points.len..].fill(0.0);
        points[Row::Weight] = weight;
        if !self.fillers.is_empty() {
            points.show(&mut self.view);
        }
    }
}
