//! One table: a row for each bin if there are histograms, and else a row for each energy.

use super::Named;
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

fn of_one_weight(results: &[CrossSection]) -> String {
    if results.iter().all(|result| result.histograms.is_empty()) {
        let rows = results.iter().map(|result| {
            format!(
                "{:?},{:?},{:?}\n",
                result.sqrt_s, result.sigma_fb, result.error_fb
            )
        });
        return rows.fold("sqrt_s,sigma_fb,error_fb\n".to_owned(), |text, row| {
            text + &row
        });
    }
    let mut text =
        "sqrt_s,observable,unit,low,high,sigma_fb,error_fb,density,density_error\n".to_owned();
    for (result, histogram) in results.iter().flat_map(|result| {
        result
            .histograms
            .iter()
            .map(move |histogram| (result, histogram))
    }) {
        let start = format!(
            "{:?},{},{}",
            result.sqrt_s,
            quoted(&histogram.observable),
            quoted(&histogram.unit)
        );
        for (edges, bin) in histogram.edges.windows(2).zip(&histogram.bins) {
            let width = edges[1] - edges[0];
            let values = [
                edges[0],
                edges[1],
                bin.sigma_fb,
                bin.error_fb,
                bin.sigma_fb / width,
                bin.error_fb / width,
            ];
            text += &format!(
                "{start},{}\n",
                values.map(|value| format!("{value:?}")).join(",")
            );
        }
    }
    text
}
