//! The options of a command.

use crate::Result;
use crate::script::text::Command;

/// The value of `--NAME=VALUE`, `--NAME VALUE` or `-N VALUE`, which leaves the words.
pub fn take_option(words: &mut Vec<String>, names: &[&str]) -> Option<String> {
    let at = words
        .iter()
        .position(|word| names.contains(&word.split('=').next().unwrap_or_default()))?;
    match words.remove(at).split_once('=') {
        Some((_, value)) => Some(value.into()),
        None => Some(if at < words.len() {
            words.remove(at)
        } else {
            String::new()
        }),
    }
}

pub fn take_flag(words: &mut Vec<String>, names: &[&str]) -> bool {
    words
        .extract_if(.., |word| names.contains(&word.as_str()))
        .count()
        > 0
}

/// Refuses what is left of the words, but for so many names.
pub fn check_rest(words: &[String], names: usize, command: &Command) -> Result<()> {
    match words
        .iter()
        .enumerate()
        .find(|(at, word)| *at >= names || word.starts_with('-'))
    {
        Some((_, word)) => {
            Err(command.refusal(format!("`{}` takes no `{word}` here", command.verb())))
        }
        None => Ok(()),
    }
}
