//! LHAPDF's numbers. That of a member is the `SetIndex` of its set, plus its place there.

use crate::info::Info;
use crate::source::{Source, Text};
use std::ops::Range;
use std::path::PathBuf;

/// Those of the set whose central member is built in.
pub const OF_DEFAULT: Range<u32> = 247_000..247_101;

/// Those of a set's members. It has none if its `.info` file cannot be read.
pub fn of_set(source: &Source) -> Option<Range<u32>> {
    let info = Info::of_file(&source.info().ok()?).ok()?;
    let number = |key| info.needed(key).ok()?.integer(1..=i32::MAX).ok();
    let (first, members) = (number("SetIndex")? as u32, number("NumMembers")? as u32);
    Some(first..first + members)
}

/// The last set that starts at or before this number, by the files `pdfsets.index`: its first number, and its name.
pub fn indexed(number: u32, folders: &[PathBuf]) -> Option<(u32, String)> {
    let read = |folder: &PathBuf| Text::of_file(&folder.join("pdfsets.index")).ok();
    let files = Vec::from_iter(folders.iter().filter_map(read));
    let entry = |line: &str| {
        let mut words = line.split_whitespace();
        Some((words.next()?.parse().ok()?, words.next()?.to_owned()))
    };
    let entries = files
        .iter()
        .flat_map(|file| file.content.lines().filter_map(entry));
    entries.filter(|(first, _)| *first <= number).max()
}
