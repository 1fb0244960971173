//! `shower`

use super::terminal::{self, Execute, Session};
use crate::options::ShowerFile;
use crate::{Result, Showered};
use serde_json::json;

pub fn summary(showered: &Showered) -> String {
    format!(
        "{} events showered in {}",
        showered.events,
        showered.file.display()
    )
}

impl Execute for ShowerFile {
    fn execute(self, session: Session) -> Result<()> {
        let showered = self.compute(&session.caller())?;
        terminal::present(session.json, json!(showered), &summary(&showered))
    }
}
