//! The processes that the macro put into this binary.

use amp_codegen::is_same_name;
use amp_runtime::Result;
use amp_runtime::error::invalid;
use amp_runtime::physics::process::{Process, describe};

pub struct Catalogue(pub Vec<Process>);

impl Catalogue {
    /// Its subprocesses, or none if no process has this name.
    pub fn by_name(&self, name: &str) -> Result<Vec<Process>> {
        let found: Vec<Process> = self
            .0
            .iter()
            .copied()
            .filter(|process| is_same_name(&process.name(), name))
            .collect();
        let mut requests = Vec::new();
        for process in &found {
            requests.push(describe(*process)?.source.request.clone());
        }
        if requests.iter().any(|request| *request != requests[0]) {
            let line =
                |process: &Process| format!("\n    {}  ({})", process.notation(), process.name());
            let list: String = found.iter().map(line).collect();
            return Err(invalid(
                crate::compiler::subject(name),
                format!("several have this name:{list}"),
            ));
        }
        Ok(found)
    }

    /// Those with this line in normal form. The first has the most diagrams.
    pub fn by_line(&self, notation: &str) -> Vec<Process> {
        let mut found: Vec<Process> = self
            .0
            .iter()
            .copied()
            .filter(|process| process.notation() == notation)
            .collect();
        found.sort_by_key(|process| std::cmp::Reverse(process.diagrams()));
        found
    }

    /// The process with one more leg, a photon.
    pub fn radiative(&self, process: Process) -> Result<Option<Process>> {
        let found = self.by_line(&format!("{} a", process.notation()));
        // One that was declared beside it has the same settings.
        let own = describe(process)?;
        let is_sibling = |other: &&Process| {
            describe(**other).is_ok_and(|other| {
                other.source.request.declarations == own.source.request.declarations
            })
        };
        Ok(found.iter().find(is_sibling).or(found.first()).copied())
    }
}
