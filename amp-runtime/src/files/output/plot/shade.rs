//! The band of an uncertainty around a curve.

use crate::files::output::sweep::Row;
use crate::runs::integration::{CrossSection, Interval, Uncertainty};

/// Its two edges at one corner of the curve.
#[derive(Clone, Copy)]
pub struct Span {
    pub x: f64,
    pub low: f64,
    pub high: f64,
}

pub struct Shade {
    /// Its line of the legend, unless this is empty.
    pub label: &'static str,
    pub opacity: f64,
    pub spans: Vec<Span>,
}

impl Span {
    fn new(x: f64, band: &Interval, bin_width: f64) -> Self {
        Self {
            x,
            low: (band.central_fb - band.down_fb) / bin_width,
            high: (band.central_fb + band.up_fb) / bin_width,
        }
    }
}

impl Shade {
    /// That of the densities is mostly the narrower, and so is darker.
    fn new(uncertainty: &Uncertainty, spans: Vec<Span>) -> Self {
        let (label, opacity) = match uncertainty.source.as_str() {
            "scale" => ("scale", 0.18),
            _ => ("PDF", 0.4),
        };
        Self {
            label,
            opacity,
            spans,
        }
    }

    /// One for each uncertainty that all points have, against this key.
    pub fn of_scan(rows: &[Row], key: &str) -> Vec<Self> {
        let shade = |first: &Uncertainty| {
            let span = |row: &Row| {
                let own = row
                    .uncertainties
                    .iter()
                    .find(|own| own.source == first.source)?;
                Some(Span::new(row.at(key), &own.total, 1.0))
            };
            Some(Self::new(
                first,
                rows.iter().map(span).collect::<Option<_>>()?,
            ))
        };
        let first = rows.iter().take(1).flat_map(|row| &row.uncertainties);
        first.filter_map(shade).collect()
    }

    /// Those of the histogram with this number, as steps.
    pub fn of_histogram(result: &CrossSection, at: usize) -> Vec<Self> {
        let shade = |own: &Uncertainty| {
            let bins = own
                .histograms
                .get(at)?
                .iter()
                .zip(result.histograms[at].edges.windows(2));
            let spans = bins.flat_map(|(band, edges)| {
                edges
                    .iter()
                    .map(|x| Span::new(*x, band, edges[1] - edges[0]))
            });
            Some(Self::new(own, spans.collect()))
        };
        result.uncertainties.iter().filter_map(shade).collect()
    }

    /// Divided by the line of its curve.
    pub fn relative_to(&self, line: &[(f64, f64)]) -> Self {
        let relative = |(span, (_, y)): (&Span, &(f64, f64))| {
            let [low, high] =
                [span.low, span.high].map(|edge| if *y == 0.0 { 1.0 } else { edge / y });
            Span {
                x: span.x,
                low,
                high,
            }
        };
        Self {
            spans: self.spans.iter().zip(line).map(relative).collect(),
            label: "",
            ..*self
        }
    }

    /// Along its upper edge, and back along the lower one.
    pub fn outline(&self) -> impl Iterator<Item = (f64, f64)> {
        let upper = self.spans.iter().map(|span| (span.x, span.high));
        upper.chain(self.spans.iter().rev().map(|span| (span.x, span.low)))
    }
}
