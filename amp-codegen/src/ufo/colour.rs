//! The colour tensor of a vertex as a sum of colour flows.
//!
//! With t = √2 T, a link (x, y) is the δ between the colour of x and the anticolour of y:
//!
//! - T(a, i, j) = (i, a)(a, j) / √2
//! - f(a, b, c) = -i [Tr(abc) - Tr(acb)] / √2 and d(a, b, c) = [Tr(abc) + Tr(acb)] / √2
//! - δ_ab = Tr(ab), where Tr(abc) = (a, b)(b, c)(c, a)
//! - K6(m, i, j) = (m, i)(m′, j) and T6(a, m, n) = √2 (m, a)(a, n)(m′, n′), where m and m′ are the two lines
//!   of a sextet, in either order
//! - Epsilon(i, j, k) is a junction
//! - a summed octet follows the Fierz identity, t^a_ij t^a_kl = δ_il δ_kj - δ_ij δ_kl / 3
//!
//! An internal octet is a U(3) double line plus a colourless state with -1/3 in its propagator. That
//! couples as t → 1, so each subset of the octets may be taken out of the links.

use super::python::Expression;
use super::tensor::{self, Index, Problem, Tensor, Tensors};
use crate::colour::{COLOURS, junctions};
use crate::model::{Coupling, Link, Links};
use amp_process::colour_lines;
use std::collections::BTreeMap;
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

#[rustfmt::skip]
const TENSORS: [&str; 9] = ["T", "f", "d", "Identity", "T6", "K6", "K6Bar", "Epsilon", "EpsilonBar"];
/// Of the factors in one product, each of which may double the number of flows twice.
const MAX_FACTORS: usize = 6;
/// Flows that cancel leave less than this.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy, PartialEq)]
struct Point {
    index: Index,
    /// Whether this is the second place of a summed octet, or the second line of a sextet.
    is_second: bool,
}

/// A link whose ends may be summed.
#[derive(Clone, Copy)]
struct Delta {
    from: Point,
    to: Point,
}

#[derive(Clone)]
struct Product {
    factor: Coupling,
    links: Vec<Delta>,
}

fn first(index: Index) -> Point {
    Point {
        index,
        is_second: false,
    }
}

fn second(index: Index) -> Point {
    Point {
        index,
        is_second: true,
    }
}

impl Product {
    /// Joins the link into a point with that out of it.
    fn splice(&mut self, point: Point) -> Result<(), Problem> {
        let into = self.links.iter().position(|link| link.to == point);
        let out = self.links.iter().position(|link| link.from == point);
        let (Some(into), Some(out)) = (into, out) else {
            return Err("a summed index does not join a colour to an anticolour".into());
        };
        if into == out {
            self.factor.number *= COLOURS;
        }
        self.links[into].to = self.links[out].to;
        self.links.swap_remove(out);
        Ok(())
    }

    /// The two ways to join the two places of a summed index, crossed and straight, each over its divisor.
    fn joined(self, index: Index, divisors: [f64; 2]) -> Result<[Self; 2], Problem> {
        let mut both = [self.clone(), self];
        for link in both[0]
            .links
            .iter_mut()
            .filter(|link| link.from.index == index)
        {
            link.from.is_second ^= true;
        }
        for (product, divisor) in both.iter_mut().zip(divisors) {
            product.factor.number /= divisor;
            product.splice(first(index))?;
            product.splice(second(index))?;
        }
        Ok(both)
    }

    /// Between slots and ports, once no index is summed.
    fn slots(&self) -> Links {
        let slots =
            |Delta { from, to }: &Delta| Link::new(from.index as usize - 1, to.index as usize - 1);
        self.links.iter().map(slots).collect()
    }

    /// As a sum in which no term has junctions of both kinds.
    fn reduced(self) -> impl Iterator<Item = Self> {
        let point = |end: usize| first(end as Index + 1);
        let delta = move |link: Link| Delta {
            from: point(link.colour),
            to: point(link.anticolour),
        };
        let terms = junctions::reduced(self.slots()).into_iter();
        terms.map(move |(factor, links)| Self {
            factor: Coupling {
                number: self.factor.number * factor,
                ..self.factor.clone()
            },
            links: links.into_iter().map(delta).collect(),
        })
    }
}

