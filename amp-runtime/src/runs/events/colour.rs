//! The colour tags of an event, as the Les Houches Accord has them (hep-ph/0109068).
//!
//! Each line of a flow has one tag. The three lines of an ε tensor have three that nothing else continues, which is
//! how a shower finds the junction.

use super::record::Particle;
use amp_process::{Legs, Link};

const FIRST_TAG: u16 = 501;

/// Those of the lines that leave a set of legs.
#[derive(Clone, Copy)]
pub struct Tags {
    pub colour: [u16; 2],
    pub second_colour: u16,
}

fn tag(line: usize) -> u16 {
    FIRST_TAG + line as u16
}

/// The colour lines of a flow that leave a set of legs: those of its colour, and those of its anticolour.
/// Each junction is on the side where fewest do.
pub fn open_lines(flow: &[Link], set: Legs) -> [impl Iterator<Item = usize>; 2] {
    let sides = move |link: &Link, junctions: usize| {
        [link.colour, link.anticolour].map(|end| match Link::junction(end) {
            Some(junction) => junctions >> junction & 1 == 1,
            None => set >> end & 1 == 1,
        })
    };
    let crossings = |junctions: &usize| {
        let all = flow.iter().map(|link| sides(link, *junctions));
        all.filter(|[start, end]| start != end).count()
    };
    let inside = (0..1 << Link::junctions(flow))
        .min_by_key(crossings)
        .unwrap_or(0);
    [[true, false], [false, true]]
        .map(move |crossing| (0..flow.len()).filter(move |k| sides(&flow[*k], inside) == crossing))
}

impl Tags {
    pub fn new(flow: &[Link], set: Legs) -> Self {
        let [mut colours, mut anticolours] = open_lines(flow, set);
        Self {
            colour: [colours.next(), anticolours.next()].map(|line| line.map_or(0, tag)),
            second_colour: colours.chain(anticolours).next().map_or(0, tag),
        }
    }
}

/// Where no particle carries the line between two junctions, ε_ijk ε^lmk = δ_il δ_jm - δ_im δ_jl takes their
/// place. `uniform` chooses the term.
pub fn dissolve_junctions(flow: &[Link], uniform: f64, particles: &mut [Particle]) {
    let junctions = |link: &Link| Link::junction(link.colour).zip(Link::junction(link.anticolour));
    if flow.iter().all(|link| junctions(link).is_none()) {
        return;
    }
    let mut lines = Vec::from_iter((0..).map(tag).zip(flow.iter().copied()));
    let is_carried = |particles: &[Particle], tag: u16| {
        particles
            .iter()
            .any(|own| own.colour.contains(&tag) || own.second_colour == tag)
    };
    let hidden = |lines: &[(u16, Link)], particles: &[Particle]| {
        let mut free = lines.iter().filter(|(tag, _)| !is_carried(particles, *tag));
        free.find_map(|(_, link)| junctions(link))
    };
    while let Some((source, sink)) = hidden(&lines, particles) {
        lines.retain(|(_, link)| junctions(link) != Some((source, sink)));
        let mut take = |end: fn(&Link) -> usize, junction: usize| {
            Vec::from_iter(
                lines.extract_if(.., |(_, link)| Link::junction(end(link)) == Some(junction)),
            )
        };
        let (into, mut out) = (
            take(|link| link.anticolour, sink),
            take(|link| link.colour, source),
        );
        if uniform < 0.5 {
            out.reverse();
        }
        // No gluon is left with its own anticolour.
        if into
            .iter()
            .zip(&out)
            .any(|((_, a), (_, b))| a.colour == b.anticolour)
        {
            out.reverse();
        }
        for ((kept, start), (dropped, end)) in into.into_iter().zip(out) {
            lines.push((kept, Link::new(start.colour, end.anticolour)));
            for Particle {
                colour: [colour, anticolour],
                second_colour,
                ..
            } in &mut *particles
            {
                for own in [colour, anticolour, second_colour]
                    .into_iter()
                    .filter(|own| **own == dropped)
                {
                    *own = kept;
                }
            }
        }
    }
}
