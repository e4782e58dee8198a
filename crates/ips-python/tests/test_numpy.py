"""NumPy's results and errors are the specification."""

import collections
import doctest
import importlib.metadata
import inspect
import warnings

import ips4o
import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

DTYPES = [*"?bBhHiIqQefd", "M8[s]", "m8[ns]", "S3", "S11", "U1", "U5"]


@st.composite
def values(draw, shape, dtypes=DTYPES):
    """An array with any strides, alignment and byte order, whose values repeat."""
    dtype = np.dtype(draw(st.sampled_from(dtypes))).newbyteorder(draw(st.sampled_from("==S")))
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
def cases(draw, count=1, dtypes=DTYPES):
    shape = draw(arrays.array_shapes(min_side=0, max_side=6) | st.sampled_from([(300,), (5000,), (1200, 3), (2, 1200)]))
    axis = draw(st.integers(-len(shape), len(shape) - 1))
    return [draw(values(shape, dtypes)) for _ in range(count)], axis, draw(st.booleans())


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


@pytest.mark.parametrize("length", [17, 65, 96, 300, 1000, 70_000])
@pytest.mark.parametrize("dtype", ["i1", "u2", "f4", "f8", "i8"])
def test_top_k_of_few_and_many_rows_with_ties_periods_and_nan(length, dtype):
    random = np.random.default_rng(length)
    counting = np.arange(length)
    rows = [random.normal(0, 40, length), random.integers(3, size=length), counting % 32, -counting, counting * 0]
    a = np.array(rows).astype(np.int64).astype(dtype)
    if a.dtype.kind == "f":
        a[0, ::3] = np.nan
        a[-1, 5:] = np.nan
    for rows in a, np.tile(a, (7, 1))[: 100_000 // length]:
        for descending in False, True:
            expected = order(rows, 1, descending)
            for k in 1, 7, 16, 17:
                assert same(ips4o.top_k(rows, k, descending=descending)[1], expected[:, :k])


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


@pytest.mark.parametrize(
    "a",
    [
        np.array([1, np.nan, 3], np.longdouble),
        np.array([1, np.nan, 3], object),
        np.array([1, complex(0, np.nan), 3]),
        np.ma.array([1, 9, 3], mask=[0, 1, 0]),
        np.array(["a", np.nan, "b"], np.dtypes.StringDType(na_object=np.nan)),
        np.array([(1,), (np.nan,), (3,)], [("x", "g")]),
        np.array([1, np.nan, 3]).view(type("Subclass", (np.ndarray,), {})),
    ],
    ids=lambda a: f"{type(a).__name__} {a.dtype}",
)
def test_missing_values_of_other_types_go_last_in_descending_order(a):
    assert ips4o.argsort(a, descending=True).tolist() == [2, 0, 1]
    assert repr(ips4o.sort(a, descending=True)) == repr(a[[2, 0, 1]])
    assert ips4o.top_k(a, 2)[1].tolist() == [2, 0]
    assert ips4o.argpartition(a, 0, descending=True)[0] == 2


@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "2.5.0", reason="older versions have no descending order")
@given(cases(dtypes=[*DTYPES, "g", "D"]))
def test_descending_order_is_that_of_numpy(case):
    [a], axis, _ = case
    native = a.astype(a.dtype.newbyteorder("="))
    expected = np.argsort(native, axis, stable=True, descending=True)
    assert same(ips4o.argsort(a, axis, stable=True, descending=True), expected)


def test_lexsort_keeps_the_direction_for_any_sequence_of_keys():
    class Keys:
        def __len__(self):
            return 1

        def __getitem__(self, number):
            return [[1, 3, 2]][number]

    for keys in Keys(), collections.deque([[1, 3, 2]]), [[1j, 3j, 2j]], np.array([["a", "c", "b"]], "T"):
        assert ips4o.lexsort(keys, descending=True).tolist() == [1, 2, 0]


@given(cases(3), st.sampled_from([None, "b", ["c", "a"]]))
def test_structured_arrays(case, names):
    fields, axis, descending = case
    a = np.empty(fields[0].shape, [(name, field.dtype) for name, field in zip("abc", fields, strict=True)])
    a["a"], a["b"], a["c"] = fields
    first = [names] if isinstance(names, str) else names or []
    keys = [ranks(a[name], descending) for name in [*first, *(name for name in "abc" if name not in first)]]
    expected = np.lexsort(keys[::-1], axis)
    assert same(ips4o.argsort(a, axis, order=names, descending=descending), expected)
    assert (
        ips4o.sort(a, axis, order=names, descending=descending).tobytes()
        == np.take_along_axis(a, expected, axis).tobytes()
    )


@given(st.lists(st.text("ab€\U0001f600 ", max_size=30), max_size=60), st.booleans())
def test_strings_of_any_length(strings, descending):
    a = np.array(strings, "T")
    assert ips4o.sort(a, descending=descending).tolist() == sorted(strings, reverse=descending)
    assert same(ips4o.argsort(a[::2]), np.argsort(a[::2], stable=True))
    assert all(map(same, ips4o.unique(a, True, True, True), np.unique(a, True, True, True)))