/// Turns the tensors of one term into links. `colours` are those of the slots.
struct Linker<'a> {
    colours: &'a [i32],
    /// The summed octets, as often as each has occurred.
    octets: Vec<Index>,
    triplets: Vec<Index>,
    sextets: Vec<Index>,
    junctions: usize,
}

impl Linker<'_> {
    fn slot_colour(&self, index: Index) -> Option<i32> {
        tensor::slot(index, self.colours.len()).map(|slot| self.colours[slot])
    }

    fn point(&mut self, index: Index, colour: i32) -> Result<Point, Problem> {
        if index >= 0 {
            return match self.slot_colour(index) {
                Some(own) if own == colour => Ok(first(index)),
                _ => Err(format!("index {index} is no particle with the colour {colour}").into()),
            };
        }
        let seen = match colour.abs() {
            8 => &mut self.octets,
            6 => &mut self.sextets,
            _ => &mut self.triplets,
        };
        let is_second = colour == 8 && seen.contains(&index);
        seen.push(index);
        Ok(Point { index, is_second })
    }

    /// The sum that one tensor is.
    fn products(&mut self, Tensor { name, indices }: &Tensor) -> Result<Vec<Product>, Problem> {
        let product = |factor: Coupling, links: &[(Point, Point)]| Product {
            factor,
            links: links.iter().map(|&(from, to)| Delta { from, to }).collect(),
        };
        let root = Coupling::from(FRAC_1_SQRT_2);
        Ok(match (name.as_str(), &indices[..]) {
            ("T", &[a, i, j]) => {
                let (a, i, j) = (self.point(a, 8)?, self.point(i, 3)?, self.point(j, -3)?);
                vec![product(root, &[(i, a), (a, j)])]
            }
            ("f" | "d", &[a, b, c]) => {
                let (a, b, c) = (self.point(a, 8)?, self.point(b, 8)?, self.point(c, 8)?);
                let (factor, sign) = if name == "f" {
                    (-Coupling::I * root, -1.0)
                } else {
                    (root, 1.0)
                };
                vec![
                    product(factor.clone(), &[(a, b), (b, c), (c, a)]),
                    product(factor * sign, &[(a, c), (c, b), (b, a)]),
                ]
            }
            ("Identity", &[a, b]) if self.slot_colour(a) == Some(8) => {
                let (a, b) = (self.point(a, 8)?, self.point(b, 8)?);
                vec![product(1.0.into(), &[(a, b), (b, a)])]
            }
            ("T6", &[a, m, n]) => {
                let (a, m, n) = (self.point(a, 8)?, self.point(m, 6)?, self.point(n, -6)?);
                vec![product(
                    SQRT_2.into(),
                    &[(m, a), (a, n), (second(m.index), second(n.index))],
                )]
            }
            ("K6", &[m, i, j]) => {
                let (m, i, j) = (self.point(m, 6)?, self.point(i, -3)?, self.point(j, -3)?);
                vec![product(1.0.into(), &[(m, i), (second(m.index), j)])]
            }
            ("K6Bar", &[m, i, j]) => {
                let (m, i, j) = (self.point(m, -6)?, self.point(i, 3)?, self.point(j, 3)?);
                vec![product(1.0.into(), &[(i, m), (j, second(m.index))])]
            }
            ("Epsilon" | "EpsilonBar", [_, _, _]) => {
                let mut links = Vec::new();
                for (at, index) in indices.iter().enumerate() {
                    let port = first(Link::port(self.junctions, at) as Index + 1);
                    links.push(match name.as_str() {
                        "Epsilon" => (self.point(*index, 3)?, port),
                        _ => (port, self.point(*index, -3)?),
                    });
                }
                self.junctions += 1;
                vec![product(1.0.into(), &links)]
            }
            ("Identity", &[m, n]) if self.slot_colour(m).map(i32::abs) == Some(6) => {
                let (m, n) = if self.slot_colour(m) == Some(-6) {
                    (n, m)
                } else {
                    (m, n)
                };
                let (m, n) = (self.point(m, 6)?, self.point(n, -6)?);
                vec![product(
                    1.0.into(),
                    &[(m, n), (second(m.index), second(n.index))],
                )]
            }
            ("Identity", &[i, j]) => {
                let (i, j) = if self.slot_colour(i) == Some(-3) {
                    (j, i)
                } else {
                    (i, j)
                };
                vec![product(
                    1.0.into(),
                    &[(self.point(i, 3)?, self.point(j, -3)?)],
                )]
            }
            _ => {
                return Err(format!(
                    "there is no colour tensor `{name}` of {} indices",
                    indices.len()
                )
                .into());
            }
        })
    }
}

