//! `reproduce`: section 5 of Jegerlehner and Kołodziej, DESY 99-052.

mod figures;
mod report;
mod tables;

use super::terminal::{self, Execute, Session};
use crate::options::WorkerOptions;
use crate::options::table::options;
use crate::support::{invalid, write_document};
use crate::{CrossSection, Parameters, Process, Report, Result, Run, Setup};
use serde_json::json;
use std::path::PathBuf;

options! {
    pub struct Reproduce {
        /// The report, one self-contained page
        #[key(short = 'o', value_name = "FILE", default = "reproduce.html")]
        output: PathBuf,
        /// Tables to 0.1 % and figures to 0.3 %, in place of 0.03 % and 0.09 %
        quick: bool,
        /// Another relative error for the tables; the figures take three times as much
        #[key(conflicts = "quick")]
        precision: Option<f64>,
        /// Replace the file if it exists
        force: bool,
        workers: WorkerOptions,
    }
}

/// Runs one integral after another, each with a seed of its own, so that their pulls are independent.
struct Laboratory<'a> {
    catalogue: &'a [Process],
    run: Run,
    done: u64,
}

impl Laboratory<'_> {
    fn process(&self, notation: &str) -> Result<Process> {
        let found = self
            .catalogue
            .iter()
            .filter(|own| own.notation() == notation);
        found
            .min_by_key(|own| std::cmp::Reverse(own.diagrams()))
            .copied()
            .ok_or_else(|| {
                invalid(
                    "reproduce",
                    format!(
                        "it needs {notation}, which the `weylamp` command has and this one lacks"
                    ),
                )
            })
    }

    /// With the paper's parameters.
    fn setup(&self, notation: &str, sqrt_s: f64, cuts: &[&str]) -> Result<Setup> {
        let mut setup = Setup::new(self.process(notation)?, sqrt_s);
        setup.parameters = Parameters::preset("jk99")?;
        setup.cuts = cuts.iter().map(|cut| cut.parse()).collect::<Result<_>>()?;
        Ok(setup)
    }

    /// To `factor` times the precision of the tables.
    fn integrate(&mut self, setup: &Setup, factor: f64) -> Result<CrossSection> {
        let mut run = self.run.clone();
        (run.seed, run.precision, run.observer) = (
            run.seed.wrapping_mul(1000).wrapping_add(self.done),
            (run.precision * factor).min(0.5),
            None,
        );
        self.done += 1;
        setup.cross_section(&run)
    }

    fn progress(&self, stage: &str, done: usize, total: usize) {
        self.run
            .observer
            .iter()
            .for_each(|observer| observer(Report::Progress(stage, done as f64 / total as f64)));
    }
}

impl Execute for Reproduce {
    const ON_ALL_RANKS: bool = true;

    fn execute(self, session: Session) -> Result<()> {
        let mut run = self.workers.run(&session.caller())?;
        run.precision = self
            .precision
            .unwrap_or(if self.quick { 1e-3 } else { 3e-4 });
        let mut results = None;
        write_document(&self.output, "html", self.force, || {
            let mut laboratory = Laboratory {
                catalogue: session.catalogue,
                run,
                done: 0,
            };
            let (rows, claims) = (
                tables::rows(&mut laboratory)?,
                tables::claims(&mut laboratory)?,
            );
            let (figures, shifts) = figures::all(&mut laboratory)?;
            let page = report::page(&rows, &claims, &figures, &shifts, &laboratory.run);
            results = Some((
                json!({"tables": rows, "claims": claims, "line_shape": shifts, "pulls": tables::pulls(&rows)}),
                report::text(&rows, &claims, &shifts),
            ));
            page
        })?;
        results.map_or(Ok(()), |(value, text)| {
            terminal::present(
                session.json,
                value,
                &format!("{text}\n\nThe report is {}", self.output.display()),
            )
        })
    }
}
