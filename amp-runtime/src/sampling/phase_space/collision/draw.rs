//! The steps that give a column of points their √s, their motion and the weight of their beams.
//!
//! 1. [`Collision::start`] draws the beam energies from flat random numbers.
//! 2. [`Collision::draw_loss`] and [`Collision::share_loss`] take one adapted coordinate each, for
//!    the share τ of s that the hard process gets. Where only beamstrahlung takes energy, `start`
//!    takes those coordinates for that.
//! 3. [`Collision::emit`] makes what leaves the beams at an angle, from flat random numbers.

use super::aim::{Energies, Source};
use super::loss::Loss;
use super::radiation::Radiated;
use super::recoil::LightCone;
use super::{Collision, Interval, collinear, light_cone, photons, radiation};
use crate::lanes::math::{exp, ln, max};
use crate::lanes::{Column, Mask, columns, lanewise};
use crate::physics::kinematics::TINY;
use crate::sampling::phase_space::{Points, Row, Shape};

/// Beamstrahlung leaves a beam at least this many times its mass.
const LEAST_GAMMA: f64 = 1.5;
/// And a photon this share of the nominal energy.
const LEAST_FRACTION: f64 = 1e-12;
/// For photons, τ s reaches down to this share of the threshold, where that is a beam's own mass.
const LEAST_EXCESS: f64 = 1e-9;

impl Collision {
    /// Draws the beam energies, and takes no radiation off them yet. Beamstrahlung alone takes the
    /// `adapted` coordinates, if there are any.
    pub fn start(
        &self,
        points: &mut Points,
        source: Source,
        adapted: Option<[&Column; 2]>,
        uniform: &mut impl FnMut() -> Column,
    ) {
        let (nominal, masses) = (self.beams.energies, self.masses);
        let energies = self.energies(source, adapted, uniform);
        let [first, second] = &energies.by_spread;
        [points[Row::LightCone1], points[Row::LightCone2]] = columns!(|i| [
            light_cone(nominal[0] * first[i], masses[0]),
            light_cone(nominal[1] * second[i], masses[1]),
        ]);
        (points[Row::SpreadWeight], points[Row::AimGain]) = (energies.weight, energies.gain);
        points.outline = self.outline;
        for beam in 0..2 {
            (points[Row::KEPT[beam]], points[Row::LOSS[beam]]) = (Column::splat(1.0), Column::ZERO);
        }
        if self.spectrum.is_some() {
            self.apply_spectrum(points, &energies.by_spectrum);
        }
        self.collide(points);
        if !self.is_boosted() {
            (points[Row::SqrtS], points[Row::Boost]) =
                (Column::splat(self.sqrt_s()), Column::splat(1.0));
        }
    }

    fn energies(
        &self,
        source: Source,
        adapted: Option<[&Column; 2]>,
        uniform: &mut impl FnMut() -> Column,
    ) -> Energies {
        let gaussian = [uniform(), uniform()];
        let cells = match adapted.filter(|_| matches!(self.loss, Loss::Nothing)) {
            _ if self.spectrum.is_none() => [Column::ZERO; 2],
            Some(coordinates) => coordinates.map(|own| *own),
            None => [uniform(), uniform()],
        };
        if !self.peaks.is_empty() {
            return self.energies_near_peaks(
                source,
                gaussian.each_ref(),
                cells.each_ref(),
                uniform,
            );
        }
        let [first, second, weight] = self.spread.draw(gaussian.each_ref());
        let spectrum = self.spectrum.as_ref();
        let [x1, x2, of_cell] =
            spectrum.map_or([Column::splat(1.0); 3], |own| own.draw(cells.each_ref()));
        Energies {
            by_spread: [first, second],
            by_spectrum: [x1, x2],
            weight: lanewise!(|i| weight[i] * of_cell[i]),
            gain: Column::ZERO,
        }
    }

    /// Multiplies each energy by its fraction. A beam that this brings to rest gives no weight.
    fn apply_spectrum(&self, points: &mut Points, fractions: &[Column; 2]) {
        for (beam, fraction) in fractions.iter().enumerate() {
            let (row, mass) = (Row::LIGHT_CONE[beam], self.masses[beam]);
            let least = max(
                LEAST_GAMMA * mass,
                LEAST_FRACTION * self.beams.energies[beam],
            );
            let (large, weight) = (&points[row], &points[Row::SpreadWeight]);
            [points[row], points[Row::SpreadWeight]] = columns!(|i| {
                let energy = 0.5 * (large[i] + mass * mass / large[i]) * fraction[i];
                [
                    light_cone(max(energy, least), mass),
                    if energy > least { weight[i] } else { 0.0 },
                ]
            });
        }
    }

    /// The sum of two beams of these masses that have kept the fractions x of their large
    /// light-cone components. What they lost is exactly massless.
    fn sum(points: &Points, x: [&Column; 2], [m, n]: [f64; 2]) -> [Column; 2] {
        let (first, second) = (&points[Row::LightCone1], &points[Row::LightCone2]);
        columns!(|i| [
            x[0][i] * first[i] + n * n / second[i],
            x[1][i] * second[i] + m * m / first[i],
        ])
    }