/// Takes out each `Identity` with a summed index, by giving that index its other name.
fn without_summed_identities(mut tensors: Vec<Tensor>) -> Vec<Tensor> {
    let is_summed = |own: &Tensor| matches!(own.indices[..], [a, b] if own.name == "Identity" && a != b && a.min(b) < 0);
    while let Some(at) = tensors.iter().position(is_summed) {
        let indices = tensors.swap_remove(at).indices;
        let (summed, other) = (indices[0].min(indices[1]), indices[0].max(indices[1]));
        let all = tensors.iter_mut().flat_map(|own| &mut own.indices);
        all.filter(|index| **index == summed)
            .for_each(|index| *index = other);
    }
    tensors
}

/// With no summed index left.
fn contracted(term: Tensors, colours: &[i32]) -> Result<Vec<Product>, Problem> {
    if term.tensors.len() > MAX_FACTORS {
        return Err(Problem::Unsupported(format!(
            "a product of more than {MAX_FACTORS} colour tensors"
        )));
    }
    let mut linker = Linker {
        colours,
        octets: Vec::new(),
        triplets: Vec::new(),
        sextets: Vec::new(),
        junctions: 0,
    };
    let mut products = vec![Product {
        factor: term.factor,
        links: Vec::new(),
    }];
    for tensor in without_summed_identities(term.tensors) {
        let own = linker.products(&tensor)?;
        let pairs = products
            .iter()
            .flat_map(|a| own.iter().map(move |b| (a, b)));
        let times = |(a, b): (&Product, &Product)| Product {
            factor: a.factor.clone() * b.factor.clone(),
            links: [&a.links[..], &b.links].concat(),
        };
        products = pairs.map(times).collect();
    }
    for index in tensor::summed(linker.triplets)? {
        products
            .iter_mut()
            .try_for_each(|product| product.splice(first(index)))?;
    }
    // The first is the Fierz identity.
    for (indices, divisors) in [
        (linker.octets, [1.0, -COLOURS]),
        (linker.sextets, [2.0, 2.0]),
    ] {
        for index in tensor::summed(indices)? {
            let pairs = products
                .into_iter()
                .map(|product| product.joined(index, divisors));
            products = pairs.collect::<Result<Vec<_>, _>>()?.concat();
        }
    }
    Ok(products)
}

fn check_complete(product: &Product, colours: &[i32]) -> Result<(), Problem> {
    for (index, colour) in (1..).zip(colours) {
        let out = product
            .links
            .iter()
            .filter(|link| link.from.index == index)
            .count();
        let into = product
            .links
            .iter()
            .filter(|link| link.to.index == index)
            .count();
        if [out, into] != colour_lines(*colour) {
            return Err(
                format!("the colour of particle {index} must occur once in each term").into(),
            );
        }
    }
    Ok(())
}

/// The same with a set of octets taken out, each of which is then the colourless state.
fn with_abelian(
    mut product: Product,
    octets: impl Iterator<Item = Index>,
) -> Result<Product, Problem> {
    for octet in octets {
        product.splice(first(octet))?;
    }
    // Tr t passes on 1 through a double line. So does -3 through the colourless state.
    let traces = product
        .links
        .extract_if(.., |link| link.from == link.to)
        .count();
    product.factor.number *= (-COLOURS).powi(traces as i32);
    Ok(product)
}

