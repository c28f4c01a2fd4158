//! The `serde` feature. In every format a set is a sequence of `i64`, as a `BTreeSet<i64>` is, so
//! either type can read what the other type wrote.

use alloc::vec::Vec;
use core::fmt;

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use serde::{Serialize, Serializer};

use crate::{Error, IntSet, IntSetView};

/// Values are added in batches of this size, or of the set's current length if that is larger. The
/// total time is then close to that of one sort, and the memory used depends on the size of the
/// result, however many values repeat.
const BATCH: usize = 4096;

/// Writes the members as an ascending sequence of `i64`. The width is not kept.
impl Serialize for IntSetView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

/// Writes the members as an ascending sequence of `i64`. The width is not kept.
impl Serialize for IntSet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        IntSetView::serialize(self, serializer)
    }
}

/// Reads a sequence of `i64` in any order, with repeats allowed. Anything else is an error, and so
/// is a set that is too large for its header or for memory. No length in the input is trusted.
impl<'de> Deserialize<'de> for IntSet {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Members)
    }
}

struct Members;

impl<'de> Visitor<'de> for Members {
    type Value = IntSet;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence of 64-bit signed integers")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut values: A) -> Result<IntSet, A::Error> {
        let (mut set, mut batch) = (IntSet::try_new().map_err(de::Error::custom)?, Vec::new());
        while let Some(value) = values.next_element()? {
            batch.try_reserve(1).map_err(|_| de::Error::custom(Error::NoMemory))?;
            batch.push(value);
            if batch.len() >= BATCH.max(set.len()) {
                set.insert_many(&batch).map_err(de::Error::custom)?;
                batch.clear();
            }
        }
        set.insert_many(&batch).map_err(de::Error::custom)?;
        Ok(set)
    }
}
