//! Splits Python text into logical lines of tokens. Brackets and backslashes join physical lines.

use super::{Flaw, Result};
use num_complex::Complex64;

/// The longer ones first.
const SIGNS: [&str; 33] = [
    "**", "==", "!=", "<=", ">=", "//", "+=", "-=", "*=", "/=", "(", ")", "[", "]", "{", "}", ",",
    ":", ".", "=", "+", "-", "*", "/", "<", ">", "%", ";", "@", "&", "|", "^", "~",
];

#[derive(Clone, Debug, PartialEq)]
pub enum Kind<'a> {
    Name(&'a str),
    Number(Complex64),
    Text(String),
    Sign(&'static str),
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind<'a>,
    pub line: usize,
}

/// It has at least one token.
pub struct LogicalLine<'a> {
    pub indent: usize,
    pub tokens: Vec<Token<'a>>,
}

pub struct Scanner<'a> {
    rest: &'a str,
    line: usize,
}

impl std::fmt::Display for Kind<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Name(text) | Self::Sign(text) => write!(f, "`{text}`"),
            Self::Number(_) => f.write_str("a number"),
            Self::Text(_) => f.write_str("a string"),
        }
    }
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            rest: text,
            line: 1,
        }
    }

    fn fail<T>(&self, message: impl Into<String>) -> Result<T> {
        Err(Flaw {
            line: self.line,
            message: message.into(),
        })
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(|c| !test(c)).unwrap_or(self.rest.len());
        let taken;
        (taken, self.rest) = self.rest.split_at(end);
        taken
    }

    fn eat(&mut self, text: &str) -> bool {
        let after = self.rest.strip_prefix(text);
        after.inspect(|after| self.rest = after).is_some()
    }

    fn eat_line_end(&mut self) -> bool {
        let found = self.eat("\n");
        self.line += usize::from(found);
        found
    }

    /// Passes spaces and a comment, and gives the width of the spaces.
    fn skip_blanks(&mut self) -> usize {
        const TAB: usize = 8;
        let blanks = self.take_while(|c| matches!(c, ' ' | '\t' | '\x0c'));
        if self.rest.starts_with('#') {
            self.take_while(|c| c != '\n');
        }
        blanks.chars().fold(0, |width, c| match c {
            '\t' => (width / TAB + 1) * TAB,
            _ => width + 1,
        })
    }

    /// Nothing at the end of the text.
    pub fn next_line(&mut self) -> Result<Option<LogicalLine<'a>>> {
        let mut indent = self.skip_blanks();
        while self.eat_line_end() {
            indent = self.skip_blanks();
        }
        let (mut tokens, mut open_brackets) = (Vec::new(), Vec::new());
        while !self.rest.is_empty() {
            let is_continued = self.eat("\\");
            if self.eat_line_end() {
                if !is_continued && open_brackets.is_empty() {
                    break;
                }
            } else if is_continued {
                return self.fail("a backslash stands only at the end of a line");
            } else {
                let (line, kind) = (self.line, self.token()?);
                match kind {
                    Kind::Sign("(" | "[" | "{") => open_brackets.push(line),
                    Kind::Sign(")" | "]" | "}") if open_brackets.pop().is_none() => {
                        return self.fail("this bracket closes nothing");
                    }
                    _ => {}
                }
                tokens.push(Token { kind, line });
            }
            self.skip_blanks();
        }
        if let Some(line) = open_brackets.pop() {
            let message = "a bracket that opens here is not closed".into();
            return Err(Flaw { line, message });
        }
        if tokens.is_empty() && !self.rest.is_empty() {
            return self.fail("a backslash joins nothing here");
        }
        Ok((!tokens.is_empty()).then_some(LogicalLine { indent, tokens }))
    }

    fn token(&mut self) -> Result<Kind<'a>> {
        let is_digit = |c: char| c.is_ascii_digit();
        let unsigned = self.rest.strip_prefix('.').unwrap_or(self.rest);
        if unsigned.starts_with(is_digit) {
            return self.number();
        }
        let name = self.take_while(|c| c.is_alphanumeric() || c == '_');
        let is_prefix = name.len() <= 2 && name.chars().all(|c| "rRuUbB".contains(c));
        if is_prefix && self.rest.starts_with(['\'', '"']) {
            return self.text(name);
        }
        if !name.is_empty() {
            return Ok(Kind::Name(name));
        }
        match SIGNS.into_iter().find(|sign| self.eat(sign)) {
            Some(sign) => Ok(Kind::Sign(sign)),
            None => {
                let letter = self.rest.chars().next().unwrap_or_default();
                self.fail(format!("unexpected character {letter:?}"))
            }
        }
    }

    fn number(&mut self) -> Result<Kind<'a>> {
        let (start, is_digit) = (self.rest, |c: char| c.is_ascii_digit());
        self.take_while(is_digit);
        if self.eat(".") {
            self.take_while(is_digit);
        }
        let exponent = self.rest.strip_prefix(['e', 'E']);
        let exponent = exponent.map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
        if let Some(digits) = exponent.filter(|rest| rest.starts_with(is_digit)) {
            self.rest = digits.trim_start_matches(is_digit);
        }
        let text = &start[..start.len() - self.rest.len()];
        let Some(size) = text.parse::<f64>().ok().filter(|size| size.is_finite()) else {
            return self.fail(format!("`{text}` is not a finite number"));
        };
        if self.eat("j") || self.eat("J") {
            return Ok(Kind::Number(Complex64::new(0.0, size)));
        }
        // Python 2 marks long integers.
        self.eat("L");
        Ok(Kind::Number(size.into()))
    }

    /// `prefix` stands before its quote.
    fn text(&mut self, prefix: &str) -> Result<Kind<'a>> {
        let is_raw = prefix.contains(['r', 'R']);
        let quotes = ["'''", "\"\"\"", "'", "\""];
        let quote = quotes.into_iter().find(|quote| self.eat(quote));
        let (quote, first_line) = (quote.unwrap_or_default(), self.line);
        let unclosed = || Flaw {
            line: first_line,
            message: "a string that opens here is not closed".into(),
        };
        let mut text = String::new();
        loop {
            text += self.take_while(|c| !matches!(c, '\'' | '"' | '\\' | '\n'));
            if self.eat(quote) {
                return Ok(Kind::Text(text));
            }
            let is_escaped = self.eat("\\");
            if self.eat_line_end() {
                match (is_escaped, quote.len()) {
                    (true, _) => {}
                    (false, 1) => return Err(unclosed()),
                    (false, _) => text.push('\n'),
                }
                continue;
            }
            let letter = self.rest.chars().next().ok_or_else(unclosed)?;
            self.rest = &self.rest[letter.len_utf8()..];
            match letter {
                _ if !is_escaped => text.push(letter),
                '\\' | '\'' | '"' if !is_raw => text.push(letter),
                'n' | 't' if !is_raw => text.push(' '),
                _ => text.extend(['\\', letter]),
            }
        }
    }
}
