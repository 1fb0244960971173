//! Complex functions that keep the sign of a zero, since that says on which side of a cut a number lies.
//!
//! The formulas are from W. Kahan, "Branch cuts for complex elementary functions" (1987), whose
//! conventions C and Python's `cmath` follow. Those of `num_complex` lose the side.

use num_complex::Complex64;

/// √(1 - z) and √(1 + z).
fn roots(z: Complex64) -> [Complex64; 2] {
    [-z, z].map(|z| Complex64::new(1.0 + z.re, z.im).sqrt())
}

pub fn asin(z: Complex64) -> Complex64 {
    let [minus, plus] = roots(z);
    Complex64::new(
        z.re.atan2((minus * plus).re),
        (minus.conj() * plus).im.asinh(),
    )
}

pub fn acos(z: Complex64) -> Complex64 {
    let [minus, plus] = roots(z);
    Complex64::new(
        2.0 * minus.re.atan2(plus.re),
        (plus.conj() * minus).im.asinh(),
    )
}

pub fn acosh(z: Complex64) -> Complex64 {
    let [minus, plus] = [-1.0, 1.0].map(|shift| Complex64::new(z.re + shift, z.im).sqrt());
    Complex64::new(
        (minus.conj() * plus).re.asinh(),
        2.0 * minus.im.atan2(plus.re),
    )
}

/// ½ ln((1 + z) / (1 - z))
pub fn atanh(z: Complex64) -> Complex64 {
    if z.re.is_sign_negative() {
        return -atanh(-z);
    }
    let Complex64 { re: x, im: y } = z;
    Complex64::new(
        (4.0 * x / ((1.0 - x).powi(2) + y * y)).ln_1p() / 4.0,
        (2.0 * y).atan2((1.0 - x) * (1.0 + x) - y * y) / 2.0,
    )
}

/// -i f(iz), which makes asinh of asin, and atan of atanh.
pub fn rotated(function: fn(Complex64) -> Complex64, z: Complex64) -> Complex64 {
    let value = function(Complex64::new(-z.im, z.re));
    Complex64::new(value.im, -value.re)
}

/// Smith's division, which scales by the larger part of the divisor.
pub fn quotient(a: Complex64, b: Complex64) -> Complex64 {
    if b == Complex64::ZERO {
        a / b.re
    } else if b.re.abs() >= b.im.abs() {
        let ratio = b.im / b.re;
        Complex64::new(a.re + a.im * ratio, a.im - a.re * ratio) / (b.re + b.im * ratio)
    } else {
        let ratio = b.re / b.im;
        Complex64::new(a.re * ratio + a.im, a.im * ratio - a.re) / (b.re * ratio + b.im)
    }
}

/// As a product of squares.
pub fn whole_power(z: Complex64, exponent: i32) -> Complex64 {
    let (mut power, mut square, mut rest) = (Complex64::ONE, z, exponent.unsigned_abs());
    while rest > 0 {
        if rest % 2 == 1 {
            power *= square;
        }
        (square, rest) = (square * square, rest / 2);
    }
    if exponent < 0 {
        power = quotient(Complex64::ONE, power);
    }
    if z.im != 0.0 {
        return power;
    }
    // A real power has a better rounding, and an overflow leaves it real.
    let zero = if power.im == 0.0 { power.im } else { 0.0 };
    Complex64::new(z.re.powf(exponent.into()), zero)
}
