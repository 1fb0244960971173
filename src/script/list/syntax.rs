//! The grammar of a list, which is a small part of Python's.
//!
//! ```text
//! choice     = logic ["if" logic "else" choice]
//! logic      = operand {operator operand}, by the precedence of OPERATORS
//! operand    = ("-" | "+" | "not") operand | primary {"[" choice "]"}
//! primary    = number | name | name "(" items ")" | "(" items ")" | "[" items "]"
//! items      = choice {"for" name "in" logic | "if" logic} | [choice {"," choice} [","]]
//! ```

use crate::options::table::Parsed;

const MAX_NESTING: usize = 100;
/// From the loosest to the tightest. Of two that start alike, the longer is found first.
const OPERATORS: [&[&str]; 6] = [
    &["or"],
    &["and"],
    &["==", "!=", "<=", ">=", "<", ">"],
    &["+", "-"],
    &["*", "//", "/", "%"],
    &["**"],
];
const COMPARISON: usize = 2;
const POWER: usize = 5;

pub enum Node {
    Number(f64),
    Name(String),
    List(Vec<Node>),
    Call(String, Vec<Node>),
    Binary(&'static str, Box<[Node; 2]>),
    Item(Box<[Node; 2]>),
    /// The condition, the value if it holds, and the value if not.
    Choice(Box<[Node; 3]>),
    Comprehension(Box<Node>, Vec<Clause>),
}

pub enum Clause {
    For(String, Node),
    If(Node),
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

fn is_in_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || "_.".contains(letter)
}

pub fn parse(text: &str) -> Parsed<Node> {
    let mut parser = Parser {
        rest: text.trim(),
        depth: 0,
    };
    let node = parser.group()?;
    match parser.rest {
        "" => Ok(node),
        _ => Err(parser.expected("its end")),
    }
}

impl<'a> Parser<'a> {
    fn expected(&self, what: &str) -> String {
        match String::from_iter(self.rest.chars().take(20)).as_str() {
            "" => format!("expected {what} at the end"),
            next => format!("expected {what} before `{next}`"),
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn eat(&mut self, token: &str) -> bool {
        let goes_on = |after: &str| match token {
            "*" => after.starts_with('*'),
            _ => token.ends_with(is_in_name) && after.starts_with(is_in_name),
        };
        let found = self
            .rest
            .strip_prefix(token)
            .is_some_and(|after| !goes_on(after));
        self.take(if found { token.len() } else { 0 });
        found
    }

    fn expect(&mut self, token: &str) -> Parsed<()> {
        match self.eat(token) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{token}`"))),
        }
    }

    /// One step further from the root of the tree.
    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        match self.depth > MAX_NESTING {
            true => Err(format!("it is nested more than {MAX_NESTING} deep")),
            false => Ok(()),
        }
    }

    fn choice(&mut self) -> Parsed<Node> {
        let depth = self.depth;
        self.descend()?;
        let mut node = self.logic(0)?;
        if self.eat("if") {
            let condition = self.logic(0)?;
            self.expect("else")?;
            node = Node::Choice([condition, node, self.choice()?].into());
        }
        self.depth = depth;
        Ok(node)
    }

    /// With the operators from this level on.
    fn logic(&mut self, least: usize) -> Parsed<Node> {
        let depth = self.depth;
        self.descend()?;
        let (mut node, mut last) = (self.operand()?, None);
        while let Some((level, operator)) = self.operator(least) {
            if level == COMPARISON && last == Some(level) {
                return Err("join two comparisons with `and`".into());
            }
            self.descend()?;
            let right = self.logic((level + 1).min(POWER))?;
            (node, last) = (Node::Binary(operator, [node, right].into()), Some(level));
        }
        self.depth = depth;
        Ok(node)
    }

    fn operator(&mut self, least: usize) -> Option<(usize, &'static str)> {
        let levels = OPERATORS.into_iter().enumerate().skip(least);
        let mut all = levels.flat_map(|(level, own)| own.iter().map(move |own| (level, *own)));
        all.find(|(_, operator)| self.eat(operator))
    }

    fn operand(&mut self) -> Parsed<Node> {
        for (prefix, operator, level) in [
            ("-", "-", POWER),
            ("+", "+", POWER),
            ("not", "==", COMPARISON),
        ] {
            if self.eat(prefix) {
                return Ok(Node::Binary(
                    operator,
                    [Node::Number(0.0), self.logic(level)?].into(),
                ));
            }
        }
        let mut node = self.primary()?;
        while self.eat("[") {
            self.descend()?;
            node = Node::Item([node, self.choice()?].into());
            self.expect("]")?;
        }
        Ok(node)
    }

    fn primary(&mut self) -> Parsed<Node> {
        if self.eat("(") {
            let node = self.group()?;
            return self.expect(")").map(|()| node);
        }
        if self.eat("[") {
            let node = self.items()?;
            return self.expect("]").map(|()| node);
        }
        if self
            .rest
            .starts_with(|letter: char| letter.is_ascii_digit() || letter == '.')
        {
            return self.number();
        }
        let name = self.name()?;
        if !self.eat("(") {
            return Ok(Node::Name(name));
        }
        let arguments = match self.items()? {
            Node::List(arguments) => arguments,
            comprehension => vec![comprehension],
        };
        self.expect(")").map(|()| Node::Call(name, arguments))
    }

    fn name(&mut self) -> Parsed<String> {
        match self
            .rest
            .find(|letter| !is_in_name(letter))
            .unwrap_or(self.rest.len())
        {
            0 => Err(self.expected("a number, a name or a bracket")),
            length => Ok(self.take(length).to_owned()),
        }
    }

    fn number(&mut self) -> Parsed<Node> {
        let mut previous = ' ';
        let ends = |letter: char| {
            let is_sign_of_exponent = "+-".contains(letter) && "eEdD".contains(previous);
            previous = letter;
            !(is_in_name(letter) || is_sign_of_exponent)
        };
        let length = self.rest.find(ends).unwrap_or(self.rest.len());
        crate::support::number(self.take(length)).map(Node::Number)
    }

    /// What stands between round brackets: one value, or a list if it has a comma.
    fn group(&mut self) -> Parsed<Node> {
        let start = self.rest;
        let node = self.items()?;
        let has_last_comma = start[..start.len() - self.rest.len()]
            .trim_end()
            .ends_with(',');
        Ok(match node {
            Node::List(mut items) if items.len() == 1 && !has_last_comma => items.remove(0),
            other => other,
        })
    }

    fn items(&mut self) -> Parsed<Node> {
        let mut items = Vec::new();
        while !self.rest.is_empty() && !self.rest.starts_with([')', ']']) {
            let item = self.choice()?;
            if items.is_empty() && self.eat("for") {
                return self.comprehension(item);
            }
            items.push(item);
            if !self.eat(",") {
                break;
            }
        }
        Ok(Node::List(items))
    }

    /// After its first `for`.
    fn comprehension(&mut self, item: Node) -> Parsed<Node> {
        let mut clauses = Vec::new();
        while clauses.is_empty() || self.eat("for") {
            let name = self.name()?;
            self.expect("in")?;
            self.descend()?;
            clauses.push(Clause::For(name, self.logic(0)?));
            while self.eat("if") {
                self.descend()?;
                clauses.push(Clause::If(self.logic(0)?));
            }
        }
        Ok(Node::Comprehension(item.into(), clauses))
    }
}
