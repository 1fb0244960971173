//! Chooses which legs to loop over, and where to close the diagrams.
//!
//! Code that outgrows the second-level cache waits for its own instructions. So a large kernel has
//! the code for one state of some legs, and runs it once for each. The loops nest: a current without
//! the innermost leg is kept from pass to pass, but one with that leg alone is computed anew for
//! each state of the outer ones. Therefore no more legs are looped than must be.
//!
//! Closing each diagram at its centre keeps the currents small. Closing all on one external leg
//! makes larger currents, but leaves a single product for each amplitude, and that with a sparse
//! wave function. Which is shorter shows only in the finished graph, so the choices are tried.

use crate::currents::{Current, Recursion};
use crate::diagrams::{FIRST_FINAL, Legs, members};
use crate::lower::{Lowered, Plan, lower};
use crate::model::Spin;
use crate::process::Process;
use crate::schedule::Live;
use std::collections::BTreeMap;

/// The nodes that further attempts may build. Work is counted and not timed, so that builds are
/// reproducible.
const BUDGET: usize = 1_000_000;
/// The same for all kernels of a line with hadrons together, of which there can be a hundred.
const BUDGET_WITH_HADRONS: usize = 2_000_000;
/// A kernel with more nodes wants a loop. At 9 bytes each they fill most of a cache of 1 MB.
const CACHED_NODES: f64 = 80_000.0;
/// With no leg left to loop over, a process is refused past this many nodes, within seconds.
const MAX_NODES: usize = 6_000_000;

/// From so many nodes on, the search takes a noticeable time, and nearly all nodes are operations.
const LARGE_NODES: usize = 10_000;

/// In place of [`CACHED_NODES`], for a kernel with mixed spins. Its passes are sampled, and one of this size costs less than its phase space.
const SAMPLED_NODES: f64 = 30_000.0;
/// Its attempts have this share of the budget, since each is that much smaller.
const SAMPLED_BUDGET: usize = 8;

/// The currents of a process, closed on a leg or else at the centres of its diagrams.
pub type Closing<'a> = &'a dyn Fn(Option<usize>) -> Result<Recursion<'a>, String>;

/// For a process whose line has so many `kernels`.
pub fn budget(process: &Process, kernels: usize) -> usize {
    match process.settings.hadron_beams {
        true => BUDGET.min(BUDGET_WITH_HADRONS / kernels),
        false => BUDGET,
    }
}

/// The exact kernel. `progress` hears the share of the attempts that is done.
pub fn shortest(
    process: &Process,
    closing: Closing,
    budget: usize,
    progress: &dyn Fn(f64),
) -> syn::Result<Lowered> {
    let centred = centred(process, closing, None)?;
    Ok(best_closing(process, closing, centred, budget, progress))
}

/// The kernel that integration samples.
pub fn with_mixed_spins(
    process: &Process,
    closing: Closing,
    budget: usize,
) -> syn::Result<Lowered> {
    let centred = centred(process, closing, Some(mixable(process)))?;
    Ok(best_closing(
        process,
        closing,
        centred,
        budget / SAMPLED_BUDGET,
        &|_| {},
    ))
}

/// The vertices of the currents, each counted for all its spin states, and the states of the leg that closes them.
/// Two legs that agree in this, as the two ends of a fermion line mostly do, give kernels of nearly the same length.
fn size(process: &Process, recursion: &Recursion, root: usize) -> [usize; 2] {
    let states = |leg: usize| process.model[process.outgoing[leg]].states();
    let of_current = |current: &Current| {
        current.fusions.len() * members(current.line.legs).map(states).product::<usize>()
    };
    [
        recursion.currents.iter().map(of_current).sum(),
        states(root),
    ]
}

