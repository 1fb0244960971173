//! The blocks of a file in the format of the SUSY Les Houches Accord, hep-ph/0311123.

/// A listed value counts as another one within this share, since cards have six or seven digits.
pub const ROUNDING: f64 = 1e-5;
/// The Goldstone bosons and ghosts of MadGraph's models. Unitary gauge has none.
pub const UNPHYSICAL: [i64; 7] = [82, 250, 251, 9000001, 9000002, 9000003, 9000004];

/// What is wrong, and in which line.
#[derive(Debug)]
pub struct Flaw {
    pub line: usize,
    pub message: String,
}

/// One line, in lower case and without its comment.
pub struct Row {
    pub words: Vec<String>,
    pub line: usize,
}

/// The line `BLOCK name ..` or `DECAY code width`, and those under it.
pub struct Block {
    pub head: Row,
    pub rows: Vec<Row>,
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
    matches!(row.words[0].as_str(), "block" | "decay")
}

pub fn recognise(text: &str) -> bool {
    rows(text).next().is_some_and(|row| {
        is_head(&row) && row.words.get(1).is_some_and(|name| !name.starts_with('='))
    })
}

pub fn blocks(text: &str) -> Result<Vec<Block>, Flaw> {
    let mut blocks: Vec<Block> = Vec::new();
    for row in rows(text) {
        let line = row.line;
        let fail = |message: String| Err(Flaw { line, message });
        match blocks.last_mut() {
            _ if is_head(&row) && row.words.len() < 2 => {
                return fail("expected a name or a code".into());
            }
            _ if is_head(&row) => blocks.push(Block {
                head: row,
                rows: Vec::new(),
            }),
            Some(block) if !row.words[0].starts_with(char::is_alphabetic) => block.rows.push(row),
            _ => {
                return fail(format!(
                    "expected BLOCK or DECAY, and not `{}`",
                    row.words[0]
                ));
            }
        }
    }
    Ok(blocks)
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

/// Blocks that hold no parameter, and may hold text.
const DESCRIPTIVE: [&str; 4] = ["qnumbers", "dcinfo", "spinfo", "modsel"];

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
    let value = match last.replace('d', "e").parse::<f64>() {
        Ok(number) if number.is_finite() => Value::Number(number),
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

/// All values of a card, whatever its model. Tables of branching ratios are not among them.
pub fn entries(text: &str) -> Result<Vec<Entry>, Flaw> {
    let mut entries = Vec::new();
    for Block { head, rows } in blocks(text)? {
        let name = head.words[1].as_str();
        if head.words[0] == "decay" {
            if head.words.len() != 3 {
                let (line, message) = (head.line, "expected a code and one value".into());
                return Err(Flaw { line, message });
            }
            entries.push(entry("decay", &head.words[1..], head.line)?);
        } else if !DESCRIPTIVE.contains(&name) {
            for row in &rows {
                entries.push(entry(name, &row.words, row.line)?);
            }
        }
    }
    let mut first_lines = std::collections::BTreeMap::new();
    for entry in &entries {
        if let Some(first) = first_lines.insert((&entry.block, &entry.codes), entry.line) {
            return Err(Flaw {
                line: entry.line,
                message: format!("this entry is already given in line {first}"),
            });
        }
    }
    Ok(entries)
}