    /// Gives the points the √s and the boost of what the beams have kept.
    fn collide(&self, points: &mut Points) {
        let kept = Row::KEPT.map(|row| &points[row]);
        let [plus, minus] = match self.loss {
            // Until its photons are made, the hard process moves as the beams do.
            Loss::Yfs(_) => {
                let [plus, minus] = Self::sum(points, [&Column::splat(1.0); 2], self.masses);
                columns!(|i| [plus[i] * kept[0][i].sqrt(), minus[i] * kept[0][i].sqrt()])
            }
            _ => Self::sum(points, kept, self.leg_masses()),
        };
        [points[Row::SqrtS], points[Row::Boost]] =
            columns!(|i| [(plus[i] * minus[i]).sqrt(), (plus[i] / minus[i]).sqrt()]);
    }

    /// Takes energy off started points until they have this s. Where there is a choice, the share
    /// `sharing` of its logarithm comes off the first beam. This is for a probe: the points get no
    /// weight.
    pub fn lower_to(&self, points: &mut Points, s: &Column, sharing: &Column) {
        let only_beam = match self.loss {
            Loss::Yfs(_) => Some(0),
            Loss::OneBeam(beam, _) if self.spectrum.is_none() => Some(beam),
            Loss::Photons(own) if own.radiation.is_none() => own.only_source(),
            _ => None,
        };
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

    /// From the least value of τ s to the s of the beams.
    fn interval(&self, points: &Points) -> Interval {
        let (first, second) = (&points[Row::LightCone1], &points[Row::LightCone2]);
        // The masses of the incoming legs add to τ s, by at most this.
        let ([m, n], threshold) = (self.leg_masses(), self.threshold);
        let low = match self.loss {
            Loss::Photons(_) => max(threshold - (m * m + n * n), LEAST_EXCESS * threshold),
            _ => max(threshold - 2.0 * (m * m + n * n), 0.25 * threshold),
        };
        Interval {
            low: Column::splat(low),
            range: lanewise!(|i| max(first[i] * second[i] - low, TINY)),
        }
    }

    /// The γ of (1 - τ)^(γ-1), if radiation is what takes the energy.
    fn exponent(&self) -> Option<f64> {
        match self.loss {
            Loss::Collinear([first, second]) => Some(first.b + second.b),
            Loss::OneBeam(_, function) => Some(function.b),
            Loss::Yfs(yfs) => Some(yfs.gamma),
            Loss::Nothing | Loss::Photons(_) => None,
        }
    }

    /// Draws τ. `Flat` follows the beams themselves; another shape is that of the hard process's s.
    /// Beamstrahlung alone takes no shape.
    pub fn draw_loss(&self, points: &mut Points, shape: Shape, u: &Column) {
        points[Row::LogLoss] = match (self.exponent(), self.loss) {
            (Some(gamma), _) => radiation::draw(gamma, &self.interval(points), shape, u),
            (None, Loss::Photons(_)) => photons::draw(&self.interval(points), shape, u),
            (None, _) => *u,
        };
    }

    /// The inverse of [`Self::draw_loss`], and its density.
    pub fn loss_density(&self, points: &Points, shape: Shape) -> [Column; 2] {
        let drawn = &points[Row::LogLoss];
        match (self.exponent(), self.loss) {
            (Some(gamma), _) => radiation::density(gamma, &self.interval(points), shape, drawn),
            (None, Loss::Photons(_)) => photons::density(&self.interval(points), shape, drawn),
            (None, _) => [*drawn, Column::splat(1.0)],
        }
    }

    /// Shares the loss between the beams, and gives the points their energy and weight.
    pub fn share_loss(&self, points: &mut Points, u: &Column) {
        let (interval, drawn) = (self.interval(points), points[Row::LogLoss]);
        let radiated = || Radiated::new(self.exponent().unwrap_or(1.0), &interval, &drawn);
        match self.loss {
            Loss::Nothing => {}
            Loss::Collinear(functions) => collinear::share(functions, &radiated(), u, points),
            Loss::OneBeam(beam, own) => collinear::take_all(beam, own, &radiated(), points),
            Loss::Yfs(yfs) => yfs.weigh(&radiated(), points),
            Loss::Photons(photons) => photons.share(&interval, u, points),
        }
        points[Row::Sharing] = *u;
        self.collide(points);
    }

    /// Makes the photons or leptons that the hard process recoils against, and completes the weight
    /// and the boost of the points. Gives the lanes in which there was room for them.
    pub fn emit(&self, points: &mut Points, uniform: &mut impl FnMut() -> Column) -> Mask {
        let whole = Column::splat(1.0);
        let (recoil, room) = match self.loss {
            Loss::Yfs(yfs) => {
                let [plus, minus] = Self::sum(points, [&whole; 2], self.masses);
                (
                    yfs.emit(&LightCone::along_z(plus, minus), points, uniform),
                    Mask::MAX,
                )
            }
            Loss::Photons(photons) => {
                let kept = [0, 1].map(|beam| match photons.beams[beam].scatters {
                    true => &whole,
                    false => &points[Row::KEPT[beam]],
                });
                let [plus, minus] = Self::sum(points, kept, self.masses);
                photons.scatter(&LightCone::along_z(plus, minus), points, uniform)
            }
            _ => return Mask::MAX,
        };
        recoil.store(points);
        room & points[Row::Luminosity].between(0.0, f64::INFINITY)
    }
}
