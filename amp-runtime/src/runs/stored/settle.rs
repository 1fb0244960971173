//! Settles the parameters of a run before it starts: computes `auto` widths, and lets runs that an
//! earlier release stored go on.
//!
//! `releases` finds what that release made of the options. Nor need an `auto` width come out as it did there.

use super::releases::Reading;
use crate::error::Result;
use crate::input::read_json;
use crate::physics::parameters::{Parameters, assignments, of_processes};
use crate::physics::process::Process;
use crate::runs::events::Sample;
use crate::runs::parallel;
use crate::runs::run::Run;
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

/// The parameters of one of the set-ups in a fingerprint.
fn stored_parameters(fingerprint: &Value, at: usize) -> &Value {
    &fingerprint.get("set-up").unwrap_or(fingerprint)[at]["parameters"]
}

/// With a number for each `auto` width: the stored one, if the stored parameters differ in no more than those.
fn with_widths(
    setup: &Setup,
    parameters: &Parameters,
    stored: &Value,
    run: &Run,
) -> Result<Parameters> {
    let computed = setup.with_widths(parameters, run.threads)?;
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
            adopted.notes.push(text);
        } else {
            adopted.warnings.push(format!(
                "{text}, though the decays of the model give {ours:.4e} GeV; delete its grids and \
                 its checkpoint to start afresh with that width"
            ));
        }
    }
    let adopted = of_processes(&adopted, &processes).ok();
    let adopted = adopted.filter(|own| json!(assignments(own)) == *stored);
    Ok(adopted.unwrap_or(computed))
}

/// `stored` is what the run's files hold in the place of `parameters`.
fn settled(
    setup: &Setup,
    parameters: &Parameters,
    stored: &Value,
    reading: Reading,
    run: &Run,
) -> Result<Parameters> {
    let mut settled = with_widths(setup, &reading.apply(parameters), stored, run)?;
    settled.notes.splice(..0, reading.note());
    Ok(settled)
}

/// The set-ups that a scan goes on with.
pub fn setups(setups: &[Setup], run: &Run) -> Result<Vec<Setup>> {
    let fingerprint = &stored_fingerprint(run);
    let one = |(at, setup): (usize, &Setup)| {
        let stored = stored_parameters(fingerprint, at);
        let reading = Reading::of(setup, &setup.other_weights, stored)?;
        let mut other_weights = setup.other_weights.clone();
        for (name, parameters) in &mut other_weights {
            let stored = &fingerprint.get("set-up").unwrap_or(fingerprint)[at]["weights"][&*name];
            *parameters = settled(setup, parameters, stored, reading, run)?;
        }
        Ok(Setup {
            parameters: settled(setup, &setup.parameters, stored, reading, run)?,
            other_weights,
            ..setup.clone()
        })
    };
    setups.iter().enumerate().map(one).collect()
}

/// The set-up and the sample that a run of events goes on with.
pub fn events(setup: &Setup, sample: &Sample, run: &Run) -> Result<(Setup, Sample)> {
    let (setup, sample) = &sample.with_weights_of(setup);
    let fingerprint = &stored_fingerprint(run);
    let reading = Reading::of(
        setup,
        &sample.other_weights,
        stored_parameters(fingerprint, 0),
    )?;
    let mut sample = sample.clone();
    for (name, parameters) in &mut sample.other_weights {
        let stored = &fingerprint["task"]["weights"][&*name];
        *parameters = settled(setup, parameters, stored, reading, run)?;
    }
    let stored = stored_parameters(fingerprint, 0);
    let parameters = settled(setup, &setup.parameters, stored, reading, run)?;
    Ok((
        Setup {
            parameters,
            ..setup.clone()
        },
        sample,
    ))
}
