//! An input of a kernel can differ from point to point.

use crate::common::compiler;
use crate::compiling::point;
use crate::{standard, ufo};
use amp_process::Input;
use amp_runtime::lanes::{Column, WIDTH};
use amp_runtime::physics::amplitude::{Evaluator, SpinTable};
use amp_runtime::physics::kernel::InputColumn;
use amp_runtime::physics::kinematics::{Momenta, NO_MOMENTA, set_lane};
use amp_runtime::physics::parameters::Physics;
use rand::{SeedableRng, rngs::ChaCha8Rng};
use weylamp::{Basis, Parameters, Process, Simd};

/// With a parameter that grows from lane to lane.
fn physics_of_lanes(process: Process, key: &str, least: f64) -> Vec<Physics> {
    let of_lane = |lane: usize| {
        let mut parameters = Parameters::default();
        let value = least * (1.0 + 0.01 * lane as f64);
        parameters.assign(&format!("{key}={value}")).unwrap();
        Physics::new(process, &parameters).unwrap()
    };
    (0..WIDTH).map(of_lane).collect()
}

/// The inputs that differ between the lanes, and their values.
fn differing(lanes: &[Physics]) -> (Vec<Input>, Vec<InputColumn>) {
    let column = |input: &Input| {
        let value = |i: usize| lanes[i].input(input, &|_, _| 1.0);
        [
            Column(std::array::from_fn(|i| value(i).re)),
            Column(std::array::from_fn(|i| value(i).im)),
        ]
    };
    let inputs = lanes[0].description.signature.inputs().into_iter();
    inputs
        .map(|input| (input.clone(), column(input)))
        .filter(|(_, column): &(_, InputColumn)| column.iter().any(|part| part[0] != part[1]))
        .unzip()
}

pub fn random_points(physics: &Physics) -> Vec<Momenta> {
    let (masses, mut rng) = (physics.leg_masses(), ChaCha8Rng::seed_from_u64(1));
    let mut momenta = vec![NO_MOMENTA; masses.len()];
    for lane in 0..WIDTH {
        for (columns, p) in momenta.iter_mut().zip(point(&masses, &mut rng)) {
            set_lane(columns, lane, p);
        }
    }
    momenta
}

/// For each lane the square, and then that of each helicity amplitude.
fn squares(evaluator: &mut Evaluator, momenta: &[Momenta]) -> Vec<Vec<f64>> {
    let mut table = SpinTable::new(&evaluator.physics.description);
    table.fill(evaluator, momenta, WIDTH, Basis::Helicity);
    let sum = evaluator.squared(momenta, WIDTH);
    let of_lane = |i: usize| {
        [&sum]
            .into_iter()
            .chain(&table.squares)
            .map(|own| own[i])
            .collect()
    };
    (0..WIDTH).map(of_lane).collect()
}

/// To the last bit, in machine code and interpreted. Gives the inputs that the parameter moves.
fn check_lanes(process: Process, key: &str, least: f64) -> Vec<Input> {
    let lanes = physics_of_lanes(process, key, least);
    let ((inputs, columns), momenta) = (differing(&lanes), random_points(&lanes[0]));
    let fixed = |lane: usize, simd| Evaluator::new(lanes[lane].clone(), [0.0; 2], simd).unwrap();
    let of_run = |lane: usize| squares(&mut fixed(lane, Simd::available()[0]), &momenta);
    let expected = Vec::from_iter((0..WIDTH).map(|lane| of_run(lane).swap_remove(lane)));
    let first_run = of_run(0);
    assert!((1..WIDTH).all(|lane| first_run[lane][0] != expected[lane][0]));
    for simd in Simd::available() {
        let mut evaluator = fixed(0, simd).varying(&inputs).unwrap();
        assert!(squares(&mut evaluator, &momenta) == first_run, "{simd}");
        evaluator.set_inputs(&columns);
        assert!(squares(&mut evaluator, &momenta) == expected, "{simd}");
        let mut fixed_again = evaluator.varying(&[]).unwrap();
        assert!(squares(&mut fixed_again, &momenta) == first_run, "{simd}");
    }
    inputs
}

#[test]
fn the_strong_coupling_takes_a_column() {
    for (line, is_looped) in [("u u~ > t t~ g", false), ("g g > t t~ g g g", true)] {
        let process = compiler().compile(line).unwrap();
        let physics = Physics::new(*process, &Parameters::default()).unwrap();
        assert_eq!(!physics.description.signature.loops.is_empty(), is_looped);
        assert_eq!(
            check_lanes(*process, "alpha_s", 0.1),
            [Input::StrongCoupling]
        );
    }
}

#[test]
fn the_couplings_of_a_ufo_model_take_columns() {
    let process = ufo::model("standard").compile("g g > t t~ g").unwrap();
    let inputs = check_lanes(*process, "aS", 0.1);
    assert!(
        inputs
            .iter()
            .all(|input| matches!(input, Input::Formula { .. }))
    );
}

#[test]
fn complex_inputs_take_columns_in_a_kernel_of_the_macro() {
    let inputs = check_lanes(standard::MuMuBb, "width.z", 2.0);
    assert!(inputs.contains(&Input::Pole("z".into())));
}

#[test]
fn the_mass_of_a_leg_takes_no_column() {
    let physics = Physics::new(standard::Tth, &Parameters::default()).unwrap();
    let evaluator = Evaluator::new(physics, [0.0; 2], Simd::Plain).unwrap();
    let error = evaluator.varying(&[Input::Mass("t".into())]).err().unwrap();
    assert!(error.to_string().contains("mass.t"), "{error}");
}
