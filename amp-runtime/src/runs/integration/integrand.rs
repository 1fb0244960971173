//! One term of a set-up, from random numbers to weights: a phase space, a selector and a weight.
//!
//! A point that fails the cuts has the weight zero, and the mean over all points is the cross section.

use super::expanded::Expanded;
use super::luminosity::{Luminosity, times};
use super::room::{Room, Rooms};
use super::scales::{Scales, unfit};
use super::selector::Selector;
use super::varied::{self, Varied};
use super::weight::{Weight, physics_of, with_all_diagrams};
use crate::analysis::expression::Cast;
use crate::error::{Result, invalid};
use crate::lanes::random::{Purpose, Stream};
use crate::lanes::{Column, Mask};
use crate::physics::amplitude::expansion::Terms;
use crate::physics::group::Group;
use crate::physics::parameters::Physics;
use crate::runs::setup::{Setup, Term};
use crate::sampling::phase_space::{PhaseSpace, Points, Row};
use crate::sampling::vegas::{Densities, Drawer, Sampler};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// So many points are drawn before a run, to see whether an observable serves as a scale.
const TRIED_POINTS: usize = 1024;

/// The electron and the muon, whose masses the spectra of the beams have.
pub const RADIATING: [i32; 2] = [11, 13];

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
    /// The terms that it stands for by their luminosities, its own first.
    pub group: Arc<Group>,
    pub phase_space: PhaseSpace,
    pub selector: Selector,
    pub weight: Weight,
    /// One for each further weight of the set-up.
    pub others: Vec<Weight>,
    /// Unless α_s is fixed.
    pub scales: Option<Scales>,
    /// Of its group, if a beam has partons.
    pub luminosity: Option<Luminosity>,
    /// For each of `others`, where it has its own.
    other_luminosities: Vec<Option<Luminosity>>,
    varied: Option<Varied>,
    /// If the set-up has an expansion, and the integrand is open.
    pub expanded: Option<Expanded>,
    pub times: Times,
    pub sharing: Sharing,
    pub(super) rooms: Rooms,
}

/// A column of weighted points.
pub struct Weighted<'a> {
    pub points: &'a mut Points,
    pub densities: &'a Densities,
    pub selector: &'a mut Selector,
    pub stream: &'a mut Stream,
    /// At these points.
    pub luminosity: Option<&'a Luminosity>,
    pub(super) density: &'a Column,
    others: &'a mut [Weight],
    other_luminosities: &'a mut [Option<Luminosity>],
    nominal: &'a mut Weight,
    varied: Option<&'a mut Varied>,
    expanded: Option<&'a mut Expanded>,
    /// Empty until they are asked for.
    terms: &'a mut Terms,
}

/// From so many groups of partons on, what each costs for itself outweighs what a run gains from it.
const CROWD: usize = 16;

/// Whether a run has that many. Its integrands then share their memory, and the small ones get fewer points.
pub fn is_crowd<'a>(integrands: impl Iterator<Item = &'a Integrand>) -> bool {
    integrands.filter(|own| own.luminosity.is_some()).count() >= CROWD
}

impl Weighted<'_> {
    /// The weight of each term of the expansion, and then the guide.
    pub fn terms(&mut self) -> &[Column] {
        if let Some(expanded) = self
            .expanded
            .as_mut()
            .filter(|_| self.terms.columns.is_empty())
        {
            let luminosity = times(Column::splat(1.0), self.luminosity);
            expanded.evaluate(
                self.nominal,
                self.points,
                [&luminosity, self.density],
                self.terms,
            );
        }
        &self.terms.columns
    }

    /// Gives the points the weight that the sampler is to learn. With an expansion that is its guide.
    pub fn aim(&mut self) {
        if let Some(guide) = self.terms().last().copied() {
            self.points[Row::Weight] = guide;
        }
    }

    /// The further weight at this position. Only a sum needs those, so each is found when asked for.
    pub fn other_weight(&mut self, at: usize) -> Column {
        let before_terms = self.others.len() + self.varied.as_ref().map_or(0, |own| own.count());
        if let Some(at) = at.checked_sub(before_terms) {
            return self.terms()[1 + at];
        }
        if let (Some(varied), Some(at)) = (&mut self.varied, at.checked_sub(self.others.len())) {
            let square = times(
                varied.square(at, self.points),
                varied.luminosity(at, self.points),
            );
            return self.nominal.value(self.points, &square, self.density);
        }
        let own = &mut self.other_luminosities[at];
        own.iter_mut().for_each(|own| own.evaluate(self.points));
        let square = times(
            self.others[at].square(self.points),
            own.as_ref().or(self.luminosity),
        );
        self.others[at].value(self.points, &square, self.density)
    }
}

