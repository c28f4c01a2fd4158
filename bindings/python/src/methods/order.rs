//! Positions, and the members between two values.

use std::ops::Range;

use intset::IntSetView;
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PySlice;

use super::bases::Common;
use crate::input::Progression;
use crate::input::value::index;
use crate::object::Set;
use crate::output::{self, Object, OrRaise};
use crate::{iterator, store};

/// How many members are less than `value`.
fn rank(set: &IntSetView, value: i128) -> usize {
    match i64::try_from(value) {
        Ok(value) => set.search(value).unwrap_or_else(|position| position),
        Err(_) if value < 0 => 0,
        Err(_) => set.len(),
    }
}

/// Where the members from `low` to `high` are, both included.
fn positions(set: Set<'_, '_>, low: i128, high: i128) -> Range<usize> {
    set.read(|set| {
        let start = rank(set, low);
        start..rank(set, high + 1).max(start)
    })
}

#[pymethods]
impl Common {
    fn __getitem__<'py>(slf: &Bound<'py, Self>, position: &Bound<'py, PyAny>) -> Object<'py> {
        let (py, set) = (slf.py(), Set::of(slf)?);
        if let Ok(slice) = position.cast::<PySlice>() {
            let members = set.snapshot().or_raise(py)?;
            let part = slice.indices(members.len() as isize)?;
            return output::slice(py, &members, part.start as usize, part.step, part.slicelength);
        }
        let position = index(position)?;
        let position = if position < 0 { position + set.len() as i128 } else { position };
        match set.read(|set| set.get(position.try_into().ok()?)) {
            Some(member) => output::int(py, member),
            None => Err(PyIndexError::new_err("IntSet index out of range")),
        }
    }

    /// Iterates over the members, descending.
    fn __reversed__<'py>(slf: &Bound<'py, Self>) -> Object<'py> {
        let set = Set::of(slf)?;
        iterator::over(set, 0..set.len(), true)
    }

    /// Iterates over the members from `minimum` to `maximum`. None leaves that end open.
    ///
    /// `inclusive` tells for each end whether it is included.
    #[pyo3(signature = (minimum=None, maximum=None, inclusive=None, reverse=None))]
    #[pyo3(text_signature = "($self, minimum=None, maximum=None, inclusive=..., reverse=False)")]
    fn irange<'py>(
        slf: &Bound<'py, Self>,
        minimum: Option<&Bound<'py, PyAny>>,
        maximum: Option<&Bound<'py, PyAny>>,
        inclusive: Option<[Bound<'py, PyAny>; 2]>,
        reverse: Option<&Bound<'py, PyAny>>,
    ) -> Object<'py> {
        let mut low = minimum.map_or(Ok(-1 << 64), index)?;
        let mut high = maximum.map_or(Ok(1 << 64), index)?;
        if let Some([with_low, with_high]) = inclusive {
            low += i128::from(!with_low.is_truthy()?);
            high -= i128::from(!with_high.is_truthy()?);
        }
        let (set, backward) = (Set::of(slf)?, reverse.map_or(Ok(false), |flag| flag.is_truthy())?);
        iterator::over(set, positions(set, low, high), backward)
    }

    /// The smallest member. Raises ValueError if there is none.
    fn min(slf: &Bound<'_, Self>) -> PyResult<i64> {
        let member = Set::of(slf)?.read(IntSetView::first);
        member.ok_or_else(|| PyValueError::new_err("min() of an empty IntSet"))
    }

    /// The largest member. Raises ValueError if there is none.
    fn max(slf: &Bound<'_, Self>) -> PyResult<i64> {
        let member = Set::of(slf)?.read(IntSetView::last);
        member.ok_or_else(|| PyValueError::new_err("max() of an empty IntSet"))
    }

    /// How many members are less than `value`. The value itself is not counted.
    fn rank(slf: &Bound<'_, Self>, value: &Bound<'_, PyAny>) -> PyResult<usize> {
        let value = index(value)?;
        Ok(Set::of(slf)?.read(|set| rank(set, value)))
    }

    /// A new set of the members from `low` to `high`, both included.
    fn between<'py>(
        slf: &Bound<'py, Self>,
        low: &Bound<'py, PyAny>,
        high: &Bound<'py, PyAny>,
    ) -> Object<'py> {
        let (py, set) = (slf.py(), Set::of(slf)?);
        let range = Progression::between(low, high)?;
        let members = set.snapshot().or_raise(py)?;
        let within = store::run(py, range.count_in(&members), || range.intersect(&members));
        set.wrap(within.or_raise(py)?)
    }

    /// How many members are from `low` to `high`, both included.
    fn count_range(
        slf: &Bound<'_, Self>,
        low: &Bound<'_, PyAny>,
        high: &Bound<'_, PyAny>,
    ) -> PyResult<usize> {
        Ok(positions(Set::of(slf)?, index(low)?, index(high)?).len())
    }
}
