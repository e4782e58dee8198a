"""Checking arguments. Where it can, this lets NumPy judge them on an empty array, so that the errors are NumPy's."""

import operator
from typing import Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_index

from ._types import Array, Switches

_EMPTY = np.empty(0)


def along(a: Any, axis: int | None, min_dimensions: int = 0) -> tuple[Array, int]:
    """`a` as an array, and the number of the axis. Without an axis, the array is flattened."""
    array = np.asanyarray(a)
    if axis is None or array.ndim < min_dimensions:
        array = array.ravel()
    return array, normalize_axis_index(-1 if axis is None else axis, array.ndim)


def is_stable(kind: Any, stable: bool | None) -> bool:
    if kind is None:
        return bool(stable)
    _EMPTY.sort(kind=kind, stable=stable)
    return kind[:1].lower() in ("m", "s", b"m", b"s")


def ranks(kth: Any, kind: Any, array: Array, axis: int) -> list[int]:
    """The ranks `kth` in ascending order, counted from the front."""
    if type(kth) is int and kind == "introselect":
        given = [kth]
    else:
        _EMPTY.partition(kth, kind=kind)
        given = np.ravel(kth).tolist()
    length = array.shape[axis]
    counted = sorted({rank + length if rank < 0 else rank for rank in given}) if array.size else []
    for rank in counted[:1] + counted[-1:]:
        if not 0 <= rank < length:
            raise ValueError(f"kth(={rank}) out of bounds ({length})")
    return counted


def check_threads(threads: int | None) -> None:
    if threads is not None and operator.index(threads) < 1:
        raise ValueError(f"threads must be at least 1, or None for all cores (got {threads})")


def check_k(k: int, length: int) -> None:
    if not 0 <= operator.index(k) <= length:
        raise ValueError(f"k(={k}) out of bounds ({length})")


def check_nulls_last(nulls_last: Switches) -> None:
    if nulls_last is not True and not np.all(nulls_last):
        raise TypeError("nulls_last is for data frames and their columns; in a NumPy array, NaN always goes last")


def direction(descending: Switches) -> bool:
    if type(descending) is not bool and np.ndim(descending):
        raise TypeError("descending must be one bool, unless there are several columns")
    return bool(descending)


def for_each_key(switches: Switches, name: str, count: int) -> list[bool]:
    values = [bool(value) for value in np.ravel(switches)]
    if len(values) not in (1, count):
        raise ValueError(f"{name} has {len(values)} values for {count} columns")
    return values * count if len(values) == 1 else values


def check_frame_axis(axis: int | None) -> None:
    if axis not in (None, 0, -1):
        raise np.exceptions.AxisError("a data frame or column is sorted by rows, so it takes no other axis")
