//! Small tables of positive numbers, from which a whole column is looked up at once.
//!
//! An entry has 16 bits: six of exponent and ten of mantissa. So 64 entries fill two AVX-512
//! registers, and one permutation looks up 32 lanes. AVX2 shuffles their bytes, 16 entries at a time. Other
//! levels, and AVX2 in a longer table, load the same entries one by one.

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
        } else if PAGES == 1 && super::level() == super::Simd::Avx2 {
            // SAFETY: as above.
            return unsafe { self.shuffle(bins) };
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

    /// In the first page. A shuffle picks among 16 bytes by the low four bits of a bin, and the next two choose the shuffle.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    #[inline]
    #[allow(unsafe_code, reason = "sees arrays of integers as registers")]
    fn shuffle(&self, bins: &Bins) -> Entries {
        use std::arch::x86_64::*;
        use std::mem::transmute;
        // SAFETY: the sizes are equal, and any bits are valid in both types.
        let (codes, halves) = unsafe {
            (
                transmute::<[u16; PAGE], [[__m128i; 2]; 4]>(self.0[0]),
                transmute::<Bins, [__m256i; 2]>(*bins),
            )
        };
        let byte = _mm_set1_epi16(0xff);
        let mut planes = [[_mm256_setzero_si256(); 4]; 2];
        for (k, [a, b]) in codes.into_iter().enumerate() {
            let low = _mm_packus_epi16(_mm_and_si128(a, byte), _mm_and_si128(b, byte));
            let high = _mm_packus_epi16(_mm_srli_epi16(a, 8), _mm_srli_epi16(b, 8));
            planes[0][k] = _mm256_broadcastsi128_si256(low);
            planes[1][k] = _mm256_broadcastsi128_si256(high);
        }
        let mut entries = [[_mm256_setzero_si256(); 2]; 2];
        for (entries, half) in entries.iter_mut().zip(halves) {
            // Unpacking works within 128 bits, which this order makes up for.
            let bins = _mm256_permute4x64_epi64(half, 0b11_01_10_00);
            let (fifth_bit, sixth_bit) = (_mm256_slli_epi16(bins, 3), _mm256_slli_epi16(bins, 2));
            let pick = |[a, b, c, d]: [__m256i; 4]| {
                let pair = |a, b| {
                    let (a, b) = (_mm256_shuffle_epi8(a, bins), _mm256_shuffle_epi8(b, bins));
                    _mm256_blendv_epi8(a, b, fifth_bit)
                };
                _mm256_blendv_epi8(pair(a, b), pair(c, d), sixth_bit)
            };
            let (low, high) = (pick(planes[0]), pick(planes[1]));
            *entries = [
                _mm256_unpacklo_epi8(low, high),
                _mm256_unpackhi_epi8(low, high),
            ];
        }
        // SAFETY: as above.
        Entries(unsafe { transmute::<[[__m256i; 2]; 2], [u16; WIDTH]>(entries) })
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
