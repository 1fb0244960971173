//! `width`

use super::terminal::{self, Execute, Session};
use crate::Result;
use crate::options::WidthOptions;
use crate::results::measured;
use serde_json::json;

fn text(width: f64, error: f64) -> String {
    if error > 0.0 {
        measured(width, error)
    } else {
        format!("{width:.6e}")
    }
}

impl Execute for WidthOptions {
    const ON_ALL_RANKS: bool = true;

    fn execute(self, session: Session) -> Result<()> {
        let computed = self.compute(&session.caller())?;
        let width = &computed.width;
        let mut lines = String::new();
        for channel in &width.channels {
            let (own, percent) = (
                text(channel.width_gev, channel.error_gev),
                100.0 * channel.branching,
            );
            lines += &format!("{own:>16} GeV {percent:9.4} %  {}\n", channel.decay);
        }
        terminal::present(
            session.json,
            json!(computed),
            &format!("{lines}{} GeV", text(width.width_gev, width.error_gev)),
        )
    }
}
