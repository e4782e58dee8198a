"""Tables and arrays of pyarrow, and all else that has the Arrow PyCapsule interface."""

from typing import Any

import pyarrow as pa

from .. import _native
from .._types import Key, RowNumbers
from .base import Table


def _is_flat(kind: Any) -> bool:
    types = pa.types
    is_text = types.is_string(kind) or types.is_large_string(kind) or types.is_string_view(kind)
    is_binary = types.is_binary(kind) or types.is_large_binary(kind) or types.is_binary_view(kind)
    return bool(is_text or is_binary or types.is_primitive(kind) and kind != pa.null() or types.is_decimal(kind))


def _is_gathered(kind: Any) -> bool:
    """Whether we gather such a column. pyarrow does so for the rarer ones, with all that it knows of them."""
    return _is_flat(kind.value_type if pa.types.is_dictionary(kind) else kind)


def take_columns(columns: list[Any], rows: RowNumbers, threads: int | None) -> list[Any]:
    """The `rows` of each of `columns`, as chunked arrays."""
    ours = iter(_native.take_columns([column for column in columns if _is_gathered(column.type)], rows, threads))
    return [pa.chunked_array(next(ours)) if _is_gathered(column.type) else column.take(rows) for column in columns]


def _whole(column: Any) -> Any:
    if not isinstance(column, pa.ChunkedArray):
        return column
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def key_of(column: Any, descending: bool, nulls_first: bool) -> list[Key]:
    """pyarrow keeps NaN next to the nulls."""
    return [] if column.type == pa.null() else [Key(column, None, descending, nulls_first, nan_first=nulls_first)]


class _Columns(Table):
    """A table or a record batch."""

    def keys_of(self, position: int, descending: bool, nulls_first: bool) -> list[Key]:
        return key_of(self.data.column(position), descending, nulls_first)

    def take(self, rows: RowNumbers, threads: int | None) -> Any:
        if not self.data.num_columns:
            return self.data.slice(0, len(rows))
        columns = take_columns(self.data.columns, rows, threads)
        if isinstance(self.data, pa.RecordBatch):
            columns = [_whole(column) for column in columns]
        return type(self.data).from_arrays(columns, schema=self.data.schema)


class _Column(Table):
    """An array, or a chunked one. One of structs without nulls can be sorted by its fields."""

    def __init__(self, data: Any) -> None:
        has_fields = pa.types.is_struct(data.type) and data.null_count == 0
        super().__init__(data, [field.name for field in data.type] if has_fields else None)

    def keys_of(self, position: int, descending: bool, nulls_first: bool) -> list[Key]:
        return key_of(self.data if self.names is None else self.data.flatten()[position], descending, nulls_first)

    def _like_input(self, column: Any) -> Any:
        return column if isinstance(self.data, pa.ChunkedArray) else _whole(column)

    def take(self, rows: RowNumbers, threads: int | None) -> Any:
        return self._like_input(take_columns([self.data], rows, threads)[0])

    def sorted_values(self, key: Key, threads: int | None) -> Any | None:
        is_number = pa.types.is_primitive(self.data.type)
        result = _native.sort_column(key, threads) if is_number else None
        return None if result is None else self._like_input(pa.chunked_array(result))


def table_of(a: Any) -> Table:
    # pyarrow reads a stream without holding the interpreter, which its producer may need.
    if isinstance(a, pa.RecordBatchReader):
        a = a.read_all()
    elif isinstance(a, pa.Table | pa.RecordBatch | pa.Array | pa.ChunkedArray):
        pass
    elif hasattr(a, "__arrow_c_stream__") or hasattr(a, "__arrow_c_array__"):
        a = pa.chunked_array(a) if hasattr(a, "__arrow_c_stream__") else pa.chunked_array([pa.array(a)])
        if pa.types.is_struct(a.type) and a.null_count == 0:
            a = pa.Table.from_arrays(a.flatten(), schema=pa.schema(a.type))
    else:
        raise TypeError(f"cannot sort a {type(a).__name__}; pass a table, such as the result of its to_table()")
    return _Columns(a, a.column_names) if isinstance(a, pa.Table | pa.RecordBatch) else _Column(a)
