//! `list`, `diagrams` and `code`: what was compiled.

use super::terminal::{self, Execute, Session};
use crate::options::table::{choices, options};
use crate::options::{Diagrams, Drawing, ParameterOptions, ProcessOptions};
use crate::support::{check_parameters, write_document};
use crate::{Compiler, Result, Simd};
use serde_json::json;

options! {
    pub struct List {
        parameters: ParameterOptions,
        processes: ProcessOptions,
    }
}

impl Execute for List {
    /// Diagrams whose couplings vanish with the parameters, as the Yukawa coupling of a massless quark does, are left
    /// out if parameters are given.
    fn execute(self, session: Session) -> Result<()> {
        let processes = self.processes.finder(&session.caller())?.named()?;
        let handles = Vec::from_iter(processes.iter().map(|own| **own));
        let parameters = self
            .parameters
            .load_and_remark(&handles, &session.caller())?;
        check_parameters(&parameters, &handles)?;
        let (mut rows, mut text) = (
            Vec::new(),
            format!(
                "{:18} {:38} {:>8} {:>11}",
                "name", "process", "diagrams", "operations"
            ),
        );
        for process in processes {
            let diagrams = if self.parameters.params.is_some() {
                process.diagrams_with(&parameters)?
            } else {
                process.diagrams()
            };
            text += &format!(
                "\n{:18} {:38} {diagrams:8} {:11}",
                process.name(),
                process.notation(),
                process.operations()
            );
            rows.push(json!({"name": process.name(), "process": process.notation(), "diagrams": diagrams, "operations": process.operations()}));
        }
        terminal::present(session.json, rows.into(), &text)
    }
}

impl Execute for Diagrams {
    fn execute(self, session: Session) -> Result<()> {
        let (
            Drawing {
                svg,
                diagrams,
                name,
            },
            json,
        ) = (self.draw(&session.caller())?, session.json);
        let needs_file = json || std::io::IsTerminal::is_terminal(&std::io::stdout());
        let Some(path) = self
            .output
            .or(needs_file.then(|| format!("{name}.svg").into()))
        else {
            return terminal::print(svg.trim_end());
        };
        write_document(&path, "svg", self.force, || Ok(svg))?;
        terminal::present(
            json,
            json!({"file": path.to_string_lossy(), "diagrams": diagrams}),
            &format!(
                "{diagrams} diagram{} in {}",
                if diagrams == 1 { "" } else { "s" },
                path.display()
            ),
        )
    }
}

choices! {
    enum Level {
        /// Rust
        Plain = "plain",
        /// Assembly
        Neon = "neon",
        /// Assembly
        Avx2 = "avx2",
        /// Assembly
        Avx512 = "avx512",
    }
}

options! {
    pub struct Code {
        /// A short name, or a process line such as "e+ e- > mu+ mu-"
        #[key(positional)]
        process: String,
        /// Which kernel to print
        #[key(default = "plain", any_case)]
        simd: Level,
        processes: ProcessOptions,
    }
}

impl Execute for Code {
    fn execute(self, session: Session) -> Result<()> {
        let process = self
            .processes
            .finder(&session.caller())?
            .find(&self.process)?;
        let level = match self.simd {
            Level::Plain => Simd::Plain,
            Level::Neon => Simd::Neon,
            Level::Avx2 => Simd::Avx2,
            Level::Avx512 => Simd::Avx512,
        };
        let code = Compiler::default().code(&process, level)?;
        terminal::present(
            session.json,
            json!({"operations": process.operations(), "code": code}),
            code.trim_end(),
        )
    }
}
