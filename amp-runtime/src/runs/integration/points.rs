//! Integrates the set-ups of a scan one after another, under one checkpoint.
//!
//! A scan over energies alone gives each the digits of a run of its own. One over parameters carries its grids along,
//! lets neighbours share their points, and gives each job a part of its own.

use super::carry::has_learnt;
use super::integrator::Integrator;
use super::journal::Journal;
use super::prepare::prepare_in_scan;
use super::progress::Stage;
use super::result::{CrossSection, Place};
use super::team::Team;
use super::{announce, conclude, integrate};
use crate::analysis::histogram::Histogram;
use crate::error::{Error, Result, invalid};
use crate::message;
use crate::message::Setting;
use crate::physics::parameters::{assignments, of_processes};
use crate::runs::run::{Report, Run};
use crate::runs::scan::locate;
use crate::runs::setup::Setup;
use crate::runs::stored::{restore_notes, settle};
use crate::sampling::vegas::Anchor;
use serde_json::json;
use std::ops::Range;
use std::time::Instant;

/// The first samplers are trained as for one run with the points of all, or of at most so many.
const MOST_SERVED: usize = 16;

impl Setup {
    /// Integrates to the precision of the run, and fills the histograms.
    pub fn cross_section(&self, run: &Run) -> Result<CrossSection> {
        let (settled, mut journal) = open(std::slice::from_ref(self), run)?;
        let mut results = one_by_one(&settled, &mut journal)?;
        journal.close();
        Ok(results.swap_remove(0))
    }
}

/// The set-ups with their `auto` widths, and the journal of their run.
fn open(setups: &[Setup], run: &Run) -> Result<(Vec<Setup>, Journal)> {
    let setups = settle::setups(setups, run)?;
    // A mistake in a later set-up should not wait for the earlier ones.
    for setup in setups.iter().filter(|_| setups.len() > 1) {
        run.stop.check()?;
        prepare_in_scan(setup).map_err(|error| locate(&setup.point, error))?;
    }
    let histograms = setups.iter().take(1).flat_map(|setup| &setup.histograms);
    let mut task = json!({"histograms": Vec::from_iter(histograms.map(Histogram::identity))});
    if has_points(&setups) {
        task["points"] = json!(Vec::from_iter(setups.iter().map(|own| &own.point)));
    }
    let journal = Journal::open(run, &setups, task)?;
    Ok((setups, journal))
}

fn has_points(setups: &[Setup]) -> bool {
    setups.iter().any(|setup| !setup.point.is_empty())
}

/// Integrates several set-ups under one checkpoint, which stays until `keep` has stored the results.
pub fn scan(
    setups: &[Setup],
    run: &Run,
    keep: impl FnOnce(&[CrossSection]) -> Result<()>,
) -> Result<Vec<CrossSection>> {
    let (results, journal) = if has_points(setups) {
        let (own, checksum) = (share_of_job(setups.len(), run)?, checksum(setups)?);
        let (settled, mut journal) = open(&setups[own.clone()], run)?;
        let mut results = carrying(&settled, &mut journal)?;
        for (result, position) in results.iter_mut().zip(own) {
            let points = setups.len();
            result.scan = Some(Place {
                position,
                points,
                checksum,
            });
        }
        (results, journal)
    } else {
        let (settled, mut journal) = open(setups, run)?;
        (one_by_one(&settled, &mut journal)?, journal)
    };
    keep(&results)?;
    journal.close();
    Ok(results)
}

/// The positions of the points that a run does.
fn share_of_job(points: usize, run: &Run) -> Result<Range<usize>> {
    match run.job {
        Some(job) if job.count > points as u64 => Err(invalid(
            Setting::Job,
            message!("the jobs of a scan share out its points, and this has only {points}"),
        )),
        Some(job) => Ok(job.share_of(points)),
        None => Ok(0..points),
    }
}

fn checksum(setups: &[Setup]) -> Result<u32> {
    let processes = Vec::from_iter(setups[0].terms.iter().map(|term| term.process()));
    let first = assignments(&of_processes(&setups[0].parameters, &processes)?);
    let points = Vec::from_iter(setups.iter().map(|own| (&own.point, own.beams.energies)));
    Ok(crc32fast::hash(
        json!([first, points]).to_string().as_bytes(),
    ))
}

