"""Parallel sorts for NumPy arrays and Arrow tables, with NumPy's arguments and results.

Every function also takes these two arguments:

descending
    Puts the greatest element first. NaN and NaT still go last, and a stable sort still keeps ties in their order.
threads
    The most threads to use. The default is all cores. Other Python threads run meanwhile.

Booleans, integers, floats of up to 64 bits, datetime64, timedelta64 and the strings `S` and `U` run on our kernels.
Other dtypes, masked arrays and other subclasses go to NumPy, and `descending` then simply reverses their order.
"""

from collections.abc import Sequence
from typing import Any, Literal, Protocol, TypeVar, overload

import numpy as np
from numpy.lib.array_utils import normalize_axis_index
from numpy.typing import ArrayLike

from . import _arguments, _arrow, _fallback, _native, _rows
from ._rows import DIRECT, SHARED_COPY_BYTES, Array, Indices

__all__ = ["argpartition", "argsort", "lexsort", "partition", "sort", "top_k"]


class _ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


class _ArrowArray(Protocol):
    def __arrow_c_array__(self, requested_schema: Any = None) -> object: ...


_Arrow = _ArrowStream | _ArrowArray
_Sortable = TypeVar("_Sortable", bound=Array | _Arrow)
_Kind = Literal["quicksort", "mergesort", "heapsort", "stable"] | None
_Order = str | Sequence[str] | None
_Directions = bool | Sequence[bool]


def _along(a: Any, axis: int | None, min_dimensions: int = 0) -> tuple[Array, int]:
    array = np.asanyarray(a)
    if axis is None or array.ndim < min_dimensions:
        array = array.ravel()
    return array, normalize_axis_index(-1 if axis is None else axis, array.ndim)


@overload
def sort(
    a: _Sortable,
    axis: int | None = -1,
    kind: _Kind = None,
    order: _Order = None,
    *,
    stable: bool | None = None,
    descending: _Directions = False,
    threads: int | None = None,
    in_place: bool = False,
) -> _Sortable: ...
@overload
def sort(
    a: ArrayLike,
    axis: int | None = -1,
    kind: _Kind = None,
    order: _Order = None,
    *,
    stable: bool | None = None,
    descending: bool = False,
    threads: int | None = None,
) -> Array: ...
def sort(
    a: Any,
    axis: int | None = -1,
    kind: _Kind = None,
    order: _Order = None,
    *,
    stable: bool | None = None,
    descending: _Directions = False,
    threads: int | None = None,
    in_place: bool = False,
) -> Any:
    """Returns a sorted copy of `a`, as `numpy.sort` does. With `in_place`, it sorts and returns `a` itself.

    A table or column of pyarrow or polars comes back in its own type. `order` then names the columns to sort by, and
    `descending` may have a value for each. Nulls go last.

    >>> sort([2.5, np.nan, 9.0], descending=True)
    array([9. , 2.5, nan])
    """
    # The usual call skips all that follows, which would take longer than sorting a hundred numbers.
    if (
        type(a) is np.ndarray
        and type(axis) is int
        and axis == -1
        and kind is order is None
        and stable is threads is None
        and descending is in_place is False
        and a.dtype in DIRECT
        and a.ndim
        and a.nbytes < SHARED_COPY_BYTES
    ):
        a = a.copy()
        _native.sort(a, False, False, None)
        return a
    is_stable = _arguments.is_stable(kind, stable)
    _arguments.check_threads(threads)
    if in_place and (not isinstance(a, np.ndarray) or axis is None):
        raise TypeError("a sort in place needs a NumPy array and an axis")
    if in_place and not a.flags.writeable:
        raise ValueError("sort array is read-only")
    if _arrow.is_arrow(a):
        return _arrow.take(a, _arrow.argsort(a, axis, order, descending, threads))
    (a, axis), descends = _along(a, axis), _arguments.direction(descending)
    if order is None and _rows.is_native(a):
        rows = _rows.sort(a, axis, is_stable, descends, threads, in_place)
        if in_place and np.may_share_memory(rows, a):
            return a
        result = _rows.from_rows(rows, axis, a.dtype)
    else:
        result = _fallback.sort(a, axis, descends, kind="stable" if is_stable else kind, order=order)
    if in_place:
        a[...] = result
    return a if in_place else result


def argsort(
    a: ArrayLike | _Arrow,
    axis: int | None = -1,
    kind: _Kind = None,
    order: _Order = None,
    *,
    stable: bool | None = None,
    descending: _Directions = False,
    threads: int | None = None,
) -> Indices:
    """Returns the indices that sort `a`, as `numpy.argsort` does. On our kernels, every kind is stable.

    It takes tables and columns as `sort` does.

    >>> argsort([3, 1, 3], descending=True)
    array([0, 2, 1])
    """
    if (
        type(a) is np.ndarray
        and type(axis) is int
        and axis == -1
        and kind is order is None
        and threads is None
        and descending is False
        and a.dtype in DIRECT
        and a.ndim
        and a.flags.carray
    ):
        out = np.empty(a.shape, np.intp)
        _native.argsort(a, out, False, None)
        return out
    is_stable = _arguments.is_stable(kind, stable)
    _arguments.check_threads(threads)
    if _arrow.is_arrow(a):
        return _arrow.argsort(a, axis, order, descending, threads)
    (array, axis), descends = _along(a, axis, 1), _arguments.direction(descending)
    if order is not None or not _rows.is_native(array):
        return _fallback.argsort(array, axis, descends, kind="stable" if is_stable else kind, order=order)
    return _rows.argsort(_rows.to_rows(array, axis, copy=False), descends, threads).swapaxes(axis, -1)