/// The factor of each set of links between slots.
pub fn flows(formula: &Expression, colours: &[i32]) -> Result<Vec<(Coupling, Links)>, Problem> {
    let is_tensor = |name: &str| Ok(TENSORS.contains(&name).then_some(0..0));
    let octets: Vec<Index> = (1..)
        .zip(colours)
        .filter(|(_, own)| **own == 8)
        .map(|(at, _)| at)
        .collect();
    // By links, and by whether the factor is imaginary.
    let mut sums: BTreeMap<(Links, bool), f64> = BTreeMap::new();
    for term in tensor::expand(formula, &is_tensor, None)? {
        let products = contracted(term, colours)?;
        products
            .iter()
            .try_for_each(|product| check_complete(product, colours))?;
        for product in products.into_iter().flat_map(Product::reduced) {
            for subset in 0..1_u16 << octets.len() {
                let abelian = amp_process::members(subset).map(|k| octets[k]);
                let product = with_abelian(product.clone(), abelian)?;
                if let Some((sign, links)) = junctions::normal_form(product.slots()) {
                    *sums.entry((links, product.factor.imaginary)).or_default() +=
                        sign * product.factor.number;
                }
            }
        }
    }
    let flow = |((links, imaginary), number)| {
        (
            Coupling {
                number,
                imaginary,
                factors: Vec::new(),
            },
            links,
        )
    };
    Ok(sums
        .into_iter()
        .filter(|(_, number)| number.abs() > ROUNDING)
        .map(flow)
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ufo::python::formula;

    fn of(text: &str, colours: &[i32]) -> Vec<(i64, bool, Links)> {
        let all = flows(&formula(text).unwrap(), colours).unwrap().into_iter();
        all.map(|(factor, links)| {
            (
                (factor.number * 1e9).round() as i64,
                factor.imaginary,
                links,
            )
        })
        .collect()
    }

    #[test]
    fn sextets_and_epsilons_have_their_identities() {
        let sextets = [6, -6];
        assert_eq!(
            of("T6(-1,1,-2)*T6(-1,-2,2)", &sextets),
            of("10/3*Identity(1,2)", &sextets)
        );
        assert_eq!(
            of("K6(1,-1,-2)*K6Bar(2,-2,-1)", &sextets),
            of("Identity(2,1)", &sextets)
        );
        assert_eq!(
            of("Epsilon(1,-1,-2)*EpsilonBar(2,-1,-2)", &[3, -3]),
            of("2*Identity(1,2)", &[3, -3])
        );
        assert_eq!(
            of("Epsilon(1,2,3)", &[3; 3]),
            of("-Epsilon(2,1,3)", &[3; 3])
        );
        assert!(of("K6(1,-1,-2)*Epsilon(-1,-2,2)", &[6, 3]).is_empty());
    }

    #[test]
    fn casimirs_and_the_algebra_hold() {
        let (quarks, gluons) = ([-3, 3], [8, 8]);
        assert_eq!(
            of("T(-1,2,-2)*T(-1,-2,1)", &quarks),
            of("4/3*Identity(1,2)", &quarks)
        );
        assert_eq!(
            of("f(1,-1,-2)*f(2,-1,-2)", &gluons),
            of("3*Identity(1,2)", &gluons)
        );
        assert_eq!(
            of("d(1,-1,-2)*d(2,-1,-2)", &gluons),
            of("5/3*Identity(1,2)", &gluons)
        );
        assert_eq!(
            of("T(1,-1,-2)*T(2,-2,-1)", &gluons),
            of("Identity(1,-3)*Identity(-3,2)/2", &gluons)
        );
        let both = [8, 8, 3, -3];
        assert_eq!(
            of("T(1,3,-1)*T(2,-1,4) - T(2,3,-1)*T(1,-1,4)", &both),
            of("complex(0,1)*f(1,2,-1)*T(-1,3,4)", &both)
        );
    }
}
