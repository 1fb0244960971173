//! Bounds on the powers of the couplings, in an amplitude or in its square.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OrderBound {
    /// In upper case. The model says which there are.
    pub order: String,
    pub is_squared: bool,
    pub least: Option<i32>,
    pub most: Option<i32>,
}

impl OrderBound {
    /// The relations of a process line, the longer ones first. As in MadGraph, `=` means `<=`.
    pub const RELATIONS: [&str; 6] = ["<=", ">=", "==", "=", "<", ">"];

    pub fn at_most(order: &str, power: i32) -> Self {
        Self {
            order: order.to_uppercase(),
            is_squared: false,
            least: None,
            most: Some(power),
        }
    }

    /// On the amplitude.
    pub fn new(order: &str, relation: &str, power: u16) -> Result<Self, String> {
        let power = i32::from(power);
        let (least, most) = match relation {
            "==" => (Some(power), Some(power)),
            ">=" => (Some(power), None),
            ">" => (Some(power + 1), None),
            "<" if power == 0 => return Err("no power is below 0".into()),
            "<" => (None, Some(power - 1)),
            _ => (None, Some(power)),
        };
        Ok(Self {
            order: order.to_uppercase(),
            is_squared: false,
            least,
            most,
        })
    }
}

impl fmt::Display for OrderBound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            self.order,
            if self.is_squared { "^2" } else { "" }
        )?;
        match (self.least, self.most) {
            (Some(_), Some(power)) => write!(f, "=={power}"),
            (Some(least), None) => write!(f, ">={least}"),
            (None, most) => write!(f, "<={}", most.unwrap_or(i32::MAX)),
        }
    }
}
