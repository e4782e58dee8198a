"""NumPy's results and errors are the specification."""

import doctest

import ips4o
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=250, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

DTYPES = [*"?bBhHiIqQefd", "M8[s]", "m8[ns]", "S3", "S11", "U1", "U5"]


@st.composite
def values(draw, shape):
    """An array with any strides, alignment and byte order, whose values repeat."""
    dtype = np.dtype(draw(st.sampled_from(DTYPES))).newbyteorder(draw(st.sampled_from("==S")))
    pool = draw(arrays.arrays(dtype, st.integers(1, 9)))
    if dtype.kind in "fmM" and draw(st.booleans()):
        pool = np.append(pool, np.array([np.nan, -np.nan, 0.0, -0.0] if dtype.kind == "f" else ["NaT"], dtype)).astype(
            dtype
        )
    a = np.random.default_rng(draw(st.integers(0, 99))).choice(pool, shape)
    layout = draw(st.sampled_from(["plain", "fortran", "reversed", "unaligned"]))
    if layout == "unaligned":
        return np.frombuffer(bytearray(b"." + a.tobytes()), a.dtype, a.size, 1).reshape(shape)
    return {"plain": a, "fortran": np.asfortranarray(a), "reversed": a[..., ::-1]}[layout]


@st.composite
def cases(draw, count=1):
    shape = draw(arrays.array_shapes(min_side=0, max_side=6) | st.sampled_from([(300,), (5000,), (1200, 3), (2, 1200)]))
    axis = draw(st.integers(-len(shape), len(shape) - 1))
    return [draw(values(shape)) for _ in range(count)], axis, draw(st.booleans())


def ranks(a, descending):
    """Integers in NumPy's order, or in the opposite one with NaN and NaT still last."""
    inverse = np.unique(a, return_inverse=True)[1].reshape(a.shape)
    return np.where(a != a, a.size, -inverse if descending else inverse)


def order(a, axis, descending):
    return np.argsort(ranks(a, True) if descending else a, axis, stable=True)


def same(a, b):
    return a.dtype == b.dtype and np.array_equal(a, b, equal_nan=a.dtype.kind in "fmM")


@given(cases(), st.booleans())
def test_sort(case, in_place):
    [a], axis, descending = case
    expected = np.take_along_axis(a, order(a, axis, descending), axis)
    assert same(ips4o.sort(a, axis, descending=descending), expected)
    result = ips4o.sort(a, axis, "stable", descending=descending, in_place=in_place, threads=2)
    assert same(result, expected) and (result is a) == in_place
    assert a.dtype.kind != "f" or np.array_equal(np.signbit(result), np.signbit(expected))


@given(cases(), st.floats(0, 1))
def test_argsort_and_top_k(case, share):
    [a], axis, descending = case
    expected, k = order(a, axis, descending), int(share**4 * a.shape[axis])
    assert same(ips4o.argsort(a, axis, descending=descending), expected)
    assert same(ips4o.argsort(a, None), np.argsort(a, None, stable=True))
    top, indices = ips4o.top_k(a, k, axis, descending=descending)
    assert same(indices, expected.take(np.arange(k), axis)) and same(top, np.take_along_axis(a, indices, axis))


@given(cases(3), st.lists(st.booleans(), min_size=3, max_size=3))
def test_lexsort(case, directions):
    keys, axis, _ = case
    # NumPy's own lexsort misreads text in the other byte order.
    native = [key.astype(key.dtype.newbyteorder("=")) for key in keys]
    assert same(ips4o.lexsort(keys, axis), np.lexsort(native, axis))
    expected = np.lexsort([ranks(key, descends) for key, descends in zip(keys, directions, strict=True)], axis)
    assert same(ips4o.lexsort(keys, axis, descending=directions), expected)


