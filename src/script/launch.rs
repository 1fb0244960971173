//! What one `launch` runs: its card, and the name and the point of each run.

use super::card::Card;
use super::folder::Folder;
use super::keys::Value as RunValue;
use super::lines::{CONVENTIONS, Lines};
use super::param_card::{Point, Value, address};
use super::paths::{self, EVENTS};
use super::remarks::Remarks;
use super::runs::{DECAYED, FIRST_RUN, Runs};
use super::text::Place;
use super::{beams, cuts, merging, reweight};
use crate::options::{Caller, Keywords};
use crate::support::{count, invalid};
use crate::{ModelParameter, Result, Scan};
use std::path::PathBuf;

/// The error of a cross section from N events is this over √N, as about in MadEvent, and within these bounds.
const ERROR_OF_ONE_EVENT: f64 = 0.3;
const PRECISIONS: [f64; 2] = [1e-3, 5e-3];
/// The user's options that act on the runs of a launch, and not on its card.
const OURS: [&str; 3] = ["output", "seed", "scan"];
/// What the command `launch` itself says.
pub struct Request {
    pub place: Place,
    pub name: Option<String>,
    /// `multi_run` multiplies the number of events.
    pub repeats: u64,
    pub threads: Option<u64>,
}

pub struct Run {
    pub name: String,
    /// The values of the scanned parameters.
    pub point: Point,
    pub seed: u64,
    /// The run card that makes its events.
    pub card: String,
    /// Whether an earlier try of the script has begun it.
    pub is_begun: bool,
}

pub struct Launch {
    pub place: Place,
    /// As it is at this launch.
    pub folder: Folder,
    /// At the first point.
    pub card: Card,
    /// The same without MadSpin's decays, if there are any.
    pub undecayed: Option<Card>,
    pub runs: Vec<Run>,
    /// The user's own file for the events.
    pub output: Option<PathBuf>,
    pub automatic_widths: Vec<ModelParameter>,
    pub remarks: Remarks,
}

impl Launch {
    pub fn events_folder(&self) -> PathBuf {
        self.folder.runs.folder.clone()
    }

    /// The name under which the events of its card go.
    pub fn final_name(&self, run: &Run) -> String {
        format!(
            "{}{}",
            run.name,
            if self.undecayed.is_some() {
                DECAYED
            } else {
                ""
            }
        )
    }

    pub fn tag(&self) -> String {
        self.folder.run.text("run_tag")
    }

    pub fn showered_file(&self, run: &Run) -> PathBuf {
        let name = format!("{}_pythia8_events.hepmc.gz", self.tag());
        self.events_folder().join(self.final_name(run)).join(name)
    }

    /// The run card that makes its events, in the working folder.
    pub fn as_card(&self) -> String {
        let (mut card, first) = (self.card.clone(), &self.runs[0]);
        let values = |at: usize| {
            Vec::from_iter(self.runs.iter().map(|run| run.point[at].1.to_string())).join(",")
        };
        let in_step = Vec::from_iter(
            first
                .point
                .iter()
                .enumerate()
                .map(|(at, (name, _))| format!("{name}={}", values(at))),
        );
        card.extend("scan", self.is_scan().then(|| in_step.join("; ")));
        card.put("seed", first.seed);
        let name = format!("{}.lhe.gz", self.final_name(first));
        card.put(
            "output",
            self.output.clone().unwrap_or(name.into()).display(),
        );
        format!(
            "# {}\n{}",
            self.place.to_string().replace(char::is_control, " "),
            card.to_text()
        )
    }

    pub fn is_scan(&self) -> bool {
        !self.runs[0].point.is_empty()
    }
}

pub struct Planner<'a> {
    pub folder: &'a mut Folder,
    pub request: &'a Request,
    /// The user's own options.
    pub further: &'a Keywords,
    pub caller: &'a Caller,
    pub remarks: Remarks,
}

