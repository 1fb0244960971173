//! YODA's text format, version 2 of its objects, which YODA 1 and 2 both read. Weights are in fb.

use super::Named;
use super::plot::labels_of;
use super::sweep::{SQRT_S, Sweep, label_of};
use crate::analysis::histogram::{Bin, Distribution};
use crate::runs::integration::CrossSection;
use crate::runs::scan::short;

const CROSS_SECTIONS: &str = "/WEYLAMP/sigma";

/// Annotations are YAML, of which JSON strings are a part. `more` are further lines of them.
fn object(kind: &str, path: &str, labels: [&str; 2], more: &str, body: &str) -> String {
    let ([x, y], tag) = (
        labels.map(|label| serde_json::json!(label)),
        kind.to_uppercase(),
    );
    format!(
        "BEGIN YODA_{tag}_V2 {path}\nPath: {path}\n{more}Title: {x}\nType: {kind}\nXLabel: {x}\nYLabel: {y}\n---\n{body}END YODA_{tag}_V2\n\n"
    )
}

fn histogram(path: &str, distribution: &Distribution, points: u64) -> String {
    let sums = |bin: &Bin| {
        let y_moments = distribution
            .y
            .iter()
            .flat_map(|_| bin.y_moments.unwrap_or_default());
        let weights = [bin.sigma_fb, bin.error_fb * bin.error_fb].into_iter();
        Vec::from_iter(
            weights
                .chain(bin.moments)
                .chain(y_moments)
                .chain([bin.entries as f64]),
        )
    };
    let numbers =
        |values: &[f64]| Vec::from_iter(values.iter().map(|value| format!("{value:e}"))).join("\t");
    let named = |name: &str, values: &[f64]| format!("{name}\t{name}\t{}\n", numbers(values));
    let Distribution {
        bins,
        underflow,
        overflow,
        ..
    } = distribution;
    let mut total = vec![0.0; sums(underflow).len()];
    for bin in bins.iter().chain([underflow, overflow]) {
        total
            .iter_mut()
            .zip(sums(bin))
            .for_each(|(sum, own)| *sum += own);
    }
    let (kind, edges, moments) = match distribution.y {
        None => ("Histo1D", "xlow\txhigh", "sumwx\tsumwx2"),
        Some(_) => (
            "Histo2D",
            "xlow\txhigh\tylow\tyhigh",
            "sumwx\tsumwx2\tsumwy\tsumwy2\tsumwxy",
        ),
    };
    let mut body =
        format!("# ID\tID\tsumw\tsumw2\t{moments}\tnumEntries\n") + &named("Total", &total);
    // With two axes the format has no rows for what lies outside.
    if distribution.y.is_none() {
        body += &(named("Underflow", &sums(underflow)) + &named("Overflow", &sums(overflow)));
    }
    body += &format!("# {edges}\tsumw\tsumw2\t{moments}\tnumEntries\n");
    for (x, y, bin) in distribution.cells() {
        let edges = x.into_iter().chain(y.into_iter().flatten());
        body += &(numbers(&Vec::from_iter(edges.chain(sums(bin)))) + "\n");
    }
    let [x, y] = labels_of(distribution);
    // A bin is a sum of weights over the number of points. `yodamerge` undoes this factor, adds the sums, and divides
    // by all points, as `merge` does. With no factor it would add the cross sections.
    let scaling = format!("ScaledBy: {:e}\n", 1.0 / points.max(1) as f64);
    object(kind, path, [&x, &y], &scaling, &body)
}

/// Each with its path and its result.
fn histograms(results: &[CrossSection]) -> Vec<(String, &Distribution, &CrossSection)> {
    let mut found = Vec::new();
    for result in results {
        let mut energy = String::new();
        if results.len() > 1 || !result.point.is_empty() {
            energy = format!("_{}GeV", result.sqrt_s);
        }
        for (key, value) in &result.point {
            let key = key.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
            energy += &format!("_{key}_{}", short(*value));
        }
        for (number, distribution) in (1..).zip(&result.histograms) {
            let plain = distribution
                .observable
                .replace('~', "bar")
                .replace(|c: char| !c.is_ascii_alphanumeric(), " ");
            let name = plain.split_whitespace().collect::<Vec<_>>().join("_");
            found.push((
                format!("/WEYLAMP/h{number}_{name}{energy}"),
                distribution,
                result,
            ));
        }
    }
    found
}

