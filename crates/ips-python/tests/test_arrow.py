"""Tables and columns of pyarrow and polars, against pyarrow's stable sort."""

import duckdb
import ips4o
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.dataset
import pytest


def table():
    rng = np.random.default_rng(1)
    columns = {
        "city": rng.choice(["Oslo", "Lima", "a name that is long", ""], 5000),
        "price": rng.choice([np.nan, -np.nan, 0.0, -0.0, 2.5, -1.0], 5000),
        "id": rng.integers(-9, 9, 5000),
    }
    whole = pa.table({name: pa.array(column, mask=rng.random(5000) < 0.1) for name, column in columns.items()})
    return pa.concat_tables([whole.slice(3, 1000), whole.slice(2000)])


@pytest.mark.parametrize("convert", [lambda table: table, pl.from_arrow])
def test_tables_and_columns(convert):
    data = convert(table())
    expected = pc.sort_indices(table(), [("price", "descending"), ("city", "ascending")]).to_pylist()
    options = {"order": ["price", "city"], "descending": [True, False]}
    assert ips4o.argsort(data, **options).tolist() == expected
    result = ips4o.sort(data, **options)
    assert type(result) is type(data) and pa.table(result)["id"].equals(table()["id"].take(expected))
    assert ips4o.top_k(data, 7, **options)[1].tolist() == expected[:7]
    for name in table().column_names:
        assert ips4o.argsort(data[name]).tolist() == pc.sort_indices(table()[name]).to_pylist()
    assert len(ips4o.sort(data[:0])) == 0


def test_a_plain_array_and_a_dictionary():
    assert ips4o.sort(pa.array([3, None, 1])).to_pylist() == [1, 3, None]
    assert ips4o.argsort(pa.array(["b", "a", "b"]).dictionary_encode(), descending=True).tolist() == [0, 2, 1]


def test_errors_name_the_cause():
    with pytest.raises(ValueError, match="unknown field name: cost"):
        ips4o.argsort(table(), order="cost")
    with pytest.raises(ValueError, match="2 values for 3 columns"):
        ips4o.argsort(table(), descending=[True, False])
    with pytest.raises(TypeError, match="collect"):
        ips4o.sort(pl.LazyFrame({"k": [1]}))
    with pytest.raises(TypeError, match="objects in column 'k'"):
        ips4o.sort(pl.DataFrame({"k": pl.Series([object()], dtype=pl.Object)}))
    with pytest.raises(TypeError, match="to_table"):
        ips4o.sort(pyarrow.dataset.dataset(table()))


def ordered(indices, values):
    return pa.DictionaryArray.from_arrays(pa.array(indices, pa.int8()), values, ordered=True)


LEVELS = ["low", "mid", "high"]


@pytest.mark.parametrize(
    "column",
    [
        pl.Series(["mid", "high", "low"], dtype=pl.Enum(LEVELS)),
        pl.Series([["mid"], ["high"], ["low"]], dtype=pl.List(pl.Enum(LEVELS))),
        ordered([1, 2, 0], LEVELS),
        pa.chunked_array([ordered([0, 1], LEVELS[1:]), ordered([0], LEVELS)]),
        pa.table({"level": ordered([1, 2, 0], LEVELS)}),
        pl.Series([5, 2**100, -(2**70)], dtype=pl.Int128),
    ],
)
def test_declared_orders_and_wide_integers(column):
    assert ips4o.argsort(column).tolist() == [2, 0, 1]
    assert ips4o.argsort(column, descending=True).tolist() == [1, 0, 2]
    assert type(ips4o.sort(column)) is type(column)


def test_declared_orders_that_contradict_each_other_are_refused():
    with pytest.raises(ValueError, match="different orders"):
        ips4o.argsort(pa.chunked_array([ordered([0], LEVELS), ordered([0], LEVELS[::-1])]))


FLOATS = pa.array([1, np.nan, 3, 0.0, -0.0, -np.nan])


@pytest.mark.parametrize(
    "column",
    [
        FLOATS.cast(pa.float16()),
        pa.DictionaryArray.from_arrays(range(6), FLOATS),
        pa.RunEndEncodedArray.from_arrays(range(1, 7), FLOATS),
        pa.ListArray.from_arrays(range(7), FLOATS),
        pa.table({"inner": pa.StructArray.from_arrays([FLOATS], ["x"])}),
    ],
)
def test_nan_goes_last_and_the_zeros_tie_at_any_depth(column):
    assert ips4o.argsort(column).tolist() == [3, 4, 0, 2, 1, 5]
    assert ips4o.argsort(column, descending=True).tolist() == [2, 0, 3, 4, 1, 5]


def test_only_the_keys_must_be_sortable():
    frame = pl.DataFrame({"k": [2, 1], "n": [None, None], "wide": pl.Series([1, 2], dtype=pl.Int128)})
    assert ips4o.sort(frame, order="k").equals(frame.reverse())
    assert ips4o.argsort(frame, order=["n", "k"]).tolist() == [1, 0]


def test_chunks_may_have_different_narrow_dictionaries():
    rng = np.random.default_rng(1)
    names = [f"{number:03}" for number in range(100)]
    chunks = [pa.DictionaryArray.from_arrays(pa.array(range(100), pa.int8()), rng.permutation(names)) for _ in range(3)]
    result = ips4o.sort(pa.table({"name": pa.chunked_array(chunks)}))
    assert result["name"].type == chunks[0].type and result["name"].to_pylist() == sorted(3 * names)


def test_chunks_may_have_over_2_gib_of_text():
    column = pa.chunked_array(2100 * [pa.array(["z" * 2**20, "a"])])
    assert ips4o.top_k(column, 2, mode="smallest")[0].to_pylist() == ["a", "a"]


def test_readers_and_relations_come_back_as_tables():
    source = table().select(["id", "city"]).replace_schema_metadata({"origin": "test"})
    expected = source.sort_by("id")
    assert ips4o.sort(source.to_reader(), order="id").equals(expected, check_metadata=True)
    assert ips4o.sort(duckdb.from_arrow(source), order="id").equals(expected)
    batch = source.to_batches()[0]
    assert ips4o.sort(batch, order="id").equals(batch.sort_by("id"), check_metadata=True)
