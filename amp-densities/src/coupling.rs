//! The strong coupling of a member, as its `AlphaS_` entries give it.

use crate::axis::{Axis, Variable, fault_of_knots};
use crate::error::Result;
use crate::info::{Entry, Info};
use crate::running::{Equation, Flavours, GREATEST_COUPLING, MOST_LOOPS, expanded};
use libm::{log, pow};

/// The quarks as the keys name them, with the masses that LHAPDF assumes, in GeV.
const QUARKS: [(&str, f64); 6] = [
    ("Down", 0.005),
    ("Up", 0.002),
    ("Strange", 0.1),
    ("Charm", 1.29),
    ("Bottom", 4.19),
    ("Top", 172.9),
];
const Z_MASS: f64 = 91.1876;
/// In GeV. LHAPDF solves the equation up to here unless the set lists scales, and freezes α_s above.
const END_OF_SOLUTION: f64 = 1950.0;

#[derive(Clone, Debug)]
pub enum Coupling {
    /// No loop, so no running.
    Fixed(f64),
    /// Cubic in ln Q between its knots. Above them it is frozen, and below them a power of Q.
    Table { scales: Axis, values: Vec<f64> },
    Analytic {
        loops: usize,
        flavours: Flavours,
        /// Λ for each number of flavours, from none on.
        lambdas: Vec<f64>,
    },
}

/// `AlphaS_KEY`, or else `KEY`.
fn own_or_general<'a>(info: &'a Info, key: &str) -> Result<Option<&'a Entry>> {
    info.get(&format!("AlphaS_{key}"))?
        .map_or_else(|| info.get(key), |own| Ok(Some(own)))
}

fn flavours(info: &Info) -> Result<Flavours> {
    let most = own_or_general(info, "NumFlavors")?.map(|entry| entry.integer(0..=6));
    let most = most.transpose()?.map_or(QUARKS.len(), |most| most as usize);
    let scheme = own_or_general(info, "FlavorScheme")?;
    let is_fixed = scheme.map(|entry| entry.choice(&[("fixed", true), ("variable", false)]));
    let least = if is_fixed.transpose()? == Some(true) {
        most
    } else {
        0
    };
    let mut thresholds = Vec::new();
    for (quark, usual) in &QUARKS[least..most] {
        let threshold = own_or_general(info, &format!("Threshold{quark}"))?;
        let entry = threshold.or(own_or_general(info, &format!("M{quark}"))?);
        thresholds.push(entry.map_or(Ok(*usual), Entry::number)?);
    }
    thresholds.sort_by(f64::total_cmp);
    Ok(Flavours { least, thresholds })
}

/// LHAPDF counts the loops here, whereas `OrderQCD` is 0 at leading order.
fn loops(info: &Info) -> Result<usize> {
    Ok(info
        .needed("AlphaS_OrderQCD")?
        .integer(0..=MOST_LOOPS as i32)? as usize)
}

impl Coupling {
    pub fn new(info: &Info) -> Result<Self> {
        type Reader = fn(&Info) -> Result<Coupling>;
        let types: [(_, Reader); 3] = [
            ("ipol", Self::listed),
            ("analytic", Self::analytic),
            ("ode", Self::solved),
        ];
        info.needed("AlphaS_Type")?.choice(&types)?(info)
    }

    /// From scales with their α_s. One that stands twice is a threshold, which at an end of the table has only one side.
    pub fn table(knots: &[[f64; 2]]) -> std::result::Result<Self, String> {
        let (mut scales, mut values) = (Vec::new(), Vec::new());
        for subgrid in knots
            .chunk_by(|a, b| a[0] != b[0])
            .filter(|subgrid| subgrid.len() > 1)
        {
            let start = scales.len();
            scales.extend(subgrid.iter().map(|[scale, _]| *scale));
            values.extend(subgrid.iter().map(|[_, value]| *value));
            if let Some(fault) = fault_of_knots(&scales[start..]) {
                return Err(format!("the scales of α_s {fault}"));
            }
        }
        if scales.is_empty() {
            return Err("α_s needs at least two scales".into());
        }
        let scales = Axis::new(Variable::Logarithm, scales);
        Ok(Self::Table { scales, values })
    }

