//! Scans as figures: a curve for one axis, and a map for two.

use super::axis::{Axis, spans};
use super::map::{Map, contour, edges_around};
use super::shade::Shade;
use super::{Boundary, Curve, Figure, Point, WIDE_CROSS_SECTIONS, WIDE_ENERGIES};
use crate::error::{Result, invalid};
use crate::files::output::limit::Limit;
use crate::files::output::sweep::{Row, SQRT_S, Sweep, label_of};
use crate::runs::scan::text_of;

/// Of the further axes of a scan.
const MOST_MAPS: usize = 100;

/// That of a parameter is logarithmic if its values are spaced more by equal ratios than by equal steps.
fn axis_of(key: &str, sweep: &Sweep) -> Axis {
    let values = sweep.values_of(key);
    let (least, most) = (values[0], values[values.len() - 1]);
    let middle = 0.5 * (values[values.len() / 2] + values[(values.len() - 1) / 2]);
    let is_geometric = least > 0.0 && middle < 0.5 * ((least * most).sqrt() + 0.5 * (least + most));
    Axis {
        label: label_of(key),
        logarithmic: match key {
            SQRT_S => spans(values.into_iter(), WIDE_ENERGIES),
            _ => is_geometric && most > 3.0 * least,
        },
    }
}

impl Curve {
    pub(super) fn of_sweep(sweep: &Sweep, key: &str) -> Self {
        let mut rows = sweep.rows.clone();
        if key != SQRT_S {
            rows.sort_by(|a, b| a.at(key).total_cmp(&b.at(key)));
        }
        let point = |row: &Row| Point {
            x: row.at(key),
            y: row.value,
            error: row.error,
        };
        Self {
            shades: Shade::of_scan(&rows, key),
            ..Self::through(&sweep.label, rows.iter().map(point).collect())
        }
    }
}

impl Boundary {
    /// A limit over the range of a curve.
    fn along(limit: &Limit, sweep: &Sweep, axis: &str) -> Self {
        let key = limit.key_in(sweep);
        let mut places = Vec::from_iter(sweep.rows.iter().map(|row| (row.at(axis), row.at(key))));
        if key == axis {
            let values = sweep.values_of(axis);
            let range = values[0]..values[values.len() - 1];
            places.extend(
                limit
                    .nodes()
                    .into_iter()
                    .filter(|x| range.contains(x))
                    .map(|x| (x, x)),
            );
        }
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        let line = places
            .into_iter()
            .filter_map(|(x, own)| Some((x, limit.at(own)?)));
        Self {
            label: limit.label.clone(),
            pieces: vec![line.collect()],
            beyond: Vec::new(),
        }
    }
}

impl Figure {
    /// Those with the same one axis.
    fn of_curves(title: &str, quantity: &str, sweeps: &[&Sweep], limits: &[Limit]) -> Self {
        let key = sweeps[0].axes()[0];
        let curves = sweeps.iter().map(|sweep| Curve::of_sweep(sweep, key));
        let mut figure = Self::new(title, [String::new(), quantity.into()], curves.collect());
        let all = Sweep {
            label: String::new(),
            rows: sweeps.iter().flat_map(|sweep| sweep.rows.clone()).collect(),
        };
        figure.x = axis_of(key, &all);
        figure.limits =
            Vec::from_iter(limits.iter().map(|limit| Boundary::along(limit, &all, key)));
        let ys = figure.ys().chain(figure.limit_ys());
        figure.y.logarithmic = spans(ys, WIDE_CROSS_SECTIONS);
        figure
    }

    /// `rows` are some of a scan, over two of its axes.
    fn of_map(title: &str, quantity: &str, whole: &Sweep, rows: &[Row], limits: &[Limit]) -> Self {
        let keys = [0, 1].map(|at| whole.axes()[at]);
        let [xs, ys] = keys.map(|key| whole.values_of(key));
        let on_grid = |value: &dyn Fn(&Row) -> f64| {
            let mut values = vec![f64::NAN; xs.len() * ys.len()];
            for row in rows {
                let place = |all: &[f64], key| all.partition_point(|own| *own < row.at(key));
                values[place(&ys, keys[1]) * xs.len() + place(&xs, keys[0])] = value(row);
            }
            values
        };
        let mut figure = Self::new(title, Default::default(), Vec::new());
        [figure.x, figure.y] = keys.map(|key| axis_of(key, whole));
        let edges = [edges_around(&xs, &figure.x), edges_around(&ys, &figure.y)];
        figure.map = Some(Map::new(quantity, edges, on_grid(&|row| row.value)));
        for limit in limits {
            let key = limit.key_in(whole);
            let ratio = |row: &Row| row.value / limit.at(row.at(key)).unwrap_or(f64::NAN);
            let pieces = contour([&xs, &ys], [&figure.x, &figure.y], &on_grid(&ratio));
            let excluded = rows.iter().filter(|row| ratio(row) > 1.0);
            figure.limits.push(Boundary {
                label: format!("{} (× above it)", limit.label),
                pieces: pieces.into_iter().map(Vec::from).collect(),
                beyond: excluded
                    .map(|row| (row.at(keys[0]), row.at(keys[1])))
                    .collect(),
            });
        }
        figure
    }

    /// The curves with the same axis in one figure, and a map for each scan with more. A third axis gives a map for
    /// each of its values.
    pub fn of_sweeps(
        title: &str,
        quantity: &str,
        sweeps: &[Sweep],
        limits: &[Limit],
    ) -> Result<Vec<Self>> {
        let (mut curves, mut maps) = (Vec::<Vec<&Sweep>>::new(), Vec::new());
        for sweep in sweeps {
            let axes = sweep.axes();
            if let [_] = axes[..] {
                match curves.iter_mut().find(|same| same[0].axes() == axes) {
                    Some(same) => same.push(sweep),
                    None => curves.push(vec![sweep]),
                }
                continue;
            }
            let slices = sweep.slices(&axes[2..]);
            if slices.len() > MOST_MAPS {
                let text = format!(
                    "the axes after the first two ask for {} maps, and it draws at most {MOST_MAPS}",
                    slices.len()
                );
                return Err(invalid("plot", text));
            }
            for rows in slices {
                let further = Vec::from_iter(
                    axes[2..]
                        .iter()
                        .map(|key| (key.to_string(), rows[0].at(key))),
                );
                let label = if sweeps.len() > 1 {
                    sweep.label.as_str()
                } else {
                    ""
                };
                let parts = [title, label, &text_of(&further)].map(String::from);
                let title =
                    Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(", ");
                maps.push(Self::of_map(&title, quantity, sweep, &rows, limits));
            }
        }
        // One curve in the table of a limit is enough: others may be of other processes or energies.
        for limit in limits {
            let mut checks = sweeps.iter().map(|sweep| limit.check(sweep));
            checks
                .clone()
                .find(Result::is_ok)
                .or(checks.next())
                .transpose()?;
        }
        let of_curves = |same: &Vec<&Sweep>| Self::of_curves(title, quantity, same, limits);
        Ok(curves.iter().map(of_curves).chain(maps).collect())
    }
}
