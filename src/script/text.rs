//! A command file as the commands in it, each with its place.

use crate::support::{At, Message, SMALL_FILE, invalid, read_text};
use crate::{Error, Result};
use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// A line of a file, counted from one.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub file: Arc<Path>,
    pub line: usize,
}

impl Place {
    pub fn refusal(&self, message: impl Into<Message>) -> Error {
        invalid(self.to_string(), message)
    }

    /// The same error, as that of this line.
    pub fn blame(&self, error: Error) -> Error {
        match error.is_bad_input() {
            true => self.refusal(error.to_message()),
            false => error,
        }
    }

    /// The folder of its file.
    pub fn home(&self) -> &Path {
        self.file.parent().unwrap_or(Path::new(""))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        At(&self.file, self.line).fmt(f)
    }
}

/// One command. It is not empty, and has no comment.
#[derive(Clone, Debug)]
pub struct Command {
    pub place: Place,
    pub text: String,
}

impl Command {
    /// Its first word, in lower case.
    pub fn verb(&self) -> String {
        first_word(&self.text).0.to_lowercase()
    }

    /// All after the first word.
    pub fn rest(&self) -> &str {
        first_word(&self.text).1
    }

    /// The words of that. Quotes hold a word with spaces together.
    pub fn arguments(&self) -> Vec<String> {
        let (mut words, mut quote) = (vec![String::new()], None);
        for letter in self.rest().chars() {
            match (letter, quote) {
                ('"' | '\'', None) => quote = Some(letter),
                _ if quote == Some(letter) => quote = None,
                (_, None) if letter.is_whitespace() => words.push(String::new()),
                _ => words
                    .last_mut()
                    .into_iter()
                    .for_each(|word| word.push(letter)),
            }
        }
        words.retain(|word| !word.is_empty());
        words
    }

    pub fn refusal(&self, message: impl Into<Message>) -> Error {
        self.place.refusal(message)
    }
}

/// The first word, and what follows it.
pub fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim();
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}

/// A `\` at the end of a line continues it, a `#` starts a comment, and a `;` ends a command.
pub fn commands(file: &Path, text: &str) -> Vec<Command> {
    let file: Arc<Path> = file.into();
    let (mut all, mut lines) = (Vec::new(), (1..).zip(text.lines()));
    while let Some((line, first)) = lines.next() {
        let mut whole = first.trim().to_owned();
        while !whole.contains('#') && whole.ends_with('\\') {
            whole.pop();
            whole += lines.next().map_or("", |(_, next)| next.trim_end());
        }
        let content = whole.split('#').next().unwrap_or_default();
        let is_escape = content.starts_with('!');
        let parts = content.split(|letter| letter == ';' && !is_escape);
        let parts = parts.map(str::trim).filter(|part| !part.is_empty());
        all.extend(parts.map(|part| Command {
            place: Place {
                file: file.clone(),
                line,
            },
            text: part.to_owned(),
        }));
    }
    all
}

pub fn read(file: &Path) -> Result<String> {
    read_text(file, SMALL_FILE)
}

/// Whether this is a script and no run card, whose first line is `key = value` or `[table]`.
pub fn is_script(file: &Path, text: &str) -> bool {
    let is_toml = file
        .extension()
        .is_some_and(|own| own.eq_ignore_ascii_case("toml"));
    let all = commands(file, text);
    let starts_as_card = |first: &Command| {
        let key = first.text.split_once('=').map(|(key, _)| key.trim());
        first.text.starts_with(['[', '"', '\''])
            || key.is_some_and(|key| !key.contains([' ', '\t']))
    };
    !is_toml && all.first().is_some_and(|first| !starts_as_card(first))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_joined_and_split() {
        let text =
            "# a \\\n  generate p p > \\\n t t~ # top\n\noutput; launch\n!a; b\nset x\\\ny\\";
        let found = commands(Path::new("s"), text);
        let found = Vec::from_iter(found.iter().map(|own| (own.place.line, &*own.text)));
        let expected = [
            (2, "generate p p >  t t~"),
            (5, "output"),
            (5, "launch"),
            (6, "!a; b"),
            (7, "set xy"),
        ];
        assert_eq!(found, expected);
    }

    #[test]
    fn a_card_is_no_script() {
        for (name, text, expected) in [
            ("a.txt", "# x\ngenerate p p > j j QED=0", true),
            ("a", "define p = g", true),
            ("a.txt", "# x\nprocess = 'ud_mu'", false),
            ("a.txt", "[set]\nmass.w=80", false),
            ("a.toml", "sqrt_s 200", false),
        ] {
            assert_eq!(is_script(Path::new(name), text), expected, "{text}");
        }
    }
}
