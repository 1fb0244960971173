//! YODA's text format, version 2 of its objects, which YODA 1 and 2 both read. Weights are in fb.

use crate::analysis::histogram::{Bin, Distribution};
use crate::runs::integration::CrossSection;

/// Annotations are YAML, of which JSON strings are a part.
fn object(kind: &str, path: &str, labels: [&str; 2], body: &str) -> String {
    let ([x, y], tag) = (
        labels.map(|label| serde_json::json!(label)),
        kind.to_uppercase(),
    );
    format!(
        "BEGIN YODA_{tag}_V2 {path}\nPath: {path}\nTitle: {x}\nType: {kind}\nXLabel: {x}\nYLabel: {y}\n---\n{body}END YODA_{tag}_V2\n\n"
    )
}

fn histogram(path: &str, distribution: &Distribution) -> String {
    let sums = |bin: &Bin| {
        let [times_x, times_x_squared] = bin.moments;
        [
            bin.sigma_fb,
            bin.error_fb * bin.error_fb,
            times_x,
            times_x_squared,
            bin.entries as f64,
        ]
    };
    let row = |first: &str, second: &str, values: [f64; 5]| {
        format!(
            "{first}\t{second}\t{}\n",
            values.map(|value| format!("{value:e}")).join("\t")
        )
    };
    let Distribution {
        bins,
        underflow,
        overflow,
        edges,
        observable,
        unit,
        ..
    } = distribution;
    let total = bins
        .iter()
        .chain([underflow, overflow])
        .map(sums)
        .fold([0.0; 5], |total, own| {
            std::array::from_fn(|k| total[k] + own[k])
        });
    let mut body = "# ID\tID\tsumw\tsumw2\tsumwx\tsumwx2\tnumEntries\n".to_owned();
    for (name, values) in [
        ("Total", total),
        ("Underflow", sums(underflow)),
        ("Overflow", sums(overflow)),
    ] {
        body += &row(name, name, values);
    }
    body += "# xlow\txhigh\tsumw\tsumw2\tsumwx\tsumwx2\tnumEntries\n";
    edges.windows(2).zip(bins).for_each(|(edges, bin)| {
        body += &row(
            &format!("{:e}", edges[0]),
            &format!("{:e}", edges[1]),
            sums(bin),
        )
    });
    let [x, y] = super::plot::axis_labels(observable, unit);
    object("Histo1D", path, [&x, &y], &body)
}

pub fn objects(results: &[CrossSection]) -> String {
    let rows = results.iter().map(|r| {
        format!(
            "{:e}\t0\t0\t{:e}\t{:e}\t{2:e}\n",
            r.sqrt_s, r.sigma_fb, r.error_fb
        )
    });
    let body = rows.fold(
        "# xval\txerr-\txerr+\tyval\tyerr-\tyerr+\n".to_owned(),
        |text, row| text + &row,
    );
    let mut text = object("Scatter2D", "/WEYLAMP/sigma", ["√s [GeV]", "σ [fb]"], &body);
    for result in results {
        let energy = if results.len() > 1 {
            format!("_{}GeV", result.sqrt_s)
        } else {
            String::new()
        };
        for (number, distribution) in (1..).zip(&result.histograms) {
            let plain = distribution
                .observable
                .replace('~', "bar")
                .replace(|c: char| !c.is_ascii_alphanumeric(), " ");
            let name = plain.split_whitespace().collect::<Vec<_>>().join("_");
            text += &histogram(&format!("/WEYLAMP/h{number}_{name}{energy}"), distribution);
        }
    }
    text
}
