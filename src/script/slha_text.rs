//! The text of a parameter card, in which single values are found and replaced. All else in it stays as it is.

use std::ops::Range;

/// A block in lower case, and the codes in it. A width is in `decay`.
pub type Address = (String, Vec<i64>);

/// Where a parameter's value stands in the text.
pub struct Slot {
    pub address: Address,
    pub line: usize,
    pub range: Range<usize>,
}

pub fn slots(text: &str) -> Vec<Slot> {
    let (mut all, mut block, mut start) = (Vec::new(), None, 0);
    for (line, whole) in (1..).zip(text.split_inclusive('\n')) {
        let content = whole
            .split('#')
            .next()
            .unwrap_or_default()
            .trim_end()
            .to_ascii_lowercase();
        let at = content
            .find("scan")
            .or(content.rfind([' ', '\t']).map(|gap| gap + 1));
        let at = at.unwrap_or(0);
        let words = Vec::from_iter(content.split_whitespace());
        let (owner, codes) = match words[..] {
            ["block", name, ..] => {
                block = Some(name.to_owned());
                (None, 0)
            }
            ["decay", ..] => {
                block = None;
                (Some("decay".to_owned()), 1)
            }
            _ => (block.clone(), 0),
        };
        let codes = content[..at]
            .split_whitespace()
            .skip(codes)
            .map(|word| word.parse().ok());
        if let Some(address) = owner.zip(codes.collect()).filter(|_| !words.is_empty()) {
            let range = start + at..start + content.len();
            all.push(Slot {
                address,
                line,
                range,
            });
        }
        start += whole.len();
    }
    all
}

/// One line of a card, or two if it needs the head of its block.
pub fn entry((block, codes): &Address, value: &str, name: &str, previous: Option<&str>) -> String {
    let codes = String::from_iter(codes.iter().map(|code| format!(" {code:>4}")));
    match block.as_str() {
        "decay" => format!("DECAY{codes} {value} # {name}\n"),
        _ if previous == Some(block) => format!("{codes} {value} # {name}\n"),
        _ => format!("BLOCK {}\n{codes} {value} # {name}\n", block.to_uppercase()),
    }
}

/// A value that the card lacks is added at its end.
pub fn replace(text: &mut String, address: &Address, value: &str, name: &str) {
    match slots(text)
        .into_iter()
        .rfind(|slot| slot.address == *address)
    {
        Some(slot) => text.replace_range(slot.range, value),
        None => *text = format!("{}\n{}", text.trim_end(), entry(address, value, name, None)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_value_changes() {
        let mut text =
            "Block MASS # γ\n 6 scan:[1, 2] # MT\nDECAY 6 1.5\n 1.0 2 5 24\nblock a\n\t0.5"
                .to_owned();
        for (block, codes) in [
            ("mass", vec![6]),
            ("decay", vec![6]),
            ("a", vec![]),
            ("mass", vec![5]),
        ] {
            replace(&mut text, &(block.into(), codes), "7", "x");
        }
        let expected = "Block MASS # γ\n 6 7 # MT\nDECAY 6 7\n 1.0 2 5 24\nblock a\n\t7\nBLOCK MASS\n    5 7 # x\n";
        assert_eq!(text, expected);
    }
}
