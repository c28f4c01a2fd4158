//! One value as an integer.
#![forbid(unsafe_code)]

use crate::hash;
use crate::prelude::*;

#[derive(Clone, Copy)]
pub enum Role<'a> {
    Stored,
    /// Only looked for, in this set.
    Sought(&'a Set),
    /// As `Sought`, but by Python's hash and equality alone, so an `__index__` does not count.
    Matched(&'a Set),
}

/// Takes each item, for as long as it returns true. An item is None if it can be no member.
pub trait Visit: FnMut(Option<i64>) -> Result<bool> {}

impl<F: FnMut(Option<i64>) -> Result<bool>> Visit for F {}

impl<'a> Role<'a> {
    /// The role of the items of an `operand` that is only looked for in `set`.
    ///
    /// The items of a set or a dict are matched as that container matches them. So the answer is
    /// the same whether we read the container, or look our members up in it.
    pub fn of_operand(operand: &Object, set: &'a Set) -> Result<Self> {
        let is_plain = operand.is_exactly(Builtin::List)
            || operand.is_exactly(Builtin::Tuple)
            || (operand.is_iterator() && !operand.is_builtin_set());
        let is_keyed = !is_plain && (operand.is_a(Builtin::Dict) || set.takes_for_set(operand)?);
        Ok(if is_keyed { Self::Matched(set) } else { Self::Sought(set) })
    }

    /// None if the value is sought and can be no member.
    #[inline(always)]
    pub fn convert(self, value: &Object) -> Result<Option<i64>> {
        match self {
            Self::Stored => member(value).map(Some),
            Self::Sought(set) => sought(value, set),
            Self::Matched(set) => {
                value.plain_int().map_or_else(|| matched(value, set), |n| Ok(Some(n)))
            }
        }
    }

    /// What becomes of an integer that needs more than 64 bits.
    pub fn too_large(self, py: Python) -> Result<Option<i64>> {
        if matches!(self, Self::Stored) { Err(too_large(py)) } else { Ok(None) }
    }
}

#[cold]
pub fn too_large(py: Python) -> Failure {
    py.raise(Exception::Overflow, "an IntSet holds integers from -2**63 to 2**63 - 1")
}

/// A value that is to be stored.
#[inline(always)]
pub fn member(value: &Object) -> Result<i64> {
    i64::try_from(value.index()?).map_err(|_| too_large(value.py()))
}

/// The integer to look for in `set`, as 1.0 finds 1 in a `set`. None if it can be no member.
#[inline(always)]
pub fn sought(value: &Object, set: &Set) -> Result<Option<i64>> {
    value.plain_int().map_or_else(|| any_sought(value, set), |number| Ok(Some(number)))
}

#[inline(never)]
fn any_sought(value: &Object, set: &Set) -> Result<Option<i64>> {
    if let Some(number) = by_index(value)? {
        return Ok(number);
    }
    if value.is_exactly(Builtin::Float) {
        let float = value.float()?;
        return Ok(i64::try_from(float as i128).ok().filter(|&whole| whole as f64 == float));
    }
    if value.is_exactly(Builtin::Str) || value.is_exactly(Builtin::Bytes) || !has_hash(value, set)?
    {
        return Ok(None);
    }
    by_number(value)?.map_or_else(|| by_hash(value, None, |member| set.contains(member)), Ok)
}

/// As [`sought`], but a value with no hash is refused even if it has an `__index__`.
pub fn key(value: &Object, set: &Set) -> Result<Option<i64>> {
    if has_hash(value, set)? { sought(value, set) } else { Ok(None) }
}

/// The integer that has the hash of `value` and equals it. None if it can be no member.
#[inline(never)]
fn matched(value: &Object, set: &Set) -> Result<Option<i64>> {
    if [Builtin::Float, Builtin::Str, Builtin::Bytes].into_iter().any(|of| value.is_exactly(of)) {
        return any_sought(value, set);
    }
    if !has_hash(value, set)? {
        return Ok(None);
    }
    // A number is converted even if it is no member yet, since another thread may add it before the
    // operation runs. A native `__index__`, such as NumPy's, is the quickest way to its value.
    let index = if value.has_immutable_class() { by_index(value)? } else { None };
    let likely = if index.is_some() { index } else { by_number(value)? }.flatten();
    by_hash(value, likely, |number| Some(number) == likely || set.contains(number))
}

/// Whether a `set` of the members would hold `value`.
pub fn equals_a_member(value: &Object, members: &IntSetView) -> Result<bool> {
    if let Some(number) = value.plain_int() {
        return Ok(members.contains(number));
    }
    // Where hashes have 32 bits, too many integers share one to try them all.
    let likely = if usize::BITS < 64 { by_number(value)?.flatten() } else { None };
    Ok(by_hash(value, likely, |member| members.contains(member))?.is_some())
}

/// False for an unhashable set, which may be looked for as `set` allows. Other such values raise.
fn has_hash(value: &Object, set: &Set) -> Result<bool> {
    if value.py().catch(value.hash(), &[Exception::Any])?.is_some() {
        return Ok(true);
    }
    if set.takes_for_set(value)? { Ok(false) } else { value.hash().map(|_| true) }
}

/// None if it has no `__index__`, and `Some(None)` if that is too large.
fn by_index(value: &Object) -> Result<Option<Option<i64>>> {
    if value.slot(pyo3_ffi::Py_nb_index).is_null() {
        return Ok(None);
    }
    value.py().catch(value.index().map(|number| number.try_into().ok()), &[Exception::Type])
}

/// None if it is no number, and `Some(None)` if it equals no 64-bit integer.
fn by_number(value: &Object) -> Result<Option<Option<i64>>> {
    let py = value.py();
    let convert = || {
        // The size is checked as a double. A narrow float would overflow if it were compared with
        // the limit, and a decimal with a huge exponent would take minutes to become an `int`.
        let real = value.attribute(c"real")?;
        if !(-1e19..1e19).contains(&real.float()?) {
            return Ok(None);
        }
        let whole = py.class(Builtin::Int).call([&real])?;
        let is_whole = whole.compare(Comparison::Eq, value)?;
        Ok(if is_whole { whole.index()?.try_into().ok() } else { None })
    };
    use Exception::{Arithmetic, Attribute, Type, Value};
    py.catch(convert(), &[Arithmetic, Attribute, Type, Value])
}

/// As `set` does, compares any object with the members that have its hash.
fn by_hash(value: &Object, likely: Option<i64>, has: impl Fn(i64) -> bool) -> Result<Option<i64>> {
    let hash = value.hash()?;
    for member in
        likely.filter(|&n| hash::of_int(n) == hash).into_iter().chain(hash::ints_with(hash))
    {
        if has(member) && value.compare(Comparison::Eq, &value.py().int(member)?)? {
            return Ok(Some(member));
        }
    }
    Ok(None)
}
