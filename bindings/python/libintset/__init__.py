"""A compact, ordered set of 64-bit integers, held in Redis's intset format.

>>> from libintset import IntSet
>>> IntSet([10, 5, 12]) & IntSet(range(11))
IntSet({5, 10})
"""

from ._native import lib as _lib
from ._set import IntSet

__all__ = ["IntSet", "backend"]
__version__: str = _lib.intsetVersion().decode()

# Pickles name the public module, so that the private ones are free to change.
IntSet.__module__ = __name__


def backend() -> str:
    """The instruction set in use: "avx512", "avx2", "neon" or "portable"."""
    return str(_lib.intsetBackend().decode())
