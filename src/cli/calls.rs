//! The commands as functions of keywords, for the Python module. They give their results and print nothing.
//!
//! Keywords go through the code of cards into the options of the commands, so both always have the same.

use super::card::parse_keywords;
use super::catalogue::Catalogue;
use super::eval::ElementOptions;
use super::generate::SampleOptions;
use super::inspect::Diagrams;
use super::width::Width;
use super::xsec::Xsec;
use amp_runtime::Result;
use amp_runtime::files::event_file::Generated;
use amp_runtime::physics::process::Process;
use clap::Args;
use serde_json::{Value, json};
use std::path::PathBuf;

pub use super::eval::Element;
pub use super::event_stream::EventStream;
pub use super::flags::error_text;
pub use super::run_line;
pub use super::terminal::redirect;

/// Keys of a card, each with its value as text, or with the items of its list.
pub type Keywords = Vec<(String, Vec<String>)>;

/// The options of `generate`, of which a call may leave out the output.
#[derive(Args)]
struct Generate {
    #[arg(long)]
    output: Option<PathBuf>,
    #[command(flatten)]
    sample: SampleOptions,
}

/// Where the events of a call are.
pub enum Destination {
    /// In its output.
    File(Box<Generated>),
    /// It named no output.
    Caller(Box<EventStream>),
}

/// The JSON of `xsec`: one result, or an array for a scan.
pub fn xsec(processes: &[Process], keywords: Keywords) -> Result<Value> {
    let options: Xsec = parse_keywords("xsec", keywords)?;
    Ok(options.json(&options.compute(Catalogue(processes))?))
}

/// The JSON of `width`.
pub fn width(processes: &[Process], keywords: Keywords) -> Result<Value> {
    let options: Width = parse_keywords("width", keywords)?;
    Ok(json!(options.compute(Catalogue(processes))?))
}

/// The SVG of `diagrams`.
pub fn diagrams(processes: &[Process], keywords: Keywords) -> Result<String> {
    parse_keywords::<Diagrams>("diagrams", keywords)?.compute(Catalogue(processes))
}

/// What `eval` evaluates.
pub fn element(processes: &[Process], keywords: Keywords) -> Result<Element> {
    parse_keywords::<ElementOptions>("eval", keywords)?.open(Catalogue(processes))
}

/// The events of `generate`.
pub fn generate(processes: &[Process], keywords: Keywords) -> Result<Destination> {
    let Generate { output, sample } = parse_keywords("generate", keywords)?;
    let catalogue = Catalogue(processes);
    Ok(match output {
        Some(path) => Destination::File(sample.write(catalogue, &path)?.into()),
        None => Destination::Caller(sample.stream(catalogue)?.into()),
    })
}
