//! Chooses which subprocess of a group an event is, and finds its further weights.
//!
//! A pair of partons is drawn by its part in the luminosity, and then one of its subprocesses evenly. A further
//! weight is that of this subprocess alone.

use super::record::Event;
use crate::error::Result;
use crate::lanes::random::Stream;
use crate::lanes::{Column, lanewise};
use crate::physics::amplitude::Evaluator;
use crate::physics::amplitude::expansion::{Expander, Terms};
use crate::physics::group::{Group, Member};
use crate::runs::integration::varied::{self, Varied};
use crate::runs::integration::{Integrand, Luminosity};
use crate::runs::sample::Sample;
use crate::runs::setup::Setup;
use crate::sampling::phase_space::{Points, Row};
use std::sync::Arc;

#[derive(Clone)]
pub struct Flavours {
    group: Arc<Group>,
    luminosity: Option<Luminosity>,
    varied: Option<Varied>,
    expander: Option<Expander>,
    /// Other parameters can tell the members apart. These are the evaluators that differ,
    others: Vec<Evaluator>,
    /// with any luminosity of their own,
    other_luminosities: Vec<Option<Luminosity>>,
    /// and for each member the position of that for each further weight.
    others_of: Vec<Vec<usize>>,
}

/// What was drawn for a column of points.
pub struct Drawn {
    /// For each lane, by their positions in the group.
    pairs: Vec<usize>,
    members: Vec<usize>,
    /// Over the nominal weight, for each evaluator, each variation, and each term of an expansion.
    others: Vec<Column>,
    variations: Vec<Column>,
    terms: Vec<Column>,
    alpha_s: Option<Column>,
}

impl Flavours {
    pub fn new(setup: &Setup, sample: &Sample, integrand: &Integrand) -> Result<Self> {
        let (nominal, luminosity) = (&integrand.weight, integrand.luminosity.as_ref());
        varied::check(sample.variations, &nominal.evaluator)?;
        if let Some(expansion) = &setup.expansion {
            expansion.check_masses(
                integrand.physics(),
                "which an event cannot follow; let the particle decay in the line",
            )?;
        }
        let (mut others, mut others_of) = (Vec::<Evaluator>::new(), Vec::new());
        for member in &integrand.group.members {
            let mut positions = Vec::new();
            for named in &sample.other_weights {
                let own = nominal
                    .other(setup, setup.terms[member.term], named)?
                    .evaluator;
                let is_same = |known: &Evaluator| {
                    known.equals(&own)
                        && known.physics.factor_of_widths() == own.physics.factor_of_widths()
                };
                positions.push(others.iter().position(is_same).unwrap_or(others.len()));
                if positions.last() == Some(&others.len()) {
                    others.push(own);
                }
            }
            others_of.push(positions);
        }
        Ok(Self {
            group: integrand.group.clone(),
            luminosity: luminosity.cloned(),
            expander: integrand.expanded.as_ref().map(|own| own.expander.clone()),
            varied: Varied::new(&sample.varied, &nominal.evaluator, luminosity),
            other_luminosities: others
                .iter()
                .map(|other| luminosity?.of_other(other))
                .collect(),
            others,
            others_of,
        })
    }

