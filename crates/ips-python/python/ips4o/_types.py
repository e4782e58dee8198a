"""The types that all modules share."""

from collections.abc import Hashable, Sequence
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Indices = NDArray[np.intp]
# The sort by several columns has 32-bit indices.
RowNumbers = NDArray[np.uint32]

Kind = Literal["quicksort", "mergesort", "heapsort", "stable"] | None
Order = Hashable | Sequence[Hashable] | None
# One value for all keys, or one for each.
Switches = bool | Sequence[bool]


class _ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


class _ArrowArray(Protocol):
    def __arrow_c_array__(self, requested_schema: Any = None) -> object: ...


Frame = _ArrowStream | _ArrowArray


class Key(NamedTuple):
    """A column to sort by: a contiguous NumPy array with the mask of its nulls, or an Arrow column."""

    values: object
    missing: NDArray[np.bool] | None = None
    descending: bool = False
    nulls_first: bool = False
    nan_first: bool = False
