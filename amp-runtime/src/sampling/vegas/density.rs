//! The density of a sampler at a column of points, from the legs up to the starts.
//!
//! ```text
//! g(A)     = Σ_steps α h(u_θ) h(u_φ) g_split · part(B) part(C)
//! part(B)  = 2π (du/ds) h(u_s) / ∫ h du · g(B)
//! ```
//!
//! Each h is a grid, and u the coordinate that a mapping gives. The integral ends with the room that B
//! has in that place. The mappings cost logarithms, and are inverted once for all nodes and steps that
//! share them. What is left for each of those is a look-up in its grid.

use super::grid::{COARSE, FINE, Grid};
use super::{Node, Sampler, Step};
use crate::lanes::math::max;
use crate::lanes::table::{Bins, Table};
use crate::lanes::{Column, WIDTH, accumulate, lanewise, store, vectorised};
use crate::physics::invariants::Wanted;
use crate::sampling::phase_space::{
    Draft, PhaseSpace, Points, Row, Shape, Source, Surroundings, System, slack_within,
};
use amp_process::Legs;
use std::f64::consts::TAU;
use std::ops::Range;

/// A column of coordinates by their bins, with a number that belongs to each.
#[derive(Clone)]
pub(super) struct Located {
    pub bins: Bins,
    pub values: Column,
}

const NOWHERE: Located = Located {
    bins: [0; WIDTH],
    values: Column::ZERO,
};

/// The two angles of a split.
#[derive(Clone)]
pub(super) struct Direction {
    /// With the density of the split.
    pub polar: Located,
    pub azimuth: Bins,
}

/// What limits the mass of a part of a step.
#[derive(Clone, Copy, PartialEq)]
struct Place {
    parent: Legs,
    /// The least mass of the sibling, if that is drawn later.
    sibling: Option<f64>,
    energy: f64,
}

/// Whether the least `energy` of a sibling limits a mass through the energy of their parent. Drawing
/// and the density must agree on this.
pub(super) fn needs_energy(energy: f64, parent: Legs, all: Legs) -> bool {
    energy > 0.0 && parent != all
}

/// The mass of a system that one or more nodes draw.
#[derive(Clone)]
pub(super) struct Mass {
    system: System,
    length: f64,
    /// With 2π du/ds. A recoil has none of its own.
    pub own: Located,
    /// For each place the coordinate at which the room ends. For a recoil, the same as `own`.
    pub rooms: Vec<Located>,
    places: Vec<Place>,
}

/// A node in one place.
#[derive(Clone)]
pub(super) struct Part {
    /// Among those of its mass.
    pub room: usize,
    /// The density of the mass with respect to ds / 2π, times that within the node.
    pub density: Column,
}

#[derive(Clone)]
pub(super) struct Inside {
    /// The sum over the node's steps.
    pub density: Column,
    /// By position, as are its parts.
    pub mass: usize,
    pub parts: Range<usize>,
    /// One for each step.
    pub terms: Range<usize>,
}

/// All that the density reads of a step. These lie in a row in memory, which is read once for each
/// column and does not fit the nearest cache.
#[derive(Clone)]
pub(super) struct Term {
    /// The weight, times the norms of the grids.
    factor: f64,
    polar: Table<1>,
    azimuth: Table<1>,
    pub has_azimuth: bool,
    pub is_on_trial: bool,
    /// By position.
    pub split: usize,
    pub parts: [usize; 2],
}

/// Room for all the terms of a sampler's density, which training reads afterwards.
#[derive(Clone)]
pub struct Densities {
    wanted: Wanted,
    pub(super) splits: Vec<Direction>,
    pub(super) masses: Vec<Mass>,
    pub(super) nodes: Vec<Inside>,
    pub(super) parts: Vec<Part>,
    pub(super) terms: Vec<Term>,
    /// The energy that each start radiates, with its weight times the density of the radiation.
    pub(super) starts: Vec<Located>,
    pub(super) sharing: Bins,
    pub(super) total: Column,
}

/// The position of an item, which is added if it is new.
fn position<T: PartialEq>(items: &mut Vec<T>, item: T) -> usize {
    let known = items.iter().position(|other| *other == item);
    known.unwrap_or_else(|| {
        items.push(item);
        items.len() - 1
    })
}

impl Term {
    fn new(step: &Step, parts: [usize; 2]) -> Self {
        let (norm, polar) = step.grid.coarse_heights();
        let around = step.azimuth.as_ref().map(Grid::coarse_heights);
        let (azimuth_norm, azimuth) = around.unwrap_or_else(|| (1.0, polar.clone()));
        Self {
            factor: step.weight * norm * azimuth_norm,
            polar,
            azimuth,
            has_azimuth: step.azimuth.is_some(),
            is_on_trial: step.trial.is_open,
            split: step.split,
            parts,
        }
    }

