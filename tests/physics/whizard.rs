//! Why the FCC-ee samples from WHIZARD lie below us where radiation is hard (docs/validation.md).

use crate::common::assert_close;
use crate::standard::MuonPair;
use crate::{FEMTOBARN, assert_agrees, integrate, setup};
use num_complex::Complex64;
use std::f64::consts::PI;

const SQRT_S: f64 = 240.0;
/// The defaults of WHIZARD's model `SM`, in which α follows from G_F.
const MASS_Z: f64 = 91.1882;
const WIDTH_Z: f64 = 2.443;
const SIN2: f64 = 1.0 - (80.419 / MASS_Z) * (80.419 / MASS_Z);
const ALPHA_INV: f64 = 132.505;
const ELECTRON: f64 = 0.000_511;
const ZETA_3: f64 = 1.202_056_903;

/// σ(e⁺e⁻ → l⁺l⁻) in fb.
fn born(s: f64, mass: f64) -> f64 {
    let velocity = (1.0 - 4.0 * mass * mass / s).max(0.0).sqrt();
    let [v, a] = [2.0 * SIN2 - 0.5, -0.5];
    let z = s / Complex64::new(s - MASS_Z * MASS_Z, MASS_Z * WIDTH_Z) / (4.0 * SIN2 * (1.0 - SIN2));
    let z_squared = (v * v + a * a) * z.norm_sqr();
    let vector =
        (1.0 + 2.0 * v * v * z.re + v * v * z_squared) * velocity * (3.0 - velocity * velocity)
            / 2.0;
    let axial = a * a * z_squared * velocity.powi(3);
    FEMTOBARN * 4.0 * PI / (3.0 * s * ALPHA_INV * ALPHA_INV) * (vector + axial)
}

/// The terms of a structure function with b = β/2, over b (1 - x)^(b - 1).
struct Orders {
    /// exp(b (3/4 - γ_E)) / Γ(1 + b)
    soft: f64,
    first: f64,
    second: f64,
}

impl Orders {
    fn new(b: f64, x: f64, loss: f64) -> Self {
        let soft = (0.75 * b - PI * PI / 12.0 * b * b + ZETA_3 / 3.0 * b.powi(3)).exp();
        let second = (1.0 + 3.0 * x * x) * x.ln() + loss * (4.0 * (1.0 + x) * loss.ln() + 5.0 + x);
        Self {
            soft,
            first: -loss * (1.0 + x) / 2.0 / loss.powf(b),
            second: -b / 8.0 * second / loss.powf(b),
        }
    }
}

fn added(b: f64, x: f64, loss: f64) -> f64 {
    let Orders {
        soft,
        first,
        second,
    } = Orders::new(b, x, loss);
    soft + first + second
}

/// As WHIZARD 2.4.1 has it, short of its third order.
fn multiplied(b: f64, x: f64, loss: f64) -> f64 {
    const LEAST_X: f64 = 0.007_140_5;
    let Orders {
        soft,
        first,
        second,
    } = Orders::new(b, x, loss);
    soft * (1.0 + first) * if x > LEAST_X { 1.0 + second } else { 1.0 }
}

/// ∫ D(x₁) D(x₂) σ(x₁ x₂ s) by midpoints, in (1 - x)^b above x = 1/2 and in ln x below.
fn convolution(structure: fn(f64, f64, f64) -> f64, mass: f64) -> f64 {
    const STEPS: u32 = 1000;
    let s = SQRT_S * SQRT_S;
    let b = ((s / (ELECTRON * ELECTRON)).ln() - 1.0) / (137.036 * PI);
    let soft_range = 0.5_f64.powf(b);
    let hard_range = (0.5 * s / (4.0 * mass * mass)).ln();
    let mut nodes = Vec::new();
    for step in 0..STEPS {
        let u = (f64::from(step) + 0.5) / f64::from(STEPS);
        let loss = (u * soft_range).powf(1.0 / b);
        nodes.push((1.0 - loss, soft_range * structure(b, 1.0 - loss, loss)));
        let x = 0.5 * (-u * hard_range).exp();
        nodes.push((
            x,
            hard_range * x * b * (1.0 - x).powf(b - 1.0) * structure(b, x, 1.0 - x),
        ));
    }
    let mut sum = 0.0;
    for (x1, weight1) in &nodes {
        for (x2, weight2) in &nodes {
            sum += weight1 * weight2 * born(x1 * x2 * s, mass);
        }
    }
    sum / f64::from(STEPS * STEPS)
}

#[test]
fn we_add_the_orders_of_the_structure_function_and_whizard_multiplies_them() {
    // The samples wzp6_ee_mumu_ecm240 and wzp6_ee_tautau_ecm240.
    for (mass, sample_fb) in [(0.105_658_389, 5288.0), (1.777_05, 4668.0)] {
        let mut setup = setup(MuonPair, SQRT_S, "fixed", &[]);
        setup.beams.isr = true;
        for (key, value) in [
            ("mass.mu", mass),
            ("mass.z", MASS_Z),
            ("width.z", WIDTH_Z),
            ("sin2_theta_w", SIN2),
            ("alpha_inv", ALPHA_INV),
        ] {
            setup.parameters.assign(&format!("{key}={value}")).unwrap();
        }
        let ours = integrate(&setup, 5e-4, 1);
        let [sum, product] = [added, multiplied].map(|form| convolution(form, mass));
        println!("{ours}; added {sum:.0}, multiplied {product:.0}, sample {sample_fb}");
        assert_agrees(&ours, (sum, 0.0));
        assert!(sum > 1.02 * sample_fb);
        assert_close(product, sample_fb, 0.01);
    }
}
