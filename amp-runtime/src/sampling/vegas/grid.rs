//! An adaptive density on the unit interval, after Lepage's VEGAS, with fixed bins and free heights.
//!
//! The density is a step function h(u) of integral one. An iteration multiplies each height by
//! (observed / expected)^κ, where `training` sets κ.
//!
//! The bins are even, but for the outermost two, which are halved again and again towards the ends.
//! What a mapping has missed of a peak or a threshold mostly lies there.

use crate::lanes::math::{ROUNDER, exp, ln, max, min};
use crate::lanes::table::{Bins, Entries, Table};
use crate::lanes::{Column, WIDTH, lanewise, vectorised};
use serde::{Deserialize, Serialize};
use std::sync::{Arc, LazyLock};

/// The bins that stand for the outermost even one.
const END_BINS: usize = 16;
/// A height is stored as its logarithm, in steps of this.
const LEVEL: f64 = 1.0 / 256.0;
/// No height falls below this, which bounds the weights where nothing was seen.
const LEAST_HEIGHT: f64 = 0.01;
/// A bin with no entry at all is lowered no further than this. Points that fail the cuts are cheap,
/// and the few that get through there may be heavy.
const EMPTY_HEIGHT: f64 = 0.07;
/// One iteration takes no ratio below this.
const LEAST_RATIO: f64 = 1e-6;
/// No bin gets a smaller share of the points, so that a peak at an end is found.
const LEAST_SHARE: f64 = 5e-5;

/// The entries of the guide for each even bin. More save searching, and cost cache.
const GUIDE: usize = 4;

/// The two halves of a grid overlap in one over this of its points.
const LEAN: f64 = 2.0;

/// A grid with tails starts with this share of the points in each e-fold towards an end, as far as
/// this distance from it.
const TAILS: f64 = 0.02;
const TAILS_END: f64 = 1e-3;

/// Of an `f64`.
const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: u64 = 1023;

/// How finely a grid is divided: the number of even bins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fineness(usize);

/// For an angle, which has few features once its pole is mapped.
pub const COARSE: Fineness = Fineness(32);
/// For a mass, whose thresholds are narrow in a range of many decades.
pub const FINE: Fineness = Fineness(224);

impl Fineness {
    pub fn bins(self) -> usize {
        self.0 + 2 * (END_BINS - 1)
    }

