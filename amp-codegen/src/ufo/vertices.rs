//! `vertices.py`. A vertex is Σ colour_i · coupling_ij · Lorentz_j, with all its particles outgoing.

use super::algebra::Algebra;
use super::colour;
use super::lorentz::{Piece, pieces};
use super::objects::{Class, Field, Object, Objects, Result};
use super::particles::Particles;
use super::python::Expression;
use super::restriction::Strength;
use super::tensor::{Problem, Scalars};
use crate::diagrams::{Legs, MAX_PRODUCTS};
use crate::model::{Coupling, Links, Lorentz, Model, ParticleId, Spin, Term};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub const FORM_FACTOR: Class = Class {
    name: "FormFactor",
    fields: &["name", "type", "value"],
};

pub const VERTEX: Class = Class {
    name: "Vertex",
    fields: &["name", "particles", "color", "lorentz", "couplings"],
};

/// Of all vertices together. SMEFTsim with general flavour has a tenth of this.
const MAX_TERMS: usize = 2_000_000;

/// One entry of a vertex's `couplings`.
struct Summand<'a> {
    colour: Field<'a>,
    /// Positions in their files.
    lorentz: usize,
    coupling: usize,
}

/// A vertex among physical particles.
pub struct Written<'a> {
    object: &'a Object<'a>,
    particles: Vec<ParticleId>,
    summands: Vec<Summand<'a>>,
}

/// The files that a vertex refers to.
#[derive(Clone, Copy)]
pub struct Files<'a> {
    pub particles: &'a Objects<'a>,
    pub lorentz: &'a Objects<'a>,
    pub couplings: &'a Objects<'a>,
}

impl<'a> Written<'a> {
    /// Nothing if it has a ghost or a Goldstone boson, or if no diagram can hold it.
    pub fn read(
        object: &'a Object<'a>,
        files: Files,
        model: &Model,
        known: &Particles,
    ) -> Result<Option<Self>> {
        let listed = object.field("particles")?.items().into_iter();
        let ids = listed.map(|particle| Ok(known.id(model, files.particles.find(particle)?)));
        let Some(particles) = ids.collect::<Result<Option<Vec<ParticleId>>>>()? else {
            return Ok(None);
        };
        if particles.len() < 3 {
            let message = "a vertex has three particles or more; mixing must be diagonalised";
            return Err(object.field("particles")?.fail(message));
        }
        if particles.len() > MAX_PRODUCTS + 2 {
            return Ok(None);
        }
        let (colours, structures) = (
            object.field("color")?.items(),
            object.field("lorentz")?.items(),
        );
        let summand = |(key, coupling): (Field<'a>, Field<'a>)| {
            let [i, j] = key.items()[..] else {
                return Err(
                    key.fail("a key is the position of a colour and of a Lorentz structure")
                );
            };
            let pick = |list: &[Field<'a>], position: Field| {
                let found = usize::try_from(position.integer()?)
                    .ok()
                    .and_then(|at| list.get(at));
                found
                    .copied()
                    .ok_or_else(|| key.fail("a key points past the end of `color` or `lorentz`"))
            };
            Ok(Summand {
                colour: pick(&colours, i)?,
                lorentz: files.lorentz.find(pick(&structures, j)?)?.position,
                coupling: files.couplings.find(coupling)?.position,
            })
        };
        // A key may have a list of couplings, of different orders.
        let each =
            |(key, all): (Field<'a>, Field<'a>)| all.items().into_iter().map(move |one| (key, one));
        let summands = object
            .field("couplings")?
            .pairs()?
            .into_iter()
            .flat_map(each)
            .map(summand);
        Ok(Some(Self {
            object,
            particles,
            summands: summands.collect::<Result<_>>()?,
        }))
    }

    pub fn couplings(&self) -> impl Iterator<Item = usize> {
        self.summands.iter().map(|summand| summand.coupling)
    }
}

/// A colour flow with its factor.
type Flow = (Coupling, Links);

/// A structure, or the feature for which it is refused.
type Expanded<T> = std::result::Result<Rc<[T]>, String>;

fn expanded<T>(result: std::result::Result<Vec<T>, Problem>, field: Field) -> Result<Expanded<T>> {
    match result {
        Ok(parts) => Ok(Ok(parts.into())),
        Err(Problem::Unsupported(feature)) => Ok(Err(feature)),
        Err(Problem::Broken(message)) => Err(field.fail(message)),
    }
}

/// Adds vertices to a model, and works out each structure once.
pub struct Builder<'a> {
    structures: &'a Objects<'a>,
    form_factors: &'a Result<Objects<'a>>,
    strengths: Vec<Option<Strength>>,
    algebra: &'a mut Algebra,
    pieces: FxHashMap<(usize, Vec<Spin>), Expanded<Piece>>,
    flows: FxHashMap<(String, Vec<i32>), Expanded<Flow>>,
    terms: usize,
}

impl<'a> Builder<'a> {
    pub fn new(
        structures: &'a Objects<'a>,
        form_factors: &'a Result<Objects<'a>>,
        strengths: Vec<Option<Strength>>,
        algebra: &'a mut Algebra,
    ) -> Self {
        Self {
            structures,
            form_factors,
            strengths,
            algebra,
            pieces: FxHashMap::default(),
            flows: FxHashMap::default(),
            terms: 0,
        }
    }

    /// The form factors that a Lorentz structure lists, by name.
    fn form_factors(&self, structure: &Object) -> Result<Vec<(String, Expression)>> {
        let read = |field: Field| {
            let known = self.form_factors.as_ref().map_err(String::clone)?;
            let object = &known.all[known.find(field)?.position];
            Ok((object.name()?.to_owned(), object.field("value")?.formula()?))
        };
        let listed = structure.optional("formfactors").map(Field::items);
        listed.into_iter().flatten().map(read).collect()
    }

