"""The arrays that NumPy sorts for us. Before version 2.5 it knows no descending order, and then not for all dtypes."""

from typing import Any

import numpy as np

from ._types import Array, Indices

_MASKED = 4


def _lateness(a: Array) -> Array:
    """0 for an ordinary element, and more for those that go last in either direction, in NumPy's order of them."""
    data = np.ma.getdata(a, subok=False)
    late: Array
    if data.dtype.kind == "c":
        late = np.isnan(data.imag) + 2 * np.isnan(data.real)
    elif data.dtype.kind in "fmM" or hasattr(data.dtype, "na_object"):
        late = np.isnan(data)
    elif data.dtype.kind == "O":
        with np.errstate(invalid="ignore"):
            late = np.frompyfunc(lambda item: isinstance(item, float | np.floating) and item != item, 1, 1)(data)
    else:
        late = np.zeros(a.shape, bool)
    masked = np.ma.getmaskarray(a) if data.dtype.names is None else False
    return np.where(masked, _MASKED, np.asarray(late, np.uint8))


def _descending(a: Array, axis: int, **options: Any) -> Indices:
    """The reverse of the ascending order, with ties in their first order."""
    last: int = a.shape[axis] - 1
    return last - np.flip(np.argsort(np.flip(a, axis), axis, **options), axis)


def argsort(a: Array, axis: int, descending: bool, **options: Any) -> Indices:
    if not descending:
        return np.argsort(a, axis, **options)
    lateness = _lateness(a)
    if not lateness.any():
        return _descending(a, axis, **options)
    data = np.ma.getdata(a, subok=False).copy()
    # What lies under a mask must not count, and a NaN among objects would disturb the order of the others.
    is_void = lateness == _MASKED if data.dtype.kind != "O" else lateness > 0
    data[is_void] = data.flat[lateness.argmin()]
    order = _descending(data, axis, **options)
    return np.take_along_axis(order, np.take_along_axis(lateness, order, axis).argsort(axis, stable=True), axis)


def sort(a: Array, axis: int, descending: bool, **options: Any) -> Array:
    if not descending:
        return np.sort(a, axis, **options)
    return np.take_along_axis(a, argsort(a, axis, descending, **options), axis)
