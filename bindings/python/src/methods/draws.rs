//! Random draws. Without a seed, they follow the `random` module's state.

use intset::{Error, IntSet, IntSetView};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;

use super::bases::{Common, Mutable};
use crate::imports;
use crate::input::value::{exact_index, index};
use crate::object::Set;
use crate::output::{self, Object, OrRaise};
use crate::store::{self, LONG, Snapshot};

fn state(py: Python<'_>, seed: Option<&Bound<'_, PyAny>>) -> PyResult<u64> {
    match seed {
        Some(seed) => exact_index(seed)?.bitand(u64::MAX)?.extract(),
        None => imports::get().random.bind(py).call_method1("getrandbits", (64,))?.extract(),
    }
}

/// The members as they are now, and room for `k` of them.
fn prepare(set: Set<'_, '_>, k: i128) -> PyResult<(Snapshot, Vec<i64>)> {
    if !(0..=set.len() as i128).contains(&k) {
        return Err(PyValueError::new_err("sample is larger than the IntSet, or negative"));
    }
    Ok((set.snapshot().or_raise(set.py())?, output::zeros(k as usize).or_raise(set.py())?))
}

fn without_sample(set: &IntSetView, mut state: u64, drawn: &mut [i64]) -> Result<IntSet, Error> {
    let mut rest = set.try_to_owned()?;
    rest.pop(&mut state, drawn).map(|_| rest)
}

#[pymethods]
impl Common {
    /// `k` distinct members in random order. Raises ValueError if there are fewer.
    #[pyo3(signature = (k, *, seed=None))]
    fn sample<'py>(
        slf: &Bound<'py, Self>,
        k: &Bound<'py, PyAny>,
        seed: Option<&Bound<'py, PyAny>>,
    ) -> Object<'py> {
        let py = slf.py();
        let mut state = state(py, seed)?;
        let (members, mut drawn) = prepare(Set::of(slf)?, index(k)?)?;
        store::run(py, drawn.len(), || members.sample(&mut state, &mut drawn)).or_raise(py)?;
        output::list_of_ints(py, &drawn)
    }

    /// `k` independent draws, so members may repeat. Raises IndexError if the set is empty.
    #[pyo3(signature = (k, *, seed=None))]
    fn choices<'py>(
        slf: &Bound<'py, Self>,
        k: &Bound<'py, PyAny>,
        seed: Option<&Bound<'py, PyAny>>,
    ) -> Object<'py> {
        let py = slf.py();
        let mut state = state(py, seed)?;
        let mut drawn = output::zeros(k.extract::<isize>()?.max(0) as usize).or_raise(py)?;
        let members = Set::of(slf)?.snapshot().or_raise(py)?;
        store::run(py, drawn.len(), || members.choose(&mut state, &mut drawn))
            .map_err(|_| PyIndexError::new_err("cannot choose from an empty IntSet"))?;
        output::list_of_ints(py, &drawn)
    }
}

#[pymethods]
impl Mutable {
    /// As `sample`, and removes the members that it drew.
    #[pyo3(signature = (k, *, seed=None))]
    fn pop_sample<'py>(
        slf: &Bound<'py, Self>,
        k: &Bound<'py, PyAny>,
        seed: Option<&Bound<'py, PyAny>>,
    ) -> Object<'py> {
        let (py, set) = (slf.py(), Set::mutable(slf)?);
        let (state, k) = (state(py, seed)?, index(k)?);
        // The list is made before the set changes, so no member is lost if memory runs out.
        if k >= LONG as i128 {
            let (members, mut drawn) = prepare(set, k)?;
            let rest = py.detach(|| without_sample(&members, state, &mut drawn)).or_raise(py)?;
            let list = output::list_of_ints(py, &drawn)?;
            py.check_signals()?;
            if set.still_is(&members) {
                set.replace(Some(rest));
                return Ok(list);
            }
        }
        // Making a list can start the collector, and a finalizer can change the set.
        loop {
            let (members, mut drawn) = prepare(set, k)?;
            members.sample(&mut { state }, &mut drawn).or_raise(py)?;
            let list = output::list_of_ints(py, &drawn)?;
            if set.still_is(&members) {
                drop(members);
                set.edit(|set| set.remove_many(&drawn)).or_raise(py)?;
                return Ok(list);
            }
        }
    }
}
