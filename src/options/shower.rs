//! Pythia's shower, after `generate` or for a file that is there.

use super::caller::Caller;
use super::table::options;
use crate::support::{check_showered_file, checkpoint_beside, invalid, ranks};
use crate::{Generated, Result, Run, Shower, Showered};
use std::path::{Path, PathBuf};

options! {
    /// Those of `generate`.
    pub struct ShowerOptions {
        /// Shower and hadronise with your Pythia (the Python module pythia8mc), which gives NAME.lhe and NAME.hepmc
        pub shower: bool,
        /// A setting for Pythia after those of our card, such as 'PartonLevel:MPI = off'
        #[key(value_name = "SETTING", requires = "shower")]
        pythia: Vec<String>,
    }
}

options! {
    /// Those of `shower`.
    pub struct ShowerFile {
        /// A Les Houches file of Weylamp, with its card FILE.cmnd beside it
        #[key(positional, value_name = "FILE")]
        file: PathBuf,
        /// Ends in .hepmc or .hepmc.gz [default: the file's name with that ending]
        #[key(short = 'o', value_name = "FILE")]
        output: Option<PathBuf>,
        /// A setting for Pythia after those of the card, such as 'PartonLevel:MPI = off'
        #[key(value_name = "SETTING")]
        pythia: Vec<String>,
        /// Other random numbers [default: the seed of the events]
        #[key(negative)]
        seed: Option<u64>,
        /// Replace an output file that exists
        force: bool,
    }
}

/// The Les Houches and the HepMC3 file, of which this is one. Both are compressed, or neither.
fn pair(path: &Path) -> [PathBuf; 2] {
    let has = |path: &Path, ending: &str| {
        path.extension()
            .is_some_and(|own| own.eq_ignore_ascii_case(ending))
    };
    let (plain, packing) = match has(path, "gz") {
        true => (path.with_extension(""), ".gz"),
        false => (path.to_owned(), ""),
    };
    let with = |ending: &str| plain.with_extension(format!("{ending}{packing}"));
    match has(&plain, "hepmc") || has(&plain, "hepmc3") {
        true => [with("lhe"), path.to_owned()],
        false => [path.to_owned(), with("hepmc")],
    }
}

/// As a shell reads it.
fn quoted(word: &str) -> String {
    match word
        .chars()
        .all(|c| c.is_alphanumeric() || "_-./:=+,".contains(c))
    {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

/// The command that showers this file.
pub fn shower_command(program: &str, shower: &Shower, events: &Path, output: &Path) -> String {
    let [events, output] = [events, output].map(|path| quoted(&path.to_string_lossy()));
    let settings = shower
        .settings
        .iter()
        .map(|line| format!(" --pythia {}", quoted(line)));
    format!(
        "{program} shower {events} -o {output}{}",
        String::from_iter(settings)
    )
}

impl ShowerOptions {
    /// Where the events of the hard process go, for this output.
    pub fn hard_file(&self, output: &Path) -> PathBuf {
        let [events, _] = pair(output);
        if self.shower {
            events
        } else {
            output.to_owned()
        }
    }

    fn of(&self, caller: &Caller) -> Shower {
        let mut shower = caller.shower();
        shower.settings.clone_from(&self.pythia);
        shower
    }

    /// Refuses a setting that Pythia does not take.
    pub fn check(&self, run: &Run, caller: &Caller) -> Result<()> {
        match self.shower && ranks::is_root() {
            true => self.of(caller).check(run).map(drop),
            false => Ok(()),
        }
    }

    /// Has the events of the hard process written, and showers them if that is asked for. The showered file
    /// lies beside the output, unless it is named.
    pub fn around(
        &self,
        (output, named): (&Path, Option<&Path>),
        run: &Run,
        caller: &Caller,
        write: impl FnOnce(&Path) -> Result<Generated>,
    ) -> Result<Generated> {
        if !self.shower || !ranks::is_root() {
            return write(&self.hard_file(output));
        }
        let [events, beside] = pair(output);
        let showered = named.map_or(beside, PathBuf::from);
        if checkpoint_beside(&events).is_none() {
            return Err(invalid(
                events.display(),
                "Pythia reads its events from a file, and this is none",
            ));
        }
        check_showered_file(&showered, run.replace)?;
        let shower = self.of(caller);
        let absence = shower.check(run)?;
        let mut generated = write(&events)?;

        let force = if showered.is_file() { " --force" } else { "" };
        let command = shower_command(&caller.program, &shower, &events, &showered) + force;
        let (notes, events_name) = (&mut generated.cross_section.notes, events.display());
        if let Some(reason) = absence {
            let text = format!(
                "the events in {events_name} are not showered: {reason}. Then run `{command}`"
            );
            caller.note(&text);
            notes.push(text);
            return Ok(generated);
        }
        caller.note(&format!(
            "{events_name} is complete; should its shower be interrupted, run `{command}`"
        ));
        let done = shower.write(&events, &showered, run)?;
        notes.extend_from_slice(&done.warnings);
        generated.shower = Some(done);
        Ok(generated)
    }
}

impl ShowerFile {
    /// Writes the output.
    pub fn compute(&self, caller: &Caller) -> Result<Showered> {
        let (mut shower, mut run) = (caller.shower(), caller.run());
        (shower.settings, shower.seed, run.replace) = (self.pythia.clone(), self.seed, self.force);
        let [_, beside] = pair(&self.file);
        shower.write(&self.file, self.output.as_ref().unwrap_or(&beside), &run)
    }
}
