//! Python's expressions, with its order of operations.
//!
//! ```text
//! expression = or ["if" or "else" expression]
//! or, and    = chains of the next      not = "not" not | comparison
//! comparison, sum, product = chains    unary = ("-" | "+") unary | postfix ["**" unary]
//! postfix    = atom {"." name | "(" arguments ")" | "[" expression "]"}
//! ```

use super::token::{Kind, Scanner, Token};
use super::{Flaw, Result};
use num_complex::Complex64;

/// Of brackets, signs, powers and calls within each other. Whatever reads a tree recurses so deep.
pub const MAX_NESTING: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    Greater,
    AtMost,
    AtLeast,
    Plus,
    Minus,
    Times,
    Over,
    Power,
}

/// From the loosest to the tightest.
const LEVELS: [&[(&str, Operator)]; 5] = [
    &[("or", Operator::Or)],
    &[("and", Operator::And)],
    &[
        ("==", Operator::Equal),
        ("!=", Operator::Unequal),
        ("<", Operator::Less),
        (">", Operator::Greater),
        ("<=", Operator::AtMost),
        (">=", Operator::AtLeast),
    ],
    &[("+", Operator::Plus), ("-", Operator::Minus)],
    &[("*", Operator::Times), ("/", Operator::Over)],
];
const COMPARISONS: usize = 2;

#[derive(Clone, Debug, PartialEq)]
pub struct Argument {
    pub keyword: Option<String>,
    pub value: Expression,
    pub line: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    Number(Complex64),
    Text(String),
    Name(String),
    Attribute(Box<Self>, String),
    Call(Box<Self>, Vec<Argument>),
    Index(Box<Self>, Box<Self>),
    /// A list or a tuple.
    List(Vec<Self>),
    Dictionary(Vec<(Self, Self)>),
    Negative(Box<Self>),
    Not(Box<Self>),
    /// Operators of one level, from left to right. It is flat, as a sum may have thousands of terms.
    Chain(Box<Self>, Vec<(Operator, Self)>),
    Conditional {
        condition: Box<Self>,
        if_true: Box<Self>,
        if_false: Box<Self>,
    },
}

/// The formula in a string, which may run over several lines.
pub fn formula(text: &str) -> std::result::Result<Expression, String> {
    let read = || {
        let (mut scanner, mut tokens) = (Scanner::new(text), Vec::new());
        while let Some(line) = scanner.next_line()? {
            tokens.extend(line.tokens);
        }
        Parser::new(&tokens, 1).whole()
    };
    read().map_err(|flaw| flaw.message)
}

pub struct Parser<'t, 'a> {
    rest: &'t [Token<'a>],
    /// That of the last token taken.
    line: usize,
    depth: usize,
}