    /// Adds α g_angle g(B) g(C). It is for use in a `vectorised` body.
    #[inline(always)]
    pub fn add_to(&self, sum: &mut Column, direction: &Direction, [first, second]: [&Column; 2]) {
        let (along, mapped) = (
            self.polar.look_up(&direction.polar.bins),
            &direction.polar.values,
        );
        if self.has_azimuth {
            let around = self.azimuth.look_up(&direction.azimuth);
            for i in 0..WIDTH {
                let angles = self.factor * along.at(i) * around.at(i) * mapped[i];
                sum[i] += angles * (first[i] * second[i]);
            }
        } else {
            for i in 0..WIDTH {
                sum[i] += self.factor * along.at(i) * mapped[i] * (first[i] * second[i]);
            }
        }
    }
}

/// The sum of some terms, given the density of each part.
pub(super) fn sum_of<'a>(
    terms: impl Iterator<Item = &'a Term>,
    splits: &[Direction],
    density: impl Fn(usize) -> &'a Column,
) -> Column {
    vectorised(
        #[inline(always)]
        || {
            let mut sum = Column::ZERO;
            for term in terms {
                let [first, second] = term.parts;
                term.add_to(
                    &mut sum,
                    &splits[term.split],
                    [density(first), density(second)],
                );
            }
            sum
        },
    )
}

impl Located {
    fn set_mass(&mut self, [u, slope]: &[Column; 2]) {
        self.bins = FINE.locate(u);
        store!(self.values, |i| TAU * slope[i]);
    }
}

impl Mass {
    fn measure(&mut self, draft: &Draft) {
        let invariants = &draft.invariants;
        let (system, masses) = (self.system, &invariants.mass);
        let Some(shape) = system.shape else {
            return;
        };
        let mass = &masses[system.set];
        if !system.is_recoil() {
            self.own
                .set_mass(&system.coordinate(shape, self.length, mass));
        }
        for (place, target) in self.places.iter().zip(&mut self.rooms) {
            let parent = place.parent;
            let around = Surroundings {
                parent: &masses[parent],
                sibling: match place.sibling {
                    Some(least) => &Column::splat(least),
                    None => &masses[place.parent ^ system.set],
                },
                energy: place.energy,
                slack: match needs_energy(place.energy, parent, invariants.all) {
                    true => {
                        &slack_within(&draft.slack, &invariants.energy[parent], &masses[parent])
                    }
                    false => &draft.slack,
                },
            };
            if let Shape::Recoil { floor } = shape {
                target.set_mass(&system.recoil_coordinate(floor, mass, around));
            } else {
                target.values = system.reach(shape, self.length, around);
                target.bins = FINE.locate(&target.values);
            }
        }
    }
}

/// The integral of a grid up to the end of a room counts as at least this.
pub(super) const LEAST_INTEGRAL: f64 = 1e-30;

/// Which nodes share a mass, and the places in which each is needed.
struct Census {
    masses: Vec<Mass>,
    /// For each node, the position of its mass.
    mass_of: Vec<usize>,
    /// For each node, the positions of its places among those of its mass.
    rooms: Vec<Vec<usize>>,
}

impl Census {
    fn new(sampler: &Sampler) -> Self {
        let mut systems = Vec::new();
        let of_node = |node: &Node| position(&mut systems, node.system);
        let mass_of = sampler.nodes.iter().map(of_node).collect();
        let unplaced = |system: System| Mass {
            system,
            length: system.length(),
            own: NOWHERE,
            rooms: Vec::new(),
            places: Vec::new(),
        };
        Self {
            masses: systems.into_iter().map(unplaced).collect(),
            mass_of,
            rooms: vec![Vec::new(); sampler.nodes.len()],
        }
    }

    /// Notes the places of the two parts of a step. Gives the position of each among those of its node.
    fn add_step(&mut self, sampler: &Sampler, parent: Legs, step: &Step) -> [usize; 2] {
        let [first, second] = step.parts;
        let later = sampler.nodes[second].system.least;
        [(first, Some(later)), (second, None)].map(|(node, sibling)| {
            let mass = &mut self.masses[self.mass_of[node]];
            let place = Place {
                parent,
                sibling,
                energy: step.energy,
            };
            // A mass that is given is the same in all places.
            let room = match sampler.nodes[node].grid {
                None => 0,
                Some(_) => position(&mut mass.places, place),
            };
            mass.rooms.resize(mass.places.len(), NOWHERE);
            position(&mut self.rooms[node], room)
        })
    }

    /// The invariants that the splits and the places read.
    fn wanted(&self, sampler: &Sampler, space: &PhaseSpace) -> Wanted {
        let mut wanted = space.wanted(&sampler.splits);
        let places = self.masses.iter().flat_map(|mass| &mass.places);
        let all = space.draft.invariants.all;
        let moving = places.filter(|place| needs_energy(place.energy, place.parent, all));
        wanted.energies.extend(moving.map(|place| place.parent));
        wanted.sorted()
    }
}