fn best_closing(
    process: &Process,
    closing: Closing,
    (mut best, plan): (Lowered, Plan),
    budget: usize,
    progress: &dyn Fn(f64),
) -> Lowered {
    // Closed on one of its own legs, a forward pair would have no current, and a loop no body.
    let forward = process.forward_pairs().into_iter();
    let barred = forward.fold(plan.looped | best.mixed, |all, pair| all | pair);
    let legs = (FIRST_FINAL..process.outgoing.end())
        .chain(0..FIRST_FINAL)
        .filter(|leg| (process.externals().all() & !barred) >> leg & 1 == 1);
    let roots: Vec<usize> = legs.take(budget / best.graph.nodes.len()).collect();
    let is_large = best.graph.nodes.len() > LARGE_NODES;
    let (mut least, mut tried) = (None, Vec::new());
    for (done, root) in (1_u32..).zip(&roots) {
        progress(f64::from(done) / (1 + roots.len()) as f64);
        let Ok(recursion) = closing(Some(*root)) else {
            continue;
        };
        let size = size(process, &recursion, *root);
        if is_large && tried.contains(&size) {
            continue;
        }
        tried.push(size);
        let nodes = best.graph.nodes.len();
        let max_nodes = nodes + if is_large { nodes / 8 } else { nodes };
        let Some(other) = lower(process, &recursion, Plan { max_nodes, ..plan }) else {
            continue;
        };
        let own = Live::new(&other).operations();
        if own < *least.get_or_insert_with(|| Live::new(&best).operations()) {
            (best, least) = (other, Some(own));
        }
    }
    best
}

fn centred(
    process: &Process,
    closing: Closing,
    mixed: Option<Legs>,
) -> syn::Result<(Lowered, Plan)> {
    let lowered = closing(None).and_then(|recursion| fewest_loops(process, &recursion, mixed));
    lowered.map_err(|message| syn::Error::new(process.name.span(), message))
}

/// The diagrams closed at their centres, and the legs that they must loop over to fit the cache.
fn fewest_loops(
    process: &Process,
    recursion: &Recursion,
    mixed: Option<Legs>,
) -> Result<(Lowered, Plan), String> {
    let plan = |looped, max_nodes| Plan {
        looped,
        mixed,
        max_nodes,
    };
    let usual_nodes = if mixed.is_some() {
        SAMPLED_NODES
    } else {
        CACHED_NODES
    };
    let mut legs = loopable(process);
    // With both ends of a light fermion's line in mixtures, its two chiralities would interfere.
    legs.retain(|leg| mixed.is_none() || !process.model[process.outgoing[*leg]].is_light_fermion());
    let mut looped = 0;
    let mut passes = 1.0_f64;
    for next in legs {
        // Each further loop repeats more work, so more code is borne before it is forced.
        let max_nodes = (usual_nodes * passes.sqrt().sqrt()) as usize;
        let attempt = |looped| lower(process, recursion, plan(looped, max_nodes));
        let with_next = looped | 1 << next;
        if let Some(bearable) = attempt(looped) {
            return Ok(match worthwhile(&bearable, || attempt(with_next)) {
                Some(further) => (further, plan(with_next, max_nodes)),
                None => (bearable, plan(looped, max_nodes)),
            });
        }
        looped = with_next;
        passes *= process.model[process.outgoing[next]].states() as f64;
    }
    let plan = plan(looped, MAX_NODES);
    let lowered = lower(process, recursion, plan).ok_or_else(|| {
        format!(
            "this process needs more than the limit of {MAX_NODES} operations; \
             `massless` and `without` save many"
        )
    })?;
    Ok((lowered, plan))
}

fn has_all_states(process: &Process, leg: usize) -> bool {
    process.polarisations[leg].is_none() && process.ward != Some(leg)
}

/// At most one end of each line of a light fermion, and as many as that allows: among the quarks and in each family of
/// leptons, either the particles or the antiparticles.
fn mixable(process: &Process) -> Legs {
    let particle = |leg: usize| &process.model[process.outgoing[leg]];
    let legs = members(process.externals().all())
        .filter(|leg| particle(*leg).is_light_fermion() && has_all_states(process, *leg));
    let mut sides: BTreeMap<i32, [Legs; 2]> = BTreeMap::new();
    for leg in legs {
        let pdg = particle(leg).pdg;
        let family = if particle(leg).colour == 1 {
            pdg.abs()
        } else {
            0
        };
        sides.entry(family).or_default()[usize::from(pdg > 0)] |= 1 << leg;
    }
    let larger = |sides: [Legs; 2]| sides.into_iter().max_by_key(|legs| legs.count_ones());
    sides.into_values().filter_map(larger).sum()
}

