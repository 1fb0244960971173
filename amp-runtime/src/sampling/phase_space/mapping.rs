//! Mappings of the unit interval onto [0, range], each with its inverse and its density.
//!
//! A density h(x) with the integral H(x) from zero gives
//!
//! ```text
//! x = H⁻¹(u H(range)),    du/dx = h(x) / H(range)
//! ```
//!
//! These are all those of section 4 of Jegerlehner and Kołodziej, DESY 99-052. Their 1/t, 1/E and collinear mappings
//! are each a `Pole`, in a variable that is measured from the end of its range: 1 - cos θ and 1 - β, never cos θ and β.

use crate::lanes::math::{angle, exp_m1, ln_1p_ratio, max, min, sin_cos_turns};
use crate::lanes::{Column, columns, lanewise};
use crate::physics::kinematics::TINY;
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

/// A density h(x) on x ≥ 0, which need not be normalised, for one lane. Its methods run inside
/// vectorised loops, and so are `#[inline(always)]` and free of branches.
pub trait Mapping: Copy {
    /// H(x), the integral of h from 0 to `x`.
    fn integral(self, x: f64) -> f64;

    /// The x at which H has this value.
    fn solve(self, integral: f64) -> f64;

    /// dx/dH = 1 / h(x)
    fn jacobian(self, x: f64) -> f64;

    /// The x between 0 and `range` that has the share `u` of the integral below it.
    #[inline(always)]
    fn forward(self, u: f64, range: f64) -> f64 {
        min(max(self.solve(u * self.integral(range)), 0.0), range)
    }

    /// The u that maps to `x`, and du/dx there times the range.
    #[inline(always)]
    fn inverse(self, x: f64, range: f64) -> [f64; 2] {
        // Rounding may put a point of another channel just outside.
        let range = max(range, TINY);
        let x = min(max(x, 0.0), range);
        let jacobian = self.jacobian(x);
        let slope = 1.0 / max(self.integral(range) * jacobian, f64::MIN_POSITIVE);
        [self.integral(x) * jacobian * slope, range * slope]
    }
}

/// h = 1
#[derive(Clone, Copy)]
pub struct Flat;

impl Mapping for Flat {
    #[inline(always)]
    fn integral(self, x: f64) -> f64 {
        x
    }

    #[inline(always)]
    fn solve(self, integral: f64) -> f64 {
        integral
    }

    #[inline(always)]
    fn jacobian(self, _: f64) -> f64 {
        1.0
    }
}

/// h = 1 / (x + offset)
#[derive(Clone, Copy)]
pub struct Pole {
    pub offset: f64,
}

impl Mapping for Pole {
    #[inline(always)]
    fn integral(self, x: f64) -> f64 {
        ln_1p_ratio(x, self.offset)
    }

    #[inline(always)]
    fn solve(self, integral: f64) -> f64 {
        self.offset * exp_m1(integral)
    }

    #[inline(always)]
    fn jacobian(self, x: f64) -> f64 {
        x + self.offset
    }
}

/// h = offset / (x + offset)²
#[derive(Clone, Copy)]
pub struct DoublePole {
    pub offset: f64,
}

impl Mapping for DoublePole {
    #[inline(always)]
    fn integral(self, x: f64) -> f64 {
        x / (x + self.offset)
    }

    #[inline(always)]
    fn solve(self, integral: f64) -> f64 {
        self.offset * integral / (1.0 - integral)
    }

    #[inline(always)]
    fn jacobian(self, x: f64) -> f64 {
        (x + self.offset) * (x + self.offset) / self.offset
    }
}

/// h = width / ((x - centre)² + width²)
#[derive(Clone, Copy)]
pub struct BreitWigner {
    pub centre: f64,
    pub width: f64,
}

impl Mapping for BreitWigner {
    /// atan((x - centre) / width) + atan(centre / width) in one step, so that the far tails keep
    /// their digits.
    #[inline(always)]
    fn integral(self, x: f64) -> f64 {
        let Self { centre, width } = self;
        angle(x * width, width * width + centre * (centre - x))
    }

    #[inline(always)]
    fn solve(self, integral: f64) -> f64 {
        let Self { centre, width } = self;
        let (sin, cos) = sin_cos_turns(integral * (1.0 / TAU));
        sin * (centre * centre + width * width) / (width * cos + centre * sin)
    }

    #[inline(always)]
    fn jacobian(self, x: f64) -> f64 {
        let Self { centre, width } = self;
        (x - centre) * (x - centre) * (1.0 / width) + width
    }
}

/// h = 1 / (|x - centre| + width)
#[derive(Clone, Copy)]
pub struct Shoulders {
    pub centre: f64,
    pub width: f64,
}

impl Shoulders {
    /// The integral from the centre to this signed distance from it.
    #[inline(always)]
    fn outwards(self, distance: f64) -> f64 {
        ln_1p_ratio(distance.abs(), self.width).copysign(distance)
    }
}

impl Mapping for Shoulders {
    #[inline(always)]
    fn integral(self, x: f64) -> f64 {
        self.outwards(x - self.centre) + self.outwards(self.centre)
    }

    #[inline(always)]
    fn solve(self, integral: f64) -> f64 {
        let outwards = integral - self.outwards(self.centre);
        self.centre + self.width * exp_m1(outwards.abs()).copysign(outwards)
    }

