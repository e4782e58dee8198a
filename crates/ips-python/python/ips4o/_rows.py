"""Arrays as the native module takes them: contiguous rows along the last axis, of a type that it knows."""

from typing import Any

import numpy as np

from . import _native
from ._types import Array, Indices, Key, RowNumbers

# The types that need no conversion, and can be recognised by one lookup.
DIRECT = frozenset(np.dtype(code) for code in "?bBhHiIlLqQfd")

# From this size on, the threads share the work of copying an array.
SHARED_COPY_BYTES = 4 << 20

MAX_TABLE_LEN = np.iinfo(np.uint32).max


def is_plain(a: Array) -> bool:
    """A subclass, such as a masked array, may have an order of its own."""
    return type(a) in (np.ndarray, np.memmap) and a.dtype.itemsize > 0


def is_number(a: Array) -> bool:
    """Whether our kernels for numbers sort `a`."""
    return is_plain(a) and (a.dtype.kind in "biumM" or a.dtype.char in "efd")


def is_fixed_text(a: Array) -> bool:
    return is_plain(a) and a.dtype.kind in "SU"


def is_key(a: Array) -> bool:
    """Whether `a` can be a key of the sort by several columns."""
    # NumPy itself refuses to compare a missing string, unless that is like NaN.
    missing = getattr(a.dtype, "na_object", np.nan)
    is_text = is_fixed_text(a) or is_plain(a) and a.dtype.kind == "T" and isinstance(missing, float)
    return a.size <= MAX_TABLE_LEN and (is_text or is_number(a))


def to_rows(a: Array, axis: int, *, copy: bool = False) -> Array:
    """`a` with `axis` last. Unless `copy` is set, it is a view if the native module can use that."""
    dtype = a.dtype
    rows = a if axis == a.ndim - 1 else a.swapaxes(axis, -1)
    if dtype.kind == "T" or dtype in DIRECT and not copy and rows.flags.carray:
        return np.ascontiguousarray(rows)
    # Text in big-endian code points orders as its bytes do.
    work = np.dtype("f") if dtype.char == "e" else dtype.newbyteorder(">" if dtype.kind == "U" else "=")
    rows = np.array(rows, work, copy=copy or not a.flags.aligned or None, order="C")
    return rows.view(f"S{dtype.itemsize}") if dtype.kind == "U" else rows


def from_rows(rows: Array, axis: int, dtype: np.dtype[Any]) -> Array:
    if dtype.kind == "U":
        rows = rows.view(dtype.newbyteorder(">"))
    rows = rows.astype(dtype, copy=False)
    return rows if axis == rows.ndim - 1 else rows.swapaxes(axis, -1)


def sort(a: Array, axis: int, stable: bool, descending: bool, threads: int | None, in_place: bool = False) -> Array:
    """The sorted rows of `a`. They are a view of it if `in_place` is set and that is possible."""
    source = a.swapaxes(axis, -1)
    is_direct = a.dtype in DIRECT and source.flags.c_contiguous and a.flags.aligned
    if a.nbytes >= SHARED_COPY_BYTES and is_direct and not (stable or in_place):
        rows = np.empty(source.shape, a.dtype)
        _native.sort_into(source, rows, descending, threads)
    else:
        rows = to_rows(a, axis, copy=not in_place)
        _native.sort(rows, stable, descending, threads)
    return rows


def select(rows: Array, ranks: list[int], descending: bool, threads: int | None) -> Array:
    """A copy of `rows` of numbers, with each of the ascending `ranks` in its place."""
    out = np.empty(rows.shape, rows.dtype)
    _native.select(rows, out, ranks, descending, threads)
    return out


def argselect(rows: Array, ranks: list[int], descending: bool, threads: int | None) -> Indices:
    """The indices that put each of the ascending `ranks` in its place, in `rows` of numbers."""
    out = np.empty(rows.shape, np.int64)
    _native.argselect(rows, out, ranks, descending, threads)
    return out.astype(np.intp, copy=False)


def argsort(rows: Array, descending: bool, threads: int | None) -> Indices:
    out = np.empty(rows.shape, np.intp)
    _native.argsort(rows, out, descending, threads)
    return out


def lexsort(keys: list[Key], shape: tuple[int, ...], threads: int | None) -> Indices:
    """The order of each row by the first of `keys`, then by the second, and so on. All have this `shape`."""
    size, row_len = np.prod(shape), shape[-1]
    if size in (0, row_len):
        return _native.order(keys, None, threads).astype(np.intp).reshape(shape)
    starts = np.arange(0, size, row_len).repeat(row_len)
    return (_native.order([Key(starts), *keys], None, threads) - starts).reshape(shape)


def take(a: Array, indices: Indices | RowNumbers, threads: int | None) -> Array:
    """The elements of `a` at `indices`, none of which is negative. Both have one dimension."""
    if not is_plain(a) or a.dtype.hasobject:
        return a[indices]
    out = np.empty(len(indices), a.dtype)
    as_bytes = np.dtype((np.void, a.dtype.itemsize))
    _native.take(np.ascontiguousarray(a).view(as_bytes), indices, out.view(as_bytes), threads)
    return out


def take_along(a: Array, indices: Indices, axis: int, threads: int | None) -> Array:
    if a.ndim == 1:
        return take(a, np.ascontiguousarray(indices), threads)
    return np.take_along_axis(a, indices, axis)
