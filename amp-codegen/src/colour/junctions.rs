//! The ε tensors of colour. Three colours end at the ports of one, or three anticolours at those of its conjugate.
//!
//! A line between two junctions stays as it is until the colour sum, since an event needs it for its resonances.

use super::COLOURS;
use crate::model::{Link, Links, permutations, sorting_sign};

/// With each end that is a port replaced.
fn with_ports(links: &[Link], replace: impl Fn(usize, usize) -> usize) -> Links {
    let moved = |end: usize| match Link::junction(end) {
        Some(junction) => replace(junction, end - Link::port(junction, 0)),
        None => end,
    };
    let ends = |link: &Link| Link::new(moved(link.colour), moved(link.anticolour));
    links.iter().map(ends).collect()
}

/// The same tensor as sorted links, in which equal tensors compare equal, and the sign that this costs.
/// Nothing if a junction has both lines of a sextet, so that it vanishes.
pub fn normal_form(mut links: Links) -> Option<(f64, Links)> {
    let ends = links.iter().flat_map(|link| [link.colour, link.anticolour]);
    let mut junctions = Vec::from_iter(ends.filter_map(Link::junction));
    junctions.sort_unstable();
    junctions.dedup();
    if junctions.is_empty() {
        links.sort_unstable();
        return Some((1.0, links));
    }
    let numbered = |numbers: Vec<usize>| {
        let number =
            |junction: usize| numbers[junctions.partition_point(|other| *other < junction)];
        // Where the three lines of a junction lead. Its ports are put in that order.
        let neighbours = |junction: usize| {
            [0, 1, 2].map(|index| {
                let port = Link::port(junction, index);
                let link = links
                    .iter()
                    .find(|link| link.colour == port || link.anticolour == port);
                let far = link.map_or(port, |link| link.colour + link.anticolour - port);
                Link::junction(far).map_or(far, |other| Link::port(number(other), 0))
            })
        };
        let mut sorted = with_ports(&links, |junction, index| {
            let all = neighbours(junction);
            Link::port(
                number(junction),
                all.iter().filter(|other| **other < all[index]).count(),
            )
        });
        sorted.sort_unstable();
        let signs = junctions
            .iter()
            .map(|junction| sorting_sign(&neighbours(*junction)));
        (signs.product::<f64>(), sorted)
    };
    let all = permutations(junctions.len()).into_iter().map(numbered);
    all.min_by(|(_, a), (_, b)| a.cmp(b))
        .filter(|(sign, _)| *sign != 0.0)
}

/// Joins the line that ends at one port with that which starts at another. Gives the factor of a closed loop.
fn splice(links: &mut Links, end: usize, start: usize) -> f64 {
    let into = links.iter().position(|link| link.anticolour == end);
    let out = links.iter().position(|link| link.colour == start);
    let (into, out) = into.zip(out).expect("each port has a line");
    links[into].anticolour = links[out].anticolour;
    links.swap_remove(out);
    if into == out { COLOURS } else { 1.0 }
}

/// As a sum in which no term has junctions of both kinds, by ε_ijk ε^lmn = det δ.
pub fn reduced(links: Links) -> Vec<(f64, Links)> {
    let sink = links
        .iter()
        .find_map(|link| Link::junction(link.anticolour));
    let source = links.iter().find_map(|link| Link::junction(link.colour));
    let Some((sink, source)) = sink.zip(source) else {
        return Vec::from_iter(normal_form(links));
    };
    let terms = |order: Vec<usize>| {
        let mut links = links.clone();
        let loops = (0..3).map(|k| {
            splice(
                &mut links,
                Link::port(sink, k),
                Link::port(source, order[k]),
            )
        });
        let factor = sorting_sign(&order) * loops.product::<f64>();
        reduced(links)
            .into_iter()
            .map(move |(own, links)| (factor * own, links))
    };
    permutations(3).into_iter().flat_map(terms).collect()
}

/// The sum over the orders of each junction's ports, with their signs.
pub fn antisymmetrised(weight: f64, links: Links) -> Vec<(f64, Links)> {
    (0..Link::junctions(&links)).fold(vec![(weight, links)], |terms, junction| {
        let mut all = Vec::new();
        for order in permutations(3) {
            let port = |own: usize, index: usize| {
                Link::port(own, if own == junction { order[index] } else { index })
            };
            let term = |(weight, links): &(f64, Links)| {
                (weight * sorting_sign(&order), with_ports(links, port))
            };
            all.extend(terms.iter().map(term));
        }
        all
    })
}
