//! Divides what the cuts pass into regions that are integrated each by itself.
//!
//! One sampler follows the bulk of a cross section, and can miss a small part that lies elsewhere,
//! with no sign of that in its error. The cuts show two kinds of such parts:
//!
//! - A thin window that not every point must meet, as under an `or`. By itself it narrows the
//!   phase space, and is trained until points are found in it.
//! - Where the beams radiate, a recoil mass is that of the other legs together with the photons.
//!   It passes a lower limit either by those legs alone, or by a hard photon beside a lighter system.

use super::cast::Cast;
use super::function::{Dimension, Function};
use super::instance::Instance;
use super::predicate::{Comparison, Predicate};

/// A window is thin below this share of its larger limit; one in a pure number also below this.
const THIN_SHARE: f64 = 0.1;
const THIN_NUMBER: f64 = 0.01;
/// More thin windows than this are no small part each, and stay together.
const MOST_WINDOWS: usize = 16;

pub fn is_thin(function: Function, low: f64, high: f64) -> bool {
    let is_number = function.dimension() == Dimension::Number;
    high - low < THIN_SHARE * low.abs().max(high.abs()) || (is_number && high - low < THIN_NUMBER)
}

/// They do not overlap, and together pass what the cuts do. There is at least one.
pub fn regions(cuts: &Predicate, cast: &Cast) -> Vec<Predicate> {
    let mut regions = by_thin_windows(cuts);
    if let Some(heavy) = heavy_recoil(cuts, cast) {
        let sides = [heavy.clone(), heavy.negated()];
        let halves = |region: Predicate| {
            sides
                .clone()
                .map(|side| Predicate::all(vec![region.clone(), side]))
        };
        regions = regions.into_iter().flat_map(halves).collect();
    }
    regions
}

fn by_thin_windows(cuts: &Predicate) -> Vec<Predicate> {
    let mut windows = Vec::new();
    let rest = without_thin_branches(cuts, &[], &mut windows);
    if !(1..=MOST_WINDOWS).contains(&windows.len()) {
        return vec![cuts.clone()];
    }
    // Each region lies outside the windows before it.
    let (mut regions, mut outside) = (Vec::new(), Vec::new());
    for window in windows {
        regions.push(Predicate::all(
            [&outside[..], &[cuts.clone(), window.clone()]].concat(),
        ));
        outside.push(window.negated());
    }
    if rest.constant() != Some(false) {
        outside.push(rest);
        regions.push(Predicate::all(outside));
    }
    regions
}

/// The predicate as it is outside the thin windows of its branches, which are added to `windows`.
/// The comparisons that are `given` hold wherever it matters.
fn without_thin_branches(
    predicate: &Predicate,
    given: &[&Comparison],
    windows: &mut Vec<Predicate>,
) -> Predicate {
    let given: Vec<&Comparison> = given.iter().copied().chain(predicate.required()).collect();
    let mut reduced = |part: &Predicate| match part {
        Predicate::AtLeast { count, parts } => {
            let branch = |branch: &Predicate| match thin_window(branch, &given) {
                Some(window) => {
                    if !windows.contains(&window) {
                        windows.push(window);
                    }
                    Predicate::NEVER
                }
                None => without_thin_branches(branch, &given, windows),
            };
            Predicate::at_least(*count, parts.iter().map(branch).collect())
        }
        Predicate::Compare(_) => part.clone(),
    };
    Predicate::all(predicate.conjuncts().iter().map(&mut reduced).collect())
}

/// One of its two limits may be among those that are given.
fn thin_window(branch: &Predicate, given: &[&Comparison]) -> Option<Predicate> {
    let others = || branch.required().chain(given.iter().copied());
    let pairs = branch
        .required()
        .flat_map(|own| others().map(move |other| [own, other]));
    let is_window = |[lower, upper]: &[&Comparison; 2]| {
        let ([low, _], [_, high]) = (lower.range(), upper.range());
        // Arithmetic may give a pure number, as a cosine does.
        let function = lower
            .instance()
            .map_or(Function::CosTheta, |own| own.function);
        lower.value == upper.value && low < high && is_thin(function, low, high)
    };
    let window = pairs.flat_map(|[a, b]| [[a, b], [b, a]]).find(is_window)?;
    Some(Predicate::all(
        window.map(|limit| Predicate::Compare(limit.clone())).into(),
    ))
}

/// That the legs beside a recoiling system meet its lower limit by themselves.
fn heavy_recoil(cuts: &Predicate, cast: &Cast) -> Option<Predicate> {
    let all = cast.description.final_legs();
    cuts.required().find_map(|limit| {
        let (instance, [low, _]) = (limit.instance()?, limit.range());
        let rest = all
            ^ instance.arguments[0]
                .plain()
                .filter(|legs| legs & !all == 0)?;
        let is_lower_limit = instance.function == Function::Recoil && low > 0.0;
        (is_lower_limit && cast.beam_photons > 0 && rest.count_ones() > 1).then(|| {
            let mass = Instance::of_sum(Function::Mass, rest);
            Predicate::Compare(Comparison::above(mass, low))
        })
    })
}
