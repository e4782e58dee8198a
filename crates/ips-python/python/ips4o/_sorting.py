"""`sort`, `argsort` and `lexsort`."""

from collections.abc import Sequence
from typing import Any, TypeVar, overload

import numpy as np
from numpy.lib.array_utils import normalize_axis_index
from numpy.typing import ArrayLike

from . import _arguments, _arrays, _native, _rows
from ._frames import Request, table_of
from ._rows import DIRECT, SHARED_COPY_BYTES
from ._types import Array, Frame, Indices, Key, Kind, Order, Switches

_Sortable = TypeVar("_Sortable", bound=Array | Frame)


def _sort_in_place(a: Any, axis: int | None, kind: Kind, order: Order, descending: bool, threads: int | None) -> None:
    if not isinstance(a, np.ndarray) or axis is None:
        raise TypeError("a sort in place needs a NumPy array and an axis")
    if not a.flags.writeable:
        raise ValueError("sort array is read-only")
    axis = normalize_axis_index(axis, a.ndim)
    if not _arrays.is_sorted_as_values(a, order):
        a[...] = _arrays.sort(a, axis, kind, order, descending, threads)
        return
    rows = _rows.sort(a, axis, kind == "stable", descending, threads, in_place=True)
    if not np.may_share_memory(rows, a):
        a[...] = _rows.from_rows(rows, axis, a.dtype)


@overload
def sort(  # type: ignore[overload-overlap]  # A series is array-like too, and comes back as a series.
    a: _Sortable,
    axis: int | None = -1,
    kind: Kind = None,
    order: Order = None,
    *,
    stable: bool | None = None,
    descending: Switches = False,
    nulls_last: Switches = True,
    threads: int | None = None,
    in_place: bool = False,
) -> _Sortable: ...
@overload
def sort(
    a: ArrayLike,
    axis: int | None = -1,
    kind: Kind = None,
    order: Order = None,
    *,
    stable: bool | None = None,
    descending: bool = False,
    threads: int | None = None,
) -> Array: ...
def sort(
    a: Any,
    axis: int | None = -1,
    kind: Kind = None,
    order: Order = None,
    *,
    stable: bool | None = None,
    descending: Switches = False,
    nulls_last: Switches = True,
    threads: int | None = None,
    in_place: bool = False,
) -> Any:
    """Returns a sorted copy of `a`, as `numpy.sort` does. With `in_place`, it sorts and returns `a` itself.

    The rows of a data frame or column of pandas, polars or pyarrow are sorted stably, and come back in its own type. A
    reader or a DuckDB relation gives a pyarrow table. `order` then names the columns to sort by, which are all by
    default. `descending` and `nulls_last` may have a value for each.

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
        and nulls_last is True
        and a.dtype in DIRECT
        and a.ndim
        and a.nbytes < SHARED_COPY_BYTES
    ):
        a = a.copy()
        _native.sort(a, False, False, None)
        return a
    kind = "stable" if _arguments.is_stable(kind, stable) else kind
    _arguments.check_threads(threads)
    if not in_place and (table := table_of(a)):
        _arguments.check_frame_axis(axis)
        return table.sort(Request(order, descending, nulls_last, threads))
    _arguments.check_nulls_last(nulls_last)
    if in_place:
        _sort_in_place(a, axis, kind, order, _arguments.direction(descending), threads)
        return a
    array, axis = _arguments.along(a, axis)
    return _arrays.sort(array, axis, kind, order, _arguments.direction(descending), threads)


def argsort(
    a: ArrayLike | Frame,
    axis: int | None = -1,
    kind: Kind = None,
    order: Order = None,
    *,
    stable: bool | None = None,
    descending: Switches = False,
    nulls_last: Switches = True,
    threads: int | None = None,
) -> Indices:
    """Returns the indices that sort `a`, as `numpy.argsort` does. On our kernels, every kind is stable.

    It takes data frames and columns as `sort` does.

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
        and nulls_last is True
        and a.dtype in DIRECT
        and a.ndim
        and a.flags.carray
    ):
        out = np.empty(a.shape, np.intp)
        _native.argsort(a, out, False, None)
        return out
    kind = "stable" if _arguments.is_stable(kind, stable) else kind
    _arguments.check_threads(threads)
    if table := table_of(a):
        _arguments.check_frame_axis(axis)
        return table.order(Request(order, descending, nulls_last, threads)).astype(np.intp)
    _arguments.check_nulls_last(nulls_last)
    array, axis = _arguments.along(a, axis, 1)
    return _arrays.argsort(array, axis, kind, order, _arguments.direction(descending), threads)


def _as_key(key: Any, descending: bool, threads: int | None) -> tuple[Array, bool]:
    """An array that orders as `key` does. NumPy would lose the nulls of a column, and the order of its categories."""
    table = table_of(key)
    if table is None or table.names is not None or isinstance(getattr(key, "dtype", None), np.dtype):
        return np.asarray(key), descending
    keys = table.keys(Request(None, descending, True, threads))
    rows = np.arange(len(table.data))
    # Equal values lie in opposite orders in these two, so the sum of a row's two places is the same for all of them.
    forwards = _native.order([*keys, Key(rows)], None, threads)
    backwards = _native.order([*keys, Key(rows, descending=True)], None, threads)
    places = np.empty_like(rows)
    places[forwards] = rows
    places[backwards] += rows
    return places, False


def lexsort(
    keys: Sequence[ArrayLike] | Array, axis: int = -1, *, descending: Switches = False, threads: int | None = None
) -> Indices:
    """Returns the indices that sort by the last of `keys`, then by the one before, and so on, as `numpy.lexsort` does.

    `descending` may have a value for each key.

    >>> lexsort([[5, 7, 6], ["b", "a", "a"]], descending=[True, False])
    array([1, 2, 0])
    """
    _arguments.check_threads(threads)
    # Like NumPy, this takes anything that has a length and is indexed by numbers.
    if not hasattr(keys, "__getitem__") or isinstance(keys, dict) or not len(keys):
        raise TypeError("need sequence of keys with len > 0 in lexsort")
    directions = _arguments.for_each_key(descending, "descending", len(keys))
    columns = [_as_key(keys[number], descends, threads) for number, descends in enumerate(directions)]
    first = columns[0][0]
    if not first.ndim or any(array.shape != first.shape for array, _ in columns):
        # There is nothing to sort, or NumPy has an error for it.
        return np.lexsort([array for array, _ in columns], axis)
    return _arrays.lexsort(columns[::-1], normalize_axis_index(axis, first.ndim), threads)
