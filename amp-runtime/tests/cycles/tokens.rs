//! Rust source as words, plain strings, `::` and single marks. Comments and other literal text go.

pub fn is_word(token: &str) -> bool {
    token.starts_with(is_letter)
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub fn tokens(mut source: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = source.chars().next() {
        if let Some(rest) = after_text(source) {
            tokens.extend((first == '"').then_some(&source[..source.len() - rest.len()]));
            source = rest;
            continue;
        }
        let length = match first {
            _ if source.starts_with("::") => 2,
            _ if is_letter(first) => source.find(|c| !is_letter(c)).unwrap_or(source.len()),
            _ => first.len_utf8(),
        };
        tokens.extend((!first.is_whitespace()).then_some(&source[..length]));
        source = &source[length..];
    }
    tokens
}

/// What follows the comment, string or character that the source starts with, if it does.
fn after_text(source: &str) -> Option<&str> {
    fn after<'a>(text: &'a str, end: &str) -> &'a str {
        text.split_once(end).map_or("", |(_, rest)| rest)
    }
    if let Some(raw) = source.strip_prefix('r').or(source.strip_prefix("br")) {
        let hashes = &raw[..raw.len() - raw.trim_start_matches('#').len()];
        let text = raw[hashes.len()..].strip_prefix('"')?;
        return Some(after(text, &format!("\"{hashes}")));
    }
    let mut letters = source.chars();
    match (letters.next()?, letters.next()?) {
        ('/', '/') => Some(after(source, "\n")),
        ('/', '*') => Some(after(source, "*/")),
        ('\'', '\\') => Some(after(&source[3..], "'")),
        // Else it is a lifetime.
        ('\'', _) => letters.as_str().strip_prefix('\''),
        ('"', mut letter) => {
            while letter != '"' {
                letter = letters.nth(usize::from(letter == '\\'))?;
            }
            Some(letters.as_str())
        }
        _ => None,
    }
}
