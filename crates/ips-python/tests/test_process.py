"""Nothing ends the interpreter. Each test runs in a process of its own."""

import subprocess
import sys
import textwrap

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="they need fork and /proc")


def run(program, **variables):
    start = "import ips4o, numpy as np, os, threading, time\nrng = np.random.default_rng(1)\n"
    done = subprocess.run(
        [sys.executable, "-c", start + textwrap.dedent(program)],
        capture_output=True,
        text=True,
        timeout=200,
        env=variables or None,
    )
    assert done.returncode == 0, done.stderr[-2000:]


def test_a_forked_child_sorts():
    run("""
        a = rng.random(300_000)
        expected = ips4o.sort(a)
        if os.fork() == 0:
            os._exit(int((ips4o.sort(a) != expected).any() or (a[ips4o.lexsort([a])] != expected).any()))
        assert os.wait()[1] == 0
    """)


def test_a_lack_of_memory_is_an_exception():
    run("""
        import resource
        a = rng.random(1_000_000)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        outcomes = set()
        for mebibytes in [*range(2, 70, 6), 200]:
            resource.setrlimit(resource.RLIMIT_AS, (used + (mebibytes << 20), -1))
            for call in ["argsort(a)", "sort(a, stable=True)", "lexsort([a, a])", "argpartition(a, 5)"]:
                try:
                    outcomes.add(len(eval("ips4o." + call)))
                except MemoryError:
                    outcomes.add(None)
        assert outcomes == {None, len(a)}
    """)


@pytest.mark.parametrize("vectors", ["portable", "avx2", "avx512"])
def test_another_thread_may_write_meanwhile(vectors):
    run(
        """
        for dtype, size in [("u8", 3000), ("f8", 300_000), ("i4", 50_000), ("i2", 200_000)]:
            a, end = np.zeros(size, dtype), time.time() + 0.7
            sources = [rng.integers(0, high, size).astype(dtype) for high in (9, 2**14, 2**62)]

            def write():
                while time.time() < end:
                    np.copyto(a, sources[rng.integers(3)])

            writer = threading.Thread(target=write)
            writer.start()
            while time.time() < end:
                for call in [lambda a: ips4o.sort(a, in_place=True), ips4o.argsort, lambda a: ips4o.top_k(a, 9)]:
                    try:
                        call(a)
                    except RuntimeError:
                        pass
            writer.join()
        """,
        IPS_SIMD=vectors,
    )
