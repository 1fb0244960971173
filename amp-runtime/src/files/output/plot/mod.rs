//! Histograms and energy scans as SVG.

use crate::analysis::histogram::Distribution;
use crate::error::{Result, invalid};
use crate::runs::integration::CrossSection;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use std::ops::Range;

const SIZE: (u32, u32) = (760, 460);
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(0, 0, 0),
];
/// An axis whose values span more than this ratio is logarithmic.
const WIDE: f64 = 300.0;

pub struct Curve {
    label: String,
    line: Vec<(f64, f64)>,
    /// x, y and the error of y.
    points: Vec<[f64; 3]>,
}

pub struct Figure {
    pub title: String,
    pub labels: [String; 2],
    pub logarithmic: [bool; 2],
    pub curves: Vec<Curve>,
}

/// Those of a differential cross section.
pub fn axis_labels(observable: &str, unit: &str) -> [String; 2] {
    match unit {
        "" => [observable.to_owned(), format!("dσ / d{observable} [fb]")],
        _ => [
            format!("{observable} [{unit}]"),
            format!("dσ / d{observable} [fb / {unit}]"),
        ],
    }
}

impl Curve {
    /// Straight lines through points with errors.
    pub fn through(label: &str, points: Vec<[f64; 3]>) -> Self {
        Self {
            label: label.to_owned(),
            line: points.iter().map(|p| (p[0], p[1])).collect(),
            points,
        }
    }

    pub fn of_scan(label: &str, results: &[CrossSection]) -> Self {
        Self::through(
            label,
            results
                .iter()
                .map(|result| [result.sqrt_s, result.sigma_fb, result.error_fb])
                .collect(),
        )
    }

    /// Steps, divided by the bin widths.
    pub fn of_histogram(label: &str, histogram: &Distribution) -> Self {
        let (mut line, mut points) = (Vec::new(), Vec::new());
        for (edges, bin) in histogram.edges.windows(2).zip(&histogram.bins) {
            let (width, centre) = (
                edges[1] - edges[0],
                if histogram.logarithmic {
                    (edges[0] * edges[1]).sqrt()
                } else {
                    0.5 * (edges[0] + edges[1])
                },
            );
            line.extend([
                (edges[0], bin.sigma_fb / width),
                (edges[1], bin.sigma_fb / width),
            ]);
            points.push([centre, bin.sigma_fb / width, bin.error_fb / width]);
        }
        Self {
            label: label.to_owned(),
            line,
            points,
        }
    }
}

impl Figure {
    pub fn of_scans(title: &str, curves: Vec<Curve>) -> Self {
        let mut figure = Self {
            title: title.to_owned(),
            labels: ["√s [GeV]".into(), "σ [fb]".into()],
            logarithmic: [false; 2],
            curves,
        };
        figure.logarithmic = [figure.spans(0, 10.0), figure.spans(1, WIDE)];
        figure
    }

    /// An overlay, with the axes of the first.
    pub fn of_histograms(title: &str, histograms: &[(String, &Distribution)]) -> Self {
        let first = histograms[0].1;
        let is_one = histograms
            .iter()
            .all(|(_, histogram)| histogram.observable == first.observable);
        let curves = histograms
            .iter()
            .map(|(label, histogram)| Curve::of_histogram(label, histogram))
            .collect();
        let labels = axis_labels(if is_one { &first.observable } else { "x" }, &first.unit);
        let mut figure = Self {
            title: title.to_owned(),
            labels,
            logarithmic: [first.logarithmic, false],
            curves,
        };
        figure.logarithmic[1] = figure.spans(1, WIDE);
        figure
    }

