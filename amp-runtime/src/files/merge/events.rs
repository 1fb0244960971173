//! Joins event files, in constant memory.
//!
//! Each event is read and written anew. So the merged file is all in one layout, whatever those of its parts.
//! Events from before there were lifetimes get theirs here.

use super::combine;
use crate::error::{At, Error, Result, invalid};
use crate::files::formats::{Block, EVENTS_FORMAT, Ending, Format, Header, Writer, by_ending};
use crate::lanes::random::{Purpose, Stream};
use crate::runs::events::Event;
use crate::runs::events::lifetime;
use crate::runs::integration::{CrossSection, Written, set_weights};
use crate::runs::parallel;
use crate::runs::run::Job;
use crate::runs::stored::{
    check_format, check_same, complete_record, deviation_of, restore_notes, weights_with_widths_of,
};
use flate2::read::MultiGzDecoder;
use serde_json::{Value, json};
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

/// The events that one thread converts at a time.
const BLOCK: usize = 1024;
/// The blocks for each thread that are read ahead.
const BLOCKS_AHEAD: usize = 4;
/// One thread reads for all, and keeps no more than these busy.
const MAX_THREADS: usize = 8;
const MAX_LINE: u64 = 1 << 24;
/// The record stands within this many lines of the start.
const MAX_HEADER_LINES: usize = 100_000;

struct Lines<'a> {
    path: &'a Path,
    reader: Box<dyn BufRead>,
    number: usize,
    line: String,
}

impl<'a> Lines<'a> {
    fn open(path: &'a Path) -> Result<Self> {
        let failed = |error| Error::Read(path.to_owned(), error);
        let mut file = BufReader::with_capacity(1 << 16, File::open(path).map_err(failed)?);
        let is_gzip = file.fill_buf().map_err(failed)?.starts_with(&[0x1f, 0x8b]);
        let reader: Box<dyn BufRead> = if is_gzip {
            Box::new(BufReader::with_capacity(1 << 16, MultiGzDecoder::new(file)))
        } else {
            Box::new(file)
        };
        Ok(Self {
            path,
            reader,
            number: 0,
            line: String::new(),
        })
    }

    fn fail(&self, message: impl std::fmt::Display) -> Error {
        invalid(At(self.path, self.number), message)
    }

    /// Reads the next line, without its end, unless the file is over.
    fn advance(&mut self) -> Result<bool> {
        self.line.clear();
        self.number += 1;
        let length = self
            .reader
            .by_ref()
            .take(MAX_LINE)
            .read_line(&mut self.line)
            .map_err(|error| self.fail(format!("the file is truncated or damaged: {error}")))?;
        if length as u64 == MAX_LINE || self.line.contains('\0') {
            return Err(self.fail("the file is damaged: this is no line of text"));
        }
        self.line.truncate(self.line.trim_end().len());
        Ok(length > 0)
    }
}

pub fn read_header(path: &Path, format: &dyn Format) -> Result<Header> {
    let mut lines = Lines::open(path)?;
    while lines.advance()? && lines.number < MAX_HEADER_LINES && !format.starts_event(&lines.line) {
        if format.marks_shower(&lines.line) {
            let text = "its events are showered; merge the Les Houches files and shower the result, or give Rivet all the files";
            return Err(invalid(path.display(), text));
        }
        if let Some(text) = format.read_record(&lines.line) {
            let damaged = |error| lines.fail(format!("the record is damaged: {error}"));
            let mut value: Value = serde_json::from_str(&text).map_err(damaged)?;
            check_format(path, &value, EVENTS_FORMAT)?;
            complete_record(&mut value);
            let mut header: Header = serde_json::from_value(value).map_err(damaged)?;
            restore_notes(&mut header.result);
            header.deviation = deviation_of(&header.result);
            return Ok(header);
        }
    }
    Err(invalid(
        path.display(),
        "it has no record of its run: it is truncated, or was not written by Weylamp",
    ))
}

/// Refuses files that are not independent runs of one set-up.
fn merge_headers(inputs: &[PathBuf], headers: &[Header]) -> Result<Header> {
    let files = || inputs.iter().map(PathBuf::as_path).zip(headers);
    let results: Vec<_> = files()
        .map(|(path, header)| (path, &header.result))
        .collect();
    let result = combine(&results)?;
    let first = &headers[0];
    let identity = |header: &Header| {
        let results = [&first.result, &header.result];
        let weights = weights_with_widths_of(&first.other_weights, &header.other_weights, results);
        json!({"weighted": header.weighted, "event_norm": header.normalisation, "weights": weights})
    };
    for (path, header) in files() {
        check_same(path, &identity(header), &identity(first))?;
    }
    let events = headers.iter().map(|header| header.events);
    let large_weights = headers.iter().map(|header| header.large_weight);
    // A record need not name all particles.
    let fullest = headers
        .iter()
        .max_by_key(|header| (header.long_lived.len(), header.particles.len()));
    let fullest = fullest.unwrap_or(first);
    Ok(Header {
        particles: fullest.particles.clone(),
        long_lived: fullest.long_lived.clone(),
        card: format!(
            "# This made the first of the merged files. The record lists all seeds and jobs.\n{}",
            first.card
        ),
        result,
        events: events.fold(0, u64::saturating_add),
        large_weight: large_weights.fold(0.0, f64::max),
        ..first.clone()
    })
}

