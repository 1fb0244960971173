//! The blocks of a file in the format of the SUSY Les Houches Accord, hep-ph/0311123.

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