    /// The scans in one figure, and one figure for each set of histograms that have the same unit and bins.
    pub fn of_results(runs: &[(String, &[CrossSection])], log_y: bool) -> Vec<Self> {
        let join = |parts: &[&str]| {
            parts
                .iter()
                .copied()
                .filter(|part| !part.is_empty())
                .collect::<Vec<_>>()
                .join(", ")
        };
        let mut processes: Vec<&str> = runs
            .iter()
            .flat_map(|run| run.1)
            .flat_map(|result| &result.terms)
            .map(|term| term.process.as_str())
            .collect();
        processes.dedup();
        let title = if let [process] = processes[..] {
            process.replace('>', "→")
        } else {
            String::new()
        };
        let mut groups: Vec<Vec<(String, &Distribution)>> = Vec::new();
        for (name, results) in runs {
            for (result, histogram) in results.iter().flat_map(|result| {
                result
                    .histograms
                    .iter()
                    .map(move |histogram| (result, histogram))
            }) {
                let label = join(&[
                    name,
                    &histogram.observable,
                    &format!("√s = {} GeV", result.sqrt_s),
                ]);
                match groups.iter_mut().find(|group| {
                    group[0].1.edges == histogram.edges && group[0].1.unit == histogram.unit
                }) {
                    Some(group) => group.push((label, histogram)),
                    None => groups.push(vec![(label, histogram)]),
                }
            }
        }
        let has_scan = groups.is_empty() || runs.iter().any(|run| run.1.len() > 1);
        let scans = has_scan.then(|| {
            Self::of_scans(
                &title,
                runs.iter()
                    .map(|(name, results)| Curve::of_scan(name, results))
                    .collect(),
            )
        });
        let mut figures: Vec<Self> = scans
            .into_iter()
            .chain(
                groups
                    .iter()
                    .map(|group| Self::of_histograms(&title, group)),
            )
            .collect();
        figures
            .iter_mut()
            .for_each(|figure| figure.logarithmic[1] |= log_y);
        figures
    }

    fn values(&self, axis: usize) -> impl Iterator<Item = f64> + Clone {
        self.curves
            .iter()
            .flat_map(|curve| &curve.line)
            .map(move |(x, y)| [*x, *y][axis])
            .filter(|value| value.abs() < 1e100)
    }

    fn spans(&self, axis: usize, ratio: f64) -> bool {
        let positive = self.values(axis).filter(|value| *value > 0.0);
        self.values(axis).all(|value| value >= 0.0)
            && positive.clone().fold(0.0, f64::max) > ratio * positive.fold(f64::INFINITY, f64::min)
    }

    /// Of the logarithms, on such an axis. The vertical range leaves room for the legend.
    fn range(&self, axis: usize) -> Range<f64> {
        let log = self.logarithmic[axis];
        let values = self
            .values(axis)
            .filter(|value| !log || *value > 1e-100)
            .map(|value| if log { value.log10() } else { value });
        let (low, high) = values
            .fold(None, |range, value| {
                Some(range.map_or((value, value), |(a, b): (f64, f64)| {
                    (a.min(value), b.max(value))
                }))
            })
            .unwrap_or((0.0, 1.0));
        let low = if axis == 0 {
            low
        } else if log {
            low.max(high - 7.0)
        } else {
            low.min(0.0)
        };
        let span = if high - low > 1e-9 * high.abs() {
            high - low
        } else {
            0.0
        };
        let [below, above] = match (span > 0.0, axis) {
            (false, _) => [0.5 + 0.01 * high.abs(); 2],
            (true, 0) => [0.0; 2],
            (true, _) => [
                if low == 0.0 && !log { 0.0 } else { 0.05 * span },
                (0.08 + 0.07 * self.curves.len().min(6) as f64) * span,
            ],
        };
        low - below..high + above
    }
}

/// The powers of ten in a range of logarithms, with 2 and 5 times them if there is room; or else round steps.
fn ticks(range: &Range<f64>, logarithmic: bool) -> Vec<f64> {
    let span = range.end - range.start;
    if !logarithmic {
        return RangedCoordf64::from(range.clone()).key_points(10);
    }
    if span < 0.5 {
        return ticks(
            &(10.0_f64.powf(range.start)..10.0_f64.powf(range.end)),
            false,
        )
        .into_iter()
        .map(f64::log10)
        .collect();
    }
    let digits: &[f64] = match span {
        ..1.0 => &[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0],
        ..3.5 => &[1.0, 2.0, 5.0],
        _ => &[1.0],
    };
    let decades = (range.start.floor() as i32..=range.end as i32).step_by(1 + span as usize / 10);
    let all = decades.flat_map(|decade| {
        digits
            .iter()
            .map(move |digit| f64::from(decade) + digit.log10())
    });
    all.filter(|tick| (range.start - 1e-9..range.end + 1e-9).contains(tick))
        .collect()
}

