"""Each library's own stable sort is the specification for its frames."""

import decimal

import ips4o
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

WORDS = np.array(["", "b", "a", "é", "a name that is long", "a name that is longer"], object)

# Each makes a column of pandas from small integers.
COLUMNS = {
    "int": lambda n: pd.Series(n - 3),
    "float": lambda n: pd.Series(n / 2 - 1),
    "Int64": lambda n: pd.Series(n + 2**60, dtype="Int64"),
    "boolean": lambda n: pd.Series(n > 2, dtype="boolean"),
    "time": lambda n: pd.Series(pd.to_datetime(n, unit="D")),
    "zoned": lambda n: pd.Series(pd.to_datetime(n, unit="h", utc=True).tz_convert("Asia/Tokyo")),
    "str": lambda n: pd.Series(WORDS[n], dtype="string[pyarrow]"),
    "ordered": lambda n: pd.Series(pd.Categorical.from_codes(n, WORDS, ordered=True)),
}
ONLY_PANDAS = {
    "object": lambda n: pd.Series(WORDS[n], dtype=object),
    "python str": lambda n: pd.Series(WORDS[n], dtype="string[python]"),
    "decimal": lambda n: pd.Series([decimal.Decimal(int(number)) for number in n], dtype=object),
    "category": lambda n: pd.Series(pd.Categorical.from_codes(n, WORDS)),
    "period": lambda n: pd.Series(pd.PeriodIndex.from_ordinals(n, freq="M")),
    "arrow": lambda n: pd.Series(n, dtype="int32[pyarrow]"),
}


@st.composite
def cases(draw, kinds):
    rng = np.random.default_rng(draw(st.integers(0, 99)))
    length = draw(st.sampled_from([0, 1, 7, 300, 300, 300, 70_000]))
    names = draw(st.lists(st.sampled_from(list(kinds)), min_size=1, max_size=4, unique=True))
    columns = {name: kinds[name](rng.integers(0, len(WORDS), length)) for name in names}
    frame = pd.DataFrame(
        {name: column if name == "int" else column.mask(rng.random(length) < 0.2) for name, column in columns.items()}
    )
    keys = names[: draw(st.integers(1, 3))]
    switches = st.lists(st.booleans(), min_size=len(keys), max_size=len(keys))
    return frame, {"order": keys, "descending": draw(switches)}, draw(switches)


@settings(max_examples=100)
@given(cases(COLUMNS | ONLY_PANDAS), st.booleans())
def test_pandas(case, has_index):
    frame, options, [nulls_last, *_] = case
    frame.attrs["origin"] = "test"
    frame.columns.name = "kind"
    if has_index:
        frame.index = pd.Index(np.arange(len(frame)) % 5, name="row").astype(str)
    ascending = [not descends for descends in options["descending"]]
    theirs = {"kind": "stable", "na_position": "last" if nulls_last else "first"}
    expected = frame.sort_values(options["order"], ascending=ascending, **theirs)
    found = ips4o.sort(frame, **options, nulls_last=nulls_last)
    pd.testing.assert_frame_equal(found, expected, check_index_type=False, check_exact=True)
    assert found.attrs == frame.attrs
    k = min(3, len(frame))
    assert ips4o.top_k(frame, k, **options, nulls_last=nulls_last)[0].equals(expected[:k])

    series = frame[options["order"][0]]
    expected = series.sort_values(ascending=ascending[0], **theirs)
    found = ips4o.sort(series, descending=not ascending[0], nulls_last=nulls_last)
    pd.testing.assert_series_equal(found, expected, check_index_type=False, check_exact=True)


@settings(max_examples=100)
@given(cases(COLUMNS))
def test_polars(case):
    frame, options, nulls_last = case
    frame = pl.from_pandas(frame)
    if "ordered" in frame.columns:
        frame = frame.with_columns(pl.col("ordered").cast(pl.String).cast(pl.Enum(list(WORDS))))
    expected = frame.sort(
        options["order"], descending=options["descending"], nulls_last=nulls_last, maintain_order=True
    )
    found = ips4o.sort(frame, **options, nulls_last=nulls_last)
    assert found.equals(expected) and found.schema == frame.schema

    series, own = frame[options["order"][0]], {"descending": options["descending"][0], "nulls_last": nulls_last[0]}
    assert ips4o.sort(series, **own).equals(series.sort(**own), check_dtypes=True, check_names=True)


@settings(max_examples=100)
@given(cases({name: make for name, make in COLUMNS.items() if name != "ordered"}))
def test_pyarrow(case):
    frame, options, nulls_last = case
    table = pa.Table.from_pandas(frame)
    table = pa.concat_tables([table.slice(len(table) // 3), table.slice(0, len(table) // 3)])
    # Sorting by one key at a time, from the last, lets each have its own place for nulls.
    expected = table
    for name, descends, is_last in reversed(list(zip(*options.values(), nulls_last, strict=True))):
        nulls = expected[name].is_null()
        valid = expected.filter(pa.compute.invert(nulls)).sort_by([(name, "descending" if descends else "ascending")])
        expected = pa.concat_tables([valid, expected.filter(nulls)][:: 1 if is_last else -1])
    assert ips4o.sort(table, **options, nulls_last=nulls_last).equals(expected, check_metadata=True)

    own = {"descending": options["descending"][0], "nulls_last": nulls_last[0]}
    name = options["order"][0]
    assert ips4o.sort(table[name], **own).equals(expected[name])
    assert ips4o.sort(table[name].combine_chunks(), **own).equals(expected[name].combine_chunks())


@pytest.mark.parametrize(
    ("series", "expected"),
    [
        (pd.Series(pd.Categorical(["mid", "high", "low"], ["low", "mid", "high"], ordered=True)), [2, 0, 1]),
        (pd.Series(pd.to_datetime(["2023", "2021", None, "2020"], utc=True)), [3, 1, 0, 2]),
        (pd.Series([2**60 + 1, 2**60, None], dtype="Int64"), [1, 0, 2]),
        (pd.Series(["b", None, "a"]), [2, 0, 1]),
    ],
)
def test_the_argsort_of_a_series_is_that_of_numpy(series, expected):
    assert np.argsort(series).tolist() == expected
    for column in series, series.array, pd.Index(series):
        assert ips4o.argsort(column).tolist() == expected
    assert ips4o.lexsort([np.zeros(len(series)), series]).tolist() == expected


def test_names_of_any_kind():
    frame = pd.DataFrame([[2, 1], [1, 2]], columns=pd.MultiIndex.from_tuples([("a", 0), ("a", 1)]))
    assert ips4o.argsort(frame, order=("a", 0)).tolist() == [1, 0]
    assert ips4o.argsort(frame.set_axis([7, 8], axis=1), order=8).tolist() == [0, 1]
    with pytest.raises(ValueError, match="ambiguous field name: x"):
        ips4o.argsort(frame.set_axis(["x", "x"], axis=1), order="x")
