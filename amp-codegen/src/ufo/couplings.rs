//! `coupling_orders.py` and `couplings.py`.

use super::algebra::Algebra;
use super::objects::{Class, Field, Object, Objects, Result};
use super::restriction::Strength;
use crate::model::{Coupling, Order, Orders};

pub const ORDER: Class = Class {
    name: "CouplingOrder",
    fields: &["name", "expansion_order", "hierarchy"],
};
pub const COUPLING: Class = Class {
    name: "Coupling",
    fields: &["name", "value", "order"],
};

/// An `expansion_order` in this range caps its order.
const CAPS: std::ops::Range<i32> = 1..99;
/// Of a power and of a hierarchy, in size.
const MAX_POWER: i32 = 1000;

fn small(field: Field) -> Result<i32> {
    let number = Some(field.integer()?).filter(|number| number.abs() <= MAX_POWER);
    number.ok_or_else(|| field.fail(format!("it is limited to {MAX_POWER} in size")))
}

pub fn orders(objects: &Objects) -> Result<Vec<Order>> {
    let order = |object: &Object| {
        let cap = object
            .optional("expansion_order")
            .map(Field::integer)
            .transpose()?;
        Ok(Order {
            name: object.name()?.to_owned(),
            hierarchy: small(object.field("hierarchy")?)?,
            cap: cap.filter(|cap| CAPS.contains(cap)),
        })
    };
    objects.all.iter().map(order).collect()
}

/// An order that `known` lacks is added to it, with the hierarchy that MadGraph then takes.
fn powers(field: Field, known: &mut Vec<Order>) -> Result<Orders> {
    let mut powers = Vec::new();
    for (name, power) in field.pairs()? {
        let name = name.text()?.to_owned();
        let at = known
            .iter()
            .position(|order| order.name == name)
            .unwrap_or_else(|| {
                let hierarchy = if name == "QED" { 2 } else { 1 };
                known.push(Order {
                    name,
                    hierarchy,
                    cap: None,
                });
                known.len() - 1
            });
        powers.push((at, small(power)?));
    }
    Ok(Orders::new(powers))
}

/// By position in the file, those that are used. A Feynman rule has a factor i that ours lack.
pub fn strengths(
    objects: &Objects,
    is_used: &[bool],

    orders: &mut Vec<Order>,
    algebra: &mut Algebra,
) -> Result<Vec<Option<Strength>>> {
    let mut strength = |object: &Object| {
        let step = algebra.read(object.field("value")?)?.step;
        Ok::<_, String>(Strength {
            name: object.name()?.to_owned(),
            coupling: algebra.steps.coupling(step) / Coupling::I,
            orders: powers(object.field("order")?, orders)?,
            value: algebra.steps.value(step),
        })
    };
    let all = objects.all.iter().zip(is_used);
    let all = all.map(|(object, is_used)| is_used.then(|| strength(object)).transpose());
    all.collect()
}
