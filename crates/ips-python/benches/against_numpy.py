"""Times whole calls on two threads in turn with NumPy and SciPy. Arguments keep the rows that contain one of them."""

import sys
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import ips4o
import numpy as np
import scipy.stats
from timing import Work, row

RNG = np.random.default_rng(1)
LONG = 10**6, 5 * 10**6


def numbers(sizes: Iterable[int], dtypes: str = "i8 f8 i4 f4") -> Iterator[Any]:
    """Even and skewed numbers."""
    for size in sizes:
        for dtype in dtypes.split():
            if dtype[0] == "f":
                yield from (values.astype(dtype) for values in (RNG.normal(size=size), RNG.lognormal(0, 2, size)))
            else:
                limits = np.iinfo(dtype)
                yield RNG.integers(limits.min, limits.max, size, dtype)
                yield (RNG.pareto(0.5, size) * 1000 % 2**31).astype(dtype)


def call(name: str, *arguments: Any, peer: Any = np, **options: Any) -> tuple[Work, Work]:
    ours = partial(getattr(ips4o, name), *arguments, threads=2, **options)
    return ours, partial(getattr(peer, name), *arguments, **options)


def top_of_rows() -> Iterator[tuple[Work, Work]]:
    for length in 10, 100, 1000, 10_000:
        for dtype in "f4", "f8":
            a, k = RNG.normal(size=(2 * 10**6 // length, length)).astype(dtype), min(length // 3, 10)
            yield partial(ips4o.top_k, a, k, threads=2), partial(np.argpartition, a, -k)


def short_sorts() -> Iterator[tuple[Work, Work]]:
    """Each call takes other arrays, because a CPU would learn the branches for a single one."""
    for size in 1000, 5000, 50_000:
        for a in numbers([200_000]):
            arrays = list(a.reshape(-1, size))
            yield (
                partial(lambda v: [ips4o.sort(a) for a in v], arrays),
                partial(lambda v: [np.sort(a) for a in v], arrays),
            )


def strings_and_records() -> Iterator[tuple[Work, Work]]:
    names = np.array([f"user {number:x}" for number in RNG.integers(1 << 24, size=500_000)], np.dtypes.StringDType())
    records = np.rec.fromarrays([RNG.integers(1000, size=500_000), RNG.random(500_000)]).view(np.ndarray)
    return (call(name, a) for a in (names, records) for name in ("sort", "argsort"))


def main() -> None:
    shares = [0.05, 0.25, 0.5, 0.75, 0.95]
    columns = ([RNG.random(size), RNG.integers(1000, size=size), RNG.integers(20, size=size)] for size in LONG[:1])
    rows = {
        "sort": (call("sort", a) for a in numbers(LONG)),
        "argsort": (call("argsort", a) for a in numbers(LONG[:1])),
        "stable argsort": (call("argsort", a, stable=True) for a in numbers(LONG[:1], "f8 i4")),
        "lexsort of three columns": (call("lexsort", keys) for keys in columns),
        "unique with inverse and counts": (
            call("unique", a, return_inverse=True, return_counts=True) for a in numbers(LONG, "i8 f4")
        ),
        "rankdata": (call("rankdata", a, peer=scipy.stats) for a in numbers(LONG[:1], "i8 f4")),
        "five quantiles": (call("quantile", a, shares) for a in numbers(LONG, "i8 f4")),
        "top_k of rows of 10 to 10,000": top_of_rows(),
        "partition and argpartition, from 5,000": (
            call(name, a, len(a) // 2)
            for name in ("partition", "argpartition")
            for a in numbers([5000, 200_000, LONG[1]], "i8 f4")
        ),
        "StringDType and structured arrays": strings_and_records(),
        "sort of 1,000 to 50,000": short_sorts(),
    }
    print("| call | mean | worst | each |")
    for label, cases in rows.items():
        if any(word in label for word in sys.argv[1:] or [""]):
            row(label, cases)


if __name__ == "__main__":
    main()
