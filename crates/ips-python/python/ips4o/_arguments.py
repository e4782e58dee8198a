"""Checking arguments. Where it can, this lets NumPy judge them on an empty array, so that the errors are NumPy's."""

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._rows import Array

_EMPTY = np.empty(0)


def is_stable(kind: Any, stable: bool | None) -> bool:
    if kind is None:
        return bool(stable)
    _EMPTY.sort(kind=kind, stable=stable)
    return kind[:1].lower() in ("m", "s", b"m", b"s")


def ranks(kth: Any, kind: Any, rows: Array) -> list[int]:
    _EMPTY.partition(kth, kind=kind)
    length = rows.shape[-1]
    counted = sorted(rank + length if rank < 0 else rank for rank in np.ravel(kth).tolist()) if rows.size else []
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


def direction(descending: bool | Sequence[bool]) -> bool:
    if descending is not False and np.ndim(descending):
        raise TypeError("descending must be one bool, unless there are several columns")
    return bool(descending)


def directions(descending: bool | Sequence[bool]) -> list[bool]:
    return [bool(value) for value in np.ravel(descending)]
