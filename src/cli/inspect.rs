//! `list`, `diagrams` and `code`: what was compiled.

use super::catalogue::Catalogue;
use super::options::ParameterOptions;
use super::processes::ProcessOptions;
use super::terminal;
use amp_codegen::{Backend, Compiled};
use amp_runtime::Result;
use amp_runtime::error::invalid;
use amp_runtime::files::output::draw_diagrams;
use amp_runtime::physics::parameters::{Physics, check_keys};
use amp_runtime::physics::process::describe;
use clap::{Args, ValueEnum};
use serde_json::json;
use std::path::PathBuf;

/// Of one drawing.
const MAX_DIAGRAMS: usize = 1000;

#[derive(Args)]
pub struct List {
    #[command(flatten)]
    parameters: ParameterOptions,
    #[command(flatten)]
    processes: ProcessOptions,
}

impl List {
    /// Diagrams whose couplings vanish with the parameters, as the Yukawa coupling of a massless quark does, are left
    /// out if parameters are given.
    pub fn execute(self, catalogue: Catalogue, json: bool) -> Result<()> {
        let mut finder = self.processes.open(catalogue)?;
        let processes = &finder.all()?;
        let parameters = self.parameters.load_and_remark(processes)?;
        check_keys(&parameters, processes)?;
        let (mut rows, mut text) = (
            Vec::new(),
            format!(
                "{:18} {:38} {:>8} {:>11}",
                "name", "process", "diagrams", "operations"
            ),
        );
        for process in processes {
            let diagrams = if self.parameters.params.is_some() {
                Physics::new(*process, &parameters)?.diagrams().len()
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
        terminal::present(json, rows.into(), &text)
    }
}

#[derive(Args)]
pub struct Diagrams {
    /// A short name, or a process line such as "e+ e- > mu+ mu-"
    process: String,
    /// The SVG file [default: standard output, or NAME.svg on a terminal]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Start at this diagram; one drawing holds up to 1000
    #[arg(long, value_name = "N", default_value = "1")]
    first: usize,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    processes: ProcessOptions,
}

struct Drawing {
    svg: String,
    diagrams: usize,
    /// The short name of the process.
    name: String,
}

impl Diagrams {
    fn draw(&self, catalogue: Catalogue) -> Result<Drawing> {
        let mut finder = self.processes.open(catalogue)?;
        let process = finder.find(&self.process)?;
        let total = process.diagrams();
        if !(1..=total).contains(&self.first) {
            return Err(invalid(
                "--first",
                format!("the diagrams are numbered 1 to {total}"),
            ));
        }
        let diagrams: Vec<_> = describe(process)?
            .all_diagrams()
            .skip(self.first - 1)
            .take(MAX_DIAGRAMS)
            .collect();
        if self.first - 1 + diagrams.len() < total {
            terminal::say(
                "note",
                &format!(
                    "there are {total} diagrams; --first {} draws the next",
                    self.first + diagrams.len()
                ),
            );
        }
        Ok(Drawing {
            svg: draw_diagrams(&*describe(process)?, &diagrams, self.first),
            diagrams: diagrams.len(),
            name: process.name(),
        })
    }

    /// The SVG. It is written only to an output that was named.
    pub fn compute(&self, catalogue: Catalogue) -> Result<String> {
        let svg = self.draw(catalogue)?.svg;
        if let Some(path) = &self.output {
            terminal::write_document(path, "svg", self.force, || Ok(svg.clone()))?;
        }
        Ok(svg)
    }

    pub fn execute(self, catalogue: Catalogue, json: bool) -> Result<()> {
        let Drawing {
            svg,
            diagrams,
            name,
        } = self.draw(catalogue)?;
        let needs_file = json || std::io::IsTerminal::is_terminal(&std::io::stdout());
        let Some(path) = self
            .output
            .or(needs_file.then(|| format!("{name}.svg").into()))
        else {
            return terminal::print(svg.trim_end());
        };
        terminal::write_document(&path, "svg", self.force, || Ok(svg))?;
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

#[derive(Clone, Copy, ValueEnum)]
enum Form {
    /// Rust
    Plain,
    /// Assembly
    Neon,
    /// Assembly
    Avx2,
    /// Assembly
    Avx512,
}

#[derive(Args)]
pub struct Code {
    /// A short name, or a process line such as "e+ e- > mu+ mu-"
    process: String,
    /// Which kernel to print
    #[arg(long, default_value = "plain", ignore_case = true)]
    simd: Form,
    #[command(flatten)]
    processes: ProcessOptions,
}

impl Code {
    pub fn execute(self, catalogue: Catalogue, json: bool) -> Result<()> {
        let mut finder = self.processes.open(catalogue)?;
        let description = describe(finder.find(&self.process)?)?;
        let backend = match self.simd {
            Form::Plain => Backend::Plain,
            Form::Neon => Backend::Neon,
            Form::Avx2 => Backend::Avx2,
            Form::Avx512 => Backend::Avx512,
        };
        let code = {
            let kernels = finder
                .compiler
                .run(&description.source.request, &[backend])?;
            let is_ours = |kernel: &&Compiled| {
                kernel
                    .descriptions
                    .iter()
                    .any(|other| other.source.notation == description.source.notation)
            };
            kernels
                .iter()
                .find(is_ours)
                .map(Compiled::listing)
                .unwrap_or_default()
        };
        terminal::present(
            json,
            json!({"operations": description.operations, "code": code}),
            code.trim_end(),
        )
    }
}
