"""A compact, ordered set of 64-bit integers, held in Redis's intset format.

>>> from libintset import IntSet
>>> IntSet([10, 5, 12]) & IntSet(range(11))
IntSet({5, 10})
"""

from ._native import __version__ as __version__
from ._native import _backend
from ._set import FrozenIntSet, IntSet

__all__ = ["FrozenIntSet", "IntSet", "backend"]


def backend() -> str:
    """The instruction set in use: "avx512", "avx2", "neon" or "portable"."""
    return _backend.lower()
