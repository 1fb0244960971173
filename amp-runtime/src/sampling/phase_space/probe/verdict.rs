//! Decides from a probe's points whether the cuts keep a singularity away.
//!
//! That no point at the singularity passes is not enough, since a narrow cut passes none anywhere. Some comparisons
//! must together pass many points away from it and none at it. Each branch of an `or` must show that by itself, so a
//! narrow branch cannot hide behind a wide one. What cannot be shown counts as divergent.

use crate::analysis::expression::{Comparison, Predicate, View};
use crate::lanes::{Column, Mask, lanes};

/// This many points must pass away from the singularity.
const EVIDENCE: u32 = 100;
/// This many points must lie at it.
const LEAST_SINGULAR: u32 = 1000;
/// The most combinations of branches that are looked at.
const MAX_STEPS: u32 = 2000;

/// A set of points, column by column.
type Subset = Vec<Mask>;

fn size(subset: &[Mask]) -> u32 {
    subset.iter().map(|mask| mask.count_ones()).sum()
}

fn intersection(a: &[Mask], b: &[Mask]) -> Subset {
    a.iter().zip(b).map(|(a, b)| a & b).collect()
}

/// A predicate with the points that pass each of its comparisons.
enum Node {
    Passing(Subset),
    AtLeast { count: usize, parts: Vec<Node> },
}

/// The columns at the singularity come first.
pub struct Sample<'a> {
    predicate: &'a Predicate,
    /// For each comparison of the predicate, in order.
    margins: Vec<(&'a Comparison, Vec<Column>)>,
    valid: Subset,
    passing: Subset,
    distances: Vec<Column>,
    singular_columns: usize,
}

fn comparisons(predicate: &Predicate) -> Vec<&Comparison> {
    match predicate {
        Predicate::Compare(comparison) => vec![comparison],
        Predicate::AtLeast { parts, .. } => parts.iter().flat_map(comparisons).collect(),
    }
}

impl<'a> Sample<'a> {
    pub fn new(predicate: &'a Predicate) -> Self {
        let comparisons = comparisons(predicate).into_iter();
        Self {
            predicate,
            margins: comparisons.map(|one| (one, Vec::new())).collect(),
            valid: Vec::new(),
            passing: Vec::new(),
            distances: Vec::new(),
            singular_columns: 0,
        }
    }

    pub fn add(&mut self, view: &View, valid: Mask, distances: Column, is_singular: bool) {
        for (comparison, margins) in &mut self.margins {
            margins.push(comparison.margin(view));
        }
        self.valid.push(valid);
        self.passing.push(valid & self.predicate.passing(view));
        self.distances.push(distances);
        self.singular_columns += usize::from(is_singular);
    }

    /// About how close a passing point comes to the singularity, if the cuts keep it away.
    pub fn least_distance(&self) -> Option<f64> {
        if self.singular(&self.valid) < LEAST_SINGULAR {
            return None;
        }
        let mut subsets = self.margins.iter().map(|(_, own)| self.widened(own));
        let root = Self::node(self.predicate, &mut subsets);
        let distance = self.prove(Vec::new(), vec![&root], &mut 0)?;
        let of_all_cuts = self.kept_away(&self.passing).unwrap_or(0.0);
        Some(distance.max(of_all_cuts))
    }

    fn node(predicate: &Predicate, subsets: &mut impl Iterator<Item = Subset>) -> Node {
        match predicate {
            Predicate::Compare(_) => Node::Passing(subsets.next().unwrap_or_default()),
            Predicate::AtLeast { count, parts } => Node::AtLeast {
                count: *count,
                parts: parts.iter().map(|part| Self::node(part, subsets)).collect(),
            },
        }
    }

