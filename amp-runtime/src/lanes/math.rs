//! Elementary functions without branches, tables or library calls, so that loops over them vectorise.
//! Each reduces its argument and sums a Taylor series, to within a few units in the last place.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, FRAC_PI_8, LOG2_E, PI, SQRT_2, TAU};

/// Riemann's ζ(3).
pub const ZETA_3: f64 = 1.202_056_903_159_594;
/// Adding this rounds to a whole number, which then stands in the low bits.
pub const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;
/// ln 2 in two parts, of which the first has so few bits that its multiples are exact.
const LN_2: [f64; 2] = [45_426.0 / 65_536.0, 1.428_606_820_309_417_3e-6];

/// The larger, or `b` if `a` is not a number. One instruction, unlike `f64::max`.
#[inline(always)]
pub fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The smaller, or `b` if `a` is not a number.
#[inline(always)]
pub fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Σ c_k x^k, as two interleaved Horner chains.
#[inline(always)]
fn series<const N: usize>(x: f64, coefficients: [[f64; 2]; N]) -> f64 {
    let square = x * x;
    let [mut even, mut odd] = coefficients[N - 1];
    for k in (0..N - 1).rev() {
        even = even * square + coefficients[k][0];
        odd = odd * square + coefficients[k][1];
    }
    even + x * odd
}

/// 1, 1/3, 1/5, ..
const fn odd_reciprocals<const N: usize>() -> [[f64; 2]; N] {
    let mut table = [[0.0; 2]; N];
    let mut k = 0;
    while k < 2 * N {
        table[k / 2][k % 2] = 1.0 / (2 * k + 1) as f64;
        k += 1;
    }
    table
}

/// 1 / (start + step k)!
const fn inverse_factorials<const N: usize>(start: usize, step: usize) -> [[f64; 2]; N] {
    let mut table = [[0.0; 2]; N];
    let (mut k, mut n, mut factorial) = (0, 0, 1.0);
    while k < 2 * N {
        while n < start + step * k {
            n += 1;
            factorial *= n as f64;
        }
        table[k / 2][k % 2] = 1.0 / factorial;
        k += 1;
    }
    table
}

/// For positive, normal `x`.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    let shifted = x
        .to_bits()
        .wrapping_add(1.0_f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = f64::from_bits(ROUNDER.to_bits() | shifted >> 52) - (ROUNDER + 1023.0);
    let mantissa = f64::from_bits((shifted & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    exponent * LN_2[0]
        + (exponent * LN_2[1] + 2.0 * s * series(s * s, const { odd_reciprocals::<5>() }))
}

/// ln(1 + x), exact for small `x` too.
#[inline(always)]
pub fn ln_1p(x: f64) -> f64 {
    let sum = 1.0 + x;
    ln(sum) + (x - (sum - 1.0)) / sum
}

/// ln(1 + x / a) for x ≥ 0 and a positive and normal, with one division in place of three.
///
/// The bits of the two numbers tell the power 2^n that is nearest to (a + x) / a. The rest is
/// 2 artanh s, with s = (a + x - 2^n a) / (a + x + 2^n a) below 0.21.
#[inline(always)]
pub fn ln_1p_ratio(x: f64, a: f64) -> f64 {
    let distance = (a + x).to_bits().wrapping_sub(a.to_bits());
    let n = distance.wrapping_add(1 << 51) >> 52;
    let scaled = f64::from_bits(a.to_bits().wrapping_add(n << 52));
    let exponent = f64::from_bits(ROUNDER.to_bits() | n) - ROUNDER;
    let s = ((a - scaled) + x) / ((a + scaled) + x);
    exponent * std::f64::consts::LN_2 + 2.0 * s * series(s * s, const { odd_reciprocals::<5>() })
}

/// 2^n and e^r - 1, where x = n ln 2 + r. Arguments beyond ±700 count as ±700.
#[inline(always)]
fn exp_parts(x: f64) -> (f64, f64) {
    let x = min(max(x, -700.0), 700.0);
    let rounded = x * LOG2_E + ROUNDER;
    let n = rounded - ROUNDER;
    let r = (x - n * LN_2[0]) - n * LN_2[1];
    (
        f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52),
        r * series(r, const { inverse_factorials::<7>(1, 1) }),
    )
}

#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let (power, rest) = exp_parts(x);
    power + power * rest
}

/// e^x - 1, exact for small `x` too.
#[inline(always)]
pub fn exp_m1(x: f64) -> f64 {
    let (power, rest) = exp_parts(x);
    (power - 1.0) + power * rest
}

