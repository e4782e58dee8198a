"""Arrays as the native module takes them: contiguous rows along the last axis, of a type that it knows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native

Array = NDArray[Any]
Indices = NDArray[np.intp]

# The types that need no conversion, and can be recognised by one lookup.
DIRECT = frozenset(np.dtype(code) for code in "?bBhHiIlLqQfd")

# Up to this length, rows are sorted where a selection would do. That is as fast, and spreads them over the threads.
SORTED_ROW_LEN = 1000

# From this size on, the threads share the work of copying an array.
SHARED_COPY_BYTES = 4 << 20

# The sort by several columns has 32-bit indices.
MAX_TABLE_LEN = 2**32 - 1


def is_native(a: Array) -> bool:
    """Whether our kernels sort `a`. A subclass, such as a masked array, may have an order of its own."""
    dtype = a.dtype
    if type(a) not in (np.ndarray, np.memmap) or dtype.itemsize == 0:
        return False
    return dtype.kind in "biumM" or dtype.char in "efd" or dtype.kind in "SU" and a.size <= MAX_TABLE_LEN


def is_text(a: Array) -> bool:
    return a.dtype.kind in "SU"


def to_rows(a: Array, axis: int, *, copy: bool) -> Array:
    """`a` with `axis` last. Unless `copy` is set, it is a view if the native module can use that."""
    dtype = a.dtype
    # Text in big-endian code points orders as its bytes do.
    work = np.dtype("f") if dtype.char == "e" else dtype.newbyteorder(">" if dtype.kind == "U" else "=")
    rows = np.array(a.swapaxes(axis, -1), work, copy=copy or not a.flags.aligned or None, order="C")
    return rows.view(f"S{dtype.itemsize}") if dtype.kind == "U" else rows


def from_rows(rows: Array, axis: int, dtype: np.dtype[Any]) -> Array:
    if dtype.kind == "U":
        rows = rows.view(dtype.newbyteorder(">"))
    return rows.astype(dtype, copy=False).swapaxes(axis, -1)


def sort(a: Array, axis: int, stable: bool, descending: bool, threads: int | None, in_place: bool) -> Array:
    """The sorted rows of `a`. They are a view of it if `in_place` is set and that is possible."""
    source = a.swapaxes(axis, -1)
    if (
        a.nbytes >= SHARED_COPY_BYTES
        and a.dtype in DIRECT
        and source.flags.c_contiguous
        and a.flags.aligned
        and not (stable or in_place)
    ):
        rows = np.empty(source.shape, a.dtype)
        _native.sort_into(source, rows, descending, threads)
    else:
        rows = to_rows(a, axis, copy=not in_place)
        _native.sort(rows, stable, descending, threads)
    return rows


def lexsort(keys: list[tuple[Array, bool]], threads: int | None) -> Indices:
    """The order of each row by the first of `keys`, then by the second, and so on."""
    shape, size = keys[0][0].shape, keys[0][0].size
    if size in (0, shape[-1]):
        return _native.lexsort(keys, threads).reshape(shape)
    starts = np.arange(0, size, shape[-1]).repeat(shape[-1])
    return (_native.lexsort([(starts, False), *keys], threads) - starts).reshape(shape)


def argsort(rows: Array, descending: bool, threads: int | None) -> Indices:
    if is_text(rows):
        return lexsort([(rows, descending)], threads)
    out = np.empty(rows.shape, np.intp)
    _native.argsort(rows, out, descending, threads)
    return out


def is_selected(rows: Array) -> bool:
    """Whether a selection is faster than a sort."""
    return not is_text(rows) and rows.shape[-1] > SORTED_ROW_LEN
