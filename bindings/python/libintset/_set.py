"""Stored pickles may name `libintset._set.IntSet`."""

from ._native import IntSet

__all__ = ["IntSet"]
