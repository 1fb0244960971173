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

use crate::currents::{Recursion, improved_recursion, recursion};
use crate::diagrams::{FIRST_FINAL, Legs};
use crate::lower::{Lowered, Plan, lower};
use crate::model::Spin;
use crate::process::Process;
use crate::schedule::Live;

/// The nodes that further attempts may build. Work is counted and not timed, so that builds are
/// reproducible.
const BUDGET: usize = 1_000_000;
/// The same for all kernels of a line with hadrons together, of which there can be a hundred.
const BUDGET_WITH_HADRONS: usize = 2_000_000;
/// A kernel with more nodes wants a loop. At 9 bytes each they fill most of a cache of 1 MB.
const CACHED_NODES: f64 = 80_000.0;
/// With no leg left to loop over, a process is refused past this many nodes, within seconds.
const MAX_NODES: usize = 6_000_000;

/// For a process whose line has so many `kernels`. `progress` hears the share of the attempts that is done.
pub fn shortest(process: &Process, kernels: usize, progress: &dyn Fn(f64)) -> syn::Result<Lowered> {
    let (mut best, looped) = centred(process, recursion(process, None))?;
    let mut least = Live::new(&best).operations();

    // Closed on one of its own legs, a forward pair would have no current, and a loop no body.
    let forward = process.forward_pairs().into_iter();
    let barred = forward.fold(looped, |all, pair| all | pair);
    let legs = (FIRST_FINAL..process.outgoing.end())
        .chain(0..FIRST_FINAL)
        .filter(|leg| (process.externals().all() & !barred) >> leg & 1 == 1);
    let budget = match process.settings.hadron_beams {
        true => BUDGET.min(BUDGET_WITH_HADRONS / kernels),
        false => BUDGET,
    };
    let roots: Vec<usize> = legs.take(budget / best.graph.nodes.len()).collect();
    let plan = Plan {
        looped,
        max_nodes: 2 * best.graph.nodes.len(),
    };
    for (done, root) in (1_u32..).zip(&roots) {
        progress(f64::from(done) / (1 + roots.len()) as f64);
        let recursion = recursion(process, Some(*root)).ok();
        let Some(other) = recursion.and_then(|recursion| lower(process, &recursion, plan)) else {
            continue;
        };
        let own = Live::new(&other).operations();
        if own < least {
            (best, least) = (other, own);
        }
    }
    Ok(best)
}

/// The kernel with form factors. No other closing is tried, since a run at tree level compiles this
/// too, to say what the corrections would change.
pub fn improved(process: &Process) -> syn::Result<Lowered> {
    Ok(centred(process, improved_recursion(process))?.0)
}

fn centred(
    process: &Process,
    recursion: Result<Recursion, String>,
) -> syn::Result<(Lowered, Legs)> {
    let lowered = recursion.and_then(|recursion| fewest_loops(process, &recursion));
    lowered.map_err(|message| syn::Error::new(process.name.span(), message))
}

/// The diagrams closed at their centres, and the legs that they must loop over to fit the cache.
fn fewest_loops(process: &Process, recursion: &Recursion) -> Result<(Lowered, Legs), String> {
    let mut looped = 0;
    let mut passes = 1.0_f64;
    for next in loopable(process) {
        // Each further loop repeats more work, so more code is borne before it is forced.
        let max_nodes = (CACHED_NODES * passes.sqrt().sqrt()) as usize;
        let attempt = |looped| lower(process, recursion, Plan { looped, max_nodes });
        let with_next = looped | 1 << next;
        if let Some(bearable) = attempt(looped) {
            return Ok(match worthwhile(&bearable, || attempt(with_next)) {
                Some(further) => (further, with_next),
                None => (bearable, looped),
            });
        }
        looped = with_next;
        passes *= process.model[process.outgoing[next]].states() as f64;
    }
    let plan = Plan {
        looped,
        max_nodes: MAX_NODES,
    };
    let lowered = lower(process, recursion, plan).ok_or_else(|| {
        format!(
            "this process needs more than the limit of {MAX_NODES} operations; \
             `massless` and `without` save many"
        )
    })?;
    Ok((lowered, looped))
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
    let has_all_states =
        |leg: &usize| process.polarisations[*leg].is_none() && process.ward != Some(*leg);
    let is_dense = |leg: &usize| match particle(*leg).spin {
        Spin::Scalar => false,
        Spin::Fermion => particle(*leg).massive,
        Spin::Vector | Spin::Tensor => true,
    };
    let finals = (FIRST_FINAL..process.outgoing.end()).rev();
    let mut legs: Vec<usize> = finals.filter(has_all_states).filter(is_dense).collect();
    legs.sort_by_key(|leg| !particle(*leg).spin.is_polarised_boson());
    legs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::process::of_line;

    #[test]
    fn only_a_large_kernel_loops_and_first_over_its_vectors() {
        let looped = |line: &str| {
            let process = of_line(line);
            centred(&process, recursion(&process, None)).unwrap().1
        };
        assert_eq!(looped("e+ e- > u d~ mu- vm~ a / h"), 0);
        assert_eq!(looped("e+ e- > u d~ mu- vm~ a a / h"), 1 << 7);
    }

    #[test]
    fn the_search_beats_the_centres_where_a_leg_closes_better() {
        let process = of_line("e+ e- > u d~ mu- vm~ / h");
        let (centred, _) = centred(&process, recursion(&process, None)).unwrap();
        let best = shortest(&process, 1, &|_| {}).unwrap();
        assert!(Live::new(&best).operations() < Live::new(&centred).operations());
    }
}
