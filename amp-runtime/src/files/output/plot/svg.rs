//! Draws figures.

use super::Figure;
use super::axis::Scale;
use super::map::Map;
use super::shade::{Shade, Span};
use crate::error::{Result, invalid};
use crate::files::output::{FONTS, without_controls};
use plotters::coord::Shift;
use plotters::prelude::*;

/// Of one figure, in pixels.
const WIDTH: u32 = 760;
const HEIGHT: u32 = 460;
/// Of the panel of ratios under it.
const PANEL_HEIGHT: u32 = 240;
/// Half the width of a shade at a single point, as a share of the axis.
const HALF_BOX: f64 = 0.02;
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(0, 0, 0),
];

/// The width of the scale of a map's colours, with its labels.
const BAR_WIDTH: u32 = 140;
/// The strips that it is drawn in.
const BAR_STEPS: usize = 64;
/// Those of a map from low to high. They darken evenly, and stay light enough for a black line.
const GRADIENT: [[f64; 3]; 4] = [
    [255.0, 250.0, 205.0],
    [170.0, 220.0, 170.0],
    [80.0, 175.0, 200.0],
    [70.0, 105.0, 195.0],
];
/// Of limits.
const LIMIT_COLOURS: [RGBColor; 3] = [BLACK, RGBColor(200, 30, 30), RGBColor(120, 120, 120)];

type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// The figures, one below the other.
pub fn draw(figures: &[Figure]) -> Result<String> {
    let mut text = String::new();
    let mut draw_all = || -> Drawn {
        let panels = Vec::from_iter(figures.iter().map(Figure::ratios));
        let height =
            HEIGHT * figures.len() as u32 + PANEL_HEIGHT * panels.iter().flatten().count() as u32;
        let page = SVGBackend::with_string(&mut text, (WIDTH, height)).into_drawing_area();
        page.fill(&WHITE)?;
        let mut rest = page.clone();
        let mut take = |height: u32| {
            let area;
            (area, rest) = rest.split_vertically(height);
            area
        };
        for (figure, panel) in figures.iter().zip(&panels) {
            if let Some(map) = &figure.map {
                draw_map(&take(HEIGHT), figure, map)?;
                continue;
            }
            let lines = figure.curves.len() + kinds_of_shades(figure).len() + figure.limits.len();
            draw_on(
                &take(HEIGHT),
                figure,
                figure.y.vertical(figure.shaded_ys(), lines),
            )?;
            if let Some(panel) = panel {
                draw_on(
                    &take(PANEL_HEIGHT),
                    panel,
                    panel.y.around_one(panel.shaded_ys()),
                )?;
            }
        }
        page.present()
    };
    draw_all().map_err(|error| invalid("plot", error))?;
    // The back end escapes markup, and nothing else.
    Ok(without_controls(&text))
}

/// One shade for each line that they have in the legend.
fn kinds_of_shades(figure: &Figure) -> Vec<&Shade> {
    let mut kinds = Vec::from_iter(figure.shades());
    kinds.sort_by(|a, b| a.opacity.total_cmp(&b.opacity));
    kinds.dedup_by_key(|shade| shade.label);
    kinds.retain(|shade| !shade.label.is_empty());
    kinds
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Scale, Scale>>;

fn font(size: u32) -> (&'static str, u32) {
    (FONTS, size)
}

/// The title and the axes.
fn frame<'a, 'b: 'a>(
    area: &'a Area<'b>,
    figure: &Figure,
    [across, up]: [&Scale; 2],
) -> std::result::Result<Chart<'a, 'b>, DrawingAreaErrorKind<std::io::Error>> {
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
    Ok(chart)
}

fn draw_legend<'a, 'b: 'a>(chart: &mut Chart<'a, 'b>) -> Drawn {
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperRight)
        .label_font(font(16))
        .background_style(WHITE.mix(0.85))
        .draw()
}

fn draw_limits<'a, 'b: 'a>(
    chart: &mut Chart<'a, 'b>,
    figure: &Figure,
    [across, up]: [&Scale; 2],
) -> Drawn {
    let place = |(x, y): &(f64, f64)| (across.place(*x), up.place(*y));
    for (limit, colour) in figure.limits.iter().zip(LIMIT_COLOURS.iter().cycle()) {
        chart.draw_series(
            limit
                .beyond
                .iter()
                .map(|at| Cross::new(place(at), 2, colour)),
        )?;
        let stroke = colour.stroke_width(3);
        let piece = |own: &Vec<_>| PathElement::new(Vec::from_iter(own.iter().map(place)), stroke);
        chart
            .draw_series(limit.pieces.iter().map(piece))?
            .label(&limit.label)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], stroke));
    }
    Ok(())
}

