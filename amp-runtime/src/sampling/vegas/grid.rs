//! An adaptive density on the unit interval, after Lepage's VEGAS, with fixed bins and free heights.
//!
//! The density is a step function h(u) of integral one. An iteration multiplies each height by
//! (observed / expected)^κ, where `training` sets κ.
//!
//! The bins are even, but for the outermost two, which are halved again and again towards the ends.
//! What a mapping has missed of a peak or a threshold mostly lies there.

use crate::lanes::math::{ROUNDER, exp, ln, max, min};
use crate::lanes::table::{Bins, Entries, Table};
use crate::lanes::{Column, WIDTH, lanewise, looking_up, vectorised};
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

/// A value for each bin. Any byte is an index, so a look-up needs no check.
type ByBin = [f64; 256];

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

    /// The lower edge of a bin.
    fn edge(self, bin: usize) -> f64 {
        static EDGES: LazyLock<[Vec<f64>; 2]> = LazyLock::new(|| {
            [COARSE, FINE].map(|own| (0..=own.bins()).map(|bin| own.find_edge(bin)).collect())
        });
        EDGES[usize::from(self == FINE)][bin]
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

    fn width(self, bin: usize) -> f64 {
        self.edge(bin + 1) - self.edge(bin)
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

#[derive(Debug)]
struct Tables {
    levels: Vec<i16>,
    /// The heights are these times `norm`.
    shape: Table<4>,
    norm: f64,
    heights: ByBin,
    /// The integral up to the lower edge of each bin, and then a bound that no search passes.
    below: ByBin,
    /// The integral up to u is this + height × u.
    intercepts: ByBin,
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
        let height = |bin: usize| {
            let middle = fineness.edge(bin) + 0.5 * fineness.width(bin);
            1.0 + TAILS / (middle.min(1.0 - middle) + TAILS_END)
        };
        Self::of_heights(
            fineness,
            &(0..fineness.bins()).map(height).collect::<Vec<_>>(),
        )
    }

    pub fn fineness(&self) -> Fineness {
        Fineness(self.0.levels.len() - 2 * (END_BINS - 1))
    }

    /// They need not be normalised.
    fn of_heights(fineness: Fineness, heights: &[f64]) -> Self {
        let area = |(bin, height): (usize, &f64)| height * fineness.width(bin);
        let total: f64 = heights.iter().enumerate().map(area).sum();
        let level = |(bin, height): (usize, &f64)| {
            let least = LEAST_HEIGHT.max(LEAST_SHARE / fineness.width(bin));
            (ln((height / total).max(least)) / LEVEL).round() as i16
        };
        Self::of_levels(heights.iter().enumerate().map(level).collect())
    }

    fn of_levels(levels: Vec<i16>) -> Self {
        let (bins, fineness) = (levels.len(), Fineness(levels.len() - 2 * (END_BINS - 1)));
        let shape = Table::new(levels.iter().map(|level| exp(LEVEL * f64::from(*level))));
        let [mut heights, mut below, mut intercepts] = [[f64::NAN; 256]; 3];
        let mut total = 0.0;
        for (bin, below) in below[..bins].iter_mut().enumerate() {
            *below = total;
            total += shape.get(bin) * fineness.width(bin);
        }
        let norm = 1.0 / total;
        for bin in 0..bins {
            heights[bin] = shape.get(bin) * norm;
            below[bin] *= norm;
            intercepts[bin] = below[bin] - heights[bin] * fineness.edge(bin);
        }
        let (entries, mut bin) = (GUIDE * fineness.0, 0);
        let first_bin = |entry: usize| {
            while below[bin + 1] * entries as f64 <= entry as f64 {
                bin += 1;
            }
            bin as u8
        };
        Self(Arc::new(Tables {
            guide: (0..entries).map(first_bin).collect(),
            levels,
            shape,
            norm,
            heights,
            below,
            intercepts,
        }))
    }

    /// The share of the points in each bin.
    pub fn shares(&self) -> impl Iterator<Item = f64> {
        let fineness = self.fineness();
        (0..fineness.bins()).map(move |bin| self.0.heights[bin] * fineness.width(bin))
    }

    pub fn below(&self) -> &[f64] {
        &self.0.below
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
        let (Heights { entries, norm }, intercepts) = (&self.heights(bins), &self.0.intercepts);
        looking_up!(|i| intercepts[usize::from(bins[i])] + entries.at(i) * norm * u[i])
    }

    /// The u up to which the integral is `share`.
    pub fn quantile(&self, share: &Column) -> Column {
        let (entries, last) = (self.0.guide.len() as f64, self.0.guide.len() - 1);
        let starts = lanewise!(|i| min(max(share[i] * entries - 0.5, 0.0), last as f64) + ROUNDER);
        let is_beyond =
            |bin: u8, share: f64| self.0.below[usize::from(bin.wrapping_add(1))] <= share;
        let mut bins = [0; WIDTH];
        for i in 0..WIDTH {
            let mut bin = self.0.guide[starts[i].to_bits() as u16 as usize];
            // One step is often needed, so it is taken without a branch.
            bin += u8::from(is_beyond(bin, share[i]));
            while is_beyond(bin, share[i]) {
                bin += 1;
            }
            bins[i] = bin;
        }
        let (heights, intercepts) = (&self.0.heights, &self.0.intercepts);
        looking_up!(|i| {
            let exact =
                (share[i] - intercepts[usize::from(bins[i])]) / heights[usize::from(bins[i])];
            min(max(exact, f64::MIN_POSITIVE), 1.0)
        })
    }

    /// Two grids whose mean is this one. The first leans to its lower half, and the second to the
    /// upper.
    pub fn halves(&self) -> [Self; 2] {
        [-1.0, 1.0].map(|side| {
            let leaning = |(bin, share): (usize, f64)| {
                let from_median = self.0.below[bin] + 0.5 * share - 0.5;
                self.0.heights[bin] * (0.5 + side * LEAN * from_median).clamp(0.0, 1.0)
            };
            let heights: Vec<f64> = self.shares().enumerate().map(leaning).collect();
            Self::of_heights(self.fineness(), &heights)
        })
    }

    /// Multiplies each height by a power of the ratio of what was observed to what was expected.
    pub fn refine(&mut self, evidence: &Evidence, exponent: f64, doubt: f64) {
        let factor = |ratio: f64| exp(exponent * ln(ratio.max(LEAST_RATIO)));
        let factors: Vec<f64> = evidence.ratios(doubt).into_iter().map(factor).collect();
        let areas = self
            .shares()
            .zip(&factors)
            .map(|(share, factor)| share * factor);
        let total: f64 = areas.sum();
        let moved = |(bin, factor): (usize, &f64)| {
            let (old, is_empty) = (self.0.heights[bin], evidence.observed[bin] == 0.0);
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

/// The independent entries about a bin, weighted by a triangle.
#[derive(Clone, Copy)]
struct Window {
    observed: f64,
    expected: f64,
}

impl Evidence {
    /// Observed over expected, smoothed as far as the statistics ask. It starts from one, and is
    /// corrected in ever narrower windows, each as far as its entries can be trusted: a window's own
    /// ratio counts as much as that of the next wider one when it expects `doubt` entries.
    fn ratios(&self, doubt: f64) -> Vec<f64> {
        let mut ratios = vec![1.0; self.observed.len()];
        for windows in self.windows().iter().rev() {
            for (ratio, Window { observed, expected }) in ratios.iter_mut().zip(windows) {
                let own_doubt = (FEW_ENTRIES * (doubt * expected).sqrt()).clamp(LEAST_DOUBT, doubt);
                *ratio = (observed + own_doubt * *ratio) / (expected + own_doubt);
            }
        }
        ratios
    }

    /// The window about each bin: first the bin alone, and then with twice the reach each time.
    fn windows(&self) -> Vec<Vec<Window>> {
        let entries = |sum: f64| sum.max(0.0) / self.unit;
        let alone = |bin: usize| Window {
            observed: entries(self.observed[bin]),
            expected: entries(self.expected[bin]),
        };
        let bins = self.observed.len();
        let mut windows = vec![Vec::from_iter((0..bins).map(alone))];
        let reaches = (0..).map(|doublings| 1 << doublings);
        for reach in reaches.take_while(|reach| LEAST_WINDOWS * reach < bins) {
            let narrower = &windows[windows.len() - 1];
            let widened = |bin: usize| {
                let sides = [bin.wrapping_sub(reach), bin + reach].into_iter();
                let sides = sides.filter_map(|side| narrower.get(side));
                sides.fold(narrower[bin], |sum, side| Window {
                    observed: sum.observed + 0.5 * side.observed,
                    expected: sum.expected + 0.5 * side.expected,
                })
            };
            windows.push((0..bins).map(widened).collect());
        }
        windows
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::random::{Purpose, Stream};

    #[test]
    fn each_bin_holds_its_own_middle() {
        for fineness in [COARSE, FINE] {
            for bin in 0..fineness.bins() {
                for share in [0.01, 0.5, 0.99] {
                    let u = fineness.edge(bin) + share * fineness.width(bin);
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
                let u = grid.quantile(&share);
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
