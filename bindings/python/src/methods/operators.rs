//! The operators, which take sets only, as those of `set` do.
//!
//! On an instance of a subclass each goes through its named method, which may be overridden.

use std::slice::from_ref;

use crate::algebra::{self, Operation, change, compare};
use crate::input::value;
use crate::output;
use crate::prelude::*;

// The order of the names in `libintset._support.KEPT`, after one for each `Operation`.
const UPDATE: usize = 4;
const ISSUBSET: usize = 8;
const ISSUPERSET: usize = 9;
const EQ: usize = 10;

/// `getattr(set, name)(other)`. None for a plain set, or if an override is using its own operator.
fn by_name(set: &Set, name: usize, other: &Object) -> Result<Option<Object>> {
    if !set.data().of_subclass {
        return Ok(None);
    }
    let name = set.kept(state::NAMES + name)?;
    let method = set.object().attribute_named(&name)?;
    if method.is_exactly(Builtin::Function) {
        return method.call([other]).map(Some);
    }
    Ok(set.kept(state::CALL_OVERRIDE)?.call([set.object(), &name, other])?.tuple_item(0))
}

/// `|`, `&`, `-` or `^`. One side at least is ours.
pub extern "C" fn binary<const N: usize>(a: Lent<Object>, b: Lent<Object>) -> Option<Object> {
    let (py, operation) = (a.py(), Operation::ALL[N]);
    if let Some(set) = Set::cast(&a)
        && !set.data().of_subclass
        && let Some(other) = algebra::short_pair(set, operation, from_ref(&b))
    {
        let result = set.read_with(other, |a, b| operation.make(&[a, b]));
        return py.deliver(result.map_err(Into::into).and_then(|result| set.wrap(result)));
    }
    py.deliver(any_binary(&a, operation, &b))
}

#[inline(never)]
fn any_binary(left: &Object, operation: Operation, right: &Object) -> Result<Object> {
    match (Set::cast(left), Set::cast(right)) {
        (Some(set), _) if set.takes_for_set(right)? => by_name(set, operation as usize, right)?
            .map_or_else(|| algebra::make(set, operation, from_ref(right)), Ok),
        (None, Some(set)) if set.takes_for_set(left)? => reflected(left, operation, set),
        _ => Ok(left.py().not_implemented()),
    }
}

/// With another kind of set on the left, the result is a `frozenset` for one and a `set` otherwise,
/// and items are matched as those match them.
fn reflected(left: &Object, operation: Operation, set: &Set) -> Result<Object> {
    let py = set.py();
    let class =
        py.class(if left.is_a(Builtin::FrozenSet) { Builtin::FrozenSet } else { Builtin::Set });
    let left = if left.is_builtin_set() { left.clone() } else { class.call([left])? };
    let members = set.snapshot()?;
    if !operation.stores() && left.len()? < members.len() {
        let (items, mut kept) = (left.iter()?, Vec::new());
        while let Some(item) = items.next()? {
            if value::equals_a_member(&item, &members)? == (operation == Operation::Intersection) {
                push(&mut kept, item)?;
            }
        }
        return class.call([&py.tuple(&kept)?]);
    }
    let right = py.class(Builtin::Set).call([&output::all(py, &members)?])?;
    left.operate(['|', '&', '-', '^'][operation as usize], &right)
}

/// `|=`, `&=`, `-=` or `^=`.
pub extern "C" fn assigning<const N: usize>(set: Lent<Set>, other: Lent<Object>) -> Option<Object> {
    let assign = || {
        if !set.takes_for_set(&other)? {
            return Ok(set.py().not_implemented());
        }
        if by_name(&set, UPDATE + N, &other)?.is_none() {
            change::assign(&set, Operation::ALL[N], from_ref(&other))?;
        }
        Ok(set.object().clone())
    };
    set.py().deliver(assign())
}

pub extern "C" fn compare(set: Lent<Set>, other: Lent<Object>, how: Comparison) -> Option<Object> {
    set.py().deliver(order(&set, &other, how))
}

fn order(set: &Set, other: &Object, how: Comparison) -> Result<Object> {
    let py = set.py();
    if how == Comparison::Ne && set.data().of_subclass {
        let own = set.object().slot(pyo3_ffi::Py_tp_richcompare) != compare as *mut _;
        let equal = if own { by_name(set, EQ, other)? } else { None };
        let equal = equal.map_or_else(|| order(set, other, Comparison::Eq), Ok)?;
        let declined = equal.is(&py.not_implemented());
        return Ok(if declined { equal } else { py.bool(!equal.is_truthy()?) });
    }
    if !set.takes_for_set(other)? {
        return Ok(py.not_implemented());
    }
    // Two of our sets are equal by their members alone.
    if set.data().of_subclass && (how != Comparison::Eq || set.cast_other(other).is_none()) {
        let len = set.cast_other(other).map_or_else(|| other.len(), |other| Ok(other.len()))?;
        if !how.holds(set.len(), len) {
            return Ok(py.bool(false));
        }
        let within = matches!(how, Comparison::Lt | Comparison::Le);
        if let Some(answer) = by_name(set, if within { ISSUBSET } else { ISSUPERSET }, other)? {
            return Ok(answer);
        }
    }
    Ok(py.bool(compare::order(set, other, how)?))
}
