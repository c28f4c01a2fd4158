"""What the native module uses of Python. Tools that freeze a program can see these imports."""

import random
import sys
from array import array
from builtins import iter
from collections.abc import Set

__all__ = ["Set", "array", "iter", "random"]

# The GIL is all that guards a set, and such a build can be told to run without it.
if "t" in getattr(sys, "abiflags", ""):
    raise ImportError("libintset does not support free-threaded Python")