impl Integrand {
    /// One for each region of the first term of a group.
    pub(super) fn of_term(
        setup: &Setup,
        group: Arc<Group>,
        cast: Cast,
    ) -> Result<Vec<(Self, Sampler)>> {
        let origin = group.members[0].term;
        let term = setup.terms[origin];
        let physics = physics_of(setup, term, &setup.parameters)?;
        let selector = Selector::new(setup, term, cast, &physics)?;
        let widened = with_all_diagrams(setup, &physics)?;
        let widened = widened.as_ref().unwrap_or(&physics);
        let regions = PhaseSpace::of_regions(
            widened,
            &setup.beams,
            &selector.cuts,
            &selector.view,
            setup.channels,
            setup.window,
        )?;
        let scales = Scales::new(setup, widened, &selector.view)?;
        let weight = Weight::new(setup, term, physics)?;
        let luminosity = Luminosity::new(&setup.beams, &group, &weight.evaluator)?;
        varied::check(setup.variations, &weight.evaluator)?;
        let variations = setup.variations.list(&setup.beams)?;
        let others = setup
            .other_weights
            .iter()
            .map(|named| weight.other(setup, term, named));
        let others = others.collect::<Result<Vec<Weight>>>()?;
        let of_other = |other: &Weight| luminosity.as_ref()?.of_other(&other.evaluator);
        let other_luminosities = Vec::from_iter(others.iter().map(of_other));
        let integrands = regions.into_iter().map(|(cuts, phase_space, plan)| {
            let mut integrand = Self {
                term,
                origin,
                group: group.clone(),

                phase_space,
                selector: Selector {
                    cuts,
                    ..selector.clone()
                },
                weight: weight.clone(),
                others: others.clone(),
                scales: scales.clone(),
                luminosity: luminosity.clone(),
                other_luminosities: other_luminosities.clone(),
                varied: Varied::new(&variations, &weight.evaluator, luminosity.as_ref()),
                expanded: None,
                times: Times::default(),
                sharing: Sharing::Own(Vec::new()),
                rooms: Rooms::Own(Room::default()),
            };
            let sampler = Sampler::new(plan);
            integrand.check_scales(&sampler)?;
            Ok((integrand, sampler))
        });
        integrands.collect()
    }

    /// Refuses an observable that leaves some of a few points without a scale.
    fn check_scales(&mut self, sampler: &Sampler) -> Result<()> {
        if !(self.is_open() && self.scales.as_ref().is_some_and(Scales::reads_observable)) {
            return Ok(());
        }
        let (mut stream, mut found) = (Stream::new(0, Purpose::Training { term: 0 }, 0), None);
        self.sample(sampler, &mut stream, TRIED_POINTS, |column| {
            found = found.take().or(unfit(column.points, Mask::MAX));
        });
        let notation = &self.physics().description.source.notation;
        found.map_or(Ok(()), |setting| {
            Err(invalid(
                setting,
                format!(
                    "it is zero, negative or not finite at points of {notation} that pass the cuts"
                ),
            ))
        })
    }

    /// Those for other parameters, the variations, and those of an expansion.
    pub fn further_weights(&self) -> usize {
        self.others.len()
            + self.varied.as_ref().map_or(0, Varied::count)
            + self.expanded.as_ref().map_or(0, Expanded::weights)
    }

    /// The position of the guide among those, if there is an expansion.
    pub fn guide(&self) -> Option<usize> {
        self.expanded.as_ref().map(|_| self.further_weights() - 1)
    }

    /// That of each member of its group, as far as their particles go.
    pub fn physics_of_members(&self) -> impl Iterator<Item = Physics> {
        self.group.members.iter().map(|member| {
            let mut physics = self.physics().clone();
            physics.description = member.description.clone();
            physics
        })
    }

    pub fn physics(&self) -> &Physics {
        &self.weight.evaluator.physics
    }

    pub fn cast(&self) -> &Cast {
        &self.selector.view.cast
    }

