//! Draws figures.

use super::Figure;
use crate::error::{Result, invalid};
use crate::files::output::without_controls;
use plotters::coord::Shift;
use plotters::prelude::*;

/// Of one figure, in pixels.
const WIDTH: u32 = 760;
const HEIGHT: u32 = 460;
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(0, 0, 0),
];

type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// The figures, one below the other.
pub fn draw(figures: &[Figure]) -> Result<String> {
    let mut text = String::new();
    let mut draw_all = || -> Drawn {
        let size = (WIDTH, HEIGHT * figures.len() as u32);
        let page = SVGBackend::with_string(&mut text, size).into_drawing_area();
        page.fill(&WHITE)?;
        for (area, figure) in page.split_evenly((figures.len(), 1)).iter().zip(figures) {
            draw_on(area, figure)?;
        }
        page.present()
    };
    draw_all().map_err(|error| invalid("plot", error))?;
    // The back end escapes markup, and nothing else.
    Ok(without_controls(&text))
}

fn draw_on(area: &DrawingArea<SVGBackend, Shift>, figure: &Figure) -> Drawn {
    let font = |size: u32| ("sans-serif", size);
    let across = figure.x.horizontal(figure.xs());
    let up = figure.y.vertical(figure.ys(), figure.curves.len());
    let mut chart = ChartBuilder::on(area)
        .caption(&figure.title, font(20))
        .margin(12)
        .margin_right(30)
        .x_label_area_size(50)
        .y_label_area_size(80)
        .build_cartesian_2d(across.clone(), up.clone())?;
    chart
        .configure_mesh()
        .x_desc(&figure.x.label)
        .y_desc(&figure.y.label)
        .x_label_formatter(&|place| across.label(*place))
        .y_label_formatter(&|place| up.label(*place))
        .label_style(font(16))
        .axis_desc_style(font(19))
        .bold_line_style(BLACK.mix(0.12))
        .light_line_style(TRANSPARENT)
        .draw()?;

    let place = |x: f64, y: f64| (across.place(x), up.place(y));
    for (curve, colour) in figure.curves.iter().zip(COLOURS.iter().cycle()) {
        // A logarithmic axis has no place for a point of zero. The steps of a histogram drop to the frame.
        let is_shown = |y: f64| curve.is_steps || !figure.y.logarithmic || y > 0.0;
        let corners = curve.line.iter().filter(|(_, y)| is_shown(*y));
        let path: Vec<(f64, f64)> = corners.map(|(x, y)| place(*x, *y)).collect();
        let points = curve.points.iter().filter(|point| is_shown(point.y));
        chart.draw_series(points.map(|point| {
            let ends = [point.y - point.error, point.y + point.error];
            PathElement::new(ends.map(|y| place(point.x, y)), colour)
        }))?;
        if !curve.is_steps {
            chart.draw_series(path.iter().map(|at| Circle::new(*at, 2, colour.filled())))?;
        }
        let stroke = colour.stroke_width(2);
        let line = chart.draw_series([PathElement::new(path, stroke)])?;
        if !curve.label.is_empty() {
            line.label(&curve.label)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], stroke));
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
