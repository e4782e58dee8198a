"""The order of a NumPy array of any dtype: which kernel finds it, or whether NumPy does."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from . import _fallback, _rows
from ._types import Array, Indices, Key, Kind, Order


def _leaves(a: Array) -> Iterator[Array]:
    if a.dtype.names is None:
        yield a
    else:
        for name in a.dtype.names:
            yield from _leaves(a[name])


def _fields(a: Array, order: Any) -> list[Array] | None:
    """The fields by which NumPy compares a structured array: those in `order`, and then the others."""
    if a.dtype.names is None or type(a) not in (np.ndarray, np.recarray, np.memmap):
        return None
    # NumPy judges the names.
    np.empty(0, a.dtype).sort(order=order)
    first = [] if order is None else [order] if isinstance(order, str) else list(order)
    names = first + [name for name in a.dtype.names if name not in first]
    fields = [leaf for name in names for leaf in _leaves(np.asarray(a)[name])]
    # NumPy compares a field that is itself an array by its bytes.
    return fields if fields and all(field.shape == a.shape for field in fields) else None


def lexsort(keys: list[tuple[Array, bool]], axis: int, threads: int | None) -> Indices:
    """The stable order by the first of `keys`, then by the second, and so on. Each says whether it descends."""
    if all(_rows.is_key(array) for array, _ in keys):
        native = [Key(_rows.to_rows(array, axis), descending=descends) for array, descends in keys]
        return _rows.lexsort(native, keys[0][0].swapaxes(axis, -1).shape, threads).swapaxes(axis, -1)
    *earlier, (last, descends) = keys
    indices = argsort(last, axis, "stable", None, descends, threads)
    for array, descends in reversed(earlier):
        step = argsort(np.take_along_axis(array, indices, axis), axis, "stable", None, descends, threads)
        indices = np.take_along_axis(indices, step, axis)
    return indices


def _own_argsort(a: Array, axis: int, order: Order, descending: bool, threads: int | None) -> Indices | None:
    if order is None and _rows.is_number(a):
        return _rows.argsort(_rows.to_rows(a, axis), descending, threads).swapaxes(axis, -1)
    keys = [a] if order is None and _rows.is_key(a) else _fields(a, order)
    return None if keys is None else lexsort([(key, descending) for key in keys], axis, threads)


def argsort(a: Array, axis: int, kind: Kind, order: Order, descending: bool, threads: int | None) -> Indices:
    indices = _own_argsort(a, axis, order, descending, threads)
    return _fallback.argsort(a, axis, descending, kind=kind, order=order) if indices is None else indices


def is_sorted_as_values(a: Array, order: Order) -> bool:
    return order is None and (_rows.is_number(a) or _rows.is_fixed_text(a))


def sort(a: Array, axis: int, kind: Kind, order: Order, descending: bool, threads: int | None) -> Array:
    if is_sorted_as_values(a, order):
        return _rows.from_rows(_rows.sort(a, axis, kind == "stable", descending, threads), axis, a.dtype)
    indices = _own_argsort(a, axis, order, descending, threads)
    if indices is None:
        return _fallback.sort(a, axis, descending, kind=kind, order=order)
    return _rows.take_along(a, indices, axis, threads)
