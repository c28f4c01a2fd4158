//! NumPy's protocols, which `libintset/_numpy.py` carries out.

use pyo3::prelude::*;

use super::bases::Common;
use crate::imports;
use crate::output::Object;

#[pymethods]
impl Common {
    /// The members as a new NumPy array. Raises OverflowError if they do not fit in `dtype`.
    #[pyo3(signature = (dtype=None, copy=None))]
    fn __array__<'py>(
        slf: &Bound<'py, Self>,
        dtype: Option<&Bound<'py, PyAny>>,
        copy: Option<&Bound<'py, PyAny>>,
    ) -> Object<'py> {
        imports::get().as_array.bind(slf.py()).call1((slf, dtype, copy))
    }

    /// Lets `numpy.min`, `numpy.sum` and their like work on the members.
    fn __array_function__<'py>(
        slf: &Bound<'py, Self>,
        func: &Bound<'py, PyAny>,
        types: &Bound<'py, PyAny>,
        args: &Bound<'py, PyAny>,
        kwargs: &Bound<'py, PyAny>,
    ) -> Object<'py> {
        let ours = slf.py().get_type::<Self>();
        imports::get().call_on_array.bind(slf.py()).call1((ours, func, types, args, kwargs))
    }

    /// Otherwise NumPy would take `s - array` for arithmetic on the members.
    #[classattr]
    fn __array_ufunc__(py: Python<'_>) -> Py<PyAny> {
        py.None()
    }
}
