//! Draws points, each down a tree of its own.
//!
//! Points wait at the step that they have chosen until all larger systems are done. So each step
//! works on whole columns, although neighbouring points go different ways.

use super::density::needs_energy;
use super::grid::FINE;
use super::{Node, Sampler, Step};
use crate::lanes::math::ROUNDER;
use crate::lanes::random::Stream;
use crate::lanes::{Column, Mask, WIDTH, accumulate, first_lanes, lanes, lanewise};
use crate::sampling::phase_space::{
    Adapted, Draft, Numbers, PhaseSpace, Points, Slot, Surroundings, slack_within,
};

/// The columns that are drawn together are one for so many steps, within these limits. More fill
/// the columns of each step better, and fewer stay in the cache.
const STEPS_A_COLUMN: usize = 3;
const SHORTEST_WAVE: usize = 8;
const LONGEST_WAVE: usize = 64;
/// No split reads more slots.
const MOST_SLOTS: usize = 12;

/// Up to a column of points that wait for one step.
#[derive(Clone)]
struct Waiting {
    /// What the step reads of the draft.
    slots: [Column; MOST_SLOTS],
    /// Where each point stands in the wave.
    points: [u16; WIDTH],
    count: usize,
}

/// A column of the wave.
#[derive(Clone)]
pub struct Drawn {
    pub points: Points,
    /// The lanes in which there was room for a point.
    pub valid: Mask,
}

/// The queues of one node.
struct Junction {
    inputs: Vec<Slot>,
    /// The running sum of the weights of its steps, without the last.
    thresholds: Vec<f64>,
    /// For each step, by position in the pool.
    queues: Vec<Vec<usize>>,
}

/// The memory of a drawer, which the next one takes over.
#[derive(Clone, Default)]
pub struct Workspace {
    wave: Vec<Drawn>,
    pool: Vec<Waiting>,
}

impl Workspace {
    /// Makes it fit the phase space whose empty points these are.
    pub fn reset(&mut self, points: &Points) {
        self.wave
            .iter_mut()
            .for_each(|drawn| drawn.points = points.clone());
    }
}

/// Draws a given number of points, wave by wave.
pub struct Drawer<'a> {
    sampler: &'a Sampler,
    /// The start and the number of points of each column that is still to come.
    columns: std::vec::IntoIter<(usize, usize)>,
    wave: &'a mut [Drawn],
    junctions: Vec<Junction>,
    /// The integral of each node's shape.
    lengths: Vec<f64>,
    pool: &'a mut Vec<Waiting>,
    free: Vec<usize>,
}

impl<'a> Drawer<'a> {
    pub fn new(
        sampler: &'a Sampler,
        space: &PhaseSpace,
        Workspace { wave, pool }: &'a mut Workspace,
        count: usize,
        stream: &mut Stream,
    ) -> Self {
        let counts = stream.share_out(count, sampler.starts.iter().map(|start| start.weight));
        let mut columns = Vec::new();
        for (start, count) in counts.into_iter().enumerate() {
            let sizes = (0..count)
                .step_by(WIDTH)
                .map(|done| WIDTH.min(count - done));
            columns.extend(sizes.map(|size| (start, size)));
        }
        let longest = (sampler.steps().count() / STEPS_A_COLUMN).clamp(SHORTEST_WAVE, LONGEST_WAVE);
        // Waves of equal length, so that no short one is left over.
        let length = columns.len().div_ceil((columns.len() / longest).max(1));
        wave.resize_with(wave.len().max(length), || Drawn {
            points: space.points(),
            valid: 0,
        });
        let all = space.draft.invariants.all;
        let junction = |node: &Node| {
            let sums = node.steps.iter().scan(0.0, |sum, step| {
                *sum += step.weight;
                Some(*sum)
            });
            let split = node.steps.first().map(|step| &sampler.splits[step.split]);
            Junction {
                inputs: split.map_or(Vec::new(), |split| split.inputs(all)),
                thresholds: sums.take(node.steps.len().saturating_sub(1)).collect(),
                queues: vec![Vec::new(); node.steps.len()],
            }
        };
        Self {
            sampler,
            wave: &mut wave[..length],
            columns: columns.into_iter(),
            junctions: sampler.nodes.iter().map(junction).collect(),
            lengths: sampler
                .nodes
                .iter()
                .map(|node| node.system.length())
                .collect(),
            free: (0..pool.len()).rev().collect(),
            pool,
        }
    }

