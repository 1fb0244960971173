//! Small tables of positive numbers, from which a whole column is looked up at once.
//!
//! An entry has 16 bits: six of exponent and ten of mantissa. So 64 entries fill two AVX-512
//! registers, and one permutation looks up 32 lanes. Other levels load the same entries one by one.

use super::WIDTH;

/// A position in a table for each lane.
pub type Bins = [u8; WIDTH];

/// The bits of a double that an entry drops.
const DROPPED_BITS: u32 = 42;
/// The bits of the least entry, 2⁻³². The greatest is just under 2³².
const LEAST: u64 = (1023 - 32) << 52;
/// The entries that one permutation reads.
const PAGE: usize = 64;

#[inline(always)]
fn decode(code: u16) -> f64 {
    f64::from_bits(LEAST + (u64::from(code) << DROPPED_BITS))
}

/// Rounds down.
fn encode(value: f64) -> u16 {
    u16::try_from(value.to_bits().saturating_sub(LEAST) >> DROPPED_BITS).unwrap_or(u16::MAX)
}

/// Up to 64 numbers on each page, each rounded to three digits. `PAGES` is 1 or 4.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub struct Table<const PAGES: usize>([[u16; PAGE]; PAGES]);

/// One entry of a table for each lane.
#[repr(C, align(64))]
pub struct Entries([u16; WIDTH]);

impl Entries {
    #[inline(always)]
    pub fn at(&self, lane: usize) -> f64 {
        decode(self.0[lane])
    }
}

impl<const PAGES: usize> Table<PAGES> {
    pub fn new(values: impl Iterator<Item = f64>) -> Self {
        let mut codes = [[0; PAGE]; PAGES];
        for (code, value) in codes.as_flattened_mut().iter_mut().zip(values) {
            *code = encode(value);
        }
        Self(codes)
    }

    pub fn first_page(&self) -> Table<1> {
        Table([self.0[0]])
    }

    pub fn get(&self, bin: usize) -> f64 {
        decode(self.0.as_flattened()[bin])
    }

    /// The bins must lie within the table.
    #[inline(always)]
    #[allow(
        unsafe_code,
        reason = "calls a function compiled for features that were detected"
    )]
    pub fn look_up(&self, bins: &Bins) -> Entries {
        #[cfg(target_arch = "x86_64")]
        if super::level() == super::Simd::Avx512 {
            // SAFETY: `level` gives only levels whose features were detected.
            return unsafe { self.permute(bins) };
        }
        self.load(bins)
    }

    #[inline(never)]
    fn load(&self, bins: &Bins) -> Entries {
        let (codes, mut entries) = (self.0.as_flattened(), [0; WIDTH]);
        for (entry, bin) in entries.iter_mut().zip(bins) {
            *entry = codes[usize::from(*bin) % (PAGES * PAGE)];
        }
        Entries(entries)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512f,avx512bw")]
    #[inline]
    #[allow(unsafe_code, reason = "sees arrays of integers as registers")]
    fn permute(&self, bins: &Bins) -> Entries {
        use std::arch::x86_64::*;
        use std::mem::transmute;
        // SAFETY: the sizes are equal, and any bits are valid in both types.
        let halves = unsafe { transmute::<Bins, [__m256i; 2]>(*bins) };
        let mut entries = [_mm512_setzero_si512(); 2];
        for (number, page) in self.0.iter().enumerate() {
            // SAFETY: as above.
            let [low, high] = unsafe { transmute::<[u16; PAGE], [__m512i; 2]>(*page) };
            let first = _mm512_set1_epi16((number * PAGE) as i16);
            for (entries, half) in entries.iter_mut().zip(halves) {
                let bins = _mm512_cvtepu8_epi16(half);
                let found = _mm512_permutex2var_epi16(low, bins, high);
                let is_reached = _mm512_cmpge_epu16_mask(bins, first);
                *entries = _mm512_mask_blend_epi16(is_reached, *entries, found);
            }
        }
        // SAFETY: as above.
        Entries(unsafe { transmute::<[__m512i; 2], [u16; WIDTH]>(entries) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_lane_gets_its_entry_to_three_digits() {
        let value = |bin: usize| 1e-8 * 1.15_f64.powi(bin as i32);
        let table = Table::<4>::new((0..256).map(value));
        for first in 0..256 {
            let bins = std::array::from_fn(|i| (first + 7 * i) as u8);
            let entries = table.look_up(&bins);
            assert_eq!(entries.0, table.load(&bins).0);
            assert!((entries.at(0) / value(first) - 1.0).abs() < 1e-3);
            let early = bins.map(|bin| bin % 64);
            assert_eq!(table.first_page().look_up(&early).0, table.load(&early).0);
        }
    }
}
