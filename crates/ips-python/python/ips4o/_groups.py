"""`unique` and `rankdata`, which both follow from the groups of equal elements."""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _arrays, _native, _rows
from ._types import Array, Indices


class _Groups(NamedTuple):
    values: Array
    firsts: Indices | None
    inverse: Indices | None
    counts: Indices


def _of_sorted(ordered: Array, order: Indices | None, equal_nan: bool) -> _Groups:
    """The groups of an array whose sorted elements are `ordered`. Without their `order`, it finds no indices."""
    is_first = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=is_first[1:])
    if equal_nan and ordered.dtype.kind in "fmM" and len(ordered) and np.isnan(ordered[-1]):
        is_first[np.searchsorted(ordered, ordered[-1]) + 1 :] = False
    starts = np.flatnonzero(is_first)
    counts = np.diff(starts, append=len(ordered))
    values = ordered if len(starts) == len(ordered) else ordered[starts]
    if order is None:
        return _Groups(values, None, None, counts)
    inverse = np.empty_like(order)
    inverse[order] = np.cumsum(is_first) - 1
    return _Groups(values, order[starts], inverse, counts)


def _of_numbers(array: Array, has_firsts: bool, has_inverse: bool, equal_nan: bool, threads: int | None) -> _Groups:
    numbers = np.empty(len(array), np.int64) if has_inverse else None
    rows = _rows.to_rows(array, 0)
    bits, firsts, counts = _native.unique(rows, has_firsts, numbers, threads)
    values = _rows.from_rows(bits.view(rows.dtype), 0, array.dtype)
    inverse = None if numbers is None else numbers.astype(np.intp, copy=False)
    if not equal_nan and array.dtype.kind in "fmM" and len(array) and np.isnan(values[-1]):
        # The last group is that of all NaN, and each becomes one of its own.
        nans = np.flatnonzero(np.isnan(array))
        if inverse is not None:
            inverse[nans] += np.arange(len(nans))
        if firsts is not None:
            firsts = np.concatenate([firsts[:-1], nans])
        values = np.concatenate([values[:-1], array[nans]], dtype=array.dtype)
        counts = np.concatenate([counts[:-1], np.ones_like(nans)])
    return _Groups(values, firsts, inverse, counts)


def unique(
    ar: ArrayLike,
    return_index: bool = False,
    return_inverse: bool = False,
    return_counts: bool = False,
    axis: int | None = None,
    *,
    equal_nan: bool = True,
    sorted: bool = True,
    threads: int | None = None,
) -> Any:
    """Returns the distinct elements of `ar` in order, as `numpy.unique` does. With an `axis`, NumPy finds them.

    >>> unique([7, 3, 7], return_inverse=True, return_counts=True)
    (array([3, 7]), array([1, 0, 1]), array([1, 2]))
    """
    _arguments.check_threads(threads)
    whole = np.asanyarray(ar)
    if axis is not None or not _rows.is_key(whole) and not _rows.is_number(whole) or hasattr(whole.dtype, "na_object"):
        numpy_unique: Any = np.unique  # Its overloads want each flag as a literal.
        return numpy_unique(whole, return_index, return_inverse, return_counts, axis, equal_nan=equal_nan)
    array = np.asarray(whole).ravel()
    if not return_index and not return_inverse:
        groups = _of_sorted(_arrays.sort(array, 0, None, None, False, threads), None, equal_nan)
    elif _rows.is_number(array):
        groups = _of_numbers(array, return_index, return_inverse, equal_nan, threads)
    else:
        order = _arrays.argsort(array, 0, "stable", None, False, threads)
        groups = _of_sorted(_rows.take(array, order, threads), order, equal_nan)
    inverse = None if groups.inverse is None else groups.inverse.reshape(whole.shape)
    extras = zip((groups.firsts, inverse, groups.counts), (return_index, return_inverse, return_counts), strict=True)
    results = (groups.values, *(extra for extra, is_wanted in extras if is_wanted))
    return results if len(results) > 1 else groups.values


def rankdata(
    a: ArrayLike,
    method: Literal["average", "min", "max", "dense", "ordinal"] = "average",
    *,
    axis: int | None = None,
    nan_policy: Literal["propagate", "omit", "raise"] = "propagate",
    threads: int | None = None,
) -> Array:
    """Returns the rank of each element, counted from 1, as `scipy.stats.rankdata` does. The ranks are floats.

    >>> rankdata([40, 10, 40])
    array([2.5, 1. , 2.5])
    """
    _arguments.check_threads(threads)
    if nan_policy not in ("propagate", "omit", "raise"):
        raise ValueError(f"nan_policy must be 'propagate', 'omit' or 'raise' (got {nan_policy!r})")
    array, axis = _arguments.along(np.asarray(a), axis)
    # Only NaN and NaT differ from themselves.
    is_nan = array != array if array.dtype.kind in "fcmMO" else np.False_
    has_nan = is_nan.any()
    if has_nan and nan_policy == "raise":
        raise ValueError("The input contains nan values")
    keys = array
    if not _rows.is_number(array):
        keys = np.full(array.shape, array.size)
        is_valid = np.broadcast_to(~is_nan, array.shape)
        keys[is_valid] = unique(array[is_valid], return_inverse=True, threads=threads)[1]
    rows = _rows.to_rows(keys, axis)
    out = np.empty(rows.shape)
    _native.rank(rows, out, method, threads)
    ranks = _rows.from_rows(out, axis, array.dtype.newbyteorder("=") if array.dtype.kind == "f" else out.dtype)
    if has_nan:
        np.copyto(ranks, np.nan, where=is_nan if nan_policy == "omit" else np.any(is_nan, axis, keepdims=True))
    return ranks
