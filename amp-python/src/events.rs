//! Events as flat arrays, which NumPy takes over without a copy.

use crate::background;
use crate::exception::exception;
use crate::listener::Listener;
use crate::results::CrossSection;
use numpy::IntoPyArray;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::collections::TryReserveError;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use weylamp::__front::{Caller, EventStream};
use weylamp::{Event, Particle, Role};

/// As `SPINUP` in a Les Houches file.
const NO_HELICITY: i8 = 9;
const NO_MOTHER: i32 = -1;
/// Events differ in length, so the arrays start with room for this many times the events, as long as the first.
/// Room that stays unused costs addresses only, while an array that grows leaves its old memory behind.
const HEADROOM: usize = 2;

/// As `ISTUP` in a Les Houches file.
fn status(role: Role) -> i8 {
    match role {
        Role::Beam | Role::Parent => -1,
        Role::Resonance => 2,
        _ => 1,
    }
}

/// The fields of `weylamp.Events`, each flat.
#[derive(Default)]
struct Columns {
    offsets: Vec<i64>,
    weights: Vec<f64>,
    other_weights: Vec<f64>,
    term: Vec<i32>,
    scale: Vec<f64>,
    renormalisation_scale: Vec<f64>,
    alpha_s: Vec<f64>,
    x: Vec<f64>,
    xf: Vec<f64>,
    pdg: Vec<i32>,
    status: Vec<i8>,
    mother: Vec<i32>,
    momenta: Vec<[f64; 4]>,
    mass: Vec<f64>,
    helicity: Vec<i8>,
    colour: Vec<[i32; 2]>,
    lifetime: Vec<f64>,
}

impl Columns {
    /// Makes room for so many more events like this one. A `Vec` that grew by itself and failed would end the process.
    fn reserve(&mut self, events: usize, like: &Event) -> Result<(), TryReserveError> {
        let particles = events.saturating_mul(like.particles.len());
        let other_weights = events.saturating_mul(like.other_weights.len());
        self.momenta.try_reserve(particles)?;
        self.pdg.try_reserve(particles)?;
        self.status.try_reserve(particles)?;
        self.mother.try_reserve(particles)?;
        self.mass.try_reserve(particles)?;
        self.helicity.try_reserve(particles)?;
        self.colour.try_reserve(particles)?;
        self.lifetime.try_reserve(particles)?;
        self.offsets.try_reserve(events)?;
        self.weights.try_reserve(events)?;
        self.other_weights.try_reserve(other_weights)?;
        self.term.try_reserve(events)?;
        let (running, partons) = (
            like.alpha_s.map_or(0, |_| events),
            like.x.map_or(0, |_| events.saturating_mul(2)),
        );
        self.renormalisation_scale.try_reserve(running)?;
        self.alpha_s.try_reserve(running)?;
        self.x.try_reserve(partons)?;
        self.xf.try_reserve(partons)?;
        self.scale.try_reserve(events)
    }

    fn push(&mut self, event: &Event) {
        for particle in &event.particles {
            self.push_particle(particle);
        }
        self.offsets.push(self.pdg.len() as i64);
        self.weights.push(event.weight);
        self.other_weights.extend(&event.other_weights);
        self.term.push(event.term as i32);
        self.scale.push(event.scale);
        self.renormalisation_scale
            .extend(event.renormalisation_scale);
        self.alpha_s.extend(event.alpha_s);
        self.x.extend(event.x.iter().flatten());
        self.xf.extend(event.xf.iter().flatten());
    }

    fn push_particle(&mut self, particle: &Particle) {
        self.pdg.push(particle.pdg);
        self.status.push(status(particle.role));
        self.mother
            .push(particle.mother.map_or(NO_MOTHER, |place| place as i32));
        self.momenta.push(particle.momentum);
        self.mass.push(particle.mass);
        self.helicity.push(particle.helicity.unwrap_or(NO_HELICITY));
        self.colour.push(particle.colour_tags());
        self.lifetime.push(particle.lifetime);
    }

    fn into_arrays(self, py: Python) -> PyResult<Bound<PyDict>> {
        let arrays = PyDict::new(py);
        arrays.set_item("offsets", self.offsets.into_pyarray(py))?;
        arrays.set_item("weights", self.weights.into_pyarray(py))?;
        arrays.set_item("other_weights", self.other_weights.into_pyarray(py))?;
        arrays.set_item("term", self.term.into_pyarray(py))?;
        arrays.set_item("scale", self.scale.into_pyarray(py))?;
        arrays.set_item(
            "renormalisation_scale",
            self.renormalisation_scale.into_pyarray(py),
        )?;
        arrays.set_item("alpha_s", self.alpha_s.into_pyarray(py))?;
        arrays.set_item("x", self.x.into_pyarray(py))?;
        arrays.set_item("xf", self.xf.into_pyarray(py))?;
        arrays.set_item("pdg", self.pdg.into_pyarray(py))?;
        arrays.set_item("status", self.status.into_pyarray(py))?;
        arrays.set_item("mother", self.mother.into_pyarray(py))?;
        arrays.set_item("momenta", self.momenta.into_flattened().into_pyarray(py))?;
        arrays.set_item("mass", self.mass.into_pyarray(py))?;
        arrays.set_item("helicity", self.helicity.into_pyarray(py))?;
        arrays.set_item("colour", self.colour.into_flattened().into_pyarray(py))?;
        arrays.set_item("lifetime", self.lifetime.into_pyarray(py))?;
        Ok(arrays)
    }
}

/// The next events, up to `most`.
fn take(stream: &mut EventStream, most: usize, caller: Caller) -> PyResult<Columns> {
    let count = most.min(stream.remaining() as usize);
    let too_many = |_| {
        PyMemoryError::new_err(format!(
            "{count} events do not fit in memory; generate_chunks gives a few at a time"
        ))
    };
    let mut columns = Columns {
        offsets: vec![0],
        ..Columns::default()
    };
    for (number, event) in stream.take(count, caller).enumerate() {
        let event = event.map_err(exception)?;
        let room = if number == 0 {
            count.saturating_mul(HEADROOM)
        } else {
            1
        };
        columns.reserve(room, &event).map_err(too_many)?;
        columns.push(&event);
    }
    Ok(columns)
}

/// Events that are made as they are taken.
#[pyclass(frozen, module = "weylamp._native")]
pub struct Stream(Arc<Mutex<EventStream>>);

fn locked(stream: &Mutex<EventStream>) -> MutexGuard<'_, EventStream> {
    stream.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Stream {
    pub fn new(stream: EventStream) -> Self {
        Self(Arc::new(Mutex::new(stream)))
    }
}

#[pymethods]
impl Stream {
    #[getter]
    fn remaining(&self) -> u64 {
        locked(&self.0).remaining()
    }

    /// With all notes so far.
    #[getter]
    fn cross_section(&self) -> CrossSection {
        CrossSection(locked(&self.0).cross_section())
    }

    #[getter]
    fn bias(&self) -> f64 {
        locked(&self.0).bias()
    }

    #[getter]
    fn weight_names(&self) -> Vec<String> {
        locked(&self.0).weight_names()
    }

    /// The next events, up to `most`.
    fn take<'py>(&self, most: usize, listener: Listener<'py>) -> PyResult<Bound<'py, PyDict>> {
        let stream = self.0.clone();
        background::run(&listener, move |caller| {
            take(&mut locked(&stream), most, caller)
        })?
        .into_arrays(listener.py())
    }
}
