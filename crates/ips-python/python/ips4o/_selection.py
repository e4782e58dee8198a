"""`partition`, `argpartition` and `top_k`."""

from typing import Any, Literal, TypeVar, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _arrays, _native, _rows
from ._frames import Request, table_of
from ._types import Array, Frame, Indices, Order, Switches

_Sortable = TypeVar("_Sortable", bound=Array | Frame)
_Mode = Literal["largest", "smallest"] | None


def _is_left_to_numpy(array: Array, order: Order, descending: bool) -> bool:
    """NumPy selects in linear time, but only upwards. Our sort of strings is faster than that."""
    return not descending and (order is not None or not _rows.is_key(array))


def _is_usual(a: Any, kth: Any, axis: int | None, kind: str, order: Order, descending: bool) -> bool:
    """Whether one rank of a vector of numbers is wanted. Checking all other arguments would take as long as that."""
    return (
        type(a) is np.ndarray
        and type(kth) is type(axis) is int
        and axis == -1
        and kind == "introselect"
        and order is None
        and descending is False
        and a.ndim == 1
        and a.dtype in _rows.DIRECT
        and a.flags.carray
        and -len(a) <= kth < len(a)
    )


def partition(
    a: ArrayLike,
    kth: ArrayLike,
    axis: int | None = -1,
    kind: Literal["introselect"] = "introselect",
    order: str | list[str] | None = None,
    *,
    descending: bool = False,
    threads: int | None = None,
) -> Array:
    """Returns a copy of `a` in which each of the ranks `kth` is in its sorted place, as `numpy.partition` does.

    >>> partition([30, 10, 40, 20], [0, -1])[[0, -1]]
    array([10, 40])
    """
    _arguments.check_threads(threads)
    if _is_usual(a, kth, axis, kind, order, descending):
        vector = cast("Array", a)
        return _rows.select(vector, [cast("int", kth) % len(vector)], False, threads)
    array, axis = _arguments.along(a, axis)
    descends = _arguments.direction(descending)
    ranks = _arguments.ranks(kth, kind, array, axis)
    if order is None and _rows.is_number(array):
        return _rows.from_rows(_rows.select(_rows.to_rows(array, axis), ranks, descends, threads), axis, array.dtype)
    if _is_left_to_numpy(array, order, descends):
        return np.partition(array, np.array(ranks, np.intp), axis, order=order)
    return _arrays.sort(array, axis, None, order, descends, threads)


def argpartition(
    a: ArrayLike,
    kth: ArrayLike,
    axis: int | None = -1,
    kind: Literal["introselect"] = "introselect",
    order: str | list[str] | None = None,
    *,
    descending: bool = False,
    threads: int | None = None,
) -> Indices:
    """Returns the indices that partition `a`, as `numpy.argpartition` does.

    >>> int(argpartition([30, 10, 40, 20], 1)[1])
    3
    """
    _arguments.check_threads(threads)
    if _is_usual(a, kth, axis, kind, order, descending):
        vector = cast("Array", a)
        return _rows.argselect(vector, [cast("int", kth) % len(vector)], False, threads)
    array, axis = _arguments.along(a, axis, 1)
    descends = _arguments.direction(descending)
    ranks = _arguments.ranks(kth, kind, array, axis)
    if order is None and _rows.is_number(array):
        return _rows.argselect(_rows.to_rows(array, axis), ranks, descends, threads).swapaxes(axis, -1)
    if _is_left_to_numpy(array, order, descends):
        return np.argpartition(array, np.array(ranks, np.intp), axis, order=order)
    return _arrays.argsort(array, axis, None, order, descends, threads)


def _direction(mode: _Mode, descending: Switches | None) -> Switches:
    if mode is not None and descending is not None:
        raise TypeError("give mode or descending, and not both")
    if mode not in (None, "largest", "smallest"):
        raise ValueError(f'mode must be "largest" or "smallest" (got {mode!r})')
    return mode != "smallest" if descending is None else descending


@overload
def top_k(  # type: ignore[overload-overlap]  # A series is array-like too, and comes back as a series.
    a: _Sortable,
    k: int,
    axis: int | None = -1,
    order: Order = None,
    *,
    mode: _Mode = None,
    sorted: bool = True,
    descending: Switches | None = None,
    nulls_last: Switches = True,
    threads: int | None = None,
) -> tuple[_Sortable, Indices]: ...
@overload
def top_k(
    a: ArrayLike,
    k: int,
    axis: int | None = -1,
    order: Order = None,
    *,
    mode: _Mode = None,
    sorted: bool = True,
    descending: bool | None = None,
    threads: int | None = None,
) -> tuple[Array, Indices]: ...
def top_k(
    a: Any,
    k: int,
    axis: int | None = -1,
    order: Order = None,
    *,
    mode: _Mode = None,
    sorted: bool = True,
    descending: Switches | None = None,
    nulls_last: Switches = True,
    threads: int | None = None,
) -> tuple[Any, Indices]:
    """Returns the `k` greatest elements and their indices. With `mode="smallest"` or `descending=False`, the least.

    They are the first `k` of the stable `argsort`. With `sorted=False`, they may come in any order. It takes data
    frames and columns as `sort` does.

    >>> top_k([3, 9, 1, 9], 2)
    (array([9, 9]), array([1, 3]))
    """
    _arguments.check_threads(threads)
    descending = _direction(mode, descending)
    if table := table_of(a):
        _arguments.check_frame_axis(axis)
        _arguments.check_k(k, len(table.data))
        best = table.order(Request(order, descending, nulls_last, threads), k)
        return table.take(best, threads), best.astype(np.intp)
    _arguments.check_nulls_last(nulls_last)
    array, axis = _arguments.along(a, axis)
    descends = _arguments.direction(descending)
    _arguments.check_k(k, array.shape[axis])
    if order is not None or not _rows.is_number(array):
        indices = _arrays.argsort(array, axis, "stable", order, descends, threads).take(np.arange(k), axis)
        return np.take_along_axis(array, indices, axis), indices
    rows = _rows.to_rows(array, axis)
    indices = np.empty((*rows.shape[:-1], k), np.intp)
    values = np.empty(indices.shape, rows.dtype)
    if indices.size:
        _native.least(rows, indices, values, sorted, descends, threads)
    return _rows.from_rows(values, axis, array.dtype), indices.swapaxes(axis, -1)
