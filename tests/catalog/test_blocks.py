"""Blocks give back exactly what was put in."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphdb.catalog import blocks
from graphdb.invariants.batch import column_of


def plain(column):
    return [None if value != value else value for value in column.tolist()]


@given(st.data(), st.sampled_from([0, 1, 2, 3, 5, 9, 17, 33, 53, 62, 63, 200]), st.booleans(), st.booleans())
def test_integers_of_every_width_with_and_without_nulls(data, bits, with_nulls, is_ramp):
    least = data.draw(st.integers(-(2**bits), 300))
    value = st.integers(least, least + 2**bits - 1) | (st.none() if with_nulls else st.nothing())
    values = data.draw(st.lists(value, min_size=1, max_size=70))
    if is_ramp:
        values = [*range(least, least + 70), *values]
    block = blocks.encode(column_of("determinant", values))
    assert plain(blocks.decode(block, len(values))) == values


def test_reals_and_text():
    reals, texts = np.array([1 / 3, np.nan, -2.0]), np.array(["DQo", "D~{"], "S")
    assert plain(blocks.decode(blocks.encode(reals, is_real=True), 3)) == [1 / 3, None, -2]
    assert blocks.decode(blocks.encode(texts), 2).tolist() == [b"DQo", b"D~{"]


@pytest.mark.parametrize("column", [np.arange(100) % 3, np.arange(100) ** 3, np.array(["DQo"] * 100, "S")])
def test_a_block_that_is_cut_short_is_refused(column):
    with pytest.raises(ValueError):
        blocks.decode(blocks.encode(column)[:-3], len(column))
