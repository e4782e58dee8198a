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


def test_a_lack_of_memory_for_a_nested_column_is_an_exception():
    run("""
        import pyarrow as pa, resource
        values = rng.integers(-9, 9, 4_000_000, np.int8)
        column = pa.ListArray.from_arrays(np.arange(0, len(values) + 1, 100, dtype=np.int32), values)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        outcomes = set()
        for mebibytes in [10, 40, 100, 150, 220, 400]:
            resource.setrlimit(resource.RLIMIT_AS, (used + (mebibytes << 20), -1))
            try:
                outcomes.add(len(ips4o.argsort(column)))
            except MemoryError:
                outcomes.add(None)
        assert outcomes == {None, len(column)}
    """)


def test_a_stream_whose_producer_runs_python_is_read():
    run("""
        import pyarrow as pa, pyarrow.dataset
        batch = pa.record_batch({"k": [3, 1, 2]})
        def reader():
            return pa.dataset.Scanner.from_batches((batch for _ in range(2)), schema=batch.schema).to_reader()
        class Stream:
            def __arrow_c_stream__(self, requested_schema=None):
                return reader().__arrow_c_stream__()
        assert ips4o.argsort(reader()).tolist() == ips4o.argsort(Stream()).tolist() == [1, 4, 2, 5, 0, 3]
    """)


def test_two_threads_cannot_sort_one_array_in_place_at_once():
    run("""
        source, refusals = rng.random(300_000), []
        def work(a):
            try:
                ips4o.sort(a, in_place=True)
            except RuntimeError as error:
                refusals.append(str(error))
        for _ in range(20):
            a = source.copy()
            threads = [threading.Thread(target=work, args=[view]) for view in (a, a[:])]
            [thread.start() for thread in threads], [thread.join() for thread in threads]
            assert np.array_equal(a, np.sort(source))
        assert refusals and all("another call" in refusal for refusal in refusals)
    """)
