//! A quantity over the points of a scan, and the axes that those span.

use crate::runs::integration::{CrossSection, Uncertainty};
use crate::runs::setup::Setup;

/// The key of the energy among the coordinates of a row.
pub const SQRT_S: &str = "sqrt_s";

/// One point.
#[derive(Clone)]
pub struct Row {
    /// The scanned parameters, and then any energy.
    pub coordinates: Vec<(String, f64)>,
    pub value: f64,
    pub error: f64,
    pub uncertainties: Vec<Uncertainty>,
}

/// Rows that have the same keys, with their line of the legend.
#[derive(Clone)]
pub struct Sweep {
    pub label: String,
    pub rows: Vec<Row>,
}

/// The text of the axis for a key.
pub fn label_of(key: &str) -> String {
    match key {
        SQRT_S => "√s [GeV]".into(),
        _ if key.starts_with("mass.") || key.starts_with("width.") => format!("{key} [GeV]"),
        _ => key.into(),
    }
}

impl Row {
    pub fn of_result(result: &CrossSection) -> Self {
        Self {
            coordinates: [&result.point[..], &[(SQRT_S.into(), result.sqrt_s)]].concat(),
            value: result.sigma_fb,
            error: result.error_fb,
            uncertainties: result.uncertainties.clone(),
        }
    }

    /// Before it has a value.
    pub fn of_setup(setup: &Setup) -> Self {
        let sqrt_s = 2.0 * setup.beams.energies.iter().product::<f64>().sqrt();
        Self {
            coordinates: [&setup.point[..], &[(SQRT_S.into(), sqrt_s)]].concat(),
            value: 0.0,
            error: 0.0,
            uncertainties: Vec::new(),
        }
    }

    /// NaN if it has no such key.
    pub fn at(&self, key: &str) -> f64 {
        let found = self.coordinates.iter().find(|(own, _)| own == key);
        found.map_or(f64::NAN, |(_, value)| *value)
    }

    fn bits(&self, keys: &[&str]) -> Vec<u64> {
        keys.iter().map(|key| self.at(key).to_bits()).collect()
    }
}

impl Sweep {
    pub fn new(label: &str, results: &[CrossSection]) -> Self {
        Self {
            label: label.into(),
            rows: results.iter().map(Row::of_result).collect(),
        }
    }

    /// One for each scan among results that a script may have put in a row. A scan ends where the keys or the processes
    /// change, or where its first point comes again.
    pub fn all_in(label: &str, results: &[CrossSection]) -> Vec<Self> {
        let goes_on = |first: &CrossSection, next: &CrossSection| {
            let [keys, next_keys] = [first, next].map(|own| own.point.iter().map(|(key, _)| key));
            let [terms, next_terms] =
                [first, next].map(|own| own.terms.iter().map(|own| &own.process));
            let is_again = (&first.point, first.sqrt_s) == (&next.point, next.sqrt_s);
            keys.eq(next_keys) && (first.point.is_empty() || (terms.eq(next_terms) && !is_again))
        };
        let (mut sweeps, mut rest) = (Vec::new(), results);
        while let [first, later @ ..] = rest {
            let own;
            (own, rest) =
                rest.split_at(1 + later.iter().take_while(|next| goes_on(first, next)).count());
            sweeps.push(Self::new(label, own));
        }
        if sweeps.len() > 1 {
            for (number, sweep) in (1..).zip(&mut sweeps) {
                sweep.label = format!("{label} ({number})").trim().into();
            }
        }
        sweeps
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        let first = self.rows.iter().take(1);
        first.flat_map(|row| row.coordinates.iter().map(|(key, _)| key.as_str()))
    }

    /// The keys that tell its points apart, and at least one. A key that moves in step with earlier ones is none.
    pub fn axes(&self) -> Vec<&str> {
        let distinct = |keys: &[&str]| {
            let points = self.rows.iter().map(|row| row.bits(keys));
            std::collections::BTreeSet::from_iter(points).len()
        };
        let mut axes = Vec::new();
        for key in self.keys() {
            if distinct(&[&axes[..], &[key]].concat()) > distinct(&axes) {
                axes.push(key);
            }
        }
        if axes.is_empty() {
            axes.extend(self.keys().next());
        }
        axes
    }

    /// The values of a key, rising, and each once.
    pub fn values_of(&self, key: &str) -> Vec<f64> {
        let mut values = Vec::from_iter(self.rows.iter().map(|row| row.at(key)));
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    }

    /// Its rows for each combination of the values of these keys.
    pub fn slices(&self, keys: &[&str]) -> Vec<Vec<Row>> {
        let mut slices: Vec<Vec<Row>> = Vec::new();
        for row in &self.rows {
            match slices
                .iter_mut()
                .find(|own| own[0].bits(keys) == row.bits(keys))
            {
                Some(slice) => slice.push(row.clone()),
                None => slices.push(vec![row.clone()]),
            }
        }
        slices
    }
}
