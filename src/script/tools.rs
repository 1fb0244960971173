//! What a launch runs after the events: the switches of MadGraph's first prompt, and Pythia's settings.

use super::remarks::Remarks;
use super::run_card::truth;
use super::text::{Command, Place};
use crate::Result;

/// The first words of the settings that MadGraph's own driver of Pythia reads, and of those that we make ourselves.
const NOT_FOR_PYTHIA: [&str; 8] = [
    "main:",
    "hepmcoutput:",
    "jetmatching:",
    "merging:",
    "syscalc:",
    "lhefinputs:",
    "beams:lhef",
    "beams:frametype",
];
/// `set simplepy8` turns these off.
pub const SLOW_PARTS: [&str; 11] = [
    "HadronLevel:all",
    "PartonLevel:MPI",
    "BeamRemnants:primordialKT",
    "PartonLevel:Remnants",
    "Check:event",
    "TimeShower:QEDshowerByQ",
    "TimeShower:QEDshowerByL",
    "SpaceShower:QEDshowerByQ",
    "SpaceShower:QEDshowerByL",
    "PartonLevel:FSRinResonances",
    "ProcessLevel:resonanceDecays",
];
/// In the order of their numbers at the prompt.
const SWITCHES: [&str; 5] = ["shower", "detector", "analysis", "madspin", "reweight"];

/// Each is on if it has the place where it was turned on.
#[derive(Clone, Default)]
pub struct Tools {
    pub shower: Option<Place>,
    pub detector: Option<Place>,
    /// With its name in lower case.
    pub analysis: Option<(String, Place)>,
    pub madspin: Option<Place>,
    pub reweight: Option<Place>,
    /// Lines of Pythia's card.
    pub pythia: Vec<String>,
}

impl Tools {
    /// Carries out a command if it is a switch, such as `shower=Pythia8`.
    pub fn switch(&mut self, command: &Command, remarks: &mut Remarks) -> Result<bool> {
        let text = command.text.to_lowercase().replace('=', " ");
        let words = Vec::from_iter(text.split_whitespace());
        let place = &command.place;
        let (name, value) = match words[..] {
            ["parton"] => {
                *self = Self {
                    pythia: std::mem::take(&mut self.pythia),
                    ..Self::default()
                };
                return Ok(true);
            }
            [number @ ("1" | "2" | "3" | "4" | "5")] => {
                let at = usize::from(number.as_bytes()[0] - b'1');
                let (name, is_on) = (SWITCHES[at], self.are_on()[at]);
                let value = if is_on { "off" } else { "on" };
                remarks.note(
                    place,
                    format!("`{number}` is taken as in MadGraph 3.5.7, for `{name}={value}`"),
                );
                (name, value)
            }
            [name @ ("pythia" | "pythia8" | "delphes" | "pgs" | "madspin")] => (name, "on"),
            [name, value] => (name, value),
            _ => return Ok(false),
        };
        let on = (truth(value) != Ok(false)).then(|| place.clone());
        match (name, value) {
            (
                "shower" | "pythia" | "pythia8",
                "on" | "off" | "pythia8" | "py8" | "p8" | "pythia_8" | "pythia",
            ) => self.shower = on,
            ("shower", "pythia6" | "py6" | "p6" | "pythia_6") => {
                remarks.note(place, "Pythia 8 takes the place of Pythia 6");
                self.shower = on;
            }
            ("detector" | "delphes" | "pgs", "on" | "off" | "delphes" | "pgs") => {
                self.shower = self.shower.take().or(on.clone());
                self.detector = on;
            }
            ("analysis" | "madanalysis" | "madanalysis5", _) => {
                self.analysis = on.map(|place| (value.into(), place))
            }
            ("madspin", "on" | "off" | "onshell" | "full" | "none" | "madspin") => {
                self.madspin = on
            }
            ("reweight", "on" | "off") => self.reweight = on,
            ("order", "lo") | ("fixed_order", "off") => remarks.pass_over(command),
            ("order" | "fixed_order", _) => {
                return Err(command.refusal("Weylamp has no runs at next-to-leading order"));
            }
            _ if SWITCHES.contains(&name) => {
                return Err(
                    command.refusal(format!("Weylamp has no `{value}` for the switch `{name}`"))
                );
            }
            _ => return Ok(false),
        }
        if self.shower.is_none() {
            self.detector = None;
        }
        Ok(true)
    }

    fn are_on(&self) -> [bool; 5] {
        let analysis = self.analysis.as_ref().map(|(_, place)| place);
        let all = [
            self.shower.as_ref(),
            self.detector.as_ref(),
            analysis,
            self.madspin.as_ref(),
            self.reweight.as_ref(),
        ];
        all.map(|place| place.is_some())
    }

    /// Adds `KEY = VALUE` to Pythia's card.
    pub fn tell_pythia(&mut self, line: Command, remarks: &mut Remarks) {
        let lower = line.text.to_lowercase();
        match NOT_FOR_PYTHIA.iter().any(|start| lower.starts_with(start)) {
            true => remarks.pass_over(&line),
            false => self.pythia.push(line.text),
        }
    }

    /// What the user has to run, on the file that is made last.
    pub fn advice(&self, events: &str, remarks: &mut Remarks) {
        if let Some(place) = &self.detector {
            remarks.note(place, format!("Weylamp runs no detector simulation; for Delphes, run `gunzip -c {events} | DelphesHepMC3 CARD.tcl events.root`"));
        }
        if let Some((name, place)) = &self.analysis {
            let command = match name.as_str() {
                "rivet" => format!("`rivet -a ANALYSIS {events}`"),
                _ => format!("`ma5`, and in it `import {events}`"),
            };
            remarks.note(
                place,
                format!("Weylamp runs no analysis of the events; for plots, run {command}"),
            );
        }
    }
}
