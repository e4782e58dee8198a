"""Data frames and their columns. Each library has a module here, which is imported only for its own objects."""

from typing import Any

import numpy as np

from .base import Request, Table

__all__ = ["Request", "Table", "table_of"]


def table_of(a: Any) -> Table | None:
    """`a` as a table, unless it is something for NumPy. A stream is read to its end."""
    if isinstance(a, np.ndarray | list | tuple):
        return None
    libraries = {kind.__module__.partition(".")[0] for kind in type(a).__mro__}
    if "pandas" in libraries:
        from .of_pandas import table_of
    elif "polars" in libraries:
        from .of_polars import table_of
    elif hasattr(a, "__arrow_c_stream__") or hasattr(a, "__arrow_c_array__") or "pyarrow" in libraries:
        from .of_pyarrow import table_of
    else:
        return None
    return table_of(a)
