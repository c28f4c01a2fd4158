//! Gathers integers into a set, a batch at a time, so that memory follows the result.
#![forbid(unsafe_code)]

use super::items::Items;
use super::value::Role;
use crate::prelude::*;

/// A batch has at least this many values. It grows with the set, so the merges take linear time.
const BATCH: usize = 1 << 18;

#[derive(Default)]
pub struct Builder {
    set: Option<IntSet>,
    batch: Vec<i64>,
    /// Whether a container is half read, which another thread could change between two batches.
    keeps_gil: bool,
}

impl Builder {
    /// The set of those `values` that can be members.
    pub fn collect(values: &Object, role: Role) -> Result<IntSet> {
        let (py, items) = (values.py(), Items::of(values)?);
        let len = (!values.is_iterator()).then(|| values.len()).transpose();
        let len = py.catch(len, &[Exception::Any])?.flatten();
        // A container is one batch, which is sorted without the GIL. But a buffer's items may be
        // far smaller than a batch's, or not be in memory at all.
        let room = len.unwrap_or(0).min(if items.may_be_buffer() { BATCH } else { usize::MAX });
        let batch = with_capacity(room).unwrap_or_default();
        let mut builder = Self { set: None, batch, keeps_gil: len.is_some() };
        builder.read(py, &items, role)?;
        builder.keeps_gil = false;
        builder.finish(py)
    }

    pub fn read(&mut self, py: Python, items: &Items, role: Role) -> Result<()> {
        items.all(role, |value| value.map_or(Ok(()), |v| self.push(py, v)).map(|()| true)).map(drop)
    }

    #[inline(always)]
    pub fn push(&mut self, py: Python, value: i64) -> Result<()> {
        while self.batch.len() == self.batch.capacity() {
            self.make_room(py)?;
        }
        self.batch.push(value);
        Ok(())
    }

    #[cold]
    fn make_room(&mut self, py: Python) -> Result<()> {
        let len = self.batch.len();
        if len >= BATCH.max(self.set.as_ref().map_or(0, |set| set.len() / 8)) {
            return self.merged(py).map(drop);
        }
        Ok(self.batch.try_reserve_exact(len.max(64)).map_err(|_| Error::NoMemory)?)
    }

    /// The set of every value so far.
    pub fn merged(&mut self, py: Python) -> Result<&IntSetView> {
        let set = self.finish(py)?;
        Ok(self.set.insert(set))
    }

    /// As `merged`, and leaves the builder empty.
    pub fn finish(&mut self, py: Python) -> Result<IntSet> {
        let (set, batch) = (self.set.take(), &self.batch);
        let set = run(py, if self.keeps_gil { 0 } else { batch.len() }, || match set {
            None => IntSet::from_slice(batch),
            Some(mut set) => set.insert_many(batch).map(|_| set),
        });
        self.batch.clear();
        Ok(set?)
    }
}