def lexsort(
    keys: Sequence[ArrayLike] | Array, axis: int = -1, *, descending: _Directions = False, threads: int | None = None
) -> Indices:
    """Returns the indices that sort by the last of `keys`, then by the one before, and so on, as `numpy.lexsort` does.

    `descending` may have a value for each key.

    >>> lexsort([[5, 7, 6], ["b", "a", "a"]], descending=[True, False])
    array([1, 2, 0])
    """
    _arguments.check_threads(threads)
    arrays = [np.asarray(key) for key in keys] if isinstance(keys, Sequence | np.ndarray) else []
    if not arrays or not arrays[0].ndim or any(array.shape != arrays[0].shape for array in arrays):
        return np.lexsort(keys, axis)  # type: ignore[arg-type]
    directions = _arguments.directions(descending)
    if len(directions) not in (1, len(arrays)):
        raise ValueError(f"descending has {len(directions)} values for {len(arrays)} keys")
    columns = list(zip(arrays, directions * len(arrays), strict=False))
    axis = normalize_axis_index(axis, arrays[0].ndim)
    if arrays[0].size <= _rows.MAX_TABLE_LEN and all(map(_rows.is_native, arrays)):
        rows = [(_rows.to_rows(array, axis, copy=False), descends) for array, descends in reversed(columns)]
        return _rows.lexsort(rows, threads).swapaxes(axis, -1)
    indices = argsort(arrays[0], axis, stable=True, descending=directions[0], threads=threads)
    for array, descends in columns[1:]:
        step = argsort(
            np.take_along_axis(array, indices, axis), axis, stable=True, descending=descends, threads=threads
        )
        indices = np.take_along_axis(indices, step, axis)
    return indices


def partition(
    a: ArrayLike,
    kth: ArrayLike,
    axis: int | None = -1,
    kind: Literal["introselect"] = "introselect",
    order: _Order = None,
    *,
    descending: bool = False,
    threads: int | None = None,
) -> Array:
    """Returns a copy of `a` in which each of the ranks `kth` is in its sorted place, as `numpy.partition` does.

    >>> partition([30, 10, 40, 20], [0, -1])[[0, -1]]
    array([10, 40])
    """
    _arguments.check_threads(threads)
    (array, axis), descends = _along(a, axis), _arguments.direction(descending)
    ranks = _arguments.ranks(kth, kind, array.swapaxes(axis, -1))
    if order is not None or not _rows.is_native(array):
        if descends:
            return _fallback.sort(array, axis, descends, order=order)
        return np.partition(array, np.array(ranks, np.intp), axis, order=order)
    rows = _rows.to_rows(array, axis, copy=True)
    if _rows.is_selected(rows):
        _native.select(rows, ranks, descends, threads)
    else:
        _native.sort(rows, False, descends, threads)
    return _rows.from_rows(rows, axis, array.dtype)


def argpartition(
    a: ArrayLike,
    kth: ArrayLike,
    axis: int | None = -1,
    kind: Literal["introselect"] = "introselect",
    order: _Order = None,
    *,
    descending: bool = False,
    threads: int | None = None,
) -> Indices:
    """Returns the indices that partition `a`, as `numpy.argpartition` does.

    >>> int(argpartition([30, 10, 40, 20], 1)[1])
    3
    """
    _arguments.check_threads(threads)
    (array, axis), descends = _along(a, axis, 1), _arguments.direction(descending)
    ranks = _arguments.ranks(kth, kind, array.swapaxes(axis, -1))
    if order is not None or not _rows.is_native(array):
        if descends:
            return _fallback.argsort(array, axis, descends, order=order)
        return np.argpartition(array, np.array(ranks, np.intp), axis, order=order)
    rows = _rows.to_rows(array, axis, copy=False)
    if not _rows.is_selected(rows):
        return _rows.argsort(rows, descends, threads).swapaxes(axis, -1)
    out = np.empty(rows.shape, np.intp)
    _native.argselect(rows, out, ranks, descends, threads)
    return out.swapaxes(axis, -1)


@overload
def top_k(
    a: _Sortable,
    k: int,
    axis: int | None = -1,
    order: _Order = None,
    *,
    descending: _Directions = True,
    threads: int | None = None,
) -> tuple[_Sortable, Indices]: ...
@overload
def top_k(
    a: ArrayLike,
    k: int,
    axis: int | None = -1,
    order: _Order = None,
    *,
    descending: bool = True,
    threads: int | None = None,
) -> tuple[Array, Indices]: ...
def top_k(
    a: Any,
    k: int,
    axis: int | None = -1,
    order: _Order = None,
    *,
    descending: _Directions = True,
    threads: int | None = None,
) -> tuple[Any, Indices]:
    """Returns the `k` greatest elements in order, and their indices. With `descending=False`, it returns the least.

    They are the first `k` of the stable `argsort`. It takes tables and columns as `sort` does.

    >>> top_k([3, 9, 1, 9], 2)
    (array([9, 9]), array([1, 3]))
    """
    _arguments.check_threads(threads)
    if _arrow.is_arrow(a):
        _arguments.check_k(k, len(a))
        indices = _arrow.argsort(a, axis, order, descending, threads, k)
        return _arrow.take(a, indices), indices
    (array, axis), descends = _along(a, axis), _arguments.direction(descending)
    _arguments.check_k(k, array.shape[axis])
    if order is None and _rows.is_native(array) and _rows.is_selected(array.swapaxes(axis, -1)):
        rows = _rows.to_rows(array, axis, copy=False)
        indices = np.empty((*rows.shape[:-1], k), np.intp)
        _native.least(rows, indices, descends, threads)
        indices = indices.swapaxes(axis, -1)
    else:
        indices = argsort(array, axis, order=order, stable=True, descending=descends, threads=threads)
        indices = indices.take(np.arange(k), axis)
    return np.take_along_axis(array, indices, axis), indices