impl Planner<'_> {
    pub fn plan(mut self) -> Result<Launch> {
        let place = &self.request.place;
        let run = &self.folder.run;
        run.check_supported(place)?;
        paths::check_name(&run.text("run_tag"), run.place("run_tag").unwrap_or(place))?;
        self.keep_computed_widths()?;
        let Folder {
            madspin,
            lines,
            labels,
            model,
            tools,
            ..
        } = &*self.folder;
        let chains = match &tools.madspin {
            Some(_) => madspin.chains(lines, labels, model, &mut self.remarks)?,
            None => None,
        };
        match (&tools.madspin, &chains) {
            (Some(at), None) => self.remarks.note(at, "no final particle has a decay in MadSpin's card"),
            (Some(at), Some(_)) => self.remarks.note(at, "MadSpin's decays are a chain with exact spin correlations. Its resonances are on \
                shell, so the cross section has the whole branching ratios; --window 15 gives them their line shapes, and 2 % less for each"),
            _ => {}
        }
        let mut plain = self.card(None)?;
        let (card, undecayed) = match chains {
            Some(chains) => {
                ["shower", "pythia"]
                    .iter()
                    .for_each(|key| _ = plain.remove(key));
                (self.card(Some(&chains))?, Some(plain))
            }
            None => (plain, None),
        };
        let runs = self.runs(&card)?;
        let automatic_widths = self
            .folder
            .parameters
            .automatic_widths(&self.folder.model)
            .map_err(|error| place.blame(error))?;
        let output = self.given("output").pop().map(PathBuf::from);
        let mut launch = Launch {
            output,
            automatic_widths,
            place: place.clone(),
            folder: self.folder.clone(),
            card,
            undecayed,
            runs,
            remarks: self.remarks,
        };
        launch.remarks.note(place, summary(&launch.card));
        let events = match self.folder.tools.shower {
            Some(_) => launch.showered_file(&launch.runs[0]),
            None => launch
                .events_folder()
                .join(launch.final_name(&launch.runs[0]))
                .join(EVENTS),
        };
        self.folder
            .tools
            .advice(&events.to_string_lossy(), &mut launch.remarks);
        self.folder.launched = (!launch.is_scan()).then(|| self.folder.parameters.clone());
        Ok(launch)
    }

    /// The values of one of the user's own options.
    fn given(&self, key: &str) -> Vec<String> {
        let all = self.further.iter().filter(|(own, _)| own == key);
        all.flat_map(|(_, values)| values.clone()).collect()
    }

    /// Those of the parameter card's scan, and at each those of the user's.
    fn points(&self) -> Result<Vec<Point>> {
        let mut scan = Scan::of_points(self.folder.parameters.points()?)?;
        for text in self.given("scan") {
            scan = scan.times(&text.parse()?)?;
        }
        Ok(scan.points().to_vec())
    }

    /// MadGraph writes the number of an automatic width into the card, where it stays when other parameters change.
    fn keep_computed_widths(&mut self) -> Result<()> {
        let Folder {
            launched,
            parameters,
            model,
            ..
        } = &mut *self.folder;
        let Some(earlier) = launched
            .as_ref()
            .filter(|own| own.assignments() != parameters.assignments())
        else {
            return Ok(());
        };
        let values = earlier.parameters()?;
        for width in earlier.automatic_widths(model)? {
            let at = address(&width);
            if parameters.changes.get(&at) != earlier.changes.get(&at) {
                continue;
            }
            let gev = model
                .compiler
                .width(&at.1[0].to_string(), &values, &self.caller.run())?
                .width_gev;
            let (name, place) = (&width.name, &self.request.place);
            self.remarks.warn(place, format!(
                "as in MadGraph, {name} keeps the {gev:.4e} GeV of the launch before; `set {name} auto` again makes it follow"
            ));
            parameters.put(name, Value::Number(gev), model, place);
        }
        Ok(())
    }

    /// `chains` are the lines with MadSpin's decays.
    fn card(&mut self, chains: Option<&Lines>) -> Result<Card> {
        let Folder {
            run,
            lines,
            model,
            parameters,
            ..
        } = &*self.folder;
        let (launch, mut card) = (&self.request.place, Card::default());
        let processes = chains.unwrap_or(lines);
        card.extend(
            "process",
            (1..)
                .zip(&processes.all)
                .map(|(number, line)| self.line(&line.text, number)),
        );
        card.extend("model", model.compiler.models.clone());
        model
            .compiler
            .restriction
            .iter()
            .for_each(|name| card.put("restrict", name));
        card.extend("define", processes.definitions(model));
        parameters
            .file
            .iter()
            .for_each(|(file, _)| card.put("params", file.display()));
        card.extend("set", parameters.assignments());
        card.extend(
            "set",
            self.folder
                .width_scheme
                .map(|scheme| format!("width_scheme={scheme}")),
        );
        beams::Translation {
            run,
            lines,
            launch,
            has_madspin: chains.is_some(),
        }
        .fill(&mut card, &mut self.remarks)?;
        if !beams::has_hadron(run, lines) {
            card.extend("set", ["alpha_s_loops=2".into()]);
        }
        let has_spectrum = ["beams", "isr"].iter().any(|key| !card.get(key).is_empty());
        let is_at_rest =
            lines.is_decay() || (!has_spectrum && run.number("ebeam1") == run.number("ebeam2"));
        let run = &merging::fill(run, lines, launch, &mut card, &mut self.remarks)?;
        cuts::Translation {
            run,
            lines,
            model,
            launch,
            has_madspin: chains.is_some(),
            is_at_rest,
        }
        .fill(&mut card)?;
        let has_veto = |text: &str| text.replace("$$", "").contains('$');
        if chains.is_some() {
            card.put("narrow", true);
        } else if lines.states().any(|state| !state.products.is_empty())
            || lines.all.iter().any(|line| has_veto(&line.text))
        {
            card.put("window", run.number("bwcutoff"));
        }
        if let Some(place) = &self.folder.tools.reweight {
            let weights =
                reweight::weights(&self.folder.reweight, parameters, model, &mut self.remarks)?;
            if weights.is_empty() {
                self.remarks.note(
                    place,
                    "no reweight card was given, so there is no further weight",
                );
            }
            card.extend("reweight", weights);
        }
        self.fill_sample(&mut card)?;
        if self.folder.tools.shower.is_some() || !self.given("shower").is_empty() {
            card.put("shower", true);
            card.extend("pythia", self.folder.tools.pythia.clone());
        } else if !self.folder.tools.pythia.is_empty() {
            self.remarks.note(
                &self.request.place,
                "Pythia's settings have no effect without `shower=Pythia8`",
            );
        }
        card.amend(self.further);
        OURS.iter().for_each(|key| _ = card.remove(key));
        Ok(card)
    }

    /// With its number in the events, with MadGraph's conventions, and with the frame of its polarisations.
    fn line(&self, text: &str, number: usize) -> String {
        let run = &self.folder.run;
        let mut line = Vec::from_iter(text.split_whitespace()).join(" ");
        if !line.contains('@') {
            line += &format!(" @{number}");
        }
        line += &format!(" {CONVENTIONS}");
        if text
            .split_once('>')
            .is_some_and(|(_, after)| after.contains('{'))
            && run.text("me_frame") != "1,2"
        {
            line += &format!(" frame({})", run.text("me_frame"));
        }
        line
    }

    fn fill_sample(&mut self, card: &mut Card) -> Result<()> {
        let (run, place) = (&self.folder.run, &self.request.place);
        let events = run.number("nevents") * self.request.repeats as f64;
        if events == 0.0 {
            return Err(run.refusal("nevents", place, "a launch makes at least one event"));
        }
        card.put("events", events);
        let norm = run.text("event_norm");
        if !["average", "sum", "unity"].contains(&norm.as_str()) {
            return Err(run.refusal("event_norm", place, "it is average, sum or unity"));
        }
        card.put("event_norm", norm);
        let precision = (ERROR_OF_ONE_EVENT / events.sqrt()).clamp(PRECISIONS[0], PRECISIONS[1]);
        card.put("precision", format!("{precision:.1e}"));
        self.request
            .threads
            .iter()
            .for_each(|threads| card.put("threads", threads));
        if run.flag("gridpack") {
            self.remarks.note(
                run.place("gridpack").unwrap_or(place),
                "Weylamp needs no gridpack, and makes the events; \
                --print-card gives a card for jobs on a cluster",
            );
        }
        Ok(())
    }

    fn runs(&mut self, card: &Card) -> Result<Vec<Run>> {
        let own_seed = self.given("seed").pop().map(|text| count(&text));
        let own_seed = own_seed.transpose().map_err(|why| invalid("--seed", why))?;
        let (points, may_replace) = (self.points()?, !self.given("force").is_empty());
        let Folder {
            runs,
            run,
            path,
            parameters,
            ..
        } = &mut *self.folder;
        if may_replace && runs.names.is_empty() {
            *runs = Runs::afresh(path);
        }
        match (own_seed, run.number("iseed") as u64) {
            (Some(seed), _) if runs.names.is_empty() => runs.start_from(seed),
            (None, seed @ 1..) => runs.start_from(seed),
            _ => {}
        }
        // As in MadGraph, the next launch does not repeat these events.
        run.put("iseed", RunValue::Number(0.0), None);
        let checksum = parameters
            .file
            .iter()
            .map(|(_, text)| crc32fast::hash(text.as_bytes()));
        let checksum = String::from_iter(
            checksum.map(|own| format!("# The checksum of `params` is {own:08x}.\n")),
        );
        let (mut wanted, mut all) = (
            self.request.name.clone().unwrap_or(FIRST_RUN.into()),
            Vec::new(),
        );
        for point in points {
            let (mut card, seed) = (card.clone(), runs.next_seed());
            card.extend(
                "set",
                point
                    .iter()
                    .map(|(name, value)| format!("{name}={value:?}")),
            );
            card.put("seed", seed);
            card.put("output", EVENTS);
            card.remove("threads");
            let card = card.to_text() + &checksum;
            let (name, is_begun) = runs.take(&wanted, &card);
            if all.is_empty()
                && name != wanted
                && (runs.exists(&wanted) || self.request.name.is_some())
            {
                self.remarks.note(
                    &self.request.place,
                    format!("the events of {wanted} are kept, so this is {name}"),
                );
            }
            wanted = paths::next_name(&name);
            all.push(Run {
                name,
                point,
                seed,
                card,
                is_begun,
            });
        }
        Ok(all)
    }
}

/// All that acts on the number, and that the script need not have said.
fn summary(card: &Card) -> String {
    let keys = [
        ("model", "the model"),
        ("restrict", "its restriction"),
        ("beams", "the beams"),
        ("beam_energies", "the beam energies"),
        ("polarisation", "the polarisation"),
        ("pdf", "the densities"),
        ("scale", "the scale"),
        ("scale_f", "the factorisation scale"),
        ("window", "the window in widths"),
        ("cut", "the cuts"),
        ("define", "the labels"),
    ];
    let given = keys.iter().filter(|(key, _)| !card.get(key).is_empty());
    let parts =
        Vec::from_iter(given.map(|(key, what)| format!("{what}: {}", card.get(key).join(", "))));
    format!(
        "with MadGraph's defaults for the parameters and all else, this launch has {}",
        parts.join("; ")
    )
}