    /// The next columns of points. There are none once all are drawn.
    pub fn next_wave(&mut self, space: &mut PhaseSpace, stream: &mut Stream) -> &mut [Drawn] {
        let length = self.wave.len().min(self.columns.len());
        for column in 0..length {
            let (start, size) = self.columns.next().unwrap_or_default();
            let start = &self.sampler.starts[start];
            let adapted = start.radiation.as_ref().map(|radiation| Adapted {
                shape: radiation.shape,
                amount: radiation.loss.quantile(&stream.uniform(), size),
                sharing: radiation.sharing.quantile(&stream.uniform(), size),
            });
            let numbers = &mut Numbers {
                source: start.source,
                adapted: adapted.as_ref(),
                flat: &mut || stream.uniform(),
            };
            let Drawn { points, valid } = &mut self.wave[column];
            *valid = first_lanes(size) & space.collision.draw(numbers, points);
            *valid &= space.begin(points);
            let (valid, numbers) = (*valid, std::array::from_fn(|i| (column * WIDTH + i) as u16));
            self.hand_on(start.node, &space.draft, &numbers, valid, stream);
        }
        for node in (0..self.junctions.len()).rev() {
            for step in 0..self.junctions[node].queues.len() {
                let mut queue = std::mem::take(&mut self.junctions[node].queues[step]);
                for waiting in queue.drain(..) {
                    self.split(node, step, waiting, &mut space.draft, stream);
                }
                self.junctions[node].queues[step] = queue;
            }
        }
        for Drawn { points, valid } in &mut self.wave[..length] {
            space.finish(points);
            *valid &= space.radiate(points, stream);
        }
        &mut self.wave[..length]
    }

    /// Takes one step for a column of waiting points.
    fn split(
        &mut self,
        node: usize,
        step: usize,
        at: usize,
        draft: &mut Draft,
        stream: &mut Stream,
    ) {
        let sampler = self.sampler;
        let step = &sampler.nodes[node].steps[step];
        let waiting = &self.pool[at];
        for (slot, column) in self.junctions[node].inputs.iter().zip(&waiting.slots) {
            // The other lanes stay, since some slots are constants of the draft.
            draft[*slot][..waiting.count].copy_from_slice(&column[..waiting.count]);
        }
        let (points, count) = (waiting.points, waiting.count);
        let present = first_lanes(count);
        self.free.push(at);

        let mut valid = present & self.draw_masses(step, count, draft, stream);
        let u = step.grid.quantile(&stream.uniform(), count);
        let mut turns = stream.uniform();
        if let Some(grid) = &step.azimuth {
            // The sign of the azimuth is that of the uniform number's distance from one half.
            let size = grid.quantile(&lanewise!(|i| (2.0 * turns[i] - 1.0).abs()), count);
            turns = lanewise!(|i| (0.5 * size[i]).copysign(turns[i] - 0.5));
        }
        valid &= sampler.splits[step.split].forward(&u, &turns, draft);
        for point in lanes(present & !valid).map(|i| usize::from(points[i])) {
            self.wave[point / WIDTH].valid &= !(1 << (point % WIDTH));
        }
        for part in step.parts {
            self.hand_on(part, draft, &points, valid, stream);
        }
    }

