"""Timing calls in turn, and printing the rows of a table."""

import statistics
import time
from collections.abc import Callable, Iterable, Sequence

Work = Callable[[], object]


def _seconds(work: Work, repeats: int) -> float:
    start = time.perf_counter()
    for _ in range(repeats):
        work()
    return (time.perf_counter() - start) / repeats


def speedup(ours: Work, *peers: Work) -> float:
    """Our speed over the fastest peer. Short calls are repeated, and long ones run only once."""
    works = [ours, *peers]
    first = [_seconds(work, 1) for work in works]
    if max(first) > 1:
        return min(first[1:]) / first[0]
    repeats = max(1, int(0.005 / max(first)))
    rounds = [[_seconds(work, repeats) for work in works] for _ in range(3)]
    own, *theirs = (statistics.median(times) for times in zip(*rounds, strict=True))
    return min(theirs) / own


def row(label: str, cases: Iterable[Sequence[Work]]) -> None:
    """Each case is our call and then its peers."""
    ratios = [speedup(*case) for case in cases]
    each = " ".join(f"{ratio:.1f}" for ratio in ratios)
    print(f"| {label} | {statistics.geometric_mean(ratios):.2f}x | {min(ratios):.2f}x | {each} |", flush=True)
