//! `shower`

use super::terminal::{self, Execute, Session};
use crate::options::ShowerFile;
use crate::results::measured;
use crate::{Result, Showered};
use serde_json::json;

pub fn summary(showered: &Showered) -> String {
    let Showered {
        events,
        vetoed,
        sigma_fb,
        error_fb,
        ..
    } = showered;
    let written = format!("{events} events showered in {}", showered.file.display());
    match vetoed {
        0 => written,
        _ => format!(
            "{written}; merging vetoed {vetoed}, and leaves {} fb",
            measured(*sigma_fb, *error_fb)
        ),
    }
}

impl Execute for ShowerFile {
    fn execute(self, session: Session) -> Result<()> {
        let showered = self.compute(&session.caller())?;
        terminal::present(session.json, json!(showered), &summary(&showered))
    }
}
