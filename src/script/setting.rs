//! The words of a `set` at the prompt for cards.

use super::text::{Command, first_word};

/// `set [CARD] WORDS [=] VALUE`
pub struct Setting {
    /// In lower case.
    pub card: Option<String>,
    pub words: Vec<String>,
    pub value: String,
}

/// The card, if one is named, and what follows it.
fn without_card(command: &Command) -> (Option<String>, &str) {
    let (first, rest) = first_word(command.rest());
    let first = first.to_lowercase();
    match first.ends_with("_card") {
        true => (Some(first), rest),
        false => (None, command.rest()),
    }
}

fn is_gap(letter: char) -> bool {
    letter.is_whitespace() || letter == '='
}

impl Setting {
    /// With one word for the key, and all the rest for the value.
    pub fn of_key(command: &Command) -> Self {
        let (card, text) = without_card(command);
        let (key, value) = text.split_once(is_gap).unwrap_or((text, ""));
        Self {
            card,
            words: vec![key.into()],
            value: value.trim_start_matches(is_gap).into(),
        }
    }

    /// With a block and codes or a name, and then one word or a scan for the value.
    pub fn of_parameter(command: &Command) -> Self {
        let (card, text) = without_card(command);
        let starts = Vec::from_iter(text.match_indices(is_gap).map(|(at, gap)| at + gap.len()));
        let is_scan = |at: &&usize| {
            text[**at..]
                .get(..4)
                .is_some_and(|word| word.eq_ignore_ascii_case("scan"))
        };
        let at = *starts
            .iter()
            .find(is_scan)
            .or(starts.last())
            .unwrap_or(&text.len());
        let words = text[..at].split(is_gap).filter(|word| !word.is_empty());
        Self {
            card,
            words: words.map(String::from).collect(),
            value: text[at..].into(),
        }
    }
}
