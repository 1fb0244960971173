//! The objects that one file of a model declares, such as `Z = Particle(pdg_code = 23, …)`.

use super::folder::File;
use super::python::{self, Argument, Expression, Operator, Statement, Switches, Target};
use crate::errors::suggestion;
use amp_process::formula::{Binary, whole};
use num_complex::Complex64;
use rustc_hash::FxHashMap;

pub type Result<T> = std::result::Result<T, String>;

/// Of a string that is put together from others, in bytes.
const MAX_TEXT: usize = 1 << 20;
/// Of all the strings that names stand for.
const MAX_TEXTS: usize = 64 << 20;

/// A constructor, and its fields in the order of its arguments.
pub struct Class {
    pub name: &'static str,
    pub fields: &'static [&'static str],
}

pub struct Object<'a> {
    pub file: &'a File,
    pub line: usize,
    /// Each has its keyword.
    fields: Vec<Argument>,
}

/// What a name in a file stands for.
#[derive(Clone, Copy)]
pub struct Reference {
    pub position: usize,
    /// Whether it came from `.anti()`.
    pub is_anti: bool,
}

pub struct Objects<'a> {
    file: &'a File,
    pub all: Vec<Object<'a>>,
    names: FxHashMap<String, Reference>,
    /// The names that stand for strings and numbers.
    constants: FxHashMap<String, Expression>,
    /// The length of those strings, as often as each was used.
    copied: usize,
}

/// One field of an object, or a part of one.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub value: &'a Expression,
    name: &'a str,
    file: &'a File,
    line: usize,
}

/// The `b` of `a.b`, or a bare name. Which module `a` is follows from the field that it stands in.
pub fn last_name(expression: &Expression) -> Option<&str> {
    match expression {
        Expression::Name(name) | Expression::Attribute(_, name) => Some(name),
        _ => None,
    }
}

impl<'a> Objects<'a> {
    pub fn read(file: &'a File, class: &Class, switches: Switches) -> Result<Self> {
        let mut objects = Self {
            file,
            all: Vec::new(),
            names: FxHashMap::default(),
            constants: FxHashMap::default(),
            copied: 0,
        };
        let statements = python::statements(&file.text, switches);
        for statement in statements.map_err(|flaw| file.at(flaw.line, flaw.message))? {
            objects.take(statement, class)?;
        }
        Ok(objects)
    }

    fn take(
        &mut self,
        Statement {
            target,
            value,
            line,
        }: Statement,
        class: &Class,
    ) -> Result<()> {
        if let Target::Field { object, field } = target {
            return self.change(&object, field, value, line);
        }
        let meaning = match value {
            Expression::Call(callee, arguments) if last_name(&callee) == Some(class.name) => {
                Ok(self.declare(class, arguments, line)?)
            }
            other => self.existing(&other).ok_or(other),
        };
        match (target, meaning) {
            (Target::Name(name), Ok(reference)) => _ = self.names.insert(name, reference),
            (_, Ok(_)) => {}
            (_, Err(Expression::Call(callee, _))) => {
                let (name, own) = (last_name(&callee).unwrap_or("this"), class.name);
                let message = format!(
                    "a model is read and never run, and `{name}(…)` is no `{own}` that can be read"
                );
                return Err(self.file.at(line, message));
            }
            (Target::Name(name), Err(other)) => {
                if let Some(constant) = self.constant(&other) {
                    self.constants.insert(name, constant);
                }
            }
            (_, Err(Expression::Text(_))) => {}
            (_, Err(_)) => return Err(self.file.at(line, "expected an assignment")),
        }
        Ok(())
    }

    fn declare(
        &mut self,
        class: &Class,
        mut fields: Vec<Argument>,
        line: usize,
    ) -> Result<Reference> {
        let mut keywords: Vec<String> = Vec::new();
        for (position, field) in fields.iter_mut().enumerate() {
            let by_position = class.fields.get(position).map(|name| (*name).to_owned());
            let fail = |message: String| self.file.at(field.line, message);
            let keyword = field.keyword.take().or(by_position);
            let keyword = keyword.ok_or_else(|| fail("this argument needs a keyword".into()))?;
            if keywords.contains(&keyword) {
                return Err(fail(format!("`{keyword}` is given twice")));
            }
            keywords.push(keyword.clone());
            field.keyword = Some(keyword);
            self.fold(&mut field.value);
        }
        let file = self.file;
        self.all.push(Object { file, line, fields });
        Ok(Reference {
            position: self.all.len() - 1,
            is_anti: false,
        })
    }

    /// `object.field = value`
    fn change(
        &mut self,
        object: &str,
        field: String,
        mut value: Expression,
        line: usize,
    ) -> Result<()> {
        let unknown = || {
            self.file
                .at(line, format!("`{object}` is not declared above"))
        };
        let position = self.names.get(object).ok_or_else(unknown)?.position;
        self.fold(&mut value);
        let (keyword, fields) = (Some(field), &mut self.all[position].fields);
        fields.retain(|own| own.keyword != keyword);
        fields.push(Argument {
            keyword,
            value,
            line,
        });
        Ok(())
    }

    /// The object that `name` or `name.anti()` stands for.
    fn existing(&self, value: &Expression) -> Option<Reference> {
        let Expression::Call(callee, _) = value else {
            return self.names.get(last_name(value)?).copied();
        };
        match &**callee {
            Expression::Attribute(object, method) if method == "anti" => {
                let own = self.existing(object)?;
                let is_anti = !own.is_anti;
                Some(Reference { is_anti, ..own })
            }
            _ => None,
        }
    }

