//! Deals the decays of a line out to the products of a stage.

use super::stage::{Branch, Stage, identities};
use crate::model::Model;
use std::collections::BTreeSet;
use std::rc::Rc;

/// The subprocesses of one decay.
pub type Ways<'a> = Vec<Rc<Stage<'a>>>;

/// For one particle, those of each decay of the line. One that does not name the particle has nothing.
pub type Decays<'a> = Vec<Option<Ways<'a>>>;

/// For each product, the decays that it can have. One that does not decay has nothing.
pub type Choices<'a> = Vec<Option<Ways<'a>>>;

fn pooled<'a>(decays: &Decays<'a>) -> Ways<'a> {
    decays.iter().flatten().flatten().cloned().collect()
}

/// n decays for n identical particles go one to each. With any other number, each of those particles can
/// have each of the decays. `decays` is by particle.
pub fn by_particle<'a>(products: &[Branch], decays: &[Decays<'a>]) -> Choices<'a> {
    let choices = |(at, branch): (usize, &Branch)| {
        let count = |among: &[Branch]| {
            among
                .iter()
                .filter(|other| other.particle == branch.particle)
                .count()
        };
        let own = Vec::from_iter(decays[branch.particle].iter().flatten());
        match own.len() {
            0 => None,
            given if given == count(products) => Some(own[count(&products[..at])].clone()),
            _ => Some(pooled(&decays[branch.particle])),
        }
    };
    products.iter().enumerate().map(choices).collect()
}

/// MadGraph counts all decays and all products that decay. If there are as many of each, they go one to
/// each: in their order, or by particle where each decay has one parent. Else each product can have any.
pub fn as_madgraph<'a>(products: &[Branch], decays: &[Decays<'a>]) -> Choices<'a> {
    let has = |own: &Decays, decay: usize| own[decay].as_ref().is_some_and(|ways| !ways.is_empty());
    let parents = |decay: usize| decays.iter().filter(|own| has(own, decay)).count();
    let used = Vec::from_iter((0..decays[0].len()).filter(|decay| parents(*decay) > 0));

    let of_product = |at: usize| &decays[products[at].particle];
    let any = |at: usize| Some(pooled(of_product(at))).filter(|ways| !ways.is_empty());
    let mut choices: Choices = (0..products.len()).map(any).collect();
    let decaying = Vec::from_iter((0..products.len()).filter(|at| choices[*at].is_some()));
    if decaying.len() != used.len() {
        return choices;
    }
    let in_order = decaying.iter().copied().zip(used.iter().copied());
    if in_order
        .clone()
        .all(|(at, decay)| has(of_product(at), decay))
    {
        in_order.for_each(|(at, decay)| choices[at].clone_from(&of_product(at)[decay]));
    } else if used.iter().all(|decay| parents(*decay) == 1) {
        return by_particle(products, decays);
    }
    choices
}

/// Each distinct way to give these products their decays, unless there are more than `limit`.
pub fn ways<'a>(
    products: &[Branch<'a>],
    choices: &Choices<'a>,
    limit: usize,
) -> Option<Vec<Vec<Branch<'a>>>> {
    let mut ways = vec![products.to_vec()];
    for (at, decays) in choices.iter().enumerate() {
        let Some(decays) = decays else { continue };
        let (mut longer, mut seen) = (Vec::new(), BTreeSet::new());
        for (way, decay) in ways
            .iter()
            .flat_map(|way| decays.iter().map(move |decay| (way, decay)))
        {
            let mut way = way.clone();
            way[at].decay = Some(decay.clone());
            longer.extend(seen.insert(identities(&way, &|id| id)).then_some(way));
            if longer.len() > limit {
                return None;
            }
        }
        ways = longer;
    }
    Some(ways)
}

/// Identical particles must have the same helicities or none in common. Else some states would count twice.
///
/// The exception is a pair that decays. Different decays tell the two apart. With the same decays, the
/// polarisation is that of one of the two at random, so that `z{0} z` and `z{T} z` add up to `z z`.
pub fn settle_polarisations(
    model: &Model,
    stage: &mut Stage,
    choices: &Choices,
) -> Result<(), String> {
    let products = &stage.products;
    let pairs =
        (0..products.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    for pair in pairs {
        let [a, b] = pair.map(|at| &products[at]);
        let overlap = a
            .polarisation
            .zip(b.polarisation)
            .is_none_or(|(a, b)| a.overlaps(b));
        if a.particle != b.particle || a.polarisation == b.polarisation || !overlap {
            continue;
        }
        let name = &model[a.particle].name;
        let is_pair = products
            .iter()
            .filter(|own| own.particle == a.particle)
            .count()
            == 2;
        let decays = |at: usize| {
            Some(BTreeSet::from_iter(
                choices[at].as_ref()?.iter().map(Rc::as_ptr),
            ))
        };
        match pair.map(decays) {
            [Some(first), Some(second)] if is_pair && first.is_disjoint(&second) => {}
            [Some(first), Some(second)] if is_pair && first == second => {
                stage.repeats *= 2;
                stage.notes.push(format!(
                    "the two `{name}` have the same decays, so each polarisation is that of one of them at random: \
                     a state in which only one fits it counts half"
                ));
            }
            _ => {
                return Err(format!(
                    "the polarisations of two `{name}` overlap; give both the same, or two with no helicity in common"
                ));
            }
        }
    }
    Ok(())
}
