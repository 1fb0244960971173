//! The colour lines of a current, and how a vertex joins them.

use super::junctions;
use crate::model::{Link, Links, Particle};
use amp_process::colour_lines;

/// While links are joined, the end that leaves through the empty slot.
const OPEN: usize = Link::FIRST_PORT - 1;

/// In ascending order. Only a sextet has two.
type Ends = [Option<usize>; 2];

/// The ends of all lines are numbers of external legs, or ports.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Flow {
    /// Finished lines, sorted.
    pub links: Links,
    /// The ends that carry off the colour of this current.
    colours: Ends,
    anticolours: Ends,
}

impl Flow {
    pub fn external(leg: usize, particle: &Particle) -> Self {
        let ends = |lines: usize| [0, 1].map(|line| (line < lines).then_some(leg));
        let [colours, anticolours] = colour_lines(particle.colour).map(ends);
        Self {
            links: Vec::new(),
            colours,
            anticolours,
        }
    }

    pub fn is_colourless(&self) -> bool {
        self.colours[0].is_none() && self.anticolours[0].is_none()
    }

    /// Whether it is a sextet whose two lines have different ends.
    fn has_two_ends(&self) -> bool {
        [self.colours, self.anticolours]
            .iter()
            .any(|[first, second]| second.is_some() && first != second)
    }

    /// The flows through the empty slot of a vertex, each with its factor. There are none unless the vertex's
    /// `links` fit the flows at the other slots, and several only with sextets.
    pub fn fuse(slots: &[Option<&Self>], links: &[Link]) -> Vec<(f64, Self)> {
        let closed = || (0..slots.len()).filter_map(|slot| Some((slot, slots[slot]?)));
        let is_linked = |slot: usize| {
            links
                .iter()
                .any(|link| link.colour == slot || link.anticolour == slot)
        };
        if closed().any(|(slot, flow)| flow.is_colourless() == is_linked(slot)) {
            return Vec::new();
        }
        let sextets = closed().filter(|(_, flow)| flow.has_two_ends());
        let sextets: usize = sextets.map(|(slot, _)| 1 << slot).sum();
        let weight = 0.5_f64.powi(sextets.count_ones() as i32);
        let mut sum: Vec<(f64, Self)> = Vec::new();
        for swapped in (0..=sextets).filter(|set| set & !sextets == 0) {
            let Some((sign, flow)) = Self::joined(slots, links, swapped) else {
                continue;
            };
            match sum.iter_mut().find(|(_, known)| *known == flow) {
                Some((factor, _)) => *factor += sign * weight,
                None => sum.push((sign * weight, flow)),
            }
        }
        sum.retain(|(factor, _)| *factor != 0.0);
        sum
    }

    /// With the lines in the other order at the slots that are `swapped`. Nothing if that vanishes.
    fn joined(slots: &[Option<&Self>], vertex: &[Link], swapped: usize) -> Option<(f64, Self)> {
        let mut links = Links::new();
        // By slot, the ends of colour and of anticolour that are not joined yet.
        let mut loose = Vec::new();
        let mut junctions = Link::junctions(vertex);
        for (slot, flow) in slots.iter().enumerate() {
            let Some(flow) = flow else {
                loose.push([[Some(OPEN); 2]; 2]);
                continue;
            };
            let moved = |end: usize| end + Link::junction(end).map_or(0, |_| 3 * junctions);
            links.extend(
                flow.links
                    .iter()
                    .map(|link| Link::new(moved(link.colour), moved(link.anticolour))),
            );
            loose.push([flow.colours, flow.anticolours].map(|ends| {
                let mut ends = ends.map(|end| end.map(moved));
                ends.rotate_left(swapped >> slot & 1);
                ends
            }));
            // A junction has at most one open line, and so is in the finished ones.
            junctions += Link::junctions(&flow.links);
        }
        let mut take = |end: usize, side: usize| match Link::junction(end) {
            Some(_) => Some(end),
            None => loose[end][side].iter_mut().find_map(Option::take),
        };
        for link in vertex {
            links.push(Link::new(take(link.colour, 0)?, take(link.anticolour, 1)?));
        }

        let (sign, mut links) = junctions::normal_form(links)?;
        let mut open = |end: fn(Link) -> usize, other: fn(Link) -> usize| {
            let mut ends = links.extract_if(.., |link| other(*link) == OPEN).map(end);
            [ends.next(), ends.next()]
        };
        let colours = open(|link| link.colour, |link| link.anticolour);
        let anticolours = open(|link| link.anticolour, |link| link.colour);
        Some((
            sign,
            Self {
                links,
                colours,
                anticolours,
            },
        ))
    }

    /// The flows of a whole amplitude, from the two ends of one line.
    pub fn close(&self, other: &Self) -> impl Iterator<Item = (f64, Links)> + use<> {
        let out = self.colours.iter().flatten().map(|_| Link::new(0, 1));
        let back = self.anticolours.iter().flatten().map(|_| Link::new(1, 0));
        let closed = Self::fuse(&[Some(self), Some(other)], &Vec::from_iter(out.chain(back)));
        closed
            .into_iter()
            .map(|(factor, flow)| (factor, flow.links))
    }
}