    #[inline(always)]
    fn jacobian(self, x: f64) -> f64 {
        (x - self.centre).abs() + self.width
    }
}

/// How a squared mass is distributed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    Flat,
    /// 1 / (s - `at`), levelling off within `floor` of the lower limit.
    Pole {
        at: f64,
        floor: f64,
    },
    /// A pole at the upper limit: what a soft particle leaves.
    Recoil {
        floor: f64,
    },
    Resonance {
        mass: f64,
        width: f64,
    },
    /// The logarithmic flanks of a resonance: what it weighs together with a soft particle.
    Shoulders {
        mass: f64,
        width: f64,
    },
}

/// `with_mapping!(shape, |above| body)` compiles `body` for each shape. In it, `above(low)` is the
/// mapping of s - `low`. A system counts that of a `Recoil` down from the upper limit.
macro_rules! with_mapping {
    ($shape:expr, |$above:ident| $body:expr) => {{
        use $crate::sampling::phase_space::mapping as m;
        match $shape {
            m::Shape::Flat => {
                let $above = |_: f64| m::Flat;
                $body
            }
            m::Shape::Pole { at, floor } => {
                let $above = move |low: f64| m::Pole {
                    offset: $crate::lanes::math::max(low - at, floor),
                };
                $body
            }
            m::Shape::Recoil { floor } => {
                let $above = move |_: f64| m::Pole { offset: floor };
                $body
            }
            m::Shape::Resonance { mass, width } => {
                let $above = move |low: f64| m::BreitWigner {
                    centre: mass * mass - low,
                    width: mass * width,
                };
                $body
            }
            m::Shape::Shoulders { mass, width } => {
                let $above = move |low: f64| m::Shoulders {
                    centre: mass * mass - low,
                    width: mass * width,
                };
                $body
            }
        }
    }};
}
pub(super) use with_mapping;

impl Shape {
    /// A squared mass between `low` and `low + range`.
    pub fn forward(self, u: &Column, low: &Column, range: &Column) -> Column {
        with_mapping!(self, |above| lanewise!(
            |i| low[i] + above(low[i]).forward(u[i], range[i])
        ))
    }

    /// The coordinate that maps to the squared mass `s`, and the density there times the range.
    pub fn inverse(self, s: &Column, low: &Column, range: &Column) -> [Column; 2] {
        with_mapping!(self, |above| columns!(
            |i| above(low[i]).inverse(s[i] - low[i], range[i])
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    /// Its integral against Simpson's rule for its density, and `solve` against that integral.
    fn assert_consistent(mapping: impl Mapping) {
        const STEPS: u32 = 60_000;
        for x in [1e-6, 0.7, 30.0] {
            let density = |k: u32| 1.0 / mapping.jacobian(x * f64::from(k) / f64::from(2 * STEPS));
            let panel = |k: u32| density(2 * k) + 4.0 * density(2 * k + 1) + density(2 * k + 2);
            let simpson = (0..STEPS).map(panel).sum::<f64>() * x / f64::from(6 * STEPS);
            assert!((mapping.integral(x) / simpson - 1.0).abs() < 1e-7);
            assert!((mapping.solve(mapping.integral(x)) / x - 1.0).abs() < 1e-7);
        }
    }

    #[test]
    fn each_integral_is_that_of_its_density() {
        let (offset, centre, width) = (0.1, 12.0, 0.5);
        assert_consistent(Flat);
        assert_consistent(Pole { offset });
        assert_consistent(DoublePole { offset });
        assert_consistent(BreitWigner { centre, width });
        assert_consistent(Shoulders { centre, width });
    }

    fn shapes() -> impl Strategy<Value = Shape> {
        let scale = |low: f64, high: f64| (low..high).prop_map(|exponent| 10.0_f64.powf(exponent));
        prop_oneof![
            Just(Shape::Flat),
            (scale(-3.0, 3.0), scale(-3.0, 3.0)).prop_map(|(at, floor)| Shape::Pole { at, floor }),
            (scale(1.0, 3.0), scale(-2.5, 1.0))
                .prop_map(|(mass, width)| Shape::Shoulders { mass, width }),
            scale(-1.0, 6.0).prop_map(|floor| Shape::Recoil { floor }),
            (scale(1.0, 3.0), scale(-2.5, 1.0))
                .prop_map(|(mass, width)| Shape::Resonance { mass, width }),
        ]
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn each_inverts_and_its_density_is_its_slope(shape in shapes(), u in 0.01..0.99, low in 0.0..100.0, range in 1.0..1e5) {
            let (low, range) = (Column::splat(low), Column::splat(range));
            let at = |u: f64| shape.forward(&Column::splat(u), &low, &range);
            let [back, density] = shape.inverse(&at(u), &low, &range);
            prop_assert!((back[0] - u).abs() < 1e-8);
            let slope = (at(u + 1e-5)[0] - at(u - 1e-5)[0]).abs() / 2e-5;
            prop_assert!((density[0] * slope / range[0] - 1.0).abs() < 1e-4);
            prop_assert!(((at(1.0)[0] - at(0.0)[0]).abs() / range[0] - 1.0).abs() < 1e-8);
        }
    }
}
