//! Every method. They belong to base classes that have no data and no instances of their own, and
//! find the members through the public type that inherits them.
#![forbid(unsafe_code)]

pub mod bases;
mod changes;
mod draws;
mod frozen;
mod iterator;
mod lookup;
mod numpy;
mod operators;
mod order;
mod sets;
mod storage;