/// The sine and cosine of 2π `turns`.
#[inline(always)]
pub fn sin_cos_turns(turns: f64) -> (f64, f64) {
    let rounded = 4.0 * turns + ROUNDER;
    let quadrant = rounded.to_bits();
    let x = TAU * (turns - 0.25 * (rounded - ROUNDER));
    let sin = x * series(-x * x, const { inverse_factorials::<4>(1, 2) });
    let cos = series(-x * x, const { inverse_factorials::<5>(0, 2) });
    let (sin, cos) = if quadrant & 1 == 1 {
        (cos, -sin)
    } else {
        (sin, cos)
    };
    if quadrant & 2 == 2 {
        (-sin, -cos)
    } else {
        (sin, cos)
    }
}

/// The angle of (x, y), from 0 to π, for y ≥ 0.
#[inline(always)]
pub fn angle(y: f64, x: f64) -> f64 {
    let (small, large) = (min(y, x.abs()), max(max(y, x.abs()), f64::MIN_POSITIVE));
    // Turn by the nearest multiple of π/8.
    let (base, tangent) = if small > 0.2 * large {
        (FRAC_PI_8, SQRT_2 - 1.0)
    } else {
        (0.0, 0.0)
    };
    let (base, tangent) = if small > 0.668 * large {
        (FRAC_PI_4, 1.0)
    } else {
        (base, tangent)
    };
    let t = (small - tangent * large) / (large + tangent * small);
    let octant = base + t * series(-t * t, const { odd_reciprocals::<6>() });
    let quadrant = if y > x.abs() {
        FRAC_PI_2 - octant
    } else {
        octant
    };
    if x < 0.0 { PI - quadrant } else { quadrant }
}

/// The dilogarithm Li₂(1 - x), for positive `x`.
#[inline(always)]
pub fn dilog_1m(x: f64) -> f64 {
    /// B_2k / (2k + 1)!, from k = 1.
    const BERNOULLI: [[f64; 2]; 4] = [
        [1.0 / 36.0, -1.0 / 3600.0],
        [1.0 / 211_680.0, -1.0 / 10_886_400.0],
        [1.0 / 526_901_760.0, -691.0 / 16_999_766_784_000.0],
        [
            1.0 / 1_120_863_744_000.0,
            -3617.0 / 181_400_588_328_960_000.0,
        ],
    ];
    let y = min(x, 1.0 / x);
    let (ln_y, ln_rest) = (ln(y), ln_1p(-min(y, 0.5)));
    let u = if y < 0.5 { -ln_rest } else { -ln_y };
    let sum = u - 0.25 * u * u + u * u * u * series(u * u, BERNOULLI);
    let value = if y < 0.5 {
        PI * PI / 6.0 - ln_y * ln_rest - sum
    } else {
        sum
    };
    if x > 1.0 {
        -value - 0.5 * ln_y * ln_y
    } else {
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn close(ours: f64, exact: f64) {
        assert!(
            (ours - exact).abs() <= 1e-15 * exact.abs(),
            "{ours} is not {exact}"
        );
    }

    #[test]
    fn agree_with_the_standard_library() {
        for k in -2000..2000 {
            let x = 1.037_f64.powi(k);
            close(ln(x), x.ln());
            close(ln_1p(x), x.ln_1p());
            close(ln_1p_ratio(3.0 * x, 3.0), x.ln_1p());
            close(angle(x, 1.0), x.atan());
            close(angle(1.0, -x), 1.0_f64.atan2(-x));
            for y in [x, -x].into_iter().filter(|y| y.abs() < 700.0) {
                close(exp(y), y.exp());
                close(exp_m1(y), y.exp_m1());
            }
            let turns = f64::from(k) / 1999.0;
            let ((sin, cos), exact) = (sin_cos_turns(turns), (TAU * turns).sin_cos());
            assert!((sin - exact.0).abs() < 1e-15 && (cos - exact.1).abs() < 1e-15);
        }
    }

    #[test]
    fn dilogarithm_matches_its_series() {
        for z in [-0.9_f64, -0.5, -0.01, 0.01, 0.3, 0.5, 0.6, 0.9] {
            let sum: f64 = (1..600).rev().map(|k| z.powi(k) / f64::from(k * k)).sum();
            assert!((dilog_1m(1.0 - z) - sum).abs() < 1e-14, "Li2({z})");
        }
        // Li₂(-z) + Li₂(-1/z) = -π²/6 - ln²(z)/2
        assert!(
            (dilog_1m(11.0) + dilog_1m(1.1) + PI * PI / 6.0 + 0.5 * 10.0_f64.ln().powi(2)).abs()
                < 1e-14
        );
    }
}
