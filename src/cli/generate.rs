//! `generate`

use super::terminal::{self, Execute, Session};
use super::xsec;
use crate::Result;
use crate::options::SampleOptions;
use crate::options::table::options;
use serde_json::json;
use std::path::PathBuf;

options! {
    pub struct Generate {
        /// Ends in .lhe, .lhe.gz, .hepmc or .hepmc.gz
        #[key(short = 'o', value_name = "FILE")]
        output: PathBuf,
        sample: SampleOptions,
    }
}

impl Execute for Generate {
    const ON_ALL_RANKS: bool = true;

    fn execute(self, session: Session) -> Result<()> {
        let generated = self.sample.write(&self.output, &session.caller())?;
        let quality = if self.sample.weighted {
            String::new()
        } else {
            format!(
                ", bias from weights above the maximum {:.3} %",
                100.0 * generated.bias
            )
        };
        let (summary, efficiency) = (
            xsec::summary(&generated.cross_section),
            100.0 * generated.efficiency,
        );
        let text = format!(
            "{summary}\n{} events in {}; efficiency {efficiency:.1} %{quality}",
            generated.events,
            self.output.display()
        );
        terminal::present(session.json, json!(generated), &text)
    }
}