impl Densities {
    pub fn new(sampler: &Sampler, space: &PhaseSpace) -> Self {
        let mut census = Census::new(sampler);
        let mut places_of_steps = Vec::new();
        for node in &sampler.nodes {
            let of_step = |step| census.add_step(sampler, node.system.set, step);
            places_of_steps.extend(node.steps.iter().map(of_step));
        }

        let (mut nodes, mut parts, mut first_term) = (Vec::new(), Vec::new(), 0);
        for (at, node) in sampler.nodes.iter().enumerate() {
            let (rooms, density) = (&census.rooms[at], Column::splat(1.0));
            nodes.push(Inside {
                density,
                mass: census.mass_of[at],
                parts: parts.len()..parts.len() + rooms.len(),
                terms: first_term..first_term + node.steps.len(),
            });
            parts.extend(rooms.iter().map(|&room| Part { room, density }));
            first_term += node.steps.len();
        }

        let term = |(step, places): (&Step, [usize; 2])| {
            let part = |k: usize| nodes[step.parts[k]].parts.start + places[k];
            Term::new(step, [0, 1].map(part))
        };
        let unknown = Direction {
            polar: NOWHERE,
            azimuth: [0; WIDTH],
        };
        Self {
            terms: sampler.steps().zip(places_of_steps).map(term).collect(),
            wanted: census.wanted(sampler, space),
            splits: vec![unknown; sampler.splits.len()],
            masses: census.masses,
            nodes,
            parts,
            starts: vec![NOWHERE; sampler.starts.len()],
            sharing: [0; WIDTH],
            total: Column::ZERO,
        }
    }

    /// The density with respect to phase space, and to the coordinates of the beams' radiation.
    pub fn evaluate(
        &mut self,
        sampler: &Sampler,
        space: &mut PhaseSpace,
        points: &Points,
    ) -> Column {
        space.measure(&self.wanted, points);
        let draft = &mut space.draft;
        for (split, direction) in sampler.splits.iter().zip(&mut self.splits) {
            let [u, density] = &split.inverse(draft);
            direction.polar.bins = COARSE.locate(u);
            direction.polar.values = *density;
            if split.has_azimuth(draft.invariants.all) {
                let u = split.inverse_azimuth(draft, &mut direction.polar.values);
                direction.azimuth = COARSE.locate(&u);
            }
        }
        self.masses.iter_mut().for_each(|mass| mass.measure(draft));

        for (node, inside) in sampler.nodes.iter().zip(&mut self.nodes) {
            if node.steps.is_empty() {
                continue;
            }
            let terms = self.terms[inside.terms.clone()].iter();
            inside.density = sum_of(terms, &self.splits, |part| &self.parts[part].density);
            let parts = &mut self.parts[inside.parts.clone()];
            weigh_mass(node, &self.masses[inside.mass], &inside.density, parts);
        }

        self.weigh_starts(sampler, space, points);
        for (start, own) in sampler.starts.iter().zip(&mut self.starts) {
            if start.source == Source::Peaks {
                let (usual, gain) = (&own.values, &points[Row::AimGain]);
                own.values = lanewise!(|i| usual[i] * gain[i]);
            }
        }
        self.total = Column::ZERO;
        for (start, own) in sampler.starts.iter().zip(&self.starts) {
            let inside = &self.nodes[start.node].density;
            accumulate!(self.total, |i| own.values[i] * inside[i]);
        }
        self.total
    }

    fn weigh_starts(&mut self, sampler: &Sampler, space: &PhaseSpace, points: &Points) {
        self.sharing = COARSE.locate(&points[Row::Sharing]);
        let (mut shapes, mut losses) = (Vec::new(), Vec::new());
        for (start, own) in sampler.starts.iter().zip(&mut self.starts) {
            let Some(radiation) = &start.radiation else {
                own.values = Column::splat(start.weight);
                continue;
            };
            let at = position(&mut shapes, radiation.shape);
            if at == losses.len() {
                let [u, values] = space.collision.loss_density(points, radiation.shape);
                let bins = FINE.locate(&u);
                losses.push(Located { bins, values });
            }
            let (loss, sharing) = (&losses[at], &self.sharing);
            own.bins = loss.bins;
            let amount = &radiation.loss.heights(&loss.bins);
            let beam = &radiation.sharing.heights(sharing);
            let factor = start.weight * amount.norm * beam.norm;
            let heights = |i: usize| amount.entries.at(i) * beam.entries.at(i);
            store!(own.values, |i| factor * loss.values[i] * heights(i));
        }
    }
}

/// The density of a mass by its grid alone, times that within its node.
fn by_grid(grid: &Grid, mass: &Located, inside: &Column) -> Column {
    let heights = &grid.heights(&mass.bins);
    lanewise!(|i| heights.norm * heights.entries.at(i) * mass.values[i] * inside[i])
}

/// Fills in the density of a node in each of its places.
fn weigh_mass(node: &Node, mass: &Mass, inside: &Column, parts: &mut [Part]) {
    let Some(grid) = &node.grid else {
        parts.iter_mut().for_each(|part| part.density = *inside);
        return;
    };
    if node.system.is_recoil() {
        for part in parts {
            part.density = by_grid(grid, &mass.rooms[part.room], inside);
        }
        return;
    }
    let unbounded = &by_grid(grid, &mass.own, inside);
    for part in parts {
        let room = &mass.rooms[part.room];
        let within = &grid.integral(&room.values, &room.bins);
        store!(part.density, |i| unbounded[i]
            / max(within[i], LEAST_INTEGRAL));
    }
}