    /// The lower edge of each bin, and then one.
    fn edges(self) -> &'static [f64] {
        static EDGES: LazyLock<[Vec<f64>; 2]> = LazyLock::new(|| {
            [COARSE, FINE].map(|own| (0..=own.bins()).map(|bin| own.find_edge(bin)).collect())
        });
        &EDGES[usize::from(self == FINE)]
    }

    fn find_edge(self, bin: usize) -> f64 {
        let even = self.0 as f64;
        match bin {
            0 => 0.0,
            1..END_BINS => 1.0 / (even * (1 << (END_BINS - bin)) as f64),
            _ if 2 * bin <= self.bins() => (bin + 1 - END_BINS) as f64 / even,
            _ => 1.0 - self.find_edge(self.bins() - bin),
        }
    }

    fn widths(self) -> impl Iterator<Item = f64> + Clone {
        self.edges().windows(2).map(|ends| ends[1] - ends[0])
    }

    pub fn locate(self, u: &Column) -> Bins {
        let (even, last) = (self.0 as f64, self.bins() as u64 - 1);
        let innermost = 1.0 / (1 << END_BINS) as f64;
        vectorised(
            // By reference, `last` would be loaded within a branch, and the loop stay scalar with AVX2.
            #[inline(always)]
            move || {
                let mut bins = [0; WIDTH];
                for i in 0..WIDTH {
                    // The distance from the nearer end, in even bins.
                    let y = min(
                        max(min(u[i], 1.0 - u[i]) * even, innermost),
                        0.5 * even - 0.5,
                    );
                    // END_BINS + ⌊log₂ y⌋ near an end, and END_BINS - 1 + ⌊y⌋ beyond, both from the bits of a float.
                    let by_exponent =
                        (y.to_bits() >> MANTISSA_BITS) + END_BINS as u64 - EXPONENT_BIAS;
                    let by_floor = ((y + (END_BINS as f64 - 1.5) + ROUNDER).to_bits()) & 0xffff;
                    let bin = if y < 2.0 { by_exponent } else { by_floor };
                    bins[i] = (if u[i] > 0.5 { last - bin } else { bin }) as u8;
                }
                bins
            },
        )
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Vec<i16>", into = "Vec<i16>")]
pub struct Grid(Arc<Tables>);

/// All that a look-up reads of a bin lies in one line of the cache.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
struct Bin {
    /// The integral up to its upper edge. That of the last bin is infinite, which ends each search.
    end: f64,
    /// Within it, the integral up to u is `intercept` + `height` × u.
    intercept: f64,
    height: f64,
    inverse_height: f64,
}

/// Replaces each value by a function of it, which must be `#[inline(always)]`.
fn transform(values: &mut [f64], function: impl Fn(f64) -> f64) {
    vectorised(
        #[inline(always)]
        move || {
            for value in values {
                *value = function(*value);
            }
        },
    );
}

#[derive(Debug)]
struct Tables {
    levels: Vec<i16>,
    /// The heights are these times `norm`.
    shape: Table<4>,
    norm: f64,
    bins: Vec<Bin>,
    /// The bins in which the integral reaches evenly spaced values, where a search begins.
    guide: Vec<u8>,
}

impl TryFrom<Vec<i16>> for Grid {
    type Error = &'static str;

    fn try_from(levels: Vec<i16>) -> Result<Self, Self::Error> {
        let fits = [COARSE, FINE].iter().any(|own| own.bins() == levels.len());
        fits.then(|| Self::of_levels(levels))
            .ok_or("a grid has another number of bins")
    }
}

impl From<Grid> for Vec<i16> {
    fn from(grid: Grid) -> Self {
        grid.0.levels.clone()
    }
}

/// The height of a grid in each lane is `norm` times its entry. A product takes the norm once.
pub struct Heights {
    pub entries: Entries,
    pub norm: f64,
}

/// What the points of an iteration say of one grid. Each counts with a power of its weight.
pub struct Evidence {
    /// The sum in each bin, and what it would be if the grid were already right.
    pub observed: Vec<f64>,
    pub expected: Vec<f64>,
    /// Σ a² / Σ a of the entries a: what one independent entry is worth.
    pub unit: f64,
}

impl Grid {
    pub fn flat(fineness: Fineness) -> Self {
        Self::of_heights(fineness, &vec![1.0; fineness.bins()])
    }

    /// For a mapping that falls as a square. Its tails are the ends of the grid, where too few
    /// points would show too little of what is missing, while too many are soon found out.
    pub fn with_tails(fineness: Fineness) -> Self {
        let height = |ends: &[f64]| {
            let middle = 0.5 * (ends[0] + ends[1]);
            1.0 + TAILS / (middle.min(1.0 - middle) + TAILS_END)
        };
        Self::of_heights(
            fineness,
            &Vec::from_iter(fineness.edges().windows(2).map(height)),
        )
    }

    pub fn fineness(&self) -> Fineness {
        Fineness(self.0.levels.len() - 2 * (END_BINS - 1))
    }

    /// They need not be normalised.
    fn of_heights(fineness: Fineness, heights: &[f64]) -> Self {
        let bins = heights.iter().zip(fineness.widths());
        let total: f64 = bins.clone().map(|(height, width)| height * width).sum();
        let bounded = |(height, width): (&f64, f64)| {
            (height / total).max(LEAST_HEIGHT).max(LEAST_SHARE / width)
        };
        let mut levels = Vec::from_iter(bins.map(bounded));
        transform(
            &mut levels,
            #[inline(always)]
            |height| (ln(height) / LEVEL + ROUNDER) - ROUNDER,
        );
        Self::of_levels(levels.into_iter().map(|level| level as i16).collect())
    }

    fn of_levels(levels: Vec<i16>) -> Self {
        let fineness = Fineness(levels.len() - 2 * (END_BINS - 1));
        let mut heights = Vec::from_iter(levels.iter().copied().map(f64::from));
        transform(
            &mut heights,
            #[inline(always)]
            |level| exp(LEVEL * level),
        );
        let shape = Table::new(heights.into_iter());
        let areas = fineness
            .widths()
            .enumerate()
            .map(|(bin, width)| shape.get(bin) * width);
        let norm = 1.0 / areas.clone().sum::<f64>();

        let (mut bins, mut end) = (Vec::with_capacity(levels.len()), 0.0);
        for (bin, (area, edge)) in areas.zip(fineness.edges()).enumerate() {
            let (start, height) = (end, shape.get(bin) * norm);
            end += area * norm;
            bins.push(Bin {
                end: if bin + 1 < levels.len() {
                    end
                } else {
                    f64::INFINITY
                },
                intercept: start - height * edge,
                height,
                inverse_height: 1.0 / height,
            });
        }
        let (entries, mut guide) = (GUIDE * fineness.0, Vec::new());
        for (number, bin) in bins.iter().enumerate() {
            // The entries below its end that have no bin yet, and no others: a search goes upwards only.
            let covered = ((bin.end * entries as f64) as usize)
                .saturating_add(1)
                .min(entries);
            guide.resize(covered.max(guide.len()), number as u8);
        }
        Self(Arc::new(Tables {
            levels,
            shape,
            norm,
            bins,
            guide,
        }))
    }

    /// The share of the points in each bin.
    pub fn shares(&self) -> impl Iterator<Item = f64> {
        let bins = self.0.bins.iter().zip(self.fineness().widths());
        bins.map(|(bin, width)| bin.height * width)
    }

    /// The integral up to the lower edge of a bin.
    pub fn below(&self, bin: usize) -> f64 {
        bin.checked_sub(1)
            .map_or(0.0, |lower| self.0.bins[lower].end)
    }

    #[inline]
    pub fn heights(&self, bins: &Bins) -> Heights {
        Heights {
            entries: self.0.shape.look_up(bins),
            norm: self.0.norm,
        }
    }

    /// The heights of a coarse grid are the number times the entries of the table.
    pub fn coarse_heights(&self) -> (f64, Table<1>) {
        (self.0.norm, self.0.shape.first_page())
    }

    /// The integral up to `u`, which lies in these bins.
    pub fn integral(&self, u: &Column, bins: &Bins) -> Column {
        let table = &self.0.bins[..];
        let mut integral = Column::ZERO;
        for i in 0..WIDTH {
            let bin = &table[usize::from(bins[i])];
            integral[i] = bin.intercept + bin.height * u[i];
        }
        integral
    }

    /// The u up to which the integral is `share`, in the first `count` lanes. The others get one half.
    pub fn quantile(&self, share: &Column, count: usize) -> Column {
        let (table, guide) = (&self.0.bins[..], &self.0.guide[..]);
        let (entries, last) = (guide.len() as f64, (guide.len() - 1) as f64);
        let starts = lanewise!(|i| min(max(share[i] * entries - 0.5, 0.0), last) + ROUNDER);
        let mut u = Column::splat(0.5);
        for i in 0..count.min(WIDTH) {
            let mut bin = usize::from(guide[starts[i].to_bits() as u16 as usize]);
            // One step is often needed, so it is taken without a branch.
            bin += usize::from(table[bin].end < share[i]);
            while table[bin].end < share[i] {
                bin += 1;
            }
            let exact = (share[i] - table[bin].intercept) * table[bin].inverse_height;
            u[i] = min(max(exact, f64::MIN_POSITIVE), 1.0);
        }
        u
    }

    /// Two grids whose mean is this one. The first leans to its lower half, and the second to the
    /// upper.
    pub fn halves(&self) -> [Self; 2] {
        [-1.0, 1.0].map(|side| {
            let leaning = |(bin, share): (usize, f64)| {
                let from_median = self.below(bin) + 0.5 * share - 0.5;
                self.0.bins[bin].height * (0.5 + side * LEAN * from_median).clamp(0.0, 1.0)
            };
            let heights: Vec<f64> = self.shares().enumerate().map(leaning).collect();
            Self::of_heights(self.fineness(), &heights)
        })
    }

    /// Multiplies each height by a power of the ratio of what was observed to what was expected.
    pub fn refine(&mut self, evidence: &Evidence, exponent: f64, doubt: f64) {
        let mut factors = evidence.ratios(doubt);
        transform(
            &mut factors,
            #[inline(always)]
            move |ratio| exp(exponent * ln(max(ratio, LEAST_RATIO))),
        );
        let areas = self
            .shares()
            .zip(&factors)
            .map(|(share, factor)| share * factor);
        let total: f64 = areas.sum();
        let moved = |(bin, factor): (usize, &f64)| {
            let (old, is_empty) = (self.0.bins[bin].height, evidence.observed[bin] == 0.0);
            (old * factor / total).max(if is_empty { old.min(EMPTY_HEIGHT) } else { 0.0 })
        };
        let heights: Vec<f64> = factors.iter().enumerate().map(moved).collect();
        *self = Self::of_heights(self.fineness(), &heights);
    }
}

/// Where a window expects few entries, the doubt is only this share of its geometric mean with their
/// number, since a height that is too low costs more than one that is too high.
const FEW_ENTRIES: f64 = 0.85;
/// Where nothing is expected, the ratio is that of the wider window.
const LEAST_DOUBT: f64 = 1e-3;
/// The widest reach fits so many times into a grid. A wider one would only see the normalisation.
const LEAST_WINDOWS: usize = 4;

/// The independent entries about each bin, weighted by a triangle.
struct Windows {
    observed: Vec<f64>,
    expected: Vec<f64>,
}

/// Each value, plus half of those that lie `reach` bins to either side.
fn widened(narrower: &[f64], reach: usize) -> Vec<f64> {
    let mut sums = narrower.to_vec();
    let add = |(sum, side): (&mut f64, &f64)| *sum += 0.5 * side;
    sums[reach..].iter_mut().zip(narrower).for_each(add);
    sums.iter_mut().zip(&narrower[reach..]).for_each(add);
    sums
}

impl Evidence {
    /// Observed over expected, smoothed as far as the statistics ask. It starts from one, and is
    /// corrected in ever narrower windows, each as far as its entries can be trusted: a window's own
    /// ratio counts as much as that of the next wider one when it expects `doubt` entries.
    fn ratios(&self, doubt: f64) -> Vec<f64> {
        let mut ratios = vec![1.0; self.observed.len()];
        for Windows { observed, expected } in self.windows().iter().rev() {
            let bins = ratios.iter_mut().zip(observed).zip(expected);
            for ((ratio, observed), expected) in bins {
                let own_doubt = min(
                    max(FEW_ENTRIES * (doubt * expected).sqrt(), LEAST_DOUBT),
                    doubt,
                );
                *ratio = (observed + own_doubt * *ratio) / (expected + own_doubt);
            }
        }
        ratios
    }

    /// First each bin alone, and then with twice the reach each time.
    fn windows(&self) -> Vec<Windows> {
        let entries =
            |sums: &[f64]| Vec::from_iter(sums.iter().map(|sum| max(*sum, 0.0) / self.unit));
        let mut all = vec![Windows {
            observed: entries(&self.observed),
            expected: entries(&self.expected),
        }];
        let reaches = (0..).map(|doublings| 1 << doublings);
        for reach in reaches.take_while(|reach| LEAST_WINDOWS * reach < self.observed.len()) {
            let Windows { observed, expected } = &all[all.len() - 1];
            all.push(Windows {
                observed: widened(observed, reach),
                expected: widened(expected, reach),
            });
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::random::{Purpose, Stream};

    #[test]
    fn each_bin_holds_its_own_middle() {
        for fineness in [COARSE, FINE] {
            for (bin, width) in fineness.widths().enumerate() {
                for share in [0.01, 0.5, 0.99] {
                    let u = fineness.edges()[bin] + share * width;
                    assert_eq!(usize::from(fineness.locate(&Column::splat(u))[0]), bin);
                }
            }
            let ends =
                [-1.0, 0.0, 1.0, 2.0, f64::NAN].map(|u| fineness.locate(&Column::splat(u))[0]);
            assert!(ends.iter().all(|bin| usize::from(*bin) < fineness.bins()));
        }
    }

    /// The mean and the variance of the weights after ten iterations.
    fn learn(function: impl Fn(f64) -> f64) -> (f64, f64) {
        const COLUMNS: usize = 1000;
        let mut stream = Stream::new(1, Purpose::Measuring { job: 0 }, 0);
        let (mut grid, mut moments) = (Grid::flat(FINE), [0.0; 3]);
        for _ in 0..10 {
            let mut observed = vec![0.0; FINE.bins()];
            moments = [0.0; 3];
            for _ in 0..COLUMNS {
                let share = stream.uniform();
                let u = grid.quantile(&share, WIDTH);
                let bins = FINE.locate(&u);
                let (integral, heights) = (grid.integral(&u, &bins), grid.heights(&bins));
                for i in 0..WIDTH {
                    assert!((integral[i] - share[i]).abs() < 1e-9);
                    let weight = function(u[i]) / (heights.norm * heights.entries.at(i));
                    observed[usize::from(bins[i])] += weight * weight;
                    for (moment, power) in moments.iter_mut().zip([1, 2, 4]) {
                        *moment += weight.powi(power);
                    }
                }
            }
            let evidence = Evidence {
                observed,
                expected: grid.shares().map(|share| share * moments[1]).collect(),
                unit: moments[2] / moments[1],
            };
            grid.refine(&evidence, 0.5, 40.0);
        }
        let [mean, square, _] = moments.map(|sum| sum / (COLUMNS * WIDTH) as f64);
        (mean, square - mean * mean)
    }

    #[test]
    fn learns_a_peak_and_stays_normalised() {
        let (mean, variance) = learn(|x| 0.01 / std::f64::consts::PI / ((x - 0.3).powi(2) + 1e-4));
        let exact = (70.0_f64.atan() + 30.0_f64.atan()) / std::f64::consts::PI;
        assert!(variance < 0.1, "flat sampling has 15, and this {variance}");
        assert!((mean - exact).abs() < 4.0 * (variance / 64_000.0).sqrt());
    }

    #[test]
    fn finds_a_pole_at_an_end() {
        let (mean, variance) = learn(|x| 1.0 / ((1.0 - x + 1e-6) * 1e6_f64.ln_1p()));
        assert!(variance < 0.1 && (mean - 1.0).abs() < 4.0 * (variance / 64_000.0).sqrt());
    }
}