    fn listed(info: &Info) -> Result<Self> {
        let (of_scales, of_values) = (info.needed("AlphaS_Qs")?, info.needed("AlphaS_Vals")?);
        let (scales, values) = (of_scales.numbers()?, of_values.numbers()?);
        if scales.len() != values.len() {
            let (values, scales) = (values.len(), scales.len());
            return Err(of_values.fault(format!("there are {values} values for {scales} scales")));
        }
        if let Some(value) = values.iter().find(|value| **value <= 0.0) {
            return Err(of_values.fault(format!("α_s must be positive, and one value is {value}")));
        }
        let knots = scales.into_iter().zip(values).map(Into::into);
        Self::table(&Vec::from_iter(knots)).map_err(|fault| of_scales.fault(fault))
    }

    fn analytic(info: &Info) -> Result<Self> {
        let loops = loops(info)?;
        if loops == 0 {
            return Ok(Self::Fixed(info.needed("AlphaS_MZ")?.positive()?));
        }
        let mut given = Vec::new();
        for count in 3..=5 {
            let lambda = info.read(&format!("AlphaS_Lambda{count}"), Entry::positive)?;
            given.extend(lambda.map(|lambda| (count, lambda)));
        }
        if given.is_empty() {
            info.needed("AlphaS_Lambda5")?;
        }
        // Only the numbers of flavours that have a Λ are used, unless the number is fixed.
        let mut flavours = flavours(info)?;
        let (fewest, most) = (given[0], given[given.len() - 1]);
        if !flavours.thresholds.is_empty() {
            flavours.thresholds.truncate(most.0);
            flavours.least = fewest.0.min(flavours.thresholds.len());
            flavours.thresholds.drain(..flavours.least);
        }
        let lambda = |count| {
            given
                .iter()
                .rfind(|(n, _)| *n <= count)
                .unwrap_or(&fewest)
                .1
        };
        let lambdas = (0..=QUARKS.len()).map(lambda).collect();
        Ok(Self::Analytic {
            loops,
            flavours,
            lambdas,
        })
    }

    fn solved(info: &Info) -> Result<Self> {
        let (of_value, scale) = match info.get("AlphaS_Reference")? {
            Some(entry) => (entry, info.needed("AlphaS_MassReference")?.positive()?),
            None => (
                info.needed("AlphaS_MZ")?,
                info.read("MZ", Entry::positive)?.unwrap_or(Z_MASS),
            ),
        };
        let (value, loops, flavours) = (of_value.positive()?, loops(info)?, flavours(info)?);
        if value > GREATEST_COUPLING || !(0.5..1e6).contains(&scale) {
            return Err(of_value.fault(format!("α_s cannot run from {value} at {scale} GeV")));
        }
        if loops == 0 {
            return Ok(Self::Fixed(value));
        }
        let listed = info.read("AlphaS_Qs", Entry::numbers)?.unwrap_or_default();
        let end = listed.last().copied().unwrap_or(END_OF_SOLUTION);
        let table = Equation {
            loops,
            matching: loops,
            flavours,
        }
        .solve(scale, value, end);
        Self::table(&table).map_err(|fault| of_value.fault(fault))
    }

    #[inline(always)]
    pub fn at(&self, q: f64) -> f64 {
        match self {
            Self::Fixed(value) => *value,
            Self::Table { scales, values } if scales.covers(q) => {
                let (cell, t) = scales.locate(q);
                let ([a, b, c, d], weights) = (cell.knots, cell.cubic(t));
                weights[0] * values[a]
                    + weights[1] * values[b]
                    + weights[2] * values[c]
                    + weights[3] * values[d]
            }
            Self::Table { scales, values } if q > scales.range()[1] => values[values.len() - 1],
            Self::Table { scales, values } => {
                let knots = scales.knots();
                let power = log(values[1] / values[0]) / log(knots[1] / knots[0]);
                values[0] * pow(q / knots[0], power)
            }
            Self::Analytic {
                loops,
                flavours,
                lambdas,
            } => {
                let count = flavours.at(q);
                expanded(q, lambdas[count], count, *loops)
            }
        }
    }

    /// All that its values depend on.
    pub fn numbers(&self) -> Vec<f64> {
        match self {
            Self::Fixed(value) => vec![*value],
            Self::Table { scales, values } => [scales.knots(), values].concat(),
            Self::Analytic {
                loops,
                flavours,
                lambdas,
            } => [
                &[*loops as f64, flavours.least as f64][..],
                &flavours.thresholds,
                lambdas,
            ]
            .concat(),
        }
    }
}
