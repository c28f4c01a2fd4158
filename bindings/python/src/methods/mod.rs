//! The native methods, with their signatures and docstrings. `classes` lists the slots.
#![forbid(unsafe_code)]

mod changes;
pub mod creation;
mod draws;
pub mod lookup;
pub mod operators;
pub mod order;
pub mod storage;

use std::slice::from_ref;

use pyo3_ffi::PyMethodDef;

use crate::algebra::Operation::{Difference, Intersection, SymmetricDifference, Union};
use crate::algebra::{change::assign, compare, count, make, overlap};
use crate::input::value;
use crate::iterator::{self, SetIterator};
use crate::output;
use crate::prelude::*;
use crate::py::method::{CLASS, INSTANCE, methods};

pub const COMMON: &[PyMethodDef] = methods! {
    for Set, INSTANCE {
        contains_many(values) = lookup::contains_many,
            "`[value in self for value in values]`, in one call.";
        index(value) = lookup::index, "A member's position. Raises ValueError for another value.";
        __reversed__() = |set, ()| iterator::over(set, 0..set.len(), true), "Iterates, descending.";
        irange(minimum = None, maximum = None, inclusive = ..., reverse = False) = order::irange,
            "Iterates over the members from `minimum` to `maximum`. None leaves that end open.\n\n\
            `inclusive` tells for each end whether it is included.";
        min() = |set, ()| order::end(set, "min", IntSetView::first),
            "The smallest member. Raises ValueError if there is none.";
        max() = |set, ()| order::end(set, "max", IntSetView::last),
            "The largest member. Raises ValueError if there is none.";
        rank(value) = order::rank, "How many members are less than `value`, which is not counted.";
        between(low, high) = order::between,
            "A new set of the members from `low` to `high`, both included.";
        count_range(low, high) = order::count_range,
            "How many members are from `low` to `high`, both included.";

        union(*others) = |set, others| make(set, Union, others),
            "A new set of the members of this set and of all the others.";
        intersection(*others) = |set, others| make(set, Intersection, others),
            "A new set of the members that are also in each of the others.";
        difference(*others) = |set, others| make(set, Difference, others),
            "A new set of the members that are in none of the others.";
        symmetric_difference(other) = |set, other| make(set, SymmetricDifference, from_ref(other)),
            "A new set of the values that are in this set or in `other`, but not in both.";
        union_len(*others) = |set, others| count(set, Union, others),
            "The size of `union`, without building it.";
        intersection_len(*others) = |set, others| count(set, Intersection, others),
            "The size of `intersection`, without building it.";
        difference_len(*others) = |set, others| count(set, Difference, others),
            "The size of `difference`, without building it.";
        symmetric_difference_len(other) = |set, other| overlap(set, other).map(|[i, u]| u - i),
            "The size of `symmetric_difference`, without building it.";
        jaccard_index(other) = |set, other| overlap(set, other)
            .map(|[both, all]| if all == 0 { 1.0 } else { both as f64 / all as f64 }),
            "The size of the intersection over the size of the union. Two empty sets give 1.0.";
        isdisjoint(other) = compare::is_disjoint, "Whether no member is in `other`.";
        issubset(other) = compare::is_subset, "Whether every member is in `other`.";
        issuperset(other) = compare::is_superset, "Whether every value of `other` is a member.";

        sample(k, *, seed = None) = draws::sample,
            "`k` distinct members in random order. Raises ValueError if there are fewer.";
        choices(k, *, seed = None) = draws::choices,
            "`k` independent draws, so members may repeat. Raises IndexError if the set is empty.";
        copy() = storage::copy, "A set with the same members.";
        tolist() = |set, ()| output::all(set.py(), &set.snapshot()?), "The members, ascending.";
        to_array() = output::array, "The members, ascending, as an `array` of type \"q\".";
        __bytes__() = |set, ()| set.py().bytes(set.snapshot()?.as_bytes()), "Its Redis blob.";
        __sizeof__() = storage::size, "The bytes that the object and its members take.";
    }
    for Object, CLASS {
        __class_getitem__(item) = Object::alias, "`IntSet[int]`, for annotations.";
        from_bytes(data) = creation::from_bytes,
            "Reads a Redis intset blob. Raises ValueError, with the cause, if it is damaged.";
    }
};

pub const MUTABLE: &[PyMethodDef] = methods! {
    for Set, INSTANCE {
        add(value) = |set, value| Ok(set.insert(value::member(value)?)?),
            "Adds `value`, which must be an integer from -2**63 to 2**63 - 1.";
        discard(value) = |set, value| changes::take(set, value).map(drop),
            "Removes `value` if it is a member.";
        remove(value) = changes::remove, "Removes `value`. Raises KeyError if it is no member.";
        add_range(low, high) = changes::add_range,
            "Adds the integers from `low` to `high`, both included, and returns how many were new.";
        remove_range(low, high) = changes::remove_range,
            "Removes the members from `low` to `high`, both included, and returns how many.";
        pop() = changes::pop, "Removes and returns the largest member, or raises KeyError.";
        pop_sample(k, *, seed = None) = draws::pop_sample,
            "As `sample`, and removes the members that it drew.";
        clear() = changes::clear, "Removes every member, and frees their memory.";
        compact() = |set, ()| Ok(set.compact()?),
            "Narrows the storage to the smallest width that holds the members.";
        update(*others) = |set, others| assign(set, Union, others), "Adds the others' values.";
        intersection_update(*others) = |set, others| assign(set, Intersection, others),
            "Keeps only the members that are also in each of the others.";
        difference_update(*others) = |set, others| assign(set, Difference, others),
            "Removes the values of all the others.";
        symmetric_difference_update(other) =
            |set, other| assign(set, SymmetricDifference, from_ref(other)),
            "Removes the values of `other` that are members, and adds the rest.";
    }
};

pub const FROZEN: &[PyMethodDef] = methods! {
    for Set, INSTANCE { copy() = storage::copy_frozen, "A set with the same members."; }
};

pub const ITERATOR: &[PyMethodDef] = methods! {
    for SetIterator, INSTANCE {
        __length_hint__() = iterator::length_hint, "How many members are left.";
        __reduce__() = iterator::reduce, "Pickles as an iterator over a list of what is left.";
    }
};