@given(cases(), st.lists(st.booleans(), min_size=4, max_size=4))
def test_unique(case, switches):
    [a], _, _ = case
    *wanted, equal_nan = switches
    # With the index, NumPy sorts stably, which fixes the order of NaN that are kept apart.
    values, *extras = np.unique(a, True, True, True, equal_nan=equal_nan)
    expected = [values, *(extra for extra, is_wanted in zip(extras, wanted, strict=True) if is_wanted)]
    found = ips4o.unique(a, *wanted, equal_nan=equal_nan)
    assert all(same(*pair) for pair in zip(found if any(wanted) else [found], expected, strict=True))


@given(
    cases(dtypes=[*"bBiqQfd"]),
    st.sampled_from(["average", "min", "max", "dense", "ordinal"]),
    st.sampled_from(["propagate", "omit"]),
)
def test_rankdata(case, method, nan_policy):
    [a], axis, is_flat = case
    options = {"axis": None if is_flat else axis, "nan_policy": nan_policy}
    expected = scipy.stats.rankdata(a, method, **options)
    found = ips4o.rankdata(a, method, **options)
    assert found.dtype.kind == "f" and np.array_equal(found, expected, equal_nan=True)


METHODS = """linear lower higher nearest midpoint inverted_cdf averaged_inverted_cdf closest_observation
    interpolated_inverted_cdf hazen weibull median_unbiased normal_unbiased""".split()
SHARES = st.floats(0, 1) | st.sampled_from([0, 1, 0.1, 0.25, 0.5])


@given(
    cases(dtypes=[*"BiqQfd"]), SHARES | st.lists(SHARES, min_size=1, max_size=3), st.sampled_from(METHODS), st.data()
)
def test_quantiles_and_medians(case, q, method, data):
    [a], axis, keepdims = case
    # NumPy subtracts integers in their own type, which can overflow.
    a = a // 2 if a.dtype.kind == "i" else a
    axis = data.draw(st.sampled_from([None, axis, tuple({0, axis % a.ndim})]))
    for name, arguments in ("quantile", {"q": q, "method": method}), ("median", {}):
        for function in (name, "nan" + name) if a.size else ():
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", RuntimeWarning)
                expected, found = (
                    getattr(module, function)(a, **arguments, axis=axis, keepdims=keepdims) for module in (np, ips4o)
                )
            assert type(found) is type(expected) and found.shape == expected.shape
            # Along an axis, NumPy's forms for NaN round in ways of their own.
            if function == name:
                assert found.dtype.newbyteorder("=") == expected.dtype.newbyteorder("=")
                assert np.array_equal(found, expected, equal_nan=True)
            else:
                is_finite = np.isfinite(expected)
                np.testing.assert_allclose(found[is_finite], expected[is_finite], rtol=1e-6, atol=1e-30)


def test_long_rows_of_keys_that_differ_in_their_last_bits():
    rng = np.random.default_rng(1)
    for shape in (200_000,), (300, 700):
        a = rng.choice([-1e300, 1.0, 1e300], shape) * (1 + rng.integers(0, 999, shape) * 2.0**-52)
        expected, middle = np.argsort(a, stable=True), shape[-1] // 2
        for k in 5, middle:
            assert same(ips4o.top_k(a, k, mode="smallest")[1], expected[..., :k])
            assert same(np.sort(ips4o.top_k(a, k, mode="smallest", sorted=False)[1]), np.sort(expected[..., :k]))
        found = np.take_along_axis(a, ips4o.argpartition(a, [7, middle, middle + 1]), -1)
        assert same(np.sort(found[..., :middle]), np.sort(a)[..., :middle])
        assert same(found[..., [7, middle, middle + 1]], np.sort(a)[..., [7, middle, middle + 1]])
        assert all(map(same, ips4o.unique(a, True, True, True), np.unique(a, True, True, True)))
        assert same(ips4o.rankdata(a, axis=-1), scipy.stats.rankdata(a, axis=-1))
        assert same(ips4o.quantile(a, [0.1, 0.5], -1), np.quantile(a, [0.1, 0.5], -1))


def test_our_own_arguments_are_checked():
    with pytest.raises(ValueError, match="read-only"):
        ips4o.sort(np.broadcast_to(1, 3), in_place=True)
    with pytest.raises(TypeError, match="in place"):
        ips4o.sort([2, 1], in_place=True)
    with pytest.raises(ValueError, match="threads"):
        ips4o.sort([2, 1], threads=0)
    with pytest.raises(ValueError, match=r"k\(=3\)"):
        ips4o.top_k([2, 1], 3)
    with pytest.raises(TypeError, match="mode or descending"):
        ips4o.top_k([2, 1], 1, mode="largest", descending=True)
    with pytest.raises(TypeError, match="nulls_last"):
        ips4o.sort([2, 1], nulls_last=False)
    with pytest.raises(ValueError, match="nan"):
        ips4o.rankdata([np.nan], nan_policy="raise")
    with pytest.raises(ValueError, match="range"):
        ips4o.quantile([1], 2)


def test_the_version_is_that_of_the_package():
    assert ips4o.__version__ == importlib.metadata.version("ips4o")


def test_the_examples_in_the_docstrings():
    modules = {inspect.getmodule(getattr(ips4o, name)) for name in ips4o.__all__}
    for results in map(doctest.testmod, modules):
        assert results.attempted and not results.failed
