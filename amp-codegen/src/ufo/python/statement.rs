//! The statements of a file that bear on its model.
//!
//! Imports and definitions of functions and classes are passed over. Of `try` the body counts, and
//! the handlers do not. An `if` may test a switch. Loops and other tests could change the model only by
//! running, and are refused.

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

/// Whether a switch of this name is on, if there is one.
pub type Switches<'a> = &'a dyn Fn(&str) -> Option<bool>;

/// The fields that only loop amplitudes need.
const OF_LOOPS: [&str; 2] = ["counterterm", "loop_particles"];

fn needs_python(word: &str, line: usize) -> Flaw {
    let message = format!(
        "this `{word}` needs Python, and a model is read and never run; write out what it does"
    );
    Flaw { line, message }
}

/// Whether the test of `if [not] module.switch:` or of an `elif` holds.
fn holds(tokens: &[Token], switches: Switches) -> Result<bool> {
    fn truth(test: &Expression, switches: Switches) -> Option<bool> {
        match test {
            Expression::Not(inner) => truth(inner, switches).map(|inner| !inner),
            Expression::Attribute(_, name) | Expression::Name(name) => switches(name),
            _ => None,
        }
    }
    if is_main_guard(tokens) {
        return Ok(false);
    }
    let (line, mut parts) = (
        tokens[0].line,
        tokens[1..].split(|token| token.kind == Kind::Sign(":")),
    );
    let test = Parser::new(parts.next().unwrap_or_default(), line).whole();
    test.ok()
        .and_then(|test| truth(&test, switches))
        .ok_or_else(|| needs_python("if", line))
}

pub fn statements(text: &str, switches: Switches) -> Result<Vec<Statement>> {
    let (mut scanner, mut all) = (Scanner::new(text), Vec::new());
    // Lines that are indented further than this belong to a block that is passed over.
    let mut skipped_from = None;
    // The indents at which a branch was taken, so that a later `else` is not.
    let mut taken: Vec<usize> = Vec::new();
    while let Some(LogicalLine { indent, tokens }) = scanner.next_line()? {
        if skipped_from.is_some_and(|outer| indent > outer) {
            continue;
        }
        let is_settled = taken.contains(&indent);
        taken.retain(|outer| *outer < indent);
        let (simple, is_taken) = match tokens[0].kind {
            Kind::Name("def" | "class" | "except") | Kind::Sign("@") => (None, false),
            Kind::Name("elif" | "else") if is_settled => (None, true),
            Kind::Name("if" | "elif") => {
                let holds = holds(&tokens, switches)?;
                (holds.then(|| body(&tokens)), holds)
            }
            Kind::Name("try" | "else" | "finally") => (Some(body(&tokens)), false),
            _ => (Some(&tokens[..]), false),
        };
        taken.extend(is_taken.then_some(indent));
        skipped_from = simple.is_none().then_some(indent);
        for part in simple
            .unwrap_or_default()
            .split(|token| token.kind == Kind::Sign(";"))
        {
            all.extend(statement(part)?);
        }
    }
    Ok(all)
}

fn sets_field_of_loops(tokens: &[Token]) -> bool {
    let mut sides = tokens.split(|token| token.kind == Kind::Sign("="));
    matches!(sides.next(), Some([.., dot, Token { kind: Kind::Name(field), .. }])
        if dot.kind == Kind::Sign(".") && OF_LOOPS.contains(field))
}

fn statement(tokens: &[Token]) -> Result<Option<Statement>> {
    use Kind::{Name, Sign};
    let Some(line) = tokens.first().map(|token| token.line) else {
        return Ok(None);
    };
    let head: Vec<&Kind> = tokens.iter().take(4).map(|token| &token.kind).collect();
    let (target, length) = match head[..] {
        [Name("import" | "from" | "pass" | "print"), ..] => return Ok(None),
        [Name(word @ ("for" | "while" | "with" | "del" | "exec")), ..] => {
            return Err(needs_python(word, line));
        }
        _ if sets_field_of_loops(tokens) => return Ok(None),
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
