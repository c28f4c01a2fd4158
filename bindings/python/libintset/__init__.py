"""A compact, ordered set of 64-bit integers, held in Redis's intset format.

>>> from libintset import IntSet
>>> IntSet([10, 5, 12]) & IntSet(range(11))
IntSet({5, 10})
"""

from ._native import FrozenIntSet, IntSet, backend
from ._native import __version__ as __version__

__all__ = ["FrozenIntSet", "IntSet", "backend"]
