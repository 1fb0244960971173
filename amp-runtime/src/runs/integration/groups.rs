//! Sorts the terms of a set-up into the groups that are integrated as one.

use super::scales::Scales;
use super::selector::Selector;
use super::weight::{Weight, physics_of, with_all_diagrams};
use crate::analysis::expression::Cast;
use crate::error::Result;
use crate::physics::group::{Group, Member};
use crate::physics::kernel::Kernels;
use crate::physics::process::describe;
use crate::runs::setup::{Setup, Term};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Whether the incoming legs are drawn from densities, and so may differ from term to term.
pub fn has_partons(setup: &Setup) -> bool {
    let first = setup
        .terms
        .first()
        .and_then(|term| describe(term.process()).ok());
    first.is_some_and(|own| setup.beams.has_partons(&own) || own.source.hadrons != [None; 2])
}

/// In the order of their first terms. `casts` has that of each term.
pub fn groups(setup: &Setup, casts: &[Cast]) -> Result<Vec<Group>> {
    let member = |term: usize| Member {
        term,
        description: casts[term].description.clone(),
    };
    if !has_partons(setup) {
        return Ok(Vec::from_iter(
            (0..casts.len()).map(|term| Group::new(vec![member(term)])),
        ));
    }
    let mut groups: Vec<Vec<Member>> = Vec::new();
    // Only terms with the same kernel can be equal, and a kernel has few groups.
    let mut by_kernel: BTreeMap<*const Kernels, Vec<(Summand, usize)>> = BTreeMap::new();
    for (at, term) in setup.terms.iter().enumerate() {
        let summand = Summand::new(setup, *term, casts[at].clone())?;
        let kernels = &summand.weight.evaluator.physics.loaded.kernels;
        let known = by_kernel.entry(Arc::as_ptr(kernels)).or_default();
        match known.iter().find(|(other, _)| other.equals(&summand)) {
            Some((_, group)) => groups[*group].push(member(at)),
            None => {
                known.push((summand, groups.len()));
                groups.push(vec![member(at)]);
            }
        }
    }
    Ok(groups.into_iter().map(Group::new).collect())
}

/// What a term counts at a point, but for its luminosity.
struct Summand {
    selector: Selector,
    weight: Weight,
    others: Vec<Weight>,
    scales: Option<Scales>,
}

impl Summand {
    fn new(setup: &Setup, term: Term, cast: Cast) -> Result<Self> {
        let physics = physics_of(setup, term, &setup.parameters)?;
        let selector = Selector::new(setup, term, cast, &physics)?;
        let widened = with_all_diagrams(setup, &physics)?;
        let scales = Scales::new(setup, widened.as_ref().unwrap_or(&physics), &selector.view)?;
        let weight = Weight::new(setup, term, physics)?;
        let others = setup
            .other_weights
            .iter()
            .map(|named| weight.other(setup, term, named));
        let nearby = setup.expansion.iter().map(|own| {
            Weight::new(
                setup,
                term,
                physics_of(setup, term, &own.nearby(&setup.parameters)?)?,
            )
        });
        Ok(Self {
            scales,
            selector,
            others: others.chain(nearby).collect::<Result<_>>()?,
            weight,
        })
    }

    fn equals(&self, other: &Self) -> bool {
        let mut others = self.others.iter().zip(&other.others);
        self.weight.equals(&other.weight)
            && others.all(|(a, b)| a.equals(b))
            && self.selector.equals(&other.selector)
            && self.scales == other.scales
    }
}
