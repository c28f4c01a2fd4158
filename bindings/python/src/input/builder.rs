//! Gathers integers into a set, a batch at a time, so that memory follows the result.
#![forbid(unsafe_code)]

use intset::{Error, IntSet, IntSetView};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use super::items::Items;
use super::value::Role;
use crate::output::{OrRaise, with_capacity};
use crate::store;

/// A batch has at least this many values. It grows with the set, so the merges take linear time.
const BATCH: usize = 1 << 18;

#[derive(Default)]
pub struct Builder {
    set: Option<IntSet>,
    batch: Vec<i64>,
}

impl Builder {
    /// The set of those `values` that can be members.
    pub fn collect(values: &Bound<'_, PyAny>, role: Role<'_, '_>) -> PyResult<IntSet> {
        let (py, items) = (values.py(), Items::of(values)?);
        // Other threads run between batches, and could change a container that is half read. So
        // one that has a length is a single batch, as long as there is room for that.
        let len = match &items {
            Items::List(list) => list.len(),
            Items::Tuple(tuple) => tuple.len(),
            Items::Iterator(iterator) if !iterator.is(values) => match values.len() {
                Err(error) if error.is_instance_of::<PyException>(py) => 0,
                len => len?,
            },
            _ => 0,
        };
        let mut builder = Self { set: None, batch: with_capacity(len).unwrap_or_default() };
        builder.read(py, &items, role)?;
        builder.finish(py)
    }

    #[inline]
    pub fn read(&mut self, py: Python<'_>, items: &Items<'_>, role: Role<'_, '_>) -> PyResult<()> {
        items.all(role, |value| value.map_or(Ok(()), |v| self.push(py, v)).map(|()| true)).map(drop)
    }

    #[inline(always)]
    pub fn push(&mut self, py: Python<'_>, value: i64) -> PyResult<()> {
        while self.batch.len() == self.batch.capacity() {
            self.make_room(py)?;
        }
        self.batch.push(value);
        Ok(())
    }

    #[cold]
    fn make_room(&mut self, py: Python<'_>) -> PyResult<()> {
        let len = self.batch.len();
        if len >= BATCH.max(self.set.as_ref().map_or(0, |set| set.len() / 8)) {
            return self.merged(py).map(drop);
        }
        self.batch.try_reserve_exact(len.max(64)).map_err(|_| Error::NoMemory).or_raise(py)
    }

    /// The set of every value so far.
    pub fn merged(&mut self, py: Python<'_>) -> PyResult<&IntSetView> {
        let set = self.finish(py)?;
        Ok(self.set.insert(set))
    }

    /// As `merged`, and leaves the builder empty.
    #[inline]
    pub fn finish(&mut self, py: Python<'_>) -> PyResult<IntSet> {
        let (set, batch) = (self.set.take(), &self.batch);
        let set = store::run(py, batch.len(), || match set {
            None => IntSet::from_slice(batch),
            Some(mut set) => set.insert_many(batch).map(|_| set),
        });
        self.batch.clear();
        set.or_raise(py)
    }
}
