//! Tells a card that the user has edited from one that may be replaced.

use super::{
    ALWAYS, BEAM_PHOTONS, PHOTON_BEAMS, SHOWER_LIMITS, TAUS, TITLE, in_one_line, loose_check,
};
use crate::error::{Error, Result};
use crate::files::formats::particles::{NO_HADRONS, OWN_PARTICLES};
use crate::runs::events::lifetime::decay_length;
use crate::runs::storage::{sibling, write_whole};
use std::fs;
use std::path::Path;

const SEAL: &str = "\n! A new run replaces this card, unless it is edited. Checksum: ";
const EVENTS: &str = "Beams:LHEF = ";

/// The end of the line that names the events, and the start of the next.
fn naming(events: &Path) -> String {
    let name = in_one_line(events.file_name().unwrap_or_default());
    format!("{name}\nMain:numberOfEvents = ")
}

/// The card with its checksum. That leaves out the name of the events, so that equal runs have the same.
pub fn sealed(card: String, events: &Path) -> String {
    let checksum = crc32fast::hash(card.replacen(&naming(events), "", 1).as_bytes());
    format!("{card}{SEAL}{checksum:08x}\n")
}

fn is_sealed(text: &str, events: &Path) -> bool {
    let card = text.rsplit_once(SEAL).map(|(card, _)| card.to_owned());
    card.is_some_and(|card| sealed(card, events) == text)
}

/// What follows the lines of one of the model's own particles, if its mean lifetime fits its width.
fn after_particle(text: &str) -> Option<&str> {
    let (line, rest) = text.split_once('\n')?;
    let (code, values) = line.split_once(":all = ")?;
    let [.., width, "0", "0", length] = values.split(' ').collect::<Vec<_>>()[..] else {
        return None;
    };
    (length.parse() == Ok(decay_length(width.parse().ok()?))).then_some(())?;
    rest.strip_prefix(&format!("{code}:mayDecay = off\n"))
}

/// What is left of a text after all that a card of the second release can have. Those have no checksum.
fn after_unsealed_card<'a>(text: &'a str, events: &Path) -> Option<&'a str> {
    let mut rest = text.strip_prefix(TITLE)?;
    while rest.starts_with("! Warning: ") {
        rest = rest.split_once('\n')?.1;
    }
    rest = rest.strip_prefix("Beams:frameType = 4\n")?;
    let (folder, rest) = rest.strip_prefix(EVENTS)?.split_once(&naming(events))?;
    let (count, rest) = rest.split_once('\n')?;
    (!folder.contains('\n') && count.parse::<u64>().is_ok()).then_some(())?;
    let mut rest = rest.strip_prefix(ALWAYS)?;
    let tolerance = |line: &str| line.strip_prefix("Check:epTolErr = ")?.parse().ok();
    let check = rest
        .lines()
        .find_map(tolerance)
        .map(loose_check)
        .unwrap_or_default();
    let particles = format!("{OWN_PARTICLES}LesHouches:setLifetime = 2\n");
    for paragraph in [
        BEAM_PHOTONS,
        TAUS,
        SHOWER_LIMITS,
        PHOTON_BEAMS,
        &check,
        &particles,
    ] {
        rest = rest.strip_prefix(paragraph).unwrap_or(rest);
    }
    while let Some(after) = after_particle(rest) {
        rest = after;
    }
    Some(rest.strip_prefix(NO_HADRONS).unwrap_or(rest))
}

/// Whether the file is a card for these events that shows no edit.
pub fn is_unedited(card: &Path, events: &Path) -> bool {
    card.is_file()
        && fs::read_to_string(card).is_ok_and(|text| {
            is_sealed(&text, events) || after_unsealed_card(&text, events) == Some("")
        })
}

/// Those that all releases write alike.
fn settings(text: &str) -> Vec<&str> {
    let is_of_lifetimes = |line: &str| line.contains(":setLifetime") || line.contains(":tauCalc");
    let lines = text
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('!'));
    lines.filter(|line| !is_of_lifetimes(line)).collect()
}

/// Before the `new` text replaces a card, keeps a copy of one that may hold an edit, and says where. That is one
/// which was edited during the run, or one without a checksum whose numbers are not the new ones.
pub fn keep_if_in_doubt(card: &Path, events: &Path, new: &str) -> Result<Option<String>> {
    if !card.is_file() {
        return Ok(None);
    }
    let bytes = fs::read(card).map_err(|error| Error::Read(card.to_owned(), error))?;
    let old = String::from_utf8_lossy(&bytes);
    let is_same = after_unsealed_card(&old, events) == Some("") && settings(&old) == settings(new);
    if is_same || is_sealed(&old, events) {
        return Ok(None);
    }
    let mut copy = sibling(card, "old");
    while copy.exists() {
        copy = sibling(&copy, "old");
    }
    write_whole(&copy, &bytes)?;
    Ok(Some(format!(
        "{} may have been edited, so its earlier text is kept in {}",
        card.display(),
        copy.display()
    )))
}
