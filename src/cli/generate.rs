//! `generate`

use super::terminal::{self, Execute, Session};
use super::{shower, xsec};
use crate::options::table::options;
use crate::options::{SampleOptions, ScanOptions};
use crate::{Generated, Result};
use serde_json::json;
use std::path::PathBuf;

options! {
    pub struct Generate {
        /// Ends in .lhe, .lhe.gz, .hepmc or .hepmc.gz
        #[key(short = 'o', value_name = "FILE")]
        output: PathBuf,
        sample: SampleOptions,
        scan: ScanOptions,
    }
}

impl Generate {
    fn scanned(&self, session: Session) -> Result<()> {
        let files = self
            .sample
            .write_scan(&self.scan.load()?, &self.output, &session.caller())?;
        let row = |(path, own): &(PathBuf, Generated)| {
            let (result, events) = (&own.cross_section, own.events);
            let written = match &own.shower {
                Some(showered) => shower::summary(showered),
                None => format!(
                    "{events} events in {}",
                    self.sample.shower.hard_file(path).display()
                ),
            };
            (result.point.clone(), format!("{result}, {written}"))
        };
        let value = json!(Vec::from_iter(files.iter().map(|(_, own)| own)));
        terminal::present(
            session.json,
            value,
            &xsec::table(files.iter().map(row).collect()),
        )
    }
}

impl Execute for Generate {
    const ON_ALL_RANKS: bool = true;

    fn execute(self, session: Session) -> Result<()> {
        if self.scan.is_given() {
            return self.scanned(session);
        }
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
        let showered = generated
            .shower
            .as_ref()
            .map(|own| format!("\n{}", shower::summary(own)))
            .unwrap_or_default();
        let text = format!(
            "{summary}\n{} events in {}; efficiency {efficiency:.1} %{quality}{showered}",
            generated.events,
            self.sample.shower.hard_file(&self.output).display()
        );
        terminal::present(session.json, json!(generated), &text)
    }
}
