//! The estimate of a square from random mixtures of spin states is exact in the mean.

use crate::common::{assert_close, compiler};
use crate::inputs::random_points;
use crate::{assert_agrees, integrate, line, run, ufo, value};
use amp_runtime::lanes::{Column, WIDTH};
use amp_runtime::physics::amplitude::Evaluator;
use amp_runtime::physics::amplitude::mixed::{Drawn, MixedSpins, Signs};
use amp_runtime::physics::kinematics::Momenta;
use amp_runtime::physics::parameters::Physics;
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use weylamp::{Parameters, Process, Simd};

/// No process here mixes more states.
const STATES: u32 = 12;

fn evaluator(process: Process, parameters: &Parameters, polarisation: [f64; 2]) -> Evaluator {
    let physics = Physics::new(process, parameters).unwrap();
    Evaluator::new(physics, polarisation, Simd::available()[0]).unwrap()
}

fn drawn<'a>(momenta: &'a [Momenta], signs: &'a Signs) -> Drawn<'a> {
    Drawn {
        momenta,
        scales: &Column::ZERO,
        count: WIDTH,
        signs,
    }
}

#[track_caller]
fn assert_exact_over_all_signs(mut exact: Evaluator) {
    let momenta = random_points(&exact.physics);
    let mut mixed = MixedSpins::of(&exact).expect("the process is large enough");
    assert!(mixed.operations < exact.physics.description.operations);
    let mut sums = [0.0; WIDTH];
    for signs in 0..1 << STATES {
        let estimate = mixed.estimate(drawn(&momenta, &[signs; WIDTH]));
        (0..WIDTH).for_each(|i| sums[i] += estimate[i]);
    }
    let squares = exact.squared(&momenta, WIDTH);
    (0..WIDTH).for_each(|i| assert_close(sums[i] / f64::from(1 << STATES), squares[i], 1e-9));
}

#[test]
fn the_mean_over_all_signs_is_the_exact_square() {
    let parameters = Parameters::default();
    for (text, polarisation) in [
        ("e+ e- > u d~ mu- vm~ a", [0.0, 0.0]),
        ("e+ e- > e+ e- e+ e-", [0.3, -0.8]),
        ("e+ e- > e+ e- e+ e-", [1.0, 1.0]),
        ("e+ e- > b b~ g g g g", [0.0, 0.5]),
        ("g g > t t~ g g", [0.0, 0.0]),
    ] {
        let process = compiler().compile(text).unwrap();
        assert_exact_over_all_signs(evaluator(*process, &parameters, polarisation));
    }
}

#[test]
fn so_it_is_with_corrections_and_in_a_ufo_model() {
    let process = compiler().compile("e+ e- > u d~ mu- vm~ a").unwrap();
    let improved = crate::improved::parameters("all", &[]);
    assert_exact_over_all_signs(evaluator(*process, &improved, [0.0; 2]));
    let process = ufo::model("standard")
        .compile("e+ e- > e+ e- m+ m-")
        .unwrap();
    assert_exact_over_all_signs(evaluator(*process, &Parameters::default(), [0.0; 2]));
}

/// All points get the same mean weight, so that each is often among the heaviest.
#[test]
fn refining_the_heaviest_points_keeps_the_mean_and_lowers_the_variance() {
    const DRAWS: usize = 500;
    let process = compiler().compile("e+ e- > b b~ g g g g").unwrap();
    let mut exact = evaluator(*process, &Parameters::default(), [0.0; 2]);
    let momenta = random_points(&exact.physics);
    let true_squares = exact.squared(&momenta, WIDTH);
    let (mut mixed, mut rng) = (
        MixedSpins::of(&exact).unwrap(),
        ChaCha8Rng::seed_from_u64(1),
    );
    let (mut rough, mut refined) = (Vec::new(), Vec::new());
    for _ in 0..DRAWS {
        let signs = std::array::from_fn(|_| rng.random());
        let mut squares = mixed.estimate(drawn(&momenta, &signs));
        let mut weights = Column(std::array::from_fn(|i| squares[i] / true_squares[i]));
        rough.extend(weights.0);
        mixed.refine(drawn(&momenta, &signs), &mut squares, &mut weights);
        (0..WIDTH).for_each(|i| assert_close(squares[i] / true_squares[i], weights[i], 1e-12));
        refined.extend(weights.0);
    }
    let count = refined.len() as f64;
    let variance = |all: &[f64]| all.iter().map(|w| (w - 1.0).powi(2)).sum::<f64>() / count;
    let mean = refined.iter().sum::<f64>() / count;
    assert!(
        (mean - 1.0).abs() < 4.0 * (variance(&refined) / count).sqrt(),
        "{mean}"
    );
    assert!(variance(&refined) < variance(&rough));
}

/// A further weight is the exact square, at the very points that the nominal weight estimates.
#[test]
fn a_further_weight_with_the_same_parameters_has_the_same_sum() {
    let cuts = ["y_durham(j, j) > 0.01"];
    let (mut setup, _owners) = line(&compiler(), "e+ e- > u u~ g g g g", 360.0, &cuts);
    let estimated = integrate(&setup, 0.01, 1);
    setup.other_weights = vec![("same".into(), setup.parameters.clone())];
    let both = setup.cross_section(&run(0.01, 2)).unwrap();
    assert_agrees(&both, value(&estimated));
    let same = &both.weights[0];
    assert_agrees(&estimated, (same.sigma_fb, same.error_fb));
}