fn one_by_one(setups: &[Setup], journal: &mut Journal) -> Result<Vec<CrossSection>> {
    let mut results: Vec<CrossSection> = Vec::new();
    for (at, setup) in setups.iter().enumerate() {
        let locate = |error: Error| match error {
            Error::Numerical(message) if setups.len() > 1 => {
                let done: String = results
                    .iter()
                    .map(|result| format!("\n{:>10} GeV  {result}", result.sqrt_s))
                    .collect();
                Error::Numerical(format!(
                    "at {} GeV, {message}{done}",
                    setup.beams.energies.iter().sum::<f64>()
                ))
            }
            other => other,
        };
        let integrated = Integrator::new(setup, journal, at)
            .and_then(|integrator| integrate(setup, integrator, journal, None));
        results.push(integrated.map_err(locate)?.result);
    }
    Ok(results)
}

/// The results that a checkpoint holds, and the anchor that its run had after them.
fn resumed(setups: &[Setup], journal: &Journal) -> Result<(Vec<CrossSection>, Option<Anchor>)> {
    let (stages, mut results) = (&journal.state.stages, Vec::<CrossSection>::new());
    for text in stages.iter().map_while(|stage| stage.result.as_ref()) {
        let mut result =
            serde_json::from_str(text).map_err(|error| invalid("checkpoint", error))?;
        restore_notes(&mut result);
        results.push(result);
    }
    let last = (0..results.len()).rfind(|at| has_learnt(&stages[*at].training));
    let anchor = match last {
        Some(at) => Integrator::new(&setups[at], journal, at)?.anchor(&stages[at].training),
        None => None,
    };
    Ok((results, anchor))
}

fn carrying(setups: &[Setup], journal: &mut Journal) -> Result<Vec<CrossSection>> {
    journal.is_scan = true;
    let (mut results, mut anchor) = resumed(setups, journal)?;
    while results.len() < setups.len() {
        let (first, began) = (results.len(), Instant::now());
        journal.run.report(Report::Progress(
            "scanning",
            first as f64 / setups.len() as f64,
        ));
        let mut team = team_at(first, setups, &mut anchor, journal)
            .map_err(|error| locate(&setups[first].point, error))?;
        team.measure(setups, journal)?;
        for member in &mut team.members {
            let (setup, stage) = (&setups[member.at], &mut journal.state.stages[member.at]);
            for (own, leading) in stage.training.iter_mut().zip(&team.training) {
                own.sampler = leading.sampler.clone();
            }
            let result = announce(setup, member, journal, None)
                .and_then(|notes| conclude(setup, member, journal, None, notes));
            results.push(result.map_err(|error| locate(&setup.point, error))?);
        }
        let seconds = began.elapsed().as_secs_f64() / team.members.len() as f64;
        results[first..]
            .iter_mut()
            .for_each(|result| result.seconds = seconds);
        retire(first, &results[first..], journal);
        journal.checkpoint_if_due()?;
    }
    journal.save_grids()?;
    Ok(results)
}

/// Trains the point at this position, and finds those that can follow it.
fn team_at(
    at: usize,
    setups: &[Setup],
    anchor: &mut Option<Anchor>,
    journal: &mut Journal,
) -> Result<Team> {
    let mut leader = Integrator::new(&setups[at], journal, at)?;
    announce(&setups[at], &leader, journal, None)?;
    if anchor.is_none() {
        leader.serves = (setups.len() - at).min(MOST_SERVED);
        // Beside the kernels of a whole team, a finer sampler costs little.
        if leader.candidate(setups, at + 1, journal)?.is_some() {
            leader.weighers = leader.serves;
        }
    }
    leader.train_from(anchor, journal, 0)?;
    let mut team = Team::new(leader, journal);
    team.recruit(setups, journal)?;
    Ok(team)
}

/// Keeps of the stages from `first` on only these results, and the samplers that are still needed: those of the
/// anchor, or of each anchor if the grids are to be saved.
fn retire(first: usize, results: &[CrossSection], journal: &mut Journal) {
    let stages = &mut journal.state.stages;
    if has_learnt(&stages[first].training) && journal.run.grids.is_none() {
        stages[..first]
            .iter_mut()
            .for_each(|stage| stage.training.clear());
    }
    for (stage, result) in stages[first..].iter_mut().zip(results) {
        let training = std::mem::take(&mut stage.training);
        *stage = Stage {
            training: if has_learnt(&training) {
                training
            } else {
                Vec::new()
            },
            result: journal
                .run
                .checkpoint
                .as_ref()
                .map(|_| json!(result).to_string()),
            ..Stage::default()
        };
    }
}
