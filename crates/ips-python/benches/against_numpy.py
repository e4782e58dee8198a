"""Times the package in turn with NumPy, and prints the mean and the worst ratio on one thread and on two."""

import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import ips4o
import numpy as np

RNG = np.random.default_rng(1)


def inputs(dtypes: str) -> Iterator[Any]:
    for size in 10**6, 10**7:
        for dtype in dtypes.split():
            if dtype[0] == "f":
                yield from (values.astype(dtype) for values in (RNG.normal(size=size), RNG.lognormal(0, 2, size)))
            else:
                limits = np.iinfo(dtype)
                yield RNG.integers(limits.min, limits.max, size, dtype)
                yield (RNG.pareto(0.5, size) * 1000 % 2**31).astype(dtype)


def seconds(works: list[Callable[[], object]], rounds: int) -> list[float]:
    def timed(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    times = [[timed(work) for work in works] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def row(label: str, name: str, arguments: Iterator[Any], rounds: int, **options: Any) -> None:
    ratios = []
    for a in arguments:
        ours = [partial(getattr(ips4o, name), a, threads=threads, **options) for threads in (1, 2)]
        theirs, *own = seconds([partial(getattr(np, name), a, **options), *ours], rounds)
        ratios.append([theirs / time for time in own])
    cells = [f"{statistics.geometric_mean(column):.2f} ({min(column):.2f})" for column in zip(*ratios, strict=True)]
    print(f"| {label} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    print("| call | one thread | two |")
    row("sort", "sort", inputs("i8 f8 i4 f4"), 3)
    row("argsort", "argsort", inputs("i8 f8 i4 f4"), 1)
    row("stable sort", "sort", inputs("i8 f4"), 1, stable=True)
    row("stable argsort", "argsort", inputs("f8 i4"), 1, stable=True)
    tables = ([RNG.random(size), RNG.integers(1000, size=size), RNG.integers(20, size=size)] for size in (10**6, 10**7))
    row("lexsort of three columns", "lexsort", tables, 1)
    matrices = (RNG.normal(0, 1e6, (100_000, 100)).astype(dtype) for dtype in ["i8", "f8", "i4", "f4"])
    row("sort of 100,000 rows of 100", "sort", matrices, 3)
    short = list(RNG.random((2000, 100)))
    for name in "sort", "argsort":
        theirs, ours = seconds(
            [partial(lambda f: [f(a) for a in short], getattr(module, name)) for module in (np, ips4o)], 21
        )
        print(f"{name} of 100 elements takes {ours / theirs:.2f} times as long as NumPy's")


if __name__ == "__main__":
    main()
