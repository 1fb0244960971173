//! The files of a width that is scanned over parameters.

use crate::support::{
    Figure, Row, Sweep, check_output, csv_of_rows, draw, invalid, read_json, write_output,
};
use crate::{Error, Result};
use serde_json::Value;
use std::path::{Path, PathBuf};

const QUANTITY: &str = "Γ [GeV]";

/// A scan of a width, from its JSON.
fn sweep_of(label: &str, widths: &Value) -> Option<Sweep> {
    let row = |width: &Value| {
        let coordinate = |(key, value): (&String, &Value)| Some((key.clone(), value.as_f64()?));
        let point = width["point"].as_object().filter(|own| !own.is_empty())?;
        Some(Row {
            coordinates: point.iter().map(coordinate).collect::<Option<_>>()?,
            value: width["width_gev"]
                .as_f64()
                .filter(|_| width["channels"].is_array())?,
            error: width["error_gev"].as_f64()?,
            uncertainties: Vec::new(),
        })
    };
    let rows: Vec<Row> = widths.as_array()?.iter().map(row).collect::<Option<_>>()?;
    let keys = |row: &Row| Vec::from_iter(row.coordinates.iter().map(|own| own.0.clone()));
    let is_one = !rows.is_empty() && rows.iter().all(|row| keys(row) == keys(&rows[0]));
    is_one.then(|| Sweep {
        label: label.into(),
        rows,
    })
}

/// The scans in these files, if each holds that of a width.
pub fn saved_widths(paths: &[PathBuf]) -> Option<Vec<Sweep>> {
    let saved =
        |path: &PathBuf| sweep_of(&path.file_stem()?.to_string_lossy(), &read_json(path).ok()?);
    paths.iter().map(saved).collect()
}

/// A curve or a map of each.
pub fn figures_of_widths(title: &str, sweeps: &[Sweep]) -> Result<Vec<Figure>> {
    Figure::of_sweeps(title, QUANTITY, sweeps, &[])
}

fn ending_of(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

fn wrong_ending(path: &Path) -> Error {
    invalid(
        path.display(),
        "the scan of a width is saved as .json, .csv or .svg, and a decay table takes no scan",
    )
}

/// Refuses them before the work begins.
pub fn check(outputs: &[PathBuf], replace: bool) -> Result<()> {
    outputs
        .iter()
        .try_for_each(|path| match ending_of(path).as_str() {
            "json" | "csv" | "svg" => check_output(path, replace),
            _ => Err(wrong_ending(path)),
        })
}

/// `widths` is the array of the command's JSON.
pub fn save(outputs: &[PathBuf], decay: &str, widths: &Value) -> Result<()> {
    let sweep = sweep_of("", widths).ok_or_else(|| invalid(decay, "a width is not finite"))?;
    outputs.iter().try_for_each(|path| {
        let text = match ending_of(path).as_str() {
            "json" => format!("{widths:#}\n"),
            "csv" => csv_of_rows(&sweep.rows, "width_gev,error_gev"),
            _ => draw(&figures_of_widths(
                &decay.replace('>', "→"),
                std::slice::from_ref(&sweep),
            )?)?,
        };
        write_output(path, &text)
    })
}
