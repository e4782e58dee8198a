"""`quantile`, `median` and their forms that leave out NaN.

The methods are those of Hyndman and Fan, "Sample Quantiles in Statistical Packages", and the four older ones of NumPy.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple
from numpy.typing import ArrayLike

from . import _arguments, _rows
from ._types import Array, Indices

_Axes = int | Sequence[int] | None

# The two constants that give the plotting positions of each continuous method.
_PLOTTING = {
    "interpolated_inverted_cdf": (0, 1),
    "hazen": (1 / 2, 1 / 2),
    "weibull": (0, 0),
    "median_unbiased": (1 / 3, 1 / 3),
    "normal_unbiased": (3 / 8, 3 / 8),
}


class _Places(NamedTuple):
    """The ranks between which each quantile lies, and how far from the lower one. A method that picks has no weight."""

    lower: Indices
    upper: Indices
    weight: Array | None


def _picked_rank(counts: Array, q: Array, method: str) -> Array | None:
    spread = (counts - 1) * q
    if method == "inverted_cdf":
        return np.asarray(np.ceil(counts * q - 1))
    if method == "closest_observation":
        # Of two ranks that are as near, it takes the one that is even if they count from 1.
        position = counts * q - 1 - 0.5
        return np.asarray(np.where(position % 2 == 1, position, np.floor(position) + 1))
    rounding = {"lower": np.floor, "higher": np.ceil, "nearest": np.rint}.get(method)
    return None if rounding is None else np.asarray(rounding(spread))


def _places(counts: Array, q: Array, method: str) -> _Places:
    """`q` is a column, and `counts` a row with the number of elements of each row of the data."""

    def bounded(rank: Array) -> Indices:
        return np.asarray(np.clip(rank.astype(np.intp), 0, last))

    last = np.maximum(counts - 1, 0)
    # NumPy computes the positions in the precision of `q`.
    counts = counts.astype(q.dtype) if q.dtype.kind == "f" else counts
    picked = _picked_rank(counts, q, method)
    if picked is not None or method == "linear" and q.dtype.kind != "f":
        rank = bounded((counts - 1) * q if picked is None else picked)
        return _Places(rank, rank, None)
    if method in _PLOTTING:
        alpha, beta = _PLOTTING[method]
        position = counts * q + (alpha + q * (1 - alpha - beta)) - 1
    else:
        position = counts * q - 1 if method == "averaged_inverted_cdf" else (counts - 1) * q
    lower = np.floor(position)
    weight = position - lower
    if method == "averaged_inverted_cdf":
        weight = np.where(weight == 0, 0.5, 1.0)
    elif method == "midpoint":
        weight = np.where(weight == 0, 0.0, 0.5)
    return _Places(bounded(lower), bounded(lower + 1), weight)


class _Reduction(NamedTuple):
    """An array as one row for each result."""

    rows: Array
    dtype: np.dtype[Any]
    shape: tuple[int, ...]

    @classmethod
    def of(cls, array: Array, axis: _Axes, keepdims: bool) -> "_Reduction":
        axes = tuple(range(array.ndim)) if axis is None else normalize_axis_tuple(axis, array.ndim)
        kept = [number for number in range(array.ndim) if number not in axes]
        rows = array.transpose(*kept, *axes).reshape(math.prod(array.shape[number] for number in kept), -1)
        shape = [
            1 if number in axes else array.shape[number] for number in range(array.ndim) if keepdims or number in kept
        ]
        return cls(_rows.to_rows(rows, 1), array.dtype.newbyteorder("="), tuple(shape))

    def ends(
        self, places_for: Callable[[Array], _Places], omits_nan: bool, threads: int | None
    ) -> tuple[Array, Array, Array | None]:
        """The elements at the lower and the upper places, and the weights. They are NaN where the result must be."""
        rows = self.rows
        length = rows.shape[1]
        counts = np.array([length])
        if omits_nan and rows.dtype.kind == "f":
            is_nan = np.isnan(rows)
            counts = length - (
                np.count_nonzero(is_nan, axis=1) if len(rows) > 1 else np.array([np.count_nonzero(is_nan)])
            )
            if not counts.all():
                warnings.warn("All-NaN slice encountered", RuntimeWarning, stacklevel=4)
        places = places_for(counts[None, :])
        ranks = np.unique([places.lower, places.upper]).tolist()
        # A selection leaves NaN at the end of its row.
        ordered = _rows.select(rows, ranks, False, threads)
        lower, upper = (np.take_along_axis(ordered.T, rank, 0).astype(self.dtype, copy=False) for rank in places[:2])
        if rows.dtype.kind == "f" and not omits_nan:
            has_nan = np.isnan(ordered[:, -1])
            lower[:, has_nan] = upper[:, has_nan] = np.nan
        return lower, upper, places.weight


def _is_ours(array: Array) -> bool:
    return _rows.is_number(array) and array.dtype.kind in "iuf" and array.size > 0


def _deliver(result: Array, out: Array | None) -> Any:
    if out is None:
        return result[()]
    np.copyto(out, result)
    return out


def _quantile(
    a: ArrayLike,
    q: ArrayLike,
    axis: _Axes,
    out: Array | None,
    method: str,
    keepdims: bool,
    omits_nan: bool,
    threads: int | None,
) -> Any:
    _arguments.check_threads(threads)
    of_numpy: Any = np.nanquantile if omits_nan else np.quantile
    array = np.asanyarray(a)
    shares = np.asarray(q)
    if not _is_ours(array) or not shares.size or shares.dtype.kind not in "iuf":
        return of_numpy(array, q, axis, out, method=method, keepdims=keepdims)
    # NumPy judges the arguments on one element, and shows the type of the result.
    dtype = of_numpy(np.zeros(1, array.dtype), q, method=method).dtype
    reduction = _Reduction.of(array, axis, keepdims)
    lower, upper, weight = reduction.ends(
        lambda counts: _places(counts, shares.reshape(-1, 1), method), omits_nan, threads
    )
    if weight is None:
        result = lower
    else:
        weight = weight.astype(dtype)
        # Each end is exact if the step is measured from the nearer one.
        step = upper - lower if array.dtype.kind == "f" else upper.astype(dtype) - lower
        result = np.where(weight < 0.5, lower + step * weight, upper - step * (1 - weight))
    return _deliver(result.astype(dtype, copy=False).reshape(shares.shape + reduction.shape), out)


def _median(a: ArrayLike, axis: _Axes, out: Array | None, keepdims: bool, omits_nan: bool, threads: int | None) -> Any:
    _arguments.check_threads(threads)
    array = np.asanyarray(a)
    if not _is_ours(array):
        of_numpy: Any = np.nanmedian if omits_nan else np.median
        return of_numpy(array, axis, out, keepdims=keepdims)

    def middle(counts: Array) -> _Places:
        return _Places(np.maximum(counts - 1, 0) // 2, counts // 2, None)

    reduction = _Reduction.of(array, axis, keepdims)
    lower, upper, _ = reduction.ends(middle, omits_nan, threads)
    # The mean of one element with itself could overflow.
    differ = lower != upper
    result = lower.astype(np.mean(np.zeros(1, array.dtype)).dtype)
    result[differ] = np.mean([lower[differ], upper[differ]], axis=0)
    return _deliver(result.reshape(reduction.shape), out)


def quantile(
    a: ArrayLike,
    q: ArrayLike,
    axis: _Axes = None,
    out: Array | None = None,
    overwrite_input: bool = False,
    method: str = "linear",
    keepdims: bool = False,
    *,
    threads: int | None = None,
) -> Any:
    """Returns the quantiles `q` of `a`, as `numpy.quantile` does. It never changes `a`, and takes no weights.

    >>> quantile([4, 1, 2, 3], [0.25, 0.5])
    array([1.75, 2.5 ])
    """
    return _quantile(a, q, axis, out, method, keepdims, False, threads)


def nanquantile(
    a: ArrayLike,
    q: ArrayLike,
    axis: _Axes = None,
    out: Array | None = None,
    overwrite_input: bool = False,
    method: str = "linear",
    keepdims: bool = False,
    *,
    threads: int | None = None,
) -> Any:
    """Like `quantile`, but it leaves out NaN, as `numpy.nanquantile` does."""
    return _quantile(a, q, axis, out, method, keepdims, True, threads)


def median(
    a: ArrayLike,
    axis: _Axes = None,
    out: Array | None = None,
    overwrite_input: bool = False,
    keepdims: bool = False,
    *,
    threads: int | None = None,
) -> Any:
    """Returns the median of `a`, as `numpy.median` does. It never changes `a`.

    >>> median([[4, 1, 2], [9, 7, 8]], axis=1)
    array([2., 8.])
    """
    return _median(a, axis, out, keepdims, False, threads)


def nanmedian(
    a: ArrayLike,
    axis: _Axes = None,
    out: Array | None = None,
    overwrite_input: bool = False,
    keepdims: bool = False,
    *,
    threads: int | None = None,
) -> Any:
    """Like `median`, but it leaves out NaN, as `numpy.nanmedian` does."""
    return _median(a, axis, out, keepdims, True, threads)
