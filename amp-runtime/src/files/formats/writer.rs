//! Puts events into a file, for `generate` and for `merge`.

use super::pythia::replacing;
use super::sink::Sink;
use super::{Ending, Format, Header, by_ending, pythia};
use crate::error::Result;
use crate::runs::events::{Census, Entry, Event};
use crate::runs::integration::{WeightResult, Written};
use crate::runs::storage::{self, PendingFile};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// Events as far as a worker can prepare them, which does not know their place in the file.
#[derive(Serialize, Deserialize)]
pub struct Block {
    text: Vec<u8>,
    /// Where the text of each event ends.
    ends: Vec<usize>,
    entries: Vec<Entry>,
}

impl Block {
    pub fn new(format: &dyn Format, header: &Header, events: &[Event]) -> Self {
        let (text, ends) = format.events(header, events);
        let entries = events.iter().map(Entry::new).collect();
        Self {
            text,
            ends,
            entries,
        }
    }

    pub fn events(&self) -> u64 {
        self.ends.len() as u64
    }
}

pub struct Writer {
    pub sink: Sink,
    format: &'static dyn Format,
    path: PathBuf,
    /// The text before the events, as it stands in the file.
    head: String,
    /// Whether an edited card may be replaced.
    replace: bool,
    census: Census,
}

const GUESSED_MAXIMUM: &str = "the header went into the pipe before the events, so its XMAXUP is an estimate \
    that some weights exceed; in a file it is the largest weight";

/// Where the Pythia card of this file goes, if it has one.
fn card_path(path: &Path, format: &dyn Format) -> Option<PathBuf> {
    (format.is_for_pythia() && !PendingFile::is_stream(path))
        .then(|| storage::sibling(path, "cmnd"))
}

impl Writer {
    /// Refuses a file that cannot be written or may not be replaced, and likewise a card that the user has edited.
    pub fn check_free(path: &Path, replace: bool) -> Result<()> {
        let format = by_ending(path)?.format;
        storage::check_free(path, replace)?;
        card_path(path, format).map_or(Ok(()), |card| {
            storage::check_free(&card, replace || replacing::is_unedited(&card, path))
        })
    }

    /// Goes on after what was written, which is the default for a new file.
    pub fn open(path: &Path, threads: usize, replace: bool, written: &Written) -> Result<Self> {
        let Ending {
            format, packing, ..
        } = by_ending(path)?;
        Ok(Self {
            sink: Sink::open(path, packing, threads, written.bytes, written.text)?,
            format,
            path: path.to_owned(),
            replace,
            head: written.head.clone(),
            census: written.census.clone(),
        })
    }

    pub fn events(&self) -> u64 {
        self.census.events
    }

    /// The cross section with each further weight, from the events so far.
    pub fn weights(&self, header: &Header) -> Vec<WeightResult> {
        let names = header.other_weights.iter().map(|(name, _)| name);
        self.census.weights(names, &header.result)
    }

    pub fn start(&mut self, header: &Header) -> Result<()> {
        self.head = self.format.header(header);
        self.sink.start(&self.head)
    }

    /// Takes as many of these events as the header still promises.
    pub fn append(&mut self, header: &Header, block: &Block) {
        let first = self.census.events;
        let count = block.events().min(header.events - first) as usize;
        for entry in &block.entries[..count] {
            self.census.add(entry);
        }
        let so_far = self.format.so_far(header, &self.census);
        let mut start = 0;
        for (number, end) in (first..).zip(&block.ends[..count]) {
            let event = &block.text[start..*end];
            self.format
                .place(event, number, &so_far, &mut self.sink.text);
            start = *end;
        }
    }

    /// Puts all ended chunks on disk, and notes where a later run can go on.
    pub fn settle(&mut self, written: &mut Written) -> Result<()> {
        (written.bytes, written.text) = self.sink.settle()?;
        written.census = self.census.clone();
        written.head = self.head.clone();
        Ok(())
    }

    /// Brings the head up to date with the events, or warns that it misleads.
    fn correct_head(&mut self, header: &Header) -> Result<Option<String>> {
        let head = self.format.final_header(&self.head, header, &self.census);
        if PendingFile::is_stream(&self.path) {
            let is_exceeded = self.census.largest_weight > header.expected_maximum();
            return Ok((head != self.head && is_exceeded).then(|| GUESSED_MAXIMUM.into()));
        }
        if head != self.head {
            self.sink.correct(&head)?;
            self.head = head;
        }
        Ok(None)
    }

    /// Completes the file and its card, and gives the warnings about them.
    pub fn finish(&mut self, header: &Header) -> Result<Vec<String>> {
        let mut warnings = Vec::from_iter(self.correct_head(header)?);
        self.sink.text.extend(self.format.footer().as_bytes());
        let file = self.sink.finish(&self.head)?;
        if let Some(path) = card_path(&self.path, self.format) {
            let text = pythia::card(&self.path, header, &self.census);
            if !self.replace {
                warnings.extend(replacing::keep_if_in_doubt(&path, &self.path, &text)?);
            }
            // Both are on disk before either gets its name, so that a full disk leaves an earlier pair as it was.
            let mut card = PendingFile::open(&path, 0)?;
            card.write(text.as_bytes())
                .and_then(|()| card.sync())
                .and_then(|()| file.commit())
                .and_then(|()| card.commit())
                .inspect_err(|_| card.discard())?;
        } else {
            file.commit()?;
        }
        if self.format.is_for_pythia() {
            warnings.extend(pythia::warnings(&self.path, header, &self.census));
        }
        Ok(warnings)
    }
}
