"""Parallel sorts for NumPy arrays and data frames, with the arguments and results of NumPy and SciPy.

Every function also takes `threads`, the most threads to use. The default is all cores. Other Python threads
run meanwhile.

`descending` puts the greatest element first. NaN, NaT and masked elements still go last, and a stable sort still keeps
ties in their order.

Booleans, integers, floats of up to 64 bits, datetime64, timedelta64, strings and structured arrays of those run on our
kernels. Other dtypes, masked arrays and other subclasses go to NumPy.
"""

from . import _native
from ._groups import rankdata, unique
from ._quantiles import median, nanmedian, nanquantile, quantile
from ._selection import argpartition, partition, top_k
from ._sorting import argsort, lexsort, sort

__version__ = _native.VERSION

__all__ = [
    "argpartition",
    "argsort",
    "lexsort",
    "median",
    "nanmedian",
    "nanquantile",
    "partition",
    "quantile",
    "rankdata",
    "sort",
    "top_k",
    "unique",
]