    /// The process as the user named it, with any labels.
    pub fn line(&self) -> &str {
        &self.physics().description.source.request.process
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

    /// The number of terms that its weights count for.
    pub fn multiplicity(&self) -> usize {
        1 + self.copies().len()
    }

    /// Whether the two give each point the same weight, and the same place in each histogram.
    pub(super) fn equals(&self, other: &Self) -> bool {
        self.term.part() == other.term.part()
            && self.weight.equals(&other.weight)
            && self
                .others
                .iter()
                .zip(&other.others)
                .all(|(a, b)| a.equals(b))
            && self
                .expanded
                .iter()
                .zip(&other.expanded)
                .all(|(a, b)| a.nearby.equals(&b.nearby))
            && self.selector.equals(&other.selector)
            && self.scales == other.scales
    }

    pub fn is_open(&self) -> bool {
        self.phase_space.closed.is_none()
    }

    /// Whether the points that another has drawn serve for this one, which then differs in its matrix element alone.
    pub(super) fn can_follow(&self, leader: &Self) -> bool {
        let terms = |own: &Self| Vec::from_iter(own.group.members.iter().map(|own| own.term));
        let has_bosons = self
            .luminosity
            .as_ref()
            .is_some_and(|own| own.bosons().is_some());
        terms(self) == terms(leader)
            && (self.copies(), self.sampled_by()) == (leader.copies(), leader.sampled_by())
            && self.phase_space.has_points_of(&leader.phase_space)
            && self.weight.objection_to(&leader.weight).is_none()
            && RADIATING.iter().all(|pdg| {
                self.physics().radiating_mass(*pdg) == leader.physics().radiating_mass(*pdg)
            })
            && self.selector.equals(&leader.selector)
            && self.scales == leader.scales
            && !has_bosons
            && self.expanded.is_none()
            && leader.expanded.is_none()
    }

    /// Gives its own weights to the points of one that it can follow.
    pub(super) fn reweigh<'a>(&'a mut self, drawn: &'a mut Weighted) -> Weighted<'a> {
        let points = &mut *drawn.points;
        points[Row::Square] = self.weight.square(points);
        self.varied.iter_mut().for_each(|own| own.start(points));
        let square = times(points[Row::Square], drawn.luminosity);
        points[Row::Weight] = self.weight.value(points, &square, drawn.density);
        Weighted {
            points,
            densities: drawn.densities,
            selector: drawn.selector,
            stream: drawn.stream,
            luminosity: drawn.luminosity,
            density: drawn.density,
            others: &mut self.others,
            other_luminosities: &mut self.other_luminosities,
            nominal: &mut self.weight,
            varied: self.varied.as_mut(),
            expanded: None,
            terms: drawn.terms,
        }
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
        let Room {
            mut workspace,
            mut passed,
        } = self.rooms.take(&self.phase_space);
        let mut drawer = Drawer::new(sampler, &self.phase_space, &mut workspace, count, stream);
        let (mut filling, mut is_last) = (0, false);
        let mut terms = Terms::default();
        while !is_last {
            let wave = drawer.next_wave(&mut self.phase_space, stream);
            is_last = wave.is_empty();
            for drawn in wave {
                let mut passing = self.selector.passing(&drawn.points, drawn.valid);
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
            if let Some(scales) = &mut self.scales {
                passed[..ready]
                    .iter_mut()
                    .for_each(|points| scales.set(points));
            }
            let start = Instant::now();
            for points in &mut passed[..ready] {
                points[Row::Square] = self.weight.square(points);
            }
            self.times.kernel += start.elapsed();
            for points in &mut passed[..ready] {
                let density = densities.evaluate(sampler, &mut self.phase_space, points);
                self.luminosity
                    .iter_mut()
                    .for_each(|own| own.evaluate(points));
                self.varied.iter_mut().for_each(|own| own.start(points));
                let square = times(points[Row::Square], self.luminosity.as_ref());
                points[Row::Weight] = self.weight.value(points, &square, &density);
                terms.columns.clear();
                let weighed = Instant::now();
                sink(Weighted {
                    points,
                    densities: &densities,
                    selector: &mut self.selector,
                    density: &density,
                    others: &mut self.others,
                    other_luminosities: &mut self.other_luminosities,
                    nominal: &mut self.weight,
                    varied: self.varied.as_mut(),
                    expanded: self.expanded.as_mut(),
                    terms: &mut terms,
                    luminosity: self.luminosity.as_ref(),
                    stream,
                });
                in_sink += weighed.elapsed();
                points.len = 0;
            }
            passed.swap(0, std::mem::take(&mut filling));
        }
        self.rooms.give_back(Room { workspace, passed });
        self.times.sampling += began.elapsed().saturating_sub(in_sink);
    }
}