pub struct Merged {
    pub result: CrossSection,
    pub events: u64,
    /// About what the next program will do with the file.
    pub warnings: Vec<String>,
}

/// Nothing is left behind if a file is refused.
pub fn merge_events(
    inputs: &[PathBuf],
    output: &Path,
    replace: bool,
    threads: usize,
) -> Result<Merged> {
    let Ending {
        format,
        usual: ending,
        ..
    } = by_ending(output)?;
    Writer::check_free(output, replace)?;
    let mut headers = Vec::new();
    for path in inputs {
        if by_ending(path)?.usual != ending {
            return Err(invalid(
                path.display(),
                format!("only {ending} files merge into a {ending} file"),
            ));
        }
        headers.push(read_header(path, format)?);
    }
    let header = merge_headers(inputs, &headers)?;
    let threads = threads.min(MAX_THREADS);
    let writer = Writer::open(output, threads, replace, &Written::default())?;
    let mut merger = Merger {
        format,
        header,
        writer,
        threads,
    };
    let warnings = merger
        .write(inputs, &headers)
        .inspect_err(|_| merger.writer.sink.discard())?;
    let weights = merger.writer.weights(&merger.header);
    set_weights(&mut merger.header.result, weights);
    Ok(Merged {
        result: merger.header.result,
        events: merger.header.events,
        warnings,
    })
}

/// The lines of one event.
struct Passage {
    first_line: usize,
    text: String,
}

struct Merger {
    format: &'static dyn Format,
    header: Header,
    writer: Writer,
    threads: usize,
}

impl Merger {
    fn write(&mut self, inputs: &[PathBuf], headers: &[Header]) -> Result<Vec<String>> {
        self.writer.start(&self.header)?;
        for (path, header) in inputs.iter().zip(headers) {
            self.add_file(path, header)?;
        }
        self.writer.finish(&self.header)
    }

    fn add_file(&mut self, path: &Path, part: &Header) -> Result<()> {
        let promised = part.events;
        let mut lines = Lines::open(path)?;
        let mut passages: Vec<Passage> = Vec::new();
        let mut found = 0;
        let mut ended = false;
        // To the last byte, so that gzip checks its sum.
        while lines.advance()? {
            if ended && !lines.line.is_empty() {
                return Err(lines.fail("there is more after the end of the events"));
            }
            ended |= lines.line == self.format.footer().trim_end();
            if ended {
                continue;
            }
            if self.format.starts_event(&lines.line) {
                if passages.len() == BLOCK * BLOCKS_AHEAD * self.threads {
                    self.add_events(path, &passages, part)?;
                    passages.clear();
                }
                passages.push(Passage {
                    first_line: lines.number,
                    text: String::new(),
                });
                found += 1;
            }
            if let Some(Passage { text, .. }) = passages.last_mut() {
                if text.len() as u64 > MAX_LINE {
                    return Err(lines.fail("the file is damaged: an event does not end"));
                }
                text.push_str(&lines.line);
                text.push('\n');
            }
        }
        if !ended || found != promised {
            let end = if ended { "" } else { ", and no closing line" };
            return Err(invalid(
                path.display(),
                format!("it is truncated or edited: it has {found} of its {promised} events{end}"),
            ));
        }
        self.add_events(path, &passages, part)
    }

    fn add_events(&mut self, path: &Path, passages: &[Passage], part: &Header) -> Result<()> {
        let Self {
            format,
            header,
            writer,
            threads,
        } = self;
        let (source, factor) = (
            part.result.sources[0],
            header.weight_unit() / part.weight_unit(),
        );
        let fits = |event: &Event| {
            event.particles.len() > 2
                && event.term < header.result.terms.len()
                && event.other_weights.len() == header.other_weights.len()
        };
        let read = |passage: &Passage| {
            let event = format.read_event(header, &passage.text).filter(fits);
            let mut event = event
                .ok_or_else(|| invalid(At(path, passage.first_line), "this event is damaged"))?;
            event.scale_weights(factor);
            if !header.long_lived.is_empty() {
                let job = Job::stream(source.job);
                let line = passage.first_line as u64;
                let mut stream = Stream::new(source.seed, Purpose::Decaying { job }, line);
                lifetime::draw(&header.long_lived, &mut event, &mut stream);
            }
            Ok(event)
        };
        let blocks: Vec<&[Passage]> = passages.chunks(BLOCK).collect();
        let convert = |(): &mut (), number: u64| -> Result<Block> {
            let events = blocks[number as usize].iter().map(read);
            Ok(Block::new(
                *format,
                header,
                &events.collect::<Result<Vec<_>>>()?,
            ))
        };
        parallel::in_order(
            &mut vec![(); *threads],
            0..blocks.len() as u64,
            convert,
            |block| {
                writer.append(header, &block?);
                if writer.sink.is_full() {
                    writer.sink.cut()?;
                }
                Ok(ControlFlow::Continue(()))
            },
        )
    }
}