    /// Gives the lanes in which both parts fit into their parent.
    fn draw_masses(
        &self,
        step: &Step,
        count: usize,
        draft: &mut Draft,
        stream: &mut Stream,
    ) -> Mask {
        let parts = step.parts.map(|part| &self.sampler.nodes[part]);
        let masses = &mut draft.invariants.mass;
        let parent = parts[0].system.set | parts[1].system.set;
        let [energy, ..] = &draft.momentum[parent];
        let slack = match needs_energy(step.energy, parent, draft.invariants.all) {
            true => &slack_within(&draft.slack, energy, &masses[parent]),
            false => &draft.slack,
        };

        let later = Column::splat(parts[1].system.least);
        let mut earlier = None;
        for (at, Node { system, grid, .. }) in step.parts.into_iter().zip(parts) {
            let around = Surroundings {
                parent: &masses[parent],
                sibling: earlier.map_or(&later, |set| &masses[set]),
                energy: step.energy,
                slack,
            };
            earlier = Some(system.set);
            let Some((shape, grid)) = system.shape.zip(grid.as_ref()) else {
                masses[system.set].fill(system.least);
                continue;
            };
            let mut share = stream.uniform();
            if !system.is_recoil() {
                let reach = system.reach(shape, self.lengths[at], around);
                let within = grid.integral(&reach, &FINE.locate(&reach));
                share = lanewise!(|i| share[i] * within[i]);
            }
            let u = grid.quantile(&share, count);
            masses[system.set] = system.mass(shape, self.lengths[at], &u, around);
        }
        let [first, second] = parts.map(|part| &masses[part.system.set]);
        let parent = &masses[parent];
        lanewise!(|i| parent[i] - first[i] - second[i]).between(0.0, f64::INFINITY)
    }

    /// Lets these lanes of the draft choose a step of a node. A leg is finished instead.
    fn hand_on(
        &mut self,
        node: usize,
        draft: &Draft,
        points: &[u16; WIDTH],
        chosen: Mask,
        stream: &mut Stream,
    ) {
        let junction = &mut self.junctions[node];
        if junction.queues.is_empty() {
            let set = self.sampler.nodes[node].system.set;
            let (momentum, leg) = (&draft.momentum[set], set.trailing_zeros() as usize);
            for i in lanes(chosen).map(|i| i % WIDTH) {
                let point = usize::from(points[i]);
                let target = &mut self.wave[point / WIDTH].points.momenta_mut()[leg];
                (0..4).for_each(|k| target[k][point % WIDTH] = momentum[k][i]);
            }
            return;
        }
        // The position of the step is the number of thresholds that a uniform number reaches.
        let mut steps = Column::splat(ROUNDER);
        if !junction.thresholds.is_empty() {
            let uniform = &stream.uniform();
            for &threshold in &junction.thresholds {
                accumulate!(steps, |i| if threshold <= uniform[i] { 1.0 } else { 0.0 });
            }
        }
        let mut sources = [&Column::ZERO; MOST_SLOTS];
        for (source, slot) in sources.iter_mut().zip(&junction.inputs) {
            *source = &draft[*slot];
        }
        let sources = &sources[..junction.inputs.len()];
        for i in lanes(chosen) {
            let queue = &mut junction.queues[steps[i % WIDTH].to_bits() as u32 as usize];
            if queue.last().is_none_or(|at| self.pool[*at].count == WIDTH) {
                queue.push(Waiting::take(self.pool, &mut self.free));
            }
            let waiting = &mut self.pool[queue[queue.len() - 1]];
            let lane = waiting.count % WIDTH;
            for (column, source) in waiting.slots.iter_mut().zip(sources) {
                column[lane] = source[i % WIDTH];
            }
            waiting.points[lane] = points[i % WIDTH];
            waiting.count += 1;
        }
    }
}

impl Waiting {
    /// The position of an empty one in the pool.
    fn take(pool: &mut Vec<Self>, free: &mut Vec<usize>) -> usize {
        let at = free.pop().unwrap_or_else(|| {
            pool.push(Self {
                slots: [Column::splat(1.0); MOST_SLOTS],
                points: [0; WIDTH],
                count: 0,
            });
            pool.len() - 1
        });
        pool[at].count = 0;
        at
    }
}
