//! Takes a column of points through the stages of the beams.

use super::Collision;
use super::aim::Aim;
use super::beamstrahlung::Beamstrahlung;
use super::stage::{Flat, Numbers, Source, Stage};
use crate::lanes::math::{exp, ln, max};
use crate::lanes::{Column, Mask, columns, lanewise};
use crate::sampling::phase_space::mapping::Shape;
use crate::sampling::phase_space::points::{Points, Row};
use std::sync::Arc;

impl Collision {
    /// With the stages that its spread, its spectrum and its peaks ask for.
    pub(super) fn staged(mut self) -> Self {
        let beamstrahlung = self.spectrum.clone().map(|spectrum| Beamstrahlung {
            spectrum,
            is_last: self.loss_stage.is_none(),
        });
        self.energy_stages = match (&self.peaks[..], beamstrahlung) {
            ([], None) => vec![Arc::new(self.spread)],
            ([], Some(own)) => vec![Arc::new(self.spread), Arc::new(own)],
            (peaks, own) => vec![Arc::new(Aim::new(
                self.spread.widths,
                self.deviations(),
                own,
                peaks,
            ))],
        };
        self
    }

    fn stages(&self) -> impl Iterator<Item = &dyn Stage> {
        self.energy_stages
            .iter()
            .chain(&self.loss_stage)
            .map(Arc::as_ref)
    }

    /// Draws the beam energies, and takes no loss off them yet.
    pub fn start(&self, numbers: &mut Numbers, points: &mut Points) {
        points.outline = self.outline;
        points[Row::AimGain] = Column::ZERO;
        for beam in 0..2 {
            (points[Row::KEPT[beam]], points[Row::LOSS[beam]]) = (Column::splat(1.0), Column::ZERO);
        }
        for stage in &self.energy_stages {
            stage.draw(&self.machine, numbers, points);
        }
        self.machine.collide(points);
        if !self.is_boosted() {
            (points[Row::SqrtS], points[Row::Boost]) =
                (Column::splat(self.sqrt_s()), Column::splat(1.0));
        }
    }

    /// Gives points that were started once their √s, their motion and the weight of their beams.
    /// Gives the lanes in which the beams collide.
    pub fn draw(&self, numbers: &mut Numbers, points: &mut Points) -> Mask {
        if self.is_smeared() {
            self.start(numbers, points);
        }
        if let Some(stage) = &self.loss_stage {
            stage.draw(&self.machine, numbers, points);
        }
        let room = self.record(numbers.flat, points);
        match numbers.source {
            Source::Beams => room,
            Source::Peaks => room & points[Row::AimGain].between(0.0, f64::INFINITY),
        }
    }

    /// Makes what the hard process recoils against. Gives the lanes in which there was room for it.
    pub fn record(&self, flat: &mut Flat, points: &mut Points) -> Mask {
        self.stages().fold(Mask::MAX, |room, stage| {
            room & stage.record(&self.machine, flat, points)
        })
    }

    /// The adapted coordinate that gives the loss of these points with this shape, and its density.
    pub fn loss_density(&self, points: &Points, shape: Shape) -> [Column; 2] {
        let mut densities = self
            .stages()
            .filter_map(|stage| stage.weigh(&self.machine, shape, points));
        densities.next().unwrap_or([Column::splat(1.0); 2])
    }

    /// Takes energy off started points until they have this s. Where there is a choice, the share
    /// `sharing` of its logarithm comes off the first beam. This is for a probe: the points get no
    /// weight.
    pub fn lower_to(&self, points: &mut Points, s: &Column, sharing: &Column) {
        let only_beam = self.loss().and_then(|loss| loss.only_beam);
        let sharing = only_beam.map_or(*sharing, |beam| Column::splat(1.0 - beam as f64));
        let (sqrt_s, boost) = (points[Row::SqrtS], points[Row::Boost]);
        let [first, second] = columns!(|i| {
            let ln_tau = ln(s[i] / (sqrt_s[i] * sqrt_s[i]));
            [exp(sharing[i] * ln_tau), exp((1.0 - sharing[i]) * ln_tau)]
        });
        points[Row::SqrtS] = lanewise!(|i| s[i].sqrt());
        points[Row::Boost] = lanewise!(|i| boost[i] * (first[i] / second[i]).sqrt());
        for (beam, kept) in [first, second].into_iter().enumerate() {
            points[Row::LOSS[beam]] = lanewise!(|i| max(1.0 - kept[i], 0.0));
            points[Row::KEPT[beam]] = kept;
        }
        points[Row::Luminosity] = Column::splat(1.0);
    }
}
