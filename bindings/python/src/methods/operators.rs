//! The operators. As those of `set` do, they take sets only, and never call a named method.

use std::slice::from_ref;

use crate::algebra::{self, Operation, change, compare};
use crate::input::value;
use crate::output;
use crate::prelude::*;

/// `|`, `&`, `-` or `^`. One side at least is ours.
pub extern "C" fn binary<const N: usize>(a: Lent<Object>, b: Lent<Object>) -> Option<Object> {
    let (py, operation) = (a.py(), Operation::ALL[N]);
    let combine = || match Set::cast(&a) {
        Some(set) if set.takes_for_set(&b)? => algebra::make(set, operation, from_ref(&b)),
        _ => Set::cast(&b).map_or(Ok(py.not_implemented()), |set| reflected(&a, operation, set)),
    };
    py.deliver(combine())
}

/// With another kind of set on the left, the result is a `frozenset` for one and a `set` otherwise,
/// and items are matched as those match them.
#[inline(never)]
fn reflected(left: &Object, operation: Operation, set: &Set) -> Result<Object> {
    let (py, frozen) = (set.py(), left.is_a(Builtin::FrozenSet));
    if !set.takes_for_set(left)? {
        return Ok(py.not_implemented());
    }
    let class = py.class(if frozen { Builtin::FrozenSet } else { Builtin::Set });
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
    // `left` has declined already, so an operator of its own class is not asked a second time.
    let name = [c"__or__", c"__and__", c"__sub__", c"__xor__"][operation as usize];
    class.attribute(name)?.call([&left, &right])
}

/// `|=`, `&=`, `-=` or `^=`.
pub extern "C" fn assigning<const N: usize>(set: Lent<Set>, other: Lent<Object>) -> Option<Object> {
    let assign = || {
        if !set.takes_for_set(&other)? {
            return Ok(set.py().not_implemented());
        }
        change::assign(&set, Operation::ALL[N], from_ref(&other))?;
        Ok(set.object().clone())
    };
    set.py().deliver(assign())
}

pub extern "C" fn compare(set: Lent<Set>, other: Lent<Object>, how: Comparison) -> Option<Object> {
    let py = set.py();
    let answer = py.deliver(order(&set, &other, how))?;
    Some(answer.map_or_else(|| py.not_implemented(), |answer| py.bool(answer)))
}

/// None if `other` is no set.
fn order(set: &Set, other: &Object, how: Comparison) -> Result<Option<bool>> {
    if how == Comparison::Ne {
        return Ok(order(set, other, Comparison::Eq)?.map(|equal| !equal));
    }
    let len = match set.cast_other(other) {
        Some(other) if how == Comparison::Eq => {
            return compare::ask(set, other, IntSetView::eq).map(Some);
        }
        Some(other) => other.len(),
        None if set.takes_for_set(other)? => other.len()?,
        None => return Ok(None),
    };
    Ok(Some(match how {
        _ if !how.holds(set.len(), len) => false,
        Comparison::Lt | Comparison::Le => compare::is_subset(set, other)?,
        _ => compare::is_superset(set, other)?,
    }))
}