fn label(value: f64) -> String {
    let rounded: f64 = format!("{value:.8e}").parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".into(),
        1e-3..1e5 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// A range with ticks of our choice. A logarithmic axis is a linear one of the logarithms.
struct Axis(Range<f64>, bool);

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.0.clone()).map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        ticks(&self.0, self.1)
    }

    fn range(&self) -> Range<f64> {
        self.0.clone()
    }
}

type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

fn draw_on(area: &DrawingArea<SVGBackend, Shift>, figure: &Figure) -> Drawn {
    let (font, ranges, log) = (
        |size: u32| ("sans-serif", size),
        [figure.range(0), figure.range(1)],
        figure.logarithmic,
    );
    let [x, y] = [0, 1].map(|k| Axis(ranges[k].clone(), log[k]));
    let [x_label, y_label] =
        log.map(|log| move |value: &f64| label(if log { 10.0_f64.powf(*value) } else { *value }));
    let mut frame = ChartBuilder::on(area);
    frame
        .caption(&figure.title, font(20))
        .margin(12)
        .margin_right(30)
        .x_label_area_size(50)
        .y_label_area_size(80);
    let mut chart = frame.build_cartesian_2d(x, y)?;
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(&figure.labels[0])
        .y_desc(&figure.labels[1])
        .x_label_formatter(&x_label)
        .y_label_formatter(&y_label);
    mesh.label_style(font(16))
        .axis_desc_style(font(19))
        .bold_line_style(BLACK.mix(0.12))
        .light_line_style(TRANSPARENT)
        .draw()?;
    let place = |k: usize, value: f64| {
        if log[k] { value.log10() } else { value }
            .max(ranges[k].start)
            .min(ranges[k].end)
    };
    let inside = |(x, y): (f64, f64)| (place(0, x), place(1, y));
    for (curve, colour) in figure.curves.iter().zip(COLOURS.iter().cycle()) {
        // A logarithmic axis has no place for a point of zero. The steps of a histogram drop to the frame.
        let is_steps = curve.line.len() != curve.points.len();
        let is_shown = |y: f64| is_steps || !log[1] || y > 0.0;
        let shown = curve.line.iter().filter(|(_, y)| is_shown(*y));
        let path: Vec<(f64, f64)> = shown.copied().map(inside).collect();
        let points = curve.points.iter().filter(|[_, y, _]| is_shown(*y));
        let bars = points.map(|[x, y, error]| {
            PathElement::new([inside((*x, y - error)), inside((*x, y + error))], colour)
        });
        chart.draw_series(bars)?;
        if !is_steps {
            let dots = path.iter().map(|at| Circle::new(*at, 2, colour.filled()));
            chart.draw_series(dots)?;
        }
        let line = chart.draw_series([PathElement::new(path, colour.stroke_width(2))])?;
        if !curve.label.is_empty() {
            line.label(&curve.label).legend(move |(x, y)| {
                PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2))
            });
        }
    }
    if figure.curves.iter().any(|curve| !curve.label.is_empty()) {
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperRight)
            .label_font(font(16))
            .background_style(WHITE.mix(0.85))
            .draw()?;
    }
    Ok(())
}

/// The figures, one below the other.
pub fn draw(figures: &[Figure]) -> Result<String> {
    let mut text = String::new();
    let mut draw_all = || -> Drawn {
        let page = SVGBackend::with_string(&mut text, (SIZE.0, SIZE.1 * figures.len() as u32))
            .into_drawing_area();
        page.fill(&WHITE)?;
        for (area, figure) in page.split_evenly((figures.len(), 1)).iter().zip(figures) {
            draw_on(area, figure)?;
        }
        page.present()
    };
    draw_all().map_err(|error| invalid("plot", error))?;
    Ok(text)
}