@given(cases(), st.data())
def test_partitions(case, data):
    [a], axis, descending = case
    length = max(a.shape[axis], 1)
    kth = data.draw(st.lists(st.integers(-length, length - 1), min_size=1, max_size=4))
    indices = ips4o.argpartition(a, kth, axis, descending=descending)
    assert same(np.sort(indices, axis), np.indices(a.shape)[axis])
    for result in ips4o.partition(a, kth, axis, descending=descending), np.take_along_axis(a, indices, axis):
        assert same(np.sort(result, axis), np.sort(a, axis))
        keys = ranks(result, descending).swapaxes(axis, -1)
        for rank in kth if a.size else []:
            assert (keys[..., :rank] <= keys[..., [rank]]).all() and (keys[..., rank:] >= keys[..., [rank]]).all()


@pytest.mark.parametrize("dtype", ["i2", "u4", "f4", "i8", "f8"])
def test_long_arrays_on_all_threads(dtype):
    a = (np.random.default_rng(1).normal(9000, 1000, 400_000)).astype(dtype)
    assert same(ips4o.sort(a), np.sort(a)) and same(ips4o.argsort(a), np.argsort(a, stable=True))
    assert same(ips4o.lexsort([a, a[::-1] // 99]), np.lexsort([a, a[::-1] // 99]))


@pytest.mark.parametrize("shape", [(700_001,), (7001, 99), (40, 20_000)])
def test_large_copies(shape):
    a = np.random.default_rng(1).choice([*range(-500, 500), np.nan, -np.nan], shape)
    assert same(ips4o.sort(a), np.sort(a)) and same(ips4o.sort(a, descending=True, threads=1), -np.sort(-a))


MATRIX = np.arange(6)[::-1].reshape(2, 3)
RECORDS = np.array([(2, 1.0), (1, 5.0)], [("x", "i4"), ("y", "f8")])


@pytest.mark.parametrize(
    "call",
    """
    sort(MATRIX, 2); sort(MATRIX, 1.0); sort(MATRIX, -1.0); sort(MATRIX, None); sort(MATRIX, kind='x');
    sort(MATRIX, kind=3); sort(np.array(3)); sort(MATRIX, kind='stable', stable=True);
    sort(MATRIX, order='x'); sort([[1], [2, 3]]); sort([]); argsort(3); argsort(3, 1);
    sort(RECORDS, order='y'); argsort(RECORDS); sort([2j, 1j]); sort(np.array([2, 1], object));
    sort(np.array([None, 1])); sort(np.ma.array([3, 1, 2], mask=[0, 1, 0]));
    sort(np.array([2, 1], np.longdouble)); sort(np.array(['b', 'a'], 'T')); partition(MATRIX, 3);
    partition(MATRIX, -4); partition(MATRIX, 1.0); partition(MATRIX, [[1]]); partition(MATRIX, []);
    partition(MATRIX, True); partition(MATRIX, 1, kind='x'); partition(np.zeros((0, 2)), 5);
    argpartition(3, 0); partition([2j, 1j], 0); lexsort([]); lexsort(3); lexsort([MATRIX, MATRIX[0]]);
    lexsort(MATRIX, 1); lexsort([1, 2]); lexsort([[2, 1, 1], [1j, 1j, 0]])
    """.split(";"),
)
def test_other_types_and_bad_arguments_get_what_numpy_gives(call):
    def outcome(module):
        try:
            return repr(eval(f"{module}.{call.strip()}"))
        except (TypeError, ValueError) as error:
            return type(error)

    assert outcome("ips4o") == outcome("np")


def test_descending_order_of_other_types_is_stable():
    assert ips4o.argsort([1j, 2j, 1j], stable=True, descending=True).tolist() == [1, 0, 2]
    assert ips4o.sort([1j, 2j], descending=True).tolist() == [2j, 1j]


def test_our_own_arguments_are_checked():
    with pytest.raises(ValueError, match="read-only"):
        ips4o.sort(np.broadcast_to(1, 3), in_place=True)
    with pytest.raises(TypeError, match="in place"):
        ips4o.sort([2, 1], in_place=True)
    with pytest.raises(ValueError, match="threads"):
        ips4o.sort([2, 1], threads=0)
    with pytest.raises(ValueError, match=r"k\(=3\)"):
        ips4o.top_k([2, 1], 3)


def test_the_examples_in_the_docstrings():
    results = doctest.testmod(ips4o)
    assert results.attempted and not results.failed
