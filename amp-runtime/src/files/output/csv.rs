//! One table: a row for each bin if there are histograms, and else a row for each energy or point. Scanned
//! parameters have the first columns.

use super::Named;
use super::sweep::{Row, SQRT_S};
use crate::runs::integration::CrossSection;
use crate::runs::setup::NOMINAL;

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// With further weights, a last column names the weight of each row.
pub fn table(weights: &[Named]) -> String {
    if let [(_, results)] = weights {
        return of_one_weight(results);
    }
    let mut text = String::new();
    for (name, results) in weights {
        let table = of_one_weight(results);
        let (head, rows) = table.split_once('\n').unwrap_or_default();
        if text.is_empty() {
            text = format!("{head},weight\n");
        }
        let name = if name.is_empty() { NOMINAL } else { name };
        text.extend(rows.lines().map(|row| format!("{row},{}\n", quoted(name))));
    }
    text
}

/// The keys of all points, each once.
fn keys_of<'a>(points: impl Iterator<Item = &'a [(String, f64)]>) -> Vec<&'a str> {
    let mut keys = Vec::new();
    for (key, _) in points.flatten() {
        if !keys.contains(&key.as_str()) {
            keys.push(key);
        }
    }
    keys
}

/// Their headings, each with its comma.
fn headings(keys: &[&str]) -> String {
    let heading = |key: &&str| match key.contains([',', '"', '\n']) {
        true => format!("{},", quoted(key)),
        false => format!("{key},"),
    };
    keys.iter().map(heading).collect()
}

/// The same for the values of a point. A key that it lacks has an empty cell.
fn cells(keys: &[&str], point: &[(String, f64)]) -> String {
    let cell = |key: &&str| match point.iter().find(|(own, _)| own == key) {
        Some((_, value)) => format!("{value:?},"),
        None => ",".into(),
    };
    keys.iter().map(cell).collect()
}

/// A row for each point. `columns` are the headings of the value and its error.
pub fn of_rows(rows: &[Row], columns: &str) -> String {
    let mut keys = keys_of(rows.iter().map(|row| &row.coordinates[..]));
    keys.sort_by_key(|key| *key == SQRT_S);
    let line = |row: &Row| {
        format!(
            "{}{:?},{:?}\n",
            cells(&keys, &row.coordinates),
            row.value,
            row.error
        )
    };
    format!(
        "{}{columns}\n{}",
        headings(&keys),
        rows.iter().map(line).collect::<String>()
    )
}

fn of_one_weight(results: &[CrossSection]) -> String {
    if results.is_empty() {
        return "sqrt_s,sigma_fb,error_fb\n".into();
    }
    if results.iter().all(|result| result.histograms.is_empty()) {
        return of_rows(
            &Vec::from_iter(results.iter().map(Row::of_result)),
            "sigma_fb,error_fb",
        );
    }
    let keys = keys_of(results.iter().map(|result| &result.point[..]));
    let has_maps = results
        .iter()
        .flat_map(|result| &result.histograms)
        .any(|own| own.y.is_some());
    let mut text =
        headings(&keys) + "sqrt_s,observable,unit,low,high,sigma_fb,error_fb,density,density_error";
    text += if has_maps {
        ",y_observable,y_unit,y_low,y_high\n"
    } else {
        "\n"
    };
    for (result, histogram) in results.iter().flat_map(|result| {
        result
            .histograms
            .iter()
            .map(move |histogram| (result, histogram))
    }) {
        let start = format!(
            "{}{:?},{},{}",
            cells(&keys, &result.point),
            result.sqrt_s,
            quoted(&histogram.observable),
            quoted(&histogram.unit)
        );
        for (edges, y_edges, bin) in histogram.cells() {
            let width = (edges[1] - edges[0]) * y_edges.map_or(1.0, |[low, high]| high - low);
            let end = match histogram.y.as_ref().zip(y_edges) {
                Some((y, [low, high])) => format!(
                    ",{},{},{low:?},{high:?}",
                    quoted(&y.observable),
                    quoted(&y.unit)
                ),
                None if has_maps => ",,,,".into(),
                None => String::new(),
            };
            let values = [
                edges[0],
                edges[1],
                bin.sigma_fb,
                bin.error_fb,
                bin.sigma_fb / width,
                bin.error_fb / width,
            ];
            text += &format!(
                "{start},{}{end}\n",
                values.map(|value| format!("{value:?}")).join(",")
            );
        }
    }
    text
}
