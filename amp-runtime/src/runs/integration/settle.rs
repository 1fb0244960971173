//! Settles the parameters of a run before it starts: computes `auto` widths, and lets runs that the
//! first release stored go on.
//!
//! The preset `pdg`, and the reading of parameter files, have changed since. The same command so
//! no longer gives the parameters that its grids or its checkpoint hold.

use crate::error::Result;
use crate::input::read_json;
use crate::physics::parameters::{Parameters, assignments};
use crate::runs::events::Sample;
use crate::runs::parallel;
use crate::runs::run::Run;
use crate::runs::setup::Setup;
use serde_json::Value;

const NOTE: &str = "going on with the parameters that the stored run holds, which are what the first release \
    made of these options; its default is now --params pdg-tree";

/// Whether the run's files hold what the first release made of the set-up's parameters, and that
/// differs from what they are now.
fn is_continued(setup: &Setup, run: &Run) -> bool {
    let former = assignments(&setup.parameters.of_first_release());
    let mut found = false;
    if parallel::is_root() && former != assignments(&setup.parameters) {
        let mut files = [&run.checkpoint, &run.grids].into_iter().flatten();
        // A file that does not read is refused when the run opens it.
        let stored = files.find_map(|path| read_json::<Value>(path).ok());
        found = stored.is_some_and(|file| {
            let fingerprint = &file["fingerprint"];
            let setups = fingerprint.get("set-up").unwrap_or(fingerprint);
            setups[0]["parameters"] == serde_json::json!(former)
        });
    }
    parallel::share(&mut found);
    found
}

fn settled(setup: &Setup, parameters: &Parameters, is_continued: bool) -> Result<Parameters> {
    if !is_continued {
        return setup.with_widths(parameters, 0);
    }
    let mut former = parameters.of_first_release();
    former.notes.push(NOTE.into());
    Ok(former)
}

/// The set-ups that a scan goes on with.
pub fn setups(setups: &[Setup], run: &Run) -> Result<Vec<Setup>> {
    let is_continued = setups.first().is_some_and(|setup| is_continued(setup, run));
    let one = |setup: &Setup| {
        Ok(Setup {
            parameters: settled(setup, &setup.parameters, is_continued)?,
            ..setup.clone()
        })
    };
    setups.iter().map(one).collect()
}

/// The set-up and the sample that a run of events goes on with.
pub fn events(setup: &Setup, sample: &Sample, run: &Run) -> Result<(Setup, Sample)> {
    let is_continued = is_continued(setup, run);
    let mut sample = sample.clone();
    for (_, parameters) in &mut sample.other_weights {
        *parameters = settled(setup, parameters, is_continued)?;
    }
    let parameters = settled(setup, &setup.parameters, is_continued)?;
    Ok((
        Setup {
            parameters,
            ..setup.clone()
        },
        sample,
    ))
}
