//! Warns of decay chains in different lines that have a diagram in common. The compiler sees one line
//! at a time, and so finds only the decays that overlap within it.

use super::Integrand;
use crate::note::{Kind, Note};
use crate::physics::process::describe;
use crate::runs::setup::Setup;
use amp_process::{Description, Legs, Line, members};
use std::collections::BTreeSet;

/// A line as the code of its particle, the beams among its legs, and the sorted codes of the others.
type Unordered = (i32, Legs, Vec<i32>);

/// What is left of each diagram without the order of the final legs, with a line for all of those.
fn diagrams(description: &Description) -> BTreeSet<Vec<Unordered>> {
    let finals = description.final_legs();
    let unordered = |line: &Line| {
        let legs = members(line.legs & finals);
        let mut codes: Vec<i32> = legs.map(|leg| description.leg(leg).pdg).collect();
        codes.sort_unstable();
        (
            description.model.particles[line.particle].pdg,
            line.legs & !finals,
            codes,
        )
    };
    let whole = Line {
        legs: finals,
        particle: description.topology.legs[0],
    };
    let of_diagram = |lines: Vec<Line>| {
        let mut all: Vec<Unordered> = lines.iter().chain([&whole]).map(unordered).collect();
        all.sort();
        all
    };
    description
        .all_diagrams()
        .map(|diagram| of_diagram(diagram.lines))
        .collect()
}

/// Polarisations, vetoes and lower bounds on the orders take a part of each diagram.
fn has_whole_diagrams(description: &Description) -> bool {
    let has_lower_bound = ["==", ">="]
        .iter()
        .any(|sign| description.source.notation.contains(sign));
    description.is_whole_in_spin_and_mass() && !has_lower_bound
}

pub fn shared_diagrams(setup: &Setup, integrand: &Integrand) -> Option<Note> {
    let own = &integrand.physics().description;
    if own.topology.chain.is_empty() || !has_whole_diagrams(own) {
        return None;
    }
    let (process, incoming) = (integrand.term.process(), own.incoming().count());
    let alike = setup.terms.iter().filter(|term| {
        term.part() == integrand.term.part() && term.process().has_legs_of(process, incoming)
    });
    let other = alike
        .filter_map(|term| describe(term.process()).ok())
        .find(|other| {
            other.source.request != own.source.request
                && other.source.notation != own.source.notation
                && !other.topology.chain.is_empty()
                && other.topology.legs.end() == own.topology.legs.end()
                && has_whole_diagrams(other)
                && !diagrams(other).is_disjoint(&diagrams(own))
        })?;
    let mut lines = [&own.source.notation, &other.source.notation];
    lines.sort();
    let [first, second] = lines;
    Some(Note::warning(
        Kind::SetUp,
        format!("`{first}` and `{second}` overlap: the diagrams that they share are counted twice"),
    ))
}
