"""Data frames, series, indexes and arrays of pandas. Only columns that are kept in Arrow need pyarrow."""

from typing import Any

import numpy as np
import pandas as pd

from .. import _native, _rows
from .._types import Array, Key, RowNumbers
from .base import Table

_MASKED = (pd.arrays.IntegerArray, pd.arrays.FloatingArray, pd.arrays.BooleanArray)


def _is_in_arrow(values: Any) -> bool:
    return isinstance(values, pd.arrays.ArrowExtensionArray)


def _ranks(values: Any) -> Array:
    """Integers that order as any `values` do, and -1 for a missing one."""
    codes, distinct = pd.factorize(values)
    if pd.api.types.infer_dtype(distinct) != "string":
        return np.asarray(pd.factorize(values, sort=True)[0])
    order = _native.order([Key(np.asarray(distinct, object).astype(np.dtypes.StringDType()))], None, None)
    ranks = np.full(len(order) + 1, -1)
    ranks[order] = np.arange(len(order))
    return np.asarray(ranks[codes])


def _numbers(values: Any) -> tuple[Array, Array | None]:
    """Numbers that order as `values` do, and which are missing, unless only NaN and NaT are."""
    dtype = values.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        return values.codes, values.codes < 0
    if isinstance(dtype, pd.DatetimeTZDtype):
        return values.tz_convert(None).to_numpy(), None
    if isinstance(values, _MASKED):
        return values.to_numpy(dtype.numpy_dtype, na_value=dtype.numpy_dtype.type(0)), values.isna()
    if isinstance(values, pd.arrays.NumpyExtensionArray) or isinstance(dtype, np.dtype):
        values = np.asarray(values)
        if _rows.is_number(values):
            return values, None
    ranks = _ranks(values)
    return ranks, ranks < 0


def _keys_of(values: Any, descending: bool, nulls_first: bool) -> list[Key]:
    if _is_in_arrow(values):
        from .of_pyarrow import key_of

        return key_of(values.__arrow_array__(), descending, nulls_first)
    numbers, missing = _numbers(values)
    if missing is None and nulls_first:
        missing = pd.isna(numbers)
    missing = np.ascontiguousarray(missing) if missing is not None and missing.any() else None
    return [Key(_rows.to_rows(numbers, 0), missing, descending, nulls_first)]


def _take_columns(columns: list[Any], rows: RowNumbers, threads: int | None) -> list[Any]:
    """The `rows` of each of the series `columns`, as arrays."""
    in_arrow = [column.array.__arrow_array__() for column in columns if _is_in_arrow(column.array)]
    if in_arrow:
        from .of_pyarrow import take_columns

        in_arrow = take_columns(in_arrow, rows, threads)
    from_arrow = iter(in_arrow)

    def take(column: Any) -> Any:
        if isinstance(column.dtype, np.dtype):
            return _rows.take(column.to_numpy(), rows, threads)
        if _is_in_arrow(column.array):
            return column.dtype.__from_arrow__(next(from_arrow))
        return column.array.take(rows)

    return [take(column) for column in columns]


def _take_index(index: Any, rows: RowNumbers, threads: int | None) -> Any:
    if isinstance(index, pd.RangeIndex) and (index.start, index.step) == (0, 1):
        return pd.Index(rows.astype(np.int64), name=index.name, copy=False)
    if type(index) is pd.Index:
        return pd.Index(_take_columns([index], rows, threads)[0], dtype=index.dtype, name=index.name, copy=False)
    return index.take(rows)


class _Frame(Table):
    def keys_of(self, position: int, descending: bool, nulls_first: bool) -> list[Key]:
        return _keys_of(self.data.iloc[:, position].array, descending, nulls_first)

    def take(self, rows: RowNumbers, threads: int | None) -> Any:
        # For so few rows, pandas' work on each column costs more than we save.
        # A subclass knows best how to copy itself.
        few_rows = 20_000
        frame = self.data
        if len(rows) < few_rows or type(frame) is not pd.DataFrame:
            return frame.take(rows)
        index = _take_index(frame.index, rows, threads)
        arrays = _take_columns([column for _, column in frame.items()], rows, threads)
        # Without its dtype, a column of objects would be taken for strings or dates.
        columns = [pd.Series(array, index, array.dtype, copy=False) for array in arrays]
        result = pd.DataFrame(dict(enumerate(columns)), index, copy=False)
        result.columns = frame.columns
        return result.__finalize__(frame)


class _Column(Table):
    def keys_of(self, position: int, descending: bool, nulls_first: bool) -> list[Key]:
        if isinstance(self.data, pd.MultiIndex):
            levels = (self.data.get_level_values(level) for level in range(self.data.nlevels))
            return [key for level in levels for key in _keys_of(level.array, descending, nulls_first)]
        return _keys_of(getattr(self.data, "array", self.data), descending, nulls_first)

    def take(self, rows: RowNumbers, threads: int | None) -> Any:
        series = self.data
        if type(series) is not pd.Series:
            return series.take(rows)
        [values] = _take_columns([series], rows, threads)
        index = _take_index(series.index, rows, threads)
        return pd.Series(values, index, series.dtype, series.name, copy=False).__finalize__(series)


def table_of(a: Any) -> Table:
    if isinstance(a, pd.DataFrame):
        return _Frame(a, list(a.columns))
    if isinstance(a, pd.Series | pd.Index | pd.api.extensions.ExtensionArray):
        return _Column(a, None)
    raise TypeError(f"cannot sort a {type(a).__name__}; pass a DataFrame or a Series")
