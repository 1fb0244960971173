//! The listing of a model, which `weylamp/_model.py` reads into its dataclasses.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use weylamp::ParameterValue;

/// The name, that of the antiparticle, the species, the PDG code, the spin, the colour, the charge, the mass, the
/// width, and what keeps it out of processes.
type ParticleFields = (
    String,
    String,
    String,
    i32,
    Option<f64>,
    i32,
    f64,
    f64,
    Option<f64>,
    Option<String>,
);
/// The name, the value, the block, the place in that, and what the restriction has made of it.
type ParameterFields = (String, Py<PyAny>, Option<String>, Vec<i64>, Option<String>);

#[pyclass(frozen, module = "weylamp._native")]
pub struct Model(pub weylamp::Model);

#[pymethods]
impl Model {
    #[getter]
    fn particles(&self) -> Vec<ParticleFields> {
        let fields = |own: weylamp::ModelParticle| {
            (
                own.name,
                own.antiname,
                own.species,
                own.pdg,
                own.spin,
                own.colour,
                own.charge,
                own.mass_gev,
                own.width_gev,
                own.unsupported,
            )
        };
        self.0.particles.iter().cloned().map(fields).collect()
    }

    #[getter]
    fn parameters(&self, py: Python) -> PyResult<Vec<ParameterFields>> {
        let fields = |own: weylamp::ModelParameter| {
            let value = match own.value {
                ParameterValue::Number(number) => number.into_py_any(py)?,
                ParameterValue::Word(word) => word.into_py_any(py)?,
                _ => py.None(),
            };
            Ok((own.name, value, own.block, own.codes, own.restricted))
        };
        self.0.parameters.iter().cloned().map(fields).collect()
    }

    #[getter]
    fn orders(&self) -> Vec<String> {
        self.0.orders.clone()
    }

    #[getter]
    fn vertices(&self) -> usize {
        self.0.vertices
    }

    #[getter]
    fn restriction(&self) -> Option<String> {
        self.0.restriction.clone()
    }

    #[getter]
    fn restrictions(&self) -> Vec<String> {
        self.0.restrictions.clone()
    }
}
