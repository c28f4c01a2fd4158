//! The base classes. The other files here give them their methods.

use pyo3::prelude::*;

/// The methods that IntSet and FrozenIntSet share.
#[pyclass(frozen, subclass, module = "libintset._native", name = "_Common")]
pub struct Common;

/// The methods of IntSet that FrozenIntSet lacks.
#[pyclass(frozen, subclass, extends = Common, module = "libintset._native", name = "_Mutable")]
pub struct Mutable;

/// The methods of FrozenIntSet that IntSet lacks.
#[pyclass(frozen, subclass, extends = Common, module = "libintset._native", name = "_Frozen")]
pub struct Frozen;

/// The methods of an iterator over a set.
#[pyclass(frozen, subclass, module = "libintset._native", name = "_Iterator")]
pub struct Iterating;
