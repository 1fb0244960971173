//! A run card that merges jet multiplicities. CKKW-L takes the place of MLM.

use super::card::Card;
use super::keys::{OFF, Value};
use super::lines::Lines;
use super::remarks::Remarks;
use super::run_card::RunCard;
use super::text::Place;
use crate::Result;

/// The keys that give a merging scale. The first that is set counts.
const SCALES: [&str; 3] = ["ktdurham", "xqcut", "ptlund"];
/// The cuts that keep jets apart in MadGraph's defaults, with the values that turn them off.
const ON_JETS: [(&str, f64); 4] = [("drjj", 0.0), ("drjl", 0.0), ("draj", 0.0), ("etaj", OFF)];

/// Gives the card its merging scale, if the run card has one. Returns the run card with the cuts that are left.
pub fn fill(
    run: &RunCard,
    lines: &Lines,
    launch: &Place,
    card: &mut Card,
    remarks: &mut Remarks,
) -> Result<RunCard> {
    let has_jet = lines
        .states()
        .any(|state| state.direct.iter().any(|pdg| *pdg == 21 || pdg.abs() <= 5));
    let is_mlm = run.number("ickkw") > 0.0;
    let key = SCALES.into_iter().find(|key| run.number(key) > 0.0);
    let key = match key {
        _ if !has_jet => return Ok(run.clone()),
        None if !is_mlm => return Ok(run.clone()),
        None => return Err(run.refusal("ickkw", launch, "merging needs a scale in `xqcut`")),
        Some(key) => key,
    };
    if !lines.differ_by_jets() {
        let why = "Weylamp merges the multiplicities of one run, and these lines have one; write them all with `add process`";
        return Err(run.refusal(key, launch, why));
    }
    if key == "xqcut" && !is_mlm {
        let why = "without `ickkw` this is a cut of MadGraph's clustering; `set xqcut 0` adds the lines up as they are";
        return Err(run.refusal(key, launch, why));
    }
    let scale = run.number(key);
    card.put("merge", scale);

    let mut left = run.clone();
    let unset = ON_JETS
        .into_iter()
        .filter(|(name, _)| run.place(name).is_none());
    let is_implied = run.place("ptj").is_none() || run.number("ptj") <= scale;
    for (name, off) in unset.chain(is_implied.then_some(("ptj", 0.0))) {
        left.put(name, Value::Number(off), None);
    }
    let method = if is_mlm {
        "CKKW-L takes the place of MLM"
    } else {
        "the multiplicities are merged by CKKW-L"
    };
    remarks.note(
        run.place(key).unwrap_or(launch),
        format!(
            "{method}, with `{key}` = {scale} GeV as the merging scale in kT and D = 0.4, which replaces the default cuts on jets; \
             shower these events with the card that comes with them"
        ),
    );
    Ok(left)
}
