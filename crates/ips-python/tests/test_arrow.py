"""Tables and columns of pyarrow and polars, against pyarrow's stable sort."""

import ips4o
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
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
