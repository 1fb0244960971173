//! Shares each point out among the steps and grids, by their parts in its density.
//!
//! The parts follow from the starts down: a step has the part of its node, times its term over the
//! sum of the node's terms, and hands that on to each of its two parts.

use super::density::{Densities, Direction, LEAST_INTEGRAL, Located, Term, sum_of};
use super::grid::{COARSE, FINE, Fineness};
use super::lesson::{Lesson, Moments, POWERS, Traffic, Worth};
use super::{Node, Sampler};
use crate::lanes::math::{exp, ln, max};
use crate::lanes::table::Bins;
use crate::lanes::{Column, Mask, WIDTH, accumulate, lanewise, vectorised};

/// A grid hears of a point only if it has this part in its density. Most steps have next to none.
const LEAST_PART: f64 = 0.003;
/// The logarithm of the least entry, whose square is still a normal number.
const LEAST_LOG: f64 = -300.0;
/// Without the steps on trial a density counts as at least this share of itself.
const LEAST_KEPT: f64 = 1e-12;

/// What each point of a column counts.
struct Counts {
    /// |w|^γ
    entries: Column,
    /// w² (g / g′ - 1)
    losses: Column,
    valid: Mask,
    /// One in those lanes.
    present: Column,
}

/// The two coordinates of a step or a start. The second has a coarse grid.
struct Coordinates<'a> {
    fineness: Fineness,
    first: &'a Bins,
    second: Option<&'a Bins>,
}

impl Counts {
    /// The entries of something that has these parts in the density.
    fn entries(&self, parts: &Column) -> Column {
        lanewise!(|i| self.entries[i] * parts[i])
    }

    /// The lanes in which it matters.
    fn chosen(&self, parts: &Column) -> Mask {
        self.valid & parts.between(LEAST_PART, f64::INFINITY)
    }

    /// For a step or a start that has these parts in the density. Says whether it matters in any lane.
    fn credit(&self, worth: &mut Worth, parts: &Column, on_trial: bool, at: Coordinates) -> bool {
        worth.flow += self.entries.dot(parts);
        if on_trial {
            worth.loss += self.losses.dot(parts);
            worth.visits += self.present.dot(parts);
        }
        let chosen = self.chosen(parts);
        if chosen == 0 {
            return false;
        }
        let entries = &self.entries(parts);
        worth
            .entries
            .fill(at.fineness.bins(), at.first, entries, chosen);
        if let Some(second) = at.second {
            worth.further.fill(COARSE.bins(), second, entries, chosen);
        }
        true
    }

    /// For the mass of a node in one of its places.
    fn credit_mass(
        &self,
        traffic: &mut Traffic,
        node: &Node,
        [own, room]: [&Located; 2],
        parts: &Column,
    ) {
        let (chosen, bins) = (self.chosen(parts), FINE.bins());
        let Some(grid) = node.grid.as_ref().filter(|_| chosen != 0) else {
            return;
        };
        let entries = &self.entries(parts);
        if node.system.is_recoil() {
            return traffic.masses.fill(bins, &room.bins, entries, chosen);
        }
        let within = &grid.integral(&room.values, &room.bins);
        let enhanced = &lanewise!(|i| entries[i] / max(within[i], LEAST_INTEGRAL));
        traffic.masses.fill(bins, &own.bins, entries, chosen);
        traffic.ends.fill(bins, &room.bins, entries, chosen);
        traffic.enhanced.fill(bins, &room.bins, enhanced, chosen);
    }
}

/// `value` where that is a share, and else zero: the density of a lane with no point is anything.
#[inline(always)]
fn share(value: f64) -> f64 {
    if value < 2.0 { max(value, 0.0) } else { 0.0 }
}

/// The parts of a step in the density: its term, times the `scale` of its node.
fn set_parts(
    parts: &mut Column,
    term: &Term,
    direction: &Direction,
    below: [&Column; 2],
    scale: &Column,
) {
    vectorised(
        #[inline(always)]
        move || {
            let mut value = Column::ZERO;
            term.add_to(&mut value, direction, below);
            for i in 0..WIDTH {
                value[i] = share(value[i] * scale[i]);
            }
            *parts = value;
        },
    );
}

/// The part in the density of each of some things, of which only a few have one.
struct Shares {
    /// For each thing, where its part is.
    places: Vec<Option<u32>>,
    parts: Vec<Column>,
}

impl Shares {
    fn new(things: usize) -> Self {
        Self {
            places: vec![None; things],
            parts: Vec::with_capacity(things),
        }
    }

    fn get(&self, thing: usize) -> Option<&Column> {
        self.places[thing].map(|at| &self.parts[at as usize])
    }

    fn add(&mut self, thing: usize, parts: &Column) {
        if let Some(at) = self.places[thing] {
            accumulate!(self.parts[at as usize], |i| parts[i]);
        } else {
            self.places[thing] = Some(self.parts.len() as u32);
            self.parts.extend_from_slice(std::slice::from_ref(parts));
        }
    }
}

