//! A cross section, or a scan of them.

use super::caller::Caller;
use super::groups::{ProcessOptions, RunOptions, SetupOptions, WeightOptions};
use super::scan::{LimitOptions, ScanOptions};
use super::table::{choices, options};
use crate::results::Files;
use crate::support::check_scan_size;
use crate::{CrossSection, Finder, OwnedProcess, Process, Result, Setup, Term};
use std::path::PathBuf;

choices! {
    enum Part {
        /// Photons below the cut-off
        Soft = "soft",
        /// Photons above it
        Hard = "hard",
        /// Soft plus hard
        Radiative = "radiative",
        /// Born plus soft plus hard
        Inclusive = "inclusive",
    }
}

options! {
    /// Those of `xsec`.
    pub struct Xsec {
        /// A short name, or a process line such as "e+ e- > mu+ mu-"; several are summed
        #[key(positional, required)]
        process: Vec<String>,
        /// Fill a histogram: 'OBSERVABLE: BINS LOW HIGH [log]' or 'OBSERVABLE: [EDGE, ..]', with a second axis after `;`; repeatable
        #[key(value_name = "SPEC")]
        histogram: Vec<String>,
        /// Save the result, scan and histograms as .json, .csv, .yoda or .svg, or Rivet's axis labels as .plot; repeatable
        #[key(short = 'o', value_name = "FILE")]
        pub output: Vec<PathBuf>,
        /// Draw with a logarithmic vertical axis
        log_y: bool,
 limits: LimitOptions,
        /// Multiply by the branching ratio of a final particle, such as 'w+ > u d~'; repeatable
        decay: Vec<String>,
        weights: WeightOptions,
        /// Add one photon to the process, split at --cutoff
        #[key(any_case, requires = "cutoff", heading = "Soft photons")]
        part: Option<Part>,
        /// The energy between soft and hard photons
        #[key(value_name = "GEV", requires = "part", hyphens, heading = "Soft photons")]
        cutoff: Option<f64>,
        /// The regulator of the soft part
        #[key(value_name = "GEV", default = "1e-6", requires = "part", hyphens, heading = "Soft photons")]
        photon_mass: f64,
        setup: SetupOptions,
 scan: ScanOptions,
 run: RunOptions,
        processes: ProcessOptions,
    }
}

impl Xsec {
    /// `radiative` keeps the process with the photon, until a set-up owns it.
    fn terms(
        &self,
        process: Process,
        finder: &Finder,
        radiative: &mut Vec<OwnedProcess>,
    ) -> Result<Vec<Term>> {
        let Some((part, cutoff)) = self.part.zip(self.cutoff) else {
            return Ok(vec![Term::Tree(process)]);
        };
        let mut terms = Vec::new();
        if part == Part::Inclusive {
            terms.push(Term::Tree(process));
        }
        if part != Part::Hard {
            terms.push(Term::Soft {
                process,
                cutoff,
                photon_mass: self.photon_mass,
            });
        }
        if part != Part::Soft {
            let owned = finder.radiative(process)?;
            terms.push(Term::Hard {
                process: *owned,
                cutoff,
            });
            radiative.push(owned);
        }
        Ok(terms)
    }

    /// One for each energy and point.
    fn setups(&self, finder: &mut Finder, caller: &Caller) -> Result<Vec<Setup>> {
        let scan = self.scan.load()?;
        let processes = finder.find_all(&self.process)?;
        let (mut terms, mut radiative) = (Vec::new(), Vec::new());
        for process in &processes {
            terms.extend(self.terms(**process, finder, &mut radiative)?);
        }
        let mut setups = self.setup.setups(&terms, *processes[0], None, caller)?;
        let labels = finder.labels()?;
        for setup in &mut setups {
            setup.labels.clone_from(&labels);
            setup.histograms = self
                .histogram
                .iter()
                .map(|text| text.parse())
                .collect::<Result<_>>()?;
            setup.decays = self
                .decay
                .iter()
                .map(|text| text.parse())
                .collect::<Result<_>>()?;
        }
        check_scan_size(setups.len() * scan.points().len())?;
        let mut all = Vec::new();
        for setup in &setups {
            for point in scan.points() {
                let mut setup = setup.at(point)?;
                setup.other_weights = self.weights.load(&setup.parameters)?;
                all.push(setup);
            }
        }
        Ok(all)
    }

    /// Whether parameters are scanned, or the energies were given as a list or a range, however short.
    pub fn is_scan(&self) -> bool {
        self.setup.is_scan() || self.scan.is_given()
    }

    /// One result for each energy and point. The outputs are written.
    pub fn compute(&self, caller: &Caller) -> Result<Vec<CrossSection>> {
        let mut finder = self.setup.finder(&self.process, &self.processes, caller)?;
        let setups = self.setups(&mut finder, caller)?;
        let run = self
            .run
            .run(self.output.first().map(PathBuf::as_path), caller)?;
        let mut files = Files::new(&self.output, &run)?;
        (files.log_y, files.limits) = (self.log_y, self.limits.load(&self.output)?);
        let mut results = files.scan(&setups, &run)?;
        for result in &mut results {
            result.notes.extend_from_slice(finder.notes());
        }
        Ok(results)
    }
}
