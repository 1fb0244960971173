//! What a matrix element gives beside its square: gradients, and the colour basis of its amplitudes.

use crate::common::{assert_close, compiler, parameters, points};
use weylamp::{Basis, MatrixElement, Run};

#[test]
fn a_gradient_is_the_slope_of_the_square() {
    let process = compiler().compile("e+ e- > u d~ mu- vm~").unwrap();
    let points = points("ep_em_to_u_dx_mum_vmx.fixed");
    let mut nominal = parameters("fixed");
    nominal.assign("width.w=auto").unwrap();
    let element = |parameters| {
        MatrixElement::new(*process, &parameters)
            .unwrap()
            .polarised([0.3, -0.8])
            .unwrap()
    };
    let names = ["mass.w", "alpha_inv", "width.z", "alpha_s"];
    let gradients = element(nominal.clone()).gradients(&names, &points).unwrap();
    for (at, name) in names.into_iter().enumerate() {
        let value = nominal.get(name).unwrap();
        let [up, down] = [1e-4, -1e-4].map(|step| {
            let mut changed = nominal.clone();
            changed.set(name, value + step).unwrap();
            element(changed).squared_batch(&points).unwrap()
        });
        for ((gradient, up), down) in gradients.iter().zip(up).zip(down) {
            let slope = (up - down) / 2e-4;
            assert!(
                (gradient[at] - slope).abs() <= 1e-5 * slope.abs() + 1e-8 * up,
                "{name}: {} is not {slope}",
                gradient[at]
            );
        }
    }
    let refusal = element(nominal)
        .gradients(&["mass.mu"], &points)
        .unwrap_err()
        .to_string();
    assert!(
        refusal.starts_with("gradient: `mass.mu` changes the mass"),
        "{refusal}"
    );
}

#[test]
fn the_colour_matrix_squares_the_flows() {
    let process = compiler().compile("e+ e- > u u~ g g").unwrap();
    let mut element = MatrixElement::new(*process, &parameters("fixed")).unwrap();
    let (flows, matrix) = (element.colour_flows(), element.colour_matrix());
    // Σ (2 Tᵃ Tᵇ)ᵢⱼ (2 Tᵃ Tᵇ)ᵢⱼ* = 4 · 16/3, and with the other order 4 · (-2/3).
    let ordered = [vec![(2, 4), (4, 5), (5, 3)], vec![(2, 5), (4, 3), (5, 4)]];
    let [a, b] = ordered.map(|lines| flows.iter().position(|own| *own == lines).unwrap());
    assert_close(matrix[a][a], 64.0 / 3.0, 1e-14);
    assert_close(matrix[a][b], -8.0 / 3.0, 1e-14);
    let point = &points("ep_em_to_u_ux_g_g.fixed")[0];
    for amplitude in element.amplitudes(point, Basis::Helicity).unwrap() {
        let rows = matrix.iter().zip(&amplitude.flows);
        let terms = rows.flat_map(|(row, a)| {
            row.iter()
                .zip(&amplitude.flows)
                .map(move |(c, b)| c * (a.conj() * b).re)
        });
        assert_close(terms.sum(), amplitude.squared, 1e-12);
    }
}

#[test]
fn threads_change_no_digit_and_name_the_first_bad_point() {
    let process = compiler().compile("e+ e- > u u~ g g").unwrap();
    let mut element = MatrixElement::new(*process, &parameters("fixed")).unwrap();
    let mut points = Vec::from_iter(
        points("ep_em_to_u_ux_g_g.fixed")
            .into_iter()
            .cycle()
            .take(10_001),
    );
    let mut run = Run::default();
    run.threads = 3;
    assert_eq!(
        element.squared_on_threads(&points, &run).unwrap(),
        element.squared_batch(&points).unwrap()
    );
    (points[7000][2][0], points[9000][2][0]) = (1.0, 1.0);
    let refusal = element
        .squared_on_threads(&points, &run)
        .unwrap_err()
        .to_string();
    assert!(refusal.starts_with("point 7001:"), "{refusal}");
}
