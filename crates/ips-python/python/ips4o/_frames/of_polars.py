"""Data frames and series of polars. It gathers rows on all cores itself."""

from typing import Any

import polars as pl

from .. import _native
from .._types import Key, RowNumbers
from .base import Table

_WORD = 2**64


def _arrow_columns(series: Any) -> list[Any]:
    """Columns that order as `series` does, of types that Arrow has."""
    dtype = series.dtype
    if dtype == pl.Object:
        raise TypeError(f"cannot sort by the objects in column {series.name!r}; pass a column of a polars type")
    if dtype == pl.Null:
        return []
    if str(dtype) in ("Int128", "UInt128"):
        word = pl.Series([_WORD], dtype=dtype)
        high = (series // word).cast(pl.Int64 if dtype.is_signed_integer() else pl.UInt64)
        return [high, (series % word).cast(pl.UInt64)]
    return [series.to_physical() if dtype == pl.Enum else series]


class _Polars(Table):
    def keys_of(self, position: int, descending: bool, nulls_first: bool) -> list[Key]:
        series = self.data if self.names is None else self.data.to_series(position)
        return [Key(column, None, descending, nulls_first) for column in _arrow_columns(series)]

    def take(self, rows: RowNumbers, threads: int | None) -> Any:
        return self.data[pl.Series(rows)]

    def sorted_values(self, key: Key, threads: int | None) -> Any | None:
        dtype = self.data.dtype
        is_number = dtype.is_integer() or dtype.is_float() or dtype.is_temporal()
        result = _native.sort_column(key, threads) if is_number else None
        return None if result is None else pl.Series(result).alias(self.data.name)


def table_of(a: Any) -> Table:
    if isinstance(a, pl.DataFrame):
        return _Polars(a, a.columns)
    if isinstance(a, pl.Series):
        return _Polars(a, None)
    hint = "the result of its collect()" if isinstance(a, pl.LazyFrame) else "a DataFrame or a Series"
    raise TypeError(f"cannot sort a {type(a).__name__}; pass {hint}")
