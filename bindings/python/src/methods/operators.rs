//! The operators, which take sets only, as those of `set` do.

use std::slice::from_ref;

use pyo3::basic::CompareOp;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFrozenSet, PyList, PySet};

use super::bases::{Common, Frozen, Mutable};
use crate::algebra::Operation::{self, Difference, Intersection, SymmetricDifference, Union};
use crate::algebra::{self, change, compare, set_len};
use crate::imports;
use crate::input::{items, value};
use crate::object::Set;
use crate::output::{self, Object, OrRaise};

fn is_builtin(value: &Bound<'_, PyAny>) -> bool {
    value.is_instance_of::<PySet>() || value.is_instance_of::<PyFrozenSet>()
}

#[inline]
fn is_any_set(value: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(Set::cast(value).is_some() || is_builtin(value) || imports::is_abstract_set(value)?)
}

fn not_implemented(py: Python<'_>) -> Object<'_> {
    Ok(py.NotImplemented().into_bound(py))
}

/// The operand of an assigning operator. If it is refused, PyO3 returns `NotImplemented`.
struct AnySet<'py>([Bound<'py, PyAny>; 1]);

impl<'py> FromPyObject<'_, 'py> for AnySet<'py> {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let set = is_any_set(&value)?.then(|| Self([value.to_owned()]));
        set.ok_or_else(|| PyTypeError::new_err("expected a set"))
    }
}

fn order<'py>(set: Set<'_, 'py>, other: &Bound<'py, PyAny>, op: CompareOp) -> Object<'py> {
    if !is_any_set(other)? {
        return not_implemented(set.py());
    }
    Ok(PyBool::new(set.py(), compare::order(set, other, op)?).to_owned().into_any())
}

fn forward<'py>(
    slf: &Bound<'py, Common>,
    how: Operation,
    right: &Bound<'py, PyAny>,
) -> Object<'py> {
    if !is_any_set(right)? {
        return not_implemented(slf.py());
    }
    let set = Set::of(slf)?;
    set.wrap(algebra::make(set, how, from_ref(right))?)
}

/// With another kind of set on the left, the result is a `frozenset` for one and a `set` otherwise.
fn reflected<'py>(
    slf: &Bound<'py, Common>,
    how: Operation,
    left: &Bound<'py, PyAny>,
) -> Object<'py> {
    let (py, set) = (slf.py(), Set::of(slf)?);
    if !is_any_set(left)? {
        return not_implemented(py);
    }
    let class = match left.is_instance_of::<PyFrozenSet>() {
        true => py.get_type::<PyFrozenSet>(),
        false => py.get_type::<PySet>(),
    };
    let left = if is_builtin(left) { left.clone() } else { class.call1((left,))? };
    let members = set.snapshot().or_raise(py)?;
    if !how.stores() && set_len(&left)? < members.len() {
        let kept = PyList::empty(py);
        for item in items::iterate(&left)? {
            let item = item?;
            let found = value::sought(&item, set)?.is_some_and(|key| members.contains(key));
            if found == (how == Intersection) {
                kept.append(item)?;
            }
        }
        return class.call1((kept,));
    }
    let right =
        py.get_type::<PySet>().call1((output::slice(py, &members, 0, 1, members.len())?,))?;
    match how {
        Union => left.bitor(right),
        Intersection => left.bitand(right),
        Difference => left.sub(right),
        SymmetricDifference => left.bitxor(right),
    }
}

#[pymethods]
impl Common {
    fn __richcmp__<'py>(
        slf: &Bound<'py, Self>,
        other: &Bound<'py, PyAny>,
        op: CompareOp,
    ) -> Object<'py> {
        order(Set::of(slf)?, other, op)
    }

    fn __or__<'py>(slf: &Bound<'py, Self>, other: &Bound<'py, PyAny>) -> Object<'py> {
        forward(slf, Union, other)
    }

    fn __and__<'py>(slf: &Bound<'py, Self>, other: &Bound<'py, PyAny>) -> Object<'py> {
        forward(slf, Intersection, other)
    }

    fn __sub__<'py>(slf: &Bound<'py, Self>, other: &Bound<'py, PyAny>) -> Object<'py> {
        forward(slf, Difference, other)
    }

    fn __xor__<'py>(slf: &Bound<'py, Self>, other: &Bound<'py, PyAny>) -> Object<'py> {
        forward(slf, SymmetricDifference, other)
    }

    fn __ror__<'py>(slf: &Bound<'py, Self>, other: &Bound<'py, PyAny>) -> Object<'py> {
        reflected(slf, Union, other)
    }

    fn __rand__<'py>(slf: &Bound<'py, Self>, other: &Bound<'py, PyAny>) -> Object<'py> {
        reflected(slf, Intersection, other)
    }

    fn __rsub__<'py>(slf: &Bound<'py, Self>, other: &Bound<'py, PyAny>) -> Object<'py> {
        reflected(slf, Difference, other)
    }

    fn __rxor__<'py>(slf: &Bound<'py, Self>, other: &Bound<'py, PyAny>) -> Object<'py> {
        reflected(slf, SymmetricDifference, other)
    }
}

#[pymethods]
impl Frozen {
    /// A class that has its own hash inherits no comparisons.
    fn __richcmp__<'py>(
        slf: &Bound<'py, Self>,
        other: &Bound<'py, PyAny>,
        op: CompareOp,
    ) -> Object<'py> {
        order(Set::of(slf)?, other, op)
    }
}

#[pymethods]
impl Mutable {
    fn __ior__<'py>(slf: &Bound<'py, Self>, other: AnySet<'py>) -> PyResult<()> {
        change::assign(Set::mutable(slf)?, Union, &other.0)
    }

    fn __iand__<'py>(slf: &Bound<'py, Self>, other: AnySet<'py>) -> PyResult<()> {
        change::assign(Set::mutable(slf)?, Intersection, &other.0)
    }

    fn __isub__<'py>(slf: &Bound<'py, Self>, other: AnySet<'py>) -> PyResult<()> {
        change::assign(Set::mutable(slf)?, Difference, &other.0)
    }

    fn __ixor__<'py>(slf: &Bound<'py, Self>, other: AnySet<'py>) -> PyResult<()> {
        change::assign(Set::mutable(slf)?, SymmetricDifference, &other.0)
    }
}
