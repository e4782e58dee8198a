"""Times NumPy for the benchmark. Each line of input is `operation dtype length path`.

The file holds inputs of that length, one after another. It is overwritten with the results, and the
answer is the time in seconds. With the argument `avx2`, NumPy's AVX-512 code is switched off.
"""

import os
import sys
import time

import numpy as np

if sys.argv[2:] == ["avx2"]:
    from numpy._core._multiarray_umath import __cpu_dispatch__ as targets

    wide = " ".join(name for name in targets if "AVX512" in name or name == "X86_V4")
    os.execve(sys.executable, [sys.executable, "-c", sys.argv[1]], {**os.environ, "NPY_DISABLE_CPU_FEATURES": wide})

assert int(np.__version__.split(".")[0]) >= 2
print("ready", flush=True)
for line in sys.stdin:
    operation, dtype, length, path = line.rstrip("\n").split(" ", 3)
    rows = np.fromfile(path, dtype).reshape(-1, int(length))
    start = time.perf_counter()
    if operation == "sort":
        rows.sort()
    elif operation == "select":
        rows.partition(int(length) // 2)
    else:
        indices = rows.argsort()
    seconds = time.perf_counter() - start
    if operation == "argsort":
        rows = np.take_along_axis(rows, indices, 1)
    rows.tofile(path)
    print(seconds, flush=True)