    fn fold(&mut self, value: &mut Expression) {
        if let Expression::List(items) = value {
            items.iter_mut().for_each(|item| self.fold(item));
        } else if !matches!(value, Expression::Text(_))
            && let Some(constant) = self.constant(value)
        {
            *value = constant;
        }
    }

    /// The string or the number that this comes to. As in Python 3, 2/3 is not zero.
    fn constant(&mut self, value: &Expression) -> Option<Expression> {
        use Expression::{Chain, Name, Negative, Number, Text};
        match value {
            Number(_) | Text(_) => Some(value.clone()),
            Name(name) if name == "True" || name == "False" => {
                Some(Number(f64::from(name == "True").into()))
            }
            Name(name) => {
                let constant = self.constants.get(name)?;
                if let Text(text) = constant {
                    self.copied += text.len();
                }
                (self.copied <= MAX_TEXTS).then(|| constant.clone())
            }
            Negative(inner) => match self.constant(inner)? {
                Number(number) => Some(Number(-number)),
                _ => None,
            },
            Chain(first, others) => {
                let start = self.constant(first)?;
                others.iter().try_fold(start, |so_far, (operator, next)| {
                    match (so_far, operator, self.constant(next)?) {
                        (Number(a), _, Number(b)) => {
                            Some(Number(operator.arithmetic()?.apply(a, b)))
                        }
                        (Text(a), Operator::Plus, Text(b)) if a.len() + b.len() <= MAX_TEXT => {
                            Some(Text(a + &b))
                        }
                        _ => None,
                    }
                })
            }
            _ => None,
        }
    }

    /// Whether the number or truth of this name is other than zero.
    pub fn switch(&self, name: &str) -> Option<bool> {
        match self.constants.get(name)? {
            Expression::Number(number) => Some(*number != Complex64::ZERO),
            _ => None,
        }
    }

    /// What a field of an object in another file refers to, such as `P.Z` or `C.GC_1`.
    pub fn find(&self, field: Field) -> Result<Reference> {
        self.existing(field.value).ok_or_else(|| {
            let file = self.file.path.file_name().unwrap_or_default().display();
            field.fail(match last_name(field.value) {
                Some(name) => {
                    let hint = suggestion(name, self.names.keys().map(String::as_str));
                    format!("{file} has no `{name}`{hint}")
                }
                None => format!("expected something that {file} declares"),
            })
        })
    }
}

impl Operator {
    pub fn arithmetic(self) -> Option<Binary> {
        match self {
            Self::Plus => Some(Binary::Add),
            Self::Minus => Some(Binary::Subtract),
            Self::Times => Some(Binary::Multiply),
            Self::Over => Some(Binary::Divide),
            Self::Power => Some(Binary::Power),
            _ => None,
        }
    }
}

impl Object<'_> {
    /// Nothing for `None` too.
    pub fn optional(&self, name: &str) -> Option<Field<'_>> {
        let is_named = |field: &&Argument| field.keyword.as_deref() == Some(name);
        let Argument {
            keyword,
            value,
            line,
        } = self.fields.iter().find(is_named)?;
        let is_none = matches!(value, Expression::Name(name) if name == "None");
        (!is_none).then_some(Field {
            value,
            name: keyword.as_deref()?,
            file: self.file,
            line: *line,
        })
    }

    pub fn field(&self, name: &str) -> Result<Field<'_>> {
        let missing = || self.file.at(self.line, format!("`{name}` is missing"));
        self.optional(name).ok_or_else(missing)
    }

    pub fn name(&self) -> Result<&str> {
        self.field("name")?.text()
    }
}

impl<'a> Field<'a> {
    pub fn fail(self, message: impl std::fmt::Display) -> String {
        self.file
            .at(self.line, format!("in `{}`: {message}", self.name))
    }

    fn part(self, value: &'a Expression) -> Self {
        Self { value, ..self }
    }

    pub fn text(self) -> Result<&'a str> {
        match self.value {
            Expression::Text(text) => Ok(text),
            _ => Err(self.fail("expected a string")),
        }
    }

    fn number(self) -> Option<Complex64> {
        match self.value {
            Expression::Number(number) => Some(*number).filter(|number| number.is_finite()),
            Expression::Negative(inner) => self.part(inner).number().map(|number| -number),
            // Some files quote their numbers.
            Expression::Text(text) => text
                .trim()
                .parse()
                .ok()
                .filter(|x: &f64| x.is_finite())
                .map(Into::into),
            _ => None,
        }
    }

    pub fn real(self) -> Result<f64> {
        let real = self.number().filter(|number| number.im == 0.0);
        real.map(|number| number.re)
            .ok_or_else(|| self.fail("expected a real number"))
    }

    pub fn integer(self) -> Result<i32> {
        self.number()
            .and_then(whole)
            .ok_or_else(|| self.fail("expected a whole number"))
    }

    /// A single value counts as a list of one, since `('z')` is written for `('z',)`.
    pub fn items(self) -> Vec<Self> {
        match self.value {
            Expression::List(items) => items.iter().map(|item| self.part(item)).collect(),
            _ => vec![self],
        }
    }

    pub fn pairs(self) -> Result<Vec<(Self, Self)>> {
        let Expression::Dictionary(pairs) = self.value else {
            return Err(self.fail("expected a dictionary"));
        };
        let pair = |(key, value): &'a (Expression, Expression)| (self.part(key), self.part(value));
        Ok(pairs.iter().map(pair).collect())
    }

    /// The formula in its string. A number will do too.
    pub fn formula(self) -> Result<Expression> {
        match self.value {
            Expression::Number(_) => Ok(self.value.clone()),
            _ => python::formula(self.text()?).map_err(|message| self.fail(message)),
        }
    }
}
