//! The statements of a file that bear on its model.
//!
//! Imports and definitions of functions and classes are passed over. Of `try` the body counts, and
//! the handlers do not. Loops and branches could change the model only by running, and are refused.

use super::expression::{Expression, Parser};
use super::token::{Kind, LogicalLine, Scanner, Token};
use super::{Flaw, Result};

pub enum Target {
    Nothing,
    /// `name = …`
    Name(String),
    /// `object.field = …`
    Field {
        object: String,
        field: String,
    },
}

pub struct Statement {
    pub target: Target,
    pub value: Expression,
    pub line: usize,
}

/// The tokens after the colon of `try:` or the like.
fn body<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let colon = tokens
        .iter()
        .position(|token| token.kind == Kind::Sign(":"));
    colon.map_or(&[], |at| &tokens[at + 1..])
}

fn is_main_guard(tokens: &[Token]) -> bool {
    let has = |kind: Kind| tokens.iter().any(|token| token.kind == kind);
    has(Kind::Name("__name__")) && has(Kind::Sign("==")) && has(Kind::Text("__main__".into()))
}

pub fn statements(text: &str) -> Result<Vec<Statement>> {
    let (mut scanner, mut all) = (Scanner::new(text), Vec::new());
    // Lines that are indented further than this belong to a block that is passed over.
    let mut skipped_from = None;
    while let Some(LogicalLine { indent, tokens }) = scanner.next_line()? {
        if skipped_from.is_some_and(|outer| indent > outer) {
            continue;
        }
        skipped_from = None;
        let simple = match tokens[0].kind {
            Kind::Name("def" | "class" | "except") | Kind::Sign("@") => None,
            Kind::Name("if") if is_main_guard(&tokens) => None,
            Kind::Name("try" | "else" | "finally") => Some(body(&tokens)),
            _ => Some(&tokens[..]),
        };
        let Some(simple) = simple else {
            skipped_from = Some(indent);
            continue;
        };
        for part in simple.split(|token| token.kind == Kind::Sign(";")) {
            all.extend(statement(part)?);
        }
    }
    Ok(all)
}

fn statement(tokens: &[Token]) -> Result<Option<Statement>> {
    use Kind::{Name, Sign};
    let Some(line) = tokens.first().map(|token| token.line) else {
        return Ok(None);
    };
    let head: Vec<&Kind> = tokens.iter().take(4).map(|token| &token.kind).collect();
    let (target, length) = match head[..] {
        [Name("import" | "from" | "pass" | "print"), ..] => return Ok(None),
        [
            Name(word @ ("if" | "for" | "while" | "with" | "del" | "exec")),
            ..,
        ] => {
            let message = format!(
                "`{word}` needs Python, and a model is read and never run; write out what it does"
            );
            return Err(Flaw { line, message });
        }
        [Name(name), Sign("="), ..] => (Target::Name((*name).to_owned()), 2),
        [Name(object), Sign("."), Name(field), Sign("=")] => {
            let (object, field) = ((*object).to_owned(), (*field).to_owned());
            (Target::Field { object, field }, 4)
        }
        _ => (Target::Nothing, 0),
    };
    Ok(Some(Statement {
        target,
        value: Parser::new(&tokens[length..], line).whole()?,
        line,
    }))
}
