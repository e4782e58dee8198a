"""Tables and columns that have the Arrow PyCapsule interface."""

from collections.abc import Sequence
from typing import Any

from numpy.lib.array_utils import normalize_axis_index

from . import _arguments, _native
from ._rows import Indices


def is_arrow(a: object) -> bool:
    """pandas has the interface too, but its users expect what NumPy does with its objects."""
    has_capsule = hasattr(a, "__arrow_c_stream__") or hasattr(a, "__arrow_c_array__")
    return has_capsule and not type(a).__module__.startswith("pandas")


def argsort(
    a: object,
    axis: int | None,
    order: str | Sequence[str] | None,
    descending: bool | Sequence[bool],
    threads: int | None,
    limit: int | None = None,
) -> Indices:
    normalize_axis_index(axis or 0, 1)
    names = None if order is None else [order] if isinstance(order, str) else list(order)
    return _native.arrow_argsort(a, names, _arguments.directions(descending), limit, threads)


def take(a: Any, indices: Indices) -> Any:
    """The rows of `a` in its own type. pyarrow has a method for that, and polars is indexed."""
    return a.take(indices) if hasattr(a, "take") else a[indices]
