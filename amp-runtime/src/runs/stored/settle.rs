//! Settles the parameters of a run before it starts: computes `auto` widths, and lets runs that an
//! earlier release stored go on.
//!
//! `releases` finds what that release made of the options. Nor need an `auto` width come out as it did there.

use super::releases::Reading;
use crate::error::Result;
use crate::input::read_json;
use crate::note::{Kind, Note};
use crate::physics::amplitude::expansion::Expansion;
use crate::physics::parameters::{Parameters, assignments, of_processes};
use crate::physics::process::Process;
use crate::runs::parallel;
use crate::runs::run::Run;
use crate::runs::scan::locate;
use crate::runs::setup::Setup;
use serde_json::{Value, json};

/// A stored `auto` width that is off by more than this share gets a warning.
const WIDTH_TOLERANCE: f64 = 0.01;

/// The fingerprint of the run's checkpoint or else of its grids, or null.
fn stored_fingerprint(run: &Run) -> Value {
    let mut text = String::new();
    if parallel::is_root() {
        let mut files = [&run.checkpoint, &run.grids].into_iter().flatten();
        // A file that does not read is refused when the run opens it.
        let stored = files.find_map(|path| read_json::<Value>(path).ok());
        text = stored.unwrap_or_default()["fingerprint"].to_string();
    }
    parallel::share(&mut text);
    serde_json::from_str(&text).unwrap_or_default()
}

/// One of the set-ups in a fingerprint.
fn stored_setup(fingerprint: &Value, at: usize) -> &Value {
    &fingerprint.get("set-up").unwrap_or(fingerprint)[at]
}

/// With a number for each `auto` width: the stored one, if the stored parameters differ in no more than those.
fn with_widths(
    setup: &Setup,
    parameters: &Parameters,
    stored: &Value,
    run: &Run,
) -> Result<Parameters> {
    let computed = setup.with_widths(parameters, &run.effort())?;
    if stored.is_null() {
        return Ok(computed);
    }
    let processes: Vec<Process> = setup.terms.iter().map(|term| term.process()).collect();
    let asked = assignments(&of_processes(parameters, &processes)?);
    let mut adopted = computed.clone();
    for (key, value) in assignments(&computed) {
        let was_computed = asked.get(&key) != Some(&value);
        let (Some(ours), Some(theirs)) = (value.as_f64(), stored[&key].as_f64()) else {
            continue;
        };
        if !was_computed || theirs == ours || adopted.set(&key, theirs).is_err() {
            continue;
        }
        let text = format!("going on with {key} = {theirs:.4e} GeV, which the stored run holds");
        if (theirs - ours).abs() <= WIDTH_TOLERANCE * ours {
            adopted.notes.push(Note::new(Kind::StoredParameters, text));
        } else {
            let text = format!(
                "{text}, though the decays of the model give {ours:.4e} GeV; delete its grids and \
                 its checkpoint to start afresh with that width"
            );
            adopted
                .notes
                .push(Note::warning(Kind::StoredParameters, text));
        }
    }
    let adopted = of_processes(&adopted, &processes).ok();
    let adopted = adopted.filter(|own| json!(assignments(own)) == *stored);
    Ok(adopted.unwrap_or(computed))
}

/// `stored` has the parameters that the run's files hold for the set-up, and `weights` those of each further weight.
fn settled(setup: &Setup, stored: &Value, weights: &Value, run: &Run) -> Result<Setup> {
    let reading = Reading::of(setup, stored)?;
    let settle = |parameters: &Parameters, stored: &Value| -> Result<Parameters> {
        let mut settled = with_widths(setup, &reading.apply(parameters), stored, run)?;
        settled.notes.splice(..0, reading.note());
        Ok(settled)
    };
    let mut own = setup.clone();
    for (name, parameters) in &mut own.other_weights {
        *parameters = settle(parameters, &weights[&*name])?;
    }
    own.parameters = settle(&setup.parameters, stored)?;
    own.expansion = None;
    if !own.expand.is_empty() {
        let processes: Vec<Process> = own.terms.iter().map(|term| term.process()).collect();
        let expansion = Expansion::new(&own.expand, &own.parameters, &processes)?;
        own.expansion = Some(
            expansion
                .with_widths(&own.parameters, &processes, &run.effort())?
                .into(),
        );
    }
    Ok(own)
}

/// The set-ups that a scan goes on with.
pub fn setups(setups: &[Setup], run: &Run) -> Result<Vec<Setup>> {
    let fingerprint = &stored_fingerprint(run);
    let one = |(at, setup): (usize, &Setup)| {
        let stored = stored_setup(fingerprint, at);
        settled(setup, &stored["parameters"], &stored["weights"], run)
            .map_err(|error| locate(&setup.point, error))
    };
    setups.iter().enumerate().map(one).collect()
}

/// The set-up that a run of events goes on with. Its further weights are those of the events.
pub fn for_events(setup: &Setup, run: &Run) -> Result<Setup> {
    let fingerprint = &stored_fingerprint(run);
    let stored = &stored_setup(fingerprint, 0)["parameters"];
    settled(setup, stored, &fingerprint["task"]["weights"], run)
}