    /// The points that pass a comparison, with its limit loosened where it passes too few to judge by.
    /// What the looser one keeps away, the real one does too.
    fn widened(&self, margins: &[Column]) -> Subset {
        let columns = || margins.iter().zip(&self.valid);
        let mut values: Vec<f64> = columns()
            .flat_map(|(margin, valid)| lanes(*valid).map(|i| margin[i]))
            .filter(|margin| !margin.is_nan())
            .collect();
        let mut limit = 0.0;
        if values.len() > EVIDENCE as usize {
            let descending = |a: &f64, b: &f64| b.total_cmp(a);
            let (_, last, _) = values.select_nth_unstable_by(EVIDENCE as usize, descending);
            limit = last.clamp(f64::MIN, 0.0);
        }
        columns()
            .map(|(margin, valid)| valid & !Self::below(margin, limit))
            .collect()
    }

    fn below(margin: &Column, limit: f64) -> Mask {
        (margin.iter().enumerate())
            .fold(0, |mask, (i, value)| mask | Mask::from(*value < limit) << i)
    }

    fn singular(&self, subset: &[Mask]) -> u32 {
        size(&subset[..self.singular_columns])
    }

    /// The least distance within a subset, if it is large enough to count and has no point at the singularity.
    fn kept_away(&self, subset: &[Mask]) -> Option<f64> {
        let columns = self.distances.iter().zip(subset);
        let distances = columns.flat_map(|(distances, mask)| lanes(*mask).map(|i| distances[i]));
        (self.singular(subset) == 0 && size(subset) >= EVIDENCE)
            .then(|| distances.fold(f64::INFINITY, f64::min))
    }

    /// The same for comparisons that all hold. They are taken in turn, first those that thin out the singular points
    /// the most, and none that would leave too few points to judge by.
    fn kept_away_by_some(&self, comparisons: &[&Subset]) -> Option<f64> {
        let singular_share =
            |subset: &Subset| f64::from(self.singular(subset)) / f64::from(size(subset));
        let mut passing = self.valid.clone();
        while self.singular(&passing) > 0 {
            passing = comparisons
                .iter()
                .map(|own| intersection(&passing, own))
                .filter(|next| size(next) >= EVIDENCE)
                .filter(|next| self.singular(next) < self.singular(&passing))
                .min_by(|a, b| singular_share(a).total_cmp(&singular_share(b)))?;
        }
        self.kept_away(&passing)
    }

    /// The least distance of the points that meet all of `given` and of `pending`, if that can be shown to be one.
    fn prove<'n>(
        &self,
        mut given: Vec<&'n Subset>,
        mut pending: Vec<&'n Node>,
        steps: &mut u32,
    ) -> Option<f64> {
        *steps += 1;
        if *steps > MAX_STEPS {
            return None;
        }
        let mut choices = Vec::new();
        while let Some(node) = pending.pop() {
            match node {
                Node::Passing(subset) => given.push(subset),
                Node::AtLeast { count, parts } if *count == parts.len() => pending.extend(parts),
                Node::AtLeast { count, parts } => choices.push((node, *count, parts)),
            }
        }
        if let Some(distance) = self.kept_away_by_some(&given) {
            return Some(distance);
        }
        // Each choice by itself, and only then the first one together with all others.
        let alone = choices.iter().map(|choice| (*choice, &choices[..0]));
        let together = choices
            .split_first()
            .filter(|(_, others)| !others.is_empty());
        let attempts = alone.chain(together.map(|(first, others)| (*first, others)));
        for ((_, count, parts), others) in attempts {
            // A point meets `count` parts, so it is as far away as the farthest of those keeps it.
            let mut distances = Vec::new();
            let mut unproven = 0;
            for part in parts {
                let pending = others.iter().map(|(node, ..)| *node).chain([part]);
                match self.prove(given.clone(), pending.collect(), steps) {
                    Some(distance) => distances.push(distance),
                    None => unproven += 1,
                }
                if unproven == count {
                    break;
                }
            }
            if unproven < count {
                distances.sort_by(f64::total_cmp);
                return distances.get(count - 1 - unproven).copied();
            }
        }
        None
    }
}