    pub fn draw(&mut self, points: &Points, nominal: &mut Evaluator, stream: &mut Stream) -> Drawn {
        let (scales, square, count) = (
            &points[Row::Renormalisation],
            &points[Row::Square],
            points.len,
        );
        let (mut pairs, mut members) = (vec![0; count], vec![0; count]);
        if let Some(luminosity) = &mut self.luminosity {
            luminosity.evaluate(points);
            let [for_pair, for_member] = [stream.uniform(), stream.uniform()];
            for i in 0..count {
                // Of densities with both signs, those count that have the sign of their sum.
                let sign = luminosity.total[i].signum();
                pairs[i] = Stream::pick(
                    for_pair[i],
                    luminosity
                        .parts
                        .iter()
                        .map(|part| (sign * part[i]).max(0.0)),
                );
                let among = &self.group.pairs[pairs[i]].members;
                members[i] = among[(for_member[i] * among.len() as f64) as usize];
            }
        }
        let ratio = |(other, luminosity): (&mut Evaluator, &mut Option<Luminosity>)| {
            other.set_scales(scales, count);
            let own = other.squared_beside(nominal, points.momenta(), count);
            let Some((luminosity, nominal)) = luminosity.as_mut().zip(self.luminosity.as_ref())
            else {
                return lanewise!(|i| own[i] / square[i]);
            };
            luminosity.evaluate(points);
            let (ours, theirs) = (&luminosity.total, &nominal.total);
            lanewise!(|i| (own[i] * ours[i]) / (square[i] * theirs[i]))
        };
        Drawn {
            others: self
                .others
                .iter_mut()
                .zip(&mut self.other_luminosities)
                .map(ratio)
                .collect(),
            terms: self.terms(points),
            variations: self.variations(points, &pairs),
            alpha_s: nominal.alpha_s().map(|own| own.on(scales, count)),
            pairs,
            members,
        }
    }

    fn terms(&mut self, points: &Points) -> Vec<Column> {
        let (mut terms, nominal) = (Terms::default(), &points[Row::Square]);
        if let Some(expander) = &mut self.expander {
            expander.evaluate(
                points.momenta(),
                &points[Row::Renormalisation],
                points.len,
                &mut terms,
            );
        }
        let ratio = |own: &Column| lanewise!(|i| own[i] / nominal[i]);
        terms.columns.iter().skip(1).map(ratio).collect()
    }

    fn variations(&mut self, points: &Points, pairs: &[usize]) -> Vec<Column> {
        let Some(varied) = &mut self.varied else {
            return Vec::new();
        };
        varied.start(points);
        let count = varied.count();
        let ratio = |at: usize| {
            let (square, nominal) = (varied.square(at, points), &points[Row::Square]);
            let mut ratio = lanewise!(|i| square[i] / nominal[i]);
            if let Some((own, nominal)) =
                varied.luminosity(at, points).zip(self.luminosity.as_ref())
            {
                for (i, &pair) in pairs.iter().enumerate() {
                    ratio[i] *= own.parts[pair][i] / nominal.parts[pair][i];
                }
            }
            ratio
        };
        (0..count).map(ratio).collect()
    }

    /// Gives the squares of the spin configurations any densities that depend on them, at the points that
    /// were last drawn. Returns what has the sign of their sum, from the averaged `square`.
    pub fn weigh_spins(&self, squares: &mut [Column], square: &Column) -> Column {
        let luminosity = self.luminosity.as_ref();
        let Some((bosons, luminosity)) = luminosity.and_then(Luminosity::bosons).zip(luminosity)
        else {
            return *square;
        };
        bosons.weigh(squares);
        let total = &luminosity.total;
        lanewise!(|i| square[i] * total[i])
    }

    /// The subprocess of a lane.
    pub fn member(&self, drawn: &Drawn, i: usize) -> &Member {
        &self.group.members[drawn.members[i]]
    }

    /// The event of a lane, but for its particles.
    pub fn event(&self, drawn: &Drawn, points: &Points, i: usize) -> Event {
        let mut event = Event::new(
            self.member(drawn, i).term,
            points[Row::Weight][i],
            points[Row::SqrtS][i],
        );
        let others = self.others_of[drawn.members[i]]
            .iter()
            .map(|at| &drawn.others[*at]);
        event.other_weights = others
            .chain(&drawn.variations)
            .chain(&drawn.terms)
            .map(|ratio| event.weight * ratio[i])
            .collect();
        if let Some(alpha_s) = &drawn.alpha_s {
            event.renormalisation_scale = Some(points[Row::Renormalisation][i]);
            event.alpha_s = Some(alpha_s[i]);
        }
        if let Some(luminosity) = &self.luminosity {
            let [first, second] = Row::FACTORISATION.map(|row| points[row][i]);
            event.scale = first.max(second);
            event.x = Some(Row::KEPT.map(|row| points[row][i]));
            event.xf = Some(luminosity.densities(drawn.pairs[i], i));
        }
        event
    }
}
