//! The results as one HTML page, and as Markdown for the terminal.

use super::figures::{Captioned, Shift};
use super::tables::{Claim, Row, Value, pulls};
use crate::results;
use crate::support::{draw, escape_xml};
use crate::{Result, Run};

const STYLE: &str = "body{font-family:sans-serif;max-width:60em;margin:2em auto;padding:0 1em;line-height:1.45}\
    table{border-collapse:collapse}td,th{padding:.15em .7em;text-align:right;border-bottom:1px solid #ddd;white-space:nowrap}\
    td:first-child,th:first-child{text-align:left}figure{margin:2em 0}svg{max-width:100%;height:auto}";

const TITLES: [&str; 4] = [
    "Table 1. Born cross sections without cuts",
    "Table 2. With the canonical cuts, and the parameters of Denner, Dittmaier, Roth and Wackeroth",
    "Table 3. Soft and hard photons, with a photon mass of 1e-6 GeV",
    "Table 4. Other fermion masses",
];

/// A title, and rows of which the first is the head.
type Table = (String, Vec<Vec<String>>);

fn measured(value: Value) -> String {
    results::measured(value.sigma_fb, value.error_fb)
}

fn table(title: &str, head: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Table {
    (
        title.to_owned(),
        [head.iter().map(|cell| (*cell).to_owned()).collect()]
            .into_iter()
            .chain(rows)
            .collect(),
    )
}

fn tables(rows: &[Row], claims: &[Claim], shifts: &[Shift]) -> Vec<Table> {
    let [first, second, third, fourth] = [1, 2, 3, 4].map(|number| of_paper(number, rows));
    vec![
        first,
        second,
        third,
        summed(rows),
        fourth,
        approximations(claims),
        mean_masses(shifts),
    ]
}

/// The paper's table of this number.
fn of_paper(number: usize, rows: &[Row]) -> Table {
    let cells = |row: &Row| {
        let cuts = row.cutoff.map_or(row.cuts.join(", "), |cutoff| {
            format!("soft, below {cutoff}")
        });
        let final_state = row.process.trim_start_matches("e+ e- > ").to_owned();
        let mut cells = vec![
            final_state,
            row.sqrt_s.to_string(),
            cuts,
            measured(row.ours),
        ];
        for other in [row.published, row.recomputed] {
            cells.extend([measured(other), format!("{:+.1}", row.ours.pull(other))]);
        }
        cells
    };
    let head = [
        "final state",
        "√s [GeV]",
        "cuts",
        "Weylamp [fb]",
        "published",
        "pull",
        "recomputed",
        "pull",
    ];
    let own = rows.iter().filter(|row| usize::from(row.table) == number);
    table(TITLES[number - 1], &head, own.map(cells))
}

/// Each soft part with the hard part that follows it.
fn summed(rows: &[Row]) -> Table {
    let sum = |soft: Value, hard: Value| {
        measured(Value {
            sigma_fb: soft.sigma_fb + hard.sigma_fb,
            error_fb: soft.error_fb.hypot(hard.error_fb),
        })
    };
    let cells = |(soft, hard): (&Row, &Row)| {
        Some(vec![
            soft.sqrt_s.to_string(),
            soft.cutoff?.to_string(),
            sum(soft.ours, hard.ours),
            sum(soft.published, hard.published),
        ])
    };
    table(
        "Table 3, summed. This depends on the photon mass, as there are no virtual corrections",
        &["√s [GeV]", "cut-off [GeV]", "Weylamp [fb]", "published"],
        rows.iter().zip(rows.iter().skip(1)).filter_map(cells),
    )
}

fn approximations(claims: &[Claim]) -> Table {
    let cells = |claim: &Claim| {
        vec![
            claim.approximation.to_owned(),
            claim.sqrt_s.to_string(),
            results::measured(claim.percent, claim.error),
            claim.quoted.to_owned(),
        ]
    };
    let head = [
        "approximation",
        "√s [GeV]",
        "Weylamp [%]",
        "the paper's text [%]",
    ];
    table(
        "The approximations, against all diagrams",
        &head,
        claims.iter().map(cells),
    )
}

fn mean_masses(shifts: &[Shift]) -> Table {
    let cells = |shift: &Shift| {
        vec![
            shift.label.clone(),
            format!("{:.3}", shift.mean_gev),
            format!("{:.0}", shift.shift_mev),
        ]
    };
    table(
        "The mean of m(μ, ν) between 70 and 90 GeV, at 189 GeV",
        &["events", "mean [GeV]", "shift [MeV]"],
        shifts.iter().map(cells),
    )
}

fn verdict(rows: &[Row]) -> String {
    let pulls = pulls(rows);
    format!(
        "The {} pulls against the recomputed values have a mean of {:+.2} and an r.m.s. of {:.2}; the largest is {:.1}.",
        pulls.count, pulls.mean, pulls.rms, pulls.largest
    )
}

pub fn text(rows: &[Row], claims: &[Claim], shifts: &[Shift]) -> String {
    let markdown = |(title, mut rows): Table| {
        let widths: Vec<usize> = (0..rows[0].len())
            .map(|k| {
                rows.iter()
                    .map(|row| row[k].chars().count())
                    .max()
                    .unwrap_or(0)
                    .max(3)
            })
            .collect();
        rows.insert(1, widths.iter().map(|width| "-".repeat(*width)).collect());
        let line = |row: &Vec<String>| {
            row.iter()
                .zip(&widths)
                .map(|(cell, width)| format!("| {cell:width$} "))
                .collect::<String>()
                + "|\n"
        };
        format!(
            "### {title}\n\n{}\n",
            rows.iter().map(line).collect::<String>()
        )
    };
    tables(rows, claims, shifts)
        .into_iter()
        .map(markdown)
        .collect::<String>()
        + &verdict(rows)
}

pub fn page(
    rows: &[Row],
    claims: &[Claim],
    figures: &[Captioned],
    shifts: &[Shift],
    run: &Run,
) -> Result<String> {
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head><meta charset=\"utf-8\"><title>DESY 99-052, reproduced</title><style>{STYLE}</style></head>\n<body>\n\
         <h1>DESY 99-052, reproduced</h1>\n<p>Section 5 of F. Jegerlehner and K. Kołodziej, <i>The hard bremsstrahlung correction to \
         e⁺e⁻ → 4f with finite fermion masses</i>, computed by Weylamp {} with seed {} to a precision of {:e}. \
         A pull is our value less the other, over the error of that difference. The recomputed values are from an independent program. \
         They differ from the published ones for radiation at 10 TeV.</p>\n<p>{}</p>\n",
        env!("CARGO_PKG_VERSION"),
        run.seed,
        run.precision,
        verdict(rows),
    );
    for (title, rows) in tables(rows, claims, shifts) {
        let row = |(k, cells): (usize, &Vec<String>)| {
            let tag = if k == 0 { "th" } else { "td" };
            format!(
                "<tr>{}</tr>\n",
                cells
                    .iter()
                    .map(|cell| format!("<{tag}>{}</{tag}>", escape_xml(cell)))
                    .collect::<String>()
            )
        };
        page += &format!(
            "<h2>{}</h2>\n<table>\n{}</table>\n",
            escape_xml(&title),
            rows.iter().enumerate().map(row).collect::<String>()
        );
    }
    page += "<h2>Figures</h2>\n";
    for (caption, figure) in figures {
        page += &format!(
            "<figure>\n{}<figcaption>{}</figcaption>\n</figure>\n",
            draw(std::slice::from_ref(figure))?,
            escape_xml(caption)
        );
    }
    Ok(page + "</body>\n</html>\n")
}
