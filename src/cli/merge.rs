//! `merge` and `plot`: the commands that work on saved files.

use super::terminal::{self, Execute, Session};
use super::xsec::{summary, text};
use crate::options::table::options;
use crate::options::{LimitOptions, figures_of_widths, saved_widths};
use crate::results::{self, Files, Plot};
use crate::support::{Figure, draw, invalid, is_event_file, to_json, write_document};
use crate::{Result, Run};
use serde_json::{Value, json};
use std::path::PathBuf;

options! {
    pub struct Merge {
        /// Event files of one format, or the result files of xsec
        #[key(positional, required, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// An event file, or results as .json, .csv, .yoda or .svg; for results repeatable
        #[key(short = 'o', required, value_name = "FILE")]
        output: Vec<PathBuf>,
 limits: LimitOptions,
        /// Replace output files that exist
        force: bool,
    }
}

impl Merge {
    fn results(&self, run: &Run) -> Result<(Value, String)> {
        let mut files = Files::new(&self.output, run)?;
        files.limits = self.limits.load(&self.output)?;
        let results = results::merge(&self.files, run)?;
        files.save(&results)?;
        Ok((to_json(&results), text(&results)))
    }

    fn events(&self, run: &Run) -> Result<(Value, String)> {
        if !is_event_file(&self.output[0]) {
            return Err(invalid(
                self.output[0].display(),
                "event files merge into an event file of their own format",
            ));
        }
        let [output] = &self.output[..] else {
            return Err(invalid("--output", "events merge into one file"));
        };
        self.limits.load(&self.output)?;
        let merged = results::merge_events(&self.files, output, run)?;
        let (summary, events) = (summary(&merged.cross_section), merged.events);
        Ok((
            json!(merged),
            format!("{summary}\n{events} events in {}", output.display()),
        ))
    }
}

impl Execute for Merge {
    fn execute(self, session: Session) -> Result<()> {
        let mut run = session.caller().run();
        run.replace = self.force;
        let (value, text) = match is_event_file(&self.files[0]) {
            true => self.events(&run)?,
            false => self.results(&run)?,
        };
        drop(run);
        terminal::present(session.json, value, &text)
    }
}

options! {
    pub struct PlotOptions {
        /// JSON results of xsec or of a script, or scans of widths; each is labelled by its name
        #[key(positional, required, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// The SVG file
        #[key(short = 'o', value_name = "FILE")]
        output: PathBuf,
        /// Draw with a logarithmic vertical axis
        log_y: bool,
 limits: LimitOptions,
        /// Replace the file if it exists
        force: bool,
    }
}

impl PlotOptions {
    fn svg(&self) -> Result<String> {
        let mut plot = Plot::default();
        plot.log_y = self.log_y;
        plot.limits = self.limits.load(std::slice::from_ref(&self.output))?;
        if let Some(sweeps) = saved_widths(&self.files) {
            if !plot.limits.is_empty() {
                return Err(invalid(
                    "--limit",
                    "it is one on a cross section, and these are widths",
                ));
            }
            let mut figures = figures_of_widths("", &sweeps)?;
            figures
                .iter_mut()
                .filter(|_| self.log_y)
                .for_each(Figure::make_logarithmic);
            return draw(&figures);
        }
        for path in &self.files {
            if is_event_file(path) {
                let text = "this holds events, and `plot` draws the histograms of a result; fill those with `xsec --histogram … -o FILE.json`";
                return Err(invalid(path.display(), text));
            }
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            plot.add(&name, &results::read(path)?);
        }
        plot.svg()
    }
}

impl Execute for PlotOptions {
    fn execute(self, Session { json, .. }: Session) -> Result<()> {
        write_document(&self.output, "svg", self.force, || self.svg())?;
        terminal::present(
            json,
            json!({"file": self.output.to_string_lossy()}),
            &format!("wrote {}", self.output.display()),
        )
    }
}
