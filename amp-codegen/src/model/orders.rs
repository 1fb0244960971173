//! The coupling orders of a model, and the powers of them in a term.

use super::{Model, ParticleId};
use crate::errors::suggestion;
use crate::syntax::OrderBound;

/// Stands for the sum of all orders, each times its hierarchy.
const WEIGHTED: &str = "WEIGHTED";

#[derive(Clone)]
pub struct Order {
    pub name: String,
    pub hierarchy: i32,
    /// The highest power that any amplitude may have.
    pub cap: Option<i32>,
}

/// Pairs of an order, by its position in the model, and its power. They are sorted, with no zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Orders(Vec<(usize, i32)>);

impl Orders {
    pub fn new(mut powers: Vec<(usize, i32)>) -> Self {
        powers.retain(|(_, power)| *power != 0);
        powers.sort_unstable();
        Self(powers)
    }

    /// That of an order, by its position in the model.
    pub fn power(&self, order: usize) -> i32 {
        let found = self.0.iter().find(|(own, _)| *own == order);
        found.map_or(0, |(_, power)| *power)
    }

    /// Σ weight × power, with a weight for each order of the model.
    pub fn weighted(&self, weights: &[i32]) -> i32 {
        let term = |(order, power): &(usize, i32)| weights[*order] * power;
        self.0.iter().map(term).sum()
    }
}

impl Model {
    /// The weights that pick out the order of this name, in any letter case.
    pub fn order_weights(&self, name: &str) -> Result<Vec<i32>, String> {
        if name == WEIGHTED {
            return Ok(self.orders.iter().map(|order| order.hierarchy).collect());
        }
        let is_it = |order: &Order| i32::from(order.name.eq_ignore_ascii_case(name));
        let weights: Vec<i32> = self.orders.iter().map(is_it).collect();
        match weights.iter().sum() {
            0 => Err(self.unknown_order(name)),
            1 => Ok(weights),
            _ => Err(format!(
                "several orders of this model are `{name}` but for their letter case"
            )),
        }
    }

    /// A bound in the model's own orders. Unless it has one of that name, `EW` and `QED` stand for each other,
    /// and `aEW` and `aS` count the powers of α and α_s in the square.
    pub fn unaliased(&self, bound: &OrderBound) -> OrderBound {
        let is_known = |name: &&str| self.order_weights(name).is_ok();
        let electroweak = ["QED", "EW"].into_iter().find(is_known);
        let (order, power) = match bound.order.as_str() {
            name if is_known(&name) => (None, 1),
            "QED" | "EW" => (electroweak, 1),
            "AEW" if !bound.is_squared => (electroweak, 2),
            "AS" if !bound.is_squared => (Some("QCD").filter(is_known), 2),
            _ => (None, 1),
        };
        order.map_or(bound.clone(), |order| OrderBound {
            order: order.into(),
            is_squared: bound.is_squared || power == 2,
            least: bound.least.map(|least| power * least),
            most: bound.most.map(|most| power * most),
        })
    }

    /// The order whose lowest power a line with no bound gets. The vertices that a built-in model adds have
    /// no hierarchy. Among the others QED + QCD is fixed, so the lowest `QED` is the lowest `WEIGHTED`.
    pub fn sought_order(&self) -> &'static str {
        if self.ufo.is_some() { WEIGHTED } else { "QED" }
    }

    /// The least that a vertex of this particle is taken to add to that order.
    pub fn least_sought_power(&self, particle: ParticleId) -> Option<i32> {
        if self.ufo.is_some() {
            return self.hierarchy_of(particle);
        }
        let has_gluon = |vertex: &&Vec<ParticleId>| vertex.iter().any(|id| self[*id].colour == 8);
        let mut strong = self.vertices.keys().filter(has_gluon);
        let is_strong = strong.any(|vertex| vertex.contains(&particle));
        Some((self[particle].is_standard() && !is_strong).into())
    }

    /// The least hierarchy in which a particle interacts. A term has the highest of its orders.
    fn hierarchy_of(&self, particle: ParticleId) -> Option<i32> {
        let least = self.orders.iter().map(|order| order.hierarchy).min();
        let of_term = |orders: &Orders| {
            let hierarchies = orders
                .0
                .iter()
                .map(|(order, _)| self.orders[*order].hierarchy);
            hierarchies.max().or(least)
        };
        let own = self
            .vertices
            .iter()
            .filter(|(particles, _)| particles.contains(&particle));
        let terms = own.flat_map(|(_, vertex)| &vertex.terms);
        terms.filter_map(|term| of_term(&term.orders)).min()
    }

    fn unknown_order(&self, name: &str) -> String {
        const LISTED: usize = 8;
        let mut known: Vec<String> = self
            .orders
            .iter()
            .map(|order| order.name.to_uppercase())
            .collect();
        known.push(WEIGHTED.into());
        let hint = if known.len() > LISTED {
            suggestion(name, known.iter().map(String::as_str))
        } else {
            format!("; the orders are {}", known.join(", "))
        };
        format!("unknown coupling order `{name}`{hint}")
    }
}
