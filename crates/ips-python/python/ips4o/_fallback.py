"""The arrays that NumPy sorts for us. Descending order is then the reverse of ascending, with ties in their order."""

from typing import Any

import numpy as np

from ._rows import Array, Indices


def sort(a: Array, axis: int, descending: bool, **options: Any) -> Array:
    if not descending:
        return np.sort(a, axis, **options)
    return np.flip(np.sort(np.flip(a, axis), axis, **options), axis)


def argsort(a: Array, axis: int, descending: bool, **options: Any) -> Indices:
    if not descending:
        return np.argsort(a, axis, **options)
    last: int = a.shape[axis] - 1
    return last - np.flip(np.argsort(np.flip(a, axis), axis, **options), axis)