impl<'t, 'a> Parser<'t, 'a> {
    pub fn new(rest: &'t [Token<'a>], line: usize) -> Self {
        Self {
            rest,
            line,
            depth: 0,
        }
    }

    /// An expression with nothing after it.
    pub fn whole(mut self) -> Result<Expression> {
        let expression = self.expression()?;
        if self.rest.is_empty() {
            Ok(expression)
        } else {
            Err(self.expected("an operator or the end"))
        }
    }

    fn expected(&self, what: &str) -> Flaw {
        let (line, found) = match self.rest.first() {
            Some(token) => (token.line, token.kind.to_string()),
            None => (self.line, "the end".into()),
        };
        let message = format!("expected {what}, and found {found}");
        Flaw { line, message }
    }

    fn advance(&mut self) {
        self.line = self.rest[0].line;
        self.rest = &self.rest[1..];
    }

    /// Takes this sign or keyword, if it is next.
    fn eat(&mut self, text: &str) -> bool {
        let next = self.rest.first().map(|token| &token.kind);
        let found = matches!(next, Some(Kind::Sign(own) | Kind::Name(own)) if *own == text);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        let found = self.eat(text).then_some(());
        found.ok_or_else(|| self.expected(&format!("`{text}`")))
    }

    fn deepen(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            let (line, message) = (
                self.line,
                format!("this nests more than {MAX_NESTING} deep"),
            );
            return Err(Flaw { line, message });
        }
        Ok(())
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Result<Expression>) -> Result<Expression> {
        self.deepen()?;
        let inner = read(self)?;
        self.depth -= 1;
        Ok(inner)
    }

    fn expression(&mut self) -> Result<Expression> {
        let value = self.chain(0)?;
        if !self.eat("if") {
            return Ok(value);
        }
        let condition = self.chain(0)?.into();
        self.expect("else")?;
        Ok(Expression::Conditional {
            condition,
            if_true: value.into(),
            if_false: self.nested(Self::expression)?.into(),
        })
    }

    fn chain(&mut self, level: usize) -> Result<Expression> {
        let Some(operators) = LEVELS.get(level) else {
            return self.unary();
        };
        if level == COMPARISONS && self.eat("not") {
            return Ok(Expression::Not(self.nested(|own| own.chain(level))?.into()));
        }
        let (first, mut others) = (self.chain(level + 1)?, Vec::new());
        while let Some((_, operator)) = operators.iter().find(|(sign, _)| self.eat(sign)) {
            others.push((*operator, self.chain(level + 1)?));
        }
        Ok(if others.is_empty() {
            first
        } else {
            Expression::Chain(first.into(), others)
        })
    }

    fn unary(&mut self) -> Result<Expression> {
        if self.eat("-") {
            return Ok(Expression::Negative(self.nested(Self::unary)?.into()));
        }
        if self.eat("+") {
            return self.nested(Self::unary);
        }
        let base = self.postfix()?;
        if !self.eat("**") {
            return Ok(base);
        }
        let power = (Operator::Power, self.nested(Self::unary)?);
        Ok(Expression::Chain(base.into(), vec![power]))
    }

    fn postfix(&mut self) -> Result<Expression> {
        let (outer_depth, mut value) = (self.depth, self.atom()?);
        while let Some(sign) = [".", "(", "["].into_iter().find(|sign| self.eat(sign)) {
            self.deepen()?;
            let base = Box::new(value);
            value = match sign {
                "." => Expression::Attribute(base, self.name()?),
                "(" => Expression::Call(base, self.listed(")", Self::argument)?),
                _ => {
                    let index = self.expression()?;
                    self.expect("]")?;
                    Expression::Index(base, index.into())
                }
            };
        }
        self.depth = outer_depth;
        Ok(value)
    }

    fn name(&mut self) -> Result<String> {
        let Some(Kind::Name(name)) = self.rest.first().map(|token| &token.kind) else {
            return Err(self.expected("a name"));
        };
        self.advance();
        Ok((*name).to_owned())
    }

    fn argument(&mut self) -> Result<Argument> {
        let line = self.rest.first().map_or(self.line, |token| token.line);
        let is_named = self.rest.get(1).map(|token| &token.kind) == Some(&Kind::Sign("="));
        let keyword = is_named.then(|| self.name()).transpose()?;
        self.eat("=");
        Ok(Argument {
            keyword,
            value: self.expression()?,
            line,
        })
    }

    /// Items between commas, up to the closing bracket.
    fn listed<T>(&mut self, close: &str, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if self.eat(close) {
                break;
            }
            if !self.eat(",") {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    fn pair(&mut self) -> Result<(Expression, Expression)> {
        let key = self.expression()?;
        self.expect(":")?;
        Ok((key, self.expression()?))
    }

    /// A tuple, or an expression in brackets.
    fn bracketed(&mut self) -> Result<Expression> {
        if self.eat(")") {
            return Ok(Expression::List(Vec::new()));
        }
        let first = self.expression()?;
        if !self.eat(",") {
            return self.expect(")").map(|()| first);
        }
        let mut items = vec![first];
        items.extend(self.listed(")", Self::expression)?);
        Ok(Expression::List(items))
    }

    fn atom(&mut self) -> Result<Expression> {
        if self.eat("(") {
            return self.nested(Self::bracketed);
        }
        if self.eat("[") {
            return self.nested(|own| own.listed("]", Self::expression).map(Expression::List));
        }
        if self.eat("{") {
            return self.nested(|own| own.listed("}", Self::pair).map(Expression::Dictionary));
        }
        match self.rest.first().map(|token| &token.kind) {
            Some(Kind::Name(_)) => self.name().map(Expression::Name),
            Some(Kind::Number(number)) => {
                self.advance();
                Ok(Expression::Number(*number))
            }
            Some(Kind::Text(_)) => {
                // Strings side by side are one.
                let mut whole = String::new();
                while let Some(Kind::Text(part)) = self.rest.first().map(|token| &token.kind) {
                    whole += part;
                    self.advance();
                }
                Ok(Expression::Text(whole))
            }
            _ => Err(self.expected("a value")),
        }
    }
}
