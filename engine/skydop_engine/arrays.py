"""Array types. In shapes, T counts times and S satellites."""

from typing import Any, TypeAlias

import numpy as np

FloatArray: TypeAlias = np.ndarray[tuple[Any, ...], np.dtype[np.floating[Any]]]
BoolArray: TypeAlias = np.ndarray[tuple[Any, ...], np.dtype[np.bool_]]
IntArray: TypeAlias = np.ndarray[tuple[Any, ...], np.dtype[np.intp]]

Subset: TypeAlias = slice | IntArray
"""Some of a sky's satellites, by index."""

EVERY = slice(None)