/// The kernel with one more loop, if that gains more in rate than it adds in operations. Just past
/// the size of the cache, the time of an operation grows about as the root of the size.
fn worthwhile(kernel: &Lowered, further: impl Fn() -> Option<Lowered>) -> Option<Lowered> {
    let slowness = (kernel.graph.nodes.len() as f64 / CACHED_NODES).sqrt();
    if slowness <= 1.0 {
        return None;
    }
    let operations = |lowered: &Lowered| Live::new(lowered).operations() as f64;
    further().filter(|further| operations(further) < slowness * operations(kernel))
}

/// The final legs that may be looped, the cheapest first. A loop cannot skip what is zero in one
/// state only: little of a vector, some of a massive spinor, and half of a massless one.
fn loopable(process: &Process) -> Vec<usize> {
    let particle = |leg: usize| &process.model[process.outgoing[leg]];
    let is_dense = |leg: &usize| match particle(*leg).spin {
        Spin::Scalar => false,
        Spin::Fermion => particle(*leg).massive,
        Spin::Vector | Spin::Tensor => true,
    };
    let finals = (FIRST_FINAL..process.outgoing.end()).rev();
    let mut legs: Vec<usize> = finals
        .filter(|leg| has_all_states(process, *leg))
        .filter(is_dense)
        .collect();
    legs.sort_by_key(|leg| !particle(*leg).spin.is_polarised_boson());
    legs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::currents::recursion;
    use crate::process::of_line;

    #[test]
    fn only_a_large_kernel_loops_and_first_over_its_vectors() {
        let looped = |line: &str| {
            let process = of_line(line);
            centred(&process, &|root| recursion(&process, root), None)
                .unwrap()
                .1
                .looped
        };
        assert_eq!(looped("e+ e- > u d~ mu- vm~ a / h"), 0);
        assert_eq!(looped("e+ e- > u d~ mu- vm~ a a / h"), 1 << 7);
    }

    #[test]
    fn a_kernel_that_outgrows_its_plan_is_never_cut_short() {
        let process = of_line("w+{R} w-{L} > t t~");
        for root in [None, Some(2), Some(3)] {
            let recursion = recursion(&process, root).unwrap();
            let operations = |max_nodes| {
                let plan = Plan {
                    looped: 0,
                    mixed: None,
                    max_nodes,
                };
                lower(&process, &recursion, plan).map(|own| Live::new(&own).operations())
            };
            let whole = operations(MAX_NODES).unwrap();
            assert_eq!(operations(0), None);
            assert!(
                (0..1000)
                    .step_by(20)
                    .filter_map(operations)
                    .all(|own| own == whole)
            );
        }
    }

    #[test]
    fn one_end_of_each_light_line_is_mixed() {
        // The incoming positron counts as an outgoing electron.
        assert_eq!(mixable(&of_line("e+ e- > u d~ mu- vm~ a")), 0b1_0101);
        assert_eq!(mixable(&of_line("e+ e- > mu+ vm t~ b")), 0b10_0101);
        assert_eq!(mixable(&of_line("g g > t t~")), 0);
    }

    #[test]
    fn the_search_beats_the_centres_where_a_leg_closes_better() {
        let process = of_line("e+ e- > u d~ mu- vm~ / h");
        let closing = |root| recursion(&process, root);
        let (centred, _) = centred(&process, &closing, None).unwrap();
        let best = shortest(&process, &closing, BUDGET, &|_| {}).unwrap();
        assert!(Live::new(&best).operations() < Live::new(&centred).operations());
    }
}
