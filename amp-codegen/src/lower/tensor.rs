//! Spin 2: the polarisation tensors, and the numerator of the propagator (Han, Lykken and Zhang, hep-ph/9811350).

use super::weyl::{self, Wave};
use crate::scalar::{Complex, Graph};

/// The rows of a symmetric tensor, from its entries on and above the diagonal.
fn symmetric(mut entry: impl FnMut(usize, usize) -> Complex) -> [Wave; 4] {
    let mut rows = [weyl::ZERO; 4];
    for (k, l) in (0..4).flat_map(|l| (0..=l).map(move |k| (k, l))) {
        rows[k][l] = entry(k, l);
        rows[l][k] = rows[k][l];
    }
    rows
}

/// The rows of the tensor of each of these helicities, from the vectors of the helicities -1, 0 and 1:
///
/// - ε(±2) = ε± ε±
/// - ε(±1) = (ε± ε₀ + ε₀ ε±) / √2
/// - ε(0) = (ε₊ ε₋ + ε₋ ε₊ + 2 ε₀ ε₀) / √6
pub fn polarisations(
    graph: &mut Graph,
    [minus, zero, plus]: [Wave; 3],
    helicities: &[i8],
) -> Vec<Wave> {
    let tensor = |helicity: &i8| {
        let own = if *helicity < 0 { minus } else { plus };
        let products = match helicity.abs() {
            2 => vec![(own, own)],
            1 => vec![(own, zero), (zero, own)],
            _ => vec![(plus, minus), (minus, plus), (zero, zero), (zero, zero)],
        };
        let norm: f64 = [6.0, 2.0, 1.0][usize::from(helicity.unsigned_abs())];
        let factor = graph.literal(norm.sqrt().recip());
        symmetric(|k, l| {
            let sum = graph.complex_dot(Complex::ZERO, products.iter().map(|(a, b)| (a[k], b[l])));
            graph.complex_mul(factor.into(), sum)
        })
    };
    helicities.iter().flat_map(tensor).collect()
}

/// a·b
fn dot(graph: &mut Graph, a: Wave, b: Wave) -> Complex {
    let (twice, half) = (
        graph.complex_dot(Complex::ZERO, weyl::minkowski(a, b)),
        graph.literal(0.5),
    );
    graph.complex_mul(half.into(), twice)
}

/// What the propagator makes of a current J. With S = J + Jᵀ and P = g - q q / M², that is a multiple of
///
/// - P S P - P tr(P S) / 3 with a mass, and
/// - S - g tr(S) / 2 without, in de Donder's gauge.
pub struct Projector {
    pub momentum: Wave,
    /// 1/M², if there is a mass.
    pub inverse_pole: Option<Complex>,
}

impl Projector {
    /// With u = S q and t = tr(P S), the first is S + q w + w q - g t / 3, where
    /// w = [q (q·u / M² + t / 3) / 2 - u] / M².
    pub fn apply(&self, graph: &mut Graph, current: &[Wave]) -> [Wave; 4] {
        let (q, one) = (self.momentum, Complex::ONE);
        let [half, third] = [0.5, 1.0 / 3.0].map(|number| Complex::from(graph.literal(number)));
        let s = symmetric(|k, l| graph.complex_dot(current[k][l], [(one, current[l][k])]));
        // In these components, tr S = Σ E_k·S_k.
        let trace = graph.complex_dot(s[0][3], [(-one, s[1][2])]);
        let (w, of_metric) = match self.inverse_pole {
            None => (weyl::ZERO, graph.complex_mul(half, trace)),
            Some(inverse) => {
                let u = s.map(|row| dot(graph, row, q));
                let qu = dot(graph, q, u);
                let longitudinal = graph.complex_mul(inverse, qu);
                let t = graph.complex_dot(trace, [(-one, longitudinal)]);
                let of_metric = graph.complex_mul(third, t);
                let along =
                    graph.complex_dot(Complex::ZERO, [(half, longitudinal), (half, of_metric)]);
                let mut w = u.map(|entry| -entry);
                weyl::add_scaled(graph, &mut w, along, q);
                (weyl::scaled(graph, inverse, w), of_metric)
            }
        };
        symmetric(|k, l| {
            // The metric has the rows 2 dual(k).
            let metric = (-of_metric, weyl::dual(k)[l]);
            graph.complex_dot(s[k][l], [(q[k], w[l]), (w[k], q[l]), metric, metric])
        })
    }
}
