//! Decoded texels, which NumPy takes over without a copy.

use pyo3::prelude::*;
use pyo3::types::PyDict;

/// An RGBA image that `numpy.asarray` can view. The array keeps it alive.
#[pyclass(frozen, module = "dxtc._native")]
pub struct Texels {
    /// Only NumPy reads and writes the values, through `address`.
    _values: Box<dyn Send + Sync>,
    address: usize,
    /// The type of a value, in NumPy's notation.
    type_name: &'static str,
    size: (u32, u32),
}

impl Texels {
    pub fn bytes(rgba: Vec<u8>, size: (u32, u32)) -> Self {
        Self::new(rgba, "|u1", size)
    }

    pub fn floats(rgba: Vec<f32>, size: (u32, u32)) -> Self {
        Self::new(rgba, if cfg!(target_endian = "little") { "<f4" } else { ">f4" }, size)
    }

    fn new<T: Send + Sync + 'static>(
        mut rgba: Vec<T>,
        type_name: &'static str,
        size: (u32, u32),
    ) -> Self {
        assert_eq!(rgba.len(), 4 * size.0 as usize * size.1 as usize);
        let address = rgba.as_mut_ptr().expose_provenance();
        Self { _values: Box::new(rgba), address, type_name, size }
    }
}

#[pymethods]
impl Texels {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (interface, is_read_only) = (PyDict::new(py), false);
        interface.set_item("version", 3)?;
        interface.set_item("shape", (self.size.1, self.size.0, 4))?;
        interface.set_item("typestr", self.type_name)?;
        interface.set_item("data", (self.address, is_read_only))?;
        Ok(interface)
    }
}
