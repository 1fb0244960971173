//! Puts together the parts of a scan over parameters.

use crate::error::{Result, invalid};
use crate::runs::integration::CrossSection;
use crate::runs::stored::check_same;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// What all points of a scan have in common.
fn common(result: &CrossSection) -> Value {
    let mut setup = result.setup.clone();
    if let Some(entries) = setup.as_object_mut() {
        entries.retain(|key, _| !["parameters", "weights", "correction"].contains(&key.as_str()));
        let beams = entries.get_mut("beams").and_then(Value::as_object_mut);
        beams
            .into_iter()
            .for_each(|beams| _ = beams.remove("energies"));
    }
    let histograms = Vec::from_iter(result.histograms.iter().map(|own| own.identity()));
    let weights = Vec::from_iter(result.weights.iter().map(|own| &own.name));
    json!({"set-up": setup, "histograms": histograms, "weights": weights})
}

/// For each point that any file has, its results with their files. Refuses those of another scan than the first.
pub fn by_position<'a>(
    paths: &'a [PathBuf],
    files: &'a [Vec<CrossSection>],
) -> Result<Vec<Vec<(&'a Path, &'a CrossSection)>>> {
    let first = &files[0][0];
    let mut positions: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for (path, results) in paths.iter().zip(files) {
        for result in results {
            check_same(path, &common(result), &common(first))?;
            let is_ours = |own: &_| first.scan.is_some_and(|first| first.is_in_scan_of(own));
            let Some(place) = result.scan.filter(is_ours) else {
                let text = format!(
                    "it is not part of one scan with {}: the points differ, or the parameters that are not scanned",
                    paths[0].display()
                );
                return Err(invalid(path.display(), text));
            };
            positions
                .entry(place.position)
                .or_default()
                .push((path.as_path(), result));
        }
    }
    Ok(positions.into_values().collect())
}

/// How many points of their scan over parameters merged results lack. None if they are of no such scan.
pub fn missing_points(results: &[CrossSection]) -> Option<usize> {
    Some(results.first()?.scan?.points.saturating_sub(results.len()))
}
