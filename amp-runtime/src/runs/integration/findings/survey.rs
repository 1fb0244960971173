//! Averages over the cross section of a run, from a few more of its points.

use crate::lanes::Column;
use crate::lanes::random::{Purpose, Stream};
use crate::physics::parameters::Physics;
use crate::runs::integration::integrand::Integrand;
use crate::runs::integration::progress::Stage;
use crate::runs::integration::tally::Estimate;
use crate::runs::run::Run;
use crate::runs::setup::Setup;
use crate::sampling::phase_space::{Points, Row};
use std::collections::BTreeMap;

/// Of one term. More would resolve smaller effects, at the cost of that many points.
const POINTS: usize = 2048;
/// Several terms share about so many times that, by their cross sections; in a scan over parameters, once.
const SHARED: f64 = 3.0;
const LEAST_POINTS: usize = 128;
/// An effect counts only by what exceeds this many of its standard deviations.
const SIGNIFICANCE: f64 = 2.0;

/// The part of an estimate that is no fluctuation.
pub fn certain(Estimate { value, error }: Estimate) -> f64 {
    (value.abs() - SIGNIFICANCE * error)
        .max(0.0)
        .copysign(value)
}

/// A run that has measured its cross section.
pub struct Survey<'a> {
    pub setup: &'a Setup,
    pub run: &'a Run,
    pub integrands: &'a mut [Integrand],
    pub stage: &'a Stage,
    /// The points of each term that a mean has needed so far.
    pub drawn: BTreeMap<usize, Vec<Points>>,
}

impl Survey<'_> {
    /// Of the first term.
    pub fn physics(&self) -> &Physics {
        self.integrands[0].physics()
    }

    /// The cross section of one integrand, without the copies that it stands for.
    pub fn sigma_of(&self, term: usize) -> f64 {
        self.stage.share_of(self.integrands, term).value
    }

    /// That of all regions of the set-up's term at this position.
    pub fn sigma_of_origin(&self, origin: usize) -> f64 {
        self.stage.share_of_origin(self.integrands, origin).value
    }

    /// Of each process line, the integrand with the largest cross section.
    pub fn leaders(&self) -> Vec<&Integrand> {
        let mut terms: Vec<usize> = (0..self.integrands.len()).collect();
        terms.sort_by(|a, b| self.sigma_of(*b).abs().total_cmp(&self.sigma_of(*a).abs()));
        let mut leaders: Vec<&Integrand> = Vec::new();
        for integrand in terms.into_iter().map(|term| &self.integrands[term]) {
            if integrand.is_open() && leaders.iter().all(|known| known.line() != integrand.line()) {
                leaders.push(integrand);
            }
        }
        leaders
    }

    /// Draws points of one term with the run's sampler. They are the same for every seed.
    pub fn visit(&mut self, term: usize, count: usize, mut visitor: impl FnMut(&Points)) {
        let mut stream = Stream::new(0, Purpose::Training { term }, u64::MAX);
        let sampler = &self.stage.training[term].sampler;
        self.integrands[term].sample(sampler, &mut stream, count, |column| visitor(column.points));
    }

    /// Σ w f / Σ w, where `function` gives the f of a term, unless that is zero.
    pub fn mean<F: FnMut(&Points) -> Column>(
        &mut self,
        function: impl Fn(&Integrand) -> Option<F>,
    ) -> Estimate {
        let total = self.stage.estimate().value;
        let mut mean = Estimate::default();
        for term in 0..self.integrands.len() {
            let share = self.stage.estimate_of(term).value / total;
            let integrand = Some(&self.integrands[term]).filter(|_| share.is_normal());
            if let Some(function) = integrand.and_then(&function) {
                mean = mean.plus(self.mean_of_term(term, share.abs(), function).times(share));
            }
        }
        mean
    }

    fn mean_of_term(
        &mut self,
        term: usize,
        share: f64,
        mut function: impl FnMut(&Points) -> Column,
    ) -> Estimate {
        if !self.drawn.contains_key(&term) {
            // A scan asks the same at each of its points.
            let share = share
                * if self.setup.point.is_empty() {
                    SHARED
                } else {
                    1.0
                };
            let count = ((share * POINTS as f64) as usize).clamp(LEAST_POINTS, POINTS);
            let mut columns = Vec::new();
            self.visit(term, count, |points| columns.push(points.clone()));
            self.drawn.insert(term, columns);
        }
        let mut pairs: Vec<(f64, f64)> = Vec::new();
        for points in &self.drawn[&term] {
            let weights = points[Row::Weight].into_iter().take(points.len);
            pairs.extend(weights.zip(function(points).0));
        }
        pairs.retain(|(w, f)| (w * f).is_finite());
        let sum: f64 = pairs.iter().map(|(w, _)| w).sum();
        if sum == 0.0 {
            return Estimate::default();
        }
        let value = pairs.iter().map(|(w, f)| w * f).sum::<f64>() / sum;
        let squares: f64 = pairs.iter().map(|(w, f)| (w * (f - value)).powi(2)).sum();
        Estimate {
            value,
            error: squares.sqrt() / sum.abs(),
        }
    }
}
