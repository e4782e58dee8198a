"""What is the same for all libraries."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import _arguments, _native
from .._types import Key, Order, RowNumbers, Switches


class Request(NamedTuple):
    """The order that the user wants."""

    order: Order
    descending: Switches
    nulls_last: Switches
    threads: int | None


class Table(ABC):
    """A data frame, or a single column."""

    def __init__(self, data: Any, names: Sequence[Hashable] | None) -> None:
        self.data = data
        # A single column has none.
        self.names = names

    @abstractmethod
    def keys_of(self, position: int, descending: bool, nulls_first: bool) -> list[Key]:
        """The keys that give the order of one column. There are none if all of its values tie."""

    @abstractmethod
    def take(self, rows: RowNumbers, threads: int | None) -> Any:
        """These rows, in the type of the library."""

    def sorted_values(self, key: Key, threads: int | None) -> Any | None:
        """The result for a single column, if it can be had without indices."""
        return None

    def _positions(self, order: Order) -> list[int]:
        if self.names is None:
            if order is not None:
                raise ValueError("Cannot specify order when the array has no fields.")
            return [0]
        if order is None:
            return list(range(len(self.names)))
        names = list(self.names)
        # A tuple may be one name of pandas.
        is_list = isinstance(order, Sequence | np.ndarray) and not isinstance(order, str)
        is_list = is_list and not (isinstance(order, tuple) and order in names)
        wanted: Any = order if is_list else [order]
        for name in wanted:
            if names.count(name) != 1:
                raise ValueError(f"{'ambiguous' if name in names else 'unknown'} field name: {name}")
        return [names.index(name) for name in wanted]

    def keys(self, request: Request) -> list[Key]:
        positions = self._positions(request.order)
        directions = _arguments.for_each_key(request.descending, "descending", len(positions))
        nulls_last = _arguments.for_each_key(request.nulls_last, "nulls_last", len(positions))
        columns = zip(positions, directions, nulls_last, strict=True)
        return [key for position, descends, is_last in columns for key in self.keys_of(position, descends, not is_last)]

    def _order_by(self, keys: list[Key], limit: int | None, threads: int | None) -> RowNumbers:
        if not keys:
            return np.arange(len(self.data) if limit is None else limit, dtype=np.uint32)
        return _native.order(keys, limit, threads)

    def order(self, request: Request, limit: int | None = None) -> RowNumbers:
        return self._order_by(self.keys(request), limit, request.threads)

    def sort(self, request: Request) -> Any:
        keys = self.keys(request)
        result = self.sorted_values(keys[0], request.threads) if self.names is None and len(keys) == 1 else None
        return self.take(self._order_by(keys, None, request.threads), request.threads) if result is None else result
