//! A drawing of Feynman diagrams.

use super::caller::Caller;
use super::groups::ProcessOptions;
use super::table::options;
use crate::Result;
use crate::support::{invalid, write_document};
use std::path::PathBuf;

/// Of one drawing.
const MAX_DIAGRAMS: usize = 1000;

options! {
    /// Those of `diagrams`.
    pub struct Diagrams {
        /// A short name, or a process line such as "e+ e- > mu+ mu-"
        #[key(positional)]
        process: String,
        /// The SVG file [default: standard output, or NAME.svg on a terminal]
        #[key(short = 'o', value_name = "FILE")]
        pub output: Option<PathBuf>,
        /// Start at this diagram; one drawing holds up to 1000
        #[key(value_name = "N", default = "1")]
        first: usize,
        /// Replace the file if it exists
        pub force: bool,
        processes: ProcessOptions,
    }
}

/// Some diagrams of a process.
pub struct Drawing {
    /// The picture.
    pub svg: String,
    /// How many it has.
    pub diagrams: usize,
    /// The short name of the process.
    pub name: String,
}

impl Diagrams {
    /// Writes nothing.
    pub fn draw(&self, caller: &Caller) -> Result<Drawing> {
        let process = self.processes.finder(caller)?.find(&self.process)?;
        let total = process.diagrams();
        if !(1..=total).contains(&self.first) {
            return Err(invalid(
                "--first",
                format!("the diagrams are numbered 1 to {total}"),
            ));
        }
        let start = self.first - 1;
        let end = total.min(start + MAX_DIAGRAMS);
        if end < total {
            let next = end + 1;
            caller.note(&format!(
                "there are {total} diagrams; --first {next} draws the next"
            ));
        }
        Ok(Drawing {
            svg: process.draw(start..end),
            diagrams: end - start,
            name: process.name(),
        })
    }

    /// The SVG. It is written only to an output that was named.
    pub fn compute(&self, caller: &Caller) -> Result<String> {
        let svg = self.draw(caller)?.svg;
        if let Some(path) = &self.output {
            write_document(path, "svg", self.force, || Ok(svg.clone()))?;
        }
        Ok(svg)
    }
}
