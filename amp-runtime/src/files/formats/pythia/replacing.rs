//! Tells a card that the user has edited from one that may be replaced.

use super::in_one_line;
use crate::error::{Error, Result};
use crate::runs::storage::{sibling, write_whole};
use crate::runs::stored::pythia_card;
use std::fs;
use std::path::Path;

const SEAL: &str = "\n! A new run replaces this card, unless it is edited. Checksum: ";

fn name_of(events: &Path) -> String {
    in_one_line(events.file_name().unwrap_or_default())
}

/// The end of the line that names the events, and the start of the next.
fn naming(events: &Path) -> String {
    format!("{}\nMain:numberOfEvents = ", name_of(events))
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

/// Whether the file is a card for these events that shows no edit.
pub fn is_unedited(card: &Path, events: &Path) -> bool {
    card.is_file()
        && fs::read_to_string(card).is_ok_and(|text| {
            is_sealed(&text, events) || pythia_card::is_unedited(&text, &name_of(events))
        })
}

/// Before the `new` text replaces a card, keeps a copy of one that may hold an edit, and says where. That is one
/// which was edited during the run, or one without a checksum whose numbers are not the new ones.
pub fn keep_if_in_doubt(card: &Path, events: &Path, new: &str) -> Result<Option<String>> {
    if !card.is_file() {
        return Ok(None);
    }
    let bytes = fs::read(card).map_err(|error| Error::Read(card.to_owned(), error))?;
    let old = String::from_utf8_lossy(&bytes);
    let is_same =
        pythia_card::is_unedited(&old, &name_of(events)) && pythia_card::says_the_same(&old, new);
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
