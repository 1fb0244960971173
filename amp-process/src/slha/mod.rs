//! The blocks of a file in the format of the SUSY Les Houches Accord, hep-ph/0311123.
//!
//! A spectrum calculator writes much that is no parameter, in rows of many shapes. So a card is first
//! split into blocks, and only a block that the model reads must hold codes and values.

mod first_accord;
mod reading;

use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// A listed value counts as another one within this share, since cards have six or seven digits.
pub const ROUNDING: f64 = 1e-5;
/// The Goldstone bosons and ghosts of MadGraph's models. Unitary gauge has none.
pub const UNPHYSICAL: [i64; 7] = [82, 250, 251, 9000001, 9000002, 9000003, 9000004];

/// The words that start a block. The last two start tables of results: widths at one loop, and cross sections.
const KEYWORDS: [&str; 4] = ["block", "decay", "decay1l", "xsection"];
/// How the names of blocks start that describe a model or its predictions, and hold no coupling.
#[rustfmt::skip]
const DESCRIPTIVE: [&str; 7] = [
    "qnumbers", "dcinfo", "spinfo", "modsel", "higgsbounds", "higgssignals", "higgscouplings",
];

/// What a card says to a model with certain external parameters.
#[derive(Default)]
pub struct Reading {
    /// Those of the blocks that the model reads, and of any other that looks like parameters.
    pub entries: Vec<Entry>,
    /// The titles of the other blocks.
    pub passed_over: Vec<String>,
    /// What was converted from the first accord, as `STAUMIX as SELMIX`.
    pub converted: Vec<String>,
}

/// What is wrong, and in which line.
#[derive(Debug)]
pub struct Flaw {
    pub line: usize,
    pub message: String,
}

/// One line, in lower case and without its comment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub words: Vec<String>,
    pub line: usize,
}

/// A line such as `BLOCK name ..` or `DECAY code width`, and those under it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Block {
    pub head: Row,
    pub rows: Vec<Row>,
}

/// A file of blocks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Card {
    pub path: PathBuf,
    pub blocks: Vec<Block>,
}

/// What a card gives for a parameter.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    /// A width that is left to the program.
    Auto,
}

/// One line of a block, or the head of a decay, whose block is then `decay`.
#[derive(Clone, Debug)]
pub struct Entry {
    pub block: String,
    pub codes: Vec<i64>,
    pub value: Value,
    pub line: usize,
}

fn rows(text: &str) -> impl Iterator<Item = Row> {
    let row = |(line, text): (usize, &str)| {
        let content = text.split('#').next().unwrap_or_default();
        Row {
            words: content.split_whitespace().map(str::to_lowercase).collect(),
            line,
        }
    };
    (1..)
        .zip(text.lines())
        .map(row)
        .filter(|row| !row.words.is_empty())
}

fn is_head(row: &Row) -> bool {
    KEYWORDS.contains(&row.words[0].as_str())
}

/// Fortran may write the exponent with a `d`.
fn number(word: &str) -> Option<f64> {
    word.replace('d', "e").parse().ok()
}

pub fn recognise(text: &str) -> bool {
    rows(text).next().is_some_and(|row| {
        is_head(&row) && row.words.get(1).is_some_and(|name| !name.starts_with('='))
    })
}

pub fn blocks(text: &str) -> Result<Vec<Block>, Flaw> {
    let mut blocks: Vec<Block> = Vec::new();
    for row in rows(text) {
        let (line, first) = (row.line, &row.words[0]);
        let fail = |message: String| Err(Flaw { line, message });
        // A calculator that fails writes `NaN`.
        let is_word = first.starts_with(char::is_alphabetic) && number(first).is_none();
        match blocks.last_mut() {
            _ if is_head(&row) && row.words.len() < 2 => {
                return fail("expected a name or a code".into());
            }
            _ if is_head(&row) => blocks.push(Block {
                head: row,
                rows: Vec::new(),
            }),
            Some(block) if !is_word => block.rows.push(row),
            _ => return fail(format!("expected BLOCK or DECAY, and not `{first}`")),
        }
    }
    Ok(blocks)
}

impl Block {
    /// The word after `BLOCK`, or else its keyword, such as `decay`.
    pub fn name(&self) -> &str {
        &self.head.words[usize::from(self.head.words[0] == "block")]
    }

    /// As a message names it.
    pub fn title(&self) -> String {
        let name = self.name().to_uppercase();
        match self.head.words[0].as_str() {
            "block" => format!("block {name}"),
            _ => name,
        }
    }

    /// Whether it holds no coupling of any model.
    pub fn is_descriptive(&self) -> bool {
        let name = self.name();
        KEYWORDS[2..].contains(&name) || DESCRIPTIVE.iter().any(|start| name.starts_with(start))
    }

    /// The renormalisation scale after `Q=`, in GeV.
    fn scale(&self) -> Option<f64> {
        number(self.head.words[2..].concat().strip_prefix("q=")?)
    }

    /// Its values. The branching ratios under a decay are not among them.
    pub fn entries(&self) -> Result<Vec<Entry>, Flaw> {
        let Row { words, line } = &self.head;
        if words[0] != "decay" {
            let entry = |row: &Row| entry(self.name(), &row.words, row.line);
            return self.rows.iter().map(entry).collect();
        }
        if words.len() != 3 {
            let (line, message) = (*line, "expected a code and one value".into());
            return Err(Flaw { line, message });
        }
        Ok(vec![entry("decay", &words[1..], *line)?])
    }
}

fn entry(block: &str, words: &[String], line: usize) -> Result<Entry, Flaw> {
    let fail = |message: String| Flaw { line, message };
    let Some((last, codes)) = words.split_last() else {
        return Err(fail("expected codes and a value".into()));
    };
    let code = |word: &String| {
        word.parse().map_err(|_| {
            fail(format!(
                "expected whole codes and one value, and `{word}` is no code"
            ))
        })
    };
    let value = match number(last) {
        Some(number) if number.is_finite() => Value::Number(number),
        _ if block == "decay" && last.starts_with("auto") => Value::Auto,
        _ => return Err(fail(format!("`{last}` is not a finite number"))),
    };
    Ok(Entry {
        block: block.to_owned(),
        codes: codes.iter().map(code).collect::<Result<_, _>>()?,
        value,
        line,
    })
}

/// The values of all blocks of one name. Refuses an entry that they give twice.
pub fn entries_of(blocks: &[Block], name: &str) -> Result<Vec<Entry>, Flaw> {
    let mut all = Vec::new();
    let mut firsts = std::collections::BTreeMap::new();
    for block in blocks.iter().filter(|block| block.name() == name) {
        for entry in block.entries()? {
            let place = (entry.line, block.scale());
            let Some((first, first_scale)) = firsts.insert(entry.codes.clone(), place) else {
                all.push(entry);
                continue;
            };
            let message = match first_scale.zip(block.scale()) {
                Some((earlier, later)) if earlier != later => format!(
                    "{} is given at two scales, Q = {earlier:e} GeV in line {first} and Q = {later:e} GeV here. \
                     The model reads it, and its couplings do not run: keep the one at the scale of the process",
                    block.title()
                ),
                _ => format!("this entry is already given in line {first}"),
            };
            let line = entry.line;
            return Err(Flaw { line, message });
        }
    }
    Ok(all)
}