impl Lesson {
    /// `weights` are zero outside `valid`.
    pub fn add(&mut self, sampler: &Sampler, densities: &Densities, weights: &Column, valid: Mask) {
        let counts = self.count(sampler, densities, weights, valid);
        let mut of_roots = Shares::new(sampler.nodes.len());
        let mut of_places = Shares::new(densities.parts.len());
        for (at, (start, own)) in sampler.starts.iter().zip(&densities.starts).enumerate() {
            let inside = &densities.nodes[start.node].density;
            let parts = &lanewise!(|i| share(own.values[i] * inside[i] / densities.total[i]));
            let coordinates = Coordinates {
                fineness: FINE,
                first: &own.bins,
                second: Some(&densities.sharing),
            };
            if counts.credit(
                &mut self.starts[at],
                parts,
                start.trial.is_open,
                coordinates,
            ) {
                of_roots.add(start.node, parts);
            }
        }

        let mut room = Column::ZERO;
        let parts = &mut room;
        for (at, node) in sampler.nodes.iter().enumerate().rev() {
            let (inside, traffic) = (&densities.nodes[at], &mut self.nodes[at]);
            let places = inside
                .parts
                .clone()
                .filter_map(|place| of_places.get(place));
            let sources = of_roots.get(at).into_iter().chain(places);
            if node.steps.is_empty() || sources.clone().next().is_none() {
                continue;
            }
            let own = &Column::total(sources);
            traffic.flow.add(Moments::of(&counts.entries(own)));
            let mass = &densities.masses[inside.mass];
            for place in inside.parts.clone() {
                let room = mass.rooms.get(densities.parts[place].room);
                if let Some((room, parts)) = room.zip(of_places.get(place)) {
                    counts.credit_mass(traffic, node, [&mass.own, room], parts);
                }
            }

            let scale = &lanewise!(|i| own[i] / inside.density[i]);
            let terms = &densities.terms[inside.terms.clone()];
            for (term, worth) in terms.iter().zip(&mut traffic.steps) {
                let below = term.parts.map(|place| &densities.parts[place].density);
                let direction = &densities.splits[term.split];
                set_parts(parts, term, direction, below, scale);
                let coordinates = Coordinates {
                    fineness: COARSE,
                    first: &direction.polar.bins,
                    second: term.has_azimuth.then_some(&direction.azimuth),
                };
                if counts.credit(worth, parts, term.is_on_trial, coordinates) {
                    term.parts.iter().for_each(|at| of_places.add(*at, parts));
                }
            }
        }
    }

    fn count(
        &mut self,
        sampler: &Sampler,
        densities: &Densities,
        weights: &Column,
        valid: Mask,
    ) -> Counts {
        let logs = lanewise!(|i| ln(max(weights[i].abs(), f64::MIN_POSITIVE)));
        let from_logs = |logs: Column| {
            lanewise!(|i| if weights[i] == 0.0 {
                0.0
            } else {
                exp(max(logs[i], LEAST_LOG))
            })
        };
        for (moments, power) in self.moments.iter_mut().zip(POWERS) {
            moments.add(Moments::of(&from_logs(lanewise!(|i| power * logs[i]))));
        }
        let (power, log_cap) = (sampler.power, ln(sampler.cap));
        let dropped = (power - 1.0).max(0.0);
        let entries = from_logs(lanewise!(
            |i| power * logs[i] - dropped * max(logs[i] - log_cap, 0.0)
        ));
        self.points += f64::from(valid.count_ones());
        self.total.add(Moments::of(&entries));

        let (total, kept) = (&densities.total, without_trials(sampler, densities));
        let losses = lanewise!(|i| {
            let rise = total[i] / max(kept[i], LEAST_KEPT * total[i]) - 1.0;
            weights[i] * weights[i] * max(rise, 0.0)
        });
        Counts {
            entries,
            losses,
            valid,
            present: Column::ones_in(valid),
        }
    }
}

/// The density without the steps and starts that are on trial.
fn without_trials(sampler: &Sampler, densities: &Densities) -> Column {
    let is_any_open = densities.terms.iter().any(|term| term.is_on_trial)
        || sampler.starts.iter().any(|start| start.trial.is_open);
    if !is_any_open {
        return densities.total;
    }
    // Only what differs from the whole density.
    let mut of_places = Shares::new(densities.parts.len());
    let mut total = Column::ZERO;
    for (at, inside) in densities.nodes.iter().enumerate() {
        let terms = &densities.terms[inside.terms.clone()];
        let is_changed = |term: &Term| {
            term.is_on_trial || term.parts.iter().any(|part| of_places.get(*part).is_some())
        };
        let mut sum = &inside.density;
        let reduced;
        if terms.iter().any(is_changed) {
            let kept = terms.iter().filter(|term| !term.is_on_trial);
            let below = |place| {
                of_places
                    .get(place)
                    .unwrap_or(&densities.parts[place].density)
            };
            reduced = sum_of(kept, &densities.splits, below);
            sum = &reduced;
            let ratio = &lanewise!(|i| sum[i] / inside.density[i]);
            for place in inside.parts.clone() {
                let whole = &densities.parts[place].density;
                of_places.add(place, &lanewise!(|i| whole[i] * ratio[i]));
            }
        }
        for (start, own) in sampler.starts.iter().zip(&densities.starts) {
            if start.node == at && !start.trial.is_open {
                accumulate!(total, |i| own.values[i] * sum[i]);
            }
        }
    }
    total
}