    fn read(
        &mut self,
        structure: &Object,
        spins: &[Spin],
    ) -> std::result::Result<Vec<Piece>, Problem> {
        let scalars = Scalars {
            form_factors: self.form_factors(structure)?,
            algebra: self.algebra,
            particles: spins.len(),
            line: None,
        };
        let pieces = pieces(&structure.field("structure")?.formula()?, spins, scalars)?;
        match pieces
            .iter()
            .any(|piece| self.algebra.runs_with_momenta(&piece.factor))
        {
            true => Err(Problem::Unsupported(
                "a form factor with `aS` inside it".into(),
            )),
            false => Ok(pieces),
        }
    }

    fn pieces(
        &mut self,
        vertex: &Object,
        position: usize,
        spins: Vec<Spin>,
    ) -> Result<Expanded<Piece>> {
        let key = (position, spins);
        if !self.pieces.contains_key(&key) {
            let (object, spins) = (&self.structures.all[position], &key.1);
            let own = object
                .field("spins")?
                .items()
                .into_iter()
                .map(Field::integer);
            if !own
                .collect::<Result<Vec<i32>>>()?
                .into_iter()
                .eq(spins.iter().map(|spin| spin.multiplicity()))
            {
                let message = format!(
                    "the spins of `{}` are not those of the particles",
                    object.name()?
                );
                return Err(vertex.field("lorentz")?.fail(message));
            }
            let field = object.field("structure")?;
            let found = if object.optional("formfactors").is_some() {
                self.read(object, spins)
                    .map_err(|own| own.in_feature("a form factor"))
            } else if spins.contains(&Spin::Tensor) {
                self.read(object, spins)
                    .map_err(|own| own.in_feature("a structure of spin 2"))
            } else {
                // A mistake in the text has its own place.
                field.formula()?;
                self.read(object, spins)
            };
            let found = expanded(found, field)?;
            self.pieces.insert(key.clone(), found);
        }
        Ok(self.pieces[&key].clone())
    }

    fn flows(&mut self, field: Field, colours: Vec<i32>) -> Result<Expanded<Flow>> {
        let key = (field.text()?.to_owned(), colours);
        if !self.flows.contains_key(&key) {
            let mut flows = colour::flows(&field.formula()?, &key.1);
            if key.0.contains("Epsilon") || key.1.iter().any(|colour| colour.abs() == 6) {
                flows = flows.map_err(|own| own.in_feature("a colour structure"));
            }
            self.flows.insert(key.clone(), expanded(flows, field)?);
        }
        Ok(self.flows[&key].clone())
    }

    fn terms(&mut self, model: &Model, written: &Written, summand: &Summand) -> Result<Vec<Term>> {
        let strength = self.strengths[summand.coupling].clone();
        let Some(Strength {
            coupling, orders, ..
        }) = strength.filter(|own| !own.coupling.is_zero())
        else {
            return Ok(Vec::new());
        };
        let refused = |feature: String| {
            let (lorentz, coupling, orders) = (
                Lorentz::Refused(feature).into(),
                coupling.clone(),
                orders.clone(),
            );
            Ok(vec![Term {
                coupling,
                lorentz,
                slots: Vec::new(),
                links: Vec::new(),
                orders,
            }])
        };
        // Its structures have indices that we do not know.
        if let Some(feature) = written.particles.iter().find_map(|id| model.refusal(*id)) {
            return refused(feature);
        }
        let particles = || written.particles.iter().map(|id| &model[*id]);
        let pieces = self.pieces(
            written.object,
            summand.lorentz,
            particles().map(|own| own.spin).collect(),
        )?;
        let flows = self.flows(summand.colour, particles().map(|own| own.colour).collect())?;
        let (pieces, flows) = match (pieces, flows) {
            (Ok(pieces), Ok(flows)) => (pieces, flows),
            (Err(feature), _) | (_, Err(feature)) => {
                let (name, particles) = (written.object.name()?, model.names(&written.particles));
                return refused(format!(
                    "the vertex {name} of `{particles}`, which has {feature}"
                ));
            }
        };
        self.terms += pieces.len() * flows.len();
        if self.terms > MAX_TERMS {
            return Err(summand
                .colour
                .fail(format!("the vertices pass the limit of {MAX_TERMS} terms")));
        }

        // The model has the particles of a vertex in ascending order.
        let ids = &written.particles;
        let place = |slot: usize| {
            (0..ids.len())
                .filter(|other| (ids[*other], *other) < (ids[slot], slot))
                .count()
        };
        let sets = |_: &[Legs]| Vec::from_iter((0..ids.len()).map(|slot| 1 << place(slot)));
        let mut terms = Vec::new();
        for (factor, links) in flows.iter() {
            let mut links: Links = links.iter().map(|link| link.map(place)).collect();
            links.sort_unstable();
            terms.extend(pieces.iter().map(|piece| Term {
                coupling: coupling.clone() * factor.clone() * piece.factor.with_sets(sets),
                lorentz: piece.lorentz.clone(),
                slots: piece.order.iter().copied().map(place).collect(),
                links: links.clone(),
                orders: orders.clone(),
            }));
        }
        Ok(terms)
    }

    pub fn add(&mut self, model: &mut Model, written: &Written) -> Result<()> {
        for summand in &written.summands {
            for term in self.terms(model, written, summand)? {
                model.vertex_mut(&written.particles).terms.push(term);
            }
        }
        Ok(())
    }
}