/// The one or two axes of the cross sections. With more, they stand by their numbers.
fn axes_of(sweep: &Sweep) -> Vec<&str> {
    Some(sweep.axes())
        .filter(|axes| axes.len() <= 2)
        .unwrap_or_default()
}

/// `yodamerge` averages scatters as they are, and would count a `ScaledBy` as a further file.
fn cross_sections(path: &str, results: &[CrossSection]) -> String {
    let sweep = Sweep::new("", results);
    let axes = axes_of(&sweep);
    let mut body = "# xval\txerr-\txerr+\tyval\tyerr-\tyerr+".to_owned();
    body += if axes.len() == 2 {
        "\tzval\tzerr-\tzerr+\n"
    } else {
        "\n"
    };
    for (number, row) in (1..).zip(&sweep.rows) {
        let places = axes.iter().map(|key| row.at(key));
        let places = places.chain(axes.is_empty().then_some(f64::from(number)));
        body.extend(places.map(|place| format!("{place:e}\t0\t0\t")));
        body += &format!("{:e}\t{:e}\t{1:e}\n", row.value, row.error);
    }
    match axes[..] {
        [x, y] => object("Scatter3D", path, [&label_of(x), &label_of(y)], "", &body),
        [x] => object("Scatter2D", path, [&label_of(x), "σ [fb]"], "", &body),
        _ => object("Scatter2D", path, ["point", "σ [fb]"], "", &body),
    }
}

/// The paths of a further weight end in its name in brackets, as Rivet has them.
pub fn objects((name, results): &Named) -> String {
    let ending = if name.is_empty() {
        String::new()
    } else if name.starts_with("PDF=") {
        // Rivet's scripts refuse a slash there.
        format!("[{}]", name.replace('/', "_"))
    } else {
        format!("[{name}]")
    };
    let mut text = cross_sections(&format!("{CROSS_SECTIONS}{ending}"), results);
    for (path, distribution, result) in histograms(results) {
        text += &histogram(&(path + &ending), distribution, result.points);
    }
    text
}

/// A label as a formula that both LaTeX and Matplotlib can set.
fn formula(label: &str) -> String {
    let in_tex = |c: char| match c {
        'σ' => r"\sigma ".into(),
        '~' => r"{\sim}".into(),
        '^' => r"{\wedge}".into(),
        ' ' => r"\,".into(),
        '_' | '%' | '{' | '}' | '#' | '$' => format!(r"\{c}"),
        _ if c.is_control() => String::new(),
        _ => c.to_string(),
    };
    format!(
        r"$\mathrm{{{}}}$",
        label.chars().map(in_tex).collect::<String>()
    )
}

/// The labels of the axes of each object. Rivet takes those from a `.plot` file, and not from the annotations.
pub fn labels(results: &[CrossSection]) -> String {
    // A path is a regular expression there, so `$` ends it.
    let block = |path: &str, x: &str, y: &str| {
        format!("BEGIN PLOT {path}$\nXLabel={x}\nYLabel={y}\nEND PLOT\n\n")
    };
    let sweep = Sweep::new("", results);
    let label = |key: &&str| match *key {
        SQRT_S => r"$\sqrt{s}$ [GeV]".into(),
        _ => formula(&label_of(key)),
    };
    let axes = axes_of(&sweep);
    let x = axes.first().map_or("point".into(), label);
    let mut text = block(
        CROSS_SECTIONS,
        &x,
        &axes.get(1).map_or(r"$\sigma$ [fb]".into(), label),
    );
    for (path, distribution, _) in histograms(results) {
        let [x, y] = labels_of(distribution);
        text += &block(&path, &formula(&x), &formula(&y));
    }
    text
}
