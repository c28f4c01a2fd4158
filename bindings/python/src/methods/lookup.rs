//! Size, membership and the hash.

use std::ffi::c_int;

use crate::input::items::Items;
use crate::input::value::{self, Role};
use crate::prelude::*;

pub extern "C" fn len(set: Lent<Set>) -> isize {
    set.len() as isize
}

pub extern "C" fn contains(set: Lent<Set>, value: Lent<Object>) -> c_int {
    #[cold]
    #[inline(never)]
    fn any_value(set: Lent<Set>, value: Lent<Object>) -> c_int {
        let key = set.py().deliver(value::key(&value, &set));
        key.map_or(-1, |key| key.is_some_and(|key| set.contains(key)).into())
    }
    match value.plain_int() {
        Some(key) => set.contains(key).into(),
        None => any_value(set, value),
    }
}

pub fn contains_many(set: &Set, values: &Object) -> Result<Object> {
    let (mut keys, mut foreign) = (Vec::new(), Vec::new());
    if let Some(other) = set.cast_other(values) {
        keys = zeros(other.len())?;
        other.read(|other| other.get_many(0, &mut keys));
    } else {
        Items::of(values)?.all(Role::Sought(set), |key| {
            if key.is_none() {
                push(&mut foreign, keys.len())?;
            }
            Ok(push(&mut keys, key.unwrap_or(0)).map(|()| true)?)
        })?;
    }
    let (members, mut found) = (set.snapshot()?, zeros::<bool>(keys.len())?);
    run(set.py(), keys.len(), || members.contains_many(&keys, &mut found));
    foreign.into_iter().for_each(|place| found[place] = false);
    set.py().list(found.len(), |place| found[place])
}

pub fn index(set: &Set, value: &Object) -> Result<usize> {
    let (py, key) = (set.py(), value::key(value, set)?);
    if let Some(position) = key.and_then(|key| set.read(|set| set.search(key).ok())) {
        return Ok(position);
    }
    let message = py.str(b"%r is not in the IntSet")?.operate('%', &py.tuple(&[value])?)?;
    Err(py.raise_with(Exception::Value, &message))
}

pub extern "C" fn hash(set: Lent<Set>) -> isize {
    let known = &set.data().hash;
    if known.get() == -1 {
        let hash = set.scan(set.py(), |members| Ok(crate::hash::of_set(members)));
        known.set(set.py().deliver(hash.map_err(Failure::from)).unwrap_or(-1));
    }
    known.get()
}