/// At this place on the scale of a map's values.
fn colour_at(scale: &Scale, place: f64) -> RGBColor {
    let (range, steps) = (scale.range(), GRADIENT.len() - 1);
    let along = steps as f64 * (place - range.start) / (range.end - range.start);
    let step = (along as usize).min(steps - 1);
    let (low, high) = (GRADIENT[step], GRADIENT[step + 1]);
    let [red, green, blue] =
        [0, 1, 2].map(|k| (low[k] + (along - step as f64) * (high[k] - low[k])) as u8);
    RGBColor(red, green, blue)
}

fn draw_map(area: &Area, figure: &Figure, map: &Map) -> Drawn {
    let (left, right) = area.split_horizontally(WIDTH - BAR_WIDTH);
    let across = figure.x.horizontal(map.edges[0].iter().copied());
    let up = figure.y.horizontal(map.edges[1].iter().copied());
    let values = map.colours.of_colours(map.values.iter().copied());
    let mut chart = frame(&left, figure, [&across, &up])?;
    chart.draw_series(map.cells().map(|(corners, value)| {
        let corners = corners.map(|(x, y)| (across.place(x), up.place(y)));
        Rectangle::new(corners, colour_at(&values, values.place(value)).filled())
    }))?;
    draw_limits(&mut chart, figure, [&across, &up])?;
    if !figure.limits.is_empty() {
        draw_legend(&mut chart)?;
    }

    let mut bar = ChartBuilder::on(&right)
        .margin_top(42)
        .margin_bottom(62)
        .margin_right(12)
        .right_y_label_area_size(105)
        .build_cartesian_2d(0.0..1.0, values.clone())?;
    bar.configure_mesh()
        .disable_mesh()
        .y_desc(&map.colours.label)
        .y_label_formatter(&|place| values.label(*place))
        .label_style(font(16))
        .axis_desc_style(font(17))
        .draw()?;
    let range = values.range();
    let level =
        |step: usize| range.start + (range.end - range.start) * step as f64 / BAR_STEPS as f64;
    let strip = |step: usize| {
        let corners = [(0.0, level(step)), (1.0, level(step + 1))];
        Rectangle::new(corners, colour_at(&values, level(step)).filled())
    };
    bar.draw_series((0..BAR_STEPS).map(strip)).map(drop)
}

fn draw_on(area: &Area, figure: &Figure, up: Scale) -> Drawn {
    let across = figure.x.horizontal(figure.xs());
    let mut chart = frame(area, figure, [&across, &up])?;
    let place = |x: f64, y: f64| (across.place(x), up.place(y));
    let half_box = HALF_BOX * (across.range().end - across.range().start);
    for (curve, colour) in figure.curves.iter().zip(COLOURS.iter().cycle()) {
        for shade in &curve.shades {
            let fill = colour.mix(shade.opacity).filled();
            if let [Span { x, low, high }] = shade.spans[..] {
                let corners = [(-half_box, low), (half_box, high)]
                    .map(|(shift, y)| (across.place(x) + shift, up.place(y)));
                chart.draw_series([Rectangle::new(corners, fill)])?;
            } else {
                let outline = shade.outline().map(|(x, y)| place(x, y));
                chart.draw_series([Polygon::new(Vec::from_iter(outline), fill)])?;
            }
        }
    }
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
    let kinds = kinds_of_shades(figure);
    for shade in &kinds {
        let colour = if figure.curves.len() == 1 {
            COLOURS[0]
        } else {
            BLACK
        };
        let fill = colour.mix(shade.opacity).filled();
        let entry = chart
            .draw_series(None::<Polygon<(f64, f64)>>)?
            .label(shade.label);
        entry.legend(move |(x, y)| Rectangle::new([(x, y - 6), (x + 20, y + 6)], fill));
    }
    draw_limits(&mut chart, figure, [&across, &up])?;
    let has_labels = figure.curves.iter().any(|curve| !curve.label.is_empty());
    if has_labels || !kinds.is_empty() || !figure.limits.is_empty() {
        draw_legend(&mut chart)?;
    }
    Ok(())
}
